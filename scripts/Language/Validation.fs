/// Finds all that is wrong with a case before anything runs. Each fault names a parameter, its value and its range.
module internal Ehd.Sweeps.Validation

open System
open Ehd
open Ehd.Engine

let private outOfRange (name: string) (value: string) (range: string) =
    [ name + " = " + value + " is out of range: it must be " + range + "." ]

let within (range: string) (holds: float -> bool) (name: string) (value: float) : string list =
    if holds value then [] else outOfRange name (Description.number value) range

let finite (name: string) (value: float) : string list = within "a finite number" Double.IsFinite name value

let positive (name: string) (value: float) : string list =
    within "finite and above 0" (fun x -> x > 0.0 && x < infinity) name value

let notNegative (name: string) (value: float) : string list =
    within "finite and at least 0" (fun x -> x >= 0.0 && x < infinity) name value

let private between (low: float) (high: float) (name: string) (value: float) =
    if value >= low && value <= high then
        []
    else
        outOfRange name (Description.number value) $"from {Description.number low} to {Description.number high}"

let private ifSet (check: float -> string list) (value: float option) = if value.IsSome then check value.Value else []

let private required (check: string -> float -> string list) (name: string) (value: float option) =
    if value.IsSome then check name value.Value else [ name + " is not set, and has no default." ]

let private surfactant (whose: string) (own: Material) =
    let coverage = within "at least 0 and below 1" (fun x -> x >= 0.0 && x < 1.0)

    [
        match own.Eos with
        | None when defaultArg own.Beta 0.0 <> 0.0 || defaultArg own.Xs 0.0 <> 0.0 ->
            $"beta or xs{whose} is set, but the equation of state (eos) is not. Choose clean, linear or langmuir."
        | None
        | Some "clean" -> ()
        | Some eos ->
            yield! required notNegative ("beta" + whose) own.Beta
            yield! within "above 0, or infinite" (fun x -> x > 0.0) ("Pe" + whose) (Material.pe own)

            if eos = "langmuir" then
                yield! required coverage ("xs" + whose) own.Xs

                match own.Beta, own.Xs with
                | Some beta, Some xs when xs > 0.0 && xs < 1.0 && 1.0 + beta * log (1.0 - xs) <= 0.0 ->
                    let bound = Description.number (Math.Round(-1.0 / log (1.0 - xs), 6))
                    let range = $"below {bound} at xs = {Description.number xs}, for a positive tension"
                    yield! outOfRange ("beta" + whose) (Description.number beta) range
                | _ -> ()

        if Material.isClean own && (Material.concentration own).IsCustom then
            $"An initial concentration{whose} is set, but the drop is clean."
    ]

let private nameOf (index: int) (drop: DropSpec) = defaultArg drop.Name ("drop " + string (index + 1))

let private dropFaults (spec: Spec) (whose: string) (drop: DropSpec) =
    // With no field, R and Q do not matter.
    let electric (name: string) (value: float option) =
        if spec.Eu = 0.0 && spec.Eq = 0.0 then
            ifSet (notNegative name) value
        else
            required notNegative name value

    [
        yield! electric ("R" + whose) drop.Own.R
        yield! electric ("Q" + whose) drop.Own.Q
        yield! notNegative ("lambda" + whose) (Material.lambda drop.Own)
        yield! surfactant whose drop.Own
        yield! positive ("The radius" + whose) drop.Radius

        if spec.Separation.IsNone && not (Double.IsFinite drop.Center.Length) then
            yield! outOfRange ("The centre" + whose) (Description.vector drop.Center) "finite"

        match Material.shape drop.Own with
        | Shape.Ellipsoid axes -> yield! List.collect (positive ("A semi-axis" + whose)) [ axes.X; axes.Y; axes.Z ]
        | _ -> ()
    ]

/// Other shapes are left to the engine, which measures their surfaces.
let private overlap (drops: DropSpec[]) =
    let isSphere (index: int) = (Material.shape drops[index].Own).IsSphere

    seq {
        for j in 1 .. drops.Length - 1 do
            for i in 0 .. j - 1 do
                let gap = (drops[i].Center - drops[j].Center).Length - drops[i].Radius - drops[j].Radius

                if gap <= 0.0 && isSphere i && isSphere j then
                    let shown = Description.number (Math.Round(gap, 12))
                    $"{nameOf i drops[i]} and {nameOf j drops[j]} overlap: their gap is {shown}, and must be above 0."
    }
    |> Seq.truncate 3

let private arrangement (spec: Spec) =
    let drops = Array.ofList (Spec.drops spec)

    [
        yield! ifSet (positive "separation") spec.Separation
        yield! ifSet (finite "angle") spec.Angle

        if spec.Angle.IsSome && spec.Separation.IsNone then
            "angle is set, but separation is not."

        if drops.Length < 1 || drops.Length > Limits.MaxDrops then
            yield! between 1.0 (float Limits.MaxDrops) "The number of drops" (float drops.Length)
        elif drops.Length = 1 then
            yield! dropFaults spec "" drops[0]

            if spec.Separation.IsSome then
                "separation is set, but there is only one drop."
        else
            for i in 0 .. drops.Length - 1 do
                yield! dropFaults spec (" of " + nameOf i drops[i]) drops[i]

            yield! overlap drops

            for name, count in drops |> Array.mapi Spec.dropName |> Array.countBy id do
                if count > 1 then
                    $"{count} drops are named {name}."
    ]

let private forcing (spec: Spec) =
    [
        yield! finite "Eu" spec.Eu
        yield! finite "Eq" spec.Eq
        yield! notNegative "ReE" spec.ReE
        yield! notNegative "perturbation" spec.Perturbation
        yield! ifSet (finite "flow_rate") spec.FlowRate

        if not (spec.Axis.Length > 0.0 && spec.Axis.Length < infinity) then
            yield! outOfRange "axis" (Description.vector spec.Axis) "finite and not zero"

        match spec.Flow with
        | Flow.Still when spec.FlowRate.IsSome -> "flow_rate is set, but there is no flow."
        | Flow.Still -> ()
        | Flow.Linear(_, g) ->
            let size = sqrt (g.X.Dot g.X + g.Y.Dot g.Y + g.Z.Dot g.Z)

            if not (size < infinity && abs (g.X.X + g.Y.Y + g.Z.Z) <= 1e-12 * size) then
                yield! outOfRange "The flow's gradient" (Description.matrix g) "finite and traceless"

        for time in Spec.switches spec do
            yield! notNegative "The time of a switch" time

        match spec.Schedule with
        | Schedule.Between(first, last)
        | Schedule.Ramp(first, last) when first >= last ->
            $"The schedule '{(Description.schedule spec.Schedule).Value}' must start before it ends."
        | _ -> ()
    ]

let private numerics (spec: Spec) =
    let tolerance = between Limits.MinTolerance Limits.MaxTolerance

    let degree (lowest: int) (name: string) (p: int option) =
        if spec.Symmetry = Some false then
            ifSet (between (float lowest) (float Limits.MaxDegree3D) (name + " in 3D")) (Option.map float p)
        else
            ifSet (between (float lowest) (float Limits.MaxDegree) name) (Option.map float p)

    [
        yield! ifSet (tolerance "tol") spec.Tolerance
        yield! ifSet (tolerance "time_tol") spec.TimeTolerance
        yield! degree Limits.MinDegree "p" spec.Degree
        // An error estimate needs two degrees, and the engine's second is 11.
        yield! degree 11 "p_max" spec.MaxDegree
        yield! ifSet (positive "dt") spec.TimeStep
        yield! ifSet (between 3.0 (float SweepLimits.points) "Points") (Option.map float spec.Points)
    ]

let private physical (spec: Spec) =
    [
        for column, name in Units.required do
            let check =
                if column = Units.dropPermittivity || column = Units.mediumPermittivity then
                    within "relative to the vacuum's, so finite and at least 1" (fun x -> x >= 1.0 && x < infinity)
                elif column = Units.dropViscosity || column = Units.dropConductivity then
                    notNegative
                else
                    positive

            yield! required check name (spec.Physical.TryFind column)

        yield! ifSet (notNegative "SI.Diffusivity") (spec.Physical.TryFind Units.diffusivity)
    ]

let private contradicted (spec: Spec) =
    let groups (s: Spec) =
        let m = s.Material
        [ "R", m.R; "Q", m.Q; "lambda", m.Lambda; "Pe", m.Pe; "CaE", s.CaE; "ReE", Some s.ReE ]

    [
        for (name, given), (_, derived) in List.zip (groups spec) (groups (Units.convert spec)) do
            if given <> derived then
                $"{name} is set, but the values in SI units give it too. Set one or the other."
    ]

/// The faults that any step would meet.
let case (spec: Spec) : string list =
    let isPhysical = not spec.Physical.IsEmpty || spec.ChargeConvection

    match (if isPhysical then physical spec else []) with
    | [] -> (if isPhysical then contradicted spec else []) @ arrangement spec @ forcing spec @ numerics spec
    | faults -> faults

/// What a steady state needs, but for Ca_E.
let stationary (spec: Spec) : string list =
    [
        if (Spec.drops spec).Length > 1 then
            "A steady state needs a single drop. Evolve several drops in time."

        if not spec.Schedule.IsConstant then
            "A steady state needs a constant field, but the case has a schedule."
    ]

let steady (spec: Spec) : string list = required notNegative "CaE" spec.CaE @ stationary spec

/// Ca_E sets the unit of time, so it cannot be 0 even with the field off.
let moving (spec: Spec) : string list = required positive "CaE" spec.CaE

let evolving (spec: Spec) : string list =
    [
        yield! moving spec

        match required notNegative "T" (Spec.endTime spec), spec.Times with
        | [], Some times -> yield! List.collect (between 0.0 (Spec.endTime spec).Value "An output time") times
        | faults, _ -> yield! faults

        for stop in spec.Stops do
            match stop with
            | Stop.Above(quantity, bound)
            | Stop.Below(quantity, bound) -> yield! finite ("The bound on " + quantity.Column) bound
            | _ -> ()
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
