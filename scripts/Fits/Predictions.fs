namespace Ehd.Fits

open System
open System.Collections.Generic
open Ehd
open Ehd.Sweeps

/// Where the model is asked for a value: a row of the table, or a point of a curve.
[<NoComparison; NoEquality>]
type internal Site =
    {
        /// A cell for each column of conditions.
        Conditions: Cell list
        /// In the table's unit, or NaN for a steady state.
        Time: float
        /// The drop's name, or "" for the first.
        Drop: string
        Measured: Measured
    }

/// What the model gives at a site, with the solver's tolerance and its estimate of the error, all in the table's unit.
[<RequireQualifiedAccess>]
type internal Prediction = { Value: float; Tolerance: float; Noise: float }

/// A case, the table that varies it, and its unknowns.
[<NoComparison; NoEquality>]
type internal Model = { Case: Case; Table: Observations; Axes: Coordinate[] }

/// Solves the cases of a fit as any step does: in parallel, and through the store.
module internal Predictions =
    let private caseColumn = "case of the fit"

    let private step (model: Model) = if model.Table.Time.IsSome then Measures.evolve else Measures.steady

    let private condition (spec: Spec) ((heading: string, source: Source, _), cell: Cell) =
        let read (convert: float -> float) =
            source.Parameter.Read { Form.plainly with Convert = convert } (Cells.text cell)

        if cell.IsEmpty then
            spec
        else
            match UnitFactors.conversion spec source.Parameter source.Unit |> Result.bind read with
            | Ok change -> change spec
            | Error cause -> raise (StudyException $"The measurements cannot be fitted: column {heading}: {cause}")

    /// Gives the unknowns these values, in an order in which none undoes another.
    let assign (model: Model) (values: float[]) (conditions: Cell list option) : Spec =
        let given = conditions |> Option.map (List.zip model.Table.Conditions) |> Option.defaultValue []
        let physical, others = given |> List.partition (fun ((_, source, _), _) -> source.Parameter.Role.IsPhysical)

        let put (isChosen: Declared option -> bool) (spec: Spec) =
            Array.zip model.Axes values
            |> Array.filter (fun (axis, _) -> isChosen axis.Declared)
            |> Array.fold (fun spec (axis, value) -> axis.Parameter.Set value spec) spec

        let within (cells: _ list) (spec: Spec) = List.fold condition spec cells

        // The values in SI units give the groups, and a user's own parameter may read any other.
        model.Case.Spec
        |> within physical
        |> (if physical.IsEmpty then id else Units.convert)
        |> put (Option.exists _.Role.IsPhysical)
        |> put (Option.exists (_.Role.IsPhysical >> not))
        |> within others
        |> put Option.isNone

    let private modelTime (model: Model) (spec: Spec) (site: Site) =
        match model.Table.Time with
        | Some times -> Spec.tidy (site.Time * times.Size / times.ModelUnit spec)
        | None -> 0.0

    /// The case that serves these sites, which have the same conditions, and all that is wrong with it.
    let case (model: Model) (values: float[]) (sites: Site[]) : Spec * string list =
        let own = assign model values (Some sites[0].Conditions)
        let measures = own.Measures @ List.map _.Quantity model.Table.Measured
        let spec = { own with Measures = measures }

        match Validation.case spec with
        | [] when model.Table.Time.IsSome ->
            let timed = spec |> T.Put None |> Times.Set [ for site in sites -> modelTime model spec site ]
            timed, Step.faults (step model) timed
        | [] -> spec, Step.faults (step model) spec
        | faults -> spec, faults

    /// Reads a step's frame: for a case's number and a site, the model's number and its error, or why there is none.
    let private reader (model: Model) (frame: Deedle.Frame<int, string>) =
        let column = Cells.column (Cells.ofFrame frame)
        let number (name: string) (row: int) = Cells.number ((column name)[row])
        let status (row: int) = Cells.text ((column "status")[row])
        let timeOf (row: int) = if model.Table.Time.IsSome then Spec.tidy (number "t" row) else 0.0
        let good, failed = Array.init frame.RowCount id |> Array.partition (fun row -> status row = Row.ok)
        let rowsAt = good |> Array.groupBy (fun row -> int (number caseColumn row), timeOf row) |> Map
        let reasons = Map [ for row in Array.rev failed -> int (number caseColumn row), status row ]

        fun (case: int) (spec: Spec) (site: Site) ->
            let name = site.Measured.Quantity.Column
            let isOfDrop (row: int) = site.Drop = "" || Cells.text ((column "drop")[row]) = site.Drop

            match rowsAt.TryFind(case, modelTime model spec site) |> Option.bind (Array.tryFind isOfDrop) with
            | Some row when Double.IsFinite(number name row) -> Ok(number name row, number "error_estimate" row)
            | Some _ -> Error $"the case has no {name}"
            | None -> Error(defaultArg (reasons.TryFind case) "the run has no such time or drop")

    /// The solver's tolerance for a case.
    let tolerance (model: Model) (spec: Spec) : float =
        if model.Table.Time.IsSome then States.tolerance spec else defaultArg (Tolerance.Get spec) 1e-8

    /// The model at these sites, for each set of values of the unknowns. All their cases make one sweep.
    let at (model: Model) (sites: Site[]) (trials: float[] list) : Result<Prediction, string>[] list =
        let groups = Array.init sites.Length id |> Array.groupBy (fun index -> sites[index].Conditions) |> Array.map snd
        let valid = List<Spec>()

        let submit (values: float[]) (members: int[]) =
            match case model values (Array.map (Array.get sites) members) with
            | spec, [] ->
                valid.Add { spec with Labels = [ caseColumn, box valid.Count ] }
                Ok(valid.Count - 1)
            | _, fault :: _ -> Error(fault.TrimEnd '.')

        let submitted = [ for values in trials -> Array.map (submit values) groups ]
        let options = { model.Case.Options with IsQuiet = true }
        let sweep = Sweep(valid.ToArray(), Array.init valid.Count id, valid.Count, options)
        let read = lazy (reader model (Step.run (step model) sweep))

        let predict (site: Site) (number: int) : Result<Prediction, string> =
            let spec, series = valid[number], site.Measured.Series
            let factor = series.ModelUnit spec / series.Size

            let allowed = tolerance model spec

            // An estimate far below the tolerance may leave out what the solver's iterations did not remove.
            read.Value number spec site
            |> Result.map (fun (value, estimate) ->
                let noise = Double.MaxNumber(estimate, 0.01 * allowed)
                { Value = factor * value; Tolerance = factor * allowed; Noise = factor * noise })

        [
            for numbers in submitted do
                let found = Array.create sites.Length (Error "")

                for members, number in Array.zip groups numbers do
                    for index in members do
                        found[index] <- Result.bind (predict sites[index]) number

                found
        ]
