namespace Ehd.Engine;

/// <summary>A steady drop's unknowns as fields, which can go to other panels.</summary>
/// <param name="Angle">θ.</param>
/// <param name="Surfactant">The w of <see cref="SteadyCoat"/>, at the knots.</param>
/// <param name="Current">The jump Eₙ − R Eₙⁱ, at the nodes.</param>
/// <param name="Drift">Ca_E times the drop's velocity.</param>
/// <param name="CaE">The capillary number.</param>
internal sealed record SteadyFields(Profile Angle, Profile Surfactant, Profile Current, double Drift, double CaE);

/// <summary>The surfactant at Pe = ∞: either parts that are covered and clean in turn, or one soft coat.</summary>
/// <param name="IsTopCovered">Whether the first part has surfactant.</param>
/// <param name="Softness">The ε of <see cref="SteadyCoat"/>, or 0.</param>
internal sealed record Coating(bool IsTopCovered = true, double Softness = 0);

/// <summary>
/// The steady equations on one set of panels. The unknowns z are the free angles; the stretch of each
/// part between the edges of caps; the drift, unless the drop is a half; w at the knots, but for edges, where it is 0;
/// the jump of the current; and Ca_E.
/// </summary>
internal sealed class MeridianBalance
{
    private readonly SteadyProblem problem;
    private readonly Stencil partToPanels,
        surfactantToKnots;
    private readonly int[] partOf,
        freeSurfactant;
    private readonly Transport? transport;

    /// <param name="problem">The case.</param>
    /// <param name="arc">The panels.</param>
    /// <param name="order">Their order.</param>
    /// <param name="coating">How the surfactant is treated at Pe = ∞.</param>
    public MeridianBalance(SteadyProblem problem, Arc arc, int order, Coating coating)
    {
        (this.problem, Coating) = (problem, coating);
        Mesh = new Mesh(order, [arc], arc.IsHalf ? new Mirror(problem.Drop.Center.Z, problem.Parity) : null);
        Coat = problem.Law.IsClean
            ? null
            : new SteadyCoat(problem.Drop, Math.Max(problem.Setting.Problem.CaE, 1e-7), coating.Softness);
        transport = Charging.IsConvected ? new Transport(Mesh) : null;
        partOf = [.. arc.Panels.Select((_, k) => arc.Panels[..(k + 1)].Count(panel => panel.Edge == Edge.AtStart))];
        partToPanels = Stencil.Picking(partOf.Length, k => partOf[k]);
        int knots = order + 1;
        bool IsFree(int knot) =>
            knot == 0 || (knot % knots > 0 && !(knot % knots == order && arc.Panels[knot / knots].Edge == Edge.AtEnd));
        freeSurfactant = Coat is null ? [] : [.. Enumerable.Range(0, Mesh.Knots).Where(IsFree)];
        surfactantToKnots = Stencil.Picking(Mesh.Knots, knot =>
            Array.BinarySearch(freeSurfactant, knot % knots > 0 || knot == 0 ? knot : knot - 1)
        );
        IsCovered =
        [
            .. Enumerable.Range(0, Mesh.Knots).Select(knot => partOf[knot / knots] % 2 == 0 == coating.IsTopCovered),
        ];
    }

    public Mesh Mesh { get; }

    public SteadyCoat? Coat { get; }

    public Coating Coating { get; }

    /// <summary>For each knot, whether its part is a covered one.</summary>
    public bool[] IsCovered { get; }

    /// <summary>The number of edges, plus 1.</summary>
    public int Parts => partOf[^1] + 1;

    public int DriftAt => Mesh.FreeAngles.Length + Parts;

    public int SurfactantAt => DriftAt + (IsHalf ? 0 : 1);

    public int CurrentAt => SurfactantAt + freeSurfactant.Length;

    private bool IsHalf => Mesh.Arcs[0].IsHalf;

    private ChargeConvection Charging => problem.Setting.Problem.Charging;

    /// <summary>The unknowns of fields on any panels.</summary>
    /// <param name="fields">The fields. Their edges are kept if there are as many here, and `like` is null.</param>
    /// <param name="like">Unknowns whose edges are taken, at the same fractions of the length.</param>
    public double[] Pack(SteadyFields fields, double[]? like = null)
    {
        double[] given = PartLengths(fields.Angle.Panels),
            here = PartLengths(Mesh.Panels),
            wanted = like is not null ? PartLengths(Stretched(like[Mesh.FreeAngles.Length..DriftAt]))
            : given.Length == Parts ? given
            : here;
        double[] stretch = [.. wanted.Zip(here, (length, own) => ToUnknown(length / own * given.Sum() / wanted.Sum()))];
        Panel[] panels = Stretched(stretch);
        double[] angle = fields.Angle.Resampled(panels, Mesh.Element.Knots).Values,
            surfactant = Coat is null ? [] : fields.Surfactant.Resampled(panels, Mesh.Element.Knots).Values;
        return
        [
            .. Mesh.FreeAngles.Select(knot => angle[knot]),
            .. stretch,
            .. IsHalf ? [] : new[] { fields.Drift },
            .. freeSurfactant.Select(knot => surfactant[knot]),
            .. transport is null ? [] : fields.Current.Resampled(panels, Mesh.Element.Nodes).Values,
            fields.CaE,
        ];
    }

    /// <summary>For each unknown, what turns its change into that of an angle or of a part's log length.</summary>
    public double[] Scales(double[] z) =>
        [.. z.Select((value, i) => Parts > 1 && i >= Mesh.FreeAngles.Length && i < DriftAt ? 1 / value : 1)];

    public SteadyFields Unpack(double[] z)
    {
        Panel[] panels = Stretched(z[Mesh.FreeAngles.Length..DriftAt]);
        return new(
            new Profile(panels, Mesh.Element.Knots, Angle(z).Values),
            Coat is null ? Profile.Constant(panels, 0) : new Profile(panels, Mesh.Element.Knots, Surfactant(z).Values),
            transport is null ? Profile.Constant(panels, 0) : new Profile(panels, Mesh.Element.Nodes, z[CurrentAt..^1]),
            IsHalf ? 0 : z[DriftAt],
            z[^1]
        );
    }

    /// <summary>The residuals, in the order of the unknowns, and the drop. It takes scratch memory.</summary>
    public SteadyEvaluation Evaluate(Tracked z)
    {
        problem.Evaluations++;
        Tracked capillaryNumber = z.Slice(z.Length - 1, 1),
            drift = IsHalf ? 0 : z.Slice(DriftAt, 1);
        Tracked logLength =
            partToPanels * LogStretch(z.Slice(Mesh.FreeAngles.Length, Parts))
            + Array.ConvertAll(Mesh.Panels, panel => Math.Log(panel.Length));
        Curve curve = new(Mesh, Angle(z), logLength, problem.Drop.Center.Z);
        Interfaces surfaces = new(problem.Setting.Problem, [problem.Drop], curve, problem.Accuracy.Workers);
        RingField field = surfaces.FieldForCurrent(1, transport is null ? 0 : z.Slice(CurrentAt, Mesh.Nodes));
        (Tracked pressure, Tracked potential) = Coat?.Split(Surfactant(z), IsCovered) ?? (0, 0);
        Tracked tension = Coat?.Tension(pressure) ?? Enumerable.Repeat(1.0, Mesh.Knots).ToArray(),
            gamma = Coat?.Concentration(pressure) ?? tension;
        Element element = Mesh.Element;
        Tracked force = surfaces.Force(
            field,
            tension.ByBlocks(element.AtNodes),
            tension.ByBlocks(element.SlopeAtNodes),
            capillaryNumber,
            problem.GravityShare(capillaryNumber)
        );
        (Tracked normal, Tracked tangential) = surfaces.Flow(force, capillaryNumber);
        Tracked slip = tangential + drift * curve.NormalRadial,
            charge = field.Jump(surfaces.Permittivity);

        // The flow has no net flux, which leaves room in its equations for the volume.
        double share = IsHalf ? 0.5 : 1;
        List<Tracked> residuals =
        [
            normal - drift * curve.NormalAxial + (curve.Volume * (1 / (share * problem.Volume)) - 1),
        ];
        if (!IsHalf)
        {
            residuals.Add(curve.Closure);
        }

        if (Coat is not null)
        {
            residuals.Add(
                slip - Coat.Mobility(capillaryNumber) * potential.ByBlocks(element.SlopeAtNodes) / curve.Speed
            );
            residuals.Add(curve.Mean(gamma.ByBlocks(element.AtNodes)) * curve.Area * (1 / (share * problem.Mass)) - 1);
        }

        if (transport is not null)
        {
            residuals.Add(
                Charging.Time
                    * MeridianCharge.Rate(Charging, surfaces, transport, field, charge, slip / capillaryNumber)
                    / curve.Ring
            );
        }

        return new(Tracked.Join([.. residuals]), curve, gamma, charge, ToForm);

        MeridianForm ToForm()
        {
            Panel[] panels = [.. Mesh.Panels.Select((panel, k) => panel with { Length = curve.Length[k] })];
            Profile AtKnots(Tracked values) => new(panels, element.Knots, values.Values);
            Profile AtNodes(Tracked values, double scale = 1) =>
                new(panels, element.Nodes, ((Tracked)values.Values * scale).Values);
            Meridian arc = new(AtKnots(curve.Angle), curve.Top[0], IsHalf)
            {
                Centre = problem.Drop.Center.Z,
                Concentration = AtKnots(gamma),
                LogConcentration = Coat is { IsDiffusive: true } ? AtKnots(potential).Map(Coat.LogConcentration) : null,
                Tension = AtKnots(tension),
                Charge = AtNodes(charge),
                NormalField = AtNodes(field.Outer),
                NormalVelocity = AtNodes(normal, 1 / capillaryNumber[0]),
                TangentialVelocity = AtNodes(tangential, 1 / capillaryNumber[0]),
            };
            return new MeridianForm([arc], Mesh.Mirror);
        }
    }

    public static double[] PartLengths(Panel[] panels)
    {
        List<double> lengths = [0];
        foreach (Panel panel in panels)
        {
            if (panel.Edge == Edge.AtStart)
            {
                lengths.Add(0);
            }

            lengths[^1] += panel.Length;
        }

        return [.. lengths];
    }

    // The length is taken by its logarithm, which extrapolates better. Parts are not: an edge that slides over a sphere
    // must be a straight line in z, or at a small Ca_E the curvature of that line would swamp the flow.
    private Tracked LogStretch(Tracked unknowns) =>
        Parts == 1 ? unknowns : unknowns.Map(static x => (Math.Log(x), 1 / x));

    private double ToUnknown(double stretch) => Parts == 1 ? Math.Log(stretch) : stretch;

    private Panel[] Stretched(double[] stretch) =>
        [
            .. Mesh.Panels.Select(
                (panel, k) => panel with { Length = panel.Length * Math.Exp(LogStretch(stretch)[partOf[k]]) }
            ),
        ];

    private Tracked Angle(Tracked z) => Mesh.AngleToKnots * z.Slice(0, Mesh.FreeAngles.Length) + Mesh.EndAngles;

    private Tracked Surfactant(Tracked z) => surfactantToKnots * z.Slice(SurfactantAt, freeSurfactant.Length);
}

/// <summary>The steady equations at one z.</summary>
/// <param name="Residual">What they lack.</param>
/// <param name="Curve">The meridian.</param>
/// <param name="Gamma">Γ at the knots.</param>
/// <param name="Charge">q at the nodes.</param>
/// <param name="ToForm">Makes the drop. It reads values alone, so it outlives the scratch memory.</param>
internal sealed record SteadyEvaluation(
    Tracked Residual,
    Curve Curve,
    Tracked Gamma,
    Tracked Charge,
    Func<MeridianForm> ToForm
);
