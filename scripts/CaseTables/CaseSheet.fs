namespace Ehd.Sweeps

open System
open System.Text.RegularExpressions
open Ehd

/// A column of a case table that gives a parameter.
[<NoComparison; NoEquality>]
type internal Source =
    {
        Index: int
        Parameter: Declared
        /// As it was typed, or "".
        Unit: string
        /// Whether the heading says that it lists every drop's value.
        IsEach: bool
    }

/// A sheet whose headings are understood.
[<NoComparison; NoEquality>]
type internal CaseSheet =
    {
        /// Units that stood under the headings have joined them.
        Sheet: Sheet
        Sources: Source list
        /// The headings that are passed through.
        Unread: string list
        /// Whether it is a step's frame with several drops, whose rows give only what their own drop has.
        HasRowsByDrop: bool
        /// Where the files that it names are sought first.
        Folder: string
    }

/// Decides for each column of a case table whether it is read, passed through or refused.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal CaseSheet =
    let columns: string list = Vocabulary.readable |> List.map _.Column

    /// Every frame of a study has these, in this order, so what stands before them is a user's own.
    let private frameColumns = [ "R"; "Q"; "lambda"; "Eu"; "Eq"; "ReE"; "eos"; "beta"; "xs"; "Pe"; "axis"; "drops" ]

    let private isFrame (sheet: Sheet) =
        List.filter (fun name -> List.contains name frameColumns) (List.ofArray sheet.Header) = frameColumns

    /// The ways to cut a heading into a name and a unit, and whether brackets or a slash say that it is one.
    let cuts (heading: string) : (string * string * bool) list =
        [
            heading, "", false

            for mark in Regex.Matches(heading, @"\s+in\s+|[\s_,/]*[(\[]|[\s_,/]+") |> Seq.rev do
                let rest = heading.Substring(mark.Index + mark.Length)
                let isBracketed = mark.Value.EndsWith '(' || mark.Value.EndsWith '['
                let name = if isBracketed then Regex.Replace(rest, @"^in |[)\]]\s*$", "") else rest
                heading.Substring(0, mark.Index), UnitNames.bare (name.Trim()), isBracketed
        ]

    /// The source that a heading makes if it names this parameter, with the units of the heading and of the row below.
    let private withUnits (index: int) (parameter: Declared) (name: string) (given: string list) =
        let implied =
            match parameter.Dimension with
            | Dimension.Physical symbol when Vocabulary.isProper parameter name -> [ symbol ]
            | _ -> []

        let units = implied @ List.filter ((<>) "") given
        let size = UnitFactors.factor parameter.Dimension

        match units |> List.tryFind (size >> Option.isNone), List.distinctBy size units with
        | Some unknown, _ -> Error(UnitFactors.misfit parameter unknown)
        | None, first :: second :: _ -> Error $"it is given both in {first} and in {second}."
        | None, agreed -> Ok { Index = index; Parameter = parameter; Unit = String.Concat agreed; IsEach = false }

    /// The parameters that a heading may name, each with its source or with what is wrong with its unit.
    let candidates (sheet: Sheet) (index: int) : (Declared * Result<Source, string>) list =
        [
            for name, unit, isBracketed in cuts sheet.Header[index] do
                for parameter in Vocabulary.named name do
                    let isEach = unit = "each" && parameter.IsPerDrop
                    let given = [ (if isEach then "" else unit); sheet.Units[index] ]

                    if unit = "" || isEach || isBracketed || (UnitFactors.factor parameter.Dimension unit).IsSome then
                        parameter,
                        withUnits index parameter name given |> Result.map (fun s -> { s with IsEach = isEach })
        ]

    let private filled (sheet: Sheet) (index: int) = sheet.Rows |> Seq.map _.Cells[index] |> Seq.filter ((<>) "")

    /// Words tell a field from its strength, where a heading names both. With no unit, a frequency is the model's.
    let private likeliest (sheet: Sheet) (index: int) (sources: Source list) =
        let hasNumbers = filled sheet index |> Seq.forall (fun cell -> Char.IsDigit cell[0])

        let isGroup (source: Source) = source.Parameter.Role.IsPhysics && not source.Parameter.Shown.IsNever

        sources
        |> List.tryFind (fun source ->
            source.Parameter.Role.IsPhysical && source.Parameter.Column = sheet.Header[index])
        |> Option.orElse (List.tryFind isGroup sources)
        |> Option.orElse (sources |> List.tryFind (fun source -> source.Parameter.Role.IsPhysical = hasNumbers))
        |> Option.defaultValue sources.Head

    let private asNote = "If it is only a note, put 'note' in its heading."

    /// Why a heading that names no parameter cannot be passed through, if it cannot.
    let suspicion (absent: string list) (heading: string) : string option =
        let isResult (name: string) =
            name.Contains '_' && heading.StartsWith(name, StringComparison.OrdinalIgnoreCase)
            || heading = "conductivity_input"

        if Vocabulary.isNote heading || Columns.isTheory heading || List.exists isResult Vocabulary.results then
            None
        elif Headings.isLost heading then
            Some "it is a letter that was lost in saving. Spell it out, as in lambda, or save as UTF-8."
        else
            match Headings.nearMiss absent heading with
            | Some name -> Some $"it looks like {name}. Rename it {name}. {asNote}"
            | None when Vocabulary.soundsLikePhysics heading ->
                Some $"it looks like physics, but is no parameter that Ehd has; --help lists those. {asNote}"
            | None -> None

    /// A user's own column in a frame may have any name. It is read only if all of it can be.
    let private isLegible (sheet: Sheet) (source: Source) =
        let reading = { Form.plainly with Mark = sheet.DecimalMark }

        (source.Unit <> "" || not source.Parameter.Role.IsPhysical)
        && filled sheet source.Index |> Seq.forall (fun cell -> (source.Parameter.Read reading cell).IsOk)

    /// None for a column that is passed through.
    let private classify (isRead: Declared -> bool) (sheet: Sheet) (index: int) : Result<Source option, string> =
        let heading = sheet.Header[index]
        let has (name: string) = Array.contains name sheet.Header
        let found = candidates sheet index
        let sources = found |> List.collect (snd >> Result.toList)
        let isOwn = isFrame sheet && index < Array.IndexOf(sheet.Header, "R")

        let isLabel =
            isOwn && (List.contains heading [ "field"; "arrangement"; "box" ] || not (List.contains heading columns))

        let isResult =
            if heading = "t" then
                has "T" || has "times"
            else
                has "status" && List.contains heading Vocabulary.results

        // Beside eos, a column "surfactant" that holds "Span 80" is a note.
        let isRemark (source: Source) =
            let isText (cell: string) = Char.IsLetter cell[0] && (source.Parameter.Read Form.plainly cell).IsError

            heading <> source.Parameter.Column
            && not source.IsEach
            && has source.Parameter.Column
            && Seq.forall isText (filled sheet index)

        // dT is a difference of temperature, and no time step.
        let isOther = heading = "dT" || heading = Description.namesColumn

        if isResult || isOther || not sources.IsEmpty && List.forall isRemark sources then
            Ok None
        elif not found.IsEmpty && found |> List.forall (fst >> isRead >> not) then
            Ok None
        elif isLabel then
            Ok(List.tryFind (isLegible sheet) sources)
        elif not sources.IsEmpty then
            Ok(Some(likeliest sheet index sources))
        elif Seq.isEmpty (filled sheet index) then
            Ok None
        else
            let misfits =
                [
                    for _, source in found do
                        match source with
                        | Error cause -> cause
                        | Ok _ -> ()
                ]

            let isAbsent (parameter: Declared) = isRead parameter && not (has parameter.Column)
            let absent = Vocabulary.readable |> List.filter isAbsent |> List.map _.Column

            match List.tryLast misfits |> Option.orElse (suspicion absent heading) with
            | Some cause -> Error $"column {index + 1}, '{heading}': {cause}"
            | None -> Ok None

    /// A frame may repeat a parameter as a user's own column, and the rows then check that the two agree.
    let private repeats (sheet: Sheet) (sources: Source list) =
        let start = if isFrame sheet then Array.IndexOf(sheet.Header, "R") else 0

        [
            for (column, _), same in sources |> List.groupBy (fun source -> source.Parameter.Column, source.IsEach) do
                match same |> List.filter (fun source -> source.Index >= start) with
                | first :: second :: _ ->
                    $"column {second.Index + 1}, '{sheet.Header[second.Index]}': it gives {column} again, "
                    + $"after column {first.Index + 1}. Keep one of them."
                | _ -> ()
        ]

    /// The output has no row of units, so they go into its headings.
    let private withUnitsInHeadings (sheet: Sheet) (sources: Source list) =
        let heading (name: string) (unit: string) =
            let isSaid = name.Contains $"({unit})" || name.Contains $"[{unit}]"
            if unit = "" || isSaid then name else $"{name} ({unit})"

        let header = Array.map2 heading sheet.Header sheet.Units
        { sheet with Header = header; Known = set [ for source in sources -> header[source.Index] ] }

    /// Decides what each column of a sheet is.
    let interpret (isRead: Declared -> bool) (typed: Sheet) : Result<CaseSheet, string list> =
        let uses = List.init typed.Header.Length (classify isRead typed)
        let sources = uses |> List.choose (Result.defaultValue None)

        let faults =
            [
                for found in uses do
                    match found with
                    | Error cause -> cause
                    | Ok _ -> ()
            ]
            @ repeats typed sources

        let sheet = withUnitsInHeadings typed sources
        let has (name: string) = Array.contains name sheet.Header
        // A whole store's frame has the same columns as a step's, in another order.
        let hasRowsByDrop =
            List.forall has frameColumns && (has "status" || has "start_x") && (has "drop" || has "inside")

        let isUnread (heading: string) =
            not (
                sheet.Known.Contains heading
                || heading = Description.namesColumn
                || hasRowsByDrop && List.contains heading ("drop" :: Crowds.startColumns)
            )

        if faults.IsEmpty then
            let unread = sheet.Header |> List.ofArray |> List.filter isUnread
            Ok { Sheet = sheet; Sources = sources; Unread = unread; HasRowsByDrop = hasRowsByDrop; Folder = "" }
        else
            Error faults

    /// Reads a table for a task that reads these parameters.
    let load (isRead: Declared -> bool) (path: string) : Result<CaseSheet, string> =
        // A frame's own columns may differ from Ehd's only in their case or spelling, so they get a second look.
        let asFrame (fault: string) =
            match Sheet.load [ "ReE"; "axis"; "drops" ] [] path with
            | Ok sheet when isFrame sheet -> Ok sheet
            | _ -> Error fault

        let refuse (faults: string list) = $"Cannot use {path}: " + String.Join("\n  ", faults)

        match Sheet.load (columns @ [ "t"; "dT" ]) [] path with
        | Ok sheet -> Ok sheet
        | Error fault -> asFrame fault
        |> Result.bind (interpret isRead >> Result.mapError refuse)
        |> Result.map (fun table ->
            { table with Folder = defaultArg (Option.ofObj (IO.Path.GetDirectoryName path)) "" })

    /// Takes a unit off the end of a cell such as "2 ms".
    let splitUnit (source: Source) (text: string) : Result<string * string, string> =
        let found = Regex.Match(text, @"^(.*?[0-9.])\s*((?![eE][-+]?[0-9])[\p{L}°].*|1/s)$")
        let name = found.Groups[2].Value
        let size = UnitFactors.factor source.Parameter.Dimension

        if not found.Success || source.Parameter.Dimension.IsPure || (size name).IsNone then
            Ok(text, source.Unit)
        elif source.Unit = "" || size source.Unit = size name then
            Ok(found.Groups[1].Value, name)
        else
            Error $"'{text}' stands in a column that is in {source.Unit}."

    /// The sources of the parameter with this column.
    let sourcesOf (table: CaseSheet) (column: string) : Source list =
        table.Sources |> List.filter (fun source -> source.Parameter.Column = column)
