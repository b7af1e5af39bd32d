/// The cases in which the parameters of Events.fs cannot apply.
module internal Ehd.Sweeps.EventRules

open System.Text.RegularExpressions
open Ehd
open Ehd.Engine

/// The engine's limit for a run on adaptive panels.
let private mostDrops = 12

/// Lesser departures from symmetry are left to the engine, as are those in a user's functions.
let private plain = 1e-9

let diffusion (spec: Spec) : string list =
    [
        if ChargeDiffusivity.Of spec > 0.0 && ReE.Of spec = 0.0 then
            $"charge_diffusivity = {Print.number (ChargeDiffusivity.Of spec)} has no effect at ReE = 0, "
            + "where the charge follows the field at once. Set ReE above 0, or leave the diffusivity at 0."
    ]

let private asymmetries (spec: Spec) =
    let axis, drops = (Derived.axis spec) / (Derived.axis spec).Length, Derived.drops spec
    let across (v: Vec3) = v - v.Dot axis * axis

    // A matrix that turns with itself about the axis stretches along it, and equally in all directions across it.
    let isAxial (rows: Vec3 list) =
        let units = [ Vec3.UnitX; Vec3.UnitY; Vec3.UnitZ ]
        let along = List.map2 (fun (row: Vec3) (e: Vec3) -> row.Dot axis * e.Dot axis) rows units |> List.sum
        let trace = List.map2 (fun (row: Vec3) (e: Vec3) -> row.Dot e) rows units |> List.sum
        let expected (e: Vec3) = along * e.Dot axis * axis + (trace - along) / 2.0 * across e
        let size = rows |> List.sumBy _.Length
        List.forall2 (fun (row: Vec3) (e: Vec3) -> not ((row - expected e).Length > plain * size)) rows units

    let isTriaxial (drop: DropSpec) =
        match Shape.Of(Spec.ofDrop spec drop) with
        | Shape.Ellipsoid a -> not (isAxial [ a.X * Vec3.UnitX; a.Y * Vec3.UnitY; a.Z * Vec3.UnitZ ])
        | _ -> false

    let x, y, z = Gravity.Of spec
    let gravity = Vec3(x, y, z)
    let flow = (Flow.Of spec).Gradient(FlowRate.Of spec)
    let isAnchored = Eq.Of spec <> 0.0 || (flow.X.Length + flow.Y.Length + flow.Z.Length) > 0.0
    let offsets = [ for drop in drops -> across (if isAnchored then drop.Center else drop.Center - drops.Head.Center) ]

    [
        if not (Symmetry.Of spec) then
            "symmetry is none"
        if ReE.Of spec > 0.0 && Perturbation.Of spec > 0.0 then
            "the perturbation breaks the symmetry"
        if not (isAxial [ flow.X; flow.Y; flow.Z ]) then
            "the flow is not axisymmetric"
        if offsets |> List.exists (fun offset -> offset.Length > plain) then
            "a drop is off the axis"
        if hasWeight spec && (across gravity).Length > plain * gravity.Length then
            "gravity is not along the axis"
        if hasWall spec && (across Vec3.UnitZ).Length > plain then
            "the wall is not across the axis"
        if hasBox spec then
            "a box is not axisymmetric"
        if List.exists isTriaxial drops then
            "an initial shape is not axisymmetric"
    ]

/// What keeps a run in spherical harmonics, which meet no events.
let private obstacles (spec: Spec) =
    [
        if (Degree.Get spec).IsSome then
            "p is pinned"
        if (MaxDegree.Get spec).IsSome then
            "p_max is set"
        if (TimeStep.Get spec).IsSome then
            "dt is set"
        if (Scheme.Of spec).IsMidpoint then
            "the scheme is midpoint"
        if not (Reparametrize.Of spec) then
            "reparametrize is off"
        if (Derived.drops spec).Length > mostDrops then
            $"there are more than {mostDrops} drops"
        yield! asymmetries spec
    ]

/// Whether a fragment of a drop could have this name.
let isFragmentName (drop: string) (name: string) : bool =
    Regex.IsMatch(name, "^" + Regex.Escape drop + @"(\.[1-9][0-9]*)+$")

let private nameClashes (spec: Spec) =
    let names = Derived.dropNames spec

    [
        for name in Array.truncate mostDrops names do
            for other in names do
                if isFragmentName name other then
                    $"A fragment of the drop {name} could be named {other}, as another drop is. Rename one of them."
    ]

let running (spec: Spec) : string list =
    let used = eventCatalogue.All |> List.filter (fun p -> p.Role.IsTiming && not (p.IsDefault spec))

    [
        match (if used.IsEmpty then [] else obstacles spec) with
        | [] -> ()
        | reasons ->
            for parameter in used do
                $"{parameter.Column} = {Cells.text (parameter.Value spec)} needs a run on adaptive panels, "
                + $"""but {String.concat ", and " reasons}."""

        if ThroughPinchOff.Of spec then
            yield! nameClashes spec
    ]
