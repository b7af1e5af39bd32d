namespace Ehd.Reports

open System
open System.Collections.Generic
open System.Globalization
open System.Text
open OxyPlot

/// A finished picture: SVG elements, the size that they fill, and the distance from its left edge to its axes.
type internal Drawing = { Width: float; Height: float; Indent: float; Elements: string }

/// Carries a label through OxyPlot, which takes only strings, as private-use characters that start each span.
module internal SvgText =
    let private isMark (c: char) = c >= '\uE000' && c <= '\uE003'

    /// A label as a string for OxyPlot.
    let encode (label: Span list) : string =
        // OxyPlot would take _{ and ^{ in a user's text as markup, so a new span starts between the two.
        let span (mark: char) (text: string) =
            string mark + (String.filter (isMark >> not) (Markup.oneLine text)).Replace("{", $"{mark}{{")

        label
        |> List.map (function
            | Plain text -> span '\uE000' text
            | Variable text -> span '\uE001' text
            | Subscript text -> span '\uE002' text
            | Superscript text -> span '\uE003' text)
        |> String.Concat

    /// The label that `encode` was given, or plain text.
    let decode (text: string) : Span list =
        [
            for piece in RegularExpressions.Regex.Split(text, "(?=[\uE000-\uE003])") do
                if piece <> "" then
                    match piece[0] with
                    | '\uE000' -> Plain piece[1..]
                    | '\uE001' -> Variable piece[1..]
                    | '\uE002' -> Subscript piece[1..]
                    | '\uE003' -> Superscript piece[1..]
                    | _ -> Plain piece
        ]

    /// The width of a label in Helvetica, in units of the font size, near enough to leave room for it.
    let width (label: Span list) : float =
        let ofCharacter (c: char) =
            if " .,:;'|!iljtfr()-".Contains c then 0.3
            elif "mwMW%".Contains c || c > '\u2E80' then 0.9
            elif Char.IsUpper c then 0.7
            else 0.56

        label
        |> List.sumBy (function
            | Plain text
            | Variable text -> Seq.sumBy ofCharacter text
            | Subscript text
            | Superscript text -> 0.72 * Seq.sumBy ofCharacter text)

/// OxyPlot's own SVG writer places each piece of a label by a guess of its width, and repeats long styles. This one
/// leaves the setting of text to the viewer, and writes files a fraction of the size.
type internal SvgCanvas() =
    inherit ClippingRenderContext(RendersToScreen = false)

    let svg = StringBuilder()
    let number (value: float) = (Math.Round(value, 1) + 0.0).ToString(CultureInfo.InvariantCulture)

    let paint (attribute: string) (colour: OxyColor) =
        if colour.IsVisible() then $" {attribute}=\"#{colour.R:x2}{colour.G:x2}{colour.B:x2}\"" else ""

    let pen (colour: OxyColor) (thickness: float) (dashes: float[] | null) =
        if colour.IsVisible() && thickness > 0.0 then
            let width = if thickness = 1.0 then "" else $" stroke-width=\"{number thickness}\""

            match dashes with
            | null -> paint "stroke" colour + width
            | lengths ->
                let pattern = lengths |> Array.map (fun length -> number (length * thickness)) |> String.concat " "
                paint "stroke" colour + width + $" stroke-dasharray=\"{pattern}\""
        else
            ""

    let path (points: IList<ScreenPoint>) (ending: string) (style: string) =
        if points.Count > 1 && style <> "" then
            let coordinates = points |> Seq.map (fun point -> $"{number point.X} {number point.Y}") |> String.concat " "
            svg.Append($"<path d=\"M{coordinates}{ending}\"{style}/>\n") |> ignore

    /// Offsets by dy, since not every viewer knows baseline-shift.
    let spans (size: float) (label: Span list) =
        let set (level: float) (span: Span) =
            let small = $" font-size=\"{number (0.72 * size)}\""

            let text, style, wanted =
                match span with
                | Plain text -> text, "", 0.0
                | Variable text -> text, " font-style=\"italic\"", 0.0
                | Subscript text -> text, small, round (0.25 * size)
                | Superscript text -> text, small, round (-0.4 * size)

            let attributes = style + (if wanted = level then "" else $" dy=\"{number (wanted - level)}\"")

            if text = "" then "", level
            elif attributes = "" then Markup.xml text, wanted
            else $"<tspan{attributes}>{Markup.xml text}</tspan>", wanted

        label |> List.mapFold set 0.0 |> fst |> String.Concat

    /// What has been drawn.
    member _.Elements: string = svg.ToString()

    override _.DrawLine(points, stroke, thickness, _, dashes, _) = path points "" (pen stroke thickness dashes)

    override _.DrawPolygon(points, fill, stroke, thickness, _, dashes, _) =
        path points "z" (paint "fill" fill + pen stroke thickness dashes)

    override _.DrawEllipse(box, fill, stroke, thickness, _) =
        let centre = $"cx=\"{number box.Center.X}\" cy=\"{number box.Center.Y}\""
        let style = paint "fill" fill + pen stroke thickness null
        svg.Append($"<circle {centre} r=\"{number (box.Width / 2.0)}\"{style}/>\n") |> ignore

    override _.DrawText(at, text, fill, _, size, _, rotation, across, down, _) =
        let label = SvgText.decode text

        let anchor =
            match across with
            | HorizontalAlignment.Center -> " text-anchor=\"middle\""
            | HorizontalAlignment.Right -> " text-anchor=\"end\""
            | _ -> ""

        let baseline =
            match down with
            | VerticalAlignment.Top -> 0.9
            | VerticalAlignment.Middle -> 0.35
            | _ -> -0.25

        let place =
            if rotation = 0.0 then
                $"x=\"{number at.X}\" y=\"{number (at.Y + baseline * size)}\""
            elif SvgText.width label < 1.15 then
                // A lone letter is easier to read upright: on its side, Γ looks like an L.
                $"x=\"{number (at.X + (baseline - 0.35) * size)}\" y=\"{number (at.Y + 0.35 * size)}\""
            else
                $"y=\"{number (baseline * size)}\" transform=\"translate({number at.X} {number at.Y}) rotate({number rotation})\""

        let style = $"{anchor} font-size=\"{number size}\"" + paint "fill" fill
        svg.Append($"<text {place}{style}>{spans size label}</text>\n") |> ignore

    override _.MeasureText(text, _, size, _) =
        if String.IsNullOrEmpty text then
            OxySize.Empty
        else
            OxySize(size * SvgText.width (SvgText.decode text), 1.15 * size)

    // A nested viewport clips without an id, so that many figures can share one page.
    override _.SetClip box =
        let x, y, width, height = number box.Left, number box.Top, number box.Width, number box.Height
        let viewport = $"x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\""
        svg.Append($"<svg {viewport} viewBox=\"{x} {y} {width} {height}\">\n") |> ignore

    override _.ResetClip() = svg.Append "</svg>\n" |> ignore

/// Turns plots into SVG.
module internal Svg =
    /// Draws a plot.
    let draw (width: float) (height: float) (model: PlotModel) : Drawing =
        let canvas = SvgCanvas()
        (model :> IPlotModel).Update true
        (model :> IPlotModel).Render(canvas, OxyRect(0.0, 0.0, width, height))

        // OxyPlot would draw the exception in place of the plot.
        match model.GetLastPlotException() with
        | null ->
            {
                Width = ceil width
                Height = ceil height
                Indent = model.PlotArea.Left
                Elements = canvas.Elements
            }
        | error -> raise (InvalidOperationException($"The figure could not be drawn: {error.Message}", error))

    /// Sets drawings in a grid, with `perRow` in each row and the axes of each column in line.
    let arrange (perRow: int) (drawings: Drawing list) : Drawing =
        let largest (line: int -> int) (extent: Drawing -> float) =
            [
                for _, panels in List.groupBy (fst >> line) (List.indexed drawings) ->
                    panels |> List.map (snd >> extent) |> List.max
            ]

        let column, row = (fun index -> index % perRow), (fun index -> index / perRow)
        let gap = 12.0
        let indents = largest column _.Indent
        let widths = List.map2 (+) indents (largest column (fun panel -> panel.Width - panel.Indent + gap))
        let lefts, tops = List.scan (+) 0.0 widths, List.scan (+) 0.0 (largest row _.Height)

        let place (index: int) (panel: Drawing) =
            let left = lefts[column index] + indents[column index] - panel.Indent
            $"<g transform=\"translate({int (round left)} {int tops[row index]})\">\n{panel.Elements}</g>\n"

        {
            Width = ceil (List.last lefts - gap)
            Height = List.last tops
            Indent = indents.Head
            Elements = String.Concat(List.mapi place drawings)
        }

    /// Puts a title above a drawing, unless it is empty.
    let titled (size: float) (title: string) (drawing: Drawing) : Drawing =
        if title = "" then
            drawing
        else
            let canvas, room = SvgCanvas(), ceil (1.8 * size)
            let width = max drawing.Width (ceil (size * (1.0 + SvgText.width [ Plain title ])))
            let at, text = ScreenPoint(width / 2.0, 0.5 * size), SvgText.encode [ Plain title ]
            let across, down = HorizontalAlignment.Center, VerticalAlignment.Top
            canvas.DrawText(at, text, OxyColors.Black, null, size, 400.0, 0.0, across, down, Nullable())
            let lowered = $"<g transform=\"translate(0 {int room})\">\n{drawing.Elements}</g>\n"
            { drawing with Width = width; Height = drawing.Height + room; Elements = canvas.Elements + lowered }

    /// A whole SVG file, which can also stand inside an HTML page.
    let document (description: string) (drawing: Drawing) : string =
        let size = $"width=\"{int drawing.Width}\" height=\"{int drawing.Height}\""

        $"<svg xmlns=\"http://www.w3.org/2000/svg\" {size} viewBox=\"0 0 {int drawing.Width} {int drawing.Height}\""
        + " font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\" fill=\"none\" stroke-linejoin=\"round\""
        + " xml:space=\"preserve\">\n"
        + $"<desc>{Markup.xml description}</desc>\n<rect {size} fill=\"#ffffff\"/>\n"
        + drawing.Elements
        + "</svg>\n"
