/// Where results go, and how files are written.
module internal Ehd.Output

open System
open System.IO

/// The folder that EHD_RESULTS names, or results/ under the current one.
let folder () : string =
    match Environment.GetEnvironmentVariable "EHD_RESULTS" with
    | null
    | "" -> "results"
    | chosen -> chosen

/// Writes by renaming, so that a reader or a crash never meets half a file.
let writeBytes (path: string) (bytes: byte[]) : unit =
    let target = FileInfo path

    match target.Directory with
    | null -> ()
    | parent -> parent.Create()

    // Renaming would replace a link or a device, such as /dev/stdout, and not write through it.
    if not (isNull target.LinkTarget) || target.FullName.StartsWith("/dev/", StringComparison.Ordinal) then
        File.WriteAllBytes(path, bytes)
    else
        let draft = path + "." + Path.GetRandomFileName()

        try
            File.WriteAllBytes(draft, bytes)
            File.Move(draft, path, true)
        finally
            if File.Exists draft then
                File.Delete draft

/// Writes UTF-8 text in the same way.
let write (path: string) (text: string) : unit = writeBytes path (Text.Encoding.UTF8.GetBytes text)
