namespace Ehd

open Ehd.Sweeps

/// What the plane z = 0 is.
[<RequireQualifiedAccess; NoComparison>]
type Wall =
    internal
    | Absent
    | Electrode
    | Insulator

/// The parameter Wall, and its values. The drops are above a wall, and the fluid does not slip on it.
[<Sealed>]
type WallParameter internal (slot: Slot<Wall>) =
    inherit Parameter<Wall>(slot)

    /// No wall.
    member _.none: Wall = Wall.Absent

    /// A plane at one potential, across the field.
    member _.electrode: Wall = Wall.Electrode

    /// A plane through which no current passes, along the field.
    member _.insulator: Wall = Wall.Insulator

/// The parameters of a drop in the laboratory: an alternating field, gravity and a wall.
[<AutoOpen>]
module LaboratoryParameters =
    let private catalogue = Catalogue()

    let internal declaredLaboratory () : Declared list = catalogue.All

    /// ω ε₀/σ₀ of an alternating field, whose strength is then the rms value; 0, for a steady field, by default.
    let Frequency: Parameter<float> =
        { Declaration.create "Frequency" "frequency" Form.number "ω ε₀/σ₀ of an alternating field, not hertz" with
            Default = Default.Value 0.0
            Range = Within.range "at least 0, or infinite" (fun x -> x >= 0.0)
            Shown = Shown.WhenSet
        }
        |> catalogue.OfCase
        |> Parameter

    /// The Bond number (ρ_drop − ρ₀) g a²/γ, which is below 0 for a drop that rises; 0 by default.
    let Bo: DropParameter<float> =
        { Declaration.create "Bo" "Bo" Form.number "the Bond number; below 0 the drop rises" with
            Spellings = [ "Bond number" ]
            Label = "$Bo$"
            Default = Default.Value 0.0
            Range = Within.finite
            Shown = Shown.WhenSet
        }
        |> catalogue.OfDrop
        |> DropParameter

    let private dropViews (spec: Spec) =
        match Drops.Given spec with
        | Some drops -> drops |> List.map (fun drop -> Spec.ofDrop spec drop.Spec)
        | None -> [ spec ]

    /// Whether any drop has a Bond number, if only 0.
    let internal hasBo (spec: Spec) : bool = dropViews spec |> List.exists (Bo.Given >> Option.isSome)

    /// Whether gravity acts on any drop.
    let internal hasWeight (spec: Spec) : bool = dropViews spec |> List.exists (fun own -> Bo.Of own <> 0.0)

    /// The direction of gravity; (0, 0, −1) by default.
    let Gravity: Parameter<float * float * float> =
        { Declaration.create "Gravity" "gravity" Forms.vector "the direction of gravity" with
            Spellings = [ "gravity direction" ]
            Default = Default.Value(0.0, 0.0, -1.0)
            Range = Within.direction
            Applies = hasBo
        }
        |> catalogue.OfCase
        |> Parameter

    /// The plane z = 0, below the drops; none by default.
    let Wall: WallParameter =
        let kinds = Form.choice [ "none", Wall.Absent; "electrode", Wall.Electrode; "insulator", Wall.Insulator ]

        { Declaration.create "Wall" "wall" kinds "the plane z = 0, below the drops" with
            Spellings = [ "wall type" ]
            Default = Default.Value Wall.Absent
            Shown = Shown.WhenSet
        }
        |> catalogue.OfCase
        |> WallParameter

    let internal hasWall (spec: Spec) : bool = not (Wall.Of spec).IsAbsent
