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

    /// Whether a name is a drop's own, or that of a fragment of it.
    let private descends (spec: Spec) (name: string) (ancestor: string) =
        name = ancestor || ThroughPinchOff.Of spec && EventRules.isFragmentName ancestor name

    /// The name of the drop whose results a row gets: the first, unless the row is about another, or about a fragment.
    let private chosenDrop (table: CaseSheet) (row: SheetRow) (spec: Spec) =
        let names = Derived.dropNames spec |> Array.map _.Trim()
        let isKnown (name: string) = names |> Array.exists (fun known -> descends spec name known)

        let ofFragment =
            Sheet.text table.Sheet row "drop" |> Option.filter (fun name -> table.HasRowsByDrop && isKnown name)

        match DropRows.dropOf table row |> Option.orElse ofFragment with
        | None -> Ok names[0]
        | Some name when isKnown name -> Ok name
        | Some name -> Error [ Sheet.locate row "drop" $"the row does not say which of its drops '{name}' is." ]

    /// The time in a job's columns. Its name differs from the output's, since the steps' older entries have a t.
    let private timeReached: Quantity = { Column = "t_reached"; Read = Quantity.time.Read }

    let private answer (gives: string list) (job: Job) (spec: Spec) (drop: string) (rows: Row[]) =
        let names = Derived.dropNames spec |> Array.map _.Trim()
        let nameOf (row: Row) = Row.dropName names[defaultArg row.Drop 0] row.Fragment
        let isRelated (row: Row) = descends spec (nameOf row) drop || descends spec drop (nameOf row)

        match Row.firstFailure rows, Array.tryFind isRelated rows with
        | Some row, _ -> { Results = []; Outcome = row.Status; Note = row.Message }
        | None, None -> invalid [ $"The run ends with no drop {drop}." ]
        | None, Some row ->
            let cell (name: string) =
                match List.tryFindIndex ((=) (if name = "t" then timeReached.Column else name)) job.Columns with
                | Some index -> Cells.text (Row.cell row index)
                | None -> ""

            let whose = if nameOf row = drop then "" else $"The results are of drop {nameOf row}, one of {rows.Length}."

            {
                Results = List.map cell gives
                Outcome = row.Status
                Note = LaboratoryRules.warn spec ($"{row.Message} {whose}".Trim())
            }

    let private simulation (step: Step) (needs: string list) (gives: string list) : TableTask =
        let unused = List.except needs [ "CaE"; "T" ] @ (if List.contains "T" needs then [] else [ "times" ])

        let prepare (table: CaseSheet) (row: SheetRow) (given: Spec) =
            // Only the end is wanted, and output times would shorten the steps.
            let spec = if (Times.Given given).IsSome then given else Times.Set (Option.toList (T.Get given)) given

            match Step.faults step spec with
            | [] -> chosenDrop table row spec |> Result.map (fun drop -> step.Job spec, spec, drop)
            | faults -> Error(located row faults)

        let solve (options: RunOptions) (table: CaseSheet) =
            let read = CaseRows.reader table
            let jobs = table.Sheet.Rows |> Array.map (fun row -> read row |> Result.bind (prepare table row))
            let valid = jobs |> Array.collect Result.toArray |> Array.map (fun (job, _, _) -> job)
            let results = Collections.Generic.Queue(Runner.run step.Name options valid)

            jobs
            |> Array.map (function
                | Ok(job, spec, drop) -> answer gives job spec drop (results.Dequeue())
                | Error faults -> invalid faults)

        {
            Needs = needs
            Reads = (fun parameter -> not (List.contains parameter.Column unused))
            Gives = gives
            Solve = solve
        }

    let private measuring (name: string) (at: At) (needs: string list) (quantities: Quantity list) =
        let heading (quantity: Quantity) = if quantity = timeReached then "t" else quantity.Column
        simulation (Measures.step name at (fun _ -> quantities)) needs (List.map heading quantities)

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
            @ timeReached :: Fragments.eventQuantities
            |> measuring "evolve" At.Finish (needs @ [ "T" ])
            |> Some
        | "velocity" -> Some(measuring "velocity" At.Start needs [ Quantity.ux; Quantity.uy; Quantity.uz ])
        | "critical" -> Some(simulation (Measures.critical highestCaE) [ "R"; "Q" ] [ "CaE_critical"; "D" ])
        | "theory" -> Some(theory ())
        | _ -> None
