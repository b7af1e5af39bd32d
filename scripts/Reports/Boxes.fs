namespace Ehd.Reports

open Ehd
open Ehd.Engine

/// The coordinates of a frame's rows, with each drop of a periodic box moved by whole sides until its middle is inside.
[<NoComparison; NoEquality>]
type internal Folded =
    {
        X: float[]
        Y: float[]
        Z: float[]
        /// The least and the greatest corner of a row's box, if it has one.
        BoxOf: int -> (Vec3 * Vec3) option
        Boxes: (Vec3 * Vec3)[]
    }

/// Drops move through the faces of a box without a jump, so figures must bring them back.
module internal Boxes =
    let edgeColour: OxyPlot.OxyColor = OxyPlot.OxyColor.FromRgb(90uy, 90uy, 90uy)

    /// Folds one coordinate of the drops that share a box, and gives the box's lower face. The box starts at the
    /// origin, or is centred on it if it then holds more of the points.
    let private foldAlong (values: float[]) (side: float) (drops: int[][]) : float =
        let held (low: float) =
            drops
            |> Array.sumBy (Array.sumBy (fun row -> if values[row] >= low && values[row] <= low + side then 1 else 0))

        let low = if held (-0.5 * side) > held 0.0 then -0.5 * side else 0.0

        for rows in drops do
            let own = Array.map (Array.get values) rows
            // A drop that is on a face, but for rounding, stays on one side of the box.
            let turns = floor ((0.5 * (Array.min own + Array.max own) - low) / side + 1e-6)
            rows |> Array.iter (fun row -> values[row] <- values[row] - turns * side)

        low

    /// `drops` has the rows of each drop. A frame of outlines may have no y.
    let fold (columns: (string * Cell[]) list) (drops: int[][]) : Folded =
        let find (name: string) = columns |> List.tryFind (fst >> (=) name) |> Option.map snd
        let xs, zs = Grouping.numbers columns "x", Grouping.numbers columns "z"
        let ys = if (find "y").IsSome then Array.map Cells.number (find "y").Value else Array.zeroCreate xs.Length
        let cell (row: int) = find "box" |> Option.map (fun cells -> cells[row]) |> Option.defaultValue Cell.Empty

        let boxes =
            Map
                [
                    for text, inside in drops |> Array.groupBy (Array.head >> cell) do
                        for s in sidesIn text |> Result.defaultValue None |> Option.toList do
                            let low = Vec3(foldAlong xs s.X inside, foldAlong ys s.Y inside, foldAlong zs s.Z inside)
                            text, (low, low + s)
                ]

        { X = xs; Y = ys; Z = zs; BoxOf = cell >> boxes.TryFind; Boxes = Array.ofSeq boxes.Values }

    /// The boxes of a scene's drops.
    let ofScene (folded: Folded) (scene: Scene) : (Vec3 * Vec3)[] =
        scene.Drops |> Array.choose (Array.head >> folded.BoxOf) |> Array.distinct

    /// The twelve edges of a box.
    let edges (low: Vec3, high: Vec3) : (Vec3 * Vec3) list =
        let corner (bits: int) =
            let pick (bit: int) (read: Vec3 -> float) = read (if bits &&& bit = 0 then low else high)
            Vec3(pick 1 _.X, pick 2 _.Y, pick 4 _.Z)

        [
            for bits in 0..7 do
                for bit in [ 1; 2; 4 ] do
                    if bits &&& bit = 0 then
                        corner bits, corner (bits ||| bit)
        ]
