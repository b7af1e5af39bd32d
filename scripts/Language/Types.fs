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

    /// The engine's limit for one call, which it would meet only after the case is solved.
    let fieldPoints = 1 <<< 22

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
type Case internal (specs: Spec[], places: int[], width: int, options: RunOptions) =
    // The functions of Run cannot tell a case from a sweep by its type, so what they give may hold many cases.
    inherit Sweep(specs, places, width, options)

    internal new(spec: Spec) = Case([| spec |], [| 0 |], 1, RunOptions.Default)

    member internal this.Spec: Spec =
        match this.Specs with
        | [| spec |] -> spec
        | many -> raise (StudyException $"One case is wanted here, but this is a sweep of {many.Length}.")

    /// A changed case, which runs as this one would.
    member internal this.With(change: Spec -> Spec) : Case =
        Case(Array.map change this.Specs, this.Places, this.Width, this.Options)

/// One of several drops.
[<Sealed>]
type Drop internal (spec: DropSpec) =
    member internal _.Spec: DropSpec = spec

/// Something that a case can set and a sweep can vary.
type Parameter<'T> internal (slot: Slot<'T>) =
    member internal _.Given: Spec -> 'T option = slot.Given
    member internal _.Get: Spec -> 'T option = slot.Get
    member internal _.Put: 'T option -> Spec -> Spec = slot.Put
    member internal _.Set (value: 'T) (spec: Spec) : Spec = slot.Put (Some value) spec

    /// The value or the default. It is an error if there is neither.
    member internal _.Of(spec: Spec) : 'T =
        match slot.Get spec with
        | Some value -> value
        | None -> raise (StudyException $"{slot.Name} is read before it is set. Set it, or sweep over it, first.")

    /// The parameter's name.
    override _.ToString() : string = slot.Name

/// A parameter that each drop may also set for itself.
type DropParameter<'T> internal (slot: Slot<'T>) =
    inherit Parameter<'T>(slot)
