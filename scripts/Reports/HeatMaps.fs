/// Draws a result over two parameters.
module internal Ehd.Reports.HeatMaps

open System
open Ehd
open OxyPlot
open OxyPlot.Annotations
open OxyPlot.Axes
open OxyPlot.Series

let private levels (values: float[]) = values |> Array.filter Double.IsFinite |> Array.distinct |> Array.sort

/// Whether the levels are nearer to equal ratios than to equal steps.
let private isGeometric (levels: float[]) =
    let unevenness (values: float[]) =
        let steps = values |> Array.pairwise |> Array.map (fun (a, b) -> b - a)
        Array.max steps / Array.min steps

    levels.Length > 2 && levels[0] > 0.0 && unevenness (Array.map log levels) < unevenness levels

/// The edges of each level's cell: halfway to its neighbours, as the axis measures.
let private cells (isLog: bool) (levels: float[]) : Map<float, float * float> =
    let forward, back = if isLog then log, exp else id, id
    let at = levels |> Array.filter (fun level -> level > 0.0 || not isLog)

    let reach (index: int) (side: int) =
        let neighbour = Array.tryItem (index + side) at |> Option.orElse (Array.tryItem (index - side) at)

        let step =
            neighbour |> Option.map (fun level -> abs (forward level - forward at[index])) |> Option.defaultValue 1.0

        back (forward at[index] + float side * step / 2.0)

    at |> Array.mapi (fun index level -> level, (reach index -1, reach index 1)) |> Map

/// The line on which the result changes sign.
let private zeroContour (xs: float[]) (ys: float[]) (values: Map<float * float, float>) =
    let grid = Array2D.init xs.Length ys.Length (fun i j -> values.TryFind(xs[i], ys[j]) |> Option.defaultValue nan)

    ContourSeries(
        ColumnCoordinates = xs,
        RowCoordinates = ys,
        Data = grid,
        ContourLevels = [| 0.0 |],
        Color = OxyColors.Black,
        StrokeThickness = 1.2,
        LabelBackground = OxyColors.Undefined,
        TextColor = OxyColors.Transparent
    )

/// Raises an error if two rows would colour the same cell.
let check (columns: (string * Cell[]) list) (x: string) (y: string) (value: string) : unit =
    let places = Array.zip (Grouping.numbers columns x) (Grouping.numbers columns y)
    Grouping.numbers columns value |> ignore

    match places |> Array.countBy id |> Array.tryFind (fun (_, count) -> count > 1) with
    | Some((atX, atY), count) ->
        let place = $"{x} = {Digits.short atX}, {y} = {Digits.short atY}"

        raise (
            ArgumentException
                $"A heat map needs one row for each cell, but {count} rows have {place}. Filter the frame."
        )
    | None -> ()

/// Draws a cell for each row. A case with no result is grey.
let draw (options: FigureOptions) (columns: (string * Cell[]) list) (x: string) (y: string) (value: string) : Drawing =
    let xs, ys, values = Grouping.numbers columns x, Grouping.numbers columns y, Grouping.numbers columns value

    let axis (position: AxisPosition) (chosen: AxisOptions) (name: string) (coordinates: float[]) =
        let scaled = { chosen with IsLog = chosen.IsLog || isGeometric (levels coordinates) }
        let edges = cells scaled.IsLog (levels coordinates)

        let axis =
            Style.axis position scaled (Labels.ofAxis name) 0.0 (edges.Values |> Seq.collect (fun (a, b) -> [ a; b ]))

        axis.TickStyle <- TickStyle.Outside
        axis, edges

    let xAxis, xEdges = axis AxisPosition.Bottom options.X x xs
    let yAxis, yEdges = axis AxisPosition.Left options.Y y ys
    let bar = Style.colourBar (Labels.ofAxis value) values
    let model = Style.model options [ xAxis; yAxis; bar ]

    for atX, atY, result in Array.zip3 xs ys values do
        if Double.IsFinite(atX + atY) && xEdges.ContainsKey atX && yEdges.ContainsKey atY then
            let (left, right), (bottom, top) = xEdges[atX], yEdges[atY]
            let colour = if Double.IsFinite result then Style.shade bar result else OxyColors.DarkGray

            // The outline closes the hairline that viewers leave between neighbours.
            let cell =
                PolygonAnnotation(
                    Fill = colour,
                    Stroke = colour,
                    StrokeThickness = 0.6,
                    Layer = AnnotationLayer.BelowAxes
                )

            cell.LineStyle <- LineStyle.Solid
            cell.LineJoin <- LineJoin.Miter

            cell.Points.AddRange
                [ DataPoint(left, bottom); DataPoint(right, bottom); DataPoint(right, top); DataPoint(left, top) ]

            model.Annotations.Add cell

    if bar.Palette = Style.diverging && xEdges.Count > 1 && yEdges.Count > 1 then
        let known = Seq.zip (Seq.zip xs ys) values |> Seq.filter (fun ((a, b), _) -> Double.IsFinite(a + b)) |> Map
        model.Series.Add(zeroContour (Array.ofSeq xEdges.Keys) (Array.ofSeq yEdges.Keys) known)

    Fitting.toScale (300.0, 300.0) model
