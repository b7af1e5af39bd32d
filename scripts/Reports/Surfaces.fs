/// Draws the surfaces of drops in three dimensions, to scale.
module internal Ehd.Reports.Surfaces

open System
open System.Numerics
open Ehd
open OxyPlot
open OxyPlot.Annotations
open OxyPlot.Axes
open OxyPlot.Series

/// A small face of a surface, as the viewer sees it: x to the right, y up and z toward the viewer.
type private Facet = { Corners: Vector3[]; Value: float; Light: float }

let private camera = Matrix4x4.CreateRotationZ -0.3f * Matrix4x4.CreateRotationX 0.3f

/// The view is from -y, turned a little and raised, so that the x-z plane faces the reader.
let private upright (point: Vector3) =
    let turned = Vector3.Transform(point, camera)
    Vector3(turned.X, turned.Z, -turned.Y)

/// The same after a rotation that puts z to the right and x up. It keeps z level, so a long drop takes little height.
let private lying (point: Vector3) =
    let turned = Vector3.Transform(Vector3(point.Z, -point.Y, point.X), Matrix4x4.CreateRotationX 0.5f)
    Vector3(turned.X, turned.Z, -turned.Y)

let private lamp = Vector3.Normalize(Vector3(-0.4f, 0.5f, 0.8f))

/// The faces of one drop's mesh that are turned toward the viewer.
let private facets (shadow: float) (mesh: (Vector3 * float)[][]) =
    let quadrilaterals =
        [|
            for upper, lower in Array.pairwise mesh do
                for j in 0 .. upper.Length - 1 do
                    let next = (j + 1) % upper.Length
                    let corners, values = Array.unzip [| upper[j]; lower[j]; lower[next]; upper[next] |]
                    corners, Array.average values, Vector3.Cross(corners[2] - corners[0], corners[3] - corners[1])
        |]

    // The mesh may run either way round. Its normals point outward if the volume that they enclose is positive.
    // It is taken about one of the drop's own points, since rounding would swamp that of a small, distant drop.
    let volume =
        quadrilaterals |> Array.sumBy (fun (corners, _, area) -> Vector3.Dot(corners[0] - fst mesh.[0].[0], area))

    let outward = if volume < 0.0f then -1.0f else 1.0f

    [|
        for corners, value, area in quadrilaterals do
            if outward * area.Z > 0.0f then
                let lit = float (Vector3.Dot(Vector3.Normalize(outward * area / abs area.Z), lamp))
                { Corners = corners; Value = value; Light = 1.0 - shadow + shadow * max 0.0 lit }
    |]

/// Leaves out rings and columns of a drop's mesh, down to faces of about 5 pixels. `scale` is the pixels in a unit.
let private coarsened (scale: float) (mesh: (Vector3 * float)[][]) =
    let low, high = Style.padded 0.0 (mesh |> Seq.collect (Seq.map (fun (point: Vector3, _) -> float point.Y)))
    let bands = max 4 (int (Math.PI * 0.5 * scale * (high - low) / 5.0))

    let around (ring: (Vector3 * float)[]) =
        let count = min ring.Length (2 * bands)
        Array.init count (fun j -> ring[j * ring.Length / count])

    List.ofArray mesh |> Charts.thin (bands + 1) |> List.map around |> Array.ofList

let private meshReader (columns: (string * Cell[]) list) (node: int -> Vector3 * float) =
    let latitudes, longitudes = Grouping.numbers columns "row", Grouping.numbers columns "column"

    fun (rows: int[]) ->
        let rings =
            rows |> Array.sortBy (fun row -> latitudes[row], longitudes[row]) |> Array.groupBy (Array.get latitudes)

        if (rings |> Array.distinctBy (snd >> Array.length)).Length > 1 then
            raise (ArgumentException "A surface needs the same number of points in each row of its mesh.")

        rings |> Array.map (snd >> Array.map node)

let private text (encoded: string) (x: float) (y: float) =
    TextAnnotation(
        Text = encoded,
        TextPosition = DataPoint(x, y),
        TextVerticalAlignment = VerticalAlignment.Middle,
        Stroke = OxyColors.Undefined,
        ClipByXAxis = false,
        ClipByYAxis = false
    )

/// Shows the directions of x, y and z.
let private addTriad (model: PlotModel) (view: Vector3 -> Vector3) (x: float, y: float) (length: float) =
    for name, direction in [ "x", Vector3.UnitX; "y", Vector3.UnitY; "z", Vector3.UnitZ ] do
        let seen = view direction
        let along (distance: float) = DataPoint(x + distance * float seen.X, y + distance * float seen.Y)
        let arm = LineSeries(Color = OxyColors.Black, StrokeThickness = 1.0)
        arm.Points.AddRange [ along 0.0; along length ]
        model.Series.Add arm
        let tip = along (length + 0.3 * length / float (Vector2(seen.X, seen.Y).Length()))
        model.Annotations.Add(text (PlotText.encode [ Variable name ]) tip.X tip.Y)

let private addFacet (model: PlotModel) (bar: LinearColorAxis) (place: Vector3 -> DataPoint) (face: Facet) =
    let hue = if Double.IsFinite face.Value then Style.shade bar face.Value else OxyColors.LightGray
    let colour = OxyColor.Interpolate(OxyColors.Black, hue, face.Light)
    let polygon = PolygonAnnotation(Fill = colour, Stroke = colour, LineStyle = LineStyle.Solid)
    polygon.MinimumSegmentLength <- 0.0

    // The stroke closes the seams between faces, and keeps a thread visible.
    polygon.StrokeThickness <- 1.0
    polygon.Points.AddRange(Array.map place face.Corners)
    model.Annotations.Add polygon

let private toSingle (point: Engine.Vec3) = Vector3(float32 point.X, float32 point.Y, float32 point.Z)

/// The edges of a box that are behind its contents, or the others. Those in front meet at its nearest corner.
let private addEdges
    (model: PlotModel)
    (place: Vector3 -> DataPoint)
    (areBehind: bool)
    (box: Engine.Vec3 * Engine.Vec3)
    =
    let edges = [ for first, last in Boxes.edges box -> [ upright (toSingle first); upright (toSingle last) ] ]
    let nearest = List.concat edges |> List.maxBy _.Z

    for ends in edges do
        if List.contains nearest ends <> areBehind then
            let line = PolylineAnnotation(Color = Boxes.edgeColour, StrokeThickness = 1.0, LineStyle = LineStyle.Solid)
            line.Points.AddRange(List.map place ends)
            model.Annotations.Add line

/// The piece of the plane z = 0 that lies under the drops, as it is seen.
let private wallCorners (xs: float[]) (ys: float[]) =
    let (left, right), (front, back) = Style.padded 0.15 xs, Style.padded 0.15 ys

    [|
        for x, y in [ left, front; right, front; right, back; left, back ] ->
            upright (Vector3(float32 x, float32 y, 0.0f))
    |]

/// In pixels.
let private triadLength = 30.0

/// In pixels: the width that the panels share, and the size of a title. So many titles fit in a row.
type private Space = { PageWidth: float; TitleWidth: float; TitleHeight: float; TitlesInRow: int }

let private wrapped (titleWidth: float) (title: Span list) = PlotText.wrap Style.fontSize (titleWidth - 11.0) title

/// Long titles widen the figure, unless its width was chosen: then they wrap.
let private spaceFor (room: float option) (titles: Span list list) (count: int) =
    let longest = Scenes.titleWidth titles + 12.0

    match room with
    | None -> { PageWidth = 620.0; TitleWidth = longest; TitleHeight = 24.0; TitlesInRow = int (900.0 / longest) }
    | Some whole ->
        // The triad and the colour bar take the rest.
        let page = max 80.0 (whole - 140.0)
        let width = min longest (page / float (Math.Clamp(int (page / 100.0), 1, max 1 count)))
        let breaks = titles |> List.fold (fun most title -> max most ((wrapped width title).Split('\n').Length - 1)) 0

        {
            PageWidth = page
            TitleWidth = width
            TitleHeight = 24.0 + float breaks * PlotText.pitch * Style.fontSize
            TitlesInRow = int (page / width + 1e-9)
        }

/// The number of panels in a row, and the pixels in a unit of length, for drops of this size.
let private tiling (count: int) (space: Space) (isCrowded: bool) (width: float, height: float) =
    let scale (perRow: int) =
        let rows = float ((count + perRow - 1) / perRow)
        let pageHeight = min (if isCrowded then 200.0 + 300.0 * rows else 100.0 + 180.0 * rows) 1100.0
        min (space.PageWidth / float perRow / width) (max 40.0 (pageHeight / rows - space.TitleHeight) / height)

    // About four round drops fill a row, or two or three crowds.
    let fitting = if isCrowded then (if count > 4 then 3 else 2) else int (4.1 * height / width)
    let perRow = Math.Clamp(min fitting space.TitlesInRow, 1, max 1 count)
    perRow, scale perRow

let private panels
    (columns: (string * Cell[]) list)
    (layout: Scenes.Layout)
    (value: string)
    (options: FigureOptions)
    (titles: Span list list)
    (count: int)
    : Stage =
    let folded = Boxes.fold columns layout.AllDrops
    let xs, ys, zs, values = folded.X, folded.Y, folded.Z, Grouping.numbers columns value
    let isCrowded = List.exists Scenes.isCrowd (layout.Scenes options)
    let span (low: float, high: float) = high - low
    let across = max (span (Style.padded 0.0 xs)) (span (Style.padded 0.0 ys))
    let floor = if Scenes.hasWall columns (seq { 0 .. xs.Length - 1 }) then wallCorners xs ys else [||]
    let isLong = span (Style.padded 0.0 zs) > Scenes.slender * across
    let view = if isLong && floor.Length = 0 && folded.Boxes.Length = 0 then lying else upright
    let points = Array.init xs.Length (fun row -> view (Vector3(float32 xs[row], float32 ys[row], float32 zs[row])))
    let mesh = meshReader columns (fun row -> points[row], values[row])
    let corners = folded.Boxes |> Seq.collect Boxes.edges |> Seq.collect (fun (first, last) -> [ first; last ])
    let shown = Array.concat [ points; floor; [| for corner in corners -> upright (toSingle corner) |] ]
    let left, right = Style.padded 0.04 (shown |> Seq.map (fun point -> float point.X))
    let bottom, top = Style.padded 0.03 (shown |> Seq.map (fun point -> float point.Y))
    let lowest, highest = Style.padded 0.0 values
    let space = spaceFor options.Room titles count
    let titleWidth, titleHeight = space.TitleWidth, space.TitleHeight
    let perRow, scale = tiling count space isCrowded (right - left, top - bottom)
    let rowCount = max 1 ((count + perRow - 1) / perRow)
    let width = max titleWidth (scale * (right - left))

    // The colour bar needs some height, however flat the drops are.
    let height = max (titleHeight + scale * (top - bottom) + 6.0) (130.0 / float rowCount)
    let margin, totalHeight = 1.8 * triadLength, float rowCount * height

    fun scenes ->
        let hidden (position: AxisPosition) (low: float) (high: float) : Axis =
            LinearAxis(Position = position, Minimum = low, Maximum = high, IsAxisVisible = false)

        let xAxis = hidden AxisPosition.Bottom -margin (float perRow * width)
        let bar = Style.colourBar (Labels.ofAxis value) [ lowest; highest ]
        let model = Style.model options [ xAxis; hidden AxisPosition.Left -totalHeight 0.0; bar ]
        model.PlotAreaBorderColor <- OxyColors.Undefined
        addTriad model view (0.2 * triadLength - margin, 1.1 * triadLength - totalHeight) triadLength

        for index, scene in List.indexed scenes do
            let middle, ceiling = (float (index % perRow) + 0.5) * width, -float(index / perRow) * height
            let level = ceiling - (height + titleHeight) / 2.0
            model.Annotations.Add(text (wrapped titleWidth scene.Title) middle (ceiling - titleHeight / 2.0))

            let place (corner: Vector3) =
                DataPoint(
                    middle + scale * (float corner.X - (left + right) / 2.0),
                    level + scale * (float corner.Y - (bottom + top) / 2.0)
                )

            if Scenes.hasWall columns (Array.map Array.head scene.Drops) then
                let wall = PolygonAnnotation(Fill = Scenes.wallColour, StrokeThickness = 0.0)
                wall.Points.AddRange(Array.map place floor)
                model.Annotations.Add wall

            let boxes = Boxes.ofScene folded scene
            Array.iter (addEdges model place true) boxes

            // Mild shading shows the form and still lets colours be read against the bar. It takes more to part a crowd.
            let faces = if Scenes.isCrowd scene then coarsened scale >> facets 0.5 else facets 0.28

            // Far faces first, so that near ones cover them.
            scene.Drops
            |> Array.collect (mesh >> faces)
            |> Array.sortBy (fun face -> face.Corners |> Array.sumBy _.Z)
            |> (if Scenes.isCrowd scene then Visibility.shown (fun face -> Array.map place face.Corners) else id)
            |> Array.iter (addFacet model bar place)

            Array.iter (addEdges model place false) boxes

        Fitting.exact (margin + float perRow * width, totalHeight) model

/// Draws `count` scenes as panels with one colour bar. Each has room for any of the titles.
let stage
    (columns: (string * Cell[]) list)
    (value: string)
    (options: FigureOptions)
    (titles: Span list list)
    (count: int)
    : Stage =
    panels columns (Scenes.Layout columns) value options titles count

/// Draws a panel for each case and time.
let all (columns: (string * Cell[]) list) (value: string) (options: FigureOptions) : Drawing =
    let layout = Scenes.Layout columns
    Scenes.inPanels (panels columns layout value options) (layout.Scenes options)
