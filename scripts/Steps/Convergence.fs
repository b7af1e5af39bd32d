namespace Ehd

/// The setting that a convergence study refines, and its values.
[<RequireQualifiedAccess; NoComparison>]
type Refine =
    internal
    | Degree of int list
    | Tolerance of float list
    | Step of float list

/// Chooses what to refine. The values may come in any order.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Refine =
    /// Pins p at each of these degrees. The rate is that of error ∝ exp(−rate p).
    let degree (degrees: seq<int>) : Refine = Refine.Degree(degrees |> Seq.distinct |> Seq.sort |> List.ofSeq)

    let private falling (values: seq<float>) = values |> Seq.distinct |> Seq.sortDescending |> List.ofSeq

    /// Runs at each of these tolerances. Pin p to refine the time steps alone. The rate is that of error ∝ tol^rate.
    let tolerance (tolerances: seq<float>) : Refine = Refine.Tolerance(falling tolerances)

    /// Runs with each of these constant time steps. The rate is the scheme's order: error ∝ dt^rate.
    let step (steps: seq<float>) : Refine = Refine.Step(falling steps)

/// An error that a convergence study measures.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type Deviation =
    internal
    | Shape
    | Gamma
    | OfQuantity of Quantity * exact: (Case -> float) option

/// Chooses the errors to measure.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Deviation =
    /// The largest distance from the finest run's surfaces, whatever their parametrization.
    let shape: Deviation = Deviation.Shape

    /// The largest difference in Γ from the finest run's, at nearest points.
    let gamma: Deviation = Deviation.Gamma

    /// The difference of a quantity from the finest run's.
    let ofQuantity (quantity: Quantity) : Deviation = Deviation.OfQuantity(quantity, None)

    /// The difference of a quantity from its exact value for the case.
    let fromExact (quantity: Quantity) (exact: Case -> float) : Deviation = Deviation.OfQuantity(quantity, Some exact)

namespace Ehd.Sweeps

open Ehd
open Ehd.Engine

/// Runs a case at several resolutions, and measures how the errors fall.
module internal Convergence =
    /// The slope of −ln(error) against the abscissa, by least squares. Errors after the least one, and those at the
    /// level of rounding, belong to a plateau and are left out.
    let rate (points: (float * float) list) : float =
        let usable = points |> List.filter (fun (_, error) -> error > 1e-14)
        let least = usable |> List.fold (fun least (_, error) -> min least error) infinity

        match List.tryFindIndex (snd >> (=) least) usable with
        | Some last when last >= 1 ->
            let x, y = usable[..last] |> List.map (fun (x, error) -> x, -log error) |> Array.ofList |> Array.unzip
            let struct (_, slope) = MathNet.Numerics.Fit.Line(x, y)
            slope
        | _ -> nan

    let private column (refine: Refine) =
        match refine with
        | Refine.Degree _ -> "p"
        | Refine.Tolerance _ -> "tol"
        | Refine.Step _ -> "dt"

    /// The cases from coarse to fine. Output times that nobody looks at would shorten the steps, so they go.
    let private levels (at: At) (refine: Refine) (given: Spec) : (float * Spec) list =
        let spec = given |> T.Put(T.Get(States.prepare at given)) |> Times.Set [] |> Parameters.Checkpoint.Put None

        match refine with
        | Refine.Degree degrees -> [ for p in degrees -> float p, Degree.Set p spec ]
        | Refine.Tolerance tolerances ->
            [ for tol in tolerances -> tol, spec |> Tolerance.Set tol |> TimeTolerance.Put None ]
        | Refine.Step steps ->
            // With a fixed step this only tightens the solves within it, whose errors would add up and hide the order.
            let tight = defaultArg (TimeTolerance.Get spec) 1e-12
            [ for dt in steps -> dt, spec |> TimeStep.Set dt |> TimeTolerance.Set tight ]

    let private name (spec: Spec) (deviation: Deviation) =
        match deviation with
        | Deviation.Shape -> "shape", None
        | Deviation.Gamma -> "Gamma", None
        | Deviation.OfQuantity(quantity, exact) -> quantity.Column, exact |> Option.map (fun exact -> exact (Case spec))

    let private isUsable (reached: Reached) = List.contains reached.Ending (Row.ok :: States.notConverged :: Row.events)

    /// The rows of one deviation of one drop at one time. `states` has one entry for each run, None if it failed.
    let private series
        (at: At)
        (refine: Refine)
        (label: string, exact: float option)
        (deviation: Deviation)
        (drop: int option)
        runs
        =
        let finest: Snapshot option = runs |> List.choose (fun (_, _, state) -> state) |> List.tryLast

        let measure (state: Snapshot) =
            let isReference = obj.ReferenceEquals(state, finest.Value) && exact.IsNone

            match deviation with
            | Deviation.OfQuantity(quantity, _) ->
                let read (state: Snapshot) = quantity.Read state drop.Value
                read state, (if isReference then nan else abs (read state - defaultArg exact (read finest.Value)))
            | _ when isReference -> nan, nan
            | _ ->
                let struct (shape, gamma) = state.DistanceTo finest.Value
                nan, (if deviation.IsShape then shape else gamma)

        let measured =
            runs |> List.map (fun (_, _, state) -> state |> Option.map measure |> Option.defaultValue (nan, nan))

        let abscissa (level: float, _, _) = if refine.IsDegree then level else -log level
        let fitted = rate (List.zip (List.map abscissa runs) (List.map snd measured))

        [
            for (level, reached: Reached, state), (value, error) in List.zip runs measured do
                let time = if at.IsSteady || state.IsNone then nan else state.Value.Time
                let numbers = if state.IsSome then [ value; error; fitted ] else []

                let cells =
                    [| Cell.Number time; Cell.Text label; Cell.Number level; yield! List.map Cell.Number numbers |]

                let row =
                    match drop, finest with
                    | Some index, Some reference -> Fragments.row reference index cells
                    | _ -> Row.success drop cells

                match state |> Option.map (fun found -> Option.ofObj found.Event) with
                | Some None -> row
                | Some(Some met) -> { row with Status = Row.status met.Kind }
                | None -> { row with Status = reached.Ending; Message = reached.Remark }
        ]

    let private compute (at: At) (refine: Refine) (deviations: Deviation list) (spec: Spec) (context: Context) =
        let cases = levels at refine spec

        let runs =
            cases
            |> List.mapi (fun index (level, case) ->
                let report (fraction: float) = context.Report((float index + fraction) / float cases.Length)
                report 0.0
                let reached = States.reach at { context with Report = report } case
                context.Cancellation.ThrowIfCancellationRequested()
                level, reached)

        let stateAt (moment: int) (reached: Reached) =
            if not (isUsable reached) then None
            elif at.IsFinish then List.tryLast reached.States
            else List.tryItem moment reached.States

        // An event takes the place of the first time that it forestalls, and there is nothing to measure at later ones.
        let isPastEvent (moment: int) (reached: Reached) =
            List.contains reached.Ending Row.events && (stateAt moment reached).IsNone

        let comparable (moment: int) (finest: Snapshot option) (level: float, reached: Reached) =
            let absent (remark: string) = level, { reached with Ending = "not reached"; Remark = remark }, None

            match stateAt moment reached with
            | Some state when not (Fragments.areAlike state finest.Value) ->
                absent "This run has met other events than the finest has."
            | _ when isPastEvent moment reached -> absent reached.Remark
            | state -> level, reached, state

        [|
            for moment in 0 .. States.count at spec - 1 do
                if not (List.forall (snd >> isPastEvent moment) runs) then
                    let finest = runs |> List.choose (snd >> stateAt moment) |> List.tryLast
                    let states = List.map (comparable moment finest) runs
                    let count = finest |> Option.map _.Drops.Count |> Option.defaultValue (Derived.drops spec).Length

                    for deviation in deviations do
                        let named = name spec deviation

                        for drop in (if deviation.IsOfQuantity then List.init count Some else [ None ]) do
                            yield! series at refine named deviation drop states
        |]

    let private faults (at: At) (refine: Refine) (deviations: Deviation list) (spec: Spec) =
        let cases = levels at refine spec

        [
            if cases.Length < 2 then
                $"A convergence study needs at least two values of {column refine}."

            if deviations.IsEmpty then
                "A convergence study needs at least one deviation to measure."

            if refine.IsStep && not (States.isEvolved at) then
                "Refine.step needs a run in time: use At.finish or At.times."

            for _, case in cases do
                yield! Validation.case case @ States.faults at case
        ]

    let step (at: At) (refine: Refine) (deviations: Deviation list) : Step =
        let job (spec: Spec) =
            let describe (label: string, exact: float option) = label + " " + Print.numbers (Option.toList exact)
            let cases = levels at refine spec
            let values = Print.numbers (List.map fst cases)
            let measured = deviations |> List.map (name spec >> describe) |> String.concat ", "
            let key = "convergence " + values + "; of = " + measured + "; " + States.key at (snd cases.Head)
            let columns = [ "t"; "quantity"; column refine; "value"; "error"; "rate" ]
            Step.job (Parameters.Checkpoint.Put None spec) key columns (compute at refine deviations spec)

        let size (spec: Spec) =
            [ States.count at spec; deviations.Length; (Derived.drops spec).Length; (levels at refine spec).Length ]
            |> List.fold (fun product count -> product * int64 count) 1L

        {
            Name = "convergence"
            IsPerDrop = true
            Faults = faults at refine deviations
            Size = size
            Job = job
        }
