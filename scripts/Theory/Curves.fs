/// The cases of a frame again, over a fine range of one column.
module internal Ehd.Perturbation.Curves

open System
open Deedle
open Ehd

[<Literal>]
let Points = 201

/// Ca_E and time start at 0. Another range is geometric if it spans two decades.
let private fineRange (column: string) (values: float[]) : float[] =
    let low = if column = "CaE" || column = "t" then 0.0 else Array.min values
    let high = Array.max values

    Array.init Points (fun i ->
        let fraction = float i / float (Points - 1)

        if i = Points - 1 then high
        elif low > 0.0 && high >= 100.0 * low then low * (high / low) ** fraction
        else low + (high - low) * fraction)

let along (column: string) (table: Table) : Frame<int, string> =
    let values = Array.init table.Count (fun row -> table.Number(column, row)) |> Array.filter Double.IsFinite

    if Seq.exists (fun row -> table.Cell(column, row).IsText) (seq { 0 .. table.Count - 1 }) then
        invalidArg (nameof column) $"Theory.curves needs numbers, but the column '{column}' holds text."

    // A dry run, or a sweep whose runs all failed, has no times to span.
    let range = if values.Length = 0 then [||] else fineRange column values
    let curves, holdsChi = Table.curvesAlong column table

    let cells (name: string) (rows: int[]) : Cell[] =
        let ratio = table.Number("Pe", rows[0]) / table.Number("CaE", rows[0])

        if name = column then
            Array.map Cell.Number range
        elif name = "Pe" && holdsChi && Double.IsFinite ratio then
            // At Ca_E = 0 the drop is a sphere at any Pe, but Pe = 0 is not a case.
            range |> Array.map (fun caE -> if caE = 0.0 then table.Cell(name, rows[0]) else Cell.Number(ratio * caE))
        else
            Array.create range.Length (Table.shared table name rows)

    Cells.toFrame
        [ for name in List.distinct (Table.caseColumns table @ [ column ]) -> name, Array.collect (cells name) curves ]
