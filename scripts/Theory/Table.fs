namespace Ehd.Perturbation

open System.Collections.Generic
open Deedle
open Ehd

/// A frame, read row by row.
[<Sealed>]
type internal Table(frame: Frame<int, string>) =
    let columns = Dictionary<string, Cell[]>()
    let names = ResizeArray<string>()

    do
        for name, cells in Cells.ofFrame frame do
            names.Add name
            columns[name] <- cells

    member _.Count: int = frame.RowCount
    member _.Names: string list = List.ofSeq names
    member _.Has(name: string) : bool = columns.ContainsKey name

    member _.Cell(name: string, row: int) : Cell =
        match columns.TryGetValue name with
        | true, cells -> cells[row]
        | _ -> Cell.Empty

    /// NaN where the cell holds no number.
    member this.Number(name: string, row: int) : float =
        match this.Cell(name, row) with
        | Cell.Text text -> Setting.parse text
        | cell -> Cells.number cell

    member this.Row(row: int) : Row =
        fun name ->
            match (Cells.text (this.Cell(name, row))).Trim() with
            | "" -> None
            | text -> Some text

    /// Raises an error that lists the frame's columns, unless it has this one.
    member this.Require(name: string, step: string) : unit =
        if not (this.Has name) then
            invalidArg "frame" $"""{step} needs a column '{name}'. The frame has: {String.concat ", " names}."""

    /// A copy of the frame with more columns, which replace any of the same name. NaN is an empty cell.
    member _.With(added: (string * float[]) list) : Frame<int, string> = Cells.append added frame

module internal Table =

    /// Adds the reasons to a frame of our own making, unless there are none. Those of an earlier call go.
    let withReasons (name: string) (reasons: (string | null)[]) (frame: Frame<int, string>) : Frame<int, string> =
        if Seq.contains name frame.ColumnKeys then
            frame.DropColumn name

        if Array.exists (fun (reason: string | null) -> not (isNull reason)) reasons then
            frame.AddColumn(name, Series<int, string | null>(Array.ofSeq frame.RowKeys, reasons))

        frame

    /// The columns that say which case a row is. A user's own are known by standing before a result, so one is added.
    let caseColumns (table: Table) : string list = Columns.parametersOf (table.Names @ [ "D" ])

    /// The rows, grouped by the cells of some columns, in the order in which the groups first appear.
    let groupBy (names: string list) (table: Table) : int[][] =
        Array.init table.Count id
        |> Array.groupBy (fun row -> names |> List.map (fun name -> Cells.text (table.Cell(name, row))))
        |> Array.map snd

    /// The rows of each curve along a column: those that agree in all other physical parameters. The flag says that
    /// the curves hold χ fixed, because the sweep raises Pe in step with Ca_E.
    let curvesAlong (column: string) (table: Table) : int[][] * bool =
        let others = Setting.columns |> List.filter ((<>) column)
        let atFixedPe = groupBy others table

        let ratio (row: int) = float32 (table.Number("Pe", row) / table.Number("CaE", row)) |> string

        let atFixedChi =
            groupBy (List.except [ "Pe" ] others) table |> Array.collect (Array.groupBy ratio >> Array.map snd)

        if column = "CaE" && atFixedChi.Length < atFixedPe.Length then
            atFixedChi, true
        else
            atFixedPe, false

    /// The cell that a group of rows shares, or an empty one.
    let shared (table: Table) (name: string) (rows: int[]) : Cell =
        let first = table.Cell(name, rows[0])
        if rows |> Array.forall (fun row -> table.Cell(name, row) = first) then first else Cell.Empty
