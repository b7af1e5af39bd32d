/// Paints drawings as PDF and PNG with Skia, in the font that Ehd carries. Nothing else loads Skia.
module internal Ehd.Reports.Painter

open System
open System.IO
open OxyPlot
open SkiaSharp

/// A PNG file past this many pixels gets a lower resolution.
let private maxPixels = 1e8

let private colourOf (colour: OxyColor) = SKColor(colour.R, colour.G, colour.B)
let private pointOf (point: ScreenPoint) = SKPoint(float32 point.X, float32 point.Y)

/// A screen's pixel is three quarters of a point.
let private pointsInPixel (drawing: Drawing) = defaultArg drawing.PrintScale 0.75

let private paintAll (canvas: SKCanvas) (scale: float) (drawing: Drawing) =
    use data = SKData.CreateCopy Typeface.file.Value
    use typeface = SKTypeface.FromData data
    use font = new SKFont(typeface, LinearMetrics = true, Subpixel = true, Hinting = SKFontHinting.None)
    use brush = new SKPaint(IsAntialias = true)
    use nib = new SKPaint(IsAntialias = true, IsStroke = true, StrokeJoin = SKStrokeJoin.Round)

    let fillAndStroke (fill: OxyColor) (stroke: Pen option) (draw: SKPaint -> unit) =
        if fill.IsVisible() then
            brush.Color <- colourOf fill
            draw brush

        for pen in Option.toList stroke do
            use dashes =
                if pen.Dashes.Length = 0 then null else SKPathEffect.CreateDash(Array.map float32 pen.Dashes, 0f)

            nib.Color <- colourOf pen.Colour
            nib.StrokeWidth <- float32 pen.Thickness
            nib.PathEffect <- dashes
            draw nib

    let apart (work: unit -> unit) =
        canvas.Save() |> ignore
        work ()
        canvas.Restore()

    let rec paint (shape: Shape) =
        match shape with
        | Shape.Path(points, isClosed, fill, pen) ->
            use path = new SKPath()
            path.AddPoly(Array.map pointOf points, isClosed)
            fillAndStroke fill pen (fun tool -> canvas.DrawPath(path, tool))
        | Shape.Circle(centre, radius, fill, pen) ->
            fillAndStroke fill pen (fun tool -> canvas.DrawCircle(pointOf centre, float32 radius, tool))
        | Shape.Text line ->
            apart (fun () ->
                canvas.Translate(pointOf line.At)
                canvas.RotateDegrees(float32 line.Degrees)
                brush.Color <- colourOf line.Ink

                for start, run in Drawing.placedRuns line do
                    font.Size <- float32 (line.Size * run.Scale)
                    font.SkewX <- if run.IsItalic then -0.2f else 0f
                    canvas.DrawText(run.Text, float32 start, float32 (line.Size * run.Drop), font, brush))
        | Shape.Clipped(box, shapes) ->
            apart (fun () ->
                canvas.ClipRect(SKRect(float32 box.Left, float32 box.Top, float32 box.Right, float32 box.Bottom))
                List.iter paint shapes)
        | Shape.Moved(right, down, shapes) ->
            apart (fun () ->
                canvas.Translate(float32 right, float32 down)
                List.iter paint shapes)

    canvas.Clear SKColors.White
    canvas.Scale(float32 scale)
    List.iter paint drawing.Shapes

/// One page of vectors, whose text stays text.
let pdf (description: string) (drawing: Drawing) : byte[] =
    let scale = pointsInPixel drawing
    use bytes = new MemoryStream()

    // Skia rounds the page's size to this resolution.
    let about = SKDocumentPdfMetadata(Subject = description, Creator = "Ehd", RasterDpi = 1440f)

    using (SKDocument.CreatePdf(bytes, about)) (fun document ->
        paintAll (document.BeginPage(float32 (scale * drawing.Width), float32 (scale * drawing.Height))) scale drawing
        document.EndPage()
        document.Close())

    bytes.ToArray()

/// The chunk pHYs, which Skia does not write. A word processor takes the picture's size from it.
let private resolutionChunk (dotsPerInch: float) =
    let bigEndian (value: uint32) = [| for shift in [ 24; 16; 8; 0 ] -> byte (value >>> shift) |]
    let perMetre = bigEndian (uint32 (round (dotsPerInch / 0.0254)))
    let content = Array.concat [ "pHYs"B; perMetre; perMetre; [| 1uy |] ]
    let mutable crc = UInt32.MaxValue

    for value in content do
        crc <- crc ^^^ uint32 value

        for _ in 1..8 do
            crc <- (crc >>> 1) ^^^ (0xEDB88320u * (crc &&& 1u))

    Array.concat [ bigEndian 9u; content; bigEndian ~~~crc ]

/// At 600 dots to the inch if the user chose a width, and otherwise at 300.
let png (drawing: Drawing) : byte[] =
    let inches = pointsInPixel drawing / 72.0
    let wanted = if drawing.PrintScale.IsSome then 600.0 else 300.0
    let scale = min (wanted * inches) (sqrt (maxPixels / (drawing.Width * drawing.Height)))
    let dots (pixels: float) = int (round (scale * pixels))
    use bitmap = new SKBitmap(dots drawing.Width, dots drawing.Height, true)
    using (new SKCanvas(bitmap)) (fun canvas -> paintAll canvas scale drawing)
    use pixels = bitmap.PeekPixels()
    use encoded = nonNull (pixels.Encode(SKPngEncoderOptions(SKPngEncoderFilterFlags.Up, 3)))

    // The signature and the header take 33 bytes.
    Array.insertManyAt 33 (resolutionChunk (scale / inches)) (encoded.ToArray())
