/// The paper's table of relative errors in the quadrupole field, as printed.
module internal Ehd.Perturbation.PrintedTable

/// The errors of the first and second order, if the case is in the table: R = 2, Q = 0.01, and either clean with
/// λ = 1 or covered with the linear β = 1 at Pe = ∞, where λ has no effect.
let errors (setting: Setting) : float[] option =
    let problem = setting.Problem
    let isNear (a: float) (b: float) = abs (a - b) <= 1e-12

    let isTableField =
        problem.Harmonic = 2
        && isNear problem.Intensity 1.0
        && isNear problem.Conductivity 2.0
        && problem.Susceptance = 0.0
        && isNear problem.Permittivity 0.01

    let column (atLow: float[]) (atMiddle: float[]) (atHigh: float[]) =
        match setting.CaE with
        | Some caE when isTableField && isNear caE 0.03 -> Some atLow
        | Some caE when isTableField && isNear caE 0.06 -> Some atMiddle
        | Some caE when isTableField && isNear caE 0.09 -> Some atHigh
        | _ -> None

    match problem.Regime with
    | Regime.Clean when isNear problem.Viscosity 1.0 ->
        column [| 1.4696e-2; 0.3517e-2 |] [| 3.0262e-2; 0.8255e-2 |] [| 4.6807e-2; 1.4361e-2 |]
    | Regime.Immobile when not setting.IsLangmuir && isNear problem.Elasticity 1.0 ->
        column [| 2.1193e-2; 0.3972e-2 |] [| 4.3641e-2; 0.9989e-2 |] [| 6.7063e-2; 1.7821e-2 |]
    | _ -> None
