module Ehd.Engine.Tests.DampingTests

open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support

/// One step of dy/dt = −(explicit + implicit) y from y = 1, with a bound on the explicit rate.
let private decay (explicit: float) (implicit: float) (bound: float) (step: float) =
    let relax (y: float[]) (length: float) = y[0] <- y[0] / (1.0 + length * implicit)

    let system =
        { new IImexSystem with
            member _.IsStiff = implicit > 0.0
            member _.Damping = Damping([| bound |], [| implicit |])
            member _.Relax(y, _, length) = relax y length
            member _.Norm(change, _) = abs change[0]

            member _.Stage(y, _, length, explicitRate, implicitRate) =
                relax y length
                explicitRate[0] <- -explicit * y[0]
                implicitRate[0] <- -implicit * y[0]
        }

    let start = ImexStart(Unchecked.defaultof<Snapshot>, [| 1.0 |], [| -explicit |], [| -implicit |])
    ImexStep.Take(system, ImexScheme.Ark4, start, step, fun _ -> 1.0).Y[0]

[<Tests>]
let tests =
    testList
        "Damped steps"
        [
            test "are stable for every rate up to the bound, where plain ones are not" {
                for bound in 1.0 .. Damping.Reach do
                    for rate in 0.0 .. 0.25 .. bound do
                        for diffusion in [ 0.0; 1.0; 5.0; 40.0; 1e4 ] do
                            below 1.0 $"the growth at {rate} of {bound}" (decay rate diffusion bound 1.0)

                Expect.isGreaterThan (abs (decay 5.0 0.0 0.0 1.0)) 1.0 "the growth with no damping"
            }

            test "keep the scheme's order, beside an implicit term too" {
                // The damping σ = bound − 3/h is held near 2.
                for implicit in [ 0.0; 1.5 ] do
                    [
                        for h in [ 0.04; 0.02; 0.01 ] ->
                            abs (decay 1.0 implicit (2.0 + 3.0 / h) h - exp (-(1.0 + implicit) * h))
                    ]
                    |> converges 26.0 1e-10 "the error of one step"
            }

            test "let a small, covered drop take far longer steps, within the error estimate" {
                let coat = EquationOfState.Langmuir(0.2, 0.7)
                let small = Drop(R = 5.0, Radius = 0.2, Center = Vec3(2.0, 0.0, 1.0), EquationOfState = coat, Pe = 50.0)
                let case = problem uniform 0.1 [ Drop(R = 2.0); small ]
                let run = evolve (within 1e-4) 1.5 case
                let explicitLimit = 4.2 * 2.0 * 0.1 * 0.2 * 2.0 / 7.0

                let plain =
                    Evolver.Run(case, within 1e-4, EvolutionOptions(EndTime = 1.5, FixedStep = 0.6 * explicitLimit))

                Expect.isLessThan (float run.AcceptedSteps) (0.6 * 1.5 / explicitLimit) "the steps"
                let struct (shape, gamma) = (finished run).DistanceTo(finished plain)
                below (finished run).ErrorEstimate "the distance from explicit steps" (max (shape / 0.2) gamma)
            }
        ]
