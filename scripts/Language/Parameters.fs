namespace Ehd

open Ehd.Sweeps

/// The parameters of a case.
[<AutoOpen>]
module Parameters =
    /// The drop's conductivity over the medium's. Some authors use the inverse.
    let R: DropParameter<float> = DropParameter("R", _.R, fun x own -> { own with R = Some x })

    /// The drop's permittivity over the medium's. Some authors use the inverse.
    let Q: DropParameter<float> = DropParameter("Q", _.Q, fun x own -> { own with Q = Some x })

    /// λ, the drop's viscosity over the medium's; 1 by default.
    let Lambda: DropParameter<float> =
        DropParameter("Lambda", Material.lambda >> Some, fun x own -> { own with Lambda = Some x })

    /// The equation of state; clean by default.
    let Surfactant: SurfactantParameter = SurfactantParameter()

    /// The elasticity β of the surfactant that is already chosen.
    let Beta: DropParameter<float> = DropParameter("Beta", _.Beta, fun x own -> { own with Beta = Some x })

    /// The coverage xₛ of the Langmuir surfactant that is already chosen.
    let Xs: DropParameter<float> = DropParameter("Xs", _.Xs, fun x own -> { own with Xs = Some x })

    /// The surfactant's Péclet number; infinity, for no diffusion, by default.
    let Pe: DropParameter<float> = DropParameter("Pe", Material.pe >> Some, fun x own -> { own with Pe = Some x })

    /// The shape at time 0; a sphere by default.
    let Shape: ShapeParameter = ShapeParameter()

    /// Γ at time 0; 1 by default.
    let Concentration: ConcentrationParameter = ConcentrationParameter()

    /// The electric capillary number.
    let CaE: Parameter<float> = Parameter("CaE", _.CaE, fun x spec -> { spec with CaE = Some x })

    /// The applied field; uniform by default.
    let Field: FieldParameter = FieldParameter()

    /// The strength of the field's uniform part; 1 by default.
    let Eu: Parameter<float> = Parameter("Eu", (fun spec -> Some spec.Eu), fun x spec -> { spec with Eu = x })

    /// The strength of the field's quadrupole; 0 by default.
    let Eq: Parameter<float> = Parameter("Eq", (fun spec -> Some spec.Eq), fun x spec -> { spec with Eq = x })

    /// The field's axis; (0, 0, 1) by default.
    let Axis: Parameter<float * float * float> =
        Parameter(
            "Axis",
            (fun spec -> Some(spec.Axis.X, spec.Axis.Y, spec.Axis.Z)),
            fun (x, y, z) spec -> { spec with Axis = Engine.Vec3(x, y, z) }
        )

    /// How the field changes in time; constant by default.
    let Schedule: ScheduleParameter = ScheduleParameter()

    /// The electric Reynolds number; 0, for a charge that relaxes at once, by default.
    let ReE: Parameter<float> = Parameter("ReE", (fun spec -> Some spec.ReE), fun x spec -> { spec with ReE = x })

    /// The size of a random dipole in the initial charge, which lets electrorotation start; 0 by default.
    let Perturbation: Parameter<float> =
        Parameter("Perturbation", (fun spec -> Some spec.Perturbation), fun x spec -> { spec with Perturbation = x })

    /// The seed of the perturbation; 0 by default.
    let Seed: Parameter<int> = Parameter("Seed", (fun spec -> Some spec.Seed), fun n spec -> { spec with Seed = n })

    /// The background flow; none by default.
    let Flow: FlowParameter = FlowParameter()

    /// The factor on the background flow; 1 by default. The flow's capillary number is FlowRate × CaE.
    let FlowRate: Parameter<float> =
        Parameter(
            "FlowRate",
            (fun spec -> Some(defaultArg spec.FlowRate 1.0)),
            fun x spec -> { spec with FlowRate = Some x }
        )

    /// The drops; one of radius 1 at the origin by default.
    let Drops: Parameter<Drop list> =
        Parameter(
            "Drops",
            (fun spec -> Some(defaultArg spec.Drops [ Spec.unitDrop ] |> List.map Drop)),
            fun drops spec -> { spec with Drops = Some(drops |> List.map _.Spec) }
        )

    /// Puts the drops in a line through the origin, with their centres this far apart. Without Drops, it makes a pair.
    let Separation: Parameter<float> =
        Parameter("Separation", _.Separation, fun x spec -> { spec with Separation = Some x })

    /// The angle of that line from the field's axis, in degrees; 0 by default.
    let Angle: Parameter<float> =
        Parameter("Angle", (fun spec -> Some(defaultArg spec.Angle 0.0)), fun x spec -> { spec with Angle = Some x })

    /// The end time; the last of the Times by default.
    let T: Parameter<float> = Parameter("T", Spec.endTime, fun x spec -> { spec with EndTime = Some x })

    /// The times of a run's rows; 21 from 0 to T by default.
    let Times: Parameter<float list> =
        Parameter("Times", Spec.outputTimes >> Some, fun times spec -> { spec with Times = Some times })

    /// The conditions that end a run before T; none by default.
    let Stop: StopParameter = StopParameter()

    /// The absolute error wanted; 1e-8 for a steady state and 1e-6 otherwise by default.
    let Tolerance: Parameter<float> =
        Parameter("Tolerance", _.Tolerance, fun x spec -> { spec with Tolerance = Some x })

    /// A tolerance for the time steps alone, for when p is pinned too low to meet it; the Tolerance by default.
    let TimeTolerance: Parameter<float> =
        Parameter("TimeTolerance", _.TimeTolerance, fun x spec -> { spec with TimeTolerance = Some x })

    /// The degree past which p is not raised. A low one ends a run or a branch sooner once the drop breaks up.
    let MaxDegree: Parameter<int> = Parameter("MaxDegree", _.MaxDegree, fun p spec -> { spec with MaxDegree = Some p })

    /// Pins the degree p, which otherwise follows the tolerance.
    let Degree: Parameter<int> = Parameter("Degree", _.Degree, fun p spec -> { spec with Degree = Some p })

    /// Whether an axisymmetric case is solved as such; true by default.
    let Symmetry: Parameter<bool> =
        Parameter(
            "Symmetry",
            (fun spec -> Some(spec.Symmetry <> Some false)),
            fun on spec -> { spec with Symmetry = Some on }
        )

    /// The time-stepping scheme; Scheme.ark4 by default.
    let Scheme: SchemeParameter = SchemeParameter()

    /// A constant time step, with no control of its error. The step otherwise follows the tolerance.
    let TimeStep: Parameter<float> = Parameter("TimeStep", _.TimeStep, fun x spec -> { spec with TimeStep = Some x })

    /// Whether points slide along the surface to keep it resolved; true by default.
    let Reparametrize: Parameter<bool> =
        Parameter(
            "Reparametrize",
            (fun spec -> Some(spec.Reparametrize <> Some false)),
            fun on spec -> { spec with Reparametrize = Some on }
        )

    /// A file of your own that holds the run, in place of the store. A later run with a larger T carries on from it.
    let Checkpoint: Parameter<string> =
        Parameter("Checkpoint", _.Checkpoint, fun file spec -> { spec with Checkpoint = Some file })

    /// The number of points from pole to pole; 91 in profiles and sections and 33 in surfaces by default.
    let Points: Parameter<int> = Parameter("Points", _.Points, fun n spec -> { spec with Points = Some n })

/// Parameters in SI units. Once all but the last two are set, they give R, Q, λ and Ca_E.
[<RequireQualifiedAccess>]
module SI =
    let private physical (column: string) : Parameter<float> =
        Parameter(
            column,
            (fun spec -> spec.Physical.TryFind column),
            fun x spec -> Units.convert { spec with Physical = spec.Physical.Add(column, x) }
        )

    /// The radius of the undeformed drop, in m.
    let Radius: Parameter<float> = physical Units.radius

    /// The applied field's strength E∞, in V/m.
    let FieldStrength: Parameter<float> = physical Units.field

    /// The surface tension at the equilibrium concentration, in N/m.
    let Tension: Parameter<float> = physical Units.tension

    /// The drop's dynamic viscosity, in Pa s.
    let DropViscosity: Parameter<float> = physical Units.dropViscosity

    /// The medium's dynamic viscosity, in Pa s.
    let MediumViscosity: Parameter<float> = physical Units.mediumViscosity

    /// The drop's conductivity, in S/m.
    let DropConductivity: Parameter<float> = physical Units.dropConductivity

    /// The medium's conductivity, in S/m.
    let MediumConductivity: Parameter<float> = physical Units.mediumConductivity

    /// The drop's permittivity relative to the vacuum's.
    let DropPermittivity: Parameter<float> = physical Units.dropPermittivity

    /// The medium's permittivity relative to the vacuum's.
    let MediumPermittivity: Parameter<float> = physical Units.mediumPermittivity

    /// The surfactant's surface diffusivity, in m²/s. It gives Pe.
    let Diffusivity: Parameter<float> = physical Units.diffusivity

    /// Whether the case has the fluids' own Re_E; false, for Re_E = 0, by default.
    let ChargeConvection: Parameter<bool> =
        Parameter(
            "SI.ChargeConvection",
            (fun spec -> Some spec.ChargeConvection),
            fun on spec -> Units.convert { spec with ChargeConvection = on }
        )
