namespace Ehd.Engine;

/// <summary>
/// How a layer at one node changes with the curve while its densities stay: the derivative of the quadrature itself, by
/// each knot's angle, each panel's log length and each arc's top. A kernel depends on ρ₀, ρ and h alone and is
/// homogeneous in them, so two differences give all three slopes. A wall's image also has the target's depth.
/// </summary>
/// <param name="curve">The curve.</param>
/// <param name="plan">Its rules.</param>
/// <param name="sights">The node's sights.</param>
/// <param name="node">The node.</param>
/// <param name="densities">
/// Rows of the charge and 0 for the field; of the force's two parts, and then perhaps the velocity's, for the flow.
/// </param>
/// <param name="isElectric">Which of the two layers it is.</param>
/// <param name="result">Its rows `node` and `node` + the number of nodes are set.</param>
internal readonly unsafe struct RingSlopes(
    Curve curve,
    RingPlan plan,
    Sight[] sights,
    int node,
    Dense densities,
    bool isElectric,
    Dense result
) : IVectorised
{
    // As a fraction of the distance. The slopes have about this relative error.
    private const double Nudge = 2e-7;

    private Mesh Mesh => curve.Mesh;

    // For each panel, the slopes by dx/dt at its knots and then by its start.
    private int Width => Padded(Mesh.Order + 2);

    private int Stride => Mesh.Panels.Length * Width;

    private bool HasStresslet => densities.Rows > 2;

    [MethodImpl(Hot)]
    public void Run<T>()
        where T : struct, ISimd<T>
    {
        using Scratch scratch = new();

        // Rows: the radial and the axial part by the curve's ρ, and then both by its z.
        Span<double> slopes = scratch.Zeros(4 * Stride);
        Span<double> byTarget = scratch.Zeros(4);
        fixed (double* sums = slopes)
        {
            foreach (Sight sight in sights)
            {
                AddSight<T>(sight, sums, byTarget);
            }
        }

        int panel = node / Mesh.Order,
            knots = Mesh.Order + 1;
        for (int row = 0; row < 4; row++)
        {
            Span<double> own = slopes.Slice(row * Stride + panel * Width, Width);
            Vectors.Add(byTarget[row], Mesh.Element.UpToNodes.Row(node % Mesh.Order), own);
            own[knots] += byTarget[row];
        }

        ToUnknowns(slopes.Block(0, Stride), slopes.Block(2, Stride), result.Row(node));
        ToUnknowns(slopes.Block(1, Stride), slopes.Block(3, Stride), result.Row(Mesh.Nodes + node));
    }

    [MethodImpl(Hot)]
    private void AddSight<T>(Sight sight, double* sums, Span<double> byTarget)
        where T : struct, ISimd<T>
    {
        using Scratch scratch = new();
        RingKernels rings = plan.Rings<T>(scratch, sight);
        int n = rings.Count;
        double* weighted = scratch.Pointer(4 * n),
            work = scratch.Pointer(4 * n),
            value = scratch.Pointer(2 * n),
            bySource = scratch.Pointer(4 * n),
            byTangent = scratch.Pointer(4 * n),
            step = scratch.Pointer(n),
            spare = scratch.Pointer(2 * n);
        Interpolate<T>(sight, weighted);
        rings.Integrate<T>();
        Evaluate<T>(rings, weighted, work, value);
        if (rings.Depth is double depth && !isElectric)
        {
            AddDepth<T>(sight, rings, depth, weighted, work, byTarget);
        }

        for (int axis = 0; axis < 2 && HasStresslet; axis++)
        {
            new Span<double>(spare + axis * n, n).Fill(1);
            new Span<double>(spare + (1 - axis) * n, n).Clear();
            rings.Stresslet<T>(spare, work);
            Contract<T>(n, work, weighted + 2 * n, byTangent + 2 * axis * n, add: false);
        }

        for (int i = 0; i < n; i += T.Count)
        {
            T a = T.Load(rings.Apart + i),
                h = T.Load(rings.Apart + n + i);
            T.Store(step + i, T.Of(1 / Nudge) * T.InverseRoot(T.Fma(a, a, h * h)));
        }

        for (int axis = 0; axis < 2; axis++)
        {
            Difference<T>(rings, axis, weighted, work, value, step, spare, bySource + 2 * axis * n);
        }

        Gather<T>(sight, rings, value, bySource, byTangent, sums, byTarget);
    }

    [MethodImpl(Hot)]
    private void Interpolate<T>(Sight sight, double* weighted)
        where T : struct, ISimd<T>
    {
        int n = sight.Points,
            order = Mesh.Order;
        for (int row = 0; row < densities.Rows; row += 2)
        {
            double* to = weighted + row * n;
            fixed (double* from = &densities[row, 0])
            {
                foreach (Piece piece in sight.Pieces)
                {
                    piece.Rule.Density.Apply<T>(from + piece.Panel * order, densities.Stride, to, n, add: false);
                    to += piece.Rule.Count;
                }
            }
        }
    }

    // The kernel is quadratic in the depth, so a wide difference is exact. The depth is one of the lengths in which it
    // is homogeneous, so its slope also enters that by ρ₀.
    [MethodImpl(Hot)]
    private void AddDepth<T>(
        Sight sight,
        RingKernels rings,
        double depth,
        double* weighted,
        double* work,
        Span<double> byTarget
    )
        where T : struct, ISimd<T>
    {
        using Scratch scratch = new();
        int n = rings.Count;
        double* deeper = scratch.Pointer(2 * n),
            level = scratch.Pointer(2 * n);
        Evaluate<T>(rings with { Depth = 2 * depth }, weighted, work, deeper);
        Evaluate<T>(rings with { Depth = 0 }, weighted, work, level);
        for (int part = 0; part < 2; part++)
        {
            double rise = 0;
            for (int i = part * n; i < (part + 1) * n; i++)
            {
                rise += deeper[i] - level[i];
            }

            double slope = (part == 0 ? 1 : -1) * rise / (2 * depth);
            byTarget[part] -= depth * slope / sight.Radius;
            byTarget[2 + part] += slope;
        }
    }

    // The slope as the rings move along one axis.
    [MethodImpl(Hot)]
    private void Difference<T>(
        RingKernels rings,
        int axis,
        double* weighted,
        double* work,
        double* value,
        double* byStep,
        double* kept,
        double* slope
    )
        where T : struct, ISimd<T>
    {
        int n = rings.Count;
        double* apart = rings.Apart + axis * n;
        for (int i = 0; i < n; i += T.Count)
        {
            T inverse = T.Load(byStep + i);
            T.Store(kept + i, T.Load(apart + i));
            T.Store(apart + i, T.Load(apart + i) - T.InverseRoot(inverse * inverse));
        }

        rings.Integrate<T>();
        Evaluate<T>(rings, weighted, work, slope);
        for (int i = 0; i < n; i += T.Count)
        {
            T.Store(apart + i, T.Load(kept + i));
            T.Store(slope + i, (T.Load(slope + i) - T.Load(value + i)) * T.Load(byStep + i));
            T.Store(slope + n + i, (T.Load(slope + n + i) - T.Load(value + n + i)) * T.Load(byStep + i));
        }
    }

    [MethodImpl(Hot)]
    private void Evaluate<T>(RingKernels rings, double* weighted, double* work, double* value)
        where T : struct, ISimd<T>
    {
        int n = rings.Count;
        if (isElectric)
        {
            rings.Laplace<T>(RingKernel.Field, work);
            new Span<double>(work + 2 * n, 2 * n).Clear();
        }
        else
        {
            rings.Stokeslet<T>(work);
        }

        Contract<T>(n, work, weighted, value, add: false);
        if (HasStresslet)
        {
            rings.Stresslet<T>(rings.Tangent, work);
            Contract<T>(n, work, weighted + 2 * n, value, add: true);
        }
    }

    [MethodImpl(Hot)]
    private static void Contract<T>(int n, double* kernels, double* density, double* to, bool add)
        where T : struct, ISimd<T>
    {
        for (int i = 0; i < n; i += T.Count)
        {
            T first = T.Load(density + i),
                second = T.Load(density + n + i);
            for (int at = i; at < 2 * n; at += n)
            {
                T sum = T.Fma(first, T.Load(kernels + at), add ? T.Load(to + at) : default);
                T.Store(to + at, T.Fma(second, T.Load(kernels + 2 * n + at), sum));
            }
        }
    }

    [MethodImpl(Hot)]
    private void Gather<T>(
        Sight sight,
        RingKernels rings,
        double* value,
        double* bySource,
        double* byTangent,
        double* sums,
        Span<double> byTarget
    )
        where T : struct, ISimd<T>
    {
        int n = rings.Count;
        (double radialSign, double axialSign) = RingRows.Signs(Mesh, sight, isElectric);
        double* lanes = stackalloc double[Lanes];
        for (int part = 0; part < 2; part++)
        {
            // With the tangent held, the field and the double layer are of degree −1, and the single layer of degree 0.
            T sign = T.Of(part == 0 ? radialSign : axialSign),
                together = default,
                across = default,
                along = default;
            int at = 0;
            foreach (Piece piece in sight.Pieces)
            {
                for (int end = at + piece.Rule.Count; at < end; at += T.Count)
                {
                    int radial = part * n + at,
                        axial = radial + 2 * n;
                    T byRadius = Signed(sign, bySource + radial),
                        byHeight = Signed(sign, bySource + axial);
                    together += T.Fma(T.Load(rings.Apart + at), byRadius, T.Load(rings.Apart + n + at) * byHeight);
                    if (isElectric)
                    {
                        together -= sign * T.Load(value + radial);
                    }
                    else if (HasStresslet)
                    {
                        together -= Signed(sign, byTangent + radial) * T.Load(rings.Tangent + at);
                        together -= Signed(sign, byTangent + axial) * T.Load(rings.Tangent + n + at);
                    }

                    if (!piece.HoldsTarget)
                    {
                        (across, along) = (across + byRadius, along + byHeight);
                    }
                }
            }

            byTarget[part] += Total(together, lanes) / sight.Radius - Total(across, lanes);
            byTarget[2 + part] += (sight.IsImage ? 1 : -1) * Total(along, lanes);
        }

        Scatter<T>(sight, bySource, byTangent, sums);
    }

    [MethodImpl(Hot)]
    private void Scatter<T>(Sight sight, double* bySource, double* byTangent, double* sums)
        where T : struct, ISimd<T>
    {
        int n = sight.Points,
            stride = Stride,
            width = Width;
        for (int axis = 0; axis < 2; axis++)
        {
            int at = 2 * axis * n;
            foreach (Piece piece in sight.Pieces)
            {
                double* to = sums + 2 * axis * stride + piece.Panel * width;
                piece.Rule.PositionToKnots.Apply<T>(bySource + at, n, to, stride, add: true);
                if (HasStresslet)
                {
                    piece.Rule.TangentToKnots.Apply<T>(byTangent + at, n, to, stride, add: true);
                }

                at += piece.Rule.Count;
            }
        }
    }

    [MethodImpl(Inline)]
    private static T Signed<T>(T sign, double* at)
        where T : struct, ISimd<T>
    {
        T value = sign * T.Load(at);
        T.Store(at, value);
        return value;
    }

    [MethodImpl(Inline)]
    private static double Total<T>(T vector, double* lanes)
        where T : struct, ISimd<T>
    {
        T.Store(lanes, vector);
        double sum = 0;
        for (int i = 0; i < T.Count; i++)
        {
            sum += lanes[i];
        }

        return sum;
    }

    // A panel's tangent moves the start of every later panel of its arc.
    [MethodImpl(Hot)]
    private void ToUnknowns(ReadOnlySpan<double> byRadius, ReadOnlySpan<double> byHeight, Span<double> row)
    {
        int knots = Mesh.Order + 1,
            width = Width;
        double[] weights = Mesh.Element.Knots.Weights,
            radial = curve.KnotRadial.Values,
            axial = curve.KnotAxial.Values;
        for (int arc = 0; arc < Mesh.Arcs.Length; arc++)
        {
            double laterRadius = 0,
                laterHeight = 0;
            for (int panel = Mesh.First(arc + 1) - 1; panel >= Mesh.First(arc); panel--)
            {
                double byLength = 0;
                for (int j = 0, knot = panel * knots; j < knots; j++, knot++)
                {
                    double across = byRadius[panel * width + j] + weights[j] * laterRadius,
                        along = byHeight[panel * width + j] + weights[j] * laterHeight;
                    row[knot] = across * axial[knot] - along * radial[knot];
                    byLength += across * radial[knot] + along * axial[knot];
                }

                row[Mesh.Knots + panel] = byLength;
                laterRadius += byRadius[panel * width + knots];
                laterHeight += byHeight[panel * width + knots];
            }

            row[Mesh.Knots + Mesh.Panels.Length + arc] = laterHeight;
        }
    }
}
