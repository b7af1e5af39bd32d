/// Theory against the engine. The two share no code.
module Ehd.Tests.Theory.SimulationTests

open Expecto
open Ehd
open Ehd.Tests.Theory.Support

let private unstored (sweep: Sweep) = sweep |> Run.withoutStore |> Run.quietly

let private drop = Case.drop |> Case.set R 2.0 |> Case.set Q 0.01 |> Case.set Tolerance 1e-12

let private bothFieldsAndSurfaces (case: Case) =
    case
    |> Sweep.over Field [ Field.uniform; Field.quadrupole ]
    |> Sweep.over Surfactant [ Surfactant.clean; Surfactant.linear 1.0 ]

let private agree (count: int) fitted =
    Expect.equal (numbers "fitted" fitted).Length count "the number of coefficients"

    for derived, value, bar in
        Seq.zip3 (numbers "derived" fitted) (numbers "fitted" fitted) (numbers "fit_error" fitted) do
        near 1e-5 derived value "the fit"
        near bar derived value "its error bar"

let private smallFields = Range.linear 0.004 0.048 12

[<Tests>]
let simulations =
    testList
        "Theory: against simulations"
        [
            test "the relative error of order k falls as Ca_E to the power k" {
                let rates =
                    bothFieldsAndSurfaces (Case.set Lambda 3.0 drop)
                    |> Sweep.over CaE [ 0.012; 0.024 ]
                    |> unstored
                    |> Study.steady
                    |> Theory.compare [ 1..4 ]
                    |> Theory.rates

                Expect.equal rates.RowCount 16 "four orders of four sweeps"

                // The next term shifts a rate by Ca_E D(k+2)/D(k+1), which reaches 0.14 for the covered D6/D5 = 8.
                for order, rate in Seq.zip (numbers "order" rates) (numbers "rate" rates) do
                    near 0.2 order rate "the rate"
            }

            test "fitted coefficients of D and of the shape equal the derived ones" {
                let sweep = bothFieldsAndSurfaces drop |> Sweep.over CaE smallFields |> unstored
                sweep |> Study.steady |> Theory.fit [ "D1"; "D2" ] |> agree 8

                sweep
                |> Study.profiles At.steady
                |> Theory.modes
                |> Theory.fit [ "F2_2"; "F4_2"; "F6_2"; "F8_2" ]
                |> agree 16
            }

            test "so do those of a diffusing Langmuir surfactant at a fixed χ" {
                drop
                |> Case.set Surfactant (Surfactant.langmuir 0.2 0.7)
                |> Sweep.over Field [ Field.uniform; Field.quadrupole ]
                |> Sweep.over CaE smallFields
                |> Sweep.zip Pe [ for caE in smallFields -> 10.0 * caE ]
                |> unstored
                |> Study.steady
                |> Theory.fit [ "D1"; "D2" ]
                |> agree 4
            }

            test "the series sums to the simulated D at extreme ratios, other radii and other strengths" {
                let frame =
                    drop
                    |> Case.set CaE 0.004
                    |> Sweep.over R [ 0.0; 1.0; 1e4 ]
                    |> Sweep.zip Q [ 0.5; 2.0; 0.0 ]
                    |> Sweep.zip Lambda [ 100.0; 0.0; 0.3 ]
                    |> Sweep.over Field [ Field.combined -1.5 0.0; Field.combined 0.0 0.5 ]
                    |> Sweep.over Surfactant [ Surfactant.clean; Surfactant.langmuir 0.3 0.6 ]
                    |> Sweep.map (Case.set Pe 0.05 >> Case.set Drops [ Drop.at (0.0, 0.0, 0.0) |> Drop.radius 2.0 ])
                    |> unstored
                    |> Study.steady
                    |> Theory.compare [ 8 ]

                for d, theory in Seq.zip (numbers "D" frame) (numbers "D_order8" frame) do
                    near 1e-11 theory d "D"
            }

            test "weak fields follow the first-order transient, clean and covered" {
                let frame =
                    drop
                    |> Case.set Lambda 3.0
                    |> Case.set Drops [ Drop.at (0.0, 0.0, 0.0) |> Drop.radius 0.7 ]
                    |> Case.set CaE 1e-3
                    |> Case.set Pe 0.02
                    |> Case.set Tolerance 1e-8
                    |> Case.set Times [ 1e-3; 3e-3; 1e-2 ]
                    |> bothFieldsAndSurfaces
                    |> unstored
                    |> Study.evolve
                    |> Theory.transient

                Expect.equal frame.RowCount 12 "three times of four runs"

                for d, theory in Seq.zip (numbers "D" frame) (numbers "D_transient" frame) do
                    near 2e-3 1.0 (theory / d) "within the neglected second order"
            }
        ]
