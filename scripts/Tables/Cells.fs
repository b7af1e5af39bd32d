namespace Ehd

open System
open System.Globalization
open Deedle

/// One value of a table.
[<RequireQualifiedAccess>]
type internal Cell =
    | Empty
    | Number of float
    | Text of string

/// Frames as plain columns, which keeps Deedle's dynamic conversions in one place.
module internal Cells =
    /// A value of any type as a cell.
    let ofValue (value: objnull) : Cell =
        match value with
        | null -> Cell.Empty
        | :? float as number -> if Double.IsNaN number then Cell.Empty else Cell.Number number
        | :? string as text -> if text = "" then Cell.Empty else Cell.Text text
        | :? bool as flag -> Cell.Text(if flag then "true" else "false")
        | :? int
        | :? int64
        | :? float32
        | :? decimal -> Cell.Number(Convert.ToDouble(value, CultureInfo.InvariantCulture))
        | other -> Cell.Text(String.Format(CultureInfo.InvariantCulture, "{0}", other))

    /// The shortest text that reads back as the same number, whatever the locale.
    let numberText (number: float) : string =
        if Double.IsNaN number then ""
        elif Double.IsInfinity number then (if number > 0.0 then "inf" else "-inf")
        else number.ToString("R", CultureInfo.InvariantCulture).Replace("E+", "e").Replace('E', 'e')

    /// A cell as text that loses nothing.
    let text (cell: Cell) : string =
        match cell with
        | Cell.Empty -> ""
        | Cell.Number number -> numberText number
        | Cell.Text text -> text

    /// The cell's number, or NaN.
    let number (cell: Cell) : float =
        match cell with
        | Cell.Number number -> number
        | _ -> nan

    /// The cells of a column. If there is none of this name, the error lists those that there are.
    let column (columns: (string * Cell[]) list) (name: string) : Cell[] =
        match List.tryFind (fst >> (=) name) columns with
        | Some(_, cells) -> cells
        | None ->
            let names = String.Join(", ", List.map fst columns)
            raise (ArgumentException $"The frame has no column '{name}'. Its columns are: {names}.")

    /// A frame's columns, in order.
    let ofFrame (frame: Frame<int, string>) : (string * Cell[]) list =
        let data = frame.GetFrameData()

        [
            for name, (_, vector) in Seq.zip frame.ColumnKeys data.Columns do
                let cells =
                    vector.ObjectSequence |> Seq.map (fun v -> if v.HasValue then ofValue v.Value else Cell.Empty)

                name, Array.ofSeq cells
        ]

    // Deedle's other constructors join the columns one by one, aligning all the rows each time.
    let private ofVectors (rows: Indices.IIndex<int>) (columns: (string * IVector) list) =
        let names, vectors = Index.ofUnorderedKeys (List.map fst columns), Vector.ofValues (List.map snd columns)
        Frame<int, string>(rows, names, vectors, IndexBuilder.Instance, VectorBuilder.Instance)

    /// A frame whose columns hold floats, or strings where any cell is text.
    let toKeyedFrame (keys: int[]) (columns: (string * Cell[]) list) : Frame<int, string> =
        let toVector (cells: Cell[]) : IVector =
            if cells |> Array.exists _.IsText then
                Vector.ofValues (cells |> Array.map (fun c -> if c.IsEmpty then null else (text c: string | null)))
            else
                Vector.ofValues (Array.map number cells)

        ofVectors (Index.ofKeys keys) [ for name, cells in columns -> name, toVector cells ]

    /// A copy of a frame with more columns at its end, which replace any of the same name. NaN is an empty cell.
    let append (added: (string * float[]) list) (frame: Frame<int, string>) : Frame<int, string> =
        ofVectors
            frame.RowIndex
            [
                for name, (_, vector) in Seq.zip frame.ColumnKeys (frame.GetFrameData().Columns) do
                    if not (List.exists (fst >> (=) name) added) then
                        name, (vector :> IVector)

                for name, values in added do
                    name, (Vector.ofValues values :> IVector)
            ]

    /// The same, with its rows numbered from 0.
    let toFrame (columns: (string * Cell[]) list) : Frame<int, string> =
        let count = if columns.IsEmpty then 0 else (snd columns.Head).Length
        toKeyedFrame (Array.init count id) columns
