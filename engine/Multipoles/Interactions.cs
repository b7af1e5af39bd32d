namespace Ehd.Engine;

/// <summary>A source as a target sees it: moved by periods of a box, or mirrored in a wall.</summary>
internal readonly record struct Image(Cluster Source, Vec3 Shift, bool IsMirrored)
{
    public Vec3 Centre => IsMirrored ? Wall.Reflect(Source.Ball.Centre) : Source.Ball.Centre + Shift;
}

/// <summary>
/// A translation from a source's moments, with the step to the target and the ratios of the two expansions.
/// </summary>
internal readonly record struct Crossing(int Source, bool IsMirrored, Vec3 Step, float SourceRatio, float TargetRatio);

/// <summary>
/// Which sources each target cluster takes by expansions, and which leaves are too near for that. Both trees are walked
/// together, so the work and the lists grow as the number of leaves.
/// </summary>
internal sealed class Interactions
{
    // The ratios past which it is cheaper to open a cluster, or to sum two leaves by quadrature.
    private const double ClusterRatio = 0.45,
        LeafRatio = 0.55;

    private readonly double clusterRatio,
        leafRatio;

    /// <param name="sources">The sources' tree, whose ratios are set here.</param>
    /// <param name="targets">The same for the targets.</param>
    /// <param name="roots">The sources' root and its images.</param>
    /// <param name="tolerance">The least error that will be asked for.</param>
    /// <param name="workers">The threads.</param>
    public Interactions(ClusterTree sources, ClusterTree targets, List<Image> roots, double tolerance, Workers workers)
    {
        double most = Truncation.LargestRatio(tolerance);
        (clusterRatio, leafRatio) = (Math.Min(ClusterRatio, most), Math.Min(LeafRatio, most));
        Far = [.. targets.Clusters.Select(_ => Array.Empty<Crossing>())];
        Near = new Image[targets.Leaves.Length][];
        List<(Placed Target, List<Image> Seen)> level = [(targets.Root, roots)];
        while (level.Count > 0)
        {
            var passed = new List<Image>[level.Count];
            workers.For(level.Count, i => passed[i] = Sort(level[i].Target, level[i].Seen));
            level = [.. level.SelectMany((item, i) => item.Target.Cluster.Parts.Select(part => (part, passed[i])))];
        }

        foreach (Cluster target in targets.Clusters)
        {
            foreach (Crossing crossing in Far[target.Index])
            {
                sources.Clusters[crossing.Source].Serve(crossing.SourceRatio);
                target.Serve(crossing.TargetRatio);
            }
        }

        sources.HandDownRatios();
        targets.HandDownRatios();
    }

    /// <summary>For each target cluster, in an order that puts like orders side by side.</summary>
    public Crossing[][] Far { get; }

    /// <summary>For each target leaf. A leaf that is also a source is among its own.</summary>
    public Image[][] Near { get; }

    // Returns the sources that the target's parts must look at.
    [MethodImpl(Hot)]
    private List<Image> Sort(Placed placed, List<Image> seen)
    {
        Cluster target = placed.Cluster;
        List<Image> open = [.. seen.Select(image => image with { Shift = image.Shift - placed.Shift })],
            left = [];
        List<Crossing> far = [];
        for (int i = 0; i < open.Count; i++)
        {
            Image image = open[i];
            Cluster source = image.Source;
            Vec3 step = target.Ball.Centre - image.Centre;
            double distance = step.Length,
                a = source.Ball.Radius,
                b = target.Ball.Radius,
                most = source.IsLeaf && target.IsLeaf ? leafRatio : clusterRatio;
            if (a <= most * (distance - b) && b <= most * (distance - a))
            {
                far.Add(
                    new(source.Index, image.IsMirrored, step, (float)(a / (distance - b)), (float)(b / (distance - a)))
                );
            }
            else if (!source.IsLeaf && (a > b || target.IsLeaf))
            {
                foreach (Placed part in source.Parts)
                {
                    open.Add(new(part.Cluster, image.Shift + part.Shift, image.IsMirrored));
                }
            }
            else
            {
                left.Add(image);
            }
        }

        Crossing[] sorted = Far[target.Index] = [.. far];
        Array.Sort(Array.ConvertAll(sorted, crossing => -crossing.SourceRatio - crossing.TargetRatio), sorted);
        if (target.IsLeaf)
        {
            Near[target.Index] = [.. left];
        }

        return left;
    }
}
