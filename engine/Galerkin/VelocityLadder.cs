namespace Ehd.Engine;

/// <summary>
/// The velocities at time 0 in harmonics. Only the drops that seem to cause the error climb the ladder of degrees. That
/// guess sets the cost alone: the estimate is always the difference from a solution with every drop a rung lower.
/// </summary>
/// <param name="setting">The case.</param>
/// <param name="accuracy">The ladder and the tolerance.</param>
/// <param name="onEvaluation">Called before each solution.</param>
internal sealed class VelocityLadder(Setting setting, Accuracy accuracy, Action onEvaluation)
{
    // Farther off than this many radii, a neighbour is taken to be at that distance.
    private const double Range = 4;

    private Solutions? latest;
    private bool wasGuessWrong;

    private Problem Problem => setting.Problem;

    public (Snapshot Result, double Estimate) Converge()
    {
        int p = accuracy.Pinned ?? accuracy.Lowest,
            second = accuracy.Pinned is null ? accuracy.Above(p) ?? p : Accuracy.Checking(p);
        Footprint.Require(Problem, Layout.Uniform(setting, second));
        Snapshot first = At(Layout.Uniform(setting, p));
        return accuracy.Converge(first, p, Refine, Estimate, Blame);
    }

    // Two degrees can agree by chance. The error of a Galerkin mean is about the square of the field's tail, which
    // cannot.
    private static double Difference(Snapshot coarse, Snapshot fine)
    {
        HarmonicForm form = HarmonicForm.Of(fine);
        double largest = double.IsNaN(fine.Conductivity) ? 0 : Math.Abs(fine.Conductivity - coarse.Conductivity);
        for (int drop = 0; drop < form.Count; drop++)
        {
            double change = (coarse.Drops[drop].Velocity - fine.Drops[drop].Velocity).Length,
                tail = form.Layout[drop].Tail(form.Layout.Vector(form.Velocity, drop), form.DegreeOf(drop));
            largest = Math.Max(largest, Math.Max(change, tail * tail));
        }

        return largest;
    }

    private Status Blame(Snapshot last) =>
        last.LeastGap < 0.5 * Problem.Drops.Max(drop => drop.Radius) ? Status.GapUnresolved : Status.Unresolved;

    private Snapshot At(Layout layout)
    {
        onEvaluation();
        (State state, Baseline baseline) = Resolution.Initial(setting, layout);
        Resolution.RequirePhysical(Problem, state, 0, double.PositiveInfinity);
        Dynamics dynamics = new(setting, accuracy, layout, accuracy.Planes, reparametrize: false);
        Snapshot snapshot = dynamics.Start(baseline, state, 0, Problem.Field.AmplitudeAfter(0), latest).Snapshot;
        latest = dynamics.LastSolutions();
        return snapshot;
    }

    private Snapshot Refine(Snapshot coarse, int rung)
    {
        if (accuracy.Pinned is not null)
        {
            return rung == coarse.Degree ? coarse : At(Layout.Uniform(setting, rung));
        }

        HarmonicForm form = HarmonicForm.Of(coarse);
        if (wasGuessWrong || coarse.Degree == accuracy.Lowest)
        {
            return At(form.Layout.WithDegrees((_, p) => accuracy.Above(p) ?? p));
        }

        double[] shares = Shares(form);
        double negligible = Math.Min(0.1 * accuracy.Tolerance, 0.03 * shares.Max());
        return At(form.Layout.WithDegrees((drop, p) => shares[drop] < negligible ? p : accuracy.Above(p) ?? p));
    }

    private double Estimate(Snapshot coarse, Snapshot fine)
    {
        double estimate = Difference(coarse, fine);
        bool allDiffer = coarse.Drops.Zip(fine.Drops).All(pair => pair.First.Degree != pair.Second.Degree);
        wasGuessWrong = false;
        if (allDiffer || estimate > accuracy.Tolerance)
        {
            return estimate;
        }

        estimate = Difference(At(HarmonicForm.Of(fine).Layout.WithDegrees((_, p) => accuracy.Below(p) ?? p)), fine);
        wasGuessWrong = estimate > accuracy.Tolerance;
        return estimate;
    }

    // The error that each drop would cause a rung lower, at degree q. What is then cut off from its flow shows squared
    // in its own velocity, and falls off as r^−(q + 1) toward its neighbours.
    private double[] Shares(HarmonicForm form)
    {
        Vec3[] centres = [.. Problem.Drops.Select(drop => drop.Center)];
        BallTree tree = new(centres, new double[centres.Length], Problem.Cell);
        List<Neighbour> near = [];
        double Share(Drop drop, int index)
        {
            tree.Near(drop.Center, Range * drop.Radius, near);
            double nearest = near.Where(other => other != new Neighbour(index, default))
                .Select(other => (centres[other.Index] + other.Shift - drop.Center).Length / drop.Radius)
                .Append(Range)
                .Min();
            int q = accuracy.Below(form.DegreeOf(index)) ?? accuracy.Lowest;
            double cut = form.Layout[index].Tail(form.Layout.Vector(form.Velocity, index), q + 2);
            return cut * Math.Max(cut, Math.Pow(Math.Max(nearest, 1), -(q + 1)));
        }

        return [.. Problem.Drops.Select(Share)];
    }
}
