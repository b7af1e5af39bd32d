/// What the columns of a result frame mean.
module internal Ehd.Columns

open System.Text.RegularExpressions

/// The columns of the dimensionless parameters, which say which case a row is. Tables and the theory come before the
/// declarations and cannot read them, so a test holds this list to them.
let parameters: string list =
    [ "R"; "Q"; "lambda"; "CaE"; "Eu"; "Eq"; "ReE"; "eos"; "beta"; "xs"; "Pe"; "axis"; "drops"; "flow"; "flow_rate" ]
    @ [ "separation"; "angle"; "perturbation"; "seed"; "schedule"; "initial"; "stop"; "T"; "tol"; "p"; "dt" ]
    @ [ "p_max"; "time_tol"; "symmetry"; "scheme"; "reparametrize"; "frequency"; "Bo"; "gravity"; "wall" ]
    @ [ "charge_diffusivity"; "through_pinch_off"; "fast_sums" ]
    @ [ "arrangement"; "packing_fraction"; "size_spread"; "least_gap"; "box" ]
    @ [ "neck_threshold"; "curvature_threshold"; "hole_threshold"; "gap_threshold" ]

/// The results that follow the parameters in the frames of the study language.
let results: string list =
    [ "D"; "t"; "drop"; "x"; "y"; "z"; "Gamma"; "gamma"; "Gamma_pole"; "CaE_critical"; "status"; "message" ]

/// Whether a column holds a prediction of theory, or a published value, and not a simulated one.
let isTheory (name: string) : bool =
    Regex.IsMatch(name, "order[0-9]|theory|transient|spheroid|published|formula|taylor", RegexOptions.IgnoreCase)
    && not (name.Contains "error")

/// Whether a column explains a row in words.
let isRemark (name: string) : bool = name = "status" || name = "message" || name.EndsWith "_note"

/// The parameters among a frame's columns. A user's own are known by their place, before the first result.
let parametersOf (names: string list) : string list =
    let isResult (name: string) = List.contains name ("quantity" :: results) || isTheory name
    let isFromStudy = List.contains "lambda" names && List.exists isResult names
    let leading = if isFromStudy then List.takeWhile (isResult >> not) names else []
    names |> List.filter (fun name -> List.contains name leading || List.contains name parameters)
