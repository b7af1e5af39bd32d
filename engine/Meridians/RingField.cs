namespace Ehd.Engine;

/// <summary>The electric field on the meridians, at the nodes.</summary>
/// <param name="Outer">Eₙ.</param>
/// <param name="Inner">Eₙⁱ.</param>
/// <param name="Along">Eₜ.</param>
internal sealed record RingField(Tracked Outer, Tracked Inner, Tracked Along)
{
    /// <summary>Whether the drops disturb the field at all, so that its layer is needed.</summary>
    public static bool IsDisturbed(Problem problem) =>
        (problem.Field.Uniform != 0 || problem.Field.Quadrupole != 0)
        && (problem.Charging.IsConvected || problem.Drops.Any(drop => drop.R != 1));

    /// <summary>
    /// Solves for the condition Eₙ − ratio × Eₙⁱ = jump. With μ the mean of Eₙ on the two sides and K = (ratio − 1) /
    /// (ratio + 1), the layer's density is 2Kμ + 2 jump/(ratio + 1).
    /// </summary>
    public static RingField Solve(
        AppliedField applied,
        Tracked amplitude,
        Curve curve,
        RingLayers layers,
        double[] ratio,
        Tracked jump
    )
    {
        Tracked radial = -applied.Quadrupole * amplitude * curve.Radius,
            axial = amplitude * (applied.Uniform + 2 * applied.Quadrupole * curve.Height);
        (Tracked normal, Tracked along) = (curve.Normal(radial, axial), curve.Tangential(radial, axial));
        if (layers.NormalField.Rows == 0)
        {
            return new(normal, normal, along);
        }

        // ∫ Eₙⁱ dS = 0. Adding it removes the null vector that appears as the ratio grows; an odd half has none.
        Mesh mesh = curve.Mesh;
        double[] deflation = mesh.ByArc(arc => mesh.Arcs[arc].IsHalf && mesh.Mirror!.Parity < 0 ? 0 : 1);
        Tracked inward = 1 / (1 + (Tracked)ratio),
            contrast = 2 * ((Tracked)ratio - 1) * inward;
        Lu system = new(Matrix(curve, layers, contrast.Values, deflation));
        Tracked Density(Tracked mean) => contrast * mean + 2 * inward * jump;
        Tracked Residual(Tracked mean) =>
            normal
            + layers.NormalField * (Density(mean) * curve.Speed)
            - mean
            - deflation * mesh.AtNodes(curve.Mean(mean - 0.5 * jump));

        Tracked known =
            normal.Values
            + layers.NormalField * (Density(0).Values * (Tracked)curve.Speed.Values)
            + deflation * mesh.AtNodes(curve.Mean(0.5 * jump).Values);
        Tracked mean = system.Solve(known.Values);
        if (curve.Speed.Varies)
        {
            Tracked slopes = layers.FieldSlopes((Density(mean) * curve.Speed).Values);
            (radial, axial) = (slopes.Slice(0, mesh.Nodes), slopes.Slice(mesh.Nodes, mesh.Nodes));

            // The matrices hold the normals of the present curve, so its turning is added here.
            Tracked turn = (
                curve.NormalRadial * curve.NormalAxial.Values - curve.NormalAxial * curve.NormalRadial.Values
            ).WithValues(new double[mesh.Nodes]);
            double[] charge = (Density(mean) * curve.Speed).Values;
            normal += curve.Normal(radial, axial) + turn * layers.TangentialField.Times(charge);
            along += curve.Tangential(radial, axial) - turn * layers.NormalField.Times(charge);
            mean = Residual(mean).SolvedBy(system).WithValues(mean.Values);
        }

        Tracked density = Density(mean);
        along += layers.TangentialField * (density * curve.Speed) + layers.Cauchy * density;
        return new(inward * (2 * (ratio * mean) + jump), inward * (2 * mean - jump), along);
    }

    /// <summary>Eₙ − ratio × Eₙⁱ: the charge for Q, and the jump of the current for R.</summary>
    public Tracked Jump(double[] ratio) => Outer - ratio * Inner;

    /// <summary>The normal part of fᴱ.</summary>
    public Tracked Pressure(double[] permittivity) =>
        0.5 * (Outer * Outer - permittivity * Inner * Inner - (1 - (Tracked)permittivity) * Along * Along);

    [MethodImpl(Hot)]
    private static Dense Matrix(Curve curve, RingLayers layers, double[] contrast, double[] deflation)
    {
        Mesh mesh = curve.Mesh;
        Dense matrix = Dense.Temporary(mesh.Nodes, mesh.Nodes);
        double[] speed = curve.Speed.Values,
            shares = curve.Shares();
        for (int i = 0; i < mesh.Nodes; i++)
        {
            Span<double> row = matrix.Row(i),
                layer = layers.NormalField.Row(i);
            for (int j = 0; j < row.Length; j++)
            {
                row[j] = -layer[j] * contrast[j] * speed[j];
            }

            Range own = mesh.NodesOf(mesh.ArcOf[i / mesh.Order]);
            Vectors.Add(deflation[i], shares.AsSpan(own), row[own]);
            row[i] += 1;
        }

        return matrix;
    }
}
