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

    private HarmonicFields(Setting setting, Accuracy accuracy, Snapshot snapshot, int p, bool isImaginary)
    {
        (this.setting, this.accuracy) = (setting, accuracy);
        HarmonicForm form = HarmonicForm.Of(snapshot);
        State state = form.State.WithDegree(p);
        int size = state.Basis.Count;
        double[] tension = form.State.Basis.Convert(form.Tension, state.Basis);
        Suspension suspension = new(setting.Problem, new Collocation(state.Basis), accuracy.Inner, accuracy.Workers);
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
        onSurface =
        [
            .. Enumerable
                .Range(0, state.Drops)
                .Select(drop =>
                    parts.SelectMany(part => part.Block(drop, part.Length / state.Drops).ToArray()).ToArray()
                ),
        ];
        ErrorEstimate = Enumerable
            .Range(0, state.Drops)
            .Max(drop => state.Basis.Tail(onSurface[drop].AsSpan(3 * size), p));
    }

    public override double ErrorEstimate { get; }

    private Basis Basis => surfaces[0].Basis;

    /// <summary>The fields with p raised until their tails meet the tolerance.</summary>
    public static HarmonicFields Of(Setting setting, Accuracy accuracy, Snapshot snapshot, bool isImaginary)
    {
        HarmonicFields fields = new(setting, accuracy, snapshot, snapshot.Degree, isImaginary);
        while (fields.ErrorEstimate > accuracy.Tolerance && accuracy.Above(fields.Basis.Degree) is int p)
        {
            fields = new(setting, accuracy, snapshot, p, isImaginary);
        }

        return fields;
    }

    public override int[] AddDrops(Vec3[] targets, Vec3[] potential, Vec3[] field, Vec3[] flow)
    {
        Problem problem = setting.Problem;
        Reflections? reflections = problem.Floor.IsPresent ? new(problem.Floor, targets.Length) : null;
        reflections?.Follow(targets, []);
        for (int drop = 0; drop < surfaces.Length; drop++)
        {
            LayerPotentials layers = new(surfaces[drop], targets, [], accuracy.Workers);
            WallImages? images = reflections is null ? null : new(surfaces[drop], reflections, accuracy.Workers);
            layers.Plan(accuracy.Inner);
            images?.Plan(accuracy.Inner);
            Add(Layer.Potential, density.Block(drop, Basis.Count), potential);
            Add(Layer.Field, density.Block(drop, Basis.Count), field);
            Add(Layer.Stokeslet, Scaled(0.5, force, drop), flow);
            Add(Layer.Stresslet, Scaled((problem.Drops[drop].Lambda - 1) / 2, velocity, drop), flow);

            void Add(Layer layer, ReadOnlySpan<double> strength, Vec3[] values)
            {
                layers.Add(layer, strength, values);
                images?.Add(layer, strength, values);
            }
        }

        int[] owners = [.. Enumerable.Repeat(-1, targets.Length)];
        for (int drop = 0; drop < surfaces.Length; drop++)
        {
            Surface surface = surfaces[drop];
            int[] near =
            [
                .. Enumerable
                    .Range(0, targets.Length)
                    .Where(i => (targets[i] - surface.Centroid).Length <= surface.Reach),
            ];
            Projection[] feet = new Proximity(surface).Project(Array.ConvertAll(near, i => targets[i]));
            int[] inside = [.. near.Where((_, k) => feet[k].Distance <= -LayerPotentials.Touching * surface.Reach)];
            foreach ((int i, Vec3 inner) in inside.Zip(InnerFlow(drop, Array.ConvertAll(inside, i => targets[i]))))
            {
                (owners[i], flow[i]) = (drop, inner);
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

    private double[] Scaled(double scale, double[] vectors, int drop) =>
        Vectors.Sum(new double[3 * Basis.Count], scale, vectors.Block(drop, 3 * Basis.Count));

    // The formula for the medium gives λu inside, which is of no use as λ → 0. The flow there is instead the double
    // layer that has the drop's surface velocity, and its density solves the equation of a drop with λ = 0.
    private Vec3[] InnerFlow(int drop, Vec3[] targets)
    {
        Vec3[] flow = new Vec3[targets.Length];
        if (targets.Length > 0)
        {
            Boundary alone = new(new Collocation(Basis), 1, accuracy.Inner, accuracy.Workers);
            alone.Move(surfaces[drop].Coefficients);
            alone.Plan();
            alone.Assemble(0, new RowSet(Laplace: false, Stresslet: true));
            double[] layer = Scaled(1, velocity, drop);
            new DoubleLayerEquation(alone, [0]).Solve(layer);
            LayerPotentials layers = new(surfaces[drop], targets, [], accuracy.Workers);
            layers.Plan(accuracy.Inner);
            layers.Add(Layer.Stresslet, layer, flow);
        }

        return flow;
    }

    private SurfacePoint[] Sample(int drop, Vec3[] poles, Func<int, PointJet, (double Angle, Vec3 Tangent)> curve)
    {
        Jet[] all = Jets.At(Basis, onSurface[drop], poles);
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
