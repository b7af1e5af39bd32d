namespace Ehd.Reports

open System
open Ehd

/// Drops that are drawn together: the rows of each, in the frame's order.
type internal Scene = { Title: Span list; Drops: int[][] }

/// Draws scenes side by side. Its window, scale and colours come from a whole frame, so they are the same in each call.
type internal Stage = Scene list -> Drawing

/// Finds the cases, the times and the drops in a frame of sections or surfaces.
module internal Scenes =
    /// Drops this much longer along z than across are drawn with z to the right, where a page has room for them.
    let slender: float = 4.0

    /// The width of the widest of these titles, in pixels.
    let titleWidth (titles: Span list seq) : float =
        Style.fontSize * (titles |> Seq.map PlotText.width |> Seq.fold max 0.0)

    /// Past this many drops in a scene, each is small, and they hide one another.
    let isCrowd (scene: Scene) : bool = scene.Drops.Length > 12

    /// Beyond this, each panel is too small to read and the file runs to megabytes.
    let private maxPanels = 24

    /// Draws a panel for each of a frame's scenes.
    let inPanels (stage: Span list list -> int -> Stage) (scenes: Scene list) : Drawing =
        if scenes.Length > maxPanels then
            let limit = $"The frame has {scenes.Length} cases and times, and a figure shows at most {maxPanels}."
            raise (ArgumentException $"{limit} Figure.play shows any number of times.")

        stage (List.map _.Title scenes) scenes.Length scenes

    let private find (columns: (string * Cell[]) list) (name: string) =
        columns |> List.tryFind (fst >> (=) name) |> Option.map snd

    let wallColour: OxyPlot.OxyColor = OxyPlot.OxyColor.FromRgb(217uy, 217uy, 217uy)

    /// Whether any of some rows is of a case with a wall at z = 0.
    let hasWall (columns: (string * Cell[]) list) (rows: int seq) : bool =
        find columns "wall"
        |> Option.exists (fun cells ->
            rows |> Seq.exists (fun row -> List.contains (Cells.text cells[row]) [ "electrode"; "insulator" ]))

    let private splitBy (cells: Cell[] option) (rows: int[]) =
        match cells with
        | Some cells -> rows |> Array.groupBy (Array.get cells) |> Array.map snd
        | None -> [| rows |]

    /// The rows of each drop at each time, where the cases are those that these columns tell apart.
    let private outlines (columns: (string * Cell[]) list) (cases: string list) : int[][] =
        let refine (groups: int[][]) (name: string) = Array.collect (splitBy (find columns name)) groups
        List.fold refine [| Array.init (Cells.column columns "x").Length id |] (cases @ [ "t"; "drop" ])

    /// The frame without what belongs to one drop and not to its case: a drop's own R, or the name of its parent.
    let private ofCases (columns: (string * Cell[]) list) =
        let shared = Sweeps.Description.ofCases columns
        let parameters = Columns.parametersOf (List.map fst columns)
        let drops = lazy (outlines shared parameters)

        let isAboutOneDrop (name: string, cells: Cell[]) =
            (find columns "drop").IsSome
            && not (List.contains name ("drop" :: parameters))
            && cells |> Array.exists _.IsText
            && drops.Value |> Array.forall (fun rows -> rows |> Array.forall (fun row -> cells[row] = cells[rows[0]]))

        List.filter (isAboutOneDrop >> not) shared

    /// A frame's cases, and the drops that any of its rows hold.
    [<Sealed>]
    type Layout(columns: (string * Cell[]) list) =
        let xs = Grouping.numbers columns "x"
        let isPlaced (row: int) = Double.IsFinite xs[row]
        let shared = ofCases columns
        let caseKeys = Grouping.keys shared [] [ "drop"; "t" ]
        let outlineOf = Array.zeroCreate<int> xs.Length

        do
            for index, rows in Array.indexed (outlines shared caseKeys) do
                rows |> Array.iter (fun row -> outlineOf[row] <- index)

        /// The rows of each drop among these, without those that have no position.
        member _.Drops(rows: int[]) : int[][] =
            rows |> Array.filter isPlaced |> Array.groupBy (Array.get outlineOf) |> Array.map snd

        /// The rows of every drop at every time.
        member this.AllDrops: int[][] = this.Drops(Array.init xs.Length id)

        /// The rows of each case, or of each group that the user chose, at all times.
        member _.Cases(options: FigureOptions) : Group list =
            match options.GroupBy with
            | Some keys -> Grouping.split columns (List.except [ "t" ] keys)
            | None -> Grouping.split shared caseKeys

        /// A scene for each case and time, or for each group that the user chose.
        member this.Scenes(options: FigureOptions) : Scene list =
            let placed = Array.init xs.Length id |> Array.filter isPlaced
            let ofPlaced () = [ for name, cells in shared -> name, Array.map (Array.get cells) placed ]

            match options.GroupBy with
            | Some keys -> Grouping.split columns keys
            | None -> Grouping.split shared (Grouping.keys (ofPlaced ()) [] [ "drop" ])
            |> List.map (fun group -> { Title = group.Label; Drops = this.Drops group.Rows })
            |> List.filter (fun scene -> scene.Drops.Length > 0)
