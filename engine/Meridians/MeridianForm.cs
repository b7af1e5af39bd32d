namespace Ehd.Engine;

/// <summary>Drops on one axis, as meridians of panels. With a mirror, only what lies above it is solved for.</summary>
internal sealed class MeridianForm : Form
{
    private readonly Lazy<Meridian[]> drops;
    private readonly Lazy<Outline[]> outlines;
    private readonly Lazy<double> leastGap;

    public MeridianForm(Meridian[] arcs, Mirror? mirror)
    {
        (Arcs, Mirror) = (arcs, mirror);
        drops = new(() =>
            [
                .. arcs.SelectMany(arc => arc.Twin is null ? [arc.Whole(mirror)] : new[] { arc, arc.Image(mirror!) })
                    .OrderBy(drop => drop.Index),
            ]
        );
        outlines = new(() => Array.ConvertAll(Drops, drop => new Outline(drop.Angle, drop.Top)));
        leastGap = new(() => Features.LeastGap(this).Value);
    }

    public Meridian[] Arcs { get; }

    public Mirror? Mirror { get; }

    /// <summary>Every drop, whole.</summary>
    public Meridian[] Drops => drops.Value;

    public Outline[] Outlines => outlines.Value;

    public override int Degree => Arcs.Max(arc => (arc.IsHalf ? 2 : 1) * arc.Panels.Length * arc.Order) - 1;

    public override int Count => Arcs.Sum(arc => arc.Twin is null ? 1 : 2);

    public override bool IsAxial => true;

    public override double LeastGap => leastGap.Value;

    public static MeridianForm Of(Snapshot snapshot) => (MeridianForm)snapshot.Form;

    public Mesh MakeMesh() =>
        new(Arcs[0].Order, Array.ConvertAll(Arcs, arc => new Arc(arc.Panels, arc.IsHalf)), Mirror);

    /// <summary>One field's values on all arcs.</summary>
    public double[] All(Func<Meridian, Profile> field) => [.. Arcs.SelectMany(arc => field(arc).Values)];

    public Curve MakeCurve(Mesh mesh) =>
        new(
            mesh,
            All(arc => arc.Angle),
            Array.ConvertAll(mesh.Panels, panel => Math.Log(panel.Length)),
            Array.ConvertAll(Arcs, arc => arc.Centre)
        );

    public override Gauge GaugeOf(int drop) => new MeridianGauge(Drops[drop], Outlines[drop]);

    public override (Vec3 Point, double Gamma)[] Samples(int drop, int degree, bool oneMeridian)
    {
        Outline outline = Outlines[drop];
        int turns = oneMeridian ? 1 : 24;
        return
        [
            .. from place in Search.Samples(outline.Count)
            from turn in Enumerable.Range(0, turns)
            let across = outline.Radius.At(place) * Vec3.OnSphere(Math.PI / 2, 2 * Math.PI * turn / turns)
            select (across + outline.Height.At(place) * Vec3.UnitZ, Drops[drop].Gamma(place)),
        ];
    }

    public override (double Distance, double Gamma)[] Nearest(int drop, Vec3[] points) =>
        Array.ConvertAll(points, point =>
        {
            (double place, double distance) = Outlines[drop].Nearest(double.Hypot(point.X, point.Y), point.Z);
            return (distance, Drops[drop].Gamma(place));
        });
}
