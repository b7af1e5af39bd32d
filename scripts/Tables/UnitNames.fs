/// Units as they stand under or after the headings of a table.
module internal Ehd.UnitNames

open System.Text
open System.Text.RegularExpressions

let private prefixed = "[pnuµμmcdhkMG]?(?:m|s|g|l|L|N|Pa|P|St|V|A|S|F|C|J|W|Hz|M|mol|rad|bar|Ω|[Oo]hm)"

let private spelt =
    "(?i:(?:milli|micro|centi|kilo)?(?:sec(?:ond)?|met(?:er|re)|volt|gram)s?|min(?:ute)?s?|h(?:ou)?rs?|days?|microns?"
    + "|deg(?:ree)?s? ?[CF]?|radians?|px|pix(?:el)?s?|frames?|counts?|dyne?|inch|rpm|fps|ppm|percent|a\.?u\.?"
    + "|arb\.?(?: units?)?|none|dimensionless|unitless|nondim\.?|(?:wt|vol|mol)\.? ?%)"

let private factor = $@"(?:{prefixed}|{spelt}|[°º] ?[CF]?|[hK%%‰])(?:\^?\(?[-−]?[0-9]\)?)?"
let private product = Regex $@"^(?:1 ?/ ?)?{factor}(?:[ ./*·⋅(]+{factor}\)?|{factor})*$"

/// The ways to say that a column has no unit.
let private blanks = [ ""; "-"; "--"; "–"; "—"; "−"; "1"; "none"; "dimensionless"; "unitless"; "nondim" ]

let private inBrackets (cell: string) =
    let found = Regex.Match(cell, @"^\((.*)\)$|^\[(.*)\]$")
    if found.Success then Some((found.Groups[1].Value + found.Groups[2].Value).Trim()) else None

/// A unit without its brackets, and "" for a pure number.
let bare (cell: string) : string =
    let name = defaultArg (inBrackets cell) cell
    if List.contains (name.ToLowerInvariant()) blanks then "" else name

/// Whether a unit is or starts with a power of ten, as ×10⁻³ does. Authors differ on whether it has been applied.
let isScale (name: string) : bool = Regex.IsMatch(name, @"^([x×*·] ?1(0|e)|10 ?(\^|\*\*|[-⁻⁰¹²³⁴-⁹])|1[eE][-+]?[0-9])")

/// Whether a cell is a unit by its form alone, as "[ms]", "(-)" and "-" are, and the vector "(0, 0, 1)" is not.
let isMarked (cell: string) : bool =
    match inBrackets cell with
    | Some name -> bare cell = "" || isScale name || Regex.IsMatch(name, @"[\p{L}-[eE]]|[%‰°]")
    | None -> List.contains cell [ "-"; "–"; "—" ]

/// Whether a cell is a common unit, such as mm, kV/cm, Pa·s or %.
let isCommon (cell: string) : bool =
    let name = if cell.StartsWith("in ", System.StringComparison.Ordinal) then cell.Substring 3 else cell
    let folded = if Ascii.IsValid name then name else name.Normalize NormalizationForm.FormKC
    cell.Length <= 16 && (product.IsMatch folded || isScale cell && not (System.Char.IsDigit cell[0]))

/// The sign that makes a number in this unit a plain one, for parts in a hundred or a thousand.
let partsSign (name: string) : string option =
    match name.ToLowerInvariant().Replace(" ", "") with
    | "%"
    | "％"
    | "in%"
    | "pct"
    | "percent" -> Some "%"
    | "‰"
    | "permille" -> Some "‰"
    | _ -> None

/// The name and the sign of a heading such as "D (%)", "D / %" or "D in %".
let partsHeading (heading: string) : (string * string) option =
    let found = Regex.Match(heading, @"^(.+?)(?: in)?[ _,/]*[(\[]? ?(?:in )?([%‰]|percent|pct) ?[)\]]?$")
    partsSign found.Groups[2].Value |> Option.map (fun sign -> found.Groups[1].Value, sign)
