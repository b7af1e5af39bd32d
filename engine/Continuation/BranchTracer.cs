namespace Ehd.Engine;

/// <summary>Follows the branch from the sphere round its folds, and refines each point and each fold.</summary>
internal sealed class BranchTracer(SteadyProblem problem, double limit)
{
    private const double Shortening = 0.3;
    private const int LeastSteps = 12;

    private readonly List<Solution> points = [],
        folds = [];

    /// <summary>Why the branch could not be followed further, if it is for lack of resolution.</summary>
    public SolverFailure? Shortfall { get; private set; }

    public Branch From(SteadyLevel level)
    {
        string warning = problem.Warning;
        try
        {
            (level, double[] start) = BranchStart.Of(problem, level, limit);
            BranchWalker walker = new(level, start, limit, Shortening, LeastSteps);
            while (!IsComplete())
            {
                Add(walker, walker.Step());
            }

            return new Branch(Status.Ok, warning, points, folds);
        }
        catch (Exception exception) when (SolverFailure.From(exception) is SolverFailure failure)
        {
            // Past its fold a branch need never come back into the range, so the limit of resolution is a usual end.
            bool isPastFold = failure.Status == Status.Unresolved && folds.Count % 2 == 1 && !failure.IsOfMachine;
            Shortfall = failure.IsEvent || failure.Status == Status.Cancelled ? null : failure;
            if (!isPastFold && !failure.IsEvent)
            {
                return new Branch(failure.Status, failure.Message, points, folds);
            }

            string end = isPastFold
                ? Invariant($"Past its fold, the branch is resolved as far as CaE = {points[^1].CaE:G4}.")
                : failure.Message;
            return new Branch(Status.Ok, $"{end} {warning}".TrimEnd(), points, folds);
        }
    }

    private bool IsComplete() =>
        points.Count > 0 && (points[^1].CaE >= limit || (folds.Count > 0 && points[^1].CaE < 0.05 * folds[0].CaE));

    private void Add(BranchWalker walker, SteadyPoint rough)
    {
        if (walker.HasTurned)
        {
            SteadyPoint near = walker.Fold(1e-2);
            (SteadyPoint fold, double error) = Folds.Converge(near, problem.FoldTolerance);
            folds.Add(problem.Report(fold, error, growthRate: Math.Max(0, Stability.GrowthRate(problem, fold))));
            points.Insert(points.Count - (walker.IsPastPrevious(near.Z) ? 0 : 1), folds[^1]);
        }

        (SteadyPoint point, double estimate) = SlowRise.Converge(
            rough.CaE > limit ? walker.Land(walker.Current) : rough
        );
        points.Add(problem.Report(point, estimate, growthRate: Stability.GrowthRate(problem, point)));
    }
}
