/// A valid case, as the engine takes it.
module internal Ehd.Sweeps.Problems

open System
open Ehd
open Ehd.Engine

let private ofPoint (recorder: Recorder) (f: UserFunction) (result: float[] -> 'T) =
    let call = recorder.Watch f
    Func<Vec3, 'T>(fun point -> result (call [| point.X; point.Y; point.Z |]))

let private drop (recorder: Recorder) (case: Spec) (spec: DropSpec) =
    let own = Spec.ofDrop case spec

    Engine.Drop(
        Name = Option.toObj spec.Name,
        Center = spec.Center,
        Radius = spec.Radius,
        R = defaultArg (R.Get own) 1.0,
        Q = defaultArg (Q.Get own) 1.0,
        Lambda = Lambda.Of own,
        Bo = Bo.Of own,
        Pe = (if isCovered own then Pe.Of own else infinity),
        EquationOfState =
            (match eosName.Of own with
             | "linear" -> EquationOfState.Linear(Beta.Of own)
             | "langmuir" -> EquationOfState.Langmuir(Beta.Of own, Xs.Of own)
             | _ -> EquationOfState.Clean),
        Shape =
            (match Shape.Of own with
             | Shape.Sphere -> InitialShape.Sphere
             | Shape.Ellipsoid axes -> InitialShape.Ellipsoid(axes.X, axes.Y, axes.Z)
             | Shape.Radial radius -> InitialShape.Radial(ofPoint recorder radius Array.head)
             | Shape.Mapped map -> InitialShape.Mapped(ofPoint recorder map (fun x -> Vec3(x[0], x[1], x[2])))),
        InitialConcentration =
            (match Concentration.Of own with
             | Concentration.Uniform -> null
             | Concentration.Custom concentration -> ofPoint recorder concentration Array.head)
    )

let private amplitude (recorder: Recorder) (schedule: Schedule) : Func<float, float> | null =
    match schedule with
    | Schedule.Constant -> null
    | Schedule.Between(on, off) -> Func<float, float>(fun t -> if on <= t && t < off then 1.0 else 0.0)
    | Schedule.Ramp(start, finish) -> Func<float, float>(fun t -> Math.Clamp((t - start) / (finish - start), 0.0, 1.0))
    | Schedule.Custom(_, f) ->
        let call = recorder.Watch f
        Func<float, float>(fun t -> Array.head (call [| t |]))

let private wall (spec: Spec) =
    match Wall.Of spec with
    | Wall.Absent -> WallKind.None
    | Wall.Electrode -> WallKind.Electrode
    | Wall.Insulator -> WallKind.Insulator

let problem (context: Context) (spec: Spec) : Problem =
    Problem(
        Drops = (Derived.drops spec |> List.map (drop context.Recorder spec) |> Array.ofList),
        Field =
            AppliedField(
                Uniform = Eu.Of spec,
                Quadrupole = Eq.Of spec,
                Axis = Derived.axis spec,
                Amplitude = amplitude context.Recorder (Schedule.Of spec),
                Switches = Array.ofList (Schedule.Of spec).Switches
            ),
        CaE = CaE.Of spec,
        ReE = ReE.Of spec,
        ChargeDiffusivity = ChargeDiffusivity.Of spec,
        FlowGradient = (Flow.Of spec).Gradient(FlowRate.Of spec),
        Perturbation = Perturbation.Of spec,
        Seed = Seed.Of spec,
        Frequency = Frequency.Of spec,
        Gravity = (Gravity.Of spec |> Vec3),
        Wall = wall spec,
        Box = Option.toNullable (Derived.sides spec)
    )

let options (context: Context) (spec: Spec) : SolverOptions =
    SolverOptions(
        Tolerance = Option.toNullable (Tolerance.Get spec),
        Degree = Option.toNullable (Degree.Get spec),
        MaxDegree = Option.toNullable (MaxDegree.Get spec),
        UseSymmetry = Symmetry.Of spec,
        FastSums = Option.toNullable (FastSums.Get spec),
        Threads = context.Threads,
        Cancellation = context.Cancellation
    )

/// Whether a condition holds for any drop.
let holds (recorder: Recorder) (stop: Stop) : Snapshot -> bool =
    let forDrop: Snapshot -> int -> bool =
        match stop with
        | Stop.Steady -> fun _ _ -> false
        | Stop.Above(quantity, bound) -> fun state drop -> quantity.Read state drop > bound
        | Stop.Below(quantity, bound) -> fun state drop -> quantity.Read state drop < bound
        | Stop.Custom condition ->
            let call = recorder.Watch condition
            fun state drop -> call [| for quantity in Quantity.all -> quantity.Read state drop |] = [| 1.0 |]

    fun state -> Seq.exists (forDrop state) (seq { 0 .. state.Drops.Count - 1 })

let evolution
    (context: Context)
    (spec: Spec)
    (resume: Evolution option)
    (onStep: Evolution -> unit)
    : EvolutionOptions =
    let conditions = Stop.Of spec |> List.filter (fun stop -> not stop.IsSteady) |> List.map (holds context.Recorder)

    let stopWhen: Func<Snapshot, bool> | null =
        if conditions.IsEmpty then
            null
        else
            Func<Snapshot, bool>(fun state -> conditions |> List.exists ((|>) state))

    EvolutionOptions(
        EndTime = T.Of spec,
        OutputTimes = Array.ofList (Times.Of spec),
        Scheme = (if (Scheme.Of spec).IsMidpoint then ImexScheme.Midpoint else ImexScheme.Ark4),
        Reparametrize = Reparametrize.Of spec,
        StopWhenSteady = (Stop.Of spec |> List.exists _.IsSteady),
        StopWhen = stopWhen,
        TimeTolerance = Option.toNullable (TimeTolerance.Get spec),
        FixedStep = Option.toNullable (TimeStep.Get spec),
        Thresholds = Threshold.ofCase spec,
        BreakUp = ThroughPinchOff.Of spec,
        ResumeFrom = Option.toObj resume,
        OnStep = Action<Evolution> onStep
    )
