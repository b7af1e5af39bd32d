module Ehd.Tests.Reports.CrowdFigureTests

open System
open System.Text.RegularExpressions
open Expecto
open Ehd

/// Unit spheres with these centres in a cube of side 30, as meshes of so many rings.
let private meshes (rings: int) (centres: (float * float * float) list) =
    let rows =
        [
            for drop, (x, y, z) in List.indexed centres do
                for row in 0 .. rings - 1 do
                    for column in 0 .. 2 * rings - 3 do
                        let theta, phi = float row / float (rings - 1), float column / float (rings - 1)
                        let across = Double.SinPi theta

                        [ float drop; float row; float column; Double.CosPi theta ]
                        @ [ x + across * Double.CosPi phi; y + across * Double.SinPi phi; z + Double.CosPi theta ]
        ]

    let names = [ "drop"; "row"; "column"; "Gamma"; "x"; "y"; "z" ]
    let columns = List.transpose rows |> List.map (List.map Cell.Number >> Array.ofList) |> List.zip names
    Cells.toFrame (("box", Array.create rows.Length (Cell.Text "30 30 30")) :: columns)

let private grid =
    [
        for i in 0..3 do
            for j in 0..3 do
                for k in 0..3 -> 2.0 + 8.0 * float i, 2.0 + 8.0 * float j, 2.0 + 8.0 * float k
    ]

let private count (pattern: string) (svg: string) = Regex.Count(svg, pattern)

[<Tests>]
let crowds =
    testList
        "Figures of crowds"
        [
            test "a box is drawn, and drops that have left it are brought back" {
                let drifted =
                    grid |> List.mapi (fun i (x, y, z) -> if i % 7 = 0 then x + 30.0, y - 60.0, z + 30.0 else x, y, z)

                for draw, edges in [ Figure.surfaces "Gamma", 12; Figure.sections, 1 ] do
                    let svg (centres: (float * float * float) list) = meshes 3 centres |> draw |> Figure.toSvg
                    Expect.equal (count "stroke=\"#5a5a5a\"" (svg grid)) edges "the edges"
                    Expect.isTrue (svg drifted = svg grid) "the same picture"
            }
            test "a face is left out only if nearer ones hide it" {
                let square (x: float, side: float) =
                    [|
                        for a, b in [ 0.0, 0.0; side, 0.0; side, side; 0.0, side ] -> OxyPlot.DataPoint(x + a, 0.3 + b)
                    |]

                let hidden, peeping, tiny = (12.3, 4.0), (27.3, 5.0), (50.3, 0.2)
                let covers = [ 10.3, 10.0; 20.3, 10.0 ]

                let shown =
                    Reports.Visibility.shown square (Array.ofList ([ hidden; 18.3, 4.0; peeping; tiny ] @ covers))

                Expect.equal (List.ofArray shown) ([ peeping; tiny ] @ covers) "the faces"
            }
            test "the faces of small drops do not grow with their meshes" {
                let faces (rings: int) = meshes rings grid |> Figure.surfaces "Gamma" |> Figure.toSvg |> count "<path"
                Expect.isLessThan (faces 21) (2 * faces 9) "the faces"
            }
        ]
