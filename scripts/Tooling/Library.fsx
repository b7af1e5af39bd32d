/// Builds the copy of the library that studies load, in artifacts/lib.
module Library

#load "Shell.fsx" "Packages.fsx"

open System
open System.IO
open System.Threading
open Shell

let private folder = inRoot "artifacts/lib"

/// The codes for a locked file on Linux, macOS and Windows.
let private heldByAnother = [ 11; 35; 0x80070020 ]

/// Waits for the lock that lets one process build. The system frees it when its holder dies.
let rec private takeLock () : IDisposable =
    let path = Path.Combine(folder, "build.lock")

    try
        File.Open(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None)
    with :? IOException as error when List.contains error.HResult heldByAnother ->
        Thread.Sleep 200
        takeLock ()

/// Replaces a file by renaming, so that a running study keeps the assembly that it has mapped.
let private install (source: string) =
    let target = Path.Combine(folder, Path.GetFileName source)
    File.Copy(source, target + ".new", true)
    File.Move(target + ".new", target, true)

/// Builds and installs the library, unless another process has just done so for the same fingerprint of the sources.
let refresh (fingerprint: string) : unit =
    let stamp = Path.Combine(folder, "sources.stamp")
    Directory.CreateDirectory folder |> ignore
    use _ = takeLock ()

    if not (File.Exists stamp && File.ReadAllText stamp = fingerprint) then
        eprintfn "Building Ehd. This happens once, and again when its sources change."
        Packages.restore ()
        quietly (dotnet [ "build"; "scripts/Ehd.fsproj"; "--configuration"; "Release"; "--disable-build-servers" ])

        for pattern in [ "*.dll"; "*.xml" ] do
            Directory.GetFiles(inRoot "scripts/bin/Release/net10.0", pattern) |> Array.iter install

        File.WriteAllText(stamp + ".new", fingerprint)
        File.Move(stamp + ".new", stamp, true)
