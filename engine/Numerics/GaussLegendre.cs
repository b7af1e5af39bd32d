namespace Ehd.Engine;

/// <summary>
/// Gauss–Legendre rules on [−1, 1]. MathNet stops its iteration at 1e-10 for the orders that it does not tabulate,
/// which shows in the weights.
/// </summary>
internal static class GaussLegendre
{
    /// <summary>The nodes, from near 1 down to near −1, with their weights.</summary>
    [MethodImpl(Hot)]
    public static (double Node, double Weight)[] Rule(int count)
    {
        var rule = new (double, double)[count];
        for (int i = 0; i < (count + 1) / 2; i++)
        {
            double x = Math.Cos(Math.PI * (i + 0.75) / (count + 0.5)),
                slope = 0;
            for (int iteration = 0; iteration < 6; iteration++)
            {
                double lower = 0,
                    value = 1;
                for (int n = 0; n < count; n++)
                {
                    (lower, value) = (value, ((2 * n + 1) * x * value - n * lower) / (n + 1));
                }

                slope = count * (lower - x * value) / ((1 - x) * (1 + x));
                x -= value / slope;
            }

            double weight = 2 / ((1 - x) * (1 + x) * slope * slope);
            rule[count - 1 - i] = (-x, weight);
            rule[i] = (x, weight);
        }

        return rule;
    }
}
