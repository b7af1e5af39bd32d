/// The steps whose rows are quantities measured on drops.
module internal Ehd.Sweeps.Measures

open Ehd
open Ehd.Engine

let private cells (quantities: Quantity list) (state: Snapshot) (drop: int) =
    [| for quantity in quantities -> Cell.Number(quantity.Read state drop) |]

let private columns (quantities: Quantity list) = quantities |> List.map _.Column

/// A row for each drop and state, with these quantities.
let step (name: string) (at: At) (choose: Spec -> Quantity list) : Step =
    {
        Name = name
        IsPerDrop = not at.IsSteady
        Faults = States.faults at
        Size = fun spec -> int64 (States.count at spec) * int64 (Derived.drops spec).Length
        Job =
            fun spec ->
                let quantities, names = choose spec, Derived.dropNames spec
                let namesEventDrop = States.isEvolved at && (names.Length > 1 || ThroughPinchOff.Of spec)

                let rows (state: Snapshot) =
                    let ofEvent = if namesEventDrop then [| Fragments.eventDrop names state |] else [||]

                    List.init state.Drops.Count (fun drop ->
                        Fragments.row state drop (Array.append (cells quantities state drop) ofEvent))

                let all = columns quantities @ (if namesEventDrop then [ "event_drop" ] else [])

                Step.job spec ("measures; " + States.key at spec) all (fun context ->
                    States.reach at context spec |> States.converged at spec |> States.rows at spec rows)
    }

/// The quantities given, then the case's own, then the accuracy.
let private complete (spec: Spec) (quantities: Quantity list) =
    let chosen = quantities @ spec.Measures @ [ Quantity.degree; Quantity.errorEstimate ]
    List.distinctBy (fun (quantity: Quantity) -> quantity.Column) chosen

let private orientation (spec: Spec) =
    if (Flow.Of spec).IsStill && Perturbation.Of spec = 0.0 then
        []
    else
        [ Quantity.principalD; Quantity.tilt ]

/// What a box gives as a whole.
let bulk: Quantity list = [ Quantity.conductivity; Quantity.volumeFraction ]

let private spacing (spec: Spec) =
    match (Derived.drops spec).Length with
    | _ when hasBox spec -> Quantity.gap :: bulk
    | 1 when not (hasWall spec) -> []
    // Once a drop has broken up, the first two are no longer the pair.
    | 2 when not (ThroughPinchOff.Of spec) -> [ Quantity.gap; Quantity.distance; Quantity.distanceRate ]
    | _ -> [ Quantity.gap ]

/// A quadrupole may leave caps at the poles and a belt between them. The edges below the equator mirror those above,
/// unless the drop settles.
let private caps (spec: Spec) =
    let mayHaveCaps (drop: DropSpec) = Spec.ofDrop spec drop |> fun own -> isCovered own && Pe.Of own = infinity

    if List.exists mayHaveCaps (Derived.drops spec) then
        Quantity.coveredFraction
        :: List.map Quantity.capEdge (if Eq.Of spec = 0.0 && not (hasBo spec) then [ 1 ] else [ 1; 2 ])
    else
        []

let private ofSteadyState (spec: Spec) =
    let shape = [ Quantity.aspectRatio; Quantity.waist; Quantity.tipCurvature ]
    let velocity = if hasBo spec then [ Quantity.ux; Quantity.uy; Quantity.uz ] else []
    complete spec ([ Quantity.D; Quantity.gammaPole ] @ velocity @ orientation spec @ shape @ caps spec)

let private ofRun (spec: Spec) =
    let measured =
        [
            yield! [ Quantity.time; Quantity.D ]
            yield! orientation spec
            yield! [ Quantity.centroidX; Quantity.centroidY; Quantity.centroidZ; Quantity.ux; Quantity.uy; Quantity.uz ]
            yield! spacing spec

            if ReE.Of spec > 0.0 then
                yield! [ Quantity.omega; Quantity.netCharge ]

            yield! [ Quantity.gammaMin; Quantity.gammaMax; Quantity.volumeDrift; Quantity.massDrift ]

            if ThroughPinchOff.Of spec then
                Quantity.volume
        ]

    complete spec measured @ Fragments.eventQuantities

let steady: Step = step "steady" At.Steady ofSteadyState

let evolve: Step = step "evolve" At.Series ofRun

let final: Step = step "final" At.Finish ofRun

let velocities: Step =
    step "velocities" At.Start (fun spec -> complete spec ([ Quantity.ux; Quantity.uy; Quantity.uz ] @ spacing spec))

/// A step along the steady branch. The case's own Ca_E plays no part.
let private alongBranch
    (name: string)
    (maxCaE: float)
    (size: int64)
    (names: Spec -> string list)
    (solve: Spec -> Problem -> SolverOptions -> Row[])
    : Step =
    {
        Name = name
        IsPerDrop = false
        Faults = fun spec -> Within.check Within.positive "The highest CaE" maxCaE @ Validation.stationary spec
        Size = fun _ -> size
        Job =
            fun given ->
                let spec = CaE.Set maxCaE given

                Step.job spec name (names spec) (fun context ->
                    solve spec (Problems.problem context spec) (Problems.options context spec))
    }

let private pointRows (describe: Snapshot -> Cell[]) (spec: Spec) (point: Solution) =
    States.ofSolution point
    |> States.converged At.Steady spec
    |> States.rows At.Steady spec (fun state ->
        [ Row.success None (Array.append [| Cell.Number point.CaE |] (describe state)) ])

let critical (maxCaE: float) : Step =
    alongBranch
        "critical"
        maxCaE
        1L
        (fun spec -> "CaE_critical" :: columns (ofSteadyState spec))
        (fun spec problem options ->
            SteadySolver.Critical(problem, options) |> pointRows (fun state -> cells (ofSteadyState spec) state 0) spec)

let private branchRows (spec: Spec) (branch: Branch) =
    let describe (point: Solution) (state: Snapshot) =
        let rate = point.GrowthRate.GetValueOrDefault nan

        let stability =
            if Seq.contains point branch.Folds then Cell.Text "fold"
            elif rate < 0.0 then Cell.Text "stable"
            elif rate >= 0.0 then Cell.Text "unstable"
            else Cell.Empty

        Array.append [| stability; Cell.Number rate |] (cells (ofSteadyState spec) state 0)

    let rows = branch.Points |> Seq.collect (fun point -> pointRows (describe point) spec point) |> Array.ofSeq

    if branch.Status <> Status.Ok then
        Array.append rows [| Row.failure (Row.status branch.Status) branch.Message |]
    else
        // The last row says why the branch ends there.
        let isLast (index: int) (row: Row) = index = rows.Length - 1 && row.Status = Row.ok
        rows |> Array.mapi (fun index row -> if isLast index row then { row with Message = branch.Message } else row)

let branch (maxCaE: float) : Step =
    let names (spec: Spec) = [ "CaE"; "stability"; "growth_rate" ] @ columns (ofSteadyState spec)

    alongBranch "branch" maxCaE 100L names (fun spec problem options ->
        branchRows spec (SteadySolver.Continue(problem, options)))
