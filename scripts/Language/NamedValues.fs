// F# lets a value hide a module of the same name. So that `Sweep.over Surfactant [ Surfactant.clean ]` can be written,
// such a parameter makes its own values.
namespace Ehd

open Ehd.Engine
open Ehd.Sweeps

module private Functions =
    let ofPoint (label: string) (f: float * float * float -> float[]) : UserFunction =
        { Label = label; Call = fun x -> f (x[0], x[1], x[2]) }

/// The parameter Field, and its values.
[<Sealed>]
type FieldParameter internal (slot: Slot<Field>) =
    inherit Parameter<Field>(slot)

    /// Eu = 1 and Eq = 0.
    member _.uniform: Field = Field.Strengths(1.0, 0.0)

    /// Eu = 0 and Eq = 1: the field (−x, −y, 2z).
    member _.quadrupole: Field = Field.Strengths(0.0, 1.0)

    /// No field. Ca_E still sets the unit of time.
    member _.none: Field = Field.Strengths(0.0, 0.0)

    /// The field Eu (0, 0, 1) + Eq (−x, −y, 2z).
    member _.combined (eu: float) (eq: float) : Field = Field.Strengths(eu, eq)

/// The parameter Surfactant, and its values.
[<Sealed>]
type SurfactantParameter internal (slot: Slot<Surfactant>) =
    inherit DropParameter<Surfactant>(slot)

    /// No surfactant.
    member _.clean: Surfactant = Surfactant.Equation("clean", None, None)

    /// γ = 1 + β(1 − Γ).
    member _.linear(beta: float) : Surfactant = Surfactant.Equation("linear", Some beta, None)

    /// γ = (1 + β ln(1 − xₛΓ)) / (1 + β ln(1 − xₛ)).
    member _.langmuir (beta: float) (xs: float) : Surfactant = Surfactant.Equation("langmuir", Some beta, Some xs)

/// The parameter Flow, and its values. FlowRate multiplies each.
[<Sealed>]
type FlowParameter internal (slot: Slot<Flow>) =
    inherit Parameter<Flow>(slot)

    /// No background flow.
    member _.none: Flow = Flow.Still

    /// u = (z, 0, 0).
    member _.shear: Flow = Forms.shear

    /// u = (−x/2, −y/2, z).
    member _.extension: Flow = Forms.extension

    /// u = G x, from the rows of a traceless G.
    member _.gradient
        (first: float * float * float)
        (second: float * float * float)
        (third: float * float * float)
        : Flow =
        let row (x: float, y: float, z: float) = Vec3(x, y, z)
        Forms.linearFlow (Mat3(row first, row second, row third))

/// The parameter Schedule, and its values: a factor on the applied field.
[<Sealed>]
type ScheduleParameter internal (slot: Slot<Schedule>) =
    inherit Parameter<Schedule>(slot)

    /// Always on.
    member _.constant: Schedule = Schedule.Constant

    /// Off, then on from this time.
    member _.onAt(time: float) : Schedule = Schedule.Between(time, infinity)

    /// On, then off from this time.
    member _.offAt(time: float) : Schedule = Schedule.Between(-infinity, time)

    /// On between two times.
    member _.between (on: float) (off: float) : Schedule = Schedule.Between(on, off)

    /// Rises evenly from 0 to 1 between two times, and stays there.
    member _.ramp (start: float) (finish: float) : Schedule = Schedule.Ramp(start, finish)

    /// Any function of time. It may jump or have a corner only at the switches, which steps land on.
    member _.custom (label: string) (switches: float list) (amplitude: float -> float) : Schedule =
        Schedule.Custom(switches, { Label = label; Call = fun t -> [| amplitude t[0] |] })

/// The parameter Shape, and its values, in units of the drop's radius. A shape is never rescaled.
[<Sealed>]
type ShapeParameter internal (slot: Slot<Shape>) =
    inherit DropParameter<Shape>(slot)

    /// The sphere.
    member _.sphere: Shape = Shape.Sphere

    /// The ellipsoid with these semi-axes along x, y and z.
    member _.ellipsoid (a: float) (b: float) (c: float) : Shape = Shape.Ellipsoid(Vec3(a, b, c))

    /// The surface at a distance from the centre that is a smooth function of the unit direction.
    member _.radial (label: string) (radius: float * float * float -> float) : Shape =
        Shape.Radial(Functions.ofPoint label (radius >> Array.singleton))

    /// The image of the unit sphere under a smooth, one-to-one map that keeps its orientation.
    member _.mapped (label: string) (map: float * float * float -> float * float * float) : Shape =
        Shape.Mapped(Functions.ofPoint label (map >> fun (x, y, z) -> [| x; y; z |]))

/// The parameter Concentration, and its values.
[<Sealed>]
type ConcentrationParameter internal (slot: Slot<Concentration>) =
    inherit DropParameter<Concentration>(slot)

    /// Γ = 1.
    member _.uniform: Concentration = Concentration.Uniform

    /// A smooth function of the point on the surface, taken from the drop's centre in units of its radius.
    member _.custom (label: string) (gamma: float * float * float -> float) : Concentration =
        Concentration.Custom(Functions.ofPoint label (gamma >> Array.singleton))

/// The parameter Scheme, and its values.
[<Sealed>]
type SchemeParameter internal (slot: Slot<Scheme>) =
    inherit Parameter<Scheme>(slot)

    /// The default, of order 4.
    member _.ark4: Scheme = Scheme.Ark4

    /// The paper's midpoint scheme, of order 2.
    member _.midpoint: Scheme = Scheme.Midpoint

/// The parameter Stop, and the conditions that it lists. A run ends when one holds for any drop.
[<Sealed>]
type StopParameter internal (slot: Slot<Stop list>) =
    inherit Parameter<Stop list>(slot)

    /// Once shape, position, Γ and charge have settled to the tolerance, after the field's last switch.
    member _.whenSteady: Stop = Stop.Steady

    /// After the first step that takes a quantity above a bound.
    member _.above (quantity: Quantity) (bound: float) : Stop = Stop.Above(quantity, bound)

    /// After the first step that takes a quantity below a bound.
    member _.below (quantity: Quantity) (bound: float) : Stop = Stop.Below(quantity, bound)

    /// After the first step at which a condition holds. It is given a function that reads any quantity.
    member _.custom (label: string) (holds: (Quantity -> float) -> bool) : Stop =
        let read (values: float[]) (quantity: Quantity) = values[List.findIndex ((=) quantity) Quantity.all]
        Stop.Custom { Label = label; Call = fun values -> [| if holds (read values) then 1.0 else 0.0 |] }
