namespace Ehd

open System
open System.Globalization

/// Loads tables from outside, such as measurements to lay over a figure, and picks from and adds to frames.
[<RequireQualifiedAccess>]
module Data =
    /// <summary>
    /// Reads an .xlsx workbook, or a table in any common encoding, delimiter and decimal mark.
    /// Headings such as Ca_E and λ get the names that result frames use.
    /// </summary>
    /// <exception cref="T:System.IO.InvalidDataException">The file is unusable, or a cell is ambiguous.</exception>
    let load (path: string) : Deedle.Frame<int, string> =
        let columns, notes = Measurements.read path
        notes |> List.iter (eprintfn "%s: %s" path)
        Cells.toFrame columns

    /// The tests of whether a cell holds a number, the strictest first: but for rounding, as 0.05 + 0.1 is 0.15; to the
    /// seven digits that tables print; and, for 0, but for the rounding of a range that passes through it.
    let private numberTests (wanted: float) (cells: Cell[]) : (float -> bool) list =
        let printed (number: float) =
            Double.Parse(number.ToString("G7", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)

        let largest = cells |> Array.map (Cells.number >> abs) |> Array.filter Double.IsFinite |> Array.fold max 0.0

        [
            fun number ->
                number = wanted
                || not (Double.IsInteger number && Double.IsInteger wanted) && abs (number / wanted - 1.0) <= 1e-13
            fun number -> not (Double.IsInteger number) && printed number = wanted
            fun number -> wanted = 0.0 && abs number <= 1e-15 * largest
        ]

    /// Keeps the rows in which a column has this text, or a number that prints as this one. The rows keep their keys.
    let where (column: string) (value: obj) (frame: Deedle.Frame<int, string>) : Deedle.Frame<int, string> =
        let columns = Cells.ofFrame frame
        let wanted = Cells.ofValue value
        let cells = Cells.column columns column
        let matching (test: Cell -> bool) = Array.init cells.Length id |> Array.filter (fun row -> test cells[row])

        let rows =
            match Numerals.ofCell wanted with
            | Some number when not wanted.IsEmpty && not (cells |> Array.exists _.IsText) ->
                numberTests number cells
                |> Seq.map (fun test -> matching (Cells.number >> test))
                |> Seq.tryFind (Array.isEmpty >> not)
                |> Option.defaultValue [||]
            | _ -> matching (fun cell -> Cells.text cell = Cells.text wanted)

        let pick (values: 'T[]) = Array.map (Array.get values) rows
        Cells.toKeyedFrame (pick (Array.ofSeq frame.RowKeys)) [ for name, cells in columns -> name, pick cells ]

    /// <summary>
    /// Adds or replaces a column, from a formula that reads the row's numbers by name, as in
    /// <c>Data.derive "slope" (fun row -> row "D" / row "CaE")</c>. Empty cells are NaN, both ways. The rows keep their
    /// keys.
    /// </summary>
    let derive
        (column: string)
        (formula: (string -> float) -> float)
        (frame: Deedle.Frame<int, string>)
        : Deedle.Frame<int, string> =
        let columns = Cells.ofFrame frame

        let read (row: int) (name: string) =
            let cell = (Cells.column columns name)[row]

            match Numerals.ofCell cell with
            | Some number -> number
            | None -> raise (ArgumentException $"The column '{name}' holds '{Cells.text cell}', which is not a number.")

        let cells = Array.init frame.RowCount (fun row -> Cell.Number(formula (read row)))
        Cells.toKeyedFrame (Array.ofSeq frame.RowKeys) (List.filter (fst >> (<>) column) columns @ [ column, cells ])
