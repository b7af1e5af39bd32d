namespace Ehd.Engine;

/// <summary>The electric field and the flow that go with a snapshot, on the drops and anywhere in space.</summary>
public sealed class Fields
{
    private const int MaxPoints = 1 << 22;

    private readonly Setting setting;
    private readonly FieldSource source;
    private readonly Lazy<Fields?> imaginaryPart;
    private readonly bool isImaginary;

    private Fields(Setting setting, Accuracy accuracy, Snapshot snapshot, bool isImaginary)
    {
        (this.setting, this.isImaginary, Snapshot) = (setting, isImaginary, snapshot);
        bool hasPart = setting.Problem.Alternation.IsAveraged && !isImaginary;
        imaginaryPart = new(() => hasPart ? new Fields(setting, accuracy, snapshot, isImaginary: true) : null);
        try
        {
            source =
                snapshot.Form is MeridianForm
                    ? new MeridianFields(setting.Problem, accuracy, snapshot, isImaginary)
                    : HarmonicFields.Of(setting, accuracy, snapshot, isImaginary);
        }
        catch (SolverFailure failure)
        {
            throw new InvalidOperationException(failure.Message);
        }
    }

    /// <summary>The snapshot that the fields go with.</summary>
    public Snapshot Snapshot { get; }

    /// <summary>
    /// The size of the highest modes of the field and the flow on the surfaces. In harmonics, it is above the tolerance
    /// only if p is pinned or at its ceiling. The snapshot's own error comes on top.
    /// </summary>
    public double ErrorEstimate => source.ErrorEstimate;

    /// <summary>
    /// In an averaged alternating field, charges, potentials and fields are √2 (a cos ωt − b sin ωt). This object gives
    /// a, and its imaginary part gives b, with the same shape and flow. It is null in any other field.
    /// </summary>
    public Fields? ImaginaryPart => imaginaryPart.Value;

    private Frame Frame => setting.Frame;

    private double Amplitude => isImaginary ? 0 : setting.Problem.Field.AmplitudeAfter(Snapshot.Time);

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
            problem.Drops.Count == snapshot.Drops[^1].Lineage[0] + 1,
            "The number of drops",
            problem.Drops.Count,
            Invariant($"the snapshot's, {snapshot.Drops[^1].Lineage[0] + 1}")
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
        Setting setting = new(problem with { Drops = drops, Perturbation = 0 }, snapshot.Form.IsAxial);
        if (setting.Frame != snapshot.Baseline.Frame || setting.IsAxial != snapshot.Form.IsAxial)
        {
            throw new ArgumentException("The snapshot is of another problem: its axis, its wall or its box differs.");
        }

        return new Fields(setting, new Accuracy(options, setting, 1e-6, isLong: true), snapshot, isImaginary: false);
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
            Require.That(!Frame.HasWall || point.Z >= 0, "A point", point, "on or above the wall at z = 0");
        }

        Problem problem = setting.Problem;
        double amplitude = Amplitude;
        Vec3[] potential = Array.ConvertAll(targets, x => new Vec3(amplitude * problem.Field.At(x).Potential, 0, 0));
        Vec3[] field = Array.ConvertAll(targets, x => amplitude * problem.Field.At(x).Field),
            flow = Array.ConvertAll(targets, x => problem.FlowGradient * x);
        int[] owners = source.AddDrops(targets, potential, field, flow);
        return
        [
            .. owners.Select(
                (owner, i) => new FieldPoint(owner, potential[i].X, Frame.Rotation * field[i], Frame.Rotation * flow[i])
            ),
        ];
    }

    /// <summary>
    /// Points from pole to pole about the field's axis, at equal angles seen from the centroid. On a drop too long,
    /// flat or lobed for that, they are in order along the curve, and closer together where it turns.
    /// </summary>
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
        return Array.ConvertAll(source.Mesh(drop, rows, columns), point => point.In(Frame));
    }

    /// <summary>The mesh of the drop's image whose centroid is in the box, or with no box, of the drop itself.</summary>
    internal IEnumerable<SurfacePoint> MeshInBox(int drop, int rows, int columns)
    {
        if (!Frame.Box.IsPresent)
        {
            return Mesh(drop, rows, columns);
        }

        Vec3 centroid = Snapshot.Drops[drop].Centroid,
            shift = Frame.Box.Wrap(centroid) - centroid;
        double rise = Amplitude * setting.Problem.Field.At(shift).Potential;
        return source.Mesh(drop, rows, columns).Select(point => point.In(Frame with { Origin = shift }, rise));
    }

    private void RequireSampling(int drop, long count)
    {
        Require.That(
            drop >= 0 && drop < Snapshot.Drops.Count,
            "The index of the drop",
            drop,
            Invariant($"from 0 to {Snapshot.Drops.Count - 1}")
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
        return Array.ConvertAll(source.Cut(drop, up, right, count, sweep), point => point.In(Frame));
    }
}
