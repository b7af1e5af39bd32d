/// A valid case, as the engine takes it.
module internal Ehd.Sweeps.Problems

open System
open Ehd
open Ehd.Engine

let private ofPoint (recorder: Recorder) (f: UserFunction) (result: float[] -> 'T) =
    let call = recorder.Watch f
    Func<Vec3, 'T>(fun point -> result (call [| point.X; point.Y; point.Z |]))

let private drop (recorder: Recorder) (spec: DropSpec) =
    let own = spec.Own

    Engine.Drop(
        Name = Option.toObj spec.Name,
        Center = spec.Center,
        Radius = spec.Radius,
        R = defaultArg own.R 1.0,
        Q = defaultArg own.Q 1.0,
        Lambda = Material.lambda own,
        Pe = (if Material.isClean own then infinity else Material.pe own),
        EquationOfState =
            (match Material.eos own with
             | "linear" -> EquationOfState.Linear own.Beta.Value
             | "langmuir" -> EquationOfState.Langmuir(own.Beta.Value, own.Xs.Value)
             | _ -> EquationOfState.Clean),
        Shape =
            (match Material.shape own with
             | Shape.Sphere -> InitialShape.Sphere
             | Shape.Ellipsoid axes -> InitialShape.Ellipsoid(axes.X, axes.Y, axes.Z)
             | Shape.Radial radius -> InitialShape.Radial(ofPoint recorder radius Array.head)
             | Shape.Mapped map -> InitialShape.Mapped(ofPoint recorder map (fun x -> Vec3(x[0], x[1], x[2])))),
        InitialConcentration =
            (match Material.concentration own with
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

let problem (context: Context) (spec: Spec) : Problem =
    Problem(
        Drops = (Spec.drops spec |> List.map (drop context.Recorder) |> Array.ofList),
        Field =
            AppliedField(
                Uniform = spec.Eu,
                Quadrupole = spec.Eq,
                Axis = spec.Axis,
                Amplitude = amplitude context.Recorder spec.Schedule,
                Switches = Array.ofList (Spec.switches spec)
            ),
        CaE = spec.CaE.Value,
        ReE = spec.ReE,
        FlowGradient = Spec.gradient spec,
        Perturbation = spec.Perturbation,
        Seed = spec.Seed
    )

let options (context: Context) (spec: Spec) : SolverOptions =
    SolverOptions(
        Tolerance = Option.toNullable spec.Tolerance,
        Degree = Option.toNullable spec.Degree,
        MaxDegree = Option.toNullable spec.MaxDegree,
        UseSymmetry = defaultArg spec.Symmetry true,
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
    let conditions = spec.Stops |> List.filter (fun stop -> not stop.IsSteady) |> List.map (holds context.Recorder)

    let stopWhen: Func<Snapshot, bool> | null =
        if conditions.IsEmpty then
            null
        else
            Func<Snapshot, bool>(fun state -> conditions |> List.exists ((|>) state))

    EvolutionOptions(
        EndTime = (Spec.endTime spec).Value,
        OutputTimes = Array.ofList (Spec.outputTimes spec),
        Scheme = (if spec.Scheme |> Option.exists _.IsMidpoint then ImexScheme.Midpoint else ImexScheme.Ark4),
        Reparametrize = defaultArg spec.Reparametrize true,
        StopWhenSteady = (spec.Stops |> List.exists _.IsSteady),
        StopWhen = stopWhen,
        TimeTolerance = Option.toNullable spec.TimeTolerance,
        FixedStep = Option.toNullable spec.TimeStep,
        ResumeFrom = Option.toObj resume,
        OnStep = Action<Evolution> onStep
    )
