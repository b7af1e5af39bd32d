namespace Ehd.Sweeps

open System
open Ehd
open Ehd.Engine
open Ehd.Geometry

/// The drops of one case at one time, as a frame gives them.
[<NoComparison; NoEquality>]
type internal Configuration =
    {
        Parameters: (string * Cell) list
        Time: Cell
        Names: string[]
        /// None of them, if the rows are of a failure.
        Spheres: Spheres
        /// The field's, of length 1.
        Axis: Vec3
        Remarks: (string * Cell) list
    }

/// Finds the cases, the times and the drops in a frame with a row for each drop.
module internal Configurations =
    type Columns = (string * Cell[]) list

    let refuse (message: string) : 'T = raise (ArgumentException message)

    let private find (columns: Columns) (name: string) = columns |> List.tryFind (fst >> (=) name) |> Option.map snd

    let cell (columns: Columns) (name: string) : int -> Cell =
        match find columns name with
        | Some cells -> Array.get cells
        | None -> fun _ -> Cell.Empty

    let number (columns: Columns) (name: string) : int -> float =
        let read = cell columns name

        fun row ->
            Numerals.ofCell (read row)
            |> Option.defaultWith (fun () ->
                refuse $"The column '{name}' holds '{Cells.text (read row)}', which is not a number.")

    /// The rows of each case at each time, with the case's parameters.
    let states (columns: Columns) : ((string * Cell) list * int[])[] =
        let names = List.map fst columns

        // In a table of the user's own, a column such as R may differ from drop to drop.
        let parameters =
            if List.contains "drops" names then
                Columns.parametersOf names
            else
                List.filter (fun name -> List.contains name [ "case"; "set"; "axis"; "box" ]) names

        let shared = Description.ofCases columns |> List.filter (fun (name, _) -> List.contains name parameters)
        let refine (groups: int[][]) (key: int -> Cell) = groups |> Array.collect (Array.groupBy key >> Array.map snd)
        let count = if columns.IsEmpty then 0 else (snd columns.Head).Length

        [ for _, cells in shared -> Array.get cells ] @ [ cell columns "t" ]
        |> List.fold refine [| Array.init count id |]
        |> Array.sortBy Array.head
        |> Array.map (fun rows -> [ for name, cells in shared -> name, cells[rows[0]] ], rows)

    let remarks (columns: Columns) (rows: int[]) : (string * Cell) list =
        let status = cell columns "status"
        let telling = rows |> Array.tryFind (fun row -> status row <> Cell.Text Row.ok) |> Option.defaultValue rows[0]

        [
            for name in [ "status"; "message" ] do
                if (find columns name).IsSome then
                    name, cell columns name telling
        ]

    /// The drops that a row lists, by their names.
    let private listed (columns: Columns) (row: int) : Map<string, DropSpec> =
        let text (name: string) = Cells.text (cell columns name row)
        let names = (text Description.namesColumn).Split('|', StringSplitOptions.TrimEntries)

        let named (index: int) (drop: Ehd.Drop) =
            let name = Array.tryItem index names |> Option.filter ((<>) "") |> Option.map Uri.UnescapeDataString
            defaultArg name (string (index + 1)), drop.Spec

        Forms.drops.Read Form.plainly (text "drops") |> Result.defaultValue [] |> List.mapi named |> Map

    /// The way to a row's centre, given its place at time 0.
    let private centres (columns: Columns) : int -> Vec3 -> Vec3 =
        let has (name: string) = (find columns name).IsSome

        let under (prefix: string) =
            let read (axis: string) = number [ prefix + axis, Cells.column columns (prefix + axis) ] (prefix + axis)
            let x, y, z = read "x", read "y", read "z"
            fun (row: int) (_: Vec3) -> Vec3(x row, y row, z row)

        if has "centroid_x" then
            under "centroid_"
        elif has "x" && not (has "drops") then
            under ""
        elif (has "start_x" || has "drop" && has "drops") && not (has "t") then
            fun _ start -> start
        else
            refuse (
                "The structure needs a row for each drop with its centre, as Study.evolve, final and velocities and "
                + "Sweep.toDrops give, or a table of your own with x, y and z."
            )

    let private axisIn (cell: Cell) =
        match Forms.vector.Read Form.plainly (Cells.text cell) with
        | _ when cell.IsEmpty -> Vec3.UnitZ
        | Ok(x, y, z) when Within.direction.Holds(x, y, z) -> Vec3(x, y, z) / Vec3(x, y, z).Length
        | _ -> refuse $"axis = {Cells.text cell} is not a direction."

    let read (frame: Deedle.Frame<int, string>) : Configuration[] =
        let columns = Cells.ofFrame frame
        let centre, dropCell = centres columns, cell columns "drop"
        let starts = List.map (number columns) Crowds.startColumns
        let volume, given = number columns "volume", number columns "radius"
        let isOfStudy = (find columns "drops").IsSome

        let configuration (parameters: (string * Cell) list, rows: int[]) =
            let known = listed columns rows[0]

            let drop (index: int) (row: int) =
                let name = if (dropCell row).IsEmpty then string (index + 1) else Cells.text (dropCell row)

                let start, initial =
                    match known.TryFind name, [| for read in starts -> read row |] with
                    | Some own, _ when not (dropCell row).IsEmpty -> own.Center, own.Radius
                    | _, x -> Vec3(x[0], x[1], x[2]), x[3]

                // A fragment has only its volume to tell its size.
                let sizes = [ initial; given row; Math.Cbrt(volume row / Neighbours.ballVolume) ]
                name, centre row start, sizes |> List.tryFind (Double.IsNaN >> not)

            let drops =
                rows |> Array.mapi drop |> Array.filter (fun (_, place: Vec3, _) -> Double.IsFinite place.Length)

            let radius (name: string, _, size: float option) =
                match size with
                | Some r when Within.notNegative.Holds r -> r
                | None when not isOfStudy && (find columns "radius").IsNone -> 1.0
                | _ -> refuse $"The frame gives drop {name} no radius of at least 0."

            let names = [| for name, _, _ in drops -> name |]

            for name, count in Array.countBy id names do
                if count > 1 then
                    refuse $"The frame has drop {name} {count} times in one case at one time."

            {
                Parameters = parameters
                Time = if (find columns "t").IsSome then cell columns "t" rows[0] else Cell.Number 0.0
                Names = names
                Spheres =
                    {
                        Centres = [| for _, place, _ in drops -> place |]
                        Radii = Array.map radius drops
                        Sides = sidesIn (cell columns "box" rows[0]) |> Result.defaultWith refuse
                    }
                Axis = axisIn (cell columns "axis" rows[0])
                Remarks = remarks columns rows
            }

        if frame.RowCount = 0 then
            refuse "The frame has no rows."

        Array.map configuration (states columns)
