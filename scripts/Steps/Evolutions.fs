/// Runs in time that keep a checkpoint: an unfinished one carries on from it, and a finished one is only read.
module internal Ehd.Sweeps.Evolutions

open System
open System.Diagnostics
open System.IO
open Ehd
open Ehd.Engine

/// A checkpoint holds no problem, so a store entry beside it says which case it is of.
let private label (file: string) = file + ".json"

let private load (context: Context) (file: string) (key: string) : Result<Evolution option, string> =
    if not (File.Exists file) then
        Ok None
    else
        try
            // The label is read second and written first, so it has every call that the checkpoint depends on.
            let run = Checkpoint.Load file

            match Store.load (label file) with
            | Lookup.Found entry when entry.Key = key && context.Recorder.Agrees entry.Calls ->
                Array.iter context.Recorder.Add entry.Calls
                Ok(Some run)
            | Lookup.Found _ -> Error "it is of a case with other parameters, settings or functions."
            | Lookup.Missing -> Error $"{label file}, which says what case it is of, is missing."
            | Lookup.Damaged cause -> Error $"{label file} is damaged: {cause}."
        with
        | :? InvalidDataException
        | :? IOException
        | :? UnauthorizedAccessException as error -> Error error.Message

let private save (context: Context) (file: string) (key: string) (seconds: float) (run: Evolution) =
    Store.save (label file) { Key = key; Seconds = seconds; Rows = [||]; Calls = context.Recorder.Calls }
    Store.writing file (fun () -> Checkpoint.Save(file, run))

let private reachedTime (run: Evolution) =
    match run.Last with
    | null -> 0.0
    | last -> last.Time

let private isFinished (endTime: float) (run: Evolution) =
    match run.StopReason with
    | StopReason.Running -> false
    | StopReason.EndTime -> reachedTime run >= endTime
    | _ -> run.Status <> Status.Cancelled

/// The user's own checkpoint outlives a change of T, and is never overwritten by another case.
let private resume (context: Context) (spec: Spec) (file: string) (key: string) =
    match load context file key, spec.Checkpoint with
    | Ok(Some run), _ when reachedTime run > (Spec.endTime spec).Value ->
        raise (
            ArgumentException
                $"The checkpoint {file} is at t = {Description.number (reachedTime run)}, which is past T."
        )
    | Ok earlier, _ -> earlier
    | Error cause, Some _ -> raise (ArgumentException $"Cannot resume from {file}: {cause}")
    | Error cause, None ->
        Progress.say $"Cannot resume from {file}: {cause} The run starts again."
        Store.writing file (fun () -> File.Delete file)
        None

let run (context: Context) (spec: Spec) : Evolution =
    let endTime = (Spec.endTime spec).Value

    let checkpoint =
        match spec.Checkpoint, context.Store with
        | Some file, _ -> Some(Path.GetFullPath file, Description.key spec)
        | None, Some store ->
            let key = Description.key spec + "; " + Description.timesKey spec
            Some(Store.path store key ".checkpoint", key)
        | None, None -> None

    match checkpoint |> Option.bind (fun (file, key) -> resume context spec file key) with
    | Some finished when isFinished endTime finished -> finished
    | earlier ->
        let clock, sinceSave = Stopwatch.StartNew(), Stopwatch.StartNew()
        let interval = Settings.checkpointSeconds ()

        let keep (run: Evolution) =
            checkpoint |> Option.iter (fun (file, key) -> save context file key clock.Elapsed.TotalSeconds run)
            sinceSave.Restart()

        let onStep (run: Evolution) =
            context.Report(if endTime > 0.0 then reachedTime run / endTime else 1.0)

            if sinceSave.Elapsed.TotalSeconds >= interval then
                keep run

        let evolution = Problems.evolution context spec earlier onStep
        let run = Evolver.Run(Problems.problem context spec, Problems.options context spec, evolution)

        if not (isNull run.Last) then
            keep run

        run
