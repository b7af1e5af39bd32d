namespace Ehd

/// Which states of a case a step looks at.
[<RequireQualifiedAccess; NoComparison>]
type At =
    internal
    | Steady
    | Start
    | Finish
    | Times of float list
    | Series

/// Chooses the states to look at.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module At =
    /// The steady state.
    let steady: At = At.Steady

    /// The state at time 0.
    let start: At = At.Start

    /// The last good state of a run, however it ended, with the status of the run.
    let finish: At = At.Finish

    /// The states at these times. If they are among the case's Times, its stored run serves. A run that ends in an event
    /// before the last of them gives the state at the event too.
    let times (times: seq<float>) : At = At.Times(times |> Seq.distinct |> Seq.sort |> List.ofSeq)

namespace Ehd.Sweeps

open Ehd
open Ehd.Engine

/// The states that a case reached, and how it ended.
[<NoComparison>]
type internal Reached = { States: Snapshot list; Ending: string; Remark: string }

/// Solves a case as far as the states that a step wants.
module internal States =
    let notConverged: string = Row.status Status.NotConverged

    /// That of a run in time, and of the fields on any state.
    let tolerance (spec: Spec) : float = defaultArg (Tolerance.Get spec) 1e-6

    let isEvolved (at: At) : bool = not (at.IsSteady || at.IsStart)

    let private isClose (a: float) (b: float) = abs (a - b) <= 1e-13 * abs b

    /// Adds the times that are asked for to the case's own.
    let prepare (at: At) (spec: Spec) : Spec =
        match at with
        | At.Times wanted ->
            let own = if T.Given spec |> Option.forall System.Double.IsFinite then Times.Of spec else []
            let added = wanted |> List.filter (fun time -> not (List.exists (isClose time) own))
            if added.IsEmpty then spec else Times.Set (own @ added) spec
        | _ -> spec

    let faults (at: At) (spec: Spec) : string list =
        match at with
        | At.Steady -> Validation.steady spec
        | At.Start -> Validation.moving spec
        | At.Times [] -> [ "At.times has no times." ]
        | _ -> Validation.evolving (prepare at spec)

    let count (at: At) (spec: Spec) : int =
        match at with
        | At.Times times -> times.Length
        | At.Series -> (Times.Of spec).Length + 1
        | _ -> 1

    let key (at: At) (spec: Spec) : string =
        match at with
        | At.Steady -> "at = steady"
        | At.Start -> "at = start"
        | At.Finish -> "at = finish; " + Description.timesKey spec
        | At.Series -> "at = series; " + Description.timesKey spec
        | At.Times times -> "at = " + Print.numbers times + "; " + Description.timesKey (prepare at spec)

    let ofSolution (solution: Solution) : Reached =
        {
            States = Option.toList (Option.ofObj solution.Snapshot)
            Ending = Row.status solution.Status
            Remark = solution.Message
        }

    let private statesOf (run: Evolution) =
        List.ofSeq run.Samples @ Option.toList (Option.ofObj run.Last)
        |> List.distinctBy (fun state -> state.Time, state.Drops.Count)

    let private hasEnded (run: Evolution) = run.Status = Status.Ok || run.Status = Status.NotConverged

    let private stateAt (states: Snapshot list) (time: float) =
        states |> List.tryFind (fun state -> isClose time state.Time)

    /// The times that were asked for by name, and that a run of the user's own had passed before they were.
    let private passedOver (at: At) (spec: Spec) (run: Evolution) =
        let wanted =
            match at with
            | At.Times times -> times
            | At.Series when (Times.Given spec).IsSome -> Times.Of spec
            | _ -> []

        match Parameters.Checkpoint.Get spec, run.Last with
        | None, _
        | _, null -> []
        | Some _, last ->
            let states = statesOf run
            wanted |> List.filter (fun time -> time < last.Time && (stateAt states time).IsNone)

    /// A checkpoint cannot go back, so earlier states come from a second run, which leaves the user's file alone.
    let private makeUp (context: Context) (spec: Spec) (times: float list) : Reached =
        let again = spec |> Parameters.Checkpoint.Put None |> T.Put None |> Times.Set times |> Evolutions.run context
        let states = List.choose (stateAt (statesOf again)) times
        let lost = times |> List.filter (stateAt states >> Option.isNone)

        if lost.IsEmpty then
            { States = states; Ending = Row.ok; Remark = "" }
        else
            {
                States = states
                Ending = if hasEnded again then "not reached" else Row.status again.Status
                Remark = $"The checkpoint has no state at t = {Print.numbers lost}. {again.Message}".TrimEnd()
            }

    let private ofEvolution (at: At) (context: Context) (spec: Spec) (run: Evolution) (earlier: Snapshot list) =
        let last = Option.toList (Option.ofObj run.Last)
        let all = earlier @ statesOf run |> List.sortBy _.Time
        let isWhole = hasEnded run
        let isAtEvent = run.StopReason = StopReason.Event

        let stopped =
            [
                for state in last do
                    let prefix = System.FormattableString.Invariant $"Stopped at t = {state.Time:G7}: "

                    if run.StopReason = StopReason.Steady then
                        prefix + "steady."
                    elif run.StopReason = StopReason.Condition then
                        let met = Stop.Of spec |> List.filter (fun stop -> Problems.holds context.Recorder stop state)
                        prefix + String.concat " and " (List.map Forms.stopText met) + "."
            ]

        let caveat = if run.Status = Status.Cancelled && not all.IsEmpty then Row.unmeasured else ""
        let remark = String.concat " " (stopped @ List.filter ((<>) "") [ run.Message; caveat ])
        let reached = { States = all; Ending = Row.status run.Status; Remark = remark }

        match at with
        | At.Times wanted ->
            let states = List.choose (stateAt all) wanted

            if isAtEvent && List.last wanted >= last.Head.Time then
                { reached with States = List.distinctBy _.Time (states @ last) }
            elif states.Length < wanted.Length && isWhole then
                let remark = $"The run has no state at {wanted.Length - states.Length} of the times. {remark}".TrimEnd()
                { States = states; Ending = "not reached"; Remark = remark }
            elif states.Length = wanted.Length && not isWhole then
                { States = states; Ending = Row.ok; Remark = "Later in the run: " + remark }
            else
                { reached with States = states }
        | _ -> reached

    let private evolve (at: At) (context: Context) (spec: Spec) =
        let run = Evolutions.run context (prepare at spec)

        match passedOver at spec run with
        | [] -> ofEvolution at context spec run []
        | times ->
            let earlier = makeUp context spec times
            let reached = ofEvolution at context spec run earlier.States
            if earlier.Ending = Row.ok then reached else { earlier with States = reached.States }

    /// The states may not be converged: only a convergence study takes them as they are. At.Finish has all
    /// of the run's, since its last may not be good.
    let reach (at: At) (context: Context) (spec: Spec) : Reached =
        match at with
        | At.Steady -> ofSolution (SteadySolver.Solve(Problems.problem context spec, Problems.options context spec))
        | At.Start -> ofSolution (VelocitySolver.Solve(Problems.problem context spec, Problems.options context spec))
        | _ -> evolve at context spec

    /// Leaves out the states that miss the tolerance. An event may miss it, unless the run as a whole has.
    let converged (at: At) (spec: Spec) (reached: Reached) : Reached =
        let isGood (state: Snapshot) =
            state.ErrorEstimate <= tolerance spec || not (isNull state.Event) && reached.Ending <> notConverged

        let good, missed = List.partition isGood reached.States
        let adding (sentence: string) = $"{reached.Remark} {sentence}".TrimStart()

        let kept =
            match missed with
            | [] -> reached
            | first :: _ ->
                let since = $"The states from t = {Print.number first.Time} on miss the tolerance"

                {
                    States = good
                    Ending = if reached.Ending = Row.ok then notConverged else reached.Ending
                    Remark =
                        if at.IsFinish && good |> List.exists (fun state -> state.Time > first.Time) then
                            reached.Remark
                        else
                            adding $"{since}, and are left out."
                }

        match at with
        | At.Steady
        | At.Start -> if reached.Ending = notConverged then { reached with States = [] } else reached
        | At.Finish -> { kept with States = Option.toList (List.tryLast good) }
        | _ -> kept

    /// What a state says of a pinch-off that its run went through.
    let private passing (spec: Spec) (state: Snapshot) (met: RunEvent) =
        let name = Fragments.name (Derived.dropNames spec) state met.Drop
        let estimate = state.ErrorEstimate.ToString("0.0e0", System.Globalization.CultureInfo.InvariantCulture)

        $"A neck of drop {name} has pinched off, and the run goes on with the fragments."
        + (if state.ErrorEstimate <= tolerance spec then
               ""
           else
               $" The error in lengths is about {estimate} there, above tol.")

    /// The states' rows. The last state's have the ending and its remark if that is ok or an event, or if only the finish
    /// is wanted. Otherwise a failure is one more row, with no numbers.
    let rows (at: At) (spec: Spec) (describe: Snapshot -> Row list) (reached: Reached) : Row[] =
        let last = reached.States.Length - 1
        let isEvent = isEvolved at && List.contains reached.Ending Row.events
        let endsOnState = last >= 0 && (reached.Ending = Row.ok || isEvent || at.IsFinish)

        let marked (status: string) (remark: string) (row: Row) =
            { row with
                Status = if row.Status = Row.ok then status else row.Status
                Message = (row.Message + " " + remark).Trim()
            }

        [|
            for index, state in List.indexed reached.States do
                let isEnd = index = last && endsOnState

                let passed =
                    match state.Event with
                    | NonNull met when ThroughPinchOff.Of spec && met.Kind = Status.PinchOff ->
                        let mark = marked (if isEnd then Row.ok else Row.status met.Kind) (passing spec state met)
                        fun row -> if isEnd || Fragments.isAbout state met.Drop row then mark row else row
                    | _ -> id

                let ended = if isEnd then marked reached.Ending reached.Remark else id
                yield! describe state |> List.map (passed >> ended)

            if reached.Ending <> Row.ok && not endsOnState then
                Row.failure reached.Ending reached.Remark
        |]
