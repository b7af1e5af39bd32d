/// Draws measurements with their error bars, the fitted model through them, and the residuals below.
module internal Ehd.Fits.FitFigure

open System
open Ehd
open Ehd.Reports
open OxyPlot
open OxyPlot.Axes
open OxyPlot.Series

/// With more series than this, each point gets the model's value in place of a curve.
let private maxCurves = 7

let private curvePoints = 41

/// What the horizontal axis shows.
[<NoComparison; NoEquality>]
type private Abscissa =
    {
        Heading: string
        Of: Datum -> float
        /// None if there is nothing between the rows.
        Move: (float -> Site -> Site) option
    }

/// The time, or else the condition with the most values, or else the row.
let private abscissa (table: Observations) : Abscissa =
    let variety (_, (_, _, cells: Cell[])) =
        if cells |> Array.forall (fun cell -> cell.IsEmpty || Double.IsFinite(Cells.number cell)) then
            (Array.except [ Cell.Empty ] cells).Length
        else
            0

    match table.Time, List.indexed table.Conditions |> List.sortByDescending variety with
    | Some times, _ -> { Heading = times.Heading; Of = _.Site.Time; Move = Some(fun t site -> { site with Time = t }) }
    | None, (index, (heading, _, _) as best) :: _ when variety best > 1 ->
        let move (x: float) (site: Site) =
            { site with Conditions = List.updateAt index (Cell.Number x) site.Conditions }

        {
            Heading = heading
            Of = (fun datum -> Cells.number datum.Site.Conditions[index])
            Move = Some move
        }
    | _ -> { Heading = "row"; Of = (fun datum -> float datum.Row); Move = None }

/// The measurements of one quantity under one set of conditions, each with the model's value, and its curve.
[<NoComparison; NoEquality>]
type private Trace = { Label: Span list; Points: (Datum * float)[]; Curve: DataPoint[] }

let private traces (model: Fits.Model) (best: float[] option) (along: Abscissa) (points: (Datum * float)[]) =
    let settings =
        [
            for index, (heading, _, _) in List.indexed model.Table.Conditions do
                if heading <> along.Heading then
                    heading, points |> Array.map (fun (datum, _) -> datum.Site.Conditions[index])
            "drop", points |> Array.map (fun (datum, _) -> Cells.ofValue datum.Site.Drop)
        ]

    let varying = settings |> List.filter (fun (_, cells) -> (Array.distinct cells).Length > 1) |> List.map fst
    let groups = Grouping.split settings varying

    let curve (own: (Datum * float)[]) =
        let xs = own |> Array.map (fst >> along.Of) |> Array.filter Double.IsFinite

        match best, along.Move with
        | Some values, Some move when (Array.distinct xs).Length > 1 ->
            let grid =
                Range.linear (Array.min xs) (Array.max xs) curvePoints
                |> Array.ofList
                |> Array.append xs
                |> Array.distinct
                |> Array.sort

            let found = Predictions.at model (grid |> Array.map (fun x -> move x (fst own[0]).Site)) [ values ]

            Array.map2
                (fun x y -> DataPoint(x, y |> Result.map (fun (p: Prediction) -> p.Value) |> Result.defaultValue nan))
                grid
                found.Head
        | _ -> [||]

    if groups.Length > maxCurves then
        [ { Label = []; Points = points; Curve = [||] } ]
    else
        [
            for group in groups do
                let own = Array.map (Array.get points) group.Rows
                { Label = group.Label; Points = own; Curve = curve own }
        ]

let private markers (colour: OxyColor) (shape: MarkerType) (points: DataPoint seq) =
    let series = LineSeries(StrokeThickness = 0.0, MarkerType = shape, MarkerSize = 3.2, MarkerStrokeThickness = 1.3)
    series.MarkerStroke <- colour
    series.MarkerFill <- OxyColors.White
    series.Points.AddRange points
    series

/// Adds a trace's points, each at the height and with the error bar that `place` gives.
let private addPoints
    (plot: PlotModel)
    (along: Abscissa)
    (count: int)
    (index: int)
    (trace: Trace)
    (place: Datum * float -> float * float)
    =
    let colour = Style.colour count index

    let bars =
        LineSeries(Color = colour, StrokeThickness = 1.0, LineStyle = LineStyle.Solid, MinimumSegmentLength = 0.0)

    let placed = trace.Points |> Array.map (fun point -> along.Of(fst point), place point)

    for x, (y, bar) in placed do
        bars.Points.AddRange [ DataPoint(x, y - bar); DataPoint(x, y + bar); DataPoint.Undefined ]

    plot.Series.Add bars
    plot.Series.Add(markers colour (Style.marker index) [ for x, (y, _) in placed -> DataPoint(x, y) ])

let private panels (along: Abscissa) (heading: string) (all: Trace list) (remark: string) (options: FigureOptions) =
    let xs =
        [
            for trace in all do
                for datum, _ in trace.Points -> along.Of datum
        ]

    let isFitted = all |> List.exists (fun trace -> trace.Points |> Array.exists (snd >> Double.IsFinite))

    let finish (plot: Plot) (vertical: AxisOptions) (title: Span list) (size: float * float) =
        let ys = plot.Series |> Seq.cast<LineSeries> |> Seq.collect _.Points |> Seq.map _.Y
        plot.Axes.Add(Style.axis AxisPosition.Bottom options.X (Labels.ofAxis along.Heading) 0.04 xs)
        plot.Axes.Add(Style.axis AxisPosition.Left vertical title 0.06 ys)
        Fitting.chart size plot

    let main, residuals = Style.model options [], Style.model Style.defaults []
    main.Subtitle <- remark
    let zero = Style.line OxyColors.Gray 1
    zero.Points.AddRange [ for x in List.sort (List.filter Double.IsFinite xs) -> DataPoint(x, 0.0) ]
    residuals.Series.Add zero

    for index, trace in List.indexed all do
        let colour = Style.colour all.Length index
        let curve = Style.line colour 0
        curve.Points.AddRange trace.Curve
        main.Series.Add curve
        addPoints main along all.Length index trace (fun (datum, _) -> datum.Value, datum.Error)
        addPoints residuals along all.Length index trace (fun (datum, fitted) -> datum.Value - fitted, datum.Error)
        let label = if trace.Label.IsEmpty then [ Plain "data" ] else trace.Label
        Charts.addLegendEntry main label (markers colour (Style.marker index) [])

        if trace.Curve.Length = 0 then
            let values = [ for datum, fitted in trace.Points -> DataPoint(along.Of datum, fitted) ]
            main.Series.Add(markers OxyColors.Black MarkerType.Plus values)

    if all |> List.exists (fun trace -> trace.Curve.Length > 0) then
        Charts.addLegendEntry
            main
            [ Plain "fit" ]
            (Style.line (if all.Length = 1 then Style.colour 1 0 else OxyColors.Black) 0)

    if isFitted && all |> List.exists (fun trace -> trace.Curve.Length = 0) then
        Charts.addLegendEntry main [ Plain "fit" ] (markers OxyColors.Black MarkerType.Plus [])

    [
        finish main options.Y (Labels.ofAxis heading) Style.plotSize
        if isFitted then
            finish residuals Style.defaults.Y [ Plain "data − fit" ] (main.PlotArea.Width, 90.0)
    ]
    |> Drawing.arrange 1

/// Solves for the curves at the best values, if there are any, and gives the way to draw a column for each quantity.
let prepare
    (model: Fits.Model)
    (best: float[] option)
    (remark: string)
    (points: (Datum * float)[])
    : FigureOptions -> Drawing =
    let along = abscissa model.Table

    let columns =
        [
            for heading, own in points |> Array.groupBy (fun (datum, _) -> datum.Site.Measured.Series.Heading) ->
                panels along heading (traces model best along own) remark
        ]

    fun options ->
        Fitting.panels options.Room 2 [ for draw in columns -> fun room -> draw { options with Room = room } ]
