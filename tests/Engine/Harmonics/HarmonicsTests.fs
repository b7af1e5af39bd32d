module Ehd.Engine.Tests.HarmonicsTests

open System
open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support

let private dot (a: float[]) (b: float[]) = Array.map2 (*) a b |> Array.sum

[<Tests>]
let tests =
    testList
        "Harmonics"
        [
            seeded "analysis undoes synthesis, for any degree, grid and number of fields" (fun seed ->
                let random = Random seed
                let p = random.Next(3, 40)
                let grid = Grid.Of(Basis.Of(p, random.Next 3 = 0), p + random.Next 9)
                let coefficients = randomNumbers seed (random.Next(1, 12) * grid.Basis.Count)

                below
                    1e-13
                    "the round trip"
                    (largestDifference coefficients (analyze grid (synthesize grid coefficients))))

            test "a grid's values are those at its directions, at either radix and any remainder of the order" {
                for p in 10..27 do
                    for degree in [ 27; 31 ] do
                        let grid = Grid.Of(Basis.Full p, degree)
                        let coefficients = randomNumbers p grid.Basis.Count
                        let ring = grid.Directions[5 * grid.Rings.Longitudes .. 6 * grid.Rings.Longitudes - 1]
                        let values = Array.sub (synthesize grid coefficients) (5 * ring.Length) ring.Length
                        let expected = Jets.At(grid.Basis, coefficients, ring) |> Array.map _.Value
                        below 1e-12 $"p = {p} on the grid of degree {degree}" (largestDifference expected values)
            }

            seeded "the weak divergence is the transpose of the gradient" (fun seed ->
                let grid = Grid.Of(Basis.Full(3 + abs (seed % 15)), 20)

                let coefficients, field =
                    randomNumbers seed grid.Basis.Count, randomNumbers (seed + 1) (3 * grid.Count)

                let gradient, moments = Array.zeroCreate<float> field.Length, Array.zeroCreate<float> grid.Basis.Count
                grid.SynthesizeWithGradient(coefficients, gradient)

                let integral =
                    field |> Array.mapi (fun i value -> value * grid.Weights[i % grid.Count]) |> dot gradient

                grid.AnalyzeWithGradient(field, moments)
                near 1e-12 "the inner product" integral (dot moments coefficients))

            test "a harmonic has its closed form" {
                let grid = Grid.Of(Basis.Full 5)

                let coefficients =
                    Array.init grid.Basis.Count (fun i -> if i = grid.Basis.Index(3, -2) then 1.0 else 0.0)

                let expected = grid.Directions |> Array.map (fun d -> sqrt (105.0 / (4.0 * Math.PI)) * d.X * d.Y * d.Z)
                below 1e-14 "Y₃⁻²" (largestDifference expected (synthesize grid coefficients))
            }

            test "rotation gives the value and derivatives of exp(a·x) anywhere, the poles too" {
                let a = Vec3(0.7, -1.1, 0.4)
                let grid = Grid.Of(Basis.Full 24)
                let coefficients = grid.Directions |> Array.map (fun d -> exp (a.Dot d)) |> analyze grid
                let points = Array.append (randomDirections 1 19) [| Vec3.UnitZ; -Vec3.UnitZ |]

                for point, jet in Array.zip points (Jets.At(grid.Basis, coefficients, points)) do
                    let struct (u, v) = Rotation.Frame point
                    let f, au, av, an = exp (a.Dot point), a.Dot u, a.Dot v, a.Dot point
                    let expected = [| 1.0; au; av; au * au - an; au * av; av * av - an |] |> Array.map ((*) f)

                    below
                        1e-10
                        "the jet"
                        (largestDifference expected [| jet.Value; jet.U; jet.V; jet.UU; jet.UV; jet.VV |])
            }

            test "rotation stays accurate at the highest degree" {
                let grid = Grid.Of(Basis.Full Limits.MaxDegree)
                let coefficients = randomNumbers 2 grid.Basis.Count
                let values = synthesize grid coefficients

                for i in [ 5; 9001; 20000 ] do
                    near 1e-10 "the value" values[i] (Jets.At(grid.Basis, coefficients, grid.Directions[i])[0]).Value
            }

            test "the three families of vector harmonics are scaled apart" {
                // With Y = xy: ∇(r²Y) is W₂, r̂ × that is X₂, and r⁴ ∇(Y/r³) is V₂.
                let w (d: Vec3) = Vec3(d.Y, d.X, 0.0)

                let field (a, b, c) =
                    positionOf 5 (fun d -> a * w d + b * d.Cross(w d) + c * (w d - 5.0 * d.X * d.Y * d))

                let factors, actual = randomNumbers 3 18, field (1.0, 1.0, 1.0)
                VectorHarmonics.Of(Basis.Full 5).Scale(actual, factors)
                below 1e-13 "the field" (largestDifference (field (factors[3], factors[7], factors[11])) actual)
            }
        ]
