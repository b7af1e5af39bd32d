/// The one form in which tables are written: UTF-8, commas, decimal points, and numbers that round-trip.
module internal Ehd.Csv

open System.Globalization
open System.IO
open CsvHelper
open CsvHelper.Configuration

/// A number as it is written in a table. NaN is an empty cell.
let number (value: float) : string = Cells.numberText value

/// A table as CSV.
let render (header: seq<string>) (rows: seq<string[]>) : string =
    use text = new StringWriter()
    use csv = new CsvWriter(text, CsvConfiguration(CultureInfo.InvariantCulture, NewLine = "\n"))

    for row in Seq.append [ Array.ofSeq header ] rows do
        for cell in row do
            // The third condition keeps a row of one empty cell from reading as a blank line.
            let needsQuotes = cell.IndexOfAny [| ','; '"'; '\n'; '\r' |] >= 0 || cell <> cell.Trim() || row = [| "" |]
            csv.WriteField(cell, needsQuotes)

        csv.NextRecord()

    csv.Flush()
    text.ToString()

/// Writes a table, and makes its folder if need be.
let write (path: string) (header: seq<string>) (rows: seq<string[]>) : unit = Output.write path (render header rows)
