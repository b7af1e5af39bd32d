/// The text forms of the values that are not plain numbers, and what those that hold functions put in a key.
module internal Ehd.Sweeps.Forms

open System
open System.Text.RegularExpressions
open Ehd
open Ehd.Engine

let vector: Form<float * float * float> =
    Form.phrases (fun (x, y, z) -> Print.numbers [ x; y; z ]) [ "{x} {y} {z}", (fun v -> v[0], v[1], v[2]) ]

let field: Form<Field> =
    Form.phrases
        (fun (Field.Strengths(uniform, quadrupole)) -> "combined " + Print.numbers [ uniform; quadrupole ])
        [
            "uniform", (fun _ -> Field.Strengths(1.0, 0.0))
            "quadrupole", (fun _ -> Field.Strengths(0.0, 1.0))
            "none", (fun _ -> Field.Strengths(0.0, 0.0))
            "combined {Eu} {Eq}", (fun x -> Field.Strengths(x[0], x[1]))
        ]

let scheme: Form<Scheme> = Form.choice [ "ark4", Scheme.Ark4; "midpoint", Scheme.Midpoint ]

let shear: Flow = Flow.Linear("shear", Mat3(Vec3.UnitZ, Vec3(), Vec3()))

let extension: Flow = Flow.Linear("extension", Mat3(Vec3(-0.5, 0.0, 0.0), Vec3(0.0, -0.5, 0.0), Vec3.UnitZ))

let linearFlow (gradient: Mat3) : Flow = Flow.Linear(Print.matrix gradient, gradient)

let flow: Form<Flow> =
    let write (value: Flow) =
        match value with
        | Flow.Still -> "none"
        | Flow.Linear(label, _) -> label

    let ofRows (g: float[]) = linearFlow (Mat3(Vec3(g[0], g[1], g[2]), Vec3(g[3], g[4], g[5]), Vec3(g[6], g[7], g[8])))

    Form.phrases
        write
        [
            "none", (fun _ -> Flow.Still)
            "shear", (fun _ -> shear)
            "extension", (fun _ -> extension)
            "{xx} {xy} {xz} | {yx} {yy} {yz} | {zx} {zy} {zz}", ofRows
        ]

let private scheduleText (value: Schedule) =
    match value with
    | Schedule.Constant -> "constant"
    | Schedule.Between(on, off) when off = infinity -> "on at " + Print.number on
    | Schedule.Between(on, off) when on = -infinity -> "off at " + Print.number off
    | Schedule.Between(on, off) -> "on from " + Print.number on + " to " + Print.number off
    | Schedule.Ramp(start, finish) -> "ramp from " + Print.number start + " to " + Print.number finish
    | Schedule.Custom(_, amplitude) -> amplitude.Label

let schedule: Form<Schedule> =
    Form.phrases
        scheduleText
        [
            "constant", (fun _ -> Schedule.Constant)
            "on at {t}", (fun t -> Schedule.Between(t[0], infinity))
            "off at {t}", (fun t -> Schedule.Between(-infinity, t[0]))
            "on from {t0} to {t1}", (fun t -> Schedule.Between(t[0], t[1]))
            "ramp from {t0} to {t1}", (fun t -> Schedule.Ramp(t[0], t[1]))
        ]
    |> Form.withFunctions (function
        | Schedule.Custom(_, amplitude) -> [ amplitude ]
        | _ -> [])

let scheduleKey (value: Schedule) : string list =
    match value with
    | Schedule.Constant -> []
    | Schedule.Custom(switches, amplitude) ->
        let samples = Print.sampled amplitude [ [| 0.0 |]; [| 0.013 |]; [| 0.37 |]; [| 2.9 |]; [| 23.1 |] ]
        [ "amplitude = " + samples; "switches = " + Print.numbers switches ]
    | other -> [ "schedule = " + scheduleText other ]

let shape: Form<Shape> =
    let write (value: Shape) =
        match value with
        | Shape.Sphere -> "sphere"
        | Shape.Ellipsoid axes -> "ellipsoid " + Print.vector axes
        | Shape.Radial f
        | Shape.Mapped f -> f.Label

    Form.phrases
        write
        [
            "sphere", (fun _ -> Shape.Sphere)
            "ellipsoid {a} {b} {c}", (fun x -> Shape.Ellipsoid(Vec3(x[0], x[1], x[2])))
        ]
    |> Form.withFunctions (function
        | Shape.Radial f
        | Shape.Mapped f -> [ f ]
        | _ -> [])

let private directions = [ [| 0.36; 0.48; 0.8 |]; [| -0.8; 0.36; -0.48 |]; [| 0.0; -0.96; 0.28 |] ]

let shapeKey (value: Shape) : string list =
    match value with
    | Shape.Sphere -> []
    | Shape.Ellipsoid axes -> [ "ellipsoid = " + Print.vector axes ]
    | Shape.Radial f -> [ "radial = " + Print.sampled f directions ]
    | Shape.Mapped f -> [ "mapped = " + Print.sampled f directions ]

/// It shares the shape's column, so its label is written as a shape's would be.
let concentration: Form<Concentration> =
    let functions (value: Concentration) =
        match value with
        | Concentration.Uniform -> []
        | Concentration.Custom f -> [ f ]

    let write (value: Concentration) =
        match value with
        | Concentration.Uniform -> Cell.Empty
        | Concentration.Custom f -> shape.Write(Shape.Radial f)

    { Form.unread write with Functions = functions }

let concentrationKey (value: Concentration) : string list =
    [ for f in concentration.Functions value -> "Gamma = " + Print.sampled f directions ]

let stopText (condition: Stop) : string =
    match condition with
    | Stop.Steady -> "steady"
    | Stop.Above(quantity, bound) -> quantity.Column + " > " + Print.number bound
    | Stop.Below(quantity, bound) -> quantity.Column + " < " + Print.number bound
    | Stop.Custom test -> test.Label

let private readStop (text: string) : Stop option =
    let parts = Regex.Match(text, @"^(\w+)\s*([<>])\s*(\S+)$")
    let isNamed (quantity: Quantity) = quantity.Column.Equals(parts.Groups[1].Value, StringComparison.OrdinalIgnoreCase)

    match Form.words text, List.tryFind isNamed Quantity.all, Form.numberInText parts.Groups[3].Value with
    | ([ "steady" ] | [ "when"; "steady" ]), _, _ -> Some Stop.Steady
    | _, Some quantity, Some bound when parts.Groups[2].Value = ">" -> Some(Stop.Above(quantity, bound))
    | _, Some quantity, Some bound -> Some(Stop.Below(quantity, bound))
    | _ -> None

let stops: Form<Stop list> =
    let patterns = [ "none"; "steady"; "D > {bound}"; "gap < {bound} or t > {bound} or steady" ]

    let write (conditions: Stop list) =
        Cell.Text(if conditions.IsEmpty then "none" else String.Join(" or ", List.map stopText conditions))

    let read (_: Reading) (text: string) =
        let parts = Regex.Split(text.Trim(), @"\s+or\s+", RegexOptions.IgnoreCase ||| RegexOptions.CultureInvariant)

        match Form.everyOne [ for part in parts -> readStop part ] with
        | Some conditions -> Ok conditions
        | None when Form.words text = [ "none" ] -> Ok []
        | None -> Error(Form.expected patterns text)

    Form.create patterns write read
    |> Form.withFunctions (
        List.choose (function
            | Stop.Custom test -> Some test
            | _ -> None)
    )

let stopsKey (conditions: Stop list) : string list =
    [ for stop in conditions -> "stop = " + (if stop.IsCustom then Print.quoted (stopText stop) else stopText stop) ]

/// Only the drops' places: their names and their own values have columns of their own.
let drops: Form<Ehd.Drop list> =
    let sphere = "{x} {y} {z} {radius}"
    let patterns = [ sphere; sphere + " | " + sphere ]
    let write (all: Ehd.Drop list) = Cell.Text(String.Join(" | ", all |> List.map (fun drop -> Print.place drop.Spec)))

    let read (reading: Reading) (text: string) =
        let place (numbers: float list) =
            let x = List.map reading.Convert numbers
            Ehd.Drop { Spec.unitDrop with Center = Vec3(x[0], x[1], x[2]); Radius = x[3] }

        let groups = text.Split('|', StringSplitOptions.TrimEntries ||| StringSplitOptions.RemoveEmptyEntries)

        match Form.everyOne [ for group in groups -> Form.fit sphere group ] with
        | Some spheres -> Ok(List.map place spheres)
        | None -> Error $"'{text}' is not groups of four numbers, x y z radius, with | between them."

    Form.create patterns write read

/// Every row of a run repeats its times, so a longer list that is no range is written as its last time alone.
let private mostListedTimes = 1000

let private timesText (given: float list) =
    let times = given |> List.distinct |> List.sort

    match times with
    | [] -> "none"
    | first :: second :: _ :: _ :: _ when List.forall Double.IsFinite times ->
        let last, count = List.last times, times.Length
        let step = Spec.tidy (second - first)

        if times = Spec.evenlySpaced first last count then
            $"{Print.number first} to {Print.number last} in {count}"
        elif times = List.init count (fun i -> first + float i * step) then
            $"{count} from {Print.number first} by {Print.number step}"
        elif count > mostListedTimes then
            Print.number last
        else
            Print.numbers times
    | _ -> Print.numbers times

let times: Form<float list> =
    let spanned, stepped = "{first} to {last} in {count}", "{count} from {first} by {step}"
    let patterns = [ "none"; "{t1} {t2} {t3}"; spanned; stepped ]

    let read (reading: Reading) (text: string) =
        let counted (count: float) (make: int -> float list) =
            if count = floor count && count >= 2.0 && count <= float SweepLimits.cases then
                Ok(make (int count))
            else
                Error $"'{text}' must have from 2 to {SweepLimits.cases} times."

        match Form.words text, Form.fit spanned text, Form.fit stepped text with
        | [ "none" ], _, _ -> Ok []
        | _, Some [ first; last; count ], _ -> counted count (Spec.evenlySpaced first last)
        | _, _, Some [ count; first; step ] -> counted count (fun n -> List.init n (fun i -> first + float i * step))
        | words, _, _ ->
            match Form.everyOne (List.map Form.numberInText words) with
            | Some listed -> Ok listed
            | None -> Error(Form.expected patterns text)
        |> Result.map (List.map reading.Convert)

    Form.create patterns (timesText >> Cell.Text) read
