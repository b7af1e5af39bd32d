namespace Ehd.Engine;

/// <summary>
/// The degrees n = m + First, m + First + Step and so on, of the Legendre functions or of their derivatives in θ.
/// </summary>
internal readonly record struct Terms(int First, int Step, bool Slope)
{
    public static Terms All => new(0, 1, false);

    /// <summary>Those that are even about the equator.</summary>
    public static Terms Even(bool slope) => new(slope ? 1 : 0, 2, slope);

    public static Terms Odd(bool slope) => new(slope ? 0 : 1, 2, slope);
}

/// <summary>
/// Sums of harmonics on rings of latitude, and their transposes, for many fields side by side: every row holds `width`
/// numbers, a multiple of 8. A Legendre stage takes coefficients to each ring's waves (row 2m for cos mφ, 2m + 1 for
/// sin mφ), and a Fourier stage takes those to values. The longitudes are φ, −φ, π + φ and π − φ for φ in the first
/// quadrant, which cuts the Fourier stage by four. At high orders, pairing φ with π/2 − φ halves the work for the even
/// orders again.
/// </summary>
internal sealed unsafe class RingTransform
{
    /// <summary>The rings to take through the Legendre stage at once, so that their waves stay in the cache.</summary>
    public const int RingBlock = 20;

    private readonly PinnedBuffer values,
        fourier;
    private readonly Lazy<PinnedBuffer> slopes;
    private readonly int quadrant;
    private readonly bool paired;

    // Each sums every Step-th wave from First on, into Rows rows from Row on.
    private readonly (int First, int Step, int Row, int Rows)[] sums;

    public RingTransform(Basis basis, double[] theta, int longitudes)
    {
        (Basis, Theta) = (basis, theta);
        quadrant = (longitudes + 3) / 4;
        paired = quadrant % 2 == 0 && basis.Order >= 24;
        int half = quadrant / 2;

        // Cosines of even order, then their sines (there is no sin 0φ), then the same for the odd orders.
        sums = paired
            ? [(0, 8, 0, half), (4, 8, half, half), (5, 8, quadrant, half), (9, 8, quadrant + half, half)]
            : [(0, 4, 0, quadrant), (5, 4, quadrant, quadrant)];
        sums = [.. sums, (2, 4, 2 * quadrant, quadrant), (3, 4, 3 * quadrant, quadrant)];
        Phi = new double[4 * quadrant];
        fourier = new PinnedBuffer(quadrant * Waves);
        for (int j = 0; j < quadrant; j++)
        {
            double turn = (paired && j >= half ? quadrant - (j - half + 0.5) : j + 0.5) / (2 * quadrant),
                phi = Math.PI * turn;
            (Phi[j], Phi[quadrant + j], Phi[2 * quadrant + j], Phi[3 * quadrant + j]) = (
                phi,
                -phi,
                Math.PI + phi,
                Math.PI - phi
            );
            for (int m = 0; m <= basis.Order; m++)
            {
                (fourier.Start[j * Waves + 2 * m + 1], fourier.Start[j * Waves + 2 * m]) = double.SinCosPi(m * turn);
            }
        }

        values = Tabulate(slope: false);
        slopes = new(() => Tabulate(slope: true));
    }

    public Basis Basis { get; }

    public double[] Theta { get; }

    public double[] Phi { get; }

    public int Rings => Theta.Length;

    public int Longitudes => Phi.Length;

    /// <summary>
    /// The rows for one ring's waves. The last is spare: an odd count keeps the rings out of one another's cache sets.
    /// </summary>
    public int Waves => 2 * Basis.Order + 3;

    /// <summary>The waves of some rings, from the chosen degrees.</summary>
    [MethodImpl(Hot)]
    public void ToWaves<T>(double* coefficients, int width, int firstRing, int rings, double* waves, Terms terms)
        where T : struct, ISimd<T>
    {
        PinnedBuffer table = terms.Slope ? slopes.Value : values;
        for (int m = 0; m <= Basis.Order; m++)
        {
            int row = m == 0 ? width : 2 * width;
            double* from = coefficients + Basis.Start(m) * width + terms.First * row,
                to = waves + 2 * m * width;
            Gemm.Multiply<T>(
                rings,
                Degrees(m, terms),
                row,
                Legendre(table, m, firstRing, terms),
                from,
                terms.Step * row,
                to,
                Waves * width
            );
        }
    }

    /// <summary>
    /// The transpose of <see cref="ToWaves"/>. It overwrites the coefficients at ring 0, and adds to them after.
    /// </summary>
    [MethodImpl(Hot)]
    public void FromWaves<T>(double* waves, int width, int firstRing, int rings, double* coefficients, Terms terms)
        where T : struct, ISimd<T>
    {
        PinnedBuffer table = terms.Slope ? slopes.Value : values;
        for (int m = 0; m <= Basis.Order; m++)
        {
            int row = m == 0 ? width : 2 * width;
            double* from = waves + 2 * m * width,
                to = coefficients + Basis.Start(m) * width + terms.First * row;
            Strided transpose = Legendre(table, m, firstRing, terms).Transpose;
            Gemm.Multiply<T>(
                Degrees(m, terms),
                rings,
                row,
                transpose,
                from,
                Waves * width,
                to,
                terms.Step * row,
                add: firstRing > 0
            );
        }
    }

    /// <summary>The values round one ring.</summary>
    [MethodImpl(Hot)]
    public void ToRing<T>(double* waves, int width, double* ring)
        where T : struct, ISimd<T>
    {
        foreach ((int first, int step, int row, int rows) in sums)
        {
            Strided table = new(fourier.Start + first, Waves, step);
            double* from = waves + first * width;
            Gemm.Multiply<T>(rows, Count(first, step), width, table, from, step * width, ring + row * width, width);
        }

        CombinePairs<T>(ring, width);
        Butterflies<T>(ring, quadrant * width);
    }

    /// <summary>The transpose of <see cref="ToRing"/>. It destroys the values.</summary>
    [MethodImpl(Hot)]
    public void FromRing<T>(double* ring, int width, double* waves)
        where T : struct, ISimd<T>
    {
        Butterflies<T>(ring, quadrant * width);
        CombinePairs<T>(ring, width);
        foreach ((int first, int step, int row, int rows) in sums)
        {
            Strided table = new(fourier.Start + first, step, Waves);
            double* to = waves + first * width;
            Gemm.Multiply<T>(Count(first, step), rows, width, table, ring + row * width, width, to, step * width);
        }
    }

    // From (even cos, even sin, odd cos, odd sin) to the four quadrants. The map is its own transpose.
    [MethodImpl(Hot)]
    private static void Butterflies<T>(double* ring, nint size)
        where T : struct, ISimd<T>
    {
        for (
            double* a = ring, b = a + size, c = b + size, d = c + size, end = b;
            a < end;
            a += T.Count, b += T.Count, c += T.Count, d += T.Count
        )
        {
            T first = T.Load(a),
                second = T.Load(b),
                third = T.Load(c),
                fourth = T.Load(d);
            T evenSum = first + second,
                evenDifference = first - second,
                oddSum = third + fourth,
                oddDifference = third - fourth;
            T.Store(a, evenSum + oddSum);
            T.Store(b, evenDifference + oddDifference);
            T.Store(c, evenSum - oddSum);
            T.Store(d, evenDifference - oddDifference);
        }
    }

    // From the parts that are even and odd about π/4 to the values at φ and π/2 − φ. This too is its own transpose.
    [MethodImpl(Hot)]
    private void CombinePairs<T>(double* ring, int width)
        where T : struct, ISimd<T>
    {
        nint size = quadrant / 2 * width;
        for (double* start = ring; paired && start < ring + 4 * size; start += 2 * size)
        {
            for (double* at = start; at < start + size; at += T.Count)
            {
                (T even, T odd) = (T.Load(at), T.Load(at + size));
                T.Store(at, even + odd);
                T.Store(at + size, even - odd);
            }
        }
    }

    [MethodImpl(Inline)]
    private int Count(int firstWave, int step) => (Waves - 2 - firstWave + step) / step;

    [MethodImpl(Inline)]
    private int Degrees(int m, Terms terms) => (Basis.Degree - m - terms.First + terms.Step) >> (terms.Step - 1);

    [MethodImpl(Inline)]
    private Strided Legendre(PinnedBuffer table, int m, int ring, Terms terms)
    {
        int length = Basis.Degree + 1 - m,
            before = m * (2 * Basis.Degree + 3 - m) / 2;
        return new(table.Start + before * Rings + ring * length + terms.First, length, terms.Step);
    }

    [MethodImpl(Hot)]
    private PinnedBuffer Tabulate(bool slope)
    {
        PinnedBuffer table = new((long)Rings * (Basis.Count + Basis.Degree + 1) / 2);
        for (int ring = 0; ring < Rings; ring++)
        {
            (double sin, double cos) = Math.SinCos(Theta[ring]);
            double sectoral = 1 / Basis.One;
            for (int m = 0; m <= Basis.Order; m++)
            {
                sectoral *= m == 0 ? 1 : sin * Math.Sqrt(m == 1 ? 3 : (2 * m + 1.0) / (2 * m));
                double* row = Legendre(table, m, ring, Terms.All).Start;

                // cos θ Pₙ = link(n + 1) Pₙ₊₁ + link(n) Pₙ₋₁, with link(n)² = (n² − m²)/(4n² − 1).
                double lower = 0,
                    value = sectoral,
                    link = 0;
                for (int n = m; n <= Basis.Degree; n++)
                {
                    row[n - m] = slope ? (n * cos * value - (2 * n + 1) * link * lower) / sin : value;
                    double nextLink = Math.Sqrt((n + 1.0 - m) * (n + 1 + m) / ((2 * n + 1.0) * (2 * n + 3)));
                    (lower, value, link) = (value, (cos * value - link * lower) / nextLink, nextLink);
                }
            }
        }

        return table;
    }
}
