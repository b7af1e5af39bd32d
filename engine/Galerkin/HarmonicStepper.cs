namespace Ehd.Engine;

/// <summary>
/// Steps in spherical harmonics, with an <see cref="ImexScheme"/> and degrees that follow each drop's spectrum.
/// </summary>
internal sealed class HarmonicStepper(Setting setting, Accuracy accuracy, EvolutionOptions options) : Stepper
{
    private SymmetryPlanes planes = accuracy.Planes;
    private Dynamics? dynamics;
    private (Stand Of, Adequacy Result)? judged;

    public override int Order => options.Scheme.Order;

    public override double LongestStep => CapillaryStep(Layout.Uniform(setting, accuracy.Lowest));

    private Problem Problem => setting.Problem;

    // Axisymmetric runs that are stiff have the panels.
    private bool IsDamped =>
        !setting.IsAxial && options.Scheme == ImexScheme.Ark4 && options.Reparametrize && options.FixedStep is null;

    public override Stand Begin()
    {
        Layout layout = Layout.Uniform(setting, accuracy.Pinned ?? accuracy.Lowest);
        Footprint.Require(Problem, layout);
        Footprint.RequireSamples(layout, options.OutputTimes.Count);
        while (true)
        {
            (State state, Baseline baseline) = Resolution.Initial(setting, layout);
            Resolution.RequirePhysical(Problem, state, 0, Adequacy.PinnedTail);
            Stand start = Evaluate(baseline, state, 0, dynamics?.LastSolutions());
            if (Judge(start).Raised() is not Layout raised)
            {
                return start;
            }

            layout = raised;
        }
    }

    public override Stand Resume(Snapshot snapshot)
    {
        HarmonicForm form = HarmonicForm.Of(snapshot);
        if (planes != default && !form.State.Has(planes, Problem))
        {
            // The run began from other shapes than the problem now gives.
            (planes, dynamics) = (default, null);
        }

        return Restart(snapshot, form.Layout.WithDegrees((_, p) => accuracy.Pinned ?? p), form.Guess);
    }

    public override double FirstStep(Stand start, double change) =>
        change / At(LayoutOf(start)).Norm(((ImexStart)start).Explicit);

    public override Trial Attempt(Stand start, double end, Func<double, double> amplitude, double tolerance)
    {
        Snapshot from = start.Snapshot;
        Dynamics level = At(LayoutOf(start));
        try
        {
            ImexStep taken = ImexStep.Take(level, options.Scheme, (ImexStart)start, end - from.Time, amplitude);
            bool isAccurate = taken.Error <= tolerance || double.IsInfinity(tolerance);
            return new ImexTrial(
                taken,
                isAccurate ? Evaluate(from.Baseline, level.ToState(taken.Y), end, level.LastSolutions()) : null
            );
        }
        catch (SolverFailure)
        {
            // The failed stage may have spoilt the guesses that the next attempt starts from.
            Resume(from);
            throw;
        }
    }

    public override Stand? Refined(Stand start, Stand reached) =>
        Judge(reached).Raised() is Layout raised ? Restart(start.Snapshot, raised, dynamics?.LastSolutions()) : null;

    public override Stand Adapted(Stand reached, bool mayCoarsen)
    {
        Layout next = Judge(reached).Next(mayCoarsen);
        return next.IsSameAs(LayoutOf(reached)) ? reached : Restart(reached.Snapshot, next, dynamics?.LastSolutions());
    }

    public override double Tail(Stand stand) => Adequacy.Tail(Problem, HarmonicForm.Of(stand.Snapshot));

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
        double measured = switched
            ? double.PositiveInfinity
            : ((ImexTrial)trial).Step.StableStep(At(LayoutOf(reached)), options.Scheme, reached, tolerance, earlier);
        return Math.Min(0.95 * CapillaryStep(Judge(reached).Next(mayCoarsen: false)), measured);
    }

    public override double Change(Stand start, Stand reached)
    {
        double[] change = Vectors.Sum(((ImexStart)reached).Y, -1, ((ImexStart)start).Y);
        if (Problem.Buoyancy.MaySettleSteadily)
        {
            Vec3 path = reached.Snapshot.Drops[0].Gauge.Centroid - start.Snapshot.Drops[0].Gauge.Centroid;
            (-Basis.One * path).AddTo(change, StateOf(reached).Basis.Count, 0);
        }

        return At(LayoutOf(reached)).PhysicalNorm(StateOf(reached), change);
    }

    private static State StateOf(Stand stand) => HarmonicForm.Of(stand.Snapshot).State;

    private static Layout LayoutOf(Stand stand) => StateOf(stand).Layout;

    private double CapillaryStep(Layout layout) =>
        IsDamped ? Stiffness.DampedStep(Problem, layout) : Stiffness.ExplicitStep(Problem, layout, options.Scheme);

    private Dynamics At(Layout layout)
    {
        if (dynamics is null || !dynamics.Layout.IsSameAs(layout))
        {
            dynamics = new Dynamics(setting, accuracy, layout, planes, options.Reparametrize)
            {
                Damping = IsDamped ? Stiffness.DampingOf(Problem, layout) : null,
            };
        }

        return dynamics;
    }

    private ImexStart Evaluate(Baseline baseline, State state, double time, Solutions? guess) =>
        At(state.Layout).Start(baseline, state, time, Problem.Field.AmplitudeAfter(time), guess);

    private ImexStart Restart(Snapshot snapshot, Layout layout, Solutions? guess) =>
        Evaluate(snapshot.Baseline, HarmonicForm.Of(snapshot).State.In(layout), snapshot.Time, guess);

    // The stand must be the last that was evaluated.
    private Adequacy Judge(Stand latest)
    {
        if (judged is not var (of, result) || !ReferenceEquals(of, latest))
        {
            result = new Adequacy(Problem, accuracy, latest.Snapshot, At(LayoutOf(latest)).Surfaces);
            judged = (latest, result);
        }

        return result;
    }

    private sealed record ImexTrial(ImexStep Step, Stand? Reached) : Trial(Step.Error, Reached);
}
