/// The theory as printed by Sorgentone, Tornberg and Vlahovska, errors included; docs/model.md lists them.
/// These are the only perturbation coefficients that are typed in, and the derivation never reads them.
module internal Ehd.Perturbation.Published

open Fractions
open Ehd

let private variables () = Formula.variable "R", Formula.variable "Q", Formula.variable "B"

let private uniformCovered () =
    let r, q, _ = variables ()
    let f2 = 3 * (pown (1 + r) 2 - 4 * q) / (4 * pown (2 + r) 2)
    let d1 = 9 * (pown (1 + r) 2 - 4 * q) / (16 * pown (2 + r) 2)

    [
        "F2_1", f2
        "F2_2", f2 * 3 * (79 * pown r 3 + 144 * r * r + r * (51 - 396 * q) + 216 * q - 94) / (140 * pown (r + 2) 3)
        "F4_2", f2 * 3 * (13 * r * r + 28 * r - 54 * q + 13) / (70 * pown (r + 2) 2)
        "D1", d1
        "D2", d1 * (r * (r * (139 * r + 264) - 696 * q + 111) + 336 * q - 154) / (80 * pown (r + 2) 3)
    ]

let private uniformClean () =
    let r, q, _ = variables ()
    let taylor = (2 + 3 * r + 2 * r * r - 7 * q) / pown (2 + r) 2
    let ajayi = -308 + 293 * r * r + 278 * pown r 3 + 184 * r - 1157 * r * q + 710 * q
    [ "F2_1", 3 * taylor / 8; "D1", 9 * taylor / 32; "D2", 9 * taylor / 32 * 3 * ajayi / (640 * pown (r + 2) 3) ]

/// D from the shape, by the paper's eq:def_num.
let private quadrupole (f2: Formula) (f4: Formula) (s2: Formula) (s4: Formula) (s6: Formula) (s8: Formula) =
    let quadratic = -3 * f2 * f2 / 4 - 55 * f4 * f4 / 64 - 19 * f2 * f4 / 8

    [
        "F2_1", f2
        "F4_1", f4
        "F2_2", s2
        "F4_2", s4
        "F6_2", s6
        "F8_2", s8
        "D1", (3 * f2 + 5 * f4 / 4) / 4
        "D2", (quadratic + 3 * s2 + 5 * s4 / 4 + 21 * s6 / 8 + 93 * s8 / 64) / 4
    ]

/// The appendix's s, for the field (−x, −y, 2z).
[<Literal>]
let private S = 2

/// A polynomial from its coefficients, the highest power first.
let private polynomial (x: Formula) (coefficients: int list) : Formula =
    coefficients |> List.fold (fun (sum: Formula) c -> sum * x + c) Formula.Zero

let private quadrupoleCovered () =
    let r, q, beta = variables ()
    let a, b = 2 * r + 3, 4 * r + 5

    let s2 =
        beta
        * (r * (8072507 - 2 * r * polynomial r [ 796000; 421836; -3212985 ]) * q
           + 198 * (r * (3124 * r - 15439) - 24000) * q * q
           + r * (2 * r * (2 * r * (2 * r * (16 * r * (6619 * r + 20507) + 78307) - 1450283) - 3261593) - 469541)
           + 615 * (3769 * q + 2447))
        - 12 * a * b * (r - q) * (36 * r * r - 710 * r + 1001 * q - 327)

    let s4 =
        beta
        * (135 * (16 * r * (17273 * r + 15407) - 134085) * q * q
           - r * (r * (4 * r * (8850472 * r + 20123595) + 48389841) - 23699929) * q
           + r * (r * (8 * r * polynomial r [ 998636; 3648867; 5130720; 1972471 ] - 19371375) - 18396837)
           + 35611530 * q
           - 3750015)
        + 30 * a * b * (8 * r * (120 * r + 431) - 4081 * q - 327) * (r - q)

    let s6 =
        beta
        * (-r * polynomial r [ 26872424; 53198046; 32804787 ] * q
           + 27 * (1109908 * r + 916985) * q * q
           + r * (2 * r * (4 * r * polynomial r [ 700708; 2159279; 2778484 ] + 6293339) + 868415)
           + 5 * (684607 * q - 767350))
        + 546 * b * (84 * r * r + 338 * r - 407 * q - 15) * (r - q)

    let s8 =
        beta * (r * (98888 * r + 121059) - 318835 * q + 98888) * (r * r + r - 3 * q + 1)
        + 459 * (r * (6 * r + 43) - 55 * q + 6) * (r - q)

    quadrupole
        (25 * ((2 * r - 1) * a - 5 * q) / (28 * a * a))
        (10 * (1 + r + r * r - 3 * q) / (7 * a * a))
        (125 * pown S 4 * s2 / (6830208 * beta * pown a 5 * b))
        (5 * pown S 4 * s4 / (3699696 * beta * pown a 5 * b))
        (25 * pown S 4 * s6 / (47811456 * beta * pown a 4 * b))
        (25 * pown S 4 * s8 / (16648632 * beta * pown a 4))

let private quadrupoleClean () =
    let r, q, _ = variables ()
    let a, b = 2 * r + 3, 4 * r + 5
    let f4 = 5 * (4 + 3 * r + 4 * r * r - 11 * q) / (56 * a * a)

    let s2 =
        1432192 * pown r 6 + 3288416 * pown r 5 - 8 * pown r 4 * (174680 * q + 242639)
        + 10 * pown r 3 * (414304 * q - 1246403)
        + r * r * polynomial q [ -584672; 16072364; -11634545 ]
        + r * polynomial q [ -8185408; 13647766; 113294 ]
        + polynomial q [ -9220200; 3514830; 3215505 ]

    let s4 =
        64383232 * pown r 6
        + 203157536 * pown r 5
        + pown r 4 * (251051632 - 251193984 * q)
        + pown r 3 * (61496714 - 498730704 * q)
        + r * r * polynomial q [ 230840192; -242910304; -156343191 ]
        + 2 * r * polynomial q [ 91644014; 92491121; -60629679 ]
        - 15 * polynomial q [ 9376026; -17391806; 1933249 ]

    let s6 =
        5710688 * pown r 5
        + 15161920 * pown r 4
        + pown r 3 * (17871454 - 24878432 * q)
        + r * r * (9427895 - 43762456 * q)
        + r * polynomial q [ 24695000; -24601697; 395633 ]
        + 5 * polynomial q [ 3990800; 788917; -783718 ]

    quadrupole
        (25 * (-3 + 3 * r + 4 * r * r - 4 * q) / (112 * a * a))
        f4
        (125 * pown S 4 * s2 / (13660416 * pown a 5 * b))
        (5 * pown S 4 * s4 / (29597568 * pown a 5 * b))
        (25 * pown S 4 * s6 / (47811456 * pown a 4 * b))
        (f4 * 5 * pown S 2 * (28772 * r * r + 31281 * r - 88825 * q + 28772) / (339768 * a * a))

let private all =
    Map
        [
            (1, Regime.Clean), lazy (Map(uniformClean ()))
            (1, Regime.Immobile), lazy (Map(uniformCovered ()))
            (2, Regime.Clean), lazy (Map(quadrupoleClean ()))
            (2, Regime.Immobile), lazy (Map(quadrupoleCovered ()))
        ]

/// The printed formulas by name. Those of the clean drop are for λ = 1.
let formulas (harmonic: int) (regime: Regime) : Result<Map<string, Formula>, string> =
    match Map.tryFind (harmonic, regime) all with
    | Some printed -> Ok printed.Value
    | None -> Error "the paper prints no theory for a finite Pe"

/// The value of a printed coefficient of order k.
let coefficient (problem: Problem<float>) (name: string) (k: int) : Result<float, string> =
    match formulas problem.Harmonic problem.Regime with
    | Error reason -> Error reason
    | Ok _ when problem.Susceptance <> 0.0 -> Error "the paper's field does not alternate"
    | Ok _ when problem.Regime.IsClean && problem.Viscosity <> 1.0 -> Error "the paper's clean drop has lambda = 1"
    | Ok printed when not (printed.ContainsKey name) -> Error $"the paper does not print {name}"
    | Ok printed ->
        let values = [ "R", problem.Conductivity; "Q", problem.Permittivity; "B", problem.Elasticity ]
        let value = Formula.evaluate [ for name, value in values -> name, Fraction.FromDouble value ] printed[name]
        Ok(value.ToDouble() * pown problem.Intensity k)
