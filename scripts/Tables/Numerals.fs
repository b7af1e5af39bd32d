/// Numbers as people type them and spreadsheets save them.
module internal Ehd.Numerals

open System
open System.Globalization
open System.Text
open System.Text.RegularExpressions

let private plain = Regex @"^-?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?$"
let private fraction = Regex @"^-?[0-9]+/0*[1-9][0-9]*$"
let private powerOfTen = Regex @" ?[x×*·] ?10(?:\^|\*\*)\(?([-+]?[0-9]+)\)?$"

/// 1.234 or 1,234: a decimal, or a whole number with its thousands marked.
let private twoReadings = Regex @"^-?[1-9][0-9]{0,2}([.,])[0-9]{3}$"

/// 1,234.5, 1.234.567 or 1 234,5.
let private grouped = Regex @"^-?[1-9][0-9]{0,2}([., '’])[0-9]{3}(\1[0-9]{3})*(?!\1)([.,][0-9]+)?$"

let private tidy (cell: string) =
    // Compatibility folding turns wide digits and hard spaces into plain ones, but would turn 10³ into 103.
    let raised = Regex.Replace(cell, "[⁺⁻⁰¹²³⁴-⁹]+", "^$0")
    let folded = if Ascii.IsValid cell then cell else raised.Normalize NormalizationForm.FormKC
    let text = folded.Replace('−', '-').Replace('–', '-').Trim().TrimStart('\'').ToLowerInvariant()
    let unsigned = if text.StartsWith '+' then text.Substring 1 else text
    powerOfTen.Replace(unsigned, "e$1")

/// The decimal mark that a cell proves its file to use, if it does.
let provenMark (cell: string) : char option =
    let text = (tidy cell).TrimEnd('%', '‰', ' ')

    if twoReadings.IsMatch text then None
    elif text.Contains '.' && plain.IsMatch text then Some '.'
    elif text.Contains ',' && plain.IsMatch(text.Replace(',', '.')) then Some ','
    else None

let private finite (decimalMark: char option) (cell: string) (text: string) =
    let doubtful = twoReadings.Match text
    let groups = grouped.Match text
    let pointed = text.Replace(',', '.')

    if doubtful.Success && decimalMark <> Some(doubtful.Groups[1].Value[0]) then
        let whole = text.Replace(doubtful.Groups[1].Value, "")
        Error $"'{cell}' could mean {whole} or {pointed}. Write {whole} or {text}0."
    elif plain.IsMatch pointed || fraction.IsMatch text then
        Ok pointed
    elif groups.Success then
        Ok(text.Replace(groups.Groups[1].Value, "").Replace(',', '.'))
    else
        Error $"'{cell}' is not a number."

/// The value of a text that `exactText` gave.
let value (exact: string) : float =
    let parse (text: string) = Double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture)

    match exact.Split '/' with
    | [| "inf" |] -> infinity
    | [| "-inf" |] -> -infinity
    | [| numerator; denominator |] -> parse numerator / parse denominator
    | _ -> parse exact

/// A text that `exactText` gave, times a power of ten. Nothing is rounded.
let shift (power: int) (exact: string) : string =
    match exact.Split 'e' with
    | _ when exact.EndsWith("inf", StringComparison.Ordinal) -> exact
    | [| digits; exponent |] ->
        let sum = Numerics.BigInteger.Parse(exponent, CultureInfo.InvariantCulture) + bigint power
        digits + "e" + sum.ToString CultureInfo.InvariantCulture
    | _ when exact.Contains '/' && power < 0 -> exact + String('0', -power)
    | _ when exact.Contains '/' -> exact.Replace("/", String('0', power) + "/")
    | _ -> exact + "e" + string power

/// A cell's number, unrounded, as "0.01", "1e-3", "1/3" or "inf". The mark is the file's, where that is known.
let exactText (decimalMark: char option) (cell: string) : Result<string, string> =
    let inRange (exact: string) =
        if Double.IsFinite(value exact) then
            Ok exact
        else
            Error $"'{cell}' is too large. For infinity, write inf."

    match tidy cell with
    | "inf"
    | "infinity"
    | "infinite"
    | "∞" -> Ok "inf"
    | "-inf"
    | "-infinity"
    | "-∞" -> Ok "-inf"
    | text when text.EndsWith '%' || text.EndsWith '‰' ->
        finite decimalMark cell (text.Substring(0, text.Length - 1).TrimEnd())
        |> Result.bind (shift (if text.EndsWith '%' then -2 else -3) >> inRange)
    | text -> finite decimalMark cell text |> Result.bind inRange

/// Whether a cell is a number with one decimal mark or the other.
let isNumber (cell: string) : bool = (exactText (Some '.') cell).IsOk || (exactText (Some ',') cell).IsOk

/// Whether a cell says that there is no value.
let isMissing (cell: string) : bool =
    List.contains (cell.ToLowerInvariant()) [ ""; "-"; "--"; "–"; "—"; "na"; "n/a"; "#n/a"; "nan"; "null" ]

/// A frame's cell as a number, NaN if it is empty. A label such as 007 gives one too, and other text gives None.
let ofCell (cell: Cell) : float option =
    match cell with
    | Cell.Text text -> exactText (Some '.') text |> Result.toOption |> Option.map value
    | _ -> Some(Cells.number cell)

/// The numbers of "0 0 1,5", "(0, 0, 1.5)" or "0,0,1.5", each as it was typed.
let components (vector: string) : string[] =
    let words = Regex.Split(vector.Trim().Trim('(', ')', '[', ']'), @",\s+|[\s;]+") |> Array.filter ((<>) "")

    match words with
    | [| only |] when only.Split(',').Length > 2 -> only.Split ','
    | _ -> words
