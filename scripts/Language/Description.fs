/// A case in words: as the parameter columns of a frame, and as the exact text that identifies it in the store.
module internal Ehd.Sweeps.Description

open System
open System.Globalization
open Ehd
open Ehd.Engine

/// Reads back as the same number.
let number (x: float) : string = if Double.IsNaN x then "NaN" else Cells.numberText x

let numbers (xs: seq<float>) : string = String.Join(' ', Seq.map number xs)

let vector (v: Vec3) : string = numbers [ v.X; v.Y; v.Z ]

let matrix (m: Mat3) : string = vector m.X + " | " + vector m.Y + " | " + vector m.Z

let schedule (value: Schedule) : string option =
    match value with
    | Schedule.Constant -> None
    | Schedule.Between(on, off) when off = infinity -> Some("on at " + number on)
    | Schedule.Between(on, off) when on = -infinity -> Some("off at " + number off)
    | Schedule.Between(on, off) -> Some("on from " + number on + " to " + number off)
    | Schedule.Ramp(start, finish) -> Some("ramp from " + number start + " to " + number finish)
    | Schedule.Custom(_, amplitude) -> Some amplitude.Label

let private joined (separator: string) (parts: string list) =
    if parts.IsEmpty then None else Some(String.Join(separator, parts))

let private initial (material: Material) =
    joined
        ", "
        [
            match Material.shape material with
            | Shape.Sphere -> ()
            | Shape.Ellipsoid axes -> "ellipsoid " + vector axes
            | Shape.Radial shape
            | Shape.Mapped shape -> shape.Label

            match Material.concentration material with
            | Concentration.Uniform -> ()
            | Concentration.Custom concentration -> concentration.Label
        ]

let stop (condition: Stop) : string =
    match condition with
    | Stop.Steady -> "steady"
    | Stop.Above(quantity, bound) -> quantity.Column + " > " + number bound
    | Stop.Below(quantity, bound) -> quantity.Column + " < " + number bound
    | Stop.Custom test -> test.Label

let private scheme (value: Scheme) = if value.IsMidpoint then "midpoint" else "ark4"
let private symmetry (isUsed: bool) = if isUsed then "auto" else "none"
let private onOff (isOn: bool) = if isOn then "on" else "off"
let private place (drop: DropSpec) = vector drop.Center + " " + number drop.Radius

let private ofNumber (value: float option) = if value.IsSome then Cell.Number value.Value else Cell.Empty
let private ofText (value: string option) = if value.IsSome then Cell.Text value.Value else Cell.Empty

let private ofLabel (value: objnull) =
    match value with
    | null -> Cell.Empty
    | :? float as x -> Cell.Number x
    | :? int as n -> Cell.Number(float n)
    | other -> Cell.Text(String.Format(CultureInfo.InvariantCulture, "{0}", other))

let private beta (material: Material) = if Material.isClean material then None else material.Beta
let private xs (material: Material) = if Material.eos material = "langmuir" then material.Xs else None
let private pe (material: Material) = if Material.isClean material then None else Some(Material.pe material)

/// The parameter columns for a row about one drop or, given None, about them all.
let columns (spec: Spec) : int option -> (string * Cell) list =
    let drops = Array.ofList (Spec.drops spec)
    let places = Cell.Text(String.Join(" | ", Array.map place drops))

    let flow =
        match spec.Flow with
        | Flow.Still -> None
        | Flow.Linear(label, _) -> Some label

    let settings =
        [
            "flow", ofText flow
            "flow_rate", ofNumber (flow |> Option.map (fun _ -> defaultArg spec.FlowRate 1.0))
            "separation", ofNumber spec.Separation
            "angle", ofNumber (spec.Separation |> Option.map (fun _ -> defaultArg spec.Angle 0.0))
            "perturbation", (if spec.Perturbation = 0.0 then Cell.Empty else Cell.Number spec.Perturbation)
            "seed", (if spec.Perturbation = 0.0 then Cell.Empty else Cell.Number(float spec.Seed))
            "schedule", ofText (schedule spec.Schedule)
            "T", ofNumber spec.EndTime
            "stop", ofText (joined " or " (List.map stop spec.Stops))
            "tol", ofNumber spec.Tolerance
            "time_tol", ofNumber spec.TimeTolerance
            "p", ofNumber (Option.map float spec.Degree)
            "p_max", ofNumber (Option.map float spec.MaxDegree)
            "dt", ofNumber spec.TimeStep
            "symmetry", ofText (Option.map symmetry spec.Symmetry)
            "scheme", ofText (Option.map scheme spec.Scheme)
            "reparametrize", ofText (Option.map onOff spec.Reparametrize)
        ]

    fun (drop: int option) ->
        let cell (read: Material -> Cell) =
            match drop with
            | Some index -> read drops[index].Own
            | None ->
                let first = if drops.Length = 0 then Cell.Empty else read drops[0].Own
                if drops |> Array.forall (fun other -> read other.Own = first) then first else Cell.Empty

        [
            for name, value in spec.Labels do
                name, ofLabel value
            "R", cell (_.R >> ofNumber)
            "Q", cell (_.Q >> ofNumber)
            "lambda", cell (Material.lambda >> Cell.Number)
            "CaE", ofNumber spec.CaE
            "Eu", Cell.Number spec.Eu
            "Eq", Cell.Number spec.Eq
            "ReE", Cell.Number spec.ReE
            "eos", cell (Material.eos >> Cell.Text)
            "beta", cell (beta >> ofNumber)
            "xs", cell (xs >> ofNumber)
            "Pe", cell (pe >> ofNumber)
            "axis", Cell.Text(vector spec.Axis)
            "drops", places
            yield!
                ("initial", cell (initial >> ofText)) :: settings |> List.filter (fun (_, value) -> not value.IsEmpty)
            yield! Units.columns spec
        ]

/// Keeps a user's text from reading as more of the key.
let quoted (text: string) : string = "'" + Uri.EscapeDataString text + "'"

/// A function's label and a few of its values. They only keep different functions apart in the store:
/// whether a stored result fits a function is decided by replaying all its calls.
let private sampled (f: UserFunction) (inputs: float[] list) =
    let at (input: float[]) =
        try
            numbers (f.Call input)
        with _ ->
            "undefined"

    quoted f.Label + " " + String.Join(' ', List.map at inputs)

let private directions = [ [| 0.36; 0.48; 0.8 |]; [| -0.8; 0.36; -0.48 |]; [| 0.0; -0.96; 0.28 |] ]

let private optional (value: float option) = if value.IsSome then number value.Value else "none"

let private dropKey (drop: DropSpec) =
    let own = drop.Own

    [
        "drop = " + place drop + (if drop.Name.IsSome then " " + quoted drop.Name.Value else "")
        "R = " + optional own.R
        "Q = " + optional own.Q
        "lambda = " + number (Material.lambda own)
        "eos = " + Material.eos own
        "beta = " + optional (beta own)
        "xs = " + optional (xs own)
        "Pe = " + optional (pe own)

        match Material.shape own with
        | Shape.Sphere -> ()
        | Shape.Ellipsoid axes -> "ellipsoid = " + vector axes
        | Shape.Radial shape -> "radial = " + sampled shape directions
        | Shape.Mapped shape -> "mapped = " + sampled shape directions

        match Material.concentration own with
        | Concentration.Uniform -> ()
        | Concentration.Custom concentration -> "Gamma = " + sampled concentration directions
    ]

/// Every value that can change a result, exactly, but for the end time and the output times.
let key (spec: Spec) : string =
    String.Join(
        "; ",
        [
            "numerics = " + string Limits.NumericsVersion
            yield! List.collect dropKey (Spec.drops spec)
            "CaE = " + optional spec.CaE
            "Eu = " + number spec.Eu
            "Eq = " + number spec.Eq
            "axis = " + vector spec.Axis
            "ReE = " + number spec.ReE
            "tol = " + optional spec.Tolerance
            "time_tol = " + optional spec.TimeTolerance
            "p = " + optional (Option.map float spec.Degree)
            "p_max = " + optional (Option.map float spec.MaxDegree)
            "symmetry = " + symmetry (defaultArg spec.Symmetry true)
            "scheme = " + scheme (defaultArg spec.Scheme Scheme.Ark4)
            "reparametrize = " + onOff (defaultArg spec.Reparametrize true)
            "dt = " + optional spec.TimeStep

            if not spec.Flow.IsStill then
                "flow = " + matrix (Spec.gradient spec)

            if spec.Perturbation <> 0.0 then
                "perturbation = " + numbers [ spec.Perturbation; float spec.Seed ]

            match spec.Schedule with
            | Schedule.Constant -> ()
            | Schedule.Custom(switches, amplitude) ->
                "amplitude = " + sampled amplitude [ [| 0.0 |]; [| 0.013 |]; [| 0.37 |]; [| 2.9 |]; [| 23.1 |] ]
                "switches = " + numbers switches
            | other -> "schedule = " + (schedule other).Value

            for condition in spec.Stops do
                "stop = " + (if condition.IsCustom then quoted (stop condition) else stop condition)
        ]
    )

/// What `key` leaves out. Steps land on the output times, so those move a result too.
let timesKey (spec: Spec) : string =
    "T = " + optional (Spec.endTime spec) + "; times = " + numbers (Spec.outputTimes spec)
