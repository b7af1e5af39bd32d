namespace Ehd.Reports

open Ehd

/// A column as a reader sees it.
type internal ShownColumn = { Name: string; IsNumeric: bool; Texts: string[] }

/// A frame laid out for reading: what all rows share is said once, and what says nothing is left out.
type internal Table = { Shared: ShownColumn list; Columns: ShownColumn list; RowCount: int }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Table =
    /// Values that a reader assumes when nothing is said.
    let private unremarkable =
        set [ "status", "ok"; "ReE", "0"; "axis", "0 0 1"; "drops", "0 0 0 1"; "symmetry", "auto"; "drop", "1" ]

    /// Said wherever these parameters are shown, since other authors invert them.
    let ratiosNote: string = "R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's."

    let private show (isParameter: bool) (name: string, cells: Cell[]) =
        let write = Digits.forColumn isParameter name (Array.map Cells.number cells)

        let text (cell: Cell) =
            if cell.IsNumber then write (Cells.number cell) else Sweeps.Crowds.brief name (Cells.text cell)

        {
            Name = name
            IsNumeric = not (Array.exists (fun (cell: Cell) -> cell.IsText) cells)
            Texts = Array.map text cells
        }

    let private isConstant (cells: Cell[]) = cells.Length > 0 && Array.forall ((=) cells[0]) cells

    let private saysNothing (name: string, cells: Cell[]) =
        let isAssumed (cell: Cell) = cell.IsEmpty || unremarkable.Contains(name, Cells.text cell)
        isConstant cells && (isAssumed cells[0] || Sweeps.Description.bookkeeping.Contains name)

    /// The parameters, and the time, if they have one value throughout.
    let sharedParameters (columns: (string * Cell[]) list) : ShownColumn list =
        let parameters = "t" :: Columns.parametersOf (List.map fst columns)

        [
            for name, cells in columns do
                if List.contains name parameters && isConstant cells && not (saysNothing (name, cells)) then
                    show true (name, cells[..0])
        ]

    /// Lays out all of a frame's columns, or the chosen ones and any remarks on failed rows.
    let layOut (chosen: string list option) (columns: (string * Cell[]) list) : Table =
        let parameters = Columns.parametersOf (List.map fst columns)
        let isChosen (name: string) = chosen |> Option.exists (List.contains name)
        let shared = sharedParameters columns |> List.filter (_.Name >> isChosen >> not)
        let isShared (name: string) = shared |> List.exists (fun column -> column.Name = name)
        let informative = columns |> List.filter (fun c -> not (saysNothing c || isShared (fst c)))

        let shown =
            match chosen with
            | None -> informative
            | Some names ->
                [ for name in names -> name, Cells.column columns name ]
                @ (informative |> List.filter (fun (name, _) -> Columns.isRemark name && not (isChosen name)))

        {
            Shared = shared
            Columns = shown |> List.map (fun c -> show (List.contains (fst c) parameters) c)
            RowCount = shown |> List.tryHead |> Option.map (snd >> Array.length) |> Option.defaultValue 0
        }

    /// A cell as print sets it.
    let typeset (column: ShownColumn) (row: int) : Span list =
        if column.IsNumeric then Digits.typeset column.Texts[row] else [ Plain column.Texts[row] ]

    /// "R = 2, Q = 0.01", as print sets it.
    let typesetParameters (shared: ShownColumn list) : Span list =
        Labels.join [ for column in shared -> Labels.ofColumn column.Name @ Plain " = " :: typeset column 0 ]

    /// "R = 2, Q = 0.01", with the names of the columns.
    let parameterLine (shared: ShownColumn list) : string =
        shared |> List.map (fun column -> $"{column.Name} = {column.Texts[0]}") |> String.concat ", "

    /// The rows to show where there is room for `limit`: the first and the last, with None for those between.
    let excerpt (limit: int) (table: Table) : int option list =
        if table.RowCount <= limit then
            List.init table.RowCount Some
        else
            List.init (limit / 2) Some @ None :: List.init (limit / 2) (fun i -> Some(table.RowCount - limit / 2 + i))
