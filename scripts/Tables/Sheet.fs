namespace Ehd

open System
open System.IO
open System.Text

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
                Ok(Output.readBytes path)
        with
        | :? IOException
        | :? UnauthorizedAccessException as error -> Error error.Message

    /// A file's sheets, or the one that a text is, each with the ways to take it.
    let private pages (bytes: byte[]) =
        let ofPage (page: Workbook.Page) =
            // A spreadsheet puts whole lines into one column if a file's separator is not that of its language.
            if page.Records |> Array.forall (fun row -> (Records.filled row).Length = 1) then
                let lines = Array.create (Array.last page.Records).Line ""
                page.Records |> Array.iter (fun row -> lines[row.Line - 1] <- (Records.filled row)[0])
                page.Name, Layout.sources [ { Text = String.Join('\n', lines); CodePage = None } ]
            else
                page.Name, [ { Separator = Layout.Separator.Cells; CodePage = None; Rows = page.Records } ]

        if Workbook.isArchive bytes then
            Workbook.read bytes |> Result.map (List.map ofPage)
        else
            Decoding.readings bytes
            |> Result.map (fun readings ->
                if String.IsNullOrWhiteSpace readings.Head.Text then [] else [ "", Layout.sources readings ])

    /// Reads the first sheet that has a table, by way of `find`, and says which were left.
    let private firstTable
        (known: string list)
        (find: Layout.Source list -> Layout.Split option)
        (interpret: Layout.Split -> Result<Sheet, string>)
        (bytes: byte[])
        =
        pages bytes
        |> Result.bind (fun pages ->
            let tables = pages |> List.choose (fun (name, ways) -> find ways |> Option.map (fun split -> name, split))
            let recognize = Headings.recognizer known

            let isKnown (_, split: Layout.Split) =
                split.Header.Line > 0 && (Array.choose recognize split.Header.Cells).Length > 1

            match List.tryFind isKnown tables |> Option.orElse (List.tryHead tables) with
            | Some(name, split) ->
                let others = pages |> List.map fst |> List.except [ name ] |> String.concat "', '"
                let left = if others = "" then [] else [ $"Only the sheet '{name}' was read, and not '{others}'." ]
                interpret split |> Result.map (fun sheet -> { sheet with Warnings = left @ sheet.Warnings })
            | None when pages.IsEmpty -> Error "it is empty."
            | None ->
                let examples = String.Join(", ", List.truncate 4 known)
                Error $"it has no header: a row that names two or more columns, such as {examples}.")

    /// Reads a table from the bytes of a text or a workbook. A heading that resembles an absent one of `suspects` is an
    /// error.
    let parse (known: string list) (suspects: string list) (bytes: byte[]) : Result<Sheet, string> =
        let recognize = Headings.recognizer known

        let interpret (split: Layout.Split) =
            let headings = split.Header.Cells
            SheetAssembly.build known suspects split (Array.map recognize headings) (Array.map (fun _ -> "") headings)

        firstTable known (Layout.find recognize) interpret bytes

    let private fromFile (read: byte[] -> Result<Sheet, string>) (path: string) =
        readBytes path |> Result.bind read |> Result.mapError (fun cause -> $"Cannot read {path}: {cause}")

    /// Reads a table as `parse` does, and names the file in any error.
    let load (known: string list) (suspects: string list) (path: string) : Result<Sheet, string> =
        fromFile (parse known suspects) path

    /// Reads measurements, which may have no header, or several sets side by side.
    let measurements (known: string list) (path: string) : Result<Sheet, string> =
        let find (sources: Layout.Source list) =
            Layout.find (Headings.recognizer known) sources |> Option.orElseWith (fun () -> Layout.headless sources)

        let interpret (split: Layout.Split) =
            SheetAssembly.build
                known
                []
                split
                (Headings.ofMeasurements known split.Header.Cells)
                (SheetAssembly.groupsOf split)

        fromFile (firstTable known find interpret) path

    /// Puts a cell's place before what is wrong with it.
    let locate (row: SheetRow) (column: string) (cause: string) : string = $"row {row.Line}, column {column}: {cause}"

    /// A cell's text, unless it is empty or the column is absent.
    let text (sheet: Sheet) (row: SheetRow) (column: string) : string option =
        match Array.IndexOf(sheet.Header, column) with
        | -1 -> None
        | index -> Some row.Cells[index] |> Option.filter ((<>) "")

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
