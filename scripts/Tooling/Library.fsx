// Builds the copy of the library that studies load, in artifacts/lib. Build.fsx runs this with the sources' fingerprint.
// It loads no other script, since a new user waits while fsi compiles it.
open System
open System.Diagnostics
open System.IO
open System.Threading

let root = Path.GetFullPath(Path.Combine(__SOURCE_DIRECTORY__, "..", ".."))
let folder = Path.Combine(root, "artifacts", "lib")

/// Waits for the file that lets one process build, on any node. Some cluster file systems have no locks, but all can
/// create a file only if it is new. Its holder touches it every second, so one that stays as it is has lost its holder.
let takeTurn () : IDisposable =
    let path = Path.Combine(folder, "building")
    let unchanged = Stopwatch.StartNew()
    let mutable touched = DateTime.MinValue
    let mutable isTaken = false

    while not isTaken do
        try
            (new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite)).Dispose()
            isTaken <- true
        with :? IOException as error when File.Exists path || error.HResult = 17 || error.HResult = 0x80070050 ->
            if File.GetLastWriteTimeUtc path <> touched then
                touched <- File.GetLastWriteTimeUtc path
                unchanged.Restart()
            elif unchanged.ElapsedMilliseconds > 15_000L then
                File.Delete path

            Thread.Sleep 200

    let touch (_: obj) =
        try
            File.SetLastWriteTimeUtc(path, DateTime.UtcNow)
        with :? IOException ->
            ()

    let heartbeat = new Timer(touch, null, 1000, 1000)
    Console.CancelKeyPress.Add(fun _ -> File.Delete path)

    { new IDisposable with
        member _.Dispose() =
            heartbeat.Dispose()
            File.Delete path
    }

/// Replaces a file by renaming, so that a running study keeps the assembly that it has mapped. Windows lets nothing be
/// renamed over that, but lets it be renamed itself, and deleted once the study has ended.
let install (source: string) : unit =
    let target = Path.Combine(folder, Path.GetFileName source)
    File.Copy(source, target + ".new", true)

    if OperatingSystem.IsWindows() && File.Exists target then
        File.Move(target, Path.Combine(folder, Path.GetRandomFileName() + ".old"))

    File.Move(target + ".new", target, true)

let removeOld () : unit =
    for old in Directory.GetFiles(folder, "*.old") do
        try
            File.Delete old
        with
        | :? IOException
        | :? UnauthorizedAccessException -> ()

/// A user's SDK may have warnings that ours lacks, and the analyzers only check the style.
let build () : bool =
    let options = "build scripts -c Release -v:q --tl:off --disable-build-servers -clp:NoSummary"
    let start = ProcessStartInfo("dotnet", options + " -p:RunAnalyzers=false -p:TreatWarningsAsErrors=false")
    start.WorkingDirectory <- root
    start.RedirectStandardOutput <- true

    for setting in File.ReadAllLines(Path.Combine(__SOURCE_DIRECTORY__, "compilers.env")) do
        if not (setting.StartsWith '#') then
            start.Environment[setting.Split('=')[0]] <- setting.Split('=')[1]

    use building = Process.Start start
    let said = building.StandardOutput.ReadToEnd()
    building.WaitForExit()

    if building.ExitCode <> 0 || said.Contains ": warning " then
        Console.Error.Write said

    building.ExitCode = 0

/// Builds and installs the library, unless another process has just done so for the same sources.
let refresh (fingerprint: string) : bool =
    let stamp = Path.Combine(folder, "sources.stamp")
    let built = Path.Combine(root, "scripts", "bin", "Release", "net10.0")
    Directory.CreateDirectory folder |> ignore
    use _ = takeTurn ()

    if File.Exists stamp && File.ReadAllText stamp = fingerprint then
        true
    else
        Console.Error.WriteLine "Building Ehd. This happens once, and again when its sources change."
        let isBuilt = build ()

        if isBuilt then
            // fsi has its own FSharp.Core, which may be older, and gives that to every assembly.
            for file in Array.append (Directory.GetFiles(built, "*.dll")) (Directory.GetFiles(built, "*.xml")) do
                if Path.GetFileNameWithoutExtension file <> "FSharp.Core" then
                    install file

            Array.iter
                install
                (Directory.GetFiles(Path.Combine(built, "runtimes"), "lib*", SearchOption.AllDirectories))

            File.WriteAllText(Path.Combine(built, "sources.stamp"), fingerprint)
            install (Path.Combine(built, "sources.stamp"))
            removeOld ()

        isBuilt

try
    exit (if refresh fsi.CommandLineArgs[1] then 0 else 1)
with
| :? IOException
| :? UnauthorizedAccessException as error ->
    Console.Error.WriteLine("The build cannot go on: " + error.Message)
    exit 1
