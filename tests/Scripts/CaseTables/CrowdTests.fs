/// Boxes, arrangements and many drops, in case tables and back from frames.
module Ehd.Tests.CaseTables.CrowdTests

open System
open Expecto
open Ehd
open Ehd.Sweeps
open Ehd.Tests.Language.Support
open Ehd.Tests.Geometry.ArrangementTests
open Ehd.Tests.CaseTables.Commands
open Ehd.Tests.CaseTables.RoundTripTests

let private keyOf (case: Case) = Description.key case.Spec

/// The keys of a table's cases, or its faults.
let private distinctKeys (table: string) =
    match casesOf table with
    | Ok rows ->
        let seen = Collections.Generic.HashSet<Spec>(HashIdentity.Reference)

        rows
        |> List.filter (Result.forall seen.Add)
        |> List.map (Result.map Description.key >> Result.defaultWith (String.concat " "))
        |> List.distinct
    | Error fault -> [ fault ]

/// Too many to list, with names and values of their own.
let private mixture (count: int) =
    let vary (number: int) (drop: Drop) =
        match number % 5 with
        | 0 -> drop |> Drop.set R (float number) |> Drop.named $"a | {number}"
        | 1 -> drop |> Drop.set Surfactant (Surfactant.linear 0.5)
        | _ -> drop

    packed (Arrangement.random count) 0.01 |> Case.set SizeSpread 0.1 |> Case.mapDrops vary

/// A step that solves nothing, with a row for each drop.
let private idle: Step =
    let job (spec: Spec) =
        Step.job spec "idle" [ "ux" ] (fun _ ->
            Array.init (Derived.drops spec).Length (fun drop -> Row.success (Some drop) [| Cell.Number 0.0 |]))

    { Measures.velocities with Job = job }

[<Tests>]
let crowds =
    let means (headings: string) (cells: string) (case: Case) =
        test ($"{headings}: {cells}".Replace('.', '·')) {
            Expect.equal (distinctKeys $"R,Q,CaE,{headings}\n3,1,0.1,{cells}") [ keyOf case ] "the key"
        }

    testList
        "Crowds in tables"
        [
            means "box" "4" (Case.set Box (Box.cube 4.0) prolate)
            means "Box size" "4 x 5 × 6.5" (Case.set Box (Box.sides 4.0 5.0 6.5) prolate)
            means "fast sums,box" "auto,none" prolate
            means "fast_sums" "ON" (Case.set FastSums true prolate)
            means "arrangement,Volume fraction (%),box" "BCC 2x2x3,20,fitted" (packed (Arrangement.bcc 2 2 3) 0.2)
            means
                "arrangement,volume_fraction,polydispersity,min gap,seed,box"
                "random 20,0.2,0.1,0.3,4,fitted"
                (packed (Arrangement.random 20) 0.2
                 |> Case.set SizeSpread 0.1
                 |> Case.set LeastGap 0.3
                 |> Case.set Seed 4)
            means
                "arrangement,fraction,box,lambda"
                "bcc 1,0.2,fitted,2 | 3"
                (packed (Arrangement.bcc 1 1 1) 0.2 |> Case.mapDrops (fun n -> Drop.set Lambda (float n + 1.0)))
            test "a box in SI units is converted" {
                let lines = (sample "si").Split '\n'
                let table = $"{lines[0].Trim()},box (mm)\n{lines[1].Trim()},8 8 16"
                Expect.equal (distinctKeys table) [ keyOf (Case.set Box (Box.sides 4.0 4.0 8.0) silicone) ] "the key"
            }
            test "the setting of the sums is in the key only when it is forced" {
                let keys =
                    [ prolate; Case.set FastSums true prolate; Case.set FastSums false prolate ] |> List.map keyOf

                Expect.equal keys.Tail [ keys[0] + "; fast_sums = on"; keys[0] + "; fast_sums = off" ] "the keys"
            }
            test "arrangements and crowds return from their frames, and from the store" {
                let cases =
                    [
                        packed (Arrangement.random 150) 0.3 |> Case.set SizeSpread 0.2 |> Case.set Seed 5
                        packed (Arrangement.fcc 1 2 3) 0.3
                        packed (Arrangement.random 9) 0.1 |> Case.set Box Box.none |> Case.set Wall Wall.electrode
                        mixture 130
                        mixture 130 |> Case.set Lambda 2.0
                        mixture 130 |> Case.set R 7.0
                        mixture 20
                    ]

                let sweep, keys = Sweep.concat cases, List.map keyOf cases

                inFolder (fun store ->
                    for frame in [ Sweep.toFrame sweep; Sweep.toDrops sweep; Step.run idle (storedIn store sweep) ] do
                        Expect.equal (distinctKeys (csv frame)) keys "the keys"

                    Expect.equal (List.sort (distinctKeys (csv (ResultStore.load store)))) (List.sort keys) "the store")
            }
            test "the rows of a crowd may be sorted, but not lost or in conflict" {
                let case = packed (Arrangement.sc 6 5 5) 0.1 |> Case.mapDrops (fun _ drop -> drop)
                let lines = (csv (Sweep.toDrops case)).TrimEnd().Split '\n'
                let keysWith (rows: string[]) = distinctKeys (String.concat "\n" (Array.append lines[..0] rows))
                Expect.equal (keysWith (Array.rev lines[1..])) [ keyOf case ] "reversed"

                Expect.stringContains
                    (keysWith lines[2..]).Head
                    "150 drops, and the table has rows with the places of 149"
                    "lost"

                Expect.stringContains
                    (keysWith (Array.append lines[1..] [| lines[1] + "1" |])).Head
                    "about drop 1"
                    "conflict"
            }
            test "a cubic array has Rayleigh's conductivity, and its output reads back" {
                let _, header, rows =
                    run "velocity" "R,Q,CaE,arrangement,volume_fraction,box,tol\n5,1,0.1,sc 1,0.3,fitted,1e-5"

                near 1e-5 1.627369757 (parse rows.Head["conductivity"])
                near 1e-12 0.3 (parse rows.Head["volume_fraction"])
                let output = Csv.render header [ Array.map (fun name -> rows.Head[name]) header ]
                let _, sameHeader, again = run "velocity" output
                Expect.equal (sameHeader, again) (header, rows) "the output, given back"
            }
            test "a run in a box returns from its frame, and each row of it gets its own drop's results" {
                let case = packed (Arrangement.random 3) 0.02 |> Case.set LeastGap 2.0 |> Case.set Tolerance 1e-3
                let frame = case |> Case.set Times [ 0.01 ] |> afresh |> Study.final |> allOk
                let _, header, rows = run "evolve" (csv frame)

                Expect.equal
                    (column "D" rows, column "conductivity" rows)
                    (texts "D" frame, texts "conductivity" frame)
                    "results"

                let output = Csv.render header [ for row in rows -> Array.map (fun name -> row[name]) header ]
                Expect.equal (distinctKeys output) [ keyOf case ] "the output, given back"
            }
            test "each drop has its own p_used, and forced sums agree" {
                let places = [ 0.0, 0.0, 0.0; 2.3, 0.0, 0.0; 0.0, 40.0, 0.0 ]
                let case = prolate |> Case.set Drops (List.map Drop.at places) |> Case.set Tolerance 1e-8
                let frame = case |> Sweep.over FastSums [ false; true ] |> afresh |> Study.velocities |> allOk
                let p, ux = numbers "p_used" frame, numbers "ux" frame
                Expect.isLessThan p[2] p[0] "the distant drop's p"
                List.iter2 (near 1e-8) ux[..2] ux[3..]
                Expect.notEqual ux[..2] ux[3..] "the two ways to sum"
            }
            test "a count that is not the arrangement's is refused" {
                let keys = distinctKeys "R,Q,CaE,drops,arrangement,fraction\n3,1,0.1,8 drops,sc 3,0.1"
                Expect.stringContains keys.Head "give 27 drops" "the message"
            }
            test "a frame's size grows as its drops do, and a report names their number" {
                let size (count: int) = float (csv (Step.run idle (afresh (mixture count)))).Length
                near 0.2 4.0 (size 800 / size 200)
                let text, _ = Report.create "" |> Report.table "" (Sweep.toDrops (mixture 100)) |> Report.render "crowd"
                Expect.stringContains (text.ReplaceLineEndings " ") "100 drops #" "the drops"
            }
            test "a function that a crowd shares is recorded once, and any drop's other function is noticed" {
                let make (value: float) : UserFunction = { Label = "f"; Call = fun _ -> [| value |] }
                let shared = List.replicate 200 (make 1.0)
                let recorder = Recorder shared

                for x in 1..50 do
                    recorder.Watch shared.Head [| float x |] |> ignore

                Expect.equal recorder.Calls.Length (199 + 50) "the calls"
                let agrees (functions: UserFunction list) = Recorder(functions).Agrees recorder.Calls

                let others =
                    [ List.replicate 200 (make 1.0); List.replicate 200 (make 2.0); List.updateAt 77 (make 2.0) shared ]

                Expect.equal (List.map agrees others) [ true; false; false ] "the verdicts"
            }
        ]
