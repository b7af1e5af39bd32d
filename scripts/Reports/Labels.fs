namespace Ehd.Reports

open System.Text.RegularExpressions

/// A piece of a label. Each output format sets these in its own way.
type internal Span =
    | Plain of string
    | Variable of string
    | Subscript of string
    | Superscript of string

/// How columns are named for readers.
module internal Labels =
    let private spokenNames =
        [
            "error_estimate"
            "printed_error"
            "published_error"
            "fit_error"
            "volume_drift"
            "mass_drift"
            "net_charge"
        ]
        @ [ "distance_rate"; "flow_rate"; "growth_rate"; "surface_speed"; "centroid_x"; "centroid_y"; "centroid_z" ]

    let private symbols =
        let indexed (name: string) (index: string) = [ Variable name; Subscript index ]

        Map
            [
                for name in [ "R"; "Q"; "D"; "T"; "Ca"; "Pe"; "p"; "t"; "x"; "y"; "z" ] do
                    name, [ Variable name ]
                for name in [ "Eu"; "Eq"; "En"; "Et"; "Ex"; "Ey"; "Ez"; "xs"; "ux"; "uy"; "uz"; "un"; "ut" ] do
                    name, indexed (name.Substring(0, 1)) (name.Substring 1)
                for name, letter in [ "lambda", "λ"; "beta", "β"; "gamma", "γ"; "tension", "γ"; "chi", "χ" ] do
                    name, [ Variable letter ]
                for part in [ "pole"; "min"; "max"; "top"; "bottom" ] do
                    $"Gamma_{part}", [ Plain "Γ"; Subscript part ]
                "Gamma", [ Plain "Γ" ]
                "dt", [ Plain "Δ"; Variable "t" ]
                "omega", [ Plain "Ω" ]
                "theta", [ Variable "θ"; Plain " (degrees)" ]
                "tilt", [ Plain "tilt (degrees)" ]
                "CaE", indexed "Ca" "E"
                "ReE", indexed "Re" "E"
                "CaE_critical", Plain "critical " :: indexed "Ca" "E"
                "D_principal", indexed "D" "principal"
                "p_used", [ Variable "p"; Plain " used" ]
                for name in spokenNames do
                    name, [ Plain(name.Replace('_', ' ')) ]
            ]

    /// A column's label in a table. A name that is not known stays as it is.
    let rec ofColumn (name: string) : Span list =
        let ordered = Regex.Match(name, "^(.+)_order([0-9]+)$")
        let sourced = Regex.Match(name, "^(.+)_(theory|transient|spheroidal|published|formula)$")

        match symbols.TryFind name with
        | Some spans -> spans
        | None when ordered.Success -> ofColumn ordered.Groups[1].Value @ [ Plain $", order {ordered.Groups[2].Value}" ]
        | None when sourced.Success -> ofColumn sourced.Groups[1].Value @ [ Plain $", {sourced.Groups[2].Value}" ]
        | None -> [ Plain name ]

    /// A column's label in a figure, where underscores would look out of place.
    let ofAxis (name: string) : Span list =
        ofColumn name
        |> List.map (function
            | Plain text -> Plain(text.Replace('_', ' '))
            | span -> span)

    /// Several labels as one, with commas between.
    let join (labels: Span list list) : Span list =
        labels |> List.indexed |> List.collect (fun (index, label) -> if index = 0 then label else Plain ", " :: label)
