module Ehd.Tests.Language.LanguageTests

open System
open Expecto
open Ehd
open Ehd.Sweeps
open Ehd.Tests.Language.Support

let private pairs (first: string) (second: string) (sweep: Sweep) =
    let frame = Sweep.toFrame sweep
    List.zip (numbers first frame) (numbers second frame)

let private silicone = silicone |> Case.set SI.FieldStrength 1e5

[<Tests>]
let sweeps =
    testList
        "Sweeps"
        [
            test "a later sweep varies faster" {
                let sweep = prolate |> Sweep.over R [ 1.0; 2.0 ] |> Sweep.over Q [ 3.0; 4.0 ]
                Expect.equal (pairs "R" "Q" sweep) [ 1.0, 3.0; 1.0, 4.0; 2.0, 3.0; 2.0, 4.0 ] "the product"
            }
            test "zip pairs values with the last sweep, after a filter too" {
                let sweep =
                    prolate
                    |> Sweep.over CaE [ 0.1; 0.2 ]
                    |> Sweep.over R [ 1.0; 2.0; 3.0 ]
                    |> Sweep.where (fun case -> Case.get R case <> 2.0)
                    |> Sweep.zip Q [ 10.0; 20.0; 30.0 ]

                Expect.equal (pairs "R" "Q" sweep) [ 1.0, 10.0; 3.0, 30.0; 1.0, 10.0; 3.0, 30.0 ] "the pairs"
                refuses "2 values of Q to pair with 3" (fun () -> Sweep.zip Q [ 1.0; 2.0 ] sweep)
            }
            test "ranges give the decimals that one would type" {
                Expect.equal (Range.linear -0.3 0.3 7) [ -0.3; -0.2; -0.1; 0.0; 0.1; 0.2; 0.3 ] "linear"
                Expect.equal (Range.log 1e-3 10.0 5) [ 1e-3; 1e-2; 0.1; 1.0; 10.0 ] "log"
                refuses "above 0" (fun () -> Range.log 0.0 1.0 3)
            }
            test "a range with its gaps halved holds the values of the coarser one" {
                let random = Random 5

                for _ in 1..200 do
                    let first, last, count = random.NextDouble() - 0.5, 10.0 * random.NextDouble(), random.Next(2, 30)

                    Expect.containsAll
                        (Range.linear first last (2 * count - 1))
                        (Range.linear first last count)
                        "linear"
            }
            test "too many cases are refused at once, with the limit" {
                let thousand = Range.linear 1.0 2.0 1001
                refuses "the limit is 1000000" (fun () -> prolate |> Sweep.over R thousand |> Sweep.over Q thousand)
                refuses "the limit is 1000000" (fun () -> prolate |> Sweep.over R (Seq.initInfinite float))
            }
            test "a parameter of one's own changes the case and fills a column" {
                let chi = Parameter.define "chi" (fun chi case -> Case.set Pe (chi * Case.get CaE case) case)
                let sweep = prolate |> Case.set Surfactant (Surfactant.linear 1.0) |> Sweep.over chi [ 5.0; 20.0 ]
                Expect.equal (pairs "chi" "Pe" sweep) [ 5.0, 0.5; 20.0, 2.0 ] "chi and Pe"
                Expect.equal (sweep |> Sweep.where (fun case -> Case.get chi case > 6.0) |> Sweep.count) 1 "read back"
                refuses "already has a column D" (fun () -> prolate |> Sweep.variants "D" [ "a", id ] |> Study.steady)
            }
            test "a column that only some cases have is empty in the others" {
                let frame =
                    prolate
                    |> Sweep.variants "run" [ "still", id; "sheared", Case.set Flow Flow.shear ]
                    |> Sweep.toFrame

                Expect.equal
                    (texts "run" frame, texts "flow" frame)
                    ([ "still"; "sheared" ], [ ""; "shear" ])
                    "the columns"
            }
            test "separation and angle place a pair about the field's axis" {
                let frame = prolate |> Case.set Separation 6.0 |> Sweep.over Angle [ 0.0; 90.0 ] |> Sweep.toFrame
                Expect.equal (texts "drops" frame) [ "0 0 3 1 | 0 0 -3 1"; "3 0 0 1 | -3 0 0 1" ] "the centres"
                let turned = prolate |> Case.set Separation 6.0 |> Case.set Axis (0.0, 2.0, 0.0) |> Sweep.toFrame
                Expect.equal (texts "drops" turned) [ "0 3 0 1 | 0 -3 0 1" ] "along y"
            }
            test "values in SI units give the groups" {
                let frame =
                    silicone
                    |> Case.set Surfactant (Surfactant.linear 1.0)
                    |> Case.set SI.Diffusivity 1e-9
                    |> Sweep.toFrame

                let value (column: string) = (numbers column frame).Head
                Expect.equal [ value "R"; value "Q"; value "lambda"; value "ReE" ] [ 0.025; 0.6; 0.2; 0.0 ] "the ratios"
                // The stress is 5 × 8.8541878e-12 × 1e10 = 0.44270939 Pa.
                near 1e-8 0.17708376 (value "CaE")
                near 1e-7 1.12940907 (value "time_unit_s")
                near 1e-3 3541.6751 (value "Pe")
                near 1e-7 0.97995802 (silicone |> Case.set SI.ChargeConvection true |> Case.get ReE)
            }
        ]

[<Tests>]
let validation =
    let rejects (name: string) (expected: string) (step: Sweep -> Frame) (change: Case -> Case) =
        test name { refuses expected (fun () -> step (afresh (change prolate))) }

    let langmuir (beta: float) (xs: float) = Case.set Surfactant (Surfactant.langmuir beta xs)
    let overlapping = [ Drop.at (0.0, 0.0, 0.0) |> Drop.named "big"; Drop.at (1.25, 0.0, 0.0) |> Drop.radius 0.5 ]
    let crowd = [ for i in 0..10000 -> Drop.at (3.0 * float i, 0.0, 0.0) ]

    testList
        "Validation"
        [
            rejects "NaN is named" "CaE = NaN is out of range" Study.steady (Case.set CaE nan)
            rejects
                "a negative R is named"
                "R = -1 is out of range: it must be finite and at least 0"
                Study.steady
                (Case.set R -1.0)
            rejects
                "full coverage is named"
                "xs = 1 is out of range: it must be at least 0 and below 1"
                Study.steady
                (langmuir 0.2 1.0)
            rejects
                "a tension that starts below 0 is named"
                "below 1.442695 at xs = 0.5"
                Study.steady
                (langmuir 2.0 0.5)
            rejects "beta needs an equation of state" "(eos) is not" Study.steady (Case.set Beta 0.5)
            rejects "p has a limit" "from 3 to 127" Study.steady (Case.set Degree 500)
            rejects
                "p has a lower limit in 3D"
                "from 3 to 63"
                Study.steady
                (Case.set Degree 64 >> Case.set Symmetry false)
            rejects "drops have a limit" "from 1 to 10000" Study.velocities (Case.set Drops crowd)
            rejects
                "overlapping drops are named"
                "big and drop 2 overlap: their gap is -0.25"
                Study.velocities
                (Case.set Drops overlapping)
            rejects "a run needs T" "T is not set" Study.evolve id
            rejects
                "times must lie in the run"
                "time = 2 is out of range"
                Study.evolve
                (Case.set T 1.0 >> Case.set Times [ 2.0 ])
            rejects
                "a steady state needs a constant field"
                "constant field"
                Study.steady
                (Case.set Schedule (Schedule.offAt 1.0))
            rejects
                "a flow must be traceless"
                "traceless"
                Study.steady
                (Case.set Flow (Flow.gradient (1., 0., 0.) (0., 0., 0.) (0., 0., 0.)))
            rejects "SI values must be complete" "SI.Tension is not set" Study.steady (Case.set SI.Radius 1e-3)
            rejects "a permittivity in F/m is caught" "relative to the vacuum's" Study.steady (fun _ ->
                Case.set SI.DropPermittivity 3e-11 silicone)
            rejects "a group cannot contradict SI values" "R is set, but" Study.steady (fun _ ->
                Case.set R 2.0 silicone)
            test "one bad case stops the sweep before anything runs" {
                inFolder (fun store ->
                    let message =
                        refusal (fun () ->
                            prolate |> Sweep.over R [ 1.0; 2.0; -3.0 ] |> storedIn store |> Study.steady)

                    Expect.stringContains message "1 of 3 cases" "the count"
                    Expect.stringContains message "case 3: R = -3" "the case"
                    Expect.isEmpty (filesIn store "*") "the store")
            }
        ]

[<Tests>]
let keys =
    let covered = prolate |> Case.set Surfactant (Surfactant.langmuir 0.2 0.5) |> Case.set Pe 10.0 |> Case.set T 1.0
    let key (case: Case) = Runner.key (Measures.evolve.Job case.Spec)

    testList
        "Keys"
        [
            test "the last bit of any number, and every other setting, changes the key" {
                let nudge (parameter: Parameter<float>) =
                    Case.set parameter (Math.BitIncrement(Case.get parameter covered))

                let changes =
                    List.map nudge [ CaE; R; Q; Lambda; Beta; Xs; Pe; Eu; Eq; ReE; Perturbation; T ]
                    @ [
                        id
                        Case.set Surfactant (Surfactant.linear 0.2)
                        Case.set Axis (0.0, 1.0, 1.0)
                        Case.set Flow Flow.shear
                        Case.set Flow Flow.shear >> Case.set FlowRate 2.0
                        Case.set Perturbation 0.1
                        Case.set Perturbation 0.1 >> Case.set Seed 1
                        Case.set Separation 3.0
                        Case.set Separation 3.0 >> Case.set Angle 1.0
                        Case.set Drops [ Drop.at (0.0, 0.0, 0.0) |> Drop.set Lambda 2.0 ]
                        Case.set Drops [ Drop.at (0.0, 0.0, 0.0) |> Drop.radius 2.0 ]
                        Case.set Schedule (Schedule.onAt 0.5)
                        Case.set Schedule (Schedule.offAt 0.5)
                        Case.set Schedule (Schedule.custom "f" [] sin)
                        Case.set Schedule (Schedule.custom "f" [] cos)
                        Case.set Shape (Shape.ellipsoid 1.0 1.0 1.1)
                        Case.set Concentration (Concentration.custom "f" (fun (_, _, z) -> 1.0 + 0.1 * z))
                        Case.set Times [ 1.0 ]
                        Case.set Stop [ Stop.whenSteady ]
                        Case.set Stop [ Stop.above Quantity.D 0.1 ]
                        Case.set Tolerance 1e-7
                        Case.set Degree 9
                        Case.set MaxDegree 15
                        Case.set TimeTolerance 1e-7
                        Case.set Symmetry false
                        Case.set Scheme Scheme.midpoint
                        Case.set TimeStep 0.1
                        Case.set Reparametrize false
                        Case.measure [ Quantity.area ]
                    ]

                let all = changes |> List.map (fun change -> key (change covered))
                Expect.equal (List.distinct all) all "the keys"
            }
            test "the order of settings, labels and the locale leave the key alone" {
                let first = key (covered |> Case.set Lambda 0.5 |> Case.set Eq 0.25)
                let culture = Globalization.CultureInfo.CurrentCulture
                let commas = Globalization.CultureInfo("")
                commas.NumberFormat.NumberDecimalSeparator <- ","
                Globalization.CultureInfo.CurrentCulture <- commas

                try
                    let label = Parameter.define "note" (fun _ case -> case)
                    let second = key (covered |> Case.set Eq 0.25 |> Case.set label "x" |> Case.set Lambda 0.5)
                    Expect.equal second first "the key"
                    Expect.stringContains first $"numerics = {Engine.Limits.NumericsVersion}" "the version"
                finally
                    Globalization.CultureInfo.CurrentCulture <- culture
            }
        ]
