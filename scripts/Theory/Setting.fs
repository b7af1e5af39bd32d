namespace Ehd.Perturbation

open System
open System.Globalization

/// A case as text: the cell under each column's name, or None where it is absent or empty.
type internal Row = string -> string option

/// A row that the theory applies to, with its numbers checked.
type internal Setting =
    {
        /// With the drop's radius scaled to 1. Ca_E keeps its value.
        Problem: Problem<float>
        Radius: float
        CaE: float option
        IsLangmuir: bool
    }

module internal Setting =

    /// Ends the reading of a row, with the reason. It never leaves this module.
    exception private RefusalException of string

    /// The longest number that is read, which bounds the size of the exact fractions.
    [<Literal>]
    let MaxDigits = 60

    /// The columns that define a case.
    let columns: string list =
        [
            "R"
            "Q"
            "lambda"
            "CaE"
            "Eu"
            "Eq"
            "ReE"
            "charge_diffusivity"
            "eos"
            "beta"
            "xs"
            "Pe"
            "axis"
            "drops"
            "flow"
            "schedule"
            "initial"
            "frequency"
            "Bo"
            "wall"
            "box"
            "arrangement"
        ]

    let private refuse (reason: string) : 'T = raise (RefusalException reason)

    let private parseDecimal (text: string) : float =
        match Double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture) with
        // An exponent that underflows would make an exact fraction of any length.
        | true, 0.0 when text.Split('e', 'E').[0].IndexOfAny("123456789".ToCharArray()) >= 0 -> nan
        | true, value -> value
        | _ -> if text = "∞" || text.Equals("inf", StringComparison.OrdinalIgnoreCase) then infinity else nan

    /// A decimal, a quotient of two, or inf. Anything else gives NaN.
    let parse (text: string) : float =
        match text.Split('/', StringSplitOptions.TrimEntries) with
        | [| number |] -> parseDecimal number
        | [| above; below |] when Double.IsFinite(parseDecimal above) && Double.IsNormal(parseDecimal below) ->
            parseDecimal above / parseDecimal below
        | _ -> nan

    let private check (name: string) (text: string) (range: string) (isInRange: float -> bool) : float =
        if text.Length > MaxDigits then
            refuse (name + " has more than " + string MaxDigits + " characters, the most that the theory reads")

        let value = parse text
        if isInRange value then value else refuse (name + " = " + text + ", but it must be " + range)

    let private notNegative (name: string) (text: string) : float =
        check name text "a finite number, at least 0" (fun value -> value >= 0.0 && Double.IsFinite value)

    let private finite (name: string) (text: string) : float = check name text "a finite number" Double.IsFinite

    /// The text of a parameter, or of its default.
    let text (row: Row) (name: string) : string =
        match row name, name with
        | Some cell, _ -> cell
        | None, ("lambda" | "Eu") -> "1"
        | None, ("Eq" | "ReE" | "frequency" | "Bo") -> "0"
        | None, "Pe" -> "inf"
        | None, "eos" -> "clean"
        | None, "drops" -> "0 0 0 1"
        | None, _ -> refuse (name + " is missing")

    /// The words x, y, z and radius of the only drop.
    let sphere (row: Row) : string[] =
        let options = StringSplitOptions.RemoveEmptyEntries ||| StringSplitOptions.TrimEntries

        match (text row "drops").Split('|', options) with
        | _ when row "arrangement" |> Option.exists (fun kind -> kind.ToLowerInvariant() <> "none") ->
            refuse "no theory with an arrangement"
        | [| drop |] when drop.Split(' ', options).Length = 4 -> drop.Split(' ', options)
        | drops when drops.Length > 1 || (text row "drops").Contains " drops" -> refuse "no theory for several drops"
        | _ -> refuse ("drops = " + text row "drops" + ", but the theory needs one sphere: x y z radius")

    let private refuseOtherPhysics (row: Row) : unit =
        if (row "flow").IsSome then
            refuse "no theory with a background flow"
        elif (row "schedule").IsSome then
            refuse "no theory for a field that changes in time"
        elif (row "initial").IsSome then
            refuse "no theory unless the drop starts as a sphere with Γ = 1"
        elif notNegative "ReE" (text row "ReE") > 0.0 then
            refuse "no theory with charge convection (ReE > 0)"
        elif finite "Bo" (text row "Bo") <> 0.0 then
            refuse "no theory with gravity"
        elif row "wall" |> Option.exists (fun kind -> kind.ToLowerInvariant() <> "none") then
            refuse "no theory with a wall"
        elif row "box" |> Option.exists (fun sides -> sides.ToLowerInvariant() <> "none") then
            refuse "no theory with a box"
        elif row "charge_diffusivity" |> Option.exists (notNegative "charge_diffusivity" >> (<>) 0.0) then
            refuse "no theory with a charge that diffuses"

    /// B and c of the equation of state.
    let private surfactant (row: Row) (eos: string) : float * float =
        match eos with
        | "clean" -> 0.0, 0.0
        | "linear" -> notNegative "beta" (text row "beta"), 0.0
        | "langmuir" ->
            let beta = notNegative "beta" (text row "beta")
            let xs = check "xs" (text row "xs") "at least 0 and below 1" (fun xs -> xs >= 0.0 && xs < 1.0)
            let tension = 1.0 + beta * log (1.0 - xs)

            if tension <= 0.0 then
                refuse (
                    "beta = "
                    + text row "beta"
                    + " and xs = "
                    + text row "xs"
                    + " leave no tension: 1 + beta ln(1 − xs) must be above 0"
                )

            beta * xs / (1.0 - xs) / tension, xs / (1.0 - xs)
        | _ -> refuse ("eos = " + eos + ", but it must be clean, linear or langmuir")

    let private readOrRefuse (row: Row) : Setting =
        let number name = notNegative name (text row name)
        let conductivity, permittivity, viscosity = number "R", number "Q", number "lambda"
        let uniform, quadrupole = finite "Eu" (text row "Eu"), finite "Eq" (text row "Eq")
        let caE = if (row "CaE").IsSome then Some(number "CaE") else None
        let eos = (text row "eos").ToLowerInvariant()
        let elasticity, crowding = surfactant row eos

        let peclet =
            if eos = "clean" then
                infinity
            else
                check "Pe" (text row "Pe") "above 0, or inf" (fun pe -> pe > 0.0)

        let drop = sphere row
        let offset = abs (finite "x" drop[0]) + abs (finite "y" drop[1]) + abs (finite "z" drop[2])
        let radius = check "radius" drop[3] "a finite number above 0" (fun a -> a > 0.0 && Double.IsFinite a)
        refuseOtherPhysics row

        if uniform <> 0.0 && quadrupole <> 0.0 then
            refuse "no theory for a combined field (Eu and Eq), in which the drop migrates"
        elif quadrupole <> 0.0 && offset > 0.0 then
            refuse "no theory for a drop off the quadrupole's centre"

        let diffusion =
            match caE with
            | _ when elasticity = 0.0 || peclet = infinity -> infinity
            | Some caE -> peclet * elasticity * radius / caE
            | None -> refuse "a finite Pe needs CaE, because the series holds χ = Pe |γ′(1)|/CaE fixed"

        let frequency = check "frequency" (text row "frequency") "at least 0, or inf" (fun f -> f >= 0.0)
        let inverse = 1.0 / frequency
        let strength = uniform + quadrupole * radius

        {
            Problem =
                {
                    Harmonic = if quadrupole = 0.0 then 1 else 2
                    Intensity = strength * strength * radius
                    Regime =
                        // A surfactant with no elasticity does not act on the drop.
                        if elasticity = 0.0 then Regime.Clean
                        elif diffusion = infinity then Regime.Immobile
                        else Regime.Diffusive
                    // (R + i frequency Q)/(1 + i frequency), in a form that holds from 0 to ∞.
                    Conductivity =
                        conductivity / (1.0 + frequency * frequency) + permittivity / (1.0 + inverse * inverse)
                    Susceptance = (permittivity - conductivity) / (frequency + inverse)
                    Permittivity = permittivity
                    Viscosity = viscosity
                    Elasticity = if elasticity = 0.0 then 1.0 else elasticity
                    Crowding = crowding
                    Diffusion = diffusion
                }
            Radius = radius
            CaE = caE
            IsLangmuir = (eos = "langmuir" && elasticity > 0.0)
        }

    /// The row's setting, or the reason why no theory applies to it.
    let read (row: Row) : Result<Setting, string> =
        try
            Ok(readOrRefuse row)
        with RefusalException reason ->
            Error reason

    /// As `read`, for a theory that needs the value of Ca_E.
    let readWithCaE (row: Row) : Result<Setting * float, string> =
        match read row with
        | Ok({ CaE = Some caE } as setting) -> Ok(setting, caE)
        | Ok _ -> Error "CaE is missing"
        | Error reason -> Error reason
