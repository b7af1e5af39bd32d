/// Tables whose columns are set apart by blanks. An empty cell leaves no mark there, so only its place can tell.
module internal Ehd.Spaced

open System
open System.Text.RegularExpressions

/// The characters of a line from Start up to, and without, End.
type private Word = { Start: int; End: int }

let private single = Regex "\"[^\"]*\"(?=\\s|$)|\\([^()]*\\)(?=\\s|$)|\\[[^\\[\\]]*\\](?=\\s|$)|\\S+"

/// Words that only one space separates are taken together.
let private phrase = Regex @"\S+( \S+)*"

let private marker = Regex @"^\s*(#+(?![0-9]+\s)|%+|!|//)"

let private textOf (line: string) (word: Word) = line[word.Start .. word.End - 1]

let private isUnit (text: string) = UnitNames.isMarked text || UnitNames.isCommon text

/// A line that is all units may start with %.
let private isRemark (line: string) = marker.IsMatch line && not (single.Matches line |> Seq.forall (_.Value >> isUnit))

/// The line with blanks for its comment mark, which keeps the columns in place, and with no remark at its end.
let private uncommented (line: string) =
    let opened = if isRemark line then marker.Replace(line, (fun mark -> String(' ', mark.Length)), 1) else line
    Regex.Replace(opened, "\\s#\\s[^\"]*$", "")

/// A unit belongs to the word before it, as in "CaE [-]", "t / s" or "1.3 %".
let private continues (before: string) (text: string) =
    if text = "/" || before.EndsWith(" /", StringComparison.Ordinal) then
        true
    elif text = "%" then
        not (isUnit before)
    else
        text.Length > 1 && UnitNames.isMarked text && not (UnitNames.isMarked before || Numerals.isNumber before)

let private words (pattern: Regex) (line: string) =
    let found = ResizeArray<Word>()

    for word in pattern.Matches line do
        let last = found.Count - 1

        if last >= 0 && continues (textOf line found[last]) word.Value then
            found[last] <- { found[last] with End = word.Index + word.Length }
        else
            found.Add { Start = word.Index; End = word.Index + word.Length }

    found.ToArray()

let private cellOf (line: string) (word: Word) =
    let text = textOf line word
    let isQuoted = text.Length > 1 && text.StartsWith '"' && text.EndsWith '"'
    Csv.unguard (Records.trim (if isQuoted then text[1 .. text.Length - 2] else text))

let private withCells (cells: string[]) (record: Record) =
    { record with Cells = cells; Marked = Records.quoted record.Raw cells }

let private splitBy (pattern: Regex) (record: Record) =
    let line = uncommented record.Raw
    withCells (words pattern line |> Array.map (cellOf line)) record

/// Whether a row is commented out. A header or its units may be, and a value may not.
let isComment (record: Record) : bool = isRemark record.Raw

/// The rows of a text, with a cell for each word.
let records (text: string) : Record seq =
    Regex.Split(text, "\r\n|\r|\n")
    |> Seq.mapi (fun index line -> splitBy single { Records.ofCells (index + 1) [||] with Raw = line })
    |> Seq.filter (Records.isBlank >> not)

/// A row with too many words, split only at wider gaps if that gives this many cells: "field strength   D".
let regroup (width: int) (record: Record) : Record =
    if record.Cells.Length <= width then
        record
    else
        let wide = splitBy phrase record
        let joinsNumbers (cell: string) = cell.Contains ' ' && cell.Split ' ' |> Array.forall Numerals.isNumber
        if wide.Cells.Length = width && not (Array.exists joinsNumbers wide.Cells) then wide else record

/// Where the cells of a whole row stand.
let private places (record: Record) =
    let line = uncommented record.Raw
    let narrow = words single line
    if narrow.Length = record.Cells.Length then narrow else words phrase line

/// The span of each column, if the whole rows are padded so that their columns line up.
let private columns (whole: Record[]) =
    let rows = Array.map places whole
    let cover (cells: Word[]) = { Start = Array.min (Array.map _.Start cells); End = Array.max (Array.map _.End cells) }
    let spans = Array.transpose rows |> Array.map cover
    let gaps (row: Word[]) = Array.pairwise row |> Array.map (fun (left, right) -> right.Start - left.End)
    let isPadded = rows |> Array.exists (gaps >> Array.exists (fun gap -> gap > 1))
    let hasTabs = whole |> Array.exists _.Raw.Contains('\t')

    if isPadded && not hasTabs && Array.forall (fun gap -> gap > 0) (gaps spans) then
        Some spans
    else
        None

/// The cells of a short row, if each word stands under one column and no other.
let private placed (spans: Word[]) (record: Record) =
    let under (word: Word) =
        Array.indexed spans
        |> Array.filter (fun (_, span) -> word.Start < span.End && span.Start < word.End)
        |> Array.tryExactlyOne
        |> Option.map fst

    let indices = Array.choose under (places record)

    if (Array.distinct indices).Length < record.Cells.Length || record.Raw.Contains '\t' then
        None
    else
        let cells = Array.create spans.Length ""
        Array.iter2 (Array.set cells) indices record.Cells
        Some(withCells cells record)

/// Matches rows to the columns of the first one. A short row has gaps where its layout shows them, or else a fault.
let align (first: Record) (rows: Record[]) : Record[] =
    let width = first.Cells.Length
    let regrouped = Array.map (regroup width) rows
    let spans = lazy (columns (Array.append [| first |] (regrouped |> Array.filter (fun r -> r.Cells.Length = width))))

    let fault (record: Record) =
        $"row {record.Line}: {record.Cells.Length} cells for {width} columns, and the spaces do not show which is "
        + "empty. Write NA in a gap, and quote a heading that has a space."

    regrouped
    |> Array.map (fun record ->
        if record.Cells.Length >= width then
            record
        else
            spans.Value
            |> Option.bind (fun spans -> placed spans record)
            |> Option.defaultWith (fun () -> { record with Fault = Some(fault record) }))
