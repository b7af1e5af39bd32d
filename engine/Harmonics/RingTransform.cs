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
/// numbers, a multiple of 8. A Legendre stage takes coefficients to each ring's waves, a row for cos mφ and the next for
/// sin mφ, and <see cref="Fourier"/> takes those to values.
/// </summary>
internal sealed unsafe class RingTransform
{
    /// <summary>The rings to take through the Legendre stage at once, so that their waves stay in the cache.</summary>
    public const int RingBlock = 20;

    private readonly PinnedBuffer values;
    private readonly Lazy<PinnedBuffer> slopes;

    public RingTransform(Basis basis, double[] theta, int longitudes)
    {
        (Basis, Theta, Fourier) = (basis, theta, new RingFourier(basis.Order, longitudes));
        values = Tabulate(slope: false);
        slopes = new(() => Tabulate(slope: true));
    }

    public Basis Basis { get; }

    public double[] Theta { get; }

    public RingFourier Fourier { get; }

    public double[] Phi => Fourier.Phi;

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
                to = waves + 2 * Fourier.Slots[m] * width;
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
            double* from = waves + 2 * Fourier.Slots[m] * width,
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
