namespace Ehd.Perturbation

open Ehd.Perturbation.Fields

/// How the surface answers a tangential stress.
[<RequireQualifiedAccess>]
type internal Regime =
    /// It slides, at a uniform tension.
    | Clean
    /// Surfactant that does not diffuse holds it still.
    | Immobile
    /// It slides against surfactant that diffuses, at a fixed χ = Pe |γ′(1)|/Ca_E.
    | Diffusive

/// One steady drop of radius 1. Both equations of state are γ = 1 + (B/c) ln(1 − c(Γ − 1)); the linear one has c = 0.
type internal Problem<'T> =
    {
        /// The degree of the applied potential: 1 for the uniform field, 2 for the quadrupole.
        Harmonic: int
        /// The square of the field's strength.
        Intensity: 'T
        Regime: Regime
        /// Eₙ/Eₙⁱ, or its real part in an alternating field.
        Conductivity: 'T
        /// Its imaginary part.
        Susceptance: 'T
        Permittivity: 'T
        Viscosity: 'T
        /// B = |γ′(1)|.
        Elasticity: 'T
        /// c = xₛ/(1 − xₛ).
        Crowding: 'T
        /// χ.
        Diffusion: 'T
    }

/// The coefficients of Ca_Eᵏ, indexed by k from 0 and then by n.
type internal Solution<'T> =
    {
        D: 'T[]
        /// Of Pₙ in r − 1.
        Shape: 'T[][]
        /// Of Pₙ in B(Γ − 1), at first order only.
        Surfactant: 'T[]
    }

/// The steady shape as a series in Ca_E, by domain perturbation.
module internal Derivation =

    /// The highest order of any series. The cost in fractions grows about as the fifth power of the order.
    [<Literal>]
    let MaxOrder = 12

    /// The electric and viscous traction on the surface: its normal part, and its part along T times |N|.
    let private traction (surface: Geometry<'T>) (field: ElectricField<'T>) (flow: Flow<'T>) (permittivity: 'T) =
        let jump (product: VectorField<'T> -> Series<'T>) =
            field.Parts
            |> List.map (fun (outside, inside) -> product outside -. (product inside).Times permittivity)
            |> List.reduce (+.)

        let square (part: Component<'T>) = part.OnSurface *. part.OnSurface

        // Maxwell's stress has σ_rr = −σ_θθ = ε(E_r² − E_θ²)/2 and σ_rθ = ε E_r E_θ.
        let pull = jump (fun e -> (square e.Radial -. surface.SineSquared *. square e.Polar).Scale(1, 2))

        let shear = flow.ShearStress +. jump (fun e -> e.Radial.OnSurface *. e.Polar.OnSurface)
        let radial = surface.Normal(flow.RadialStress +. pull, shear)
        let polar = surface.Radius *. shear -. surface.Slope *. (flow.PolarStress -. pull)
        surface.Normal(radial, polar) *. surface.InverseMetric, surface.Tangential(radial, polar)

    /// The series of D = (r(0) − r(π/2))/(r(0) + r(π/2)).
    let private deformation (order: int) (h: Series<'T>) : Series<'T> =
        let numbers = h.Numbers
        let pole = Series(numbers, fun k -> Polynomial(numbers, [| h[k].AtPole() |]))
        let equator = Series(numbers, fun k -> Polynomial(numbers, [| h[k].AtEquator() |]))
        (pole -. equator).Scale(1, 2) *. Series.power order -1 1 ((pole +. equator).Scale(1, 2))

    /// The surfactant's distribution and the tension that it causes.
    [<Sealed>]
    type private Surfactant<'T>(surface: Geometry<'T>, order: int, problem: Problem<'T>) =
        let numbers = surface.Height.Numbers
        // B(Γ − 1): with this unknown, B drops out of the first order.
        let excess = Unknown(numbers, order)
        let inverseElasticity = numbers.Divide(numbers.One, problem.Elasticity)
        let crowding = numbers.Scale(numbers.Multiply(problem.Crowding, inverseElasticity), -1, 1)

        member _.Excess = excess

        member val Tension = Series.constant numbers numbers.One -. Series.logarithm order crowding excess.Series

        /// B ln Γ. No surfactant crosses a latitude, so χ Ca_E u is its gradient.
        member val Potential = Series.logarithm order inverseElasticity excess.Series

        /// B Γ dS/dΩ, whose mean is B.
        member val Mass =
            (Series.constant numbers problem.Elasticity +. excess.Series) *. (surface.Radius *. surface.Length)

    /// Stress at order k − 1 fixes tension and shape at order k, because the capillary force is divided by Ca_E.
    let private shape (legendre: Legendre<'T>) (numbers: IArithmetic<'T>) (order: int) (problem: Problem<'T>) =
        let height = Unknown(numbers, order)
        let surface = Geometry(height.Series, order)

        let field =
            ElectricField(surface, legendre, order - 1, problem.Harmonic, (problem.Conductivity, problem.Susceptance))

        let flow = Flow(surface, legendre, order - 1, problem.Viscosity)
        let surfactant = Surfactant(surface, order, problem)
        let normalTraction, tangentialTraction = traction surface field flow problem.Permittivity
        let marangoni = surfactant.Tension.Derivative() *. surface.Length
        let capillary = surfactant.Tension *. surface.Curvature
        let volume = surface.Radius *. surface.Radius *. surface.Radius

        let uniform (value: 'T) (p: int) (q: int) = Polynomial(numbers, [| numbers.Scale(value, p, q) |])

        let balanceTangentialStress (k: int) =
            let stress = legendre.ExpandInSlopes(tangentialTraction[k - 1].Plus marangoni[k])

            for n in 2..2 .. 2 * problem.Harmonic * k do
                let drag = numbers.Scale(numbers.Add(numbers.One, problem.Viscosity), 2 * n + 1, 1)

                match problem.Regime with
                | Regime.Clean -> flow.Slide(k - 1, n, numbers.Divide(stress[n], drag))
                | Regime.Immobile -> surfactant.Excess.Add(k, legendre.Value(n).Times stress[n])
                | Regime.Diffusive ->
                    // The unknown excess G and slip V obey G = stress − drag · V and G + potential = χ V.
                    let potential = (legendre.Expand surfactant.Potential[k])[n]
                    let slip = numbers.Divide(numbers.Add(stress[n], potential), numbers.Add(drag, problem.Diffusion))
                    let excess = numbers.Add(numbers.Multiply(problem.Diffusion, slip), numbers.Scale(potential, -1, 1))
                    flow.Slide(k - 1, n, slip)
                    surfactant.Excess.Add(k, legendre.Value(n).Times excess)

        // Pₙ adds (n − 1)(n + 2) Pₙ to the curvature. The pressure inside takes up degree 0.
        let balanceNormalStress (k: int) =
            let stress = legendre.Expand(normalTraction[k - 1].Plus(capillary[k].Scale(-1, 1)))

            for n in 2..2 .. 2 * problem.Harmonic * k do
                height.Add(k, legendre.Value(n).Times(numbers.Scale(stress[n], 1, (n - 1) * (n + 2))))

        for k in 1..order do
            field.Solve(k - 1)
            flow.BringSurfaceToRest(k - 1)
            balanceTangentialStress k
            balanceNormalStress k
            height.Add(k, uniform (volume[k].Mean()) -1 3)

            if not problem.Regime.IsClean && k < order then
                surfactant.Excess.Add(k, uniform (surfactant.Mass[k].Mean()) -1 1)

        height.Series, surfactant.Excess.Series

    let solve (numbers: IArithmetic<'T>) (order: int) (problem: Problem<'T>) : Solution<'T> =
        let legendre = Legendre(numbers, 2 * problem.Harmonic * order)
        let h, excess = shape legendre numbers order problem
        let d = deformation order h

        let solution =
            {
                D = Array.create (order + 1) numbers.Zero
                Shape = Array.create (order + 1) [||]
                Surfactant = legendre.Expand(excess[1].Times problem.Intensity)
            }
        // The shape depends on the field's strength only through Ca_E times its square.
        let mutable scale = numbers.One

        for k in 0..order do
            solution.D[k] <- numbers.Multiply(d[k][0], scale)
            solution.Shape[k] <- legendre.Expand(h[k].Times scale)
            scale <- numbers.Multiply(scale, problem.Intensity)

        solution

    /// The coefficients by their names: D1, D2, …, and F2_1 for that of P₂ at first order.
    let byName (harmonic: int) (solution: Solution<'T>) : Map<string, 'T> =
        Map
            [
                for k in 1 .. solution.D.Length - 1 do
                    $"D{k}", solution.D[k]

                    for n in 0..2 .. 2 * harmonic * k do
                        $"F{n}_{k}", solution.Shape[k][n]
            ]
