namespace Ehd.Engine;

/// <summary>
/// The arithmetic–geometric means of rings' least and greatest distances from a target, which give K and E. Each
/// iteration waits on the last, so all groups of lanes take one before any takes the next.
/// </summary>
internal readonly unsafe struct RingMeans
{
    // With x = (c/a)² below the square of this, the series in Limit are exact to rounding.
    private const double Small = 0.025;

    private readonly double* upper,
        lower,
        difference,
        deficit,
        weight;
    private readonly int* unsettled;

    public RingMeans(in Scratch scratch, int count)
    {
        upper = scratch.Pointer(6 * count);
        lower = upper + count;
        difference = lower + count;
        deficit = difference + count;
        weight = deficit + count;
        unsettled = (int*)(weight + count);
    }

    /// <summary>Sets the group at i, whose squared distances run from near to near + 2 spread.</summary>
    [MethodImpl(Inline)]
    public void Start<T>(int i, T near, T spread)
        where T : struct, ISimd<T>
    {
        T far = T.Fma(T.Of(2), spread, near);
        T.Store(upper + i, far * T.InverseRoot(far));
        T.Store(lower + i, near * T.InverseRoot(near));
        T.Store(deficit + i, spread);
    }

    [MethodImpl(Hot)]
    public void Iterate<T>(ReadOnlySpan<int> groups)
        where T : struct, ISimd<T>
    {
        groups.CopyTo(new(unsettled, groups.Length));
        for (int power = 1, count = groups.Length, left = 0; count > 0 && power < 1e4; power *= 2, count = left)
        {
            left = 0;
            for (int k = 0; k < count; k++)
            {
                int i = unsettled[k];
                T a = T.Load(upper + i),
                    b = T.Load(lower + i);
                T c = T.Of(0.5) * (a - b),
                    product = a * b;
                T.Store(upper + i, a - c);
                T.Store(lower + i, product * T.InverseRoot(product));
                T.Store(difference + i, c);
                T.Store(deficit + i, T.Fma(T.Of(power) * c, c, T.Load(deficit + i)));
                (weight[i], unsettled[left]) = (2 * power, i);
                left += T.AnyBelow(T.Of(Small) * (a - c), c) ? 1 : 0;
            }
        }
    }

    /// <summary>1 over the mean, and Σ 2ⁿ⁻¹ cₙ², with the series of K and of 1 − E/K for the rest.</summary>
    [MethodImpl(Inline)]
    public (T Inverse, T Deficit) Limit<T>(int i)
        where T : struct, ISimd<T>
    {
        T a = T.Load(upper + i),
            c = T.Load(difference + i);
        T inverse = T.InverseRoot(a * a);
        T x = c * c * (inverse * inverse);
        T ofMean = T.Fma(T.Fma(T.Fma(T.Of(1225 / 16384.0), x, T.Of(25 / 256.0)), x, T.Of(9 / 64.0)), x, T.Of(0.25)),
            ofDeficit = T.Fma(T.Fma(T.Of(41 / 2048.0), x, T.Of(1 / 32.0)), x, T.Of(1 / 16.0));
        return (
            T.Fma(inverse * x, ofMean, inverse),
            T.Fma(T.Of(weight[i]) * c * c * x, ofDeficit, T.Load(deficit + i))
        );
    }
}
