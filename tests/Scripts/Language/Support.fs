module Ehd.Tests.Language.Support

open System
open System.IO
open Expecto
open Ehd

type Frame = Deedle.Frame<int, string>

let private cells (column: string) (frame: Frame) = Cells.ofFrame frame |> List.find (fst >> (=) column) |> snd

let numbers (column: string) (frame: Frame) = [ for cell in cells column frame -> Cells.number cell ]

let texts (column: string) (frame: Frame) = [ for cell in cells column frame -> Cells.text cell ]

let asText (frame: Frame) = [ for column in frame.ColumnKeys -> column, texts column frame ]

let inFolder (work: string -> unit) =
    let folder = Directory.CreateTempSubdirectory "ehd test "

    try
        work folder.FullName
    finally
        folder.Delete true

let filesIn (folder: string) (pattern: string) = Directory.GetFiles(folder, pattern, SearchOption.AllDirectories)

let prolate = Case.drop |> Case.set R 3.0 |> Case.set Q 1.0 |> Case.set CaE 0.1

let afresh (sweep: Sweep) = sweep |> Run.withoutStore |> Run.quietly

let storedIn (folder: string) (sweep: Sweep) = sweep |> Run.store folder |> Run.quietly

let refusal (work: unit -> 'T) =
    try
        work () |> ignore
        failtest "It was not refused."
    with :? StudyException as error ->
        error.Message

let refuses (expected: string) (work: unit -> 'T) = Expect.stringContains (refusal work) expected "the message"

let near (tolerance: float) (expected: float) (actual: float) =
    Expect.isTrue (abs (actual - expected) <= tolerance) $"{actual} is not within {tolerance} of {expected}"

let allOk (frame: Frame) =
    let failures = List.zip (texts "status" frame) (texts "message" frame) |> List.filter (fst >> (<>) "ok")
    Expect.equal failures [] "the rows that failed"
    frame

/// For sequenced tests only: the environment belongs to the process.
let withVariable (name: string) (value: string) (work: unit -> 'T) =
    let before = Environment.GetEnvironmentVariable name
    Environment.SetEnvironmentVariable(name, value)

    try
        work ()
    finally
        Environment.SetEnvironmentVariable(name, before)

/// For sequenced tests only.
let standardError (work: unit -> unit) =
    let before = Console.Error
    use captured = new StringWriter()
    Console.SetError captured

    try
        work ()
        captured.ToString()
    finally
        Console.SetError before

/// A silicone drop in castor oil, in SI units.
let silicone =
    Case.drop
    |> Case.set SI.Radius 2e-3
    |> Case.set SI.FieldStrength 5e4
    |> Case.set SI.Tension 5e-3
    |> Case.set SI.DropViscosity 0.1
    |> Case.set SI.MediumViscosity 0.5
    |> Case.set SI.DropConductivity 1e-12
    |> Case.set SI.MediumConductivity 4e-11
    |> Case.set SI.DropPermittivity 3.0
    |> Case.set SI.MediumPermittivity 5.0
