module Ehd.Tests.AtomicFileTests

open System
open System.IO
open Expecto
open Ehd.Engine

let private withFile (work: string -> string -> unit) =
    let folder = Directory.CreateTempSubdirectory "ehd test "
    let file = Path.Combine(folder.FullName, "file")
    File.WriteAllText(file, "old")

    try
        work folder.FullName file
    finally
        folder.Delete true

/// On Unix this takes an exclusive flock, and fails if the file has any other.
let private lockAlone (file: string) = File.Open(file, FileMode.Open, FileAccess.Read, FileShare.None)

/// Replaces the file under Windows's rule: no rename goes over a file while `isHeld` says that it is open.
let private replaceOnWindows (isHeld: unit -> bool) (isShared: bool) (patience: TimeSpan) (file: string) =
    let move (source: string) (target: string) =
        if (target = file && File.Exists file || source = file && not isShared) && isHeld () then
            raise (UnauthorizedAccessException "Access to the path is denied.")

        File.Move(source, target, true)

    File.WriteAllText(file + ".draft", "new")
    AtomicFile.ReplaceHeld(file + ".draft", file, move, patience)

[<Tests>]
let tests =
    testList
        "AtomicFile"
        [
            test "reading and writing take no lock, and heed none" {
                if OperatingSystem.IsWindows() then
                    skiptest "Windows has no flock."

                withFile (fun folder file ->
                    AtomicFile.Write(
                        file,
                        fun stream ->
                            (lockAlone (Array.exactlyOne (Directory.GetFiles(folder, "*.tmp")))).Dispose()
                            stream.WriteByte 7uy
                    )

                    use _ = lockAlone file
                    Expect.throwsT<IOException> (fun () -> File.ReadAllBytes file |> ignore) ".NET's own way"
                    use stream = AtomicFile.OpenRead file
                    Expect.equal (stream.Length, stream.ReadByte()) (1L, 7) "the content"
                    Expect.throwsT<FileNotFoundException> (fun () -> AtomicFile.OpenRead(file + "?") |> ignore) "none")
            }
            test "a reader keeps the old file while it is replaced" {
                withFile (fun _ file ->
                    use reader = new StreamReader(AtomicFile.OpenRead file)
                    AtomicFile.Write(file, fun stream -> stream.WriteByte(byte 'n'))
                    Expect.equal (reader.ReadToEnd(), File.ReadAllText file) ("old", "n") "both")
            }
            test "under Windows's rule, a brief reader is waited for and a lasting one is moved aside" {
                let refusals = ref 0

                let briefly () =
                    refusals.Value <- refusals.Value + 1
                    refusals.Value < 3

                for isHeld, isShared in [ briefly, false; (fun () -> true), true ] do
                    withFile (fun folder file ->
                        replaceOnWindows isHeld isShared (TimeSpan.FromMilliseconds 50.0) file
                        Expect.equal (Directory.GetFiles folder, File.ReadAllText file) ([| file |], "new") "files")
            }
            test "under Windows's rule, a file that cannot be moved is an error, and stays whole" {
                withFile (fun _ file ->
                    Expect.throwsT<UnauthorizedAccessException>
                        (fun () -> replaceOnWindows (fun () -> true) false TimeSpan.Zero file)
                        "the error"

                    Expect.equal (File.ReadAllText file) "old" "the file")
            }
        ]
