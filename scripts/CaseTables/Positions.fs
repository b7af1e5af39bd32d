namespace Ehd.Sweeps

open System
open System.Collections.Concurrent
open System.Text.RegularExpressions
open Ehd
open Ehd.Engine

/// Reads a table with a row for each drop.
module internal PositionSheet =
    /// What a column gives.
    [<RequireQualifiedAccess; NoComparison; NoEquality>]
    type private Use =
        /// x, y, z, radius or diameter. Of two columns that give one of them, the one of lower rank counts.
        | Place of part: string * rank: int * unit: string
        | Name of rank: int
        | Own of Source

    let private places =
        Map
            [
                for axis in [ "x"; "y"; "z" ] do
                    for prefix in [ ""; "centre"; "center"; "centroid"; "position"; "pos" ] do
                        prefix + axis, (axis, 0)
                        axis + prefix, (axis, 0)

                    axis + "0", (axis, 0)
                    "start" + axis, (axis, 1)
                for name in [ "radius"; "radii"; "dropradius"; "a" ] do
                    name, ("radius", 0)
                "startradius", ("radius", 1)
                for name in [ "diameter"; "dropdiameter" ] do
                    name, ("diameter", 0)
            ]

    let private lengths = Vocabulary.readable |> List.find (fun parameter -> parameter.Column = "drops")
    let private ofDrops = Vocabulary.readable |> List.filter _.IsPerDrop
    let private known = [ "x"; "y"; "z"; "radius"; "diameter"; "name"; "drop"; "r" ] @ (ofDrops |> List.map _.Column)

    let private placeOf (sheet: Sheet) (index: int) =
        CaseSheet.cuts sheet.Header[index]
        |> List.tryPick (fun (name, unit, isBracketed) ->
            // A small r is a radius, and a capital R the ratio of conductivities.
            let word = if name = "r" then "radius" else Regex.Replace(name, @"[\s_.-]", "").ToLowerInvariant()
            let isUnit = unit = "" || isBracketed || (UnitFactors.factor Dimension.Length unit).IsSome
            let given = if unit = "" then sheet.Units[index] else unit

            places.TryFind word
            |> Option.filter (fun _ -> isUnit)
            |> Option.map (fun (part, rank) -> part, rank, given))

    /// None for a column that is not read.
    let private classify (sheet: Sheet) (index: int) : Result<Use option, string> =
        let heading = sheet.Header[index]
        let refuse (cause: string) = Error $"column {index + 1}, '{heading}': {cause}"
        let isEmpty = sheet.Rows.Length > 0 && sheet.Rows |> Array.forall (fun row -> row.Cells[index] = "")
        // A frame of Ehd's has its whole case and its results too.
        let isFrame = Array.contains "drops" sheet.Header && Array.contains "drop" sheet.Header

        match placeOf sheet index, CaseSheet.candidates sheet index with
        | _ when isEmpty -> Ok None
        | Some place, _ -> Ok(Some(Use.Place place))
        | None, _ when heading = "name" || heading = "drop" -> Ok(Some(Use.Name(if heading = "name" then 0 else 1)))
        | None, (parameter, Ok source) :: _ when parameter.IsPerDrop && not source.IsEach -> Ok(Some(Use.Own source))
        | None, _ when isFrame -> Ok None
        | None, (parameter, Error cause) :: _ when parameter.IsPerDrop -> refuse cause
        | None, (parameter, _) :: _ ->
            refuse $"{parameter.Column} belongs to the whole case. If it is only a note, put 'note' in its heading."
        | None, [] ->
            let absent = known |> List.filter (fun name -> not (Array.contains name sheet.Header))
            CaseSheet.suspicion absent heading |> Option.map refuse |> Option.defaultValue (Ok None)

    /// The column that counts for each thing that columns give.
    let private choose (sheet: Sheet) (uses: (int * Use) list) =
        let subject (_, given: Use) =
            match given with
            | Use.Place(("radius" | "diameter"), rank, _) -> "the size", rank
            | Use.Place(part, rank, _) -> part, rank
            | Use.Name rank -> "the name", rank
            | Use.Own source -> source.Parameter.Column, 0

        let groups = uses |> List.sortBy (subject >> snd) |> List.groupBy (subject >> fst)

        let repeat (what: string, same: (int * Use) list) =
            match same with
            | first :: second :: _ when subject first = subject second ->
                Some $"'{sheet.Header[fst first]}' and '{sheet.Header[fst second]}' both give {what}. Keep one of them."
            | _ -> None

        let gives (what: string) = groups |> List.exists (fst >> (=) what)

        match List.tryPick repeat groups, List.except (List.map fst groups) [ "x"; "y"; "z" ] with
        | Some fault, _ -> Error fault
        | None, absent when not absent.IsEmpty -> Error $"""it has no column {String.Join(" or ", absent)}."""
        | None, _ when gives "R" && not (gives "Q" || gives "the size") ->
            Error "R could be the radius or the ratio of conductivities. Rename it radius, or add a column radius."
        | None, _ when Array.contains "r" sheet.Header && gives "Q" && not (gives "R") ->
            Error "Beside Q, r could be the ratio of conductivities or the radius. Rename it R or radius."
        | None, _ -> Ok [ for _, same in groups -> same.Head ]

    /// The change that a cell makes to its drop. `si` has the case's values in SI units.
    let private readCell (sheet: Sheet) (si: Spec) (hasUnits: bool) (number: int) (given: Use) (text: string) =
        let reading (parameter: Declared) (unit: string) =
            let source = { Index = 0; Parameter = parameter; Unit = unit; IsEach = false }

            CaseSheet.splitUnit source text
            |> Result.bind (fun (digits, unit) ->
                if hasUnits && unit = "" && given.IsPlace then
                    Error "it has no unit, where other lengths have one."
                else
                    UnitFactors.conversion si parameter unit
                |> Result.map (fun convert -> { Mark = sheet.DecimalMark; Convert = convert }, digits))

        let place (part: string) (x: float) (drop: DropSpec) =
            match part, drop.Center with
            | "x", c -> { drop with Center = Vec3(x, c.Y, c.Z) }
            | "y", c -> { drop with Center = Vec3(c.X, x, c.Z) }
            | "z", c -> { drop with Center = Vec3(c.X, c.Y, x) }
            | _ -> { drop with Radius = if part = "diameter" then 0.5 * x else x }

        match given with
        | Use.Place _ when text = "" -> Error "a value is required."
        | Use.Place(part, _, unit) ->
            reading { lengths with Column = part } unit
            |> Result.bind (fun (how, digits) -> Form.number.Read how digits)
            |> Result.bind (fun x -> if Double.IsFinite x then Ok(place part x) else Error "it must be finite.")
        | _ when text = "" -> Ok id
        | Use.Name _ -> Ok(fun drop -> if text = string number then drop else { drop with Name = Some text })
        | Use.Own source ->
            reading source.Parameter source.Unit
            |> Result.bind (fun (how, digits) -> source.Parameter.Read how digits)
            |> Result.map Spec.changeOwn

    /// The values, or the first fault.
    let private every (results: seq<Result<'T, string>>) : Result<'T list, string> =
        let add (sofar: Result<'T list, string>) (next: Result<'T, string>) =
            sofar |> Result.bind (fun values -> next |> Result.map (fun value -> value :: values))

        Seq.fold add (Ok []) results |> Result.map List.rev

    let private readRows (sheet: Sheet) (si: Spec) (uses: (int * Use) list) =
        let hasUnits =
            uses
            |> List.exists (function
                | _, Use.Place(_, _, unit) -> unit <> ""
                | _ -> false)

        let isSummary (cell: string) =
            List.contains (cell.TrimEnd(':').ToLowerInvariant()) [ "total"; "sum"; "mean"; "average" ]

        let drop (index: int) (row: SheetRow) =
            let change (column: int, given: Use) =
                readCell sheet si hasUnits (index + 1) given row.Cells[column]
                |> Result.mapError (Sheet.locate row sheet.Header[column])

            match row.Fault with
            | Some fault -> Error fault
            | None when Array.exists isSummary row.Cells ->
                Error $"row {row.Line} looks like a summary, and not a drop."
            | None -> every (List.map change uses) |> Result.map (List.fold (|>) Spec.unitDrop >> Ehd.Drop)

        match Within.check (Within.between 1 Limits.MaxDrops) "The number of drops" sheet.Rows.Length with
        | [] -> every (Seq.mapi drop sheet.Rows)
        | faults -> Error faults.Head

    /// A file of bare numbers has x, y and z, and perhaps the radius.
    let private headed (sheet: Sheet) =
        let isBare = sheet.Header = Array.mapi (fun index _ -> $"column_{index + 1}") sheet.Header
        let names = [| "x"; "y"; "z"; "radius" |]

        let countsFrom (first: int) =
            sheet.Rows |> Array.indexed |> Array.forall (fun (index, row) -> row.Cells[0] = string (first + index))

        if not isBare then
            Ok sheet
        elif
            sheet.Header.Length > 4
            || sheet.Header.Length = 4 && sheet.Rows.Length > 1 && List.exists countsFrom [ 0; 1 ]
        then
            Error "it has no header, and its columns may not be x, y, z and radius. Name them in its first row."
        else
            Ok { sheet with Header = Array.take sheet.Header.Length names }

    /// The drops of a file, and what its user should be told.
    let read (si: Spec) (path: string) : Result<Ehd.Drop list * string list, string> =
        let interpret (sheet: Sheet) =
            every (Seq.init sheet.Header.Length (classify sheet))
            |> Result.map (List.indexed >> List.choose (fun (index, given) -> given |> Option.map (fun u -> index, u)))
            |> Result.bind (choose sheet)
            |> Result.bind (fun uses ->
                let unread = List.except (List.map fst uses) [ 0 .. sheet.Header.Length - 1 ]
                let names = String.Join(", ", List.map (Array.get sheet.Header) unread)

                let notes =
                    sheet.Warnings @ (if unread.IsEmpty then [] else [ $"these columns are not read: {names}." ])

                readRows sheet si uses |> Result.map (fun drops -> drops, [ for note in notes -> $"{path}: {note}" ]))

        Sheet.measurements known path
        |> Result.bind (headed >> Result.bind interpret >> Result.mapError (fun cause -> $"Cannot use {path}: {cause}"))

    /// Whether a case table's cell names a file of drops.
    let isNamedBy (table: CaseSheet) (source: Source) (text: string) : bool =
        source.Parameter.Column = lengths.Column
        && not (text.Contains '|')
        && (Regex.IsMatch(text, @"\.\p{L}\w*$") || IO.File.Exists(IO.Path.Combine(table.Folder, text)))

    /// Many rows may name one file, which is read once for each unit of length.
    let private loaded =
        Runtime.CompilerServices.ConditionalWeakTable<
            CaseSheet,
            ConcurrentDictionary<string * float, Result<Ehd.Drop list, string>>
         >()

    /// The drops of the file that a cell names: beside the table, or else in the current folder.
    let ofCell (table: CaseSheet) (si: Spec) (source: Source) (text: string) : Result<Ehd.Drop list, string> =
        let beside = IO.Path.Combine(table.Folder, text)
        let path = if IO.File.Exists text && not (IO.File.Exists beside) then text else beside
        let unit = if Units.isComplete si then Units.lengthUnit si else 0.0

        let load (_: string * float) =
            read si path
            |> Result.map (fun (drops, notes) ->
                List.iter Progress.say notes
                drops)

        if source.Unit = "" then
            loaded.GetOrCreateValue(table).GetOrAdd((path, unit), load)
        else
            Error $"the column is in {source.Unit}, but a file of drops must give its own units."

namespace Ehd

open Ehd.Sweeps

/// Drops whose places are kept in a file.
[<RequireQualifiedAccess>]
module Positions =
    /// Sets Drops from a table or a workbook with a row for each: x, y and z, and if you wish radius, name, and any
    /// parameter that a drop may have for itself. Lengths with a unit need the case's values in SI units to be set first.
    let load (path: string) (case: Case) : Case =
        case.With(fun spec ->
            let drops, notes = PositionSheet.read spec path |> Result.defaultWith (StudyException >> raise)

            if not case.Options.IsQuiet then
                List.iter Progress.say notes

            Drops.Set drops spec)
