namespace Ehd.Perturbation

/// A polynomial in x = cos θ. It is held in Chebyshev's basis, because in powers of x
/// doubles would lose about one digit for every three degrees.
[<Sealed>]
type internal Polynomial<'T>(numbers: IArithmetic<'T>, coefficients: 'T[]) =
    let mutable degree = coefficients.Length - 1

    do
        while degree >= 0 && numbers.IsZero coefficients[degree] do
            degree <- degree - 1

    member _.Numbers = numbers

    /// −1 for the zero polynomial.
    member _.Degree = degree

    member _.IsZero = degree < 0

    /// The coefficient of Tₙ(x).
    member _.Item
        with get (n: int) = if n <= degree then coefficients[n] else numbers.Zero

    /// The polynomial times p/q.
    member this.Scale(p: int, q: int) =
        let result = Array.create (degree + 1) numbers.Zero

        for n in 0..degree do
            if not (numbers.IsZero this[n]) then
                result[n] <- numbers.Scale(this[n], p, q)

        Polynomial(numbers, result)

    member this.Times(factor: 'T) =
        let result = Array.create (degree + 1) numbers.Zero

        for n in 0..degree do
            if not (numbers.IsZero this[n]) then
                result[n] <- numbers.Multiply(this[n], factor)

        Polynomial(numbers, result)

    member this.Plus(other: Polynomial<'T>) =
        if this.IsZero then
            other
        elif other.IsZero then
            this
        else
            let result = Array.create (max degree other.Degree + 1) numbers.Zero

            for n in 0 .. result.Length - 1 do
                result[n] <- numbers.Add(this[n], other[n])

            Polynomial(numbers, result)

    /// By 2 Tᵢ Tⱼ = Tᵢ₊ⱼ + Tᵢ₋ⱼ. Half of the coefficients vanish by symmetry, and are skipped.
    member this.Product(other: Polynomial<'T>) =
        let result = Array.create (max 0 (degree + other.Degree + 1)) numbers.Zero

        for i in 0..degree do
            if not (numbers.IsZero this[i]) then
                let half = numbers.Scale(this[i], 1, 2)

                for j in 0 .. other.Degree do
                    if not (numbers.IsZero other[j]) then
                        let term = numbers.Multiply(half, other[j])
                        result[i + j] <- numbers.Add(result[i + j], term)
                        result[abs (i - j)] <- numbers.Add(result[abs (i - j)], term)

        Polynomial(numbers, result)

    /// d/dx.
    member this.Derivative() =
        let result = Array.create (degree + 3) numbers.Zero

        for n in degree .. -1 .. 1 do
            result[n - 1] <- numbers.Add(result[n + 1], numbers.Scale(this[n], 2 * n, 1))

        result[0] <- numbers.Scale(result[0], 1, 2)
        Polynomial(numbers, result)

    /// The value at x = 1.
    member this.AtPole() =
        let mutable sum = numbers.Zero

        for n in 0..degree do
            sum <- numbers.Add(sum, this[n])

        sum

    /// The value at x = 0.
    member this.AtEquator() =
        let mutable sum = numbers.Zero

        for m in 0 .. degree / 2 do
            sum <- numbers.Add(sum, numbers.Scale(this[2 * m], 1 - 2 * (m % 2), 1))

        sum

    /// The mean over the unit sphere. That of Tₙ is 1/(1 − n²) for even n.
    member this.Mean() =
        let mutable sum = numbers.Zero

        for m in 0 .. degree / 2 do
            sum <- numbers.Add(sum, numbers.Scale(this[2 * m], 1, 1 - 4 * m * m))

        sum

/// The Legendre polynomials Pₙ(x) and their derivatives up to a degree, and expansions in both.
[<Sealed>]
type internal Legendre<'T>(numbers: IArithmetic<'T>, top: int) =
    let x = Polynomial(numbers, [| numbers.Zero; numbers.One |])
    let values = Array.create (top + 1) (Polynomial(numbers, [| numbers.One |]))
    let slopes = Array.create (top + 1) (Polynomial(numbers, [||]))

    do
        for n in 1..top do
            let previous = values[max 0 (n - 2)].Scale(1 - n, n)
            values[n] <- x.Product(values[n - 1]).Scale(2 * n - 1, n).Plus previous
            slopes[n] <- values[n].Derivative()

    /// Back substitution in a basis whose member n has the degree n − offset.
    let expand (basis: Polynomial<'T>[]) (offset: int) (polynomial: Polynomial<'T>) =
        let result = Array.create (top + 1) numbers.Zero

        for degree in polynomial.Degree .. -1 .. 0 do
            let mutable excess = numbers.Scale(polynomial[degree], -1, 1)

            for n in degree + offset + 2 .. 2 .. polynomial.Degree + offset do
                excess <- numbers.Add(excess, numbers.Multiply(result[n], basis[n][degree]))

            result[degree + offset] <- numbers.Divide(numbers.Scale(excess, -1, 1), basis[degree + offset][degree])

        result

    member _.Top = top

    /// Pₙ.
    member _.Value(n: int) = values[n]

    /// Pₙ′.
    member _.Slope(n: int) = slopes[n]

    /// The cₙ of Σ cₙ Pₙ.
    member _.Expand(polynomial: Polynomial<'T>) = expand values 0 polynomial

    /// The cₙ of Σ cₙ Pₙ′.
    member _.ExpandInSlopes(polynomial: Polynomial<'T>) = expand slopes 1 polynomial
