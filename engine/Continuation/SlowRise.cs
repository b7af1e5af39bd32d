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

    // The work allowed for a slow rise, and for a sudden start once that has run away.
    private const double SlowEffort = 300,
        SuddenEffort = 40;

    private const int MaxJumps = 40;

    private readonly List<double> jumps = [];
    private readonly Effort effort = new(SlowEffort);
    private int jacobians;
    private double end;
    private bool isProlate;
    private string? detour;

    /// <summary>What happened on the way, or nothing.</summary>
    public string Message =>
        detour
        ?? (
            jumps.Count == 0
                ? ""
                : "As the field was raised, the drop jumped to another branch of shapes at CaE ≈ "
                    + string.Join(", ", jumps.Select(at => Invariant($"{at:G4}")))
                    + "."
        );

    // Surfactant that has had time to gather at the poles can draw out a tip, which a quicker rise passes by.
    private bool MayOutrunItsCoat => isProlate && !problem.Law.IsClean && target < 1.5 * end;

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
        try
        {
            return Slowly(level);
        }
        catch (SolverFailure failure) when (failure.Status == Status.NoSteadyShape && MayOutrunItsCoat)
        {
            if (Suddenly(level) is not var (point, estimate))
            {
                throw;
            }

            detour =
                "The drop reaches this shape when the field is switched on at once, but not when it is raised very "
                + $"slowly. {failure.Message}";
            return (point, estimate);
        }
    }

    /// <summary>The first point at or past the limit, or null if the branch turns before.</summary>
    public static SteadyPoint? ToFoldOrLimit(BranchWalker walker, double limit, Action<SteadyPoint>? onStep = null)
    {
        SteadyPoint point;
        do
        {
            point = walker.Step();
            onStep?.Invoke(point);
        } while (!walker.HasTurned && point.CaE < limit);

        return walker.HasTurned ? null : point;
    }

    private (SteadyPoint, double)? Suddenly(SteadyLevel level)
    {
        try
        {
            Runaway run = new(problem, end, target, new Effort(SuddenEffort));
            SteadyPoint? settled = run.Settle(level, level.Sphere(target));
            return settled is null ? null : Converge(settled);
        }
        catch (SolverFailure failure) when (failure.Status != Status.Cancelled && !failure.IsOfMachine)
        {
            return null;
        }
    }

    private (SteadyPoint Point, double Estimate) Slowly(SteadyLevel level)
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
            (walker, end) = (outcome.Walker, outcome.End);
            isProlate |= walker.Last is Form form && problem.SnapshotOf(form, end, 0).Drops[0].AspectRatio > 1;
            SteadyPoint settled = new Runaway(problem, outcome.End, stronger, effort).Settle(walker.Level, outcome.From)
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
            if (ToFoldOrLimit(walker, target, jumps.Count > 0 ? Spend : null) is not SteadyPoint last)
            {
                return AtFold(walker);
            }

            rough = last.CaE == target ? last with { Heading = null } : walker.Land(walker.Current);
            rough.Level.RequirePhysical(rough, null);
        }
        catch (SolverFailure failure) when (walker.Current[^1] > 0 && !effort.IsSpent)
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

    // A Jacobian is about half a time step.
    private void Spend(SteadyPoint point)
    {
        effort.Spend(0.5 * (problem.Jacobians - jacobians), point.Form.Degree);
        jacobians = problem.Jacobians;
        if (effort.IsSpent && point.CaE < target)
        {
            throw new SolverFailure(
                Status.Unresolved,
                Invariant($"{Message} It was followed to CaE = {point.CaE:G4}, where the limit of work was reached. ")
                    + "A run in a rising field has no such limit."
            );
        }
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
