/// A frame of many drops has no lists of them all, so its cases are gathered from their drops' rows.
module internal Ehd.Sweeps.CrowdRows

open System
open Ehd

let private text (table: CaseSheet) (row: SheetRow) (column: string) = defaultArg (Sheet.text table.Sheet row column) ""

/// The number of drops, if a row has that in place of their list.
let counted (table: CaseSheet) (row: SheetRow) : int option = Crowds.countIn (text table row "drops")

/// The cells that the rows of one case share.
let identity (table: CaseSheet) : SheetRow -> string list =
    let lists = table.Sources |> List.filter _.IsEach

    fun row ->
        let varies (source: Source) =
            not source.IsEach
            && lists |> List.exists (fun l -> l.Parameter.Column = source.Parameter.Column && row.Cells[l.Index] <> "")

        text table row Description.namesColumn
        :: [ for source in table.Sources -> if varies source then "" else row.Cells[source.Index] ]

let private replace (table: CaseSheet) (cells: (string * string) list) (row: SheetRow) =
    let changes = Map cells

    { row with
        Cells = Array.map2 (fun name cell -> defaultArg (changes.TryFind name) cell) table.Sheet.Header row.Cells
    }

/// One row for each drop, in the order of their numbers if they have no names.
let private byDrop (table: CaseSheet) (count: int) (rows: SheetRow[]) =
    let name (row: SheetRow) = text table row "drop"

    let own =
        Crowds.startColumns
        @ [
            for s in table.Sources do
                if s.Parameter.IsPerDrop then
                    table.Sheet.Header[s.Index]
        ]

    let placed = rows |> Array.filter (fun row -> name row <> "" && text table row "start_x" <> "")
    let drops = placed |> Array.distinctBy (fun row -> name row, List.map (text table row) own)

    let number (row: SheetRow) =
        match Int32.TryParse(name row, Globalization.CultureInfo.InvariantCulture) with
        | true, n when text table row Description.namesColumn = "" -> n
        | _ -> 0

    match drops |> Array.countBy name |> Array.tryFind (snd >> (<) 1) with
    | Some(drop, _) -> Error $"the rows of this case disagree about drop {drop}."
    | None when drops.Length <> count ->
        Error $"the case has {count} drops, and the table has rows with the places of {drops.Length}."
    | None -> Ok(drops |> List.ofArray |> List.sortBy number)

/// The rows of one case as one that lists its drops, or that leaves them to its arrangement.
let gather (table: CaseSheet) (rows: SheetRow[]) : Result<SheetRow, string> =
    let first = rows[0]

    let withLists (drops: SheetRow list) =
        let listed (cell: int -> SheetRow -> string) = String.Join(" | ", List.mapi cell drops).Trim()

        let name (index: int) (row: SheetRow) =
            if text table row "drop" = string (index + 1) then
                ""
            else
                Description.escapeName (text table row "drop")

        [
            "drops", listed (fun _ row -> String.Join(' ', List.map (text table row) Crowds.startColumns))

            if text table first Description.namesColumn <> "" then
                Description.namesColumn, listed name

            for source in table.Sources do
                if source.IsEach && first.Cells[source.Index] <> "" then
                    table.Sheet.Header[source.Index], listed (fun _ row -> text table row source.Parameter.Column)
        ]

    if (text table first "drops").Contains '#' then
        byDrop table (counted table first).Value rows
        |> Result.map (fun drops -> replace table (withLists drops) first)
        |> Result.mapError (Sheet.locate first "drops")
    else
        Ok(replace table [ "drops", "" ] first)
