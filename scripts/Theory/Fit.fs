/// The reverse check: the coefficients of a power series, from its values.
module internal Ehd.Perturbation.Fit

open MathNet.Numerics.LinearAlgebra

/// Past this degree, powers on one side of 0 are too nearly dependent for doubles.
[<Literal>]
let private MaxDegree = 14

/// The least-squares coefficient of xᵏ in c₁x + … + c_degree x^degree, and the most that noise can move it.
let private fitDegree (points: (float * float)[]) (statedError: float) (k: int) (degree: int) : float * float =
    let scale = points |> Array.map fst |> Array.max
    let powers = Matrix<float>.Build.Dense(points.Length, degree, fun i j -> pown (fst points[i] / scale) (j + 1))
    let values = Vector<float>.Build.DenseOfArray(Array.map snd points)
    let factors = powers.QR()
    let coefficients = factors.Solve values
    let sensitivity = factors.Solve(Matrix<float>.Build.DenseIdentity points.Length).Row(k - 1).L1Norm()
    let scatter = (powers * coefficients - values).L2Norm() / sqrt (float (max 1 (points.Length - degree)))
    let noise = List.max [ statedError; scatter; 1e-15 * values.AbsoluteMaximum() ]
    coefficients[k - 1] / pown scale k, sensitivity * noise / pown scale k

/// The coefficient of xᵏ of a function that vanishes at 0, and its error bar.
///
/// A low degree leaves out terms and a high one amplifies noise. The bar adds both: the larger change to either
/// neighbouring degree, and the bound on the noise. The degree with the smallest bar is taken.
let coefficient (points: (float * float)[]) (statedError: float) (k: int) : Result<float * float, string> =
    let points = points |> Array.filter (fun (x, _) -> x > 0.0)
    let distinct = points |> Array.distinctBy fst |> Array.length

    if distinct < k + 2 then
        Error $"order {k} needs results at {k + 2} or more values of CaE above 0, and there are {distinct}"
    else
        [| k .. min distinct MaxDegree |]
        |> Array.map (fitDegree points statedError k)
        |> Array.windowed 3
        |> Array.map (fun fits ->
            let value, noise = fits[1]
            value, noise + max (abs (value - fst fits[0])) (abs (value - fst fits[2])))
        |> Array.minBy snd
        |> Ok
