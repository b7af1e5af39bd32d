namespace Ehd.Reports

open System
open System.Collections.Generic
open OxyPlot

/// Keeps what OxyPlot draws as shapes. Its own writers place each piece of a label by a guess of its width.
type internal Canvas() =
    inherit ClippingRenderContext(RendersToScreen = false)

    let shapes = ResizeArray<Shape>()
    let mutable clip = OxyRect()
    let mutable firstClipped = 0

    let pen (colour: OxyColor) (thickness: float) (dashes: float[] | null) =
        if colour.IsVisible() && thickness > 0.0 then
            let lengths = dashes |> Option.ofObj |> Option.defaultValue [||] |> Array.map ((*) thickness)
            Some { Colour = colour; Thickness = thickness; Dashes = lengths }
        else
            None

    let path (points: IList<ScreenPoint>) (isClosed: bool) (fill: OxyColor) (stroke: Pen option) =
        if points.Count > 1 && (fill.IsVisible() || stroke.IsSome) then
            shapes.Add(Shape.Path(Array.ofSeq points, isClosed, fill, stroke))

    let linesOf (text: string) = [ for line in text.Split '\n' -> PlotText.decode line ]

    /// What has been drawn.
    member _.Shapes: Shape list = List.ofSeq shapes

    override _.DrawLine(points, stroke, thickness, _, dashes, _) =
        path points false OxyColors.Undefined (pen stroke thickness dashes)

    override _.DrawPolygon(points, fill, stroke, thickness, _, dashes, _) =
        path points true fill (pen stroke thickness dashes)

    override _.DrawEllipse(box, fill, stroke, thickness, _) =
        shapes.Add(Shape.Circle(box.Center, box.Width / 2.0, fill, pen stroke thickness null))

    override _.DrawText(at, text, fill, _, size, _, rotation, across, down, _) =
        let lines = if fill.IsVisible() && text <> "" then linesOf text else []
        let depth = PlotText.pitch * float (lines.Length - 1)
        let sine, cosine = Double.SinCosPi(rotation / 180.0).ToTuple()

        let anchor =
            match across with
            | HorizontalAlignment.Center -> 0.5
            | HorizontalAlignment.Right -> 1.0
            | _ -> 0.0

        let firstBaseline =
            match down with
            | VerticalAlignment.Top -> 0.9
            | VerticalAlignment.Middle -> 0.35 - depth / 2.0
            | _ -> -0.25 - depth

        for index, label in List.indexed lines do
            let baseline = size * (firstBaseline + PlotText.pitch * float index)

            let place, degrees =
                if rotation <> 0.0 && lines.Length = 1 && PlotText.width label < 1.2 then
                    // A lone letter is easier to read upright: on its side, Γ looks like an L.
                    ScreenPoint(at.X + baseline - 0.35 * size, at.Y + 0.35 * size), 0.0
                else
                    ScreenPoint(at.X - sine * baseline, at.Y + cosine * baseline), rotation

            shapes.Add(
                Shape.Text { Label = label; At = place; Anchor = anchor; Size = size; Degrees = degrees; Ink = fill }
            )

    override _.MeasureText(text, _, size, _) =
        if String.IsNullOrEmpty text then
            OxySize.Empty
        else
            let widths = List.map PlotText.width (linesOf text)
            OxySize(size * List.max widths, size * (1.15 + PlotText.pitch * float (widths.Length - 1)))

    override _.SetClip box =
        clip <- box
        firstClipped <- shapes.Count

    override _.ResetClip() =
        let inside = List.ofSeq (shapes.GetRange(firstClipped, shapes.Count - firstClipped))
        shapes.RemoveRange(firstClipped, inside.Length)

        if not inside.IsEmpty then
            shapes.Add(Shape.Clipped(clip, inside))
