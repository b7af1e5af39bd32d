module Ehd.Engine.Tests.DegreeTests

open System
open System.IO
open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support

let private evaluate (case: Problem) (degrees: int list) =
    let setting = Setting(case, false)
    let layout = Layout(List.map Basis.Full degrees)
    let state = State.Initial(setting, layout)
    let suspension = Suspension(setting.Problem, Collocation.Of(layout), 1e-11, Workers.Single)
    suspension.Move state.Position
    suspension.Prepare 1.0
    suspension.Electric.SolveForCurrent 1.0
    suspension.SolveFlow(state.Concentration, case.CaE)
    suspension

let private at (x: float, y: float, z: float) (radius: float) =
    Drop(R = 5.0, Q = 2.0, Lambda = 2.0, Center = Vec3(x, y, z), Radius = radius)

let private pairAndOne = problem uniform 0.1 [ at (0.0, 0.0, 0.0) 1.0; at (0.5, 0.0, 2.2) 1.0; at (9.0, 2.0, 0.0) 1.0 ]
let private degreesOf (snapshot: Snapshot) = [ for drop in snapshot.Drops -> drop.Degree ]

/// One evaluation with every drop at a degree.
let private allAt (p: int) (case: Problem) =
    let setting = Setting(case, false)
    let struct (state, baseline) = Resolution.Initial(setting, p)
    let accuracy = Accuracy(within 1e-7, setting, 1e-7, false)
    Dynamics(setting, accuracy, state.Layout, SymmetryPlanes(), false).Start(baseline, state, 0.0, 1.0, null).Snapshot

let private velocityError (exact: Snapshot) (found: Snapshot) =
    Seq.zip exact.Drops found.Drops |> Seq.map (fun (a, b) -> (a.Velocity - b.Velocity).Length) |> Seq.max

/// A row of drops, of which the field deforms only the first.
let private crowd =
    let others = [ for i in 1..12 -> Drop(Center = 9.0 * float i * Vec3.UnitZ) ]
    problem uniform 0.2 (Drop(R = 10.0, Lambda = 2.0) :: others)

[<Tests>]
let tests =
    longList
        "A degree for each drop"
        [
            test "mixed degrees give the flow and the phasors of one degree, above a wall" {
                let drops =
                    [
                        Drop(R = 5.0, Q = 2.0, Lambda = 3.0, Center = Vec3(0.0, 0.0, 4.0))
                        Drop(R = 0.5, Q = 3.0, Lambda = 0.2, Center = Vec3(4.0, 1.0, 5.0), Radius = 0.7)
                        Drop(R = 2.0, Center = Vec3(-1.0, 5.0, 3.0), Radius = 0.4, Bo = 1.0)
                    ]

                let case = Problem(CaE = 0.1, Frequency = 1.0, Wall = WallKind.Electrode, Drops = drops)
                let mixed, even = evaluate case [ 11; 8; 7 ], evaluate case [ 11; 11; 11 ]
                let flow = mixed.Layout.ConvertVector(mixed.Velocity, even.Layout)
                let field = mixed.Layout.ConvertScalar(mixed.Electric.Potential, even.Layout)
                below 2e-6 "the flow" (largestDifference flow even.Velocity)
                below 2e-6 "the potential" (largestDifference field even.Electric.Potential)

                let cold = even.Electric.Iterations
                even.StartFrom(mixed.LastSolutions())
                even.Electric.SolveForCurrent 1.0
                Expect.isLessThan even.Electric.Iterations cold "iterations from another layout's solutions"
            }

            test "a close pair does not raise a far drop's degree, and the velocities meet their estimate" {
                let found = atStart (within 1e-6) pairAndOne
                Expect.equal (degreesOf (atStart (atDegree 6 0.1) pairAndOne)) [ 6; 6; 6 ] "a pinned degree"
                Expect.equal found.Drops[2].Degree 11 "the far drop"
                Expect.isGreaterThan found.Drops[0].Degree 11 "the pair"
                below found.ErrorEstimate "the error" (velocityError (allAt 23 pairAndOne) found)
            }

            test "a large drop is resolved for the sake of a small one beside it" {
                let case = problem uniform 0.1 [ at (0.0, 0.0, 0.0) 1.0; at (0.6, 0.0, 1.4) 0.15 ]
                let found = atStart (within3D 1e-5) case
                Expect.isGreaterThan found.Drops[0].Degree found.Drops[1].Degree "the large drop's degree"
                below found.ErrorEstimate "the error" (velocityError (allAt 23 case) found)
            }

            test "a crowd starts from a lower degree, and meets its estimate" {
                let drops = [ for i in 0..13 -> at (3.5 * float (i % 4), 3.0 * float (i / 4), float (i % 3)) 1.0 ]
                let case = problem uniform 0.1 drops
                let found = atStart (within 1e-3) case
                Expect.equal found.Degree 7 "the degree"
                below found.ErrorEstimate "the error" (velocityError (allAt 11 case) found)
            }

            test "in a run the degrees part, and the error is within its estimate" {
                let found = evolve (within 1e-4) 0.3 pairAndOne |> finished
                let fine = Evolver.Run(pairAndOne, atDegree 15 1e-3, EvolutionOptions(EndTime = 0.3, FixedStep = 0.075))
                Expect.equal found.Drops[2].Degree 7 "the far drop"
                Expect.isGreaterThan found.Drops[0].Degree 7 "the pair"
                let struct (shape, _) = found.DistanceTo(finished fine)
                below found.ErrorEstimate "the error" shape

                let fields = Fields.Of(pairAndOne, found, within 1e-2)
                let onSurface = fields.Meridian(2, 5)
                let justOff = fields.At [| for point in onSurface -> point.Position + 1e-9 * point.Normal |]

                for point, off in Seq.zip onSurface justOff do
                    nearVector 1e-4 "the flow at the far drop" point.Velocity off.Velocity
            }

            test "a crowd whose degrees change resumes from every step, bit for bit" {
                let path = Path.Combine(Path.GetTempPath(), $"ehd-{Guid.NewGuid():N}.checkpoint")
                let steps = ResizeArray<Evolution>()

                let run (from: Evolution | null) (onStep: Evolution -> unit) =
                    let stepping = EvolutionOptions(EndTime = 0.6, FixedStep = 0.15, ResumeFrom = from, OnStep = onStep)
                    Evolver.Run(crowd, within 1e-6, stepping) |> finished

                let whole = run null steps.Add
                let layouts = [ for step in steps -> degreesOf (nonNull step.Last) ]
                Expect.isGreaterThan (List.distinct layouts).Length 1 $"the layouts, in %A{layouts}"

                try
                    for step in steps do
                        Checkpoint.Save(path, step)
                        let resumed = HarmonicForm.Of(run (Checkpoint.Load path) ignore)
                        Expect.equal resumed.Velocity (HarmonicForm.Of whole).Velocity "the last flow"
                finally
                    File.Delete path
            }

            test "what cannot fit in memory is refused before any work" {
                let case = problem uniform 0.1 [ for i in 1..10000 -> at (3.0 * float i, 0.0, 0.0) 1.0 ]
                let velocities = VelocitySolver.Solve(case, atDegree 63 1e-6)
                Expect.equal (velocities.Status, velocities.Evaluations) (Status.Unresolved, 0) "the velocities"
                Expect.stringContains velocities.Message "memory" "the reason"
                Expect.stringContains (evolve (atDegree 63 1e-6) 1.0 case).Message "memory" "the run's reason"

                let plain = problem uniform 0.1 [ for i in 1..10000 -> Drop(Center = 3.0 * float i * Vec3.UnitX) ]
                let often = EvolutionOptions(EndTime = 1.0, OutputTimes = [| for i in 1..20000 -> 1e-6 * float i |])
                Expect.stringContains (Evolver.Run(plain, within 1e-3, often).Message) "20000 output" "the samples"
            }
        ]
