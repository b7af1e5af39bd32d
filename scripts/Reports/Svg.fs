/// Writes drawings as SVG. The setting of each line of text is left to the viewer.
module internal Ehd.Reports.Svg

open System
open System.Globalization
open System.Text
open OxyPlot

let private rounded (digits: int) (value: float) =
    (Math.Round(value, digits) + 0.0).ToString CultureInfo.InvariantCulture

let private number (value: float) = rounded 1 value

let private paint (attribute: string) (colour: OxyColor) =
    if colour.IsVisible() then $" {attribute}=\"#{colour.R:x2}{colour.G:x2}{colour.B:x2}\"" else ""

let private style (fill: OxyColor) (stroke: Pen option) =
    match stroke with
    | None -> paint "fill" fill
    | Some pen ->
        let width = if pen.Thickness = 1.0 then "" else $" stroke-width=\"{number pen.Thickness}\""
        let pattern = pen.Dashes |> Array.map number |> String.concat " "
        let dashes = if pattern = "" then "" else $" stroke-dasharray=\"{pattern}\""
        paint "fill" fill + paint "stroke" pen.Colour + width + dashes

let private text (line: Lettering) =
    // Offsets by dy, since not every viewer knows baseline-shift.
    let set (level: float) (run: TextRun) =
        let wanted = round (run.Drop * line.Size)

        let attributes =
            (if run.IsItalic then " font-style=\"italic\"" else "")
            + (if run.Scale = 1.0 then "" else $" font-size=\"{number (run.Scale * line.Size)}\"")
            + (if wanted = level then "" else $" dy=\"{number (wanted - level)}\"")

        (if attributes = "" then Markup.xml run.Text else $"<tspan{attributes}>{Markup.xml run.Text}</tspan>"), wanted

    let x, y = number line.At.X, number line.At.Y

    let place =
        if line.Degrees = 0.0 then
            $"x=\"{x}\" y=\"{y}\""
        else
            $"transform=\"translate({x} {y}) rotate({number line.Degrees})\""

    let anchor =
        match line.Anchor with
        | 0.5 -> " text-anchor=\"middle\""
        | 1.0 -> " text-anchor=\"end\""
        | _ -> ""

    let spans = PlotText.runs line.Label |> List.mapFold set 0.0 |> fst |> String.concat ""
    $"<text {place}{anchor} font-size=\"{number line.Size}\"" + paint "fill" line.Ink + $">{spans}</text>\n"

let rec private write (svg: StringBuilder) (shape: Shape) : unit =
    let add (markup: string) = svg.Append markup |> ignore

    match shape with
    | Shape.Path(points, isClosed, fill, pen) ->
        let coordinates = points |> Array.map (fun point -> number point.X + " " + number point.Y) |> String.concat " "
        add ("<path d=\"M" + coordinates + (if isClosed then "z\"" else "\"") + style fill pen + "/>\n")
    | Shape.Circle(centre, radius, fill, pen) ->
        add $"<circle cx=\"{number centre.X}\" cy=\"{number centre.Y}\" r=\"{number radius}\"{style fill pen}/>\n"
    | Shape.Text line -> add (text line)
    | Shape.Clipped(box, shapes) ->
        // A nested viewport clips without an id, so that many figures can share one page.
        let x, y, width, height = number box.Left, number box.Top, number box.Width, number box.Height
        add $"<svg x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" viewBox=\"{x} {y} {width} {height}\">\n"
        List.iter (write svg) shapes
        add "</svg>\n"
    | Shape.Moved(right, down, shapes) ->
        add $"<g transform=\"translate({number right} {number down})\">\n"
        List.iter (write svg) shapes
        add "</g>\n"

/// A whole SVG file, which can also stand inside an HTML page.
let document (description: string) (drawing: Drawing) : string =
    let size (length: float -> string) = $"width=\"{length drawing.Width}\" height=\"{length drawing.Height}\""

    let outer (pixels: float) =
        match drawing.PrintScale with
        | Some points -> rounded 2 (pixels * points * 25.4 / 72.0) + "mm"
        | None -> number pixels

    let body = StringBuilder()
    List.iter (write body) drawing.Shapes

    $"<svg xmlns=\"http://www.w3.org/2000/svg\" {size outer}"
    + $" viewBox=\"0 0 {number drawing.Width} {number drawing.Height}\""
    + " font-family=\"Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif\" fill=\"none\""
    + " stroke-linejoin=\"round\" xml:space=\"preserve\">\n"
    + $"<desc>{Markup.xml description}</desc>\n<rect {size number} fill=\"#ffffff\"/>\n"
    + body.ToString()
    + "</svg>\n"
