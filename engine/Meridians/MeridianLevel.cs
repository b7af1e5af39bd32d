namespace Ehd.Engine;

/// <summary>
/// The steady equations on one set of panels, with their exact Jacobian. The walk is at order 8. A result is adapted at
/// order 12, and is checked against order 16. The edges of caps are unknowns from the first step at which they show.
/// </summary>
internal sealed class MeridianLevel : SteadyLevel
{
    public const int WalkOrder = 8,
        CoarseOrder = 12,
        FineOrder = 16;
    public const double Softness = 0.01;
    private const double WalkGoal = 1e-4;

    private readonly SteadyProblem problem;
    private readonly MeridianBalance balance;
    private bool hasWalked;
    private Dense? jacobian,
        bordered;
    private (Lu System, Hold? Hold)? factors;
    private (double[] Z, double[] Residual, Func<MeridianForm> ToForm)? last;

    /// <summary>The coarsest level: half of a drop, unless it may move.</summary>
    public MeridianLevel(SteadyProblem problem, bool isHalf = true)
        : this(problem, Quarters(problem.Drop.Radius, isHalf), WalkOrder, new Coating()) { }

    public MeridianLevel(SteadyProblem problem, Arc arc, int order, Coating coating) =>
        (this.problem, balance) = (problem, new MeridianBalance(problem, arc, order, coating));

    public MeridianBalance Balance => balance;

    public override double Stride => 0.15;

    public Mesh Mesh => balance.Mesh;

    public bool IsHalf => Mesh.Arcs[0].IsHalf;

    public bool IsSoft => balance.Coating.Softness > 0;

    public bool MayHaveCaps => balance.Coat is { IsDiffusive: false };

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

    public override double[] Weigh(double[] change, double[] z)
    {
        Tracked scales = balance.Scales(z);
        return (scales * ShapeMetric.Weigh(Mesh, balance.Unpack(z).Angle, (scales * change).Values)).Values;
    }

    public override bool Admits(double[] z) => base.Admits(z) && balance.Scales(z).Min() > 0;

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
        problem.Jacobians++;
        SteadyEvaluation at = balance.Evaluate(Tracked.Unknowns(z));
        at.Residual.Jacobian().CopyTo(jacobian ??= new Dense(z.Length, z.Length));
        (factors, last) = (null, (z, at.Residual.Values, at.ToForm));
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
            jacobian!.CopyTo(bordered ??= new Dense(z.Length, z.Length));
            (hold?.Normal ?? [.. new double[z.Length - 1], 1]).CopyTo(bordered.Row(z.Length - 1));
            factors = (new Lu(bordered), hold);
        }

        double offPlane = hold is null ? 0 : Vectors.Dot(hold.Normal, Vectors.Sum(z, -1, hold.Through));
        double[] correction = factors.Value.System.Solve([.. last.Value.Residual, offPlane]);
        correction[^1] = hold is null ? 0 : correction[^1];
        return correction;
    }

    public override Form Capture() => last!.Value.ToForm();

    // Edges that a point lacks are put where the last solution here has them.
    public override double[] Convert(double[] z, SteadyLevel from)
    {
        MeridianBalance source = ((MeridianLevel)from).balance;
        return from == this ? z : balance.Pack(source.Unpack(z), source.Parts == balance.Parts ? null : last?.Z);
    }

    public override double Apart(double[] a, double[] b) =>
        base.Apart(balance.Parts == 1 ? a : balance.Pack(balance.Unpack(a), b), b);

    // A level's first point merges nothing, so that merging and splitting do not chase each other.
    public override IEnumerable<SteadyLevel> ForWalk(SteadyPoint point)
    {
        Remesher judge = Judge(point, isPointwise: false);
        (bool isFirst, hasWalked) = (!hasWalked, true);
        MeridianLevel[] others = [.. WithOtherCaps(point, judge, WalkOrder, 3e-3)];
        if (others.Length > 0 && !IsSoft)
        {
            // Γ is below 0 somewhere, so this level will not do.
            return [.. others, Soft(PanelsOf(point), Softness)];
        }

        Panel[]? panels = judge.Adapt(WalkGoal, isFirst ? 0 : WalkGoal / 10);
        return
        [
            .. others.Where((other, i) => i == 0 || other.balance.Parts > 1),
            panels is null ? this : With(panels, WalkOrder, point),
        ];
    }

    public override SteadyLevel? Looser(double[] z) =>
        MayHaveCaps && !IsSoft ? Soft(balance.Unpack(z).Angle.Panels, Softness) : null;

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

    public override Pencil Disturbances(SteadyPoint point, bool mayBeMirrored)
    {
        if (mayBeMirrored)
        {
            return MeridianDisturbances.Of(problem, balance, point.Z);
        }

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
            balance.Coating
        );
        return MeridianDisturbances.Of(problem, whole, whole.Pack(fields));
    }

    public override (SteadyPoint Point, double Estimate) Converge(SteadyPoint first, Lift lift) =>
        new MeridianRefinement(problem, lift).Converge(first);

    public override Release Release(double[] z, Setting stronger, Accuracy accuracy) =>
        new MeridianRelease(problem, this).From(z, stronger, accuracy);

    public static Panel[] PanelsOf(SteadyPoint point) => ((MeridianForm)point.Form).Arcs[0].Panels;

    public MeridianLevel Soft(Panel[] panels, double softness) =>
        new(
            problem,
            new Arc([.. panels.Select(panel => new Panel(panel.Length))], IsHalf),
            WalkOrder,
            new Coating(Softness: MayHaveCaps ? softness : 0)
        );

    /// <summary>Levels with the caps that the point's w shows, the likeliest first, unless this has them.</summary>
    public IEnumerable<MeridianLevel> WithOtherCaps(SteadyPoint point, Remesher judge, int order, double noise)
    {
        Profile unknown = balance.Unpack(point.Z).Surfactant;

        // Nothing crosses a clean part, so no cap is born in it.
        unknown = IsSoft
            ? unknown
            : new(
                unknown.Panels,
                unknown.Nodes,
                [.. unknown.Values.Zip(balance.IsCovered, (w, isCovered) => isCovered ? w : -1)]
            );
        double beside = balance.Parts > 1 ? 3 * Enumerable.Range(0, Mesh.Panels.Length).Max(unknown.Tail) : 0;
        return (MayHaveCaps ? CapEdges.Of(unknown, noise + beside) : [])
            .TakeWhile(caps => IsSoft || caps.Lengths.Length + 1 != balance.Parts)
            .Take(3)
            .Select(caps =>
                With(caps.Panels(unknown.Panels, judge.Sizes), order, point, new Coating(caps.IsTopCovered))
            );
    }

    public Remesher Judge(SteadyPoint point, bool isPointwise) =>
        new(
            problem.Setting.Problem,
            point.CaE,
            (MeridianForm)point.Form,
            ((MeridianForm)point.Form).Arcs[0],
            isPointwise
        );

    public MeridianLevel With(Panel[] panels, int order, SteadyPoint point, Coating? coating = null)
    {
        if (panels.Length * order <= Remesher.MaxNodes)
        {
            return new(problem, new Arc(panels, IsHalf), order, coating ?? balance.Coating);
        }

        bool isFront = Judge(point, isPointwise: true).HasChargeFront;
        throw new SolverFailure(
            isFront ? Status.ChargeFront : Status.Unresolved,
            Invariant(
                $"The {(isFront ? "charge front" : "steady shape")} cannot be resolved at CaE = {point.CaE:G4} with {Remesher.MaxNodes} nodes. "
            ) + (isFront ? ChargeConvection.Advice : "A larger tol may do.")
        );
    }

    private static Arc Quarters(double radius, bool isHalf) =>
        new([.. Enumerable.Repeat(new Panel(Math.PI * radius / 4), isHalf ? 2 : 4)], isHalf);
}
