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
        Gives: CaseSheet -> string list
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

    /// A valid case's job, and the names of its drops.
    [<NoComparison; ReferenceEquality>]
    type private Prepared = { Job: Job; Spec: Spec; Names: string[]; Known: Set<string> }

    /// The name of the drop whose results a row gets: the first, unless the row is about another, or about a fragment.
    let private chosenDrop (table: CaseSheet) (row: SheetRow) (case: Prepared) =
        let isKnown (name: string) = case.Known.Contains name || case.Names |> Array.exists (descends case.Spec name)

        let ofFragment =
            Sheet.text table.Sheet row "drop" |> Option.filter (fun name -> table.HasRowsByDrop && isKnown name)

        match DropRows.dropOf table row |> Option.orElse ofFragment with
        | None -> Ok case.Names[0]
        | Some name when isKnown name -> Ok name
        | Some name -> Error [ Sheet.locate row "drop" $"the row does not say which of its drops '{name}' is." ]

    /// The time in a job's columns. Its name differs from the output's, since the steps' older entries have a t.
    let private timeReached: Quantity = { Column = "t_reached"; Read = Quantity.time.Read }

    /// The answer for each of a case's drops, by its name.
    let private answers (gives: string list) (case: Prepared) (rows: Row[]) : string -> Answer =
        let spec, failure, warn = case.Spec, Row.firstFailure rows, LaboratoryRules.warn case.Spec
        let nameOf (row: Row) = Row.dropName case.Names[defaultArg row.Drop 0] row.Fragment
        let byName = rows |> Array.rev |> Array.map (fun row -> nameOf row, row) |> Map

        fun drop ->
            let isRelated (row: Row) = descends spec (nameOf row) drop || descends spec drop (nameOf row)

            match failure, byName.TryFind drop |> Option.orElseWith (fun () -> Array.tryFind isRelated rows) with
            | Some row, _ -> { Results = []; Outcome = row.Status; Note = row.Message }
            | None, None -> invalid [ $"The run ends with no drop {drop}." ]
            | None, Some row ->
                let cell (name: string) =
                    match
                        List.tryFindIndex ((=) (if name = "t" then timeReached.Column else name)) case.Job.Columns
                    with
                    | Some index -> Cells.text (Row.cell row index)
                    | None -> ""

                let whose =
                    if nameOf row = drop then "" else $"The results are of drop {nameOf row}, one of {rows.Length}."

                {
                    Results = List.map cell gives
                    Outcome = row.Status
                    Note = warn ($"{row.Message} {whose}".Trim())
                }

    /// The rows of a frame that are about one case share its object, and so the work that grows with its drops.
    let private onceForEach (work: Spec -> 'T) : Spec -> 'T =
        let known = Collections.Concurrent.ConcurrentDictionary<Spec, 'T>(HashIdentity.Reference)
        fun spec -> known.GetOrAdd(spec, work)

    let private simulation (step: Step) (needs: string list) (gives: CaseSheet -> string list) : TableTask =
        let unused = List.except needs [ "CaE"; "T" ] @ (if List.contains "T" needs then [] else [ "times" ])

        let prepare (given: Spec) =
            // Only the end is wanted, and output times would shorten the steps.
            let spec = if (Times.Given given).IsSome then given else Times.Set (Option.toList (T.Get given)) given
            let names = Derived.dropNames spec |> Array.map _.Trim()

            match Step.faults step spec with
            | [] -> Ok { Job = step.Job spec; Spec = spec; Names = names; Known = Set.ofArray names }
            | faults -> Error(List.truncate 100 faults)

        let solve (options: RunOptions) (table: CaseSheet) =
            let read, prepared = CaseRows.reader table, onceForEach prepare

            let request (row: SheetRow) =
                read row
                |> Result.bind (prepared >> Result.mapError (located row))
                |> Result.bind (fun case -> chosenDrop table row case |> Result.map (fun drop -> case, drop))

            let requests = Array.map request table.Sheet.Rows
            let cases = requests |> Array.collect Result.toArray |> Array.map fst |> Array.distinct
            let results = Runner.run step.Name options (cases |> Array.map _.Job)
            let byCase = Array.map2 (answers (gives table)) cases results |> Array.zip cases |> dict

            requests
            |> Array.map (function
                | Ok(case, drop) -> byCase.Item case drop
                | Error faults -> invalid faults)

        {
            Needs = needs
            Reads = (fun parameter -> not (List.contains parameter.Column unused))
            Gives = gives
            Solve = solve
        }

    /// A table with a box also gets what the box gives as a whole.
    let private measuring (name: string) (at: At) (needs: string list) (quantities: Quantity list) =
        let heading (quantity: Quantity) = if quantity = timeReached then "t" else quantity.Column
        let wanted (isPeriodic: bool) = if isPeriodic then quantities @ Measures.bulk else quantities

        simulation (Measures.step name at (hasBox >> wanted)) needs (fun table ->
            List.map heading (wanted (not (CaseSheet.sourcesOf table "box").IsEmpty)))

    /// The physics in a case that the theory does not look at. What frames never show acts through what they do.
    let private beyondTheory (spec: Spec) =
        let views = Derived.drops spec |> List.map (Spec.ofDrop spec)

        Derived.parameters
        |> List.filter (fun parameter -> parameter.Role.IsPhysics && not parameter.Shown.IsNever)
        |> List.filter (fun parameter -> not (List.contains parameter.Column Ehd.Perturbation.Setting.columns))
        |> List.tryFind (fun parameter -> not (List.forall parameter.IsDefault views))

    let private noTheory (reason: string) (row: SheetRow) =
        { Results = []; Outcome = "no theory"; Note = $"row {row.Line}: {reason}" }

    /// What keeps a case from the theory, as a row's answer.
    let private objection (spec: Spec) : (SheetRow -> Answer) option =
        match List.truncate 100 (Validation.case spec), beyondTheory spec with
        | _ :: _ as faults, _ -> Some(fun row -> invalid (located row faults))
        | [], Some parameter -> Some(noTheory $"no theory with {parameter.Column}")
        | [], None when (Derived.drops spec).Length > 1 -> Some(noTheory "no theory for several drops")
        | [], None -> None

    let private theoryRow (table: CaseSheet) (row: SheetRow) (spec: Spec) =
        match Theory.exactRow (CaseRows.exactText table row spec) with
        | Ok(cells, remark) -> { Results = cells; Outcome = Row.ok; Note = remark }
        | Error reason -> noTheory reason row

    let private theory () : TableTask =
        let solve (options: RunOptions) (table: CaseSheet) =
            let rows, read = table.Sheet.Rows, CaseRows.reader table

            if Settings.isDryRun () then
                Progress.say $"""theory: {Progress.counted rows.Length "case"} (dry run)"""
                [||]
            else
                let answers = Array.zeroCreate rows.Length
                let limit = Threading.Tasks.ParallelOptions(MaxDegreeOfParallelism = Settings.threads options)

                let objectionTo = onceForEach objection

                let solveRow (index: int) =
                    answers[index] <-
                        match read rows[index] |> Result.map (fun spec -> spec, objectionTo spec) with
                        | Error faults -> invalid faults
                        | Ok(_, Some answer) -> answer rows[index]
                        | Ok(spec, None) -> theoryRow table rows[index] spec

                Threading.Tasks.Parallel.For(0, answers.Length, limit, Action<int> solveRow) |> ignore
                answers

        let reads (parameter: Declared) = parameter.Role.IsPhysics || parameter.Role.IsPhysical
        { Needs = [ "R"; "Q" ]; Reads = reads; Gives = (fun _ -> Theory.exactColumns); Solve = solve }

    let find (name: string) : TableTask option =
        let needs = [ "R"; "Q"; "CaE" ]

        match name.ToLowerInvariant() with
        | "steady" ->
            let gives =
                [ "D"; "Gamma_pole"; "p_used"; "error_estimate"; "aspect_ratio"; "waist"; "tip_curvature" ]
                @ [ "covered_fraction"; "cap_edge_1"; "cap_edge_2"; "ux"; "uy"; "uz" ]

            Some(simulation Measures.steady needs (fun _ -> gives))
        | "evolve" ->
            [ Quantity.D; Quantity.zMax; Quantity.zMin; Quantity.centroidZ; Quantity.area; Quantity.gammaTop ]
            @ [ Quantity.gammaBottom; Quantity.chargeTop; Quantity.volumeDrift; Quantity.massDrift ]
            @ timeReached :: Fragments.eventQuantities
            |> measuring "evolve" At.Finish (needs @ [ "T" ])
            |> Some
        | "velocity" -> Some(measuring "velocity" At.Start needs [ Quantity.ux; Quantity.uy; Quantity.uz ])
        | "critical" -> Some(simulation (Measures.critical highestCaE) [ "R"; "Q" ] (fun _ -> [ "CaE_critical"; "D" ]))
        | "theory" -> Some(theory ())
        | _ -> None
