namespace Ehd

open System
open Deedle
open Ehd.Fits
open Ehd.Sweeps

/// The minimum of a fit.
[<NoComparison; NoEquality>]
type internal BestFit = { Values: float[]; Fitted: float[]; ChiSquare: float; Freedom: int }

/// The outcome of Fit.run. The functions of the Fit module give its tables and its figure.
[<Sealed>]
type Fit internal (model: Model, data: (Datum * string option)[], estimates: Estimate[], best: BestFit option) =
    member internal _.Model: Model = model

    /// Every row and quantity, with the heading of the empty cell for which it was left out.
    member internal _.Data: (Datum * string option)[] = data
    member internal _.Estimates: Estimate[] = estimates
    member internal _.Best: BestFit option = best

/// Fits a case's parameters to measurements, by least squares.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Fit =
    let private usable (data: (Datum * string option)[]) = data |> Array.filter (snd >> Option.isNone) |> Array.map fst
    let private hasErrorBars (model: Model) = model.Table.Measured.Head.Errors.IsSome

    let private remark (notes: string list) (estimate: Estimate) =
        { estimate with Message = String.Join(" ", List.filter ((<>) "") (estimate.Message :: notes)) }

    let private conclude (model: Model) (data: Datum[]) (search: Search) (ending: Ending) =
        match ending with
        | Ending.Minimum local ->
            let best =
                {
                    Values = Array.map2 Coordinate.value model.Axes local.Point
                    Fitted = search.Fitted local.Point
                    ChiSquare = Linearisation.chiSquare local
                    Freedom = Linearisation.freedom local
                }

            let judge = if hasErrorBars model then Estimates.judge model.Axes local else id
            let estimates = Estimates.ofMinimum model.Axes (hasErrorBars model) local |> Array.map judge
            Estimates.crossCheck model data local estimates, Some best
        | Ending.Failed(status, reason, last) ->
            // A search that crawls along a valley has a cause that the user can remove.
            let causes =
                [
                    for local in Option.toList last do
                        for estimate in Estimates.ofMinimum model.Axes (hasErrorBars model) local do
                            if estimate.Status = Estimates.undetermined then
                                estimate.Message
                ]

            let failed = Estimates.without model.Axes status reason |> remark (List.truncate 1 causes)
            Array.create model.Axes.Length failed, None

    let private passedOver (model: Model) (data: (Datum * string option)[]) =
        let gaps = data.Length - (usable data).Length

        [
            if gaps > 0 then
                $"{gaps} of the {data.Length} values are left out for empty cells."
            if not model.Table.Unused.IsEmpty then
                $"""These columns play no part: {String.Join(", ", model.Table.Unused)}."""
        ]

    /// <summary>
    /// Finds the values of the unknowns at which the case best gives the measured quantities. The table has a column
    /// for each, such as D, and may have error bars (D_error), times (t) and columns that set parameters (CaE).
    /// Without times, the measurements are of steady states.
    /// </summary>
    let run (unknowns: Unknown list) (quantities: Quantity list) (measurements: Frame<int, string>) (case: Case) : Fit =
        let clock = Diagnostics.Stopwatch.StartNew()
        let model = Setup.model unknowns quantities measurements case
        let data = Setup.data model
        Setup.check model (usable data)
        let search = Search(model, usable data)

        // Each trial depends on the last, so the tasks of a job array leave a fit to the job that collates them.
        let ending =
            if Settings.isRehearsal () then
                Ending.Failed("not run", "A dry run, or a task of a job array, runs no fit.", None)
            else
                search.Run()

        let estimates, best = conclude model (usable data) search ending
        let notes = passedOver model data

        if not case.Options.IsQuiet then
            let statuses =
                Array.map2 (fun (axis: Coordinate) (e: Estimate) -> $"{axis.Name} {e.Status}") model.Axes estimates

            let work =
                $"""{Progress.counted search.Evaluations "trial"} in {Progress.duration clock.Elapsed.TotalSeconds}"""

            Progress.say
                $"""fit: {Progress.counted (usable data).Length "value"}, {work}: {String.Join(", ", statuses)}"""

            notes |> List.iter (fun note -> Progress.say $"fit: {note}")

        Fit(model, data, Array.map (remark notes) estimates, best)

    let private numbers (values: float seq) = [| for value in values -> Cells.ofValue value |]
    let private texts (values: string seq) = [| for value in values -> Cells.ofValue value |]
    let private names (fit: Fit) = "parameter", texts (fit.Model.Axes |> Seq.map _.Name)

    /// A row for each unknown: its value, standard error and 95 % interval, or, with no numbers, the reason why not.
    let values (fit: Fit) : Frame<int, string> =
        let each (part: Estimate -> float) = numbers (Seq.map part fit.Estimates)
        let overall (part: BestFit -> float) = each (fun _ -> fit.Best |> Option.map part |> Option.defaultValue nan)

        Cells.toFrame
            [
                names fit
                "estimate", each _.Value
                "standard_error", each _.StandardError
                "low_95", each (_.Interval >> fst)
                "high_95", each (_.Interval >> snd)
                if hasErrorBars fit.Model then
                    "chi_square", overall _.ChiSquare
                else
                    "scatter", overall (fun best -> sqrt (best.ChiSquare / float best.Freedom))
                "degrees_of_freedom", overall (fun best -> float best.Freedom)
                "status", texts (fit.Estimates |> Seq.map _.Status)
                "message", texts (fit.Estimates |> Seq.map _.Message)
            ]

    /// The correlations of the fitted values: a row for each unknown, and a column such as with_R.
    let correlations (fit: Fit) : Frame<int, string> =
        Cells.toFrame
            [
                names fit
                for index, axis in Array.indexed fit.Model.Axes do
                    $"with_{axis.Name}", numbers (fit.Estimates |> Seq.map _.Correlations[index])
            ]

    /// The values that were fitted, each with the model's, which is NaN if the fit failed.
    let private points (fit: Fit) =
        let used = usable fit.Data
        Array.zip used (fit.Best |> Option.map _.Fitted |> Option.defaultValue (Array.create used.Length nan))

    /// A row for each measured value, with the model's and their difference, in the table's units.
    let residuals (fit: Fit) : Frame<int, string> =
        let table, data = fit.Model.Table, Array.map fst fit.Data
        let key (datum: Datum) = datum.Row, datum.Site.Measured.Series.Heading
        let found = Map [ for datum, fitted in points fit -> key datum, fitted ]
        let fitted (datum: Datum) = defaultArg (found.TryFind(key datum)) nan
        let each (part: Datum -> float) = numbers (Seq.map part data)
        let status = if fit.Best.IsSome then Row.ok else fit.Estimates[0].Status

        Cells.toFrame
            [
                "row", each (fun datum -> float datum.Row)
                for index, (heading, _, _) in List.indexed table.Conditions do
                    heading, data |> Array.map _.Site.Conditions[index]
                for times in Option.toList table.Time do
                    times.Heading, each _.Site.Time
                if table.Drops.IsSome then
                    "drop", texts (data |> Seq.map _.Site.Drop)
                "quantity", texts (data |> Seq.map _.Site.Measured.Series.Heading)
                "measured", each _.Value
                "error_bar", each _.Error
                "fitted", each fitted
                "residual", each (fun datum -> datum.Value - fitted datum)
                "weighted_residual", each (fun datum -> (datum.Value - fitted datum) / datum.Error)
                "status", texts [ for _, gap in fit.Data -> if gap.IsSome then "left out" else status ]
                "message", texts [ for _, gap in fit.Data -> if gap.IsSome then $"The row lacks {gap.Value}." else "" ]
            ]

    /// The measurements with their error bars, the fitted curves and the residuals. A fit that failed shows the data alone.
    let figure (fit: Fit) : Figure =
        let remark =
            match fit.Estimates |> Array.filter (fun estimate -> estimate.Status <> Row.ok) |> Array.tryHead with
            | None -> ""
            | Some estimate when fit.Best.IsNone -> $"No fit: {estimate.Status}"
            | Some estimate -> $"Status: {estimate.Status}"

        let draw = FitFigure.prepare fit.Model (fit.Best |> Option.map _.Values) remark (points fit)
        Figure(Picture draw, Reports.Style.defaults, "", [])

    /// The case with the fitted values. It is an error to ask for it if the fit failed or left an unknown open.
    let case (fit: Fit) : Case =
        let isOpen (estimate: Estimate) = estimate.Status <> Row.ok && estimate.Status <> Estimates.atBound

        match fit.Best, Array.tryFind isOpen fit.Estimates with
        | Some best, None -> fit.Model.Case.With(fun _ -> Predictions.assign fit.Model best.Values None)
        // The rest of the script must still be able to list and share out its cases.
        | None, _ when Settings.isRehearsal () -> fit.Model.Case
        | _, cause -> raise (StudyException $"The fit gives no case. {(defaultArg cause fit.Estimates[0]).Message}")
