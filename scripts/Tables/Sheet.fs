namespace Ehd

open System
open System.IO
open System.Text

/// One row of a sheet.
type internal SheetRow =
    {
        /// The row's number, as a spreadsheet shows it.
        Line: int
        /// The trimmed text under each heading.
        Cells: string[]
        /// Why the cells cannot be matched to the headings, if they cannot.
        Fault: string option
    }

/// A table as someone saved it, with its cells still text.
type internal Sheet =
    {
        /// Known columns under their proper names, and the others as they were typed.
        Header: string[]
        Rows: SheetRow[]
        Known: Set<string>
        /// The decimal mark that the file uses throughout, if that can be told.
        DecimalMark: char option
        Warnings: string list
    }

/// Reads tables as people save them. What has two readings is an error that names the row, the column and the cause.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Sheet =
    let private maxMegabytes = 200L

    let private readBytes (path: string) =
        try
            if Directory.Exists path then
                Error "it is a folder."
            elif not (File.Exists path) then
                Error "there is no such file."
            elif FileInfo(path).Length > (maxMegabytes <<< 20) then
                Error $"it is over the limit of {maxMegabytes} MB."
            else
                // A spreadsheet on Windows keeps its file open for writing.
                use file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)
                use bytes = new MemoryStream()
                file.CopyTo bytes
                Ok(bytes.ToArray())
        with
        | :? IOException
        | :? UnauthorizedAccessException as error -> Error error.Message

    let private headerFault (suspects: string list) (split: Layout.Split) (names: string option[]) =
        let absent = suspects |> List.filter (fun name -> not (Array.contains (Some name) names))

        Array.indexed split.Header.Cells
        |> Array.tryPick (fun (index, heading) ->
            let place = $"row {split.Header.Line}, column {index + 1}: '{heading}'"

            match names[index] with
            | Some name when Array.IndexOf(names, Some name) < index ->
                Some
                    $"{place} gives {name} again, after column {Array.IndexOf(names, Some name) + 1}. Keep one of them."
            | Some _ -> None
            | None when Headings.isLost heading && not absent.IsEmpty ->
                Some $"{place} is a letter that was lost in saving. Spell it out, as in lambda, or save as UTF-8."
            | None ->
                Headings.nearMiss absent heading
                |> Option.map (fun name ->
                    $"{place} looks like {name}. Rename it {name}, or, if it is something else, add a column {name}."))

    let private rowFault (split: Layout.Split) (record: Layout.Record) =
        let width = split.Header.Cells.Length
        let surplus = record.Cells[width..]

        // Unquoted decimal commas push cells to the right, which shows even if the last ones are empty.
        let mayBeShifted = split.Delimiter = "," && not (record.Cells |> Array.exists (fun cell -> cell.Contains '.'))

        if Array.exists ((<>) "") surplus || (surplus.Length > 0 && mayBeShifted) then
            let hint = if split.Delimiter = "," then " Use decimal points, and quote text that holds a comma." else ""
            Some $"row {record.Line}, column {width + 1}: {record.Cells.Length} cells under {width} headings.{hint}"
        else
            None

    /// The mark that the cells prove. Where they prove none, or both, the delimiter may still tell.
    let private decimalMark (delimiter: string) (cells: string seq) =
        let proven = cells |> Seq.collect _.Split([| ' '; '|' |]) |> Seq.choose Numerals.provenMark |> Seq.distinct

        match List.ofSeq proven, delimiter with
        | [ mark ], _ -> Some mark
        | _, "," -> Some '.'
        | [], ";" -> Some ','
        | _ -> None

    let private assemble (known: string list) (split: Layout.Split) (names: string option[]) (body: Layout.Record[]) =
        let headings = split.Header.Cells
        let cell (record: Layout.Record) (index: int) = Array.tryItem index record.Cells |> Option.defaultValue ""
        let isUsed (index: int) = headings[index] <> "" || body |> Array.exists (fun record -> cell record index <> "")
        let used = Array.init headings.Length id |> Array.filter isUsed
        let heading (index: int) = if headings[index] = "" then $"column_{index + 1}" else headings[index]

        // Labels such as "1.2" in unknown columns say nothing about how the numbers are written.
        let telling = if Array.exists Option.isSome names then used |> Array.filter (fun i -> names[i].IsSome) else used
        let hasAccents = body |> Seq.collect _.Cells |> Seq.exists (fun text -> not (Ascii.IsValid text))

        {
            Header = used |> Array.map (fun index -> names[index] |> Option.defaultValue (heading index))
            Rows =
                body
                |> Array.map (fun r -> { Line = r.Line; Cells = Array.map (cell r) used; Fault = rowFault split r })
            Known = set known
            DecimalMark =
                decimalMark split.Delimiter (body |> Seq.collect (fun record -> Seq.map (cell record) telling))
            Warnings =
                match split.CodePage with
                | Some page when hasAccents ->
                    [
                        $"The table is not Unicode, and was read in code page {page}. If its text looks wrong, save it as UTF-8."
                    ]
                | _ -> []
        }

    /// Reads a table from its bytes. A heading that resembles an absent one of `suspects` is an error.
    let parse (known: string list) (suspects: string list) (bytes: byte[]) : Result<Sheet, string> =
        let recognize = Headings.recognizer known

        let interpret (split: Layout.Split) =
            let names = Array.map recognize split.Header.Cells
            let isData (record: Layout.Record) = record.Cells <> split.Header.Cells && not (Layout.isComment record)
            let rows = split.Body |> Seq.skipWhile Layout.isUnits |> Array.ofSeq

            match headerFault suspects split names, rows |> Array.tryFind _.HasOpenQuote with
            | Some fault, _ -> Error fault
            | _, Some row -> Error $"row {row.Line}, column {row.Cells.Length}: a quotation mark is never closed."
            | None, None -> Ok(assemble known split names (Array.filter isData rows))

        Decoding.readings bytes
        |> Result.bind (fun readings ->
            match Layout.find recognize readings with
            | Some split -> interpret split
            | None when String.IsNullOrWhiteSpace readings.Head.Text -> Error "it is empty."
            | None ->
                let examples = String.Join(", ", List.truncate 4 known)
                Error $"it has no header: a row that names two or more columns, such as {examples}.")

    /// Reads a table as `parse` does, and names the file in any error.
    let load (known: string list) (suspects: string list) (path: string) : Result<Sheet, string> =
        readBytes path
        |> Result.bind (parse known suspects)
        |> Result.mapError (fun cause -> $"Cannot read {path}: {cause}")

    /// Reads a table whose known columns have defaults, so that a misspelt heading must not pass.
    let read (known: string list) (path: string) : Result<Sheet, string> = load known known path

    /// Puts a cell's place before what is wrong with it.
    let locate (row: SheetRow) (column: string) (cause: string) : string = $"row {row.Line}, column {column}: {cause}"

    /// A cell's text, unless it is empty or the column is absent.
    let text (sheet: Sheet) (row: SheetRow) (column: string) : string option =
        match Array.IndexOf(sheet.Header, column) with
        | -1 -> None
        | index -> Some row.Cells[index] |> Option.filter ((<>) "")

    let private convert (reader: string -> Result<'T, string>) (sheet: Sheet) (row: SheetRow) (column: string) =
        match text sheet row column with
        | None -> Ok None
        | Some cell -> reader cell |> Result.map Some |> Result.mapError (locate row column)

    /// A cell's number, unrounded, as "0.01", "1e-3", "1/3" or "inf".
    let numberText (sheet: Sheet) (row: SheetRow) (column: string) : Result<string option, string> =
        convert (Numerals.exactText sheet.DecimalMark) sheet row column

    /// A cell's number.
    let number (sheet: Sheet) (row: SheetRow) (column: string) : Result<float option, string> =
        numberText sheet row column |> Result.map (Option.map Numerals.value)

    /// Spreadsheets never mark thousands inside text, so either mark is a decimal one here.
    let private vectorTexts (cell: string) : Result<string[] list, string> =
        let exact (word: string) = Numerals.exactText (Some(if word.Contains ',' then ',' else '.')) word
        let groups = cell.Split('|', StringSplitOptions.TrimEntries ||| StringSplitOptions.RemoveEmptyEntries)
        let parsed = [ for group in groups -> Array.map exact (Numerals.components group) ]

        match
            parsed
            |> Seq.concat
            |> Seq.tryPick (function
                | Error cause -> Some cause
                | Ok _ -> None)
        with
        | Some cause -> Error cause
        | None -> Ok(parsed |> List.map (Array.collect Result.toArray))

    /// A cell's groups of numbers, as in "0 0 2 1 | 0 0 -2 1".
    let vectors (sheet: Sheet) (row: SheetRow) (column: string) : Result<float[] list option, string> =
        convert (vectorTexts >> Result.map (List.map (Array.map Numerals.value))) sheet row column

    /// A row for a table with decimal points. Text, and whatever cannot be read, stays as it was typed.
    let plainCells (sheet: Sheet) (row: SheetRow) : string[] =
        let plain (column: string) (cell: string) =
            let isKnown = sheet.Known.Contains column
            let isForeign = cell.Contains ',' || not (Ascii.IsValid cell)

            if isForeign && (isKnown || sheet.DecimalMark = Some ',') then
                match Numerals.exactText sheet.DecimalMark cell, vectorTexts cell with
                | Ok exact, _ -> exact
                | _, Ok groups when isKnown && groups |> List.forall (fun group -> group.Length > 1) ->
                    groups |> List.map (String.concat " ") |> String.concat " | "
                | _ -> cell
            else
                cell

        Array.map2 plain sheet.Header row.Cells
