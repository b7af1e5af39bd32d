namespace Ehd.Engine;

/// <summary>One vector of lanes for each potential, in registers. In memory they are 8 numbers apart.</summary>
internal unsafe struct Columns<T, TCount>(T a, T b, T c, T d)
    where T : struct, ISimd<T>
    where TCount : struct, ISize
{
    private T a = a,
        b = b,
        c = c,
        d = d;

    [MethodImpl(Inline)]
    public static Columns<T, TCount> Load(double* from) =>
        TCount.Value == 1
            ? new(T.Load(from), default, default, default)
            : new(T.Load(from), T.Load(from + Lanes), T.Load(from + 2 * Lanes), T.Load(from + 3 * Lanes));

    [MethodImpl(Inline)]
    public void Add(T scale, Columns<T, TCount> other)
    {
        a = T.Fma(scale, other.a, a);
        if (TCount.Value > 1)
        {
            b = T.Fma(scale, other.b, b);
            c = T.Fma(scale, other.c, c);
            d = T.Fma(scale, other.d, d);
        }
    }

    [MethodImpl(Inline)]
    public readonly void Store(double* to)
    {
        T.Store(to, a);
        if (TCount.Value > 1)
        {
            T.Store(to + Lanes, b);
            T.Store(to + 2 * Lanes, c);
            T.Store(to + 3 * Lanes, d);
        }
    }

    /// <summary>Stores four sums over the lanes, side by side.</summary>
    [MethodImpl(Inline)]
    public readonly void StoreSums(double* to)
    {
        to[0] = T.Sum(a);
        to[1] = T.Sum(b);
        to[2] = T.Sum(c);
        to[3] = T.Sum(d);
    }
}
