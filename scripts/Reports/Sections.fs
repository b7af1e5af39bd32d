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
let private window (columns: (string * Cell[]) list) (options: FigureOptions) (most: float * float) (least: float) =
    let xs, zs = Grouping.numbers columns "x", Grouping.numbers columns "z"
    let span (low: float, high: float) = high - low
    let isFree (axis: AxisOptions) = axis.Range.IsNone && axis.Label.IsNone
    let isLong = span (Style.padded 0.0 zs) > Scenes.slender * span (Style.padded 0.0 xs)
    let hasWall = Scenes.hasWall columns (seq { 0 .. zs.Length - 1 })
    let isTurned = isLong && not hasWall && isFree options.X && isFree options.Y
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

/// Draws all of the closed curves (x, z) in one plot, in one colour for each case and time.
let overlaid (columns: (string * Cell[]) list) (options: FigureOptions) : Drawing =
    let view = window columns options (560.0, 300.0) 0.0
    let model = Style.model options (view.Axes())
    let scenes = Scenes.Layout(columns).Scenes options
    let outline (index: int) = Style.line (Style.colour scenes.Length index) (if scenes.Length > 5 then 0 else index)

    addWall columns model scenes

    for index, scene in List.indexed scenes do
        for rows in scene.Drops do
            let curve = outline index
            curve.MinimumSegmentLength <- finestDetail
            curve.Points.AddRange(view.Outline(Array.append rows rows[..0]))
            model.Series.Add curve

    for index, scene in Charts.thin 8 (List.indexed scenes) do
        Charts.addLegendEntry model scene.Title (outline index)

    Style.draw view.Size model

/// Draws each of `count` scenes in a plot of its own, which has room for any of the titles.
let stage (columns: (string * Cell[]) list) (options: FigureOptions) (titles: Span list list) (count: int) : Stage =
    let most = if count = 1 then 560.0, 380.0 else 250.0, 250.0
    let view = window columns options most (Scenes.titleWidth titles)
    let perRow = max 1 (int (1000.0 / (fst view.Size + 80.0)))
    let edge = Style.colour 1 0
    let inside = OxyColor.Interpolate(OxyColors.White, edge, 0.2)

    let panel (scene: Scene) =
        let model = Style.model Style.defaults (view.Axes())
        model.Subtitle <- SvgText.encode scene.Title
        model.SubtitleFontSize <- Style.fontSize
        addWall columns model [ scene ]

        for rows in scene.Drops do
            let drop = PolygonAnnotation(Fill = inside, Stroke = edge, StrokeThickness = 1.0)
            drop.LineStyle <- LineStyle.Solid
            drop.MinimumSegmentLength <- finestDetail
            drop.Points.AddRange(view.Outline rows)
            model.Annotations.Add drop

        Style.draw view.Size model

    List.map panel >> Svg.arrange perRow >> Svg.titled (Style.fontSize + 2.0) options.Title
