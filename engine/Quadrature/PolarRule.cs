using System.Collections.Concurrent;

namespace Ehd.Engine;

/// <summary>A rule on the sphere for an integrand that is singular, or nearly so, at the north pole.</summary>
internal sealed unsafe class PolarRule
{
    // The graded rule resolves the peak between the pole and this angle, and the rest of the surface beyond it.
    private const double Cap = 0.6;

    private static readonly ConcurrentDictionary<(Basis, int), PolarRule> SingularRules = new();
    private static readonly ConcurrentDictionary<(Basis, int, int, int), PolarRule> GradedRules = new();

    private readonly PinnedBuffer fromPole;

    private PolarRule(Basis basis, (double Theta, double Weight)[] rings, int longitudes)
    {
        longitudes = RingFourier.Cheapest(basis.Order, longitudes);
        Rings = new RingTransform(basis, Array.ConvertAll(rings, ring => ring.Theta), longitudes);
        Weights = Array.ConvertAll(rings, ring => ring.Weight * 2 * Math.PI / Rings.Longitudes);

        // Pₙ(cos θ) − 1 by its own recurrence, so that x − x(pole) keeps its relative accuracy however small it is.
        fromPole = new PinnedBuffer(rings.Length * (basis.Degree + 1));
        for (int ring = 0; ring < rings.Length; ring++)
        {
            double* row = fromPole.Start + ring * (basis.Degree + 1);
            double versine = 2 * Math.Pow(Math.Sin(rings[ring].Theta / 2), 2),
                lower = 0,
                value = 0;
            row[0] = 1;
            for (int n = 0; n < basis.Degree; n++)
            {
                (lower, value) = (value, ((2 * n + 1) * (value - versine * (1 + value)) - n * lower) / (n + 1));
                row[n + 1] = value * Math.Sqrt(2 * n + 3) / Basis.One;
            }
        }
    }

    public RingTransform Rings { get; }

    /// <summary>The weight of each point of each ring.</summary>
    public double[] Weights { get; }

    /// <summary>
    /// The rule for a target on the surface, with at least as many points as the Gauss grid of degree q. In s = sin(θ/2) the
    /// measure dΩ/|ξ − ξ₀| is 2 ds dφ, and the mean of the rest over φ is even in s, so half of a Gauss rule is exact
    /// to degree 2q + 1.
    /// </summary>
    public static PolarRule Singular(int p, int q) => SingularRules.GetOrAdd((Basis.Full(p), q), static key =>
        {
            (Basis basis, int q) = key;
            (double, double)[] rings =
            [
                .. GaussLegendre
                    .Rule(2 * q + 2)
                    .Take(q + 1)
                    .Select(s => (2 * Math.Asin(s.Node), 4 * s.Node * s.Weight)),
            ];
            return new PolarRule(basis, rings, 2 * q + 2);
        });

    /// <summary>The rule for a target at a distance above the pole, for an error near the tolerance.</summary>
    public static PolarRule Graded(Surface surface, double distance, double tolerance)
    {
        // The kernel's poles are at θ = ±i distance / stretch, and at Im φ = atanh(1 / anisotropy).
        int level = (int)Math.Ceiling(Math.Log2(surface.MaxStretch / distance)),
            digits = (int)Math.Ceiling(-Math.Log10(tolerance));
        double around = (digits + 1.5) * Math.Log(10) / Math.Atanh(1 / Math.Clamp(surface.Anisotropy, 1.1, 10));
        int longitudes =
            Lanes * Batches((int)Math.Max(around + 8, 1.5 * Waves(surface.Basis.Degree, level, digits) + 8));
        return GradedRules.GetOrAdd(
            (Basis.Full(surface.Basis.Degree), Math.Max(level, 0), digits, longitudes),
            static key => Graded(key.Item1, key.Item2, key.Item3, key.Item4)
        );
    }

    /// <summary>
    /// As <see cref="RingTransform.ToWaves"/>, but the first three fields are measured from the pole, plus their row 0.
    /// </summary>
    [MethodImpl(Inline)]
    public void ToWaves<T>(double* turned, int width, int firstRing, int rings, double* waves)
        where T : struct, ISimd<T>
    {
        int degrees = Rings.Basis.Degree + 1;
        Rings.ToWaves<T>(turned, width, firstRing, rings, waves, Terms.All);
        Gemm.Multiply<T>(
            rings,
            degrees,
            3 * Lanes,
            new(fromPole.Start + firstRing * degrees, degrees, 1),
            turned,
            width,
            waves,
            Rings.Waves * width
        );
    }

    // The degree to resolve away from the pole. A target deep inside a drop is nearly as close to its far side.
    private static int Waves(int p, int level, int digits) => level <= 2 ? Math.Max(p, 3 * digits) : p;

    // θ = ε sinh t inside the cap moves the poles to t = ±iπ/2. Each count of nodes follows from the Bernstein ellipse
    // through the nearest pole, plus the nodes for the waves of degree p.
    private static PolarRule Graded(Basis basis, int level, int digits, int longitudes)
    {
        double width = Math.ScaleB(1, -level),
            length = Math.Asinh(Cap / width);
        double decades = (digits + 1.5) * Math.Log(10) / 2,
            height = Math.PI / length;
        double ellipse = Math.Acosh((height + Math.Sqrt(4 + height * height)) / 2);
        int inner =
            (int)((1.1 + length / 40) * decades / ellipse + 0.1 * (basis.Degree + 8) * Math.Sqrt(1 + length)) + 2;
        int outer =
            (int)(decades / Math.Acosh((Math.PI + Cap) / (Math.PI - Cap)) + 0.7 * Waves(basis.Degree, level, digits))
            + 2;
        List<(double, double)> rings = [];
        foreach ((double node, double weight) in GaussLegendre.Rule(inner))
        {
            double t = length * (1 - node) / 2,
                theta = width * Math.Sinh(t);
            rings.Add((theta, weight * length / 2 * width * Math.Cosh(t) * Math.Sin(theta)));
        }

        foreach ((double node, double weight) in GaussLegendre.Rule(outer))
        {
            double theta = Cap + (Math.PI - Cap) * (1 - node) / 2;
            rings.Add((theta, weight * (Math.PI - Cap) / 2 * Math.Sin(theta)));
        }

        return new PolarRule(basis, [.. rings], longitudes);
    }
}
