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

/// Writes UTF-8 text by renaming, so that a reader or a crash never meets half a file.
let write (path: string) (text: string) : unit =
    let target = FileInfo path

    match target.Directory with
    | null -> ()
    | parent -> parent.Create()

    // Renaming would replace a link or a device, such as /dev/stdout, and not write through it.
    if not (isNull target.LinkTarget) || target.FullName.StartsWith("/dev/", StringComparison.Ordinal) then
        File.WriteAllText(path, text)
    else
        let draft = path + "." + Path.GetRandomFileName()

        try
            File.WriteAllText(draft, text)
            File.Move(draft, path, true)
        finally
            if File.Exists draft then
                File.Delete draft
