namespace Ehd.Engine;

/// <summary>
/// Values and derivatives at any points of the sphere, the poles too, in the coordinates of
/// <see cref="Rotation.Frame"/>.
/// </summary>
internal static unsafe class Jets
{
    /// <summary>Fills jets[point × fields + field].</summary>
    public static void At(Basis basis, ReadOnlySpan<double> coefficients, ReadOnlySpan<Vec3> points, Span<Jet> jets)
    {
        int fields = coefficients.Length / basis.Count;
        ArgumentOutOfRangeException.ThrowIfLessThan(jets.Length, fields * points.Length);
        Vec3* poles = stackalloc Vec3[Lanes];
        fixed (double* from = coefficients)
        fixed (Jet* to = jets)
        {
            for (int first = 0; first < points.Length; first += Lanes)
            {
                int count = Math.Min(Lanes, points.Length - first);
                for (int lane = 0; lane < Lanes; lane++)
                {
                    poles[lane] = points[first + Math.Min(lane, count - 1)];
                }

                Dispatch(new Batch(basis, from, fields, poles, count, to + first * fields));
            }
        }
    }

    public static Jet[] At(Basis basis, ReadOnlySpan<double> coefficients, params Vec3[] points)
    {
        Jet[] jets = new Jet[coefficients.Length / basis.Count * points.Length];
        At(basis, coefficients, points, jets);
        return jets;
    }

    // Near the pole only orders 0, 1 and 2 count: Yₙᵐ ≈ √((2n + 1)(2 − δₘ₀)(n + m)!/(4π (n − m)!)) θᵐ/(2ᵐ m!).
    private readonly struct Batch(Basis basis, double* coefficients, int fields, Vec3* poles, int count, Jet* jets)
        : IVectorised
    {
        [MethodImpl(Hot)]
        public void Run<T>()
            where T : struct, ISimd<T>
        {
            using Scratch scratch = new();
            Basis low = Basis.Of(basis.Degree, 2);
            int width = fields * Lanes,
                p = basis.Degree;
            double* turned = scratch.Pointer(low.Count * width),
                sums = scratch.Pointer(6 * width),
                factors = scratch.Pointer(4 * (p + 1));
            Rotation.ToPoles<T>(basis, coefficients, fields, poles, low, turned);
            for (int n = 0; n <= p; n++)
            {
                double value = Math.Sqrt(2 * n + 1) / Basis.One,
                    laplacian = n * (n + 1.0);
                factors[4 * n] = value;
                factors[4 * n + 1] = -value * laplacian / 2;
                factors[4 * n + 2] = value * Math.Sqrt(laplacian / 2);
                factors[4 * n + 3] = value * Math.Sqrt(laplacian * (laplacian - 2) / 8);
            }

            Gemm.Multiply<T>(2, p + 1, width, new(factors, 1, 4), turned, width, sums, width);
            for (int m = 1; m <= 2; m++)
            {
                Gemm.Multiply<T>(
                    1,
                    p + 1 - m,
                    2 * width,
                    new(factors + 5 * m + 1, 1, 4),
                    turned + low.Start(m) * width,
                    2 * width,
                    sums + 2 * m * width,
                    0
                );
            }

            for (int lane = 0; lane < count; lane++)
            {
                for (int field = 0; field < fields; field++)
                {
                    double* s = sums + field * Lanes + lane;
                    jets[lane * fields + field] = new(
                        *s,
                        s[2 * width],
                        s[3 * width],
                        s[width] + s[4 * width],
                        s[5 * width],
                        s[width] - s[4 * width]
                    );
                }
            }
        }
    }
}
