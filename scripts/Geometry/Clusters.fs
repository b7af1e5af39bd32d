namespace Ehd.Geometry

open System.Collections.Generic
open Ehd.Engine

/// Spheres that are joined by links.
[<NoComparison; NoEquality>]
type internal Cluster =
    {
        /// In rising order.
        Members: int[]
        /// Along the axis, from surface to surface; the box's own length, if the cluster has no end that way.
        Length: float
        /// Whether it joins its own image along x, y and z.
        Spans: bool[]
    }

module internal Clusters =
    let private components (v: Vec3) = [| v.X; v.Y; v.Z |]

    /// The clusters, by their first members. Two spheres are linked if their gap is at most `gap`, and the cosine from
    /// the unit axis to their line of centres is at least `cosine`.
    let find (spheres: Spheres) (axis: Vec3) (gap: float) (cosine: float) : Cluster[] =
        let count = spheres.Centres.Length
        let sides = components (defaultArg spheres.Sides (Vec3()))
        let links = Array.init count (fun _ -> ResizeArray<struct (int * Vec3)>())

        Neighbours.iter spheres gap (fun pair ->
            let offset = Neighbours.offset spheres pair

            if abs (offset.Dot axis) >= cosine * offset.Length then
                links[pair.First].Add(struct (pair.Second, pair.Shift))
                links[pair.Second].Add(struct (pair.First, -pair.Shift)))

        // Each sphere's shift to the image that hangs together with the first of its cluster.
        let shifts = Array.create<Vec3 option> count None

        let grow (first: int) =
            let found, waiting, spans = ResizeArray [ first ], Queue [ first ], Array.create 3 false
            shifts[first] <- Some(Vec3())

            while waiting.Count > 0 do
                let current = waiting.Dequeue()

                for struct (next, step) in links[current] do
                    let reached = shifts[current].Value + step

                    match shifts[next] with
                    | None ->
                        shifts[next] <- Some reached
                        found.Add next
                        waiting.Enqueue next
                    | Some known ->
                        // A loop that ends at another image has gone round the box.
                        components (reached - known)
                        |> Array.iteri (fun k miss -> spans[k] <- spans[k] || abs miss > 0.5 * sides[k])

            let reach (sign: float) (i: int) = sign * axis.Dot(spheres.Centres[i] + shifts[i].Value) + spheres.Radii[i]
            let extent = Seq.max (Seq.map (reach 1.0) found) + Seq.max (Seq.map (reach -1.0) found)
            let along = components axis |> Array.mapi (fun k part -> abs part * sides[k])
            let isEndless = Array.exists2 (fun isSpanned part -> isSpanned && part > 0.0) spans along

            {
                Members = Array.sort (found.ToArray())
                Length = if isEndless then Array.sum along else extent
                Spans = spans
            }

        [|
            for first in 0 .. count - 1 do
                if shifts[first].IsNone then
                    grow first
        |]
