module Ehd.Engine.Tests.NeighbourTests

open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support

let private randomPoints (seed: int) (count: int) (spread: float) =
    randomNumbers seed (3 * count) |> Array.chunkBySize 3 |> Array.map (fun v -> spread * Vec3(v[0], v[1], v[2]))

let private shiftsOf (box: PeriodicBox) (cells: float) =
    let range = if box.IsPresent then [ -cells .. cells ] else [ 0.0 ]

    [
        for i in range do
            for j in range do
                for k in range -> box.Period(i, j, k) + Vec3()
    ]

let private boxes = [ PeriodicBox(); PeriodicBox(Vec3(9.0, 14.0, 11.0)) ]
let private sphere (centre: Vec3) (radius: float) = surfaceOf 3 (fun d -> centre + radius * d)

[<Tests>]
let tests =
    testList
        "Neighbours"
        [
            seeded "the tree finds what a search of all balls and images finds" (fun seed ->
                let count = 1 + abs seed % 70
                let centres = randomPoints seed count 30.0
                let radii = randomNumbers (seed + 1) count |> Array.map (fun x -> 0.2 * 1000.0 ** x)

                for box in boxes do
                    let tree, found = BallTree(centres, radii, box), ResizeArray()

                    for point in [ centres[0]; Vec3(-20.0, 3.0, 0.0) ] do
                        tree.Near(point, 4.0, found)

                        let expected =
                            [
                                for shift in shiftsOf box 6.0 do
                                    for i in 0 .. count - 1 do
                                        if (centres[i] + shift - point).Length <= radii[i] + 4.0 then
                                            Neighbour(i, shift)
                            ]

                        Expect.hasLength found expected.Length "their number"
                        Expect.containsAll found expected "the neighbours")

            seeded "the least gap among spheres and their images is exact" (fun seed ->
                let centres = randomPoints seed 6 20.0
                let radii = randomNumbers (seed + 1) 6 |> Array.map (fun x -> 0.1 + 0.18 * x)

                for box in boxes do
                    let expected =
                        List.min
                            [
                                for shift in shiftsOf box 3.0 do
                                    for i in 0..5 do
                                        for j in 0..5 do
                                            if i <> j || shift <> Vec3() then
                                                (centres[j] + shift - centres[i]).Length - radii[i] - radii[j]
                            ]

                    near 1e-11 "the gap" expected (Gaps.Least(Array.map2 sphere centres radii, box)).Width)

            test "a tilted drop may be longer than its box" {
                let along = Vec3(1.0, 1.0, 0.0).Unit
                let needle = surfaceOf 7 (fun d -> 0.5 * d + 1.5 * d.Dot along * along)
                let gap = Gaps.Least([ needle ], PeriodicBox(Vec3(3.2, 3.2, 1.25)))
                near 1e-11 "the gap across its waist" 0.25 gap.Width
            }

            test "a box refuses what is not periodic, and overlaps with images" {
                let start (case: Problem) () = atStart (within 1e-6) case
                let cube = Vec3(5.0, 5.0, 5.0)
                let shear = Mat3(Vec3.UnitZ, Vec3(), Vec3())
                refuses [ "box = (5, 0, 5)" ] (start (Problem(CaE = 0.1, Box = Vec3(5.0, 0.0, 5.0))))
                refuses [ "cannot have a wall" ] (start (Problem(CaE = 0.1, Box = cube, Wall = WallKind.Electrode)))
                refuses [ "Eq = 0" ] (start (Problem(CaE = 0.1, Box = cube, Field = quadrupole)))
                refuses [ "background flow" ] (start (Problem(CaE = 0.1, Box = cube, FlowGradient = shear)))
                refuses [ "no box" ] (fun () -> steady 1e-6 (Problem(CaE = 0.1, Box = cube)))

                for side in [ 2.0; 1.9; 1e-5 ] do
                    refuses [ "its own image" ] (start (Problem(CaE = 0.1, Box = Vec3(5.0, side, 5.0))))

                let drops = [ Drop(); Drop(Center = Vec3(2.5, 2.5, 0.0)); Drop(Center = Vec3(0.0, 0.0, 13.5)) ]
                refuses [ "drop 1 and an image of drop 3" ] (start (Problem(CaE = 0.1, Box = cube, Drops = drops)))
            }
        ]
