/// The steps, end to end through the engine, against closed forms.
module Ehd.Tests.Steps.StudyTests

open System
open System.IO
open Expecto
open Ehd
open Ehd.Sweeps
open Ehd.Tests.Language.Support

let private only (column: string) (frame: Frame) = List.exactlyOne (numbers column frame)

let private last (column: string) (frame: Frame) = List.last (numbers column frame)

let private solve (step: Sweep -> Frame) (sweep: Sweep) = sweep |> afresh |> step |> allOk

/// For R = 3, Q = 1 and λ = 1: Taylor's D over Ca_E, his flow's amplitude, and the relaxation time over Ca_E.
let private taylor, flowAmplitude, relaxation = 9.0 / 400.0 * 11.0, 0.036, 35.0 * 5.0 / 80.0

let private weak = prolate |> Case.set CaE 1e-4

let private conducting = prolate |> Case.set R 1e6

[<Tests>]
let steady =
    testList
        "Steady steps"
        [
            test "a case with no steady shape is a row with no numbers among good ones" {
                let frame = conducting |> Sweep.over CaE [ 0.1; 0.3; 0.0 ] |> afresh |> Study.steady
                Expect.equal (texts "status" frame) [ "ok"; "no steady shape"; "ok" ] "the statuses"
                Expect.equal (List.map Double.IsNaN (numbers "D" frame)) [ false; true; false ] "the empty cells"
            }
            test "a pinned degree that misses the tolerance shows no number" {
                let frame = conducting |> Case.set CaE 0.19 |> Case.set Degree 5 |> afresh |> Study.steady
                Expect.equal (texts "status" frame, texts "D" frame) ([ "not converged" ], [ "" ]) "the row"
            }
            test "the frame is the same from the store, afresh, and on one thread" {
                inFolder (fun store ->
                    let sweep = prolate |> Case.measure [ Quantity.volume ] |> Sweep.over R [ 0.5; 2.0; 5.0 ]
                    let first = sweep |> storedIn store |> Study.steady
                    List.iter (near 1e-8 (4.0 * Math.PI / 3.0)) (numbers "volume" first)
                    Expect.equal (sweep |> storedIn store |> Study.steady |> asText) (asText first) "from the store"
                    Expect.equal (sweep |> Run.threads 1 |> solve Study.steady |> asText) (asText first) "afresh")
            }
            test "a profile has the sphere's field and Taylor's flow" {
                let frame = weak |> Case.set Points 7 |> solve (Study.profiles At.steady)
                List.iter2 (near 1e-9) [ 0.0..30.0..180.0 ] (numbers "theta" frame)
                let angles = numbers "theta" frame |> List.map Double.DegreesToRadians
                List.iter2 (fun theta -> near 1e-3 (1.8 * cos theta)) angles (numbers "En" frame)
                List.iter2 (fun theta -> near 1e-3 (-0.6 * sin theta)) angles (numbers "Et" frame)
                List.iter2 (fun theta -> near 1e-4 (-flowAmplitude * sin (2.0 * theta))) angles (numbers "ut" frame)
            }
            test "fields at points are the sphere's, inside and outside" {
                let frame = weak |> solve (Study.fields At.steady [ 0.0, 0.0, 0.5; 0.0, 0.0, 2.0 ])
                Expect.equal (texts "inside" frame) [ "1"; "" ] "inside"
                List.iter2 (near 1e-4) [ 0.6; 1.1 ] (numbers "Ez" frame)
                List.iter2 (near 1e-4) [ -0.75 * flowAmplitude; 0.375 * flowAmplitude ] (numbers "uz" frame)
            }
            test "a branch is stable up to its fold, which is the critical point" {
                let frame = conducting |> Case.set Tolerance 1e-3 |> afresh |> Study.branch 1.0
                let marks = texts "stability" frame

                Expect.equal
                    (marks |> List.filter ((<>) "") |> List.distinct)
                    [ "stable"; "fold"; "unstable" ]
                    "the order"

                near 1e-4 0.20441 ((numbers "CaE" frame)[List.findIndex ((=) "fold") marks])
                Expect.stringContains (List.last (texts "message" frame)) "a tip" "why it ends"
            }
            test "a range with no fold says so" {
                Expect.equal (prolate |> afresh |> Study.critical 0.1 |> texts "status") [ "no fold" ] "the status"
            }
            test "weak shear gives Taylor's deformation at 45 degrees" {
                let sheared = Case.drop |> Case.field Field.none |> Case.set CaE 0.01 |> Case.set Flow Flow.shear
                let frame = sheared |> Case.set FlowRate 0.1 |> solve Study.steady
                near 1e-6 (0.001 * 35.0 / 32.0) (only "D_principal" frame)
                near 0.2 45.0 (only "tilt" frame)
            }
        ]

[<Tests>]
let inTime =
    let tau = 1e-4 * relaxation
    let relaxing = weak |> Case.set Tolerance 1e-9 |> Case.set T (2.0 * tau)
    let short = prolate |> Case.set Times [ 0.0; 0.1; 0.2 ]

    testList
        "Steps in time"
        [
            test "D rises and, once the field is off, falls with the relaxation time" {
                let frame = relaxing |> Case.set Schedule (Schedule.offAt tau) |> solve Study.evolve
                Expect.equal frame.RowCount 21 "the default times"

                let expected (t: float) =
                    1e-4 * taylor * (1.0 - exp (-min t tau / tau)) * exp (-max 0.0 (t - tau) / tau)

                List.iter2 (expected >> near 2e-8) (numbers "t" frame) (numbers "D" frame)
            }
            test "an oblate drop whose surface never stops flowing holds its steady shape in 3D to T = 50" {
                let oblate =
                    Case.drop |> Case.set R 0.1 |> Case.set Q 2.0 |> Case.set CaE 0.2 |> Case.set Axis (1.0, 2.0, 3.0)

                let frame =
                    oblate
                    |> Case.set Symmetry false
                    |> Case.set Times [ 15.0; 30.0; 50.0 ]
                    |> Case.measure [ Quantity.surfaceSpeed ]
                    |> solve Study.evolve

                List.iter (near 1e-6 (oblate |> solve Study.steady |> only "D")) (numbers "D" frame)
                Expect.isGreaterThan (last "surface_speed" frame) 0.1 "the flow"
            }
            test "a ramp equals the same function of one's own" {
                let ramp = Schedule.custom "mine" [ 0.0; 0.1 ] (fun t -> min 1.0 (t / 0.1))

                let frame =
                    short |> Sweep.over Schedule [ Schedule.ramp 0.0 0.1; ramp; Schedule.constant ] |> solve Study.final

                let d = numbers "D" frame
                near 1e-12 d[0] d[1]
                Expect.isLessThan d[0] (0.9 * d[2]) "the ramp lags"
            }
            test "a run starts from the shape and the concentration given" {
                let frame =
                    short
                    |> Case.set Surfactant (Surfactant.linear 0.5)
                    |> Case.set Shape (Shape.ellipsoid 1.0 1.0 1.25)
                    |> Case.set Concentration (Concentration.custom "tilted" (fun (_, _, z) -> 1.0 + 0.1 * z))
                    |> solve Study.evolve

                near 1e-6 (0.25 / 2.25) (numbers "D" frame).Head
                near 1e-6 1.125 (numbers "Gamma_max" frame).Head
            }
            test "at a pinned degree the rows end where the tolerance is missed, unless it is the steps' alone" {
                let pinned = prolate |> Case.set CaE 0.4 |> Case.set Degree 7 |> Case.set Times [ 0.0; 2.0 ]
                Expect.equal (pinned |> afresh |> Study.evolve |> texts "status") [ "ok"; "not converged" ] "at 1e-6"
                let frame = pinned |> Case.set Tolerance 1e-2 |> Case.set TimeTolerance 1e-6 |> solve Study.evolve

                near
                    (last "error_estimate" frame)
                    (prolate |> Case.set CaE 0.4 |> Case.set T 2.0 |> solve Study.final |> only "D")
                    (last "D" frame)
            }
            test "fields that miss the tolerance are withheld, and the shape is not" {
                let close = prolate |> Case.set Separation 2.05 |> Case.set T 0.0 |> Case.set Points 3

                let frame =
                    close
                    |> Case.set Degree 11
                    |> Case.set MaxDegree 11
                    |> Case.set Tolerance 1e-4
                    |> afresh
                    |> Study.profiles At.finish

                near 1e-9 2.025 (numbers "z" frame).Head
                Expect.allEqual (texts "En" frame) "" "the field"
                Expect.stringContains (texts "message" frame).Head "miss the tolerance" "the message"
            }
            test "each kind of condition ends a run early, and says so" {
                let own = Stop.custom "D past 0.01" (fun value -> value Quantity.D > 0.01)
                let stops = [ [ Stop.above Quantity.D 0.01 ]; [ own ]; [ Stop.whenSteady ] ]
                let frame = prolate |> Case.set T 1000.0 |> Sweep.over Stop stops |> solve Study.final
                let t, d = numbers "t" frame, numbers "D" frame
                Expect.isTrue (t[0] = t[1] && t[0] < 1.0 && d[0] > 0.01 && t[2] < 1000.0) $"the times {t}"
                near 1e-5 0.0257461613823 d[2]
                Expect.stringContains (texts "message" frame).Head "D > 0.01" "the message"
            }
            test "a run that fails keeps its rows, and ends with its reason" {
                let exhausted =
                    prolate |> Case.set CaE 0.4 |> Case.set Surfactant (Surfactant.linear 5.0) |> Case.set R 1e3

                let frame =
                    exhausted
                    |> Case.set MaxDegree 23
                    |> Case.set T 20.0
                    |> Case.set Tolerance 1e-3
                    |> afresh
                    |> Study.evolve

                Expect.equal (texts "status" frame).Head "ok" "the first row"
                Expect.notEqual (List.last (texts "status" frame)) "ok" "the last row"
                Expect.isTrue (Double.IsNaN(last "D" frame)) "the last row has no number"
            }
            test "sections, surfaces and VTK files reuse the stored run" {
                inFolder (fun store ->
                    let sweep = short |> Case.set Points 5 |> storedIn store
                    let d = sweep |> Study.evolve |> last "D"
                    let checkpoint = Array.exactlyOne (filesIn store "*.checkpoint")
                    let written = File.GetLastWriteTimeUtc checkpoint
                    let section = sweep |> Study.sections (At.times [ 0.2 ]) |> allOk
                    let x, z = numbers "x" section, numbers "z" section
                    Expect.equal x.Length 9 "the points"
                    near 1e-12 0.0 (abs (x.Head - List.last x) + abs (z.Head - List.last z))
                    near 1e-9 d ((List.max z - List.max x) / (List.max z + List.max x))
                    Expect.equal (sweep |> Study.surfaces At.finish |> allOk).RowCount (5 * 8) "the mesh"
                    let files = sweep |> Study.vtk (At.times [ 0.0; 0.2 ]) (Path.Combine(store, "vtk")) |> allOk

                    Expect.equal
                        (filesIn store "*.pvd", (filesIn store "*.vtp").Length)
                        (Array.ofList (texts "file" files), 2)
                        "VTK"

                    Expect.equal
                        (filesIn store "*.checkpoint", File.GetLastWriteTimeUtc checkpoint)
                        ([| checkpoint |], written)
                        "run")
            }
            test "a run that is stopped again and again ends as an undisturbed one" {
                inFolder (fun store ->
                    let case = short |> Case.set Schedule (Schedule.custom "wave" [] (fun t -> cos (20.0 * t)))
                    let job = Measures.evolve.Job case.Spec

                    let attempt (store: string option) (steps: int) =
                        use stop = new Threading.CancellationTokenSource()
                        let left = ref steps

                        let count (_: float) =
                            left.Value <- left.Value - 1

                            if left.Value = 0 then
                                stop.Cancel()

                        job.Compute
                            {
                                Threads = 1
                                Cancellation = stop.Token
                                Recorder = Recorder job.Functions
                                Store = store
                                Report = count
                            }

                    let attempts = Seq.init 100 (fun _ -> attempt (Some store) 2) |> Seq.cache
                    let stops = attempts |> Seq.findIndex (Row.firstFailure >> Option.isNone)
                    Expect.isGreaterThan stops 1 "the stops"
                    let shown (rows: Row[]) = [ for row in rows -> Array.map Cells.text row.Cells ]
                    Expect.equal (shown (Seq.item stops attempts)) (shown (attempt None -1)) "the rows")
            }
            test "a checkpoint of one's own gives times that it has passed, and is left as it is" {
                inFolder (fun folder ->
                    let file = Path.Combine(folder, "run.checkpoint")
                    let kept = prolate |> Case.set Checkpoint file
                    kept |> Case.set Times [ 0.1; 0.4 ] |> solve Study.evolve |> ignore
                    let saved = File.ReadAllBytes file
                    let again = kept |> Case.set Times [ 0.333; 0.4 ] |> solve Study.evolve
                    Expect.equal (numbers "t" again) [ 0.1; 0.333; 0.4 ] "the rows"
                    near 3e-6 (prolate |> Case.set T 0.333 |> solve Study.final |> only "D") ((numbers "D" again)[1])

                    let viewed =
                        kept |> Case.set T 0.4 |> Case.set Points 3 |> solve (Study.profiles (At.times [ 0.25 ]))

                    Expect.equal (numbers "t" viewed) [ 0.25; 0.25; 0.25 ] "the view"
                    Expect.equal (File.ReadAllBytes file) saved "the file"
                    let longer = kept |> Case.set Times [ 0.2; 0.5 ] |> solve Study.evolve
                    Expect.equal (numbers "t" longer) [ 0.1; 0.2; 0.4; 0.5 ] "earlier and later times together")
            }
            test "too many points for fields are refused before a case is looked at" {
                let counted = Array.create 4_194_305 (2.0, 0.0, 0.0)
                refuses "4194305 points, and the limit is 4194304" (fun () -> Study.fields At.steady counted Case.drop)
                let endless = Seq.unfold (fun point -> Some(point, point)) (2.0, 0.0, 0.0)
                refuses "the limit is 4194304" (fun () -> Study.fields At.steady endless Case.drop)
            }
            test "a checkpoint of one's own carries on to a later T, and refuses another case" {
                inFolder (fun folder ->
                    let kept = prolate |> Case.set Checkpoint (Path.Combine(folder, "run.checkpoint"))
                    kept |> Case.set Times [ 0.1 ] |> solve Study.evolve |> ignore
                    let longer = kept |> Case.set Times [ 0.3 ] |> solve Study.evolve
                    Expect.equal (numbers "t" longer) [ 0.1; 0.3 ] "the rows of both runs"
                    near 3e-6 (prolate |> Case.set T 0.3 |> solve Study.final |> only "D") (last "D" longer)
                    let other = kept |> Case.set R 4.0 |> Case.set T 0.5 |> afresh |> Study.final
                    Expect.stringContains (texts "message" other).Head "other parameters" "the message")
            }
        ]

[<Tests>]
let manyDrops =
    testList
        "Steps on many drops"
        [
            test "each drop has its row, its name and its own values" {
                let drops =
                    [
                        Drop.at (0.0, 0.0, 2.0) |> Drop.named "top" |> Drop.set R 5.0
                        Drop.at (0.0, 0.0, -2.0) |> Drop.radius 0.5
                    ]

                let frame = prolate |> Case.set Drops drops |> Case.set Times [ 0.0; 0.01 ] |> solve Study.evolve

                Expect.equal
                    (texts "drop" frame, numbers "R" frame)
                    ([ "top"; "2"; "top"; "2" ], [ 5.0; 3.0; 5.0; 3.0 ])
                    "rows"

                near 1e-6 2.5 (numbers "gap" frame).Head
            }
            test "the distance between a pair changes as their velocities say" {
                let frame =
                    prolate |> Case.set Separation 5.0 |> Sweep.over Angle [ 0.0; 90.0 ] |> solve Study.velocities

                let ux, uz, rate = numbers "ux" frame, numbers "uz" frame, numbers "distance_rate" frame
                near 1e-9 (2.0 * uz[0]) rate[0]
                near 1e-9 (2.0 * ux[2]) rate[2]
                Expect.isLessThan (rate[0] * rate[2]) 0.0 "along and across the field, the signs differ"
            }
        ]

[<Tests>]
let convergence =
    testList
        "Convergence studies"
        [
            test "the fit leaves out a plateau" {
                let errors = [ for p in 1.0 .. 8.0 -> p, (if p < 6.0 then exp (-3.0 * p) else 1e-6) ]
                near 1e-12 3.0 (Convergence.rate errors)
                Expect.isTrue (Double.IsNaN(Convergence.rate [ 1.0, 0.1; 2.0, nan ])) "one point has no rate"
            }
            test "errors fall spectrally in p, against the finest run and an exact value" {
                let exact = Deviation.fromExact Quantity.D (fun _ -> 0.118270041037)
                let study = Study.convergence At.steady (Refine.degree [ 24; 4; 8; 12 ]) [ Deviation.shape; exact ]
                let frame = prolate |> Case.set CaE 0.4 |> solve study
                let errors = numbers "error" frame
                Expect.equal (numbers "p" frame) [ 4.0; 8.0; 12.0; 24.0; 4.0; 8.0; 12.0; 24.0 ] "coarse to fine"

                Expect.isTrue
                    (errors[2] < 1e-2 * errors[0] && Double.IsNaN errors[3] && errors[7] < 2e-8)
                    $"the errors {errors}"

                Expect.all (numbers "rate" frame) (fun rate -> rate > 0.5) "the rates"
            }
            test "the rate in the time step is the scheme's order" {
                let steps = Refine.step [ 0.02; 0.01; 0.005; 0.0005 ]
                let case = prolate |> Case.set T 0.2 |> Case.set Degree 8 |> Case.set Scheme Scheme.midpoint

                near
                    0.15
                    2.0
                    (case
                     |> solve (Study.convergence At.finish steps [ Deviation.ofQuantity Quantity.D ])
                     |> last "rate")
            }
            test "the error follows the time tolerance" {
                let study =
                    Study.convergence At.finish (Refine.tolerance [ 1e-4; 1e-5; 1e-6; 1e-7; 1e-10 ]) [ Deviation.shape ]

                near 0.5 1.0 (prolate |> Case.set T 1.0 |> Case.set Degree 10 |> solve study |> last "rate")
            }
        ]
