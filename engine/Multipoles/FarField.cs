namespace Ehd.Engine;

/// <summary>
/// The fast multipole method between balls of sources and balls of targets, in free space, above a wall or in a box.
/// One plan serves every layer and density on the same geometry. Pairs that are too near are left to the caller.
/// </summary>
internal sealed unsafe class FarField(Wall? wall, PeriodicBox box, Workers workers)
{
    private readonly Store moments = new(),
        mirrored = new(),
        locals = new();
    private ClusterTree sources = null!,
        targets = null!;
    private Cluster[][] sourceLevels = [],
        targetLevels = [];
    private Interactions interactions = null!;
    private double largestRatio;

    // The present sum's settings.
    private int fields,
        highestOrder;
    private double allowed;

    public Lattice? Lattice { get; private set; }

    public Placed[] Sources => sources.Leaves;

    public Placed[] Targets => targets.Leaves;

    /// <summary>For each target, the sources and their images that the sums leave out.</summary>
    public Image[][] Near => interactions.Near;

    public void Plan(Ball[] sourceBalls, Ball[] targetBalls, double tolerance)
    {
        (sources, targets) = (new(sourceBalls, box), new(targetBalls, box));
        Lattice = box.IsPresent ? new Lattice(box, sources, targets, tolerance) : null;
        List<Image> roots = Lattice?.NearImages() ?? [new(sources.Root.Cluster, default, false)];
        if (wall is not null)
        {
            roots.Add(roots[0] with { IsMirrored = true });
        }

        interactions = new(sources, targets, roots, tolerance, workers);
        (sourceLevels, targetLevels) = (sources.Levels(), targets.Levels());
        largestRatio = sources.Clusters.Concat(targets.Clusters).Max(cluster => cluster.Ratio);
    }

    /// <summary>
    /// Starts a sum: asks each source for its moments, on any thread, unless it is near to everything. The tolerance
    /// may be looser than the plan's.
    /// </summary>
    public void Raise(Layer layer, double tolerance, Action<int, Expansion> expand)
    {
        fields = layer is Layer.Stokeslet or Layer.Stresslet ? 4 : 1;
        (allowed, highestOrder) = (tolerance, Truncation.Order(largestRatio, tolerance));
        int size = Padded(fields * SolidHarmonics.Count(highestOrder));
        moments.Reserve(sources.Clusters.Count, size);
        mirrored.Reserve(wall is null ? 0 : sources.Clusters.Count, size);
        locals.Reserve(targets.Clusters.Count, size);
        foreach (Cluster[] level in sourceLevels)
        {
            ForEach(level, cluster => Gather(cluster, expand));
        }
    }

    /// <summary>Ends the sum: hands each target that has far sources its local expansion.</summary>
    public void Lower(Action<int, Expansion> evaluate)
    {
        ForEach(targets.Clusters, Cross);
        Lattice?.Sums.Add(Of(moments, sources.Root.Cluster), Of(locals, targets.Root.Cluster));
        foreach (Cluster[] level in targetLevels.Skip(1).Reverse())
        {
            ForEach(level, HandDown);
        }

        ForEach(targetLevels[0], leaf => evaluate(leaf.Index, Of(locals, leaf)));
    }

    private void ForEach(IReadOnlyList<Cluster> clusters, Action<Cluster> body) =>
        workers.For(clusters.Count, i =>
        {
            if (clusters[i].Ratio > 0)
            {
                body(clusters[i]);
            }
        });

    private int Order(double ratio) => Truncation.Order(ratio, allowed);

    private Expansion Of(Store store, Cluster cluster) =>
        new(store[cluster.Index], fields, Order(cluster.Ratio), cluster.Ball);

    [MethodImpl(Hot)]
    private void Gather(Cluster cluster, Action<int, Expansion> expand)
    {
        moments.Clear(cluster.Index);
        Expansion result = Of(moments, cluster);
        if (cluster.IsLeaf)
        {
            expand(cluster.Index, result);
        }
        else
        {
            using Scratch scratch = new();
            Translator translator = new(scratch, fields, result.Order);
            translator.Clear(result.Order);
            foreach (Placed[] parts in cluster.Parts.Chunk(Lanes))
            {
                int order = 0;
                for (int lane = 0; lane < parts.Length; lane++)
                {
                    Expansion part = Of(moments, parts[lane].Cluster);
                    Vec3 step = cluster.Ball.Centre - parts[lane].Centre;
                    translator.Set(lane, Passage.Up, part.Start, step, part.Ball.Radius, cluster.Ball.Radius);
                    order = Math.Max(order, part.Order);
                }

                translator.Add(Passage.Up, parts.Length, Math.Min(order, result.Order), result.Order);
            }

            translator.AddAllTo(result);
        }

        if (wall is Wall present)
        {
            mirrored.Clear(cluster.Index);
            Ball image = cluster.Ball with { Centre = Wall.Reflect(cluster.Ball.Centre) };
            MirrorImage.Reflect(result, present.Parity, new(mirrored[cluster.Index], fields, result.Order, image));
        }
    }

    [MethodImpl(Hot)]
    private void Cross(Cluster target)
    {
        using Scratch scratch = new();
        locals.Clear(target.Index);
        Expansion result = Of(locals, target);
        Translator translator = new(scratch, fields, highestOrder);
        translator.Clear(result.Order);
        Crossing[] crossings = interactions.Far[target.Index];
        for (int first = 0; first < crossings.Length; first += Lanes)
        {
            int lanes = Math.Min(Lanes, crossings.Length - first);
            (float from, float to) = (0, 0);
            for (int lane = 0; lane < lanes; lane++)
            {
                Crossing crossing = crossings[first + lane];
                double* source = (crossing.IsMirrored ? mirrored : moments)[crossing.Source];
                double radius = sources.Clusters[crossing.Source].Ball.Radius;
                translator.Set(lane, Passage.Across, source, crossing.Step, radius, target.Ball.Radius);
                (from, to) = (Math.Max(from, crossing.SourceRatio), Math.Max(to, crossing.TargetRatio));
            }

            translator.Add(Passage.Across, lanes, Order(from), Order(to));
        }

        translator.AddAllTo(result);
    }

    [MethodImpl(Hot)]
    private void HandDown(Cluster cluster)
    {
        using Scratch scratch = new();
        Expansion local = Of(locals, cluster);
        Translator translator = new(scratch, fields, highestOrder);
        foreach (Placed[] parts in cluster.Parts.Chunk(Lanes))
        {
            int order = 0;
            for (int lane = 0; lane < parts.Length; lane++)
            {
                Cluster part = parts[lane].Cluster;
                Vec3 step = parts[lane].Centre - cluster.Ball.Centre;
                translator.Set(lane, Passage.Down, local.Start, step, cluster.Ball.Radius, part.Ball.Radius);
                order = Math.Max(order, Order(part.Ratio));
            }

            translator.Clear(order);
            translator.Add(Passage.Down, parts.Length, local.Order, Math.Min(order, local.Order));
            for (int lane = 0; lane < parts.Length; lane++)
            {
                translator.AddLaneTo(lane, Of(locals, parts[lane].Cluster));
            }
        }
    }

    // Room for one expansion of the highest order for each cluster, so that any of them can share a batch.
    private sealed class Store
    {
        private PinnedBuffer buffer = new(0);
        private int size;

        public double* this[int cluster] => buffer.Start + (long)cluster * size;

        public void Reserve(int clusters, int each)
        {
            long length = (long)clusters * (size = each);
            buffer = buffer.Length < length ? new(length + length / 8) : buffer;
        }

        public void Clear(int cluster) => new Span<double>(this[cluster], size).Clear();
    }
}
