namespace Ehd.Engine;

/// <summary>The kernels that a ring has, each as a pair of rows: the radial and the axial part at the target.</summary>
internal enum RingKernel
{
    /// <summary>The field of a unit charge.</summary>
    Field,

    /// <summary>The flow (1/4π) f·G of a unit radial force.</summary>
    RadialForce,

    AxialForce,

    /// <summary>The double layer (1/4π) u·T·n ds/dt of a unit radial velocity.</summary>
    RadialVelocity,

    AxialVelocity,

    /// <summary>The potential of a unit charge, and then 0.</summary>
    Potential,
}

/// <summary>
/// Rings seen from one target at the radius ρ₀, in rows of scratch memory. With a = ρ₀ − ρ, h = z₀ − z and
/// c = 1 − cos φ, the squared distance is r² = a² + h² + 2ρρ₀c, and every kernel is a sum of the integrals
/// Jₘₖ = (ρ/4π) ∮ cᵏ r⁻ᵐ dφ in which no large terms cancel as the ring nears the target.
/// </summary>
internal readonly unsafe struct RingKernels
{
    private const int Midpoints = 6;

    /// <summary>c at the points of the midpoint rule.</summary>
    public static readonly double[] Versines =
    [
        .. Enumerable.Range(0, Midpoints).Select(i => 1 - double.CosPi((i + 0.5) / Midpoints)),
    ];

    private readonly double* integrals;
    private readonly double targetRadius;

    public RingKernels(in Scratch scratch, int count, double targetRadius)
    {
        (Count, this.targetRadius) = (count, targetRadius);
        Apart = scratch.Pointer(2 * count);
        Tangent = scratch.Pointer(2 * count);
        integrals = scratch.Pointer(9 * count);
    }

    public int Count { get; }

    public double TargetRadius => targetRadius;

    /// <summary>How far the target lies below a wall, if it is a reflection in one, and otherwise null.</summary>
    public double? Depth { get; init; }

    /// <summary>A row of a, then a row of h.</summary>
    public double* Apart { get; }

    /// <summary>A row of dρ/dt, then a row of dz/dt.</summary>
    public double* Tangent { get; }

    /// <summary>Computes the integrals, for the rings that <see cref="Apart"/> now holds.</summary>
    [MethodImpl(Hot)]
    public void Integrate<T>()
        where T : struct, ISimd<T>
    {
        using Scratch scratch = new();
        RingMeans means = new(scratch, Count);
        int* close = (int*)scratch.Pointer(Count);
        int count = 0;
        for (int i = 0; i < Count; i += T.Count)
        {
            // The recurrences lose (near/spread)³, and the midpoint rule is exact to 1e-12 from a ratio of 12.
            (T near, T spread, T radius) = Distances<T>(i);
            bool isClose = T.AnyBelow(near, T.Of(12) * spread);
            if (!isClose || T.AnyBelow(T.Of(32) * spread, near))
            {
                ByMidpoints(near, spread, radius, integrals + i);
            }

            if (isClose)
            {
                close[count++] = i;
                means.Start(i, near, spread);
            }
        }

        means.Iterate<T>(new(close, count));
        ByEllipticIntegrals<T>(means, new(close, count));
    }

    /// <summary>Writes the pair of rows of the field, or of the potential.</summary>
    [MethodImpl(Hot)]
    public void Laplace<T>(RingKernel kernel, double* rows)
        where T : struct, ISimd<T>
    {
        bool field = kernel == RingKernel.Field;
        for (int i = 0; i < Count; i += T.Count)
        {
            T a = T.Load(Apart + i),
                j30 = J<T>(2, i);
            T.Store(rows + i, field ? T.Fma(a, j30, (T.Of(targetRadius) - a) * J<T>(3, i)) : J<T>(0, i));
            T.Store(rows + Count + i, field ? T.Load(Apart + Count + i) * j30 : default);
        }
    }

    /// <summary>Writes the two pairs of rows of the forces.</summary>
    [MethodImpl(Hot)]
    public void Stokeslet<T>(double* rows)
        where T : struct, ISimd<T>
    {
        if (Depth is double depth)
        {
            RingImages.Stokeslet<T>(this, depth, rows);
            return;
        }

        for (int i = 0; i < Count; i += T.Count)
        {
            T a = T.Load(Apart + i),
                h = T.Load(Apart + Count + i),
                here = T.Of(targetRadius);
            T there = here - a,
                j10 = J<T>(0, i),
                j30 = J<T>(2, i),
                j31 = J<T>(3, i);
            T.Store(rows + i, j10 - J<T>(1, i) + a * a * (j30 - j31) - here * there * J<T>(4, i));
            T.Store(rows + Count + i, h * (a * j30 - here * j31));
            T.Store(rows + 2 * Count + i, h * T.Fma(a, j30, there * j31));
            T.Store(rows + 3 * Count + i, T.Fma(h * h, j30, j10));
        }
    }

    /// <summary>Writes the two pairs of rows of the velocities, for rings with these two rows of dx/dt.</summary>
    [MethodImpl(Hot)]
    public void Stresslet<T>(double* tangent, double* rows)
        where T : struct, ISimd<T>
    {
        if (Depth is double depth)
        {
            RingImages.Stresslet<T>(this, depth, tangent, rows);
            return;
        }

        for (int i = 0; i < Count; i += T.Count)
        {
            T a = T.Load(Apart + i),
                h = T.Load(Apart + Count + i),
                here = T.Of(targetRadius);

            // −6 x̂·n ds/dt = height + slope × c.
            T axial = T.Of(6) * T.Load(tangent + Count + i);
            T height = axial * a - T.Of(6) * T.Load(tangent + i) * h,
                slope = T.Of(-targetRadius) * axial;
            T m0 = T.Fma(height, J<T>(5, i), slope * J<T>(6, i)),
                m1 = T.Fma(height, J<T>(6, i), slope * J<T>(7, i)),
                m2 = T.Fma(height, J<T>(7, i), slope * J<T>(8, i));
            T.Store(rows + i, a * a * (m0 - m1) - here * (here - a) * m2);
            T.Store(rows + Count + i, h * (a * m0 - here * m1));
            T.Store(rows + 2 * Count + i, h * T.Fma(a, m0, (here - a) * m1));
            T.Store(rows + 3 * Count + i, h * h * m0);
        }
    }

    /// <summary>The rows are J₁₀, J₁₁, J₃₀, J₃₁, J₃₂, J₅₀, J₅₁, J₅₂ and J₅₃.</summary>
    [MethodImpl(Inline)]
    public T J<T>(int row, int i)
        where T : struct, ISimd<T> => T.Load(integrals + row * Count + i);

    // r² = near + spread × c, and ρ.
    [MethodImpl(Inline)]
    private (T Near, T Spread, T Radius) Distances<T>(int i)
        where T : struct, ISimd<T>
    {
        T a = T.Load(Apart + i),
            h = T.Load(Apart + Count + i);
        T radius = T.Of(targetRadius) - a;
        return (T.Fma(a, a, h * h), T.Of(2 * targetRadius) * radius, radius);
    }

    [MethodImpl(Hot)]
    private void ByMidpoints<T>(T near, T spread, T radius, double* to)
        where T : struct, ISimd<T>
    {
        T weight = T.Of(0.5 / Midpoints) * radius;
        T j10 = default,
            j11 = default,
            j30 = default,
            j31 = default,
            j32 = default;
        T j50 = default,
            j51 = default,
            j52 = default,
            j53 = default;
        foreach (double versine in Versines)
        {
            T c = T.Of(versine),
                cc = T.Of(versine * versine),
                inverse = T.InverseRoot(T.Fma(spread, c, near));
            T square = inverse * inverse,
                first = weight * inverse;
            T third = first * square,
                fifth = third * square;
            j10 += first;
            j11 = T.Fma(c, first, j11);
            j30 += third;
            j31 = T.Fma(c, third, j31);
            j32 = T.Fma(cc, third, j32);
            j50 += fifth;
            j51 = T.Fma(c, fifth, j51);
            j52 = T.Fma(cc, fifth, j52);
            j53 = T.Fma(T.Of(versine * versine * versine), fifth, j53);
        }

        nint n = Count;
        T.Store(to, j10);
        T.Store(to + n, j11);
        T.Store(to + 2 * n, j30);
        T.Store(to + 3 * n, j31);
        T.Store(to + 4 * n, j32);
        T.Store(to + 5 * n, j50);
        T.Store(to + 6 * n, j51);
        T.Store(to + 7 * n, j52);
        T.Store(to + 8 * n, j53);
    }

    // From K and E, with c = (r² − near)/spread. Far lanes keep what they hold.
    [MethodImpl(Hot)]
    private void ByEllipticIntegrals<T>(RingMeans means, ReadOnlySpan<int> groups)
        where T : struct, ISimd<T>
    {
        nint n = Count;
        foreach (int i in groups)
        {
            (T near, T spread, T radius) = Distances<T>(i);
            (T byMean, T deficit) = means.Limit<T>(i);
            T far = T.Fma(T.Of(2), spread, near);
            T byBoth = T.InverseRoot(near * far),
                bySpread = T.InverseRoot(spread);
            (byBoth, bySpread) = (byBoth * byBoth, bySpread * bySpread);
            T j10 = T.Of(0.5) * radius * byMean,
                ofDistance = j10 * (far - deficit);
            T j30 = ofDistance * byBoth,
                j50 = T.Of(1 / 3.0) * byBoth * (T.Of(4) * (near + spread) * j30 - j10);
            T j11 = (ofDistance - near * j10) * bySpread,
                j31 = (j10 - near * j30) * bySpread,
                j51 = (j30 - near * j50) * bySpread;
            T j32 = (j11 - near * j31) * bySpread,
                j52 = (j31 - near * j51) * bySpread;
            T limit = T.Of(32) * spread;
            double* to = integrals + i;
            Keep(limit, near, j10, to);
            Keep(limit, near, j11, to + n);
            Keep(limit, near, j30, to + 2 * n);
            Keep(limit, near, j31, to + 3 * n);
            Keep(limit, near, j32, to + 4 * n);
            Keep(limit, near, j50, to + 5 * n);
            Keep(limit, near, j51, to + 6 * n);
            Keep(limit, near, j52, to + 7 * n);
            Keep(limit, near, (j32 - near * j52) * bySpread, to + 8 * n);
        }
    }

    [MethodImpl(Inline)]
    private static void Keep<T>(T limit, T near, T value, double* to)
        where T : struct, ISimd<T> => T.Store(to, T.Choose(limit, near, T.Load(to), value));
}
