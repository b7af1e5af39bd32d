namespace Ehd.Engine;

/// <summary>
/// The measures of one drop in a <see cref="Snapshot"/>, in the user's frame. Extremes are the surface's true ones.
/// </summary>
public sealed class DropMeasures
{
    private readonly Snapshot snapshot;
    private readonly int drop;
    private readonly Lazy<Gauge> gauge;
    private readonly Lazy<(double Along, double Across)> widths;

    internal DropMeasures(Snapshot snapshot, int drop)
    {
        (this.snapshot, this.drop) = (snapshot, drop);
        gauge = new(() => snapshot.Form.GaugeOf(drop));
        widths = new(() => (Gauge.Width(Axis), Gauge.GreatestWidthAcross(Axis)));
    }

    /// <summary>
    /// D = (a∥ − a⊥)/(a∥ + a⊥): from the extent along the field's axis and the greatest extent across it.
    /// </summary>
    public double Deformation => Gauge.Contrast(widths.Value.Along, widths.Value.Across);

    /// <summary>This drop's degree p. On adaptive panels it is the snapshot's.</summary>
    public int Degree => snapshot.Form.DegreeOf(drop);

    /// <summary>a∥/a⊥, which is below 1 for a flat drop.</summary>
    public double AspectRatio => widths.Value.Along / widths.Value.Across;

    /// <summary>
    /// The radius in the plane through the centroid across the field's axis; the least, if it varies.
    /// </summary>
    public double Waist => Gauge.Waist(Axis);

    /// <summary>
    /// κ = ∇ₛ·n where the field's axis, drawn from the centroid, leaves the drop; 2 on the unit sphere.
    /// </summary>
    public double TipCurvature => Gauge.Pole(Axis).Curvature;

    /// <summary>
    /// The fraction of the area that has surfactant: 0 on a clean drop, and below 1 only for steady caps at Pe = ∞.
    /// </summary>
    public double CoveredFraction => IsClean ? 0 : Gauge.Caps.Covered;

    /// <summary>The edges of those caps, as rising angles from the field's axis, seen from the centroid.</summary>
    public IReadOnlyList<double> CapEdges => Gauge.Caps.Edges;

    /// <summary>
    /// (L − B)/(L + B), from the extents along the longest and the shortest principal axis of the volume.
    /// </summary>
    public double PrincipalDeformation
    {
        get
        {
            (double Value, Vec3 Axis)[] principal = Gauge.SecondMoment.Principal();
            return Gauge.Contrast(Gauge.Width(principal[2].Axis), Gauge.Width(principal[0].Axis));
        }
    }

    /// <summary>
    /// The longest principal axis, on the side of the field's axis. It is NaN if no axis is the longest.
    /// </summary>
    public Vec3 LongAxis => Rotation * Longest(Gauge.SecondMoment);

    /// <summary>
    /// The angle from the field's axis to the longest axis, from 0 to π/2, or NaN. For a drop that turns about an axis
    /// across the field, that is the longest axis in the plane of rotation.
    /// </summary>
    public double Tilt
    {
        get
        {
            Vec3 spin = Gauge.Motion.Spin;
            bool turns = spin.Length > 1e-9 && spin.Cross(Axis).Length > Math.Abs(spin.Dot(Axis));
            Mat3 plane = turns ? Mat3.Identity - Mat3.Outer(spin.Unit, spin.Unit) : Mat3.Identity;
            Vec3 longest = Longest(plane * Gauge.SecondMoment * plane);
            return Math.Atan2(longest.Cross(Axis).Length, Math.Abs(longest.Dot(Axis)));
        }
    }

    /// <summary>The centre of volume.</summary>
    public Vec3 Centroid => snapshot.Baseline.Frame.ToUser(Gauge.Centroid);

    /// <summary>The velocity of the centre of volume.</summary>
    public Vec3 Velocity => Rotation * Gauge.Motion.Translation;

    /// <summary>The rigid rotation that best fits the flow on the surface.</summary>
    public Vec3 AngularVelocity => Rotation * Gauge.Motion.Spin;

    /// <summary>The greatest speed of the fluid along the surface, relative to the centroid.</summary>
    public double MaxSurfaceSpeed => Gauge.MaxSurfaceSpeed;

    /// <summary>The least x, y and z on the surface.</summary>
    public Vec3 LowerCorner => Corner(-1);

    /// <summary>The greatest x, y and z on the surface.</summary>
    public Vec3 UpperCorner => Corner(1);

    /// <summary>
    /// The drop's descent: the index of the problem's drop that it came from, and then, for each breakup, its number
    /// among the fragments, from 1 at the end that the field's axis points to.
    /// </summary>
    public IReadOnlyList<int> Lineage => snapshot.Baseline.LineageOf(drop);

    /// <summary>The area.</summary>
    public double Area => Gauge.Area;

    /// <summary>The volume.</summary>
    public double Volume => Gauge.Volume;

    /// <summary>The least Γ; 1 on a clean drop.</summary>
    public double GammaMin => IsClean ? 1 : Gauge.GammaExtreme(1);

    /// <summary>The greatest Γ.</summary>
    public double GammaMax => IsClean ? 1 : Gauge.GammaExtreme(-1);

    /// <summary>Γ where the field's axis, drawn from the centroid, leaves the drop.</summary>
    public double GammaPole => IsClean ? 1 : Gauge.Pole(Axis).Gamma;

    /// <summary>Γ at the point of greatest z.</summary>
    public double GammaTop => IsClean ? 1 : Farthest(Vec3.UnitZ).Gamma;

    /// <summary>Γ at the point of least z.</summary>
    public double GammaBottom => IsClean ? 1 : Farthest(-Vec3.UnitZ).Gamma;

    /// <summary>The surface charge q = Eₙ − Q Eₙⁱ at the point of greatest z.</summary>
    public double ChargeTop => Farthest(Vec3.UnitZ).Charge;

    /// <summary>∫ q dS.</summary>
    public double NetCharge => Gauge.NetCharge;

    /// <summary>The relative change of the volume since time 0. Nothing is ever rescaled.</summary>
    public double VolumeDrift => Volume / snapshot.Baseline.Volumes[drop] - 1;

    /// <summary>The relative change of ∫ Γ dS since time 0; 0 on a clean drop.</summary>
    public double MassDrift => IsClean ? 0 : Gauge.Mass / snapshot.Baseline.Masses[drop] - 1;

    internal Gauge Gauge => gauge.Value;

    /// <summary>The least z on the surface.</summary>
    internal double Lowest => snapshot.Baseline.Frame.ToUser(Farthest(-Vec3.UnitZ).Point).Z;

    private Vec3 Axis => snapshot.Baseline.Axis;

    private Mat3 Rotation => snapshot.Baseline.Frame.Rotation;

    private bool IsClean => snapshot.Baseline.Masses[drop] == 0;

    private Vec3 Longest(Mat3 moment)
    {
        (double Value, Vec3 Axis)[] principal = moment.Principal();
        bool distinct = principal[2].Value - principal[1].Value > (1e-12 + snapshot.ErrorEstimate) * principal[2].Value;
        return (distinct ? Math.CopySign(1, principal[2].Axis.Dot(Axis)) : double.NaN) * principal[2].Axis;
    }

    private (Vec3 Point, double Gamma, double Charge) Farthest(Vec3 direction) =>
        Gauge.Farthest(Rotation.Transpose * direction);

    private Vec3 Corner(int sign)
    {
        double Along(int axis) => snapshot.Baseline.Frame.ToUser(Farthest(sign * Vec3.Axis(axis)).Point)[axis];
        return new Vec3(Along(0), Along(1), Along(2));
    }
}
