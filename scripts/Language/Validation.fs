/// Finds all that is wrong with a case before anything runs. Each fault names a parameter, its value and its range.
/// A parameter's own range is in its declaration; the rules here are those that join several.
module internal Ehd.Sweeps.Validation

open System
open Ehd
open Ehd.Engine

/// The name that messages give a parameter.
let title (parameter: Declared) : string = if parameter.Role.IsPhysical then parameter.Name else parameter.Column

/// The faults of some parameters, each by itself. `whose` follows their names.
let private rangeFaults (isChosen: Declared -> bool) : string -> Spec -> string list =
    let chosen = List.filter isChosen Derived.parameters
    fun whose spec -> chosen |> List.collect (fun parameter -> parameter.Faults (title parameter + whose) spec)

/// The faults of the values in SI units.
let physical: Spec -> string list =
    let ranges = rangeFaults _.Role.IsPhysical ""
    fun spec -> ranges spec @ Units.densityFaults spec

let private timingRanges = rangeFaults _.Role.IsTiming ""
let private dropRanges = rangeFaults _.IsPerDrop
let private caseRanges = rangeFaults (fun p -> not p.IsPerDrop && (p.Role.IsPhysics || p.Role.IsNumerics)) ""

let private required (name: string) (value: float option) = if value.IsSome then [] else [ Declaration.notSet name ]

let private surfactant (whose: string) (own: Spec) =
    let beta, xs = defaultArg (Beta.Get own) 0.0, defaultArg (Xs.Get own) 0.0

    [
        match eosName.Given own with
        | None when beta <> 0.0 || xs <> 0.0 ->
            $"beta or xs{whose} is set, but the equation of state (eos) is not. Choose clean, linear or langmuir."
        | Some "langmuir" when xs > 0.0 && xs < 1.0 && 1.0 + beta * log (1.0 - xs) <= 0.0 ->
            let bound = Print.number (Math.Round(-1.0 / log (1.0 - xs), 6))
            let range = $"below {bound} at xs = {Print.number xs}, for a positive tension"
            Within.outOfRange ("beta" + whose) (Print.number beta) range
        | _ -> ()

        if not (isCovered own) && (Concentration.Of own).IsCustom then
            $"An initial concentration{whose} is set, but the drop is clean."
    ]

let private materialFaults (whose: string) (own: Spec) =
    [
        // With no field, R and Q do not matter.
        if Eu.Of own <> 0.0 || Eq.Of own <> 0.0 then
            yield! required ("R" + whose) (R.Get own)
            yield! required ("Q" + whose) (Q.Get own)

        yield! dropRanges whose own
        yield! surfactant whose own
    ]

let private whose (drops: DropSpec[]) (index: int) =
    if drops.Length = 1 then "" else " of " + EmulsionRules.nameOf index drops[index]

/// Past this many drops, a fault in what they take from their case is the case's, and is said once.
let private mostNamed = 12

let private materials (spec: Spec) =
    let drops = Derived.drops spec |> List.truncate Limits.MaxDrops |> Array.ofList
    let isShared (drop: DropSpec) = drop.Own.IsEmpty && (drops.Length > mostNamed || isArranged spec)

    [
        if Array.exists isShared drops then
            yield! materialFaults "" spec

        for index, drop in Array.indexed drops do
            if not (isShared drop) then
                yield! materialFaults (whose drops index) (Spec.ofDrop spec drop)
    ]

let private places (spec: Spec) =
    let drops = Array.ofList (Derived.drops spec)

    [
        if (Angle.Given spec).IsSome && (Separation.Get spec).IsNone then
            "angle is set, but separation is not."

        if drops.Length < 1 || drops.Length > Limits.MaxDrops then
            yield! Within.check (Within.between 1 Limits.MaxDrops) "The number of drops" drops.Length
        else
            for index, drop in Array.indexed drops do
                yield! Within.check Within.positive ("The radius" + whose drops index) drop.Radius

                if (Separation.Get spec).IsNone && not (Double.IsFinite drop.Center.Length) then
                    Within.outOfRange ("The centre" + whose drops index) (Print.vector drop.Center) "finite"

            if drops.Length = 1 && (Separation.Get spec).IsSome then
                "separation is set, but there is only one drop."

            yield! EmulsionRules.overlaps spec drops

            for name, count in drops |> Array.mapi Spec.dropName |> Array.countBy id do
                if count > 1 then
                    $"{count} drops are named {name}."
    ]

/// The faults in where the drops are. An arrangement that has faults has placed none.
let placing (spec: Spec) : string list =
    match
        List.collect (fun (p: Declared) -> p.Faults (title p) spec) (declaredEmulsion ()) @ EmulsionRules.case spec
    with
    | _ :: _ as faults when isArranged spec -> faults
    | faults -> faults @ places spec

let private settings (spec: Spec) =
    let in3D (lowest: int) (name: string) (degree: int option) =
        match degree with
        | Some p when p > Limits.MaxDegree3D -> Within.check (Within.between lowest Limits.MaxDegree3D) name p
        | _ -> []

    [
        yield! LaboratoryRules.case spec

        if (Flow.Of spec).IsStill && (FlowRate.Given spec).IsSome then
            "flow_rate is set, but there is no flow."

        if not (Symmetry.Of spec) then
            yield! in3D Limits.MinDegree "p in 3D" (Degree.Get spec)
            yield! in3D Numerical.lowestMaxDegree "p_max in 3D" (MaxDegree.Get spec)
    ]

let private contradicted (spec: Spec) =
    let converted = Units.convert spec

    [
        for parameter in Derived.parameters do
            if parameter.Value spec <> parameter.Value converted && parameter.Faults "" spec = [] then
                $"{parameter.Column} is set, but the values in SI units give it too. Set one or the other."
    ]

/// The faults that any step would meet.
let case (spec: Spec) : string list =
    let isPhysical = Units.areUsed spec

    match (if isPhysical then physical spec else []) with
    | [] ->
        (if isPhysical then contradicted spec else [])
        @ materials spec
        @ placing spec
        @ caseRanges spec
        @ settings spec
        @ EventRules.diffusion spec
        |> List.distinct
    | faults -> faults

/// What a steady state needs, but for Ca_E.
let stationary (spec: Spec) : string list =
    [
        if (Derived.drops spec).Length > 1 then
            "A steady state needs a single drop. Evolve several drops in time."

        if not (Schedule.Of spec).IsConstant then
            "A steady state needs a constant field, but the case has a schedule."

        yield! LaboratoryRules.stationary spec
        yield! EmulsionRules.stationary spec
    ]

let steady (spec: Spec) : string list = required "CaE" (CaE.Get spec) @ LaboratoryRules.steady spec @ stationary spec

/// Ca_E sets the unit of time, so it cannot be 0 even with the field off.
let moving (spec: Spec) : string list =
    match CaE.Get spec with
    | Some 0.0 -> Within.check Within.positive "CaE" 0.0
    | value -> required "CaE" value

let evolving (spec: Spec) : string list =
    [
        yield! moving spec
        yield! timingRanges spec
        yield! LaboratoryRules.evolving spec
        yield! EventRules.running spec

        match T.Get spec with
        | Some last when Within.notNegative.Holds last ->
            let times = defaultArg (Times.Given spec) []
            yield! List.collect (Within.check (Within.between 0.0 last) "An output time") times
        | Some last -> yield! Within.check Within.notNegative "T" last
        | None -> Declaration.notSet "T"
    ]

/// Raises one error that lists the distinct faults of all cases.
let demand (faults: string list[]) : unit =
    let bad = faults |> Array.indexed |> Array.filter (fun (_, found) -> not found.IsEmpty)

    if bad.Length > 0 then
        let distinct =
            bad |> Seq.collect (fun (i, found) -> found |> Seq.map (fun fault -> i, fault)) |> Seq.distinctBy snd

        let line (index: int, fault: string) =
            if faults.Length = 1 then "  " + fault else $"  case {index + 1}: {fault}"

        let lines =
            distinct |> Seq.truncate 11 |> Seq.mapi (fun i fault -> if i < 10 then line fault else "  and more.")

        let which = if faults.Length = 1 then "the case is" else $"{bad.Length} of {faults.Length} cases are"
        raise (StudyException($"Nothing was run, because {which} not valid:\n" + String.Join('\n', lines)))
