namespace Ehd.Engine;

/// <summary>The electric field and the flow that go with a snapshot, on the drops and anywhere in space.</summary>
public sealed class Fields
{
    private const int MaxPoints = 1 << 22;

    private readonly Setting setting;
    private readonly Accuracy accuracy;
    private readonly Surface[] surfaces;
    private readonly double amplitude;
    private readonly double[] density,
        force,
        velocity;

    // For each drop: x, u, Γ, γ, φ, W Eₙ and W Eₙⁱ.
    private readonly double[][] onSurface;

    private Fields(Setting setting, Accuracy accuracy, Snapshot snapshot, int p)
    {
        (this.setting, this.accuracy, Snapshot) = (setting, accuracy, snapshot);
        State state = snapshot.State.WithDegree(p);
        int size = state.Basis.Count;
        double[] tension = snapshot.State.Basis.Convert(snapshot.Tension, state.Basis);
        Suspension suspension = new(setting.Problem, new Collocation(state.Basis), accuracy.Inner, accuracy.Workers);
        ElectricProblem electric = suspension.Electric;
        amplitude = setting.Problem.Field.AmplitudeAfter(snapshot.Time);
        suspension.Move(state.Position);
        suspension.Prepare(amplitude);
        if (setting.Problem.ReE > 0)
        {
            electric.SolveForCharge(amplitude, state.Charge, 0);
        }
        else
        {
            electric.SolveForCurrent(amplitude);
        }

        suspension.SolveFlow(tension, snapshot.Baseline.CaE);
        (surfaces, density, force, velocity) = (
            suspension.Surfaces,
            electric.Density,
            suspension.Force,
            suspension.Velocity
        );
        double[][] parts =
        [
            state.Position,
            velocity,
            state.Concentration,
            tension,
            electric.Potential,
            electric.Outer,
            electric.Inner,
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

    /// <summary>The snapshot that the fields go with.</summary>
    public Snapshot Snapshot { get; }

    /// <summary>
    /// The size of the highest harmonics of the field and the flow on the surfaces. It is above the tolerance only if p
    /// is pinned or at its ceiling. The snapshot's own error comes on top.
    /// </summary>
    public double ErrorEstimate { get; }

    private Basis Basis => surfaces[0].Basis;

    private Frame Frame => setting.Frame;

    /// <summary>
    /// Solves for the fields on a snapshot of this problem, with p raised until their tails meet the tolerance.
    /// </summary>
    /// <exception cref="InvalidOperationException">The fields cannot be computed; the message says why.</exception>
    /// <exception cref="OperationCanceledException">The caller cancelled the computation.</exception>
    public static Fields Of(Problem problem, Snapshot snapshot, SolverOptions options)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(snapshot);
        ArgumentNullException.ThrowIfNull(options);
        Require.That(
            problem.Drops.Count == snapshot.Drops.Count,
            "The number of drops",
            problem.Drops.Count,
            Invariant($"the snapshot's, {snapshot.Drops.Count}")
        );
        Require.That(
            snapshot.Baseline.CaE > 0,
            "CaE",
            snapshot.Baseline.CaE,
            "above 0 for the flow; a small value gives the limit"
        );

        // The snapshot holds all that the start decides.
        Drop[] drops =
        [
            .. problem.Drops.Select(drop => drop with { Shape = InitialShape.Sphere, InitialConcentration = null }),
        ];
        Setting setting = new(problem with { Drops = drops, Perturbation = 0 }, snapshot.State.Basis.IsAxial);
        if (setting.Frame != snapshot.Baseline.Frame || setting.IsAxial != snapshot.State.Basis.IsAxial)
        {
            throw new ArgumentException("The snapshot is of another problem: its axis differs.");
        }

        Accuracy accuracy = new(options, setting, 1e-6, isLong: true);
        try
        {
            Fields fields = new(setting, accuracy, snapshot, snapshot.Degree);
            while (fields.ErrorEstimate > accuracy.Tolerance && accuracy.Above(fields.Basis.Degree) is int p)
            {
                fields = new(setting, accuracy, snapshot, p);
            }

            return fields;
        }
        catch (SolverFailure failure)
        {
            throw new InvalidOperationException(failure.Message);
        }
    }

    /// <summary>
    /// The potential, field and velocity at any points, inside or outside the drops and as near to a surface as wanted.
    /// </summary>
    public IReadOnlyList<FieldPoint> At(IReadOnlyList<Vec3> points)
    {
        ArgumentNullException.ThrowIfNull(points);
        Require.That(
            points.Count <= MaxPoints,
            "The number of points",
            points.Count,
            Invariant($"at most {MaxPoints}")
        );
        Vec3[] targets = [.. points.Select(Frame.FromUser)];
        foreach (Vec3 point in points)
        {
            Require.That(point.IsFinite, "A point", point, "finite");
        }

        Problem problem = setting.Problem;
        Vec3[] potential = Array.ConvertAll(targets, x => new Vec3(amplitude * problem.Field.At(x).Potential, 0, 0));
        Vec3[] field = Array.ConvertAll(targets, x => amplitude * problem.Field.At(x).Field),
            flow = Array.ConvertAll(targets, x => problem.FlowGradient * x);
        for (int drop = 0; drop < surfaces.Length; drop++)
        {
            LayerPotentials layers = new(surfaces[drop], targets, [], accuracy.Workers);
            layers.Plan(accuracy.Inner);
            layers.Add(Layer.Potential, density.Block(drop, Basis.Count), potential);
            layers.Add(Layer.Field, density.Block(drop, Basis.Count), field);
            layers.Add(Layer.Stokeslet, Scaled(0.5, force, drop), flow);
            layers.Add(Layer.Stresslet, Scaled((problem.Drops[drop].Lambda - 1) / 2, velocity, drop), flow);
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

        return
        [
            .. owners.Select(
                (owner, i) => new FieldPoint(owner, potential[i].X, Frame.Rotation * field[i], Frame.Rotation * flow[i])
            ),
        ];
    }

    /// <summary>Points from pole to pole about the field's axis, at equal angles seen from the centroid.</summary>
    public IReadOnlyList<SurfacePoint> Meridian(int drop, int count)
    {
        Mat3 axes = Mat3.WithAxis(Frame.Rotation * Snapshot.Baseline.Axis);
        return Cut(drop, axes * Vec3.UnitZ, axes * Vec3.UnitX, count, Math.PI);
    }

    /// <summary>
    /// The closed cut by the plane through the centroid that holds two directions. The last point repeats the first.
    /// </summary>
    public IReadOnlyList<SurfacePoint> Section(int drop, Vec3 up, Vec3 right, int count)
    {
        Require.That(
            up.Cross(right).Length is > 0 and < double.PositiveInfinity,
            "The direction to the right",
            right,
            $"finite and not parallel to {up}"
        );
        return Cut(drop, up.Unit, right.Across(up.Unit).Unit, count, 2 * Math.PI);
    }

    /// <summary>
    /// A mesh of latitudes and longitudes of the parametrization, row by row. The first and last rows are the poles.
    /// </summary>
    public IReadOnlyList<SurfacePoint> Mesh(int drop, int rows, int columns)
    {
        RequireSampling(drop, (long)rows * columns);
        Require.That(
            Math.Min(rows, columns) >= 3,
            "The number of rows or columns",
            Math.Min(rows, columns),
            "at least 3"
        );
        Vec3 Place(int i, double turn) =>
            Vec3.OnSphere(Math.PI * (i / columns) / (rows - 1) + turn, 2 * Math.PI * (i % columns) / columns);
        Vec3[] poles = [.. Enumerable.Range(0, rows * columns).Select(i => Place(i, 0))];
        return Sample(drop, poles, (i, point) =>
        {
            (Vec3 u, Vec3 v) = Rotation.Frame(poles[i]);
            Vec3 south = Place(i, Math.PI / 2),
                arm = point.Point - surfaces[drop].Centroid,
                axis = Snapshot.Baseline.Axis;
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

    private void RequireSampling(int drop, long count)
    {
        Require.That(
            drop >= 0 && drop < surfaces.Length,
            "The index of the drop",
            drop,
            Invariant($"from 0 to {surfaces.Length - 1}")
        );
        Require.That(
            count is >= 2 and <= MaxPoints,
            "The number of points",
            count,
            Invariant($"from 2 to {MaxPoints}")
        );
    }

    private SurfacePoint[] Cut(int drop, Vec3 up, Vec3 right, int count, double sweep)
    {
        RequireSampling(drop, count);
        (up, right) = (Frame.Rotation.Transpose * up, Frame.Rotation.Transpose * right);
        double[] angles = [.. Enumerable.Range(0, count).Select(i => sweep * i / (count - 1))];
        Vec3[] poles = Extremes.Pierce(
            surfaces[drop],
            Array.ConvertAll(angles, angle => Math.Cos(angle) * up + Math.Sin(angle) * right)
        );
        return Sample(drop, poles, (i, point) => (angles[i], up.Cross(right).Cross(point.AreaNormal)));
    }

    private SurfacePoint[] Sample(int drop, Vec3[] poles, Func<int, PointJet, (double Angle, Vec3 Tangent)> curve)
    {
        Jet[] all = Jets.At(Basis, onSurface[drop], poles);
        Mat3 turn = Frame.Rotation;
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
                            Position = Frame.ToUser(point.Point),
                            Normal = turn * point.AreaNormal.Unit,
                            Tangent = turn * tangent.Unit,
                            Curvature = point.Curvature,
                            Velocity = turn * new PointJet(jets.AsSpan(3)).Point,
                            Gamma = setting.Problem.Drops[drop].EquationOfState.IsClean ? 1 : jets[6].Value,
                            Tension = jets[7].Value,
                            Potential = jets[8].Value,
                            TangentialField = turn * -point.Gradient(jets[8]),
                            NormalField = jets[9].Value / stretch,
                            Charge = (jets[9].Value - setting.Problem.Drops[drop].Q * jets[10].Value) / stretch,
                        };
                    }
                ),
        ];
    }
}
