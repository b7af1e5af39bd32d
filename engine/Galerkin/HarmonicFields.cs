namespace Ehd.Engine;

/// <summary>The field and the flow of drops in spherical harmonics.</summary>
internal sealed class HarmonicFields : FieldSource
{
    private readonly Setting setting;
    private readonly Accuracy accuracy;
    private readonly Surface[] surfaces;
    private readonly double[] density,
        force,
        velocity;

    // For each drop: x, u, Γ, γ, φ, W Eₙ and W Eₙⁱ.
    private readonly double[][] onSurface;
    private readonly double[] tails;

    private HarmonicFields(Setting setting, Accuracy accuracy, Snapshot snapshot, Layout layout, bool isImaginary)
    {
        (this.setting, this.accuracy) = (setting, accuracy);
        HarmonicForm form = HarmonicForm.Of(snapshot);
        State state = form.State.In(layout);
        Layout = layout;
        double[] tension = form.Layout.ConvertScalar(form.Tension, Layout);
        Suspension suspension = new(setting.Problem, Layout, accuracy);
        ElectricProblem electric = suspension.Electric;
        double amplitude = setting.Problem.Field.AmplitudeAfter(snapshot.Time);
        suspension.Move(state.Position);
        SurfaceCharge.Of(suspension).Solve(amplitude, state.Charge);
        suspension.SolveFlow(tension, snapshot.Baseline.CaE);
        double[] Shown(double[] phasor) => phasor.Block(isImaginary ? 1 : 0, tension.Length).ToArray();
        (surfaces, density, force, velocity) = (
            suspension.Surfaces,
            Shown(electric.Density),
            suspension.Force,
            suspension.Velocity
        );
        double[][] parts =
        [
            state.Position,
            velocity,
            state.Concentration,
            tension,
            Shown(electric.Potential),
            Shown(electric.Outer),
            Shown(electric.Inner),
        ];
        double[] Own(double[] field, int drop) =>
            [.. field.Length == layout.Count ? layout.Scalar(field, drop) : layout.Vector(field, drop)];
        onSurface = [.. surfaces.Select((_, drop) => parts.SelectMany(part => Own(part, drop)).ToArray())];
        tails = [.. layout.Bases.Zip(onSurface, (basis, own) => basis.Tail(own.AsSpan(3 * basis.Count), basis.Degree))];
    }

    public override double ErrorEstimate => tails.Max();

    private Layout Layout { get; }

    /// <summary>The fields with each drop's p raised until its tails meet the tolerance.</summary>
    public static HarmonicFields Of(Setting setting, Accuracy accuracy, Snapshot snapshot, bool isImaginary)
    {
        for (Layout layout = HarmonicForm.Of(snapshot).Layout; ;)
        {
            HarmonicFields fields = new(setting, accuracy, snapshot, layout, isImaginary);
            layout = layout.WithDegrees((drop, p) => fields.tails[drop] > accuracy.Tolerance ? accuracy.Above(p) ?? p : p);
            if (layout.IsSameAs(fields.Layout))
            {
                return fields;
            }
        }
    }

    public override int[] AddDrops(Vec3[] targets, Vec3[] potential, Vec3[] field, Vec3[] flow)
    {
        double[] single = new double[force.Length],
            stresslet = new double[velocity.Length];
        Vectors.Scale(0.5, force, single);
        for (int drop = 0; drop < surfaces.Length; drop++)
        {
            double contrast = (setting.Problem.Drops[drop].Lambda - 1) / 2;
            Vectors.Scale(contrast, Layout.Vector(velocity, drop), Layout.Vector(stresslet, drop));
        }

        LayerSum[] sums =
        [
            new(Layer.Potential, density, potential),
            new(Layer.Field, density, field),
            new(Layer.Stokeslet, single, flow),
            new(Layer.Stresslet, stresslet, flow),
        ];
        PointSums.Add(setting.Problem, accuracy, surfaces, targets, sums);

        int[] owners = [.. Enumerable.Repeat(-1, targets.Length)];
        foreach (IGrouping<int, (int Target, Vec3 Point)> near in NearEachDrop(targets))
        {
            Surface surface = surfaces[near.Key];
            Projection[] feet = new Proximity(surface).Project([.. near.Select(one => one.Point)]);
            (int Target, Vec3 Point)[] inside =
            [
                .. near.Where((_, k) => feet[k].Distance <= -LayerPotentials.Touching * surface.Reach),
            ];
            Vec3[] inner = InnerFlow(near.Key, Array.ConvertAll(inside, one => one.Point));
            for (int k = 0; k < inside.Length; k++)
            {
                (owners[inside[k].Target], flow[inside[k].Target]) = (near.Key, inner[k]);
            }
        }

        return owners;
    }

    public override SurfacePoint[] Cut(int drop, Vec3 up, Vec3 right, int count, double sweep)
    {
        double[] angles = [.. Enumerable.Range(0, count).Select(i => sweep * i / (count - 1))];
        Vec3[] poles = Extremes.Pierce(
            surfaces[drop],
            Array.ConvertAll(angles, angle => Math.Cos(angle) * up + Math.Sin(angle) * right)
        );
        return Sample(drop, poles, (i, point) => (angles[i], up.Cross(right).Cross(point.AreaNormal)));
    }

    public override SurfacePoint[] Mesh(int drop, int rows, int columns)
    {
        Vec3 Place(int i, double turn) =>
            Vec3.OnSphere(Math.PI * (i / columns) / (rows - 1) + turn, 2 * Math.PI * (i % columns) / columns);
        Vec3[] poles = [.. Enumerable.Range(0, rows * columns).Select(i => Place(i, 0))];
        return Sample(drop, poles, (i, point) =>
        {
            (Vec3 u, Vec3 v) = Rotation.Frame(poles[i]);
            Vec3 south = Place(i, Math.PI / 2),
                arm = point.Point - surfaces[drop].Centroid,
                axis = setting.Problem.Field.Axis;
            return (
                Math.Atan2(arm.Cross(axis).Length, arm.Dot(axis)),
                south.Dot(u) * point.AlongU + south.Dot(v) * point.AlongV
            );
        });
    }

    // The targets that may be inside each drop. One in an image is moved to the same place in the drop itself.
    private ILookup<int, (int Target, Vec3 Point)> NearEachDrop(Vec3[] targets)
    {
        BallTree tree = BallTree.Of(surfaces, setting.Problem.Cell);
        List<Neighbour> found = [];
        List<(Neighbour Drop, int Target)> pairs = [];
        for (int target = 0; target < targets.Length; target++)
        {
            tree.Near(targets[target], 0, found);
            foreach (Neighbour drop in found)
            {
                pairs.Add((drop, target));
            }
        }

        return pairs.ToLookup(pair => pair.Drop.Index, pair => (pair.Target, targets[pair.Target] - pair.Drop.Shift));
    }

    // The formula for the medium gives λu inside, which is of no use as λ → 0. The flow there is instead the double
    // layer that has the drop's surface velocity, and its density solves the equation of a drop with λ = 0.
    private Vec3[] InnerFlow(int drop, Vec3[] targets)
    {
        Vec3[] flow = new Vec3[targets.Length];
        if (targets.Length > 0)
        {
            Boundary alone = new([new Collocation(Layout[drop])], accuracy.Inner, accuracy.Workers);
            alone.Move(surfaces[drop].Coefficients);
            alone.Plan();
            alone.Assemble(_ => new RowSet(Laplace: false, Stresslet: true));
            double[] layer = [.. Layout.Vector(velocity, drop)];
            new DoubleLayerEquation(alone, [0]).Solve(layer);
            LayerPotentials layers = new(surfaces[drop], targets, [], accuracy.Workers);
            layers.Plan(accuracy.Inner);
            layers.Add(Layer.Stresslet, layer, flow);
        }

        return flow;
    }

    private SurfacePoint[] Sample(int drop, Vec3[] poles, Func<int, PointJet, (double Angle, Vec3 Tangent)> curve)
    {
        Jet[] all = Jets.At(Layout[drop], onSurface[drop], poles);
        return
        [
            .. all.Chunk(all.Length / poles.Length)
                .Select(
                    (jets, i) =>
                    {
                        PointJet point = new(jets);
                        (double angle, Vec3 tangent) = curve(i, point);
                        double stretch = point.AreaNormal.Length;
                        return new SurfacePoint
                        {
                            Angle = angle,
                            Position = point.Point,
                            Normal = point.AreaNormal.Unit,
                            Tangent = tangent.Unit,
                            Curvature = point.Curvature,
                            Velocity = new PointJet(jets.AsSpan(3)).Point,
                            Gamma = setting.Problem.Drops[drop].EquationOfState.IsClean ? 1 : jets[6].Value,
                            Tension = jets[7].Value,
                            Potential = jets[8].Value,
                            TangentialField = -point.Gradient(jets[8]),
                            NormalField = jets[9].Value / stretch,
                            Charge = (jets[9].Value - setting.Problem.Drops[drop].Q * jets[10].Value) / stretch,
                        };
                    }
                ),
        ];
    }
}
