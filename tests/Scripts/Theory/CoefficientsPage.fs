/// Keeps docs/coefficients.md equal to what the code derives.
module Ehd.Tests.Theory.CoefficientsPage

open System
open System.IO
open Expecto
open Fractions
open Ehd

let private introduction =
    """# Corrected coefficients

The steady shape is r = 1 + Σ Ca_Eᵏ Fₙ⁽ᵏ⁾ Pₙ(cos θ), and its deformation is D = Σ Ca_Eᵏ D⁽ᵏ⁾. R, Q and λ are the
conductivity, permittivity and viscosity of the drop over those of the medium; some authors invert R, Q or both.
The fields have unit strength: for a strength E, multiply order k by E²ᵏ. The volume fixes F₀⁽¹⁾ = 0 and
F₀⁽²⁾ = −Σ (Fₙ⁽¹⁾)²/(2n + 1).

The quadrupole sections replace the appendix of Sorgentone, Tornberg and Vlahovska ([errata](model.md#errata)). The
covered drop has Pe = ∞; to second order it depends neither on λ nor on the equation of state.

A test keeps this page equal to the output of `Theory.formulas`, which also gives third order, second order with
diffusion, and each formula as F# ([theory](theory.md#closed-forms)).
"""

let private equation (name: string) (formula: Formula) =
    let parts = name.Substring(1).Split '_'
    let symbol = if name.StartsWith 'D' then $"D^{{({parts[0]})}}" else $"F_{parts[0]}^{{({parts[1]})}}"
    $"```math\n{symbol} = {Formula.latex formula}\n```\n"

let private section (title: string) (formulas: Map<string, Formula>) =
    [
        $"## {title}\n"
        for k in 1..2 do
            for name in [ for n in 2..2..8 -> $"F{n}_{k}" ] @ [ $"D{k}" ] do
                if formulas.ContainsKey name then
                    equation name formulas[name]
    ]

let private page () =
    [
        introduction
        for field in [ TheoryField.Uniform; TheoryField.Quadrupole ] do
            let clean = Theory.formulas 2 field TheorySurface.Clean
            let atEqualViscosity = clean |> Map.map (fun _ -> Formula.substitute [ "lambda", Fraction.One ])
            yield! section $"{field} field, covered drop" (Theory.formulas 2 field TheorySurface.Covered)
            yield! section $"{field} field, clean drop at λ = 1" atEqualViscosity
            yield! section $"{field} field, clean drop at any λ" clean

            yield!
                section
                    $"{field} field, diffusion at χ = Pe |γ′(1)|/Ca_E"
                    (Theory.formulas 1 field TheorySurface.Diffusive)
    ]
    |> String.concat "\n"

[<Tests>]
let coefficientsPage =
    test "Theory: the page of corrected coefficients equals what the code derives" {
        let beside (name: string) = Path.Combine(AppContext.BaseDirectory, name)
        let derived = (page ()).ReplaceLineEndings "\n"

        if File.ReadAllText(beside "coefficients.md").ReplaceLineEndings "\n" <> derived then
            File.WriteAllText(beside "coefficients.derived.md", derived)

            failtest
                $"""docs/coefficients.md differs from the derivation, which is in {beside "coefficients.derived.md"}."""
    }
