/// Lattices and random packings of spheres in a periodic box whose corner is the origin.
module internal Ehd.Geometry.Packings

open Ehd.Engine

/// The sites of a lattice with so many cells along each side. `basis` is a cell's sites, in parts of its sides.
let lattice (basis: Vec3 list) (nx: int, ny: int, nz: int) (sides: Vec3) : Vec3[] =
    let along (side: float) (count: int) (place: float) = side * place / float count

    [|
        for k in 0 .. nz - 1 do
            for j in 0 .. ny - 1 do
                for i in 0 .. nx - 1 do
                    for site in basis do
                        let place = Vec3(float i, float j, float k) + site
                        Vec3(along sides.X nx place.X, along sides.Y ny place.Y, along sides.Z nz place.Z)
    |]

/// Log-normal radii whose standard deviation over their mean is `spread`, and whose mean volume is the unit sphere's.
let radii (dice: Dice) (count: int) (spread: float) : float[] =
    if spread = 0.0 || count = 1 then
        Array.create count 1.0
    else
        let drawn = Array.init count (fun _ -> Portable.normal dice)
        let low, high = Array.min drawn, Array.max drawn

        let withRange (logRatio: float) =
            drawn |> Array.map (fun z -> Portable.exp (logRatio * (z - low) / (high - low)))

        // Bisection on the ratio of the largest to the least gives the sample itself the spread.
        let narrow (below: float, above: float) (_: int) =
            let middle = 0.5 * (below + above)
            let trial = withRange middle
            let mean = Array.average trial
            let variance = trial |> Array.averageBy (fun r -> (r - mean) * (r - mean))
            if sqrt variance < spread * mean then middle, above else below, middle

        let sizes = withRange (snd (Seq.fold narrow (0.0, 10.0) (seq { 1..48 })))
        let unit = Portable.cbrt (sizes |> Array.averageBy (fun r -> r * r * r))
        sizes |> Array.map (fun r -> r / unit)

/// The share of a box that spheres fill, each with half of the gap round it.
let crowding (sides: Vec3) (radii: float[]) (gap: float) : float =
    let cube (r: float) = r * r * r
    Neighbours.ballVolume * Array.sumBy (fun r -> cube (r + 0.5 * gap)) radii / Neighbours.volume sides

/// Random spheres jam at about 0.64, and are ever slower to part before that.
let mostCrowding: float = 0.62

/// Pushes apart the pairs that are closer than the gap, until there are none. False if they jam.
let private separate (spheres: Spheres) (gap: float) : bool =
    let centres, radii = spheres.Centres, spheres.Radii
    let near = ResizeArray<Pair>()

    let push (pair: Pair) =
        let lack = gap - Neighbours.gap spheres pair

        if lack > 0.0 then
            let offset, first, second = Neighbours.offset spheres pair, radii[pair.First], radii[pair.Second]
            // Going a little too far keeps the spheres moving, and ends the work in a finite number of steps.
            let step = (1.5 * lack / (first + second) + 1e-4) / offset.Length * offset
            centres[pair.First] <- centres[pair.First] - second * step
            centres[pair.Second] <- centres[pair.Second] + first * step

    let rec settle (rounds: int) =
        near.Clear()
        Neighbours.iter spheres (gap + 0.4 * Array.average radii) near.Add

        if near.TrueForAll(fun pair -> Neighbours.gap spheres pair >= gap) then
            true
        elif rounds = 0 then
            false
        else
            for _ in 1..20 do
                near.ForEach push

            settle (rounds - 1)

    settle 200

/// Metropolis's moves, which spread out the pairs that were left at the least gap as in a fluid of hard spheres.
let private shake (dice: Dice) (spheres: Spheres) (gap: float) : unit =
    let centres, radii = spheres.Centres, spheres.Radii
    let mean = Array.average radii
    let partners = Array.init centres.Length (fun _ -> ResizeArray<struct (int * Vec3)>())
    let mutable stride = 0.1 * mean
    let passes = 2

    for _ in 1..30 do
        partners |> Array.iter _.Clear()

        // In each pass, each of a pair may move by √3 strides.
        Neighbours.iter spheres (gap + 3.5 * float passes * stride) (fun pair ->
            if pair.First <> pair.Second then
                partners[pair.First].Add(struct (pair.Second, pair.Shift))
                partners[pair.Second].Add(struct (pair.First, -pair.Shift)))

        let mutable moved = 0

        for turn in 0 .. passes * centres.Length - 1 do
            let i = turn % centres.Length
            let jump = Vec3(2.0 * dice.Uniform() - 1.0, 2.0 * dice.Uniform() - 1.0, 2.0 * dice.Uniform() - 1.0)
            let trial = centres[i] + stride * jump

            let isClear (struct (j: int, shift: Vec3)) =
                (centres[j] + shift - trial).Length - radii[i] - radii[j] >= gap

            if partners[i].TrueForAll isClear then
                centres[i] <- trial
                moved <- moved + 1

        stride <- min (0.3 * mean) (stride * (0.6 + float moved / float (passes * centres.Length)))

/// Random centres in the box, with at least this gap between the spheres. None if they jam in every try.
let scatter (dice: Dice) (sides: Vec3) (radii: float[]) (gap: float) : Vec3[] option =
    let wrap (side: float) (x: float) = x - side * floor (x / side)

    let attempt (_: int) =
        let anywhere (_: float) = Vec3(sides.X * dice.Uniform(), sides.Y * dice.Uniform(), sides.Z * dice.Uniform())
        let spheres = { Centres = Array.map anywhere radii; Radii = radii; Sides = Some sides }

        if separate spheres gap then
            shake dice spheres gap
            Some [| for c in spheres.Centres -> Vec3(wrap sides.X c.X, wrap sides.Y c.Y, wrap sides.Z c.Z) |]
        else
            None

    // A few spheres may jam by chance, where many would not.
    Seq.tryPick attempt (seq { 0 .. min 20 (500 / radii.Length) })
