namespace Ehd.Reports

open Ehd

/// The rows of a frame that make one series, and the label that tells it from the others.
type internal Group = { Label: Span list; Rows: int[] }

/// Splits a frame into series.
module internal Grouping =
    let private refine (groups: int[] list) (cells: Cell[]) =
        groups |> List.collect (Array.groupBy (Array.get cells) >> Array.map snd >> List.ofArray)

    let private allRows (columns: (string * Cell[]) list) =
        [
            for _, cells in List.truncate 1 columns do
                if cells.Length > 0 then
                    Array.init cells.Length id
        ]

    /// <summary>
    /// The fewest columns that tell the series of a frame apart, when the columns `along` vary within a series.
    /// A column that changes in step with those, as the positions of a pair do with its separation, is passed over.
    /// </summary>
    let keys (columns: (string * Cell[]) list) (along: string list) (ignored: string list) : string list =
        let parameters = Columns.parametersOf (List.map fst columns)
        let isText (cells: Cell[]) = cells |> Array.exists _.IsText
        let abscissae = along |> List.map (Cells.column columns)

        let spansAbscissa (rows: int[]) =
            abscissae |> List.exists (fun cells -> rows |> Array.exists (fun row -> cells[row] <> cells[rows[0]]))

        let consider (chosen: string list, groups: int[] list) (name: string, cells: Cell[]) =
            // A failed run ends with a row that has no time or drop, and that is no reason to split.
            let isPartial = not (List.contains name parameters) && (Array.except [ Cell.Empty ] cells).Length < 2
            let finer = refine groups cells
            let isInStep = List.exists spansAbscissa groups && not (List.exists spansAbscissa finer)

            if finer.Length > groups.Length && not isInStep && not isPartial then
                chosen @ [ name ], finer
            else
                chosen, groups

        // A user's own names say most, then words such as "clean"; a list of positions makes the worst label.
        let rank (name: string, cells: Cell[]) =
            if name = "drops" || name = "box" || Sweeps.Description.bookkeeping.Contains name then 4
            elif not (List.contains name parameters) then 3
            elif not (List.contains name Columns.parameters) then 0
            elif isText cells then 1
            else 2

        columns
        |> List.filter (fun (name, cells) -> List.contains name ("t" :: "drop" :: parameters) || isText cells)
        |> List.filter (fun (name, _) ->
            not (List.contains name ("event_drop" :: "members" :: "spans" :: along @ ignored) || Columns.isRemark name))
        |> List.sortBy rank
        |> List.fold consider ([], allRows columns)
        |> fst

    let private describe (name: string) (cell: Cell) =
        match cell with
        | Cell.Empty -> None
        | Cell.Number value -> Some(Labels.ofAxis name @ Plain " = " :: Digits.typeset (Digits.short value))
        | Cell.Text text when
            List.contains text [ "true"; "false"; "on"; "off"; "auto"; "none" ]
            || not (Seq.exists System.Char.IsLetter text)
            ->
            Some(Labels.ofAxis name @ [ Plain $" = {Sweeps.Crowds.brief name text}" ])
        | Cell.Text text when name = "quantity" -> Some(Labels.ofAxis text)
        | Cell.Text text -> Some [ Plain(Sweeps.Crowds.brief name text) ]

    /// The series that these columns tell apart, in the order in which they first appear.
    let split (columns: (string * Cell[]) list) (keys: string list) : Group list =
        let keyed = [ for name in keys -> name, Cells.column columns name ]

        [
            for rows in List.fold refine (allRows columns) (List.map snd keyed) do
                let parts = keyed |> List.choose (fun (name, cells) -> describe name cells[rows[0]])

                let label =
                    if parts.IsEmpty && not keys.IsEmpty then
                        Plain "default " :: Labels.ofAxis keys.Head
                    else
                        Labels.join parts

                { Label = label; Rows = rows }
        ]

    /// The numbers of a column, with NaN for an empty cell. Text that is no number is an error.
    let numbers (columns: (string * Cell[]) list) (name: string) : float[] =
        let refuse (cell: Cell) =
            raise (
                System.ArgumentException $"The column '{name}' cannot be plotted: '{Cells.text cell}' is not a number."
            )

        Cells.column columns name
        |> Array.map (fun cell -> Numerals.ofCell cell |> Option.defaultWith (fun () -> refuse cell))
