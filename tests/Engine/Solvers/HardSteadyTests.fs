module Ehd.Engine.Tests.HardSteadyTests

open System
open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support

let private drop r q lambda = Drop(R = r, Q = q, Lambda = lambda)
let private coated r q law pe = Drop(R = r, Q = q, EquationOfState = law, Pe = pe)

let private onPanels (tolerance: float) (case: Problem) =
    let steady = SteadySolver.Round(case, within tolerance, SteadyGoal.Shape)
    let struct (point, estimate) = SlowRise(steady, case.CaE).From(MeridianLevel steady)
    steady.Report(point, estimate) |> solved

let private runsAway (how: string) (case: Problem) =
    let solution = SteadySolver.Solve(case, within 1e-8)
    Expect.equal solution.Status Status.NoSteadyShape solution.Message
    Expect.stringContains solution.Message how "how"

let private extension rate = Mat3(-0.5 * rate * Vec3.UnitX, -0.5 * rate * Vec3.UnitY, rate * Vec3.UnitZ)

[<Tests>]
let tests =
    longList
        "Hard steady states"
        [
            seeded "panels and harmonics agree within their estimates, at λ from 0 to 1000" (fun seed ->
                let u = randomNumbers seed 7
                let lambda = if u[2] < -0.4 then 0.0 else 10.0 ** (6.0 * u[2])
                let law = if u[3] > 0.0 then EquationOfState.Clean else EquationOfState.Langmuir(0.3, 0.6)

                let one =
                    Drop(
                        R = 10.0 ** (3.0 * u[0]),
                        Q = 10.0 ** u[1],
                        Lambda = lambda,
                        EquationOfState = law,
                        Pe = (if u[4] > 0.2 then infinity else 10.0)
                    )

                let field = if u[5] > 0.2 then AppliedField(Uniform = 0.0, Quadrupole = 0.4) else uniform

                let case =
                    Problem(
                        Field = field,
                        CaE = 0.04,
                        ReE = (if u[6] > 0.2 then 0.05 else 0.0),
                        FlowGradient = extension (max 0.0 u[6]),
                        Drops = [ one ]
                    )

                let harmonic =
                    SteadySolver.Solve(case, SolverOptions(Tolerance = 1e-8, Threads = 1, MaxDegree = 63)) |> solved

                let panels = onPanels 1e-8 case
                let struct (shape, gamma) = harmonic.DistanceTo panels
                below (harmonic.ErrorEstimate + panels.ErrorEstimate) "the shape and Γ" (max shape gamma))

            test "panels and harmonics give the same measures and fields, about a tilted axis" {
                let one =
                    Drop(
                        R = 5.0,
                        Q = 2.0,
                        Lambda = 0.3,
                        EquationOfState = EquationOfState.Linear 0.5,
                        Pe = 3.0,
                        Center = Vec3(1.0, 0.0, 2.0)
                    )

                let case = problem (AppliedField(Axis = Vec3(1.0, 2.0, 3.0))) 0.3 [ one ]
                let harmonic, panels = steady 1e-9 case, onPanels 1e-9 case

                let measures (d: DropMeasures) =
                    [|
                        d.Deformation
                        d.PrincipalDeformation
                        d.Area
                        d.Volume
                        d.Waist
                        d.TipCurvature
                        d.Tilt
                        d.GammaMin
                        d.GammaMax
                        d.GammaTop
                        d.ChargeTop
                        d.MaxSurfaceSpeed
                        d.UpperCorner.X
                        d.LowerCorner.Z
                        d.Centroid.Y
                        d.MassDrift
                    |]

                below 1e-7 "the measures" (largestDifference (measures harmonic.Drops[0]) (measures panels.Drops[0]))
                let a, b = Fields.Of(case, harmonic, within 1e-9), Fields.Of(case, panels, within 1e-9)
                let surface = a.Section(0, Vec3.UnitZ, Vec3.UnitX, 9)

                for expected, actual in
                    Seq.append
                        (Seq.zip surface (b.Section(0, Vec3.UnitZ, Vec3.UnitX, 9)))
                        (Seq.zip (a.Meridian(0, 7)) (b.Meridian(0, 7))) do
                    for part in
                        [
                            (fun (p: SurfacePoint) -> p.Position)
                            _.Tangent
                            _.Velocity
                            _.TangentialField
                            fun p -> Vec3(p.Potential, p.Charge, p.Curvature)
                        ] do
                        nearVector 1e-7 "on the surface" (part expected) (part actual)

                let points =
                    [
                        for at in surface do
                            for height in [ -0.7; -1e-6; 1e-6; 0.3; 4.0 ] -> at.Position + height * at.Normal
                    ]

                for expected, actual in Seq.zip (a.At points) (b.At points) do
                    Expect.equal actual.Drop expected.Drop "inside"

                    for part in [ (fun (p: FieldPoint) -> p.Field); _.Velocity; fun p -> p.Potential * Vec3.UnitX ] do
                        nearVector 1e-7 "in space" (part expected) (part actual)
            }

            test "past its fold a drop jumps to two lobes, whose outline is given in order" {
                let case = problem uniform 0.38 [ drop 10.0 1.37 1.0 ]
                let solution = SteadySolver.Solve(case, within 1e-8)
                let lobed = (solved solution).Drops[0]
                Expect.stringContains solution.Message "jumped" "the message"
                near 1e-9 "D, against tests/reference" 0.703373997908 lobed.Deformation

                near
                    0.01
                    "Lac and Homsy's D"
                    0.88
                    ((lobed.UpperCorner.Z - lobed.Waist) / (lobed.UpperCorner.Z + lobed.Waist))

                let outline = Fields.Of(case, solved solution, within 1e-6).Section(0, Vec3.UnitZ, Vec3.UnitX, 801)

                let slices =
                    Seq.pairwise outline
                    |> Seq.sumBy (fun (a, b) ->
                        (a.Position.Z - b.Position.Z)
                        * (a.Position.X * abs a.Position.X + b.Position.X * abs b.Position.X)
                        / 4.0)

                near 1e-3 "the volume that the outline encloses, over π" (4.0 / 3.0) slices
            }

            test "a drop that forms a tip only in a very slow rise gets the shape on which a run settles" {
                let one =
                    Drop(
                        R = 7.553,
                        Q = 0.1868,
                        Lambda = 27.82,
                        EquationOfState = EquationOfState.Langmuir(0.2336, 0.6375)
                    )

                let case = problem uniform 0.4134 [ one ]
                let solution = SteadySolver.Solve(case, within 1e-6)
                Expect.stringContains solution.Message "switched on at once" "the message"
                Expect.stringContains solution.Message "pointed tip" "the message"
                let run = evolve (within 1e-3) 1e5 case |> finished
                near 1e-3 "D" run.Drops[0].Deformation (solved solution).Drops[0].Deformation
            }

            test "the branch is followed round both folds of a hysteresis, and is unstable between them" {
                let branch = SteadySolver.Continue(problem uniform 0.37 [ drop 10.0 1.37 1.0 ], within 1e-4)
                Expect.equal (branch.Status, branch.Folds.Count) (Status.Ok, 2) branch.Message
                let points = List.ofSeq branch.Points

                let first, second =
                    List.findIndex ((=) branch.Folds[0]) points, List.findIndex ((=) branch.Folds[1]) points

                let harmonic =
                    SteadySolver.Critical(
                        problem uniform 1.0 [ drop 10.0 1.37 1.0 ],
                        SolverOptions(Tolerance = 1e-5, Threads = 1, MaxDegree = 63)
                    )

                near 1e-5 "the first fold, against harmonics" harmonic.CaE branch.Folds[0].CaE
                Expect.isLessThan branch.Folds[1].CaE branch.Folds[0].CaE "the second fold"

                for i, point in List.indexed points do
                    if i = first || i = second then
                        below 1e-3 "the growth rate at a fold" point.GrowthRate.Value
                    else
                        Expect.equal
                            (point.GrowthRate.Value > 0.0)
                            (first < i && i < second)
                            $"unstable at Ca_E = {point.CaE}"
            }

            test "the growth rate with surfactant and charge is that of harmonics" {
                let case = Problem(CaE = 0.2, ReE = 3.0, Drops = [ coated 4.0 1.0 (EquationOfState.Linear 0.1) 20.0 ])
                let steady = SteadySolver.Round(case, within 1e-7, SteadyGoal.Shape)

                let rate (level: SteadyLevel) =
                    let struct (point, _) = SlowRise(steady, case.CaE).From level
                    Stability.GrowthRate(steady, point)

                near 1e-4 "the ratio" 1.0 (rate (MeridianLevel steady) / rate (HarmonicLevel(steady, steady.Accuracy)))
            }

            test "a drop with no steady shape is told how it runs away" {
                problem uniform 0.3 [ drop 100.0 1.0 1.0 ] |> runsAway "pointed tip"
                problem uniform 0.35 [ drop 0.1 2.0 1.0 ] |> runsAway "opens a hole"
                problem uniform 0.345 [ drop 10.0 0.1 1.0 ] |> runsAway "pinches off"
                Problem(Field = noField, CaE = 0.2, FlowGradient = extension 1.0) |> runsAway "lengthens without end"
                problem (AppliedField(Quadrupole = 0.2)) 0.05 [ drop 5.0 5.0 1.0 ] |> runsAway "drifts off"
            }

            test "a drop that the field's gradient draws in comes to rest where the field vanishes, as a run shows" {
                let case = problem (AppliedField(Uniform = 0.2, Quadrupole = 0.5)) 0.05 [ drop 0.2 0.2 1.0 ]
                let rest = (steady 1e-8 case).Drops[0]
                let run = (evolve (within 1e-5) 400.0 case |> finished).Drops[0]
                near 1e-12 "the centroid" -0.2 rest.Centroid.Z
                near 1e-4 "the run's centroid" -0.2 run.Centroid.Z
                near 1e-5 "D" rest.Deformation run.Deformation
            }

            test "past a fold in 3D, nothing is claimed that was not shown" {
                let shear = Mat3(Vec3.UnitZ, Vec3(), Vec3())

                let solution =
                    SteadySolver.Solve(
                        Problem(CaE = 0.3, FlowGradient = 0.01 * shear, Drops = [ Drop(R = 1e6) ]),
                        within 1e-2
                    )

                Expect.equal solution.Status Status.Unresolved solution.Message
                Expect.stringContains solution.Message "fold" "the message"
            }

            test "at a finite Pe, Γ is found over 47 decades" {
                let state =
                    problem uniform 0.2 [ coated 0.1 2.0 (EquationOfState.Langmuir(0.25, 0.2)) 800.0 ] |> steady 1e-8

                near
                    1e-5
                    "Γ at the pole, over that of tests/reference"
                    1.0
                    (state.Drops[0].GammaPole / 6.49396504041e-47)
            }

            for name, field, r, q, law, edges in
                [
                    "at the poles", uniform, 3.0, 1.0, EquationOfState.Linear 0.004, 2
                    "at the equator", uniform, 0.5, 3.0, EquationOfState.Langmuir(0.1, 0.2), 2
                    "between", quadrupole, 0.5, 1.0, EquationOfState.Linear 0.005, 4
                    "at the poles and the equator", quadrupole, 3.0, 1.0, EquationOfState.Linear 0.008, 4
                    "close to saturation", uniform, 3.0, 1.0, EquationOfState.Langmuir(0.001, 0.5), 2
                ] do
                test $"caps {name} are immobile, hold all the surfactant, and are the limit of a large Pe" {
                    let case pe = problem field 0.08 [ coated r q law pe ]
                    let state = steady 1e-8 (case infinity)
                    let caps = state.Drops[0]
                    Expect.equal caps.CapEdges.Count edges "the edges"
                    below 1e-8 "the lack of surfactant" caps.MassDrift
                    let meridian = Fields.Of(case infinity, state, within 1e-6).Meridian(0, 721)

                    for at in meridian do
                        let parts = caps.CapEdges |> Seq.filter (fun edge -> edge < at.Angle) |> Seq.length

                        Expect.equal
                            (at.Gamma > 0.0)
                            ((parts % 2 = 0) = (caps.GammaPole > 0.0))
                            $"covered at {at.Angle}"

                        below 1e-5 "Γ uₜ" (at.Gamma * at.Velocity.Length)

                    let area (points: seq<SurfacePoint>) =
                        points
                        |> Seq.sumBy (fun at ->
                            sin at.Angle * pown at.Position.Length 2 / at.Normal.Dot at.Position.Unit)

                    near
                        0.01
                        "the covered fraction"
                        (area (meridian |> Seq.filter (fun at -> at.Gamma > 0.0)) / area meridian)
                        caps.CoveredFraction

                    let lack pe = abs ((steady 1e-7 (case pe)).Drops[0].Deformation - caps.Deformation)
                    converges 4.0 1e-4 "D at a large Pe" [ lack 1e3; lack 1e4 ]
                }
        ]
