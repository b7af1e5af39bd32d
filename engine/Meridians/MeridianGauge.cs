namespace Ehd.Engine;

/// <summary>The measures of a whole drop on panels. Its axis is z.</summary>
internal sealed class MeridianGauge(Meridian drop, Outline outline) : Gauge
{
    private double? volume,
        centre,
        speed;

    public override double Area => outline.Integral(_ => 1);

    public override double Volume => volume ??= outline.Volume();

    public override Vec3 Centroid => (centre ??= OverVolume(outline.Height.At) / Volume) * Vec3.UnitZ;

    public override Mat3 SecondMoment
    {
        get
        {
            double across = OverVolume(place => Math.Pow(outline.Radius.At(place), 2) / 4),
                along = OverVolume(place => Math.Pow(Above(place), 2));
            return new(across * Vec3.UnitX, across * Vec3.UnitY, along * Vec3.UnitZ);
        }
    }

    public override (Vec3 Translation, Vec3 Spin) Motion =>
        (
            (speed ??= outline.Integral(place => Above(place) * drop.NormalVelocity.At(place)) / Volume) * Vec3.UnitZ,
            default
        );

    public override double MaxSurfaceSpeed =>
        -Least(place =>
            -Math.Abs(drop.TangentialVelocity.At(place) + Motion.Translation.Z * Math.Sin(drop.Angle.At(place)))
        ).Value;

    public override double Mass => outline.Integral(drop.Concentration.At);

    public override double NetCharge => outline.Integral(drop.Charge.At);

    public override (double[] Edges, double Covered) Caps
    {
        get
        {
            int[] panels = [.. Enumerable.Range(0, outline.Count)];
            double[] edges =
            [
                .. panels
                    .Where(k => drop.Panels[k].Edge == Edge.AtStart)
                    .Select(k => Math.Atan2(outline.Radius.At(k), Above(k))),
            ];
            IEnumerable<int> covered = panels.Where(k => drop.Concentration.At(k + 0.5) > 0);
            return (edges, edges.Length == 0 ? 1 : covered.Sum(k => outline.Integral(_ => 1, k, k + 1)) / Area);
        }
    }

    public override (Vec3 Point, double Gamma, double Charge) Farthest(Vec3 direction)
    {
        Vec3 across = direction.Across(Vec3.UnitZ);
        double outward = across.Length,
            place = Least(at => -outward * outline.Radius.At(at) - direction.Z * outline.Height.At(at)).Place;
        Vec3 point =
            (outward > 0 ? outline.Radius.At(place) / outward : 0) * across + outline.Height.At(place) * Vec3.UnitZ;
        return (point, drop.Gamma(place), drop.Charge.At(place));
    }

    public override double GreatestWidthAcross(Vec3 axis) => 2 * Farthest(Vec3.UnitX).Point.X;

    public override double Waist(Vec3 axis) => Search.Roots(outline.Count, Above).Min(outline.Radius.At);

    public override (double Gamma, double Curvature) Pole(Vec3 axis) => (drop.Gamma(0), outline.Curvature(0));

    public override double GammaExtreme(int sign) => sign * Least(place => sign * drop.Gamma(place)).Value;

    private double Above(double place) => outline.Height.At(place) - Centroid.Z;

    private (double Place, double Value) Least(Func<double, double> function) => Search.Least(outline.Count, function);

    // The integral over the volume of what is, on each slice across the axis, the mean.
    private double OverVolume(Func<double, double> mean) =>
        outline.Integral(place => mean(place) * outline.Radius.At(place) * Math.Sin(drop.Angle.At(place)) / 2);
}
