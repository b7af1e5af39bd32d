namespace Ehd

open System
open System.Text
open System.Text.RegularExpressions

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
        /// The unit under each heading, or "". Per cent is not among them: its sign is moved into the cells.
        Units: string[]
        /// The name above each heading, where headings repeat under the names of sets, or "".
        Groups: string[]
        /// Whether the file marks each column as text, unlike its other numbers.
        IsText: bool[]
        Rows: SheetRow[]
        Known: Set<string>
        /// The decimal mark that the file uses throughout, if that can be told.
        DecimalMark: char option
        Warnings: string list
    }

/// Makes a sheet of the rows that Layout found.
module internal SheetAssembly =
    let private headerFault (suspects: string list) (split: Layout.Split) (names: string option[]) (groups: string[]) =
        let absent = suspects |> List.filter (fun name -> not (Array.contains (Some name) names))
        let firstOf (name: string) (group: string) = Array.IndexOf(Array.zip names groups, (Some name, group))

        Array.indexed split.Header.Cells
        |> Array.tryPick (fun (index, heading) ->
            let place = $"row {split.Header.Line}, column {index + 1}: '{heading}'"

            match names[index] with
            | Some name when firstOf name groups[index] < index ->
                Some $"{place} gives {name} again, after column {firstOf name groups[index] + 1}. Keep one of them."
            | Some _ -> None
            | None when Headings.isLost heading && not absent.IsEmpty ->
                Some $"{place} is a letter that was lost in saving. Spell it out, as in lambda, or save as UTF-8."
            | None ->
                Headings.nearMiss absent heading
                |> Option.map (fun name ->
                    $"{place} looks like {name}. Rename it {name}, or, if it is something else, add a column {name}."))

    let private rowFault (split: Layout.Split) (record: Record) =
        let width = split.Header.Cells.Length
        let surplus = record.Cells[width..]
        let hasCommas = split.Source.Separator = Layout.Separator.Mark ","

        // Unquoted decimal commas push cells to the right, which shows even if the last ones are empty.
        let mayBeShifted = hasCommas && not (record.Cells |> Array.exists (fun cell -> cell.Contains '.'))

        if Array.exists ((<>) "") surplus || (surplus.Length > 0 && mayBeShifted) then
            let hint = if hasCommas then " Use decimal points, and quote text that holds a comma." else ""
            Some $"row {record.Line}, column {width + 1}: {record.Cells.Length} cells under {width} headings.{hint}"
        else
            record.Fault

    /// The mark that the cells prove. Where they prove none, or both, the separator may still tell.
    let private decimalMark (separator: Layout.Separator) (cells: string seq) =
        let proven = cells |> Seq.collect _.Split([| ' '; '|' |]) |> Seq.choose Numerals.provenMark |> Seq.distinct

        match List.ofSeq proven, separator with
        | _, Layout.Separator.Cells -> Some '.'
        | [ mark ], _ -> Some mark
        | _, Layout.Separator.Mark("," | ", ") -> Some '.'
        | [], Layout.Separator.Mark ";" -> Some ','
        | _ -> None

    let private unitOf (split: Layout.Split) (index: int) =
        split.Units
        |> Array.map (fun row -> UnitNames.bare ((Records.cell row index).TrimStart('#', ' ')))
        |> Array.tryFind (fun name -> name <> "" && name <> split.Header.Cells[index])
        |> Option.defaultValue ""

    /// A unit that cannot be placed or applied would leave wrong numbers.
    let private unitFault (split: Layout.Split) =
        let scale (row: Record) =
            row.Cells
            |> Array.tryFindIndex (UnitNames.bare >> UnitNames.isScale)
            |> Option.map (fun index ->
                $"row {row.Line}, column {index + 1}: '{row.Cells[index]}' could mean that the numbers are to be "
                + "multiplied, or that they were. Put the factor into the numbers.")

        split.Units |> Array.tryPick (fun row -> row.Fault |> Option.orElse (scale row))

    /// A name in the row above holds until the next one. It counts only if it tells equal headings apart.
    let groupsOf (split: Layout.Split) : string[] =
        let headings = split.Header.Cells
        let none = Array.map (fun _ -> "") headings
        let repeats (names: 'T[]) = (Array.distinct names).Length < names.Length

        match split.Above with
        | Some above when repeats (Records.filled split.Header) ->
            let names = Records.filled above
            let size = headings.Length / max 1 names.Length

            let groups =
                if split.Source.Separator.IsSpaces && size * names.Length = headings.Length then
                    Array.init headings.Length (fun index -> names[index / size])
                elif split.Source.Separator.IsSpaces then
                    none
                else
                    Array.init headings.Length (Records.cell above)
                    |> Array.scan (fun last name -> if name = "" then last else name) ""
                    |> Array.tail

            if repeats (Array.zip groups headings |> Array.filter (snd >> (<>) "")) then none else groups
        | _ -> none

    /// Some programs mark every cell as text, so a mark counts only in a table that has unmarked numbers too.
    let private textColumns (body: Record[]) (used: int[]) =
        let isFinite (cell: string) = Numerals.isNumber cell && Seq.exists Char.IsDigit cell

        let isPlain (index: int) (row: Record) =
            let cell = Records.cell row index
            not (row.Marked.Contains index || row.Raw.Contains("\"" + cell + "\"")) && isFinite cell

        let isMarked (index: int) (row: Record) = row.Marked.Contains index && isFinite (Records.cell row index)
        let hasPlain = used |> Array.map (fun index -> Array.exists (isPlain index) body)
        let isTelling = Array.contains true hasPlain
        Array.map2 (fun index plain -> isTelling && not plain && Array.exists (isMarked index) body) used hasPlain

    let private warnings (split: Layout.Split) (groups: string[]) =
        [
            match split.Source.CodePage with
            | Some page when split.Body |> Seq.collect _.Cells |> Seq.exists (fun text -> not (Ascii.IsValid text)) ->
                $"The table is not Unicode, and was read in code page {page}. If its text looks wrong, save it as UTF-8."
            | _ -> ()

            match split.Above with
            | Some above when Array.forall ((=) "") groups ->
                if split.Header.Line = 0 then
                    $"Row {above.Line} does not name each column, and was taken as a title."
                elif
                    (Records.filled above).Length = split.Header.Cells.Length && not split.Source.Separator.IsSpaces
                then
                    $"Row {above.Line} was taken as a title, and row {split.Header.Line} as the header."
            | _ -> ()
        ]

    let private assemble (known: string list) (split: Layout.Split) (names: string option[]) (groups: string[]) =
        let headings, body = split.Header.Cells, split.Body

        let isUsed (index: int) =
            headings[index] <> "" || body |> Array.exists (fun row -> Records.cell row index <> "")

        let used = Array.init headings.Length id |> Array.filter isUsed
        let units = Array.init headings.Length (unitOf split)
        let signs = Array.map UnitNames.partsSign units

        // numpy starts a header with #.
        let heading (index: int) =
            if headings[index] = "" then $"column_{index + 1}"
            elif index = 0 then Regex.Replace(headings[0], "^# +(?!of )", "")
            else headings[index]

        let cell (row: Record) (index: int) =
            match Records.cell row index, signs[index] with
            | text, Some sign when text <> "" && Numerals.isNumber (text + sign) -> text + sign
            | text, _ -> text

        // Labels such as "1.2" in unknown columns say nothing about how the numbers are written.
        let telling =
            if Array.exists Option.isSome names then
                used |> Array.filter (fun index -> names[index].IsSome)
            else
                used |> Array.filter (fun index -> not (Typing.isLabelHeading headings[index]))

        {
            Header = used |> Array.map (fun index -> names[index] |> Option.defaultValue (heading index))
            Units = used |> Array.map (fun index -> if signs[index].IsSome then "" else units[index])
            Groups = Array.map (Array.get groups) used
            IsText = textColumns body used
            Rows =
                body
                |> Array.map (fun r -> { Line = r.Line; Cells = Array.map (cell r) used; Fault = rowFault split r })
            Known = set known
            DecimalMark =
                decimalMark split.Source.Separator (body |> Seq.collect (fun row -> Seq.map (cell row) telling))
            Warnings = warnings split groups
        }

    /// The sheet, unless its header, its units or its quotation marks make all of it doubtful.
    let build
        (known: string list)
        (suspects: string list)
        (split: Layout.Split)
        (names: string option[])
        (groups: string[])
        : Result<Sheet, string> =
        let openQuote =
            split.Body
            |> Array.tryFind Records.hasOpenQuote
            |> Option.map (fun row -> $"row {row.Line}, column {row.Cells.Length}: a quotation mark is never closed.")

        match List.tryPick id [ headerFault suspects split names groups; openQuote; unitFault split ] with
        | Some fault -> Error fault
        | None -> Ok(assemble known split names groups)
