module Ehd.Tests.FitTests

open System
open System.IO
open Ehd
open Ehd.Tests.Language.Support
open Expecto

let private table (columns: (string * float list) list) =
    Cells.toFrame [ for name, values in columns -> Samples.numbers name values ]

let private drop: Case = prolate |> Run.withoutStore |> Run.quietly
let private fields = Range.linear 0.03 0.24 8
let private steadyD (case: Case) = case |> Sweep.over CaE fields |> Study.steady |> allOk |> numbers "D"
let private exact = lazy (steadyD drop)

let private noisy (seed: int) (sigma: float) (values: float list) =
    let random = Random seed
    [ for value in values -> value + MathNet.Numerics.Distributions.Normal.Sample(random, 0.0, sigma) ]

let private measured (values: float list) = table [ "CaE", fields; "D", values ]
let private withBars (sigma: float) (data: Frame) = Data.derive "D_error" (fun _ -> sigma) data
let private fitD (unknowns: Unknown list) (data: Frame) (case: Case) = Fit.run unknowns [ Quantity.D ] data case
let private column (name: string) (fit: Fit) = numbers name (Fit.values fit)
let private statuses (fit: Fit) = texts "status" (Fit.values fit)

let private says (part: string) (fit: Fit) =
    Expect.stringContains (texts "message" (Fit.values fit)).Head part "message"

let private finds (tolerance: float) (truth: float list) (fit: Fit) =
    allOk (Fit.values fit) |> ignore
    List.iter2 (fun wanted found -> near (tolerance * abs wanted) wanted found) truth (column "estimate" fit)

let private givesNoNumber (fit: Fit) =
    for name in [ "estimate"; "standard_error"; "low_95"; "high_95" ] do
        Expect.all (column name fit) Double.IsNaN name

    refuses "The fit gives no case" (fun () -> Fit.case fit)

/// Silicone oil in castor oil, roughly.
let private oils =
    [ SI.Radius, 2e-3; SI.Tension, 5e-3; SI.DropViscosity, 0.1; SI.MediumViscosity, 0.5; SI.DropConductivity, 1e-12 ]
    @ [ SI.MediumConductivity, 4e-11; SI.DropPermittivity, 3.0; SI.MediumPermittivity, 5.0; SI.FieldStrength, 1e5 ]
    |> List.fold (fun case (parameter, value) -> Case.set parameter value case) drop

let private inKilovolts =
    lazy
        (let steady = oils |> Sweep.over SI.FieldStrength [ 4e4; 6e4; 8e4; 1e5 ] |> Study.steady |> allOk
         table [ "Field (kV/cm)", [ 0.4; 0.6; 0.8; 1.0 ]; "D (%)", List.map ((*) 100.0) (numbers "D" steady) ])

[<Tests>]
let estimates =
    testList
        "Fits.Estimates"
        [
            test "in a weak field, the value and its error are those of a straight line through Taylor's D" {
                // With R = 3 and Q = λ = 1, D = 0.2475 Eu² CaE to first order.
                let weak = Range.linear 1e-4 6e-4 6
                let values = noisy 1 2e-6 [ for x in weak -> 0.2475 * 1.44 * x ]
                let squares = weak |> List.sumBy (fun x -> x * x)
                let slope = List.sum (List.map2 (*) weak values) / squares
                let scatter = sqrt (List.sum (List.map2 (fun x y -> (y - slope * x) ** 2.0) weak values) / 5.0)
                let field = sqrt (slope / 0.2475)
                let data = table [ "CaE", weak; "D", values ]

                for data, sigma, quantile in [ data, scatter, 2.570582; withBars 2e-6 data, 2e-6, 1.959964 ] do
                    let fit = drop |> Case.set Tolerance 1e-11 |> fitD [ Unknown.free Eu ] data
                    let error = sigma / sqrt squares / (2.0 * 0.2475 * field)
                    finds 1e-3 [ field ] fit
                    near (0.03 * error) error (column "standard_error" fit).Head
                    let width = (column "high_95" fit).Head - (column "low_95" fit).Head
                    near 1e-5 (2.0 * quantile) (width / (column "standard_error" fit).Head)
            }

            test "over seeded data sets, two values scatter and correlate as their errors say" {
                let ratios = [ 0.5; 0.5; 1.0; 2.0; 2.0 ]
                let loose = drop |> Case.set Tolerance 1e-6 |> Case.set CaE 0.05
                let truth = loose |> Sweep.over Q ratios |> Study.steady |> numbers "D"

                let distances =
                    [
                        for seed in 1..40 do
                            let data = table [ "Q", ratios; "D", noisy seed 1e-4 truth ] |> withBars 1e-4
                            let fit = loose |> Case.set R 2.0 |> fitD [ Unknown.free R; Unknown.free CaE ] data
                            let errors = column "standard_error" fit

                            let scores =
                                List.map3 (fun x x0 e -> (x - x0) / e) (column "estimate" fit) [ 3.0; 0.05 ] errors

                            let rho = (numbers "with_R" (Fit.correlations fit))[1]

                            (scores[0] ** 2.0 - 2.0 * rho * scores[0] * scores[1] + scores[1] ** 2.0)
                            / (1.0 - rho * rho)
                    ]

                // Each is a χ² with two degrees of freedom, so the mean is 2 ± 0.32.
                near 0.8 2.0 (List.average distances)
            }

            test "a tension in SI units is found from a table in kV/cm and per cent" {
                let fit = oils |> Case.set SI.Tension 2e-2 |> fitD [ Unknown.free SI.Tension ] inKilovolts.Value
                finds 1e-5 [ 5e-3 ] fit
                near 1e-5 (Case.get CaE oils) (Case.get CaE (Fit.case fit))
                List.iter2 (near 1e-4) (numbers "D (%)" inKilovolts.Value) (numbers "fitted" (Fit.residuals fit))
            }

            test "a report shows a small conductivity beside a value of order one" {
                let values = Cells.ofFrame (table [ "estimate", [ 1e-12; 3.0 ] ])
                Expect.equal (Reports.Table.layOut None values).Columns.Head.Texts [| "1e-12"; "3" |] "as shown"
            }

            test "a viscosity and a tension are found from a run in milliseconds and micrometres" {
                let loose = oils |> Case.set Tolerance 1e-5
                let run = loose |> Case.set Times [ 0.5; 0.2; 1.0 ] |> Case.measure [ Quantity.zMax ] |> Study.evolve
                let clock = List.map2 (fun t unit -> 1e3 * t * unit) (numbers "t" run) (numbers "time_unit_s" run)
                let heights = List.map ((*) 2e3) (numbers "z_max" run)
                let data = table [ "Time (ms)", List.rev clock; "z_max (µm)", List.rev heights ]
                let start = loose |> Case.set SI.MediumViscosity 0.8 |> Case.set SI.Tension 7e-3
                let unknowns = [ Unknown.free SI.MediumViscosity; Unknown.free SI.Tension ]
                start |> Fit.run unknowns [ Quantity.zMax ] data |> finds 3e-3 [ 0.5; 5e-3 ]
            }

            test "two quantities of clean and covered drops fit R and a parameter of the user's" {
                let percent = Parameter.define "percent" (fun x -> Case.set Beta (x / 100.0))
                let covered = drop |> Case.set Surfactant (Surfactant.linear 0.5) |> Case.set Pe 2.0
                let forms = [ Surfactant.clean; Surfactant.linear 0.5 ]
                let steady = covered |> Sweep.over Surfactant forms |> Sweep.over CaE [ 0.05; 0.1 ] |> Study.steady

                let kept =
                    Cells.ofFrame steady
                    |> List.filter (fun (n, _) -> List.contains n [ "CaE"; "eos"; "D"; "Gamma_pole" ])

                let data = Cells.toFrame kept |> withBars 1e-5 |> Data.derive "Gamma_pole_error" (fun _ -> 1e-5)

                covered
                |> Case.set R 2.0
                |> Case.set percent 80.0
                |> Fit.run [ Unknown.free R; Unknown.free percent ] [ Quantity.D; Quantity.gammaPole ] data
                |> finds 1e-3 [ 3.0; 50.0 ]
            }

            test "a second run takes every case from the store" {
                inFolder (fun store ->
                    let run () =
                        drop |> Case.set R 2.0 |> Run.store store |> fitD [ Unknown.free R ] (measured exact.Value)

                    let first = asText (Fit.values (run ()))

                    let files () =
                        filesIn store "*.json" |> Array.map (fun f -> f, File.GetLastWriteTimeUtc f) |> Array.sort

                    let before = files ()
                    Expect.isGreaterThan before.Length 20 "stored cases"
                    Expect.equal (asText (Fit.values (run ())), files ()) (first, before) "nothing new")
            }
        ]

[<Tests>]
let awkward =
    testList
        "Fits.Awkward"
        [
            test "parameters that act only together get no numbers, and the others do" {
                let unknowns = [ Unknown.free SI.Tension; Unknown.free SI.Radius ]
                let fit = oils |> Case.set SI.Tension 7e-3 |> fitD unknowns inKilovolts.Value
                Expect.equal (statuses fit) [ "not determined"; "not determined" ] "statuses"
                says "cannot tell tension_N_m from radius_m" fit
                givesNoNumber fit

                // A surfactant that does not diffuse stops the flow, and with it the effect of the viscosity.
                let covered = drop |> Case.set Surfactant (Surfactant.linear 1.0)
                let data = measured (steadyD covered) |> withBars 1e-4
                let fit = covered |> Case.set R 2.0 |> fitD [ Unknown.free Lambda; Unknown.free R ] data
                Expect.equal (statuses fit) [ "not determined"; "ok" ] "statuses"
                says "hardly depend on lambda" fit
                near 1e-3 3.0 ((column "estimate" fit)[1])
            }

            test "a start at which some or all of the drops have no steady shape still leads to the truth" {
                for start in [ 2.5; 9.0 ] do
                    let strong = drop |> Case.set Eu start |> Case.set MaxDegree 23 |> Case.set Tolerance 1e-5
                    let data = table [ "CaE", [ 0.03; 0.24 ]; "D", [ exact.Value.Head; List.last exact.Value ] ]
                    Expect.notEqual (strong |> Case.set CaE 0.24 |> Study.steady |> texts "status") [ "ok" ] "the start"
                    strong |> fitD [ Unknown.free Eu ] data |> finds 1e-3 [ 1.0 ]
            }

            test "a fit that fails has a reason, and no number in any table or figure" {
                let coarse = drop |> Case.set MaxDegree 15 |> Case.set Tolerance 1e-4
                let tooLong = table [ "CaE", [ 0.1; 0.2 ]; "D", [ 0.7; 0.9 ] ]
                let beyond = coarse |> fitD [ Unknown.free Eu ] tooLong
                let tooStrong = table [ "CaE", [ 5.0; 9.0 ]; "D", [ 0.1; 0.2 ] ]
                let nowhere = coarse |> fitD [ Unknown.between R 2.9 3.1 ] tooStrong
                Expect.equal (statuses beyond @ statuses nowhere) [ "not converged"; "no start" ] "statuses"
                says "the model has no result (row 2: " beyond

                for fit in [ beyond; nowhere ] do
                    givesNoNumber fit
                    Expect.all (numbers "fitted" (Fit.residuals fit)) Double.IsNaN "residuals"

                    Expect.all
                        (Cells.ofFrame (Fit.correlations fit)).[1..]
                        (snd >> Array.forall _.IsEmpty)
                        "correlations"

                    Expect.stringContains (Figure.toSvg (Fit.figure fit)) "No fit: " "the figure"
            }

            test "a pair that the noise blurs gets no numbers, and one that it nearly does a warning" {
                let fit (sigma: float) =
                    measured (noisy 1 sigma exact.Value)
                    |> withBars sigma
                    |> fun data -> drop |> Case.set R 2.5 |> fitD [ Unknown.free R; Unknown.free Q ] data

                let blurred, sharp = fit 3e-3, fit 1e-5
                says "cannot tell R from Q" blurred
                givesNoNumber blurred
                says "can hardly tell R from Q" sharp
                finds 0.1 [ 3.0; 1.0 ] sharp
            }

            test "an unknown that drifts to where it no longer acts does not make the others look well known" {
                let strengths = Range.linear 0.02 0.2 10
                let values = drop |> Sweep.over CaE strengths |> Study.steady |> numbers "D" |> noisy 2 1e-4
                let data = table [ "CaE", strengths; "D", values ] |> withBars 1e-4
                let fit = drop |> Case.set R 2.0 |> fitD [ Unknown.free R; Unknown.free Q; Unknown.free Lambda ] data
                says "cannot tell R from lambda" fit
                givesNoNumber fit
            }

            test "residuals far beyond the error bars are warned of, and then fail the fit" {
                let fit (bar: float) =
                    fitD [ Unknown.free R ] (measured (noisy 1 1e-3 exact.Value) |> withBars bar) drop

                let doubtful, poor = fit 3e-4, fit 3e-5
                Expect.equal (statuses doubtful @ statuses poor) [ "ok"; "poor fit" ] "statuses"
                says "error bars are too small" doubtful
                givesNoNumber poor
            }

            test "a bound holds a value only if the data press on it" {
                let data = measured exact.Value |> withBars 1e-3
                let from (start: float) (unknown: Unknown) = drop |> Case.set R start |> fitD [ unknown ] data
                let held = from 2.0 (Unknown.between R 1.0 2.5)
                Expect.equal (statuses held) [ "at bound" ] "status"
                says "bound of 2.5" held
                says "χ² is " held
                near 1e-12 2.5 (Case.get R (Fit.case held))

                for start in [ 0.0; 0.1; 3.02 ] do
                    from start (Unknown.between R 0.0 3.02) |> finds 1e-3 [ 3.0 ]

                // No permittivity makes a drop as prolate as this.
                let longer = measured (List.map ((*) 2.0) exact.Value) |> Data.where "CaE" 0.03 |> withBars 1e-4
                says "Q against its bound of 0," (fitD [ Unknown.free Q ] longer drop)
            }

            test "rows with gaps are left out, and are said to be" {
                let gap (index: int) = List.updateAt index nan
                let bars = gap 5 (List.replicate 8 1e-4)
                let data = table [ "CaE", gap 0 fields; "D", gap 2 exact.Value; "err", bars; "drop", fields ]
                let fit = drop |> Case.set R 2.0 |> fitD [ Unknown.free R ] data
                finds 1e-3 [ 3.0 ] fit
                says "3 of the 8 values are left out for empty cells. These columns play no part: drop." fit
                let lacks = texts "message" (Fit.residuals fit) |> List.filter ((<>) "")
                Expect.equal lacks [ "The row lacks CaE."; "The row lacks D."; "The row lacks its error bar." ] "rows"
                Expect.equal (column "degrees_of_freedom" fit) [ 4.0 ] "freedom"
                Expect.isFalse ((Figure.toSvg (Fit.figure fit)).Contains "NaN") "the figure"
            }

            test "mistakes are named before anything is solved" {
                let two = [ "CaE", [ 0.1; 0.2 ]; "D", [ 0.03; 0.06 ] ]

                let onR (columns: (string * float list) list) (case: Case) () =
                    fitD [ Unknown.free R ] (table columns) case

                let on (unknowns: Unknown list) () = fitD unknowns (table two) drop
                let also (heading: string) (value: float) = onR (two @ [ heading, [ value; value ] ])

                refuses "needs at least 3 measured values, and the table has 2" (on [ Unknown.free R; Unknown.free Q ])
                refuses "The number of unknowns = 0" (on [])
                refuses "names R 2 times" (on [ Unknown.free R; Unknown.free R ])
                refuses "the column 'CaE' of the measurements sets it" (on [ Unknown.free CaE ])
                refuses "Tolerance says how a case is computed" (on [ Unknown.free Tolerance ])
                refuses "value of Beta. Set it to a finite guess" (on [ Unknown.free Beta ])
                refuses "The start of R = 3 is out of range: it must be from 4 to 5" (on [ Unknown.between R 4.0 5.0 ])
                refuses "the lower must come first" (fun () -> Unknown.between R 2.0 1.0)
                refuses "no column D, only CaE" (onR two[..0] drop)
                refuses "row 1, D_error = 0 is out of range" (also "D_error" 0.0 drop)
                refuses "'D_error (%)' must be in the unit of 'D'" (also "D_error (%)" 1.0 drop)
                refuses "looks like physics" (also "voltage" 1.0 drop)
                refuses "row 1 is not valid: lambda = -1" (also "lambda" -1.0 drop)
                refuses "needs a case in SI units" (also "t (s)" 1.0 drop)
                refuses "'t' has no unit" (also "t" 1.0 oils)
                refuses "must say which was measured" (also "t" 1.0 (Case.set Separation 4.0 drop))

                refuses "R cannot be fitted: R is set, but" (fun () ->
                    fitD [ Unknown.free R ] inKilovolts.Value (Case.set R 0.025 oils))
            }
        ]

[<Tests>]
let rehearsal =
    test "Fits.A dry run checks a fit, and solves nothing" {
        inFolder (fun store ->
            withVariable "EHD_DRY_RUN" "1" (fun () ->
                let fit = drop |> Run.store store |> fitD [ Unknown.free R ] (measured fields)
                Fit.figure fit |> Figure.toSvg |> ignore
                Expect.equal (statuses fit, filesIn store "*") ([ "not run" ], [||]) "the outcome"))
    }
    |> testSequenced
