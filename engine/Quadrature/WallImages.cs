namespace Ehd.Engine;

/// <summary>
/// The images in a <see cref="Wall"/> of one surface's layers. They are layers of the surface itself at the targets'
/// reflections, so the rules for near and far targets serve them at any gap.
/// </summary>
internal sealed class WallImages
{
    private readonly Reflections targets;
    private readonly LayerPotentials layers;

    public WallImages(Surface surface, Reflections targets, Workers workers) =>
        (this.targets, layers) = (targets, new(surface, targets.Points, targets.Normals, workers));

    public void Plan(double tolerance) => layers.Plan(tolerance);

    public long RowBytes(RowSet set) => layers.RowBytes(Kept(set));

    public void Assemble(RowSet set) => layers.Assemble(Kept(set));

    /// <summary>Adds the image of a density's layer to the value at each target.</summary>
    [MethodImpl(Hot)]
    public void Add(Layer layer, ReadOnlySpan<double> density, Vec3[] values, double digits = 1)
    {
        (Layer image, double sign) = layer switch
        {
            Layer.Stokeslet => (Layer.StokesletImage, 1),
            Layer.Stresslet => (Layer.StressletImage, 1),
            _ => (layer, targets.Parity),
        };
        Vec3[] sums = targets.Sums;
        Array.Clear(sums);
        layers.Add(image, density, sums, digits);
        for (int i = 0; i < sums.Length; i++)
        {
            values[i] += sign * Wall.Reflect(sums[i]);
        }
    }

    // The stresslet's image is no symmetric tensor, so it is summed anew each time.
    private static RowSet Kept(RowSet set) => set with { Stresslet = false };
}

/// <summary>The reflections of some targets in a wall, which all surfaces share.</summary>
internal sealed class Reflections(Wall wall, int count)
{
    public int Parity { get; } = wall.Parity;

    public Vec3[] Points { get; } = new Vec3[count];

    public Vec3[] Normals { get; } = new Vec3[count];

    /// <summary>Room for a value at each.</summary>
    public Vec3[] Sums { get; } = new Vec3[count];

    /// <summary>Takes the targets as they are now. Only the flux needs their normals.</summary>
    public void Follow(Vec3[] points, Vec3[] normals)
    {
        Array.ConvertAll(points, Wall.Reflect).CopyTo(Points, 0);
        Array.ConvertAll(normals, Wall.Reflect).CopyTo(Normals, 0);
    }
}
