/// Excel's .xlsx files. Cells keep their types, and no formula is ever written or run.
module internal Ehd.Workbook

open System
open System.Collections.Generic
open System.Globalization
open System.IO
open System.IO.Compression
open System.Text
open System.Text.RegularExpressions
open System.Xml
open System.Xml.Linq

/// A visible sheet of a workbook.
type Page = { Name: string; Records: Record[] }

let private maxUnpackedMegabytes = 1000L
let private maxRows, maxColumns, maxCharacters = 1_048_576, 16_384, 32_767

/// Whether a file's name asks for a workbook.
let isNamed (path: string) : bool = path.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase)

/// Whether a file starts as a workbook does, whatever its name.
let isArchive (bytes: byte[]) : bool = bytes.AsSpan().StartsWith(ReadOnlySpan "PK\003\004"B)

let private openPart (archive: ZipArchive) (name: string) =
    match archive.GetEntry name with
    | null -> raise (InvalidDataException $"{name} is missing")
    | entry -> XmlReader.Create(entry.Open(), XmlReaderSettings(CloseInput = true))

/// The part of the archive that holds a sheet.
let private partOf (archive: ZipArchive) (sheet: string) =
    let attribute (name: string) (element: XElement) =
        element.Attributes() |> Seq.tryFind (fun found -> found.Name.LocalName = name) |> Option.map _.Value

    let lookUp (part: string) (key: string) (value: string) (wanted: string) =
        use xml = openPart archive part

        XDocument.Load(xml).Descendants()
        |> Seq.filter (fun element -> attribute key element = Some value)
        |> Seq.tryPick (attribute wanted)
        |> Option.defaultWith (fun () -> raise (InvalidDataException $"{part} does not list {value}"))

    let target = lookUp "xl/_rels/workbook.xml.rels" "Id" (lookUp "xl/workbook.xml" "name" sheet "id") "Target"
    if target.StartsWith '/' then target.Substring 1 else "xl/" + target

/// ExcelDataReader gives errors, and formulas that were never calculated, as empty cells, where they would pass for
/// defaults. This finds their texts, by row and column from 1.
let private unsettled (archive: ZipArchive) (sheet: string) =
    let found = Dictionary<int * int, string>()
    use xml = openPart archive (partOf archive sheet)
    let mutable row, column, kind, element = 0, 0, "", ""

    while xml.Read() do
        match xml.NodeType, xml.LocalName with
        | XmlNodeType.Element, "row" ->
            row <- xml.GetAttribute "r" |> Option.ofObj |> Option.map int |> Option.defaultValue (row + 1)
            column <- 0
        | XmlNodeType.Element, "c" ->
            let letters = string (xml.GetAttribute "r") |> String.filter Char.IsLetter
            column <- if letters = "" then column + 1 else letters |> Seq.fold (fun sum c -> 26 * sum + int c - 64) 0
            kind <- string (xml.GetAttribute "t")
        | XmlNodeType.Element, name ->
            element <- name

            // A formula of the kind "str" has been calculated, perhaps to an empty text.
            if name = "f" && kind <> "str" then
                found[(row, column)] <- "#UNCALCULATED"
        | XmlNodeType.Text, _ when element = "v" && kind = "e" -> found[(row, column)] <- xml.Value
        | _ -> ()

    found

/// A cell with all its digits. Of its format, only a percent sign and leading zeros say what it means.
let private textOf (value: objnull) (format: string) =
    match value with
    | :? float as number when Regex.IsMatch(format, "^[#0.,]+ ?%") ->
        Cells.numberText (Numerals.value (Numerals.shift 2 (Cells.numberText number))) + "%"
    | :? float as number when format.Length > 1 && String.forall ((=) '0') format && Double.IsInteger number ->
        number.ToString(format, CultureInfo.InvariantCulture)
    | :? DateTime as date ->
        let pattern = if date.TimeOfDay = TimeSpan.Zero then "yyyy-MM-dd" else "yyyy-MM-dd HH:mm:ss"
        date.ToString(pattern, CultureInfo.InvariantCulture)
    | _ -> Records.trim (Cells.text (Cells.ofValue value))

let private readPage (archive: ZipArchive) (reader: ExcelDataReader.IExcelDataReader) =
    let errors = unsettled archive reader.Name
    let rows = ResizeArray<Record>()

    while reader.Read() do
        let line = rows.Count + 1
        let values: objnull[] = Array.init reader.FieldCount reader.GetValue

        let text (index: int) (value: objnull) =
            if isNull value then
                errors.GetValueOrDefault((line, index + 1), "")
            else
                textOf value (string (reader.GetNumberFormatString index))

        let marked = Seq.init values.Length id |> Seq.filter (fun index -> values[index] :? string)
        let cells = Array.mapi text values
        let width = 1 + defaultArg (Array.tryFindIndexBack ((<>) "") cells) -1
        rows.Add { Records.ofCells line (Array.take width cells) with Marked = set marked }

    // Formatting reaches further than values do, so the width is that of the widest row.
    let width = rows |> Seq.fold (fun widest row -> max widest row.Cells.Length) 0
    let padded = [| for row in rows -> { row with Cells = Array.init width (Records.cell row) } |]

    // A value that is merged down a column holds for all its rows.
    for range in reader.MergeCells |> Option.ofObj |> Option.defaultValue [||] do
        for row in range.FromRow + 1 .. min range.ToRow (padded.Length - 1) do
            if range.FromColumn < width && not (Records.isBlank padded[row]) then
                padded[row].Cells[ range.FromColumn ] <- padded[range.FromRow].Cells[range.FromColumn]

    { Name = reader.Name; Records = padded |> Array.filter (Records.isBlank >> not) }

/// The visible sheets that are not empty, in order.
let read (bytes: byte[]) : Result<Page list, string> =
    try
        use archive = new ZipArchive(new MemoryStream(bytes))

        if archive.Entries |> Seq.sumBy _.Length > (maxUnpackedMegabytes <<< 20) then
            Error $"unpacked, it is over the limit of {maxUnpackedMegabytes} MB."
        else
            // The reader asks for a Windows code page as it starts.
            Encoding.RegisterProvider CodePagesEncodingProvider.Instance
            use reader = ExcelDataReader.ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(bytes))

            if reader.ResultsCount = 0 then
                raise (InvalidDataException "it has no sheet")

            Ok
                [
                    for _ in 1 .. reader.ResultsCount do
                        if reader.VisibleState = "visible" then
                            let page = readPage archive reader

                            if page.Records.Length > 0 then
                                page

                        reader.NextResult() |> ignore
                ]
    with error when not (error :? OutOfMemoryException) ->
        Error $"it is a damaged workbook, or another archive ({error.Message.TrimEnd '.'}). Save it as .xlsx or CSV."

/// The format writes a character that XML cannot hold as _xHHHH_, and so the start of any such text too.
let private escape (text: string) =
    let code (found: Match) = "_x" + (int found.Value[0]).ToString("X4", CultureInfo.InvariantCulture) + "_"
    Regex.Replace(text, @"[\x00-\x08\x0B-\x1F\uFFFE\uFFFF]|_(?=x[0-9A-Fa-f]{4}_)", code)

/// A workbook has no infinity, so that is the text inf.
let private dataCell (cell: Cell) =
    match cell with
    | Cell.Number number when Double.IsFinite number -> SpreadCheetah.DataCell number
    | _ when Cells.text cell = "" -> SpreadCheetah.DataCell()
    | _ -> SpreadCheetah.DataCell(escape (Cells.text cell))

let private checkSize (rows: int) (columns: (string * Cell[]) list) =
    let refuse (count: int) (things: string) (limit: int) =
        if count > limit then
            raise (IOException $"The table has {count} {things}, and a workbook holds {limit}. Save it as CSV.")

    refuse rows "rows" (maxRows - 1)
    refuse columns.Length "columns" maxColumns

    for name, cells in columns do
        for cell in Array.filter (fun (cell: Cell) -> cell.IsText) cells do
            refuse (Cells.text cell).Length $"characters in a cell of {name}" maxCharacters

/// A table as a workbook of one sheet. One that is too large for the format raises an IOException.
let render (columns: (string * Cell[]) list) : byte[] =
    let rows = if columns.IsEmpty then 0 else (snd columns.Head).Length
    checkSize rows columns
    let finish (work: Threading.Tasks.ValueTask) = work.AsTask().GetAwaiter().GetResult()
    use bytes = new MemoryStream()

    let options =
        SpreadCheetah.SpreadCheetahOptions(PreserveStringWhitespace = true, WriteCellReferenceAttributes = true)

    use book = SpreadCheetah.Spreadsheet.CreateNewAsync(bytes, options).AsTask().GetAwaiter().GetResult()
    finish (book.StartWorksheetAsync("Ehd", SpreadCheetah.Worksheets.WorksheetOptions(FrozenRows = 1)))
    finish (book.AddRowAsync [| for name, _ in columns -> dataCell (Cell.Text name) |])

    for row in 0 .. rows - 1 do
        finish (book.AddRowAsync [| for _, cells in columns -> dataCell cells[row] |])

    finish (book.FinishAsync())
    bytes.ToArray()
