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
        Engine.AtomicFile.Write(path, _.Write(bytes, 0, bytes.Length), flushToDisk = false)

/// Writes UTF-8 text in the same way.
let write (path: string) (text: string) : unit = writeBytes path (Text.Encoding.UTF8.GetBytes text)

/// Reads a file that another process may have open, or may replace meanwhile.
let readBytes (path: string) : byte[] =
    use file = Engine.AtomicFile.OpenRead path
    use bytes = new MemoryStream()
    file.CopyTo bytes
    bytes.ToArray()
