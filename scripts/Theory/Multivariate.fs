namespace Ehd.Perturbation

open System.Collections.Generic
open System.Numerics

/// A polynomial with integer coefficients in the theory's variables. A monomial is its exponents, ten bits each,
/// so that products are sums and the order of integers is the lexicographic order.
type internal Multivariate =
    {
        /// Monomial and coefficient, the leading term first, with no zeros.
        Terms: (int64 * bigint)[]
    }

module internal Multivariate =

    /// The variables' names, the most significant first.
    let variables: string[] = [| "R"; "Q"; "lambda"; "chi"; "B"; "c" |]

    /// Half of what ten bits hold, so that a product cannot carry into the next variable.
    [<Literal>]
    let MaxDegree = 511

    let private shift (variable: int) = 10 * (variables.Length - 1 - variable)

    let private overflow = Seq.sum (Seq.init variables.Length (fun v -> 512L <<< shift v))

    let exponent (variable: int) (monomial: int64) : int = int (monomial >>> shift variable) &&& 1023

    let monomial (variable: int) (exponent: int) : int64 = int64 exponent <<< shift variable

    let private accumulate (sums: IDictionary<int64, bigint>) (monomial: int64) (value: bigint) =
        match sums.TryGetValue monomial with
        | true, sum when (sum + value).IsZero -> sums.Remove monomial |> ignore
        | true, sum -> sums[monomial] <- sum + value
        | _ when value.IsZero -> ()
        | _ -> sums[monomial] <- value

    let private ofSums (sums: Dictionary<int64, bigint>) : Multivariate =
        let monomials = Array.ofSeq sums.Keys
        System.Array.Sort monomials
        { Terms = monomials |> Array.rev |> Array.map (fun m -> m, sums[m]) }

    let ofTerms (terms: (int64 * bigint) seq) : Multivariate =
        let sums = Dictionary()

        for monomial, value in terms do
            accumulate sums monomial value

        ofSums sums

    let one: Multivariate = { Terms = [| 0L, 1I |] }

    /// A sum of multiples of variables, where "" names the constant term.
    let linear (terms: (int * string) list) : Multivariate =
        let monomialOf name = if name = "" then 0L else monomial (Array.findIndex ((=) name) variables) 1

        ofTerms [ for factor, name in terms -> monomialOf name, bigint factor ]

    let isConstant (a: Multivariate) : bool = a.Terms.Length = 0 || fst a.Terms[0] = 0L

    /// p·a + q·b.
    let combine (p: bigint) (a: Multivariate) (q: bigint) (b: Multivariate) : Multivariate =
        ofTerms (Seq.append (a.Terms |> Seq.map (fun (m, c) -> m, p * c)) (b.Terms |> Seq.map (fun (m, c) -> m, q * c)))

    let multiply (a: Multivariate) (b: Multivariate) : Multivariate =
        let sums = Dictionary()

        for m, c in a.Terms do
            for n, d in b.Terms do
                if (m + n) &&& overflow <> 0L then
                    raise (System.OverflowException $"A formula's degree in one variable must be at most {MaxDegree}.")

                accumulate sums (m + n) (c * d)

        ofSums sums

    /// The signed greatest common divisor of a polynomial that is not zero, and what it leaves, with a positive lead.
    let primitive (a: Multivariate) : bigint * Multivariate =
        let divisor = a.Terms |> Array.fold (fun g (_, c) -> BigInteger.GreatestCommonDivisor(g, c)) 0I
        let content = divisor * bigint (snd a.Terms[0]).Sign
        content, (if content.IsOne then a else { Terms = a.Terms |> Array.map (fun (m, c) -> m, c / content) })

    /// a/b if b divides a. By Gauss's lemma, the quotient by a primitive b has integer coefficients.
    let tryDivide (a: Multivariate) (b: Multivariate) : Multivariate option =
        let lead, leadValue = b.Terms[0]
        let remainder = SortedDictionary<int64, bigint>(Comparer.Create(fun m n -> compare n m))
        let quotient = ResizeArray()

        for m, c in a.Terms do
            remainder[m] <- c

        let rec divide () =
            match Seq.tryHead remainder with
            | None -> Some { Terms = quotient.ToArray() }
            // A borrow from any variable sets the top bit of its ten.
            | Some(KeyValue(m, c)) when m < lead || (m - lead) &&& overflow <> 0L || not (c % leadValue).IsZero -> None
            | Some(KeyValue(m, c)) ->
                let factor = c / leadValue
                quotient.Add((m - lead, factor))

                for n, d in b.Terms do
                    accumulate remainder (m - lead + n) (-factor * d)

                divide ()

        divide ()
