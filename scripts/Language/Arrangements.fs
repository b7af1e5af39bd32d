/// The drops and the box that a case's arrangement stands for.
module internal Ehd.Sweeps.Arrangements

open System
open System.Collections.Concurrent
open Ehd
open Ehd.Engine
open Ehd.Geometry

/// The drops, and the sides of the block that they fill.
[<NoComparison; NoEquality>]
type Placed = { Drops: DropSpec list; Sides: Vec3 }

/// All that the places depend on.
[<NoComparison>]
type private Recipe =
    {
        Kind: Arrangement
        Fraction: float option
        Spread: float
        Gap: float
        Draw: int
        Container: Box
        IsAboveWall: bool
    }

let private basis (kind: string) =
    match kind with
    | "bcc" -> [ Vec3(0.25, 0.25, 0.25); Vec3(0.75, 0.75, 0.75) ]
    | "fcc" -> [ Vec3(0.25, 0.25, 0.25); Vec3(0.75, 0.75, 0.25); Vec3(0.75, 0.25, 0.75); Vec3(0.25, 0.75, 0.75) ]
    | _ -> [ Vec3(0.5, 0.5, 0.5) ]

let private rounded (x: float) = x.ToString("G4", Globalization.CultureInfo.InvariantCulture)

let private count (recipe: Recipe) =
    match recipe.Kind, recipe.Container, recipe.Fraction with
    | Arrangement.Lattice(kind, cells), _, _ -> Ok(float (basis kind).Length * Neighbours.volume cells)
    | Arrangement.Random(Some count), _, _ -> Ok count
    | _, Box.Sides sides, Some fraction -> Ok(round (fraction * Neighbours.volume sides / Neighbours.ballVolume))
    | _ -> Error "arrangement = filling needs both the sides of a box and a packing_fraction."
    |> Result.bind (fun count ->
        match Within.check (Within.between 1 Limits.MaxDrops) "The arrangement's number of drops" count with
        | [] -> Ok(int count)
        | faults -> Error faults.Head)

/// The block's sides, and the radius of a drop of the mean volume.
let private scales (recipe: Recipe) (count: int) =
    let filled = float count * Neighbours.ballVolume

    match recipe.Container, recipe.Fraction with
    | Box.Sides sides, None -> Ok(sides, 1.0)
    | Box.Sides sides, Some fraction ->
        // A frame gives a fitted box by its sides, which must then give the same drops again.
        let radius = Portable.cbrt (fraction * Neighbours.volume sides / filled)
        Ok(sides, (if abs (radius - 1.0) < 1e-12 then 1.0 else radius))
    | _, Some fraction ->
        let shape =
            match recipe.Kind with
            | Arrangement.Lattice(_, cells) -> cells
            | _ -> Vec3(1.0, 1.0, 1.0)

        Ok(Portable.cbrt (filled / fraction / Neighbours.volume shape) * shape, 1.0)
    | _, None -> Error "An arrangement needs a packing_fraction (VolumeFraction), or a box with its sides."

let private scatter (dice: Dice) (sides: Vec3) (radii: float[]) (gap: float) =
    let crowding, widest = Packings.crowding sides radii gap, 2.0 * Array.max radii + gap

    let filled =
        $"With half of least_gap = {Print.number gap} round each, the drops fill {rounded crowding} of the space"

    let advice = "Lower packing_fraction or least_gap, or take a lattice."

    if not (crowding <= Packings.mostCrowding) then
        Error $"{filled}, and at random they can fill at most {Print.number Packings.mostCrowding}. {advice}"
    elif widest >= Neighbours.leastSide sides then
        Error
            $"The largest drop and least_gap take {rounded widest}, and the least side is {rounded (Neighbours.leastSide sides)}."
    else
        match Packings.scatter dice sides radii gap with
        | Some centres -> Ok centres
        | None -> Error $"{filled}, and these {radii.Length} jam before they are apart. {advice}"

/// The gap from the lowest drop to a wall: for a lattice, that between neighbours.
let private clearance (recipe: Recipe) (sides: Vec3) =
    match recipe.Kind with
    | Arrangement.Lattice(kind, cells) ->
        let sites = basis kind
        let nearest = if sites.Length = 1 then 1.0 else (sites[1] - sites[0]).Length
        abs (nearest * sides.Z / cells.Z - 2.0)
    | _ -> recipe.Gap

/// With no box, the block is centred on the origin, or stands above it on the wall.
let private placed (recipe: Recipe) (sides: Vec3) (radii: float[]) (centres: Vec3[]) =
    let lowest = Array.map2 (fun (centre: Vec3) radius -> centre.Z - radius) centres radii |> Array.min

    let shift =
        if not recipe.Container.IsAbsent then Vec3()
        elif recipe.IsAboveWall then Vec3(-0.5 * sides.X, -0.5 * sides.Y, clearance recipe sides - lowest)
        else -0.5 * sides

    let drop (centre: Vec3) (radius: float) = { Spec.unitDrop with Center = centre + shift; Radius = radius }
    { Drops = List.ofArray (Array.map2 drop centres radii); Sides = sides }

let private make (recipe: Recipe) : Result<Placed, string> =
    let fill (count: int) (sides: Vec3, radius: float) =
        let dice = Dice recipe.Draw
        let radii = Packings.radii dice count recipe.Spread |> Array.map ((*) radius)

        match recipe.Kind with
        | _ when not (Within.positive.Holds radius && Within.positive.Holds(Neighbours.volume sides)) ->
            Error $"The arrangement's sides, {Print.vector sides}, are too large or too small."
        | Arrangement.Lattice(kind, n) -> Ok(Packings.lattice (basis kind) (int n.X, int n.Y, int n.Z) sides)
        | _ -> scatter dice sides radii recipe.Gap
        |> Result.map (placed recipe sides radii)

    count recipe |> Result.bind (fun count -> scales recipe count |> Result.bind (fill count))

/// Every check and step asks for a case's drops again, and a large packing takes seconds.
let private made = ConcurrentDictionary<Recipe, Lazy<Result<Placed, string>>>()

let private heldDrops, private mostHeldDrops = ref 0, 4_000_000

let private remembered (recipe: Recipe) =
    let counted () =
        let result = make recipe
        let size = result |> Result.map _.Drops.Length |> Result.defaultValue 1

        if Threading.Interlocked.Add(&heldDrops.contents, size) > mostHeldDrops then
            made.Clear()
            heldDrops.Value <- 0

        result

    made.GetOrAdd(recipe, lazy (counted ())).Value

/// None for a case with no arrangement, or with a value that is out of its range.
let place (spec: Spec) : Result<Placed, string> option =
    if isArranged spec && declaredEmulsion () |> List.forall (fun parameter -> (parameter.Faults "" spec).IsEmpty) then
        {
            Kind = Arrangement.Of spec
            Fraction = VolumeFraction.Get spec
            Spread = SizeSpread.Of spec
            Gap = LeastGap.Of spec
            Draw = Seed.Of spec
            Container = Box.Of spec
            IsAboveWall = hasWall spec
        }
        |> remembered
        |> Some
    else
        None
