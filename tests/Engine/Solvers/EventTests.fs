module Ehd.Engine.Tests.EventTests

open System
open System.IO
open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support

/// ρ = 0.27 √(1 − (z/10)⁸).
let private rodShape =
    InitialShape.Mapped(fun d ->
        let girth = 0.27 * sqrt ((1.0 + pown d.Z 2) * (1.0 + pown d.Z 4))
        Vec3(girth * d.X, girth * d.Y, 10.0 * d.Z))

/// Two unequal bulbs with a neck between them that is bound to close.
let private dumbbell =
    InitialShape.Mapped(fun d ->
        let girth = 0.06 + 1.6 * d.Z * d.Z * (1.0 + 0.2 * d.Z)
        Vec3(girth * d.X, girth * d.Y, 2.5 * d.Z))

let private pair r q gap =
    [ for side in [ 1.0; -1.0 ] -> Drop(R = r, Q = q, Center = side * (1.0 + gap / 2.0) * Vec3.UnitZ) ]

let private meets (kind: Status) (run: Evolution) =
    Expect.equal (run.Status, run.StopReason) (kind, StopReason.Event) run.Message
    let last = nonNull run.Last
    last, nonNull last.Event

[<Tests>]
let tests =
    longList
        "Runs on panels"
        [
            test "a rod pinches off where tests/reference says, into two daughters and a satellite" {
                let stepping = EvolutionOptions(EndTime = 74.0, OutputTimes = [ 30.0; 60.0; 70.0 ], BreakUp = true)
                let run = Evolver.Run(problem noField 1.0 [ Drop(Shape = rodShape) ], within 1e-6, stepping)
                let last, samples = finished run, run.Samples
                near 1e-5 "z_max at t = 30" 5.21324 samples[0].Drops[0].UpperCorner.Z
                near 1e-5 "z_max at t = 60" 2.49466 samples[1].Drops[0].UpperCorner.Z
                near 2e-5 "the neck at t = 70" 0.07907 samples[2].Drops[0].Waist
                let neck = nonNull samples[3].Event
                near 2e-3 "the time" 72.316 samples[3].Time
                nearVector 1e-3 "the place" (0.133 * Vec3.UnitZ) neck.Position
                near 2e-7 "the radius" 1e-3 neck.Radius
                near 1e-3 "the speed of thinning" 0.034 (neck.Radius / (neck.BreakupTime - samples[3].Time))
                near 3e-5 "the volume above" 2.03572 neck.VolumeAbove

                Expect.equal
                    [ for drop in last.Drops -> List.ofSeq drop.Lineage ]
                    [ [ 0; 1 ]; [ 0; 2 ]; [ 0; 3 ] ]
                    "the descent"

                below
                    3e-5
                    "the volumes"
                    (largestDifference [| 2.03572; 6e-5; 2.03572 |] [| for drop in last.Drops -> drop.Volume |])

                near 5e-6 "the satellite" 6e-5 last.Drops[1].Volume
                near 1e-6 "the whole volume" (Math.PI * 0.27 * 0.27 * 160.0 / 9.0) (last.Drops |> Seq.sumBy _.Volume)
            }

            test "a breakup with no mirror keeps volume, surfactant and charge, and resumes bit for bit after it" {
                let drop = Drop(R = 2.0, Shape = dumbbell, EquationOfState = EquationOfState.Linear 0.1, Pe = 5.0)
                let case = Problem(CaE = 0.05, ReE = 1.0, Drops = [ drop ])
                let states = ResizeArray<Evolution>()

                let run from =
                    let limits = Thresholds(Neck = 0.02)

                    Evolver.Run(
                        case,
                        within 1e-4,
                        EvolutionOptions(
                            EndTime = 0.178,
                            OutputTimes = [ 0.0 ],
                            BreakUp = true,
                            Thresholds = limits,
                            ResumeFrom = from,
                            OnStep = Action<Evolution> states.Add
                        )
                    )

                let whole = run null
                let first, last = whole.Samples[0].Drops[0], finished whole
                Expect.isGreaterThan last.Drops.Count 1 "the fragments"
                near 1e-5 "the volume" 1.0 ((last.Drops |> Seq.sumBy _.Volume) / first.Volume)
                near 1e-6 "the surfactant" 1.0 ((last.Drops |> Seq.sumBy _.Gauge.Mass) / first.Gauge.Mass)
                below 1e-5 "the net charge" (last.Drops |> Seq.sumBy _.NetCharge)
                Expect.isGreaterThan (abs last.Drops[0].NetCharge) 1e-3 "the first fragment's charge"
                let path = Path.GetTempFileName()

                Checkpoint.Save(
                    path,
                    states |> Seq.filter (fun state -> isNull (box state.Record.Unchecked)) |> Seq.rev |> Seq.item 2
                )

                let resumed = run (Checkpoint.Load path)
                File.Delete path

                let numbers (state: Snapshot) =
                    [ for drop in state.Drops -> drop.Volume, drop.Centroid, state.ErrorEstimate ]

                Expect.equal (numbers (finished resumed)) (numbers last) "the resumed run"

                Expect.equal
                    (nonNull resumed.Samples[1].Event).VolumeAbove
                    (nonNull whole.Samples[1].Event).VolumeAbove
                    "its pinch-off"
            }

            test "a conductor forms a cone, at the curvature that is asked for" {
                for curvature in [ 100.0; 1000.0 ] do
                    let stepping = EvolutionOptions(EndTime = 20.0, Thresholds = Thresholds(Curvature = curvature))

                    let last, tip =
                        Evolver.Run(problem uniform 0.3 [ Drop(R = 1e6) ], within 1e-3, stepping)
                        |> meets Status.PointedTip

                    near 1e-3 "the curvature, over its threshold" 1.0 (last.Drops[0].TipCurvature / curvature)
                    nearVector 1e-9 "the place" (last.Drops[0].UpperCorner.Z * Vec3.UnitZ) tip.Position

                    // Fontelos, Kindelán and Vantzos found about 30°, where Taylor's static cone has 49°.
                    near 8.0 "the cone's angle" 27.0 (Double.RadiansToDegrees tip.ConeAngle)
            }

            test "a flat drop opens a hole when its faces meet" {
                let _, hole =
                    problem uniform 0.35 [ Drop(R = 0.1, Q = 2.0) ] |> evolve (within 1e-3) 20.0 |> meets Status.Hole

                near 2e-7 "half the thickness" 5e-4 hole.Position.Z
            }

            test "a blunt rim that spreads fast stays smooth, and is no pointed tip" {
                let case = problem uniform 0.34 [ Drop(R = 0.022, Q = 17.4, Lambda = 0.87) ]
                let loose, tight = evolve (within 1e-3) 0.125 case, evolve (within 1e-5) 0.125 case

                let curvature (run: Evolution) =
                    let struct (_, sharpest) = Features.Sharpest(MeridianForm.Of(finished run).Outlines[0])
                    sharpest

                near 0.01 "the rim's curvature, over a tighter run's" 1.0 (curvature loose / curvature tight)
                Expect.isLessThan (finished loose).Degree 200 "the points"
            }

            test "the estimate at a tip covers its error" {
                let run tolerance =
                    problem uniform 0.822 [ Drop(R = 38.4, Q = 0.225, Lambda = 1.07) ]
                    |> evolve (within tolerance) 20.0
                    |> meets Status.PointedTip
                    |> fst

                let loose = run 1e-3
                let struct (error, _) = loose.DistanceTo(run 1e-5)
                below loose.ErrorEstimate "the error" error
            }

            test "a run ends where the tension reaches zero, within its estimate of a tighter one" {
                let one =
                    Drop(R = 0.186, Q = 14.22, Lambda = 0.575, EquationOfState = EquationOfState.Langmuir(0.165, 0.7))

                let loose, tight =
                    problem uniform 0.75 [ one ]
                    |> fun case -> evolve (within 1e-3) 1.0 case, evolve (within 1e-5) 1.0 case

                Expect.equal (loose.Status, tight.Status) (Status.TensionVanished, Status.TensionVanished) loose.Message
                let last = nonNull loose.Last
                let struct (error, _) = last.DistanceTo(nonNull tight.Last)
                below last.ErrorEstimate "the error" error
                below 1e-3 "the least tension" (one.EquationOfState.Tension last.Drops[0].GammaMax |> max 0.0)
            }

            test "drops that attract end in contact" {
                let last, _ =
                    problem uniform 0.05 (pair 2.0 2.0 0.2) |> evolve (within 1e-3) 100.0 |> meets Status.Contact

                near 2e-8 "the gap" 1e-4 last.LeastGap
            }

            test "the estimate covers the error that builds up in a thin gap, which harmonics confirm" {
                let case = problem uniform 0.1 (pair 0.1 1.0 1.0)
                let gap options time = evolve options time case |> finished
                let loose, tight = gap (within 1e-2) 20.0, gap (within 1e-6) 20.0
                below loose.ErrorEstimate "the gap's error" (loose.LeastGap - tight.LeastGap)

                near
                    1e-5
                    "the gap at t = 8"
                    (gap (SolverOptions(Tolerance = 1e-5, Threads = 1, MaxDegree = 47)) 8.0).LeastGap
                    (gap (within 1e-6) 8.0).LeastGap
            }

            test "in harmonics too, the estimate covers an error that a runaway magnifies" {
                let case = problem uniform 0.21 [ Drop(R = 1e6) ]

                let rough =
                    Evolver.Run(
                        case,
                        SolverOptions(Tolerance = 1e-3, Threads = 1, MaxDegree = 39),
                        EvolutionOptions(EndTime = 7.0)
                    )

                let struct (error, _) = (finished rough).DistanceTo(evolve (within 1e-7) 7.0 case |> finished)
                below (finished rough).ErrorEstimate "the error" error
            }

            test "panels follow a field that changes in time as harmonics do, with surfactant and diffusing charge" {
                let field =
                    AppliedField(
                        Quadrupole = 0.2,
                        Amplitude = (fun t -> if t < 0.6 then 1.0 + sin (3.0 * t) else 0.3),
                        Switches = [ 0.6 ]
                    )

                let drop = Drop(R = 3.0, Lambda = 0.2, EquationOfState = EquationOfState.Langmuir(0.2, 0.5), Pe = 10.0)
                let case = Problem(Field = field, CaE = 0.1, ReE = 0.5, ChargeDiffusivity = 0.05, Drops = [ drop ])

                let run limits =
                    Evolver.Run(case, within 1e-6, EvolutionOptions(EndTime = 1.0, Thresholds = limits)) |> finished

                let harmonic =
                    evolve (SolverOptions(Tolerance = 1e-7, Threads = 1, MaxDegree = 39)) 1.0 case |> finished

                let panels = run (Thresholds(Neck = 2e-3))
                Expect.isTrue (panels.Form :? MeridianForm) "on panels"
                let struct (shape, gamma) = harmonic.DistanceTo panels
                below 2e-6 "the shape and Γ" (max shape gamma)
                near 1e-5 "the charge" harmonic.Drops[0].ChargeTop panels.Drops[0].ChargeTop
            }

            test "tension does not limit the step at a small Ca_E" {
                let case = problem uniform 0.001 [ Drop(R = 3.0) ]
                let run = evolve (within 1e-6) 20.0 case
                Expect.isLessThan run.AcceptedSteps 200 "the steps"
                near 1e-8 "D" (steady 1e-10 case).Drops[0].Deformation (finished run).Drops[0].Deformation
            }

            test "a front of surfactant keeps its mass, stays at or above 0 without ringing, and ends as the steady cap" {
                let case = problem uniform 0.1 [ Drop(R = 3.0, EquationOfState = EquationOfState.Linear 0.01) ]
                let last = evolve (within 1e-5) 300.0 case |> finished

                let gamma =
                    [ for at in Fields.Of(case, last, within 1e-5).Meridian(0, 721) |> Seq.take 361 -> at.Gamma ]

                let rises = List.pairwise gamma |> List.sumBy (fun (a, b) -> max 0.0 (b - a))
                below 1e-7 "the mass's drift" last.Drops[0].MassDrift
                Expect.isGreaterThanOrEqual (List.min gamma) 0.0 "the least Γ"
                below (5e-3 * List.head gamma) "the rises of Γ from the pole to the equator" rises
                near 1e-5 "D" (steady 1e-8 case).Drops[0].Deformation last.Drops[0].Deformation
            }

            test "a coat that is saturated to rounding runs to its steady cap, and past its fold opens a hole" {
                let weak = EquationOfState.Langmuir(0.005, 0.8)
                let case = problem uniform 0.06 [ Drop(R = 1.0, Q = 9.0, EquationOfState = weak, Pe = 30.0) ]
                let last, final = (evolve (within 1e-3) 60.0 case |> finished).Drops[0], (steady 1e-8 case).Drops[0]
                near 1e-7 "xₛΓ on the steady cap" 1.0 (0.8 * final.GammaMax)
                near 5e-4 "D" final.Deformation last.Deformation
                near 1e-3 "xₛΓ on the cap" 1.0 (0.8 * last.GammaMax)
                let oblate = Drop(R = 0.1, Q = 2.0, EquationOfState = weak, Pe = 30.0)
                let strong = SteadySolver.Solve(problem uniform 0.5 [ oblate ], within 1e-8)
                Expect.equal strong.Status Status.NoSteadyShape strong.Message
                Expect.stringContains strong.Message "hole" "how"
            }

            test "a silicone drop in castor oil runs through its front of charge, to the steady state" {
                let case =
                    Problem(CaE = 0.4936, ReE = 1.2218, Drops = [ Drop(R = 0.03448, Q = 0.5714, Lambda = 0.07353) ])

                let d tolerance = (evolve (within tolerance) 30.0 case |> finished).Drops[0].Deformation
                near 1e-4 "D at two tolerances" (d 1e-4) (d 1e-3)
                near 1e-4 "the steady D" (d 1e-4) (steady 1e-4 case).Drops[0].Deformation
            }

            test "charge diffuses over a rigid sphere at the rate 2 D, on top of its relaxation" {
                let r, q, reE, diffusivity = 0.5, 2.0, 0.7, 0.3

                let case =
                    Problem(
                        CaE = 1.0,
                        ReE = reE,
                        ChargeDiffusivity = diffusivity,
                        Drops = [ Drop(R = r, Q = q, Lambda = 1e12) ]
                    )

                let relaxation = (r + 2.0) / ((q + 2.0) * reE)
                let rate = relaxation + 2.0 * diffusivity
                let expected = 3.0 * (r - q) / (r + 2.0) * relaxation / rate * (1.0 - exp -rate)

                for options in [ within 1e-8; within3D 1e-8 ] do
                    near 1e-7 "q at the top" expected (evolve options 1.0 case |> finished).Drops[0].ChargeTop
            }

            test "a silicone drop with λ = 1.4 settles in 3D to a steady rotation, near that of a rigid sphere" {
                let r, q = 0.027, 0.56
                let relaxation reE = (q + 2.0) / (r + 2.0) * reE
                let onset = (r + 2.0) ** 2.0 / (1.5 * (q - r))
                let drops = [ Drop(R = r, Q = q, Lambda = 1.4) ]

                let case =
                    Problem(CaE = 1.0, ReE = 6.0 * onset, ChargeDiffusivity = 0.005, Perturbation = 0.3, Drops = drops)

                let run = Evolver.Run(case, within 1e-2, EvolutionOptions(EndTime = 350.0, OutputTimes = [ 300.0 ]))
                let earlier, last = run.Samples[0].Drops[0], (finished run).Drops[0]
                let rate = last.AngularVelocity.Length
                near 1e-4 "the rate's change" earlier.AngularVelocity.Length rate
                near 0.25 "the rate, over Quincke's" 1.0 (rate * relaxation case.ReE / sqrt 5.0)
            }

            test "in 3D, a front of charge is met with the name of the remedy" {
                let case = Problem(CaE = 0.1, ReE = 2.0, Drops = [ Drop(R = 0.1, Q = 5.0) ])

                let run =
                    evolve (SolverOptions(Tolerance = 1e-3, Threads = 1, MaxDegree = 11, UseSymmetry = false)) 50.0 case

                Expect.equal run.Status Status.ChargeFront run.Message
                Expect.stringContains run.Message "charge_diffusivity" "the message"
            }

            test "a user's shape and Γ are taken as axisymmetric only if they are" {
                let isAxial (shape: Vec3 -> float) (gamma: Vec3 -> float) =
                    let drop =
                        Drop(
                            Shape = InitialShape.Radial shape,
                            EquationOfState = EquationOfState.Linear 0.5,
                            InitialConcentration = gamma
                        )

                    Setting(problem uniform 0.1 [ drop ], true).IsAxial

                let pear (d: Vec3) = 1.0 + 0.2 * pown d.Z 3
                Expect.isTrue (isAxial pear pear) "a pear"
                Expect.isFalse (isAxial (fun d -> pear d + 1e-8 * d.X * d.Y) pear) "a pear that is slightly flat"

                Expect.isFalse
                    (isAxial pear (fun x -> 1.0 + exp (-200.0 * (x - Vec3.UnitY).Dot(x - Vec3.UnitY))))
                    "a spot of Γ"
            }

            test "what needs panels is refused without them, and so is a threshold out of range" {
                let run options stepping () = Evolver.Run(problem uniform 0.1 [ Drop() ], options, stepping)
                refuses [ "adaptive panels" ] (run (atDegree 7 1e-3) (EvolutionOptions(BreakUp = true)))

                refuses
                    [ "gap at contact = 0"; "1e-6 to 0.1" ]
                    (run (within 1e-3) (EvolutionOptions(Thresholds = Thresholds(Gap = 0.0))))
            }

            test "a rotating oblate drop's tilt is taken in its plane of rotation" {
                // The longest axis is y, about which the drop turns; in the x–z plane the longer one is 30° from z.
                let turn = Mat3.WithAxis(Vec3.OnSphere(Math.PI / 6.0, 0.0))
                let shape = InitialShape.Mapped(fun d -> turn * Vec3(0.8 * d.X, 1.2 * d.Y, d.Z))
                let spin = Mat3(Vec3.UnitZ, Vec3(), -Vec3.UnitX)

                let start =
                    Problem(CaE = 1.0, FlowGradient = spin, Drops = [ Drop(Shape = shape) ]) |> atStart (within 1e-6)

                near 1e-6 "the tilt" (Math.PI / 6.0) start.Drops[0].Tilt
            }
        ]
