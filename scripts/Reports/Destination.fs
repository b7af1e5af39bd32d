/// The files that reports and figures are saved as.
module internal Ehd.Reports.Destination

open System
open System.IO
open Ehd

/// Raises an error unless the name is that of one file, on any system.
let check (name: string) : unit =
    let isForbidden (c: char) = Char.IsControl c || "/\\:*?\"<>|".Contains c

    if String.IsNullOrWhiteSpace name || name.Length > 100 || name.StartsWith '.' || String.exists isForbidden name then
        let rule = "Use 1 to 100 characters, with no leading dot and none of / \\ : * ? \" < > |."
        raise (ArgumentException $"'{name}' cannot name a result file. {rule} EHD_RESULTS sets the folder.")

/// Writes files into the results folder, and says so.
let save (files: (string * byte[]) list) : unit =
    let folder = Output.folder ()

    try
        for name, bytes in files do
            Output.writeBytes (Path.Combine(folder, name)) bytes
    with
    | :? IOException
    | :? UnauthorizedAccessException as error ->
        raise (
            IOException(
                $"Cannot write to {Path.GetFullPath folder}: {error.Message} EHD_RESULTS sets another folder.",
                error
            )
        )

    Console.Out.WriteLine("Saved in " + folder + ": " + String.Join(", ", List.map fst files))

/// A file of text, in UTF-8.
let text (name: string, content: string) : string * byte[] = name, Text.Encoding.UTF8.GetBytes content
