namespace Ehd.Fits

open System
open System.Text.RegularExpressions
open Ehd
open Ehd.Sweeps

/// A column of measured values or of times.
[<NoComparison; NoEquality>]
type internal Series =
    {
        Heading: string
        Values: float[]
        /// The size of the column's unit: in SI units if it has a dimension.
        Size: float
        /// The size of the model's unit, in the same terms.
        ModelUnit: Spec -> float
    }

/// One measured quantity, with its error bars in the same unit.
[<NoComparison; NoEquality>]
type internal Measured = { Quantity: Quantity; Series: Series; Errors: float[] option }

/// A table of measurements, whose columns are understood.
[<NoComparison; NoEquality>]
type internal Observations =
    {
        RowCount: int
        Measured: Measured list
        Time: Series option
        /// The name of each row's drop.
        Drops: Cell[] option
        /// The columns that set parameters, with their headings.
        Conditions: (string * Source * Cell[]) list
        /// The headings of the columns that play no part.
        Unused: string list
    }

/// Finds the measured values, their error bars, the times and the conditions among a table's columns.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Observations =
    let private refuse (message: string) : 'T = raise (StudyException $"The measurements cannot be fitted: {message}")

    /// A heading's name and, if it has brackets, its unit, which is "" in "t (-)".
    let private parts (heading: string) =
        let found = Regex.Match(heading, @"^(.*?)[\s_]*([(\[].*[)\]])$")

        if found.Success then
            found.Groups[1].Value, Some(UnitNames.bare found.Groups[2].Value)
        else
            heading, None

    /// The size of a unit of a quantity, if it is one, and that of the model's unit if the quantity has a dimension.
    let private units (column: string) (name: string) : float option * (Spec -> float) option =
        let size (dimension: Dimension) = UnitFactors.factor dimension name

        let speed () =
            match name.Split '/' |> Array.map _.Trim() with
            | [| length; time |] ->
                Option.map2 (/) (UnitFactors.factor Dimension.Length length) (UnitFactors.factor Dimension.Time time)
            | _ -> None

        match column with
        | "t" -> size Dimension.Time, Some Units.timeUnit
        | "omega" -> UnitFactors.factor Dimension.Rate (name.Replace("rad", "1")), Some(fun s -> 1.0 / Units.timeUnit s)
        | "tilt" -> size Dimension.Degrees, None
        | _ when column.StartsWith("cap_edge", StringComparison.Ordinal) -> size Dimension.Degrees, None
        | "centroid_x"
        | "centroid_y"
        | "centroid_z"
        | "z_min"
        | "z_max"
        | "waist"
        | "gap"
        | "distance" -> size Dimension.Length, Some Units.lengthUnit
        | "ux"
        | "uy"
        | "uz"
        | "surface_speed"
        | "distance_rate" -> speed (), Some(fun spec -> Units.lengthUnit spec / Units.timeUnit spec)
        | _ -> size Dimension.Pure, None

    let private series (isPhysical: bool) (column: string) (heading: string, cells: Cell[]) : Series =
        let number (row: int) (cell: Cell) =
            match Numerals.ofCell cell with
            | Some value when not (Double.IsInfinity value) -> value
            | _ -> refuse $"row {row + 1}, column {heading}: '{Cells.text cell}' is not a finite number."

        let plain = { Heading = heading; Values = Array.mapi number cells; Size = 1.0; ModelUnit = fun _ -> 1.0 }

        match defaultArg (snd (parts heading)) "" with
        | "" -> plain
        | name ->
            match units column name with
            | None, _ -> refuse $"in '{heading}', the unit '{name}' does not suit {column}."
            | Some _, Some _ when not isPhysical -> refuse $"the unit of '{heading}' needs a case in SI units."
            | Some size, modelUnit -> { plain with Size = size; ModelUnit = defaultArg modelUnit plain.ModelUnit }

    /// The model's units move with the fitted values, so in an SI case a bare t is more likely in seconds than in those.
    let private stated (isPhysical: bool) (column: string) (heading: string, cells: Cell[]) =
        if isPhysical && (snd (parts heading)).IsNone && (snd (units column "")).IsSome then
            let advice = $"Put it in the heading, in brackets, or write '{heading} (-)' for the model's unit."
            refuse $"'{heading}' has no unit, and the case is in SI units. {advice}"

        series isPhysical column (heading, cells)

    let private errorWords = [ "error"; "err"; "sd"; "std"; "stderr"; "uncertainty" ]

    /// The columns with one of these names. One with a unit comes first: Data.load gives "D (%)" also as D.
    let private named (names: string list) (columns: (string * Cell[]) list) =
        let isNamed (heading: string) =
            let name = fst (parts heading)
            let plain = name.Replace(' ', '_')

            names
            |> List.exists (fun wanted ->
                plain = wanted || wanted.Length > 1 && plain.Equals(wanted, StringComparison.OrdinalIgnoreCase))

        columns |> List.filter (fst >> isNamed) |> List.sortBy (fst >> parts >> snd >> Option.isNone)

    let private errorBars (isPhysical: bool) (column: string) (values: Series) (heading: string, cells: Cell[]) =
        let bars = series isPhysical column (heading, cells)
        let hasUnit (name: string) = snd (parts name) |> Option.exists ((<>) "")
        let hasDimension = (snd (units column "")).IsSome

        for row, bar in Array.indexed bars.Values do
            if bar <= 0.0 then
                refuse (Within.outOfRange $"row {row + 1}, {heading}" (Print.number bar) "above 0")

        // Per cent beside plain values may be a share of each value, or of 1.
        if not (hasUnit heading) || bars.Size = values.Size && hasUnit values.Heading then
            bars.Values
        elif hasDimension && hasUnit values.Heading then
            Array.map ((*) (bars.Size / values.Size)) bars.Values
        else
            refuse $"'{heading}' must be in the unit of '{values.Heading}'."

    let private conditions (columns: (string * Cell[]) list) =
        let count = if columns.IsEmpty then 0 else (snd columns.Head).Length
        let each (value: 'T) = Array.create columns.Length value
        let row (index: int) = [| for _, cells in columns -> Cells.text cells[index] |]

        let sheet =
            {
                Header = Array.ofList (List.map fst columns)
                Units = each ""
                Groups = each ""
                IsText = each false
                Rows = Array.init count (fun index -> { Line = index + 1; Cells = row index; Fault = None })
                Known = Set.empty
                DecimalMark = Some '.'
                Warnings = []
            }

        match CaseSheet.interpret (fun parameter -> not parameter.Role.IsTiming) sheet with
        | Error faults -> refuse (String.Join(" ", faults))
        | Ok table ->
            [
                for source in table.Sources do
                    let heading, cells = columns[source.Index]

                    if source.IsEach then
                        refuse $"'{heading}' gives each drop its own value. Set those in the case."

                    heading, source, cells
            ]

    /// Reads a table for these quantities. A case in SI units lets it have units.
    let read (isPhysical: bool) (quantities: Quantity list) (columns: (string * Cell[]) list) : Observations =
        let barsOf (quantity: Quantity) =
            let own =
                [
                    for word in "sigma" :: errorWords do
                        yield! [ $"{quantity}_{word}"; $"{word}_{quantity}" ]
                ]

            match named (own @ (if quantities.Length = 1 then errorWords else [])) columns with
            | first :: second :: _ ->
                refuse $"both '{fst first}' and '{fst second}' may be the error bars of {quantity}."
            | found -> List.tryHead found

        let measure (quantity: Quantity) =
            match named [ quantity.Column ] columns with
            | [] -> refuse $"""there is no column {quantity}, only {String.Join(", ", List.map fst columns)}."""
            | column :: _ ->
                let values = stated isPhysical quantity.Column column
                let errors = barsOf quantity |> Option.map (errorBars isPhysical quantity.Column values)
                { Quantity = quantity; Series = values; Errors = errors }

        let measured = List.map measure quantities

        if measured.Length > 1 && measured |> List.exists _.Errors.IsNone then
            refuse "several quantities are weighed by their error bars. Give each a column such as D_error."

        let time = named [ "t"; "time" ] columns |> List.tryHead |> Option.map (stated isPhysical "t")

        for times in Option.toList time do
            for row, value in Array.indexed times.Values do
                if value < 0.0 then
                    refuse (Within.outOfRange $"row {row + 1}, {times.Heading}" (Print.number value) "at least 0")

        let bars = quantities |> List.choose barsOf |> List.map fst
        let results = named ("time" :: "drop" :: List.map string Quantity.all) columns |> List.map fst

        let given =
            conditions (columns |> List.filter (fun (heading, _) -> not (List.contains heading (results @ bars))))

        let used =
            "drop" :: bars
            @ List.map fst (named ("t" :: "time" :: List.map string quantities) columns)
            @ [ for heading, _, _ in given -> heading ]

        {
            RowCount = measured.Head.Series.Values.Length
            Measured = measured
            Time = time
            Drops = columns |> List.tryFind (fst >> (=) "drop") |> Option.map snd
            Conditions = given
            Unused = List.map fst columns |> List.except used
        }
