namespace Ehd.Engine;

/// <summary>The measures of a drop in spherical harmonics.</summary>
internal sealed class HarmonicGauge(HarmonicForm form, int drop) : Gauge
{
    private readonly Extent extent = new(form.SurfaceOf(drop));
    private (Vec3, Vec3)? motion;

    public override double Area => extent.Area;

    public override double Volume => extent.Volume;

    public override Vec3 Centroid => extent.Centroid;

    public override Mat3 SecondMoment => Surface.SecondMoment();

    public override (Vec3 Translation, Vec3 Spin) Motion => motion ??= RigidMotion();

    public override double MaxSurfaceSpeed
    {
        get
        {
            double[] values = VelocityAtNodes(),
                slip = new double[3 * Basis.Count];
            int n = Surface.Fine.Count;
            for (int i = 0; i < n; i++)
            {
                (Vec3.Read(values, n, i) - Motion.Translation).Across(Surface.Nodes[i].Normal).Write(values, n, i);
            }

            Surface.Fine.Analyze(values, slip);
            double least = Extremes
                .Least(Surface.Fine, slip, (_, fields) => -1 * new PointJet(fields).SquaredLength())
                .Value;
            return Math.Sqrt(Math.Abs(least));
        }
    }

    public override double Mass => SurfaceTransport.Total(Surface, form.ConcentrationOf(drop));

    public override double NetCharge => Basis.One * Charge[0];

    private Surface Surface => form.SurfaceOf(drop);

    private Basis Basis => form.Layout[drop];

    private Span<double> Charge => form.Layout.Scalar(form.State.Charge, drop);

    public override (Vec3 Point, double Gamma, double Charge) Farthest(Vec3 direction)
    {
        (Vec3 pole, Vec3 point) = Extremes.Farthest(Surface, direction);
        Jet[] jets = JetsAt(pole);
        return (point, jets[3].Value, jets[4].Value / new PointJet(jets).AreaNormal.Length);
    }

    public override double Width(Vec3 direction) => Extremes.Width(Surface, direction);

    public override double GreatestWidthAcross(Vec3 axis) => Extremes.GreatestWidthAcross(Surface, axis);

    public override double Waist(Vec3 axis)
    {
        const int Rays = 16;
        Mat3 frame = Mat3.WithAxis(axis);
        double Radius(double turn)
        {
            Vec3 ray = frame * new Vec3(double.CosPi(2 * turn / Rays), double.SinPi(2 * turn / Rays), 0);
            return (new PointJet(JetsAt(Extremes.Pierce(Surface, [ray])[0])).Point - Centroid).Length;
        }

        if (Basis.IsAxial)
        {
            // A drop that is mirrored in its equator needs no search.
            Vec3 arm = new PointJet(JetsAt(Vec3.UnitX)).Point - Centroid;
            return Math.Abs(arm.Z) < 1e-13 ? arm.Length : Radius(0);
        }

        (double least, int best) = Enumerable.Range(0, Rays).Min(i => (Radius(i), i));
        return GoldenSection.Least(best - 1, best + 1, Radius, (best, least)).Value;
    }

    public override (double Gamma, double Curvature) Pole(Vec3 axis)
    {
        Jet[] jets = JetsAt(Basis.IsAxial ? Vec3.UnitZ : Extremes.Pierce(Surface, [axis])[0]);
        return (jets[3].Value, new PointJet(jets).Curvature);
    }

    public override double GammaExtreme(int sign) => Extremes.Of(Surface.Fine, form.ConcentrationOf(drop), sign);

    private Jet[] JetsAt(Vec3 pole) =>
        Jets.At(Basis, [.. Surface.Position, .. form.ConcentrationOf(drop), .. Charge], pole);

    private double[] VelocityAtNodes()
    {
        double[] values = new double[3 * Surface.Fine.Count];
        Surface.Fine.Synthesize(form.Layout.Vector(form.Velocity, drop), values);
        return values;
    }

    private (Vec3, Vec3) RigidMotion()
    {
        double[] values = VelocityAtNodes();
        Vec3 translation = Surface.CentroidVelocity(values),
            momentum = default;
        Mat3 moment = default;
        for (int i = 0; i < Surface.Fine.Count; i++)
        {
            ref readonly Node node = ref Surface.Nodes[i];
            Vec3 arm = node.Point - Surface.Centroid;
            moment += Mat3.Outer(node.Area * arm, arm);
            momentum += node.Area * arm.Cross(Vec3.Read(values, Surface.Fine.Count, i) - translation);
        }

        return (translation, Basis.IsAxial ? default : moment.Inertia.Inverse * momentum);
    }

    // What is read most often outlasts the surface.
    private readonly record struct Extent(double Area, double Volume, Vec3 Centroid)
    {
        public Extent(Surface surface)
            : this(surface.Area, surface.Volume, surface.Centroid) { }
    }
}
