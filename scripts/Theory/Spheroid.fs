/// The spheroidal model of a covered drop at Pe = ∞ in the uniform field, for large deformation.
///
/// The drop is held to be a spheroid of unit radius by volume, whose electric field is known exactly. Nothing flows, so
/// the tangential stress fixes the tension up to a constant, and the surfactant's mass fixes that. The normal stress
/// is balanced in the mean: it must do no work on the displacement (−x/2, −y/2, z), which leads to the next spheroid.
module internal Ehd.Perturbation.Spheroid

open MathNet.Numerics
open MathNet.Numerics.Integration
open MathNet.Numerics.RootFinding

/// The branch is followed up to this ratio of the axes, where the quadrature still holds 12 digits.
[<Literal>]
let MaxAspect = 10.0

/// In the logarithm of the aspect ratio. Two folds closer than this may be passed unseen.
[<Literal>]
let private Step = 0.02

let private rule = lazy (GaussLegendreRule(0.0, 1.0, 128))

/// The spheroid z = a x, ρ = b √(1 − x²) with ln(a/b) = stretch, at the quadrature's nodes in 0 < x < 1.
[<Sealed>]
type private Shape(problem: Problem<float>, stretch: float) =
    let nodes, weights = rule.Value.Abscissas, rule.Value.Weights
    let integrate (f: int -> float) = Seq.sum (Seq.init nodes.Length (fun i -> weights[i] * f i))
    let a, b = exp (2.0 * stretch / 3.0), exp (-stretch / 3.0)
    let r, q = problem.Conductivity, problem.Permittivity
    // dS = 2π b · metric · dx, and n_z = b x/metric.
    let metric = nodes |> Array.map (fun x -> sqrt (a * a * (1.0 - x * x) + b * b * x * x))
    let axialNormalSquared = Array.map2 (fun x h -> pown (b * x / h) 2) nodes metric
    let depolarisation = integrate (Array.get axialNormalSquared)
    let inner = 1.0 / (1.0 + (r - 1.0) * depolarisation)
    let curvature = metric |> Array.map (fun h -> a * b / pown h 3 + a / (b * h))

    let pull =
        axialNormalSquared
        |> Array.map (fun n2 ->
            ((pown (r * inner) 2 - q * inner * inner) * n2 - (1.0 - q) * inner * inner * (1.0 - n2)) / 2.0)

    /// (γ − γ at the equator)/Ca_E, the integral of the tangential stress (R − Q) E_inner² n_z t_z along the meridian.
    let rise = Array.map2 (fun x h -> (q - r) * inner * inner * a * b * x * x / (a + h)) nodes metric

    let area = integrate (fun i -> b * metric[i])

    /// The tension at each node, with the constant that makes the mean of Γ dS/dΩ equal to 1.
    member _.Tension(caE: float) : float[] =
        let rate = problem.Crowding / problem.Elasticity

        let level =
            if rate = 0.0 then
                problem.Elasticity * (1.0 - 1.0 / area) - caE * integrate (fun i -> b * metric[i] * rise[i]) / area
            else
                // Γ = 1 − expm1(rate (γ − 1))/c. The largest exponent is taken out, so that nothing overflows.
                let top = Array.max rise
                let spread = integrate (fun i -> b * metric[i] * SpecialFunctions.Expm1(rate * caE * (rise[i] - top)))

                (SpecialFunctions.Log1p(problem.Crowding * (1.0 - 1.0 / area)) - SpecialFunctions.Log1p(spread / area))
                / rate
                - caE * top

        rise |> Array.map (fun rise -> 1.0 + level + caE * rise)

    /// The work of the normal stress. The displacement's flux through dS is proportional to P₂(x) dx.
    member this.Work(caE: float) : float =
        let tension = this.Tension caE
        integrate (fun i -> (caE * pull[i] - tension[i] * curvature[i]) * (1.5 * nodes[i] * nodes[i] - 0.5))

/// Where a function is least, by trisection. Unlike MathNet's search, this accepts a minimum at either end.
let rec private lowestBetween (f: float -> float) (low: float) (high: float) : float =
    let third = (high - low) / 3.0

    if third < 1e-8 then low + third
    elif f (low + third) < f (high - third) then lowestBetween f low (high - third)
    else lowestBetween f (low + third) high

/// The stretch on the branch that starts at the sphere.
let private followBranch (problem: Problem<float>) (caE: float) : Result<float, string> =
    let work (stretch: float) = Shape(problem, stretch).Work caE
    let direction = float (sign (work 0.0))
    let drive (distance: float) = direction * work (direction * distance)
    let root (near: float) (far: float) = Ok(direction * Brent.FindRoot(drive, near, far, 1e-14, 200))

    let rec walk (distance: float) (previousCaE: float) =
        let shape = Shape(problem, direction * distance)

        if distance > log MaxAspect then
            Error $"the spheroid passes an aspect ratio of {int MaxAspect}, the model's limit"
        elif direction * shape.Work caE <= 0.0 then
            root (distance - Step) distance
        else
            // The Ca_E that holds this shape. It is below the one asked for, and falls again past a fold.
            let holding = Brent.FindRoot((fun trial -> shape.Work trial), 0.0, caE, 1e-14, 200)

            if holding > previousCaE then
                walk (distance + Step) holding
            else
                let start = max 0.0 (distance - 2.0 * Step)
                let weakest = lowestBetween drive start distance

                if drive weakest <= 0.0 then
                    root start weakest
                else
                    Error "no steady spheroid: CaE is past the model's fold"

    // Below this, the work is rounding error and has no sign.
    if abs (work 0.0) < 1e-14 then Ok 0.0 else walk Step 0.0

let deformation (problem: Problem<float>) (caE: float) : Result<float, string> =
    let caE = caE * problem.Intensity

    let check (stretch: float) =
        let tension = Shape(problem, stretch).Tension caE

        // The tension of a clean surface, where Γ = 0.
        let bare =
            if problem.Crowding = 0.0 then
                1.0 + problem.Elasticity
            else
                1.0 + problem.Elasticity * SpecialFunctions.Log1p problem.Crowding / problem.Crowding

        if Array.max tension > bare then Error "the spheroid's surfactant is exhausted (Γ < 0)"
        elif Array.min tension <= 0.0 then Error "the spheroid's tension falls to 0"
        else Ok(tanh (stretch / 2.0))

    if problem.Harmonic <> 1 then
        Error "the spheroidal model needs a uniform field"
    elif problem.Susceptance <> 0.0 then
        Error "the spheroidal model needs a field that does not alternate"
    elif not problem.Regime.IsImmobile then
        Error "the spheroidal model needs a covered drop at Pe = inf"
    elif not (System.Double.IsFinite(Shape(problem, 0.0).Work caE)) then
        Error "the spheroid's stresses overflow a double"
    else
        followBranch problem caE |> Result.bind check
