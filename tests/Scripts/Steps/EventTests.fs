/// Runs that end in an event or go through one, and the last good state of those that fail.
module Ehd.Tests.Steps.EventTests

open System
open System.IO
open Expecto
open Ehd
open Ehd.Sweeps
open Ehd.Tests.Language.Support

let private only (column: string) (frame: Frame) = List.exactlyOne (numbers column frame)

let private statuses (frame: Frame) = List.distinct (texts "status" frame)

let private loose (r: float) (q: float) (ca: float) =
    Case.drop |> Case.set R r |> Case.set Q q |> Case.set CaE ca |> Case.set Tolerance 1e-3 |> Case.set Points 41

let private tip = loose 100.0 1.0 0.3 |> Case.set Times [ 0.0; 2.0; 20.0 ] |> Case.set Threshold.Curvature 100.0

let private hole = loose 0.1 2.0 0.35 |> Case.set Times [ 20.0 ] |> Case.set Threshold.Hole 0.02

/// The rod ρ = 0.27 √(1 − (z/10)⁸) of tests/reference/README.md.
let private rod =
    let map (x: float, y: float, z: float) =
        let width = 0.27 * sqrt ((1.0 + z * z) * (1.0 + z * z * z * z))
        width * x, width * y, 10.0 * z

    Case.drop
    |> Case.field Field.none
    |> Case.set CaE 1.0
    |> Case.set Shape (Shape.mapped "rod" map)
    |> Case.set Tolerance 1e-3
    |> Case.set Threshold.Neck 0.005
    |> Case.set Times [ 0.0; 70.0; 73.0 ]
    |> Case.set Points 41

let private breaking =
    rod
    |> Case.set ThroughPinchOff true
    |> Case.set Drops [ Drop.at (0.0, 0.0, 0.0) |> Drop.named "7" |> Drop.set R 5.0 ]

[<Tests>]
let endings =
    testList
        "Events"
        [
            test "a tip ends a run with its time, its results and its cone, in every step" {
                inFolder (fun store ->
                    let sweep = storedIn store tip

                    let run, final =
                        Study.evolve sweep,
                        Study.final (storedIn store (Case.measure [ Quantity.tipCurvature; Quantity.zMax ] tip))

                    Expect.equal (texts "status" run) [ "ok"; "ok"; "pointed tip" ] "the statuses"
                    Expect.equal (List.map Double.IsNaN (numbers "cone_angle" run)) [ true; true; false ] "the cone"
                    near 5.0 100.0 (only "tip_curvature" final)
                    near 1e-3 (only "z_max" final) (abs (only "event_z" final))

                    Expect.isTrue
                        (only "cone_angle" final > 5.0 && only "cone_angle" final < 49.3)
                        "below Taylor's angle"

                    let ending = only "t" final
                    Expect.equal ending (List.last (numbers "t" run)) "the time"

                    for view in [ Study.profiles; Study.sections; Study.surfaces ] do
                        let frame = view At.finish sweep

                        Expect.equal
                            (statuses frame, List.distinct (numbers "t" frame))
                            ([ "pointed tip" ], [ ending ])
                            "a view"

                        near 1e-6 (only "z_max" final) (List.max (numbers "z" frame))

                    let far = Study.fields At.finish [ 0.0, 0.0, 500.0 ] sweep
                    near 1e-3 1.0 (only "Ez" far)
                    let files = Study.vtk At.finish (Path.Combine(store, "vtk")) sweep
                    Expect.isTrue (statuses files = [ "pointed tip" ] && File.Exists (texts "file" files).Head) "VTK"
                    let timed = Study.sections (At.times [ 2.0; 20.0 ]) sweep

                    Expect.equal
                        (List.distinct (numbers "t" timed))
                        [ 2.0; ending ]
                        "the event stands for a later time"

                    Expect.equal (statuses (Study.sections (At.times [ 2.0 ]) sweep)) [ "ok" ] "before the event")
            }
            test "a hole has the thickness asked for, and is no failure" {
                let job = Measures.final.Job hole.Spec
                let rows = Runner.run "final" (afresh hole).Options [| job |]

                Expect.stringEnds
                    (Runner.summary "final" rows 0 1 1.0)
                    "1 ended in an event (1 hole), 0 failed"
                    "summary"

                let outline = hole |> Case.set Points 601 |> afresh |> Study.profiles At.finish
                Expect.equal (statuses outline) [ "hole" ] "the status"
                let points = List.zip (numbers "x" outline) (numbers "z" outline)
                let rim = points |> List.map fst |> List.max
                let ring, height = points |> List.filter (fun (x, z) -> x < 0.8 * rim && z > 0.0) |> List.minBy snd
                near 2e-4 0.02 (2.0 * height)
                near 0.02 ring (Cells.number (Row.cell rows.[0].[0] (List.findIndex ((=) "event_radius") job.Columns)))
            }
            test "both drops of a pair end at contact, with the gap asked for" {
                let pair = loose 0.1 1.0 0.1 |> Case.set Separation 2.5 |> Case.set Threshold.Gap 0.05
                let frame = pair |> Case.set T 100.0 |> Case.set Axis (1.0, 0.0, 0.0) |> afresh |> Study.final

                Expect.equal
                    (texts "status" frame, texts "event_drop" frame)
                    ([ "contact"; "contact" ], [ "1"; "1" ])
                    "rows"

                List.iter (near 1e-4 0.05) (numbers "gap" frame)
                List.iter (near 0.0251 0.0) (numbers "event_x" frame)
                List.iter (near 1e-12 0.0) (numbers "event_z" frame)
            }
            test "the time of an event converges with the tolerance" {
                let errors = [ Deviation.ofQuantity Quantity.time; Deviation.shape ]
                let frame = hole |> afresh |> Study.convergence At.finish (Refine.tolerance [ 1e-3; 1e-5 ]) errors
                Expect.equal (statuses frame) [ "hole" ] "the statuses"
                Expect.all (numbers "error" (Data.where "tol" 1e-3 frame)) (fun e -> e > 0.0 && e < 1e-2) "the errors"
            }
            test "a rod pinches off when and where the reference says" {
                let frame = rod |> afresh |> Study.final
                Expect.equal (statuses frame) [ "pinch-off" ] "the status"
                near 1e-5 0.005 (only "event_radius" frame)
                near 0.03 (72.316 + 1e-3 / 0.034) (only "breakup_time" frame)
                near 0.03 0.133 (abs (only "event_z" frame))
                near 1e-4 (0.27 * 0.27 * Math.PI * 160.0 / 9.0) (only "volume_above" frame + only "volume_below" frame)
            }
            test "a run goes on to daughters and a satellite, which are stored, drawn and played" {
                inFolder (fun store ->
                    let sweep = storedIn store breaking
                    let run = Study.evolve sweep
                    let after = Data.where "t" 73.0 run |> allOk

                    Expect.equal
                        (texts "drop" after, texts "parent" after)
                        ([ "7.1"; "7.2"; "7.3" ], [ "7"; "7"; "7" ])
                        "names"

                    Expect.allEqual (numbers "R" after) 5.0 "the source's own value"
                    List.iter2 (near 1e-4) [ 2.03572; 6e-5; 2.03572 ] (numbers "volume" after)
                    let passed = Data.where "status" "pinch-off" run
                    Expect.equal (texts "drop" passed, texts "parent" passed) ([ "7" ], [ "" ]) "the pinch-off"
                    near 1e-6 1.0 (List.sum (numbers "volume" after) / only "volume" passed)
                    Expect.equal (asText (Study.evolve sweep)) (asText run) "from the store"
                    let stored = ResultStore.load store |> Data.where "parent" "7"
                    Expect.equal (texts "drop" stored) (texts "drop" after) "in the store's frame"

                    let inside = Study.fields At.finish [ 0.0, 0.0, -1.0; 0.0, 0.0, 0.0 ] sweep
                    Expect.equal (texts "inside" inside) [ "7.3"; "7.2" ] "inside"
                    let outlines = Study.sections (At.times [ 0.0; 70.0; 73.0 ]) sweep
                    Expect.equal (List.distinct (texts "drop" outlines)) [ "7"; "7.1"; "7.2"; "7.3" ] "the outlines"

                    let footage: Reports.Footage =
                        { Columns = Cells.ofFrame outlines; Stage = Reports.Sections.stage (Cells.ofFrame outlines) }

                    let film = Reports.Film.shoot Reports.Film.pageBudget Reports.Style.defaults footage
                    Expect.equal (film.Shots |> List.map _.Time) [ 0.0; 70.0; 73.0 ] "one film"

                    let _, files =
                        Report.create "rod"
                        |> Report.figure "film" (outlines |> Figure.sections |> Figure.play)
                        |> Report.table "" after
                        |> Report.render "rod"

                    let file (name: string) : string = files |> List.find (fst >> (=) name) |> snd
                    Expect.stringContains (file "rod.html") (film.Shots |> List.last |> _.Packed) "the page"
                    Expect.stringContains (file "rod.csv") "\"7.1\"" "a name is text")
            }
        ]

[<Tests>]
let finishes =
    testList
        "The last good state"
        [
            test "a run that fails gives it with the reason" {
                let frame = loose 100.0 1.0 0.3 |> Case.set T 20.0 |> Case.set MaxDegree 15 |> afresh |> Study.final
                Expect.equal (statuses frame) [ "unresolved" ] "the status"
                Expect.isLessThanOrEqual (only "error_estimate" frame) 1e-3 "the estimate"
                let free = loose 100.0 1.0 0.3 |> Case.set T (only "t" frame) |> afresh |> Study.final |> allOk
                Expect.isGreaterThan (only "t" frame) 0.5 "the time"
                near 2e-3 (only "D" free) (only "D" frame)
            }
            test "a run that is not converged gives the last sample that is" {
                let pinned = prolate |> Case.set CaE 0.4 |> Case.set Degree 7 |> Case.set Times [ 0.0; 0.001; 2.0 ]
                let final, run = Study.final (afresh pinned), Study.evolve (afresh pinned)
                Expect.equal (statuses final, only "t" final) ([ "not converged" ], 0.001) "the row"
                Expect.equal (texts "t" run) [ "0"; "0.001"; "" ] "the series"
                let late = pinned |> Case.set Times [ 2.0 ] |> afresh |> Study.final
                Expect.equal (statuses late, texts "D" late) ([ "not converged" ], [ "" ]) "with no good sample"
            }
            test "the progress of a run that starts again counts its first pass" {
                let fractions = List.map (Progress.ofRun 4.0) [ 1.0; 4.0; 4.0; 0.0; 2.0; 4.0 ]
                Expect.equal fractions [ 0.25; 1.0; 1.0; 0.5; 0.75; 1.0 ] "the fractions"
            }
        ]

[<Tests>]
let parameters =
    let through = prolate |> Case.set T 0.0 |> Case.set ThroughPinchOff true

    testList
        "Parameters of events and fronts"
        [
            for reason, change in
                [
                    "p is pinned", Case.set Degree 9
                    "p_max is set", Case.set MaxDegree 15
                    "dt is set", Case.set TimeStep 0.1
                    "the scheme is midpoint", Case.set Scheme Scheme.midpoint
                    "reparametrize is off", Case.set Reparametrize false
                    "symmetry is none", Case.set Symmetry false
                    "the flow is not axisymmetric", Case.set Flow Flow.shear
                    "an initial shape is not", Case.set Shape (Shape.ellipsoid 1.0 1.1 1.2)
                    "the perturbation breaks", Case.set ReE 1.0 >> Case.set Perturbation 0.1
                    "a drop is off the axis", Case.set Separation 4.0 >> Case.set Angle 30.0
                    "gravity is not along", Case.set Bo 0.1 >> Case.set Gravity (1.0, 0.0, 0.0)
                    "there are more than 12", Case.set Drops [ for k in 0..12 -> Drop.at (0.0, 0.0, 3.0 * float k) ]
                ] do
                test $"they are refused where {reason}, as the engine would" {
                    refuses $"through_pinch_off = on needs a run on adaptive panels, but {reason}" (fun () ->
                        Study.final (change through))

                    let rows =
                        Runner.run "final" (afresh through).Options [| Measures.final.Job (change through).Spec |]

                    Expect.equal rows.[0].[0].Status "invalid" "the engine"
                }

            test "axisymmetric cases off the z axis are not refused" {
                let changes =
                    [
                        "oblique", Case.set Axis (1.0, 2.0, 3.0) >> Case.set Separation 4.0
                        "spheroid", Case.set Axis (1.0, 0.0, 0.0) >> Case.set Shape (Shape.ellipsoid 1.2 1.0 1.0)
                        "shifted", Case.set Drops [ Drop.at (5.0, 1.0, 0.0) ]
                        "stretched", Case.set Flow Flow.extension
                    ]

                through |> Sweep.variants "case" changes |> afresh |> Study.final |> allOk |> ignore
            }
            test "a threshold out of range, and a name that a fragment could have, are refused" {
                refuses "neck_threshold = 0.5 is out of range" (fun () ->
                    through |> Case.set Threshold.Neck 0.5 |> Study.final)

                let drops = [ Drop.at (0.0, 0.0, 3.0); Drop.at (0.0, 0.0, 0.0) |> Drop.named "1.2" ]
                refuses "could be named 1.2" (fun () -> through |> Case.set Drops drops |> Study.final)
            }
            test "diffusion lowers a sphere's dipole of charge as the closed form says, and needs ReE" {
                let weak = prolate |> Case.set CaE 1e-4 |> Case.set Lambda 1e4 |> Case.measure [ Quantity.chargeTop ]
                let diffusing = weak |> Case.set ChargeDiffusivity 0.5
                refuses "charge_diffusivity = 0.5 has no effect at ReE = 0" (fun () -> Study.steady diffusing)

                // q = 3 (R − Q)/(R + 2 + 2 (Q + 2) Re_E D) at the pole.
                near 1e-3 (6.0 / 8.0) (diffusing |> Case.set ReE 1.0 |> afresh |> Study.steady |> only "charge_top")
            }
        ]
