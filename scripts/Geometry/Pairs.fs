namespace Ehd.Geometry

open Ehd.Engine

/// The pair distribution in one shell of distances between centres.
type internal Shell =
    {
        Middle: float
        All: float
        /// Within 30° of the axis.
        Along: float
        /// Within 30° of the plane across it.
        Across: float
        /// The mean number of centres within the shell's outer radius of one.
        Within: float
    }

module internal Pairs =
    let private alongCosine, private acrossCosine = sqrt 0.75, 0.5

    /// The block that points in free space fill. N even points leave 1/(N + 1) of it at each end.
    let private window (centres: Vec3[]) =
        let low, high = Neighbours.bounds centres
        (float centres.Length + 1.0) / max 1.0 (float centres.Length - 1.0) * (high - low)

    /// Equal shells out to `reach`. The distribution is 1 for points with no order; in free space it is NaN past the
    /// least side of their block, where too few pairs tell.
    let distribution (centres: Vec3[]) (sides: Vec3 option) (axis: Vec3) (reach: float) (count: int) : Shell[] =
        let points = { Centres = centres; Radii = Array.zeroCreate centres.Length; Sides = sides }
        let block = sides |> Option.defaultWith (fun () -> window centres)
        let width, n = reach / float count, float centres.Length
        let tally () = Array.zeroCreate<float> count
        let pairs, all, along, across = tally (), tally (), tally (), tally ()

        Neighbours.iter points (reach * (1.0 + 1e-10)) (fun pair ->
            let offset = Neighbours.offset points pair
            // A lattice's distance that is on an edge, but for rounding, falls in one shell: the inner.
            let shell = System.Math.Clamp(int (ceil (offset.Length / width * (1.0 - 1e-10))) - 1, 0, count - 1)
            let cosine = abs (offset.Dot axis) / offset.Length

            // Ohser's correction: in free space, a pair fits in only the part of the block that its offset leaves.
            let room = if sides.IsSome then block else block - Vec3(abs offset.X, abs offset.Y, abs offset.Z)
            let weight = 2.0 * Neighbours.volume block / Neighbours.volume room
            pairs[shell] <- pairs[shell] + 2.0
            all[shell] <- all[shell] + weight

            if cosine >= alongCosine then
                along[shell] <- along[shell] + weight / (1.0 - alongCosine)
            elif cosine <= acrossCosine then
                across[shell] <- across[shell] + weight / acrossCosine)

        let within = Array.scan (+) 0.0 pairs

        Array.init count (fun shell ->
            let inner, outer = float shell * width, float (shell + 1) * width
            let isKnown = sides.IsSome || outer < Neighbours.leastSide block
            let density = (if sides.IsSome then n else n - 1.0) / Neighbours.volume block
            let even = if isKnown then n * density * Neighbours.ballVolume * (pown outer 3 - pown inner 3) else nan

            {
                Middle = (float shell + 0.5) * width
                All = all[shell] / even
                Along = along[shell] / even
                Across = across[shell] / even
                Within = within[shell + 1] / n
            })
