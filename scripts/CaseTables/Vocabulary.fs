/// The words of a case table's headings: those that name a parameter, and those that only sound like physics.
module internal Ehd.Sweeps.Vocabulary

open System
open System.Text
open System.Text.RegularExpressions
open Ehd

/// The parameters that have a text form.
let readable: Declared list = Derived.parameters |> List.filter (fun parameter -> not parameter.Patterns.IsEmpty)

let private greek =
    dict (
        [ "λ", "lambda"; "β", "beta"; "ß", "beta"; "μ", "mu"; "η", "eta"; "σ", "sigma"; "ε", "epsilon"; "γ", "gamma" ]
        @ [ "ρ", "rho"; "ω", "omega"; "θ", "theta"; "χ", "chi"; "δ", "delta"; "κ", "kappa"; "ν", "nu"; "φ", "phi" ]
    )

let private fillers = set [ "number"; "the"; "of"; "dimensionless"; "nondimensional"; "parameter"; "value" ]

/// A heading's words, in lower case, without accents or LaTeX, and with Greek letters spelt out.
let private words (heading: string) : string list =
    let folded = heading.Normalize(NormalizationForm.FormKD).ToLowerInvariant()
    let bare = Regex.Replace(folded, @"\\(mathrm|mathit|text|rm)|\p{Mn}", "")

    let spell (letter: Match) =
        match greek.TryGetValue letter.Value with
        | true, name -> $" {name} "
        | _ -> letter.Value

    Regex.Split(Regex.Replace(bare, @"[^\x00-\x7F]", spell), @"[^\p{L}\p{N}%‰°]+")
    |> Array.filter (fun word -> word <> "" && not (fillers.Contains word))
    |> List.ofArray

let private joined (heading: string) = String.Concat(words heading)

let private spellings = [ for p in readable -> p, set (List.map joined (p.Column :: p.Name :: p.Spellings)) ]

/// The parameters that a heading names, once or twice over, as in "Viscosity ratio λ".
let named (heading: string) : Declared list =
    let parts = words heading

    let isNamed (known: Set<string>) (cut: int) =
        let first, second = List.splitAt cut parts
        known.Contains(String.Concat first) && (second.IsEmpty || known.Contains(String.Concat second))

    [
        for parameter, known in spellings do
            if List.exists (isNamed known) [ 1 .. parts.Length ] then
                parameter
    ]

/// Whether a heading is a parameter's own column or name, which for one in SI units says the unit.
let isProper (parameter: Declared) (heading: string) : bool =
    List.contains (joined heading) [ joined parameter.Column; joined parameter.Name ]

let private noteWords =
    set (
        [ "note"; "notes"; "comment"; "comments"; "remark"; "remarks"; "description"; "label"; "id"; "name"; "source" ]
        @ [ "file"; "date"; "err"; "error"; "uncertainty"; "std"; "stderr"; "sd"; "ref" ]
    )

/// Common headings that are a letter or two from a parameter's.
let private everyday =
    set [ "time"; "speed"; "step"; "initials"; "operation"; "preparation"; "theme"; "schema"; "seen" ]

/// Whether a heading says that it is a note, or an uncertainty, whatever it is about.
let isNote (heading: string) : bool =
    List.exists noteWords.Contains (words heading) || everyday.Contains(joined heading)

let private stems =
    [ "visc"; "conductiv"; "resistiv"; "permitt"; "dielectric"; "tension"; "capillar"; "reynolds"; "peclet"; "electr" ]
    @ [ "marangoni"; "mason"; "weber"; "ohnesorge"; "eotvos"; "biot"; "voltage"; "potential"; "frequen"; "gravit" ]
    @ [ "buoyan"; "densit"; "radius"; "radii"; "diameter"; "shear"; "strain"; "surfactant"; "coverage"; "elasticit" ]
    @ [ "diffusi"; "concentration"; "quadrupol"; "amplitude"; "separation"; "distance"; "spacing"; "perturb" ]
    @ [ "schedule"; "toleranc"; "lambda"; "langmuir"; "periodic"; "ellipsoid"; "convection"; "relaxation"; "waveform" ]
    @ [ "visk"; "boussinesq"; "damkohler"; "schmidt"; "weissenberg"; "saville"; "debye"; "confine"; "fraction" ]

let private symbols =
    set (
        [ "ratio"; "field"; "flow"; "wall"; "box"; "bond"; "gap"; "charge"; "angle"; "axis"; "shape"; "freq"; "period" ]
        @ [ "ramp"; "pulse"; "initial"; "mu"; "eta"; "sigma"; "eps"; "epsilon"; "gamma"; "rho"; "omega"; "theta" ]
        @ [ "chi"; "kappa"; "nu"; "lam"; "ca"; "re"; "ma"; "bo"; "oh"; "we"; "mn"; "pes"; "ex"; "ey"; "ez"; "einf" ]
        @ [ "r"; "q"; "cae"; "ree"; "pe"; "beta"; "xs"; "eu"; "eq"; "eos"; "tol"; "dt"; "drops"; "rtol"; "atol" ]
    )

/// Papers on drops use these for ratios, fields, radii, frequencies and gravity. Among words they may be units.
let private letters = Regex @"^\$?([SMEVafg]|E[_{ ]*(0|∞|\\infty)\}?)\$?\s*([(\[].*)?$"

/// Whether a heading that names no parameter may still have been meant to change the case.
let soundsLikePhysics (heading: string) : bool =
    let parts, whole = words heading, joined heading
    let isSymbol (word: string) = symbols.Contains(word.TrimEnd("0123456789".ToCharArray()))

    // The time that a run took by the clock on the wall is a common note.
    not (
        whole.StartsWith("walltime", StringComparison.Ordinal)
        || whole.StartsWith("wallclock", StringComparison.Ordinal)
    )
    && (List.exists isSymbol parts || stems |> List.exists whole.Contains || letters.IsMatch heading)

/// The columns of Ehd's results that could be taken for physics.
let results: string list =
    [ for quantity in Quantity.all -> quantity.Column ]
    @ [ for quantity in Fragments.eventQuantities -> quantity.Column ]
    @ List.map fst Units.scales
    @ [ "CaE_critical"; "CaE_max"; "p_used"; "covered_fraction"; "cap_edge_1"; "cap_edge_2" ]
    @ [ "theta"; "Gamma"; "tension"; "charge"; "potential"; "Ex"; "Ey"; "Ez"; "chi" ]
    @ [ "charge_im"; "potential_im"; "Ex_im"; "Ey_im"; "Ez_im" ]
    @ Crowds.startColumns
    @ [ "g"; "linked_fraction" ]
