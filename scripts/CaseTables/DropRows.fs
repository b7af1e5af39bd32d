/// Frames of version 0.1.0 have no columns that list every drop's values, so a case is spread over its drops' rows.
module internal Ehd.Sweeps.DropRows

open System
open Ehd

/// The number of drops in a row's case.
let count (table: CaseSheet) (row: SheetRow) : int =
    let cell = defaultArg (Sheet.text table.Sheet row "drops") ""
    Crowds.countIn cell |> Option.defaultValue (cell.AsSpan().Count '|' + 1)

/// The drop that a row is about, if it is about one of several.
let dropOf (table: CaseSheet) (row: SheetRow) : string option =
    if table.HasRowsByDrop && count table row > 1 then Sheet.text table.Sheet row "drop" else None

let private cells (sources: Source list) (row: SheetRow) = [ for source in sources -> row.Cells[source.Index] ]

/// The rows agree in all but the drops' own values. Gives each with one row for every drop of its case.
let private gather (table: CaseSheet) (own: Source list) (rows: SheetRow[]) =
    let identity (row: SheetRow) = dropOf table row, cells own row
    let runs = ResizeArray<ResizeArray<SheetRow>>()

    for row in rows do
        if runs.Count = 0 || identity (runs[runs.Count - 1][0]) <> identity row then
            runs.Add(ResizeArray())

        runs[runs.Count - 1].Add row

    let cases = runs |> Array.ofSeq |> Array.chunkBySize (count table rows[0])
    let names (case: ResizeArray<SheetRow>[]) = [ for run in case -> dropOf table run[0] ]
    let firstNames = names cases[0]
    let isWhole = (List.distinct firstNames).Length = count table rows[0]
    let valuesByDrop = rows |> Array.groupBy (dropOf table) |> Array.map (snd >> Seq.map (cells own) >> set)

    if isWhole && cases |> Array.forall (fun case -> names case = firstNames) then
        [
            for case in cases do
                let firsts = Ok [ for run in case -> run[0] ]

                for row in Seq.concat case do
                    row.Line, firsts
        ]
    elif (Array.distinct valuesByDrop).Length = 1 then
        []
    else
        let cause = "the drops differ, and the rows are no longer in the order that tells which belong to one case."
        [ for row in rows -> row.Line, Error(Sheet.locate row "drop" cause) ]

/// For a row, one row for each drop of its case; or none if the row says all by itself.
let siblings (table: CaseSheet) : SheetRow -> Result<SheetRow list, string> =
    let own, shared = table.Sources |> List.partition _.Parameter.IsPerDrop
    let listsDrops = List.exists _.IsEach own || Array.contains Description.namesColumn table.Sheet.Header

    let byLine =
        table.Sheet.Rows
        |> Array.filter (fun row -> not listsDrops && (dropOf table row).IsSome && (CrowdRows.counted table row).IsNone)
        |> Array.groupBy (cells shared)
        |> Seq.collect (snd >> gather table own)
        |> Map

    fun row -> defaultArg (byLine.TryFind row.Line) (Ok [])
