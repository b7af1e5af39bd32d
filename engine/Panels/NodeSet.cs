using System.Collections.Concurrent;

namespace Ehd.Engine;

/// <summary>Gauss's or Lobatto's points on [0, 1], and the polynomials through values at them.</summary>
internal sealed class NodeSet
{
    private static readonly ConcurrentDictionary<(int, bool), NodeSet> Known = new();

    private readonly double[] barycentric;
    private readonly Dense highestModes;

    private NodeSet(double[] points, bool isClosed)
    {
        (Points, IsClosed) = (points, isClosed);
        barycentric = Array.ConvertAll(points, x =>
            1 / points.Where(y => y != x).Aggregate(1.0, (all, y) => all * (x - y))
        );
        Weights = Integrals(0, 1);
        Derivative = Dense.Of(Count, Count, (i, j) =>
            i != j
                ? barycentric[j] / (barycentric[i] * (points[i] - points[j]))
                : points.Where(y => y != points[i]).Sum(y => 1 / (points[i] - y))
        );
        double[][] running = Array.ConvertAll(points, t => Integrals(0, t));
        Running = Dense.Of(Count, Count, (i, j) => running[i][j]);
        highestModes = Dense.Of(2, Count, (k, j) =>
            Weights[j]
            * Legendre(Count - 1 - k, points[j])
            / points.Select((x, i) => Weights[i] * Math.Pow(Legendre(Count - 1 - k, x), 2)).Sum()
        );
        Ripple = Dense.Of(Count, Count, (i, j) =>
            Legendre(Count - 1, points[i]) * highestModes[0, j]
            + Legendre(Count - 2, points[i]) * highestModes[1, j] / 3
        );
    }

    public double[] Points { get; }

    public double[] Weights { get; }

    public int Count => Points.Length;

    /// <summary>Whether the ends are among the points.</summary>
    public bool IsClosed { get; }

    /// <summary>From values to the slopes at the same points.</summary>
    public Dense Derivative { get; }

    /// <summary>From values to the integrals from 0 to the same points.</summary>
    public Dense Running { get; }

    /// <summary>From values to those of their highest mode, plus a third of the next.</summary>
    public Dense Ripple { get; }

    public static NodeSet Gauss(int count) =>
        Known.GetOrAdd((count, false), _ => new([.. GaussRule(count).Select(node => node.Point)], isClosed: false));

    public static NodeSet Lobatto(int count) =>
        Known.GetOrAdd((count, true), _ =>
            new([.. Enumerable.Range(0, count).Select(i => LobattoPoint(count, i))], true)
        );

    /// <summary>The weight of each value in the polynomial at t.</summary>
    public double[] Basis(double t)
    {
        int exact = Array.IndexOf(Points, t);
        double[] terms =
        [
            .. Points.Select(
                (x, j) =>
                    exact < 0 ? barycentric[j] / (t - x)
                    : j == exact ? 1
                    : 0
            ),
        ];
        Vectors.Scale(1 / terms.Sum(), terms, terms);
        return terms;
    }

    /// <summary>The weight of each value in the integral over a width from a point, with no cancellation.</summary>
    public double[] Integrals(double from, double width)
    {
        double[] sum = new double[Count];
        foreach ((double point, double weight) in GaussRule(Count / 2 + 1))
        {
            Vectors.Add(width * weight, Basis(from + width * point), sum);
        }

        return sum;
    }

    /// <summary>The polynomial through the values, at t.</summary>
    [MethodImpl(Hot)]
    public double At(ReadOnlySpan<double> values, double t)
    {
        double above = 0,
            below = 0;
        for (int j = 0; j < values.Length; j++)
        {
            if (t == Points[j])
            {
                return values[j];
            }

            double term = barycentric[j] / (t - Points[j]);
            (above, below) = (above + term * values[j], below + term);
        }

        return above / below;
    }

    /// <summary>The larger of the two highest Legendre coefficients, the lower one at a third.</summary>
    public double Tail(ReadOnlySpan<double> values) =>
        Math.Max(
            Math.Abs(Vectors.Dot(highestModes.Row(0), values)),
            Math.Abs(Vectors.Dot(highestModes.Row(1), values)) / 3
        );

    private static IEnumerable<(double Point, double Weight)> GaussRule(int count) =>
        GaussLegendre.Rule(count).Select(node => ((1 - node.Node) / 2, node.Weight / 2));

    private static double Legendre(int degree, double t)
    {
        (double lower, double value) = (0, 1);
        for (int n = 0; n < degree; n++)
        {
            (lower, value) = (value, ((2 * n + 1) * (2 * t - 1) * value - n * lower) / (n + 1));
        }

        return value;
    }

    // Newton's method on x Pₙ − Pₙ₋₁, whose slope is (n + 1) Pₙ.
    private static double LobattoPoint(int count, int index)
    {
        double t = (1 - double.CosPi(index / (count - 1.0))) / 2;
        for (int iteration = 0; iteration < 8 && index > 0 && index < count - 1; iteration++)
        {
            t -= (2 * t - 1 - Legendre(count - 2, t) / Legendre(count - 1, t)) / (2 * count);
        }

        return t;
    }
}
