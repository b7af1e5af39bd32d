namespace Ehd.Engine;

/// <summary>The drops' velocities at time 0.</summary>
public static class VelocitySolver
{
    /// <summary>
    /// The state at time 0, with p raised until the velocity of every centroid meets the tolerance. Bad input throws an
    /// <see cref="ArgumentException"/>; every other ending is a <see cref="Status"/>.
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
            Snapshot first = At(accuracy.Pinned ?? accuracy.Lowest);
            Status failure =
                first.LeastGap < 0.5 * problem.Drops.Max(drop => drop.Radius)
                    ? Status.GapUnresolved
                    : Status.Unresolved;
            (Snapshot result, double estimate) = accuracy.Converge(
                first,
                first.Degree,
                (_, p) => p == first.Degree ? first : At(p),
                Difference,
                _ => failure
            );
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

        Snapshot At(int p)
        {
            evaluations++;
            Dynamics dynamics = new(setting, accuracy, p, reparametrize: false);
            (State state, Baseline baseline) = Resolution.Initial(setting, p);
            Resolution.RequirePhysical(setting.Problem, state, 0, double.PositiveInfinity);
            return dynamics.Start(baseline, state, 0, problem.Field.AmplitudeAfter(0)).Snapshot;
        }
    }

    // Two degrees can agree by chance. The error of a Galerkin mean is about the square of the field's tail, which
    // cannot.
    private static double Difference(Snapshot coarse, Snapshot fine)
    {
        HarmonicForm form = HarmonicForm.Of(fine);
        Basis basis = form.State.Basis;
        return coarse
            .Drops.Select(
                (drop, i) =>
                    Math.Max(
                        (drop.Velocity - fine.Drops[i].Velocity).Length,
                        Math.Pow(basis.Tail(form.Velocity.Block(i, 3 * basis.Count), basis.Degree), 2)
                    )
            )
            .Max();
    }
}
