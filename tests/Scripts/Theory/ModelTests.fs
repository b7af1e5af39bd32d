module Ehd.Tests.Theory.ModelTests

open System
open Expecto
open Ehd
open Ehd.Tests.Theory.Support

let private transient (words: string) (t: float) =
    (frameOf [ $"{words} t={Cells.numberText t}" ] |> Theory.transient |> numbers "D_transient")[0]

let private steady (order: int) (words: string) =
    (frameOf [ words ] |> Theory.compare [ order ] |> numbers $"D_order{order}")[0]

let private spheroidal (words: string) = (frameOf [ words ] |> Theory.spheroidal |> numbers "D_spheroidal")[0]

[<Tests>]
let inTime =
    testList
        "Theory: the transient"
        [
            test "of a clean drop relaxes in the classical time" {
                for lambda in [ 0; 1; 10 ] do
                    let words = $"R=3 Q=1 CaE=0.1 lambda={lambda}"
                    let tau = ClosedForm.relaxationTime (float lambda) 0.1
                    near 1e-16 (steady 1 words * (1.0 - exp -1.0)) (transient words tau) words
            }

            test "starts at 0 as the clean drop's does, and ends at the steady first order" {
                for field in [ "Eu=1"; "Eu=0 Eq=1" ] do
                    for pe in [ "inf"; "2"; "1e-4" ] do
                        let clean = $"R=3 Q=0.5 CaE=0.1 lambda=3 {field}"
                        let words = $"{clean} eos=langmuir beta=0.2 xs=0.7 Pe={pe}"
                        Expect.equal (transient words 0.0) 0.0 words
                        near 1e-5 1.0 (transient words 1e-7 / transient clean 1e-7) words
                        near 1e-15 (steady 1 words) (transient words 500.0) words
            }

            test "of a very stiff surfactant has the rate 24/(23λ + 32) of an inextensible membrane" {
                let words = "R=3 Q=1 CaE=1 lambda=2 eos=linear beta=1e7"
                let left t = steady 1 words - transient words t
                near 1e-6 (24.0 / 78.0) (log (left 1.0 / left 2.0)) "the rate"
            }

            test "needs a column of times, none of them negative" {
                refuses "needs a column 't'" (fun () -> Theory.transient (frameOf [ "R=1" ]))
                Expect.isTrue (Double.IsNaN(transient "R=3 Q=1 CaE=0.1" -1.0)) "no number"
            }
        ]

/// The Ca_E that holds a conducting spheroid, from the closed forms of its area and polarisability.
let private conductorCaE (aspect: float) =
    let eccentricity (m: float) = sqrt (1.0 - 1.0 / (m * m))
    let area (m: float) = 2.0 * Math.PI * m ** (-2.0 / 3.0) * (1.0 + m * asin (eccentricity m) / eccentricity m)

    let energy (m: float) =
        let e = eccentricity m
        2.0 * Math.PI / 3.0 * pown e 3 / ((1.0 - e * e) * (Math.Atanh e - e))

    let change (f: float -> float) = f (aspect + 1e-4) - f (aspect - 1e-4)
    change area / change energy

[<Tests>]
let spheroid =
    let conductor (caE: float) = $"R=1e12 Q=1 eos=linear beta=1e-10 CaE={Cells.numberText caE}"

    testList
        "Theory: the spheroidal model"
        [
            test "tends to first-order theory, prolate and oblate" {
                for words in [ "R=3 Q=1 eos=linear beta=1"; "R=0.1 Q=2 Eu=2 eos=langmuir beta=0.2 xs=0.7" ] do
                    let gap caE = spheroidal $"{words} CaE={caE}" / steady 1 $"{words} CaE={caE}" - 1.0
                    near 1e-4 0.0 (gap "1e-5") words
                    near 0.1 10.0 (gap "1e-4" / gap "1e-5") "the gap is of first order in Ca_E"
            }

            test "makes the energy of a conducting spheroid stationary" {
                for aspect in [ 1.1; 1.5; 1.8; 1.83 ] do
                    near
                        1e-6
                        ((aspect - 1.0) / (aspect + 1.0))
                        (spheroidal (conductor (conductorCaE aspect)))
                        $"aspect {aspect}"
            }

            test "folds within 1 % of the conducting drop's critical Ca_E" {
                let frame =
                    frameOf [ conductor 0.20441; conductor (0.20441 * 1.01); conductor 5.0 ] |> Theory.spheroidal

                Expect.equal
                    (numbers "D_spheroidal" frame |> Array.map Double.IsFinite)
                    [| true; false; false |]
                    "shapes"

                Expect.stringContains (texts "spheroidal_note" frame).[1] "fold" "the reason"
            }

            test "is closer to the reference D than second-order theory at large deformation" {
                let frame = frameOfRows [ (reference "steady")[18] ] |> Theory.spheroidal |> Theory.compare [ 2 ]
                let error name = abs ((numbers name frame).[0] / (numbers "ref_D" frame).[0] - 1.0)
                Expect.isLessThan (error "D_spheroidal") 0.02 "within 2 %"
                Expect.isLessThan (error "D_spheroidal") (error "D_order2" / 4.0) "better than second order"
            }

            test "gives a reason where it does not apply, or its surfactant runs out" {
                let cases =
                    [
                        "R=3 Q=1", "covered drop"
                        "R=3 Q=1 eos=linear beta=1 Pe=10", "Pe = inf"
                        "R=3 Q=1 eos=linear beta=1 Eu=0 Eq=1", "uniform field"
                        "R=3 Q=1 eos=langmuir beta=0.01 xs=0.1", "exhausted"
                    ]

                let frame = frameOf [ for words, _ in cases -> words + " CaE=0.2" ] |> Theory.spheroidal
                Expect.all (numbers "D_spheroidal" frame) Double.IsNaN "no number"

                for (_, reason), note in Seq.zip cases (texts "spheroidal_note" frame) do
                    Expect.stringContains note reason "the note"
            }

            test "gives a number or a reason at any random case" {
                let random = Random 3
                let number (decades: float) = Cells.numberText (10.0 ** (decades * (2.0 * random.NextDouble() - 1.0)))

                let frame =
                    frameOf
                        [
                            for i in 1..200 do
                                let eos = if i % 2 = 0 then "linear" else "langmuir xs=0.05"
                                $"R={number 3.0} Q={number 3.0} CaE={number 2.0} beta={number 1.0} eos={eos}"
                        ]
                    |> Theory.spheroidal

                for d, note in Seq.zip (numbers "D_spheroidal" frame) (texts "spheroidal_note" frame) do
                    Expect.notEqual (abs d < 1.0) (note <> "") "one or the other"
            }
        ]

[<Tests>]
let fit =
    let sweep (count: int) (noise: float) (random: Random) (d: float -> float) =
        frameOf
            [
                for i in 1..count do
                    let caE = 0.05 * float i / float count
                    let value = d caE + noise * (2.0 * random.NextDouble() - 1.0)
                    $"R=3 Q=1 CaE={Cells.numberText caE} D={Cells.numberText value} error_estimate={Cells.numberText noise}"
            ]

    testList
        "Theory: the fit"
        [
            test "finds the series of a known function within its error bars, at any noise" {
                let random = Random 4

                for noise in [ 0.0; 1e-12; 1e-9; 1e-6 ] do
                    for count in [ 6; 12; 40 ] do
                        let fitted =
                            sweep count noise random (fun x -> x / (1.0 - 4.0 * x)) |> Theory.fit [ "D1"; "D2"; "D3" ]

                        for expected, value, bar in
                            Seq.zip3 [ 1.0; 4.0; 16.0 ] (numbers "fitted" fitted) (numbers "fit_error" fitted) do
                            near bar expected value $"noise {noise}, {count} points"

                        if noise <= 1e-12 && count >= 12 then
                            Expect.isLessThan (numbers "fit_error" fitted).[1] 1e-5 "a useful bar"
            }

            test "sets the published and derived values beside the fitted, and says when points are too few" {
                let fitted = sweep 3 0.0 (Random 5) id |> Theory.fit [ "D1"; "D2" ]
                let derived = numbers "derived" fitted
                near 1e-15 (9.0 * 22.0 / 800.0) derived[0] "Taylor's D1"
                near 1e-15 (0.75 * derived[1]) (numbers "published" fitted).[1] "DS2clean"
                Expect.isTrue (Double.IsNaN (numbers "fitted" fitted).[1]) "no fit"
                Expect.stringContains (texts "theory_note" fitted).[1] "4 or more values of CaE" "the reason"
                refuses "'F3_1' is not a coefficient" (fun () -> Theory.fit [ "F3_1" ] fitted)
            }

            test "takes a rate only from errors above the simulation's own" {
                let rates =
                    frameOf
                        [
                            "R=2 CaE=0.001 D=1 error_order1=1e-3 error_order2=5e-5 error_estimate=1e-5"
                            "R=2 CaE=0.01 D=1 error_order1=1e-2 error_order2=5e-5 error_estimate=1e-5"
                            "R=2 CaE=0.1 D=1 error_order1=1e-1 error_order2=1e-2 error_estimate=1e-5"
                        ]
                    |> Theory.rates

                near 1e-14 1.0 (numbers "rate" rates).[0] "first order"
                Expect.isTrue (Double.IsNaN (numbers "rate" rates).[1]) "no rate from one point"
                Expect.stringContains (texts "theory_note" rates).[1] "two errors" "the reason"
            }

            test "finds the Legendre modes of a meridian about a tilted axis" {
                let modes =
                    frameOf
                        [
                            for i in 0..40 do
                                let theta = Math.PI * float i / 40.0
                                let x = cos theta

                                let radius =
                                    1.0 + 0.1 * (3.0 * x * x - 1.0) / 2.0
                                    - 0.02 * (35.0 * pown x 4 - 30.0 * x * x + 3.0) / 8.0

                                $"R=3 Q=1 axis=2_0_0 x={Cells.numberText (radius * x)} y=0 z={Cells.numberText (radius * sin theta)}"
                        ]
                    |> Theory.modes

                for name, expected in [ "F2", 0.1; "F4", -0.02; "F6", 0.0; "F8", 0.0 ] do
                    near 1e-14 expected (Array.exactlyOne (numbers name modes)) name
            }
        ]

[<Tests>]
let classical =
    testList
        "Theory: the classical limits"
        [
            test "two dielectric drops in line attract as two dipoles do" {
                // The force 24π K²/d⁴ on each, over Hadamard and Rybczynski's drag.
                let drag = 2.0 * Math.PI * (2.0 + 3.0 * 5.0) / (1.0 + 5.0)

                near
                    1e-16
                    (-2.0 * 24.0 * Math.PI * 0.25 / 1e4 / drag)
                    (ClosedForm.pairSeparationRate 4.0 4.0 5.0 10.0 0.0)
                    "the rate"

                near
                    1e-16
                    0.0
                    (ClosedForm.pairSeparationRate 5.0 2.0 1.0 10.0 (acos (sqrt (1.0 / 3.0))))
                    "the neutral angle"
            }

            test "Quincke's rate balances the electric and viscous torques" {
                let r, q, reE = 0.1, 2.0, 4.0
                let omega = ClosedForm.quinckeRate r q reE
                let lag = omega * reE * (q + 2.0) / (r + 2.0)
                let torque = 4.0 * Math.PI * ((q - 1.0) / (q + 2.0) - (r - 1.0) / (r + 2.0)) * lag / (1.0 + lag * lag)
                Expect.isGreaterThan omega 0.0 "it turns"
                near 1e-13 (8.0 * Math.PI * omega) torque "the torque"
                Expect.equal (ClosedForm.quinckeRate r q (ClosedForm.quinckeOnset r q)) 0.0 "at the onset"
                Expect.equal (ClosedForm.quinckeOnset q r) infinity "R above Q"
            }

            test "Taylor's D in shear runs from Ca to 19 Ca/16, and bad input is named" {
                near 1e-16 0.1 (ClosedForm.shearDeformation 0.0 0.1) "a bubble"
                near 1e-12 (1.9 / 16.0) (ClosedForm.shearDeformation 1e12 0.1) "a viscous drop"
                refuses "lambda = -1" (fun () -> ClosedForm.shearDeformation -1.0 0.1)
            }
        ]
