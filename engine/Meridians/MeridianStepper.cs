namespace Ehd.Engine;

/// <summary>Steps on adaptive panels, by <see cref="Rosenbrock"/>'s method, so that every term is implicit.</summary>
internal sealed class MeridianStepper(Setting setting, Accuracy accuracy, Thresholds thresholds) : Stepper
{
    // With larger errors, small features would lose all their digits.
    private const double LargestError = 1e-3;

    // Errors in Γ and q are largest at the poles, where they are soon carried off and do not add up as those in
    // position do.
    private const double FieldShare = 0.2;

    // Within a factor e³ of an event's threshold, the panels' goal may rise this far for lack of nodes.
    private const double Imminent = 3,
        RoughestGoal = 0.03;

    private (PanelStand At, Dense Slopes)? linearised;

    /// <summary>By default an order of its own, so that a companion shares no error with the run it checks.</summary>
    public int RoughestOrder { get; init; } = 6;

    public override int Order => Rosenbrock.Order;

    public override bool FollowsTrend => true;

    /// <summary>The case, with laws that are soft at saturation to within the goal.</summary>
    public Problem Problem => field ??= setting.Problem with { Drops = [.. setting.Problem.Drops.Select(Softened)] };

    private double Goal => Math.Min(accuracy.Tolerance, 2 * LargestError);

    private int PanelOrder =>
        Goal > 1e-3 ? RoughestOrder
        : Goal > 2e-5 ? 8
        : Goal > 5e-10 ? 12
        : 16;

    public override Stand Begin()
    {
        for (Panel[][]? panels = null; ;)
        {
            MeridianForm form = InitialMeridians.Of(setting, panels, PanelOrder);
            Gauge[] gauges = [.. Enumerable.Range(0, form.Count).Select(form.GaugeOf)];
            double[] masses = [.. gauges.Select((drop, i) => Problem.Drops[i].EquationOfState.IsClean ? 0 : drop.Mass)];
            Baseline baseline = new(
                setting.Frame,
                Vec3.UnitZ,
                Problem.CaE,
                Array.ConvertAll(gauges, drop => drop.Volume),
                masses
            );
            PanelStand start = Evaluate(baseline, form, 0);
            if ((panels = Layout(start, (arc, goal) => start.Judges[arc].Split(0.1 * goal))) is null)
            {
                RequirePhysical(start);
                return start;
            }
        }
    }

    public override Stand Resume(Snapshot snapshot) =>
        Evaluate(snapshot.Baseline, MeridianForm.Of(snapshot), snapshot.Time);

    /// <summary>A steady drop as a state of a run. Near saturation, only its tension still tells Γ.</summary>
    public MeridianForm Adopt(MeridianForm steady)
    {
        (Meridian arc, EquationOfState law) = (steady.Arcs[0], Problem.Drops[0].EquationOfState);
        if (law.LeastVacancy > 0)
        {
            Profile pressure = arc.Tension.Map(tension => (1 - tension) / law.Elasticity);
            arc = arc with { Concentration = pressure.Map(psi => law.AtPressure(psi).Concentration) };
        }

        Panel[] panels = [.. arc.Panels.Select(panel => new Panel(panel.Length))];
        return Transfer.To(Problem, new([arc], steady.Mirror), [panels], PanelOrder);
    }

    public override double FirstStep(Stand start, double change)
    {
        const double Instant = 1e-9;
        PanelStand from = (PanelStand)start;
        return change * Instant / Distance(from, from.Y, Vectors.Sum(from.Y, Instant, from.Rate));
    }

    public override Trial Attempt(Stand start, double end, Func<double, double> amplitude, double tolerance)
    {
        const double Nudge = 1e-4;
        PanelStand from = (PanelStand)start;
        double step = end - from.Snapshot.Time,
            now = Problem.Field.AmplitudeAfter(from.Snapshot.Time);
        double rise = (4 * amplitude(Nudge) - amplitude(2 * Nudge) - 3 * now) / (2 * Nudge * step);
        Dense slopes = JacobianAt(from, now),
            jacobian = slopes.Part(0, slopes.Rows, 1, slopes.Rows);
        double[] drift = [.. Enumerable.Range(0, slopes.Rows).Select(i => rise * slopes[i, 0])];
        (double[] y, double[] embedded) = Rosenbrock.Take(from.Y, from.Rate, jacobian, drift, step, (stage, fraction) =>
            from.Dynamics.Rate(stage, amplitude(fraction))
        );
        double error = Distance(from, y, embedded);
        if (!(error <= Math.Min(tolerance, LargestError)))
        {
            return new Trial(
                double.IsFinite(error) ? error * Math.Max(1, tolerance / LargestError) : double.PositiveInfinity,
                null
            );
        }

        Meridian Following(Meridian after, Meridian before) =>
            after with
            {
                Stretching = MeshMotion.Stretching(before, after, step, Problem.Charging.IsConvected),
                IsNewborn =
                    before.IsNewborn
                    && Features.Sharpest(from.Form.Outlines[before.Index]).Curvature > 0.8 * thresholds.Curvature,
            };
        MeridianForm form = new([.. from.Dynamics.ToArcs(y).Zip(from.Form.Arcs, Following)], from.Form.Mirror);
        form = form.All(arc => arc.Concentration).Min() < 0 ? Transfer.Mended(Problem, form) : form;
        return new Trial(error * Math.Max(1, tolerance / LargestError), Evaluate(from.Snapshot.Baseline, form, end));
    }

    public override Stand? Refined(Stand start, Stand reached)
    {
        (PanelStand from, PanelStand to) = ((PanelStand)start, (PanelStand)reached);
        Panel[][]? panels =
            Tail(to) > Goal
                ? Layout(from, (arc, goal) => to.Judges[arc].Adapt(0.3 * goal, 0, from.Form.Arcs[arc].Panels))
                : null;
        return panels is null ? null : Remeshed(from, panels);
    }

    public override Stand Adapted(Stand reached, bool mayCoarsen)
    {
        PanelStand stand = (PanelStand)reached;
        Panel[][]? panels = Layout(stand, (arc, goal) => stand.Judges[arc].Adapt(0.3 * goal, 0.05 * goal));
        return panels is null ? stand : Remeshed(stand, panels);
    }

    public override double Tail(Stand stand) => ((PanelStand)stand).Judges.Max(judge => judge.Roughness.Max());

    public override double LeastTension(Stand stand) =>
        ((PanelStand)stand).Form.Arcs.Min(arc => arc.Tension.Values.Min());

    public override void RequirePhysical(Stand stand)
    {
        foreach (Meridian arc in ((PanelStand)stand).Form.Arcs.Where(arc => arc.Tension.Values.Min() <= 0))
        {
            string where = Invariant($"{Problem.NameOf(arc.Source)} at t = {stand.Snapshot.Time:G6}");
            throw new SolverFailure(
                Status.TensionVanished,
                $"The tension has fallen to zero (γ ≤ 0) on part of {where}."
            );
        }
    }

    public override string? Obstacle(Stand stand)
    {
        bool IsJammed(Meridian arc) =>
            Problem.Drops[arc.Source].EquationOfState is var law
            && law.Vacancy(arc.Concentration.Values.Max()) == law.LeastVacancy;
        return ((PanelStand)stand).Form.Arcs.Any(IsJammed)
            ? "The surfactant has piled up against a saturated cap, in too steep a front. A finite Pe or a larger tol smooths it."
            : null;
    }

    public override double Change(Stand start, Stand reached)
    {
        (PanelStand from, double[] to) = ((PanelStand)start, [.. ((PanelStand)reached).Y]);
        if (Problem.Buoyancy.MaySettleSteadily)
        {
            int centre = from.Dynamics.Mesh.FreeAngles.Length + from.Dynamics.Mesh.Panels.Length;
            to[centre] = from.Y[centre];
        }

        return Distance(from, from.Y, to);
    }

    public override Approach? Nearest(Stand stand) => ((PanelStand)stand).Nearest.Value;

    public override RunEvent Describe(Stand stand, Approach approach) => Features.Describe(stand.Snapshot, approach);

    public override Stand Cut(Stand stand, Approach neck)
    {
        (MeridianForm form, Baseline baseline) = Breakup.At(Problem, stand.Snapshot, neck.Drop, neck.Place);
        return Evaluate(baseline, form, stand.Snapshot.Time);
    }

    private Drop Softened(Drop drop) => drop with { EquationOfState = drop.EquationOfState.Softened(5 * Goal) };

    // Attempts from one state share its Jacobian, and the next state's takes its memory.
    private Dense JacobianAt(PanelStand stand, double amplitude)
    {
        if (!ReferenceEquals(linearised?.At, stand))
        {
            linearised = (stand, stand.Dynamics.Jacobian(stand.Y, amplitude, linearised?.Slopes));
        }

        return linearised!.Value.Slopes;
    }

    // The largest motion along the normal, or change in Γ, γ or q, between two vectors near a state.
    private double Distance(PanelStand near, double[] first, double[] second)
    {
        Mesh mesh = near.Dynamics.Mesh;
        (Curve a, Tracked gammaA, Tracked chargeA) = near.Dynamics.Unpack(first);
        (Curve b, Tracked gammaB, Tracked chargeB) = near.Dynamics.Unpack(second);
        Tracked moved = a.Normal(b.Radius - a.Radius, b.Height - a.Height);
        double gammaScale = Math.Max(1, Vectors.MaxAbs(gammaA.Values) / 10),
            chargeScale = Math.Max(1, Vectors.MaxAbs(chargeA.Values)),
            largest = 0;
        for (int i = 0; i < mesh.Nodes; i++)
        {
            int panel = i / mesh.Order,
                arc = mesh.ArcOf[panel];
            Remesher judge = near.Judges[arc];
            EquationOfState law = Problem.Drops[near.Form.Arcs[arc].Source].EquationOfState;
            double size = judge.Sizes[panel - mesh.First(arc)];
            double tension = Math.Abs(law.Tension(gammaA[i]) - law.Tension(gammaB[i])),
                surfactant = Math.Max(Math.Abs(gammaA[i] - gammaB[i]) / gammaScale, tension),
                fields = Math.Max(surfactant, Math.Abs(chargeA[i] - chargeB[i]) / chargeScale);
            largest = Math.Max(largest, Math.Abs(moved[i]) * judge.ShapeWeight(size));
            largest = Math.Max(largest, FieldShare * fields * judge.FieldWeight(mesh.Panels[panel].Length, size));

            // On however short a panel, a tension that is off by some hundredths would set a saturated coat ringing.
            largest = Math.Max(largest, 10 * Goal * tension);
        }

        return largest;
    }

    // Null if no arc changes. The state at an event may miss the tolerance, so a run that is about to meet one takes
    // what the nodes allow, and its estimate shows the price.
    private Panel[][]? Layout(PanelStand stand, Func<int, double, Panel[]?> adapt)
    {
        for (double goal = Goal; ; goal *= 2)
        {
            Panel[]?[] changed = [.. stand.Judges.Select((_, arc) => adapt(arc, goal))];
            Panel[][] panels = [.. changed.Select((layout, arc) => layout ?? stand.Form.Arcs[arc].Panels)];
            if (panels.Sum(layout => layout.Length) * PanelOrder <= Remesher.MaxNodes)
            {
                return changed.Any(layout => layout is not null) ? panels : null;
            }

            if (goal > RoughestGoal || stand.Nearest.Value is not { Margin: < Imminent })
            {
                throw OutOfNodes(stand);
            }
        }
    }

    private static SolverFailure OutOfNodes(PanelStand stand)
    {
        string limit = Invariant($"cannot be resolved at t = {stand.Snapshot.Time:G6} with {Remesher.MaxNodes} nodes.");
        return stand.Judges.Any(judge => judge.HasChargeFront)
            ? new(Status.ChargeFront, $"The charge front {limit} {ChargeConvection.Advice}")
            : new(Status.Unresolved, $"The drops {limit} A larger tol may do.");
    }

    private PanelStand Remeshed(PanelStand stand, Panel[][] panels) =>
        Evaluate(stand.Snapshot.Baseline, Transfer.To(Problem, stand.Form, panels, PanelOrder), stand.Snapshot.Time);

    private PanelStand Evaluate(Baseline baseline, MeridianForm given, double time)
    {
        MeridianDynamics dynamics = new(Problem, given, accuracy.Workers);
        double[] y = dynamics.Start();
        double amplitude = Problem.Field.AmplitudeAfter(time);
        (double[] rate, MeridianForm form) = dynamics.Evaluate(y, amplitude);
        Remesher[] judges = Array.ConvertAll(form.Arcs, arc => new Remesher(
            Problem,
            Problem.CaE,
            form,
            arc,
            isPointwise: false
        ));
        return new PanelStand(new Snapshot(baseline, time, form, 0), dynamics, y, rate, judges)
        {
            Nearest = new(() => Features.Nearest(form, thresholds, judges.Min(judge => judge.Sizes.Min()))),
        };
    }

    private sealed record PanelStand(
        Snapshot Snapshot,
        MeridianDynamics Dynamics,
        double[] Y,
        double[] Rate,
        Remesher[] Judges
    ) : Stand(Snapshot)
    {
        public required Lazy<Approach?> Nearest { get; init; }

        public MeridianForm Form => MeridianForm.Of(Snapshot);
    }
}
