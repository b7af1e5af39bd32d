namespace Ehd.Sweeps

open System
open Ehd
open Ehd.Engine

/// The values that were set, by the names of their parameters. Only a declaration's slot reads and writes them.
type internal Values = Map<string, objnull>

/// A drop takes from its case whatever is not among its own values.
[<NoComparison>]
type internal DropSpec = { Name: string option; Center: Vec3; Radius: float; Own: Values }

/// All that a case says, as it was set: nothing here has been checked.
[<NoComparison; NoEquality>]
type internal Spec =
    {
        Values: Values
        Measures: Quantity list
        /// The user's own columns.
        Labels: (string * objnull) list
    }

/// Where a case keeps one parameter.
[<NoComparison; NoEquality>]
type internal Slot<'T> =
    {
        Name: string
        /// The value that was set.
        Given: Spec -> 'T option
        /// That value, or the default.
        Get: Spec -> 'T option
        /// None takes the value away.
        Put: 'T option -> Spec -> Spec
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Spec =
    let unitDrop: DropSpec = { Name = None; Center = Vec3(0.0, 0.0, 0.0); Radius = 1.0; Own = Map.empty }

    let initial: Spec = { Values = Map.empty; Measures = []; Labels = [] }

    /// The case as one of its drops sees it.
    let ofDrop (spec: Spec) (drop: DropSpec) : Spec = { spec with Values = Map.foldBack Map.add drop.Own spec.Values }

    /// Makes a change to a drop's own values.
    let changeOwn (change: Spec -> Spec) (drop: DropSpec) : DropSpec =
        { drop with Own = (change { initial with Values = drop.Own }).Values }

    let dropName (index: int) (drop: DropSpec) : string = defaultArg drop.Name (string (index + 1))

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
