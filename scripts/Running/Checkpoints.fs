namespace Ehd.Sweeps

open System
open System.IO
open Ehd
open Ehd.Engine

/// Where a run keeps its checkpoint.
[<RequireQualifiedAccess>]
type internal Keeping =
    /// The user's own file outlives a change of T, and is never overwritten by another case.
    | Own of file: string * key: string
    | InStore of store: string * key: string

    member this.Key: string =
        match this with
        | Keeping.Own(_, key)
        | Keeping.InStore(_, key) -> key

    member this.File: string =
        match this with
        | Keeping.Own(file, _) -> file
        | Keeping.InStore(store, key) -> Store.path store key ".checkpoint"

/// The checkpoints of runs in time, those of earlier releases included.
module internal Checkpoints =
    /// A checkpoint holds no problem, so a store entry beside it says which case it is of.
    let private label (file: string) = file + ".json"

    let private fileIn (store: string) (key: string) = Keeping.InStore(store, key).File

    /// Whether the physics or the numerics ended a run. One that the machine ended can carry on.
    let hasFailed (run: Evolution) : bool =
        run.StopReason = StopReason.Failed
        && not (History.dependsOnMachine (Row.failure (Row.status run.Status) run.Message))

    /// The run in a file and its label, if that has one of these keys.
    let private load (recorder: Recorder) (file: string) (keys: string list) : Result<Evolution * Entry, string> =
        try
            // The label is read second and written first, so it has every call that the checkpoint depends on.
            let run = Ehd.Engine.Checkpoint.Load file

            match Store.load (label file) with
            | Lookup.Found entry when List.contains entry.Key keys && recorder.Agrees entry.Calls -> Ok(run, entry)
            | Lookup.Found _ -> Error "it is of a case with other parameters, settings or functions."
            | Lookup.Missing -> Error $"{label file}, which says what case it is of, is missing."
            | Lookup.Damaged cause -> Error $"{label file} is damaged: {cause}."
        with
        | :? InvalidDataException
        | :? IOException
        | :? UnauthorizedAccessException as error -> Error error.Message

    let private objection (history: History) (run: Evolution) (entry: Entry) =
        let rows = if hasFailed run then [| Row.failure (Row.status run.Status) run.Message |] else [||]
        History.objection history (Stored(entry.Key, rows))

    /// Moves an own checkpoint to a free name, where it stays readable.
    let private setAside (file: string) =
        let kept = Seq.initInfinite (fun index -> $"{file}.old-{index + 1}") |> Seq.find (File.Exists >> not)

        Store.writing kept (fun () ->
            Output.writeBytes (label kept) (Output.readBytes (label file))
            File.Move(file, kept))

        kept

    let private findOwn (history: History) (recorder: Recorder) (file: string) (key: string) =
        match load recorder file (History.keys history key) with
        | Error cause -> raise (ArgumentException $"Cannot resume from {file}: {cause}")
        | Ok(run, entry) ->
            match objection history run entry with
            | None -> Some(run, entry)
            | Some reason ->
                Progress.say
                    $"The run in {file} starts again, because {reason}. The old one is kept as {setAside file}."

                None

    let private findInStore (history: History) (recorder: Recorder) (store: string) (newest: string) =
        let attempt (key: string) =
            let file = fileIn store key

            match load recorder file [ key ] with
            | Ok(run, entry) -> if (objection history run entry).IsNone then Some(run, entry) else None
            | Error cause ->
                Progress.say $"Cannot resume from {file}: {cause} The run starts again."

                // The new label must never stand beside this file. An earlier release's is not written over.
                if key = newest then
                    Store.writing file (fun () -> File.Delete file)

                None

        History.keys history newest |> List.filter (fileIn store >> File.Exists) |> List.tryPick attempt

    /// The run to carry on or to read, if there is one. The recorder takes over the calls that it made.
    let find (history: History) (recorder: Recorder) (keeping: Keeping) : Evolution option =
        let found =
            match keeping with
            | Keeping.Own(file, key) -> if File.Exists file then findOwn history recorder file key else None
            | Keeping.InStore(store, key) -> findInStore history recorder store key

        found |> Option.iter (fun (_, entry) -> Array.iter recorder.Add entry.Calls)
        Option.map fst found

    let save (recorder: Recorder) (keeping: Keeping) (seconds: float) (run: Evolution) : unit =
        Store.save (label keeping.File) { Key = keeping.Key; Seconds = seconds; Rows = [||]; Calls = recorder.Calls }
        Store.writing keeping.File (fun () -> Ehd.Engine.Checkpoint.Save(keeping.File, run))
