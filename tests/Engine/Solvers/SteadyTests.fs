module Ehd.Engine.Tests.SteadyTests

open System
open System.Threading
open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support

let private conductor caE = problem uniform caE [ Drop(R = 1e6) ]
let private covered law = Drop(R = 3.0, EquationOfState = law)
let private shear = Mat3(Vec3.UnitZ, Vec3(), Vec3())

let private endsWith (status: Status) (solution: Solution) =
    Expect.equal solution.Status status solution.Message
    Expect.isNull solution.Snapshot "no number"

[<Tests>]
let tests =
    testList
        "Steady states"
        [
            test "the error estimate bounds the error, and a looser tolerance takes a lower degree" {
                let case = problem quadrupole 0.09 [ Drop(R = 2.0, Q = 0.01) ]
                let results = [ 1e-4; 1e-7; 1e-10 ] |> List.map (fun tolerance -> tolerance, steady tolerance case)

                for tolerance, result in results do
                    below tolerance "the estimate" result.ErrorEstimate

                    near
                        (result.ErrorEstimate + 2e-11)
                        "D, against tests/reference"
                        0.0321928476619
                        result.Drops[0].Deformation

                Expect.isLessThan (snd results[0]).Degree (snd results[2]).Degree "p"
            }

            test "3D about a tilted axis agrees with the shortcut, surfactant and all" {
                let drop = Drop(R = 3.0, Lambda = 0.2, EquationOfState = EquationOfState.Langmuir(0.2, 0.7), Pe = 10.0)
                let case = problem (AppliedField(Axis = Vec3(1.0, 2.0, 3.0))) 0.3 [ drop ]
                let axial, full = steady 1e-8 case, SteadySolver.Solve(case, within3D 1e-8) |> solved
                let struct (shape, gamma) = axial.DistanceTo full
                below 1e-8 "the shape" shape
                below 1e-8 "Γ" gamma
                near 1e-8 "Γ at the pole" axial.Drops[0].GammaPole full.Drops[0].GammaPole
            }

            test "with diffusion, a weak field gives the first-order D" {
                let r, q, lambda, caE, beta = 3.0, 0.5, 2.0, 1e-5, 0.4

                for chi in [ 0.1; 10.0; 1000.0 ] do
                    let drop =
                        Drop(
                            R = r,
                            Q = q,
                            Lambda = lambda,
                            EquationOfState = EquationOfState.Linear beta,
                            Pe = chi * caE / beta
                        )

                    let bracket = pown (1.0 + r) 2 - 4.0 * q - (r - q) * (4.0 + lambda) / (5.0 * (1.0 + lambda) + chi)
                    let actual = (steady 1e-12 (problem uniform caE [ drop ])).Drops[0].Deformation
                    near 1e-5 $"D/Ca_E at χ = {chi}" (9.0 * bracket / (16.0 * pown (r + 2.0) 2)) (actual / caE)
            }

            test "a drop of radius a is the unit drop at a Ca_E and a² Pe" {
                let d radius caE pe =
                    let drop = Drop(R = 3.0, Radius = radius, EquationOfState = EquationOfState.Linear 0.5, Pe = pe)
                    (steady 1e-10 (problem uniform caE [ drop ])).Drops[0].Deformation

                near 1e-10 "D" (d 1.0 0.2 8.0) (d 2.0 0.1 2.0)
            }

            test "a drop in a uniform field has the same shape wherever it is, and however small" {
                let d centre radius =
                    let drop = Drop(R = 3.0, Center = centre, Radius = radius)
                    (steady 1e-9 (Problem(CaE = 0.1 / radius, ReE = 0.5, Drops = [ drop ]))).Drops[0].Deformation

                near 1e-9 "moved" (d (Vec3()) 1.0) (d (Vec3(1.0, 2.0, 30.0)) 1.0)
                near 1e-9 "small" (d (Vec3()) 1.0) (d (Vec3()) 1e-3)
            }

            seeded "a good conductor is steady just below its critical Ca_E, and not just above it" (fun seed ->
                let u = randomNumbers seed 4
                let law = if u[3] > 0.0 then EquationOfState.Clean else EquationOfState.Linear(0.5 + u[3] / 2.0)

                let drop =
                    Drop(
                        R = 100.0 * 10.0 ** u[0],
                        Q = 10.0 ** (2.0 * u[1]),
                        Lambda = 10.0 ** (4.0 * u[2]),
                        EquationOfState = law
                    )

                let fold = SteadySolver.Critical(problem uniform 100.0 [ drop ], within 1e-6)
                let d = (solved fold).Drops[0].Deformation

                near
                    0.015
                    "how far D is below the fold's"
                    0.015
                    (d - (steady 1e-8 (problem uniform (0.9999 * fold.CaE) [ drop ])).Drops[0].Deformation)

                let beyond = SteadySolver.Solve(problem uniform (1.0001 * fold.CaE) [ drop ], within 1e-8)
                Expect.contains [ Status.NoSteadyShape; Status.TensionVanished ] beyond.Status beyond.Message)

            test "at Ca_E = 0 the drop is a sphere" {
                let sphere = (steady 1e-8 (problem uniform 0.0 [ covered (EquationOfState.Linear 1.0) ])).Drops[0]
                Expect.equal sphere.Deformation 0.0 "D"
                near 1e-14 "Γ" 1.0 sphere.GammaPole
            }

            test "in a combined field a drop is steady only where the field vanishes" {
                let field = AppliedField(Uniform = 1.0, Quadrupole = 1.0)
                SteadySolver.Solve(problem field 0.09 [ Drop(R = 2.0) ], within 1e-8) |> endsWith Status.NoSteadyShape
                let drop = Drop(R = 2.0, Q = 0.01, Center = Vec3(0.0, 0.0, -0.5))

                near
                    1e-8
                    "D, as in a pure quadrupole"
                    0.0321928476619
                    (steady 1e-8 (problem field 0.09 [ drop ])).Drops[0].Deformation
            }

            test "cases outside the model get their status and no number" {
                let solve caE drop = SteadySolver.Solve(problem uniform caE [ drop ], within 1e-8)
                solve 0.2045 (Drop(R = 1e6)) |> endsWith Status.NoSteadyShape
                solve 50.0 (Drop(R = 1e6)) |> endsWith Status.NoSteadyShape
                solve 0.3 (covered (EquationOfState.Linear 0.0)) |> endsWith Status.SurfactantExhausted
                let crowded = Drop(EquationOfState = EquationOfState.Linear 2.0, InitialConcentration = fun _ -> 1.6)
                solve 0.1 crowded |> endsWith Status.TensionVanished
            }

            test "a pinned degree that is too low is not called converged, and its estimate is its error" {
                let case = problem quadrupole 0.09 [ Drop(R = 2.0, Q = 0.01) ]
                let rough = SteadySolver.Solve(case, atDegree 9 1e-8)
                Expect.equal rough.Status Status.NotConverged rough.Message
                let struct (distance, _) = (nonNull rough.Snapshot).DistanceTo(steady 1e-10 case)
                near 0.3 "the estimate over the error" 1.0 ((nonNull rough.Snapshot).ErrorEstimate / distance)
            }

            test "a cancelled solve says so" {
                SteadySolver.Solve(conductor 0.1, SolverOptions(Cancellation = CancellationToken true))
                |> endsWith Status.Cancelled
            }

            test "a conducting drop has its fold at Ca_E = 0.20441, with aspect ratio 1.836" {
                let fold = SteadySolver.Critical(conductor 100.0, within 1e-7)
                let d = (solved fold).Drops[0].Deformation
                near 1e-7 "Ca_E, against tests/reference" 0.204408180182 fold.CaE
                near 5e-4 "the aspect ratio" 1.836 ((1.0 + d) / (1.0 - d))

                Expect.isLessThan
                    (steady 1e-8 (conductor 0.204408)).Drops[0].Deformation
                    d
                    "the shape just below the fold is the lower one"

                SteadySolver.Critical(conductor 0.2, within 1e-7) |> endsWith Status.NoFold
            }

            test "the branch is stable up to its fold and unstable after it" {
                let branch =
                    SteadySolver.Continue(conductor 0.3, SolverOptions(Tolerance = 1e-4, Threads = 1, MaxDegree = 31))

                Expect.equal (branch.Status, branch.Folds.Count) (Status.Ok, 1) branch.Message
                let d (point: Solution) = (solved point).Drops[0].Deformation
                let others = branch.Points |> Seq.filter (fun point -> point <> branch.Folds[0]) |> List.ofSeq
                Expect.isAscending (Seq.map d branch.Points) "D"
                Expect.isLessThan (List.last others).CaE 0.19 "how far it is followed back"
                near 1e-4 "the growth rate at the fold" 0.0 branch.Folds[0].GrowthRate.Value

                for point in others do
                    Expect.equal
                        (point.GrowthRate.Value > 0.0)
                        (d point > d branch.Folds[0])
                        $"unstable at Ca_E = {point.CaE}"
            }

            test "with no field, the slowest disturbance decays in the relaxation time, in 3D too" {
                for lambda, symmetry in [ 0.1, true; 10.0, true; 2.0, false ] do
                    let case =
                        SteadySolver.Round(
                            problem noField 0.1 [ Drop(Lambda = lambda) ],
                            SolverOptions(UseSymmetry = symmetry, Threads = 1),
                            SteadyGoal.Shape
                        )

                    let tau = 0.1 * (19.0 * lambda + 16.0) * (2.0 * lambda + 3.0) / (40.0 * (lambda + 1.0))

                    for level in
                        [
                            HarmonicLevel(case, case.Accuracy) :> SteadyLevel
                            if symmetry then
                                MeridianLevel case
                        ] do
                        let sphere = Newton.Solve(level, level.Sphere 0.1, null, 1e-10)

                        near
                            1e-5
                            $"−τ × the rate at λ = {lambda}"
                            1.0
                            (-tau * Stability.GrowthRate(case, nonNull sphere))
            }

            test "in weak shear, D is Taylor's and the drop leans at 45°" {
                for lambda in [ 0.1; 1.0; 10.0 ] do
                    let drop =
                        (steady
                            1e-10
                            (Problem(
                                Field = noField,
                                CaE = 1e-4,
                                FlowGradient = shear,
                                Drops = [ Drop(Lambda = lambda) ]
                            )))
                            .Drops[0]

                    near
                        1e-5
                        $"D/Ca at λ = {lambda}"
                        ((19.0 * lambda + 16.0) / (16.0 * lambda + 16.0))
                        (drop.PrincipalDeformation / 1e-4)

                    near 1e-3 "the tilt" (Math.PI / 4.0) drop.Tilt
                    nearVector 1e-3 "the spin" (Vec3(0.0, 0.5, 0.0)) drop.AngularVelocity
            }

            test "a run in time ends on the steady state, with surfactant, convected charge and an extensional flow" {
                let drop = Drop(R = 5.0, Lambda = 2.0, EquationOfState = EquationOfState.Linear 0.5, Pe = 2.0)
                let extension = Mat3(-0.05 * Vec3.UnitX, -0.05 * Vec3.UnitY, 0.1 * Vec3.UnitZ)
                let case = Problem(CaE = 0.15, ReE = 2.0, FlowGradient = extension, Drops = [ drop ])
                let run = Evolver.Run(case, within 1e-6, EvolutionOptions(EndTime = 100.0, StopWhenSteady = true))
                let direct = steady 1e-8 case
                let struct (shape, gamma) = (finished run).DistanceTo direct
                Expect.equal run.StopReason StopReason.Steady "why it stopped"
                below 1e-6 "the shape" shape
                below 1e-6 "Γ" gamma
                near 2e-6 "the charge" direct.Drops[0].ChargeTop (finished run).Drops[0].ChargeTop
            }
        ]
