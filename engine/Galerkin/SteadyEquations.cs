namespace Ehd.Engine;

/// <summary>
/// The steady equations at one degree. The unknown z holds three scalars of degree below p, and then Ca_E:
/// the shape h; ψ, with γ = 1 − |γ′(1)| ψ, in which the Marangoni stress is linear; and the jump j of the current.
/// The surface is x = c + a (1 + h − h₂)(ξ + H ξ), where ξ·H ξ = h₂ is the part of degree 2. To first order that is the
/// radius 1 + h, but it holds any ellipsoid exactly. A drop that settles is seen from its centroid.
/// </summary>
internal sealed class SteadyEquations
{
    private readonly SteadyProblem problem;
    private readonly Suspension suspension;
    private readonly SurfaceCharge charging;
    private readonly double[] position,
        concentration,
        tension,
        charge;
    private readonly bool symmetric;
    private readonly SymmetryPlanes planes;

    /// <param name="problem">The case.</param>
    /// <param name="p">The degree.</param>
    /// <param name="symmetric">Whether z keeps the symmetry about the centre that the steady states have.</param>
    public SteadyEquations(SteadyProblem problem, int p, bool symmetric)
    {
        (this.problem, this.symmetric, Basis) = (problem, symmetric, Basis.Of(p, problem.Setting.IsAxial));
        planes = symmetric ? problem.Accuracy.Planes : default;
        Collocation collocation = Collocation.Of(Basis, planes, symmetric && !problem.Settles ? problem.Parity : 0);

        // Folds and growth rates come from differences, which need more than the usual accuracy.
        double inner = Math.Clamp(1e-6 * problem.FoldTolerance, 1e-14, problem.Accuracy.Inner);
        suspension = new(problem.Setting.Problem, [collocation], inner, problem.Accuracy.Workers);
        charging = SurfaceCharge.Of(suspension);
        (position, concentration, tension, charge) = (
            new double[3 * Size],
            new double[Size],
            new double[Size],
            new double[Size]
        );
    }

    public Basis Basis { get; }

    /// <summary>The surface at the last z.</summary>
    public Surface Surface => suspension.Surfaces[0];

    private int Size => Basis.Count;

    private Drop Drop => problem.Drop;

    private ChargeConvection Charging => problem.Setting.Problem.Charging;

    /// <summary>Whether one of the three scalars is an unknown of this case.</summary>
    public bool Has(int scalar) => scalar == 0 || (scalar == 1 ? !problem.Law.IsClean : Charging.IsConvected);

    public double[] Sphere(double capillaryNumber)
    {
        double[] z = new double[3 * Size + 1];
        (z[Size], z[^1]) = (Basis.One * problem.Law.Pressure(problem.MeanConcentration), capillaryNumber);
        return z;
    }

    /// <summary>The state, tension and velocity at the last z.</summary>
    public HarmonicForm Capture()
    {
        double[] centred = [.. position];
        if (problem.Settles)
        {
            (Basis.One * (Drop.Center - Surface.Centroid)).AddTo(centred, Size, 0);
        }

        State state = new(suspension.Layout, centred, [.. concentration], [.. charge]);
        return new(state, [.. tension], [.. suspension.Velocity]);
    }

    /// <summary>
    /// The rates of change of ∫ x·n Y dS, ∫ Γ Y dS and ∫ q Y dS at points that stay still. The first two are conserved
    /// at degree 0, so there they are replaced by what the volume and the mass lack.
    /// </summary>
    [MethodImpl(Hot)]
    public double[] Rates(double[] z)
    {
        problem.Evaluations++;
        PlaceSurface(z.Block(0, Size));
        suspension.Move(position);
        SpreadSurfactant(z.Block(1, Size));
        charging.SolveSteady(z.Block(2, Size));
        suspension.Electric.Charge(charge);
        suspension.SolveFlow(tension, z[^1], problem.GravityShare(z[^1])[0]);

        double[] rates = new double[z.Length],
            slip = RelativeVelocity();
        double area = 4 * Math.PI * Drop.Radius * Drop.Radius;
        SurfaceTransport.NormalMoments(Surface, slip, rates.Block(0, Size));
        rates[0] = (area * Drop.Radius / 3 - Surface.Volume) / Basis.One;
        if (Has(1))
        {
            SurfactantRate(slip, rates.Block(1, Size));
            rates[Size] =
                (area * problem.MeanConcentration - SurfaceTransport.Total(Surface, concentration)) / Basis.One;
        }

        charging.SteadyRate(charge, z.Block(2, Size), slip, rates.Block(2, Size));
        return rates;
    }

    /// <summary>The error in z, as the equations linearised on the sphere see it.</summary>
    [MethodImpl(Hot)]
    public double[] Residual(double[] z)
    {
        double[] r = Rates(z);
        double a = Drop.Radius,
            mean = problem.MeanConcentration,
            ca = z[^1];
        double slope = problem.Law.AtPressure(problem.Law.Pressure(mean)).Slope,
            elasticity = problem.Law.Elasticity;
        for (int i = 0; i < Size; i++)
        {
            (int n, int m) = Basis.Modes[i];
            bool free = n < Basis.Degree && (m == 0 || !Basis.IsAxial),
                even = n % 2 == 0;
            r[2 * Size + i] *=
                free && (problem.Settles || even == problem.Parity > 0)
                    ? -Charging.Time
                        / (1 + Charging.Diffusivity * n * (n + 1) * Charging.RelaxationTime(Drop) / (a * a))
                    : 0;
            (double shape, double surfactant) = (r[i] / (a * a), r[Size + i] / a);
            if (!free || !(even || problem.Settles))
            {
                // The odd degrees vanish by symmetry, and holding them at zero pins the centroid.
                (r[i], r[Size + i]) = (0, 0);
            }
            else if (n == 0)
            {
                (r[i], r[Size + i]) = (-shape / a, Has(1) ? (2 * mean * shape - surfactant) / (a * slope) : 0);
            }
            else if (n == 1)
            {
                // The shape's degree 1 is a translation, which the drop's own velocity takes up.
                (double drift, double along) = SphereResponse(n, 2 * elasticity, -elasticity);
                double response = mean * (along - drift) - ca * slope / (a * Drop.Pe);
                (r[i], r[Size + i]) = (0, Has(1) ? ca * surfactant / (2 * response) : 0);
            }
            else
            {
                (double hh, double ht) = SphereResponse(n, -(n - 1.0) * (n + 2) * problem.Law.Tension(mean), 0);
                (double sh, double st) = SphereResponse(n, 2 * elasticity, -elasticity);
                (ht, st) = (mean * ht, Has(1) ? mean * st - ca * slope / (a * Drop.Pe) : 1);
                surfactant = Has(1) ? surfactant / (n * (n + 1)) : ht / hh * shape;
                double scale = ca / (hh * st - sh * ht);
                (r[i], r[Size + i]) = (
                    scale * (st * shape - sh * surfactant),
                    Has(1) ? scale * (hh * surfactant - ht * shape) : 0
                );
            }
        }

        Basis.Mirror(r.Block(0, Size), planes);
        Basis.Mirror(r.Block(1, Size), planes);
        return r;
    }

    // The flow u = normal Y r̂ + tangential ∇Y that a force of the same form drives on the unit sphere.
    private (double Normal, double Tangential) SphereResponse(int n, double normal, double tangential)
    {
        (double w, _, double v) = DoubleLayerEquation.SphereEigenvalues(n);
        double lambda = Drop.Lambda,
            scale = 2.0 / ((2 * n + 1) * (2 * n + 1));
        double outward = scale * n / (2 * n + 3) * (n * tangential - normal) / (1 + lambda - (lambda - 1) * v);
        double inward =
            scale * (n + 1) / (2 * n - 1) * ((n + 1) * tangential + normal) / (1 + lambda - (lambda - 1) * w);
        return (n * inward - (n + 1) * outward, inward + outward);
    }

    [MethodImpl(Hot)]
    private void PlaceSurface(ReadOnlySpan<double> h)
    {
        using Scratch scratch = new();
        Grid grid = Grid.Of(Basis);
        int n = grid.Count;
        Span<double> rest = scratch.Span(Size),
            radius = scratch.Span(n),
            points = scratch.Span(3 * n);
        Basis.Filter(h, static degree => degree == 2 ? 0 : 1, rest);
        grid.Synthesize(rest, radius);

        double scale = Math.Sqrt(15) / (2 * Basis.One),
            zonal = h[2] / Math.Sqrt(3);
        (double xz, double yz) = (h[Basis.Index(2, 1)], h[Basis.Index(2, -1)]);
        (double xx, double xy) = Basis.IsAxial ? (0, 0) : (h[Basis.Index(2, 2)], h[Basis.Index(2, -2)]);
        Mat3 stretch =
            Mat3.Identity + scale * new Mat3(new(xx - zonal, xy, xz), new(xy, -xx - zonal, yz), new(xz, yz, 2 * zonal));
        for (int i = 0; i < n; i++)
        {
            (Drop.Radius * (1 + radius[i]) * (stretch * grid.Directions[i])).Write(points, n, i);
        }

        grid.AnalyzeVector(points, position);
        (Basis.One * Drop.Center).AddTo(position, Size, 0);
    }

    [MethodImpl(Hot)]
    private void SpreadSurfactant(ReadOnlySpan<double> psi)
    {
        using Scratch scratch = new();
        Vectors.Scale(-problem.Law.Elasticity, psi, tension);
        tension[0] += Basis.One;
        psi.CopyTo(concentration);
        concentration[0] += Basis.One;
        if (problem.Law.Coverage > 0)
        {
            Span<double> values = scratch.Span(Surface.Fine.Count);
            Surface.Fine.Synthesize(psi, values);
            foreach (ref double value in values)
            {
                value = problem.Law.AtPressure(value).Concentration;
            }

            Surface.Fine.AnalyzeScalar(values, concentration);
        }
    }

    private double[] RelativeVelocity()
    {
        if (!problem.Settles)
        {
            return suspension.Velocity;
        }

        using Scratch scratch = new();
        Span<double> values = scratch.Span(3 * Surface.Fine.Count);
        Surface.Fine.Synthesize(suspension.Velocity, values);
        double[] relative = [.. suspension.Velocity];
        (-Basis.One * Surface.CentroidVelocity(values)).AddTo(relative, Size, 0);
        return relative;
    }

    private void SurfactantRate(double[] slip, Span<double> rate)
    {
        using Scratch scratch = new();
        Span<double> other = scratch.Zeros(Size);
        if (symmetric && double.IsInfinity(Drop.Pe) && problem.Setting.HasAxisymmetricFlow)
        {
            // Γu = 0 means u = 0 here. Asking for that keeps the equations regular where Γ passes through 0.
            other[0] = Basis.One * problem.MeanConcentration;
            SurfaceTransport.Convection(Surface, other, perParameterArea: false, slip, rate);
            return;
        }

        SurfaceTransport.Convection(Surface, concentration, perParameterArea: false, slip, rate);
        SurfaceTransport.Moments(Surface, concentration, 0, 1 / Drop.Pe, other);
        Vectors.Add(-1, other, rate);
    }
}
