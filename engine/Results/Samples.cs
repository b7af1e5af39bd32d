namespace Ehd.Engine;

/// <summary>The fields at one point of a drop's surface, in the user's frame.</summary>
public sealed class SurfacePoint
{
    internal SurfacePoint() { }

    /// <summary>
    /// The angle in radians, seen from the centroid, from the start of the cut or from the field's axis.
    /// </summary>
    public double Angle { get; internal init; }

    /// <summary>The point.</summary>
    public Vec3 Position { get; internal init; }

    /// <summary>The outward unit normal.</summary>
    public Vec3 Normal { get; internal init; }

    /// <summary>The unit tangent along the cut or the mesh's column, away from its start.</summary>
    public Vec3 Tangent { get; internal init; }

    /// <summary>κ = ∇ₛ·n, which is 2 on the unit sphere.</summary>
    public double Curvature { get; internal init; }

    /// <summary>The surfactant concentration Γ; 1 on a clean drop.</summary>
    public double Gamma { get; internal init; }

    /// <summary>The tension γ.</summary>
    public double Tension { get; internal init; }

    /// <summary>The surface charge q = Eₙ − Q Eₙⁱ.</summary>
    public double Charge { get; internal init; }

    /// <summary>The electric potential.</summary>
    public double Potential { get; internal init; }

    /// <summary>Eₙ, just outside.</summary>
    public double NormalField { get; internal init; }

    /// <summary>Eₜ.</summary>
    public Vec3 TangentialField { get; internal init; }

    /// <summary>The fluid's velocity.</summary>
    public Vec3 Velocity { get; internal init; }

    /// <summary>The point in the user's frame, from the one in which it was solved.</summary>
    internal SurfacePoint In(Frame frame, double potentialRise = 0) =>
        new()
        {
            Angle = Angle,
            Position = frame.ToUser(Position),
            Normal = frame.Rotation * Normal,
            Tangent = frame.Rotation * Tangent,
            Curvature = Curvature,
            Gamma = Gamma,
            Tension = Tension,
            Charge = Charge,
            Potential = Potential + potentialRise,
            NormalField = NormalField,
            TangentialField = frame.Rotation * TangentialField,
            Velocity = frame.Rotation * Velocity,
        };
}

/// <summary>The fields of a snapshot as one discretisation finds them, in the frame in which it was solved.</summary>
internal abstract class FieldSource
{
    public abstract double ErrorEstimate { get; }

    /// <summary>
    /// Adds the drops' part to the applied potential (in X), field and flow at points, and gives the drop that holds
    /// each point, or −1.
    /// </summary>
    public abstract int[] AddDrops(Vec3[] targets, Vec3[] potential, Vec3[] field, Vec3[] flow);

    /// <summary>
    /// A cut through the centroid, from one unit vector toward another through half a turn or a whole one.
    /// </summary>
    public abstract SurfacePoint[] Cut(int drop, Vec3 up, Vec3 right, int count, double sweep);

    public abstract SurfacePoint[] Mesh(int drop, int rows, int columns);
}

/// <summary>The fields at one point of space, in the user's frame.</summary>
public sealed class FieldPoint
{
    internal FieldPoint(int drop, double potential, Vec3 field, Vec3 velocity) =>
        (Drop, Potential, Field, Velocity) = (drop, potential, field, velocity);

    /// <summary>
    /// The index of the drop that holds the point, or −1 in the medium. A point on a surface is in the medium.
    /// </summary>
    public int Drop { get; }

    /// <summary>The electric potential.</summary>
    public double Potential { get; }

    /// <summary>The electric field.</summary>
    public Vec3 Field { get; }

    /// <summary>The fluid's velocity.</summary>
    public Vec3 Velocity { get; }
}
