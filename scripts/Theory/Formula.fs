namespace Ehd

open System
open Fractions
open Ehd.Perturbation

/// <summary>
/// An exact rational function of R, Q and lambda (each the drop's value over the medium's), and of the surfactant's
/// chi, B and c. Formulas combine with + − * / and <c>pown</c>, and are equal if they are the same function.
/// </summary>
[<Sealed>]
type Formula internal (quotient: Quotient) =
    static let ofInteger (value: int) = Formula(Quotient.constant (Fraction value))

    member internal _.Quotient = quotient

    /// The formula 0.
    static member Zero: Formula = ofInteger 0

    /// The formula 1.
    static member One: Formula = ofInteger 1

    /// The negative.
    static member (~-)(a: Formula) : Formula = Formula(Quotient.scale Fraction.MinusOne a.Quotient)

    /// The sum.
    static member (+)(a: Formula, b: Formula) : Formula = Formula(Quotient.cancel (Quotient.add a.Quotient b.Quotient))

    /// The difference.
    static member (-)(a: Formula, b: Formula) : Formula = a + -b

    /// The product.
    static member (*)(a: Formula, b: Formula) : Formula =
        Formula(Quotient.cancel (Quotient.multiply a.Quotient b.Quotient))

    /// The quotient.
    static member (/)(a: Formula, b: Formula) : Formula = a * Formula(Quotient.reciprocal b.Quotient)

    /// The sum with an integer.
    static member (+)(a: Formula, b: int) : Formula = a + ofInteger b

    /// The sum with an integer.
    static member (+)(a: int, b: Formula) : Formula = ofInteger a + b

    /// The difference from an integer.
    static member (-)(a: Formula, b: int) : Formula = a - ofInteger b

    /// The difference from an integer.
    static member (-)(a: int, b: Formula) : Formula = ofInteger a - b

    /// The product with an integer.
    static member (*)(a: Formula, b: int) : Formula = a * ofInteger b

    /// The product with an integer.
    static member (*)(a: int, b: Formula) : Formula = ofInteger a * b

    /// The quotient by an integer.
    static member (/)(a: Formula, b: int) : Formula = a / ofInteger b

    /// An integer over a formula.
    static member (/)(a: int, b: Formula) : Formula = ofInteger a / b

    /// Whether the other is a formula for the same function.
    override _.Equals(other: objnull) : bool =
        match other with
        | :? Formula as other -> (Quotient.add quotient (Quotient.scale Fraction.MinusOne other.Quotient)).Scale.IsZero
        | _ -> false

    /// A hash that does not depend on how the function is written.
    override _.GetHashCode() : int =
        // By Gauss's lemma, all ways of writing a function with primitive polynomials share this number.
        quotient.Scale.GetHashCode()

    /// The formula as F#.
    override _.ToString() : string = Notation.fsharp quotient

/// Building, evaluating and printing formulas.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Formula =

    let private requireKnown (name: string) : unit =
        if not (Array.contains name Multivariate.variables) then
            let known = String.Join(", ", Multivariate.variables)
            invalidArg (nameof name) $"A formula has no variable '{name}'. Its variables are {known}."

    /// The variable "R", "Q", "lambda", "chi", "B" or "c".
    let variable (name: string) : Formula =
        requireKnown name
        Formula(Quotient.variable name)

    /// The names of the variables that a formula contains.
    let variables (formula: Formula) : string list = Quotient.variables formula.Quotient

    /// Gives some of the variables values. A pole raises a DivideByZeroException.
    let substitute (values: (string * Fraction) list) (formula: Formula) : Formula =
        let replace (quotient: Quotient) (name: string, value: Fraction) =
            requireKnown name

            if value.Denominator.IsZero then
                invalidArg (nameof values) $"{name} = {value}, but it must be finite."

            Quotient.substitute name (value.Reduce()) quotient

        Formula(List.fold replace formula.Quotient values)

    /// The exact value. Every variable that the formula contains needs a value; others may have one.
    let evaluate (values: (string * Fraction) list) (formula: Formula) : Fraction =
        let result = substitute values formula

        match variables result with
        | [] -> result.Quotient.Scale
        | missing -> invalidArg (nameof values) $"""The formula needs a value for {String.Join(", ", missing)}."""

    /// The formula as LaTeX, with a factored denominator. A long one takes several lines, in amsmath's `aligned`.
    let latex (formula: Formula) : string = Notation.latex formula.Quotient

    /// The formula as an F# expression in floats, with a factored denominator.
    let fsharp (formula: Formula) : string = Notation.fsharp formula.Quotient
