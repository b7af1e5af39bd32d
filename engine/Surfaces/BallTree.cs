namespace Ehd.Engine;

/// <summary>A ball of a <see cref="BallTree"/>, moved by whole periods of the box; the shift is zero for itself.</summary>
internal readonly record struct Neighbour(int Index, Vec3 Shift);

/// <summary>
/// Finds the balls near a place, and their images in a box. Each node bounds its own balls, so that a search takes
/// log N steps and one for each ball found, however the sizes and the spacing vary. Threads may share a tree.
/// </summary>
internal sealed class BallTree
{
    private const int LeafSize = 4;

    private readonly PeriodicBox box;
    private readonly Ball[] balls;

    // Node i has the children 2i + 1 and 2i + 2, which halve its balls.
    private readonly (Vec3 Lower, Vec3 Upper)[] bounds;

    /// <summary>The centres may lie anywhere, in the box or outside it.</summary>
    public BallTree(ReadOnlySpan<Vec3> centres, ReadOnlySpan<double> radii, PeriodicBox box)
    {
        this.box = box;
        balls = new Ball[centres.Length];
        for (int i = 0; i < balls.Length; i++)
        {
            balls[i] = new(i, box.Wrap(centres[i]), radii[i], box.CellOf(centres[i]));
        }

        bounds = new (Vec3, Vec3)[balls.Length + 1];
        Build(0, balls, new double[balls.Length]);
    }

    /// <summary>The tree of the balls that hold the surfaces.</summary>
    public static BallTree Of(IReadOnlyList<Surface> surfaces, PeriodicBox box) =>
        new([.. surfaces.Select(surface => surface.Centroid)], [.. surfaces.Select(surface => surface.Reach)], box);

    /// <summary>
    /// Fills a list with every ball and image that comes within a distance of a point, in an order that depends on the
    /// tree alone. About a ball's centre that includes the ball itself, with no shift.
    /// </summary>
    [MethodImpl(Hot)]
    public void Near(Vec3 point, double distance, List<Neighbour> found)
    {
        found.Clear();
        Vec3 margin = new(distance, distance, distance),
            first = -box.CellOf(bounds[0].Upper + margin - point),
            last = box.CellOf(point + margin - bounds[0].Lower);
        for (long i = (long)first.X; i <= last.X; i++)
        {
            for (long j = (long)first.Y; j <= last.Y; j++)
            {
                for (long k = (long)first.Z; k <= last.Z; k++)
                {
                    Visit(0, balls, new Ball(-1, point - box.Period(i, j, k), distance, new(i, j, k)), found);
                }
            }
        }
    }

    private static Vec3 Min(Vec3 a, Vec3 b) => new(Math.Min(a.X, b.X), Math.Min(a.Y, b.Y), Math.Min(a.Z, b.Z));

    private static Vec3 Max(Vec3 a, Vec3 b) => new(Math.Max(a.X, b.X), Math.Max(a.Y, b.Y), Math.Max(a.Z, b.Z));

    [MethodImpl(Hot)]
    private void Build(int node, Span<Ball> own, Span<double> keys)
    {
        Vec3 ones = new(1, 1, 1),
            lower = double.MaxValue * ones,
            upper = -lower;
        (Vec3 least, Vec3 most) = (lower, upper);
        foreach (Ball ball in own)
        {
            (lower, upper) = (Min(lower, ball.Centre - ball.Radius * ones), Max(upper, ball.Centre + ball.Radius * ones));
            (least, most) = (Min(least, ball.Centre), Max(most, ball.Centre));
        }

        bounds[node] = (lower, upper);
        if (own.Length <= LeafSize)
        {
            return;
        }

        Vec3 spread = most - least;
        int axis =
            spread.X >= Math.Max(spread.Y, spread.Z) ? 0
            : spread.Y >= spread.Z ? 1
            : 2;
        for (int i = 0; i < own.Length; i++)
        {
            keys[i] = own[i].Centre[axis];
        }

        keys[..own.Length].Sort(own);
        Build(2 * node + 1, own[..(own.Length / 2)], keys);
        Build(2 * node + 2, own[(own.Length / 2)..], keys);
    }

    [MethodImpl(Hot)]
    private void Visit(int node, ReadOnlySpan<Ball> own, in Ball probe, List<Neighbour> found)
    {
        Vec3 outside = Max(Max(bounds[node].Lower - probe.Centre, probe.Centre - bounds[node].Upper), default);
        if (outside.Dot(outside) > probe.Radius * probe.Radius)
        {
            return;
        }

        if (own.Length > LeafSize)
        {
            Visit(2 * node + 1, own[..(own.Length / 2)], probe, found);
            Visit(2 * node + 2, own[(own.Length / 2)..], probe, found);
            return;
        }

        foreach (ref readonly Ball ball in own)
        {
            if ((ball.Centre - probe.Centre).Length <= ball.Radius + probe.Radius)
            {
                Vec3 cells = probe.Cell - ball.Cell;
                found.Add(new(ball.Index, box.Period(cells.X, cells.Y, cells.Z)));
            }
        }
    }

    // The centre has been moved back by the whole periods in Cell.
    private readonly record struct Ball(int Index, Vec3 Centre, double Radius, Vec3 Cell);
}
