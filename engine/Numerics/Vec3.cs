namespace Ehd.Engine;

/// <summary>A point or a vector in space.</summary>
/// <param name="X">The x component.</param>
/// <param name="Y">The y component.</param>
/// <param name="Z">The z component.</param>
public readonly record struct Vec3(double X, double Y, double Z)
{
    /// <summary>The unit vector along x.</summary>
    public static Vec3 UnitX => new(1, 0, 0);

    /// <summary>The unit vector along y.</summary>
    public static Vec3 UnitY => new(0, 1, 0);

    /// <summary>The unit vector along z.</summary>
    public static Vec3 UnitZ => new(0, 0, 1);

    /// <summary>The Euclidean length.</summary>
    public double Length => Math.Sqrt(Dot(this));

    internal Vec3 Unit => this / Length;

    internal bool IsFinite => double.IsFinite(X) && double.IsFinite(Y) && double.IsFinite(Z);

    internal double this[int axis] =>
        axis == 0 ? X
        : axis == 1 ? Y
        : Z;

    /// <summary>The sum.</summary>
    [MethodImpl(Inline)]
    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    /// <summary>The difference.</summary>
    [MethodImpl(Inline)]
    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    /// <summary>The opposite vector.</summary>
    [MethodImpl(Inline)]
    public static Vec3 operator -(Vec3 a) => new(-a.X, -a.Y, -a.Z);

    /// <summary>The vector times a number.</summary>
    [MethodImpl(Inline)]
    public static Vec3 operator *(double scale, Vec3 a) => new(scale * a.X, scale * a.Y, scale * a.Z);

    /// <summary>The vector over a number.</summary>
    [MethodImpl(Inline)]
    public static Vec3 operator /(Vec3 a, double scale) => new(a.X / scale, a.Y / scale, a.Z / scale);

    /// <summary>The scalar product.</summary>
    [MethodImpl(Inline)]
    public double Dot(Vec3 other) => X * other.X + Y * other.Y + Z * other.Z;

    /// <summary>The vector product.</summary>
    [MethodImpl(Inline)]
    public Vec3 Cross(Vec3 other) =>
        new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    /// <summary>The components, as "(x, y, z)" in any locale.</summary>
    public override string ToString() => Invariant($"({X}, {Y}, {Z})");

    internal static Vec3 Axis(int axis) =>
        axis == 0 ? UnitX
        : axis == 1 ? UnitY
        : UnitZ;

    internal static Vec3 OnSphere(double theta, double phi) =>
        new(Math.Sin(theta) * Math.Cos(phi), Math.Sin(theta) * Math.Sin(phi), Math.Cos(theta));

    /// <summary>Entry i of a vector field that is stored as three runs of n numbers.</summary>
    [MethodImpl(Inline)]
    internal static Vec3 Read(ReadOnlySpan<double> field, int n, int i) =>
        new(field[i], field[n + i], field[2 * n + i]);

    [MethodImpl(Inline)]
    internal void Write(Span<double> field, int n, int i) => (field[i], field[n + i], field[2 * n + i]) = (X, Y, Z);

    internal void AddTo(Span<double> field, int n, int i) => (Read(field, n, i) + this).Write(field, n, i);

    /// <summary>The part at right angles to a unit vector.</summary>
    internal Vec3 Across(Vec3 unit) => this - Dot(unit) * unit;
}
