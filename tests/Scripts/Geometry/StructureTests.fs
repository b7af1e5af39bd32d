module Ehd.Tests.Geometry.StructureTests

open System
open Expecto
open Ehd
open Ehd.Tests.Language.Support
open Ehd.Tests.Geometry.ArrangementTests

/// A user's own table of points, with no order, in a block with these sides.
let private poisson (isPeriodic: bool) (count: int) (sides: float list) =
    let random = Random count

    Cells.toFrame
        [
            for name, side in List.zip [ "x"; "y"; "z" ] sides do
                name, Array.init count (fun _ -> Cell.Number(side * random.NextDouble()))
            "radius", Array.create count (Cell.Number 0.0)
            if isPeriodic then
                "box", Array.create count (Cell.Text(Sweeps.Print.numbers sides))
        ]

let private inBox (side: float) (places: (float * float * float) list) =
    prolate |> Case.set Box (Box.cube side) |> Case.set Drops (List.map Drop.at places) |> Sweep.toDrops

[<Tests>]
let structure =
    let fails (expected: string) (work: unit -> Frame) =
        Expect.throwsC (work >> ignore) (fun error -> Expect.stringContains error.Message expected "the message")

    testList
        "Structure"
        [
            test "lattices have their shells of neighbours, with one cell as with many" {
                for lattice, shells in
                    [
                        Arrangement.sc, [ 6; 18; 26; 32 ]
                        Arrangement.bcc, [ 8; 14; 26; 50 ]
                        Arrangement.fcc, [ 12; 18; 42; 54 ]
                    ] do
                    for cells in [ 1; 3 ] do
                        let pairs = packed (lattice cells cells cells) 0.3 |> Sweep.toDrops |> Structure.pairs 6.0 300
                        let steps = numbers "neighbours" pairs |> List.distinct
                        Expect.equal steps[..4] (List.map float (0 :: shells)) "the neighbours"
            }
            test "a lattice is drops alone, then columns that span the box, or one cluster" {
                let drops =
                    prolate
                    |> Case.set Arrangement (Arrangement.sc 2 3 4)
                    |> Case.set Box (Box.sides 5.0 7.5 10.0)
                    |> Sweep.toDrops

                let shown (frame: Frame) =
                    List.zip3 (numbers "size" frame) (numbers "length" frame) (texts "spans" frame)

                Expect.equal (shown (Structure.clusters 0.4 drops)) (List.replicate 24 (1.0, 2.0, "")) "apart"
                Expect.equal (shown (Structure.chains 0.6 30.0 drops)) (List.replicate 6 (4.0, 10.0, "z")) "chains"
                Expect.equal (shown (Structure.clusters 0.6 drops)) [ 24.0, 10.0, "x y z" ] "all"
            }
            test "a chain goes through a face, wherever its drops have drifted" {
                let chains =
                    inBox 20.0 [ 9.0, 9.0, 9.0; 1.0, 1.0, 1.0; 21.0, 1.0, 18.75; 1.0, -39.0, -3.5 ]
                    |> Structure.chains 0.3 10.0

                Expect.equal
                    (texts "members" chains, texts "spans" chains)
                    ([ "2 | 3 | 4"; "1" ], [ ""; "" ])
                    "the chains"

                Expect.equal (numbers "length" chains) [ 6.5; 2.0 ] "the lengths"
                let summary = Structure.summary chains

                for column, expected in
                    [ "clusters", 2.0; "mean_size", 2.0; "largest_size", 3.0; "mean_length", 4.25 ]
                    @ [ "largest_length", 6.5; "linked_fraction", 0.75; "spanning", 0.0 ] do
                    Expect.equal (numbers column summary) [ expected ] column
            }
            test "a chain that winds askew spans two sides, and the angle is from the field's axis" {
                let case =
                    prolate
                    |> Case.set Box (Box.sides 4.5 9.0 4.5)
                    |> Case.set Drops [ for s in [ 0.0; 1.5; 3.0 ] -> Drop.at (s, 0.0, s) ]

                let spans (case: Case) = case |> Sweep.toDrops |> Structure.chains 0.2 30.0 |> texts "spans"
                Expect.equal (spans case) [ ""; ""; "" ] "along z"
                Expect.equal (spans (Case.set Axis (2.0, 0.0, 2.0) case)) [ "x z" ] "along the chain"
            }
            for isPeriodic in [ true; false ] do
                test $"Poisson's points have g = 1, periodic: {isPeriodic}" {
                    let pairs = poisson isPeriodic 3000 [ 20.0; 25.0; 30.0 ] |> Structure.pairs 8.0 4
                    // Four standard errors of the innermost shell's 10,000 pairs, and of the 13 % of them in the cone.
                    numbers "g" pairs |> List.iter (near 0.04 1.0)
                    numbers "g_along" pairs @ numbers "g_across" pairs |> List.iter (near 0.11 1.0)
                }
            test "Poisson's points are alone with the chance exp(−ρ V), and percolate past a mean of 2·74 links" {
                let points = poisson true 8000 [ 20.0; 20.0; 20.0 ]

                let withLinks (mean: float) =
                    points |> Structure.clusters (Math.Cbrt(mean * 0.75 / Math.PI)) |> Structure.summary

                near 0.025 (1.0 - exp -1.0) (numbers "linked_fraction" (withLinks 1.0)).Head

                Expect.equal
                    (numbers "spanning" (withLinks 2.2), numbers "spanning" (withLinks 3.3))
                    ([ 0.0 ], [ 1.0 ])
                    "spanning"
            }
            test "a random packing has the hard-sphere fluid's g at contact" {
                let pairs =
                    packed (Arrangement.random 2000) 0.3
                    |> Case.set LeastGap 1e-6
                    |> Sweep.toDrops
                    |> Structure.pairs 2.2 22

                // Carnahan and Starling's (1 − φ/2)/(1 − φ)³, against the two nearest shells taken on to r = 2.
                let g = numbers "g" pairs
                Expect.allEqual g[..19] 0.0 "within a diameter"
                near 0.2 (0.85 / 0.343) (1.5 * g[20] - 0.5 * g[21])
            }
            test "each case and time of a run has its rows, and a failure keeps its reason" {
                let pair =
                    prolate
                    |> Case.set
                        Drops
                        [
                            Drop.at (0.0, 0.0, 0.0) |> Drop.named "low" |> Drop.set R 5.0
                            Drop.at (0.0, 0.0, 2.5) |> Drop.radius 0.5
                        ]
                    |> Case.set Tolerance 1e-3
                    |> Case.set Times [ 0.0; 0.01 ]

                let broken = pair |> Case.set Schedule (Schedule.custom "broken" [] (fun _ -> failwith "no field"))
                let frame = Sweep.concat [ pair; Case.set Q 2.0 pair; broken ] |> afresh |> Study.evolve
                let summary = frame |> Structure.clusters 1.1 |> Structure.summary
                Expect.equal (texts "t" summary) [ "0"; "0.01"; "0"; "0.01"; "" ] "the times"
                Expect.equal (texts "largest_size" summary) [ "2"; "2"; "2"; "2"; "" ] "the sizes"
                Expect.equal (texts "status" summary) [ "ok"; "ok"; "ok"; "ok"; "failed" ] "the statuses"
                near 1e-9 4.0 (numbers "largest_length" summary).Head

                Expect.equal
                    (Study.velocities (afresh pair) |> Structure.clusters 0.9 |> texts "members")
                    [ "low"; "2" ]
                    "at time 0"

                fails "a row for each drop" (fun () -> Study.sections At.start (afresh pair) |> Structure.clusters 1.0)
            }
            test "bad requests are refused" {
                let drops = inBox 5.0 [ 0.0, 0.0, 0.0 ]
                fails "The gap of a link = -1" (fun () -> Structure.clusters -1.0 drops)
                fails "from 0 to 90" (fun () -> Structure.chains 0.1 120.0 drops)
                fails "The number of shells = 0" (fun () -> Structure.pairs 3.0 0 drops)
                fails "too large for this box" (fun () -> Structure.pairs 1e6 10 drops)
                fails "needs a frame from" (fun () -> Structure.summary drops)
            }
        ]
