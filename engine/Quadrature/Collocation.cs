using System.Collections.Concurrent;

namespace Ehd.Engine;

/// <summary>
/// The points of the Gauss grid at which the integrals are computed; symmetry gives the rest. An axial basis needs one
/// meridian, and half of that if the drop is also symmetric about its equator.
/// </summary>
internal sealed class Collocation
{
    private static readonly ConcurrentDictionary<Basis, Collocation> Cache = new();

    private readonly int[] gridPoints;
    private readonly int mirror;

    /// <param name="basis">The basis of all fields.</param>
    /// <param name="mirror">
    /// 0, or for an axial drop that is symmetric about its equator, the sign that potentials take across it.
    /// </param>
    public Collocation(Basis basis, int mirror = 0)
    {
        Grid = Grid.Of(basis);
        this.mirror = mirror;
        int count =
            !basis.IsAxial ? Grid.Count
            : mirror == 0 ? basis.Degree + 1
            : basis.Degree / 2 + 1;
        gridPoints = [.. Enumerable.Range(0, count).Select(i => basis.IsAxial ? i * Grid.Rings.Longitudes : i)];
        Poles = Array.ConvertAll(gridPoints, i => Grid.Directions[i]);

        // The rule is exact to degree 2q + 1, so its error stays far below that of cutting the fields off at degree p.
        SingularDegree = (basis.Degree + 2) | 1;
    }

    public Grid Grid { get; }

    public Basis Basis => Grid.Basis;

    /// <summary>The targets, on the parameter sphere.</summary>
    public Vec3[] Poles { get; }

    public int SingularDegree { get; init; }

    /// <summary>The usual points of each drop.</summary>
    public static Collocation[] Of(Layout layout) =>
        [.. layout.Bases.Select(basis => Cache.GetOrAdd(basis, static key => new Collocation(key)))];

    /// <summary>The position and the exact area normal at each target.</summary>
    [MethodImpl(Hot)]
    public void Locate(Surface surface, Span<Vec3> points, Span<Vec3> normals)
    {
        using Scratch scratch = new();
        int n = Grid.Count;
        Span<double> values = scratch.Span(9 * n);
        Grid.SynthesizeWithGradient(surface.Position, values);
        for (int target = 0; target < gridPoints.Length; target++)
        {
            int i = gridPoints[target];
            points[target] = Vec3.Read(values, n, i);
            normals[target] = Vec3.Read(values[(6 * n)..], n, i).Cross(Vec3.Read(values[(3 * n)..], n, i));
        }
    }

    /// <summary>The coefficients of a scalar, from the first component of its values at the targets.</summary>
    [MethodImpl(Hot)]
    public void ProjectScalar(ReadOnlySpan<Vec3> values, Span<double> coefficients)
    {
        using Scratch scratch = new();
        Span<double> all = scratch.Span(Grid.Count);
        for (int i = 0; i < Grid.Count; i++)
        {
            (int target, bool mirrored) = TargetOf(i);
            all[i] = mirrored ? mirror * values[target].X : values[target].X;
        }

        Grid.AnalyzeScalar(all, coefficients);
    }

    [MethodImpl(Hot)]
    public void ProjectVector(ReadOnlySpan<Vec3> values, Span<double> coefficients)
    {
        using Scratch scratch = new();
        Span<double> all = scratch.Span(3 * Grid.Count);
        for (int i = 0; i < Grid.Count; i++)
        {
            (int target, bool mirrored) = TargetOf(i);
            Vec3 value = values[target];
            if (Basis.IsAxial)
            {
                // The four longitudes are reflections of the first in the planes x = 0 and y = 0.
                Vec3 direction = Grid.Directions[i];
                value = new(
                    direction.X > 0 ? value.X : -value.X,
                    direction.Y > 0 ? value.Y : -value.Y,
                    mirrored ? -value.Z : value.Z
                );
            }

            value.Write(all, Grid.Count, i);
        }

        Grid.AnalyzeVector(all, coefficients);
    }

    [MethodImpl(Inline)]
    private (int Target, bool Mirrored) TargetOf(int gridPoint)
    {
        int target = Basis.IsAxial ? gridPoint / 4 : gridPoint;
        return target < Poles.Length ? (target, false) : (Basis.Degree - target, true);
    }
}
