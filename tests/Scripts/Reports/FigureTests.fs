module Ehd.Tests.FigureTests

open System
open System.Xml.Linq
open Ehd
open Ehd.Reports
open Ehd.Tests.Samples
open Expecto

let private elements (tag: string) (figure: Figure) =
    XDocument.Parse(Figure.toSvg figure).Descendants() |> Seq.filter (fun e -> e.Name.LocalName = tag) |> List.ofSeq

let private attribute (name: string) (element: XElement) =
    element.Attribute(XName.Get name) |> Option.ofObj |> Option.map _.Value |> Option.defaultValue ""

let private labels (figure: Figure) = elements "text" figure |> List.map _.Value

let private points (path: XElement) =
    (attribute "d" path).Trim('M', 'z').Split ' ' |> Array.map float |> Array.chunkBySize 2

let private extent (axis: int) (all: float[][]) =
    let along = all |> Array.map (fun point -> point[axis])
    Array.max along - Array.min along

/// A spheroid's mesh, with Γ = 1 + y/2, so that the far side has the higher values.
let private spheroid (winding: float) =
    let nodes =
        [
            for i in 0.0 .. 12.0 do
                for j in 0.0 .. 23.0 -> i, j, i * Math.PI / 12.0, winding * j * Math.PI / 12.0
        ]

    let column name value = numbers name (List.map value nodes)

    Cells.toFrame
        [
            column "row" (fun (i, _, _, _) -> i)
            column "column" (fun (_, j, _, _) -> j)
            column "x" (fun (_, _, theta, phi) -> sin theta * cos phi)
            column "y" (fun (_, _, theta, phi) -> sin theta * sin phi)
            column "z" (fun (_, _, theta, _) -> 2.0 * cos theta)
            column "Gamma" (fun (_, _, theta, phi) -> 1.0 + sin theta * sin phi / 2.0)
        ]

[<Tests>]
let tests =
    testList
        "Reports.Figure"
        [
            test "markers stand where their values say, on linear and logarithmic axes" {
                let frame = Cells.toFrame [ numbers "p" [ 0.0; 1.0; 4.0 ]; numbers "error" [ 1e-2; -1e-4; 1e-10 ] ]
                let markers = Figure.convergence "p" [ "error" ] frame |> elements "circle"

                for coordinate in [ "cx"; "cy" ] do
                    let at = markers |> List.map (attribute coordinate >> float)

                    Expect.floatClose
                        { absolute = 1e-3; relative = 0.0 }
                        ((at[1] - at[0]) / (at[2] - at[0]))
                        0.25
                        coordinate
            }

            test "the legend names the series and the theory, and no parameter that adds nothing" {
                let shown = Figure.plot "CaE" [ "D"; "D_order1" ] sweep |> labels
                Expect.containsAll shown [ "clean"; "linear"; "simulation"; "D, order 1"; "CaE" ] "labels"
            }

            test "a parameter that changes in step with x does not split a series" {
                let columns =
                    [
                        numbers "R" [ 1.0; 2.0; 1.0; 2.0 ]
                        numbers "Q" [ 3.0; 4.0; 3.0; 4.0 ]
                        numbers "Pe" [ 1.0; 1.0; 9.0; 9.0 ]
                    ]

                Expect.equal (Grouping.keys columns [ "R" ] []) [ "Pe" ] "keys"
            }

            test "a user's data is drawn inside the axes, under its own label" {
                let mine = Cells.toFrame [ numbers "field" [ 0.05; 3.0 ]; numbers "strain" [ 0.4; 0.5 ] ]
                let shown = Figure.plot "CaE" [ "D" ] sweep |> Figure.overlay awkward "field" "strain" mine |> labels
                Expect.containsAll shown [ awkward; "3" ] "the label, and a tick at the farthest point"
            }

            test "a section is drawn to scale" {
                let angles = [ for i in 0.0 .. 39.0 -> i * Math.PI / 20.0 ]

                let frame =
                    Cells.toFrame [ numbers "x" (List.map sin angles); numbers "z" [ for a in angles -> 1.5 * cos a ] ]

                let outline = Figure.sections frame |> elements "path" |> List.map points |> List.maxBy Array.length

                Expect.floatClose
                    { absolute = 0.005; relative = 0.0 }
                    (extent 1 outline / extent 0 outline)
                    1.5
                    "aspect ratio"
            }

            test "a 3D drop shows its near side, whichever way its mesh runs" {
                for winding in [ 1.0; -1.0 ] do
                    let faces =
                        Figure.surfaces "Gamma" (spheroid winding)
                        |> elements "path"
                        |> List.filter (fun p -> attribute "fill" p <> "" && attribute "fill" p = attribute "stroke" p)

                    let green =
                        faces |> List.averageBy (fun face -> float (Convert.ToInt32((attribute "fill" face)[3..4], 16)))

                    Expect.isLessThan (abs (faces.Length - 144)) 15 "half of the faces"
                    Expect.isLessThan green 100.0 "the dark end of the palette"
            }

            test "a heat map is blue below zero, red above, and grey where a case failed" {
                let frame =
                    Cells.toFrame
                        [
                            numbers "R" [ 1.0; 2.0; 1.0; 2.0 ]
                            numbers "Q" [ 1.0; 1.0; 2.0; 2.0 ]
                            numbers "D" [ -1.0; 1.0; 0.0; nan ]
                        ]

                let cells =
                    Figure.heatMap "R" "Q" "D" frame
                    |> elements "path"
                    |> List.filter (attribute "stroke-width" >> (=) "0.6")

                Expect.equal
                    (List.map (attribute "fill") cells)
                    [ "#2166ac"; "#b2182b"; "#f7f7f7"; "#a9a9a9" ]
                    "colours"
            }

            test "frames with no values, one value or extreme values still give a well-formed figure" {
                for values in
                    [ []; [ nan ]; [ 0.0 ]; [ 1.0; 1.0 + 1e-15 ]; [ infinity; 1.0 ]; [ 1e-300; 1e300 ]; [ -1.0; 0.0 ] ] do
                    let frame = Cells.toFrame [ numbers "x" values; numbers "z" values; numbers "D" values ]
                    let chart = Figure.plot "x" [ "D" ] frame

                    for figure in
                        [ chart; Figure.powerLaw 1.0 chart; Figure.sections frame; Figure.heatMap "x" "z" "D" frame ] do
                        Expect.isNonEmpty (labels figure) $"%A{values}"
                        Expect.isFalse ((Figure.toSvg figure).Contains "NaN") $"%A{values}"
            }

            test "mistakes are named" {
                let chart = Figure.plot "CaE" [ "D" ] sweep

                expectRefusal "no column 'Ca'. Its columns are: R, lambda, CaE" (fun () ->
                    Figure.plot "Ca" [ "D" ] sweep)

                expectRefusal "'clean' is not a number" (fun () -> Figure.lines "CaE" [ "eos" ] sweep)
                expectRefusal "2 rows have R = 2, CaE = 0.03" (fun () -> Figure.heatMap "R" "CaE" "D" sweep)
                expectRefusal "the lower first" (fun () -> Figure.xRange 1.0 0.0 chart)

                expectRefusal "must be positive" (fun () ->
                    chart |> Figure.logY |> Figure.yRange 0.0 1.0 |> Figure.toSvg)
            }
        ]
