/// Draws drops to scale: their sections, and their surfaces in three dimensions.
module internal Ehd.Reports.Shapes

open System
open System.Numerics
open Ehd
open OxyPlot
open OxyPlot.Annotations
open OxyPlot.Axes
open OxyPlot.Series

/// The size of a plot on which a unit is equally long on both axes.
let private toScale (maxWidth: float, maxHeight: float) (x: Axis) (y: Axis) =
    let width, height = x.Maximum - x.Minimum, y.Maximum - y.Minimum
    let scale = min (maxWidth / width) (maxHeight / height)
    scale * width, scale * height

/// The rows of a group for each of its drops, without those that have no position.
let private byDrop (columns: (string * Cell[]) list) (xs: float[]) (group: Group) =
    let drop = columns |> List.tryFind (fst >> (=) "drop") |> Option.map snd
    let placed = group.Rows |> Array.filter (fun row -> Double.IsFinite xs[row])
    placed |> Array.groupBy (fun row -> drop |> Option.map (fun cells -> cells[row])) |> Array.map snd

/// One group for each case and time, with all of its drops.
let private scenes (options: FigureOptions) (columns: (string * Cell[]) list) =
    let xs = Grouping.numbers columns "x"

    let placed =
        columns
        |> List.map (fun (name, cells) ->
            name, Array.zip cells xs |> Array.filter (snd >> Double.IsFinite) |> Array.map fst)

    let keys = options.GroupBy |> Option.defaultWith (fun () -> Grouping.keys placed [] [ "drop" ])

    Grouping.split columns keys
    |> List.map (fun group -> group.Label, byDrop columns xs group)
    |> List.filter (snd >> Array.isEmpty >> not)

/// Draws the closed curves (x, z), in one colour for each case and time.
let sections (options: FigureOptions) (columns: (string * Cell[]) list) : Drawing =
    let xs, zs = Grouping.numbers columns "x", Grouping.numbers columns "z"
    let xAxis = Style.axis AxisPosition.Bottom { options.X with IsLog = false } (Labels.ofAxis "x") 0.05 xs
    let zAxis = Style.axis AxisPosition.Left { options.Y with IsLog = false } (Labels.ofAxis "z") 0.08 zs
    let model = Style.model options [ xAxis; zAxis ]
    let all = scenes options columns

    let outline (index: int) = Style.line (Style.colour all.Length index) (if all.Length > 5 then 0 else index)

    for index, (_, drops) in List.indexed all do
        for rows in drops do
            let curve = outline index
            curve.Points.AddRange(Array.append rows rows[..0] |> Array.map (fun row -> DataPoint(xs[row], zs[row])))
            model.Series.Add curve

    for index, (label, _) in Charts.thin 8 (List.indexed all) do
        Charts.addLegendEntry model label (outline index)

    Style.draw (toScale (560.0, 300.0) xAxis zAxis) model

/// A small face of a surface, as the viewer sees it: x to the right, y up and z toward the viewer.
type private Facet = { Corners: Vector3[]; Value: float; Light: float }

/// The view is from -y, turned a little and raised, so that the x-z plane faces the reader.
let private view (point: Vector3) =
    let turned = Vector3.Transform(point, Matrix4x4.CreateRotationZ -0.3f * Matrix4x4.CreateRotationX 0.3f)
    Vector3(turned.X, turned.Z, -turned.Y)

let private lamp = Vector3.Normalize(Vector3(-0.4f, 0.5f, 0.8f))

/// The faces of one drop's mesh that are turned toward the viewer.
let private facets (mesh: (Vector3 * float)[][]) =
    let quadrilaterals =
        [|
            for upper, lower in Array.pairwise mesh do
                for j in 0 .. upper.Length - 1 do
                    let next = (j + 1) % upper.Length
                    let corners, values = Array.unzip [| upper[j]; lower[j]; lower[next]; upper[next] |]
                    corners, Array.average values, Vector3.Cross(corners[2] - corners[0], corners[3] - corners[1])
        |]

    // The mesh may run either way round. Its normals point outward if the volume that they enclose is positive.
    let outward =
        quadrilaterals |> Array.sumBy (fun (corners, _, area) -> Vector3.Dot(corners[0], area)) |> sign |> float32

    [|
        for corners, value, area in quadrilaterals do
            if outward * area.Z > 0.0f then
                // Mild shading shows the form and still lets colours be read against the bar.
                let lit = float (Vector3.Dot(Vector3.Normalize(outward * area), lamp))
                { Corners = corners; Value = value; Light = 0.72 + 0.28 * max 0.0 lit }
    |]

let private meshReader (columns: (string * Cell[]) list) (value: string) : int[] -> (Vector3 * float)[][] =
    let read = Grouping.numbers columns
    let xs, ys, zs, latitudes, longitudes, values = read "x", read "y", read "z", read "row", read "column", read value
    let node (row: int) = view (Vector3(float32 xs[row], float32 ys[row], float32 zs[row])), values[row]

    fun rows ->
        let rings =
            rows |> Array.sortBy (fun row -> latitudes[row], longitudes[row]) |> Array.groupBy (Array.get latitudes)

        if (rings |> Array.distinctBy (snd >> Array.length)).Length > 1 then
            raise (ArgumentException "A surface needs the same number of points in each row of its mesh.")

        rings |> Array.map (snd >> Array.map node)

let private text (label: Span list) (x: float) (y: float) =
    TextAnnotation(
        Text = SvgText.encode label,
        TextPosition = DataPoint(x, y),
        TextVerticalAlignment = VerticalAlignment.Middle,
        Stroke = OxyColors.Undefined,
        ClipByXAxis = false,
        ClipByYAxis = false
    )

/// Shows the directions of x, y and z.
let private addTriad (model: PlotModel) (x: float, y: float) (length: float) =
    for name, direction in [ "x", Vector3.UnitX; "y", Vector3.UnitY; "z", Vector3.UnitZ ] do
        let seen = view direction
        let along (distance: float) = DataPoint(x + distance * float seen.X, y + distance * float seen.Y)
        let arm = LineSeries(Color = OxyColors.Black, StrokeThickness = 1.0)
        arm.Points.AddRange [ along 0.0; along length ]
        model.Series.Add arm
        let tip = along (length + 0.3 * length / float (Vector2(seen.X, seen.Y).Length()))
        model.Annotations.Add(text [ Variable name ] tip.X tip.Y)

/// Beyond this, each panel is too small to read and the file runs to megabytes.
let private maxPanels = 24

/// Draws a panel for each case and time, all to one scale and with one colour bar.
let surfaces (options: FigureOptions) (columns: (string * Cell[]) list) (value: string) : Drawing =
    let mesh = meshReader columns value
    let all = scenes options columns

    if all.Length > maxPanels then
        raise (ArgumentException $"The frame has {all.Length} cases and times, and a figure shows at most {maxPanels}.")

    let panels = [ for label, drops in all -> label, Array.collect (mesh >> facets) drops ]
    let corners = panels |> Seq.collect snd |> Seq.collect _.Corners |> Array.ofSeq
    let left, right = Style.padded 0.04 (corners |> Seq.map (fun corner -> float corner.X))
    let bottom, top = Style.padded 0.03 (corners |> Seq.map (fun corner -> float corner.Y))
    let width, height = right - left, 1.14 * (top - bottom)
    let perRow = Math.Clamp(int (3.6 * height / width), 1, max 1 panels.Length)
    let rowCount = max 1 ((panels.Length + perRow - 1) / perRow)
    let triad = 0.16 * height

    let hidden (position: AxisPosition) (low: float) (high: float) : Axis =
        LinearAxis(Position = position, Minimum = low, Maximum = high, IsAxisVisible = false)

    let floor = bottom - float (rowCount - 1) * height
    let xAxis = hidden AxisPosition.Bottom (left - 1.2 * triad) (left + float perRow * width)
    let yAxis = hidden AxisPosition.Left floor (bottom + height)
    let bar = Style.colourBar (Labels.ofAxis value) (Grouping.numbers columns value)
    let model = Style.model options [ xAxis; yAxis; bar ]
    model.PlotAreaBorderColor <- OxyColors.Undefined
    addTriad model (left - triad, floor + 0.3 * triad) triad

    for index, (label, faces) in List.indexed panels do
        let dx, dy = float (index % perRow) * width, -float(index / perRow) * height
        model.Annotations.Add(text label (dx + (left + right) / 2.0) (dy + (top + bottom + height) / 2.0))

        // Far faces first, so that near ones cover them.
        for face in faces |> Array.sortBy (fun face -> face.Corners |> Array.sumBy _.Z) do
            let hue = if Double.IsFinite face.Value then Style.shade bar face.Value else OxyColors.LightGray
            let colour = OxyColor.Interpolate(OxyColors.Black, hue, face.Light)

            let polygon =
                PolygonAnnotation(
                    Fill = colour,
                    Stroke = colour,
                    LineStyle = LineStyle.Solid,
                    MinimumSegmentLength = 0.0
                )

            polygon.StrokeThickness <- 1.0
            polygon.Points.AddRange(face.Corners |> Array.map (fun c -> DataPoint(dx + float c.X, dy + float c.Y)))
            model.Annotations.Add polygon

    Style.draw (toScale (620.0, 100.0 + 180.0 * float rowCount) xAxis yAxis) model
