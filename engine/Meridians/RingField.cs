using System.Numerics;

namespace Ehd.Engine;

/// <summary>The electric field on the meridians, at the nodes.</summary>
/// <param name="Outer">Eₙ.</param>
/// <param name="Inner">Eₙⁱ.</param>
/// <param name="Along">Eₜ.</param>
internal sealed record RingField(Tracked Outer, Tracked Inner, Tracked Along)
{
    /// <summary>The imaginary part, if this is the real part of a phasor.</summary>
    public RingField? Imaginary { get; private init; }

    /// <summary>Whether the drops disturb the field at all, so that its layer is needed.</summary>
    public static bool IsDisturbed(Problem problem) =>
        (problem.Field.Uniform != 0 || problem.Field.Quadrupole != 0)
        && (problem.Charging.IsConvected || problem.Drops.Any(drop => problem.Alternation.Ratio(drop) != 1));

    /// <summary>
    /// Solves for the condition Eₙ − ratio × Eₙⁱ = jump. With μ the mean of Eₙ on the two sides and K = (ratio − 1) /
    /// (ratio + 1), the layer's density is 2Kμ + 2 jump/(ratio + 1). Each field is an array of its real part and, if
    /// some ratio is complex, its imaginary one.
    /// </summary>
    public static RingField Solve(
        AppliedField applied,
        Tracked amplitude,
        Curve curve,
        RingLayers layers,
        Complex[] ratio,
        Tracked jump
    )
    {
        Tracked radial = -applied.Quadrupole * amplitude * curve.Radius,
            axial = amplitude * (applied.Uniform + 2 * applied.Quadrupole * curve.Height);
        int parts = Array.Exists(ratio, static one => one.Imaginary != 0) ? 2 : 1;
        Tracked[] Real(Tracked value) => parts == 1 ? [value] : [value, new double[ratio.Length]];
        Tracked[] Each(Func<int, Tracked> part) => [.. Enumerable.Range(0, parts).Select(part)];
        Tracked[] normal = Real(curve.Normal(radial, axial)),
            along = Real(curve.Tangential(radial, axial));
        if (layers.NormalField.Rows == 0)
        {
            return new(normal[0], normal[0], along[0]);
        }

        // ∫ Eₙⁱ dS = 0. Adding it removes the null vector that appears as the ratio grows; an odd half has none.
        Mesh mesh = curve.Mesh;
        int n = mesh.Nodes;
        double[] deflation = mesh.ByArc(arc => mesh.Arcs[arc].IsHalf && mesh.Mirror!.Parity < 0 ? 0 : 1);
        Complex[] inward = Array.ConvertAll(ratio, static one => 2 / (1 + one)),
            outward = Array.ConvertAll(ratio, static one => 2 * one / (1 + one)),
            contrast = Array.ConvertAll(ratio, static one => 2 * (one - 1) / (1 + one));
        Lu system = new(Matrix(curve, layers, contrast, deflation, parts));
        Tracked[] source = Times(inward, Real(jump)),
            halfJump = Real(0.5 * jump);
        Tracked[] Split(Tracked all) => Each(part => all.Slice(part * n, n));
        Tracked[] Density(Tracked[] mean) => [.. Times(contrast, mean).Zip(source, (own, given) => own + given)];

        Tracked Known(int part) =>
            normal[part].Values
            + layers.NormalField * (source[part].Values * (Tracked)curve.Speed.Values)
            + deflation * mesh.AtNodes(curve.Mean(halfJump[part]).Values);
        double[] solution = system.Solve(Tracked.Join(Each(Known)).Values);
        Tracked[] mean = Split(solution),
            density = Density(mean);
        if (curve.Speed.Varies)
        {
            // The matrices hold the normals of the present curve, so its turning is added here.
            Tracked turn = (
                curve.NormalRadial * curve.NormalAxial.Values - curve.NormalAxial * curve.NormalRadial.Values
            ).WithValues(new double[n]);
            Tracked[] residuals = new Tracked[parts];
            for (int part = 0; part < parts; part++)
            {
                Tracked charge = density[part] * curve.Speed,
                    slopes = layers.FieldSlopes(charge.Values);
                (radial, axial) = (slopes.Slice(0, n), slopes.Slice(n, n));
                along[part] += curve.Tangential(radial, axial) - turn * layers.NormalField.Times(charge.Values);
                residuals[part] =
                    normal[part]
                    + curve.Normal(radial, axial)
                    + turn * layers.TangentialField.Times(charge.Values)
                    + layers.NormalField * charge
                    - deflation * mesh.AtNodes(curve.Mean(mean[part] - halfJump[part]));
            }

            Tracked residual = parts == 1 ? residuals[0] : Tracked.Join(residuals);
            mean = Split(residual.SolvedBy(system).WithValues(solution));
            density = Density(mean);
        }

        Tracked[] outer = Times(outward, mean),
            inner = Times(inward, mean);
        RingField Part(int part) =>
            new(
                outer[part] + 0.5 * source[part],
                inner[part] - 0.5 * source[part],
                along[part] + layers.TangentialField * (density[part] * curve.Speed) + layers.Cauchy * density[part]
            );
        return Part(0) with { Imaginary = parts == 2 ? Part(1) : null };
    }

    /// <summary>Eₙ − ratio × Eₙⁱ: the charge for Q, and the jump of the current for R.</summary>
    public Tracked Jump(double[] ratio) => Outer - ratio * Inner;

    /// <summary>The normal part of fᴱ.</summary>
    public Tracked Pressure(double[] permittivity) =>
        0.5 * (Outer * Outer - permittivity * Inner * Inner - (1 - (Tracked)permittivity) * Along * Along)
        + (Imaginary?.Pressure(permittivity) ?? 0);

    /// <summary>Its tangential part.</summary>
    public Tracked Shear(double[] permittivity) => Jump(permittivity) * Along + (Imaginary?.Shear(permittivity) ?? 0);

    private static Tracked[] Times(Complex[] factor, Tracked[] parts)
    {
        double[] real = Array.ConvertAll(factor, static one => one.Real);
        if (parts.Length == 1)
        {
            return [real * parts[0]];
        }

        double[] imaginary = Array.ConvertAll(factor, static one => one.Imaginary);
        return [real * parts[0] - imaginary * parts[1], real * parts[1] + imaginary * parts[0]];
    }

    [MethodImpl(Hot)]
    private static Dense Matrix(Curve curve, RingLayers layers, Complex[] contrast, double[] deflation, int parts)
    {
        Mesh mesh = curve.Mesh;
        int n = mesh.Nodes;
        Dense matrix = Dense.Temporary(parts * n, parts * n);
        double[] speed = curve.Speed.Values,
            shares = curve.Shares();
        for (int i = 0; i < n; i++)
        {
            Span<double> row = matrix.Row(i),
                layer = layers.NormalField.Row(i);
            for (int j = 0; j < n; j++)
            {
                row[j] = -layer[j] * contrast[j].Real * speed[j];
            }

            Range own = mesh.NodesOf(mesh.ArcOf[i / mesh.Order]);
            Vectors.Add(deflation[i], shares.AsSpan(own), row[own]);
            row[i] += 1;
            if (parts == 2)
            {
                Span<double> second = matrix.Row(n + i);
                row[..n].CopyTo(second[n..]);
                for (int j = 0; j < n; j++)
                {
                    row[n + j] = layer[j] * contrast[j].Imaginary * speed[j];
                    second[j] = -row[n + j];
                }
            }
        }

        return matrix;
    }
}
