/// Submits the running script as a Slurm job array, with one more job that collates the results.
module internal Ehd.Sweeps.Slurm

open System
open System.Globalization
open System.IO
open System.Text.RegularExpressions
open Ehd

let quote (word: string) : string = "'" + word.Replace("'", "'\\''") + "'"

/// The command that started this process. The first argument is an assembly, which only `dotnet` needs to be told.
let private command () =
    let host = string Environment.ProcessPath
    let arguments = List.ofArray (Environment.GetCommandLineArgs())
    host :: (if Path.GetFileNameWithoutExtension host = "dotnet" then arguments else arguments.Tail)

/// Lines that give a job the variables of Ehd and of .NET, since a site with --export=NONE passes none on.
let private carriedVariables () =
    [
        for name in Environment.GetEnvironmentVariables().Keys |> Seq.cast<string> |> Seq.sort do
            let export = $"export {name}={quote (string (Environment.GetEnvironmentVariable name))}"

            // A feed's address may hold a password, and jobs build nothing.
            if Regex.IsMatch(name, @"\A(EHD|DOTNET)_[A-Za-z0-9_]+\z") && name <> "EHD_NUGET_SOURCE" then
                export
            elif List.contains name [ "HOME"; "LD_LIBRARY_PATH"; "NUGET_PACKAGES" ] then
                $"[ -n \"${name}\" ] || {export}"
    ]

let jobScript (submission: string) (folder: string) (command: string list) : string =
    String.Join(
        '\n',
        [
            "#!/bin/sh"
            yield! carriedVariables ()
            "unset EHD_SLURM EHD_COLLATE"
            "export EHD_SUBMISSION=" + quote submission
            "export DOTNET_PROCESSOR_COUNT=\"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}\""
            "export DOTNET_SYSTEM_IO_DISABLEFILELOCKING=1"
            "if [ \"$1\" = collate ]; then export EHD_COLLATE=1; rm -rf \"$EHD_SUBMISSION/claims\"; fi"
            "cd " + quote folder + " || exit 2"
            "exec " + String.Join(' ', List.map quote command)
            ""
        ]
    )

/// Submits the jobs, prints their ids on standard output, and ends the process.
let submit (size: ArraySize) : unit =
    if Interruption.IsInteractive then
        raise (StudyException "EHD_SLURM is set, but only a script can be submitted, not lines typed into fsi.")

    let options = Sbatch.words (defaultArg (Settings.variable "EHD_SBATCH") "")
    let stamp = DateTime.UtcNow.ToString("yyyyMMdd-HHmmss-", CultureInfo.InvariantCulture)
    let submission = Path.GetFullPath(Path.Combine(Output.folder (), "slurm", stamp + Path.GetRandomFileName()[..3]))
    let script = Path.Combine(submission, "job.sh")

    Store.writing script (fun () ->
        Output.write script (jobScript submission Environment.CurrentDirectory (command ())))

    let jobs = Sbatch.queue Sbatch.installed options size (FileInfo script)
    Console.Out.WriteLine jobs.Array.Text
    Console.Out.WriteLine jobs.Collation.Text
    let place = jobs.Array.Cluster |> Option.map ((+) " to the cluster ") |> Option.defaultValue ""
    let tasks = Progress.counted jobs.Tasks "task"
    Progress.say $"Submitted job {jobs.Array.Id} with {tasks}{place}, and job {jobs.Collation.Id} to collate them."
    Progress.say $"Their logs will be in {submission}."
    exit 0

let private claiming = obj ()

/// Whether this task is the one to compute a case. A claim holds the task's index, so it stands for the script's later
/// steps, and after Slurm has requeued the task. Claims last for one submission, and so block nobody later.
let claim (submission: string) (case: string) : bool =
    let file = Store.path (Path.Combine(submission, "claims")) case ""
    let task = defaultArg (Settings.variable "SLURM_ARRAY_TASK_ID") $"process {Environment.ProcessId}"

    // The line's end shows that the index is whole.
    let signature = Text.Encoding.UTF8.GetBytes(task + "\n")

    let create () =
        try
            // Exclusive creation is atomic on NFS from version 3. The job's script has turned .NET's locks off.
            use stream = new FileStream(file, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite)
            stream.Write(ReadOnlySpan signature)
            true
        with :? IOException when File.Exists file ->
            Output.readBytes file = signature

    lock claiming (fun () -> Store.writing file create)
