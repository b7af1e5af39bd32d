namespace Ehd.Engine;

/// <summary>A function of two local coordinates u and v, with its derivatives through second order.</summary>
internal readonly record struct Jet(double Value, double U, double V, double UU, double UV, double VV)
{
    public static Jet operator +(Jet a, Jet b) =>
        new(a.Value + b.Value, a.U + b.U, a.V + b.V, a.UU + b.UU, a.UV + b.UV, a.VV + b.VV);

    public static Jet operator -(Jet a, Jet b) => a + -1 * b;

    public static Jet operator -(Jet a, double constant) => a with { Value = a.Value - constant };

    public static Jet operator *(double scale, Jet a) =>
        new(scale * a.Value, scale * a.U, scale * a.V, scale * a.UU, scale * a.UV, scale * a.VV);

    public Jet Square() =>
        2
        * new Jet(Value * Value / 2, Value * U, Value * V, U * U + Value * UU, U * V + Value * UV, V * V + Value * VV);
}

/// <summary>A point of a surface as a function of two local coordinates, in which u × v points outward.</summary>
internal readonly record struct PointJet(Jet X, Jet Y, Jet Z)
{
    public PointJet(ReadOnlySpan<Jet> fields)
        : this(fields[0], fields[1], fields[2]) { }

    public Vec3 Point => new(X.Value, Y.Value, Z.Value);

    public Vec3 AlongU => new(X.U, Y.U, Z.U);

    public Vec3 AlongV => new(X.V, Y.V, Z.V);

    /// <summary>The normal times the area for each unit of area of the parameter sphere.</summary>
    public Vec3 AreaNormal => AlongU.Cross(AlongV);

    /// <summary>The sum of the principal curvatures.</summary>
    public double Curvature
    {
        get
        {
            Vec3 u = AlongU,
                v = AlongV,
                normal = AreaNormal;
            Jet height = Dot(normal.Unit);
            return (2 * u.Dot(v) * height.UV - v.Dot(v) * height.UU - u.Dot(u) * height.VV) / normal.Dot(normal);
        }
    }

    public static PointJet operator -(PointJet a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public Jet Dot(Vec3 direction) => direction.X * X + direction.Y * Y + direction.Z * Z;

    public Jet SquaredLength() => X.Square() + Y.Square() + Z.Square();

    /// <summary>The squared distance from the line through the origin along a unit vector.</summary>
    public Jet SquaredDistanceFrom(Vec3 axis) => SquaredLength() - Dot(axis).Square();

    /// <summary>The surface gradient of a function of the same coordinates.</summary>
    public Vec3 Gradient(Jet f)
    {
        Vec3 normal = AreaNormal;
        return (f.U * AlongV - f.V * AlongU).Cross(normal) / normal.Dot(normal);
    }
}
