/// How many digits a reader is shown. CSV files keep them all.
module internal Ehd.Reports.Digits

open System
open System.Globalization
open System.Text.RegularExpressions
open Ehd

/// With the default tolerance of 1e-8, about this many digits of a deformation are significant.
let private resultDigits = 7

let private format (pattern: string) (value: float) = value.ToString(pattern, CultureInfo.InvariantCulture)
let private scientific (digits: int) (value: float) = format ("0." + String('0', digits - 1) + "e0") value

/// A parameter, with no trailing zeros.
let short (value: float) : string =
    if not (Double.IsFinite value) then Cells.numberText value
    elif value = 0.0 then "0"
    elif abs value < 1e-3 || abs value >= 1e6 then format "0.######e0" value
    else format "G7" value

let private percent (value: float) =
    (if value <> 0.0 && abs value < 1e-5 then
         scientific 2 (100.0 * value)
     else
         format "F4" (100.0 * value))
    + " %"

/// One number of decimals for the whole column, so that its points line up, unless it spans too many decades.
let private aligned (values: float[]) : float -> string =
    let largest = values |> Array.filter Double.IsFinite |> Array.fold (fun size value -> max size (abs value)) 0.0

    // Rounding errors beside values of order one, as in the centroid of a drop that stays put, may show as zero.
    let isSmall (value: float) = abs value < 1e-4 * max 1.0 (largest / 10.0) && abs value > 1e-12 * min 1.0 largest

    if largest < 1e9 && values |> Array.forall (fun value -> Double.IsNaN value || value = round value) then
        fun value -> format "F0" (value + 0.0)
    elif largest >= 1e6 || Array.exists isSmall values then
        fun value -> if value = 0.0 then "0" else scientific resultDigits value
    else
        let decimals = resultDigits - 1 - int (floor (log10 largest))
        fun value -> format $"F{decimals}" (Math.Round(value, decimals) + 0.0)

/// The way to write the numbers of a column.
let forColumn (isParameter: bool) (name: string) (values: float[]) : float -> string =
    let finite =
        // The rows of a fit are different parameters, and a conductivity of 1e-12 is no rounding error.
        if isParameter || List.contains name [ "t"; "theta"; "estimate"; "low_95"; "high_95" ] then
            short
        elif Regex.IsMatch(name, "error_(order|spheroidal|formula|theory)") then
            percent
        elif Regex.IsMatch(name, "(^|_)(error|drift|difference|uncertainty)($|_)") then
            fun value -> if value = 0.0 then "0" else scientific 2 value
        elif name = "rate" then
            format "F2"
        else
            aligned values

    fun value -> if Double.IsFinite value then finite value else Cells.numberText value

/// A number from this module as print sets it: with a true minus sign, ∞, and powers of ten.
let typeset (number: string) : Span list =
    let parts = Regex.Match(number.Replace('-', '−').Replace("inf", "∞"), "^([^e]*)(?:e(−?[0-9]+)(.*))?$").Groups

    match parts[1].Value with
    | whole when not parts[2].Success -> [ Plain whole ]
    | "1" -> [ Plain "10"; Superscript parts[2].Value; Plain parts[3].Value ]
    | mantissa -> [ Plain $"{mantissa}×10"; Superscript parts[2].Value; Plain parts[3].Value ]
