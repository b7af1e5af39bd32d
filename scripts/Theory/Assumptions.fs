/// What the theory takes for granted where a frame does not give a parameter.
module internal Ehd.Perturbation.Assumptions

open Ehd

/// The parameters with a default that the theory reads in this row.
let private defaulted (row: Row) =
    let isCovered = (Setting.text row "eos").ToLowerInvariant() <> "clean"
    [ "lambda"; "Eu"; "Eq"; "ReE"; "eos"; "drops" ] @ (if isCovered then [ "Pe" ] else [])

/// The columns that were probably meant to be parameters which the frame lacks.
let private misspelt (table: Table) =
    let absent = Setting.columns |> List.filter (table.Has >> not)

    table.Names
    |> List.except (Setting.columns @ Columns.parameters @ Columns.results)
    |> List.choose (fun name -> Headings.nearMiss absent name |> Option.map (fun meant -> name, meant))

/// For each row of a frame, the defaults that stand in for its gaps, if any, or the reason why they must not.
let check (table: Table) : Row -> Result<string option, string> =
    let suspects = misspelt table

    fun row ->
        let assumed = defaulted row |> List.filter (row >> Option.isNone)
        let unread = [ "beta"; "xs" ] |> List.tryFind (row >> Option.exists (fun text -> Setting.parse text <> 0.0))

        match suspects |> List.tryFind (fst >> row >> Option.isSome), unread with
        | Some(name, meant), _ ->
            Error
                $"the column '{name}' looks like {meant}: rename it, or, if it is something else, add a column {meant}"
        | None, Some name when (row "eos").IsNone ->
            Error $"{name} is given but eos is not: add eos, linear or langmuir"
        | _ when assumed.IsEmpty -> Ok None
        | _ -> Ok(Some("assumed " + String.concat ", " [ for name in assumed -> name + " = " + Setting.text row name ]))
