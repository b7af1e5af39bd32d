namespace Ehd

open Ehd.Sweeps

/// Makes and reads cases.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Case =
    /// A clean unit sphere with λ = 1 at the origin, in a uniform field along z. R, Q and CaE are still to be set.
    let drop: Case = Case Spec.initial

    /// Gives a parameter a value.
    let set (parameter: Parameter<'T>) (value: 'T) (case: Case) : Case = case.With(parameter.Set value)

    /// A parameter's value. It is an error to ask for one that is not set and has no default.
    let get (parameter: Parameter<'T>) (case: Case) : 'T = parameter.Of case.Spec

    /// Chooses the applied field.
    let field (field: Field) (case: Case) : Case = set Field field case

    /// Changes each drop, given its number from 1. An Arrangement places the drops now, and is then no longer set; the
    /// columns arranged_fraction, arranged_spread and arranged_seed keep what it had.
    let mapDrops (change: int -> Drop -> Drop) (case: Case) : Case =
        case.With(fun spec ->
            let changed = Derived.drops spec |> List.mapi (fun index drop -> (change (index + 1) (Drop drop)).Spec)

            let kept =
                [
                    "arranged_fraction", VolumeFraction.Given spec
                    "arranged_spread", SizeSpread.Given spec
                    "arranged_seed", Seed.Given spec |> Option.map float
                ]
                |> List.filter (fun (_, value) -> value.IsSome && isArranged spec)
                |> List.map (fun (column, value) -> column, box value.Value)

            Derived.withDrops changed { spec with Labels = spec.Labels @ kept })

    /// Adds columns to those that Study.steady, evolve, final, velocities, branch and critical give.
    let measure (quantities: Quantity list) (case: Case) : Case =
        case.With(fun spec -> { spec with Measures = spec.Measures @ quantities })

/// Makes the drops of a case that has several.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Drop =
    /// A drop of radius 1 with this centre. It has the case's R, Q, λ and surfactant unless it sets its own.
    let at (x: float, y: float, z: float) : Drop = Drop { Spec.unitDrop with Center = Engine.Vec3(x, y, z) }

    /// Names the drop, for the drop column and for messages.
    let named (name: string) (drop: Drop) : Drop = Drop { drop.Spec with Name = Some name }

    /// Sets the radius of the undeformed drop.
    let radius (radius: float) (drop: Drop) : Drop = Drop { drop.Spec with Radius = radius }

    /// Gives the drop a value of its own.
    let set (parameter: DropParameter<'T>) (value: 'T) (drop: Drop) : Drop =
        Drop(Spec.changeOwn (parameter.Set value) drop.Spec)

/// Makes parameters of your own.
[<RequireQualifiedAccess>]
module Parameter =
    /// A parameter that changes a case in any way, and shows its value in a column of this name.
    let define (column: string) (apply: 'T -> Case -> Case) : Parameter<'T> =
        let get (spec: Spec) =
            spec.Labels
            |> List.tryPick (function
                | name, (:? 'T as value) when name = column -> Some value
                | _ -> None)

        let set (value: 'T) (spec: Spec) =
            let changed = (apply value (Case spec)).Spec
            { changed with Labels = List.filter (fst >> (<>) column) changed.Labels @ [ column, box value ] }

        Parameter<'T> { Name = column; Given = get; Get = get; Put = Option.foldBack set }
