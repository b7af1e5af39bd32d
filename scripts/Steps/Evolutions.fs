/// Runs in time that keep a checkpoint: an unfinished one carries on from it, and a finished one is only read.
module internal Ehd.Sweeps.Evolutions

open System
open System.Diagnostics
open System.IO
open Ehd
open Ehd.Engine

let private reachedTime (run: Evolution) =
    match run.Last with
    | null -> 0.0
    | last -> last.Time

let private isFinished (endTime: float) (run: Evolution) =
    match run.StopReason with
    | StopReason.Running -> false
    | StopReason.EndTime -> reachedTime run >= endTime
    | StopReason.Failed -> Checkpoints.hasFailed run
    | _ -> true

let run (context: Context) (spec: Spec) : Evolution =
    let endTime = T.Of spec

    let checkpoint =
        match Parameters.Checkpoint.Get spec, context.Store with
        | Some file, _ -> Some(Keeping.Own(Path.GetFullPath file, Description.key spec))
        | None, Some store -> Some(Keeping.InStore(store, Description.key spec + "; " + Description.timesKey spec))
        | None, None -> None

    match checkpoint |> Option.bind (Checkpoints.find History.current context.Recorder) with
    | Some run when reachedTime run > endTime ->
        let time = Print.number (reachedTime run)
        raise (ArgumentException $"The checkpoint {checkpoint.Value.File} is at t = {time}, which is past T.")
    | Some finished when isFinished endTime finished -> finished
    | earlier ->
        let clock, sinceSave = Stopwatch.StartNew(), Stopwatch.StartNew()
        let interval = Settings.checkpointSeconds ()
        let fractionAt = Progress.ofRun endTime

        let keep (run: Evolution) =
            checkpoint
            |> Option.iter (fun keeping -> Checkpoints.save context.Recorder keeping clock.Elapsed.TotalSeconds run)

            sinceSave.Restart()

        let onStep (run: Evolution) =
            context.Report(fractionAt (reachedTime run))

            if sinceSave.Elapsed.TotalSeconds >= interval then
                keep run

        let evolution = Problems.evolution context spec earlier onStep
        let run = Evolver.Run(Problems.problem context spec, Problems.options context spec, evolution)

        if not (isNull run.Last) then
            keep run

        run
