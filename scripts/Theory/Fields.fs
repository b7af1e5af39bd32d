/// The surface r = 1 + h(cos θ), and the electric field and the flow on it, as series in Ca_E.
///
/// A θ-component is −sin θ times a polynomial in x = cos θ. Only that polynomial is kept, so ∂/∂θ becomes d/dx.
/// The normal N = r e_r − (∂r/∂θ) e_θ and the tangent T = (∂r/∂θ) e_r + r e_θ are not unit vectors, which keeps
/// square roots out of most conditions.
module internal Ehd.Perturbation.Fields

[<Sealed>]
type Geometry<'T>(h: Series<'T>, order: int) =
    let numbers = h.Numbers
    let one = Series.constant numbers numbers.One
    let x = Series.ofPolynomial (Polynomial(numbers, [| numbers.Zero; numbers.One |]))
    let sineSquared = one -. x *. x
    let r = one +. h
    let slope = h.Derivative()
    let tilt = sineSquared *. slope
    let metric = r *. r +. slope *. tilt
    let inverseLength = Series.power order -1 2 (metric -. one)
    let inverseMetric = inverseLength *. inverseLength
    let length = metric *. inverseLength

    let curvature =
        let secondDerivative = sineSquared *. slope.Derivative() -. x *. slope
        let meridional = (metric +. slope *. tilt -. secondDerivative *. r) *. inverseMetric
        let azimuthal = one +. x *. slope *. Series.power order -1 1 h
        (meridional +. azimuthal) *. inverseLength

    member _.Height = h
    member _.Radius = r

    /// dr/dx.
    member _.Slope = slope

    member _.SineSquared = sineSquared

    /// |N|, which is also |T|.
    member _.Length = length

    /// 1/|N|².
    member _.InverseMetric = inverseMetric

    /// κ = ∇ₛ·n.
    member _.Curvature = curvature

    /// v·N.
    member _.Normal(radial: Series<'T>, polar: Series<'T>) = r *. radial -. tilt *. polar

    /// v·T, without its factor −sin θ.
    member _.Tangential(radial: Series<'T>, polar: Series<'T>) = slope *. radial +. r *. polar

/// A vector field on one side of the surface.
[<Sealed>]
type VectorField<'T>(surface: Geometry<'T>, order: int) =
    let radial = Component(surface.Height, order)
    let polar = Component(surface.Height, order)

    member _.Radial = radial
    member _.Polar = polar
    member val Normal = surface.Normal(radial.OnSurface, polar.OnSurface)
    member val Tangential = surface.Tangential(radial.OnSurface, polar.OnSurface)

/// The field of a leaky dielectric drop in the applied field ∇(r^harmonic P_harmonic). The ratio Eₙ/Eₙⁱ is complex, and
/// unless its imaginary part is 0 the field is a phasor.
[<Sealed>]
type ElectricField<'T>(surface: Geometry<'T>, legendre: Legendre<'T>, order: int, harmonic: int, ratio: 'T * 'T) =
    let numbers = surface.Height.Numbers
    let conductivity, susceptance = ratio
    let isPhasor = not (numbers.IsZero susceptance)

    let parts =
        List.init (if isPhasor then 2 else 1) (fun _ -> VectorField(surface, order), VectorField(surface, order))

    // What the other part adds to this one in a product with 1 + i factor.
    let crossed (part: int) (factor: 'T) = if part = 0 then numbers.Scale(factor, -1, 1) else factor

    let currentJumps =
        parts
        |> List.mapi (fun part (outside, inside) ->
            let own = outside.Normal -. inside.Normal.Times conductivity
            if isPhasor then own -. (snd parts[1 - part]).Normal.Times(crossed part susceptance) else own)

    let tangentialJumps = [ for outside, inside in parts -> outside.Tangential -. inside.Tangential ]

    /// Adds amplitude · ∇(rᵃ Pₙ) at order k.
    let addGradient (field: VectorField<'T>) (k: int) (n: int) (a: int) (amplitude: 'T) =
        field.Radial.Add(k, a - 1, legendre.Value(n).Times(numbers.Scale(amplitude, a, 1)))
        field.Polar.Add(k, a - 1, legendre.Slope(n).Times amplitude)

    /// The parts of a number over n × ratio + n + 1.
    let overResponse (n: int) (number: 'T list) : 'T list =
        let real = numbers.Add(numbers.Scale(conductivity, n, 1), numbers.Scale(numbers.One, n + 1, 1))

        if isPhasor then
            let slope = numbers.Divide(numbers.Scale(susceptance, -n, 1), real)
            let size = numbers.Multiply(real, numbers.Add(numbers.One, numbers.Multiply(slope, slope)))
            let other (part: int) = numbers.Multiply(crossed part slope, number[1 - part])
            number |> List.mapi (fun part own -> numbers.Divide(numbers.Add(own, other part), size))
        else
            [ numbers.Divide(number.Head, real) ]

    do addGradient (fst parts.Head) 0 harmonic harmonic numbers.One

    /// The field outside and inside: its real part, and then a phasor's imaginary one.
    member _.Parts: (VectorField<'T> * VectorField<'T>) list = parts

    /// Adds the solid harmonics that cancel the jumps in current and in tangential field at order k.
    member _.Solve(k: int) : unit =
        let currents = [ for jump in currentJumps -> legendre.Expand jump[k] ]
        let tangentials = [ for jump in tangentialJumps -> legendre.ExpandInSlopes jump[k] ]

        // Only degrees with the parity of the applied field arise.
        for n in 2 - harmonic % 2 .. 2 .. legendre.Top do
            let drive (current: 'T[]) (tangential: 'T[]) =
                numbers.Add(current[n], numbers.Scale(tangential[n], n + 1, 1))

            let inners = overResponse n (List.map2 drive currents tangentials)

            for (outside, inside), inner, tangential in List.zip3 parts inners tangentials do
                addGradient inside k n n inner
                addGradient outside k n (-n - 1) (numbers.Add(inner, numbers.Scale(tangential[n], -1, 1)))

/// Lamb's solution on both sides, and the jump in its stress (outside less inside).
[<Sealed>]
type Flow<'T>(surface: Geometry<'T>, legendre: Legendre<'T>, order: int, viscosity: 'T) =
    let numbers = surface.Height.Numbers
    let x = legendre.Value 1
    let outside = VectorField(surface, order)
    let inside = VectorField(surface, order)
    let radialStress = Component(surface.Height, order)
    let shearStress = Component(surface.Height, order)
    let polarStress = Component(surface.Height, order)

    /// Adds the Stokes flow u_r = rᵃ Pₙ, u_θ = (a + 2)/(n(n + 1)) rᵃ ∂Pₙ/∂θ, whose stress enters the jump with a weight.
    let addMode (field: VectorField<'T>) (weight: 'T) (k: int) (n: int) (a: int) (amplitude: 'T) =
        let m = n * (n + 1)
        let value, slope = legendre.Value n, legendre.Slope n
        let stress = numbers.Multiply(weight, amplitude)
        // m times the pressure's factor of r^(a − 1) Pₙ.
        let pressure = a * ((a + 2) * (a + 1) - m)
        let polar = value.Scale(-2 * m * (a + 1) - pressure, m).Plus(x.Product(slope).Scale(2 * (a + 2), m))
        field.Radial.Add(k, a, value.Times amplitude)
        field.Polar.Add(k, a, slope.Times(numbers.Scale(amplitude, a + 2, m)))
        radialStress.Add(k, a - 1, value.Times(numbers.Scale(stress, 2 * a * m - pressure, m)))
        shearStress.Add(k, a - 1, slope.Times(numbers.Scale(stress, (a - 1) * (a + 2) + m, m)))
        polarStress.Add(k, a - 1, polar.Times stress)

    /// Adds the flow on one side that has u_r = normal · Pₙ and u_θ = slip · ∂Pₙ/∂θ on the unit sphere.
    let addFlow (isInside: bool) (k: int) (n: int) (normal: 'T) (slip: 'T) =
        if not (numbers.IsZero normal && numbers.IsZero slip) then
            let field = if isInside then inside else outside
            let weight = if isInside then numbers.Scale(viscosity, -1, 1) else numbers.One
            let a = if isInside then n + 1 else -n
            let upper = numbers.Add(numbers.Scale(slip, n * (n + 1), 2), numbers.Scale(normal, -a, 2))
            addMode field weight k n a upper
            addMode field weight k n (a - 2) (numbers.Add(normal, numbers.Scale(upper, -1, 1)))

    let stop (isInside: bool) (k: int) =
        let field = if isInside then inside else outside
        let normal = legendre.Expand(field.Normal[k].Scale(-1, 1))
        let slip = legendre.ExpandInSlopes(field.Tangential[k].Scale(-1, 1))

        for n in 2..2 .. legendre.Top do
            addFlow isInside k n normal[n] slip[n]

    member _.RadialStress = radialStress.OnSurface
    member _.ShearStress = shearStress.OnSurface
    member _.PolarStress = polarStress.OnSurface

    /// Cancels the velocity that the lower orders leave on the surface at order k.
    member _.BringSurfaceToRest(k: int) : unit =
        stop true k
        stop false k

    /// Lets the surface slide with u_θ = slip · ∂Pₙ/∂θ. This adds −(2n + 1)(1 + λ) · slip to the tangential stress.
    member _.Slide(k: int, n: int, slip: 'T) : unit =
        addFlow true k n numbers.Zero slip
        addFlow false k n numbers.Zero slip
