namespace Ehd.Engine;

/// <summary>
/// The equations in time on one mesh. The vector y holds the free angles, the panels' log lengths and the arcs'
/// centres, and then Γ ρ ds/dt and q ρ ds/dt at the nodes, where the case has them. The panels move as
/// <see cref="MeshMotion"/> has set.
/// </summary>
internal sealed class MeridianDynamics
{
    private const double Damping = 0.4;

    private readonly Problem problem;
    private readonly Workers workers;
    private readonly MeridianForm shape;
    private readonly Drop[] drops;
    private readonly Transport transport;
    private readonly Stencil assemble;
    private readonly double[] isCovered;

    /// <param name="problem">The case.</param>
    /// <param name="form">The drops, whose panels make the mesh.</param>
    /// <param name="workers">The threads.</param>
    public MeridianDynamics(Problem problem, MeridianForm form, Workers workers)
    {
        (this.problem, this.workers, shape, Mesh) = (problem, workers, form, form.MakeMesh());
        drops = Array.ConvertAll(form.Arcs, arc => problem.Drops[arc.Source]);
        transport = new Transport(Mesh);
        isCovered = Mesh.ByArc(arc => drops[arc].EquationOfState.IsClean ? 0 : 1);
        int order = Mesh.Order;
        assemble = new(Mesh.FreeAngles.Length, i =>
            Mesh.FreeAngles[i] is int knot && knot % (order + 1) == order
                ? [(knot, 1), (knot + 1, 1)]
                : [(Mesh.FreeAngles[i], 1)]
        );
    }

    public Mesh Mesh { get; }

    private bool HasSurfactant => drops.Any(drop => !drop.EquationOfState.IsClean);

    private bool HasCharge => problem.Charging.IsConvected;

    private int ShapeCount => Mesh.FreeAngles.Length + Mesh.Panels.Length + Mesh.Arcs.Length;

    /// <summary>The vector of the drops that made the mesh.</summary>
    public double[] Start()
    {
        Curve curve = shape.MakeCurve(Mesh);
        double[] angles = shape.All(arc => arc.Angle);
        double[] Amount(Func<Meridian, Profile> field) => (curve.Ring * shape.All(field)).Values;
        return
        [
            .. Mesh.FreeAngles.Select(knot => angles[knot]),
            .. curve.LogLength.Values,
            .. shape.Arcs.Select(arc => arc.Centre),
            .. HasSurfactant ? Amount(arc => arc.Concentration) : [],
            .. HasCharge ? Amount(arc => arc.Charge) : [],
        ];
    }

    /// <summary>The meridians, Γ and the convected charge that y stands for.</summary>
    public (Curve Curve, Tracked Gamma, Tracked Charge) Unpack(Tracked y)
    {
        int angles = Mesh.FreeAngles.Length,
            panels = Mesh.Panels.Length;
        Tracked angle = Mesh.AngleToKnots * y.Slice(0, angles) + Mesh.EndAngles;
        Curve curve = new(Mesh, angle, y.Slice(angles, panels), y.Slice(angles + panels, Mesh.Arcs.Length));
        return (
            curve,
            HasSurfactant
                ? y.Slice(ShapeCount, Mesh.Nodes) / curve.Ring * isCovered + (1 - (Tracked)isCovered)
                : Mesh.ByArc(_ => 1),
            HasCharge
                ? y.Slice(ShapeCount + (HasSurfactant ? Mesh.Nodes : 0), Mesh.Nodes) / curve.Ring
                : new double[Mesh.Nodes]
        );
    }

    /// <summary>The arcs that y stands for, without their flow.</summary>
    public Meridian[] ToArcs(double[] y)
    {
        (Curve curve, Tracked gamma, Tracked charge) = Unpack(y);
        return
        [
            .. shape.Arcs.Select(
                (arc, i) =>
                {
                    Panel[] panels = [.. Mesh.PartOf(i, curve.Length.Values).Select(length => new Panel(length))];
                    return arc with
                    {
                        Angle = new(panels, Mesh.Element.Knots, Mesh.PartOf(i, curve.Angle.Values)),
                        Top = curve.Top[i],
                        Centre = y[ShapeCount - Mesh.Arcs.Length + i],
                        Concentration = AtNodes(panels, i, gamma),
                        Charge = AtNodes(panels, i, charge),
                    };
                }
            ),
        ];
    }

    /// <summary>dy/dt, and the mesh's drops with the fields that go with y.</summary>
    public (double[] Rate, MeridianForm Form) Evaluate(double[] y, double amplitude)
    {
        using Scratch scratch = new();
        Motion motion = Move(y, amplitude);
        Meridian WithFields(Meridian arc, int i) =>
            arc with
            {
                Tension = AtNodes(arc.Panels, i, motion.Tension),
                Charge = HasCharge
                    ? arc.Charge
                    : AtNodes(arc.Panels, i, motion.Field.Jump(Mesh.ByArc(one => drops[one].Q))),
                NormalField = AtNodes(arc.Panels, i, motion.Field.Outer),
                NormalVelocity = AtNodes(arc.Panels, i, motion.Normal),
                TangentialVelocity = AtNodes(arc.Panels, i, motion.Tangential),
            };
        return (motion.Rate.Values, new MeridianForm([.. shape.Arcs.Select(WithFields)], shape.Mirror));
    }

    public double[] Rate(double[] y, double amplitude)
    {
        using Scratch scratch = new();
        return Move(y, amplitude).Rate.Values;
    }

    /// <summary>The derivative of the rate by the amplitude, and in the later columns by y.</summary>
    public Dense Jacobian(double[] y, double amplitude, Dense? spare = null)
    {
        using Scratch scratch = new();
        Tracked all = Tracked.Unknowns([amplitude, .. y]);
        return Move(all.Slice(1, y.Length), all.Slice(0, 1)).Rate.Jacobian().Copy(all.Length, spare);
    }

    private Profile AtNodes(Panel[] panels, int arc, Tracked field) =>
        new(panels, Mesh.Element.Nodes, Mesh.PartOf(arc, field.Values));

    private Motion Move(Tracked y, Tracked amplitude)
    {
        (Curve curve, Tracked gamma, Tracked charge) = Unpack(y);
        Interfaces surfaces = new(problem, drops, curve, workers);
        RingField field = HasCharge
            ? surfaces.FieldForCharge(amplitude, charge)
            : surfaces.FieldForCurrent(amplitude, 0);
        (Tracked tension, Tracked elasticity) = Tension(gamma);
        Tracked force = surfaces.Force(field, tension, HasSurfactant ? transport.Slope(tension, 1) : 0, problem.CaE);
        (Tracked normal, Tracked tangential) = surfaces.Flow(force, problem.CaE);
        (normal, tangential) = (normal * (1 / problem.CaE), tangential * (1 / problem.CaE));

        (Tracked growth, Tracked sliding) = Sliding(curve, normal, tangential);
        Tracked slip = tangential - sliding,
            turning = TurningRate(curve, normal - Upwinding(curve, slip), sliding);
        List<Tracked> rates =
        [
            turning,
            growth - Mesh.ArcToPanels * Swelling(curve, turning, growth),
            CentreRate(curve, y, normal),
        ];
        if (HasSurfactant)
        {
            Tracked spreading = elasticity * surfaces.Each(drop => 0.5 / (problem.CaE * (1 + drop.Lambda)));
            rates.Add(isCovered * transport.Rate(curve, gamma, 1, slip, surfaces.Each(drop => 1 / drop.Pe), spreading));
        }

        if (HasCharge)
        {
            rates.Add(MeridianCharge.Rate(problem.Charging, surfaces, transport, field, charge, slip));
        }

        Tracked rate = Tracked.Join([.. rates]);
        return double.IsFinite(Vectors.Norm(rate.Values))
            ? new Motion(rate, field, tension, normal, tangential)
            : throw new SolverFailure(Status.Unresolved, "The velocity is not finite.");
    }

    // γ, and −Γ dγ/dΓ.
    private (Tracked Tension, Tracked Elasticity) Tension(Tracked gamma)
    {
        double[] tension = new double[Mesh.Nodes],
            slope = new double[Mesh.Nodes],
            elasticity = new double[Mesh.Nodes],
            stiffening = new double[Mesh.Nodes];
        for (int i = 0; i < tension.Length; i++)
        {
            EquationOfState law = drops[Mesh.ArcOf[i / Mesh.Order]].EquationOfState;
            double vacancy = law.Vacancy(gamma[i]);
            (tension[i], slope[i]) = (law.Tension(gamma[i]), law.Slope(gamma[i]));
            elasticity[i] = -gamma[i] * slope[i];
            stiffening[i] = -slope[i] / (vacancy > law.LeastVacancy ? vacancy : 1);
        }

        return (gamma.Chain(tension, slope), gamma.Chain(elasticity, stiffening));
    }

    // Each panel's rate of stretching, and the speed w at which the nodes slide so that it stretches evenly:
    // ∂w/∂s = growth − uₙ ∂θ/∂s. The panel's mean velocity U is integrated exactly, as ∫ U·n dθ = −[U·t]. Otherwise the
    // highest mode of θ, which vanishes at the nodes, would grow at a rate of |U| κ on a rim or a tip that moves fast.
    private (Tracked Growth, Tracked Sliding) Sliding(Curve curve, Tracked normal, Tracked tangential)
    {
        Element element = Mesh.Element;
        Tracked radial = curve.Radial(normal, tangential).ByBlocks(element.OverNodes),
            axial = curve.Axial(normal, tangential).ByBlocks(element.OverNodes);
        Tracked Along(Dense end) => radial * curve.KnotCosine.ByBlocks(end) - axial * curve.KnotSine.ByBlocks(end);
        (Tracked atStart, Tracked atEnd) = (Along(element.FirstKnot), Along(element.LastKnot));
        (radial, axial) = (Mesh.PanelToNodes * radial, Mesh.PanelToNodes * axial);
        Tracked rest = curve.Turning * (normal - curve.Normal(radial, axial)),
            stretching = rest.ByBlocks(element.OverNodes) + atStart - atEnd,
            length = curve.Speed.ByBlocks(element.OverNodes);

        double[] own = [.. shape.Arcs.SelectMany(arc => arc.Stretching)];
        Tracked shared = Mesh.SumOverArcs * (stretching - own * length) / (Mesh.SumOverArcs * length),
            growth = Mesh.ArcToPanels * shared + own;
        Tracked sliding =
            Mesh.PanelToNodes * (Mesh.SumBefore * (growth * length - stretching) - atStart)
            + (Mesh.PanelToNodes * growth * curve.Speed - rest).ByBlocks(element.Nodes.Running)
            + curve.Tangential(radial, axial);
        return (growth, sliding);
    }

    // ∂θ/∂t = −n·∂v/∂s for the nodes' velocity v, in weak form and with Lobatto's rule for the mass. A uniform v then
    // turns nothing, however rough θ is.
    private Tracked TurningRate(Curve curve, Tracked normal, Tracked sliding)
    {
        Element element = Mesh.Element;
        Tracked moments =
            curve.KnotSine * curve.Radial(normal, sliding).ByBlocks(element.WeakSlope)
            + curve.KnotCosine * curve.Axial(normal, sliding).ByBlocks(element.WeakSlope);
        return assemble * moments / (assemble * curve.Length.ByBlocks(element.KnotWeights));
    }

    // A fast flow carries ripples along the surface as it carries Γ, so the shortest are damped as upwinding damps
    // them.
    private Tracked Upwinding(Curve curve, Tracked slip)
    {
        Tracked speed = ((slip * slip).ByBlocks(Mesh.Element.OverNodes) + 1e-24).Root();
        return Mesh.PanelToNodes * speed * (Damping / Mesh.Order) * curve.Turning.ByBlocks(Mesh.Element.Nodes.Ripple);
    }

    // A third of the relative rate at which these rates would change each volume. It is a truncation error, but one
    // that would add up for as long as a drop stays still, so it is taken out of the lengths' rate.
    private Tracked Swelling(Curve curve, Tracked turning, Tracked growth)
    {
        Element element = Mesh.Element;
        (Tracked spin, Tracked stretch) = (Mesh.AngleToKnots * turning, Mesh.PanelToKnots * growth);
        Tracked radial = stretch * curve.KnotRadial + spin * curve.KnotAxial,
            axial = stretch * curve.KnotAxial - spin * curve.KnotRadial;
        Tracked widening =
            Mesh.PanelToNodes * (Mesh.SumBefore * radial.ByBlocks(element.OverKnots))
            + radial.ByBlocks(element.UpToNodes);
        Tracked slices =
            curve.Ring * 2 * widening * curve.NormalRadial
            - curve.Radius * curve.Radius * axial.ByBlocks(element.AtNodes);
        return Math.PI / 3 * Mesh.Integral(slices) / curve.Volume;
    }

    private Tracked CentreRate(Curve curve, Tracked y, Tracked normal)
    {
        double[] isWhole = Array.ConvertAll(Mesh.Arcs, arc => arc.IsHalf ? 0.0 : 1);
        Tracked above = curve.Height - Mesh.AtNodes(y.Slice(ShapeCount - isWhole.Length, isWhole.Length));
        return isWhole.Contains(1) ? isWhole * curve.Mean(above * normal) * curve.Area / curve.Volume : isWhole;
    }

    private sealed record Motion(Tracked Rate, RingField Field, Tracked Tension, Tracked Normal, Tracked Tangential);
}
