module Ehd.Engine.Tests.SymmetryTests

open System
open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support

let private planesOf (case: Problem) = SymmetryPlanes.Of(Setting(case, false).Problem)
let private shear = Mat3(Vec3.UnitZ, Vec3(), Vec3())
let private covered = EquationOfState.Langmuir(0.2, 0.5)

let private at (x: float, y: float, z: float) =
    let shape = InitialShape.Ellipsoid(1.1, 1.0, 0.9)
    Drop(R = 4.0, Q = 2.0, Lambda = 3.0, EquationOfState = covered, Pe = 20.0, Shape = shape, Center = Vec3(x, y, z))

/// Two drops in surroundings that are drawn from a few, most of which keep some planes and break others.
let private randomCase (random: Random) =
    let pick (choices: 'T list) = choices[random.Next choices.Length]
    let axis = pick [ Vec3.UnitX; Vec3.UnitY; -Vec3.UnitZ; Vec3(1.0, 0.0, 1.0) ]
    let eu, eq = pick [ 1.0, 0.0; 1.0, 0.0; 0.0, 0.3; 1.0, 0.3 ]
    let first = pick [ Vec3(); Vec3(); Vec3(0.0, 0.5, 0.0) ]
    let second = first + pick [ 3.0 * Vec3.UnitX; 3.0 * Vec3.UnitY; Vec3(2.0, 0.0, 2.0) ]

    Problem(
        CaE = 0.1,
        Field = AppliedField(Axis = axis, Uniform = eu, Quadrupole = eq),
        Frequency = pick [ 0.0; 1.0 ],
        FlowGradient = pick [ Mat3(); Mat3(); shear; Mat3(Vec3.UnitX, -Vec3.UnitY, Vec3()) ],
        Gravity = pick [ Vec3.UnitX; -Vec3.UnitZ ],
        Drops = [ at (first.X, first.Y, first.Z); Drop(R = 0.3, Bo = pick [ 0.0; 0.5 ], Center = second) ]
    )

let private requireSameFlow (p: int) (bound: float) (case: Problem) =
    let setting = Setting(case, false)
    let struct (state, baseline) = Resolution.Initial(setting, p)

    let rates (planes: SymmetryPlanes) =
        let dynamics = Dynamics(setting, Accuracy(within 1e-8, setting, 1e-8, false), state.Layout, planes, true)
        dynamics.Start(baseline, state, 0.0, 1.0, null).Explicit

    below bound $"the rates with {planesOf case}" (largestDifference (rates (planesOf case)) (rates (SymmetryPlanes())))

[<Tests>]
let tests =
    longList
        "Mirror planes"
        [
            test "a case has the planes that its drops, field and flow share" {
                let row = [ at (-3.0, 0.0, 0.0); at (3.0, 0.0, 0.0) ]
                let lobed = Drop(Shape = InitialShape.Radial(fun d -> 1.0 + 0.1 * d.X * d.Y))
                Expect.equal (planesOf (problem quadrupole 0.1 row)) (SymmetryPlanes(6, 0)) "a row in a quadrupole"
                Expect.equal (planesOf (problem uniform 0.1 row)) (SymmetryPlanes(6, 4)) "in a uniform field"
                Expect.equal (planesOf (Problem(FlowGradient = shear))) (SymmetryPlanes(2, 0)) "in shear"
                Expect.equal (planesOf (Problem(ReE = 1.0))).Mask 0 "with convected charge"
                Expect.equal (planesOf (Problem(Drops = [ lobed ]))).Mask 0 "a shape of the user's"
            }

            test "the planes do not change the rates of random cases" {
                let random = Random 5
                let cases = List.init 60 (fun _ -> randomCase random) |> List.filter (fun c -> (planesOf c).Mask > 0)
                Expect.isGreaterThan (List.distinctBy planesOf cases).Length 6 "the kinds of symmetry"
                cases |> List.iteri (fun i case -> requireSameFlow (5 + i % 2) 1e-4 case)
            }

            test "nor those above a wall, or in a box" {
                let raised = [ at (1.0, 2.0, 1.5) ]
                requireSameFlow 9 1e-7 (Problem(CaE = 0.1, Wall = WallKind.Electrode, Drops = raised))
                requireSameFlow 9 1e-7 (Problem(CaE = 0.1, Box = Vec3(3.0, 4.0, 3.5), Drops = raised))
            }

            test "a steady drop in shear and a field is the one that a run in full settles to" {
                let case = Problem(CaE = 0.1, FlowGradient = 0.5 * shear, Drops = [ Drop(R = 2.0) ])
                let full = SolverOptions(Tolerance = 1e-3, Degree = 9, Threads = 1, UseSymmetry = false)
                let run = Evolver.Run(case, full, EvolutionOptions(EndTime = 3.6, FixedStep = 0.12))
                let struct (shape, _) = (steady 1e-6 case).DistanceTo(finished run)
                below 1e-6 "the distance" shape
            }

            test "a run resumed from shapes that lack the problem's planes does not use them" {
                let tilted = InitialShape.Mapped(fun d -> d + 0.1 * d.Z * Vec3.UnitX)
                let case (shape: InitialShape) = Problem(CaE = 0.1, Field = noField, Drops = [ Drop(Shape = shape) ])

                let run (time: float) (from: Evolution | null) (shape: InitialShape) =
                    let stepping = EvolutionOptions(EndTime = time, FixedStep = 0.1, ResumeFrom = from)
                    Evolver.Run(case shape, atDegree 7 1e-3, stepping)

                let flow (run: Evolution) = (HarmonicForm.Of(finished run)).Velocity
                let resumed = run 0.2 (run 0.1 null tilted) InitialShape.Sphere
                Expect.equal (flow resumed) (flow (run 0.2 null tilted)) "the last flow"
            }
        ]
