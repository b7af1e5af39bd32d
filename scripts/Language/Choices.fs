// The values of the parameters that are not plain numbers. NamedValues.fs has the members that make them.
namespace Ehd

open Ehd.Engine

/// A function that a user wrote, from numbers to numbers so that its calls can be recorded.
[<RequireQualifiedAccess; ReferenceEquality>]
type internal UserFunction = { Label: string; Call: float[] -> float[] }

/// The applied field's uniform and quadrupole strengths.
[<RequireQualifiedAccess; NoComparison>]
type Field = internal Strengths of uniform: float * quadrupole: float

/// An equation of state with its constants.
[<RequireQualifiedAccess; NoComparison>]
type Surfactant = internal Equation of name: string * beta: float option * xs: float option

/// A linear background flow.
[<RequireQualifiedAccess; NoComparison>]
type Flow =
    internal
    | Still
    | Linear of label: string * gradient: Mat3

    /// The velocity's gradient, for the flow at this rate.
    member internal this.Gradient(rate: float) : Mat3 =
        match this with
        | Flow.Still -> Mat3()
        | Flow.Linear(_, gradient) -> rate * gradient

/// How the field's strength changes in time.
[<RequireQualifiedAccess; NoComparison>]
type Schedule =
    internal
    | Constant
    | Between of on: float * off: float
    | Ramp of start: float * finish: float
    | Custom of switches: float list * amplitude: UserFunction

    /// The times at which the strength jumps or has a corner.
    member internal this.Switches: float list =
        match this with
        | Schedule.Constant -> []
        | Schedule.Between(on, off) -> [ on; off ] |> List.filter (System.Double.IsInfinity >> not)
        | Schedule.Ramp(start, finish) -> [ start; finish ]
        | Schedule.Custom(switches, _) -> switches

/// The shape that a drop starts from.
[<RequireQualifiedAccess; NoComparison>]
type Shape =
    internal
    | Sphere
    | Ellipsoid of Vec3
    | Radial of radius: UserFunction
    | Mapped of map: UserFunction

/// The surfactant concentration Γ that a drop starts with.
[<RequireQualifiedAccess; NoComparison>]
type Concentration =
    internal
    | Uniform
    | Custom of UserFunction

/// A time-stepping scheme.
[<RequireQualifiedAccess; NoComparison>]
type Scheme =
    internal
    | Ark4
    | Midpoint

/// A reason to end a run before T.
[<RequireQualifiedAccess; NoComparison>]
type Stop =
    internal
    | Steady
    | Above of Quantity * float
    | Below of Quantity * float
    | Custom of UserFunction
