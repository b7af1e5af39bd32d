/// Figures at a chosen width, and as PDF and PNG.
module Ehd.Tests.PrintTests

open System
open System.Buffers.Binary
open System.IO
open System.Text.RegularExpressions
open System.Xml.Linq
open Expecto
open SkiaSharp
open Ehd
open Ehd.Reports
open Ehd.Tests.Samples
open Ehd.Tests.Language

let private wordy = "A long name, such as the Marangoni number Ma = β/Ca of a drop in castor oil"

/// One figure of each kind, and some with awkward labels.
let private kinds =
    lazy
        let drops = Support.prolate |> Case.set Points 9 |> Sweep.over R [ 0.5; 2.0; 3.0 ] |> Support.afresh
        let times = At.times [ 0.0; 0.0123 ]
        let sections = Study.sections times drops |> Figure.sections
        let plot = Figure.plot "CaE" [ "D"; "D_order1" ] sweep
        let grid = List.allPairs [ 0.01; 0.1; 1.0; 10.0 ] [ 1.0; 2.0; 3.0 ]
        let column (name: string) (value: float * float -> float) = numbers name (List.map value grid)
        let map = Cells.toFrame [ column "R" fst; column "Q" snd; column "D" (fun (r, q) -> 1e-6 * (r - q)) ]
        let close = Cells.toFrame [ numbers "t" [ 1.00011e-7; 1.00019e-7 ]; numbers "D" [ -123456.1; -123458.9 ] ]
        let heat = Figure.heatMap "R" "Q" "D" map

        [
            "plot", plot
            "lines", Figure.lines "Q" [ "D" ] map
            "convergence", Figure.convergence "R" [ "D" ] map |> Figure.powerLaw 1.0
            "long ticks", Figure.lines "t" [ "D" ] close
            "long labels",
            plot |> Figure.title wordy |> Figure.xLabel wordy |> Figure.yLabel wordy |> Figure.overlay wordy "Q" "D" map
            "heat map", heat
            "sections", sections
            "film", sections |> Figure.play |> Figure.title wordy
            "surfaces", Study.surfaces times drops |> Figure.surfaces "En"
            "panels", Figure.panels 3 [ plot; Figure.title "(b) Γ" plot; heat; Figure.panels 2 [ sections; plot ] ]
        ]

let private inPoints (millimetres: float) = millimetres * 72.0 / 25.4

let private checkLabels (name: string) (drawing: Drawing) =
    let boxes =
        [
            for line, runs in Drawing.texts drawing do
                for box in runs -> line, box
        ]

    Expect.isNonEmpty boxes name

    for line, box in boxes do
        let isInside = box.Left >= 0.0 && box.Top >= 0.0 && box.Right <= drawing.Width && box.Bottom <= drawing.Height
        Expect.isTrue isInside $"{name}: %A{line.Label} is cut off"

        for other, next in boxes do
            if line <> other && max box.Left next.Left < min box.Right next.Right then
                if max box.Top next.Top < min box.Bottom next.Bottom then
                    failtest $"{name}: %A{line.Label} meets %A{other.Label}"

let private saved (figure: Figure) (check: string -> unit) =
    Support.inFolder (fun folder ->
        for name, bytes in Figure.painted "f" figure do
            File.WriteAllBytes(Path.Combine(folder, name), bytes)

        check folder)

[<Tests>]
let tests =
    testList
        "Reports.Print"
        [
            test "labels are measured as Skia sets them, in the widest font that a viewer is likely to use" {
                use typeface = SKTypeface.FromData(SKData.CreateCopy Typeface.file.Value)
                use font = new SKFont(typeface, 2048f, LinearMetrics = true, Hinting = SKFontHinting.None)

                for c in ' ' .. '\u2FFF' do
                    Expect.equal (Typeface.has c) (font.ContainsGlyph(int c)) $"U+{int c:X4}"

                    if Typeface.has c then
                        Support.near 1e-3 (float (font.MeasureText(string c)) / 2048.0) (Typeface.width (string c))
            }
            test "in every kind of figure and at every width, labels stay apart and inside" {
                for name, figure in kinds.Value do
                    checkLabels name (Figure.drawing figure)

                    for width in [ 66.0; 85.0; 120.0; 180.0 ] do
                        checkLabels $"{name} at {width} mm" (Figure.drawing (Figure.width width figure))
            }
            test "panels stay side by side where they fit" {
                let plot, heat = (Map kinds.Value)["plot"], (Map kinds.Value)["heat map"]
                let shape (width: float) (figure: Figure) = Figure.drawing (Figure.width width figure)

                for width in 130.0..10.0..200.0 do
                    let drawing = Figure.panels 2 [ plot; plot; heat; (Map kinds.Value)["sections"] ] |> shape width
                    Expect.isLessThan drawing.Height (1.5 * drawing.Width) $"at {width} mm"
            }
            test "an SVG file has the chosen width, and no text below 7 pt" {
                for name, figure in kinds.Value do
                    let svg = Figure.toSvg (Figure.width 85.0 figure)
                    let attribute (key: string) = (nonNull ((nonNull (XDocument.Parse svg).Root).Attribute key)).Value
                    Expect.equal (attribute "width") "85mm" name
                    let points = inPoints 85.0 / float ((attribute "viewBox").Split(' ')[2])
                    let sizes = [ for size in Regex.Matches(svg, "font-size=\"(.*?)\"") -> float size.Groups[1].Value ]
                    Expect.isGreaterThanOrEqual (points * List.min sizes) 7.0 name
            }
            test "a PDF file has the chosen width, its own font, and text of at least 7 pt" {
                saved (Figure.width 85.0 (List.last kinds.Value |> snd)) (fun folder ->
                    let size = Regex.Match(Tools.poppler folder "pdfinfo" [ "f.pdf" ], @"Page size: +([\d.]+)")
                    Support.near 0.1 (inPoints 85.0) (float size.Groups[1].Value)

                    Expect.isMatch
                        (Tools.poppler folder "pdffonts" [ "f.pdf" ])
                        "DejaVuSans +CID TrueType +\\S+ +yes"
                        "font"

                    let words = Tools.poppler folder "pdftohtml" [ "-xml"; "-stdout"; "-i"; "-zoom"; "3"; "f.pdf" ]
                    Expect.stringContains words "(b) Γ" "the title"
                    let sizes = [ for size in Regex.Matches(words, "size=\"(\\d+)\"") -> float size.Groups[1].Value ]
                    Expect.equal (List.min sizes / 3.0) 7.0 "the subscripts, to a third of a point")
            }
            test "a PNG file has the chosen width at 600 dpi, and shows what Poppler sees in the PDF file" {
                saved (Figure.width 60.0 (snd kinds.Value.Head)) (fun folder ->
                    let bytes = File.ReadAllBytes(Path.Combine(folder, "f.png"))
                    let perMetre = BinaryPrimitives.ReadInt32BigEndian(ReadOnlySpan(bytes, 41, 4))
                    use picture = SKBitmap.Decode bytes
                    Expect.equal (bytes[37..40], perMetre, picture.Width) ("pHYs"B, 23622, 1417) "the size"
                    Tools.poppler folder "pdftoppm" [ "-r"; "600"; "-png"; "-singlefile"; "f.pdf"; "page" ] |> ignore
                    use page = SKBitmap.Decode(Path.Combine(folder, "page.png"))
                    let places = List.allPairs [ 0..3 .. picture.Width - 2 ] [ 0..3 .. picture.Height - 2 ]
                    let isInked (image: SKBitmap) (x: int, y: int) = image.GetPixel(x, y).Red < 128uy
                    let inked = places |> List.filter (isInked picture) |> List.length

                    let differing =
                        places |> List.filter (fun at -> isInked picture at <> isInked page at) |> List.length

                    Expect.isGreaterThan inked 2000 "ink"
                    Expect.isLessThan differing (inked / 4) "pixels that differ")
            }
            test "widths that cannot be kept are refused" {
                let named (name: string) = (Map kinds.Value)[name]
                expectRefusal "from 40 to 500 mm, but it is 3.4" (fun () -> Figure.width 3.4 (named "plot"))
                expectRefusal "after Figure.panels" (fun () -> Figure.panels 1 [ Figure.width 85.0 (named "plot") ])

                expectRefusal "with text of 7 pt it needs" (fun () ->
                    Figure.toSvg (Figure.width 40.0 (named "heat map")))
            }
        ]

[<Tests>]
let files =
    testSequenced (
        test "Reports: a figure is saved in three formats, and a character that the font lacks is named" {
            Support.inFolder (fun folder ->
                let figure = Figure.plot "CaE" [ "D" ] sweep |> Figure.title "漢"

                let save () =
                    Figure.save "a" figure
                    Report.create "" |> Report.figure "b" figure |> Report.write "r"

                let said = Support.standardError (fun () -> Support.withVariable "EHD_RESULTS" folder save)
                Expect.stringContains said "boxes for 漢" "the warning"

                Expect.equal
                    (List.sort [ for file in DirectoryInfo(folder).GetFiles() -> file.Name ])
                    [ "a.pdf"; "a.png"; "a.svg"; "b.pdf"; "b.png"; "b.svg"; "r.html"; "r.md" ]
                    "the files")
        }
    )
