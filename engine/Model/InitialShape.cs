namespace Ehd.Engine;

/// <summary>
/// The shape that a drop starts from, in units of its radius and about its centre. It is taken as given, never
/// rescaled.
/// </summary>
public sealed class InitialShape
{
    private InitialShape(Func<Vec3, Vec3> map, Vec3? semiAxes) => (Map, SemiAxes) = (map, semiAxes);

    /// <summary>The unit sphere.</summary>
    public static InitialShape Sphere { get; } = Ellipsoid(1, 1, 1);

    /// <summary>The point of the surface for a point of the unit sphere.</summary>
    internal Func<Vec3, Vec3> Map { get; }

    internal Vec3? SemiAxes { get; }

    /// <summary>The ellipsoid with these semi-axes along x, y and z.</summary>
    public static InitialShape Ellipsoid(double a, double b, double c)
    {
        Require.Positive(a, "The semi-axis a");
        Require.Positive(b, "The semi-axis b");
        Require.Positive(c, "The semi-axis c");
        return new(d => new Vec3(a * d.X, b * d.Y, c * d.Z), new Vec3(a, b, c));
    }

    /// <summary>
    /// The surface at the distance radius(d) from the centre in each unit direction d. It must be smooth.
    /// </summary>
    public static InitialShape Radial(Func<Vec3, double> radius)
    {
        ArgumentNullException.ThrowIfNull(radius);
        return new(
            direction =>
            {
                double r = radius(direction);
                Require.Positive(r, "The initial shape's radius");
                return r * direction;
            },
            null
        );
    }

    /// <summary>The image of the unit sphere under a smooth, one-to-one map that keeps its orientation.</summary>
    public static InitialShape Mapped(Func<Vec3, Vec3> map)
    {
        ArgumentNullException.ThrowIfNull(map);
        return new(map, null);
    }
}
