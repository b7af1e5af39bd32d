/// Numbers and users' text, as they stand in cells, messages and the store's keys.
module internal Ehd.Sweeps.Print

open System
open Ehd
open Ehd.Engine

/// Reads back as the same number.
let number (x: float) : string = if Double.IsNaN x then "NaN" else Cells.numberText x

let numbers (xs: seq<float>) : string = String.Join(' ', Seq.map number xs)

let vector (v: Vec3) : string = numbers [ v.X; v.Y; v.Z ]

let matrix (m: Mat3) : string = vector m.X + " | " + vector m.Y + " | " + vector m.Z

let place (drop: DropSpec) : string = vector drop.Center + " " + number drop.Radius

/// Keeps a user's text from reading as more of the key.
let quoted (text: string) : string = "'" + Uri.EscapeDataString text + "'"

/// A function's label and a few of its values. They only keep different functions apart in the store:
/// whether a stored result fits a function is decided by replaying all its calls.
let sampled (f: UserFunction) (inputs: float[] list) : string =
    let at (input: float[]) =
        try
            numbers (f.Call input)
        with _ ->
            "undefined"

    quoted f.Label + " " + String.Join(' ', List.map at inputs)
