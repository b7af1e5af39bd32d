namespace Ehd.Sweeps

open System
open Ehd
open Ehd.Engine

/// The values that a parameter may have. The words follow "it must be".
[<NoComparison; NoEquality>]
type internal Within<'T> = { Words: string; Holds: 'T -> bool }

/// The ranges of the parameters.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Within =
    let range (words: string) (holds: 'T -> bool) : Within<'T> = { Words = words; Holds = holds }

    let outOfRange (name: string) (value: string) (words: string) : string =
        name + " = " + value + " is out of range: it must be " + words + "."

    /// The fault of a number that is not in its range.
    let check (within: Within<float>) (name: string) (value: float) : string list =
        if within.Holds value then [] else [ outOfRange name (Print.number value) within.Words ]

    let finite: Within<float> = range "a finite number" Double.IsFinite
    let positive: Within<float> = range "finite and above 0" (fun x -> x > 0.0 && x < infinity)
    let notNegative: Within<float> = range "finite and at least 0" (fun x -> x >= 0.0 && x < infinity)

    let between (low: float) (high: float) : Within<float> =
        range $"from {Print.number low} to {Print.number high}" (fun x -> x >= low && x <= high)

    let integers (low: int) (high: int) : Within<int> = range $"from {low} to {high}" (fun n -> n >= low && n <= high)

    let tolerance: Within<float> = between Limits.MinTolerance Limits.MaxTolerance

    let direction: Within<float * float * float> =
        range "finite and not zero" (fun (x, y, z) -> positive.Holds(Vec3(x, y, z).Length))

    let shape: Within<Shape> =
        range "a shape whose semi-axes are finite and above 0" (function
            | Shape.Ellipsoid axes -> List.forall positive.Holds [ axes.X; axes.Y; axes.Z ]
            | _ -> true)

    let flow: Within<Flow> =
        range "finite and traceless" (function
            | Flow.Still -> true
            | Flow.Linear(_, g) ->
                let size = sqrt (g.X.Dot g.X + g.Y.Dot g.Y + g.Z.Dot g.Z)
                let trace = g.X.X + g.Y.Y + g.Z.Z
                size < infinity && abs trace <= 1e-12 * size)

    let schedule: Within<Schedule> =
        range "switched at finite times of at least 0, and start before it ends" (fun schedule ->
            match schedule with
            | Schedule.Between(first, last)
            | Schedule.Ramp(first, last) when first >= last -> false
            | _ -> List.forall notNegative.Holds schedule.Switches)

    let stops: Within<Stop list> =
        let isFinite (stop: Stop) =
            match stop with
            | Stop.Above(_, bound)
            | Stop.Below(_, bound) -> Double.IsFinite bound
            | _ -> true

        range "conditions with finite bounds" (List.forall isFinite)
