namespace Ehd

open System
open Ehd.Engine

/// A number that is measured on a drop: for a column, a stop condition or a convergence study.
[<RequireQualifiedAccess; ReferenceEquality>]
type Quantity =
    internal
        {
            Column: string
            Read: Snapshot -> int -> float
        }

    /// The name of its column.
    override this.ToString() : string = this.Column

/// The quantities. Each one's column is given in brackets.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Quantity =
    let private ofState (column: string) (read: Snapshot -> float) : Quantity =
        { Column = column; Read = fun state _ -> read state }

    /// For what takes a pass over all the drops, and would be read again for each of them.
    let private once (read: Snapshot -> float) : Snapshot -> float =
        let known = Runtime.CompilerServices.ConditionalWeakTable<Snapshot, float ref>()
        fun state -> known.GetValue(state, fun _ -> ref (read state)).Value

    let private ofDrop (column: string) (read: DropMeasures -> float) : Quantity =
        { Column = column; Read = fun state drop -> read state.Drops[drop] }

    let private ofPair (column: string) (read: Vec3 -> Vec3 -> float) : Quantity =
        ofState column (fun state ->
            if state.Drops.Count < 2 then
                nan
            else
                let first, second = state.Drops[0], state.Drops[1]
                read (first.Centroid - second.Centroid) (first.Velocity - second.Velocity))

    /// The time (t).
    let time: Quantity = ofState "t" _.Time

    /// The deformation (a∥ − a⊥)/(a∥ + a⊥), along and across the field's axis (D).
    let D: Quantity = ofDrop "D" _.Deformation

    /// a∥/a⊥, which is below 1 for a flat drop (aspect_ratio).
    let aspectRatio: Quantity = ofDrop "aspect_ratio" _.AspectRatio

    /// The radius in the plane through the centroid, across the field's axis (waist).
    let waist: Quantity = ofDrop "waist" _.Waist

    /// The curvature ∇·n at the pole that the field's axis points to; 2 on the unit sphere (tip_curvature).
    let tipCurvature: Quantity = ofDrop "tip_curvature" _.TipCurvature

    /// The fraction of a steady drop's area that has surfactant; below 1 only for caps at Pe = ∞ (covered_fraction).
    let coveredFraction: Quantity = ofDrop "covered_fraction" _.CoveredFraction

    /// The angle in degrees, seen from the centroid, from the field's axis to the nth edge of those caps (cap_edge_n).
    let capEdge (n: int) : Quantity =
        if n < 1 then
            raise (ArgumentException $"Quantity.capEdge = {n} is out of range: it must be at least 1.")

        ofDrop $"cap_edge_{n}" (fun drop ->
            if n <= drop.CapEdges.Count then Double.RadiansToDegrees drop.CapEdges[n - 1] else nan)

    /// The deformation (L − B)/(L + B) along the longest and shortest axes, for a drop with no symmetry (D_principal).
    let principalD: Quantity = ofDrop "D_principal" _.PrincipalDeformation

    /// The angle from the field's axis to the drop's longest axis, from 0 to 90 degrees (tilt).
    let tilt: Quantity = ofDrop "tilt" (fun drop -> Double.RadiansToDegrees drop.Tilt)

    /// The centre of volume's x (centroid_x).
    let centroidX: Quantity = ofDrop "centroid_x" _.Centroid.X

    /// The centre of volume's y (centroid_y).
    let centroidY: Quantity = ofDrop "centroid_y" _.Centroid.Y

    /// The centre of volume's z (centroid_z).
    let centroidZ: Quantity = ofDrop "centroid_z" _.Centroid.Z

    /// The velocity of the centre of volume along x (ux).
    let ux: Quantity = ofDrop "ux" _.Velocity.X

    /// The velocity of the centre of volume along y (uy).
    let uy: Quantity = ofDrop "uy" _.Velocity.Y

    /// The velocity of the centre of volume along z (uz).
    let uz: Quantity = ofDrop "uz" _.Velocity.Z

    /// The size of the angular velocity (omega).
    let omega: Quantity = ofDrop "omega" _.AngularVelocity.Length

    /// The largest tangential speed on the surface, relative to the centroid (surface_speed).
    let surfaceSpeed: Quantity = ofDrop "surface_speed" _.MaxSurfaceSpeed

    /// The lowest z on the surface (z_min).
    let zMin: Quantity = ofDrop "z_min" _.LowerCorner.Z

    /// The highest z on the surface (z_max).
    let zMax: Quantity = ofDrop "z_max" _.UpperCorner.Z

    /// The surface area (area).
    let area: Quantity = ofDrop "area" _.Area

    /// The volume (volume).
    let volume: Quantity = ofDrop "volume" _.Volume

    /// The lowest Γ (Gamma_min).
    let gammaMin: Quantity = ofDrop "Gamma_min" _.GammaMin

    /// The highest Γ (Gamma_max).
    let gammaMax: Quantity = ofDrop "Gamma_max" _.GammaMax

    /// Γ at the pole that the field's axis points to (Gamma_pole).
    let gammaPole: Quantity = ofDrop "Gamma_pole" _.GammaPole

    /// Γ at the highest point along z (Gamma_top).
    let gammaTop: Quantity = ofDrop "Gamma_top" _.GammaTop

    /// Γ at the lowest point along z (Gamma_bottom).
    let gammaBottom: Quantity = ofDrop "Gamma_bottom" _.GammaBottom

    /// The surface charge at the highest point along z (charge_top).
    let chargeTop: Quantity = ofDrop "charge_top" _.ChargeTop

    /// The integral of the surface charge (net_charge).
    let netCharge: Quantity = ofDrop "net_charge" _.NetCharge

    /// The relative change in volume since time 0 (volume_drift).
    let volumeDrift: Quantity = ofDrop "volume_drift" _.VolumeDrift

    /// The relative change in the surfactant's mass since time 0 (mass_drift).
    let massDrift: Quantity = ofDrop "mass_drift" _.MassDrift

    /// The least gap between two drops, their images in a box, or a drop and the wall (gap).
    let gap: Quantity = ofState "gap" (once _.LeastGap)

    /// The effective conductivity of a box along the field, over the medium's (conductivity).
    let conductivity: Quantity = ofState "conductivity" _.Conductivity

    /// The share of a box that the drops fill (volume_fraction).
    let volumeFraction: Quantity = ofState "volume_fraction" (once _.VolumeFraction)

    /// The distance between the centroids of the first two drops (distance).
    let distance: Quantity = ofPair "distance" (fun offset _ -> offset.Length)

    /// The rate of change of that distance, below 0 as they approach (distance_rate).
    let distanceRate: Quantity = ofPair "distance_rate" (fun offset velocity -> offset.Dot velocity / offset.Length)

    let internal degree: Quantity = ofDrop "p_used" (fun drop -> float drop.Degree)

    let internal errorEstimate: Quantity = ofState "error_estimate" _.ErrorEstimate

    /// All that a user's stop condition can read. Stored calls hold them in this order, so new ones go last.
    let internal all: Quantity list =
        [ time; D; principalD; tilt; centroidX; centroidY; centroidZ; ux; uy; uz; omega; surfaceSpeed; zMin; zMax ]
        @ [ area; volume; gammaMin; gammaMax; gammaPole; gammaTop; gammaBottom; chargeTop; netCharge ]
        @ [ volumeDrift; massDrift; gap; distance; distanceRate ]
        @ [ aspectRatio; waist; tipCurvature; conductivity; volumeFraction ]
