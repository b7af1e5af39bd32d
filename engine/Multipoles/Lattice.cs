namespace Ehd.Engine;

/// <summary>
/// The images of a box. The sources are repeated along its short sides until they fill a block that is nearly a cube,
/// so that a few hundred images of the block are near, whatever the sides. The rest are one translation at the roots.
/// </summary>
internal sealed class Lattice
{
    // The ratio of both roots' expansions at the cutoff.
    private const double Ratio = 0.3;

    // Cutoffs come from a ladder with this step, so that the sums last while the drops move.
    private const double Rung = 1.1;

    /// <summary>Gives both trees new roots with one centre.</summary>
    public Lattice(PeriodicBox box, ClusterTree sources, ClusterTree targets, double tolerance)
    {
        double[] block = [box.Sides.X, box.Sides.Y, box.Sides.Z];
        double longest = block.Max();
        while (block.Min() * Math.Sqrt(2) < longest)
        {
            int axis = Array.IndexOf(block, block.Min());
            sources.Repeat(block[axis] * Vec3.Axis(axis));
            block[axis] *= 2;
        }

        (Box, Block, Contents) = (box, new(block[0], block[1], block[2]), sources.Root);
        double radius = Math.Max(sources.Root.Cluster.Ball.Radius, targets.Root.Cluster.Ball.Radius);
        Centre = ClusterTree.Apart(sources.Root.Centre, radius, [sources.Root, targets.Root]);
        sources.Recentre(Centre);
        targets.Recentre(Centre);
        (Cluster source, Cluster target) = (sources.Root.Cluster, targets.Root.Cluster);
        (double a, double b) = (source.Ball.Radius, target.Ball.Radius);
        double cutoff = Rung * longest;
        while (cutoff < Math.Max(a / Ratio + b, b / Ratio + a))
        {
            cutoff *= Rung;
        }

        source.Serve(a / (cutoff - b));
        target.Serve(b / (cutoff - a));
        Sums = LatticeSums.Of(Block, cutoff, Truncation.Order(Ratio, tolerance));
    }

    public PeriodicBox Box { get; }

    /// <summary>The block's sides.</summary>
    public Vec3 Block { get; }

    public Vec3 Centre { get; }

    public LatticeSums Sums { get; }

    private Placed Contents { get; }

    public List<Image> NearImages() =>
        [.. Sums.NearPeriods().Select(period => new Image(Contents.Cluster, Contents.Shift + period, false))];
}
