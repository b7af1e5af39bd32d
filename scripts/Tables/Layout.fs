/// Finds a table's encoding, delimiter and header, by trying each and keeping what makes the best header.
module internal Ehd.Layout

open System
open System.Globalization
open System.IO
open System.Text.RegularExpressions
open CsvHelper
open CsvHelper.Configuration

/// A row that is not blank, with its number as a spreadsheet shows it.
type Record = { Line: int; Cells: string[]; HasOpenQuote: bool }

/// A file split into its header and the rows below it.
type Split = { Delimiter: string; CodePage: int option; Header: Record; Body: Record seq }

/// How far down a header is looked for.
let private headerSearchRows = 100

let private trim (cell: string) = cell.Trim().Trim('\u200B', '\u200E', '\u200F', '\u2060').Trim()

let private records (delimiter: string) (text: string) : Record seq =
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
            let cells = parser.Record |> Option.ofObj |> Option.defaultValue [||] |> Array.map trim
            let raw = parser.RawRecord.TrimEnd()
            let spansLines = raw.IndexOfAny [| '\n'; '\r' |] >= 0

            if cells |> Array.exists ((<>) "") then
                { Line = parser.Row; Cells = cells; HasOpenQuote = spansLines && raw.Split('"').Length % 2 = 0 }
    }

let private filled (record: Record) = record.Cells |> Array.filter ((<>) "")

let private isNumber (cell: string) =
    (Numerals.exactText (Some '.') cell).IsOk || (Numerals.exactText (Some ',') cell).IsOk

/// Ranks a row as a header: by its known names, then by whether it is words above a row of numbers of its own width.
let private merit (recognize: string -> string option) (row: Record) (next: Record option) =
    let names = filled row
    let known = names |> Array.choose recognize |> Array.distinct |> Array.length

    let headsNumbers =
        not (Array.exists isNumber names)
        && next
           |> Option.exists (fun below -> below.Cells.Length = row.Cells.Length && Array.exists isNumber below.Cells)

    if names.Length < 2 || (known < 2 && not headsNumbers) then None else Some(known, headsNumbers)

let private candidates (recognize: string -> string option) (reading: Decoding.Reading) (delimiter: string) =
    let rows = records delimiter reading.Text
    let top = rows |> Seq.truncate headerSearchRows |> Array.ofSeq

    [
        for index, row in Array.indexed top do
            match merit recognize row (Array.tryItem (index + 1) top) with
            | Some rank ->
                rank,
                {
                    Delimiter = delimiter
                    CodePage = reading.CodePage
                    Header = row
                    Body = Seq.skip (index + 1) rows
                }
            | None -> ()
    ]

/// The best split of any reading, if one has a header. Ties go to the likelier reading and the earlier row.
let find (recognize: string -> string option) (readings: Decoding.Reading list) : Split option =
    let best (found: ((int * bool) * Split) list) = if found.IsEmpty then None else Some(snd (List.maxBy fst found))

    // Spaces also separate the words of a title and the numbers of a vector, so they are the last resort.
    let spaced (reading: Decoding.Reading) =
        let unindented = Regex.Replace(reading.Text, @"^[ \t]*(# *)?", "", RegexOptions.Multiline)
        candidates recognize { reading with Text = Regex.Replace(unindented, @"[ \t]+", "\t") } "\t"

    readings
    |> List.collect (fun reading -> [ "\t"; ";"; ","; "|" ] |> List.collect (candidates recognize reading))
    |> best
    |> Option.orElseWith (fun () -> best (List.collect spaced readings))

/// Whether a row below the header is a remark that starts with #, and not a case labelled "#1".
let isComment (record: Record) : bool =
    let first = record.Cells[0]

    first.StartsWith("# ", StringComparison.Ordinal) && not (Array.exists isNumber record.Cells)
    || first.StartsWith '#' && (filled record).Length = 1

/// Whether a row gives units, such as "(-)" or "[m]", and no values.
let isUnits (record: Record) : bool =
    filled record |> Array.forall (fun cell -> Regex.IsMatch(cell, @"^([-–]|\([^0-9]*\)|\[[^0-9]*\])$"))
