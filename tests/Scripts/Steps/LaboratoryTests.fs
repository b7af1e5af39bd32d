/// An alternating field, gravity and a wall, as a study meets them.
module Ehd.Tests.Steps.LaboratoryTests

open System
open Expecto
open Ehd
open Ehd.Tests.Language.Support

let private oblate = Case.drop |> Case.set R 0.1 |> Case.set Q 2.0 |> Case.set CaE 0.1

let private nearWall = prolate |> Case.set Wall Wall.electrode |> Case.set Drops [ Drop.at (0.0, 0.0, 1.5) ]

let private oils = silicone |> Case.set SI.DropViscosity 0.5

let private only (column: string) (frame: Frame) = List.exactlyOne (numbers column frame)

[<Tests>]
let alternating =
    testList
        "A study with a frequency"
        [
            test "each order of the theory gains a power of CaE, in both fields and with surfactant" {
                for field in [ Field.uniform; Field.quadrupole ] do
                    for surfactant in [ Surfactant.clean; Surfactant.linear 1.0 ] do
                        let compared =
                            oblate
                            |> Case.field field
                            |> Case.set Surfactant surfactant
                            |> Case.set Frequency 0.7
                            |> Case.set Tolerance 1e-12
                            |> Sweep.over CaE [ 0.004; 0.008 ]
                            |> afresh
                            |> Study.steady
                            |> allOk
                            |> Theory.compare [ 1; 2; 3 ]

                        for order in 1..3 do
                            let errors = numbers $"error_order{order}" compared
                            near 0.1 (float order) (Math.Log2(errors[1] / errors[0]))
            }
            test "the exact series has the closed form's first order, and a perfect dielectric's limit" {
                let series (r: string) (frequency: string) = Theory.exact 3 [ "R", r; "Q", "2"; "frequency", frequency ]

                // The ratio is 3 − i, so D1 = (9/16)(10 + 1 − 4 + 3/2)/26.
                Expect.equal (series "4" "1").["D1"] (Fractions.Fraction(153, 832)) "D1"
                Expect.equal (series "4" "inf") (series "2" "0") "at an infinite frequency"
            }
            test "a drop is oblate below the closed form's frequency, round at it, and prolate above" {
                let round = ClosedForm.sphericalFrequency 0.1 2.0 3.0

                let frame =
                    oblate
                    |> Case.set Lambda 3.0
                    |> Case.set CaE 1e-3
                    |> Case.set Tolerance 1e-12
                    |> Sweep.over Frequency [ 0.99 * round; round; 1.01 * round ]
                    |> afresh
                    |> Study.steady

                let d = numbers "D" frame
                Expect.isTrue (d[0] < -1e-7 && abs d[1] < 1e-12 && d[2] > 1e-7) $"D = %A{d}"
                Expect.isTrue (Double.IsNaN(ClosedForm.sphericalFrequency 3.0 1.5 1.0)) "a prolate drop has none"
            }
            test "the paper's formulas and the spheroid say that they do not apply" {
                let frame =
                    oblate |> Case.set Surfactant (Surfactant.linear 1.0) |> Case.set Frequency 1.0 |> Sweep.toFrame

                let notes = frame |> Theory.comparePublished [ 1 ] |> Theory.spheroidal

                for column in [ "published_note"; "spheroidal_note" ] do
                    Expect.stringContains (texts column notes).Head "alternate" column
            }
            test "hertz give the frequency, and a long period a warning, also from the store" {
                inFolder (fun folder ->
                    for _ in 1..2 do
                        let frame =
                            oils |> Sweep.over SI.Frequency [ 0.0; 1.0; 60.0 ] |> storedIn folder |> Study.steady

                        let messages = texts "message" (allOk frame)
                        near 1e-9 (120.0 * Math.PI * 5.0 * 8.8541878188e-12 / 4e-11) (numbers "frequency" frame).[2]
                        Expect.equal (messages[0], messages[2]) ("", "") "no warning"
                        Expect.stringContains messages[1] "period, 1 s" "the warning"
                        Expect.stringContains messages[1] "response time, 0.438 s" "the warning")
            }
            test "fields have their imaginary parts" {
                // The ratio is 3 − i, so the field inside is 3/(5 − i).
                let case = oblate |> Case.set R 4.0 |> Case.set Frequency 1.0 |> afresh
                let frame = case |> Study.fields At.start [ 0.0, 0.0, 0.5 ] |> allOk
                near 1e-8 (15.0 / 26.0) (only "Ez" frame)
                near 1e-8 (3.0 / 26.0) (only "Ez_im" frame)
            }
            test "a resolved oscillation has no steady state" {
                let resolved = oblate |> Case.set Frequency 1.0 |> Case.set ReE 0.1
                refuses "no steady state" (fun () -> Study.steady resolved)
                refuses "no steady state" (fun () -> Study.branch 0.3 resolved)

                refuses "cannot stop" (fun () ->
                    resolved |> Case.set T 1.0 |> Case.set Stop [ Stop.whenSteady ] |> Study.final)

                refuses "frequency = -1" (fun () -> oblate |> Case.set Frequency -1.0 |> Study.steady)
            }
        ]

[<Tests>]
let gravity =
    testList
        "A study with gravity"
        [
            test "densities give Hadamard's speed in metres a second" {
                let case = oils |> Case.set SI.DropDensity 960.0 |> Case.set SI.MediumDensity 970.0
                let frame = case |> Case.field Field.none |> afresh |> Study.steady |> allOk
                let expected = 4.0 / 15.0 * 10.0 * 9.80665 * 4e-6 / 0.5
                near 1e-12 expected (only "uz" frame * only "velocity_unit_m_s" frame)
                Expect.stringContains (texts "theory_note" (Theory.compare [ 1 ] frame)).Head "gravity" "the theory"
            }
            test "a drop's own Bo, and the direction of gravity, reach the engine" {
                let drops = [ Drop.at (0.0, 0.0, 0.0) |> Drop.set Bo 0.3 ]
                let case = prolate |> Case.field Field.none |> Case.set Drops drops |> Case.set Gravity (0.0, 2.0, 0.0)
                near 1e-9 0.8 (case |> afresh |> Study.velocities |> only "uy")
            }
            test "a settling drop stops when it is steady" {
                let case = prolate |> Case.set Bo 0.2 |> Case.set T 100.0 |> Case.set Stop [ Stop.whenSteady ] |> afresh
                let last = Study.final case |> allOk
                Expect.isLessThan (only "t" last) 20.0 "the time"
                near 1e-5 (Study.steady case |> only "uz") (only "uz" last)
            }
            test "what has no meaning is refused" {
                let heavy = prolate |> Case.set Bo 0.1
                refuses "uniform field" (fun () -> heavy |> Case.field Field.quadrupole |> Study.steady)
                refuses "background flow" (fun () -> heavy |> Case.set Flow Flow.shear |> Study.critical 1.0)
                refuses "CaE = 0" (fun () -> heavy |> Case.set CaE 0.0 |> Study.steady)
                refuses "but Bo" (fun () -> prolate |> Case.set Gravity (1.0, 0.0, 0.0) |> Study.steady)
                refuses "SI.MediumDensity is not" (fun () -> oils |> Case.set SI.DropDensity 1e3 |> Study.steady)
            }
        ]

[<Tests>]
let wall =
    testList
        "A study with a wall"
        [
            test "one drop has a gap, and points in the wall have no fields" {
                near 1e-12 0.5 (nearWall |> afresh |> Study.velocities |> only "gap")
                let points = [ 1.0, 0.0, -0.5; 1.0, 0.0, 0.0; 0.0, 0.0, 1.5 ]
                let frame = nearWall |> afresh |> Study.fields At.start points |> allOk
                Expect.equal (texts "inside" frame) [ "wall"; ""; "1" ] "where the points are"
                Expect.equal (texts "potential" frame).Head "" "the potential in the wall"
                near 1e-12 0.0 (numbers "potential" frame).[1]
            }
            test "figures draw it" {
                for step, draw in [ Study.sections, Figure.sections; Study.surfaces, Figure.surfaces "charge" ] do
                    let hasWall (case: Case) =
                        (case |> Case.set Points 5 |> afresh |> step At.start |> draw |> Figure.toSvg).Contains
                            "#d9d9d9"

                    Expect.equal (hasWall nearWall, hasWall (Case.set Wall Wall.none nearWall)) (true, false) "the wall"
            }
            test "what has no meaning is refused" {
                let start (change: Case -> Case) () = Study.velocities (change nearWall)
                refuses "one potential" (start (Case.field Field.quadrupole))
                refuses "one potential" (start (Case.set Axis (1.0, 0.0, 1.0)))
                refuses "No current" (start (Case.set Wall Wall.insulator))
                refuses "does not slip" (start (Case.set Flow Flow.extension))
                refuses "reaches z = -0.5" (start (Case.set Shape (Shape.ellipsoid 1.0 1.0 2.0)))
                refuses "Place them with drops" (start (Case.set Separation 3.0))
                refuses "far from any wall" (fun () -> Study.steady nearWall)
            }
        ]
