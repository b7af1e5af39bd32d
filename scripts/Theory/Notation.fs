/// Rational functions as LaTeX and as F#.
module internal Ehd.Perturbation.Notation

open System.Globalization

type private Syntax =
    {
        Integer: bigint -> string
        Variable: string -> string
        Power: string -> int -> string
        Times: string
    }

let private digits (value: bigint) = value.ToString CultureInfo.InvariantCulture

let private latexSyntax =
    {
        Integer = digits
        Variable = fun name -> if name.Length > 1 then "\\" + name else name
        Power = fun text power -> if power < 10 then $"{text}^{power}" else $"{text}^{{{power}}}"
        Times = " "
    }

let private fsharpSyntax =
    {
        Integer = fun value -> digits value + ".0"
        Variable = id
        Power = fun text power -> $"pown {text} {power}"
        Times = " * "
    }

let private power (syntax: Syntax) (text: string) (exponent: int) =
    if exponent = 1 then text else syntax.Power text exponent

/// The product of a positive integer, which is left out if it is 1, and some factors.
let private product (syntax: Syntax) (value: bigint) (factors: string list) =
    if value.IsOne && not factors.IsEmpty then factors else syntax.Integer value :: factors
    |> String.concat syntax.Times

let private powers (syntax: Syntax) (monomial: int64) =
    [
        for v in 0 .. Multivariate.variables.Length - 1 do
            if Multivariate.exponent v monomial > 0 then
                power syntax (syntax.Variable Multivariate.variables[v]) (Multivariate.exponent v monomial)
    ]

/// Each term with its sign in front, but for a leading plus.
let private signed (terms: (int * string) list) =
    terms
    |> List.mapi (fun i (sign, text) ->
        match i, sign < 0 with
        | 0, false -> text
        | 0, true -> "-" + text
        | _, false -> "+ " + text
        | _, true -> "- " + text)

let private flat (syntax: Syntax) (terms: (int64 * bigint) seq) =
    signed [ for m, c in terms -> c.Sign, product syntax (abs c) (powers syntax m) ]

/// The summands of a polynomial. In a long one, terms that differ only in their power of R share a bracket.
let private summands (syntax: Syntax) (polynomial: Multivariate) : string list =
    let withoutR (m: int64, _) = m - Multivariate.monomial 0 (Multivariate.exponent 0 m)

    let bracket (outer: int64, terms: (int64 * bigint) list) =
        match terms with
        | [ m, c ] -> c.Sign, product syntax (abs c) (powers syntax m)
        | _ ->
            let sign = (snd terms[0]).Sign
            let inner = flat syntax [ for m, c in terms -> m - outer, c * bigint sign ] |> String.concat " "
            sign, product syntax 1I ($"({inner})" :: powers syntax outer)

    if polynomial.Terms.Length <= 8 then
        flat syntax polynomial.Terms
    else
        polynomial.Terms |> List.ofArray |> List.groupBy withoutR |> List.sortBy fst |> List.map bracket |> signed

let private factor (syntax: Syntax) (polynomial: Multivariate) (exponent: int) =
    let sum = summands syntax polynomial |> String.concat " "
    power syntax (if polynomial.Terms.Length > 1 then $"({sum})" else sum) exponent

/// The sign, and the numerator and denominator with or without the part that is not factored.
let private parts (syntax: Syntax) (withRest: bool) (a: Quotient) =
    let side (sign: int) =
        [
            // Single variables, then the factors in R by their size, then those in λ.
            for polynomial, exponent in
                a.Factors |> Map.toList |> List.sortBy (fun (p, _) -> p.Terms.Length > 1, -fst p.Terms[0]) do
                if exponent * sign > 0 then
                    factor syntax polynomial (abs exponent)
            if sign > 0 && withRest && not (Multivariate.isConstant a.Rest) then
                factor syntax a.Rest 1
        ]

    let below = side -1

    (if a.Scale.IsNegative then "-" else ""),
    product syntax (abs a.Scale.Numerator) (side 1),
    (if below.IsEmpty && a.Scale.Denominator.IsOne then
         None
     else
         Some(product syntax a.Scale.Denominator below))

let fsharp (a: Quotient) : string =
    match parts fsharpSyntax true a with
    | sign, above, None -> sign + above
    | sign, above, Some below -> $"{sign}{above} / ({below})"

/// About as many characters of LaTeX as fill the width of a page.
[<Literal>]
let private LineWidth = 95

/// Breaks a sum into lines, before a sign: between summands where it can, and otherwise inside one.
let private lines (summands: string list) : string list =
    let pieces (summand: string) =
        if summand.Length <= LineWidth then
            [ summand ]
        else
            List.ofArray (System.Text.RegularExpressions.Regex.Split(summand, " (?=[-+] )"))

    let append (lines: string list) (piece: string) =
        match lines with
        | last :: earlier when last.Length + piece.Length < LineWidth -> $"{last} {piece}" :: earlier
        | _ -> piece :: lines

    summands |> List.collect pieces |> List.fold append [] |> List.rev

let latex (a: Quotient) : string =
    let fraction (withRest: bool) =
        match parts latexSyntax withRest a with
        | sign, above, None -> sign + above
        | sign, above, Some below -> $"{sign}\\frac{{{above}}}{{{below}}}"

    match lines (summands latexSyntax a.Rest) with
    | [ _ ] -> fraction true
    | several ->
        let body = String.concat " \\\\\n&\\quad " several
        $"\\begin{{aligned}}\n&{fraction false} \\times \\\\\n&\\bigl[{body}\\bigr]\n\\end{{aligned}}"
