/// Turns a sheet of a user's own data into columns of numbers and of text.
module internal Ehd.Measurements

open System
open System.IO

let private known () = "CaE" :: "D" :: Columns.results @ Columns.parameters |> List.distinct

/// Known columns whose cells may look like numbers, and are not.
let private vectors = [ "axis"; "drops"; "box" ]

let private holdsLabels (sheet: Sheet) (index: int) =
    let name = sheet.Header[index]
    let isQuantity = sheet.Units[index] <> "" || sheet.Known.Contains name && name <> "drop"
    let cells = sheet.Rows |> Array.map _.Cells[index]

    List.contains name vectors || not isQuantity && (sheet.IsText[index] || Typing.areLabels name cells)

/// A column is numeric if most of its cells are, and the rest are then mistakes that must not pass as gaps.
let private column (sheet: Sheet) (index: int) (sign: string) : Result<Cell[], string> =
    let read (row: SheetRow) =
        let cell = row.Cells[index]

        if Numerals.isMissing cell then
            Ok Cell.Empty
        else
            Numerals.exactText
                sheet.DecimalMark
                (if cell.EndsWith(sign, StringComparison.Ordinal) then cell else cell + sign)
            |> Result.map (Numerals.value >> Cell.Number)
            |> Result.mapError (Sheet.locate row sheet.Header[index])

    let asText () = Ok [| for row in sheet.Rows -> Cells.ofValue row.Cells[index] |]

    if sign = "" && holdsLabels sheet index then
        asText ()
    else
        let cells = Array.map read sheet.Rows

        let faults =
            cells
            |> Array.choose (function
                | Error cause -> Some cause
                | Ok _ -> None)

        let numeric () = sheet.Rows |> Array.filter (fun row -> Numerals.isNumber row.Cells[index])

        if faults.Length = 0 then Ok(Array.collect Result.toArray cells)
        elif (numeric ()).Length >= faults.Length then Error faults[0]
        else asText ()

/// A heading such as "D (%)" also gives the column D, in plain numbers.
let private fromParts (sheet: Sheet) (index: int) =
    UnitNames.partsHeading sheet.Header[index]
    |> Option.bind (fun (heading, sign) ->
        (Headings.ofMeasurements (known ()) [| heading |])[0]
        |> Option.filter (fun name -> not (Array.contains name sheet.Header))
        |> Option.map (fun name -> name, sign))

/// Sets with the same headings go one below the other, named by a column. Others keep their names as prefixes.
let private gather (columns: (string * (string * Cell[])) list) =
    let sets = columns |> List.groupBy fst |> List.map (fun (name, own) -> name, List.map snd own)
    let names = List.map fst (snd sets.Head)

    if sets.Length = 1 then
        snd sets.Head
    elif sets |> List.forall (fun (name, own) -> name <> "" && List.map fst own = names) then
        let rows =
            [|
                for name, own in sets do
                    for row in Array.transpose (List.map snd own) do
                        // A shorter set ends in empty rows.
                        if not (Array.forall (fun (cell: Cell) -> cell.IsEmpty) row) then
                            Array.append [| Cell.Text name |] row
            |]

        "set" :: names |> List.mapi (fun index name -> name, rows |> Array.map (fun row -> row[index]))
    else
        [ for set, (name, cells) in columns -> (if set = "" then name else set + "_" + name), cells ]

let private notes (sheet: Sheet) =
    let units = Array.zip sheet.Header sheet.Units |> Array.filter (snd >> (<>) "") |> Array.distinct

    [
        yield! sheet.Warnings

        if units.Length > 0 then
            let listed = String.Join(", ", units |> Array.map (fun (name, unit) -> $"{name} in {unit}"))
            $"Units are not converted: {listed}."

        for index, name in Array.indexed sheet.Header do
            let isNumeric () = sheet.Rows |> Array.forall (fun row -> Numerals.isNumber row.Cells[index])

            if not (Typing.isLabelHeading name) && sheet.Rows.Length > 0 && holdsLabels sheet index && isNumeric () then
                $"The column '{name}' looks like labels, and is kept as text."

        for row in Option.toList (Array.tryLast sheet.Rows) do
            if List.contains (row.Cells[0].TrimEnd(':').ToLowerInvariant()) [ "total"; "sum"; "mean"; "average" ] then
                $"Row {row.Line}, '{row.Cells[0]}', may be a summary, and was read like the other rows."
    ]

/// The columns of a file, and what its user should be told. Raises InvalidDataException if it is unusable.
let read (path: string) : (string * Cell[]) list * string list =
    let refuse (cause: string) : 'T = raise (InvalidDataException $"Cannot read {path}: {cause}")
    let sheet = Sheet.measurements (known ()) path |> Result.defaultWith (InvalidDataException >> raise)
    sheet.Rows |> Array.tryPick _.Fault |> Option.iter refuse

    let columns =
        gather
            [
                for index, heading in Array.indexed sheet.Header do
                    for name, sign in (heading, "") :: Option.toList (fromParts sheet index) do
                        sheet.Groups[index], (name, column sheet index sign |> Result.defaultWith refuse)
            ]

    for name, count in List.countBy fst columns do
        if count > 1 then
            refuse $"{count} columns have the heading '{name}'."

    columns, notes sheet
