module Ehd.Engine.Tests.GravityTests

open System
open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support
open Ehd.Engine.Tests.Discretisations

let private hadamard (lambda: float) = 2.0 / 3.0 * (1.0 + lambda) / (2.0 + 3.0 * lambda)

let private covered (beta: float) (pe: float) (bo: float) =
    Drop(Bo = bo, Lambda = 0.5, EquationOfState = EquationOfState.Linear beta, Pe = pe)

let private speed (state: Snapshot) = -state.Drops[0].Velocity.Z

[<Tests>]
let tests =
    longList
        "Gravity"
        [
            seeded "a clean sphere settles at Hadamard's speed, in any direction" (fun seed ->
                let x = randomNumbers seed 3
                let lambda, bo, radius = 1000.0 ** x[0], 4.0 * x[1], 1.0 + x[2]
                let down = (randomDirections (seed + 1) 1)[0]
                let drop = Drop(Bo = bo, Lambda = lambda, Radius = radius, Center = Vec3(1.0, -2.0, 3.0))
                let case = Problem(Field = noField, CaE = 0.5, Gravity = 3.0 * down, Drops = [ drop ])
                let expected = hadamard lambda * bo / 0.5 * radius * radius * down
                nearVector 1e-10 "the velocity" expected (atStart (within 1e-9) case).Drops[0].Velocity)

            for name, solve in [ "in harmonics", steadyInHarmonics; "on panels", steadyOnPanels ] do
                test $"a steady clean drop is a sphere at Hadamard's speed, {name}" {
                    for lambda in [ 0.0; 1.0; 5.0 ] do
                        let state = problem noField 0.2 [ Drop(Bo = 0.6, Lambda = lambda) ] |> solve 1e-9
                        near 1e-9 "the speed" (3.0 * hadamard lambda) (speed state)
                        below 1e-9 "D" state.Drops[0].Deformation
                }

                test $"a drop that surfactant holds still settles at Stokes's speed, {name}" {
                    let state = problem noField 0.1 [ covered 1.0 infinity 1e-3 ] |> solve 1e-11
                    near 1e-7 "the speed over Stokes's" 1.0 (speed state / (2.0 / 9.0 * 1e-2))
                    below 1e-9 "the slip" state.Drops[0].MaxSurfaceSpeed
                }

                test $"a surfactant that diffuses retards the drop as Levich found, {name}" {
                    // To first order it adds β Pe/(3 Ca_E) to λ.
                    let state = problem noField 0.1 [ covered 0.3 2.0 1e-4 ] |> solve 1e-11
                    near 1e-6 "the speed" (hadamard (0.5 + 2.0)) (speed state / 1e-3)
                }

            test "a stagnant cap has Sadhal and Johnson's drag" {
                let lambda, bo = 0.5, 1e-4
                let state = problem noField 1e-4 [ covered 1e-5 infinity bo ] |> steady 1e-9
                let cap = Seq.exactlyOne state.Drops[0].CapEdges
                let shape = 2.0 * cap + sin cap - sin (2.0 * cap) - sin (3.0 * cap) / 3.0
                let drag = (shape / (4.0 * Math.PI) + 1.0 + 1.5 * lambda) / (1.0 + lambda)
                Expect.isTrue (cap > 0.5 && cap < 2.5) $"the cap reaches {cap}"
                Expect.equal (state.Drops[0].GammaTop > 1.0, state.Drops[0].GammaBottom) (true, 0.0) "it is at the rear"
                near 1e-5 "the speed" (1.0 / (3.0 * drag)) (speed state)
            }

            test "in a field, harmonics, panels, 3D and a long run agree on the settling drop" {
                let law = EquationOfState.Langmuir(0.3, 0.5)
                let drop = Drop(R = 4.0, Lambda = 2.0, Bo = 0.4, EquationOfState = law, Pe = 2.0, Center = Vec3.UnitZ)
                let case = Problem(CaE = 0.2, ReE = 0.3, Drops = [ drop ])
                let axial = steadyInHarmonics 1e-9 case
                let run = evolve (within 1e-8) 25.0 case |> finished
                nearVector 1e-12 "the centroid" Vec3.UnitZ axial.Drops[0].Centroid

                for other in [ steadyOnPanels 1e-9 case; solved (SteadySolver.Solve(case, within3D 1e-6)); run ] do
                    near 1e-7 "the speed" (speed axial) (speed other)
                    near 1e-7 "D" axial.Drops[0].Deformation other.Drops[0].Deformation
                    near 1e-6 "Γ at the rear" axial.Drops[0].GammaTop other.Drops[0].GammaTop
            }

            test "across the field, the steady drop drifts as a long run does" {
                let drop = Drop(R = 4.0, Bo = 0.2)
                let case = Problem(CaE = 0.15, Gravity = Vec3(1.0, 0.0, -1.0), Drops = [ drop ])
                let direct, run = steady 1e-6 case, evolve (within 1e-6) 8.0 case |> finished
                nearVector 1e-6 "the velocity" run.Drops[0].Velocity direct.Drops[0].Velocity
                Expect.isGreaterThan (speed direct) direct.Drops[0].Velocity.X "a long drop slides along its axis"
            }

            test "a branch keeps its Bo, and is stable" {
                let drop = Drop(R = 4.0, Bo = 0.3)
                let branch = SteadySolver.Continue(problem uniform 0.15 [ drop ], within 1e-6)
                Expect.equal branch.Status Status.Ok branch.Message

                for point in [ branch.Points[0]; branch.Points[5] ] do
                    let direct = problem uniform point.CaE [ drop ] |> steadyOnPanels 1e-8
                    near 1e-5 "the speed" (speed direct) (speed (solved point))
                    Expect.isLessThan point.GrowthRate.Value 0.0 "the growth rate"
            }

            test "each drop has its own Bo, on panels too, and a turned axis turns nothing else" {
                let drops (along: Vec3) =
                    [ Drop(Bo = 0.5, R = 2.0, Center = 1.3 * along); Drop(Bo = -0.2, R = 2.0, Center = -1.3 * along) ]

                let upright = problem uniform 0.3 (drops Vec3.UnitZ)

                let turned =
                    Problem(
                        CaE = 0.3,
                        Field = AppliedField(Axis = -Vec3.UnitX),
                        Gravity = -Vec3.UnitX,
                        Drops = drops Vec3.UnitX
                    )

                let expected = atStart (within 1e-9) upright

                for drop in 0..1 do
                    let rise = expected.Drops[drop].Velocity.Z
                    near 1e-9 "on panels" rise (startOnPanels 1e-9 upright).Drops[drop].Velocity.Z
                    near 1e-9 "turned" rise (atStart (within 1e-9) turned).Drops[drop].Velocity.X
            }

            test "has the right Jacobians on panels" {
                let drop = Drop(R = 3.0, Lambda = 0.3, Bo = 2.0, Shape = InitialShape.Ellipsoid(1.1, 1.1, 0.8))
                checkJacobianInTime (problem uniform 0.2 [ drop ])

                for onset in [ None; Some 0.3 ] do
                    checkSteadyJacobian onset (problem uniform 0.2 [ covered 0.3 2.0 2.0 ])
            }

            test "what has no meaning is refused" {
                let heavy = [ Drop(Bo = 1.0) ]
                refuses [ "uniform field" ] (fun () -> steady 1e-6 (problem quadrupole 0.1 heavy))
                refuses [ "CaE = 0"; "gravity" ] (fun () -> steady 1e-6 (problem uniform 0.0 heavy))
                refuses [ "Bo = NaN" ] (fun () -> atStart (within 1e-6) (problem uniform 0.1 [ Drop(Bo = nan) ]))
                refuses [ "gravity"; "not zero" ] (fun () -> steady 1e-6 (Problem(CaE = 0.1, Gravity = Vec3())))
            }
        ]
