namespace Ehd

open System
open System.Globalization
open System.IO
open System.Text.RegularExpressions
open CsvHelper
open CsvHelper.Configuration

/// A row of a file that is not blank.
type internal Record =
    {
        /// Its number, as a spreadsheet shows it.
        Line: int
        Cells: string[]
        /// The cells that the file marks as text, by quotes or by their type.
        Marked: Set<int>
        /// The row as it stands in a text file.
        Raw: string
        /// Why its cells cannot be matched to the headings, if that is known already.
        Fault: string option
    }

/// The rows of a delimited file, and what a row of any file can be.
module internal Records =
    /// A cell without the spaces round it, seen or unseen.
    let trim (cell: string) : string = cell.Trim().Trim('\u200B', '\u200E', '\u200F', '\u2060').Trim()

    let ofCells (line: int) (cells: string[]) : Record =
        { Line = line; Cells = cells; Marked = Set.empty; Raw = ""; Fault = None }

    let filled (record: Record) : string[] = record.Cells |> Array.filter ((<>) "")

    /// A cell, which is empty past the row's end.
    let cell (record: Record) (index: int) : string = if index < record.Cells.Length then record.Cells[index] else ""

    let hasNumber (record: Record) : bool = Array.exists Numerals.isNumber record.Cells

    let private rule = Regex "^(:?[-=_+]{3,}:?|```[a-z]*)$"

    /// Whether a row is empty, or only a line drawn across the table or Markdown's fence round it.
    let isBlank (record: Record) : bool = filled record |> Array.forall rule.IsMatch

    /// Whether a row below the header is a remark that starts with #, and not a case labelled "#1".
    let isComment (record: Record) : bool =
        let first = record.Cells[0]

        first.StartsWith("# ", StringComparison.Ordinal) && not (hasNumber record)
        || first.StartsWith '#' && (filled record).Length = 1

    let hasOpenQuote (record: Record) : bool =
        record.Raw.IndexOfAny [| '\n'; '\r' |] >= 0 && record.Raw.Split('"').Length % 2 = 0

    /// The cells that are quoted though nothing in them needs it.
    let quoted (raw: string) (cells: string[]) : Set<int> =
        if raw.Contains '"' then
            let isQuoted (text: string) =
                text <> "" && text.IndexOfAny [| ','; ' ' |] < 0 && raw.Contains("\"" + text + "\"")

            set (Seq.init cells.Length id |> Seq.filter (fun index -> isQuoted cells[index]))
        else
            Set.empty

    let delimited (delimiter: string) (text: string) : Record seq =
        seq {
            let settings =
                CsvConfiguration(
                    CultureInfo.InvariantCulture,
                    Delimiter = delimiter,
                    IgnoreBlankLines = false,
                    TrimOptions = TrimOptions.Trim,
                    BadDataFound = null
                )

            use parser = new CsvParser(new StringReader(text), settings)

            while parser.Read() do
                let cells = parser.Record |> Option.ofObj |> Option.defaultValue [||] |> Array.map (trim >> Csv.unguard)
                let raw = parser.RawRecord.TrimEnd()
                let record = { ofCells parser.Row cells with Raw = raw; Marked = quoted raw cells }

                if not (isBlank record) then
                    record
        }
