namespace Ehd.Engine;

/// <summary>
/// Transport along a moving surface, for surfactant and charge alike. In weak form, on points that move at ẋ,
/// d/dt ∫ c Y dS = ∫ c (u − ẋ)·∇ₛY dS − (1/Pe) ∫ ∇ₛc·∇ₛY dS, so Y = 1 conserves the total.
/// </summary>
internal static class SurfaceTransport
{
    /// <summary>mass × ∫ c Y dS + diffusion × ∫ ∇ₛc·∇ₛY dS.</summary>
    [MethodImpl(Hot)]
    public static void Moments(
        Surface surface,
        ReadOnlySpan<double> concentration,
        double mass,
        double diffusion,
        Span<double> result
    )
    {
        using Scratch scratch = new();
        ReadOnlySpan<Node> nodes = surface.Nodes;
        int n = nodes.Length;
        Span<double> values = scratch.Span(3 * n);
        if (diffusion == 0)
        {
            surface.Fine.Synthesize(concentration, values);
            for (int i = 0; i < n; i++)
            {
                values[i] *= mass * nodes[i].Stretch;
            }

            surface.Fine.AnalyzeScalar(values[..n], result);
            return;
        }

        surface.Fine.SynthesizeWithGradient(concentration, values);
        for (int i = 0; i < n; i++)
        {
            ref readonly Node node = ref nodes[i];
            Vec3 flux = diffusion * node.Stretch * node.Gradient(values[2 * n + i], values[n + i]);
            new Vec3(mass * node.Stretch * values[i], flux.Dot(node.DualPhi), flux.Dot(node.DualTheta)).Write(
                values,
                n,
                i
            );
        }

        surface.Fine.AnalyzeWithGradient(values, result);
    }

    /// <summary>Finds the c whose <see cref="Moments"/> are given, from the guess in `concentration`.</summary>
    public static void Solve(
        Surface surface,
        ReadOnlySpan<double> moments,
        double diffusion,
        Span<double> concentration,
        double tolerance
    )
    {
        using Scratch scratch = new();
        Basis basis = surface.Basis;
        Span<double> known = scratch.Span(basis.Count);

        // The harmonics diagonalise both terms on a sphere of the same area, however strong the diffusion.
        Func<int, double> sphereInverse = n => 1 / (surface.Area / (4 * Math.PI) + diffusion * n * (n + 1));
        basis.Filter(moments, sphereInverse, known);
        int iterations = Gmres.Solve(
            (x, result) =>
            {
                Moments(surface, x, 1, diffusion, result);
                basis.Filter(result, sphereInverse, result);
            },
            known,
            concentration,
            tolerance
        );
        SolverFailure.UnlessSolved(iterations, "surfactant");
    }

    /// <summary>
    /// ∫ c slip·∇ₛY dS, where `density` holds the coefficients of c, or of c W if `perParameterArea`.
    /// </summary>
    [MethodImpl(Hot)]
    public static void Convection(
        Surface surface,
        ReadOnlySpan<double> density,
        bool perParameterArea,
        ReadOnlySpan<double> slip,
        Span<double> result
    )
    {
        using Scratch scratch = new();
        ReadOnlySpan<Node> nodes = surface.Nodes;
        int n = nodes.Length;
        Span<double> fields = scratch.Span(4 * density.Length),
            values = scratch.Span(4 * n);
        slip.CopyTo(fields);
        density.CopyTo(fields[slip.Length..]);
        surface.Fine.Synthesize(fields, values);
        for (int i = 0; i < n; i++)
        {
            ref readonly Node node = ref nodes[i];
            Vec3 flux = values[3 * n + i] * (perParameterArea ? 1 : node.Stretch) * Vec3.Read(values, n, i);
            new Vec3(0, flux.Dot(node.DualPhi), flux.Dot(node.DualTheta)).Write(values, n, i);
        }

        surface.Fine.AnalyzeWithGradient(values[..(3 * n)], result);
    }

    /// <summary>∫ v·n Y dS.</summary>
    [MethodImpl(Hot)]
    public static void NormalMoments(Surface surface, ReadOnlySpan<double> field, Span<double> result)
    {
        using Scratch scratch = new();
        ReadOnlySpan<Node> nodes = surface.Nodes;
        Span<double> values = scratch.Span(3 * nodes.Length);
        surface.Fine.Synthesize(field, values);
        for (int i = 0; i < nodes.Length; i++)
        {
            values[i] = nodes[i].Stretch * Vec3.Read(values, nodes.Length, i).Dot(nodes[i].Normal);
        }

        surface.Fine.AnalyzeScalar(values[..nodes.Length], result);
    }

    /// <summary>
    /// Turns small changes of x and of the moments of Γ and q into three scalars that do not see the parametrization:
    /// ∫ δx·n Y dS, and the changes of the two moments at points that move along the normal.
    /// </summary>
    public static double[] AlongNormal(
        Surface surface,
        ReadOnlySpan<double> concentration,
        ReadOnlySpan<double> charge,
        ReadOnlySpan<double> displacement,
        ReadOnlySpan<double> moments
    )
    {
        int size = surface.Basis.Count;
        double[] result = new double[3 * size];
        NormalMoments(surface, displacement, result.Block(0, size));
        Convection(surface, concentration, perParameterArea: false, displacement, result.Block(1, size));
        Convection(surface, charge, perParameterArea: true, displacement, result.Block(2, size));
        Vectors.Add(1, moments, result.AsSpan(size));
        return result;
    }

    /// <summary>∫ c dS.</summary>
    public static double Total(Surface surface, ReadOnlySpan<double> concentration)
    {
        using Scratch scratch = new();
        Span<double> moments = scratch.Span(concentration.Length);
        Moments(surface, concentration, 1, 0, moments);
        return Basis.One * moments[0];
    }

    /// <summary>
    /// Checks an increasing function of a field. The true extremes are sought only if a cheap bound does not settle it.
    /// </summary>
    public static void RequireRange(
        Drop drop,
        Grid grid,
        ReadOnlySpan<double> field,
        Func<double, double> concentration,
        double slack,
        string where
    )
    {
        EquationOfState law = drop.EquationOfState;
        double[] amplitudes = new double[grid.Basis.Degree + 1];
        grid.Basis.Spectrum(field, amplitudes);
        double mean = field[0] / Basis.One,
            spread = amplitudes.Sum() - amplitudes[0],
            greatest = concentration(mean + spread);
        if (
            !(
                concentration(mean - spread) > 0
                && 1 - law.Coverage * greatest > SurfactantRange.LeastVacancy
                && law.Tension(greatest) > 0
            )
        )
        {
            SurfactantRange.Require(
                drop,
                concentration(Extremes.Of(grid, field, 1)),
                concentration(Extremes.Of(grid, field, -1)),
                slack,
                where
            );
        }
    }
}
