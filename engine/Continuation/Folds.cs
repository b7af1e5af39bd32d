namespace Ehd.Engine;

/// <summary>The points where a branch turns back in Ca_E.</summary>
internal static class Folds
{
    private const double Spacing = 0.005;

    /// <summary>
    /// Newton's method on the slope of Ca_E along a heading, with differences of fourth order; or null.
    /// </summary>
    public static SteadyPoint? Locate(SteadyLevel level, double[] guess, double[] heading, double tolerance)
    {
        double[] step = Scaled(level, guess, heading, Spacing);
        Anderson secants = new();
        for (int iteration = 0; iteration < 10; iteration++)
        {
            if (
                At(guess, isNear: false) is not SteadyPoint middle
                || At(Vectors.Sum(middle.Z, 1, step)) is not SteadyPoint up
                || At(Vectors.Between(up.Z, middle.Z, 2)) is not SteadyPoint down
            )
            {
                return null;
            }

            // A rough fold needs no more than second order.
            double slope = (up.CaE - down.CaE) / 2;
            if (tolerance < 1e-4)
            {
                double outer = (
                    At(Vectors.Between(middle.Z, up.Z, 2))?.CaE - At(Vectors.Between(middle.Z, down.Z, 2))?.CaE
                ) ?? double.NaN;
                slope = (16 * slope - outer) / 12;
            }

            double shift = Math.Clamp(-slope / (up.CaE - 2 * middle.CaE + down.CaE), -20, 20);
            guess = Vectors.Sum(middle.Z, shift / 2, Vectors.Sum(up.Z, -1, down.Z));
            if (Math.Pow(shift * Spacing, 2) < 0.01 * tolerance)
            {
                return At(guess);
            }
        }

        return null;

        SteadyPoint? At(double[] start, bool isNear = true) =>
            Newton.Solve(level, start, step, Math.Min(1e-4 * tolerance, 1e-7), isNear, secants);
    }

    /// <summary>
    /// The fold, to the tolerance. It is first located at its own level, or its roughness would cost one level more.
    /// </summary>
    public static (SteadyPoint Point, double Estimate) Converge(SteadyPoint rough, double tolerance)
    {
        SteadyPoint fold = Locate(rough.Level, rough.Z, rough.Heading!, tolerance) ?? rough;
        return fold.Level.Converge(fold, (coarse, level, _) =>
            coarse.At(level) is var (z, heading) ? Locate(level, z, heading!, tolerance) : null
        );
    }

    /// <summary>The shape just before a fold, at a Ca_E a little below the fold's.</summary>
    public static SteadyPoint Before(SteadyPoint fold, double capillaryNumber)
    {
        SteadyLevel level = fold.Level;
        for (double distance = 0.002; distance < 1;)
        {
            double[] guess = Vectors.Sum(fold.Z, -1, Scaled(level, fold.Z, fold.Heading!, distance));
            SteadyPoint low = Newton.Solve(level, guess, fold.Heading, 1e-10) ?? throw BranchWalker.Lost(fold.CaE);
            if (low.CaE < capillaryNumber)
            {
                return Landing.Between(level, low.Z, fold.Z, capillaryNumber, 1e-10);
            }

            distance *= Math.Clamp(
                1.1 * Math.Sqrt((fold.CaE - capillaryNumber) / Math.Abs(fold.CaE - low.CaE)),
                1.2,
                30
            );
        }

        throw BranchWalker.Lost(capillaryNumber);
    }

    private static double[] Scaled(SteadyLevel level, double[] z, double[] heading, double length) =>
        Vectors.Sum(new double[z.Length], length / level.Apart(Vectors.Sum(z, 1, heading), z), heading);
}

/// <summary>Finds a given Ca_E between two points of a branch.</summary>
internal static class Landing
{
    /// <summary>Newton's method, and bisection along the branch for as long as that leaves the interval.</summary>
    public static SteadyPoint Between(
        SteadyLevel level,
        double[] low,
        double[] high,
        double capillaryNumber,
        double tolerance
    )
    {
        for (int attempt = 0; attempt < 30; attempt++)
        {
            double[] guess = Vectors.Between(low, high, (capillaryNumber - low[^1]) / (high[^1] - low[^1]));
            guess[^1] = capillaryNumber;
            double length = level.Apart(high, low) + 10 * tolerance;
            if (
                Newton.Solve(level, guess, null, tolerance) is SteadyPoint point
                && Math.Max(level.Apart(point.Z, low), level.Apart(point.Z, high)) <= length
            )
            {
                return point;
            }

            SteadyPoint middle = Newton.Solve(
                level,
                Vectors.Between(low, high, 0.5),
                Vectors.Sum(high, -1, low),
                1e-3 * tolerance
            ) ?? throw BranchWalker.Lost(low[^1]);
            (low, high) = middle.CaE < capillaryNumber ? (middle.Z, high) : (low, middle.Z);
        }

        throw BranchWalker.Lost(capillaryNumber);
    }
}
