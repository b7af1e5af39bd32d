namespace Ehd.Reports

open System
open OxyPlot

/// A span as it is set. Its size, and the drop of its baseline, are in units of the font's size.
type internal TextRun = { Text: string; IsItalic: bool; Scale: float; Drop: float }

/// Sets labels, and carries them through OxyPlot, which takes only strings, as private-use characters that start each span.
module internal PlotText =
    /// The size of subscripts and superscripts, which are the smallest text.
    let scriptScale: float = 0.8

    /// The distance between lines, in units of the font's size.
    let pitch: float = 1.35

    let runs (label: Span list) : TextRun list =
        let plain (text: string) = { Text = text; IsItalic = false; Scale = 1.0; Drop = 0.0 }

        label
        |> List.map (function
            | Plain text -> plain text
            | Variable text -> { plain text with IsItalic = true }
            | Subscript text -> { plain text with Scale = scriptScale; Drop = 0.22 }
            | Superscript text -> { plain text with Scale = scriptScale; Drop = -0.36 })
        |> List.filter (fun run -> run.Text <> "")

    /// The width of a label, in units of the font's size.
    let width (label: Span list) : float = runs label |> List.sumBy (fun run -> run.Scale * Typeface.width run.Text)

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
        |> String.concat ""

    /// The label that `encode` was given, or plain text.
    let decode (text: string) : Span list =
        [
            for piece in Text.RegularExpressions.Regex.Split(text, "(?=[\uE000-\uE003])") do
                if piece <> "" then
                    match piece[0] with
                    | '\uE000' -> Plain piece[1..]
                    | '\uE001' -> Variable piece[1..]
                    | '\uE002' -> Subscript piece[1..]
                    | '\uE003' -> Superscript piece[1..]
                    | _ -> Plain piece
        ]

    /// A label in a font of this size, as lines that are at most `room` pixels wide.
    let lines (size: float) (room: float) (label: Span list) : Span list list = Wrapping.lines width (room / size) label

    /// Those lines as a string for OxyPlot.
    let wrap (size: float) (room: float) (label: Span list) : string =
        lines size room label |> List.map encode |> String.concat "\n"

/// Dashes and gaps are in pixels, and a solid line has none.
type internal Pen = { Colour: OxyColor; Thickness: float; Dashes: float[] }

/// One line of text. `At` is on its baseline, and `Anchor` of its width lies before that point.
type internal Lettering =
    { Label: Span list; At: ScreenPoint; Anchor: float; Size: float; Degrees: float; Ink: OxyColor }

/// What a picture is made of, in pixels from its top left.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Shape =
    | Path of points: ScreenPoint[] * isClosed: bool * fill: OxyColor * Pen option
    | Circle of centre: ScreenPoint * radius: float * fill: OxyColor * Pen option
    | Text of Lettering
    | Clipped of OxyRect * Shape list
    | Moved of right: float * down: float * Shape list

/// A finished picture, in no format yet.
[<NoComparison; NoEquality>]
type internal Drawing =
    {
        Width: float
        Height: float
        /// The distance from its left edge to its axes.
        Indent: float
        /// The points in a pixel, if the user chose the picture's width.
        PrintScale: float option
        Shapes: Shape list
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Drawing =
    /// The space between panels.
    let gap: float = 12.0

    /// Each run of a line, with its start along the baseline from the line's anchor.
    let placedRuns (line: Lettering) : (float * TextRun) list =
        let place (start: float) (run: TextRun) = (start, run), start + line.Size * run.Scale * Typeface.width run.Text
        PlotText.runs line.Label |> List.mapFold place (-line.Anchor * line.Size * PlotText.width line.Label) |> fst

    let private box (line: Lettering) (start: float, run: TextRun) =
        let size, level = line.Size * run.Scale, line.Size * run.Drop
        let sine, cosine = Double.SinCosPi(line.Degrees / 180.0).ToTuple()

        // Capitals and ascenders reach 0.76 of the size, and descenders 0.21.
        let corner (along: float) (down: float) =
            ScreenPoint(line.At.X + cosine * along - sine * down, line.At.Y + sine * along + cosine * down)

        let stop = start + size * Typeface.width run.Text
        OxyRect(corner start (level - 0.76 * size), corner stop (level + 0.21 * size))

    /// Every line of text, with the box that each of its runs fills.
    let texts (drawing: Drawing) : (Lettering * OxyRect list) list =
        let rec within (right: float) (down: float) (shape: Shape) =
            match shape with
            | Shape.Text line ->
                let moved = { line with At = ScreenPoint(line.At.X + right, line.At.Y + down) }
                [ moved, List.map (box moved) (placedRuns line) ]
            | Shape.Clipped(_, shapes) -> List.collect (within right down) shapes
            | Shape.Moved(x, y, shapes) -> List.collect (within (right + x) (down + y)) shapes
            | _ -> []

        List.collect (within 0.0 0.0) drawing.Shapes

    /// Adds margins.
    let padded (left: float, top: float) (right: float, bottom: float) (drawing: Drawing) : Drawing =
        { drawing with
            Width = left + drawing.Width + right
            Height = top + drawing.Height + bottom
            Indent = left + drawing.Indent
            Shapes = if left = 0.0 && top = 0.0 then drawing.Shapes else [ Shape.Moved(left, top, drawing.Shapes) ]
        }

    /// Grows a drawing to hold any text that sticks out.
    let holdingText (drawing: Drawing) : Drawing =
        let boxes = List.collect snd (texts drawing)
        let excess (past: OxyRect -> float) = boxes |> List.fold (fun most box -> max most (ceil (past box + 1.0))) 0.0

        drawing
        |> padded
            (excess (fun box -> -box.Left), excess (fun box -> -box.Top))
            (excess (fun box -> box.Right - drawing.Width), excess (fun box -> box.Bottom - drawing.Height))

    /// Sets drawings in a grid, with `perRow` in each row and the axes of each column in line.
    let arrange (perRow: int) (drawings: Drawing list) : Drawing =
        let largest (line: int -> int) (extent: Drawing -> float) =
            [
                for _, panels in List.groupBy (fst >> line) (List.indexed drawings) ->
                    panels |> List.map (snd >> extent) |> List.max
            ]

        let column, row = (fun index -> index % perRow), (fun index -> index / perRow)
        let indents = largest column _.Indent
        let widths = List.map2 (+) indents (largest column (fun panel -> panel.Width - panel.Indent + gap))
        let lefts, tops = List.scan (+) 0.0 widths, List.scan (+) 0.0 (largest row _.Height)

        let place (index: int) (panel: Drawing) =
            let left = lefts[column index] + indents[column index] - panel.Indent
            Shape.Moved(round left, tops[row index], panel.Shapes)

        { drawings.Head with
            Width = ceil (List.last lefts - gap - 1e-6)
            Height = List.last tops
            Indent = indents.Head
            Shapes = List.mapi place drawings
        }

    /// Black text, with its first baseline at a point.
    let paragraph (size: float) (anchor: float) (x: float, y: float) (lines: Span list list) : Shape list =
        [
            for index, line in List.indexed lines ->
                let at = ScreenPoint(x, y + float index * PlotText.pitch * size)
                Shape.Text { Label = line; At = at; Anchor = anchor; Size = size; Degrees = 0.0; Ink = OxyColors.Black }
        ]

    /// Puts a title above a drawing, unless it is empty.
    let titled (size: float) (title: string) (drawing: Drawing) : Drawing =
        if title = "" then
            drawing
        else
            let lines = PlotText.lines size (drawing.Width - 4.0) [ Plain(Markup.oneLine title) ]
            let lowered = padded (0.0, ceil (size * (0.5 + PlotText.pitch * float lines.Length))) (0.0, 0.0) drawing

            { lowered with
                Shapes = paragraph size 0.5 (drawing.Width / 2.0, 1.4 * size) lines @ lowered.Shapes
            }
