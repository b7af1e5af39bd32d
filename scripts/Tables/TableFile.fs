/// Saves a table whose cells are text in the format that its file's name asks for.
module internal Ehd.TableFile

/// In a workbook, a column of decimals is numbers. Labels such as 007 and exact fractions stay text.
let private typed (name: string) (cells: string[]) =
    let decimal (cell: string) =
        Numerals.exactText (Some '.') cell |> Result.toOption |> Option.filter (fun exact -> not (exact.Contains '/'))

    let isKnown = List.contains name Columns.parameters
    let isNumeric = cells |> Array.forall (fun cell -> cell = "" || (decimal cell).IsSome)

    if isNumeric && (isKnown || not (Typing.areLabels name cells)) then
        cells
        |> Array.map (fun cell -> if cell = "" then Cell.Empty else Cell.Number(Numerals.value (decimal cell).Value))
    elif isKnown then
        // One bad row must not turn the others' numbers into text.
        cells
        |> Array.map (fun cell ->
            if Typing.isCanonical cell then Cell.Number(Numerals.value cell) else Cells.ofValue cell)
    else
        Array.map Cells.ofValue cells

/// Writes a workbook if the name ends in .xlsx, and CSV otherwise. The folder is made if need be.
let write (path: string) (header: seq<string>) (rows: seq<string[]>) : unit =
    if Workbook.isNamed path then
        let rows = Array.ofSeq rows
        let columns = [ for index, name in Seq.indexed header -> name, typed name [| for row in rows -> row[index] |] ]
        Output.writeBytes path (Workbook.render columns)
    else
        Csv.write path header rows
