namespace Ehd.Engine;

/// <summary>
/// The <see cref="SteadyEquations"/> of one degree, and the ladder of degrees that they are a rung of.
/// </summary>
internal sealed class HarmonicLevel : SteadyLevel
{
    private const double LargestTail = 3e-4;

    private readonly SteadyProblem problem;
    private readonly Accuracy accuracy;
    private readonly Dictionary<int, HarmonicLevel> ladder;
    private readonly Basis basis;
    private SteadyEquations? equations;

    /// <summary>The lowest rung.</summary>
    public HarmonicLevel(SteadyProblem problem, Accuracy accuracy)
        : this(problem, accuracy, [], accuracy.Lowest) { }

    private HarmonicLevel(SteadyProblem problem, Accuracy accuracy, Dictionary<int, HarmonicLevel> ladder, int p)
    {
        (this.problem, this.accuracy, this.ladder) = (problem, accuracy, ladder);
        (basis, ladder[p]) = (Basis.Of(p, problem.Setting.IsAxial), this);
    }

    public override double Stride => 0.2;

    private int Degree => basis.Degree;

    private SteadyEquations Equations
    {
        get
        {
            // The operators of a high degree are too large to keep beside another's.
            foreach (
                HarmonicLevel other in equations is null && Degree > 31 && !basis.IsAxial
                    ? ladder.Values
                    : Enumerable.Empty<HarmonicLevel>()
            )
            {
                other.equations = null;
            }

            return equations ??= new SteadyEquations(problem, Degree, symmetric: true);
        }
    }

    /// <summary>The sphere that a point at a tiny Ca_E stands for at Ca_E = 0, with that point's flow.</summary>
    public static SteadyPoint Undeformed(SteadyProblem problem, SteadyPoint point)
    {
        HarmonicForm form = (HarmonicForm)point.Form;
        State sphere = State.Initial(problem.Setting, form.Degree);
        Vectors.Scale(problem.MeanConcentration, sphere.Concentration, sphere.Concentration);
        double[] concentration = problem.Law.Elasticity > 0 ? sphere.Concentration : form.State.Concentration;
        State state = sphere with { Concentration = concentration, Charge = form.State.Charge };
        return point with { Z = point.Level.Sphere(0), Form = new HarmonicForm(state, form.Tension, form.Velocity) };
    }

    public override double[] Sphere(double capillaryNumber) => Equations.Sphere(capillaryNumber);

    public override double[] Weigh(double[] change, double[] z) =>
        [.. change.Block(0, basis.Count), .. new double[z.Length - basis.Count]];

    // The shape is roughly proportional to Ca_E, which tells how far Ca_E must move for the next shape to be in the
    // plane.
    public override double[] Correction(double[] z, Hold? hold)
    {
        double[] residual = Equations.Residual(z);
        if (hold is not null)
        {
            double lack = Vectors.Dot(hold.Normal, Vectors.Sum(hold.Through, -1, Vectors.Sum(z, -1, residual))),
                growth = lack / Vectors.Dot(hold.Normal, z);
            Vectors.Add(-growth, z.Block(0, basis.Count), residual);
            residual[^1] = -growth * z[^1];
        }

        return residual;
    }

    public override Form Capture() => Equations.Capture();

    public override double[] Convert(double[] z, SteadyLevel from)
    {
        double[] fields = ((HarmonicLevel)from).basis.Convert(z.AsSpan(..^1), basis);
        basis.Filter(fields, n => n < Degree ? 1 : 0, fields);
        return [.. fields, z[^1]];
    }

    public override IEnumerable<SteadyLevel> ForWalk(SteadyPoint point)
    {
        if (Tail(point) <= Math.Max(LargestTail, accuracy.Tolerance) || Degree == accuracy.Pinned)
        {
            return [this];
        }

        // A shape that needs half of the ceiling for so rough an accuracy cannot reach the tolerance below it.
        int half = accuracy.MayUsePanels ? accuracy.Ceiling / 3 : Math.Max(accuracy.Ceiling / 2, 23);
        bool isHopeless = accuracy.Pinned is null && Degree >= half && accuracy.Tolerance < 1e-5;
        if (!isHopeless && accuracy.Above(Degree) is int p)
        {
            return [At(p)];
        }

        string where = Invariant($"at CaE = {point.CaE:G4} with p up to {accuracy.Ceiling}");
        throw HasChargeFront(point)
            ? new SolverFailure(
                Status.ChargeFront,
                $"The charge has a front that is too steep to resolve {where}. {ChargeConvection.Advice}"
            )
            : new SolverFailure(Status.Unresolved, $"The steady shape cannot be resolved {where}.");
    }

    public override void RequirePhysical(SteadyPoint point, double? error)
    {
        if (problem.Law.IsClean)
        {
            return;
        }

        // With diffusion Γ is positive, and only its error can take it below 0.
        double slack =
            error is null ? 10 * Tail(point) + 1e-4
            : double.IsInfinity(problem.Drop.Pe) ? 0
            : error.Value;
        SurfaceTransport.RequireRange(
            problem.Drop,
            Grid.Of(basis, 2 * Degree),
            point.Z.Block(1, basis.Count),
            psi => problem.Law.AtPressure(psi).Concentration,
            slack,
            Invariant($"the drop at CaE = {point.CaE:G4}")
        );
    }

    public override (SteadyPoint Point, double Estimate) Converge(SteadyPoint first, Lift lift) =>
        accuracy.Converge(
            first,
            Degree,
            (coarse, p) =>
            {
                // A degree that will not be the last needs solving only to well below its own error.
                double tolerance = Math.Max(
                    0.004 * accuracy.Tolerance,
                    accuracy.Pinned is null ? 1e-5 * Tail(coarse) : 0
                );
                return lift(coarse, At(p), tolerance) ?? throw BranchWalker.Lost(first.CaE);
            },
            Distance,
            last => HasChargeFront(last) ? Status.ChargeFront : Status.Unresolved
        );

    public override Pencil Disturbances(SteadyPoint point, bool mayBeMirrored) =>
        HarmonicDisturbances.Of(problem, point);

    private static State StateOf(SteadyPoint point) => ((HarmonicForm)point.Form).State;

    // Degree 2 is the deformation itself, so it never counts.
    private static double TailOf(Basis basis, ReadOnlySpan<double> fields) =>
        basis.Tail(fields, Math.Max(basis.Degree - 1, 4));

    private HarmonicLevel At(int p) => ladder.GetValueOrDefault(p) ?? new HarmonicLevel(problem, accuracy, ladder, p);

    private double[] ConvectedCharge(State state) => problem.Setting.Problem.Charging.IsConvected ? state.Charge : [];

    private double Tail(SteadyPoint point)
    {
        State state = StateOf(point);
        double rest = TailOf(state.Basis, [.. point.Z.AsSpan(0, 2 * state.Basis.Count), .. state.Concentration]);
        return Math.Max(rest, TailOf(state.Basis, ConvectedCharge(state)));
    }

    private bool HasChargeFront(SteadyPoint point) =>
        TailOf(StateOf(point).Basis, ConvectedCharge(StateOf(point))) >= Tail(point);

    // The largest difference in position, Γ, charge or Ca_E, and no less than the slack.
    private double Distance(SteadyPoint coarse, SteadyPoint fine)
    {
        State there = StateOf(fine),
            here = StateOf(coarse).WithDegree(there.Basis.Degree);
        double radius = problem.Drop.Radius;
        double[] change = Vectors.Sum(
                [.. here.Position, .. here.Concentration],
                -1,
                [.. there.Position, .. there.Concentration]
            ),
            charge = Vectors.Sum(ConvectedCharge(here), -1, ConvectedCharge(there));
        Vectors.Scale(1 / Accuracy.Length(radius), change.AsSpan(0, here.Position.Length), change);
        Vectors.Scale(1 / (radius * radius), charge, charge);
        double largest = Grid.Of(there.Basis, 2 * there.Basis.Degree).MaxAbs([.. change, .. charge]);
        return Math.Max(Math.Max(largest, Math.Abs(coarse.CaE - fine.CaE)), fine.Slack);
    }
}
