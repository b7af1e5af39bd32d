namespace Ehd.Engine;

/// <summary>
/// Walks along the steady shapes, at a low resolution and in steps short enough not to land on another branch. The
/// parameter is Ca_E while the shape responds gently, and the distance along the branch otherwise, which passes through
/// folds.
/// </summary>
internal sealed class BranchWalker
{
    private const double Tolerance = 1e-5;
    private const int MaxSteps = 400,
        MaxRefinements = 20;

    private readonly double limit,
        shortening,
        longestStep;
    private double[] older,
        previous;
    private double trust = 1,
        travelled;
    private int steps;

    /// <param name="level">The resolution to start at.</param>
    /// <param name="start">A steady drop, or the sphere at Ca_E = 0.</param>
    /// <param name="limit">The Ca_E that the walk aims at.</param>
    /// <param name="shortening">The longest step in the shape, over the level's stride.</param>
    /// <param name="leastSteps">The least number of steps up to the limit.</param>
    public BranchWalker(SteadyLevel level, double[] start, double limit, double shortening = 1, int leastSteps = 1)
    {
        (Level, this.limit, this.shortening, longestStep) = (
            level,
            limit,
            shortening,
            (limit - start[^1]) / leastSteps
        );
        older = previous = Current = start;
    }

    public SteadyLevel Level { get; private set; }

    /// <summary>The unknowns of the last point.</summary>
    public double[] Current { get; private set; }

    /// <summary>The drop there, once a step has been taken.</summary>
    public Form? Last { get; private set; }

    /// <summary>Whether Ca_E has turned back within the last two steps.</summary>
    public bool HasTurned => (Current[^1] - previous[^1]) * (previous[^1] - older[^1]) < 0;

    /// <summary>The last point that is surely before any fold, since one more step has raised Ca_E from it.</summary>
    public double[] Safe =>
        HasTurned ? older
        : previous[^1] > 0 ? previous
        : Current;

    /// <summary>The highest Ca_E of the last two points.</summary>
    public double Highest => Math.Max(previous[^1], Current[^1]);

    /// <summary>The last step.</summary>
    public double[] Heading => Vectors.Sum(Current, -1, previous);

    private double Stride => shortening * Level.Stride;

    public static SolverFailure Lost(double capillaryNumber) =>
        new(Status.Unresolved, Invariant($"The steady shapes cannot be resolved beyond CaE = {capillaryNumber:G4}."))
        {
            IsLost = true,
        };

    /// <summary>Takes one step. It ends on the limit exactly, unless it was held across the branch.</summary>
    public SteadyPoint Step()
    {
        double reach = 3;
        for (int attempt = 0; attempt < (steps == 0 ? 17 : 8) && steps < MaxSteps; attempt++, trust /= 2)
        {
            MoveTo(attempt == 4 ? Level.Looser(Current) ?? Level : Level);
            (double[] guess, double[]? heading) = steps == 0 ? (FirstGuess(), null) : Extrapolate(attempt, ref reach);
            SteadyPoint? point = Newton.Solve(Level, guess, heading, Tolerance);

            // Past a fold the second root is more than twice as far as the prediction, so this also keeps to the first.
            bool isOnBranch =
                point is not null
                && Level.Apart(point.Z, guess) <= 0.6 * Level.Apart(guess, Current) + 0.1 * trust * Stride;
            if (isOnBranch && Resolve(point) is SteadyPoint resolved)
            {
                travelled += Level.Apart(resolved.Z, Current);
                (older, previous, Current, Last) = (previous, Current, resolved.Z, resolved.Form);
                (trust, steps) = (Math.Clamp((attempt == 0 || trust > 0.3 ? 2 : 1.2) * trust, 0.05, 1), steps + 1);
                return resolved;
            }
        }

        throw Lost(Current[^1]);
    }

    /// <summary>
    /// The shape at the limit, between the last point below it and the last point, or a fold, above it.
    /// </summary>
    public SteadyPoint Land(double[] high) =>
        Landing.Between(Level, high == Current || IsPastPrevious(high) ? previous : older, high, limit, Tolerance);

    /// <summary>Whether a point of the last two steps lies in the second.</summary>
    public bool IsPastPrevious(double[] z) => Level.Apart(z, older) > Level.Apart(previous, older);

    /// <summary>The fold that the last two steps have passed, to an error in the shape.</summary>
    public SteadyPoint Fold(double tolerance)
    {
        double first = Level.Apart(previous, older),
            second = Level.Apart(Current, previous);
        double before = (previous[^1] - older[^1]) / first,
            after = (Current[^1] - previous[^1]) / second;
        double vertex = first / 2 + before / (before - after) * (first + second) / 2;
        (double[] from, double[] to, double fraction) =
            vertex < first ? (older, previous, vertex / first) : (previous, Current, (vertex - first) / second);
        return Folds.Locate(Level, Vectors.Between(from, to, fraction), Vectors.Sum(to, -1, from), tolerance)
            ?? Folds.Locate(Level, Current, Heading, tolerance)
            ?? throw Lost(previous[^1]);
    }

    private double[] FirstGuess()
    {
        double step = trust * longestStep;
        double[] guess = Linear(step);
        double fraction = trust * Stride / Level.Apart(guess, Current);
        return fraction < 1 ? Linear(fraction * step) : guess;

        double[] Linear(double rise)
        {
            double[] z = [.. Current[..^1], rise == limit - Current[^1] ? limit : Current[^1] + rise];
            Level.Linearise(z);
            return Vectors.Sum(z, -1, Level.Correction(z, null));
        }
    }

    private (double[] Guess, double[]? Heading) Extrapolate(int attempt, ref double reach)
    {
        double length = Level.Apart(Current, previous),
            rise = Current[^1] - previous[^1],
            left = limit - Current[^1];
        double multiple = Math.Min(reach, trust * Math.Min(Stride / length, longestStep / Math.Abs(rise)));
        reach = multiple / 2;

        // Repeated failure at a fixed Ca_E is the sign of a fold that the slope has not yet shown.
        bool reaches = 1.05 * multiple * rise >= left;
        bool isSteep =
            travelled > 0.1 && (length / travelled > 0.8 * rise / Current[^1] || (travelled > 0.3 && !reaches));
        bool isHeld = rise < 0 || (length > 0 && (attempt % 4 >= 2) != isSteep);
        bool arrives = reaches && !isHeld;
        double[] guess = Vectors.Between(previous, Current, 1 + (arrives ? left / rise : multiple));
        guess[^1] = arrives ? limit : Math.Max(guess[^1], Current[^1] / 2);
        return (guess, isHeld ? Heading : null);
    }

    // The point at a level that roughly resolves it, or null if it does not survive the change of level.
    private SteadyPoint? Resolve(SteadyPoint? point)
    {
        for (int round = 0; point is not null && round < MaxRefinements; round++)
        {
            SteadyPoint coarse = point;
            point = coarse
                .Level.ForWalk(coarse)
                .Select(level => level == coarse.Level ? coarse : coarse.Lifted(level, Tolerance))
                .FirstOrDefault(found => found is not null);
            if (ReferenceEquals(point, coarse))
            {
                if (coarse.CaE <= limit)
                {
                    coarse.Level.RequirePhysical(coarse, null);
                }

                MoveTo(coarse.Level);
                return coarse;
            }
        }

        return null;
    }

    private void MoveTo(SteadyLevel level)
    {
        if (level != Level)
        {
            (older, previous, Current) = (
                level.Convert(older, Level),
                level.Convert(previous, Level),
                level.Convert(Current, Level)
            );
            Level = level;
        }
    }
}
