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
