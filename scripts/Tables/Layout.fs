/// Finds a table's encoding, delimiter and header, by trying each and keeping what makes the best header.
module internal Ehd.Layout

[<RequireQualifiedAccess>]
type Separator =
    | Mark of string
    | Spaces
    /// A workbook's cells need none.
    | Cells

/// One way to take a file as rows.
[<NoComparison>]
type Source = { Separator: Separator; CodePage: int option; Rows: Record seq }

/// A file split into its header and the rows round it.
[<NoComparison>]
type Split =
    {
        Source: Source
        /// The row before the header, which may be a title or name groups of columns.
        Above: Record option
        Header: Record
        Units: Record[]
        Body: Record[]
    }

/// A row that could be the header.
[<NoComparison>]
type private Candidate = { From: Source; Index: int; Row: Record; Known: int; HeadsNumbers: bool }

/// How far down a header is looked for.
let private headerSearchRows = 100

let private top (source: Source) = source.Rows |> Seq.truncate headerSearchRows |> Array.ofSeq

/// The ways to take a text, the likeliest first.
let sources (readings: Decoding.Reading list) : Source list =
    [
        for reading in readings do
            for mark in [ "\t"; ";"; ","; "|" ] do
                let rows = Records.delimited mark reading.Text
                { Separator = Separator.Mark mark; CodePage = reading.CodePage; Rows = rows }
        for reading in readings do
            {
                Separator = Separator.Spaces
                CodePage = reading.CodePage
                Rows = Seq.delay (fun () -> Spaced.records reading.Text)
            }
    ]

let private knownCount (recognize: string -> string option) (row: Record) =
    (Records.filled row |> Array.choose recognize |> Array.distinct).Length

/// Whether a row gives the units of the header above it. With no brackets, most of its cells must be common units.
let private isUnits (recognize: string -> string option) (header: Record) (row: Record) =
    let cells = Records.filled row |> Array.map (fun cell -> cell.TrimStart('#', ' ')) |> Array.filter ((<>) "")
    let named = cells |> Array.filter (fun cell -> not (UnitNames.isMarked cell) && cell <> "1")
    let common = Array.filter UnitNames.isCommon named

    let isUnderHeadings () =
        Array.indexed row.Cells |> Array.forall (fun (index, cell) -> cell = "" || Records.cell header index <> "")

    Array.forall UnitNames.isMarked cells
    || not (Array.exists Numerals.isNumber named)
       && (common.Length > 0 || not (Array.contains "1" cells))
       && 2 * (named.Length - common.Length) <= cells.Length
       && knownCount recognize row <= knownCount recognize header
       && isUnderHeadings ()

let private isRemark (source: Source) (row: Record) =
    if source.Separator.IsSpaces then Spaced.isComment row else Records.isComment row

let private isValues (row: Record) =
    Records.hasNumber row && row.Cells |> Array.forall (fun cell -> Numerals.isMissing cell || Numerals.isNumber cell)

/// Such as "Operator: Ann", above a table.
let private isSetting (row: Record) = (Records.filled row).[0].EndsWith ':'

/// Whether words that blanks set apart are numbers with a separator after each, as in "0.05, 0.013".
let private isDelimited (row: Record) =
    row.Cells |> Array.exists (fun cell -> cell.TrimEnd(',', ';') <> cell && Numerals.isNumber (cell.TrimEnd(',', ';')))

/// Ranks the rows near the top: by their known names, then by whether they are words above numbers of their own width.
let private candidates (recognize: string -> string option) (source: Source) =
    let rows = top source

    let firstValues =
        rows
        |> Array.tryFindIndex (fun row -> isValues row && (Records.filled row).Length > 1 && not (isRemark source row))

    let candidate (index: int) (typed: Record) =
        let isSkipped (row: Record) = isUnits recognize typed row || isRemark source row && Records.hasNumber row
        let skipped = rows[index + 1 ..] |> Array.takeWhile isSkipped
        let rest = rows[index + 1 + skipped.Length ..]

        // A row of comments after the units, as Origin writes one, must not pass for the header.
        let hasComments = skipped.Length > 0 && rest.Length > 0 && not (Records.hasNumber rest[0])
        let below = Array.truncate 5 (if hasComments then rest[1..] else rest)
        let widest = below |> Array.fold (fun width row -> max width row.Cells.Length) 0
        let row = if source.Separator.IsSpaces then Spaced.regroup widest typed else typed
        let names, known = Records.filled row, knownCount recognize row

        let fits (next: Record) =
            let cells = if source.Separator.IsSpaces then (Spaced.regroup names.Length next).Cells else next.Cells

            cells.Length = row.Cells.Length
            || Array.forall Numerals.isNumber (Records.filled next) && (Records.filled next).Length = names.Length

        let headsNumbers =
            not (Records.hasNumber row || isSetting row)
            && not (source.Separator.IsSpaces && below |> Array.exists isDelimited)
            && firstValues |> Option.forall (fun first -> index < first)
            && below |> Array.tryHead |> Option.exists Records.hasNumber
            && below |> Seq.takeWhile Records.hasNumber |> Seq.exists fits

        if names.Length < 2 || (known < 2 && not headsNumbers) then
            None
        else
            Some { From = source; Index = index; Row = row; Known = known; HeadsNumbers = headsNumbers }

    Array.mapi candidate rows |> Array.choose id |> List.ofArray

/// Tabs that only line the columns up leave empty cells, but the same number of full ones in every row.
let private closeUp (header: Record) (rows: Record[]) =
    let width = (Records.filled header).Length

    let isStray (row: Record) =
        Array.indexed row.Cells |> Array.exists (fun (i, cell) -> cell <> "" && Records.cell header i = "")

    let closed (row: Record) = { row with Cells = Records.filled row; Marked = Set.empty }

    let doubted (row: Record) =
        if isStray row && row.Cells.Length <> header.Cells.Length then
            { row with
                Fault = Some $"row {row.Line}: its tabs do not match the header's. Put one tab between cells."
            }
        else
            row

    if Array.exists isStray rows && rows |> Array.forall (fun row -> (Records.filled row).Length = width) then
        closed header, Array.map closed rows
    else
        header, Array.map doubted rows

let private split (recognize: string -> string option) (chosen: Candidate) =
    let source = chosen.From
    let all = Array.ofSeq source.Rows
    let units = all[chosen.Index + 1 ..] |> Array.takeWhile (isUnits recognize chosen.Row)

    // Files that were joined repeat their header and its units.
    let repeated = Array.map _.Cells all[chosen.Index .. chosen.Index + units.Length]
    let isData (row: Record) = not (Array.contains row.Cells repeated || isRemark source row)
    let rows = all[chosen.Index + 1 + units.Length ..] |> Array.filter isData

    let found =
        {
            Source = source
            Above = Array.tryItem (chosen.Index - 1) all
            Header = chosen.Row
            Units = units
            Body = rows
        }

    match source.Separator with
    | Separator.Spaces ->
        let units, body = Spaced.align chosen.Row (Array.append units rows) |> Array.splitAt units.Length
        { found with Units = units; Body = body }
    | Separator.Mark "\t" ->
        let header, body = closeUp chosen.Row rows
        let fit (row: Record) = if header.Cells = chosen.Row.Cells then row else { row with Cells = Records.filled row }
        { found with Header = header; Units = Array.map fit units; Body = body }
    | _ -> found

/// The best split of any source, if one has a header. Ties go to the likelier source and the earlier row.
let find (recognize: string -> string option) (sources: Source list) : Split option =
    let best (from: Source list) =
        match List.collect (candidates recognize) from with
        | [] -> None
        | found -> Some(found |> List.maxBy (fun candidate -> candidate.Known, candidate.HeadsNumbers))

    let spaced, others = sources |> List.partition _.Separator.IsSpaces

    // Spaces also separate the words of a title and the numbers of a vector, so they are the last resort.
    match best others with
    | Some found when found.HeadsNumbers -> Some found
    | Some found ->
        let isBetter (other: Candidate) = other.HeadsNumbers && other.Known >= found.Known
        best spaced |> Option.filter isBetter |> Option.orElse (Some found)
    | None -> best spaced
    |> Option.map (split recognize)

/// A table of numbers alone, as a plot digitiser or numpy writes it. Two columns are named x and y.
let headless (sources: Source list) : Split option =
    let attempt (source: Source) =
        let all = Array.ofSeq source.Rows
        let values = all |> Array.filter (fun row -> isValues row && not (isRemark source row))
        let width = values |> Array.fold (fun widest row -> max widest (Records.filled row).Length) 0

        // A full row with a number in it may hold values, and must not be dropped as a title.
        let isTitle (row: Record) =
            isRemark source row
            || isSetting row
            || not (isValues row || row.Cells.Length = width && Records.hasNumber row)

        let titles = Array.takeWhile isTitle all
        let rows = all[titles.Length ..] |> Array.filter (isRemark source >> not)

        if width < 2 || 2 * values.Length <= rows.Length then
            None
        else
            let widest = rows |> Array.maxBy _.Cells.Length
            let isPair = rows |> Array.forall (fun row -> Array.forall ((=) "") row.Cells[2..])

            let names =
                Array.init widest.Cells.Length (fun index ->
                    if isPair && index < 2 then "xy".Substring(index, 1) else "")

            Some
                {
                    Source = source
                    Above = Array.tryLast titles
                    Header = Records.ofCells 0 names
                    Units = [||]
                    Body = if source.Separator.IsSpaces then Spaced.align widest rows else rows
                }

    // A bare comma comes last, since the others may stand between numbers that have decimal commas.
    let commas, others = sources |> List.partition (fun source -> source.Separator = Separator.Mark ",")
    let spaced, marked = others |> List.partition _.Separator.IsSpaces

    let loosened (source: Source) =
        let split (row: Record) = { row with Cells = Array.map Records.trim (row.Raw.Split ", ") }
        { source with Separator = Separator.Mark ", "; Rows = Seq.map split source.Rows }

    List.tryPick attempt (marked @ List.map loosened commas @ spaced @ commas)
