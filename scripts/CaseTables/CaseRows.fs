/// Turns the rows of a case table into cases.
module internal Ehd.Sweeps.CaseRows

open System
open Ehd
open Ehd.Engine

let columns: string list =
    [ "R"; "Q"; "lambda"; "CaE"; "Eu"; "Eq"; "ReE"; "eos"; "beta"; "xs"; "Pe"; "axis"; "drops"; "T"; "tol"; "p" ]
    @ [ "symmetry" ]

/// The case, or all that is wrong with its cells. The columns that a task has no use for are not read.
let read (unused: string list) (sheet: Sheet) (row: SheetRow) : Result<Spec, string list> =
    let faults = ResizeArray<string>()

    let refuse (column: string) (expected: string) =
        faults.Add(Sheet.locate row column $"'{(Sheet.text sheet row column).Value}' is not {expected}.")
        None

    let orFault (result: Result<'T option, string>) =
        result
        |> Result.defaultWith (fun fault ->
            faults.Add fault
            None)

    let number (column: string) = if List.contains column unused then None else orFault (Sheet.number sheet row column)

    let word (column: string) (allowed: string list) =
        match Sheet.text sheet row column |> Option.map _.ToLowerInvariant() with
        | Some text when not (List.contains text allowed) -> refuse column ("one of " + String.Join(", ", allowed))
        | text -> text

    let axis =
        match orFault (Sheet.vectors sheet row "axis") with
        | None -> None
        | Some [ [| x; y; z |] ] -> Some(Vec3(x, y, z))
        | Some _ -> refuse "axis" "three numbers, x y z"

    let drops =
        match orFault (Sheet.vectors sheet row "drops") with
        | None -> None
        | Some groups when groups |> List.forall (fun group -> group.Length = 4) ->
            Some [ for g in groups -> { Spec.unitDrop with Center = Vec3(g[0], g[1], g[2]); Radius = g[3] } ]
        | Some _ -> refuse "drops" "groups of four numbers, x y z radius, with | between them"

    let degree =
        match number "p" with
        | Some p when p <> floor p || abs p > 1e9 ->
            refuse "p" $"a whole number from {Limits.MinDegree} to {Limits.MaxDegree}"
        | p -> Option.map int p

    let endTime = number "T"

    let spec =
        { Spec.initial with
            Material =
                { Material.unset with
                    R = number "R"
                    Q = number "Q"
                    Lambda = number "lambda"
                    Eos = word "eos" [ "clean"; "linear"; "langmuir" ]
                    Beta = number "beta"
                    Xs = number "xs"
                    Pe = number "Pe"
                }
            CaE = number "CaE"
            Eu = defaultArg (number "Eu") 1.0
            Eq = defaultArg (number "Eq") 0.0
            ReE = defaultArg (number "ReE") 0.0
            Axis = defaultArg axis Vec3.UnitZ
            Drops = drops
            EndTime = endTime
            Times = Some(Option.toList endTime)
            Tolerance = number "tol"
            Degree = degree
            Symmetry = word "symmetry" [ "auto"; "none" ] |> Option.map ((=) "auto")
        }

    match row.Fault with
    | Some fault -> Error [ fault ]
    | None -> if faults.Count > 0 then Error(List.ofSeq faults) else Ok spec

/// The row's cells as exact text, for theory.
let exactText (sheet: Sheet) (row: SheetRow) : Result<string -> string option, string> =
    let texts =
        [
            for column in [ "R"; "Q"; "lambda"; "CaE"; "Eu"; "Eq"; "ReE"; "beta"; "xs"; "Pe" ] do
                column, Sheet.numberText sheet row column

            "eos", Ok(Sheet.text sheet row "eos" |> Option.map _.ToLowerInvariant())
            "drops",
            Sheet.vectors sheet row "drops"
            |> Result.map (Option.map (Seq.map Description.numbers >> String.concat " | "))
        ]

    let faults =
        texts
        |> List.choose (fun (_, text) ->
            match text with
            | Error fault -> Some fault
            | Ok _ -> None)

    match Option.toList row.Fault @ faults with
    | fault :: _ -> Error fault
    | [] -> Ok(fun column -> texts |> List.tryFind (fst >> (=) column) |> Option.bind (snd >> Result.defaultValue None))
