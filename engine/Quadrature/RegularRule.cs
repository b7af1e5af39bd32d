namespace Ehd.Engine;

/// <summary>The Gauss grid as a rule for targets off the surface, at a ladder of degrees.</summary>
internal static unsafe class RegularRule
{
    /// <summary>The degree of each level, which is a third more than the last.</summary>
    public static int Degree(int p, int level) => (int)Math.Round(p * Math.Pow(4 / 3.0, level));

    /// <summary>The digits that a rule must gain, with about the margin that the clearances have.</summary>
    public static double Digits(double tolerance) => 3 - Math.Log10(tolerance);

    /// <summary>
    /// The degree that gives a share of the digits that q gives. A density of degree p uses up p/2 of either.
    /// </summary>
    public static int Lowered(int p, int q, double digits) =>
        Math.Max(p, q - (int)((1 - digits) * (q - p / 2.0)));

    /// <summary>The number of levels. Past the last, the graded rule is cheaper over a Krylov solve.</summary>
    public static int Levels(int p) => 1 + (int)(Math.Log((28 + 1.4 * p) / p) / Math.Log(4 / 3.0));

    /// <summary>
    /// The least distance at which each level meets the tolerance. The error of degree q is about e^(−2qη) if the
    /// kernel is analytic to an imaginary angle η, and over that angle a term of degree n moves the surface by at most
    /// aₙ (e^(nη) − 1).
    /// </summary>
    [MethodImpl(Hot)]
    public static void Clearances(Surface surface, double tolerance, Span<double> clearances)
    {
        using Scratch scratch = new();
        int p = surface.Basis.Degree;
        Span<double> amplitudes = scratch.Span(p + 1);
        surface.Basis.Spectrum(surface.Position, amplitudes);
        for (int level = 0; level < clearances.Length; level++)
        {
            int q = Degree(p, level);
            double angle = Math.Log(10.0 * q * q / tolerance) / (2 * q - 1),
                clearance = surface.MaxStretch * (Math.Exp(angle) - 1),
                bend = 0;
            for (int n = 2; n <= p; n++)
            {
                // A term is no singularity until it rivals the first, so the high ones count only by their root.
                double term = amplitudes[n] / surface.MaxStretch * (Math.Exp(n * angle) - 1 - n * angle);
                bend = Math.Max(bend, term < 1 ? term : Math.Pow(term, 1.0 / n));
            }

            clearances[level] = clearance + surface.MaxStretch * bend;
        }
    }

    /// <summary>
    /// The degree that meets the tolerance at a distance. The ladder goes on past its last level for this.
    /// </summary>
    [MethodImpl(Hot)]
    public static int DegreeAt(Surface surface, double tolerance, double distance)
    {
        Span<double> clearances = stackalloc double[Levels(surface.Basis.Degree) + 3];
        Clearances(surface, tolerance, clearances);
        int level = 0;
        while (level < clearances.Length && distance < clearances[level])
        {
            level++;
        }

        return Degree(surface.Basis.Degree, level);
    }

    /// <summary>
    /// The integrals of a kernel at 8 targets, from its fields on the grid. Targets are 4 rows of 8, and sums 3.
    /// </summary>
    public static void Sum<TKernel>(Grid grid, double* sources, double* targets, double* sums)
        where TKernel : struct, IKernel => Dispatch(new Summation<TKernel>(grid, sources, targets, sums));

    private readonly struct Summation<TKernel>(Grid grid, double* sources, double* targets, double* sums) : IVectorised
        where TKernel : struct, IKernel
    {
        [MethodImpl(Hot)]
        public void Run<T>()
            where T : struct, ISimd<T>
        {
            new Span<double>(sums, 3 * Lanes).Clear();
            int around = grid.Rings.Longitudes;
            for (int first = 0; first < grid.Count; first += around)
            {
                Kernels.AddRing<T, TKernel, Shared>(
                    sources + first,
                    grid.Count,
                    1,
                    around,
                    grid.Weights[first],
                    targets,
                    sums
                );
            }
        }
    }
}
