namespace Ehd.Perturbation

open Fractions

/// The numbers that the derivation runs on: doubles, exact fractions or rational functions.
type internal IArithmetic<'T> =
    abstract Zero: 'T
    abstract One: 'T
    abstract IsZero: 'T -> bool
    abstract Add: 'T * 'T -> 'T
    abstract Multiply: 'T * 'T -> 'T
    abstract Divide: 'T * 'T -> 'T
    /// The value times p/q.
    abstract Scale: value: 'T * p: int * q: int -> 'T

module internal Arithmetic =

    let doubles () : IArithmetic<float> =
        { new IArithmetic<float> with
            member _.Zero = 0.0
            member _.One = 1.0
            member _.IsZero a = (a = 0.0)
            member _.Add(a, b) = a + b
            member _.Multiply(a, b) = a * b
            member _.Divide(a, b) = a / b
            member _.Scale(a, p, q) = a * float p / float q
        }

    let fractions () : IArithmetic<Fraction> =
        { new IArithmetic<Fraction> with
            member _.Zero = Fraction.Zero
            member _.One = Fraction.One
            member _.IsZero a = a.IsZero
            member _.Add(a, b) = a + b
            member _.Multiply(a, b) = a * b
            member _.Divide(a, b) = a / b
            member _.Scale(a, p, q) = a * Fraction(bigint p, bigint q)
        }
