namespace Ehd

open Ehd.Sweeps

/// A parameter that a fit is to find. The search starts from the value that the case gives it.
[<Sealed>]
type Unknown internal (parameter: Parameter<float>, low: float, high: float) =
    member internal _.Parameter: Parameter<float> = parameter
    member internal _.Low: float = low
    member internal _.High: float = high

/// Chooses the parameters of a fit.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Unknown =
    /// A parameter that may take any value in its range.
    let free (parameter: Parameter<float>) : Unknown = Unknown(parameter, -infinity, infinity)

    /// A parameter that must also stay between two bounds, of which either may be infinite.
    let between (parameter: Parameter<float>) (low: float) (high: float) : Unknown =
        if not (low < high) then
            let bounds = $"{Print.number low} and {Print.number high}"
            raise (StudyException $"The bounds of {parameter} are {bounds}, but the lower must come first.")

        Unknown(parameter, low, high)

namespace Ehd.Fits

open System
open Ehd
open Ehd.Sweeps

/// An unknown as the search sees it: through a coordinate in which a step of 1 changes it by about a factor of e.
[<NoComparison; NoEquality>]
type internal Coordinate =
    {
        /// The parameter's column.
        Name: string
        Parameter: Parameter<float>
        /// None for a parameter of the user's own.
        Declared: Declared option
        Start: float
        Low: float
        High: float
        /// The value is Knee × sinh u, which can reach and cross 0. Where Knee is 0, it is exp u.
        Knee: float
        /// What an error is measured against where the value may be near 0, and otherwise 0.
        Size: float
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Coordinate =
    let ofValue (axis: Coordinate) (value: float) : float =
        if axis.Knee = 0.0 then log value else Math.Asinh(value / axis.Knee)

    /// Rounded, so that the start is the case's own value again and shares its stored result.
    let value (axis: Coordinate) (u: float) : float =
        Math.Clamp(Spec.tidy (if axis.Knee = 0.0 then exp u else axis.Knee * sinh u), axis.Low, axis.High)

    /// The derivative of the value by the coordinate.
    let slope (axis: Coordinate) (u: float) : float = if axis.Knee = 0.0 then exp u else axis.Knee * cosh u

    let lowest (axis: Coordinate) : float = ofValue axis axis.Low
    let highest (axis: Coordinate) : float = ofValue axis axis.High
    let clamp (axis: Coordinate) (u: float) : float = Math.Clamp(u, lowest axis, highest axis)

    /// The last value that is allowed on the way from `inside` to `outside`. A declared range is a test, not a pair.
    let rec private edge (isAllowed: float -> bool) (inside: float) (outside: float) =
        let middle = inside + (outside - inside) / 2.0

        if middle = inside || middle = outside then inside
        elif isAllowed middle then edge isAllowed middle outside
        else edge isAllowed inside middle

    let private refuse (message: string) : 'T = raise (StudyException message)

    let create (spec: Spec) (unknown: Unknown) : Coordinate =
        let parameter = unknown.Parameter
        let isOwn = spec.Labels |> List.exists (fst >> (=) (string parameter))
        let declared = Derived.parameters |> List.tryFind (fun known -> not isOwn && known.Name = string parameter)

        if declared |> Option.exists (fun known -> known.Role.IsNumerics || known.Role.IsTiming) then
            refuse $"{parameter} says how a case is computed, and cannot be fitted."

        let start =
            match parameter.Get spec with
            | Some value when Double.IsFinite value -> value
            | _ -> refuse $"A fit starts from the case's value of {parameter}. Set it to a finite guess."

        let faults (value: float) =
            [
                for known in Option.toList declared do
                    yield! known.Faults known.Name (parameter.Set value spec)
            ]

        let given = Within.between unknown.Low unknown.High

        for fault in faults start @ Within.check given $"The start of {parameter}" start do
            refuse fault

        let limit (sign: float) =
            if (faults (sign * 1e300)).IsEmpty then
                sign * infinity
            else
                edge (faults >> List.isEmpty) start (sign * 1e300)

        let low, high = max unknown.Low (limit -1.0) + 0.0, min unknown.High (limit 1.0)

        if not (low < high) then
            refuse $"The bounds of {parameter} leave it only the value {Print.number start} in its range."

        if start = 0.0 && declared |> Option.exists _.Role.IsPhysical then
            refuse $"{parameter} starts from 0, which does not tell its size. Set it to a guess above 0."

        let size = if start <> 0.0 then abs start else min 1.0 (high - low)

        {
            Name = declared |> Option.map _.Column |> Option.defaultValue (string parameter)
            Parameter = parameter
            Declared = declared
            Start = start
            Low = low
            High = high
            Knee =
                if low > 0.0 then 0.0
                elif low = 0.0 then 0.1 * size
                else size
            Size = if low > 0.0 then 0.0 else size
        }
