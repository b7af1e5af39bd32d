namespace Ehd.Reports

open System.Text.RegularExpressions
open Ehd.Sweeps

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
        @ [ "distance_rate"; "growth_rate"; "surface_speed"; "centroid_x"; "centroid_y"; "centroid_z" ]
        @ [ "aspect_ratio"; "tip_curvature"; "covered_fraction"; "breakup_time"; "volume_above"; "volume_below" ]
        @ [ "event_x"; "event_y"; "event_z"; "event_radius"; "event_drop" ]
        @ [ "volume_fraction"; "mean_size"; "largest_size"; "mean_length"; "largest_length"; "linked_fraction" ]

    /// A declaration's label, in which $Ca_E$ is a variable with a subscript.
    let private ofMarkup (label: string) =
        [
            for index, part in Array.indexed (label.Split '$') do
                match part.Split('_', 2) with
                | _ when part = "" -> ()
                | _ when index % 2 = 0 -> Plain part
                | [| name; subscript |] -> yield! [ Variable name; Subscript subscript ]
                | _ -> Variable part
        ]

    let private symbols =
        let indexed (name: string) (index: string) = [ Variable name; Subscript index ]

        Map
            [
                for parameter in Derived.parameters do
                    parameter.Column, ofMarkup parameter.Label
                for name in [ "D"; "Ca"; "t"; "x"; "y"; "z" ] do
                    name, [ Variable name ]
                for name in [ "En"; "Et"; "Ex"; "Ey"; "Ez"; "ux"; "uy"; "uz"; "un"; "ut" ] do
                    name, indexed (name.Substring(0, 1)) (name.Substring 1)
                for name, letter in [ "gamma", "γ"; "tension", "γ"; "chi", "χ" ] do
                    name, [ Variable letter ]
                for part in [ "pole"; "min"; "max"; "top"; "bottom" ] do
                    $"Gamma_{part}", [ Plain "Γ"; Subscript part ]
                "g", [ Variable "g" ]
                for part in [ "along"; "across" ] do
                    $"g_{part}", indexed "g" part
                "Gamma", [ Plain "Γ" ]
                "omega", [ Plain "Ω" ]
                "theta", [ Variable "θ"; Plain " (degrees)" ]
                "tilt", [ Plain "tilt (degrees)" ]
                "cone_angle", [ Plain "cone angle (degrees)" ]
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
