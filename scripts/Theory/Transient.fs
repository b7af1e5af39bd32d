/// D(t) at first order, for a sphere with Γ = 1 in a field that is switched on at t = 0.
///
/// Each degree relaxes on its own to the steady first-order state: the shape F alone if the drop is clean, and
/// otherwise coupled to the surfactant's G = B(Γ − 1).
module internal Ehd.Perturbation.Transient

open MathNet.Numerics

/// u_r = U Pₙ and u_θ = V ∂Pₙ/∂θ on a sphere that carries the force normal · Pₙ n + tangential · ∇ₛPₙ.
/// The resistances are the stresses of Lamb's solution on both sides.
let private velocity (n: float) (viscosity: float) (normal: float) (tangential: float) : float * float =
    let m = n * (n + 1.0)
    let drag = (2.0 * n + 1.0) * (1.0 + viscosity)
    let coupling = 3.0 * (viscosity / n + 1.0 / (n + 1.0))
    let u = (normal + m * coupling / drag * tangential) / (drag + coupling - m * coupling * (coupling / drag))
    u, (tangential + coupling * u) / drag

/// What is left of a departure (shape, surfactant) in F after a time in units of Ca_E.
let private remainder (problem: Problem<float>) (degree: int) (shape: float) (surfactant: float) (time: float) =
    let n = float degree
    let m = n * (n + 1.0)
    // d(F, G)/dt = [a b; c d] (F, G).
    let a, slipFromShape = velocity n problem.Viscosity (2.0 - m) 0.0
    let b, slipFromSurfactant = velocity n problem.Viscosity 2.0 -1.0

    if problem.Regime.IsClean then
        shape * exp (a * time)
    else
        let c = problem.Elasticity * (m * slipFromShape - 2.0 * a)
        let d = problem.Elasticity * (m * slipFromSurfactant - 2.0 * b - m / problem.Diffusion)
        // Both rates are real and negative, as the motion only dissipates. The slow one is taken from their product,
        // which keeps its digits when diffusion is fast.
        let gap = sqrt (max 0.0 ((a - d) * (a - d) + 4.0 * b * c))
        let slow = (a * d - b * c) / ((a + d - gap) / 2.0)
        let mixing = if gap > 0.0 then -SpecialFunctions.Expm1(-gap * time) / gap else time
        exp (slow * time) * (shape + mixing * ((a - slow) * shape + b * surfactant))

let deformation (setting: Setting) (caE: float) (time: float) : float =
    let steady = Derivation.solve (Arithmetic.doubles ()) 1 setting.Problem
    let legendre = Legendre(Arithmetic.doubles (), 4)

    let contribution (n: int) =
        let final = steady.Shape[1][n]
        let left = remainder setting.Problem n final steady.Surfactant[n] (time / (caE * setting.Radius))
        caE * (final - left) * (1.0 - legendre.Value(n).AtEquator()) / 2.0

    if caE = 0.0 then 0.0 else List.sumBy contribution [ 2..2 .. 2 * setting.Problem.Harmonic ]
