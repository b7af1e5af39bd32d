namespace Ehd.Sweeps

open System
open System.ComponentModel
open System.Diagnostics
open System.IO
open System.Text.RegularExpressions
open Ehd

/// What one of Slurm's commands gave.
type internal Reply = { ExitCode: int; Output: string; Errors: string }

/// A job in a queue. sbatch names the cluster if it was given a choice of them.
type internal QueuedJob =
    {
        Id: string
        Cluster: string option
    }

    /// As sbatch --parsable prints it.
    member this.Text: string = String.Join(';', this.Id :: Option.toList this.Cluster)

    /// The options that send a later command to the same cluster.
    member this.Whereabouts: string list = [ for name in Option.toList this.Cluster -> "--clusters=" + name ]

/// The two jobs of a submission, and the number of tasks that the array has.
type internal Queued = { Array: QueuedJob; Tasks: int; Collation: QueuedJob }

/// Talks to Slurm's commands.
module internal Sbatch =
    /// Runs a command with its arguments.
    type Commands = string -> string list -> Reply

    /// The commands of this machine.
    let installed: Commands =
        fun program arguments ->
            let start =
                ProcessStartInfo(program, arguments, RedirectStandardOutput = true, RedirectStandardError = true)

            // It would make an array of the collating job too.
            start.Environment.Remove "SBATCH_ARRAY_INX" |> ignore

            try
                use child = new Process(StartInfo = start)
                child.Start() |> ignore
                let errors = child.StandardError.ReadToEndAsync()
                let output = child.StandardOutput.ReadToEnd()
                child.WaitForExit()
                { ExitCode = child.ExitCode; Output = output; Errors = errors.Result.Trim() }
            with :? Win32Exception ->
                { ExitCode = 127; Output = ""; Errors = $"{program} cannot be run here." }

    /// Splits EHD_SBATCH as a shell would, at spaces outside quotes, but expands nothing.
    let words (text: string) : string list =
        let piece = """'(?<single>[^']*)'|"(?<double>(?:\\.|[^"\\])*)"|\\(?<single>.)|(?<single>[^\s'"\\])"""

        if not (Regex.IsMatch(text, $@"\A(?>{piece}|\s)*\z")) then
            raise (StudyException $"EHD_SBATCH = {text} has a quote that is not closed, or ends in a backslash.")

        let unquote (found: Match) =
            found.Groups["single"].Value + Regex.Replace(found.Groups["double"].Value, """\\(["\\$`])""", "$1")

        [ for word in Regex.Matches(text, $"(?:{piece})+") -> Regex.Replace(word.Value, piece, unquote) ]

    let private checkOptions (options: string list) =
        for option in options do
            if Regex.IsMatch(option, "^(-a|--array(=|$))") then
                raise (StudyException $"EHD_SBATCH cannot hold {option}. EHD_SLURM sets the array, as in 20 or 20%%5.")
            elif Regex.IsMatch(option, "^(-Q|--(quiet|wrap|test-only)(=|$))") then
                raise (StudyException $"EHD_SBATCH cannot hold {option}: Ehd needs its own script queued, and its id.")
            elif Regex.IsMatch(option, "^(-[noD]|--(ntasks|output|chdir)(=|$))") then
                Progress.say $"{option} in EHD_SBATCH is overridden: each job is one process, with its log in results."

    /// A site's wrapper of sbatch may print lines of its own.
    let private jobOf (reply: Reply) =
        let found =
            Regex.Match(reply.Output, @"^([0-9]+)(?:;(\S+))?\s*$", RegexOptions.Multiline ||| RegexOptions.RightToLeft)

        if reply.ExitCode = 0 && found.Success then
            if reply.Errors <> "" then
                Progress.say reply.Errors

            let cluster = found.Groups[2]
            Some { Id = found.Groups[1].Value; Cluster = if cluster.Success then Some cluster.Value else None }
        else
            None

    let private complaint (what: string) (reply: Reply) =
        let said = (reply.Errors + "\n" + reply.Output).Trim()

        match reply.ExitCode with
        | 0 -> $"sbatch gave no id for {what}, which may be queued all the same: see squeue. It said:\n{said}"
        | 127 -> $"{said}\nUnset EHD_SLURM to run on this machine."
        | _ -> $"sbatch refused {what}, with the options of EHD_SBATCH. It said:\n{said}"

    /// The most tasks that an array from index 1 can have, if the cluster tells.
    let private largestArray (run: Commands) =
        let settings = (run "scontrol" [ "show"; "config" ]).Output

        [ @"MaxArraySize\s*=\s*([0-9]+)", -1; "max_array_tasks=([0-9]+)", 0 ]
        |> List.map (fun (pattern, offset) -> Regex.Match(settings, pattern), offset)
        |> List.filter (fst >> _.Success)
        |> List.map (fun (found, offset) -> int found.Groups[1].Value + offset)
        |> List.sort
        |> List.tryHead

    /// Queues an array and the job that waits for it, or neither. Both run `script`, with their role as its argument.
    let queue (run: Commands) (options: string list) (wanted: ArraySize) (script: FileInfo) : Queued =
        checkOptions options

        // The logs are named relative to the folder, since Slurm reads % and \ in their paths.
        let sbatch (role: string) (own: string list) =
            let common = [ "--parsable"; "--ntasks=1"; "--open-mode=append"; $"--chdir={script.DirectoryName}" ]
            run "sbatch" [ "--job-name=ehd-" + role; yield! options @ common @ own; script.FullName; role ]

        let throttle = wanted.AtOnce |> Option.map (fun most -> $"%%{most}") |> Option.defaultValue ""

        let rec queueArray (tasks: int) =
            let reply = sbatch "task" [ $"--array=1-{tasks}{throttle}"; "--output=task-%a.log" ]
            let refusal = complaint $"""an array of {Progress.counted tasks "task"}""" reply

            match jobOf reply with
            | Some job -> job, tasks
            | None when reply.Errors.Contains("job array", StringComparison.OrdinalIgnoreCase) ->
                // Tasks take cases as they go, so fewer of them do the same work.
                match largestArray run with
                | Some most when 1 <= most && most < tasks ->
                    Progress.say $"This cluster takes arrays of at most {most} tasks, so {most} share the cases."
                    queueArray most
                | _ ->
                    let rule = "EHD_SLURM must be below the cluster's MaxArraySize, which `scontrol show config` gives."
                    raise (StudyException $"{refusal}\n{rule}")
            | None -> raise (StudyException refusal)

        let array, tasks = queueArray wanted.Tasks

        let reply =
            sbatch "collate" (array.Whereabouts @ [ "--dependency=afterany:" + array.Id; "--output=collate.log" ])

        match jobOf reply with
        | Some collation -> { Array = array; Tasks = tasks; Collation = collation }
        | None ->
            let target = array.Whereabouts @ [ array.Id ]

            let fate =
                match run "scancel" target with
                | { ExitCode = 0; Errors = "" } -> $"The array, job {array.Id}, was cancelled."
                | failure ->
                    $"The array, job {array.Id}, is still queued, and nothing will collate it. {failure.Errors}\n"
                    + $"""Run the script again when it has ended, or run: scancel {String.Join(' ', target)}"""

            raise (StudyException(complaint "the collating job" reply + "\n" + fate))
