namespace Ehd

open System.IO

/// Tables from outside: measurements to lay over a figure, or the saved results of another study.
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
