/// Gathers rows that may have different columns into one frame.
module internal Ehd.Sweeps.Framing

open System.Collections.Generic
open Ehd

/// Columns in an order that agrees with every row: a new one goes after the one that came before it in its row.
type private Group() =
    let columns = Dictionary<string, ResizeArray<Cell>>()
    let order = ResizeArray<string>()

    let pad (cells: ResizeArray<Cell>) (length: int) =
        while cells.Count < length do
            cells.Add Cell.Empty

    member _.Add(row: int, cells: (string * Cell) list) : unit =
        let mutable previous = ""

        for name, cell in cells do
            if not (columns.ContainsKey name) then
                columns[name] <- ResizeArray()
                order.Insert(order.IndexOf previous + 1, name)

            pad columns[name] (row + 1)
            columns[name][row] <- cell
            previous <- name

    member _.Has(name: string) : bool = columns.ContainsKey name

    member _.Columns(rows: int) : (string * Cell[]) list =
        [
            for name in order do
                pad columns[name] rows
                name, columns[name].ToArray()
        ]

/// Each row is its parameters and its results. A result takes the place of a parameter of the same name.
let ofRows (rows: seq<(string * Cell) list * (string * Cell) list>) : Deedle.Frame<int, string> =
    let parameters, results = Group(), Group()
    let mutable count = 0

    for given, found in rows do
        parameters.Add(count, given)
        results.Add(count, found)
        count <- count + 1

    Cells.toFrame (List.filter (fst >> results.Has >> not) (parameters.Columns count) @ results.Columns count)
