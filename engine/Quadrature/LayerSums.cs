namespace Ehd.Engine;

/// <summary>What lies round the drops, and whether fast sums are forced on or off. The default is free space.</summary>
internal readonly record struct Surroundings(Wall? Wall, PeriodicBox Box, bool? FastSums)
{
    public static Surroundings Of(Problem problem, bool? fastSums) =>
        new(problem.Floor.IsPresent ? problem.Floor : null, problem.Cell, fastSums);
}

/// <summary>Points in groups that each lie close together. The arrays' contents may change between plans.</summary>
/// <param name="Points">The points, group after group.</param>
/// <param name="Normals">Their area normals, or none if no flux is wanted.</param>
/// <param name="Starts">Where each group starts, and then the number of points.</param>
/// <param name="Collocations">If the groups are the drops' own targets, their places on the drops.</param>
internal sealed record Targets(Vec3[] Points, Vec3[] Normals, int[] Starts, Collocation[]? Collocations)
{
    public int Groups => Starts.Length - 1;

    public Span<Vec3> Of(Vec3[] all, int group) => all.AsSpan(Starts[group]..Starts[group + 1]);
}

/// <summary>The layers of all drops and of their images, at a set of targets.</summary>
internal abstract class LayerSums(Surface[] surfaces, Targets targets, double tolerance)
{
    // Below either count, the expansions cost more than they save.
    private const int FewestDrops = 8,
        FewestTargets = 500;

    protected Surface[] Surfaces { get; } = surfaces;

    protected Layout Layout { get; } = new(surfaces.Select(surface => surface.Basis));

    protected Targets Targets { get; } = targets;

    protected double Tolerance { get; } = tolerance;

    /// <summary>Each drop's quadrature, at the targets that take it.</summary>
    protected LayerPotentials[] Layers { get; init; } = [];

    /// <summary>The same for its image in a wall.</summary>
    protected WallImages?[] Images { get; } = new WallImages?[surfaces.Length];

    /// <summary>The threads that share out the drops. The others share out one drop's targets.</summary>
    protected Workers ByDrop { get; init; } = Workers.Single;

    public LayerPotentials this[int drop] => Layers[drop];

    /// <summary>The choice depends on the counts alone, so a resumed run makes the same one.</summary>
    public static LayerSums For(
        Surface[] surfaces,
        Targets targets,
        Surroundings around,
        double tolerance,
        Workers workers
    )
    {
        bool isWorthwhile = surfaces.Length >= FewestDrops && targets.Points.Length >= FewestTargets;
        return around.Box.IsPresent || (around.FastSums ?? isWorthwhile)
            ? new FastSums(surfaces, targets, around, tolerance, workers)
            : new DirectSums(surfaces, targets, around.Wall, tolerance, workers);
    }

    /// <summary>Chooses the rules for the surfaces and targets as they are now.</summary>
    public abstract void Plan();

    /// <summary>
    /// Adds the layer of a field over all drops to the value at each target. Expansions may err by `slack` times the
    /// tolerance.
    /// </summary>
    public abstract void Add(Layer layer, ReadOnlySpan<double> density, Vec3[] values, double slack);

    /// <summary>The first drop with a target just inside it, or −1.</summary>
    public int Pierced() => Array.FindIndex(Layers, static layer => layer.IsPierced);

    public long RowBytes(int drop, RowSet set) => Layers[drop].RowBytes(set) + (Images[drop]?.RowBytes(set) ?? 0);

    public void Assemble(Func<int, RowSet> rows) =>
        ByDrop.For(Layers.Length, drop =>
        {
            Layers[drop].Assemble(rows(drop));
            Images[drop]?.Assemble(rows(drop));
        });

    /// <summary>A drop's share of a scalar or a vector field.</summary>
    protected ReadOnlySpan<double> Share(ReadOnlySpan<double> density, int drop) =>
        density.Length == Layout.Count ? Layout.Scalar(density, drop) : Layout.Vector(density, drop);

    /// <summary>Plans a drop's quadrature. Its own targets, if there are any, start at `first`.</summary>
    protected void PlanLayers(int drop, int first)
    {
        Collocation? own = Targets.Collocations?[drop];
        Layers[drop].Plan(Tolerance, first, own?.Poles, own?.SingularDegree ?? 0);
        Images[drop]?.Plan(Tolerance);
    }
}
