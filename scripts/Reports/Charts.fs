namespace Ehd.Reports

open System
open Ehd
open OxyPlot
open OxyPlot.Axes
open OxyPlot.Series

/// How a column is drawn.
type internal Mark =
    | Markers
    | JoinedMarkers
    /// A line through the points in the order of the rows, which may turn back.
    | Line
    /// A line through the points in the order of x.
    | Curve
    /// Black crosses, for data from elsewhere.
    | Crosses

/// Columns of one frame, drawn against another.
type internal Layer = { Columns: (string * Cell[]) list; X: string; Ys: (string * Mark) list; Name: string option }

/// Layers over one pair of axes, with guides that have these slopes on logarithmic axes.
type internal Chart = { Layers: Layer list; Slopes: float list }

/// Draws markers and lines.
module internal Charts =
    /// One column of one group.
    type private Trace = { Group: Span list; Quantity: Span list; Mark: Mark; Points: DataPoint[] }

    /// As many entries as fit beside the axes.
    let private legendRows = 14

    let private traces (options: FigureOptions) (layers: Layer list) =
        let keysOf (layer: Layer) =
            match layer.Name, options.GroupBy with
            | Some _, _ -> []
            | None, Some keys -> keys |> List.filter (fun key -> List.exists (fst >> (=) key) layer.Columns)
            | None, None -> Grouping.keys layer.Columns [ layer.X ] (List.map fst layer.Ys)

        let isDrawable (axis: AxisOptions) (value: float) = Double.IsFinite value && (value > 0.0 || not axis.IsLog)

        let point (x: float) (y: float) =
            if isDrawable options.X x && isDrawable options.Y y then DataPoint(x, y) else DataPoint.Undefined

        [
            for layer in layers do
                let xs = Grouping.numbers layer.Columns layer.X
                let groups = Grouping.split layer.Columns (keysOf layer)

                for name, mark in layer.Ys do
                    let ys = Grouping.numbers layer.Columns name

                    let quantity =
                        layer.Name
                        |> Option.map (fun text -> [ Plain text ])
                        |> Option.defaultValue (Labels.ofAxis name)

                    for group in groups do
                        let rows = if mark = Line then group.Rows else Array.sortBy (Array.get xs) group.Rows
                        let points = rows |> Array.map (fun row -> point xs[row] ys[row])

                        if points |> Array.exists _.IsDefined() then
                            { Group = group.Label; Quantity = quantity; Mark = mark; Points = points }
        ]

    let private series (mark: Mark) (colour: OxyColor) (shape: int) (dashes: int) =
        let line = Style.line colour dashes
        line.MarkerFill <- OxyColors.White
        line.MarkerStroke <- colour
        line.MarkerStrokeThickness <- 1.4
        line.MarkerSize <- if Style.marker shape = MarkerType.Square then 3.2 else 3.6

        match mark with
        | Line
        | Curve -> ()
        | JoinedMarkers -> line.MarkerType <- Style.marker shape
        | Markers ->
            line.MarkerType <- Style.marker shape
            line.StrokeThickness <- 0.0
            line.MarkerFill <- OxyColors.Transparent
        | Crosses ->
            line.MarkerType <- [| MarkerType.Cross; MarkerType.Plus; MarkerType.Star |][shape % 3]
            line.StrokeThickness <- 0.0

        line

    /// Adds an entry to the legend. It has no points, so it draws nothing else.
    let addLegendEntry (model: PlotModel) (label: Span list) (sample: LineSeries) : unit =
        if not label.IsEmpty then
            sample.Title <- PlotText.encode label
            model.Series.Add sample

    /// Evenly spread entries, with the first and the last, where there is no room for all.
    let thin (room: int) (entries: 'T list) : 'T list =
        if entries.Length <= room then
            entries
        else
            List.init room (fun i -> entries[i * (entries.Length - 1) / (room - 1)])

    /// Groups differ in colour and shape, and quantities in dashes. A lone group leaves the colours to the quantities.
    let private addTraces (model: PlotModel) (all: Trace list) =
        let isLine (trace: Trace) = trace.Mark = Line || trace.Mark = Curve

        let distinct (label: Trace -> Span list) (keep: Trace -> bool) =
            all |> List.filter keep |> List.map label |> List.distinct

        let place (labels: Span list list) (label: Span list) = labels |> List.tryFindIndex ((=) label)
        let groups = distinct _.Group (fun trace -> not trace.Group.IsEmpty)
        let quantities = distinct _.Quantity (fun _ -> true)
        let marked = distinct _.Quantity (fun trace -> trace.Mark = Markers || trace.Mark = JoinedMarkers)
        let overlaid = distinct _.Quantity (fun trace -> trace.Mark = Crosses)

        // The last theory is the best, so it gets the solid line.
        let curves = List.rev (distinct _.Quantity (fun trace -> trace.Mark = Curve))
        let lines = distinct _.Quantity (fun trace -> trace.Mark = Line || trace.Mark = JoinedMarkers) @ curves

        let styled (trace: Trace) (group: int option) =
            let colour =
                match group, place quantities trace.Quantity with
                | Some index, _ -> Style.colour groups.Length index
                | None, Some index when groups.IsEmpty && trace.Mark <> Crosses -> Style.colour quantities.Length index
                | None, _ -> OxyColors.Black

            let shape =
                if marked.Length = 1 && group.IsSome then
                    group
                else
                    place (if trace.Mark = Crosses then overlaid else marked) trace.Quantity

            let isToldByDashes = trace.Mark = Line && quantities.Length = 1 && groups.Length <= 5
            let dashes = if isToldByDashes then group else place lines trace.Quantity
            series trace.Mark colour (defaultArg shape 0) (defaultArg dashes 0)

        for trace in List.sortBy (isLine >> not) all do
            let drawn = styled trace (place groups trace.Group)
            drawn.Points.AddRange trace.Points
            model.Series.Add drawn

        for index, group in List.indexed groups |> thin (max 4 (legendRows - quantities.Length)) do
            addLegendEntry model group (styled (all |> List.find (fun trace -> trace.Group = group)) (Some index))

        if quantities.Length > 1 then
            for quantity in quantities do
                let sample = all |> List.find (fun trace -> trace.Quantity = quantity)
                let label = if sample.Mark = Markers && marked.Length = 1 then [ Plain "simulation" ] else quantity
                addLegendEntry model label (styled sample None)

    /// A power law that runs a little above the series that are nearest to it in slope.
    let private guide (all: Trace list) (x: Span list) (index: int) (slope: float) (model: PlotModel) =
        let ends (trace: Trace) =
            let points = trace.Points |> Array.filter _.IsDefined() |> Array.sortBy _.X
            points[0], Array.last points

        let misfit (first: DataPoint, last: DataPoint) = abs (log (last.Y / first.Y) / log (last.X / first.X) - slope)
        let spans = all |> List.map ends |> List.filter (misfit >> Double.IsFinite) |> List.sortBy misfit
        let line = series Line OxyColors.Gray 0 (index + 1)

        for best in List.truncate 1 spans do
            let nearest = spans |> List.filter (fun span -> misfit span < misfit best + 0.25)

            let factor =
                nearest |> List.collect (fun (a, b) -> [ a; b ]) |> List.map (fun p -> p.Y / p.X ** slope) |> List.max

            line.Points.AddRange
                [ for at in [ (fst best).X; (snd best).X ] -> DataPoint(at, 1.5 * factor * at ** slope) ]

        addLegendEntry model (Plain "∝ " :: x @ [ Superscript(Digits.short(slope).Replace('-', '−')) ]) line

    /// What the columns have in common, as D is to D and D_order2, or else all of their names.
    let private ordinate (names: string list) =
        let stem (name: string) = name.Split('_')[0]

        match List.distinct names with
        | _ :: _ :: _ as several when several |> List.forall (fun name -> name.StartsWith several.Head) ->
            Labels.ofAxis several.Head
        | _ :: _ :: _ as several when (List.distinctBy stem several).Length = 1 -> Labels.ofAxis (stem several.Head)
        | several ->
            let simulated = several |> List.filter (Columns.isTheory >> not)
            Labels.join (List.map Labels.ofAxis (if simulated.IsEmpty then several else simulated))

    let private plot (options: FigureOptions) (chart: Chart) =
        let all = traces options chart.Layers
        let main = chart.Layers.Head
        let x = Labels.ofAxis main.X
        let model = Style.model options []
        addTraces model all

        chart.Slopes |> List.iteri (fun index slope -> guide all x index slope model)

        let points =
            model.Series |> Seq.cast<LineSeries> |> Seq.collect _.Points |> Seq.filter _.IsDefined() |> Array.ofSeq

        let inView =
            points
            |> Array.filter (fun p -> options.X.Range |> Option.forall (fun (low, high) -> low <= p.X && p.X <= high))

        let xRoom = if all |> List.forall (fun trace -> trace.Mark = Line || trace.Mark = Curve) then 0.0 else 0.04
        model.Axes.Add(Style.axis AxisPosition.Bottom options.X x xRoom (points |> Seq.map _.X))

        model.Axes.Add(
            Style.axis AxisPosition.Left options.Y (ordinate (List.map fst main.Ys)) 0.06 (inView |> Seq.map _.Y)
        )

        if all.IsEmpty then
            model.Subtitle <- "No row has values to draw"

        model

    /// The entries of a chart's legend. Charts for which these are equal can share one.
    let legend (options: FigureOptions) (chart: Chart) : (string * OxyColor * MarkerType) list =
        [
            for entry in Seq.cast<LineSeries> (plot options chart).Series do
                if not (String.IsNullOrEmpty entry.Title) then
                    entry.Title, entry.Color, entry.MarkerType
        ]

    /// Draws a chart, with or without its legend.
    let draw (hasLegend: bool) (options: FigureOptions) (chart: Chart) : Drawing =
        let model = plot options chart
        model.IsLegendVisible <- hasLegend
        Fitting.chart Style.plotSize model
