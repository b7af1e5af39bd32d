namespace Ehd.Sweeps

open System
open System.IO
open Ehd

/// What a task gives for one row.
type internal Answer = { Results: string list; Outcome: string; Note: string }

/// One of the things that can be done with a case table.
[<NoComparison; NoEquality>]
type internal TableTask = { Needs: string list; Gives: string list; Solve: RunOptions -> Sheet -> Answer[] }

module internal TableTasks =
    /// The table has no column for the end of the range. A branch ends sooner, at its fold or where it is unresolved.
    let highestCaE: float = 100.0

    let private invalid (message: string) = { Results = []; Outcome = "invalid"; Note = message }

    let private answer (gives: string list) (job: Job) (rows: Row[]) =
        match Row.firstFailure rows with
        | Some row -> { Results = []; Outcome = row.Status; Note = row.Message }
        | None ->
            let cell (name: string) = Cells.text (Row.cell rows[0] (List.findIndex ((=) name) job.Columns))
            { Results = List.map cell gives; Outcome = Row.ok; Note = rows[0].Message }

    let private simulation (step: Step) (needs: string list) (gives: string list) : TableTask =
        let check (sheet: Sheet) (row: SheetRow) =
            let empty = needs |> List.filter (fun column -> (Sheet.text sheet row column).IsNone)

            match CaseRows.read (List.except needs [ "CaE"; "T" ]) sheet row with
            | Error faults -> Error faults
            | Ok _ when not empty.IsEmpty ->
                Error [ for column in empty -> Sheet.locate row column "a value is required." ]
            | Ok spec ->
                match Step.faults step spec with
                | [] -> Ok(step.Job spec)
                | faults -> Error($"row {row.Line}:" :: List.truncate 10 faults)

        let solve (options: RunOptions) (sheet: Sheet) =
            let jobs = Array.map (check sheet) sheet.Rows
            let valid = Array.collect Result.toArray jobs
            let results = Collections.Generic.Queue(Runner.run step.Name options valid)

            jobs
            |> Array.map (function
                | Ok job -> answer gives job (results.Dequeue())
                | Error faults -> invalid (String.Join(' ', faults)))

        { Needs = needs; Gives = gives; Solve = solve }

    let private measuring (name: string) (at: At) (needs: string list) (quantities: Quantity list) =
        simulation (Measures.step name at (fun _ -> quantities)) needs (quantities |> List.map _.Column)

    let private theory () : TableTask =
        let solveRow (sheet: Sheet) (row: SheetRow) =
            match CaseRows.exactText sheet row |> Result.map Theory.exactRow with
            | Error fault -> invalid fault
            | Ok(Error reason) ->
                let note = $"row {row.Line}: {reason}"

                match CaseRows.read [ "T"; "tol"; "p" ] sheet row |> Result.map Validation.case with
                | Ok [] -> { Results = []; Outcome = "no theory"; Note = note }
                | _ -> invalid note
            | Ok(Ok(cells, remark)) -> { Results = cells; Outcome = Row.ok; Note = remark }

        let solve (options: RunOptions) (sheet: Sheet) =
            if Settings.isDryRun () then
                Progress.say $"""theory: {Progress.counted sheet.Rows.Length "case"} (dry run)"""
                [||]
            else
                let answers = Array.zeroCreate sheet.Rows.Length
                let limit = Threading.Tasks.ParallelOptions(MaxDegreeOfParallelism = Settings.threads options)

                Threading.Tasks.Parallel.For(
                    0,
                    answers.Length,
                    limit,
                    fun (i: int) -> answers[i] <- solveRow sheet sheet.Rows[i]
                )
                |> ignore

                answers

        { Needs = [ "R"; "Q" ]; Gives = Theory.exactColumns; Solve = solve }

    let find (name: string) : TableTask option =
        let needs = [ "R"; "Q"; "CaE" ]

        match name.ToLowerInvariant() with
        | "steady" -> Some(simulation Measures.steady needs [ "D"; "Gamma_pole"; "p_used"; "error_estimate" ])
        | "evolve" ->
            [ Quantity.D; Quantity.zMax; Quantity.zMin; Quantity.centroidZ; Quantity.area; Quantity.gammaTop ]
            @ [ Quantity.gammaBottom; Quantity.chargeTop; Quantity.volumeDrift; Quantity.massDrift ]
            |> measuring "evolve" At.Finish (needs @ [ "T" ])
            |> Some
        | "velocity" -> Some(measuring "velocity" At.Start needs [ Quantity.ux; Quantity.uy; Quantity.uz ])
        | "critical" -> Some(simulation (Measures.critical highestCaE) [ "R"; "Q" ] [ "CaE_critical"; "D" ])
        | "theory" -> Some(theory ())
        | _ -> None

    /// The input's columns that are kept, with their names. An earlier output's results are replaced, and a column of
    /// the user's own that has a result's name is renamed.
    let private keptColumns (task: TableTask) (header: string[]) =
        let added = task.Gives @ [ "status"; "message" ]
        let isOutput = added |> List.forall (fun name -> Array.contains name header)

        let rec rename (name: string) =
            if List.contains name added || Array.contains name header then rename (name + "_input") else name

        [
            for index, name in Array.indexed header do
                if not (List.contains name added) then
                    index, name
                elif not isOutput then
                    index, rename name
        ]

    let private read (task: TableTask) (input: string) =
        let sheet = Sheet.read CaseRows.columns input |> Result.defaultWith (fun fault -> raise (StudyException fault))
        SweepLimits.checkCases sheet.Rows.LongLength

        match task.Needs |> List.filter (fun column -> not (Array.contains column sheet.Header)) with
        | [] -> sheet
        | absent -> raise (StudyException $"""Cannot use {input}: it has no column {String.Join(" or ", absent)}.""")

    let private writing (output: string) (write: unit -> unit) =
        try
            write ()
        with
        | :? IOException
        | :? UnauthorizedAccessException as error -> raise (StudyException $"Cannot write {output}: {error.Message}")

    /// Finds out before a night's work, and not after it.
    let private checkOutput (input: string) (output: string) =
        if Path.GetFullPath input = Path.GetFullPath output then
            raise (StudyException $"Cannot write {output}: it is the input. Choose another name.")
        elif Directory.Exists output then
            raise (StudyException $"Cannot write {output}: it is a folder.")

        writing output (fun () ->
            if not (File.Exists output) then
                let probe = output + "." + Path.GetRandomFileName()
                Output.write probe ""
                File.Delete probe)

    /// Gives the number of rows that are not ok.
    let run (task: TableTask) (options: RunOptions) (input: string) (output: string) : int =
        let sheet = read task input
        List.iter Progress.say sheet.Warnings
        checkOutput input output
        let answers = task.Solve options sheet

        if Settings.isRehearsal () then
            0
        else
            let kept = keptColumns task sheet.Header

            let line (row: SheetRow) (answer: Answer) =
                let cells = Sheet.plainCells sheet row
                let results = if answer.Results.IsEmpty then List.map (fun _ -> "") task.Gives else answer.Results
                Array.ofList ([ for index, _ in kept -> cells[index] ] @ results @ [ answer.Outcome; answer.Note ])

            let header = List.map snd kept @ task.Gives @ [ "status"; "message" ]
            writing output (fun () -> Csv.write output header (Array.map2 line sheet.Rows answers))
            let bad = answers |> Array.filter (fun answer -> answer.Outcome <> Row.ok)

            if not options.IsQuiet then
                Progress.say
                    $"""{output}: {answers.Length - bad.Length} of {Progress.counted answers.Length "row"} ok"""

                for answer in Array.truncate 5 bad do
                    Progress.say $"  {answer.Outcome}: {answer.Note}"

            bad.Length

namespace Ehd

open Ehd.Sweeps

/// Cases that are kept in a spreadsheet.
[<RequireQualifiedAccess>]
module CaseTable =
    let private usage =
        "Usage: dotnet fsi studies/cases.fsx TASK IN.csv OUT.csv\n"
        + "TASK is steady, evolve, velocity, critical or theory. IN.csv has a row for each case, under these headings:\n"
        + "  "
        + String.concat " " CaseRows.columns
        + "\nR and Q are required, CaE too except for critical and theory, and T for evolve.\n"
        + "R, Q and lambda are the drop's conductivity, permittivity and viscosity over the medium's."

    let internal runWith (options: RunOptions) (arguments: string list) : int =
        let unusable (message: string) =
            Progress.say message
            2

        match arguments |> List.filter ((<>) "--") with
        | [ "--help" | "-h" | "help" ] ->
            System.Console.WriteLine usage
            0
        | [ name; input; output ] when input <> "" && output <> "" ->
            match TableTasks.find name with
            | None -> unusable $"There is no task '{name}'.\n{usage}"
            | Some task ->
                try
                    min 1 (TableTasks.run task options input output)
                with :? StudyException as error ->
                    unusable error.Message
        | _ -> unusable usage

    /// Takes the arguments TASK, IN.csv and OUT.csv, and gives the exit code: 0 if every row is ok, 1 if some are not,
    /// and 2 if the call or the file is unusable.
    let run (arguments: seq<string>) : int = runWith RunOptions.Default (List.ofSeq arguments)
