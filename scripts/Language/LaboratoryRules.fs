/// The combinations with an alternating field, gravity or a wall that have no meaning, or that need a warning.
module internal Ehd.Sweeps.LaboratoryRules

open System
open System.Globalization
open Ehd
open Ehd.Engine

/// The engine's allowance for a direction that was computed.
let private rounding = 1e-14

let private hasField (spec: Spec) = Eu.Of spec <> 0.0 || Eq.Of spec <> 0.0

/// Whether each period is followed in time, and not averaged over.
let private isResolved (spec: Spec) = Frequency.Of spec > 0.0 && ReE.Of spec > 0.0

/// Shapes that are functions are left to the engine, which measures their surfaces.
let private belowWall (spec: Spec) (name: string) (drop: DropSpec) =
    let depth =
        match Shape.Of(Spec.ofDrop spec drop) with
        | Shape.Sphere -> Some drop.Radius
        | Shape.Ellipsoid axes -> Some(drop.Radius * axes.Z)
        | _ -> None

    [
        for lowest in depth |> Option.map ((-) drop.Center.Z) |> Option.filter (fun z -> z <= 0.0) |> Option.toList do
            let shown = Print.number (Math.Round(lowest, 12))
            $"Drops must start above the wall at z = 0, but {name} reaches z = {shown}. Place it with drops."
    ]

let private wall (spec: Spec) =
    let axis = Derived.axis spec
    let isAcross = Double.Hypot(axis.X, axis.Y) <= rounding * axis.Length
    let isAlong = abs axis.Z <= rounding * axis.Length
    let crosses = if isAcross then Eu.Of spec <> 0.0 else hasField spec && not isAlong
    let gradient = (Flow.Of spec).Gradient(FlowRate.Of spec)
    let rows = [ gradient.X; gradient.Y; gradient.Z ]
    let drops = Derived.drops spec

    [
        if (Wall.Of spec).IsElectrode && (Eq.Of spec <> 0.0 || hasField spec && not isAcross) then
            "An electrode has one potential, so the field must be uniform (Eq = 0) with its axis along z."

        if (Wall.Of spec).IsInsulator && crosses then
            "No current passes through an insulator, so the field's axis must lie in the plane z = 0, "
            + "or be along z with Eu = 0."

        if List.sumBy (fun (row: Vec3) -> abs row.X + abs row.Y) rows > rounding * (rows |> List.sumBy _.Length) then
            "The fluid does not slip on a wall, so the background flow must vanish at z = 0, as a shear does."

        if (Separation.Get spec).IsSome then
            "separation puts the drops round the origin, which is on the wall. Place them with drops."
        elif not (isArranged spec) then
            for index, drop in List.indexed drops do
                let number = if drops.Tail.IsEmpty then "the drop" else "drop " + string (index + 1)
                yield! belowWall spec (defaultArg drop.Name number) drop
    ]

/// The faults that any step would meet.
let case (spec: Spec) : string list =
    [
        if isResolved spec && Frequency.Of spec = infinity then
            Within.outOfRange "frequency" "inf" "finite at ReE above 0, where each period is resolved"

        if (Gravity.Given spec).IsSome && not (hasBo spec) then
            "gravity is set, but Bo, which gives its strength, is not."

        if hasWall spec then
            yield! wall spec
    ]

/// What a steady state needs, but for Ca_E.
let stationary (spec: Spec) : string list =
    [
        if isResolved spec then
            "With a frequency and ReE above 0 the drop oscillates, and has no steady state. "
            + "Set ReE = 0 for the averaged model, or run it in time."

        if hasWall spec then
            "A steady state needs a drop far from any wall, since a wall draws it in or drives it off. Run it in time."

        if hasWeight spec && (Eq.Of spec <> 0.0 || not (Flow.Of spec).IsStill && FlowRate.Of spec <> 0.0) then
            "A steady state with gravity needs a uniform field and no background flow, which would change along "
            + "the drop's path. Run it in time."
    ]

let steady (spec: Spec) : string list =
    [
        if hasWeight spec && CaE.Get spec = Some 0.0 then
            Within.outOfRange "CaE" "0" "above 0 with gravity, as the speed goes as Bo/CaE"
    ]

let evolving (spec: Spec) : string list =
    [
        if isResolved spec && Stop.Of spec |> List.exists _.IsSteady then
            "With a frequency and ReE above 0 the drop oscillates, so it cannot stop when steady."
    ]

/// A warning if the averaged model is used where the drop can follow the field, and otherwise "". Only a case in SI
/// units knows its period. The stress has twice the field's frequency, so D swings by about period/(4πτ) of its mean.
let private periodWarning (spec: Spec) =
    let response (drop: DropSpec) =
        let lambda = Lambda.Of(Spec.ofDrop spec drop)
        drop.Radius * ClosedForm.relaxationTime lambda 1.0 * Units.capillaryTime spec

    if Frequency.Of spec > 0.0 && not (isResolved spec) && Units.isComplete spec && hasField spec then
        let period = 2.0 * Math.PI * Units.chargeTime spec / Frequency.Of spec
        let quickest = Derived.drops spec |> List.map response |> List.min
        let show (seconds: float) = seconds.ToString("G3", CultureInfo.InvariantCulture)

        if period > 0.5 * quickest then
            $"The field's period, {show period} s, is not short against the drop's response time, {show quickest} s, "
            + "so the drop oscillates about this averaged result. A run with charge_convection on resolves that."
        else
            ""
    else
        ""

/// Adds what a valid case must be warned of to the message of a result. The store does not know the SI values.
let warn (spec: Spec) : string -> string =
    match periodWarning spec with
    | "" -> id
    | warning -> fun message -> (message + " " + warning).TrimStart()
