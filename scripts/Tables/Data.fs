namespace Ehd

open System.IO

/// Loads tables from outside, such as measurements to lay over a figure, and picks from and adds to frames.
[<RequireQualifiedAccess>]
module Data =
    let private isMissing (cell: string) =
        List.contains (cell.ToLowerInvariant()) [ ""; "-"; "–"; "—"; "na"; "n/a"; "#n/a"; "nan"; "null" ]

    /// A column is numeric if most of its cells are, and the rest are then mistakes that must not pass as gaps.
    let private column (sheet: Sheet) (index: int) : Result<Cell[], string> =
        let read (row: SheetRow) =
            if isMissing row.Cells[index] then
                Ok Cell.Empty
            else
                Numerals.exactText sheet.DecimalMark row.Cells[index]
                |> Result.map (Numerals.value >> Cell.Number)
                |> Result.mapError (Sheet.locate row sheet.Header[index])

        let cells = Array.map read sheet.Rows

        let faults =
            cells
            |> Array.choose (function
                | Error cause -> Some cause
                | Ok _ -> None)

        let isNumeric (row: SheetRow) =
            [ '.'; ',' ] |> List.exists (fun m -> (Numerals.exactText (Some m) row.Cells[index]).IsOk)

        let isText = List.contains sheet.Header[index] [ "axis"; "drops" ]

        if faults.Length = 0 && not isText then
            Ok(Array.collect Result.toArray cells)
        elif not isText && (Array.filter isNumeric sheet.Rows).Length >= faults.Length then
            Error faults[0]
        else
            Ok(
                sheet.Rows
                |> Array.map (fun row -> if row.Cells[index] = "" then Cell.Empty else Cell.Text row.Cells[index])
            )

    /// <summary>
    /// Reads a table as a spreadsheet saved it, in any common encoding, delimiter and decimal mark.
    /// Headings such as Ca_E and λ get the names that result frames use.
    /// </summary>
    /// <exception cref="T:System.IO.InvalidDataException">The file is unusable, or a cell is ambiguous.</exception>
    let load (path: string) : Deedle.Frame<int, string> =
        let refuse (cause: string) : 'T = raise (InvalidDataException $"Cannot read {path}: {cause}")

        let sheet =
            Sheet.load ("CaE" :: "D" :: Columns.results @ Columns.parameters |> List.distinct) [] path
            |> Result.defaultWith (InvalidDataException >> raise)

        sheet.Warnings |> List.iter (eprintfn "%s: %s" path)
        sheet.Rows |> Array.tryPick _.Fault |> Option.iter refuse

        for name, count in Array.countBy id sheet.Header do
            if count > 1 then
                refuse $"{count} columns have the heading '{name}'."

        Cells.toFrame
            [ for index, name in Array.indexed sheet.Header -> name, column sheet index |> Result.defaultWith refuse ]

    /// Keeps the rows in which a column has this number or text.
    let where (column: string) (value: obj) (frame: Deedle.Frame<int, string>) : Deedle.Frame<int, string> =
        let columns = Cells.ofFrame frame
        let wanted = Cells.text (Cells.ofValue value)
        let cells = Cells.column columns column
        let rows = Array.init cells.Length id |> Array.filter (fun row -> Cells.text cells[row] = wanted)
        Cells.toFrame [ for name, cells in columns -> name, Array.map (Array.get cells) rows ]

    /// <summary>
    /// Adds or replaces a column, from a formula that reads the row's numbers by name, as in
    /// <c>Data.derive "slope" (fun row -> row "D" / row "CaE")</c>. Empty cells are NaN, both ways.
    /// </summary>
    let derive
        (column: string)
        (formula: (string -> float) -> float)
        (frame: Deedle.Frame<int, string>)
        : Deedle.Frame<int, string> =
        let columns = Cells.ofFrame frame

        let read (row: int) (name: string) =
            match (Cells.column columns name)[row] with
            | Cell.Text text ->
                raise (System.ArgumentException $"The column '{name}' holds '{text}', which is not a number.")
            | cell -> Cells.number cell

        let cells = Array.init frame.RowCount (fun row -> Cell.Number(formula (read row)))
        Cells.toFrame (List.filter (fst >> (<>) column) columns @ [ column, cells ])
