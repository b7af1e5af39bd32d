namespace Ehd.Engine;

/// <summary>The drops' velocities at time 0.</summary>
public static class VelocitySolver
{
    // Past this degree panels are quicker, as they are in a thin gap; past this many drops, they need too many nodes.
    private const int HandOver = 47,
        MostDropsOnPanels = 12;

    /// <summary>
    /// The state at time 0, refined until the velocity of every centroid, and a box's conductivity, meet the
    /// tolerance. Bad input throws an <see cref="ArgumentException"/>; every other ending is a <see cref="Status"/>.
    /// </summary>
    public static Solution Solve(Problem problem, SolverOptions options)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(options);
        Setting setting = new(problem, options.UseSymmetry);
        Accuracy accuracy = new(options, setting, 1e-6, isLong: false);
        Require.Positive(problem.CaE, "CaE");
        int evaluations = 0;
        try
        {
            (Snapshot result, double estimate) = WithEither();
            return new Solution(
                accuracy.Verdict(estimate, ""),
                result.WithEstimate(estimate),
                problem.CaE,
                evaluations
            );
        }
        catch (Exception exception) when (SolverFailure.From(exception) is SolverFailure failure)
        {
            return new Solution((failure.Status, failure.Message), null, problem.CaE, evaluations);
        }

        (Snapshot, double) WithEither()
        {
            bool mayUsePanels = accuracy.MayUsePanels && problem.Drops.Count <= MostDropsOnPanels;
            try
            {
                return InHarmonics(mayUsePanels ? accuracy.UpTo(HandOver) : accuracy);
            }
            catch (SolverFailure failure)
                when (mayUsePanels && failure.Status is (Status.GapUnresolved or Status.Unresolved))
            {
                return OnPanels(setting, accuracy, failure.Status, ref evaluations);
            }
        }

        (Snapshot, double) InHarmonics(Accuracy ladder) =>
            new VelocityLadder(setting, ladder.ForComparing(problem), () => evaluations++).Converge();
    }

    // The three goals have panels of three orders, so two in a row cannot agree by being the same.
    private static (Snapshot, double) OnPanels(Setting setting, Accuracy accuracy, Status failure, ref int evaluations)
    {
        (Snapshot? coarse, double estimate) = (null, double.PositiveInfinity);
        foreach (double goal in new[] { 3e-5, Math.Clamp(accuracy.Tolerance, 1e-9, 1e-6), 1e-12 })
        {
            evaluations++;
            Snapshot fine = new MeridianStepper(setting, accuracy.Within(goal), new Thresholds()).Begin().Snapshot;
            estimate = coarse?.Drops.Zip(fine.Drops, (a, b) => (a.Velocity - b.Velocity).Length).Max() ?? estimate;
            if (estimate <= accuracy.Tolerance)
            {
                return (fine, estimate);
            }

            coarse = fine;
        }

        throw new SolverFailure(
            failure,
            Invariant(
                $"The error is {estimate:G2}, and does not reach tol = {accuracy.Tolerance}. A larger tol may do."
            )
        );
    }
}
