// Kills a sweep with SIGKILL at 20 random moments, and stops it once each with SIGTERM and Ctrl-C. It must end with
// the frames of an undisturbed run, and compute no finished case twice. Usage: dotnet fsi kill.fsx [SEED]
#load "../../../../scripts/Build.fsx"

open System
open System.Collections.Generic
open System.Diagnostics
open System.IO
open System.Threading

let seed = if fsi.CommandLineArgs.Length > 1 then int fsi.CommandLineArgs[1] else 1
let random = Random seed
let scratch = Directory.CreateTempSubdirectory("ehd kill ").FullName

let check (holds: bool) (failure: string) =
    if not holds then
        eprintfn $"FAILED: {failure} (seed {seed}; the files are in {scratch})"
        exit 1

/// Starts fsi itself, as this process was started, so that signals reach the study and not the `dotnet` command.
let start (name: string) =
    let study = Path.Combine(__SOURCE_DIRECTORY__, "overnight.fsx")
    // A job in a shell's background inherits an ignored SIGINT, which `env` puts back.
    let command = [ "--default-signal=INT"; Environment.ProcessPath; Environment.GetCommandLineArgs()[0]; study ]
    let info = ProcessStartInfo("env", command, RedirectStandardOutput = true, RedirectStandardError = true)
    info.Environment["EHD_RESULTS"] <- Path.Combine(scratch, name)
    info.Environment["EHD_STORE"] <- Path.Combine(scratch, name, "store")
    info.Environment["EHD_CHECKPOINT_SECONDS"] <- "0.01"
    Process.Start info

let finish (expected: int) (study: Process) =
    let said = study.StandardError.ReadToEnd()
    study.WaitForExit()
    check (study.ExitCode = expected) $"the exit code is {study.ExitCode}, not {expected}:\n{said}"
    check (not (said.Contains "damaged" || said.Contains "Cannot resume")) $"a file was torn:\n{said}"
    said

/// The files of finished cases, and when each was written.
let entries (name: string) =
    let store = DirectoryInfo(Path.Combine(scratch, name, "store"))
    let files = if store.Exists then store.GetFiles("*.json", SearchOption.AllDirectories) else [||]

    [
        for file in files do
            if not (file.Name.Contains ".checkpoint") then
                file.Name, file.LastWriteTimeUtc
    ]

start "undisturbed" |> finish 0 |> ignore
let total = (entries "undisturbed").Length
let finished = Dictionary<string, DateTime>()

let noteFinished () =
    for name, written in entries "disturbed" do
        check (finished.TryAdd(name, written) || finished[name] = written) $"{name} was computed again"

/// Waits until a random number of cases more have finished, and a few milliseconds on top. Moments are counted in
/// cases so that they fall within the sweep on a machine of any speed.
let disturb (remaining: int) (after: int) (stop: Process -> unit) =
    let study = start "disturbed"
    let wanted = max after finished.Count + random.Next(1, max 2 (2 * (total - finished.Count) / (remaining + 14)))

    while (entries "disturbed").Length < wanted && not study.HasExited do
        Thread.Sleep 2

    Thread.Sleep(random.Next 20)
    check (not study.HasExited) "the study ended before it could be stopped"
    stop study
    noteFinished ()

let signal (name: string) (code: int) (study: Process) =
    Process.Start("sh", [ "-c"; $"kill -{name} {study.Id}" ]).WaitForExit()
    check ((finish code study).Contains "run the script again") $"SIG{name} did not stop the study cleanly"

/// Each finished run has a checkpoint, so any more are of runs that were cut short.
let unfinishedRuns () =
    let files (pattern: string) =
        Directory.GetFiles(Path.Combine(scratch, "disturbed"), pattern, SearchOption.AllDirectories)

    let isRun (file: string) = File.ReadAllText(file).Contains "at = series"
    (files "*.checkpoint").Length - (files "*.json" |> Array.filter isRun).Length

let killsInRuns = ref 0

let kill (study: Process) =
    study.Kill()
    finish 137 study |> ignore
    killsInRuns.Value <- killsInRuns.Value + sign (unfinishedRuns ())

for remaining in 22..-1..3 do
    disturb remaining 0 kill

// Between two steps a signal just ends the process, so these wait until the last step has begun.
let steadyCases = File.ReadAllLines(Path.Combine(scratch, "undisturbed", "steady.csv")).Length - 1
disturb 2 steadyCases (signal "TERM" 143)
disturb 1 steadyCases (signal "INT" 130)

check (killsInRuns.Value > 0) "no kill left a run to resume from its checkpoint"
let before = finished.Count
start "disturbed" |> finish 0 |> ignore
noteFinished ()
check (finished.Count = total) $"the store has {finished.Count} cases, not {total}"

for table in [ "steady.csv"; "series.csv" ] do
    let read (name: string) = File.ReadAllText(Path.Combine(scratch, name, table))
    check (read "disturbed" = read "undisturbed" && (read "disturbed").Contains ",ok,") $"{table} differs"

printfn
    $"20 kills ({killsInRuns.Value} within runs) and 2 clean stops, by which {before} of {total} cases had finished: the same frames, and none computed twice."

Directory.Delete(scratch, true)
