module Ehd.Engine.Tests.BoxTests

open System
open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support

let private inBox (sides: Vec3) (field: AppliedField) (drops: Drop list) =
    Problem(Box = sides, Field = field, CaE = 0.1, Drops = drops)

let private cube (side: float) = Vec3(side, side, side)
let private cubicArray (fraction: float) = cube (Math.Cbrt(4.0 * Math.PI / 3.0 / fraction))
let private oblique = AppliedField(Axis = Vec3(1.0, 2.0, 3.0))
let private sides = Vec3(3.5, 4.5, 6.0)

/// Two unlike drops that settle in a field, of which the first crosses three faces.
let private pairAt (shift: Vec3) =
    [
        Drop(R = 5.0, Q = 2.0, Lambda = 4.0, Bo = 0.1, Center = Vec3(0.2, 0.3, 0.1) + shift)
        Drop(R = 0.3, Q = 3.0, Lambda = 0.2, Bo = -0.2, Center = Vec3(1.5, 2.0, 2.8) + shift, Radius = 0.7)
    ]

/// One evaluation at a fixed degree.
let private evaluate (p: int) (case: Problem) =
    let setting = Setting(case, false)
    let state = State.Initial(setting, p)
    let suspension = Suspension(setting.Problem, Collocation.Of state.Layout, 1e-9, Workers.Single)
    suspension.Move state.Position
    suspension.Prepare 1.0
    suspension.Electric.SolveForCurrent 1.0
    suspension.SolveFlow(state.Concentration, case.CaE)
    suspension

/// The drops of `many` must repeat those of `few`.
let private repeats (few: Suspension) (many: Suspension) =
    for what, once, often in
        [ "flow", few.Velocity, many.Velocity; "charge", few.Electric.Density, many.Electric.Density ] do
        for copy in Array.chunkBySize once.Length often do
            below 1e-8 what (largestDifference once copy)

[<Tests>]
let quick =
    testList
        "A box"
        [
            test "slows a settling drop as Hasimoto's series says" {
                let fraction = 1e-5
                let suspension = evaluate 3 (inBox (cubicArray fraction) noField [ Drop(Bo = 0.1) ])
                let speed = -suspension.Velocity[2 * suspension.Layout.Count] / Basis.One

                // At λ = 1 the surface's mean velocity is a rigid sphere's, to the order of the fraction.
                near fraction "that over a lone sphere's" (1.0 - 1.760119 * Math.Cbrt fraction) (4.5 * speed)
            }

            test "is refused if its sides differ too much" {
                refuses [ "box"; "1,000,000" ] (fun () ->
                    VelocitySolver.Solve(inBox (Vec3(3.0, 3.0, 1e7)) uniform [ Drop() ], SolverOptions()))
            }

            test "has no direct sums" {
                refuses [ "fast sums"; "off"; "box" ] (fun () ->
                    VelocitySolver.Solve(inBox sides uniform [ Drop() ], SolverOptions(FastSums = false)))
            }
        ]

[<Tests>]
let tests =
    longList
        "The sums in a box"
        [
            for ratio, expected in [ 1e-12, 0.605661246; 5.0, 1.627369757; 1e12, 2.332884513 ] do
                test $"give a cubic array's conductivity at R = {ratio}" {
                    let snapshot = atStart (within 1e-7) (inBox (cubicArray 0.3) uniform [ Drop(R = ratio) ])
                    near 2e-9 "the conductivity" expected snapshot.Conductivity
                }

            for fraction, drag, digit in [ 0.027, 2.008, 1e-3; 0.125, 4.292, 1e-3; 0.343, 15.4, 0.1 ] do
                test $"give Zick and Homsy's drag at a fraction of {fraction}" {
                    let case = inBox (cubicArray fraction) noField [ Drop(Lambda = 1e8, Bo = 0.1) ]
                    let speed = -(atStart (within 1e-5) case).Drops[0].Velocity.Z
                    near (digit / 2.0) "a lone sphere's speed over the array's" drag (2.0 / 9.0 / speed)
                }

            for nx, ny, nz in [ 2, 2, 2; 1, 1, 5; 3, 1, 1 ] do
                test $"are the same for {nx} × {ny} × {nz} copies of it" {
                    let copies =
                        [
                            for i in 1..nx do
                                for j in 1..ny do
                                    for k in 1..nz do
                                        yield! pairAt (PeriodicBox(sides).Period(float i, float j, float k))
                        ]

                    let larger = inBox (PeriodicBox(sides).Period(float nx, float ny, float nz)) oblique copies
                    repeats (evaluate 6 (inBox sides oblique (pairAt (Vec3())))) (evaluate 6 larger)
                }

            seeded "are the same for any sides when the drops are shifted" (fun seed ->
                let random = Random seed
                let draw (scale: float) = scale * Vec3(random.NextDouble(), random.NextDouble(), random.NextDouble())
                let sides = sides + Vec3(0.0, 0.0, 100.0 ** random.NextDouble()) + draw 4.0
                let shifted () = evaluate 5 (inBox sides oblique (pairAt (draw 60.0 - cube 30.0)))
                repeats (shifted ()) (shifted ()))

            test "give the same conductivity at any scale" {
                let at (radius: float) =
                    (atStart (within 1e-7) (inBox (radius * sides) oblique [ Drop(R = 5.0, Radius = radius) ]))

                near 1e-8 "the conductivity" (at 1.0).Conductivity (at 1e-4).Conductivity
            }

            test "hold for a drop that nearly touches its own images" {
                let at (x: float) = Drop(R = 5.0, Lambda = 3.0, Bo = 0.1, Center = Vec3(x, 0.0, 0.0))
                let alone = evaluate 9 (inBox (Vec3(2.02, 4.0, 4.0)) oblique [ at 0.0 ])
                repeats alone (evaluate 9 (inBox (Vec3(4.04, 4.0, 4.0)) oblique [ at 0.0; at 2.02 ]))
            }

            test "leave no mean flow, and fields that are periodic and meet the surface's" {
                let case, options = inBox sides oblique (pairAt (Vec3())), within 1e-6
                let fields = Fields.Of(case, atStart options case, options)

                // The same volume crosses every plane, and this one cuts no drop.
                let plane =
                    [|
                        for i in 0..1023 -> Vec3(sides.X * float (i % 32) / 32.0, sides.Y * float (i / 32) / 32.0, 4.2)
                    |]

                let flows = fields.At plane |> Seq.map _.Velocity.Z |> Seq.toArray
                Expect.isGreaterThan (Array.max flows) 0.01 "the flow"
                below 1e-8 "its mean" (Array.average flows)

                let period = PeriodicBox(sides).Period(3.0, -2.0, 1.0)

                for point in fields.Mesh(0, 4, 5) do
                    let outside = (fields.At [| point.Position + 1e-8 * point.Normal + period |])[0]
                    nearVector 1e-6 "the velocity" point.Velocity outside.Velocity
                    nearVector 1e-5 "the field" (point.TangentialField + point.NormalField * point.Normal) outside.Field
                    near 1e-6 "the potential" (point.Potential - oblique.Axis.Unit.Dot period) outside.Potential
            }

            test "keep a drop's expansion from swelling the others, which would be singular at a fraction of a half" {
                let suspension = evaluate 9 (inBox (cubicArray 0.3) noField [ Drop(Lambda = 2.0) ])
                let surface, result = suspension.Surfaces[0], Array.zeroCreate<float> suspension.Velocity.Length
                suspension.Boundary.Add(Layer.Stresslet, surface.Position)
                suspension.Boundary.Project result
                near 1e-6 "the flux, over the density's" -1.0 (surface.Flux result / surface.Flux surface.Position)
            }
        ]
