namespace Ehd.Engine;

/// <summary>
/// The measures of one drop in a <see cref="Snapshot"/>, in the user's frame. Extremes are the surface's true ones.
/// </summary>
public sealed class DropMeasures
{
    private readonly Snapshot snapshot;
    private readonly int drop;
    private readonly Lazy<double> deformation;
    private readonly Lazy<(Vec3 Translation, Vec3 Spin)> motion;

    internal DropMeasures(Snapshot snapshot, int drop)
    {
        (this.snapshot, this.drop) = (snapshot, drop);
        deformation = new(() => Extremes.Deformation(Surface, snapshot.Baseline.Axis));
        motion = new(RigidMotion);
    }

    /// <summary>
    /// D = (a∥ − a⊥)/(a∥ + a⊥): from the extent along the field's axis and the greatest extent across it.
    /// </summary>
    public double Deformation => deformation.Value;

    /// <summary>
    /// (L − B)/(L + B), from the extents along the longest and the shortest principal axis of the volume.
    /// </summary>
    public double PrincipalDeformation
    {
        get
        {
            (double Value, Vec3 Axis)[] principal = Surface.SecondMoment().Principal();
            return Extremes.Contrast(
                Extremes.Width(Surface, principal[2].Axis),
                Extremes.Width(Surface, principal[0].Axis)
            );
        }
    }

    /// <summary>
    /// The longest principal axis, on the side of the field's axis. It is NaN if no axis is the longest.
    /// </summary>
    public Vec3 LongAxis
    {
        get
        {
            (double Value, Vec3 Axis)[] principal = Surface.SecondMoment().Principal();
            bool distinct =
                principal[2].Value - principal[1].Value > (1e-12 + snapshot.ErrorEstimate) * principal[2].Value;
            return (distinct ? Math.CopySign(1, principal[2].Axis.Dot(snapshot.Baseline.Axis)) : double.NaN)
                * (Rotation * principal[2].Axis);
        }
    }

    /// <summary>The angle from the field's axis to <see cref="LongAxis"/>, from 0 to π/2, or NaN.</summary>
    public double Tilt
    {
        get
        {
            Vec3 axis = Rotation * snapshot.Baseline.Axis,
                longest = LongAxis;
            return Math.Atan2(longest.Cross(axis).Length, Math.Abs(longest.Dot(axis)));
        }
    }

    /// <summary>The centre of volume.</summary>
    public Vec3 Centroid => snapshot.Baseline.Frame.ToUser(Surface.Centroid);

    /// <summary>The velocity of the centre of volume.</summary>
    public Vec3 Velocity => Rotation * motion.Value.Translation;

    /// <summary>The rigid rotation that best fits the flow on the surface.</summary>
    public Vec3 AngularVelocity => Rotation * motion.Value.Spin;

    /// <summary>The greatest speed of the fluid along the surface, relative to the centroid.</summary>
    public double MaxSurfaceSpeed
    {
        get
        {
            double[] values = VelocityAtNodes(),
                slip = new double[3 * Basis.Count];
            for (int i = 0; i < Surface.Fine.Count; i++)
            {
                (Vec3.Read(values, Surface.Fine.Count, i) - motion.Value.Translation)
                    .Across(Surface.Nodes[i].Normal)
                    .Write(values, Surface.Fine.Count, i);
            }

            Surface.Fine.Analyze(values, slip);
            return Math.Sqrt(
                Math.Abs(
                    Extremes.Least(Surface.Fine, slip, (_, fields) => -1 * new PointJet(fields).SquaredLength()).Value
                )
            );
        }
    }

    /// <summary>The least x, y and z on the surface.</summary>
    public Vec3 LowerCorner => Corner(-1);

    /// <summary>The greatest x, y and z on the surface.</summary>
    public Vec3 UpperCorner => Corner(1);

    /// <summary>The area.</summary>
    public double Area => Surface.Area;

    /// <summary>The volume.</summary>
    public double Volume => Surface.Volume;

    /// <summary>The least Γ; 1 on a clean drop.</summary>
    public double GammaMin => IsClean ? 1 : Extremes.Of(Surface.Fine, snapshot.ConcentrationOf(drop), 1);

    /// <summary>The greatest Γ.</summary>
    public double GammaMax => IsClean ? 1 : Extremes.Of(Surface.Fine, snapshot.ConcentrationOf(drop), -1);

    /// <summary>Γ where the field's axis, drawn from the centroid, leaves the drop.</summary>
    public double GammaPole =>
        IsClean ? 1 : Gamma(Basis.IsAxial ? Vec3.UnitZ : Extremes.Pierce(Surface, [snapshot.Baseline.Axis])[0]);

    /// <summary>Γ at the point of greatest z.</summary>
    public double GammaTop => IsClean ? 1 : Gamma(Farthest(Vec3.UnitZ).Pole);

    /// <summary>Γ at the point of least z.</summary>
    public double GammaBottom => IsClean ? 1 : Gamma(Farthest(-Vec3.UnitZ).Pole);

    /// <summary>The surface charge q = Eₙ − Q Eₙⁱ at the point of greatest z.</summary>
    public double ChargeTop
    {
        get
        {
            Jet[] jets = Jets.At(Basis, [.. Surface.Position, .. Charge], Farthest(Vec3.UnitZ).Pole);
            return jets[3].Value / new PointJet(jets).AreaNormal.Length;
        }
    }

    /// <summary>∫ q dS.</summary>
    public double NetCharge => Basis.One * Charge[0];

    /// <summary>The relative change of the volume since time 0. Nothing is ever rescaled.</summary>
    public double VolumeDrift => Volume / snapshot.Baseline.Volumes[drop] - 1;

    /// <summary>The relative change of ∫ Γ dS since time 0; 0 on a clean drop.</summary>
    public double MassDrift =>
        IsClean
            ? 0
            : SurfaceTransport.Total(Surface, snapshot.ConcentrationOf(drop)) / snapshot.Baseline.Masses[drop] - 1;

    private Surface Surface => snapshot.Surfaces[drop];

    private Basis Basis => snapshot.State.Basis;

    private Mat3 Rotation => snapshot.Baseline.Frame.Rotation;

    private bool IsClean => snapshot.Baseline.Masses[drop] == 0;

    private Span<double> Charge => snapshot.State.Charge.Block(drop, Basis.Count);

    private double Gamma(Vec3 pole) => Jets.At(Basis, snapshot.ConcentrationOf(drop), pole)[0].Value;

    private (Vec3 Pole, Vec3 Point) Farthest(Vec3 direction) =>
        Extremes.Farthest(Surface, Rotation.Transpose * direction);

    private Vec3 Corner(int sign)
    {
        double Along(int axis) => snapshot.Baseline.Frame.ToUser(Farthest(sign * Vec3.Axis(axis)).Point)[axis];
        return new Vec3(Along(0), Along(1), Along(2));
    }

    private double[] VelocityAtNodes()
    {
        double[] values = new double[3 * Surface.Fine.Count];
        Surface.Fine.Synthesize(snapshot.Velocity.Block(drop, 3 * Basis.Count), values);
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
}
