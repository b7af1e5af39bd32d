module Ehd.Engine.Tests.FastSumTests

open System
open System.Threading
open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support

/// A drop's centre, size and shape. The shape lies within the unit ball.
type private Body = { Centre: Vec3; Size: float; Shape: Vec3 -> Vec3 }

let private lumpy (d: Vec3) = 0.66 * (blob d - Vec3(0.3, -0.2, 0.0))
let private slender (d: Vec3) = turn * Vec3(0.4 * d.X, 0.4 * d.Y, d.Z)

/// Draws bodies until enough are clear of each other and of the plane z = 0.
let private scatter (count: int) (draw: int -> Body) =
    let placed = ResizeArray<Body>()

    while placed.Count < count do
        let body = draw placed.Count
        let isClear (other: Body) = (other.Centre - body.Centre).Length > 1.1 * (other.Size + body.Size)

        if body.Centre.Z > 1.2 * body.Size && Seq.forall isClear placed then
            placed.Add body

    placed.ToArray()

let private inCube (random: Random) (side: float) =
    side * Vec3(random.NextDouble(), random.NextDouble(), random.NextDouble())

let private arrangements: (string * (Random -> int -> Body)) list =
    [
        "random", (fun random _ -> { Centre = inCube random 14.0; Size = 1.0; Shape = lumpy })
        "slender", (fun random _ -> { Centre = inCube random 14.0; Size = 1.0; Shape = slender })
        "clustered",
        fun random i -> { Centre = inCube random 6.0 + float (i % 3) * Vec3(25.0, 9.0, 4.0); Size = 1.0; Shape = lumpy }
        "unequal",
        fun random i ->
            let size = if i = 0 then 5.0 else 30.0 ** -random.NextDouble()
            { Centre = inCube random 16.0; Size = size; Shape = lumpy }
    ]

/// The drops take three degrees in turn.
let private boundaryOf (bodies: Body[]) (wall: WallKind) (fast: bool) (tolerance: float) (threads: int) =
    let degrees = bodies |> Array.mapi (fun i _ -> 4 + i % 3)
    let around = Surroundings.Of(Problem(Wall = wall, Drops = [ Drop() ]), fast)
    let collocations = degrees |> Array.map (fun p -> Collocation(Basis.Full p))
    let boundary = Boundary(collocations, tolerance, Workers(threads, CancellationToken.None), around)
    let position (p: int) (body: Body) = positionOf p (fun d -> body.Centre + body.Size * body.Shape d)
    boundary.Move(Array.map2 position degrees bodies |> Array.concat) |> ignore
    Expect.equal (boundary.Plan()) -1 "no drop is entered"
    boundary

/// All four layers of densities that have a mean, and that each drop's degree resolves.
let private layersOf (seed: int) (boundary: Boundary) =
    [
        for layer, fields in [ Layer.Potential, 1; Layer.Flux, 1; Layer.Stokeslet, 3; Layer.Stresslet, 3 ] do
            let noise = Random seed

            let density =
                [|
                    for basis in boundary.Layout.Bases do
                        for _ in 1..fields do
                            for struct (n, _) in basis.Modes ->
                                (noise.NextDouble() - 0.3) * 0.1 ** float (max 0 (n - 2))
                |]

            Array.Clear boundary.Values
            boundary.Add(layer, density)
            layer, components boundary.Values
    ]

let private agrees (tolerance: float) (direct: (Layer * float[]) list) (fast: (Layer * float[]) list) =
    for (layer, exact), (_, found) in List.zip direct fast do
        let error = largestDifference exact found / (exact |> Array.map abs |> Array.max)
        below tolerance $"{layer} at {tolerance}" error
        Expect.isGreaterThan error 0.0 "the expansions were used"

let private solve (case: Problem) (p: int) (fast: bool) =
    let setting = Setting(case, false)
    let state = State.Initial(setting, p)
    let suspension = Suspension(setting.Problem, Collocation.Of state.Layout, 1e-8, Workers.Single, fast)
    suspension.Move state.Position
    suspension.Prepare 1.0
    suspension.Electric.SolveForCurrent 1.0
    suspension.SolveFlow(state.Concentration, case.CaE)
    suspension

let private onLattice (count: int) (spacing: float) (shape: InitialShape) =
    [
        for i in 0 .. count - 1 ->
            let centre = spacing * Vec3(float (i % 2), float (i / 2 % 2), float (i / 4))
            Drop(R = 20.0, Q = 2.0, Lambda = 0.05, Center = centre, Shape = shape)
    ]

[<Tests>]
let quick =
    testList
        "Fast sums"
        [
            test "agree with direct sums above a wall at every vector width" {
                let random = Random 3
                let bodies = scatter 10 (fun _ -> { Centre = inCube random 30.0; Size = 1.0; Shape = lumpy })
                let sums (fast: bool) = boundaryOf bodies WallKind.Insulator fast 1e-6 1 |> layersOf 1
                agrees 1e-6 (sums false) (sums true)
            }
        ]

[<Tests>]
let tests =
    longList
        "Fast sums of many drops"
        [
            for name, draw in arrangements do
                for wall in [ WallKind.None; WallKind.Electrode ] do
                    test $"agree with direct sums from 1e-3 to 1e-10 on {name} drops, with the wall {wall}" {
                        let bodies = scatter 24 (draw (Random 7))
                        let direct = boundaryOf bodies wall false 1e-13 1 |> layersOf 2

                        for tolerance in [ 1e-3; 1e-6; 1e-10 ] do
                            boundaryOf bodies wall true tolerance 1 |> layersOf 2 |> agrees tolerance direct
                    }

            seeded "agree with direct sums for any count, spread, wall and tolerance" (fun seed ->
                let random = Random seed
                let side = 12.0 * 20.0 ** random.NextDouble()
                let draw _ = { Centre = inCube random side; Size = 5.0 ** -random.NextDouble(); Shape = lumpy }
                let bodies = scatter (random.Next(3, 30)) draw
                let wall, tolerance = enum<WallKind>(random.Next 3), 10.0 ** (-3.0 - 6.0 * random.NextDouble())
                let sums (fast: bool) (tolerance: float) = boundaryOf bodies wall fast tolerance 1 |> layersOf seed
                agrees tolerance (sums false (tolerance / 100.0)) (sums true tolerance))

            test "do not depend on the number of threads" {
                let bodies = scatter 40 (snd arrangements.Head (Random 1))
                let sums (threads: int) = boundaryOf bodies WallKind.Electrode true 1e-5 threads |> layersOf 4
                Expect.isTrue (sums 1 = sums 3) "the same bits"
            }

            test "leave the same few neighbours to each drop of a lattice, however large" {
                let mostNear (side: int) =
                    let place (i: int) = 2.5 * Vec3(float (i % side), float (i / side % side), float (i / side / side))
                    let balls = Array.init (pown side 3) (fun i -> Ball(place i, 1.0))
                    let far = FarField(Nullable(), PeriodicBox(), Workers.Single)
                    far.Plan(balls, balls, 1e-6)
                    far.Near |> Array.map Array.length |> Array.max

                Expect.equal (mostNear 3, mostNear 12) (7, 7) "a drop and its six neighbours"
            }

            test "solve long drops as direct sums do, in fewer iterations" {
                let case = problem uniform 0.1 (onLattice 8 5.0 (InitialShape.Ellipsoid(0.6, 0.6, 1.9)))
                let direct, fast = solve case 7 false, solve case 7 true
                below 1e-7 "the velocity" (largestDifference direct.Velocity fast.Velocity)
                below 1e-7 "the potential" (largestDifference direct.Electric.Potential fast.Electric.Potential)
                Expect.isLessThan (3 * fast.FlowIterations) (2 * direct.FlowIterations) "the flow's iterations"
                Expect.isLessThan fast.Electric.Iterations direct.Electric.Iterations "the field's iterations"
            }

            test "solve phasors, and give the same fields at points" {
                let shape = InitialShape.Ellipsoid(0.8, 0.8, 1.3)
                let case = Problem(CaE = 0.1, Frequency = 2.0, Drops = onLattice 3 6.0 shape)

                let points =
                    randomNumbers 5 900 |> Array.chunkBySize 3 |> Array.map (fun v -> 30.0 * Vec3(v[0], v[1], v[2]))

                let fields (fast: bool) =
                    let options = SolverOptions(Tolerance = 1e-2, Degree = 9, Threads = 1, FastSums = fast)
                    Fields.Of(case, atStart options case, options).At points

                for direct, fast in Seq.zip (fields false) (fields true) do
                    near 1e-5 "the potential" direct.Potential fast.Potential
                    nearVector 1e-5 "the field" direct.Field fast.Field
                    nearVector 1e-5 "the flow" direct.Velocity fast.Velocity
            }

            test "reach equal points so far away that a drop's size is lost in rounding" {
                let case = problem noField 0.1 [ Drop(Bo = 0.1) ]
                let options = SolverOptions(Threads = 1, FastSums = true, UseSymmetry = false)
                let points = Fields.Of(case, atStart options case, options).At(Array.create 300 (1e15 * Vec3.UnitX))
                near 1e-6 "a Stokeslet's flow, times the distance" (-1.0 / 6.0) (1e15 * points[299].Velocity.Z)
            }

            test "serve drops on one axis" {
                let case =
                    problem
                        uniform
                        0.1
                        [ for i in 0..4 -> Drop(R = 5.0, Lambda = 3.0, Center = 3.5 * float i * Vec3.UnitZ) ]

                let first (fast: bool) =
                    (atStart (SolverOptions(Tolerance = 1e-7, Degree = 15, Threads = 1, FastSums = fast)) case).Drops[0]

                nearVector 1e-10 "the velocity" (first false).Velocity (first true).Velocity
            }
        ]
