/// Shapes, problems and checks that the engine's tests share.
module Ehd.Engine.Tests.Support

open System
open Expecto
open Ehd.Engine

let below (bound: float) (what: string) (value: float) =
    if not (abs value <= bound) then
        failtest $"{what}: {value:E2} is not within {bound:E1} of 0"

let near (bound: float) (what: string) (expected: float) (actual: float) =
    below bound $"{what} ({actual}, expected {expected})" (actual - expected)

let nearVector (bound: float) (what: string) (expected: Vec3) (actual: Vec3) =
    below bound $"{what} ({actual}, expected {expected})" (actual - expected).Length

let largestDifference (a: float[]) (b: float[]) = Array.map2 (fun x y -> abs (x - y)) a b |> Array.max

/// Each error must be `factor` times smaller than the one before, and the last below the bound.
let converges (factor: float) (bound: float) (what: string) (errors: float list) =
    for coarse, fine in List.pairwise errors do
        below (max (coarse / factor) 1e-13) $"{what}, in %A{errors}" fine

    below bound what (List.last errors)

let refuses (words: string list) (action: unit -> 'T) =
    let message =
        try
            action () |> ignore
            "nothing was refused"
        with :? ArgumentException as error ->
            error.Message

    for word in words do
        Expect.stringContains message word "the message"

let randomNumbers (seed: int) (count: int) =
    let random = Random seed
    Array.init count (fun _ -> random.NextDouble() - 0.5)

let randomDirections (seed: int) (count: int) =
    randomNumbers seed (3 * count) |> Array.chunkBySize 3 |> Array.map (fun v -> Vec3(v[0], v[1], v[2]).Unit)

/// A property that is checked on the same few seeds in every run.
let seeded (name: string) (property: int -> unit) =
    testPropertyWithConfig
        { FsCheckConfig.defaultConfig with maxTest = 12; replay = Some(17UL, 29UL, None) }
        name
        property

/// A rotation that takes no axis to another.
let turn = Mat3.WithAxis(Vec3(1.0, 2.0, 3.0).Unit) * Mat3.WithAxis(Vec3(0.5, -0.3, 0.8).Unit)

/// A surface of degree 3 with no symmetry.
let blob (d: Vec3) =
    Vec3(
        1.1 * d.X + 0.15 * d.Y * d.Z + 0.1 * d.Z + 0.3,
        0.85 * d.Y + 0.12 * d.X * d.X + 0.05 * d.X * d.Y * d.Z - 0.2,
        1.25 * d.Z + 0.1 * d.X * d.Y + 0.08 * d.Y * d.Y * d.Y
    )

let semiAxes = Vec3(1.3, 1.0, 0.8)
let tiltedEllipsoid (d: Vec3) = turn * Vec3(semiAxes.X * d.X, semiAxes.Y * d.Y, semiAxes.Z * d.Z)

let internal analyze (grid: Grid) (values: float[]) =
    let coefficients = Array.zeroCreate<float>(values.Length / grid.Count * grid.Basis.Count)
    grid.Analyze(values, coefficients)
    coefficients

let internal synthesize (grid: Grid) (coefficients: float[]) =
    let values = Array.zeroCreate<float>(coefficients.Length / grid.Basis.Count * grid.Count)
    grid.Synthesize(coefficients, values)
    values

let components (vectors: Vec3[]) =
    [|
        for axis in 0..2 do
            for vector in vectors -> vector[axis]
    |]

let internal positionOf (p: int) (shape: Vec3 -> Vec3) =
    let grid = Grid.Of(Basis.Full p, 2 * p)
    grid.Directions |> Array.map shape |> components |> analyze grid

let internal surfaceOf (p: int) (shape: Vec3 -> Vec3) = Surface(Basis.Full p, positionOf p shape, 1e-13)

/// The coefficients of a function of the point and the area normal.
let internal fieldOn (surface: Surface) (field: Vec3 -> Vec3 -> Vec3) =
    surface.Nodes.ToArray()
    |> Array.map (fun node -> field node.Point (node.Stretch * node.Normal))
    |> components
    |> analyze surface.Fine

let uniform = AppliedField()
let quadrupole = AppliedField(Uniform = 0.0, Quadrupole = 1.0)
let noField = AppliedField(Uniform = 0.0)
let problem (field: AppliedField) (caE: float) (drops: Drop list) = Problem(Field = field, CaE = caE, Drops = drops)

// Expecto already runs the tests in parallel.
let within (tolerance: float) = SolverOptions(Tolerance = tolerance, Threads = 1)
let within3D (tolerance: float) = SolverOptions(Tolerance = tolerance, Threads = 1, UseSymmetry = false)
let atDegree (p: int) (tolerance: float) = SolverOptions(Tolerance = tolerance, Threads = 1, Degree = p)

let solved (solution: Solution) =
    Expect.equal solution.Status Status.Ok solution.Message
    nonNull solution.Snapshot

let finished (run: Evolution) =
    Expect.equal run.Status Status.Ok run.Message
    nonNull run.Last

let steady (tolerance: float) (case: Problem) = SteadySolver.Solve(case, within tolerance) |> solved
let atStart (options: SolverOptions) (case: Problem) = VelocitySolver.Solve(case, options) |> solved

let evolve (options: SolverOptions) (time: float) (case: Problem) =
    Evolver.Run(case, options, EvolutionOptions(EndTime = time))

/// Long solves, whose kernels other tests cover. Without vectors they would take ten times as long.
let longList (name: string) (tests: Test list) =
    if Runtime.Intrinsics.Vector128.IsHardwareAccelerated then
        testList name tests
    else
        ptestList $"{name}, skipped as too slow without vectors" tests
