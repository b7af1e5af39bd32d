namespace Ehd.Engine;

/// <summary>
/// Steps in spherical harmonics, with an <see cref="ImexScheme"/> and a degree that follows the spectrum.
/// </summary>
internal sealed class HarmonicStepper(Setting setting, Accuracy accuracy, EvolutionOptions options) : Stepper
{
    // At a pinned p, a run goes on past the tolerance, for convergence studies, until the tail is this large.
    private const double PinnedTail = 0.1;

    private Dynamics? dynamics;

    public override int Order => options.Scheme.Order;

    public override double LongestStep => CapillaryStep(accuracy.Lowest);

    private Problem Problem => setting.Problem;

    public override Stand Begin()
    {
        for (int p = accuracy.Pinned ?? accuracy.Lowest; ;)
        {
            (State state, Baseline baseline) = Resolution.Initial(setting, p);
            Resolution.RequirePhysical(Problem, state, 0, PinnedTail);
            Stand start = Evaluate(baseline, state, 0);
            if (Shortfall(start, p) is not SolverFailure shortfall)
            {
                return start;
            }

            p = accuracy.Above(p) ?? throw shortfall;
        }
    }

    public override Stand Resume(Snapshot snapshot) => Restart(snapshot, accuracy.Pinned ?? snapshot.Degree);

    public override double FirstStep(Stand start, double change) =>
        change / At(start.Snapshot.Degree).Norm(((ImexStart)start).Explicit);

    public override Trial Attempt(Stand start, double end, Func<double, double> amplitude, double tolerance)
    {
        Snapshot from = start.Snapshot;
        Dynamics level = At(from.Degree);
        try
        {
            ImexStep taken = ImexStep.Take(level, options.Scheme, (ImexStart)start, end - from.Time, amplitude);
            bool isAccurate = taken.Error <= tolerance || double.IsInfinity(tolerance);
            return new ImexTrial(taken, isAccurate ? Evaluate(from.Baseline, level.ToState(taken.Y), end) : null);
        }
        catch (SolverFailure)
        {
            // The failed stage may have spoilt the guesses that the next attempt starts from.
            Restart(from, from.Degree);
            throw;
        }
    }

    public override Stand? Refined(Stand start, Stand reached) =>
        Shortfall(reached, reached.Snapshot.Degree) is SolverFailure shortfall
            ? Restart(start.Snapshot, accuracy.Above(reached.Snapshot.Degree) ?? throw shortfall)
            : null;

    // The margin keeps p from going up and down, and the part that is cut off far below the tolerance.
    public override Stand Adapted(Stand reached, bool mayCoarsen) =>
        mayCoarsen
        && accuracy.Pinned is null
        && Accuracy.Below(reached.Snapshot.Degree) is int lower
        && Resolution.Tail(Problem, reached.Snapshot, lower).Size < 0.03 * accuracy.Tolerance
        && Shortfall(reached, lower) is null
            ? Restart(reached.Snapshot, lower)
            : reached;

    public override double Tail(Stand stand) => Resolution.Tail(Problem, stand.Snapshot, stand.Snapshot.Degree).Size;

    public override void RequirePhysical(Stand stand) =>
        Resolution.RequirePhysical(
            Problem,
            StateOf(stand),
            stand.Snapshot.Time,
            Math.Max(accuracy.Tolerance, Tail(stand))
        );

    // The rates on the two sides of a switch cannot be compared.
    public override double StableStep(Trial trial, double earlier, double tolerance, bool switched)
    {
        ImexStart reached = (ImexStart)trial.Reached!;
        int p = reached.Snapshot.Degree;
        double measured = switched
            ? double.PositiveInfinity
            : ((ImexTrial)trial).Step.StableStep(At(p), options.Scheme, reached, tolerance, earlier);
        return Math.Min(0.95 * CapillaryStep(p), measured);
    }

    public override double Change(Stand start, Stand reached)
    {
        double[] change = Vectors.Sum(((ImexStart)reached).Y, -1, ((ImexStart)start).Y);
        if (Problem.Buoyancy.MaySettleSteadily)
        {
            Vec3 path = reached.Snapshot.Drops[0].Gauge.Centroid - start.Snapshot.Drops[0].Gauge.Centroid;
            (-Basis.One * path).AddTo(change, StateOf(reached).Basis.Count, 0);
        }

        return At(reached.Snapshot.Degree).PhysicalNorm(StateOf(reached), change);
    }

    private static State StateOf(Stand stand) => HarmonicForm.Of(stand.Snapshot).State;

    // Tension is explicit, and has the stiffness p times the capillary rate.
    private double CapillaryStep(int p) => options.Scheme.Reach / (p * Problem.Drops.Max(Problem.CapillaryRate));

    private Dynamics At(int p) =>
        dynamics = dynamics?.Layout.Degree == p ? dynamics : new Dynamics(setting, accuracy, Layout.Uniform(setting, p), options.Reparametrize);

    private ImexStart Evaluate(Baseline baseline, State state, double time) =>
        At(state.Layout.Degree).Start(baseline, state, time, Problem.Field.AmplitudeAfter(time));

    private ImexStart Restart(Snapshot snapshot, int p) =>
        Evaluate(snapshot.Baseline, HarmonicForm.Of(snapshot).State.WithDegree(p), snapshot.Time);

    private SolverFailure? Shortfall(Stand latest, int p)
    {
        double largestTail = accuracy.Pinned is null ? accuracy.Tolerance : PinnedTail;
        return Resolution.Shortfall(Problem, latest.Snapshot, At(latest.Snapshot.Degree).Surfaces, largestTail, p);
    }

    private sealed record ImexTrial(ImexStep Step, Stand? Reached) : Trial(Step.Error, Reached);
}
