using System.Collections.Concurrent;

namespace Ehd.Engine;

/// <summary>
/// Turns fields so that a chosen point becomes the north pole, for 8 points at once, one in each lane. With J the swap
/// of x and z, the rotation is Z(φ − π/2) J Z(θ) J. Only the turns about z depend on the point, and they are diagonal.
/// J is one fixed matrix for each degree, three quarters of it zero, so all tables together hold O(p³) numbers.
/// </summary>
internal static unsafe class Rotation
{
    private static readonly ConcurrentDictionary<int, PinnedBuffer> Swaps = new();

    /// <summary>The directions that the turned x and y axes have at a pole.</summary>
    public static (Vec3 U, Vec3 V) Frame(Vec3 pole)
    {
        (double sin, double cosPhi, double sinPhi) = Polar(pole);
        return (new Vec3(sinPhi, -cosPhi, 0), new Vec3(pole.Z * cosPhi, pole.Z * sinPhi, -sin));
    }

    /// <summary>Fills one row of fields × 8 numbers for each mode of `turnedBasis`.</summary>
    [MethodImpl(Hot)]
    public static void ToPoles<T>(
        Basis basis,
        double* coefficients,
        int fields,
        Vec3* poles,
        Basis turnedBasis,
        double* turned
    )
        where T : struct, ISimd<T>
    {
        using Scratch scratch = new();
        int p = basis.Degree,
            width = fields * Lanes;
        double* a = scratch.Pointer((2 * p + 1) * width),
            b = scratch.Pointer((2 * p + 1) * width);
        double* phi = scratch.Pointer(2 * Lanes * (p + 1)),
            theta = scratch.Pointer(2 * Lanes * (p + 1));
        Phases<T>(poles, p, 1, phi, theta);
        double* swap = SwapsUpTo(p);
        for (int n = 0; n <= p; swap += (n + 1) * (n + 1), n++)
        {
            int inputs = Math.Min(n, basis.Order),
                outputs = Math.Min(n, turnedBasis.Order);
            for (int m = -inputs; m <= inputs; m++)
            {
                double* row = a + Row(n, m) * width,
                    source = coefficients + basis.Index(n, m);
                for (int field = 0; field < fields; field++, row += Lanes, source += basis.Count)
                {
                    for (int lane = 0; lane < Lanes; lane += T.Count)
                    {
                        T.Store(row + lane, T.Of(*source));
                    }
                }
            }

            Turn<T>(a, n, inputs, width, phi);
            Swap<T>(swap, n, a, inputs, b, n, width);
            Turn<T>(b, n, n, width, theta);
            Swap<T>(swap, n, b, n, a, outputs, width);
            for (int m = -outputs; m <= outputs; m++)
            {
                Copy<T>(a + Row(n, m) * width, turned + turnedBasis.Index(n, m) * width, width);
            }
        }
    }

    /// <summary>
    /// The transpose of <see cref="ToPoles"/>, lane by lane. Each field of the result has 8 numbers for each mode, in
    /// the order of <see cref="Basis.ByDegree"/>.
    /// </summary>
    [MethodImpl(Hot)]
    public static void FromPoles<T>(
        Basis turnedBasis,
        double* turned,
        int fields,
        Vec3* poles,
        Basis basis,
        double* result
    )
        where T : struct, ISimd<T>
    {
        using Scratch scratch = new();
        int p = basis.Degree,
            width = fields * Lanes;
        double* a = scratch.Pointer((2 * p + 1) * width),
            b = scratch.Pointer((2 * p + 1) * width);
        double* phi = scratch.Pointer(2 * Lanes * (p + 1)),
            theta = scratch.Pointer(2 * Lanes * (p + 1));
        Phases<T>(poles, p, -1, phi, theta);
        double* swap = SwapsUpTo(p);
        for (int n = 0; n <= p; swap += (n + 1) * (n + 1), n++)
        {
            int outputs = Math.Min(n, basis.Order);
            for (int m = -n; m <= n; m++)
            {
                Copy<T>(turned + turnedBasis.Index(n, m) * width, a + Row(n, m) * width, width);
            }

            Swap<T>(swap, n, a, n, b, n, width);
            Turn<T>(b, n, n, width, theta);
            Swap<T>(swap, n, b, n, a, outputs, width);
            Turn<T>(a, n, outputs, width, phi);
            for (int field = 0; field < fields; field++)
            {
                double* to = result + field * basis.Count * Lanes;
                for (int m = -outputs; m <= outputs; m++, to += Lanes)
                {
                    Copy<T>(a + Row(n, m) * width + field * Lanes, to, Lanes);
                }
            }

            result += (2 * outputs + 1) * Lanes;
        }
    }

    // Within one degree, the cosines come first and then the sines.
    [MethodImpl(Inline)]
    private static int Row(int n, int m) => m >= 0 ? m : n - m;

    [MethodImpl(Inline)]
    private static void Copy<T>(double* from, double* to, nint width)
        where T : struct, ISimd<T>
    {
        for (nint i = 0; i < width; i += T.Count)
        {
            T.Store(to + i, T.Load(from + i));
        }
    }

    [MethodImpl(Inline)]
    private static (double Sin, double CosPhi, double SinPhi) Polar(Vec3 pole)
    {
        double sin = Math.Sqrt(pole.X * pole.X + pole.Y * pole.Y);
        return sin < 1e-100 ? (0, 1, 0) : (sin, pole.X / sin, pole.Y / sin);
    }

    /// <summary>Row m holds 8 cosines and 8 sines of m times the angle.</summary>
    [MethodImpl(Hot)]
    public static void Phases<T>(Vec3* poles, int p, int sign, double* phi, double* theta)
        where T : struct, ISimd<T>
    {
        const int Size = 2 * Lanes;
        for (int lane = 0; lane < Lanes; lane++)
        {
            (double sin, double cosPhi, double sinPhi) = Polar(poles[lane]);
            (phi[Size + lane], phi[Size + Lanes + lane]) = (sinPhi, -sign * cosPhi);
            (theta[Size + lane], theta[Size + Lanes + lane]) = (poles[lane].Z, sign * sin);
        }

        for (int i = 0; i < 2 * Lanes; i += T.Count)
        {
            double* first = i < Lanes ? phi + Size + i : theta + Size + i - Lanes;
            T cos = T.Load(first),
                sin = T.Load(first + Lanes),
                c = cos,
                s = sin;
            for (int m = 1; m < p; m++)
            {
                (c, s) = (c * cos - s * sin, T.Fma(s, cos, c * sin));
                T.Store(first + m * Size, c);
                T.Store(first + m * Size + Lanes, s);
            }
        }
    }

    [MethodImpl(Hot)]
    private static void Turn<T>(double* rows, int n, int orders, int width, double* phases)
        where T : struct, ISimd<T>
    {
        for (int m = 1; m <= orders; m++)
        {
            for (int lane = 0; lane < Lanes; lane += T.Count)
            {
                T cos = T.Load(phases + 2 * Lanes * m + lane),
                    sin = T.Load(phases + 2 * Lanes * m + Lanes + lane);
                for (
                    double* c = rows + m * width + lane, s = c + n * width, end = c + width;
                    c < end;
                    c += Lanes, s += Lanes
                )
                {
                    T cosine = T.Load(c),
                        sine = T.Load(s);
                    T.Store(c, T.Fma(cosine, cos, sine * sin));
                    T.Store(s, sine * cos - cosine * sin);
                }
            }
        }
    }

    // J keeps cosines and sines apart, and joins orders m and k only if n + m + k is even (cosines) or odd (sines).
    [MethodImpl(Hot)]
    private static void Swap<T>(double* swap, int n, double* from, int inputs, double* to, int outputs, int width)
        where T : struct, ISimd<T>
    {
        for (int sine = 0; sine < 2; sine++)
        {
            for (int k = sine; k < sine + 2 && k <= outputs; k++)
            {
                int m = sine + ((n + k) & 1);
                Gemm.Multiply<T>(
                    (outputs - k) / 2 + 1,
                    (inputs - m + 2) / 2,
                    width,
                    new(swap + k * (n + 1) + m, 2 * (n + 1), 2),
                    from + (sine * n + m) * width,
                    2 * width,
                    to + (sine * n + k) * width,
                    2 * width
                );
            }
        }
    }

    /// <summary>J for each degree n in turn, as (n + 1)² numbers.</summary>
    public static double* SwapsUpTo(int p) => Swaps.GetOrAdd(p, static degree => Tabulate(degree)).Start;

    // Column m of J is the eigenvector of the angular momentum about x with eigenvalue m. Its last entry is
    // 2⁻ⁿ √C(2n, n + m), and the recurrence is stable from there, because the entries first grow and then oscillate.
    [MethodImpl(Hot)]
    private static PinnedBuffer Tabulate(int p)
    {
        PinnedBuffer table = new((p + 1) * (p + 2) * (2 * p + 3) / 6);
        double* swap = table.Start;
        for (int n = 0; n <= p; swap += (n + 1) * (n + 1), n++)
        {
            double last = Math.ScaleB(1, -n);
            for (int m = n; m >= 0; last *= Math.Sqrt((n + m) / (n - m + 1.0)), m--)
            {
                double above = 0,
                    entry = last;
                for (int k = n; k >= 0; k--)
                {
                    swap[k * (n + 1) + m] = entry * Math.Sqrt((k == 0 ? 1 : 2) * (m == 0 ? 1 : 2));
                    (above, entry) = (
                        entry,
                        (2 * m * entry - Math.Sqrt((n - k) * (n + k + 1)) * above) / Math.Sqrt((n - k + 1) * (n + k))
                    );
                }
            }
        }

        return table;
    }
}
