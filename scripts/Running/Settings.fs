/// The choices that environment variables make, so that a script can run elsewhere unchanged.
module internal Ehd.Sweeps.Settings

open System
open System.Globalization
open System.IO
open Ehd

let variable (name: string) : string option =
    match Environment.GetEnvironmentVariable name with
    | null -> None
    | text -> if text.Trim() = "" then None else Some(text.Trim())

let private refuse (name: string) (text: string) (range: string) : 'T =
    raise (StudyException $"{name} = {text} is out of range: it must be {range}.")

let private flag (name: string) =
    match variable name |> Option.map _.ToLowerInvariant() with
    | None
    | Some("0" | "false" | "no" | "off") -> false
    | Some("1" | "true" | "yes" | "on") -> true
    | Some text -> refuse name text "1 or 0"

let private (|Count|_|) (text: string) =
    match Int32.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture) with
    | true, value when value >= 1 -> Some value
    | _ -> None

let private count (name: string) =
    variable name
    |> Option.map (function
        | Count value -> value
        | text -> refuse name text "a whole number, at least 1")

let private seconds (name: string) =
    variable name
    |> Option.map (fun text ->
        match Double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture) with
        | true, value when value > 0.0 -> value
        | _ -> refuse name text "a number of seconds above 0")

let isQuick () : bool = flag "EHD_QUICK"

let isDryRun () : bool = flag "EHD_DRY_RUN"

/// The array to submit, instead of running here.
let slurmArray () : ArraySize option =
    variable "EHD_SLURM"
    |> Option.map (fun text ->
        match text.Split '%' with
        | [| Count tasks |] -> { Tasks = tasks; AtOnce = None }
        | [| Count tasks; Count most |] -> { Tasks = tasks; AtOnce = Some most }
        | _ -> refuse "EHD_SLURM" text "a number of tasks, at least 1, such as 20, or 20%5 to run 5 at a time")

/// The folder that the jobs of one Slurm submission share, if this process is one of them.
let submission () : string option = variable "EHD_SUBMISSION"

let isArrayTask () : bool = (submission ()).IsSome && (variable "EHD_COLLATE").IsNone

/// Whether frames may lack results, so that no report should be written from them.
let isRehearsal () : bool = isDryRun () || isArrayTask ()

let checkpointSeconds () : float = defaultArg (seconds "EHD_CHECKPOINT_SECONDS") 30.0

/// The least of all the limits. Slurm may grant fewer CPUs than it lets a process see.
let threads (options: RunOptions) : int =
    [ options.Threads; count "EHD_THREADS"; count "SLURM_CPUS_PER_TASK"; count "SLURM_CPUS_ON_NODE" ]
    |> List.fold (fun least limit -> min least (defaultArg limit least)) Environment.ProcessorCount

let timeLimit (options: RunOptions) : float option = options.TimeLimit |> Option.orElse (seconds "EHD_TIME_LIMIT")

let store (options: RunOptions) : string option =
    match options.Store, variable "EHD_STORE" with
    | Some chosen, _ -> chosen
    | None, Some "off" -> None
    | None, Some folder -> Some folder
    | None, None -> Some(Path.Combine(Output.folder (), "store"))
    |> Option.map Path.GetFullPath
