module Ehd.Engine.Tests.PanelsTests

open System
open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support

let private spheroid (aspect: float) (drop: Drop) =
    let b = aspect ** (-1.0 / 3.0)
    Drop(R = drop.R, Lambda = drop.Lambda, Center = drop.Center, Shape = InitialShape.Ellipsoid(b, b, aspect * b))

/// The drops at time 0, on panels that meet the tolerance.
let private onPanels (tolerance: float) (case: Problem) =
    let setting = Setting(case, true)
    let accuracy = Accuracy(within tolerance, setting, tolerance, true)
    MeridianStepper(setting, accuracy, Thresholds()).Begin().Snapshot

let private differences (f: float[] -> float[]) (z: float[]) (column: int) =
    let at nudge = f (z |> Array.mapi (fun i x -> if i = column then x + nudge else x))
    Array.map2 (fun up down -> (up - down) / 2e-6) (at 1e-6) (at -1e-6)

[<Tests>]
let tests =
    testList
        "Panels"
        [
            test "the rules for the logarithm integrate tᵏ and tᵏ ln t" {
                for count in [ 8; 16 ] do
                    for k in 0 .. count - 1 do
                        let sum f =
                            PanelRules.Logarithmic count |> Array.sumBy (fun struct (t, w) -> w * pown t k * f t)

                        near 1e-15 $"t^{k}" (1.0 / float (k + 1)) (sum (fun _ -> 1.0))
                        near 1e-15 $"t^{k} ln t" (-1.0 / pown (float (k + 1)) 2) (sum log)
            }

            seeded "LU solves a system of any size" (fun seed ->
                let n = 1 + abs (seed * 7) % 90
                let entries, x = randomNumbers seed (n * n), randomNumbers (seed + 1) n
                let matrix = Dense.Of(n, n, fun i j -> entries[i * n + j])
                let known = matrix.Times(ReadOnlySpan x)
                let solved = Lu(matrix.Copy n).Solve(ReadOnlySpan known)
                below 1e-12 "the residual" (largestDifference known (matrix.Times(ReadOnlySpan solved))))

            test
                "a rigid motion is its own double layer, and a pressure moves nothing, on needles, discs and across a thin gap" {
                let pair = [ Drop(Center = 1.00005 * Vec3.UnitZ); Drop(Radius = 0.5, Center = -0.50005 * Vec3.UnitZ) ]

                for drops in [ [ spheroid 30.0 (Drop()) ]; [ spheroid 0.03 (Drop()) ]; pair ] do
                    let folded = MeridianForm.Of(onPanels 1e-8 (problem noField 1.0 drops))
                    let form = MeridianForm(folded.Drops, null)
                    let curve = form.MakeCurve(form.MakeMesh())
                    let layers = RingLayers(curve, false, true, Workers.Single)
                    let n = curve.Mesh.Nodes
                    let rigid = Array.init (2 * n) (fun i -> if i < n then 0.0 else 1.0)
                    below 1e-8 "D u − u" (largestDifference rigid (layers.Stresslet.Times(ReadOnlySpan rigid)))
                    let pressure = curve.Vector(curve.Speed, Tracked.op_Implicit 0.0).Values
                    below 1e-9 "S n" (Vectors.MaxAbs(ReadOnlySpan(layers.Stokeslet.Times(ReadOnlySpan pressure))))
            }

            test "the field in a long or a flat spheroid is the uniform one of its depolarisation factor" {
                for aspect, r in [ 20.0, 50.0; 20.0, 1e8; 0.05, 0.0; 0.05, 3.0 ] do
                    let e = sqrt (abs (1.0 - 1.0 / (aspect * aspect)))
                    let factor = (if aspect > 1.0 then Math.Atanh e - e else e - atan e) / (aspect * aspect * pown e 3)
                    let inner = 1.0 / (1.0 + (r - 1.0) * factor)
                    let case = problem uniform 0.1 [ spheroid aspect (Drop(R = r)) ]
                    let fields = Fields.Of(case, onPanels 1e-8 case, within 1e-8)

                    nearVector
                        1e-8
                        $"E inside at {aspect}, R = {r}"
                        (inner * Vec3.UnitZ)
                        (fields.At([ Vec3(0.1, 0.1, 0.05) ])[0]).Field

                    for at in fields.Meridian(0, 9) do
                        near (1e-6 * max 1.0 (r * inner)) "Eₙ" (r * inner * at.Normal.Z) at.NormalField
                        nearVector 1e-6 "Eₜ" (inner * Vec3.UnitZ.Across at.Normal) at.TangentialField
            }

            test "the Jacobian in time is that of differences, with every term, a mirror or none" {
                let drop z r =
                    Drop(
                        R = r,
                        Q = 0.5,
                        Lambda = 4.0,
                        EquationOfState = EquationOfState.Langmuir(0.2, 0.4),
                        Pe = 30.0,
                        Center = z * Vec3.UnitZ,
                        Shape = InitialShape.Ellipsoid(0.9, 0.9, 1.2),
                        InitialConcentration = fun x -> 1.0 + 0.2 * x.Z * x.Z
                    )

                for drops in [ [ drop 0.0 3.0 ]; [ drop 1.4 3.0; drop -1.4 3.0 ]; [ drop 1.4 3.0; drop -1.4 0.2 ] ] do
                    let extension = Mat3(-0.05 * Vec3.UnitX, -0.05 * Vec3.UnitY, 0.1 * Vec3.UnitZ)

                    let case =
                        Problem(CaE = 0.3, ReE = 0.7, ChargeDiffusivity = 0.1, FlowGradient = extension, Drops = drops)

                    let dynamics = MeridianDynamics(case, MeridianForm.Of(onPanels 1e-3 case), Workers.Single)
                    let start = dynamics.Start()
                    let y = Array.map2 (fun x noise -> x + 1e-3 * noise) start (randomNumbers 1 start.Length)
                    let jacobian = dynamics.Jacobian(y, 1.0)

                    for column in 0 :: [ 1..7 .. y.Length ] do
                        let expected =
                            differences (fun z -> dynamics.Rate(z[1..], z[0])) (Array.append [| 1.0 |] y) column

                        let actual = Array.init y.Length (fun row -> jacobian[row, column])

                        below
                            (1e-4 * (1.0 + Vectors.MaxAbs(ReadOnlySpan expected)))
                            $"column {column}"
                            (largestDifference expected actual)
            }

            test "Rosenbrock's scheme has order 4, also where the rate depends on the time" {
                // y = 1/(2 − sin t) solves y′ = y² cos t.
                let error steps =
                    let h = 1.0 / float steps

                    let step (y: float) (i: int) =
                        let t = h * float i
                        let rate (y: float[]) fraction = [| y[0] * y[0] * cos (t + h * fraction) |]
                        let jacobian = Dense.Of(1, 1, fun _ _ -> 2.0 * y * cos t)

                        let struct (next, _) =
                            Rosenbrock.Take([| y |], rate [| y |] 0.0, jacobian, [| -y * y * sin t |], h, rate)

                        next[0]

                    abs (List.fold step 0.5 [ 0 .. steps - 1 ] - 1.0 / (2.0 - sin 1.0))

                near 0.2 "the order" 4.0 (Math.Log2(error 20 / error 40))
            }
        ]
