namespace Ehd.Sweeps

open System
open Ehd
open Ehd.Engine

/// What may differ from drop to drop. A drop takes from its case whatever it leaves as None.
[<NoComparison>]
type internal Material =
    {
        R: float option
        Q: float option
        Lambda: float option
        Eos: string option
        Beta: float option
        Xs: float option
        Pe: float option
        Shape: Shape option
        Concentration: Concentration option
    }

[<NoComparison>]
type internal DropSpec = { Name: string option; Center: Vec3; Radius: float; Own: Material }

/// All that a case says, as it was set: nothing here has been checked.
[<NoComparison; NoEquality>]
type internal Spec =
    {
        Material: Material
        Drops: DropSpec list option
        Separation: float option
        Angle: float option
        CaE: float option
        Eu: float
        Eq: float
        Axis: Vec3
        Schedule: Schedule
        ReE: float
        Perturbation: float
        Seed: int
        Flow: Flow
        FlowRate: float option
        EndTime: float option
        Times: float list option
        Stops: Stop list
        Tolerance: float option
        TimeTolerance: float option
        Degree: int option
        MaxDegree: int option
        Symmetry: bool option
        Scheme: Scheme option
        TimeStep: float option
        Reparametrize: bool option
        Checkpoint: string option
        Points: int option
        Measures: Quantity list
        /// Values in SI units, by column.
        Physical: Map<string, float>
        ChargeConvection: bool
        /// The user's own columns.
        Labels: (string * objnull) list
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Material =
    let unset: Material =
        {
            R = None
            Q = None
            Lambda = None
            Eos = None
            Beta = None
            Xs = None
            Pe = None
            Shape = None
            Concentration = None
        }

    let withDefaults (case: Material) (own: Material) : Material =
        {
            R = Option.orElse case.R own.R
            Q = Option.orElse case.Q own.Q
            Lambda = Option.orElse case.Lambda own.Lambda
            Eos = Option.orElse case.Eos own.Eos
            Beta = Option.orElse case.Beta own.Beta
            Xs = Option.orElse case.Xs own.Xs
            Pe = Option.orElse case.Pe own.Pe
            Shape = Option.orElse case.Shape own.Shape
            Concentration = Option.orElse case.Concentration own.Concentration
        }

    let eos (material: Material) : string = defaultArg material.Eos "clean"
    let isClean (material: Material) : bool = eos material = "clean"
    let lambda (material: Material) : float = defaultArg material.Lambda 1.0
    let pe (material: Material) : float = defaultArg material.Pe infinity
    let shape (material: Material) : Shape = defaultArg material.Shape Shape.Sphere
    let concentration (material: Material) : Concentration = defaultArg material.Concentration Concentration.Uniform

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Spec =
    let unitDrop: DropSpec = { Name = None; Center = Vec3(0.0, 0.0, 0.0); Radius = 1.0; Own = Material.unset }

    let initial: Spec =
        {
            Material = Material.unset
            Drops = None
            Separation = None
            Angle = None
            CaE = None
            Eu = 1.0
            Eq = 0.0
            Axis = Vec3.UnitZ
            Schedule = Schedule.Constant
            ReE = 0.0
            Perturbation = 0.0
            Seed = 0
            Flow = Flow.Still
            FlowRate = None
            EndTime = None
            Times = None
            Stops = []
            Tolerance = None
            TimeTolerance = None
            Degree = None
            MaxDegree = None
            Symmetry = None
            Scheme = None
            TimeStep = None
            Reparametrize = None
            Checkpoint = None
            Points = None
            Measures = []
            Physical = Map.empty
            ChargeConvection = false
            Labels = []
        }

    /// Rounds to 15 digits, so that 0.1 * 3.0 is 0.3 however it was reached.
    let tidy (x: float) : float =
        let culture = Globalization.CultureInfo.InvariantCulture
        Double.Parse(x.ToString("G15", culture), culture) + 0.0

    let evenlySpaced (first: float) (last: float) (count: int) : float list =
        List.init count (fun i ->
            if i = 0 then
                first
            elif i = count - 1 then
                last
            else
                // Decimal arithmetic has no cancellation error where a range crosses 0.
                let fits (x: float) = x = 0.0 || (abs x > 1e-10 && abs x < 1e15)

                if fits first && fits last then
                    tidy (float (decimal first + (decimal last - decimal first) * decimal i / decimal (count - 1)))
                else
                    tidy (first + (last - first) * float i / float (count - 1)))

    /// Puts the drops on a line through the origin, at an angle to the field's axis, the first one foremost.
    let private lineUp (spec: Spec) (separation: float) (drops: DropSpec list) =
        let axis = spec.Axis / spec.Axis.Length
        let side = if abs axis.X < 0.9 then Vec3.UnitX else Vec3.UnitY
        let across = side - side.Dot axis * axis
        let halfTurns = defaultArg spec.Angle 0.0 / 180.0
        let direction = Double.CosPi halfTurns * axis + Double.SinPi halfTurns / across.Length * across
        let middle = float (drops.Length - 1) / 2.0

        // Adding the zero vector turns −0 into 0.
        drops
        |> List.mapi (fun i drop ->
            { drop with Center = (middle - float i) * separation * direction + unitDrop.Center })

    /// The drops in their places, each with the case's values where it has none of its own.
    let drops (spec: Spec) : DropSpec list =
        match spec.Drops, spec.Separation with
        | None, None -> [ unitDrop ]
        | Some drops, None -> drops
        | drops, Some separation -> lineUp spec separation (defaultArg drops [ unitDrop; unitDrop ])
        |> List.map (fun drop -> { drop with Own = Material.withDefaults spec.Material drop.Own })

    let dropName (index: int) (drop: DropSpec) : string = defaultArg drop.Name (string (index + 1))

    let endTime (spec: Spec) : float option =
        match spec.EndTime, spec.Times with
        | None, Some(_ :: _ as times) -> Some(List.max times)
        | given, _ -> given

    let outputTimes (spec: Spec) : float list =
        match spec.Times, spec.EndTime with
        | Some times, _ -> times
        | None, Some last -> evenlySpaced 0.0 last 21
        | None, None -> []
        |> List.distinct
        |> List.sort

    let gradient (spec: Spec) : Mat3 =
        match spec.Flow with
        | Flow.Still -> Mat3()
        | Flow.Linear(_, gradient) -> defaultArg spec.FlowRate 1.0 * gradient

    let switches (spec: Spec) : float list =
        match spec.Schedule with
        | Schedule.Constant -> []
        | Schedule.Between(on, off) -> [ on; off ] |> List.filter (Double.IsInfinity >> not)
        | Schedule.Ramp(start, finish) -> [ start; finish ]
        | Schedule.Custom(switches, _) -> switches

    /// The user's functions. A function's place in this list identifies it in the record of calls.
    let functions (spec: Spec) : UserFunction list =
        [
            match spec.Schedule with
            | Schedule.Custom(_, amplitude) -> amplitude
            | _ -> ()

            for drop in drops spec do
                match Material.shape drop.Own with
                | Shape.Radial shape
                | Shape.Mapped shape -> shape
                | _ -> ()

                match Material.concentration drop.Own with
                | Concentration.Custom concentration -> concentration
                | Concentration.Uniform -> ()

            for stop in spec.Stops do
                match stop with
                | Stop.Custom condition -> condition
                | _ -> ()
        ]
