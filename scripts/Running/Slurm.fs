/// Submits the running script as a Slurm job array, with one more job that collates the results.
module internal Ehd.Sweeps.Slurm

open System
open System.ComponentModel
open System.Diagnostics
open System.Globalization
open System.IO
open Ehd

let quote (word: string) : string = "'" + word.Replace("'", "'\\''") + "'"

/// The command that started this process. The first argument is an assembly, which only `dotnet` needs to be told.
let private command () =
    let host = string Environment.ProcessPath
    let arguments = List.ofArray (Environment.GetCommandLineArgs())
    host :: (if Path.GetFileNameWithoutExtension host = "dotnet" then arguments else arguments.Tail)

let jobScript (submission: string) (folder: string) (command: string list) : string =
    String.Join(
        '\n',
        [
            "#!/bin/sh"
            "unset EHD_SLURM EHD_COLLATE"
            "export EHD_SUBMISSION=" + quote submission
            "export DOTNET_PROCESSOR_COUNT=\"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}\""
            "if [ \"$1\" = collate ]; then export EHD_COLLATE=1; rm -rf \"$EHD_SUBMISSION/claims\"; fi"
            "cd " + quote folder + " || exit 2"
            "exec " + String.Join(' ', List.map quote command)
            ""
        ]
    )

/// Gives the job's id. The logs are named relative to the submission, since Slurm reads % and \ in their paths.
let private sbatch (submission: string) (options: string list) (role: string) =
    let users = (defaultArg (Settings.variable "EHD_SBATCH") "").Split(' ', StringSplitOptions.RemoveEmptyEntries)
    let own = [ "--parsable"; "--ntasks=1"; "--chdir=" + submission ] @ options
    let arguments = [ "--job-name=ehd-" + role; yield! users; yield! own; Path.Combine(submission, "job.sh"); role ]

    try
        use child = new Process(StartInfo = ProcessStartInfo("sbatch", arguments, RedirectStandardOutput = true))
        child.Start() |> ignore
        let answer = child.StandardOutput.ReadToEnd()
        child.WaitForExit()

        if child.ExitCode <> 0 then
            raise (StudyException $"sbatch refused the {role} job. Its options are taken from EHD_SBATCH.")

        answer.Trim().Split(';')[0]
    with :? Win32Exception ->
        raise (StudyException "EHD_SLURM is set, but sbatch cannot be run here. Unset it to run on this machine.")

/// Submits the jobs, prints their ids on standard output, and ends the process.
let submit (tasks: int) : unit =
    if Interruption.IsInteractive then
        raise (StudyException "EHD_SLURM is set, but only a script can be submitted, not lines typed into fsi.")

    let stamp = DateTime.UtcNow.ToString("yyyyMMdd-HHmmss-", CultureInfo.InvariantCulture)
    let submission = Path.GetFullPath(Path.Combine(Output.folder (), "slurm", stamp + Path.GetRandomFileName()[..3]))
    let script = Path.Combine(submission, "job.sh")

    Store.writing script (fun () ->
        File.WriteAllText(script, jobScript submission Environment.CurrentDirectory (command ())))

    let array = sbatch submission [ $"--array=1-{tasks}"; "--output=task-%a.log" ] "task"
    Console.Out.WriteLine array
    let collation = sbatch submission [ "--dependency=afterany:" + array; "--output=collate.log" ] "collate"
    Console.Out.WriteLine collation
    Progress.say $"""Submitted job {array} with {Progress.counted tasks "task"}, and job {collation} to collate them."""
    Progress.say $"Their logs will be in {submission}."
    exit 0

let private owned = Collections.Concurrent.ConcurrentDictionary<string, Lazy<bool>>()

/// Whether this task is the one to compute a case. It keeps the case for the script's later steps, which may need the
/// same run. Claims last for one submission, so that those of a killed task block nobody later.
let claim (submission: string) (case: string) : bool =
    let file = Store.path (Path.Combine(submission, "claims")) case ""

    let create () =
        try
            // Exclusive creation is atomic on NFS from version 3.
            (new FileStream(file, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite)).Dispose()
            true
        with :? IOException when File.Exists file ->
            false

    owned.GetOrAdd(file, lazy (Store.writing file create)).Value
