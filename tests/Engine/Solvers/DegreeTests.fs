module Ehd.Engine.Tests.DegreeTests

open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support

let private evaluate (case: Problem) (degrees: int list) =
    let setting = Setting(case, false)
    let layout = Layout(List.map Basis.Full degrees)
    let state = State.Initial(setting, layout)
    let suspension = Suspension(setting.Problem, Collocation.Of layout, 1e-11, Workers.Single)
    suspension.Move state.Position
    suspension.Prepare 1.0
    suspension.Electric.SolveForCurrent 1.0
    suspension.SolveFlow(state.Concentration, case.CaE)
    suspension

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
        ]
