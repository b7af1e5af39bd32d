namespace Ehd.Engine;

/// <summary>A cluster, moved by whole periods of a box.</summary>
internal readonly record struct Placed(Cluster Cluster, Vec3 Shift)
{
    public Vec3 Centre => Cluster.Ball.Centre + Shift;
}

/// <summary>A ball that holds one leaf, or the leaves of several parts.</summary>
internal sealed class Cluster(int index, Ball ball, Placed[] parts)
{
    /// <summary>Its place in the tree's list, where the leaves come first.</summary>
    public int Index { get; } = index;

    public Ball Ball { get; } = ball;

    public Placed[] Parts { get; } = parts;

    public int Height { get; } = parts.Length == 0 ? 0 : 1 + parts.Max(part => part.Cluster.Height);

    public bool IsLeaf => Height == 0;

    /// <summary>
    /// Its radius over the distance to the nearest thing that its expansion meets: the rate at which the terms fall. It
    /// is 0 if no expansion is needed.
    /// </summary>
    public double Ratio { get; private set; }

    public void Serve(double ratio) => Ratio = Math.Max(Ratio, ratio);
}

/// <summary>An octree over balls of any sizes. Each cluster's ball is drawn tightly round its leaves.</summary>
internal sealed class ClusterTree
{
    private const int MostLeaves = 8;

    // A translation divides by its step, which is therefore kept above this many radii.
    private const double LeastStep = 1e-3;

    private readonly List<Cluster> clusters = [];
    private Extent extent;

    /// <summary>In a box, each leaf is placed at its image between the origin and the sides.</summary>
    public ClusterTree(Ball[] balls, PeriodicBox box)
    {
        Leaves = new Placed[balls.Length];
        for (int i = 0; i < balls.Length; i++)
        {
            Vec3 cell = box.CellOf(balls[i].Centre);
            Leaves[i] = new(Add(balls[i], []), -box.Period(cell.X, cell.Y, cell.Z));
        }

        extent = Extent.Of(Leaves, withRadii: true);
        Root = Split(Leaves);
    }

    public Placed[] Leaves { get; }

    /// <summary>Parts come before their clusters.</summary>
    public IReadOnlyList<Cluster> Clusters => clusters;

    public Placed Root { get; private set; }

    /// <summary>A point near the given one, from which each of the parts is a step away.</summary>
    public static Vec3 Apart(Vec3 centre, double radius, Placed[] parts)
    {
        // The nudge doubles, since far from the origin the first may be lost in rounding.
        double least = LeastStep * radius;
        for (double nudge = 2 * least; Array.Exists(parts, part => (part.Centre - centre).Length < least); nudge *= 2)
        {
            centre += nudge * Vec3.UnitX;
        }

        return centre;
    }

    /// <summary>Makes the root a cluster of itself and its copy a period away.</summary>
    public void Repeat(Vec3 period)
    {
        extent = extent with { High = extent.High + period };
        Placed[] parts = [Root, Root with { Shift = Root.Shift + period }];
        Root = Enclose(Apart(extent.Middle, extent.Size.Length / 2, parts), parts);
    }

    /// <summary>Puts the root in a cluster about another centre.</summary>
    public void Recentre(Vec3 centre) => Root = Enclose(centre, [Root]);

    /// <summary>
    /// Makes each part's expansion as accurate as its clusters' need, which their own order always is.
    /// </summary>
    public void HandDownRatios()
    {
        foreach (Cluster cluster in Enumerable.Reverse(clusters).Where(cluster => cluster.Ratio > 0))
        {
            foreach (Placed part in cluster.Parts)
            {
                double clear = cluster.Ball.Radius / cluster.Ratio - (part.Centre - cluster.Ball.Centre).Length;
                part.Cluster.Serve(Math.Min(cluster.Ratio, part.Cluster.Ball.Radius / clear));
            }
        }
    }

    /// <summary>The clusters of each height, from the leaves up.</summary>
    public Cluster[][] Levels() =>
        [.. clusters.GroupBy(cluster => cluster.Height).OrderBy(level => level.Key).Select(level => level.ToArray())];

    private static double Reach(Vec3 centre, Placed[] parts) =>
        parts.Max(part => (part.Centre - centre).Length + part.Cluster.Ball.Radius);

    private Cluster Add(Ball ball, Placed[] parts)
    {
        clusters.Add(new Cluster(clusters.Count, ball, parts));
        return clusters[^1];
    }

    private Placed Enclose(Vec3 centre, Placed[] parts)
    {
        double corner = (extent.Middle - centre).Length + extent.Size.Length / 2;
        return new(Add(new(centre, Math.Min(Reach(centre, parts), corner)), parts), default);
    }

    // Only the long sides are halved, so that a row or a sheet of drops gets round clusters too.
    private Placed Split(Placed[] leaves)
    {
        if (leaves.Length == 1)
        {
            return leaves[0];
        }

        Placed[] parts = leaves;
        if (leaves.Length > MostLeaves)
        {
            Extent centres = Extent.Of(leaves, withRadii: false);
            (Vec3 size, Vec3 middle) = (centres.Size, centres.Middle);
            double least = 0.6 * Math.Max(size.X, Math.Max(size.Y, size.Z));
            int Side(Placed leaf, int axis) => size[axis] >= least && leaf.Centre[axis] > middle[axis] ? 1 << axis : 0;
            Placed[][] groups =
            [
                .. leaves.GroupBy(leaf => Side(leaf, 0) + Side(leaf, 1) + Side(leaf, 2), (_, group) => group.ToArray()),
            ];
            parts = groups.Length > 1 ? Array.ConvertAll(groups, Split) : leaves;
        }

        Extent all = Extent.Of(leaves, withRadii: true);
        Vec3 centre = Apart(all.Middle, Reach(all.Middle, leaves), parts);
        return new(Add(new(centre, Reach(centre, leaves)), parts), default);
    }

    private readonly record struct Extent(Vec3 Low, Vec3 High)
    {
        public Vec3 Middle => (Low + High) / 2;

        public Vec3 Size => High - Low;

        public static Extent Of(Placed[] leaves, bool withRadii)
        {
            Vec3 low = leaves[0].Centre,
                high = low;
            foreach (Placed leaf in leaves)
            {
                (Vec3 c, double r) = (leaf.Centre, withRadii ? leaf.Cluster.Ball.Radius : 0);
                low = new(Math.Min(low.X, c.X - r), Math.Min(low.Y, c.Y - r), Math.Min(low.Z, c.Z - r));
                high = new(Math.Max(high.X, c.X + r), Math.Max(high.Y, c.Y + r), Math.Max(high.Z, c.Z + r));
            }

            return new(low, high);
        }
    }
}
