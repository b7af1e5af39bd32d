/// The series in exact fractions, from a case whose decimals are taken as written.
module internal Ehd.Perturbation.Exact

open System
open System.Globalization
open Fractions

/// The exact value of text that `Setting.parse` accepts as finite.
let rec private parse (text: string) : Fraction =
    match text.Split('/', StringSplitOptions.TrimEntries) with
    | [| above; below |] -> parse above / parse below
    | _ when Setting.parse text = 0.0 -> Fraction.Zero
    | _ ->
        let parts = text.Trim().Split('e', 'E')
        let point = parts[0].IndexOf '.'
        let places = if point < 0 then 0 else parts[0].Length - point - 1
        let exponent = if parts.Length > 1 then Int32.Parse(parts[1], CultureInfo.InvariantCulture) else 0
        let digits = bigint.Parse(parts[0].Replace(".", ""), CultureInfo.InvariantCulture)
        Fraction digits * Fraction.Pow(Fraction 10, exponent - places)

/// As 3/4, or as 3 if it is whole.
let format (value: Fraction) : string =
    let numerator = value.Numerator.ToString CultureInfo.InvariantCulture

    if value.Denominator.IsOne then
        numerator
    else
        numerator + "/" + value.Denominator.ToString CultureInfo.InvariantCulture

/// The highest order whose coefficients are rational. Langmuir's elasticity contains ln(1 − xₛ); it enters χ, and
/// otherwise first appears at third order.
let rationalOrders (setting: Setting) : int =
    if not setting.IsLangmuir then Derivation.MaxOrder
    elif setting.Problem.Regime.IsImmobile then 2
    else 0

/// The order must not exceed `rationalOrders`.
let solve (order: int) (row: Row) (setting: Setting) : Solution<Fraction> =
    let number name = parse (Setting.text row name)
    let regime = setting.Problem.Regime
    let radius = parse (Setting.sphere row).[3]
    let strength = number "Eu" + number "Eq" * radius
    let elasticity = if regime.IsClean || setting.IsLangmuir then Fraction.One else number "beta"

    let conductivity, susceptance =
        if Setting.parse (Setting.text row "frequency") = infinity then
            number "Q", Fraction.Zero
        else
            let frequency = number "frequency"
            let excess = (number "R" - number "Q") / (Fraction.One + frequency * frequency)
            number "Q" + excess, -frequency * excess

    Derivation.solve
        (Arithmetic.fractions ())
        order
        {
            Harmonic = setting.Problem.Harmonic
            Intensity = strength * strength * radius
            Regime = regime
            Conductivity = conductivity
            Susceptance = susceptance
            Permittivity = number "Q"
            Viscosity = number "lambda"
            Elasticity = elasticity
            Crowding = Fraction.Zero
            Diffusion = if regime.IsDiffusive then number "Pe" * elasticity * radius / number "CaE" else Fraction.Zero
        }

/// The cells D1 … D4 and F2_2 … F8_2 of a case table, and a remark on those that cannot be fractions.
let cells (row: Row) (setting: Setting) : Result<string list * string, string> =
    let exactOrder = min 4 (rationalOrders setting)
    let exact = lazy (solve exactOrder row setting)
    let rounded = lazy (Derivation.solve (Arithmetic.doubles ()) 4 setting.Problem)

    let cell (k: int) (ofExact: Solution<Fraction> -> Fraction) (ofRounded: Solution<float> -> float) =
        if k <= exactOrder then
            format (ofExact exact.Value)
        else
            (ofRounded rounded.Value).ToString("G12", CultureInfo.InvariantCulture)

    let mode (n: int) (zero: 'T) (solution: Solution<'T>) =
        solution.Shape[2] |> Array.tryItem n |> Option.defaultValue zero

    if exactOrder < 4 && not (Array.forall Double.IsFinite rounded.Value.D) then
        Error "the coefficients overflow a double"
    else
        Ok(
            [
                for k in 1..4 do
                    cell k (fun s -> s.D[k]) (fun s -> s.D[k])
                for n in 2..2..8 do
                    cell 2 (mode n Fraction.Zero) (mode n 0.0)
            ],
            match exactOrder with
            | 4 -> ""
            | 2 -> "D3 and D4 contain ln(1 − xs), so they are decimals, rounded to 12 digits"
            | _ -> "χ contains ln(1 − xs), so the coefficients are decimals, rounded to 12 digits"
        )
