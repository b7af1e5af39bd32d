namespace Ehd

open System
open Ehd.Sweeps

/// Makes sweeps from cases and from other sweeps.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Sweep =
    /// Stops early on an endless sequence.
    let private collect (values: seq<'T>) = values |> Seq.truncate (SweepLimits.cases + 1) |> Array.ofSeq

    /// The number of cases.
    let count (sweep: Sweep) : int = sweep.Specs.Length

    /// Takes every case at every one of these values, which vary faster than those of an earlier step.
    let over (parameter: Parameter<'T>) (values: seq<'T>) (sweep: Sweep) : Sweep =
        let values = collect values
        let width = values.Length

        if width = 0 then
            raise (StudyException $"The sweep over {parameter} has no values.")

        SweepLimits.checkCases (int64 (count sweep) * int64 width)
        let specs = Array.init (count sweep * width) (fun i -> parameter.Set values[i % width] sweep.Specs[i / width])
        Sweep(specs, Array.init specs.Length (fun i -> i % width), width, sweep.Options)

    /// Varies a parameter in step with the last Sweep.over, which must have as many values. It adds no cases.
    let zip (parameter: Parameter<'T>) (values: seq<'T>) (sweep: Sweep) : Sweep =
        let values = collect values

        if values.Length <> sweep.Width then
            raise (StudyException $"Sweep.zip has {values.Length} values of {parameter} to pair with {sweep.Width}.")

        let specs = Array.map2 (fun place spec -> parameter.Set values[place] spec) sweep.Places sweep.Specs
        Sweep(specs, sweep.Places, sweep.Width, sweep.Options)

    /// Keeps the cases that meet a condition.
    let where (keep: Case -> bool) (sweep: Sweep) : Sweep =
        let specs, places = Array.zip sweep.Specs sweep.Places |> Array.filter (fst >> Case >> keep) |> Array.unzip
        Sweep(specs, places, sweep.Width, sweep.Options)

    /// Changes every case.
    let map (change: Case -> Case) (sweep: Sweep) : Sweep =
        Sweep(
            sweep.Specs |> Array.map (fun spec -> (change (Case spec)).Spec),
            sweep.Places,
            sweep.Width,
            sweep.Options
        )

    /// Takes every case in each of these named forms. The names fill a column.
    let variants (column: string) (changes: (string * (Case -> Case)) list) (sweep: Sweep) : Sweep =
        let names = List.map fst changes

        if List.distinct names <> names then
            raise (StudyException $"Two variants of {column} have the same name.")

        let change (name: string) = changes |> List.find (fst >> (=) name) |> snd
        over (Parameter.define column change) names sweep

    /// Joins sweeps, or cases, end to end. The result runs as the first one would.
    let concat (sweeps: seq<#Sweep>) : Sweep =
        let sweeps = collect sweeps
        SweepLimits.checkCases (sweeps |> Array.sumBy (fun sweep -> int64 sweep.Specs.Length))
        let specs = sweeps |> Array.collect _.Specs
        let options = if sweeps.Length = 0 then RunOptions.Default else sweeps[0].Options
        Sweep(specs, Array.init specs.Length id, specs.Length, options)

    /// The cases' parameters as a frame, with nothing solved: for curves from theory, or to look a sweep over.
    let toFrame (sweep: Sweep) : Deedle.Frame<int, string> =
        Framing.ofRows (sweep.Specs |> Seq.map (fun spec -> Description.columns spec None, []))

    /// The same with a row for each drop, which has its centre and radius in start_x, start_y, start_z and start_radius.
    let toDrops (sweep: Sweep) : Deedle.Frame<int, string> =
        Validation.demand (Array.map Validation.placing sweep.Specs)
        let count = sweep.Specs |> Array.sumBy (fun spec -> int64 (Derived.drops spec).Length)

        if count > int64 SweepLimits.rows then
            raise (StudyException $"Sweep.toDrops would give {count} rows, and the limit is {SweepLimits.rows}.")

        let rows (spec: Spec) =
            let drops = Derived.drops spec
            let parameters, _ = Description.rowColumns spec drops.Length

            drops
            |> Seq.mapi (fun index drop ->
                parameters (Some index), ("drop", Cell.Text(Spec.dropName index drop)) :: Crowds.startCells (Some drop))

        Framing.ofRows (Seq.collect rows sweep.Specs)

/// Lists of values to sweep over. They are rounded to 15 digits, so that overlapping ranges share stored results.
[<RequireQualifiedAccess>]
module Range =
    let private check (first: float) (last: float) (count: int) =
        if not (Double.IsFinite first && Double.IsFinite last) then
            raise (StudyException $"A range from {Print.number first} to {Print.number last} must have finite ends.")

        if count < 2 || count > SweepLimits.cases then
            raise (StudyException $"A range cannot have {count} values: it must have from 2 to {SweepLimits.cases}.")

    /// Evenly spaced values, both ends included.
    let linear (first: float) (last: float) (count: int) : float list =
        check first last count
        Spec.evenlySpaced first last count

    /// Values in a constant ratio, both ends included.
    let log (first: float) (last: float) (count: int) : float list =
        check first last count

        if first <= 0.0 || last <= 0.0 then
            raise (StudyException $"A log range from {Print.number first} to {Print.number last} must stay above 0.")

        List.init count (fun i ->
            let decades = (log10 last - log10 first) * float i / float (count - 1)

            if i = 0 then first
            elif i = count - 1 then last
            else Spec.tidy (first * 10.0 ** decades))
