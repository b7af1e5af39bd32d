namespace Ehd.Engine;

/// <summary>A layer's density on a Gauss grid, times the weights and 1/4π, as sources in a ball.</summary>
internal readonly unsafe ref struct PointSources
{
    // The rows of the stress S = u N + N u that each component of a force dipole reads.
    private static readonly int[] Symmetric = [0, 5, 4, 5, 1, 3, 4, 3, 2];

    private readonly double radius;

    // Three rows of positions from the centre, in radii; then the area normal for a double layer; then the density.
    private readonly double* points,
        strengths;

    /// <summary>The sources last as long as the scratch.</summary>
    [MethodImpl(Hot)]
    public PointSources(
        Scratch scratch,
        Layer layer,
        Surface surface,
        ReadOnlySpan<double> density,
        int degree,
        Ball ball
    )
    {
        Basis basis = surface.Basis;
        Grid grid = Grid.Covering(basis, degree);
        int geometry = (layer == Layer.Stresslet ? 6 : 3) * basis.Count,
            fields = (geometry + density.Length) / basis.Count;
        (radius, Count) = (ball.Radius, Padded(grid.Count));
        Span<double> all = scratch.Span(fields * basis.Count),
            values = scratch.Span(fields * grid.Count);
        surface.Coefficients.AsSpan(0, geometry).CopyTo(all);
        density.CopyTo(all[geometry..]);
        (-Basis.One * ball.Centre).AddTo(all, basis.Count, 0);
        Vectors.Scale(1 / radius, all[..(3 * basis.Count)], all);
        grid.Synthesize(all, values);
        points = scratch.Pointer(fields * Count);
        strengths = points + 3 * Count;
        for (int field = 0; field < fields; field++)
        {
            Span<double> row = new(points + field * Count, Count);
            values.Block(field, grid.Count).CopyTo(row);
            row[grid.Count..].Clear();
            for (int i = 0; i < grid.Count && field * basis.Count >= geometry; i++)
            {
                row[i] *= grid.Weights[i] * (0.25 / Math.PI);
            }
        }
    }

    public int Count { get; }

    [MethodImpl(Inline)]
    public Vec3 Arm(int i) => radius * Vector(-3, i);

    [MethodImpl(Inline)]
    public double Scalar(int i) => strengths[i];

    [MethodImpl(Inline)]
    public Vec3 Vector(int row, int i) =>
        new(strengths[row * Count + i], strengths[(row + 1) * Count + i], strengths[(row + 2) * Count + i]);

    /// <summary>Sets the moments of the layer's potentials, which must be zero before.</summary>
    [MethodImpl(Hot)]
    public void Expand(Layer layer, Expansion moments)
    {
        using Scratch scratch = new();
        if (layer == Layer.Stresslet)
        {
            ExpandDipoles(scratch, moments);
            return;
        }

        double* charges = strengths;
        if (layer == Layer.Stokeslet)
        {
            charges = scratch.Pointer(4 * Count);
            new Span<double>(strengths, 3 * Count).CopyTo(new(charges, 3 * Count));
            for (int i = 0; i < Count; i++)
            {
                charges[3 * Count + i] = Arm(i).Dot(Vector(0, i));
            }
        }

        Dispatch(new ChargeMoments(points, charges, Count, moments));
    }

    // The dipoles of φⱼ are row j of −S, and those of φ₃ are −S (y − centre).
    [MethodImpl(Hot)]
    private void ExpandDipoles(Scratch scratch, Expansion moments)
    {
        nint n = Count;
        double* rows = scratch.Pointer(9 * Count);
        for (int i = 0; i < n; i++)
        {
            Vec3 normal = Vector(0, i),
                u = Vector(3, i),
                arm = Arm(i),
                product = normal.Dot(arm) * u + u.Dot(arm) * normal;
            double* to = rows + i;
            (to[0], to[n], to[2 * n]) = (2 * u.X * normal.X, 2 * u.Y * normal.Y, 2 * u.Z * normal.Z);
            to[3 * n] = u.Y * normal.Z + u.Z * normal.Y;
            to[4 * n] = u.Z * normal.X + u.X * normal.Z;
            to[5 * n] = u.X * normal.Y + u.Y * normal.X;
            (to[6 * n], to[7 * n], to[8 * n]) = (product.X, product.Y, product.Z);
        }

        int order = moments.Order;
        Expansion charges = new(scratch.Pointer(9 * SolidHarmonics.Count(order - 1)), 9, order - 1, moments.Ball);
        Dispatch(new ChargeMoments(points, rows, Count, charges));
        for (int field = 0; field < 4; field++)
        {
            for (int axis = 0; axis < 3; axis++)
            {
                int row = field < 3 ? Symmetric[3 * field + axis] : 6 + axis;
                SolidHarmonics.Raise(axis, order, -1 / radius, charges[row], moments[field]);
            }
        }
    }
}
