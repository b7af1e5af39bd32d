/// Turns the rows of a case table into cases.
module internal Ehd.Sweeps.CaseRows

open System
open Ehd

/// A cell that was read.
[<NoComparison; NoEquality>]
type private Given = { Source: Source; Text: string; Change: Spec -> Spec }

/// The values, or all the faults.
let private all (results: Result<'T, string> list) : Result<'T list, string list> =
    match
        [
            for result in results do
                match result with
                | Error fault -> fault
                | Ok _ -> ()
        ]
    with
    | [] -> Ok(List.collect Result.toList results)
    | faults -> Error faults

let private unless (faults: string list) (spec: Spec) = if faults.IsEmpty then Ok spec else Error faults

let private locate (table: CaseSheet) (row: SheetRow) (source: Source) (cause: string) =
    Sheet.locate row table.Sheet.Header[source.Index] cause

/// Reads a cell, or one drop's part of it. `si` has the values in SI units, which give the model's own.
let private readText (table: CaseSheet) (row: SheetRow) (si: Spec) (source: Source) (text: string) =
    let read (numbers: string, unit: string) =
        // Spreadsheets never mark thousands inside text, so either mark is a decimal one there.
        let isWholeCell = numbers = row.Cells[source.Index]
        let mark = if isWholeCell then table.Sheet.DecimalMark else Some(if numbers.Contains ',' then ',' else '.')

        UnitFactors.conversion si source.Parameter unit
        |> Result.bind (fun convert -> source.Parameter.Read { Mark = mark; Convert = convert } numbers)

    if PositionSheet.isNamedBy table source text then
        PositionSheet.ofCell table si source text |> Result.map Drops.Set
    else
        CaseSheet.splitUnit source text |> Result.bind read
    |> Result.map (fun change -> { Source = source; Text = text; Change = change })
    |> Result.mapError (locate table row source)

let private apply (cells: Given list) (spec: Spec) = cells |> List.fold (fun spec cell -> cell.Change spec) spec

/// To six digits, since a spreadsheet may have rounded a group that it saved beside the values in SI units.
let private agree (first: Cell) (second: Cell) =
    first = second || abs (Cells.number first / Cells.number second - 1.0) <= 1e-6

/// The cells that others have overruled: `field` and `Eq`, say, or `CaE` and the values in SI units.
let private overruled (table: CaseSheet) (row: SheetRow) (cells: Given list) (spec: Spec) =
    [
        for cell in cells do
            let value = cell.Source.Parameter.Value

            if not (agree (value spec) (value (cell.Change spec))) then
                $"'{cell.Text}' contradicts the row's other columns, which give {Cells.text (value spec)}."
                |> locate table row cell.Source
    ]

let private physicalFaults (row: SheetRow) (si: Spec) =
    let missing = Units.declared () |> List.filter (fun parameter -> parameter.IsRequired && not (parameter.IsSet si))

    if not (Units.areUsed si) then
        []
    elif missing.IsEmpty then
        Validation.physical si |> List.map (fun fault -> $"row {row.Line}: {fault}")
    else
        let given = Units.declared () |> List.find (fun parameter -> not (parameter.IsDefault si))
        let others = String.Join(", ", missing |> List.map _.Column)
        [ Sheet.locate row given.Column $"a case in SI units also needs {others}." ]

/// Beside values in SI units, an Re_E above 0 can only be the fluids' own.
let private withGroups (spec: Spec) =
    let isConvected = Units.isComplete spec && ReE.Of spec > 0.0 && (Units.chargeConvection.Given spec).IsNone
    Units.convert (if isConvected then Units.chargeConvection.Put (Some true) spec else spec)

/// A separation places the drops, so centres that are given too must be those, or be left at the origin.
let private displaced (row: SheetRow) (spec: Spec) =
    let given = defaultArg (Drops.Given spec) [] |> List.map _.Spec.Center

    let isMoved (center: Engine.Vec3) (placed: DropSpec) = (center - placed.Center).Length > 1e-6 * center.Length

    [
        if
            not (isArranged spec)
            && given |> List.exists (fun center -> center.Length > 0.0)
            && List.exists2 isMoved given (Derived.drops spec)
        then
            Sheet.locate
                row
                "drops"
                "separation and angle put the drops elsewhere. Empty them, or put the centres at 0 0 0."
    ]

/// The case, from the cells that are about all of it.
let private readCase (table: CaseSheet) (row: SheetRow) (sources: Source list) =
    let read (si: Spec) (chosen: Source list) =
        all [ for source in chosen -> readText table row si source row.Cells[source.Index] ]

    let physical, others = sources |> List.partition _.Parameter.Role.IsPhysical

    read Spec.initial physical
    |> Result.map (fun cells -> apply cells Spec.initial)
    |> Result.bind (fun si -> unless (physicalFaults row si) si)
    |> Result.bind (fun si ->
        read si others
        |> Result.bind (fun cells ->
            let spec = withGroups (apply cells si)
            unless (overruled table row cells spec @ displaced row spec) spec))

let private parts (cell: string) = cell.Split('|', StringSplitOptions.TrimEntries) |> List.ofArray

/// The columns that give a value for each drop, with those values' texts.
let private lists (table: CaseSheet) (row: SheetRow) (siblings: SheetRow list) =
    [
        for source in table.Sources do
            let cell = row.Cells[source.Index]
            let spread = [ for sibling in siblings -> sibling.Cells[source.Index] ]

            if source.Parameter.IsPerDrop then
                if List.exists ((<>) cell) spread then
                    source, spread
                elif cell.Contains '|' || source.IsEach && cell <> "" then
                    source, parts cell
    ]

let private changeDrops (row: SheetRow) (heading: string) (changes: (DropSpec -> DropSpec) list) (spec: Spec) =
    let drops = Derived.drops spec

    if changes.Length = drops.Length then
        Ok(Derived.withDrops (List.map2 (<|) changes drops) spec)
    else
        Error
            [
                Sheet.locate
                    row
                    heading
                    $"""it has {changes.Length} values for {Progress.counted drops.Length "drop"}."""
            ]

/// Gives each drop its part of a list. The parameter's plain column, if there is one too, repeats one of the parts.
let private withOwn (table: CaseSheet) (row: SheetRow) (source: Source, texts: string list) (spec: Spec) =
    let read (from: Source) (text: string) =
        if text = "" then Ok id else readText table row spec from text |> Result.map _.Change

    let heading = table.Sheet.Header[source.Index]

    let strays (changed: Spec) =
        let value = source.Parameter.Value
        let isAmong (change: Spec -> Spec) (own: Spec) = agree (value own) (value (change own))
        let views = Derived.drops changed |> List.map (Spec.ofDrop changed)

        [
            for plain in CaseSheet.sourcesOf table source.Parameter.Column do
                if plain.Index <> source.Index && not plain.IsEach then
                    match read plain row.Cells[plain.Index] with
                    | Error fault -> fault
                    | Ok change when List.exists (isAmong change) views -> ()
                    | Ok _ -> locate table row plain $"'{row.Cells[plain.Index]}' is none of the values in {heading}."
        ]

    all (List.map (read source) texts)
    |> Result.bind (fun changes -> changeDrops row heading (List.map Spec.changeOwn changes) spec)
    |> Result.bind (fun changed -> unless (strays changed) changed)

let private withNames (table: CaseSheet) (row: SheetRow) (siblings: SheetRow list) (spec: Spec) =
    let ofSibling (index: int) (sibling: SheetRow) =
        DropRows.dropOf table sibling |> Option.filter ((<>) (string (index + 1)))

    let names =
        match Sheet.text table.Sheet row Description.namesColumn with
        | Some cell -> [ for name in parts cell -> if name = "" then None else Some(Uri.UnescapeDataString name) ]
        | None -> List.mapi ofSibling siblings

    if List.exists Option.isSome names then
        let rename (name: string option) (drop: DropSpec) = { drop with Name = name }
        changeDrops row Description.namesColumn (List.map rename names) spec
    else
        Ok spec

/// A frame leaves a cell empty, where it would otherwise have the default, only if the drops differ.
let private blanks (table: CaseSheet) (row: SheetRow) (listed: string list) (spec: Spec) =
    [
        if table.HasRowsByDrop && DropRows.count table row > 1 then
            for source in table.Sources do
                let parameter = source.Parameter
                let isBlank = row.Cells[source.Index] = "" && not (parameter.Value spec).IsEmpty

                if isBlank && parameter.IsPerDrop && parameter.Shown.IsAlways && not source.IsEach then
                    if not (List.contains parameter.Column listed) then
                        locate table row source "the drops differ in this, and the row does not say how."
    ]

let private readRow (table: CaseSheet) (row: SheetRow) (siblings: SheetRow list) =
    let ownValues = lists table row siblings
    let listed = [ for source, _ in ownValues -> source.Parameter.Column ]
    let isShared (source: Source) = row.Cells[source.Index] <> "" && not (List.contains source.Parameter.Column listed)

    readCase table row (List.filter isShared table.Sources)
    |> Result.bind (fun spec -> unless (blanks table row listed spec) spec)
    |> List.foldBack (withOwn table row >> Result.bind) (List.rev ownValues)
    |> Result.bind (withNames table row siblings)

/// The case of the rows of a frame that has a count in place of its drops.
let private readCrowd (table: CaseSheet) (rows: SheetRow[]) =
    let miscounted (spec: Spec) =
        [
            let found = if isArranged spec then Arrangements.place spec |> Option.bind Result.toOption else None
            let count = (Derived.drops spec).Length

            if (found.IsSome || not (isArranged spec)) && CrowdRows.counted table rows[0] <> Some count then
                $"the row's other columns give {Crowds.counted count}. Empty this cell, or list the drops."
                |> Sheet.locate rows[0] "drops"
        ]

    CrowdRows.gather table rows
    |> Result.mapError List.singleton
    |> Result.bind (fun whole -> readRow table whole [])
    |> Result.bind (fun spec -> unless (miscounted spec) spec)

/// Gives a row's case, or all that is wrong with its cells. The rows of one case in a frame give the very same object.
let reader (table: CaseSheet) : SheetRow -> Result<Spec, string list> =
    let siblings, identity = DropRows.siblings table, CrowdRows.identity table
    let isCrowd (row: SheetRow) = row.Fault.IsNone && (CrowdRows.counted table row).IsSome

    let crowds =
        table.Sheet.Rows
        |> Array.filter isCrowd
        |> Array.groupBy identity
        |> Seq.map (fun (cells, rows) -> cells, lazy (readCrowd table rows))
        |> dict

    let known = Collections.Concurrent.ConcurrentDictionary<string list, Result<Spec, string list>>()

    // A fault names its own row, so only a case is shared.
    let readShared (row: SheetRow) =
        let cells = identity row @ [ for source in table.Sources -> row.Cells[source.Index] ]

        match known.GetOrAdd(cells, fun _ -> readRow table row []) with
        | Ok spec -> Ok spec
        | Error _ -> readRow table row []

    fun row ->
        match row.Fault, siblings row with
        | Some fault, _
        | _, Error fault -> Error [ fault ]
        | None, _ when isCrowd row -> crowds[identity row].Value
        | None, Ok [] when table.HasRowsByDrop -> readShared row
        | None, Ok others -> readRow table row others

/// A row's case as exact text, for theory. A number that stands as it was typed keeps all its digits.
let exactText (table: CaseSheet) (row: SheetRow) (spec: Spec) : string -> string option =
    let cells = Map(Description.columns spec None)

    fun column ->
        let cell = defaultArg (cells.TryFind column) Cell.Empty

        let typed (source: Source) =
            Numerals.exactText table.Sheet.DecimalMark row.Cells[source.Index]
            |> Result.toOption
            |> Option.filter (fun exact -> cell = Cell.Number(Numerals.value exact))

        CaseSheet.sourcesOf table column
        |> List.tryPick typed
        |> Option.orElse (if cell.IsEmpty then None else Some(Cells.text cell))
