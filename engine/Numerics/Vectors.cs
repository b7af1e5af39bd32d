using System.Numerics;
using System.Runtime.InteropServices;

namespace Ehd.Engine;

/// <summary>Operations on long vectors. TensorPrimitives has them too, but cannot be marked Hot for fsi.</summary>
internal static unsafe class Vectors
{
    [MethodImpl(Hot)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Vector<double> sums = default;
        ReadOnlySpan<Vector<double>> left = MemoryMarshal.Cast<double, Vector<double>>(a),
            right = MemoryMarshal.Cast<double, Vector<double>>(b)[..left.Length];
        for (int k = 0; k < left.Length; k++)
        {
            sums += left[k] * right[k];
        }

        double sum = Vector.Sum(sums);
        for (int i = left.Length * Vector<double>.Count; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    public static double Norm(ReadOnlySpan<double> a) => Math.Sqrt(Dot(a, a));

    /// <summary>y += scale x.</summary>
    [MethodImpl(Hot)]
    public static void Add(double scale, ReadOnlySpan<double> x, Span<double> y)
    {
        fixed (double* from = x, to = y[..x.Length])
        {
            Dispatch(new Multiple(scale, from, to, x.Length, add: true));
        }
    }

    /// <summary>y = scale x; the two may be the same.</summary>
    [MethodImpl(Hot)]
    public static void Scale(double scale, ReadOnlySpan<double> x, Span<double> y)
    {
        fixed (double* from = x, to = y[..x.Length])
        {
            Dispatch(new Multiple(scale, from, to, x.Length, add: false));
        }
    }

    /// <summary>The largest magnitude, or NaN if there is one.</summary>
    [MethodImpl(Hot)]
    public static double MaxAbs(ReadOnlySpan<double> a)
    {
        double largest = 0;
        foreach (double x in a)
        {
            largest = Math.Max(largest, Math.Abs(x));
        }

        return largest;
    }

    /// <summary>A new vector a + scale b.</summary>
    public static double[] Sum(ReadOnlySpan<double> a, double scale, ReadOnlySpan<double> b)
    {
        double[] sum = a.ToArray();
        Add(scale, b, sum);
        return sum;
    }

    /// <summary>A new vector a + fraction (b − a).</summary>
    public static double[] Between(double[] a, double[] b, double fraction) => Sum(a, fraction, Sum(b, -1, a));

    /// <summary>Block `index` of a vector that is made of blocks of one size.</summary>
    public static Span<double> Block(this Span<double> all, int index, int size) => all.Slice(index * size, size);

    public static ReadOnlySpan<double> Block(this ReadOnlySpan<double> all, int index, int size) =>
        all.Slice(index * size, size);

    public static Span<double> Block(this double[] all, int index, int size) => all.AsSpan(index * size, size);

    private readonly struct Multiple(double scale, double* from, double* to, int count, bool add) : IVectorised
    {
        [MethodImpl(Inline)]
        public void Run<T>()
            where T : struct, ISimd<T>
        {
            T factor = T.Of(scale);
            nint i = 0;
            for (; i + T.Count <= count; i += T.Count)
            {
                T.Store(to + i, add ? T.Fma(factor, T.Load(from + i), T.Load(to + i)) : factor * T.Load(from + i));
            }

            for (; i < count; i++)
            {
                to[i] = add ? to[i] + scale * from[i] : scale * from[i];
            }
        }
    }
}
