namespace Ehd.Engine;

/// <summary>
/// The flow on the meridians, from (1 + λᵢ) u − Σ (λⱼ − 1) Dⱼ u = F. As in <see cref="DoubleLayerEquation"/>,
/// translation and dilation are deflated: u = w + (λ − 1)/2 ⟨w_z⟩ ẑ, and (1 + λ) w − (λ − 1)(D w − ⟨w_z⟩ ẑ) + 2 ⟨w·n⟩ n
/// = F.
/// </summary>
internal sealed class RingFlow
{
    private readonly Curve curve;
    private readonly RingLayers layers;
    private readonly double[] lambda,
        translating;

    /// <param name="curve">The meridians.</param>
    /// <param name="layers">Their layers.</param>
    /// <param name="lambda">λ at each node.</param>
    public RingFlow(Curve curve, RingLayers layers, double[] lambda)
    {
        (this.curve, this.layers, this.lambda) = (curve, layers, lambda);
        double[] isWhole = Mesh.ByArc(arc => Mesh.Arcs[arc].IsHalf ? 0 : 1);
        translating = (isWhole * ((Tracked)lambda - 1)).Values;
    }

    private Mesh Mesh => curve.Mesh;

    /// <summary>
    /// The velocity's normal and tangential parts. Each drop's net flux, a discretisation error, is removed.
    /// </summary>
    /// <param name="force">The force on the fluids, times ds/dt.</param>
    /// <param name="background">The flow far away.</param>
    public (Tracked Normal, Tracked Tangential) Solve(Tracked force, Tracked background)
    {
        bool isViscous = layers.Stresslet.Rows > 0;
        Tracked known = 2 * background + layers.Stokeslet * force,
            unknown = 0.5 * known;
        if (isViscous)
        {
            Lu system = new(Matrix(isAlone: false));
            unknown = system.Solve(known.Values);
            if (force.Varies)
            {
                double[] doubleLayer = (Both((Tracked)lambda - 1) * unknown).Values;
                Tracked residual = known + layers.FlowSlopes(force.Values, doubleLayer) - Deflation(unknown);
                unknown = residual.SolvedBy(system).WithValues(unknown.Values);
            }
        }
        else if (force.Varies)
        {
            unknown += 0.5 * layers.FlowSlopes(force.Values, []);
        }

        (Tracked radial, Tracked axial) = Parts(unknown);
        Tracked normal = curve.Normal(radial, axial),
            drift = translating.AsSpan().ContainsAnyExcept(0.0)
                ? 0.5 * (translating * Mesh.AtNodes(curve.Mean(axial)))
                : 0;
        return (
            normal - Mesh.AtNodes(curve.Mean(normal)) + drift * curve.NormalAxial,
            curve.Tangential(radial, axial) - drift * curve.NormalRadial
        );
    }

    /// <summary>The density whose double layer, each drop's on its own, has this velocity just inside it.</summary>
    public static double[] InnerLayer(Curve curve, RingLayers layers, double[] velocity) =>
        new Lu(new RingFlow(curve, layers, new double[curve.Mesh.Nodes]).Matrix(isAlone: true)).Solve(velocity);

    private static Tracked Both(Tracked scalar) => Tracked.Join(scalar, scalar);

    private (Tracked Radial, Tracked Axial) Parts(Tracked vector) =>
        (vector.Slice(0, Mesh.Nodes), vector.Slice(Mesh.Nodes, Mesh.Nodes));

    private Tracked Deflation(Tracked vector)
    {
        (Tracked radial, Tracked axial) = Parts(vector);
        Tracked flux = 2 * Mesh.AtNodes(curve.Mean(curve.Normal(radial, axial)));
        return Tracked.Join(
            flux * curve.NormalRadial,
            flux * curve.NormalAxial + translating * Mesh.AtNodes(curve.Mean(axial))
        );
    }

    [MethodImpl(Hot)]
    private Dense Matrix(bool isAlone)
    {
        int n = Mesh.Nodes;
        Dense matrix = Dense.Temporary(2 * n, 2 * n, clear: false);
        double[] shares = curve.Shares(),
            normal = [.. curve.NormalRadial.Values, .. curve.NormalAxial.Values],
            fluxes = (Both(shares) * normal).Values;
        for (int i = 0; i < 2 * n; i++)
        {
            matrix.PaddedRow(i)[(2 * n)..].Clear();
            Span<double> row = matrix.Row(i),
                layer = layers.Stresslet.Row(i);
            Range own = Mesh.NodesOf(Mesh.ArcOf[i % n / Mesh.Order]);
            for (int arc = 0; arc < Mesh.Arcs.Length; arc++)
            {
                Range part = Mesh.NodesOf(arc);
                double contrast = isAlone && !part.Equals(own) ? 0 : 1 - lambda[part.Start];
                Vectors.Scale(contrast, layer[part], row[part]);
                Vectors.Scale(contrast, layer[n..][part], row[n..][part]);
            }

            Vectors.Add(2 * normal[i], fluxes.AsSpan(own), row[own]);
            Vectors.Add(2 * normal[i], fluxes.AsSpan(n)[own], row[n..][own]);
            Vectors.Add(i < n || isAlone ? 0 : translating[i - n], shares.AsSpan(own), row[n..][own]);
            row[i] += 1 + lambda[i % n];
        }

        return matrix;
    }
}
