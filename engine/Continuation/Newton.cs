namespace Ehd.Engine;

/// <summary>A solution of the steady equations at one resolution.</summary>
/// <param name="Level">The equations.</param>
/// <param name="Z">The unknowns.</param>
/// <param name="Form">The drop that they stand for.</param>
/// <param name="Slack">The tolerance to which the equations were solved.</param>
internal sealed record SteadyPoint(SteadyLevel Level, double[] Z, Form Form, double Slack)
{
    /// <summary>The direction of the branch, if the point is held across it and not at its Ca_E.</summary>
    public double[]? Heading { get; init; }

    public double CaE => Z[^1];

    /// <summary>The unknowns and the heading at another level.</summary>
    public (double[] Z, double[]? Heading) At(SteadyLevel level)
    {
        const double Near = 1e-3;
        double[] z = level.Convert(Z, Level);
        if (Heading is null)
        {
            return (z, null);
        }

        double[] heading = Vectors.Sum(level.Convert(Vectors.Sum(Z, Near, Heading), Level), -1, z);
        Vectors.Scale(1 / Near, heading, heading);
        return (z, heading);
    }

    /// <summary>The same point of the branch at another level, or null.</summary>
    public SteadyPoint? Lifted(SteadyLevel level, double tolerance) =>
        At(level) is var (z, heading) ? Newton.Solve(level, z, heading, tolerance) : null;
}

/// <summary>Newton's method with an old or approximate Jacobian, which Anderson's acceleration makes up for.</summary>
internal static class Newton
{
    private const int MaxIterations = 120,
        MaxJacobians = 9;

    /// <summary>
    /// Solves from a guess, at the guess's Ca_E or in the plane across a heading. Returns null if the iteration
    /// diverges or stalls.
    /// </summary>
    /// <param name="level">The equations.</param>
    /// <param name="guess">The first iterate.</param>
    /// <param name="heading">The direction of the branch, or null.</param>
    /// <param name="tolerance">The error allowed.</param>
    /// <param name="isNear">Whether the level's last Jacobian was taken near the guess.</param>
    /// <param name="anderson">Holds the secants of earlier solves on this heading, which serve again if near.</param>
    public static SteadyPoint? Solve(
        SteadyLevel level,
        double[] guess,
        double[]? heading,
        double tolerance,
        bool isNear = false,
        Anderson? anderson = null
    )
    {
        if (!level.Admits(guess))
        {
            return null;
        }

        Hold? hold = heading is null ? null : level.Across(heading, guess);
        (anderson ??= new()).Restart(keepsSecants: isNear);
        (double[] Z, double Size, int Iteration) best = (guess, double.PositiveInfinity, 0);
        double[] z = guess;
        double earlier = double.PositiveInfinity;
        tolerance = Math.Max(tolerance, 3e-14);
        for (
            int iteration = 0, retreats = 0, jacobians = 0;
            iteration < MaxIterations && iteration - best.Iteration < 25;
            iteration++
        )
        {
            Step step = Evaluate(level, z, hold, linearise: iteration == 0 && !isNear);
            bool isSlow = iteration > 0 && step.Size > Math.Max(0.35 * earlier, 1e-9);
            if (isSlow && Evaluate(level, z, hold, linearise: true, onlyIfLinear: true) is { IsFresh: true } fresh)
            {
                step = fresh;
                anderson.Restart(keepsSecants: false);
                if (++jacobians == MaxJacobians)
                {
                    break;
                }
            }

            if (!(step.Size < Math.Max(10 * best.Size, 0.01)))
            {
                // So far off, a secant would mislead the later steps.
                if (iteration == 0 || ++retreats > 5)
                {
                    break;
                }

                z = Vectors.Sum(best.Z, 0.25, Vectors.Sum(z, -1, best.Z));
                continue;
            }

            // Near a fold a small residual can still leave a long way to go, so the next step must be short too.
            double[] next = anderson.Next(z, step.Correction);
            bool isAtRounding = step.Size < 1e-13 || (step.Size < 1e-9 && iteration - best.Iteration > 3);
            if (isAtRounding || (step.Size <= tolerance && level.Norm(Vectors.Sum(next, -1, z), z) <= tolerance))
            {
                return new SteadyPoint(level, z, level.Capture(), Math.Max(tolerance, step.Size)) { Heading = heading };
            }

            best = step.Size < 0.9 * best.Size ? (z, step.Size, iteration) : best;
            (z, earlier) = (next, step.Size);
        }

        return null;
    }

    // The size is NaN for an iterate that is no drop.
    private static Step Evaluate(SteadyLevel level, double[] z, Hold? hold, bool linearise, bool onlyIfLinear = false)
    {
        try
        {
            bool isFresh = level.Admits(z) && linearise && level.Linearise(z);
            if (level.Admits(z) && (isFresh || !onlyIfLinear))
            {
                double[] correction = level.Correction(z, hold);
                return new(correction, level.Norm(correction, z), isFresh);
            }
        }
        catch (SolverFailure failure) when (!failure.IsOfMachine)
        {
            return new([], double.NaN, IsFresh: false);
        }

        return new([], double.NaN, IsFresh: false);
    }

    private readonly record struct Step(double[] Correction, double Size, bool IsFresh);
}
