/// The one form in which tables are written as text: UTF-8, commas, decimal points, and numbers that round-trip.
module internal Ehd.Csv

open System
open System.Globalization
open System.IO
open CsvHelper
open CsvHelper.Configuration

/// A number as it is written in a table. NaN is an empty cell.
let number (value: float) : string = Cells.numberText value

/// Whether a spreadsheet would run this text, but for any apostrophes before it. Numbers and vectors are harmless.
let private isFormula (cell: string) =
    let text = cell.TrimStart('\'').TrimStart()

    text.Length > 1
    && "=+-@".Contains text[0]
    && not (text.Split([| ' '; '|' |], StringSplitOptions.RemoveEmptyEntries) |> Array.forall Numerals.isNumber)

/// An apostrophe keeps a formula as text.
let private guard (cell: string) = if isFormula cell then "'" + cell else cell

/// The text of a cell as it was before it was written.
let unguard (cell: string) : string = if cell.StartsWith '\'' && isFormula cell then cell.Substring 1 else cell

/// Each cell comes with whether it is to be quoted even if CSV does not need that.
let private renderFields (rows: seq<(string * bool)[]>) =
    use text = new StringWriter()
    use csv = new CsvWriter(text, CsvConfiguration(CultureInfo.InvariantCulture, NewLine = "\n"))

    for row in rows do
        for cell, isQuoted in row do
            // The last condition keeps a row of one empty cell from reading as a blank line.
            let needsQuotes =
                cell.IndexOfAny [| ','; '"'; '\n'; '\r' |] >= 0 || cell <> cell.Trim() || row.Length = 1 && cell = ""

            csv.WriteField(guard cell, isQuoted || needsQuotes)

        csv.NextRecord()

    csv.Flush()
    text.ToString()

/// A table as CSV.
let render (header: seq<string>) (rows: seq<string[]>) : string =
    Seq.append [ Array.ofSeq header ] rows |> Seq.map (Array.map (fun cell -> cell, false)) |> renderFields

/// A frame's columns as CSV. Text such as 1.10, or the name of the fragment 1.2, is quoted, and so reads back as text.
let ofColumns (columns: (string * Cell[]) list) : string =
    let namesDrops (name: string) = List.contains name [ "drop"; "parent"; "inside"; "event_drop" ]
    let isFragment (cell: Cell) = cell.IsText && (Cells.text cell).Contains '.'
    let hasFragments = columns |> List.exists (fun (name, cells) -> namesDrops name && Array.exists isFragment cells)

    let fields (name: string, cells: Cell[]) =
        let isWord (cell: Cell) = cell.IsText && not (Typing.isCanonical (Cells.text cell))
        let hasWords = hasFragments && namesDrops name || Array.exists isWord cells
        cells |> Array.map (fun cell -> Cells.text cell, hasWords && Numerals.isNumber (Cells.text cell))

    let header = [| for name, _ in columns -> name, false |]
    renderFields (Seq.append [ header ] (Array.transpose (List.map fields columns)))

/// Writes a table, and makes its folder if need be.
let write (path: string) (header: seq<string>) (rows: seq<string[]>) : unit = Output.write path (render header rows)
