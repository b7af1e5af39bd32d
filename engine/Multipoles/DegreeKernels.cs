namespace Ehd.Engine;

/// <summary>
/// The stages of a translation, on rows of 8 lanes for each mode and field. The factors are <see cref="Rotation"/>'s,
/// but the blocks are so small that the calls of <see cref="Gemm"/> would cost more than their products.
/// </summary>
internal static unsafe class DegreeKernels<T, TFields>
    where T : struct, ISimd<T>
    where TFields : struct, ISize
{
    private static nint Width
    {
        [MethodImpl(Inline)]
        get => TFields.Value * Lanes;
    }

    /// <summary>Turns degree n about z, with the cosines and the sines of the angles times a factor each.</summary>
    [MethodImpl(Inline)]
    public static void Turn(double* rows, nint n, double* phases, T ofCos, T ofSin)
    {
        Columns<T, TFields> axial = default;
        axial.Add(ofCos, Columns<T, TFields>.Load(rows));
        axial.Store(rows);
        for (nint m = n; m > 0; m--)
        {
            rows += Width;
            phases += 2 * Lanes;
            T cos = ofCos * T.Load(phases),
                sin = ofSin * T.Load(phases + Lanes);
            double* sines = rows + n * Width;
            Pair(rows, sines, cos, sin);
            if (TFields.Value > 1)
            {
                Pair(rows + Lanes, sines + Lanes, cos, sin);
                Pair(rows + 2 * Lanes, sines + 2 * Lanes, cos, sin);
                Pair(rows + 3 * Lanes, sines + 3 * Lanes, cos, sin);
            }
        }
    }

    /// <summary>Adds degree n, scaled and turned the other way about z, to the sums.</summary>
    [MethodImpl(Inline)]
    public static void AddTurnedBack(double* rows, nint n, double* phases, T scale, double* sums)
    {
        var axial = Columns<T, TFields>.Load(sums);
        axial.Add(scale, Columns<T, TFields>.Load(rows));
        axial.Store(sums);
        for (nint m = n; m > 0; m--)
        {
            rows += Width;
            sums += Width;
            phases += 2 * Lanes;
            T cos = scale * T.Load(phases),
                sin = scale * T.Load(phases + Lanes);
            Columns<T, TFields> cosine = Columns<T, TFields>.Load(rows),
                sine = Columns<T, TFields>.Load(rows + n * Width),
                sum = Columns<T, TFields>.Load(sums);
            sum.Add(cos, cosine);
            sum.Add(default(T) - sin, sine);
            sum.Store(sums);
            sum = Columns<T, TFields>.Load(sums + n * Width);
            sum.Add(cos, sine);
            sum.Add(sin, cosine);
            sum.Store(sums + n * Width);
        }
    }

    /// <summary>Swaps x and z in degree n. Orders k and m join if n + m + k is even (cosines) or odd (sines).</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Swap(double* swap, nint n, double* from, double* to)
    {
        nint odd = n & 1,
            sines = n * Width;
        Block(swap, n, 0, odd, from, to);
        Block(swap, n, 1, 1 - odd, from, to);
        Block(swap, n, 1, 2 - odd, from + sines, to + sines);
        Block(swap, n, 2, 1 + odd, from + sines, to + sines);
    }

    /// <summary>Applies a table over degrees to the cosines and the sines of order m.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Slide(Strided table, nint m, double* from, nint fromOrder, double* to, nint toOrder)
    {
        // For m = 0 the sine stands in the cosine's own place, and both get the same value.
        nint column = table.Column,
            growth = m == 0 ? 0 : Width;
        from += (m * m + m) * Width;
        for (nint k = m; k <= toOrder; k++)
        {
            Columns<T, TFields> cosine = default,
                sine = default;
            double* entry = table.Start + k * table.Row + m * column,
                source = from;
            for (nint n = m, apart = m * growth; n <= fromOrder; n++, entry += column, apart += growth)
            {
                T weight = T.Of(*entry);
                cosine.Add(weight, Columns<T, TFields>.Load(source));
                sine.Add(weight, Columns<T, TFields>.Load(source + apart));
                source += (2 * n + 1) * Width;
            }

            double* target = to + (k * k + m) * Width;
            cosine.Store(target);
            sine.Store(target + k * growth);
        }
    }

    [MethodImpl(Inline)]
    private static void Pair(double* cosine, double* sine, T cos, T sin)
    {
        T c = T.Load(cosine),
            s = T.Load(sine);
        T.Store(cosine, T.Fma(c, cos, s * sin));
        T.Store(sine, s * cos - c * sin);
    }

    // Every other order from k, out of every other order from m, two at a time.
    [MethodImpl(Inline)]
    private static void Block(double* swap, nint n, nint k, nint m, double* from, double* to)
    {
        nint below = 2 * (n + 1);
        double* first = from + m * Width,
            last = from + n * Width;
        for (swap += k * (n + 1) + m; k + 2 <= n; k += 4, swap += 2 * below)
        {
            Columns<T, TFields> upper = default,
                lower = default;
            for (double* source = first, entry = swap; source <= last; source += 2 * Width, entry += 2)
            {
                var values = Columns<T, TFields>.Load(source);
                upper.Add(T.Of(*entry), values);
                lower.Add(T.Of(entry[below]), values);
            }

            upper.Store(to + k * Width);
            lower.Store(to + (k + 2) * Width);
        }

        if (k <= n)
        {
            Columns<T, TFields> sum = default;
            for (double* source = first; source <= last; source += 2 * Width, swap += 2)
            {
                sum.Add(T.Of(*swap), Columns<T, TFields>.Load(source));
            }

            sum.Store(to + k * Width);
        }
    }
}
