module Ehd.Engine.Tests.NumericsTests

open System
open Expecto
open MathNet.Numerics.LinearAlgebra
open Ehd.Engine
open Ehd.Engine.Tests.Support

[<Tests>]
let tests =
    testList
        "Numerics"
        [
            test "a Gauss rule of n nodes is exact to degree 2n − 1" {
                for n in [ 1; 2; 7; 33; 190 ] do
                    let integral power = GaussLegendre.Rule n |> Array.sumBy (fun (struct (x, w)) -> w * pown x power)
                    near 1e-14 $"{n} nodes" (2.0 / float (2 * n - 1)) (integral (2 * n - 2))
                    near 1e-14 "the weights" 2.0 (integral 0)
            }

            seeded "GMRES agrees with a direct solve" (fun seed ->
                let matrix =
                    CreateMatrix.DenseIdentity<float> 30 + 0.2 * CreateMatrix.Dense(30, 30, randomNumbers seed 900)

                let vector (entries: float[]) = CreateVector.DenseOfArray entries
                let known, x = randomNumbers (seed + 1) 30, randomNumbers (seed + 2) 30
                let apply = LinearMap(fun v result -> (matrix * vector (v.ToArray())).ToArray().CopyTo result)
                Expect.isGreaterThan (Gmres.Solve(apply, known, x, 1e-13)) 0 "iterations"
                below 1e-11 "the solution" (largestDifference x (matrix.Solve(vector known).ToArray())))

            test "GMRES reports an operator that gives NaN" {
                let broken = LinearMap(fun _ result -> result.Fill nan)
                Expect.equal (Gmres.Solve(broken, randomNumbers 1 2, Array.zeroCreate<float> 2, 1e-10)) -1 "the result"
            }

            test "Anderson's iteration finds a root that the plain iteration is repelled from" {
                let anderson = Anderson()
                let step (x: float[]) = anderson.Next(x, [| 3.0 * (x[0] - cos x[1]); x[1] - x[0] |])
                let root = [ 1..12 ] |> List.fold (fun x _ -> step x) [| 0.5; 0.9 |]
                near 1e-12 "the root of x = cos x" (cos root[0]) root[0]
            }

            test "vectors print the same in any locale" {
                let before = Globalization.CultureInfo.CurrentCulture
                let commas = Globalization.CultureInfo ""
                commas.NumberFormat.NumberDecimalSeparator <- ","
                Globalization.CultureInfo.CurrentCulture <- commas
                let text = string (Vec3(0.5, -1.25, 2.0))
                Globalization.CultureInfo.CurrentCulture <- before
                Expect.equal text "(0.5, -1.25, 2)" "the text"
            }
        ]
