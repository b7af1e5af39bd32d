namespace Ehd.Engine;

/// <summary>
/// The steady equations on one set of panels, with their exact Jacobian. The walk is at order 8, where the edges of
/// caps fall between knots. A result is adapted at order 12, with the edges as unknowns, and is checked against order
/// 16.
/// </summary>
internal sealed class MeridianLevel : SteadyLevel
{
    private const int WalkOrder = 8,
        CoarseOrder = 12,
        FineOrder = 16,
        MaxRounds = 40;
    private const double WalkGoal = 3e-5;

    private readonly SteadyProblem problem;
    private readonly MeridianBalance balance;
    private Dense? jacobian;
    private (Lu System, Hold? Hold)? factors;
    private (double[] Z, double[] Residual, Func<MeridianForm> ToForm)? last;

    /// <summary>The coarsest level: half of a drop, unless it may move.</summary>
    public MeridianLevel(SteadyProblem problem, bool isHalf = true)
        : this(
            problem,
            new Arc([.. Enumerable.Repeat(new Panel(Math.PI * problem.Drop.Radius / 4), isHalf ? 2 : 4)], isHalf),
            WalkOrder,
            true
        ) { }

    private MeridianLevel(SteadyProblem problem, Arc arc, int order, bool isTopCovered) =>
        (this.problem, balance) = (problem, new MeridianBalance(problem, arc, order, isTopCovered));

    public override double Stride => 0.15;

    private Mesh Mesh => balance.Mesh;

    private bool IsHalf => Mesh.Arcs[0].IsHalf;

    private bool MayHaveCaps => balance.Coat is { IsDiffusive: false };

    public override double[] Sphere(double capillaryNumber)
    {
        double radius = problem.Drop.Radius,
            scale = (IsHalf ? 0.5 : 1) * Math.PI * radius / Profile.LengthOf(Mesh.Panels);
        Panel[] panels = Array.ConvertAll(Mesh.Panels, panel => panel with { Length = scale * panel.Length });
        Profile even = Profile.Constant(panels, balance.Coat?.Unknown(problem.MeanConcentration) ?? 0);
        return balance.Pack(
            new(
                Profile.Of(panels, Mesh.Element.Knots, s => s / radius),
                even,
                Profile.Constant(panels, 0),
                0,
                capillaryNumber
            )
        );
    }

    // On a slender part, a small turn changes the radius by a large fraction.
    public override double[] Metric(double[] z)
    {
        Profile angle = balance.Unpack(z).Angle;
        double[] slenderness = new double[angle.Panels.Length],
            weights = new double[z.Length];
        double radius = 0;
        for (int k = 0; k < slenderness.Length; k++)
        {
            double length = angle.Panels[k].Length,
                spread = length * Vectors.Dot(angle.Nodes.Weights, [.. angle.On(k).ToArray().Select(Math.Cos)]);
            slenderness[k] = Math.Clamp(0.5 * length / Math.Max(radius, radius + spread), 1, 30);
            radius += spread;
        }

        for (int i = 0; i < Mesh.FreeAngles.Length; i++)
        {
            weights[i] = Math.Pow(slenderness[Mesh.FreeAngles[i] / (Mesh.Order + 1)], 2) / Mesh.Nodes;
        }

        weights.AsSpan(Mesh.FreeAngles.Length, balance.Parts).Fill(balance.Parts == 1 ? 1 : 0);
        return weights;
    }

    // An angle counts at a fraction, as its errors alternate and move the surface little.
    public override double Norm(double[] error, double[] z)
    {
        double scale = 1 + Vectors.MaxAbs(z.AsSpan(balance.SurfactantAt..^1)) / 10,
            shape = Math.Max(
                0.2 * Vectors.MaxAbs(error.AsSpan(0, Mesh.FreeAngles.Length)),
                Vectors.MaxAbs(error.AsSpan(Mesh.FreeAngles.Length..balance.SurfactantAt))
            );
        return Math.Max(
            Math.Max(shape, Math.Abs(error[^1])),
            0.2 * Vectors.MaxAbs(error.AsSpan(balance.SurfactantAt..^1)) / scale
        );
    }

    public override bool Linearise(double[] z)
    {
        using Scratch scratch = new();
        SteadyEvaluation at = balance.Evaluate(Tracked.Unknowns(z));
        (jacobian, factors, last) = (at.Residual.Jacobian().Copy(), null, (z, at.Residual.Values, at.ToForm));
        return true;
    }

    public override double[] Correction(double[] z, Hold? hold)
    {
        if (last?.Z != z)
        {
            using Scratch scratch = new();
            SteadyEvaluation at = balance.Evaluate(z);
            last = (z, at.Residual.Values, at.ToForm);
        }

        if (factors is null || factors.Value.Hold != hold)
        {
            Dense bordered = new(z.Length, z.Length);
            jacobian!.CopyTo(bordered);
            (hold?.Normal ?? [.. new double[z.Length - 1], 1]).CopyTo(bordered.Row(z.Length - 1));
            factors = (new Lu(bordered), hold);
        }

        double offPlane = hold is null ? 0 : Vectors.Dot(hold.Normal, Vectors.Sum(z, -1, hold.Through));
        double[] correction = factors.Value.System.Solve([.. last.Value.Residual, offPlane]);
        correction[^1] = hold is null ? 0 : correction[^1];
        return correction;
    }

    public override Form Capture() => last!.Value.ToForm();

    public override double[] Convert(double[] z, SteadyLevel from) =>
        from == this ? z : balance.Pack(((MeridianLevel)from).balance.Unpack(z));

    // Merging waits for a point that needs no split, so that the two do not chase each other.
    public override SteadyLevel ForWalk(SteadyPoint point)
    {
        Remesher judge = Judge(point, isPointwise: false);
        bool isNew = point.Level == this && Age++ == 0;
        return judge.Adapt(WalkGoal, isNew ? 0 : WalkGoal / 30) is Panel[] panels
            ? With(panels, WalkOrder, point, judge)
            : this;
    }

    private int Age { get; set; }

    public override void RequirePhysical(SteadyPoint point, double? error)
    {
        MeridianForm form = (MeridianForm)point.Form;
        string where = Invariant($"at CaE = {point.CaE:G4}");
        if (form.Arcs[0].Tension.Values.Min() <= 0)
        {
            throw new SolverFailure(
                Status.TensionVanished,
                $"The tension has fallen to zero (γ ≤ 0) on part of the drop {where}."
            );
        }

        double shortest = form.Arcs[0].Panels.Min(panel => panel.Length) / 30;
        if (
            error is null
            && Features.Nearest(form, Thresholds.For(problem.Drop.Radius), shortest) is { Margin: <= 0 } reached
        )
        {
            string what = reached.Status switch
            {
                Status.PinchOff => "a neck of a thousandth of the radius",
                Status.Hole => "faces that are a thousandth of the radius apart",
                _ => "a tip or a rim with a curvature of a thousand",
            };
            throw new SolverFailure(reached.Status, $"The branch ends {where} in {what}.");
        }
    }

    public override (SteadyPoint Point, double Estimate) Converge(SteadyPoint first, Lift lift)
    {
        double tolerance = problem.Accuracy.Tolerance,
            goal = 3 * tolerance,
            estimate = double.PositiveInfinity;
        SteadyPoint point = first;
        for (int round = 0; round < MaxRounds; round++)
        {
            MeridianLevel level = (MeridianLevel)point.Level;
            if (level.Improved(point, goal, lift) is SteadyPoint better)
            {
                point = better;
                continue;
            }

            SteadyPoint fine = lift(point, level.With(PanelsOf(point), FineOrder, point), 0.02 * tolerance)
                ?? throw BranchWalker.Lost(first.CaE);
            (double earlier, estimate) = (estimate, Distance(point, fine));
            if (estimate <= tolerance)
            {
                return (fine, estimate);
            }

            // An error that no longer falls is rounding's.
            if (estimate > 0.7 * earlier && estimate < 1e-9)
            {
                break;
            }

            goal =
                Math.Min(goal, level.Judge(point, isPointwise: true).Roughness.Max())
                * Math.Clamp(0.5 * tolerance / estimate, 0.01, 0.5);
        }

        throw new SolverFailure(
            Status.Unresolved,
            Invariant($"The error is {estimate:G2}, and does not reach tol = {tolerance}. A larger tol may do.")
        );
    }

    public override Pencil Disturbances(SteadyPoint point)
    {
        SteadyFields fields = balance.Unpack(point.Z);
        if (IsHalf)
        {
            Profile Whole(Profile field, double sign, double offset = 0) => field.Then(field.Reflected(sign, offset));
            fields = fields with
            {
                Angle = Whole(fields.Angle, -1, Math.PI),
                Surfactant = Whole(fields.Surfactant, 1),
                Current = Whole(fields.Current, problem.Parity),
            };
        }

        MeridianBalance whole = new(
            problem,
            new Arc(fields.Angle.Panels, IsHalf: false),
            Math.Min(Mesh.Order, CoarseOrder),
            balance.IsTopCovered
        );
        return MeridianDisturbances.Of(problem, whole, whole.Pack(fields));
    }

    public override Release Release(double[] z, Setting stronger, Accuracy accuracy)
    {
        using Scratch scratch = new();
        MeridianStepper stepper = new(stronger, accuracy, Thresholds.For(problem.Drop.Radius));
        MeridianForm start = stepper.Adopt(balance.Evaluate(z).ToForm());
        return new(stepper, problem.SnapshotOf(start, stronger.Problem.CaE, 0), Adopt);
    }

    private static Panel[] PanelsOf(SteadyPoint point) => ((MeridianForm)point.Form).Arcs[0].Panels;

    private (SteadyLevel, double[]) Adopt(Snapshot snapshot)
    {
        Meridian arc = MeridianForm.Of(snapshot).Arcs[0];
        MeridianLevel level = new(problem, new Arc(arc.Panels, IsHalf), WalkOrder, isTopCovered: true);
        Profile surfactant = arc
            .Concentration.Resampled(arc.Panels, level.Mesh.Element.Knots)
            .Map(gamma => balance.Coat?.Unknown(gamma, 1e-3) ?? 0);
        Tracked outer = arc.NormalField.Values,
            inner = problem.Drop.Q > 0 ? (outer - arc.Charge.Values) * (1 / problem.Drop.Q) : 0;
        Profile current = new(arc.Panels, arc.NormalField.Nodes, (outer - problem.Drop.R * inner).Values);
        return (level, level.balance.Pack(new(arc.Angle, surfactant, current, 0, snapshot.Baseline.CaE)));
    }

    private Remesher Judge(SteadyPoint point, bool isPointwise) =>
        new(
            problem.Setting.Problem,
            point.CaE,
            (MeridianForm)point.Form,
            ((MeridianForm)point.Form).Arcs[0],
            isPointwise
        );

    private MeridianLevel With(
        Panel[] panels,
        int order,
        SteadyPoint point,
        Remesher? judge = null,
        bool? isTopCovered = null
    )
    {
        if (panels.Length * order <= Remesher.MaxNodes)
        {
            return new(problem, new Arc(panels, IsHalf), order, isTopCovered ?? balance.IsTopCovered);
        }

        bool isFront = (judge ?? Judge(point, isPointwise: true)).HasChargeFront;
        throw new SolverFailure(
            isFront ? Status.ChargeFront : Status.Unresolved,
            Invariant(
                $"The {(isFront ? "charge front" : "steady shape")} cannot be resolved at CaE = {point.CaE:G4} with {Remesher.MaxNodes} nodes. A larger tol may do."
            )
        );
    }

    // The point with the right edges, at the coarse order, or on smoother panels; null if it has all three.
    private SteadyPoint? Improved(SteadyPoint point, double goal, Lift lift)
    {
        Remesher judge = Judge(point, isPointwise: true);
        Panel[] panels = PanelsOf(point);
        double rough = Math.Max(0.02 * problem.Accuracy.Tolerance, 1e-9);
        CapEdges? caps = MayHaveCaps
            ? CapEdges.Of(
                balance.Unpack(point.Z).Surfactant,
                problem.Accuracy.Tolerance + (balance.Parts > 1 ? 10 * judge.Roughness.Max() : 0)
            )
            : null;
        if (caps is not null && caps.Lengths.Length + 1 != balance.Parts)
        {
            // If Newton's method cannot find the edges, finer panels round them give a better guess.
            MeridianLevel sharp = With(caps.Panels(panels, judge.Sizes), CoarseOrder, point, judge, caps.IsTopCovered);
            Panel[] plain =
            [
                .. (judge.Split(0.3 * judge.Roughness.Max()) ?? panels).Select(panel => new Panel(panel.Length)),
            ];
            return lift(point, sharp, rough)
                ?? lift(point, With(plain, WalkOrder, point, judge), 1e-6)
                ?? throw BranchWalker.Lost(point.CaE);
        }

        // Four more degrees make a panel's error about its power 3/2.
        Panel[]? split = judge.Split(Mesh.Order == WalkOrder ? 0.3 * Math.Pow(goal, 2 / 3.0) : goal);
        return split is null && Mesh.Order == CoarseOrder
            ? null
            : lift(
                point,
                With(split ?? panels, CoarseOrder, point, judge),
                Math.Min(rough, 0.02 * problem.Accuracy.Tolerance)
            ) ?? throw BranchWalker.Lost(point.CaE);
    }

    // The largest difference in position, Γ, charge or Ca_E between two orders on the same panels, and no less than the
    // slack.
    private double Distance(SteadyPoint coarse, SteadyPoint fine)
    {
        (MeridianForm here, MeridianForm there) = ((MeridianForm)coarse.Form, (MeridianForm)fine.Form);
        (Meridian rough, Meridian smooth) = (here.Arcs[0], there.Arcs[0]);
        Remesher judge = Judge(fine, isPointwise: false);
        double[] places = Search.Samples(rough.Panels.Length);
        double Largest(Profile a, Profile b) => places.Max(place => Math.Abs(a.At(place) - b.At(place)));
        double length = Math.Max(Accuracy.Length(problem.Drop.Radius), Profile.LengthOf(smooth.Panels) / 10),
            shape = Math.Max(
                Largest(here.Outlines[0].Radius, there.Outlines[0].Radius),
                Largest(here.Outlines[0].Height, there.Outlines[0].Height)
            );
        double gamma =
            Largest(rough.Concentration, smooth.Concentration) / Math.Max(1, smooth.Concentration.Values.Max() / 10);
        double ChargeError(int k) =>
            Math.Abs(rough.Charge.At(k + 0.3) - smooth.Charge.At(k + 0.3))
            * judge.FieldWeight(smooth.Panels[k].Length, judge.Sizes[k]);
        double charge = problem.Setting.Problem.Charging.IsConvected
            ? Enumerable.Range(0, smooth.Panels.Length).Max(ChargeError)
                / Math.Max(1, Vectors.MaxAbs(smooth.Charge.Values))
            : 0;
        return new[] { shape / length, gamma, charge, Math.Abs(coarse.CaE - fine.CaE), fine.Slack }.Max();
    }
}
