using System.Collections.Concurrent;

namespace Ehd.Engine;

/// <summary>
/// The points of the Gauss grid at which the integrals are computed; mirror planes give the rest. An axial basis has
/// four longitudes, which the planes x = 0 and y = 0 reduce to one meridian.
/// </summary>
internal sealed class Collocation
{
    private static readonly ConcurrentDictionary<(Basis, SymmetryPlanes, int), Collocation> Cache = new();

    private readonly int[] gridPoints;
    private readonly Image[] images;

    /// <param name="basis">The basis of all fields.</param>
    /// <param name="planes">The planes in which they are symmetric.</param>
    /// <param name="inversion">
    /// 0, or for a drop that is symmetric about its centre, the sign that potentials take across it.
    /// </param>
    public Collocation(Basis basis, SymmetryPlanes planes = default, int inversion = 0)
    {
        Grid = Grid.Of(basis);
        planes = basis.IsAxial ? planes with { Mask = planes.Mask | 3 } : planes;
        images = [.. Enumerable.Range(0, Grid.Count).Select(i => Fold(i, planes, inversion))];
        gridPoints = [.. Enumerable.Range(0, Grid.Count).Where(i => images[i].Of == i)];
        images = Array.ConvertAll(images, image => image with { Of = Array.BinarySearch(gridPoints, image.Of) });
        Poles = Array.ConvertAll(gridPoints, i => Grid.Directions[i]);

        // The rule is exact to degree 2q + 1, so its error stays far below that of cutting the fields off at degree p.
        SingularDegree = (basis.Degree + 2) | 1;
    }

    public Grid Grid { get; }

    public Basis Basis => Grid.Basis;

    /// <summary>The targets, on the parameter sphere.</summary>
    public Vec3[] Poles { get; }

    public int SingularDegree { get; init; }

    /// <summary>The points of each drop.</summary>
    public static Collocation[] Of(Layout layout, SymmetryPlanes planes = default) =>
        [.. layout.Bases.Select(basis => Of(basis, planes, inversion: 0))];

    public static Collocation Of(Basis basis, SymmetryPlanes planes, int inversion) =>
        Cache.GetOrAdd((basis, planes, inversion), static key => new(key.Item1, key.Item2, key.Item3));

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
            all[i] = images[i].Sign * values[images[i].Of].X;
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
            (Vec3 value, Vec3 signs) = (values[images[i].Of], images[i].Signs);
            new Vec3(signs.X * value.X, signs.Y * value.Y, signs.Z * value.Z).Write(all, Grid.Count, i);
        }

        Grid.AnalyzeVector(all, coefficients);
    }

    // A ring holds the quadrants φ, −φ, π + φ and π − φ in turn, so each plane maps the grid to itself.
    private Image Fold(int point, SymmetryPlanes planes, int inversion)
    {
        int around = Grid.Rings.Longitudes;
        (int ring, int column) = Math.DivRem(point, around);
        (int quadrant, int place) = Math.DivRem(column, around / 4);
        bool isSouthern = 2 * ring > Basis.Degree,
            isInverted = isSouthern && inversion != 0 && !planes.Has(2);
        int turn = isInverted ? -1 : 1;
        bool x = planes.Has(0) && turn * Grid.Directions[point].X < 0,
            y = planes.Has(1) && turn * Grid.Directions[point].Y < 0,
            z = planes.Has(2) && isSouthern;
        quadrant ^= (isInverted ? 2 : 0) ^ (x ? 3 : 0) ^ (y ? 1 : 0);
        int oddFlips = int.PopCount(planes.Odd & ((x ? 1 : 0) | (y ? 2 : 0) | (z ? 4 : 0)));
        return new(
            (z || isInverted ? Basis.Degree - ring : ring) * around + quadrant * around / 4 + place,
            (isInverted ? inversion : 1) * (int.IsOddInteger(oddFlips) ? -1 : 1),
            turn * new Vec3(x ? -1 : 1, y ? -1 : 1, z ? -1 : 1)
        );
    }

    // A grid point as the mirror image of another, with the signs that a potential and a vector take.
    private readonly record struct Image(int Of, double Sign, Vec3 Signs);
}
