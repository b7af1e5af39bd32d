// Builds the library if its sources changed. A study loads this file, then Ehd.fsx, on two lines of its own.
// fsi compiles this file on every run, so the work of building is left to Tooling/Library.fsx.
// It keeps to what every SDK can compile, so that an old one gets as far as the first message.
module EhdBuild

open System
open System.Diagnostics
open System.IO

if Environment.Version.Major < 10 then
    Console.Error.WriteLine(
        "Ehd needs the .NET 10 SDK, but this is .NET {0}: see `dotnet --list-sdks`.",
        Environment.Version
    )

    Environment.Exit 2

let private root = Path.GetFullPath(Path.Combine(__SOURCE_DIRECTORY__, ".."))
let private stamp = Path.Combine(root, "artifacts", "lib", "sources.stamp")

/// Changes when a source is edited, added, removed or replaced by an older copy.
let rec private fingerprint (folder: DirectoryInfo) (recurse: bool) : int64 =
    let mutable sum = 0L

    for entry in folder.GetFileSystemInfos() do
        match entry with
        | :? DirectoryInfo as child ->
            if recurse && child.Name <> "bin" && child.Name <> "obj" then
                sum <- sum + fingerprint child true
        | file ->
            if
                ".cs .fs .csproj .fsproj .props .targets .lock ".Contains(file.Extension + " ") && file.Extension <> ""
            then
                sum <- sum + file.LastWriteTimeUtc.Ticks

    sum

let private sources =
    let under (name: string) = DirectoryInfo(Path.Combine(root, name))

    (fingerprint (under ".") false + fingerprint (under "engine") true + fingerprint (under "scripts") true).ToString
        "x"

let private isCurrent () = File.Exists stamp && File.ReadAllText stamp = sources

// The tasks of a Slurm job use the library that was built when the job was submitted.
if isNull (Environment.GetEnvironmentVariable "EHD_SUBMISSION") && not (isCurrent ()) then
    let start = ProcessStartInfo("dotnet", "fsi Library.fsx " + sources)
    start.WorkingDirectory <- Path.Combine(root, "scripts", "Tooling")
    use build = Process.Start start
    build.WaitForExit()

    if build.ExitCode <> 0 then
        Environment.Exit 2
