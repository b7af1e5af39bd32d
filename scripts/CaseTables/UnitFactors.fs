/// The units in which a case table may give a parameter.
module internal Ehd.Sweeps.UnitFactors

open System
open System.Text
open System.Text.RegularExpressions
open Ehd

let private lengths = [ "m", 1.0; "cm", 1e-2; "mm", 1e-3; "um", 1e-6; "nm", 1e-9 ]

let private per (above: (string * float) list) (below: (string * float) list) =
    [
        for top, factor in above do
            for bottom, divisor in below do
                for spelling in [ top + bottom; top + bottom + "-1"; top + "per" + bottom ] do
                    spelling, factor / divisor
    ]

/// A unit without its spacing and signs of product or quotient, so that kV/cm, kV cm and kV_cm are one.
let private compact (name: string) =
    let folded = name.Normalize(NormalizationForm.FormKC).Replace('μ', 'u').Replace('−', '-')
    Regex.Replace(folded, @"[\s_/.*·⋅^{}$]", "")

/// The multiples of each SI unit.
let private multiples (symbol: string) =
    match symbol with
    | "m" -> lengths @ [ "micron", 1e-6; "microns", 1e-6 ]
    | "s" -> [ "s", 1.0; "sec", 1.0; "seconds", 1.0; "ms", 1e-3; "us", 1e-6; "ns", 1e-9; "min", 60.0; "h", 3600.0 ]
    | "1/s" -> [ "1s", 1.0; "s-1", 1.0; "pers", 1.0 ]
    | "1/m" ->
        [
            for name, size in lengths do
                for spelling in [ "1" + name; name + "-1"; "per" + name ] -> spelling, 1.0 / size
        ]
    | "V/m" -> per [ "V", 1.0; "mV", 1e-3; "kV", 1e3; "MV", 1e6 ] lengths
    | "N/m" ->
        per [ "N", 1.0; "mN", 1e-3; "uN", 1e-6; "dyn", 1e-5; "dyne", 1e-5 ] lengths @ [ "Jm2", 1.0; "mJm2", 1e-3 ]
    | "Pa s" -> [ "Pas", 1.0; "mPas", 1e-3; "P", 0.1; "cP", 1e-3 ]
    | "S/m" -> per [ "S", 1.0; "mS", 1e-3; "uS", 1e-6; "nS", 1e-9; "pS", 1e-12; "fS", 1e-15 ] lengths
    | "m²/s" -> per [ for name, size in lengths -> name + "2", size * size ] [ "s", 1.0 ]
    | "Hz" -> [ "Hz", 1.0; "mHz", 1e-3; "kHz", 1e3; "MHz", 1e6; "GHz", 1e9; "rads", 0.5 / Math.PI ]
    | "kg/m³" ->
        let volumes = [ "m3", 1.0; "dm3", 1e-3; "cm3", 1e-6; "L", 1e-3; "mL", 1e-6; "cc", 1e-6 ]
        per [ "kg", 1.0; "g", 1e-3 ] volumes @ [ "kgm-3", 1.0; "gcm-3", 1e3 ]
    | "m/s²" ->
        [
            for name, size in lengths do
                yield! [ name + "s2", size; name + "s-2", size ]
        ]
    | other -> [ compact other, 1.0 ]

/// The SI unit in which a dimension is measured, if it has one.
let symbol (dimension: Dimension) : string option =
    match dimension with
    | Dimension.Time -> Some "s"
    | Dimension.Rate -> Some "1/s"
    | Dimension.Length -> Some "m"
    | Dimension.Curvature -> Some "1/m"
    | Dimension.Diffusivity -> Some "m²/s"
    | Dimension.Physical symbol -> Some symbol
    | Dimension.Pure
    | Dimension.Degrees -> None

/// The size of a unit, in SI units or in degrees, if it is one of this dimension.
let factor (dimension: Dimension) (name: string) : float option =
    let known =
        match symbol dimension with
        | Some si -> multiples si
        | None when dimension.IsDegrees ->
            [ for word in [ "deg"; "degree"; "degrees"; "°" ] -> word, 1.0 ]
            @ [ for word in [ "rad"; "radian"; "radians" ] -> word, 180.0 / Math.PI ]
        | None -> [ "%", 1e-2; "percent", 1e-2; "pct", 1e-2 ]

    let typed = compact name

    let sizes (comparison: StringComparison) =
        known |> List.filter (fun (spelling, _) -> spelling.Equals(typed, comparison)) |> List.map snd |> List.distinct

    // Another letter case will do unless it leaves a doubt, as between mV and MV.
    List.tryExactlyOne (sizes StringComparison.Ordinal)
    |> Option.orElseWith (fun () -> List.tryExactlyOne (sizes StringComparison.OrdinalIgnoreCase))

/// Why a unit does not suit a parameter.
let misfit (parameter: Declared) (name: string) : string =
    let wanted =
        match parameter.Dimension with
        | Dimension.Pure -> "is a pure number"
        | Dimension.Degrees -> "is in degrees or rad"
        | Dimension.Physical si -> $"is in {si} or a multiple"
        | scaled -> $"is dimensionless, or for a case in SI units in {(symbol scaled).Value} or a multiple"

    $"the unit '{name}' does not suit {parameter.Column}, which {wanted}."

/// The way from numbers in a unit, which is "" if none is given, to a parameter's own. `si` is the case so far.
let conversion (si: Spec) (parameter: Declared) (name: string) : Result<float -> float, string> =
    match parameter.Dimension, (if name = "" then None else factor parameter.Dimension name) with
    | Dimension.Physical symbol, _ when name = "" ->
        Error
            $"it has no unit. Give one, as in '{parameter.Spellings.Head} ({symbol})', or rename it {parameter.Column}."
    | _ when name = "" -> Ok id
    | _, None -> Error(misfit parameter name)
    | (Dimension.Time | Dimension.Rate | Dimension.Length | Dimension.Curvature | Dimension.Diffusivity), _ when
        not (Units.isComplete si)
        ->
        Error
            $"the unit '{name}' needs a case in SI units. This one is dimensionless, so {parameter.Column} must be too."
    | dimension, Some size ->
        let inSI (x: float) = if size = 1.0 || not (Double.IsFinite x) then x else Spec.tidy (x * size)

        match dimension with
        | Dimension.Time -> Ok(fun x -> inSI x / Units.timeUnit si)
        | Dimension.Rate -> Ok(fun x -> inSI x * Units.timeUnit si)
        | Dimension.Length -> Ok(fun x -> inSI x / Units.lengthUnit si)
        | Dimension.Curvature -> Ok(fun x -> inSI x * Units.lengthUnit si)
        | Dimension.Diffusivity -> Ok(fun x -> inSI x / Units.diffusivityUnit si)
        | _ -> Ok inSI
