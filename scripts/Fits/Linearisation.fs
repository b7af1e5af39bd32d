namespace Ehd.Fits

open MathNet.Numerics.LinearAlgebra

/// The weighted least-squares problem near a point.
[<NoComparison; NoEquality>]
type internal Linearisation =
    {
        /// The coordinates of the unknowns.
        Point: float[]
        /// Measured less predicted, over the error bar.
        Residuals: Vector<float>
        /// The derivatives of the weighted predictions by the coordinates.
        Jacobian: Matrix<float>
        /// The unknowns that the data do not press against a bound.
        Free: int[]
        /// The norm of the solver's tolerances, weighted as the residuals are.
        Tolerance: float
        /// The same of its estimates of the errors.
        Noise: float
        /// The step of the differences.
        Step: float
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Linearisation =
    let chiSquare (local: Linearisation) : float = local.Residuals.DotProduct local.Residuals

    /// A sensitivity below this may be only the error of the differences: the solver's, and that of truncation.
    let resolution (local: Linearisation) : float =
        local.Noise / local.Step + local.Step * local.Step * local.Jacobian.FrobeniusNorm()

    /// The singular values of the free unknowns' Jacobian, each with its direction and its share of the residuals.
    let modes (local: Linearisation) : (float * Vector<float> * float)[] =
        if local.Free.Length = 0 then
            [||]
        else
            // A full SVD would make a square matrix as wide as the data are many.
            let rows = max local.Residuals.Count local.Free.Length
            let entry (i: int) (j: int) = if i < local.Residuals.Count then local.Jacobian[i, local.Free[j]] else 0.0
            let free = CreateMatrix.Dense(rows, local.Free.Length, entry)
            let svd = free.QR().R.Svd()

            [|
                for k in 0 .. local.Free.Length - 1 do
                    let direction = svd.VT.Row k
                    let change = (free * direction).SubVector(0, local.Residuals.Count)
                    svd.S[k], direction, change.DotProduct local.Residuals / svd.S[k]
            |]

    let private resolved (local: Linearisation) =
        modes local |> Array.filter (fun (size, _, _) -> size > resolution local)

    /// The number of points, less that of the combinations of unknowns that they fix.
    let freedom (local: Linearisation) : int = local.Residuals.Count - (resolved local).Length

    /// The variance of a weighted point that the residuals suggest.
    let scatter (local: Linearisation) : float = chiSquare local / float (max 1 (freedom local))

    /// The fall in χ² that a Gauss-Newton step would bring. Over the variance, it is the square of the distance to
    /// the minimum in standard errors.
    let gain (local: Linearisation) : float = resolved local |> Array.sumBy (fun (_, _, share) -> share * share)

    /// The part, from 0 to 1, of a free unknown's direction along which the predictions do not change.
    let blindness (local: Linearisation) (place: int) : float =
        modes local
        |> Array.sumBy (fun (size, direction, _) -> if size > resolution local then 0.0 else direction[place] ** 2.0)

    /// (JᵀJ)⁻¹ of the free unknowns. A direction that the data leave open counts as barely resolved.
    let inverse (local: Linearisation) : Matrix<float> =
        let term (size: float, direction: Vector<float>, _) =
            direction.OuterProduct direction / (max size (resolution local)) ** 2.0

        modes local |> Array.map term |> Array.reduce (+)
