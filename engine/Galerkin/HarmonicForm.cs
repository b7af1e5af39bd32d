namespace Ehd.Engine;

/// <summary>Drops in spherical harmonics, with their tension and their flow.</summary>
internal sealed class HarmonicForm : Form
{
    private readonly Lazy<Surface[]> surfaces;
    private readonly Lazy<double> leastGap;

    public HarmonicForm(State state, double[] tension, double[] velocity, PeriodicBox box = default)
    {
        (State, Tension, Velocity) = (state, tension, velocity);
        surfaces = new(() => SurfacesOf(state));
        leastGap = new(() => Gaps.Least(Surfaces, box).Width);
    }

    public State State { get; }

    public Layout Layout => State.Layout;

    public double[] Tension { get; }

    public double[] Velocity { get; }

    public Surface[] Surfaces => surfaces.Value;

    public override int Degree => Layout.Degree;

    public override int Count => State.Drops;

    public override bool IsAxial => Layout.IsAxial;

    public override double LeastGap => leastGap.Value;

    public static HarmonicForm Of(Snapshot snapshot) => (HarmonicForm)snapshot.Form;

    public static Surface[] SurfacesOf(State state) =>
        [
            .. Enumerable
                .Range(0, state.Drops)
                .Select(drop => new Surface(state.Layout[drop], state.Layout.Vector(state.Position, drop), 1e-11)),
        ];

    public Span<double> ConcentrationOf(int drop) => Layout.Scalar(State.Concentration, drop);

    public override int DegreeOf(int drop) => Layout[drop].Degree;

    public override Gauge GaugeOf(int drop) => new HarmonicGauge(this, drop);

    public override (Vec3 Point, double Gamma)[] Samples(int drop, int degree, bool oneMeridian)
    {
        degree = Math.Max(DegreeOf(drop), Math.Min(degree, Limits.MaxDegree));
        Grid grid = oneMeridian ? Grid.Of(Layout[drop], degree) : Grid.Covering(Layout[drop], degree);
        double[] points = new double[3 * grid.Count],
            gamma = new double[grid.Count];
        grid.Synthesize(Surfaces[drop].Position, points);
        grid.Synthesize(ConcentrationOf(drop), gamma);
        return [.. gamma.Select((value, i) => (Vec3.Read(points, grid.Count, i), value))];
    }

    public override (double Distance, double Gamma)[] Nearest(int drop, Vec3[] points)
    {
        Projection[] feet = new Proximity(Surfaces[drop]).Project(points);
        Jet[] gamma = Jets.At(Layout[drop], ConcentrationOf(drop), Array.ConvertAll(feet, foot => foot.Pole));
        return [.. feet.Zip(gamma, (foot, jet) => (foot.Distance, jet.Value))];
    }
}
