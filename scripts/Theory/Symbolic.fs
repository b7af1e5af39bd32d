namespace Ehd

/// The applied field of a closed form, at unit strength.
type TheoryField =
    /// (0, 0, 1).
    | Uniform = 1
    /// (−x, −y, 2z).
    | Quadrupole = 2

/// The surface of a closed form.
type TheorySurface =
    /// No surfactant, at any viscosity ratio.
    | Clean = 0
    /// Insoluble surfactant at Pe = ∞.
    | Covered = 1
    /// Insoluble surfactant at a fixed χ = Pe |γ′(1)|/Ca_E.
    | Diffusive = 2

namespace Ehd.Perturbation

open System.Collections.Concurrent
open Fractions
open Ehd

/// The derivation, run on rational functions.
module internal Symbolic =

    /// The formulas grow some ten times longer with each order.
    let maxOrder (regime: Regime) : int = if regime.IsDiffusive then 2 else 3

    let harmonic (field: TheoryField) : int =
        match field with
        | TheoryField.Uniform -> 1
        | TheoryField.Quadrupole -> 2
        | _ -> invalidArg (nameof field) $"field = {field}, but it must be Uniform or Quadrupole."

    let regime (surface: TheorySurface) : Regime =
        match surface with
        | TheorySurface.Clean -> Regime.Clean
        | TheorySurface.Covered -> Regime.Immobile
        | TheorySurface.Diffusive -> Regime.Diffusive
        | _ -> invalidArg (nameof surface) $"surface = {surface}, but it must be Clean, Covered or Diffusive."

    let private derive (order: int, harmonic: int, regime: Regime) : Map<string, Formula> =
        let solution =
            Derivation.solve
                (Quotient.arithmetic ())
                order
                {
                    Harmonic = harmonic
                    Intensity = Quotient.constant Fraction.One
                    Regime = regime
                    Conductivity = Quotient.variable "R"
                    Susceptance = Quotient.constant Fraction.Zero
                    Permittivity = Quotient.variable "Q"
                    Viscosity = Quotient.variable "lambda"
                    Elasticity = Quotient.variable "B"
                    Crowding = Quotient.variable "c"
                    Diffusion = Quotient.variable "chi"
                }

        // Higher orders are often multiples of the first, and read far better with it written out.
        let firstOrder = solution.Shape[1] |> Array.map (fun mode -> (Quotient.cancel mode).Rest)

        Derivation.byName harmonic solution
        |> Map.map (fun _ quotient -> Formula(quotient |> Quotient.cancel |> Quotient.factorOut firstOrder))

    let private derived = ConcurrentDictionary<int * int * Regime, Map<string, Formula>>()

    let formulas (order: int) (harmonic: int) (regime: Regime) : Map<string, Formula> =
        derived.GetOrAdd((order, harmonic, regime), derive)
