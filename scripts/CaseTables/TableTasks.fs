namespace Ehd.Sweeps

open System
open Ehd

/// What a task gives for one row.
type internal Answer = { Results: string list; Outcome: string; Note: string }

/// One of the things that can be done with a case table.
[<NoComparison; NoEquality>]
type internal TableTask =
    {
        /// The columns that it cannot do without.
        Needs: string list
        /// Whether it has a use for a parameter.
        Reads: Declared -> bool
        Gives: string list
        Solve: RunOptions -> CaseSheet -> Answer[]
    }

module internal TableTasks =
    /// The table has no column for the end of the range. A branch ends sooner, at its fold or where it is unresolved.
    let highestCaE: float = 100.0

    let private invalid (faults: string list) = { Results = []; Outcome = "invalid"; Note = String.Join(' ', faults) }

    /// Puts the row, and for a missing value the column, before a case's faults.
    let private located (row: SheetRow) (faults: string list) =
        let isUnset (column: string) = List.contains (Declaration.notSet column) faults
        let unset = List.filter isUnset CaseSheet.columns
        let others = faults |> List.except (List.map Declaration.notSet unset) |> List.truncate 10

        [ for column in unset -> Sheet.locate row column "a value is required." ]
        @ (if others.IsEmpty then [] else $"row {row.Line}:" :: others)

    /// The index of the drop whose results a row gets: the first, unless the row is about another.
    let private chosenDrop (table: CaseSheet) (row: SheetRow) (spec: Spec) =
        match DropRows.dropOf table row with
        | None -> Ok 0
        | Some name ->
            match Derived.dropNames spec |> Array.tryFindIndex (fun known -> known.Trim() = name) with
            | Some index -> Ok index
            | None -> Error [ Sheet.locate row "drop" $"the row does not say which of its drops '{name}' is." ]

    let private answer (gives: string list) (job: Job) (drop: int) (warn: string -> string) (rows: Row[]) =
        match Row.firstFailure rows with
        | Some row -> { Results = []; Outcome = row.Status; Note = row.Message }
        | None ->
            let cell (name: string) =
                match List.tryFindIndex ((=) name) job.Columns with
                | Some index -> Cells.text (Row.cell rows[drop] index)
                | None -> ""

            { Results = List.map cell gives; Outcome = Row.ok; Note = warn rows[drop].Message }

    let private simulation (step: Step) (needs: string list) (gives: string list) : TableTask =
        let unused = List.except needs [ "CaE"; "T" ] @ (if List.contains "T" needs then [] else [ "times" ])

        let prepare (table: CaseSheet) (row: SheetRow) (given: Spec) =
            // Only the end is wanted, and output times would shorten the steps.
            let spec = if (Times.Given given).IsSome then given else Times.Set (Option.toList (T.Get given)) given

            match Step.faults step spec with
            | [] ->
                chosenDrop table row spec |> Result.map (fun drop -> step.Job spec, (drop, LaboratoryRules.warn spec))
            | faults -> Error(located row faults)

        let solve (options: RunOptions) (table: CaseSheet) =
            let read = CaseRows.reader table
            let jobs = table.Sheet.Rows |> Array.map (fun row -> read row |> Result.bind (prepare table row))
            let valid = jobs |> Array.collect Result.toArray |> Array.map fst
            let results = Collections.Generic.Queue(Runner.run step.Name options valid)

            jobs
            |> Array.map (function
                | Ok(job, (drop, warn)) -> answer gives job drop warn (results.Dequeue())
                | Error faults -> invalid faults)

        {
            Needs = needs
            Reads = (fun parameter -> not (List.contains parameter.Column unused))
            Gives = gives
            Solve = solve
        }

    let private measuring (name: string) (at: At) (needs: string list) (quantities: Quantity list) =
        simulation (Measures.step name at (fun _ -> quantities)) needs (quantities |> List.map _.Column)

    /// The physics in a case that the theory does not look at. What frames never show acts through what they do.
    let private beyondTheory (spec: Spec) =
        let views = Derived.drops spec |> List.map (Spec.ofDrop spec)

        Derived.parameters
        |> List.filter (fun parameter -> parameter.Role.IsPhysics && not parameter.Shown.IsNever)
        |> List.filter (fun parameter -> not (List.contains parameter.Column Ehd.Perturbation.Setting.columns))
        |> List.tryFind (fun parameter -> not (List.forall parameter.IsDefault views))

    let private theoryRow (table: CaseSheet) (row: SheetRow) (spec: Spec) =
        let without (reason: string) = { Results = []; Outcome = "no theory"; Note = $"row {row.Line}: {reason}" }

        match Validation.case spec, beyondTheory spec with
        | _ :: _ as faults, _ -> invalid (located row faults)
        | [], Some parameter -> without $"no theory with {parameter.Column}"
        | [], None ->
            match Theory.exactRow (CaseRows.exactText table row spec) with
            | Ok(cells, remark) -> { Results = cells; Outcome = Row.ok; Note = remark }
            | Error reason -> without reason

    let private theory () : TableTask =
        let solve (options: RunOptions) (table: CaseSheet) =
            let rows, read = table.Sheet.Rows, CaseRows.reader table

            if Settings.isDryRun () then
                Progress.say $"""theory: {Progress.counted rows.Length "case"} (dry run)"""
                [||]
            else
                let answers = Array.zeroCreate rows.Length
                let limit = Threading.Tasks.ParallelOptions(MaxDegreeOfParallelism = Settings.threads options)

                let solveRow (index: int) =
                    answers[index] <-
                        read rows[index] |> Result.map (theoryRow table rows[index]) |> Result.defaultWith invalid

                Threading.Tasks.Parallel.For(0, answers.Length, limit, Action<int> solveRow) |> ignore
                answers

        let reads (parameter: Declared) = parameter.Role.IsPhysics || parameter.Role.IsPhysical
        { Needs = [ "R"; "Q" ]; Reads = reads; Gives = Theory.exactColumns; Solve = solve }

    let find (name: string) : TableTask option =
        let needs = [ "R"; "Q"; "CaE" ]

        match name.ToLowerInvariant() with
        | "steady" ->
            [ "D"; "Gamma_pole"; "p_used"; "error_estimate"; "aspect_ratio"; "waist"; "tip_curvature" ]
            @ [ "covered_fraction"; "cap_edge_1"; "cap_edge_2"; "ux"; "uy"; "uz" ]
            |> simulation Measures.steady needs
            |> Some
        | "evolve" ->
            [ Quantity.D; Quantity.zMax; Quantity.zMin; Quantity.centroidZ; Quantity.area; Quantity.gammaTop ]
            @ [ Quantity.gammaBottom; Quantity.chargeTop; Quantity.volumeDrift; Quantity.massDrift ]
            |> measuring "evolve" At.Finish (needs @ [ "T" ])
            |> Some
        | "velocity" -> Some(measuring "velocity" At.Start needs [ Quantity.ux; Quantity.uy; Quantity.uz ])
        | "critical" -> Some(simulation (Measures.critical highestCaE) [ "R"; "Q" ] [ "CaE_critical"; "D" ])
        | "theory" -> Some(theory ())
        | _ -> None
