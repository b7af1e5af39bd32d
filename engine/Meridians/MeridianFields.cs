namespace Ehd.Engine;

/// <summary>The field and the flow of drops on panels, solved again on the same panels at the highest order.</summary>
internal sealed class MeridianFields : FieldSource
{
    private const int Order = 16;

    // Nearer than this, in lengths of a panel, a point is on the surface.
    private const double Touching = 1e-9;

    private readonly MeridianForm form;
    private readonly Workers workers;
    private readonly Curve curve;
    private readonly RingPlan plan;
    private readonly double[] charge,
        force,
        doubleLayer,
        innerLayer;

    // The same drops with the potential in place of the charge, and Eₜ in place of Eₙ, so that they are mirrored too.
    private readonly MeridianForm electric;

    public MeridianFields(Problem problem, Accuracy accuracy, Snapshot snapshot, bool isImaginary)
    {
        using Scratch scratch = new();
        MeridianForm given = MeridianForm.Of(snapshot);
        Element element = Element.Of(Order);
        Meridian[] arcs =
        [
            .. given.Arcs.Select(arc => arc with { Angle = arc.Angle.Resampled(arc.Panels, element.Knots) }),
        ];
        MeridianForm finer = new(arcs, given.Mirror);
        Mesh mesh = finer.MakeMesh();
        (workers, curve) = (accuracy.Workers, finer.MakeCurve(mesh));
        plan = new RingPlan(curve);
        double[] AtNodes(Func<Meridian, Profile> field) =>
            finer.All(arc => field(arc).Resampled(arc.Panels, element.Nodes));
        double amplitude = problem.Field.AmplitudeAfter(snapshot.Time),
            capillaryNumber = snapshot.Baseline.CaE;

        Interfaces surfaces = new(
            problem,
            [.. arcs.Select(arc => problem.Drops[arc.Source])],
            curve,
            workers,
            withDoubleLayer: true
        );
        RingField field = problem.Charging.IsConvected
            ? surfaces.FieldForCharge(amplitude, AtNodes(arc => arc.Charge))
            : surfaces.FieldForCurrent(amplitude, 0);
        double[] tension = AtNodes(arc => arc.Tension);
        Tracked scaledForce = surfaces.Force(field, tension, new Transport(mesh).Slope(tension, 1), capillaryNumber);
        if (isImaginary)
        {
            double[] none = new double[mesh.Nodes];
            (field, amplitude) = (field.Imaginary ?? new RingField(none, none, none), 0);
        }

        (Tracked normal, Tracked tangential) = surfaces.Flow(scaledForce, capillaryNumber);
        (normal, tangential) = (normal / capillaryNumber, tangential / capillaryNumber);
        Tracked velocity = curve.Vector(normal, tangential),
            contrast = (Tracked)surfaces.Each(drop => drop.Lambda) - 1;
        charge = ((field.Outer - field.Inner) * curve.Speed).Values;
        force = (scaledForce / (2 * capillaryNumber)).Values;
        doubleLayer = (0.5 * Tracked.Join(contrast, contrast) * velocity).Values;
        innerLayer = RingFlow.InnerLayer(curve, surfaces.Layers, velocity.Values);

        double Potential(int node)
        {
            using Scratch inner = new();
            double applied = amplitude * problem.Field.At(new(curve.Radius[node], 0, curve.Height[node])).Potential;
            return applied
                + Sum(Rows(plan.From(curve.Radius[node], curve.Height[node], node)), RingKernel.Potential, charge).X;
        }

        double[] potential = [.. Enumerable.Range(0, mesh.Nodes).Select(Potential)];
        Profile On(int arc, Tracked values) => new(arcs[arc].Panels, element.Nodes, mesh.PartOf(arc, values.Values));
        Meridian Solved(Meridian arc, int i) =>
            arc with
            {
                Top = curve.Top[i],
                Charge = On(i, field.Jump(surfaces.Permittivity)),
                NormalField = On(i, field.Outer),
                NormalVelocity = On(i, normal),
                TangentialVelocity = On(i, tangential),
            };
        form = new MeridianForm([.. arcs.Select(Solved)], given.Mirror);

        // The potential is odd or even about the mirror only once its value there is taken out.
        Level = given.Mirror is Mirror mirror ? amplitude * problem.Field.At(mirror.Height * Vec3.UnitZ).Potential : 0;
        electric = new MeridianForm(
            [
                .. form.Arcs.Select(
                    (arc, i) =>
                        arc with
                        {
                            Charge = On(i, (Tracked)potential - Level),
                            NormalField = On(i, field.Along),
                        }
                ),
            ],
            given.Mirror
        );
        ErrorEstimate = form.Arcs.Max(arc =>
            new Remesher(problem, capillaryNumber, form, arc, isPointwise: false).Roughness.Max()
        );
    }

    public override double ErrorEstimate { get; }

    private double Level { get; }

    public override int[] AddDrops(Vec3[] targets, Vec3[] potential, Vec3[] field, Vec3[] flow)
    {
        int[] owners = new int[targets.Length];
        workers.For(targets.Length, i => owners[i] = AddAt(targets[i], ref potential[i], ref field[i], ref flow[i]));
        return owners;
    }

    public override SurfacePoint[] Cut(int drop, Vec3 up, Vec3 right, int count, double sweep) =>
        MeridianCuts
            .Through(form.Outlines[drop], Centre(drop), up, right, count, sweep)
            .Select(at => Sample(drop, at))
            .ToArray();

    public override SurfacePoint[] Mesh(int drop, int rows, int columns) =>
        MeridianCuts.Mesh(form.Outlines[drop], Centre(drop), rows, columns).Select(at => Sample(drop, at)).ToArray();

    private static Vec3 Sum(Dense rows, RingKernel kernel, ReadOnlySpan<double> density, Range? nodes = null)
    {
        Range part = nodes ?? ..density.Length;
        return new(
            Vectors.Dot(density[part], rows.Row(2 * (int)kernel)[part]),
            0,
            Vectors.Dot(density[part], rows.Row(2 * (int)kernel + 1)[part])
        );
    }

    private double Centre(int drop) => form.Drops[drop].Centre;

    private Dense Rows(Sight[] sights)
    {
        Dense rows = RingRows.Room(curve.Mesh);
        Dispatch(new RingRows(curve.Mesh, plan, sights, laplace: true, stresslet: true, potential: true, rows));
        return rows;
    }

    private int AddAt(Vec3 point, ref Vec3 potential, ref Vec3 field, ref Vec3 flow)
    {
        using Scratch scratch = new();
        double radius = double.Hypot(point.X, point.Y);
        Vec3 outward = radius > 0 ? point.Across(Vec3.UnitZ) / radius : Vec3.UnitX;
        Vec3 InSpace(Vec3 planar) => planar.X * outward + planar.Z * Vec3.UnitZ;
        (int drop, (double place, double distance)) = form
            .Outlines.Select(outline => outline.Nearest(radius, point.Z))
            .Index()
            .MinBy(foot => foot.Item.Distance);
        if (
            Math.Abs(distance)
            < Touching * form.Drops[drop].Panels[Math.Min((int)place, form.Outlines[drop].Count - 1)].Length
        )
        {
            SurfacePoint at = Sample(drop, new CutPoint(place, outward, 0, outward));
            (potential, field, flow) = (
                at.Potential * Vec3.UnitX,
                at.NormalField * at.Normal + at.TangentialField,
                at.Velocity
            );
            return -1;
        }

        Dense rows = Rows(plan.From(radius, point.Z, -1));
        potential += Sum(rows, RingKernel.Potential, charge);
        field += InSpace(Sum(rows, RingKernel.Field, charge));
        flow =
            distance > 0
                ? flow
                    + InSpace(
                        Flow(rows, RingKernel.RadialForce, force) + Flow(rows, RingKernel.RadialVelocity, doubleLayer)
                    )
                : InSpace(InnerFlow(drop, radius, point.Z));
        return distance > 0 ? -1 : drop;
    }

    private Vec3 Flow(Dense rows, RingKernel radial, double[] density, Range? nodes = null) =>
        Sum(rows, radial, density.Block(0, curve.Mesh.Nodes), nodes)
        + Sum(rows, radial + 1, density.Block(1, curve.Mesh.Nodes), nodes);

    // The formula for the medium gives λu inside, which is of no use as λ → 0, so the drop has a double layer of its
    // own. That was solved for with its image, so it is summed with it.
    private Vec3 InnerFlow(int drop, double radius, double height)
    {
        int arc = Array.FindIndex(form.Arcs, one => one.Index == drop || one.Twin == drop);
        return Flow(
            Rows(plan.From(radius, height, -1)),
            RingKernel.RadialVelocity,
            innerLayer,
            curve.Mesh.NodesOf(arc)
        );
    }

    private SurfacePoint Sample(int drop, CutPoint at)
    {
        (Meridian arc, Outline outline, double place) = (form.Drops[drop], form.Outlines[drop], at.Place);
        (double sin, double cos) = Math.SinCos(arc.Angle.At(place));
        Vec3 normal = sin * at.Outward + cos * Vec3.UnitZ,
            down = cos * at.Outward - sin * Vec3.UnitZ;

        // Mirrored like Eₙ, Eₜ has the wrong sign in the image.
        bool isImage = form.Arcs.Any(one =>
            one.Twin == drop || (one.Index == drop && one.IsHalf && place >= one.Panels.Length)
        );
        return new SurfacePoint
        {
            Angle = at.Angle,
            Position = Math.Max(outline.Radius.At(place), 0) * at.Outward + outline.Height.At(place) * Vec3.UnitZ,
            Normal = normal,
            Tangent = at.Tangent.Across(normal).Unit,
            Curvature = outline.Curvature(place),
            Gamma = arc.Gamma(place),
            Tension = arc.Tension.At(place),
            Charge = arc.Charge.At(place),
            Potential = Level + electric.Drops[drop].Charge.At(place),
            NormalField = arc.NormalField.At(place),
            TangentialField = (isImage ? -1 : 1) * electric.Drops[drop].NormalField.At(place) * down,
            Velocity = arc.NormalVelocity.At(place) * normal + arc.TangentialVelocity.At(place) * down,
        };
    }
}
