/// The combinations with a box or an arrangement that have no meaning, and drops that overlap.
module internal Ehd.Sweeps.EmulsionRules

open System
open Ehd
open Ehd.Engine
open Ehd.Geometry

/// How messages name a drop.
let nameOf (index: int) (drop: DropSpec) : string = defaultArg drop.Name ("drop " + string (index + 1))

let private mostOverlaps = 3

let private overlapText (first: string) (second: string) (gap: float) =
    $"{first} and {second} overlap: their gap is {Print.number (Math.Round(gap, 12))}, and must be above 0."

/// Other shapes than spheres are left to the engine, which measures their surfaces.
let overlaps (spec: Spec) (drops: DropSpec[]) : string list =
    let isSound (drop: DropSpec) = Within.positive.Holds drop.Radius && Double.IsFinite drop.Center.Length
    let isSphere (drop: DropSpec) = isSound drop && (Shape.Of(Spec.ofDrop spec drop)).IsSphere
    let chosen = drops |> Array.indexed |> Array.filter (snd >> isSphere)
    let name (index: int) = chosen[index] ||> nameOf
    let sides = Derived.sides spec |> Option.filter (fun box -> Neighbours.leastSide box > 0.0 && box.Length < infinity)

    let spheres =
        {
            Centres = [| for _, drop in chosen -> drop.Center |]
            Radii = [| for _, drop in chosen -> drop.Radius |]
            Sides = sides
        }

    let count, listed = ref 0L, ResizeArray()

    let note (text: unit -> string) =
        count.Value <- count.Value + 1L

        if listed.Count < mostOverlaps then
            listed.Add(text ())

    for index, radius in Array.indexed spheres.Radii do
        for side in sides |> Option.map Neighbours.leastSide |> Option.toList do
            if side <= 2.0 * radius then
                note (fun () -> overlapText (name index) "its own image in the box" (side - 2.0 * radius))

    // A drop that is far larger than its box would meet countless images.
    if count.Value = 0L then
        Neighbours.iter spheres 0.0 (fun pair ->
            note (fun () ->
                let image = if pair.Shift = Vec3() then "" else "an image of "
                let first, second = min pair.First pair.Second, max pair.First pair.Second
                overlapText (name first) (image + name second) (Neighbours.gap spheres pair)))

    List.ofSeq listed @ (if count.Value > mostOverlaps then [ $"There are {count.Value} overlaps in all." ] else [])

let private box (spec: Spec) =
    [
        if hasWall spec then
            "A box is periodic along z too, so it cannot have a wall."

        if Eq.Of spec <> 0.0 then
            "A quadrupole is not periodic, so the field in a box must be uniform (Eq = 0)."

        if not (Flow.Of spec).IsStill && FlowRate.Of spec <> 0.0 then
            "A linear flow is not periodic, so a box cannot have a background flow."

        if FastSums.Get spec = Some false then
            "The images of a box need the fast sums, so fast_sums cannot be off."
    ]

let private unused (spec: Spec) =
    [
        if not (isArranged spec) then
            if (VolumeFraction.Given spec).IsSome then
                "packing_fraction is set, but there is no arrangement."

            if SizeSpread.Of spec <> 0.0 then
                "size_spread is set, but there is no arrangement."

            if (Box.Of spec).IsFitted then
                "box is fitted, but there is no arrangement to fit it to. Give its sides."

        // A sweep over lattices and random arrangements may share one least gap, which the lattices must then keep.
        match LeastGap.Given spec, Arrangements.place spec with
        | Some _, _ when not (isArranged spec) -> "least_gap is set, but there is no arrangement."
        | Some least, Some(Ok placed) when (Arrangement.Of spec).IsLattice ->
            let spheres =
                {
                    Centres = [| for drop in placed.Drops -> drop.Center |]
                    Radii = [| for drop in placed.Drops -> drop.Radius |]
                    Sides = Derived.sides spec
                }

            let narrowest = ref infinity
            let search = min least (Neighbours.leastSide placed.Sides)

            if 2.0 * Array.max spheres.Radii < Neighbours.leastSide placed.Sides then
                Neighbours.iter spheres search (fun pair ->
                    narrowest.Value <- min narrowest.Value (Neighbours.gap spheres pair))

            if narrowest.Value < least * (1.0 - 1e-9) then
                let gap = Print.number (Math.Round(narrowest.Value, 6))
                $"The lattice has a gap of {gap}, which is below least_gap = {Print.number least}."
        | _ -> ()
    ]

/// The faults that any step would meet.
let case (spec: Spec) : string list =
    [
        if hasBox spec then
            yield! box spec

        yield! unused spec

        if isArranged spec && (Drops.Given spec).IsSome then
            "Both arrangement and drops place the drops. Set one or the other."

        if isArranged spec && (Separation.Get spec).IsSome then
            "Both arrangement and separation place the drops. Set one or the other."

        match Arrangements.place spec with
        | Some(Error fault) -> fault
        | _ -> ()
    ]

let stationary (spec: Spec) : string list =
    if hasBox spec then [ "A steady state needs a drop alone, with no box. Run it in time." ] else []
