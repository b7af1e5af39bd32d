namespace Ehd.Engine;

/// <summary>
/// Each drop's quadrature at the targets near it, and the <see cref="FarField"/> for the rest. A drop writes only to
/// its own copies of the targets, and each group then collects them in a fixed order, so threads change nothing.
/// </summary>
internal sealed class FastSums : LayerSums
{
    // With fewer drops, threads are better spent on the targets of one.
    private const int FewestToShare = 8;

    // Whatever the slack, since rougher products would slow the iteration.
    private const double Roughest = 1e-2;

    private readonly Wall? wall;
    private readonly Workers workers,
        byTarget;
    private readonly FarField far;
    private readonly NearTargets[] near,
        nearImage;
    private readonly List<(NearTargets Copies, int Start)>[] copiesOf;
    private readonly BoxPolynomial[] polynomials;

    // A drop's moments come from the grid that the nearest of its far targets would take.
    private readonly int[] farDegrees;

    public FastSums(Surface[] surfaces, Targets targets, Surroundings around, double tolerance, Workers workers)
        : base(surfaces, targets, tolerance)
    {
        (wall, this.workers, far) = (around.Wall, workers, new(around.Wall, around.Box, workers));
        (ByDrop, byTarget) = surfaces.Length >= FewestToShare ? (workers, Workers.Single) : (Workers.Single, workers);
        Layers = Array.ConvertAll(surfaces, surface => new LayerPotentials(surface, [], [], byTarget));
        near = Array.ConvertAll(surfaces, _ => new NearTargets());
        nearImage = Array.ConvertAll(surfaces, _ => new NearTargets());
        copiesOf = [.. Enumerable.Range(0, targets.Groups).Select(_ => new List<(NearTargets, int)>())];
        (polynomials, farDegrees) = (new BoxPolynomial[surfaces.Length], new int[surfaces.Length]);
    }

    public override void Plan()
    {
        Ball[] groups = new Ball[Targets.Groups];
        workers.For(groups.Length, group => groups[group] = Enclose(group));
        far.Plan(Array.ConvertAll(Surfaces, surface => new Ball(surface.Centroid, surface.Reach)), groups, Tolerance);
        int[] ownStarts = ListNear();
        ByDrop.For(Surfaces.Length, drop =>
        {
            near[drop].Fill(Targets);
            Layers[drop].Aim(near[drop].Points, near[drop].Normals);
            nearImage[drop].Fill(Targets);
            Images[drop] = null;
            if (wall is Wall present && nearImage[drop].Points.Length > 0)
            {
                Reflections reflections = new(present, nearImage[drop].Points.Length);
                reflections.Follow(nearImage[drop].Points, nearImage[drop].Normals);
                Images[drop] = new(Surfaces[drop], reflections, byTarget);
            }

            PlanLayers(drop, ownStarts[drop]);
            double clear = Surfaces[drop].Reach * (1 / far.Sources[drop].Cluster.Ratio - 1);
            farDegrees[drop] = RegularRule.DegreeAt(Surfaces[drop], Tolerance, clear);
        });
    }

    public override void Add(Layer layer, ReadOnlySpan<double> density, Vec3[] values, double slack)
    {
        if (!density.ContainsAnyExcept(0.0))
        {
            return;
        }

        using Scratch scratch = new();
        ArraySegment<double> shared = Scratch.Borrow(density.Length);
        density.CopyTo(shared);
        double allowed = Math.Max(Tolerance, Math.Min(slack * Tolerance, Roughest)),
            digits = RegularRule.Digits(allowed) / RegularRule.Digits(Tolerance);
        ByDrop.For(Surfaces.Length, drop =>
        {
            Array.Clear(near[drop].Values);
            Layers[drop].Add(layer, Share(shared, drop), near[drop].Values, digits);
            Array.Clear(nearImage[drop].Values);
            Images[drop]?.Add(layer, Share(shared, drop), nearImage[drop].Values, digits);
        });
        workers.For(Targets.Groups, group => Collect(group, Targets.Of(values, group)));

        far.Raise(layer, allowed, (drop, moments) => Expand(layer, drop, Share(shared, drop), digits, moments));
        BoxPolynomial polynomial = far.Lattice is null ? default : polynomials.Aggregate((sum, next) => sum + next);
        far.Lower((group, local) => Evaluate(layer, group, local, polynomial, Targets.Of(values, group)));
    }

    [MethodImpl(Hot)]
    private Ball Enclose(int group)
    {
        Span<Vec3> points = Targets.Of(Targets.Points, group);
        Vec3 sum = default;
        foreach (Vec3 point in points)
        {
            sum += point;
        }

        // A single point needs a radius too, to scale its expansion by.
        Vec3 centre = Targets.Collocations is null ? sum / points.Length : Surfaces[group].Centroid;
        double radius = Targets.Collocations is null ? 0.01 * Surfaces[0].Reach : 0;
        foreach (Vec3 point in points)
        {
            radius = Math.Max(radius, (point - centre).Length);
        }

        return new(centre, radius);
    }

    // Returns where each drop's own targets start among those near it.
    private int[] ListNear()
    {
        int[] ownStarts = new int[Surfaces.Length];
        Array.ForEach(near, copies => copies.Clear());
        Array.ForEach(nearImage, copies => copies.Clear());
        for (int group = 0; group < Targets.Groups; group++)
        {
            copiesOf[group].Clear();
            foreach ((Cluster source, Vec3 shift, bool isMirrored) in far.Near[group])
            {
                NearTargets copies = (isMirrored ? nearImage : near)[source.Index];
                int start = copies.Add(Targets, group, -shift);
                copiesOf[group].Add((copies, start));
                if (Targets.Collocations is not null && source.Index == group && !isMirrored && shift == default)
                {
                    ownStarts[group] = start;
                }
            }
        }

        return ownStarts;
    }

    [MethodImpl(Hot)]
    private void Collect(int group, Span<Vec3> values)
    {
        foreach ((NearTargets copies, int start) in copiesOf[group])
        {
            ReadOnlySpan<Vec3> sums = copies.Values.AsSpan(start, values.Length);
            for (int i = 0; i < values.Length; i++)
            {
                values[i] += sums[i];
            }
        }
    }

    [MethodImpl(Hot)]
    private void Expand(Layer layer, int drop, ReadOnlySpan<double> density, double digits, Expansion moments)
    {
        using Scratch scratch = new();
        Placed leaf = far.Sources[drop];
        int degree = RegularRule.Lowered(Layout[drop].Degree, farDegrees[drop], digits);
        PointSources sources = new(scratch, layer, Surfaces[drop], density, degree, moments.Ball);
        sources.Expand(layer, moments);
        if (far.Lattice is Lattice lattice)
        {
            polynomials[drop] = BoxPolynomial.Of(layer, sources, leaf.Centre, lattice);
        }
    }

    [MethodImpl(Hot)]
    private void Evaluate(Layer layer, int group, Expansion local, BoxPolynomial polynomial, Span<Vec3> values)
    {
        using Scratch scratch = new();
        Span<Vec3> points = Targets.Of(Targets.Points, group),
            normals = layer == Layer.Flux ? Targets.Of(Targets.Normals, group) : default,
            sums = scratch.Vectors(points.Length);
        LocalValues.Evaluate(layer, local, points, sums);
        Vec3 centre = far.Targets[group].Centre;
        for (int i = 0; i < points.Length; i++)
        {
            if (far.Lattice is Lattice lattice)
            {
                sums[i] += polynomial.At(layer, centre, points[i] - local.Ball.Centre, lattice);
            }

            values[i] += layer == Layer.Flux ? new Vec3(sums[i].Dot(normals[i]), 0, 0) : sums[i];
        }
    }
}
