module Ehd.Engine.Tests.EvolutionTests

open System
open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support

let private diffusive pe = Drop(R = 3.0, EquationOfState = EquationOfState.Linear 0.5, Pe = pe)
let private deformation (snapshot: Snapshot) = snapshot.Drops[0].Deformation

let private sampled (options: SolverOptions) (times: float list) (case: Problem) =
    let run = Evolver.Run(case, options, EvolutionOptions(EndTime = List.max times, OutputTimes = times))
    finished run |> ignore
    Expect.sequenceEqual (run.Samples |> Seq.map _.Time) times "the times"
    run.Samples

let private stopsWith (status: Status) (run: Evolution) =
    Expect.equal (run.Status, run.StopReason) (status, StopReason.Failed) run.Message
    Expect.isGreaterThan (nonNull run.Last).Time 0.0 "what it kept"

[<Tests>]
let tests =
    testList
        "Evolution"
        [
            for scheme, steps in [ ImexScheme.Midpoint, 32; ImexScheme.Ark4, 16 ] do
                test $"the {scheme.Name} scheme has order {scheme.Order}, in shape, Γ and charge" {
                    let field = AppliedField(Quadrupole = 0.1, Amplitude = fun t -> 1.0 + t * t)
                    let case = Problem(Field = field, CaE = 0.3, ReE = 1.0, Drops = [ diffusive 20.0 ])

                    let state count =
                        let stepping = EvolutionOptions(EndTime = 0.5, Scheme = scheme, FixedStep = 0.5 / float count)
                        (HarmonicForm.Of(nonNull (Evolver.Run(case, atDegree 7 1e-12, stepping).Last))).State

                    let coarse, middle, fine = state steps, state (2 * steps), state (4 * steps)

                    for part in [ (fun (s: State) -> s.Position); _.Concentration; _.Charge ] do
                        let ratio =
                            largestDifference (part coarse) (part middle) / largestDifference (part middle) (part fine)

                        near 0.2 "the order" (float scheme.Order) (Math.Log2 ratio)
                }

            test "a deformed drop relaxes in the time τ" {
                for lambda in [ 0.1; 1.0; 10.0 ] do
                    let tau = 0.1 * (19.0 * lambda + 16.0) * (2.0 * lambda + 3.0) / (40.0 * (lambda + 1.0))
                    let drop = Drop(Lambda = lambda, Shape = InitialShape.Ellipsoid(1.0 - 5e-6, 1.0 - 5e-6, 1.0 + 1e-5))

                    let d =
                        problem noField 0.1 [ drop ]
                        |> sampled (within 1e-11) [ 0.0; tau ]
                        |> Seq.map deformation
                        |> List.ofSeq

                    near 1e-4 $"the measured time over τ at λ = {lambda}" 1.0 (1.0 / log (d[0] / d[1]))
            }

            test "surfactant diffuses over a sphere at the rates n(n + 1)/Pe" {
                let profile (x: Vec3) = 1.0 + 0.2 * x.X + 0.3 * x.Y * x.Z
                let drop = Drop(EquationOfState = EquationOfState.Linear 0.0, Pe = 4.0, InitialConcentration = profile)
                let case = problem noField 1.0 [ drop ]

                for at in Fields.Of(case, evolve (within 1e-7) 1.0 case |> finished, within 1e-7).Mesh(0, 5, 6) do
                    let x = at.Position
                    near 1e-7 "Γ" (1.0 + 0.2 * x.X * exp -0.5 + 0.3 * x.Y * x.Z * exp -1.5) at.Gamma
            }

            test "strong diffusion does not shrink the step, or spoil the result" {
                for scheme, tolerance in [ ImexScheme.Ark4, 1e-6; ImexScheme.Midpoint, 1e-4 ] do
                    let run pe =
                        Evolver.Run(
                            problem uniform 0.3 [ diffusive pe ],
                            within tolerance,
                            EvolutionOptions(EndTime = 2.0, Scheme = scheme)
                        )

                    let stiff = run 0.001

                    Expect.isLessThan
                        (float stiff.AcceptedSteps)
                        (1.2 * float (run 10.0).AcceptedSteps)
                        $"steps of {scheme.Name}"

                    let struct (shape, gamma) =
                        (finished stiff)
                            .DistanceTo(problem uniform 0.3 [ diffusive 0.001 ] |> evolve (within 1e-8) 2.0 |> finished)

                    below tolerance "the error" (max shape gamma)
            }

            test "steps land on the switches of the field, and see it from their own side" {
                let pulse =
                    AppliedField(
                        Amplitude = (fun t -> if t > 0.3 && t <= 0.7 then 1.0 else 0.0),
                        Switches = [ 0.3; 0.7 ]
                    )

                let d =
                    problem pulse 0.2 [ Drop(R = 3.0) ]
                    |> sampled (within 1e-8) [ 0.3; 0.7; 6.0 ]
                    |> Seq.map deformation
                    |> List.ofSeq

                near 1e-13 "D before" 0.0 d[0]

                near
                    1e-8
                    "D after the pulse"
                    (problem uniform 0.2 [ Drop(R = 3.0) ] |> evolve (within 1e-9) 0.4 |> finished |> deformation)
                    d[1]

                near 1e-6 "D long after" 0.0 d[2]
            }

            test "output times that nearly coincide cost one step, and an endless explicit run is refused" {
                let case = problem uniform 0.2 [ diffusive 1.0 ]

                let steps times =
                    Evolver.Run(case, within 1e-6, EvolutionOptions(EndTime = 1.0, OutputTimes = times)).AcceptedSteps

                Expect.isLessThanOrEqual (steps [ 0.3; 0.1 + 0.2 ]) (steps [ 0.3 ] + 2) "the steps"
                refuses [ "T = 1000000000"; "10000000 steps" ] (fun () -> evolve (atDegree 7 1e-6) 1e9 case)
            }

            test "p rises as the drop deforms and falls as it relaxes" {
                let pulse =
                    AppliedField(
                        Uniform = 0.0,
                        Quadrupole = 1.0,
                        Amplitude = (fun t -> if t < 0.5 then 1.0 else 0.0),
                        Switches = [ 0.5 ]
                    )

                let p = problem pulse 0.1 [ Drop(R = 2.0, Q = 0.01) ] |> sampled (within 1e-6) [ 0.5; 8.0 ]
                Expect.isGreaterThan p[0].Degree p[1].Degree "p"
            }

            test
                "with or without reparametrization, a drop translates and deforms alike, and drift is small but not hidden" {
                let drop = Drop(R = 6.0, Q = 2.0, EquationOfState = EquationOfState.Linear 1.0, Pe = 100.0)
                let case = problem (AppliedField(Quadrupole = 1.0)) 0.1 [ drop ]

                for reparametrize in [ true; false ] do
                    let last =
                        (Evolver.Run(case, within 1e-6, EvolutionOptions(EndTime = 0.1, Reparametrize = reparametrize))
                         |> finished)
                            .Drops[0]

                    near 1e-6 "z_max, against tests/reference" 1.21659584137 last.UpperCorner.Z
                    near 1e-6 "Γ at the bottom" 1.03972626727 last.GammaBottom
                    below 1e-7 "the volume's drift" last.VolumeDrift
                    below 1e-10 "the mass's drift" last.MassDrift

                let rough =
                    Evolver.Run(
                        case,
                        within 0.1,
                        EvolutionOptions(EndTime = 0.1, Scheme = ImexScheme.Midpoint, FixedStep = 0.05)
                    )

                let drop = (finished rough).Drops[0]
                Expect.isGreaterThan (abs drop.VolumeDrift) 1e-5 "the drift of two long steps"
                near 1e-13 "the drift" (3.0 * drop.Volume / (4.0 * Math.PI) - 1.0) drop.VolumeDrift
            }

            test "a run stops on the caller's condition" {
                let stepping = EvolutionOptions(EndTime = 9.0, StopWhen = fun snapshot -> deformation snapshot > 0.02)
                let run = Evolver.Run(problem uniform 0.1 [ Drop(R = 3.0) ], within 1e-6, stepping)
                Expect.equal run.StopReason StopReason.Condition "why"
                near 2e-3 "D" 0.022 (deformation (finished run))
            }

            test "just below the critical Ca_E a drop settles, and just above it it runs away and keeps its samples" {
                let options = SolverOptions(Tolerance = 1e-5, Threads = 1, MaxDegree = 23)

                let stepping =
                    EvolutionOptions(EndTime = 300.0, StopWhenSteady = true, OutputTimes = [ 1.0; 5.0; 300.0 ])

                let conductor factor = problem uniform (factor * 0.20440818) [ Drop(R = 1e6) ]

                let lower, upper =
                    Evolver.Run(conductor 0.99, options, stepping), Evolver.Run(conductor 1.01, options, stepping)

                Expect.equal lower.StopReason StopReason.Steady lower.Message
                near 1e-5 "D" (deformation (steady 1e-8 (conductor 0.99))) (deformation (finished lower))
                stopsWith Status.Unresolved upper
                Expect.isGreaterThan (deformation (nonNull upper.Last)) 0.45 "D, where the fold's is 0.295"
                Expect.equal upper.Samples.Count 2 "the samples"
            }

            test "drops that run together stop while there is still a gap" {
                let drops = [ for z in [ -1.2; 1.2 ] -> Drop(R = 20.0, Q = 20.0, Center = Vec3(0.0, 0.0, z)) ]

                for options in [ SolverOptions(Tolerance = 1e-3, Threads = 1, MaxDegree = 15); atDegree 11 1e-3 ] do
                    let run = problem uniform 0.1 drops |> evolve options 50.0
                    stopsWith Status.GapUnresolved run
                    Expect.stringContains run.Message "drop 1 and drop 2" "the message"
                    near 0.099 "the gap" 0.1 (nonNull run.Last).LeastGap
            }

            test "a run stops when the tension vanishes" {
                let drop =
                    Drop(
                        R = 0.1,
                        Q = 10.0,
                        EquationOfState = EquationOfState.Linear 5.0,
                        InitialConcentration = fun _ -> 1.17
                    )

                problem uniform 0.1 [ drop ] |> evolve (within 1e-3) 20.0 |> stopsWith Status.TensionVanished
            }

            test "a rigid sphere charges in the Maxwell–Wagner time" {
                let r, q, reE = 0.5, 2.0, 0.7
                let case = Problem(CaE = 1.0, ReE = reE, Drops = [ Drop(R = r, Q = q, Lambda = 1e12) ])

                for snapshot in sampled (within 1e-8) [ 0.0; 0.5; 3.0 ] case do
                    let expected =
                        3.0 * (r - q) / (r + 2.0) * (1.0 - exp (-snapshot.Time * (r + 2.0) / ((q + 2.0) * reE)))

                    near 1e-8 "q at the top" expected snapshot.Drops[0].ChargeTop
            }

            test "as Re_E → 0 the difference from the instantaneous model falls as Re_E, with no stiffness" {
                let run reE =
                    Problem(CaE = 0.2, ReE = reE, Drops = [ Drop(R = 0.5, Q = 2.0) ]) |> evolve (within 1e-6) 1.0

                let difference reE = deformation (finished (run reE)) - deformation (finished (run 0.0))
                near 0.3 "the ratio over a decade" 10.0 (difference 1e-2 / difference 1e-3)
                below 1e-6 "the difference at 1e-7" (difference 1e-7)
                Expect.isLessThan (run 1e-7).AcceptedSteps 100 "steps, where an explicit scheme would take ten million"
            }

            test "the net charge stays zero, by Gauss's law on a sphere round the drop" {
                let case =
                    Problem(Field = AppliedField(Quadrupole = 0.3), CaE = 0.1, ReE = 1.0, Drops = [ diffusive 10.0 ])

                let last = evolve (within 1e-6) 0.5 case |> finished
                let grid = Grid.Of(Basis.Of(15, true))
                let fields = Fields.Of(case, last, within 1e-6).At(grid.Directions |> Array.map (fun d -> 3.0 * d))

                below
                    1e-8
                    "the flux"
                    (fields |> Seq.mapi (fun i at -> 9.0 * grid.Weights[i] * at.Field.Dot grid.Directions[i]) |> Seq.sum)

                below 1e-10 "∫ q dS" last.Drops[0].NetCharge
                Expect.isGreaterThan (abs last.Drops[0].ChargeTop) 0.5 "q at the top"
            }

            test "a charge front that is too steep is reported" {
                let case = Problem(CaE = 0.1, ReE = 2.0, Drops = [ Drop(R = 0.1, Q = 5.0) ])

                evolve (SolverOptions(Tolerance = 1e-4, Threads = 1, MaxDegree = 19)) 50.0 case
                |> stopsWith Status.ChargeFront
            }

            test "a viscous drop spins at Quincke's rate past his threshold, and not before it" {
                let r, q = 0.5, 2.0
                let threshold = 2.0 * pown (r + 2.0) 2 / (3.0 * (q - r))

                let run factor perturbation =
                    Problem(
                        CaE = 0.01,
                        ReE = factor * threshold,
                        Perturbation = perturbation,
                        Drops = [ Drop(R = r, Q = q, Lambda = 1000.0) ]
                    )
                    |> evolve (atDegree 7 1e-3) 250.0

                let spin (result: Evolution) = (finished result).Drops[0].AngularVelocity.Length
                near 0.02 "Ω over Quincke's" 1.0 (spin (run 2.0 0.01) / ((r + 2.0) / ((q + 2.0) * 2.0 * threshold)))
                below 1e-5 "Ω below the threshold" (spin (run 0.8 0.01))
                Expect.stringContains (run 2.0 0.0).Message "electrorotation" "the warning for a symmetric run"
                Expect.equal (run 0.8 0.0).Message "" "no warning below the threshold"
            }
        ]
