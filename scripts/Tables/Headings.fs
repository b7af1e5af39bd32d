/// Matches the headings that people write to the names of known columns.
module internal Ehd.Headings

open System.Text
open System.Text.RegularExpressions

let private synonyms =
    dict
        [
            "λ", "lambda"
            "viscosityratio", "lambda"
            "conductivityratio", "r"
            "permittivityratio", "q"
            "β", "beta"
            // What Windows writes for β in the Western code page.
            "ß", "beta"
            "peclet", "pe"
            "péclet", "pe"
            "tolerance", "tol"
            "equationofstate", "eos"
            "γpole", "gammapole"
        ]

/// Names that suggest a known column, but that other authors use for other things.
let private lookalikes =
    dict
        [
            "ca", "cae"
            "re", "ree"
            "x0", "xs"
            "xinf", "xs"
            "coverage", "xs"
            "pes", "pe"
            "viscosity", "lambda"
            "lam", "lambda"
            "muratio", "lambda"
            "viscratio", "lambda"
            "elasticity", "beta"
            "surfactant", "eos"
            "sym", "symmetry"
            // λ and β in UTF-8, read as the Western code page and saved again.
            "î»", "lambda"
            "î2", "beta"
        ]

/// A heading without its case, spacing, punctuation, LaTeX markup or a closing "(-)".
let private key (heading: string) =
    let folded = if Ascii.IsValid heading then heading else heading.Normalize NormalizationForm.FormKC
    let bare = Regex.Replace(folded, @"[(\[]\s*[-–1]\s*[)\]]\s*$|\\(mathrm|text)|[\s_\-.:#$\\{}*'""\p{Cf}]", "")

    match synonyms.TryGetValue(bare.ToLowerInvariant()) with
    | true, name -> name
    | _ -> bare.ToLowerInvariant()

/// Gives the known name that a heading stands for. An exact match wins, so that t and T can both be known.
let recognizer (known: string list) : string -> string option =
    let byKey = known |> List.rev |> List.map (fun name -> key name, name) |> Map

    function
    | heading when List.contains heading known -> Some heading
    | "Γ" when List.contains "Gamma" known -> Some "Gamma"
    | "γ" when List.contains "gamma" known -> Some "gamma"
    | heading -> byKey.TryFind(key heading)

/// The known names of a table of measurements, where a letter's case tells quantities apart: d is a diameter, r a
/// radius and dT a difference of temperature. Only coordinates, and r and q as a pair, may come in the other case.
let ofMeasurements (known: string list) (headings: string[]) : string option[] =
    let recognize = recognizer known
    let hasRatios = Array.contains "r" headings && Array.contains "q" headings

    let name (heading: string) =
        let letters = Regex.Replace(heading, @"[(\[].*|\P{L}", "")

        match recognize heading with
        | Some name when name <> heading && Array.contains name headings && letters.ToLowerInvariant() = key name ->
            if name.Length <= 2 && letters <> name then None else Some name
        | Some("x" | "y" | "z" as name) -> Some name
        | Some("R" | "Q" as name) when hasRatios -> Some name
        | Some name when letters.Length = 1 && Ascii.IsValid letters ->
            if List.contains letters known then Some letters
            elif name.Length = 1 then None
            else Some name
        | Some "dt" when letters = "dT" -> None
        | found -> found

    Array.map name headings

/// The least number of insertions, deletions, changes and swaps of neighbours that turn one word into the other.
let private editDistance (a: string) (b: string) =
    let cost = Array2D.init (a.Length + 1) (b.Length + 1) (+)

    for i in 1 .. a.Length do
        for j in 1 .. b.Length do
            let change = cost[i - 1, j - 1] + (if a[i - 1] = b[j - 1] then 0 else 1)
            cost[i, j] <- min change (1 + min cost[i - 1, j] cost[i, j - 1])

            if i > 1 && j > 1 && a[i - 1] = b[j - 2] && a[i - 2] = b[j - 1] then
                cost[i, j] <- min cost[i, j] (cost[i - 2, j - 2] + 1)

    cost[a.Length, b.Length]

/// Short names are a letter away from many honest headings, so the shorter the name, the closer the match must be.
let private resembles (typed: string) (name: string) =
    let letters (word: string) = word |> Seq.distinct |> Seq.sort |> List.ofSeq

    if abs (typed.Length - name.Length) > 2 || typed = "" then false
    elif name.Length >= 6 then editDistance typed name <= 2
    elif name.Length >= 4 then typed[0] = name[0] && editDistance typed name <= 1
    elif name.Length >= 2 then editDistance typed name <= 1 && letters typed = letters name
    else false

/// The name, among those of absent columns, that an unknown heading was probably meant to be.
let nearMiss (absent: string list) (heading: string) : string option =
    let typed = key heading
    let withoutRemark = key (Regex.Replace(heading, @"[(\[].*", ""))

    absent
    |> List.tryFind (fun name ->
        let wanted = key name
        withoutRemark = wanted || lookalikes.TryGetValue withoutRemark = (true, wanted) || resembles typed wanted)

/// Whether a heading is what is left of a Greek letter that was saved in a code page without it.
let isLost (heading: string) : bool = heading <> "" && String.forall (fun c -> c = '?' || c = '\uFFFD') heading
