/// Draws the outlines of drops to scale. Points are joined in the order of their rows, so any simple curve will do.
module internal Ehd.Reports.Sections

open Ehd
open OxyPlot
open OxyPlot.Annotations
open OxyPlot.Axes

/// In pixels. OxyPlot's own 2 would cut across a thin neck and blunt a tip.
let private finestDetail = 0.2

/// The part of the plane that a frame's outlines cover.
[<NoComparison; NoEquality>]
type private Window =
    {
        Outline: int[] -> DataPoint[]
        /// Each plot needs its own.
        Axes: unit -> Axis list
        Size: float * float
    }

/// A unit is equally long on both axes. An axis that would be shorter than `least` gets a wider range.
let private window
    (columns: (string * Cell[]) list)
    (folded: Folded)
    (options: FigureOptions)
    (most: float * float)
    (least: float)
    =
    let xs = Array.append folded.X (folded.Boxes |> Array.collect (fun (low, high) -> [| low.X; high.X |]))
    let zs = Array.append folded.Z (folded.Boxes |> Array.collect (fun (low, high) -> [| low.Z; high.Z |]))
    let span (low: float, high: float) = high - low
    let isFree (axis: AxisOptions) = axis.Range.IsNone && axis.Label.IsNone
    let isLong = span (Style.padded 0.0 zs) > Scenes.slender * span (Style.padded 0.0 xs)
    let hasWall = Scenes.hasWall columns (seq { 0 .. folded.Z.Length - 1 })
    let isTurned = isLong && not hasWall && folded.Boxes.Length = 0 && isFree options.X && isFree options.Y
    let (acrossName, across), (upName, up) = if isTurned then ("z", zs), ("x", xs) else ("x", xs), ("z", zs)
    let acrossRange = defaultArg options.X.Range (Style.padded 0.05 across)
    let upRange = defaultArg options.Y.Range (Style.padded 0.08 (if hasWall then Array.append up [| 0.0 |] else up))
    let maxWidth = if span acrossRange > 3.0 * span upRange then max 700.0 (fst most) else fst most
    let scale = min (maxWidth / span acrossRange) (snd most / span upRange)

    let widened (chosen: AxisOptions) (pixels: float) (low: float, high: float) =
        let extra = if chosen.Range.IsSome then 0.0 else max 0.0 (pixels / scale - (high - low)) / 2.0
        { chosen with IsLog = false; Range = Some(low - extra, high + extra) }

    let horizontal, vertical = widened options.X (max 120.0 least) acrossRange, widened options.Y 90.0 upRange

    {
        Outline = Array.map (fun row -> DataPoint(across[row], up[row]))
        Axes =
            fun () ->
                [
                    Style.axis AxisPosition.Bottom horizontal (Labels.ofAxis acrossName) 0.0 []
                    Style.axis AxisPosition.Left vertical (Labels.ofAxis upName) 0.0 []
                ]
        Size = scale * span horizontal.Range.Value, scale * span vertical.Range.Value
    }

let private addWall (columns: (string * Cell[]) list) (model: PlotModel) (scenes: Scene list) =
    if Scenes.hasWall columns (scenes |> Seq.collect _.Drops |> Seq.map Array.head) then
        model.Annotations.Add(
            RectangleAnnotation(MaximumY = 0.0, Fill = Scenes.wallColour, Layer = AnnotationLayer.BelowAxes)
        )

let private addBoxes (folded: Folded) (model: PlotModel) (scenes: Scene list) =
    for low, high in scenes |> Seq.collect (Boxes.ofScene folded) |> Seq.distinct do
        let box = RectangleAnnotation(MinimumX = low.X, MaximumX = high.X, MinimumY = low.Z, MaximumY = high.Z)
        box.Fill <- OxyColors.Undefined
        box.Stroke <- Boxes.edgeColour
        box.StrokeThickness <- 1.0
        model.Annotations.Add box

/// The drops as they are seen from −y, the farthest first, each with its nearness from 0 to 1.
let private byDepth (folded: Folded) (scene: Scene) =
    let depths = scene.Drops |> Array.map (Array.averageBy (Array.get folded.Y))
    let near, far = Style.padded 0.0 depths
    let nearness (depth: float) = if System.Double.IsFinite depth then (far - depth) / (far - near) else 0.5
    Array.zip scene.Drops (Array.map nearness depths) |> Array.sortBy snd

let private panels
    (columns: (string * Cell[]) list)
    (folded: Folded)
    (options: FigureOptions)
    (titles: Span list list)
    (count: int)
    : Stage =
    let most = if count = 1 then 560.0, 380.0 else 250.0, 250.0
    let view = window columns folded options most (if options.Room.IsSome then 0.0 else Scenes.titleWidth titles)
    let perRow = max 1 (int (1000.0 / (fst view.Size + 80.0)))
    let edge = Style.colour 1 0

    let panel (scene: Scene) (room: float option) =
        let model = Style.model { Style.defaults with Room = room } (view.Axes())
        model.Subtitle <- PlotText.encode scene.Title
        model.SubtitleFontSize <- Style.fontSize
        addWall columns model [ scene ]
        addBoxes folded model [ scene ]
        let isCrowd = Scenes.isCrowd scene

        for rows, nearness in byDepth folded scene do
            // In a crowd, nearer drops are darker.
            let tint (share: float) = OxyColor.Interpolate(OxyColors.White, edge, share)
            let inside = tint (if isCrowd then 0.08 + 0.6 * nearness else 0.2)
            let drop = PolygonAnnotation(Fill = inside, Stroke = edge, StrokeThickness = (if isCrowd then 0.6 else 1.0))
            drop.LineStyle <- LineStyle.Solid
            drop.MinimumSegmentLength <- finestDetail
            drop.Points.AddRange(view.Outline rows)
            model.Annotations.Add drop

        Fitting.toScale view.Size model

    List.map panel >> Fitting.panels options.Room perRow >> Drawing.titled (Style.fontSize + 2.0) options.Title

let private together (columns: (string * Cell[]) list) (folded: Folded) (options: FigureOptions) (scenes: Scene list) =
    let view = window columns folded options (560.0, 300.0) 0.0
    let model = Style.model options (view.Axes())
    let outline (index: int) = Style.line (Style.colour scenes.Length index) (if scenes.Length > 5 then 0 else index)

    addWall columns model scenes
    addBoxes folded model scenes

    for index, scene in List.indexed scenes do
        for rows in scene.Drops do
            let curve = outline index
            curve.MinimumSegmentLength <- finestDetail
            curve.Points.AddRange(view.Outline(Array.append rows rows[..0]))
            model.Series.Add curve

    for index, scene in Charts.thin 8 (List.indexed scenes) do
        Charts.addLegendEntry model scene.Title (outline index)

    Fitting.toScale view.Size model

/// Draws all of the closed curves (x, z) in one plot, in one colour for each case and time. Crowds that lie at different
/// depths would be a tangle, so they get a panel each.
let overlaid (columns: (string * Cell[]) list) (options: FigureOptions) : Drawing =
    let layout = Scenes.Layout columns
    let scenes, folded = layout.Scenes options, Boxes.fold columns layout.AllDrops

    let isDeep (scene: Scene) =
        let depths = scene.Drops |> Array.map (fun rows -> folded.Y[rows[0]])
        Scenes.isCrowd scene && Array.max depths - Array.min depths > 1e-6

    if List.exists isDeep scenes then
        Scenes.inPanels (panels columns folded options) scenes
    else
        together columns folded options scenes

/// Draws each of `count` scenes in a plot of its own, which has room for any of the titles.
let stage (columns: (string * Cell[]) list) (options: FigureOptions) (titles: Span list list) (count: int) : Stage =
    panels columns (Boxes.fold columns (Scenes.Layout columns).AllDrops) options titles count
