namespace Ehd.Engine;

/// <summary>
/// The state that a drop reaches as its field is slowly raised. It keeps to a branch of steady shapes while there is
/// one. Where the branch ends, it is run in time in a slightly stronger field, until it settles on another or runs
/// away.
/// </summary>
internal sealed class SlowRise(SteadyProblem problem, double target)
{
    // The walk knows a fold's Ca_E to well within this fraction.
    private const double Margin = 0.005;

    private const int MaxJumps = 40;

    private readonly List<double> jumps = [];

    /// <summary>What happened on the way, or nothing.</summary>
    public string Message =>
        jumps.Count == 0
            ? ""
            : "As the field was raised, the drop jumped to another branch of shapes at CaE ≈ "
                + string.Join(", ", jumps.Select(at => Invariant($"{at:G4}")))
                + ".";

    /// <summary>A point at its own Ca_E, or across its heading, refined to the tolerance.</summary>
    public static (SteadyPoint Point, double Estimate) Converge(SteadyPoint rough)
    {
        (SteadyPoint point, double estimate) = rough.Level.Converge(rough, (coarse, level, tolerance) =>
            coarse.Lifted(level, tolerance)
        );
        point.Level.RequirePhysical(point, estimate);
        return (point, estimate);
    }

    public (SteadyPoint Point, double Estimate) From(SteadyLevel level)
    {
        (level, double[] start) = BranchStart.Of(problem, level, target);
        for (int leg = 0; leg < MaxJumps; leg++)
        {
            BranchWalker walker = new(level, start, target);
            Outcome outcome = Walk(walker, start);
            if (outcome.Result is var (point, estimate))
            {
                return (point, estimate);
            }

            // Too close to a fold, the drop would linger there. With no fold, only the target's own field can show its
            // fate.
            SolverFailure failure = outcome.Failure!;
            double least = failure.IsAtFold ? 1.002 * outcome.End : outcome.End,
                stronger = Math.Clamp(target, least, 1.02 * outcome.End);
            walker = outcome.Walker;
            SteadyPoint settled = new Runaway(problem, outcome.End, stronger).Settle(walker.Level, outcome.From)
                ?? throw failure;
            double moved = settled.Level.Apart(settled.Z, settled.Level.Convert(walker.Current, walker.Level));
            if (failure.IsAtFold || moved > settled.Level.Stride)
            {
                jumps.Add(outcome.End);
            }

            if (stronger >= target)
            {
                return Converge(
                    Newton.Solve(settled.Level, [.. settled.Z[..^1], target], null, 1e-6)
                        ?? throw BranchWalker.Lost(outcome.End)
                );
            }

            (level, start) = (settled.Level, settled.Z);
        }

        throw BranchWalker.Lost(start[^1]);
    }

    private Outcome Walk(BranchWalker walker, double[] start)
    {
        SteadyLevel first = walker.Level;
        SteadyPoint rough;
        try
        {
            if (ToFoldOrLimit(walker, target) is not SteadyPoint last)
            {
                return AtFold(walker);
            }

            rough = last.CaE == target ? last with { Heading = null } : walker.Land(walker.Current);
            rough.Level.RequirePhysical(rough, null);
        }
        catch (SolverFailure failure) when (walker.Current[^1] > 0)
        {
            return new(walker, Math.Min(walker.Highest, target), failure);
        }

        try
        {
            return new(walker, target, null, Converge(rough));
        }
        catch (SolverFailure failure) when (failure.IsLost)
        {
            // The fold may have moved below the target with the resolution.
            BranchWalker further = new(first, start, (1 + 2 * Margin) * target);
            if (ToFoldOrLimit(further, (1 + 2 * Margin) * target) is not null)
            {
                throw;
            }

            return AtFold(further);
        }
    }

    /// <summary>The first point at or past the limit, or null if the branch turns before.</summary>
    public static SteadyPoint? ToFoldOrLimit(BranchWalker walker, double limit)
    {
        SteadyPoint point;
        do
        {
            point = walker.Step();
        } while (!walker.HasTurned && point.CaE < limit);

        return walker.HasTurned ? null : point;
    }

    private Outcome AtFold(BranchWalker walker)
    {
        SteadyPoint fold = walker.Fold(1e-2);
        if (fold.CaE > (1 + 3 * Margin) * target)
        {
            return new(walker, target, null, Converge(walker.Land(fold.Z)));
        }

        if (fold.CaE > (1 - Margin) * target)
        {
            fold = Folds.Converge(fold, problem.FoldTolerance).Point;
            if (fold.CaE > target)
            {
                return new(walker, target, null, Converge(Folds.Before(fold, target)));
            }
        }

        string message =
            Invariant($"The steady shapes end in a fold near CaE = {fold.CaE:G4}, ")
            + "and what the drop does beyond it cannot be followed in spherical harmonics.";
        return new(walker, fold.CaE, new SolverFailure(Status.Unresolved, message) { IsAtFold = true });
    }

    // Either the result, or the Ca_E at which the branch ends and why.
    private sealed record Outcome(
        BranchWalker Walker,
        double End,
        SolverFailure? Failure,
        (SteadyPoint, double)? Result = null
    )
    {
        // From beyond a known fold the drop leaves sooner. Elsewhere, an unstable start could run away from a stable
        // shape.
        public double[] From => Failure!.IsAtFold ? Walker.Current : Walker.Safe;
    }
}
