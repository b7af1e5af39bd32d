module Ehd.Tests.Geometry.ArrangementTests

open System
open Expecto
open Ehd
open Ehd.Engine
open Ehd.Geometry
open Ehd.Sweeps
open Ehd.Tests.Language.Support

/// The case with this arrangement at a volume fraction, in the box that it fills.
let packed (arrangement: Arrangement) (fraction: float) : Case =
    prolate |> Case.set Arrangement arrangement |> Case.set VolumeFraction fraction |> Case.set Box Box.fitted

let private spheresOf (case: Case) =
    let drops = Array.ofList (Derived.drops case.Spec)

    {
        Centres = drops |> Array.map _.Center
        Radii = drops |> Array.map _.Radius
        Sides = Derived.sides case.Spec
    }

/// The gap of every pair, with so many images each way, by trying them all.
let private allGaps (images: int) (spheres: Spheres) =
    let box = defaultArg spheres.Sides (Vec3())
    let turns = if spheres.Sides.IsSome then [ -images .. images ] else [ 0 ]

    let shifts =
        [|
            for a in turns do
                for b in turns do
                    for c in turns -> Vec3(float a * box.X, float b * box.Y, float c * box.Z)
        |]

    [|
        for i in 0 .. spheres.Radii.Length - 1 do
            for j in 0..i do
                // The later half of the shifts are the negatives of the earlier.
                for shift in (if i = j then Array.take (shifts.Length / 2) shifts else shifts) do
                    (spheres.Centres[j] + shift - spheres.Centres[i]).Length - spheres.Radii[i] - spheres.Radii[j]
    |]

let private fraction (spheres: Spheres) =
    let box = spheres.Sides.Value
    Array.sumBy (fun r -> 4.0 / 3.0 * Math.PI * r ** 3.0) spheres.Radii / (box.X * box.Y * box.Z)

[<Tests>]
let geometry =
    testList
        "Geometry"
        [
            test "the portable functions are the system's, and the dice are SplitMix64" {
                for x in [ -9.5; -1.0; 0.0; 0.3; 10.0 ] do
                    near 1e-14 1.0 (Portable.exp x / exp x)

                for x in [ 1e-200; 0.001; 1.0; 4188.79; 1e200 ] do
                    near 1e-15 1.0 (Portable.cbrt x / Math.Cbrt x)

                Expect.equal (Dice(0).Uniform()) (float (0xE220A8397B1DCDAFUL >>> 11) / 2.0 ** 53.0) "the first draw"
            }
            test "the search finds the pairs that trying them all does" {
                let random = Random 3
                let upTo (size: float) = size * random.NextDouble()

                for trial in 1..60 do
                    let box = Vec3(2.0 + upTo 8.0, 2.0 + upTo 8.0, 2.0 + upTo 8.0)
                    let place (_: int) = Vec3(box.X * (upTo 2.0 - 1.0), box.Y * (upTo 2.0 - 1.0), upTo box.Z)
                    let centres, widest = Array.init (1 + random.Next 25) place, upTo 1.5
                    let radii = centres |> Array.map (fun _ -> 1.2 * upTo 1.0 ** 3.0)
                    let spheres = { Centres = centres; Radii = radii; Sides = if trial % 3 = 0 then None else Some box }
                    let found = ResizeArray()
                    Neighbours.iter spheres widest (Neighbours.gap spheres >> found.Add)
                    let expected = allGaps 4 spheres |> Array.filter (fun gap -> gap <= widest) |> Array.sort
                    Expect.equal found.Count expected.Length $"the pairs of trial {trial}"
                    Seq.iter2 (near 1e-12) expected (Seq.sort found)
            }
        ]

[<Tests>]
let arrangements =
    let rejects (expected: string) (case: Case) =
        test expected { refuses expected (fun () -> Study.velocities (afresh case)) }

    let inCube (side: float) (drops: Ehd.Drop list) = prolate |> Case.set Box (Box.cube side) |> Case.set Drops drops
    let one = inCube 5.0 [ Drop.at (0.0, 0.0, 0.0) ]

    testList
        "Arrangements"
        [
            for name, lattice, count, touching in
                [
                    "sc", Arrangement.sc, 1, Math.PI / 6.0
                    "bcc", Arrangement.bcc, 2, Math.PI * sqrt 3.0 / 8.0
                    "fcc", Arrangement.fcc, 4, Math.PI / sqrt 18.0
                ] do
                test $"the lattice {name} has its fraction and its gap, and overlaps past touching" {
                    let spheres = spheresOf (packed (lattice 2 1 3) 0.3)
                    Expect.equal spheres.Radii (Array.create (6 * count) 1.0) "the radii"
                    near 1e-14 0.3 (fraction spheres)
                    near 1e-13 (2.0 * Math.Cbrt(touching / 0.3) - 2.0) (Array.min (allGaps 1 spheres))
                    Expect.isEmpty (Validation.case (packed (lattice 2 2 2) (touching - 1e-6)).Spec) "just apart"
                    refuses "overlap" (fun () -> Sweep.toDrops (packed (lattice 2 2 2) (touching + 1e-6)))
                }
            test "random packings have the fraction, the spread and the least gap that were asked for" {
                for count, filled, spread, gap in
                    [ 1, 0.2, 0.0, 0.1; 2, 0.2, 0.3, 0.1; 9, 0.5, 0.0, 0.02; 100, 0.01, 0.5, 2.0 ]
                    @ [ 100, 0.5, 0.0, 0.1; 100, 0.5, 0.3, 0.1; 100, 0.6, 0.1, 0.01 ] do
                    let case =
                        packed (Arrangement.random count) filled |> Case.set SizeSpread spread |> Case.set LeastGap gap

                    Expect.isEmpty (Validation.case case.Spec) "the faults"
                    let spheres = spheresOf case
                    let mean = Array.average spheres.Radii
                    Expect.equal spheres.Radii.Length count "the count"
                    near 1e-13 filled (fraction spheres)
                    near 1e-13 1.0 (spheres.Radii |> Array.averageBy (fun r -> r ** 3.0))
                    near 1e-10 spread (sqrt (spheres.Radii |> Array.averageBy (fun r -> (r - mean) ** 2.0)) / mean)
                    Expect.isGreaterThan (Array.min (allGaps 1 spheres)) (gap - 1e-12) "the least gap"
            }
            test "a packing is the same on every machine, and another with another seed" {
                let case = packed (Arrangement.random 30) 0.45 |> Case.set SizeSpread 0.2

                let digest (seed: int) =
                    Derived.drops (Case.set Seed seed case).Spec
                    |> List.map Print.place
                    |> String.concat " | "
                    |> Crowds.summary
                // Recorded from this code. A change here changes the keys of users' stored results.
                Expect.equal (digest 7) "30 drops #0b484e06a378" "the places"
                Expect.notEqual (digest 8) (digest 7) "another seed"
            }
            test "a box's own sides set the fraction, or the radii, or the count" {
                let given = prolate |> Case.set Box (Box.sides 8.0 10.0 20.0)
                let plain = spheresOf (given |> Case.set Arrangement (Arrangement.random 20))
                Expect.equal (plain.Sides, plain.Radii) (Some(Vec3(8.0, 10.0, 20.0)), Array.create 20 1.0) "unit drops"

                for arrangement, count in [ Arrangement.bcc 1 1 2, 4; Arrangement.filling, 38 ] do
                    let spheres = spheresOf (given |> Case.set Arrangement arrangement |> Case.set VolumeFraction 0.1)
                    Expect.equal spheres.Radii.Length count "the count"
                    near 1e-14 0.1 (fraction spheres)
            }
            test "with no box the drops are round the origin, or stand above the wall" {
                let free (arrangement: Arrangement) = packed arrangement 0.2 |> Case.set Box Box.none
                near 1e-12 0.0 (Array.reduce (+) (spheresOf (free (Arrangement.fcc 2 2 3))).Centres).Length

                for arrangement, gap in
                    [ Arrangement.random 40, 0.1; Arrangement.sc 2 2 2, 2.0 * Math.Cbrt(Math.PI / 1.2) - 2.0 ] do
                    let case = free arrangement |> Case.set Wall Wall.electrode
                    Expect.isEmpty (Validation.case case.Spec) "the faults"
                    near 1e-12 gap ((spheresOf case).Centres |> Array.map (fun c -> c.Z - 1.0) |> Array.min)
            }
            test "a sweep over the fraction and the seed has their columns, and a count for its drops" {
                let frame =
                    packed (Arrangement.random 5) 0.1
                    |> Sweep.over VolumeFraction [ 0.1; 0.2 ]
                    |> Sweep.over Seed [ 1; 2 ]
                    |> Sweep.toFrame

                Expect.equal (numbers "packing_fraction" frame) [ 0.1; 0.1; 0.2; 0.2 ] "the fractions"
                Expect.equal (numbers "seed" frame) [ 1.0; 2.0; 1.0; 2.0 ] "the seeds"
                Expect.allEqual (texts "drops" frame) "5 drops" "the drops"
            }
            test "Case.mapDrops keeps the places and the box" {
                let case = packed (Arrangement.random 6) 0.1 |> Case.set SizeSpread 0.2

                Expect.equal
                    (Description.key (Case.mapDrops (fun _ drop -> drop) case).Spec)
                    (Description.key case.Spec)
                    "key"

                let mixed = case |> Case.mapDrops (fun n drop -> if n % 3 = 0 then Drop.set R 0.1 drop else drop)
                Expect.equal (numbers "R" (Sweep.toDrops mixed)) [ 3.0; 3.0; 0.1; 3.0; 3.0; 0.1 ] "R"
                let swept = case |> Sweep.over Seed [ 4; 5 ] |> Sweep.map (Case.mapDrops (fun _ drop -> drop))
                Expect.equal (numbers "arranged_seed" (Sweep.toFrame swept)) [ 4.0; 5.0 ] "the seeds"
            }
            test "a fault of the case is said once, and not for each drop" {
                let case = packed (Arrangement.sc 3 3 3) 0.1 |> Case.set Lambda -1.0
                Expect.equal (Validation.case case.Spec).Length 1 "the faults"
            }
            test "a box has no steady state and no theory" {
                refuses "with no box" (fun () -> Study.steady one)
                let compared = Theory.compare [ 1 ] (Sweep.toFrame one)
                Expect.isTrue (asText compared |> List.exists (snd >> List.contains "no theory with a box")) "the note"
            }
            rejects "drop 1 and its own image in the box overlap" (Case.set Box (Box.sides 5.0 1.9 5.0) one)
            rejects
                "drop 1 and an image of drop 3 overlap: their gap is -1"
                (inCube 9.0 [ for x in [ 0.5; 4.0; 26.5 ] -> Drop.at (x, 0.0, 0.0) ])
            rejects
                "There are 45 overlaps in all"
                (prolate |> Case.set Drops (List.replicate 10 (Drop.at (0.0, 0.0, 0.0))))
            rejects "box = 5 0 5 is out of range" (Case.set Box (Box.sides 5.0 0.0 5.0) one)
            rejects "box = NaN NaN NaN is out of range" (Case.set Box (Box.cube nan) one)
            rejects "cannot have a wall" (Case.set Wall Wall.electrode one)
            rejects "must be uniform" (Case.field Field.quadrupole one)
            rejects "cannot have a background flow" (Case.set Flow Flow.shear one)
            rejects "fast_sums cannot be off" (Case.set FastSums false one)
            rejects "no arrangement to fit it to" (Case.set Box Box.fitted prolate)
            rejects "packing_fraction is set, but" (Case.set VolumeFraction 0.1 one)
            rejects "needs a packing_fraction" (Case.set Arrangement (Arrangement.random 5) prolate)
            rejects "needs both the sides" (packed Arrangement.filling 0.1)
            rejects "Both arrangement and drops" (Case.set Arrangement (Arrangement.sc 1 1 1) one)
            rejects "arrangement = sc 2 0 2 is out of range" (packed (Arrangement.sc 2 0 2) 0.1)
            rejects "from 1 to 10000" (packed (Arrangement.fcc 2000 2000 2000) 0.1)
            rejects "at random they can fill at most" (packed (Arrangement.random 5000) 0.6)
            rejects "below least_gap" (packed (Arrangement.sc 2 2 2) 0.5 |> Case.set LeastGap 0.1)
        ]
