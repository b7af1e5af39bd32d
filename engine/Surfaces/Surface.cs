namespace Ehd.Engine;

/// <summary>The geometry at one point of the de-aliasing grid.</summary>
internal struct Node
{
    public Vec3 Point,
        Normal;

    /// <summary>The basis dual to x_θ and x_φ / sin θ.</summary>
    public Vec3 DualTheta,
        DualPhi;

    /// <summary>W, the area for each unit of area of the parameter sphere.</summary>
    public double Stretch;

    /// <summary>κ = ∇ₛ·n.</summary>
    public double Curvature;

    /// <summary>The weight for an integral over the surface.</summary>
    public double Area;

    /// <summary>The surface gradient of f, from f_θ and f_φ / sin θ.</summary>
    [MethodImpl(Inline)]
    public readonly Vec3 Gradient(double alongTheta, double alongPhi) => alongTheta * DualTheta + alongPhi * DualPhi;
}

/// <summary>
/// A closed surface given by the harmonics of its position, and its geometry. An update reuses the storage.
/// </summary>
internal sealed class Surface
{
    // The grid of degree 3p/2 is exact for the area normal; square roots and quotients may need more.
    private static readonly double[] Upsampling = [1.5, 2, 3];

    private Node[] nodes = [];

    public Surface(Basis basis)
    {
        Basis = basis;
        Coefficients = new double[6 * basis.Count];
        Fine = Grid.Of(basis);
    }

    public Surface(Basis basis, ReadOnlySpan<double> position, double tolerance)
        : this(basis) => Update(position, tolerance);

    public Basis Basis { get; }

    /// <summary>The coefficients of the position, and then of the area normal N = n W.</summary>
    public double[] Coefficients { get; }

    public ReadOnlySpan<double> Position => Coefficients.Block(0, 3 * Basis.Count);

    public ReadOnlySpan<double> AreaNormal => Coefficients.Block(1, 3 * Basis.Count);

    /// <summary>The grid on which products and quotients are formed.</summary>
    public Grid Fine { get; private set; }

    public ReadOnlySpan<Node> Nodes => nodes.AsSpan(0, Fine.Count);

    public double Area { get; private set; }

    public double Volume { get; private set; }

    public Vec3 Centroid { get; private set; }

    /// <summary>The radius of the sphere of equal volume.</summary>
    public double Radius => Math.Cbrt(3 * Volume / (4 * Math.PI));

    /// <summary>The radius of a ball about the centroid that holds the surface.</summary>
    public double Reach { get; private set; }

    /// <summary>The most that the parametrization lengthens any direction.</summary>
    public double MaxStretch { get; private set; }

    /// <summary>The largest ratio of the two principal stretches at one point.</summary>
    public double Anisotropy { get; private set; }

    /// <summary>
    /// Whether the parametrization has collapsed or turned inside out, so that nothing else here has a meaning.
    /// </summary>
    public bool IsDegenerate => !(Volume > 0 && Anisotropy < 100);

    /// <summary>
    /// Takes a new position, and the coarsest grid on which the curvature's spectrum shows no aliasing above the
    /// tolerance.
    /// </summary>
    public void Update(ReadOnlySpan<double> position, double tolerance)
    {
        position.CopyTo(Coefficients);
        int p = Basis.Degree;
        foreach (double factor in Upsampling)
        {
            int degree = (int)Math.Ceiling(factor * p);
            Fine = Grid.Of(Basis, degree);
            ComputeNodes();

            // The first degree to alias below p is 2q + 2 − p; the spectrum's decay is carried on to there.
            if (
                factor == Upsampling[^1]
                || Math.Pow(CurvatureTail(degree), (2 * degree + 2.0 - p) / degree) <= tolerance
            )
            {
                break;
            }
        }

        Integrate();
    }

    /// <summary>
    /// The flux of a vector field through the surface. Both factors are band-limited, so it is exact.
    /// </summary>
    public double Flux(ReadOnlySpan<double> field) => Vectors.Dot(field, AreaNormal);

    /// <summary>The velocity of the centre of volume, ∫ (x − c) u·n dS / V, from u at the nodes.</summary>
    [MethodImpl(Hot)]
    public Vec3 CentroidVelocity(ReadOnlySpan<double> velocity)
    {
        Vec3 sum = default;
        for (int i = 0; i < Fine.Count; i++)
        {
            ref Node node = ref nodes[i];
            sum += node.Area * Vec3.Read(velocity, Fine.Count, i).Dot(node.Normal) * (node.Point - Centroid);
        }

        return Symmetrise(sum / Volume);
    }

    /// <summary>∫ (x − c)(x − c) dV.</summary>
    [MethodImpl(Hot)]
    public Mat3 SecondMoment()
    {
        Mat3 sum = default;
        foreach (ref readonly Node node in Nodes)
        {
            Vec3 arm = node.Point - Centroid;
            sum += Mat3.Outer(node.Area * arm.Dot(node.Normal) / 5 * arm, arm);
        }

        return sum;
    }

    private Vec3 Symmetrise(Vec3 vector) => Basis.IsAxial ? new(0, 0, vector.Z) : vector;

    [MethodImpl(Hot)]
    private void ComputeNodes()
    {
        using Scratch scratch = new();
        int n = Fine.Count,
            size = 3 * Basis.Count;
        if (nodes.Length < n)
        {
            nodes = new Node[n];
        }

        // x, x_φ, x_φφ and the Laplacian on the parameter sphere, which gives x_θθ.
        Span<double> fields = scratch.Span(4 * size),
            values = scratch.Span(12 * n),
            slopes = scratch.Span(6 * n);
        Position.CopyTo(fields);
        Basis.DifferentiatePhi(Position, fields.Block(1, size));
        Basis.DifferentiatePhi(fields.Block(1, size), fields.Block(2, size));
        Basis.Filter(Position, static degree => -degree * (degree + 1.0), fields.Block(3, size));
        Fine.Synthesize(fields, values);
        Fine.Synthesize(fields[..(2 * size)], slopes, slope: true);
        FillNodes(values, slopes);
    }

    // Apart from the transforms, since the JIT stops inlining in a method with too many locals.
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void FillNodes(ReadOnlySpan<double> values, ReadOnlySpan<double> slopes)
    {
        int n = Fine.Count;
        double longest = 0,
            skew = 0;
        for (int i = 0; i < n; i++)
        {
            double cosecant = 1 / Fine.Sines[i],
                cotangent = Fine.Directions[i].Z * cosecant;
            Vec3 u = Vec3.Read(slopes, n, i),
                v = cosecant * Vec3.Read(values, n, 3 * n + i),
                areaNormal = u.Cross(v);
            double stretch = areaNormal.Length,
                inverse = 1 / stretch;
            Vec3 normal = inverse * areaNormal;
            double uv = cosecant * normal.Dot(Vec3.Read(slopes, n, 3 * n + i));
            double vv = cosecant * cosecant * normal.Dot(Vec3.Read(values, n, 6 * n + i));
            double uu = normal.Dot(Vec3.Read(values, n, 9 * n + i) - cotangent * u) - vv;
            double e = u.Dot(u),
                f = u.Dot(v),
                g = v.Dot(v);
            ref Node node = ref nodes[i];
            node.Point = Vec3.Read(values, n, i);
            node.Normal = normal;
            node.DualTheta = inverse * v.Cross(normal);
            node.DualPhi = inverse * normal.Cross(u);
            node.Stretch = stretch;
            node.Curvature = (2 * f * uv - g * uu - e * vv) * inverse * inverse;
            node.Area = stretch * Fine.Weights[i];
            double major = (e + g) / 2 + Math.Sqrt((e - g) * (e - g) / 4 + f * f);
            (longest, skew) = (Math.Max(longest, major), Math.Max(skew, major * inverse));
        }

        (MaxStretch, Anisotropy) = (Math.Sqrt(longest), skew);
    }

    [MethodImpl(Hot)]
    private double CurvatureTail(int degree)
    {
        using Scratch scratch = new();
        Grid grid = Grid.Of(Basis.WithDegree(degree));
        Span<double> curvature = scratch.Span(grid.Count),
            spectrum = scratch.Span(grid.Basis.Count);
        for (int i = 0; i < grid.Count; i++)
        {
            curvature[i] = nodes[i].Curvature;
        }

        grid.Analyze(curvature, spectrum);
        return grid.Basis.Tail(spectrum, degree) * Basis.One / Math.Abs(spectrum[0]);
    }

    [MethodImpl(Hot)]
    private void Integrate()
    {
        using Scratch scratch = new();
        int n = Fine.Count;
        Span<double> areaNormal = scratch.Span(3 * n);
        Vec3 middle = Vec3.Read(Position, Basis.Count, 0) / Basis.One,
            moment = default;
        double area = 0,
            volume = 0,
            reach = 0;
        for (int i = 0; i < n; i++)
        {
            ref Node node = ref nodes[i];
            Vec3 arm = node.Point - middle;
            double cone = node.Area * arm.Dot(node.Normal) / 3;
            (area, volume, moment) = (area + node.Area, volume + cone, moment + 0.75 * cone * arm);
            (node.Stretch * node.Normal).Write(areaNormal, n, i);
        }

        Fine.AnalyzeVector(areaNormal, Coefficients.Block(1, 3 * Basis.Count));
        (Area, Volume, Centroid) = (area, volume, Symmetrise(middle + moment / volume));
        foreach (ref readonly Node node in Nodes)
        {
            reach = Math.Max(reach, (node.Point - Centroid).Dot(node.Point - Centroid));
        }

        // The farthest point lies between nodes, by a height of about the square of their spacing.
        Reach = Math.Sqrt(reach) * (1 + 10.0 / (Fine.Rings.Rings * Fine.Rings.Rings));
    }
}
