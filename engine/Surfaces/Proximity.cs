namespace Ehd.Engine;

/// <summary>The point of a surface that is closest to a target.</summary>
/// <param name="Pole">Its place on the parameter sphere.</param>
/// <param name="Foot">The surface there.</param>
/// <param name="Distance">The target's distance, below 0 inside.</param>
internal readonly record struct Projection(Vec3 Pole, PointJet Foot, double Distance);

/// <summary>Distances to one surface, as it is when this object is made.</summary>
internal sealed class Proximity
{
    public const int CoarseDegree = 15;

    private readonly Surface surface;
    private readonly Grid grid;
    private readonly Vec3[] points;

    [MethodImpl(Hot)]
    public Proximity(Surface surface)
    {
        using Scratch scratch = new();
        this.surface = surface;
        grid = Grid.Covering(surface.Basis, CoarseDegree);
        Span<double> values = scratch.Span(3 * grid.Count);
        grid.Synthesize(surface.Position, values);
        points = new Vec3[grid.Count];
        for (int i = 0; i < points.Length; i++)
        {
            points[i] = Vec3.Read(values, points.Length, i);
        }
    }

    [MethodImpl(Hot)]
    public static int Nearest(ReadOnlySpan<Vec3> candidates, Vec3 target)
    {
        (int nearest, double least) = (0, double.PositiveInfinity);
        for (int i = 0; i < candidates.Length; i++)
        {
            Vec3 arm = candidates[i] - target;
            double squared = arm.Dot(arm);
            if (squared < least)
            {
                (nearest, least) = (i, squared);
            }
        }

        return nearest;
    }

    /// <summary>
    /// A cheap lower bound on the distance from either side: no point is more than half a cell's diagonal from a node.
    /// </summary>
    public double LowerBound(Vec3 target) =>
        (points[Nearest(points, target)] - target).Length - 0.8 * surface.MaxStretch * Math.PI / (CoarseDegree + 1);

    [MethodImpl(Hot)]
    public Projection[] Project(params Vec3[] targets)
    {
        Vec3[] poles = Array.ConvertAll(targets, target => grid.Directions[Nearest(points, target)]);
        Jet[] jets = new Jet[3 * targets.Length];
        SphereSearch.Minimise(
            surface.Basis,
            surface.Position,
            (i, fields) => (new PointJet(fields) - targets[i]).SquaredLength(),
            poles,
            jets
        );
        var projections = new Projection[targets.Length];
        for (int i = 0; i < targets.Length; i++)
        {
            PointJet foot = new(jets.AsSpan(3 * i));
            Vec3 offset = targets[i] - foot.Point;
            projections[i] = new(poles[i], foot, Math.CopySign(offset.Length, offset.Dot(foot.AreaNormal)));
        }

        return projections;
    }

    /// <summary>
    /// The distance to another surface moved by a shift, below 0 if this one enters it. Projecting back and forth
    /// converges slowly across a thin gap. So the other surface is replaced by the sphere that touches it with its mean
    /// curvature, and this surface's nearest point to that sphere is found; 8 starts run at once.
    /// </summary>
    public double GapTo(Proximity other, Vec3 shift)
    {
        double[] distances = Array.ConvertAll(points, point =>
            (other.points[Nearest(other.points, point - shift)] + shift - point).Length
        );
        int[] order = [.. Enumerable.Range(0, points.Length)];
        Array.Sort(distances, order);
        List<int> starts = [];
        foreach (int i in order)
        {
            if (
                starts.Count < Lanes
                && starts.TrueForAll(start => grid.Directions[start].Dot(grid.Directions[i]) < 0.95)
            )
            {
                starts.Add(i);
            }
        }

        Vec3[] poles = [.. starts.Select(i => grid.Directions[i])],
            here = [.. starts.Select(i => points[i])];
        Jet[] jets = new Jet[3 * poles.Length];
        double gap = double.PositiveInfinity;
        for (int iteration = 0; iteration < 50; iteration++)
        {
            Projection[] feet = other.Project(Array.ConvertAll(here, point => point - shift));
            double least = feet.Min(foot => foot.Distance);
            if (iteration > 2 && least > gap - 1e-14)
            {
                break;
            }

            gap = Math.Min(gap, least);
            Vec3[] centres = Array.ConvertAll(feet, near =>
                near.Foot.Point
                + shift
                - 2 / Math.Max(near.Foot.Curvature, 0.5 / other.surface.Reach) * near.Foot.AreaNormal.Unit
            );
            SphereSearch.Minimise(
                surface.Basis,
                surface.Position,
                (i, fields) => (new PointJet(fields) - centres[i]).SquaredLength(),
                poles,
                jets
            );
            here = [.. Enumerable.Range(0, poles.Length).Select(i => new PointJet(jets.AsSpan(3 * i)).Point)];
        }

        return gap;
    }
}
