module Ehd.Tests.Theory.FormulaTests

open System
open System.Text.RegularExpressions
open Expecto
open Fractions
open Ehd
open Ehd.Tests.Theory.Support

let private r, q, lambda, chi =
    Formula.variable "R", Formula.variable "Q", Formula.variable "lambda", Formula.variable "chi"

let private uniform, quadrupole = TheoryField.Uniform, TheoryField.Quadrupole
let private clean, covered = TheorySurface.Clean, TheorySurface.Covered
let private at (values: (string * int) list) = Formula.substitute [ for name, value in values -> name, Fraction value ]

/// The derived formulas where the paper's apply: its clean drop has λ = 1.
let private derived field surface = Theory.formulas 2 field surface |> Map.map (fun _ -> at [ "lambda", 1 ])

/// Reads printed F# or LaTeX back, with the precedence that a reader would give it.
let private read (text: string) : Formula =
    let plain = Regex.Replace(text, @"\\(begin|end)\{aligned\}|\\\\|&|\\quad|\\big[lr]|\\times|\.0|\*", " ")
    let tokens = Collections.Generic.Queue([ for m in Regex.Matches(plain, @"\w+|[^\s\\]") -> m.Value ] @ [ "end" ])

    let rec sum () =
        let mutable total = if tokens.Peek() = "-" then Formula.Zero else product (power ())

        while tokens.Peek() = "+" || tokens.Peek() = "-" do
            total <- if tokens.Dequeue() = "+" then total + product (power ()) else total - product (power ())

        tokens.Dequeue() |> ignore
        total

    and product (left: Formula) =
        match tokens.Peek() with
        | "+"
        | "-"
        | ")"
        | "}"
        | "]"
        | "end" -> left
        | "/" -> tokens.Dequeue() |> fun _ -> product (left / power ())
        | _ -> product (left * power ())

    and power () : Formula =
        let value = atom ()
        if tokens.Peek() = "^" then tokens.Dequeue() |> fun _ -> raised value else value

    and raised (value: Formula) = pown value ((Formula.evaluate [] (atom ())).ToInt32())

    and atom () : Formula =
        match tokens.Dequeue() with
        | "("
        | "{"
        | "[" -> sum ()
        | "pown" -> raised (atom ())
        | "frac" -> atom () |> fun above -> above / atom ()
        | digits when Char.IsDigit digits[0] -> Formula.substitute [ "R", Fraction(bigint.Parse digits) ] r
        | name -> Formula.variable name

    sum ()

[<Tests>]
let closedForms =
    testList
        "Theory: the closed forms"
        [
            for field, strength in [ uniform, "Eu=1"; quadrupole, "Eu=0 Eq=1" ] do
                for surface in [ clean; covered; TheorySurface.Diffusive ] do
                    test $"equal the exact numbers at random rational points ({field}, {surface})" {
                        let random = Random 2
                        let order = if field = uniform && surface <> TheorySurface.Diffusive then 3 else 2
                        let formulas = Theory.formulas order field surface

                        for _ in 1..3 do
                            let values =
                                [ for name in [ "R"; "Q"; "lambda"; "B"; "chi" ] -> name, randomFraction random ]

                            let text name = Ehd.Perturbation.Exact.format (Map values).[name]

                            let surfactant =
                                if surface = clean then "eos=clean"
                                elif surface = covered then $"""eos=linear beta={text "B"}"""
                                else $"""eos=linear beta={text "B"} CaE={text "B"} Pe={text "chi"}"""

                            let expected =
                                exact
                                    order
                                    $"""R={text "R"} Q={text "Q"} lambda={text "lambda"} {strength} {surfactant}"""

                            Expect.equal
                                (formulas |> Map.map (fun _ -> Formula.evaluate (("c", Fraction.Zero) :: values)))
                                expected
                                $"{values}"
                    }

            test "equal each formula that the paper has right" {
                for field, surface, names in
                    [
                        uniform, covered, [ "F2_1"; "F2_2"; "F4_2"; "D1"; "D2" ]
                        uniform, clean, [ "F2_1"; "D1" ]
                        quadrupole, covered, [ "F2_1"; "F4_1"; "D1" ]
                    ] do
                    for name in names do
                        Expect.equal (derived field surface).[name] (Theory.published field surface).[name] name
            }

            test "give D as the paper's eq:def_num does" {
                let f = Theory.formulas 2 quadrupole clean
                let f2, f4 = f["F2_1"], f["F4_1"]
                let linear = 3 * f["F2_2"] + 5 * f["F4_2"] / 4 + 21 * f["F6_2"] / 8 + 93 * f["F8_2"] / 64
                Expect.equal f["D1"] ((3 * f2 + 5 * f4 / 4) / 4) "D1"
                Expect.equal f["D2"] ((linear - 3 * f2 * f2 / 4 - 55 * f4 * f4 / 64 - 19 * f2 * f4 / 8) / 4) "D2"
            }

            test "differ from the paper's clean drop by the factors in the errata" {
                Expect.equal
                    (derived uniform clean).["D2"]
                    ((Theory.published uniform clean).["D2"] * 640 / (3 * 160))
                    "DS2clean"

                for name in [ "F2_1"; "F4_1" ] do
                    Expect.equal (derived quadrupole clean).[name] (4 * (Theory.published quadrupole clean).[name]) name
            }

            test "differ from all eight coefficients of the appendix, which disagrees with itself at R = Q" {
                for surface, printed in [ clean, 0.2130; covered, 0.2374 ] do
                    let published = Theory.published quadrupole surface

                    let value (formula: Formula) =
                        (formula |> at [ "R", 3; "Q", 3; "B", 1 ] |> Formula.evaluate []).ToDouble()

                    near 5e-5 printed (value published["F2_2"]) "as printed"
                    near 5e-5 0.3646 (value (derived quadrupole surface).["F2_2"]) "as derived"

                    for name in [ "F2_2"; "F4_2"; "F6_2"; "F8_2" ] do
                        Expect.notEqual (derived quadrupole surface).[name] published[name] name
            }

            test "hold only R and Q for the covered drop to second order" {
                Expect.equal
                    (Formula.variables (Theory.formulas 2 quadrupole covered).["D2"])
                    [ "R"; "Q" ]
                    "the variables"
            }

            test "give Ha and Yang's first order, and the clean drop at χ = 0" {
                let diffusive = Theory.formulas 2 uniform TheorySurface.Diffusive
                let bracket = pown (1 + r) 2 - 4 * q - (r - q) * (4 + lambda) / (5 * (1 + lambda) + chi)
                Expect.equal diffusive["D1"] (9 * bracket / (16 * pown (r + 2) 2)) "D1"
                Expect.equal (at [ "chi", 0 ] diffusive["D2"]) (Theory.formulas 2 uniform clean).["D2"] "D2"
            }

            test "print with factored denominators" {
                let first = (Theory.formulas 1 uniform covered)["D1"]
                Expect.equal (Formula.latex first) @"\frac{9 (R^2 + 2 R - 4 Q + 1)}{16 (R + 2)^2}" "LaTeX"

                Expect.equal
                    (Formula.fsharp (-3 / (lambda * pown (2 * r + 3) 2)))
                    "-3.0 / (lambda * pown (2.0 * R + 3.0) 2)"
                    "F#"
            }

            test "read back as themselves from LaTeX and from F#" {
                for KeyValue(name, formula) in Theory.formulas 2 quadrupole clean do
                    Expect.equal (read (Formula.latex formula)) formula $"{name} in LaTeX"
                    Expect.equal (read (Formula.fsharp formula)) formula $"{name} in F#"
            }

            test "are equal, with equal hashes, however they are written" {
                let a, b = (r * r - q * q) / (2 * (r - q) * (r * q + 7)), (r / 2 + q / 2) / (7 + q * r)
                Expect.equal a b "equal"
                Expect.equal (hash a) (hash b) "the hashes"
                Expect.notEqual a (b + 1) "unequal"
            }

            test "refuse a missing value, an unknown variable, a pole and too high an order" {
                refuses "needs a value for Q" (fun () -> Formula.evaluate [ "R", Fraction.One ] (r + q))
                refuses "no variable 'beta'" (fun () -> Formula.variable "beta")
                refuses "from 1 to 3" (fun () -> Theory.formulas 4 uniform clean)
                Expect.throwsT<DivideByZeroException> (fun () -> at [ "R", -2 ] (q / (r + 2)) |> ignore) "a pole"
            }
        ]
