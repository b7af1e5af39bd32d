namespace Ehd

open System
open Ehd.Sweeps

/// A study that cannot run as it is written, or a result store that cannot be used.
[<Sealed>]
type StudyException internal (message: string) =
    inherit Exception(message)

    /// The message alone: fsi prints this, and a stack trace would bury it.
    override _.ToString() : string = message

/// The sizes past which a study is refused.
module internal SweepLimits =
    let cases = 1_000_000
    let rows = 5_000_000
    let points = 1_001

    let checkCases (count: int64) : unit =
        if count > int64 cases then
            raise (StudyException $"The sweep would have {count} cases or more, and the limit is {cases}.")

/// How to run a sweep. None leaves a choice to the environment.
[<RequireQualifiedAccess>]
type internal RunOptions =
    {
        Threads: int option
        TimeLimit: float option
        Store: string option option
        IsQuiet: bool
    }

    static member Default: RunOptions = { Threads = None; TimeLimit = None; Store = None; IsQuiet = false }

/// Cases in order. It is only data: nothing is computed until a step of Study takes it.
type Sweep internal (specs: Spec[], places: int[], width: int, options: RunOptions) =
    member internal _.Specs: Spec[] = specs

    /// Each case's place among the values of the last Sweep.over, which had `Width` of them.
    member internal _.Places: int[] = places
    member internal _.Width: int = width
    member internal _.Options: RunOptions = options

/// One problem with its numerical settings. It serves wherever a sweep is wanted, as a sweep of one.
[<Sealed>]
type Case internal (spec: Spec) =
    inherit Sweep([| spec |], [| 0 |], 1, RunOptions.Default)
    member internal _.Spec: Spec = spec

/// One of several drops.
[<Sealed>]
type Drop internal (spec: DropSpec) =
    member internal _.Spec: DropSpec = spec

/// Something that a case can set and a sweep can vary.
type Parameter<'T> internal (name: string, get: Spec -> 'T option, set: 'T -> Spec -> Spec) =
    member internal _.Get: Spec -> 'T option = get
    member internal _.Set: 'T -> Spec -> Spec = set

    /// The parameter's name.
    override _.ToString() : string = name

/// A parameter that each drop may also set for itself.
type DropParameter<'T> internal (name: string, get: Material -> 'T option, set: 'T -> Material -> Material) =
    inherit
        Parameter<'T>(
            name,
            (fun spec -> get spec.Material),
            (fun value spec -> { spec with Material = set value spec.Material })
        )

    member internal _.SetOwn: 'T -> Material -> Material = set

/// Makes and reads cases.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Case =
    /// A clean unit sphere with λ = 1 at the origin, in a uniform field along z. R, Q and CaE are still to be set.
    let drop: Case = Case Spec.initial

    /// Gives a parameter a value.
    let set (parameter: Parameter<'T>) (value: 'T) (case: Case) : Case = Case(parameter.Set value case.Spec)

    /// A parameter's value. It is an error to ask for one that is not set and has no default.
    let get (parameter: Parameter<'T>) (case: Case) : 'T =
        match parameter.Get case.Spec with
        | Some value -> value
        | None -> raise (StudyException $"{parameter} is read before it is set. Set it, or sweep over it, first.")

    /// Chooses the applied field.
    let field (field: Field) (case: Case) : Case =
        let (Field.Strengths(uniform, quadrupole)) = field
        Case { case.Spec with Eu = uniform; Eq = quadrupole }

    /// Adds columns to those that Study.steady, evolve, final, velocities, branch and critical give.
    let measure (quantities: Quantity list) (case: Case) : Case =
        Case { case.Spec with Measures = case.Spec.Measures @ quantities }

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
        Drop { drop.Spec with Own = parameter.SetOwn value drop.Spec.Own }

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

        Parameter<'T>(column, get, set)
