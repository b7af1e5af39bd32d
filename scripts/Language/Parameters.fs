namespace Ehd

open Ehd.Sweeps

/// The parameters of a case.
[<AutoOpen>]
module Parameters =
    // A parameter is declared once: here, or in Laboratory.fs, Emulsion.fs, Numerical.fs or Units.fs. Checks, frames,
    // keys, case tables, labels and the manual's table follow from the declarations, which also order a frame's columns.
    let private catalogue = Catalogue()

    let internal declaredParameters () : Declared list = catalogue.All

    let private ofCase (declaration: Declaration<'T>) = Parameter(catalogue.OfCase declaration)
    let private ofDrop (declaration: Declaration<'T>) = DropParameter(catalogue.OfDrop declaration)

    let private number (name: string) (column: string) (meaning: string) =
        Declaration.create name column Form.number meaning

    /// The drop's conductivity over the medium's. Some authors use the inverse.
    let R: DropParameter<float> =
        ofDrop
            { number "R" "R" "the drop's conductivity over the medium's" with
                Spellings = [ "conductivity ratio"; "sigma ratio" ]
                Label = "$R$"
                Default = Default.Unset "required with a field"
                Range = Within.notNegative
                Shown = Shown.Always
                Key = Key.Always 1
            }

    /// The drop's permittivity over the medium's. Some authors use the inverse.
    let Q: DropParameter<float> =
        ofDrop
            { number "Q" "Q" "the drop's permittivity over the medium's" with
                Spellings = [ "permittivity ratio"; "epsilon ratio"; "eps ratio" ]
                Label = "$Q$"
                Default = Default.Unset "required with a field"
                Range = Within.notNegative
                Shown = Shown.Always
                Key = Key.Always 2
            }

    /// λ, the drop's viscosity over the medium's; 1 by default.
    let Lambda: DropParameter<float> =
        ofDrop
            { number "Lambda" "lambda" "the drop's viscosity over the medium's" with
                Spellings = [ "viscosity ratio"; "mu ratio"; "eta ratio" ]
                Label = "$λ$"
                Default = Default.Value 1.0
                Range = Within.notNegative
                Shown = Shown.Always
                Key = Key.Always 3
            }

    /// The electric capillary number.
    let CaE: Parameter<float> =
        ofCase
            { number "CaE" "CaE" "the electric capillary number; only a steady case may have 0" with
                Spellings = [ "electric capillary number" ]
                Label = "$Ca_E$"
                Default = Default.Unset "required, but not on a branch"
                Range = Within.notNegative
                Shown = Shown.Always
                Key = Key.Always 1
            }

    /// The strength of the field's uniform part; 1 by default.
    let Eu: Parameter<float> =
        ofCase
            { number "Eu" "Eu" "the strength of the field's uniform part" with
                Label = "$E_u$"
                Default = Default.Value 1.0
                Range = Within.finite
                Shown = Shown.Always
                Key = Key.Always 2
            }

    /// The strength of the field's quadrupole; 0 by default.
    let Eq: Parameter<float> =
        ofCase
            { number "Eq" "Eq" "the strength of the field's quadrupole" with
                Label = "$E_q$"
                Default = Default.Value 0.0
                Range = Within.finite
                Shown = Shown.Always
                Key = Key.Always 3
            }

    /// The applied field; uniform by default.
    let Field: FieldParameter =
        let get (spec: Spec) = Field.Strengths(Eu.Of spec, Eq.Of spec)
        let set (Field.Strengths(uniform, quadrupole)) = Eu.Set uniform >> Eq.Set quadrupole

        let declaration =
            { Declaration.create "Field" "field" Forms.field "sets Eu and Eq" with
                Spellings = [ "field type"; "applied field"; "electric field" ]
                Default = Default.Unset "uniform"
            }

        FieldParameter(catalogue.Shorthand(get, set, declaration))

    /// The electric Reynolds number; 0, for a charge that relaxes at once, by default.
    let ReE: Parameter<float> =
        ofCase
            { number "ReE" "ReE" "above 0 the charge relaxes and is convected" with
                Spellings = [ "electric Reynolds number" ]
                Label = "$Re_E$"
                Default = Default.Value 0.0
                Range = Within.notNegative
                Shown = Shown.Always
                Key = Key.Always 5
            }

    let internal eosName: DropParameter<string> =
        let names = Form.choice [ for name in [ "clean"; "linear"; "langmuir" ] -> name, name ]

        ofDrop
            { Declaration.create "Surfactant" "eos" names "the equation of state" with
                Spellings = [ "equation of state" ]
                Default = Default.Value "clean"
                Shown = Shown.Always
                Key = Key.Always 4
            }

    let internal isCovered (spec: Spec) : bool = eosName.Of spec <> "clean"

    /// The elasticity β of the surfactant that is already chosen.
    let Beta: DropParameter<float> =
        ofDrop
            { number "Beta" "beta" "the surfactant's elasticity" with
                Spellings = [ "elasticity number" ]
                Label = "$β$"
                Default = Default.Required
                Range = Within.notNegative
                Applies = isCovered
                Shown = Shown.Always
                Key = Key.Always 5
            }

    /// The coverage xₛ of the Langmuir surfactant that is already chosen.
    let Xs: DropParameter<float> =
        ofDrop
            { number "Xs" "xs" "a Langmuir surfactant's coverage" with
                Spellings = [ "surfactant coverage" ]
                Label = "$x_s$"
                Default = Default.Required
                Range = Within.range "at least 0 and below 1" (fun x -> x >= 0.0 && x < 1.0)
                Applies = (fun spec -> eosName.Of spec = "langmuir")
                Shown = Shown.Always
                Key = Key.Always 6
            }

    /// The equation of state; clean by default.
    let Surfactant: SurfactantParameter =
        let get (spec: Spec) = Some(Surfactant.Equation(eosName.Of spec, Beta.Get spec, Xs.Get spec))
        let set (Surfactant.Equation(eos, beta, xs)) = eosName.Set eos >> Beta.Put beta >> Xs.Put xs
        SurfactantParameter { Name = "Surfactant"; Given = get; Get = get; Put = Option.foldBack set }

    /// The surfactant's Péclet number; infinity, for no diffusion, by default.
    let Pe: DropParameter<float> =
        ofDrop
            { number "Pe" "Pe" "the surfactant's Péclet number" with
                Spellings = [ "Peclet number"; "surface Peclet number" ]
                Label = "$Pe$"
                Default = Default.Value infinity
                Range = Within.range "above 0, or infinite" (fun x -> x > 0.0)
                Applies = isCovered
                Shown = Shown.Always
                Key = Key.Always 7
            }

    /// The field's axis; (0, 0, 1) by default.
    let Axis: Parameter<float * float * float> =
        ofCase
            { Declaration.create "Axis" "axis" Forms.vector "the field's axis" with
                Spellings = [ "field axis"; "field direction" ]
                Default = Default.Value(0.0, 0.0, 1.0)
                Range = Within.direction
                Shown = Shown.Always
                Key = Key.Always 4
            }

    /// The drops; one of radius 1 at the origin by default.
    let Drops: Parameter<Drop list> =
        ofCase
            { Declaration.create
                  "Drops"
                  "drops"
                  Forms.drops
                  "the drops' centres and radii, or [a file of them](emulsions.md#positions-from-a-file)" with
                Spellings = [ "positions" ]
                Dimension = Dimension.Length
                Default = Default.Value [ Drop Spec.unitDrop ]
                Shown = Shown.Always
                Key = Key.Elsewhere
            }

    /// The shape at time 0; a sphere by default.
    let Shape: ShapeParameter =
        { Declaration.create "Shape" "initial" Forms.shape "the shape at time 0, never rescaled" with
            Spellings = [ "initial shape" ]
            Default = Default.Value Shape.Sphere
            Range = Within.shape
            Key = Key.Custom(8, fun shape _ -> Forms.shapeKey shape)
        }
        |> catalogue.OfDrop
        |> ShapeParameter

    /// Γ at time 0; 1 by default.
    let Concentration: ConcentrationParameter =
        { Declaration.create "Concentration" "initial" Forms.concentration "Γ at time 0, otherwise 1" with
            Default = Default.Value Concentration.Uniform
            Key = Key.Custom(9, fun gamma _ -> Forms.concentrationKey gamma)
        }
        |> catalogue.OfDrop
        |> ConcentrationParameter

    /// The background flow; none by default.
    let Flow: FlowParameter =
        { Declaration.create "Flow" "flow" Forms.flow "the background flow, or the rows of its gradient" with
            Spellings = [ "flow type"; "background flow" ]
            Default = Default.Value Flow.Still
            Range = Within.flow
            Key = Key.Elsewhere
        }
        |> catalogue.OfCase
        |> FlowParameter

    /// The factor on the background flow; 1 by default. The flow's capillary number is FlowRate × CaE.
    let FlowRate: Parameter<float> =
        ofCase
            { number "FlowRate" "flow_rate" "multiplies the flow, whose capillary number is this × Ca_E" with
                Label = "flow rate"
                Dimension = Dimension.Rate
                Default = Default.Value 1.0
                Range = Within.finite
                Applies = (fun spec -> not (Flow.Of spec).IsStill)
                Shown = Shown.WhereItApplies
                Key = Key.Custom(14, fun rate spec -> [ "flow = " + Print.matrix ((Flow.Of spec).Gradient rate) ])
            }

    /// Puts the drops in a line through the origin, with their centres this far apart. Without Drops, it makes a pair.
    let Separation: Parameter<float> =
        ofCase
            { number "Separation" "separation" "lines up the drops with their centres this far apart" with
                Dimension = Dimension.Length
                Range = Within.positive
                Key = Key.Elsewhere
            }

    /// The angle of that line from the field's axis, in degrees; 0 by default.
    let Angle: Parameter<float> =
        ofCase
            { number "Angle" "angle" "from the field's axis to that line" with
                Dimension = Dimension.Degrees
                Default = Default.Value 0.0
                Range = Within.finite
                Applies = (Separation.Get >> Option.isSome)
                Shown = Shown.WhereItApplies
                Key = Key.Elsewhere
            }

    /// The size of a random dipole in the initial charge, which lets electrorotation start; 0 by default.
    let Perturbation: Parameter<float> =
        ofCase
            { number "Perturbation" "perturbation" "a random dipole in the initial charge" with
                Default = Default.Value 0.0
                Range = Within.notNegative
                Key = Key.Elsewhere
            }

    /// The seed of the perturbation and of a random arrangement; 0 by default.
    let Seed: Parameter<int> =
        ofCase
            { Declaration.create "Seed" "seed" Form.wholeNumber "the seed of the perturbation and of an arrangement" with
                Spellings = [ "random seed" ]
                Default = Default.Value 0
                Applies = (fun spec -> Perturbation.Of spec <> 0.0 || isDrawn spec)
                Shown = Shown.WhereItApplies
                Key =
                    Key.Custom(
                        15,
                        fun seed spec ->
                            [
                                if Perturbation.Of spec <> 0.0 then
                                    "perturbation = " + Print.numbers [ Perturbation.Of spec; seed ]
                            ]
                    )
            }

    /// How the field changes in time; constant by default.
    let Schedule: ScheduleParameter =
        { Declaration.create "Schedule" "schedule" Forms.schedule "a factor on the field, in time" with
            Spellings = [ "field schedule" ]
            Dimension = Dimension.Time
            Default = Default.Value Schedule.Constant
            Range = Within.schedule
            Key = Key.Custom(16, fun schedule _ -> Forms.scheduleKey schedule)
        }
        |> catalogue.OfCase
        |> ScheduleParameter

    let private endTime =
        catalogue.OfCase
            { number "T" "T" "the end time" with
                Spellings = [ "end time"; "final time"; "t end"; "t final"; "t max"; "duration" ]
                Label = "$T$"
                Role = Role.Timing
                Dimension = Dimension.Time
                Default = Default.Unset "the last of the times"
                Range = Within.notNegative
                Key = Key.Elsewhere
            }

    let private times =
        catalogue.OfCase
            { Declaration.create "Times" "times" Forms.times "the times of a run's rows, which steps land on" with
                Spellings = [ "output times" ]
                Role = Role.Timing
                Dimension = Dimension.Time
                Default = Default.Unset "21 from 0 to T; T in a case table"
                Key = Key.Elsewhere
            }

    /// The end time; the last of the Times by default.
    let T: Parameter<float> =
        let lastTime (spec: Spec) = times.Get spec |> Option.filter (List.isEmpty >> not) |> Option.map List.max
        Parameter { endTime with Get = fun spec -> endTime.Get spec |> Option.orElse (lastTime spec) }

    /// The times of a run's rows; 21 from 0 to T by default.
    let Times: Parameter<float list> =
        let get (spec: Spec) =
            match times.Get spec, endTime.Get spec with
            | Some given, _ -> given
            | None, Some last -> Spec.evenlySpaced 0.0 last 21
            | None, None -> []

        Parameter { times with Get = get >> List.distinct >> List.sort >> Some }

    /// The conditions that end a run before T; none by default.
    let Stop: StopParameter =
        { Declaration.create "Stop" "stop" Forms.stops "conditions on any quantities that end a run before T" with
            Spellings = [ "stop when"; "stop condition" ]
            Role = Role.Timing
            Default = Default.Value []
            Range = Within.stops
            Key = Key.Custom(17, fun stops _ -> Forms.stopsKey stops)
        }
        |> catalogue.OfCase
        |> StopParameter

    /// The absolute error wanted; 1e-8 for a steady state and 1e-6 otherwise by default.
    let Tolerance: Parameter<float> = Parameter Numerical.tolerance

    /// A tolerance for the time steps alone, for when p is pinned too low to meet it; the Tolerance by default.
    let TimeTolerance: Parameter<float> = Parameter Numerical.timeTolerance

    /// Pins the degree p, which otherwise follows the tolerance.
    let Degree: Parameter<int> = Parameter Numerical.degree

    /// The degree past which p is not raised. It keeps a case in spherical harmonics, which meet no events.
    let MaxDegree: Parameter<int> = Parameter Numerical.maxDegree

    /// A constant time step, with no control of its error. The step otherwise follows the tolerance.
    let TimeStep: Parameter<float> = Parameter Numerical.timeStep

    /// Whether an axisymmetric case is solved as such; true by default.
    let Symmetry: Parameter<bool> = Parameter Numerical.symmetry

    /// The time-stepping scheme; Scheme.ark4 by default.
    let Scheme: SchemeParameter = SchemeParameter Numerical.scheme

    /// Whether points slide along the surface to keep it resolved; true by default.
    let Reparametrize: Parameter<bool> = Parameter Numerical.reparametrize

    /// Forces the fast sums on or off. The engine otherwise takes the quicker way.
    let FastSums: Parameter<bool> =
        let slot = Numerical.fastSums
        let get = slot.Get >> Option.flatten
        Parameter { Name = slot.Name; Given = get; Get = get; Put = Option.map Some >> slot.Put }

    /// A file of your own that holds the run, in place of the store. A later run with a larger T carries on from it.
    let Checkpoint: Parameter<string> =
        ofCase
            { Declaration.create
                  "Checkpoint"
                  "Checkpoint"
                  (Form.unread Cell.Text)
                  "a [file of your own](clusters.md#checkpoints) for the run" with
                Role = Role.Timing
                Default = Default.Unset "in the store"
                Shown = Shown.Never
                Key = Key.Elsewhere
            }

    /// The number of points from pole to pole; by default 91 on curves and 33 on surfaces, or 17 and 9 past 128 drops.
    let Points: Parameter<int> =
        ofCase
            { Declaration.create "Points" "Points" (Form.unread Form.wholeNumber.Write) "points from pole to pole" with
                Role = Role.Numerics
                Default = Default.Unset "91 on curves, 33 on surfaces; 17 and 9 past 128 drops"
                Range = Within.integers 3 SweepLimits.points
                Shown = Shown.Never
                Key = Key.Elsewhere
            }
