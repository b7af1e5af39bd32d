namespace Ehd.Engine;

/// <summary>Drops in spherical harmonics, with their tension and their flow.</summary>
internal sealed class HarmonicForm : Form
{
    // A surface's nodes take many times the memory of its harmonics, so a snapshot keeps only the last few.
    private const int KeptSurfaces = 12;

    private readonly KeptSurface?[] kept;
    private readonly Lazy<double> leastGap;

    public HarmonicForm(State state, double[] tension, double[] velocity, PeriodicBox box = default)
    {
        (State, Tension, Velocity) = (state, tension, velocity);
        kept = new KeptSurface?[Math.Min(state.Drops, KeptSurfaces)];
        leastGap = new(() => Gaps.Least(SurfacesOf(state), box).Width);
    }

    public State State { get; }

    public Layout Layout => State.Layout;

    public double[] Tension { get; }

    public double[] Velocity { get; }

    /// <summary>What the solves for this flow started from; null for zero.</summary>
    public Solutions? Guess { get; init; }

    public override int Degree => Layout.Degree;

    public override int Count => State.Drops;

    public override bool IsAxial => Layout.IsAxial;

    public override double LeastGap => leastGap.Value;

    public static HarmonicForm Of(Snapshot snapshot) => (HarmonicForm)snapshot.Form;

    public static Surface[] SurfacesOf(State state) =>
        [.. Enumerable.Range(0, state.Drops).Select(drop => NewSurface(state, drop))];

    public Surface SurfaceOf(int drop)
    {
        KeptSurface? last = kept[drop % kept.Length];
        if (last?.Drop != drop)
        {
            kept[drop % kept.Length] = last = new(drop, NewSurface(State, drop));
        }

        return last.Surface;
    }

    public Span<double> ConcentrationOf(int drop) => Layout.Scalar(State.Concentration, drop);

    public override int DegreeOf(int drop) => Layout[drop].Degree;

    public override Gauge GaugeOf(int drop) => new HarmonicGauge(this, drop);

    public override (Vec3 Point, double Gamma)[] Samples(int drop, int degree, bool oneMeridian)
    {
        degree = Math.Max(DegreeOf(drop), Math.Min(degree, Limits.MaxDegree));
        Grid grid = oneMeridian ? Grid.Of(Layout[drop], degree) : Grid.Covering(Layout[drop], degree);
        double[] points = new double[3 * grid.Count],
            gamma = new double[grid.Count];
        grid.Synthesize(SurfaceOf(drop).Position, points);
        grid.Synthesize(ConcentrationOf(drop), gamma);
        return [.. gamma.Select((value, i) => (Vec3.Read(points, grid.Count, i), value))];
    }

    public override (double Distance, double Gamma)[] Nearest(int drop, Vec3[] points)
    {
        Projection[] feet = new Proximity(SurfaceOf(drop)).Project(points);
        Jet[] gamma = Jets.At(Layout[drop], ConcentrationOf(drop), Array.ConvertAll(feet, foot => foot.Pole));
        return [.. feet.Zip(gamma, (foot, jet) => (foot.Distance, jet.Value))];
    }

    private static Surface NewSurface(State state, int drop) =>
        new(state.Layout[drop], state.Layout.Vector(state.Position, drop), 1e-11);

    private sealed record KeptSurface(int Drop, Surface Surface);
}
