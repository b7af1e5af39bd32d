module Ehd.Tests.Theory.SeriesTests

open System
open Expecto
open Fractions
open Ehd
open Ehd.Tests.Theory.Support

let private row (cells: (string * string) list) = (Map cells).TryFind >> Option.filter ((<>) "")

let private fields = [ "Eu=1"; "Eu=0 Eq=1" ]

[<Tests>]
let exactSeries =
    testList
        "Theory: the exact series"
        [
            test "equals the reference table" {
                for cells in reference "theory" do
                    let expected = [ for name in Theory.exactColumns -> (Map cells)["ref_" + name] ]
                    Expect.equal (Theory.exactRow (row cells)) (Ok(expected, "")) $"{cells}"
            }

            test "is the same for the clean and the covered drop to second order at R = Q" {
                for field in fields do
                    let clean = exact 2 $"R=3 Q=3 lambda=7 {field}"
                    Expect.equal (exact 2 $"R=3 Q=3 eos=linear beta=0.3 {field}") clean field
            }

            test "does not depend on λ at Pe = ∞, nor on the equation of state before third order" {
                for field in fields do
                    let covered (words: string) order = exact order $"R=0.4 Q=5 {field} {words}"
                    Expect.equal (covered "eos=linear beta=2 lambda=0" 3) (covered "eos=linear beta=2 lambda=9" 3) "λ"
                    Expect.equal (covered "eos=langmuir beta=0.2 xs=0.7" 2) (covered "eos=linear beta=2" 2) "Langmuir"
                    Expect.notEqual (covered "eos=linear beta=1" 3) (covered "eos=linear beta=2" 3) "β at third order"
            }

            test "is the clean drop's where the surfactant has no elasticity" {
                let clean = exact 3 "R=2 Q=5"

                for words in [ "eos=linear beta=0"; "eos=langmuir beta=0.2 xs=0 Pe=3"; "eos=clean beta=1 Pe=3" ] do
                    Expect.equal (exact 3 $"R=2 Q=5 {words}") clean words
            }

            test "vanishes with no field, and for a drop that the field cannot see" {
                for words in [ "R=2 Q=5 Eu=0"; "R=1 Q=1"; "R=1 Q=1 Eu=0 Eq=3 eos=linear beta=1" ] do
                    Expect.all (exact 4 words).Values _.IsZero words
            }

            test "scales with the field's strength and the drop's radius" {
                let scaled (factor: Fraction) (unit: string) (words: string) =
                    let expected = (exact 3 unit)["D3"] * factor * factor * factor
                    Expect.equal (exact 3 words).["D3"] expected words

                scaled (Fraction(9, 4)) "R=0 Q=2 lambda=0" "R=0 Q=2 lambda=0 Eu=-1.5"
                scaled (Fraction 2) "R=3 Q=2" "R=3 Q=2 drops=1_2_3_2"
                scaled (Fraction(8, 100)) "R=3 Q=2 Eu=0 Eq=1" "R=3 Q=2 Eu=0 Eq=1e-1 drops=0_0_0_2"
            }

            test "takes decimals, exponents and quotients exactly" {
                let expected = exact 2 "R=1/10 Q=250"

                for words in [ "R=0.1 Q=2.5e2"; "R=.10 Q=+250."; "R=1E-1 Q=25/0.1" ] do
                    Expect.equal (exact 2 words) expected words
            }

            test "gives Langmuir's irrational coefficients as decimals, and says so" {
                match Theory.exactRow (row (case "R=3 Q=1 eos=langmuir beta=0.2 xs=0.7")) with
                | Ok(cells, remark) ->
                    Expect.equal cells[0] "27/100" "D1"
                    Expect.stringStarts cells[2] "0." "D3"
                    Expect.stringContains remark "ln(1 − xs)" "the remark"
                | Error reason -> failtest reason

                refuses "not fractions" (fun () -> exact 3 "R=3 Q=1 eos=langmuir beta=0.2 xs=0.7")
            }

            test "refuses an order past its limit, an unknown parameter and numbers of unbounded length" {
                refuses "from 1 to 12" (fun () -> exact 13 "R=2 Q=1")
                refuses "from 1 to 12" (fun () -> exact 0 "R=2 Q=1")
                refuses "'lamda' is not a parameter" (fun () -> exact 1 "R=2 Q=1 lamda=3")
                refuses "R = 1e-999999999" (fun () -> exact 1 "R=1e-999999999 Q=1")
                refuses "60 characters" (fun () -> exact 1 ("Q=1 R=0." + String('3', 100)))
                refuses "needs CaE" (fun () -> exact 1 "R=2 Q=1 eos=linear beta=1 Pe=10")
            }
        ]

[<Tests>]
let comparison =
    testList
        "Theory: comparing a frame"
        [
            test "gives the errors of the quadrupole table from the reference D" {
                let frame =
                    reference "steady"
                    |> List.take 6
                    |> List.map (List.map (fun (name, text) -> name.Replace("ref_D", "D"), text))
                    |> frameOfRows
                    |> Theory.compare [ 1; 2 ]
                    |> Theory.printedErrors

                let percent name = numbers name frame |> Array.map (fun error -> Math.Round(100.0 * error, 4))

                Expect.equal
                    (percent "error_order1")
                    [| 3.5635; 7.2481; 11.0758; 4.4325; 9.0446; 13.8788 |]
                    "first order"

                Expect.equal
                    (percent "error_order2")
                    [| 0.1796; 0.7388; 1.7147; 0.2718; 1.1249; 2.6305 |]
                    "second order"

                Expect.equal
                    (percent "printed_error_order2")
                    [| 0.3517; 0.8255; 1.4361; 0.3972; 0.9989; 1.7821 |]
                    "printed"

                Expect.isFalse (Seq.contains "theory_note" frame.ColumnKeys) "no row needs a note"
            }

            test "leaves the printed errors empty outside the paper's table" {
                let frame = frameOf [ "R=2 Q=0.01 CaE=0.03"; "R=2 Q=0.01 CaE=0.04 Eu=0 Eq=1"; "R=-1" ]
                Expect.all (numbers "printed_error_order1" (Theory.printedErrors frame)) Double.IsNaN "empty"
            }

            test "sums to the reference D at order 12, with Langmuir surfactant and with diffusion too" {
                let tolerances =
                    [ 0, 1e-11; 3, 3e-10; 7, 1e-9; 9, 1e-11; 13, 3e-10; 14, 1e-7; 15, 1e-7; 16, 1e-9; 17, 1e-9 ]

                let rows = reference "steady"
                let frame = frameOfRows [ for i, _ in tolerances -> rows[i] ] |> Theory.compare [ 12 ]

                for (i, tolerance), expected, sum in
                    Seq.zip3 tolerances (numbers "ref_D" frame) (numbers "D_order12" frame) do
                    near tolerance expected sum $"row {i}"
            }

            test "agrees with the fractions to rounding error at random cases" {
                let random = Random 1

                for field in fields do
                    for surface in [ "eos=clean"; "eos=linear beta=0.7"; "eos=linear beta=0.7 Pe=2" ] do
                        let number () = Ehd.Perturbation.Exact.format (randomFraction random)
                        let words = $"R={number ()} Q={number ()} lambda={number ()} CaE=1 {field} {surface}"
                        let series = exact 4 words
                        let terms = [ for k in 1..4 -> series[$"D{k}"].ToDouble() ]
                        let sum = (numbers "D_order4" (Theory.compare [ 4 ] (frameOf [ words ])))[0]
                        near (1e-12 * List.sumBy abs terms) (List.sum terms) sum words
            }

            test "gives a reason, and no number, where no theory applies" {
                let cases =
                    [
                        "Eq=1", "combined field"
                        "drops=0_0_2_1_|_0_0_-2_1", "several drops"
                        "Eu=0 Eq=1 drops=1_0_0_1", "off the quadrupole's centre"
                        "flow=shear", "background flow"
                        "ReE=0.5", "charge convection"
                        "schedule=ramp", "changes in time"
                        "lambda=-1", "lambda = -1, but it must be"
                        "eos=linear", "beta is missing"
                        "eos=langmuir beta=0.2 xs=1", "xs = 1, but it must be"
                        "eos=langmuir beta=2 xs=0.9", "no tension"
                        "eos=frumkin", "eos = frumkin"
                        "Eu=1e200", "overflows"
                    ]

                let frame =
                    frameOf [ for words, _ in cases -> "R=2 Q=1 CaE=0.1 D=0.1 " + words ] |> Theory.compare [ 1 ]

                Expect.all (numbers "D_order1" frame) Double.IsNaN "no D"
                Expect.all (numbers "error_order1" frame) Double.IsNaN "no error"

                for (_, reason), note in Seq.zip cases (texts "theory_note" frame) do
                    Expect.stringContains note reason "the note"
            }

            test "keeps the row keys of a filtered frame, leaves its input alone, and can be repeated" {
                let frame = frameOf [ "R=2 Q=1 CaE=0.1"; "R=3 Q=1 CaE=0.1" ] |> Deedle.Frame.skip 1
                let compared = frame |> Theory.compare [ 1 ] |> Theory.compare [ 1 ]
                Expect.sequenceEqual compared.RowKeys [ 1 ] "the keys"
                Expect.sequenceEqual compared.ColumnKeys [ "R"; "Q"; "CaE"; "D_order1"; "assumed_note" ] "the columns"
                Expect.equal frame.ColumnCount 3 "the input"
                near 1e-16 (0.1 * 9.0 * 22.0 / 800.0) (numbers "D_order1" compared).[0] "Taylor's D"
            }

            test "has no relative error where D is 0 or missing" {
                let frame =
                    frameOf [ "R=2 Q=1 CaE=0 D=0 eos=linear beta=1 Pe=1"; "R=2 Q=1 CaE=0.1" ] |> Theory.compare [ 2 ]

                Expect.all (numbers "error_order2" frame) Double.IsNaN "no error"
                Expect.all (numbers "D_order2" frame) Double.IsFinite "the theory stands"
            }

            test "sets the published theory apart" {
                let frame =
                    frameOf
                        [
                            "R=3 Q=1 CaE=0.1 eos=linear beta=1 Eu=2"
                            "R=3 Q=1 CaE=0.1 Eu=0 Eq=1"
                            "R=3 Q=1 CaE=0.1 lambda=2"
                        ]
                    |> Theory.compare [ 1; 2 ]
                    |> Theory.comparePublished [ 1; 2 ]

                near 1e-15 (numbers "D_order2" frame).[0] (numbers "D_published_order2" frame).[0] "DS2 is right"
                near 1e-15 ((numbers "D_order1" frame).[1] / 4.0) (numbers "D_published_order1" frame).[1] "a quarter"
                Expect.stringContains (texts "published_note" frame).[2] "lambda = 1" "the note"
            }

            test "draws a curve for each set of the other parameters, from Ca_E = 0" {
                let curves =
                    frameOf
                        [
                            for r in [ 2; 3 ] do
                                for caE in [ "0.1"; "0.2" ] -> $"R={r} Q=1 CaE={caE} D=0.5 status=ok"
                        ]
                    |> Theory.curves "CaE"

                Expect.sequenceEqual curves.ColumnKeys [ "R"; "Q"; "CaE" ] "no results"
                Expect.equal (Array.countBy id (numbers "R" curves)) [| 2.0, 201; 3.0, 201 |] "two curves"
                Expect.equal (numbers "CaE" curves |> fun x -> x[0], x[100], x[200]) (0.0, 0.1, 0.2) "the range"
                refuses "needs a column 'Ca'" (fun () -> Theory.curves "Ca" curves)
            }

            test "draws a wide range geometrically, and follows a sweep that holds χ fixed" {
                let wide = frameOf [ "R=0.01 Q=1"; "R=100 Q=1" ] |> Theory.curves "R"
                near 1e-14 1.0 (numbers "R" wide).[100] "the middle"
                let fixedChi = frameOf [ "R=2 CaE=0.1 Pe=1"; "R=2 CaE=0.3 Pe=3" ] |> Theory.curves "CaE"
                Expect.equal fixedChi.RowCount 201 "one curve"
                near 1e-14 1.5 (numbers "Pe" fixedChi).[100] "Pe in step"
            }
        ]
