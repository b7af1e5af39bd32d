namespace Ehd

open System
open Deedle
open Ehd.Geometry
open Ehd.Sweeps

/// Measures how the drops of a frame lie, for each case and time. The frame has a row for each drop, as those of
/// Study.evolve, final and velocities and of Sweep.toDrops do. In a box, drops are neighbours through its faces too.
[<RequireQualifiedAccess>]
module Structure =
    let private demand (within: Within<float>) (name: string) (value: float) =
        Within.check within name value |> List.iter Configurations.refuse

    /// A distance of many sides would meet more images than time or memory allow.
    let private checkReach (name: string) (value: float) (reach: float) (most: float) (spheres: Spheres) =
        let n = float spheres.Centres.Length

        let pairs =
            match spheres.Sides with
            | Some s ->
                let images (side: float) = 2.0 * reach / side
                let cells = max 1.0 (images s.X) * max 1.0 (images s.Y) * max 1.0 (images s.Z)
                n * max cells (0.5 * n * Neighbours.ballVolume * pown reach 3 / Neighbours.volume s)
            | None -> 0.0

        if pairs > most then
            Configurations.refuse
                $"{name} = {Print.number value} is too large for this box: it takes in over {Print.number most} pairs."

    /// A failed state keeps one row, with its status and no numbers.
    let private measure (columns: string list) (rows: Configuration -> Cell list[]) (frame: Frame<int, string>) =
        let ofState (state: Configuration) =
            let found = if state.Names.Length = 0 then [| List.map (fun _ -> Cell.Empty) columns |] else rows state

            found
            |> Seq.map (fun cells -> state.Parameters, ("t", state.Time) :: List.zip columns cells @ state.Remarks)

        Configurations.read frame |> Seq.collect ofState |> Framing.ofRows

    let private linked (gap: float) (cosine: float) (frame: Frame<int, string>) =
        demand Within.notNegative "The gap of a link" gap

        let rows (state: Configuration) =
            checkReach "The gap of a link" gap (gap + 2.0 * Array.average state.Spheres.Radii) 5e7 state.Spheres

            Clusters.find state.Spheres state.Axis gap cosine
            |> List.ofArray
            |> List.sortBy (fun cluster -> -cluster.Members.Length)
            |> List.mapi (fun index cluster ->
                let spanned = [ "x"; "y"; "z" ] |> List.indexed |> List.filter (fst >> Array.get cluster.Spans)

                [
                    Cell.Number(float (index + 1))
                    Cell.Number(float cluster.Members.Length)
                    Cell.Number cluster.Length
                    Cells.ofValue (String.Join(' ', List.map snd spanned))
                    Cell.Text(String.Join(" | ", Array.map (Array.get state.Names) cluster.Members))
                ])
            |> Array.ofList

        measure [ "cluster"; "size"; "length"; "spans"; "members" ] rows frame

    /// A row for each cluster, the largest first: its size in drops, its length along the field, the sides of the box that
    /// it spans, and its members. Two drops are linked if, as undeformed spheres, they would have at most this gap.
    let clusters (gap: float) (frame: Frame<int, string>) : Frame<int, string> = linked gap 0.0 frame

    /// The same, where a link must also be within this angle of the field's axis, in degrees.
    let chains (gap: float) (angle: float) (frame: Frame<int, string>) : Frame<int, string> =
        demand (Within.between 0.0 90.0) "The angle of a link" angle
        linked gap (Double.CosPi(angle / 180.0) - 1e-12) frame

    /// A row for each case and time of a frame of clusters or chains. A drop alone counts as one of size 1.
    let summary (clusters: Frame<int, string>) : Frame<int, string> =
        let columns = Cells.ofFrame clusters

        if [ "size"; "length"; "spans" ] |> List.exists (fun name -> not (List.exists (fst >> (=) name) columns)) then
            Configurations.refuse "Structure.summary needs a frame from Structure.clusters or Structure.chains."

        let ofState (parameters: (string * Cell) list, rows: int[]) =
            let read (name: string) = Array.map (Configurations.number columns name) rows
            let sizes, lengths = read "size", read "length"
            let spanning = rows |> Array.filter (fun row -> not (Configurations.cell columns "spans" row).IsEmpty)

            let measured =
                [
                    "clusters", float sizes.Length
                    "mean_size", Array.average sizes
                    "largest_size", Array.max sizes
                    "mean_length", Array.average lengths
                    "largest_length", Array.max lengths
                    "linked_fraction", Array.sum (Array.filter ((<) 1.0) sizes) / Array.sum sizes
                    "spanning", float spanning.Length
                ]

            parameters,
            [
                "t", Configurations.cell columns "t" rows[0]
                for name, value in measured do
                    name, (if Array.exists Double.IsNaN sizes then Cell.Empty else Cell.Number value)
                yield! Configurations.remarks columns rows
            ]

        if clusters.RowCount = 0 then
            Configurations.refuse "The frame has no rows."

        Configurations.states columns |> Seq.map ofState |> Framing.ofRows

    /// The pair distribution g of the centres, in so many equal shells out to a distance; 1 for drops with no order.
    /// g_along and g_across take the pairs within 30° of the field's axis, and of the plane across it.
    let pairs (reach: float) (shells: int) (frame: Frame<int, string>) : Frame<int, string> =
        demand Within.positive "The reach of the pairs" reach
        demand (Within.between 1.0 10_000.0) "The number of shells" shells

        let rows (state: Configuration) =
            checkReach "The reach of the pairs" reach reach 1e9 state.Spheres

            Pairs.distribution state.Spheres.Centres state.Spheres.Sides state.Axis reach shells
            |> Array.map (fun s ->
                [ for x in [ Spec.tidy s.Middle; s.All; s.Along; s.Across; s.Within ] -> Cells.ofValue x ])

        measure [ "distance"; "g"; "g_along"; "g_across"; "neighbours" ] rows frame
