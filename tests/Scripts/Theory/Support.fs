module Ehd.Tests.Theory.Support

open System
open System.IO
open Expecto
open Fractions
open Ehd

/// A case from words such as "R=2 Q=0.01".
let case (words: string) : (string * string) list =
    [ for word in words.Split ' ' -> word.Split('=')[0], word.Split('=').[1].Replace('_', ' ') ]

let exact (order: int) (words: string) = Theory.exact order (case words)

let frameOfRows (rows: (string * string) list list) =
    let cell (text: string option) =
        match text |> Option.map (fun text -> text, Ehd.Perturbation.Setting.parse text) with
        | None
        | Some("", _) -> Cell.Empty
        | Some(text, number) -> if Double.IsNaN number then Cell.Text text else Cell.Number number

    Cells.toFrame
        [
            for name in rows |> List.collect (List.map fst) |> List.distinct ->
                name, [| for row in rows -> cell ((Map row).TryFind name) |]
        ]

let frameOf (cases: string list) = frameOfRows (List.map case cases)

let private column (name: string) frame = (Map(Cells.ofFrame frame))[name]

let numbers (name: string) frame = column name frame |> Array.map Cells.number

let texts (name: string) frame = column name frame |> Array.map Cells.text

let reference (task: string) : (string * string) list list =
    let lines = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "reference", task + ".csv"))
    [ for line in Array.tail lines -> List.ofArray (Array.zip (lines[0].Split ',') (line.Split ',')) ]

let near (tolerance: float) (expected: float) (actual: float) (what: string) =
    Expect.isTrue (abs (actual - expected) <= tolerance) $"{what}: {actual:R} is not within {tolerance} of {expected:R}"

let refuses (fragment: string) (action: unit -> 'T) =
    Expect.throwsC (action >> ignore) (fun error ->
        Expect.isTrue (error :? ArgumentException) $"{error} is an ArgumentException"
        Expect.stringContains error.Message fragment "the message")

let randomFraction (random: Random) = Fraction(bigint (random.Next(1, 400)), bigint (random.Next(1, 60)))
