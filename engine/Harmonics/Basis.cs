using System.Collections.Concurrent;

namespace Ehd.Engine;

/// <summary>
/// Real, orthonormal spherical harmonics up to a degree and an order, with no Condon–Shortley phase. An order m ≥ 0
/// stands for cos mφ and −m for sin mφ. Coefficients are stored order by order; several fields follow one another.
/// </summary>
internal sealed class Basis
{
    private static readonly ConcurrentDictionary<(int, int), Basis> Cache = new();

    private Basis(int degree, int order)
    {
        (Degree, Order) = (degree, order);
        Count = Start(order + 1);
        Modes = new (int, int)[Count];
        for (int m = -order; m <= order; m++)
        {
            for (int n = Math.Abs(m); n <= degree; n++)
            {
                Modes[Index(n, m)] = (n, m);
            }
        }

        ByDegree = [.. Enumerable.Range(0, Count).OrderBy(i => Modes[i])];
    }

    /// <summary>The coefficient of the constant 1.</summary>
    public static double One => Math.Sqrt(4 * Math.PI);

    public int Degree { get; }

    public int Order { get; }

    public int Count { get; }

    public (int Degree, int Order)[] Modes { get; }

    /// <summary>The indices in order of degree, and within a degree from the order −n up.</summary>
    public int[] ByDegree { get; }

    /// <summary>
    /// Whether fields are symmetric about z: scalars have order 0, and Cartesian components order 0 or 1.
    /// </summary>
    public bool IsAxial => Order == 1;

    public static Basis Of(int degree, int order) =>
        Cache.GetOrAdd((degree, order), static key => new Basis(key.Item1, key.Item2));

    public static Basis Full(int degree) => Of(degree, degree);

    public static Basis Of(int degree, bool axial) => Of(degree, axial ? 1 : degree);

    public Basis WithDegree(int degree) => Of(degree, IsAxial);

    /// <summary>
    /// The first index of order m ≥ 0. From there the degree rises, with cosine and sine side by side.
    /// </summary>
    [MethodImpl(Inline)]
    public int Start(int m) => m == 0 ? 0 : Degree + 1 + (m - 1) * (2 * Degree + 2 - m);

    [MethodImpl(Inline)]
    public int Index(int n, int m) =>
        m == 0 ? n
        : m > 0 ? Start(m) + 2 * (n - m)
        : Start(-m) + 2 * (n + m) + 1;

    /// <summary>The same fields in another basis, padded with zeros or truncated.</summary>
    public double[] Convert(ReadOnlySpan<double> fields, Basis other)
    {
        int count = fields.Length / Count;
        double[] result = new double[count * other.Count];
        for (int i = 0; i < Count; i++)
        {
            (int n, int m) = Modes[i];
            for (int field = 0; field < count && n <= other.Degree && Math.Abs(m) <= other.Order; field++)
            {
                result[field * other.Count + other.Index(n, m)] = fields[field * Count + i];
            }
        }

        return result;
    }

    /// <summary>
    /// For each degree, a bound on the length of that part of the fields anywhere: |c| √((2n + 1)/4π).
    /// </summary>
    [MethodImpl(Hot)]
    public void Spectrum(ReadOnlySpan<double> fields, Span<double> amplitudes)
    {
        amplitudes.Clear();
        for (int start = 0; start < fields.Length; start += Count)
        {
            for (int i = 0; i < Count; i++)
            {
                amplitudes[Modes[i].Degree] += fields[start + i] * fields[start + i];
            }
        }

        for (int n = 0; n <= Degree; n++)
        {
            amplitudes[n] = Math.Sqrt(amplitudes[n] * (2 * n + 1)) / One;
        }
    }

    /// <summary>
    /// The largest amplitude from degree p − 1 up. Two degrees are needed, as a symmetric field lacks every other one.
    /// </summary>
    public double Tail(ReadOnlySpan<double> fields, int p)
    {
        using Scratch scratch = new();
        Span<double> amplitudes = scratch.Span(Degree + 1);
        Spectrum(fields, amplitudes);
        return Vectors.MaxAbs(amplitudes[(p - 1)..]);
    }

    /// <summary>Removes the rounding errors that break a scalar's axial symmetry, since they could grow.</summary>
    public void SymmetriseScalar(Span<double> field)
    {
        if (IsAxial)
        {
            field[(Degree + 1)..Count].Clear();
        }
    }

    /// <summary>Keeps the part of a vector field that is symmetric about z and has no swirl.</summary>
    [MethodImpl(Hot)]
    public void SymmetriseVector(Span<double> field)
    {
        if (IsAxial)
        {
            Span<double> x = field.Block(0, Count),
                y = field.Block(1, Count);
            for (int i = Degree + 1; i < Count; i += 2)
            {
                x[i] = y[i + 1] = (x[i] + y[i + 1]) / 2;
                x[i + 1] = y[i] = 0;
            }

            x[..(Degree + 1)].Clear();
            y[..(Degree + 1)].Clear();
            SymmetriseScalar(field.Block(2, Count));
        }
    }

    /// <summary>Keeps the part of a scalar, or of a vector field, that is its own image in some planes.</summary>
    [MethodImpl(Hot)]
    public void Mirror(Span<double> field, SymmetryPlanes planes)
    {
        for (int i = 0; i < Count && planes.Mask != 0; i++)
        {
            // The planes across which this harmonic changes sign, as a vector's component does across its own.
            (int n, int m) = Modes[i];
            int odd = ((m & 1) ^ (m < 0 ? 1 : 0)) | (m < 0 ? 2 : 0) | (((n + m) & 1) << 2);
            for (int component = 0; component * Count < field.Length; component++)
            {
                if (((odd ^ (field.Length > Count ? 1 << component : 0)) & planes.Mask) != 0)
                {
                    field[component * Count + i] = 0;
                }
            }
        }
    }

    /// <summary>The derivative in φ of each field.</summary>
    [MethodImpl(Hot)]
    public void DifferentiatePhi(ReadOnlySpan<double> fields, Span<double> result)
    {
        for (int start = 0; start < fields.Length; start += Count)
        {
            result.Slice(start, Degree + 1).Clear();
            for (int i = Degree + 1; i < Count; i += 2)
            {
                int m = Modes[i].Order;
                (result[start + i], result[start + i + 1]) = (m * fields[start + i + 1], -m * fields[start + i]);
            }
        }
    }

    /// <summary>Multiplies each degree of each field by its factor.</summary>
    [MethodImpl(Hot)]
    public void Filter(ReadOnlySpan<double> fields, Func<int, double> factor, Span<double> result)
    {
        using Scratch scratch = new();
        Span<double> factors = scratch.Span(Degree + 1);
        for (int n = 0; n <= Degree; n++)
        {
            factors[n] = factor(n);
        }

        for (int start = 0; start < fields.Length; start += Count)
        {
            for (int i = 0; i < Count; i++)
            {
                result[start + i] = factors[Modes[i].Degree] * fields[start + i];
            }
        }
    }
}
