namespace Ehd.Engine;

/// <summary>
/// Real solid harmonics Sₙₘ in Schmidt's scaling, so that 1/|x − y| = Σ Sₙₘ(x) Sₙₘ(y) / |x|²ⁿ⁺¹. Coefficients are
/// stored degree by degree, cosines before sines, with all fields side by side; a lower order is then a prefix.
/// </summary>
internal static unsafe class SolidHarmonics
{
    /// <summary>The highest order of an expansion. A lattice's sums go to twice that.</summary>
    public const int MaxOrder = 48;

    private const int MaxDegree = 2 * MaxOrder;

    // Sₙₘ = Qₙₘ wₘ, with Qₘₘ = 1, Qₙ = Rise z Qₙ₋₁ + Fall r² Qₙ₋₂, and wₘ = Widening(m) (x + iy) wₘ₋₁.
    private static readonly (double Rise, double Fall)[] Steps = TabulateSteps();

    // ∂S[High] = Σ Value S[Low] along each axis, in order of degree.
    private static readonly (int High, int Low, double Value)[][] Slopes =
    [
        TabulateSlopes(0),
        TabulateSlopes(1),
        TabulateSlopes(2),
    ];

    public static int Count(int order) => (order + 1) * (order + 1);

    /// <summary>An order m ≥ 0 stands for cos mφ, and −m for sin mφ.</summary>
    [MethodImpl(Inline)]
    public static int Index(int n, int m) => n * n + (m >= 0 ? m : n - m);

    [MethodImpl(Inline)]
    public static (double Rise, double Fall) Step(int n, int m) => Steps[m * (MaxDegree + 1) + n];

    public static double Widening(int m) => m == 1 ? 1 : Math.Sqrt(1 - 0.5 / m);

    /// <summary>All harmonics up to an order at one point.</summary>
    [MethodImpl(Hot)]
    public static void At(Vec3 point, int order, Span<double> values)
    {
        double squared = point.Dot(point),
            cos = 1,
            sin = 0;
        for (int m = 0; m <= order; m++)
        {
            double lower = 0,
                value = 1;
            for (int n = m; n <= order; n++)
            {
                if (n > m)
                {
                    (double rise, double fall) = Step(n, m);
                    (lower, value) = (value, rise * point.Z * value + fall * squared * lower);
                }

                values[Index(n, -m)] = value * sin;
                values[Index(n, m)] = value * cos;
            }

            double widening = Widening(m + 1);
            (cos, sin) = (widening * (cos * point.X - sin * point.Y), widening * (sin * point.X + cos * point.Y));
        }
    }

    /// <summary>Adds the derivative along an axis of a sum of harmonics up to an order.</summary>
    [MethodImpl(Hot)]
    public static void Lower(int axis, int order, double scale, Series from, Series to)
    {
        int count = Count(order);
        foreach ((int high, int low, double value) in Slopes[axis])
        {
            if (high >= count)
            {
                break;
            }

            to[low] += scale * value * from[high];
        }
    }

    /// <summary>
    /// The transpose of <see cref="Lower"/>. It turns the moments of charges into those of dipoles along the axis.
    /// </summary>
    [MethodImpl(Hot)]
    public static void Raise(int axis, int order, double scale, Series from, Series to)
    {
        int count = Count(order);
        foreach ((int high, int low, double value) in Slopes[axis])
        {
            if (high >= count)
            {
                break;
            }

            to[high] += scale * value * from[low];
        }
    }

    [MethodImpl(Hot)]
    private static (double, double)[] TabulateSteps()
    {
        var steps = new (double, double)[Count(MaxDegree)];
        for (int m = 0; m <= MaxDegree; m++)
        {
            for (int n = m + 1; n <= MaxDegree; n++)
            {
                double root = Math.Sqrt(n * n - m * m);
                steps[m * (MaxDegree + 1) + n] = ((2 * n - 1) / root, -Math.Sqrt((n - 1) * (n - 1) - m * m) / root);
            }
        }

        return steps;
    }

    [MethodImpl(Hot)]
    private static (int, int, double)[] TabulateSlopes(int axis)
    {
        List<(int, int, double)> entries = [];
        for (int n = 1; n <= MaxDegree; n++)
        {
            for (int order = -n; order <= n; order++)
            {
                // Along y, cosines and sines change places.
                int m = Math.Abs(order);
                bool toSine = order < 0 != (axis == 1);
                double up = Math.Sqrt((n - m) * (n - m - 1) * (m == 0 ? 0.5 : 0.25)),
                    down = Math.Sqrt((n + m) * (n + m - 1) * (m == 1 ? 0.5 : 0.25));
                if (axis == 2)
                {
                    Add(m, Math.Sqrt(n * n - m * m));
                }
                else
                {
                    Add(m - 1, axis == 1 && toSine ? -down : down);
                    Add(m + 1, axis == 1 && !toSine ? up : -up);
                }

                void Add(int to, double value)
                {
                    if (to < n && to >= (toSine ? 1 : 0))
                    {
                        entries.Add((Index(n, order), Index(n - 1, toSine ? -to : to), value));
                    }
                }
            }
        }

        return [.. entries];
    }
}

/// <summary>The coefficients of one field among several that lie side by side.</summary>
internal readonly unsafe struct Series(double* start, nint stride)
{
    public ref double this[int mode]
    {
        [MethodImpl(Inline)]
        get => ref start[mode * stride];
    }
}

/// <summary>
/// Potentials about a centre, in harmonics of (x − centre)/radius: either the moments of the sources in the ball, or
/// the coefficients of what is harmonic in it. A flow has four, and is φ − ξⱼ∇φⱼ + ∇φ₃ with ξ = x − centre.
/// </summary>
internal readonly unsafe struct Expansion(double* start, int fields, int order, Ball ball)
{
    public readonly double* Start = start;
    public readonly int Fields = fields;
    public readonly int Order = order;
    public readonly Ball Ball = ball;

    public Series this[int field] => new(Start + field, Fields);

    public Expansion UpTo(int most) => new(Start, Fields, Math.Min(Order, most), Ball);
}

internal readonly record struct Ball(Vec3 Centre, double Radius);
