namespace Ehd.Geometry

open System
open System.Collections.Generic
open Ehd.Engine

/// Spheres in free space, or in a periodic box with these sides. They may lie outside the box.
[<NoComparison; NoEquality>]
type internal Spheres = { Centres: Vec3[]; Radii: float[]; Sides: Vec3 option }

/// Two spheres. The second is moved by whole sides of the box, and may then be an image of the first.
[<Struct; NoComparison; NoEquality>]
type internal Pair = { First: int; Second: int; Shift: Vec3 }

/// Points sorted into cells of about one size, of which only those that are occupied take memory.
[<Sealed>]
type internal CellList(points: Vec3[], sides: Vec3 option, size: float) =
    let isPeriodic = sides.IsSome
    let box = defaultArg sides (Vec3())
    let divisions (side: float) = Math.Clamp(floor (side / size), 1.0, 1e6)
    let counts = Vec3(divisions box.X, divisions box.Y, divisions box.Z)

    let widths =
        if isPeriodic then
            Vec3(box.X / counts.X, box.Y / counts.Y, box.Z / counts.Z)
        else
            Vec3(size, size, size)

    let cellOf (point: Vec3) =
        let index (x: float) = floor (Math.Clamp(x, -1e15, 1e15))
        Vec3(index (point.X / widths.X), index (point.Y / widths.Y), index (point.Z / widths.Z))

    /// The number of whole boxes from the origin to a cell.
    let turnsOf (cell: Vec3) =
        if isPeriodic then
            Vec3(floor (cell.X / counts.X), floor (cell.Y / counts.Y), floor (cell.Z / counts.Z))
        else
            Vec3()

    let times (a: Vec3) (b: Vec3) = Vec3(a.X * b.X, a.Y * b.Y, a.Z * b.Z)

    let keyOf (cell: Vec3) (turns: Vec3) =
        let home = cell - times turns counts
        struct (int64 home.X, int64 home.Y, int64 home.Z)

    let turns = Array.map (cellOf >> turnsOf) points
    let members = Dictionary<struct (int64 * int64 * int64), ResizeArray<int>>()

    do
        for index in 0 .. points.Length - 1 do
            let key = keyOf (cellOf points[index]) turns[index]
            members.TryAdd(key, ResizeArray()) |> ignore
            members[key].Add index

    let forEach (low: Vec3) (high: Vec3) (visit: Vec3 -> unit) =
        for i in int64 low.X .. int64 high.X do
            for j in int64 low.Y .. int64 high.Y do
                for k in int64 low.Z .. int64 high.Z do
                    visit (Vec3(float i, float j, float k))

    /// Visits each point, and each image by its shift, that is within reach of a place.
    member _.Near(place: Vec3, reach: float, visit: int -> Vec3 -> unit) : unit =
        let corner = Vec3(reach, reach, reach)
        let low, high = cellOf (place - corner), cellOf (place + corner)

        let offer (index: int) (turn: Vec3) =
            let shift = times (turn - turns[index]) box
            let offset = points[index] + shift - place

            if offset.Dot offset <= reach * reach then
                visit index shift

        let volume (extent: Vec3) = (extent.X + 1.0) * (extent.Y + 1.0) * (extent.Z + 1.0)

        // A wide search would meet more empty cells than there are points.
        if volume (high - low) > float points.Length * volume (turnsOf high - turnsOf low) then
            forEach (turnsOf low) (turnsOf high) (fun turn ->
                for index in 0 .. points.Length - 1 do
                    offer index turn)
        else
            forEach low high (fun cell ->
                let turn = turnsOf cell

                match members.TryGetValue(keyOf cell turn) with
                | true, found ->
                    for index in found do
                        offer index turn
                | _ -> ())

/// Finds the spheres that are close, in a time that grows with their number and not with its square.
module internal Neighbours =
    let ballVolume: float = 4.0 * Math.PI / 3.0

    let volume (sides: Vec3) : float = sides.X * sides.Y * sides.Z

    let leastSide (sides: Vec3) : float = min sides.X (min sides.Y sides.Z)

    /// The least and the greatest of each coordinate.
    let bounds (points: Vec3[]) : Vec3 * Vec3 =
        let corner (pick: float -> float -> float) =
            points |> Array.reduce (fun a b -> Vec3(pick a.X b.X, pick a.Y b.Y, pick a.Z b.Z))

        corner min, corner max

    /// From the first centre to the second.
    let offset (spheres: Spheres) (pair: Pair) : Vec3 =
        spheres.Centres[pair.Second] + pair.Shift - spheres.Centres[pair.First]

    let gap (spheres: Spheres) (pair: Pair) : float =
        (offset spheres pair).Length - spheres.Radii[pair.First] - spheres.Radii[pair.Second]

    let private isForward (shift: Vec3) =
        shift.X > 0.0 || shift.X = 0.0 && (shift.Y > 0.0 || shift.Y = 0.0 && shift.Z > 0.0)

    /// Visits once each pair whose gap is at most this.
    let iter (spheres: Spheres) (widest: float) (visit: Pair -> unit) : unit =
        let radii = spheres.Radii

        if radii.Length > 0 then
            let typical = 2.0 * (Array.sort radii)[radii.Length / 2] + widest
            let cells = CellList(spheres.Centres, spheres.Sides, (if typical > 0.0 then typical else 1.0))

            // The larger sphere of a pair looks for the smaller, so that one large sphere does not widen every search.
            for i in 0 .. radii.Length - 1 do
                let consider (j: int) (shift: Vec3) =
                    let pair = { First = i; Second = j; Shift = shift }
                    let isLesser = radii[j] < radii[i] || radii[j] = radii[i] && (j < i || j = i && isForward shift)

                    if isLesser && gap spheres pair <= widest then
                        visit pair

                cells.Near(spheres.Centres[i], (2.0 * radii[i] + widest) * (1.0 + 1e-12), consider)
