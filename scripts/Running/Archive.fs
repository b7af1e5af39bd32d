namespace Ehd.Sweeps

open System
open Ehd

/// What a store has for a job.
[<RequireQualifiedAccess>]
type internal Finding =
    /// The rows, with the job's columns, and the columns that the entry is too old to have.
    | Served of Row[] * lacking: string list
    | Outdated of reason: string
    | Absent

/// Finds a job's rows among the entries of this release and of earlier ones. It never changes an entry.
module internal Archive =
    let private keyWith (job: Job) (columns: string list) =
        job.Step + "; columns = " + String.Join(' ', columns) + "; " + job.Case

    /// The key under which a job is saved.
    let key (job: Job) : string = keyWith job job.Columns

    /// The rows under one key, if they are whole and the job's functions still answer as they did.
    let rowsAt (folder: string) (job: Job) (key: string) : Row[] option =
        let file = Store.path folder key ".json"

        let damaged (cause: string) =
            Progress.say $"The stored result {file} is damaged: {cause}. It will be computed again."
            None

        match Store.load file with
        | Lookup.Missing -> None
        | Lookup.Damaged cause -> damaged cause
        | Lookup.Found entry when entry.Key <> key -> damaged "it belongs to another case"
        | Lookup.Found entry -> if Recorder(job.Functions).Agrees entry.Calls then Some entry.Rows else None

    let private widen (job: Job) (columns: string list) (rows: Row[]) =
        let places = [| for name in job.Columns -> List.tryFindIndex ((=) name) columns |]
        let cell (row: Row) (place: int option) = place |> Option.map (Row.cell row) |> Option.defaultValue Cell.Empty

        if columns = job.Columns then
            rows
        else
            [| for row in rows -> { row with Cells = Array.map (cell row) places } |]

    /// The newest entry that still stands.
    let find (history: History) (folder: string) (job: Job) : Finding =
        let judge (columns: string list) (key: string) (rows: Row[]) =
            match History.objection history (Stored(key, rows)) with
            | Some reason -> Finding.Outdated reason
            | None -> Finding.Served(widen job columns rows, List.except columns job.Columns)

        let rec search (best: Finding) (places: (string list * string) list) =
            match places with
            | (columns, key) :: older when not best.IsServed ->
                search (rowsAt folder job key |> Option.map (judge columns key) |> Option.defaultValue best) older
            | _ -> best

        search
            Finding.Absent
            [
                for columns in History.columns history job.Columns do
                    for key in History.keys history (keyWith job columns) -> columns, key
            ]

    /// A line for each reason why stored cases are not used, and for each set of columns that some lack.
    let remarks (findings: Finding[]) : string[] =
        let remark (finding: Finding) =
            match finding with
            | Finding.Outdated reason -> Some $"in the store but not used, because {reason}"
            | Finding.Served(_, lacking) when not lacking.IsEmpty ->
                Some
                    $"""from an earlier release, with no {String.concat ", " lacking}; a new store would fill the gaps"""
            | _ -> None

        findings
        |> Array.choose remark
        |> Array.countBy id
        |> Array.map (fun (text, n) -> Progress.counted n "case" + " " + text + ".")
