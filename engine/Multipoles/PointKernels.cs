namespace Ehd.Engine;

/// <summary>
/// Solid harmonics at many points, one order m at a time. Points are three rows of `count`, a multiple of 8.
/// </summary>
internal readonly unsafe ref struct HarmonicRows<T>
    where T : struct, ISimd<T>
{
    /// <summary>The real and imaginary parts of wₘ, and then the rows of Qₙₘ from n = m.</summary>
    public readonly double* Cos,
        Sin,
        Rows;

    private readonly double* points,
        squares;
    private readonly int count,
        order;

    [MethodImpl(Hot)]
    public HarmonicRows(Scratch scratch, double* points, int count, int order)
    {
        this.points = points;
        (this.count, this.order) = (count, order);
        squares = scratch.Pointer((order + 4) * count);
        Cos = squares + count;
        Sin = Cos + count;
        Rows = Sin + count;
        for (int i = 0; i < count; i += T.Count)
        {
            T x = T.Load(points + i),
                y = T.Load(points + count + i),
                z = T.Load(points + 2 * count + i);
            T.Store(squares + i, T.Fma(x, x, T.Fma(y, y, z * z)));
            T.Store(Cos + i, T.Of(1));
            T.Store(Sin + i, default);
            T.Store(Rows + i, T.Of(1));
        }
    }

    /// <summary>The orders must come in turn, from 0.</summary>
    [MethodImpl(Hot)]
    public void MoveTo(int m)
    {
        nint length = count;
        double* x = points,
            y = x + length,
            z = y + length,
            squared = squares;
        if (m > 0)
        {
            T widening = T.Of(SolidHarmonics.Widening(m));
            for (nint i = 0; i < length; i += T.Count)
            {
                T cos = widening * T.Load(Cos + i),
                    sin = widening * T.Load(Sin + i);
                T.Store(Cos + i, cos * T.Load(x + i) - sin * T.Load(y + i));
                T.Store(Sin + i, T.Fma(sin, T.Load(x + i), cos * T.Load(y + i)));
            }
        }

        // The first step has no fall, so the row before the first may hold anything finite.
        double* row = Rows + length;
        for (int n = m + 1; n <= order; n++, row += length)
        {
            (double up, double down) = SolidHarmonics.Step(n, m);
            T rise = T.Of(up),
                fall = T.Of(down);
            double* last = row - length,
                before = last - length;
            for (nint i = 0; i < length; i += T.Count)
            {
                T lower = fall * T.Load(squared + i) * T.Load(before + i);
                T.Store(row + i, T.Fma(rise * T.Load(z + i), T.Load(last + i), lower));
            }
        }
    }
}

/// <summary>The moments Σ q Sₙₘ of several rows of charges at the same points.</summary>
internal readonly unsafe struct ChargeMoments(double* points, double* charges, int count, Expansion moments)
    : IVectorised
{
    [MethodImpl(Hot)]
    public void Run<T>()
        where T : struct, ISimd<T>
    {
        using Scratch scratch = new();
        int order = moments.Order;
        HarmonicRows<T> harmonics = new(scratch, points, count, order);
        double* sums = stackalloc double[8];
        for (int m = 0; m <= order; m++)
        {
            harmonics.MoveTo(m);
            for (int first = m; first <= order; first += 4)
            {
                int rows = Math.Min(4, order - first + 1);
                for (int field = 0; field < moments.Fields; field++)
                {
                    double* row = harmonics.Rows + (first - m) * count;
                    Dot<T>(row, rows, harmonics.Cos, charges + field * count, count, sums);
                    for (int j = 0; j < rows; j++)
                    {
                        moments[field][SolidHarmonics.Index(first + j, -m)] = sums[4 + j];
                        moments[field][SolidHarmonics.Index(first + j, m)] = sums[j];
                    }
                }
            }
        }
    }

    // Four rows against the charges times the cosine, and then times the sine. Spare rows repeat the first.
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Dot<T>(double* first, int rows, double* waves, double* charges, nint count, double* sums)
        where T : struct, ISimd<T>
    {
        double* second = first + (rows > 1 ? count : 0),
            third = first + (rows > 2 ? 2 * count : 0),
            fourth = first + (rows > 3 ? 3 * count : 0),
            sines = waves + count;
        Columns<T, Four> even = default,
            odd = default;
        for (nint i = 0; i < count; i += T.Count)
        {
            T charge = T.Load(charges + i);
            Columns<T, Four> values = new(T.Load(first + i), T.Load(second + i), T.Load(third + i), T.Load(fourth + i));
            even.Add(charge * T.Load(waves + i), values);
            odd.Add(charge * T.Load(sines + i), values);
        }

        even.StoreSums(sums);
        odd.StoreSums(sums + 4);
    }
}

/// <summary>The values of several sums of harmonics at the same points, one row for each.</summary>
internal readonly unsafe struct HarmonicValues(Expansion series, double* points, int count, double* values)
    : IVectorised
{
    [MethodImpl(Hot)]
    public void Run<T>()
        where T : struct, ISimd<T>
    {
        using Scratch scratch = new();
        int order = series.Order,
            fields = series.Fields;
        nint length = count;
        HarmonicRows<T> harmonics = new(scratch, points, count, order);
        double* weights = scratch.Pointer(2 * fields * (order + 1)),
            sums = scratch.Pointer(2 * fields * count);
        new Span<double>(values, fields * count).Clear();
        for (int m = 0; m <= order; m++)
        {
            harmonics.MoveTo(m);
            for (int n = m; n <= order; n++)
            {
                double* cosine = series.Start + SolidHarmonics.Index(n, m) * fields,
                    sine = series.Start + SolidHarmonics.Index(n, -m) * fields,
                    to = weights + 2 * fields * (n - m);
                for (int field = 0; field < fields; field++)
                {
                    (to[field], to[fields + field]) = (cosine[field], sine[field]);
                }
            }

            Strided table = new(weights, 1, 2 * fields);
            Gemm.Multiply<T>(2 * fields, order - m + 1, count, table, harmonics.Rows, count, sums, count);
            for (int field = 0; field < fields; field++)
            {
                double* even = sums + field * length,
                    odd = even + fields * length,
                    to = values + field * length;
                for (nint i = 0; i < length; i += T.Count)
                {
                    T sum = T.Fma(T.Load(even + i), T.Load(harmonics.Cos + i), T.Load(to + i));
                    T.Store(to + i, T.Fma(T.Load(odd + i), T.Load(harmonics.Sin + i), sum));
                }
            }
        }
    }
}
