namespace Ehd.Perturbation

open System
open Fractions

/// The rational function Scale · Rest · Π factor^power. Rest and the factors are primitive.
///
/// Denominators stay factored: the derivation divides only by linear factors that are known in advance, so sums need
/// no polynomial greatest common divisor, and cancelling is trial division.
type internal Quotient = { Scale: Fraction; Rest: Multivariate; Factors: Map<Multivariate, int> }

module internal Quotient =

    let constant (value: Fraction) : Quotient = { Scale = value; Rest = Multivariate.one; Factors = Map.empty }

    let private zero = constant Fraction.Zero

    let private create (scale: Fraction) (rest: Multivariate) (factors: Map<Multivariate, int>) : Quotient =
        if scale.IsZero || rest.Terms.Length = 0 then
            zero
        else
            let content, rest = Multivariate.primitive rest
            { Scale = scale * Fraction content; Rest = rest; Factors = factors }

    let variable (name: string) : Quotient = create Fraction.One (Multivariate.linear [ 1, name ]) Map.empty

    let private powerOf (factor: Multivariate) (factors: Map<Multivariate, int>) : int =
        factors |> Map.tryFind factor |> Option.defaultValue 0

    let private raiseBy (factors: Map<Multivariate, int>) (factor: Multivariate) (power: int) =
        match powerOf factor factors + power with
        | 0 -> Map.remove factor factors
        | sum -> Map.add factor sum factors

    let add (a: Quotient) (b: Quotient) : Quotient =
        if a.Scale.IsZero then
            b
        elif b.Scale.IsZero then
            a
        else
            let all = Seq.append a.Factors.Keys b.Factors.Keys |> Seq.distinct |> List.ofSeq
            let least factor = min (powerOf factor a.Factors) (powerOf factor b.Factors)

            let numerator (q: Quotient) =
                all
                |> List.collect (fun factor -> List.replicate (powerOf factor q.Factors - least factor) factor)
                |> List.fold Multivariate.multiply q.Rest

            let ratio = a.Scale / b.Scale
            let sum = Multivariate.combine ratio.Numerator (numerator a) ratio.Denominator (numerator b)
            let common = all |> List.fold (fun factors factor -> raiseBy factors factor (least factor)) Map.empty
            create (b.Scale / Fraction ratio.Denominator) sum common

    let multiply (a: Quotient) (b: Quotient) : Quotient =
        create (a.Scale * b.Scale) (Multivariate.multiply a.Rest b.Rest) (Map.fold raiseBy a.Factors b.Factors)

    let scale (factor: Fraction) (a: Quotient) : Quotient =
        if factor.IsZero then zero else { a with Scale = a.Scale * factor }

    let rec private extract (isWanted: Quotient -> bool) (factor: Multivariate) (a: Quotient) : Quotient =
        match
            (if isWanted a && not (Multivariate.isConstant a.Rest) then
                 Multivariate.tryDivide a.Rest factor
             else
                 None)
        with
        | Some rest -> extract isWanted factor { a with Rest = rest; Factors = raiseBy a.Factors factor 1 }
        | None -> a

    /// Writes out each of the candidates that divides the numerator as a factor of its own.
    let factorOut (candidates: Multivariate seq) (a: Quotient) : Quotient =
        candidates
        |> Seq.filter (not << Multivariate.isConstant)
        |> Seq.fold (fun a factor -> extract (fun _ -> true) factor a) a

    /// Removes the factors that numerator and denominator share.
    let cancel (a: Quotient) : Quotient =
        a.Factors.Keys |> Seq.fold (fun a factor -> extract (fun a -> powerOf factor a.Factors < 0) factor a) a

    /// The sphere's responses, which are all that the derivation divides by.
    let private knownFactors =
        lazy
            [
                for name in Multivariate.variables do
                    Multivariate.linear [ 1, name ]
                Multivariate.linear [ 1, "lambda"; 1, "" ]
                for n in 1..16 do
                    Multivariate.linear [ n, "R"; n + 1, "" ]
                    Multivariate.linear [ 2 * n + 1, "lambda"; 1, "chi"; 2 * n + 1, "" ]
            ]

    let reciprocal (a: Quotient) : Quotient =
        if a.Scale.IsZero then
            raise (DivideByZeroException "A formula was divided by zero.")

        let a = factorOut knownFactors.Value a
        let factors = if Multivariate.isConstant a.Rest then a.Factors else raiseBy a.Factors a.Rest 1

        {
            Scale = a.Scale.Reciprocal()
            Rest = Multivariate.one
            Factors = factors |> Map.map (fun _ power -> -power)
        }

    /// The names of the variables that appear.
    let variables (a: Quotient) : string list =
        let terms = a.Rest :: List.ofSeq a.Factors.Keys |> Seq.collect _.Terms

        [
            for v in 0 .. Multivariate.variables.Length - 1 do
                if terms |> Seq.exists (fun (m, _) -> Multivariate.exponent v m > 0) then
                    Multivariate.variables[v]
        ]

    let private substituteIn (variable: int) (value: Fraction) (polynomial: Multivariate) : Quotient =
        let degree = polynomial.Terms |> Array.fold (fun top (m, _) -> max top (Multivariate.exponent variable m)) 0

        let term (m: int64, c: bigint) =
            let e = Multivariate.exponent variable m
            m - Multivariate.monomial variable e, c * value.Numerator ** e * value.Denominator ** (degree - e)

        create
            (Fraction(1I, value.Denominator ** degree))
            (Multivariate.ofTerms (Seq.map term polynomial.Terms))
            Map.empty

    /// Gives one variable a value.
    let substitute (name: string) (value: Fraction) (a: Quotient) : Quotient =
        let replace = substituteIn (Array.findIndex ((=) name) Multivariate.variables) value

        let times (product: Quotient) (factor: Multivariate) (power: int) =
            let replaced = replace factor
            let step = if power > 0 then factorOut [ replaced.Rest ] replaced else reciprocal replaced
            List.replicate (abs power) step |> List.fold multiply product

        a.Factors |> Map.fold times (scale a.Scale (replace a.Rest)) |> cancel

    /// Cancels only on division, since trial division costs far more than a sum.
    let arithmetic () : IArithmetic<Quotient> =
        { new IArithmetic<Quotient> with
            member _.Zero = zero
            member _.One = constant Fraction.One
            member _.IsZero a = a.Scale.IsZero
            member _.Add(a, b) = add a b
            member _.Multiply(a, b) = multiply a b
            member _.Divide(a, b) = cancel (multiply a (reciprocal b))
            member _.Scale(a, p, q) = scale (Fraction(bigint p, bigint q)) a
        }
