module Ehd.Engine.Tests.WallTests

open System
open System.IO
open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support
open Ehd.Engine.Tests.Discretisations

let private above (wall: WallKind) (field: AppliedField) (caE: float) (drops: Drop list) =
    Problem(Wall = wall, Field = field, CaE = caE, Drops = drops)

/// Brenner's drag on a rigid sphere that nears a wall, over Stokes's.
let private brenner (height: float) =
    let alpha = Math.Acosh height

    let term (n: float) =
        let m = 2.0 * n + 1.0
        let above = 2.0 * sinh (m * alpha) + m * sinh (2.0 * alpha)
        let beneath = 4.0 * pown (sinh (m * alpha / 2.0)) 2 - pown (m * sinh alpha) 2
        n * (n + 1.0) / ((m - 2.0) * (m + 2.0)) * (above / beneath - 1.0)

    4.0 / 3.0 * sinh alpha * List.sumBy term [ 1.0 .. 30.0 / alpha ]

let private onWall = [| for x in Array.chunkBySize 2 (randomNumbers 5 40) -> Vec3(6.0 * x[0], 6.0 * x[1], 0.0) |]

let private lopsided (height: float) =
    Drop(
        R = 5.0,
        Q = 2.0,
        Lambda = 3.0,
        Bo = 0.3,
        Center = Vec3(0.0, 0.0, height),
        Shape = InitialShape.Ellipsoid(1.1, 1.1, 0.9)
    )

[<Tests>]
let tests =
    longList
        "A wall"
        [
            test "a nearly rigid sphere has Brenner's drag, down to a gap of 0.001" {
                let drag (state: Snapshot) = -2.0 / 9.0 / state.Drops[0].Velocity.Z

                for height in [ 3.0; 1.1; 1.001 ] do
                    let drop = Drop(Bo = 1.0, Lambda = 1e12, Center = height * Vec3.UnitZ)
                    let case = above WallKind.Electrode noField 1.0 [ drop ]
                    near 1e-6 $"on panels at {height}" 1.0 (drag (startOnPanels 1e-10 case) / brenner height)

                    if height > 1.01 then
                        near 1e-7 $"in harmonics at {height}" 1.0 (drag (atStart (within 1e-9) case) / brenner height)
            }

            test "a good conductor's velocity converges at a gap of 1e-5" {
                let case = above WallKind.Electrode uniform 0.1 [ Drop(R = 100.0, Center = 1.00001 * Vec3.UnitZ) ]
                let rough, fine = atStart (within 1e-4) case, atStart (within 1e-8) case
                nearVector rough.ErrorEstimate "the velocity" fine.Drops[0].Velocity rough.Drops[0].Velocity
            }

            for lambda, height, bart in
                [ 0.0, 2.0, 1.623819843; 1.0, 2.0, 1.836048228; 5.0, 2.0, 2.018168277 ]
                @ [ 0.0, 1.1, 5.533788899; 1.0, 1.1, 6.840906623; 5.0, 1.1, 9.104587556 ] do
                test $"a relaxed drop has Bart's drag at λ = {lambda} and a height of {height}" {
                    let bo = 1e-7
                    let drop = Drop(Bo = bo, Lambda = lambda, Center = height * Vec3.UnitZ)
                    let case = above WallKind.Electrode noField bo [ drop ]
                    let state = evolve (within 1e-6) (60.0 * (1.0 + lambda) * bo) case |> finished
                    let hadamard = 2.0 / 3.0 * (1.0 + lambda) / (2.0 + 3.0 * lambda)
                    near 1e-4 "the drag" bart (-hadamard / state.Drops[0].Velocity.Z)
                }

            test "it has Bart's drag in 3D too" {
                let case = above WallKind.Electrode noField 1e-7 [ Drop(Bo = 1e-7, Center = 2.0 * Vec3.UnitZ) ]
                let state = evolve (within3D 1e-6) 6e-6 case |> finished
                near 1e-4 "the drag" 1.836048228 (-4.0 / 15.0 / state.Drops[0].Velocity.Z)
            }

            test "the fluid rests on it, and it keeps its electric condition" {
                let shear = Mat3(Vec3.UnitZ, Vec3(), Vec3())
                let neighbour = Drop(R = 0.1, Lambda = 0.2, Radius = 0.6, Center = Vec3(2.0, 1.0, 1.2))
                let along = AppliedField(Axis = Vec3(1.0, 2.0, 0.0), Quadrupole = 0.2)

                let sheared =
                    Problem(
                        Wall = WallKind.Insulator,
                        Field = along,
                        CaE = 0.3,
                        FlowGradient = shear,
                        Drops = [ lopsided 1.3; neighbour ]
                    )

                let electrode = above WallKind.Electrode uniform 0.3 [ lopsided 0.95 ]
                let insulator = above WallKind.Insulator quadrupole 0.3 [ lopsided 0.95 ]

                for case, state in
                    [
                        sheared, atStart (within 1e-3) sheared
                        for case in [ electrode; insulator ] do
                            case, atStart (within 1e-6) case
                            case, startOnPanels 1e-6 case
                    ] do
                    for point in Fields.Of(case, state, within 1e-3).At(Array.append [| Vec3() |] onWall) do
                        below 1e-12 "the velocity" point.Velocity.Length

                        if case.Wall = WallKind.Electrode then
                            below 1e-12 "the potential" point.Potential
                            below 1e-12 "the field along it" (point.Field.Across Vec3.UnitZ).Length
                        else
                            below 1e-12 "the current" point.Field.Z
            }

            test "harmonics and panels agree on the fields, which meet those on the surface" {
                for case in
                    [
                        above WallKind.Electrode uniform 0.3 [ lopsided 1.2 ]
                        above WallKind.Insulator quadrupole 0.3 [ lopsided 1.2 ]
                    ] do
                    let fieldsOf (state: Snapshot) = Fields.Of(case, state, within 1e-9)
                    let harmonic, panels = fieldsOf (atStart (within 1e-9) case), fieldsOf (startOnPanels 1e-9 case)
                    let points = [ Vec3(0.3, 0.1, 0.1); Vec3(0.2, 0.3, 0.8); Vec3(-2.0, 1.0, 0.5); Vec3(0.0, 0.0, 4.0) ]

                    for a, b in Seq.zip (harmonic.At points) (panels.At points) do
                        near 1e-8 "the potential" a.Potential b.Potential
                        nearVector 1e-8 "the field" a.Field b.Field
                        nearVector 1e-8 "the velocity" a.Velocity b.Velocity

                    for point in harmonic.Meridian(0, 7) do
                        let outside = (harmonic.At [ point.Position + 1e-9 * point.Normal ])[0]
                        nearVector 1e-7 "the velocity on the surface" point.Velocity outside.Velocity
            }

            test "an electrode's field is that of a mirrored pair, alternating too" {
                let drop (z: float) = Drop(R = 8.0, Q = 0.5, Center = z * Vec3.UnitZ)
                let charge (case: Problem) = (atStart (atDegree 47 1e-8) case).Drops[0].ChargeTop
                let pair = Problem(Frequency = 1.5, CaE = 0.1, Drops = [ drop 1.3; drop -1.3 ])
                let alone = Problem(Frequency = 1.5, CaE = 0.1, Wall = WallKind.Electrode, Drops = [ drop 1.3 ])
                near 1e-10 "the charge" (charge pair) (charge alone)
            }

            test "has the right Jacobian on panels" {
                checkJacobianInTime (above WallKind.Electrode uniform 0.3 [ lopsided 1.0; lopsided 3.2 ])

                checkJacobianInTime (
                    above WallKind.Insulator quadrupole 0.3 [ Drop(R = 0.3, Center = 1.2 * Vec3.UnitZ) ]
                )
            }

            test "the gap is the wall's if that is nearer, also in a checkpoint, which resumes only its own case" {
                let drops = [ Drop(Bo = 0.1, Center = 1.5 * Vec3.UnitZ); Drop(Center = 5.0 * Vec3.UnitZ) ]
                let case = Problem(Wall = WallKind.Electrode, Frequency = 1.0, CaE = 0.1, Drops = drops)
                let file = Path.GetTempFileName()
                Checkpoint.Save(file, evolve (within 1e-4) 0.01 case)
                let run = Checkpoint.Load file
                File.Delete file
                near 1e-14 "the gap" (finished run).Drops[0].LowerCorner.Z (finished run).LeastGap

                let resume (other: Problem) =
                    Evolver.Run(other, within 1e-4, EvolutionOptions(EndTime = 0.02, ResumeFrom = run))

                near 0.0 "the time" 0.02 (finished (resume case)).Time

                for other in
                    [
                        Problem(Frequency = 1.0, CaE = 0.1, Drops = drops)
                        Problem(Wall = WallKind.Electrode, CaE = 0.1, Drops = drops)
                        Problem(
                            Wall = WallKind.Electrode,
                            Frequency = 1.0,
                            CaE = 0.1,
                            Gravity = Vec3.UnitZ,
                            Drops = drops
                        )
                    ] do
                    refuses [ "another problem" ] (fun () -> resume other)
            }

            test "a drop that meets it ends in contact, at the threshold" {
                let case = above WallKind.Electrode uniform 0.15 [ Drop(R = 30.0, Q = 30.0, Center = 1.2 * Vec3.UnitZ) ]

                let run =
                    Evolver.Run(
                        case,
                        within 1e-3,
                        EvolutionOptions(EndTime = 50.0, Thresholds = Thresholds(Gap = 1e-3))
                    )

                Expect.equal run.Status Status.Contact run.Message
                near 1e-5 "the gap" 1e-3 (nonNull run.Last).LeastGap
                below 1e-3 "the volume's drift" (nonNull run.Last).Drops[0].VolumeDrift
            }

            test "a drop breaks up above it, and gains no mirror images" {
                let waisted (d: Vec3) = Vec3((0.03 + d.Z * d.Z) * d.X, (0.03 + d.Z * d.Z) * d.Y, 2.0 * d.Z)
                let drop = Drop(Shape = InitialShape.Mapped(Func<Vec3, Vec3> waisted), Center = 2.5 * Vec3.UnitZ)
                let options = EvolutionOptions(EndTime = 0.05, BreakUp = true, Thresholds = Thresholds(Neck = 0.04))
                let last = Evolver.Run(above WallKind.Electrode noField 1.0 [ drop ], within 1e-3, options) |> finished
                Expect.isGreaterThan last.Drops.Count 1 "the fragments"
                Expect.all last.Drops (fun fragment -> fragment.LowerCorner.Z > 0.0) "all are above the wall"
            }

            test "in 3D, a drop that meets it ends with an unresolved gap" {
                let case = above WallKind.Electrode uniform 0.15 [ Drop(R = 30.0, Q = 30.0, Center = 1.2 * Vec3.UnitZ) ]
                let options = SolverOptions(Tolerance = 1e-3, Threads = 1, UseSymmetry = false, MaxDegree = 11)
                let run = evolve options 50.0 case
                Expect.equal run.Status Status.GapUnresolved run.Message
                Expect.stringContains run.Message "the drop and the wall" "the message"
            }

            test "what has no meaning is refused" {
                let drops = [ Drop(Center = 2.0 * Vec3.UnitZ) ]
                let start (case: Problem) () = atStart (within 1e-6) case
                let electrode = above WallKind.Electrode uniform 0.1 drops
                let extension = Mat3(Vec3.UnitX, -Vec3.UnitY, Vec3())
                refuses [ "one potential" ] (start (above WallKind.Electrode quadrupole 0.1 drops))

                refuses
                    [ "one potential" ]
                    (start (above WallKind.Electrode (AppliedField(Axis = Vec3.UnitX)) 0.1 drops))

                refuses [ "No current" ] (start (above WallKind.Insulator uniform 0.1 drops))

                refuses
                    [ "does not slip" ]
                    (start (Problem(Wall = WallKind.Electrode, CaE = 0.1, FlowGradient = extension, Drops = drops)))

                refuses [ "above the wall"; "z = -1" ] (start (above WallKind.Electrode uniform 0.1 [ Drop() ]))

                refuses [ "above the wall"; "z = -1" ] (fun () ->
                    startOnPanels 1e-6 (above WallKind.Electrode uniform 0.1 [ Drop() ]))

                refuses [ "far from any wall" ] (fun () -> steady 1e-6 electrode)

                refuses [ "above the wall" ] (fun () ->
                    Fields.Of(electrode, start electrode (), within 1e-6).At [ -Vec3.UnitZ ])
            }
        ]
