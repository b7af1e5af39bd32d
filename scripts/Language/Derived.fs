/// What follows from the declarations, and from several parameters together.
module internal Ehd.Sweeps.Derived

open System
open Ehd
open Ehd.Engine

/// Every parameter, in the order of a frame's columns.
let parameters: Declared list =
    declaredParameters ()
    @ declaredEmulsion ()
    @ declaredLaboratory ()
    @ eventCatalogue.All
    @ Numerical.declared ()
    @ Units.declared ()

let axis (spec: Spec) : Vec3 =
    let x, y, z = Axis.Of spec
    Vec3(x, y, z)

/// Puts the drops on a line through the origin, at an angle to the field's axis, the first one foremost.
let private lineUp (spec: Spec) (separation: float) (drops: DropSpec list) =
    let given = axis spec
    let axis = given / given.Length
    let side = if abs axis.X < 0.9 then Vec3.UnitX else Vec3.UnitY
    let across = side - side.Dot axis * axis
    let halfTurns = Angle.Of spec / 180.0
    let direction = Double.CosPi halfTurns * axis + Double.SinPi halfTurns / across.Length * across
    let middle = float (drops.Length - 1) / 2.0

    // Adding the zero vector turns −0 into 0.
    let center (index: int) = (middle - float index) * separation * direction + Spec.unitDrop.Center
    drops |> List.mapi (fun index drop -> { drop with Center = center index })

/// The drops in their places.
let drops (spec: Spec) : DropSpec list =
    let given = Drops.Given spec |> Option.map (List.map _.Spec)

    match Arrangements.place spec, Separation.Get spec with
    | Some(Ok placed), _ -> placed.Drops
    | _, None -> defaultArg given [ Spec.unitDrop ]
    | _, Some separation -> lineUp spec separation (defaultArg given [ Spec.unitDrop; Spec.unitDrop ])

/// The sides of the box, if there is one.
let sides (spec: Spec) : Vec3 option =
    match Box.Of spec with
    | Box.Absent -> None
    | Box.Sides sides -> Some sides
    | Box.Fitted -> Arrangements.place spec |> Option.bind Result.toOption |> Option.map _.Sides

/// The case with a fitted box's sides written out.
let withSides (spec: Spec) : Spec =
    match sides spec with
    | Some s -> Box.Set (Box.sides s.X s.Y s.Z) spec
    | None -> spec

/// Sets the drops one by one, in place of any arrangement that gave them. One that is not valid stays, to be refused.
let withDrops (changed: DropSpec list) (spec: Spec) : Spec =
    let cleared =
        match Arrangements.place spec with
        | Some(Ok _) when (Drops.Given spec).IsNone ->
            withSides spec
            |> Arrangement.Put None
            |> VolumeFraction.Put None
            |> SizeSpread.Put None
            |> LeastGap.Put None
        | _ -> spec

    Drops.Set (List.map Ehd.Drop changed) cleared

let dropNames (spec: Spec) : string[] = drops spec |> List.mapi Spec.dropName |> Array.ofList

/// Stored calls name a function by its place among the case's: first the schedule's, then the drops', then the stops'.
let private beforeDrops, private ofDrops, private afterDrops =
    let own, shared = parameters |> List.partition _.IsPerDrop
    let timing, others = shared |> List.partition _.Role.IsTiming
    others, own, timing

/// The user's functions. A function's place in this list identifies it in the record of calls.
let functions (spec: Spec) : UserFunction list =
    let among (declared: Declared list) (view: Spec) =
        declared |> List.collect (fun parameter -> parameter.Functions view)

    among beforeDrops spec @ List.collect (Spec.ofDrop spec >> among ofDrops) (drops spec) @ among afterDrops spec
