namespace Ehd.Perturbation

/// A power series in Ca_E whose coefficients are polynomials in cos θ.
///
/// Coefficients are computed on demand and kept. When an unknown changes at some order, the series built on it
/// forget that order and those above. So the equations are written once, and no lower order is computed twice.
[<Sealed>]
type internal Series<'T>(numbers: IArithmetic<'T>, coefficient: int -> Polynomial<'T>) =
    let known = ResizeArray<Polynomial<'T>>()
    let dependents = ResizeArray<Series<'T>>()

    member _.Numbers = numbers

    member _.Item
        with get (k: int): Polynomial<'T> =
            while known.Count <= k do
                known.Add(coefficient known.Count)

            known[k]

    member _.Forget(k: int) : unit =
        if known.Count > k then
            known.RemoveRange(k, known.Count - k)

            for dependent in dependents do
                dependent.Forget k

    /// Records that another series is built on this one, and returns it.
    member _.Feeds(dependent: Series<'T>) : Series<'T> =
        dependents.Add dependent
        dependent

    member this.Scale(p: int, q: int) = this.Feeds(Series(numbers, fun k -> this[k].Scale(p, q)))

    member this.Times(factor: 'T) = this.Feeds(Series(numbers, fun k -> this[k].Times factor))

    /// d/d(cos θ).
    member this.Derivative() = this.Feeds(Series(numbers, fun k -> this[k].Derivative()))

    member this.Plus(other: Series<'T>) = this.Feeds(other.Feeds(Series(numbers, fun k -> this[k].Plus other[k])))

    /// Where this series has a zero, the other's coefficient is not asked for. Put the small factor first.
    member this.Product(other: Series<'T>) =
        let cauchy k =
            let mutable sum = Polynomial(numbers, [||])

            for j in 0..k do
                if not this[j].IsZero then
                    sum <- sum.Plus(this[j].Product other[k - j])

            sum

        this.Feeds(other.Feeds(Series(numbers, cauchy)))

/// F# does not resolve the operator members of an internal type, so series have operators of their own.
[<AutoOpen>]
module internal SeriesOperators =
    let (+.) (a: Series<'T>) (b: Series<'T>) : Series<'T> = a.Plus b
    let (-.) (a: Series<'T>) (b: Series<'T>) : Series<'T> = a.Plus(b.Scale(-1, 1))
    let ( *. ) (a: Series<'T>) (b: Series<'T>) : Series<'T> = a.Product b

module internal Series =

    let ofPolynomial (polynomial: Polynomial<'T>) : Series<'T> =
        let zero = Polynomial(polynomial.Numbers, [||])
        Series(polynomial.Numbers, fun k -> if k = 0 then polynomial else zero)

    let constant (numbers: IArithmetic<'T>) (value: 'T) : Series<'T> = ofPolynomial (Polynomial(numbers, [| value |]))

    /// Σ smallʲ terms[j] by Horner's rule, for a `small` that vanishes at order 0.
    let horner (small: Series<'T>) (terms: Series<'T>[]) : Series<'T> =
        let mutable sum = terms[terms.Length - 1]

        for j in terms.Length - 2 .. -1 .. 0 do
            sum <- terms[j] +. small *. sum

        sum

    /// (1 + small)^(p/q), up to an order.
    let power (order: int) (p: int) (q: int) (small: Series<'T>) : Series<'T> =
        let terms = Array.create (order + 1) (constant small.Numbers small.Numbers.One)

        for j in 1..order do
            terms[j] <- terms[j - 1].Scale(p - (j - 1) * q, j * q)

        horner small terms

    /// ln(1 + a·small)/a, up to an order. It is `small` at a = 0.
    let logarithm (order: int) (a: 'T) (small: Series<'T>) : Series<'T> =
        let terms = Array.create order (constant small.Numbers small.Numbers.One)

        for j in 1 .. order - 1 do
            terms[j] <- terms[j - 1].Times(a).Scale(-j, j + 1)

        small *. horner small terms

/// A series that is being solved for. It starts at zero.
[<Sealed>]
type internal Unknown<'T>(numbers: IArithmetic<'T>, order: int) =
    let values = Array.create (order + 1) (Polynomial(numbers, [||]))
    let series = Series(numbers, fun k -> values[k])

    member _.Series = series

    member _.Add(k: int, change: Polynomial<'T>) : unit =
        if not change.IsZero then
            values[k] <- values[k].Plus change
            series.Forget k

/// One component of a field in a fluid: a sum of terms Ca_Eᵏ rᵃ f(cos θ), and its value on the surface r = 1 + h.
[<Sealed>]
type internal Component<'T>(h: Series<'T>, order: int) =
    // The Taylor coefficients in r at r = 1.
    let taylor = Array.init (order + 1) (fun j -> Unknown(h.Numbers, order - j))
    let onSurface = Series.horner h (taylor |> Array.map _.Series)

    member _.OnSurface = onSurface

    member _.Add(k: int, exponent: int, angular: Polynomial<'T>) : unit =
        let mutable term = angular
        taylor[0].Add(k, term)

        for j in 1 .. order - k do
            term <- term.Scale(exponent - j + 1, j)
            taylor[j].Add(k, term)
