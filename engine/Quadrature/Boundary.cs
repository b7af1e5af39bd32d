namespace Ehd.Engine;

/// <summary>
/// The surfaces of all drops, and the Galerkin layer operators among them. A field over all drops is one block of
/// coefficients for each drop.
/// </summary>
internal sealed class Boundary
{
    private readonly LayerPotentials[] layers;
    private readonly Workers workers;
    private readonly Reflections? reflections;
    private readonly WallImages[]? images;

    public Boundary(Collocation collocation, int drops, double tolerance, Workers workers, Wall? wall = null)
    {
        (Collocation, Tolerance, this.workers) = (collocation, tolerance, workers);
        int targets = drops * collocation.Poles.Length;
        (Points, Normals, Values) = (new Vec3[targets], new Vec3[targets], new Vec3[targets]);
        Surfaces = [.. Enumerable.Range(0, drops).Select(_ => new Surface(collocation.Basis))];
        layers = Array.ConvertAll(Surfaces, surface => new LayerPotentials(surface, Points, Normals, workers));
        if (wall is { IsPresent: true } present)
        {
            reflections = new Reflections(present, targets);
            images = Array.ConvertAll(Surfaces, surface => new WallImages(surface, reflections, workers));
        }
    }

    public Collocation Collocation { get; }

    public Basis Basis => Collocation.Basis;

    /// <summary>The error allowed in quadrature and de-aliasing.</summary>
    public double Tolerance { get; }

    public Surface[] Surfaces { get; }

    /// <summary>The targets of all drops.</summary>
    public Vec3[] Points { get; }

    /// <summary>The area normal at each target.</summary>
    public Vec3[] Normals { get; }

    /// <summary>
    /// The sum at each target, which <see cref="Add"/> builds up and <see cref="Project"/> takes away.
    /// </summary>
    public Vec3[] Values { get; }

    /// <summary>Takes new positions, and computes their geometry. Returns whether any has changed.</summary>
    public bool Move(double[] positions)
    {
        bool moved = false;
        workers.For(Surfaces.Length, drop =>
        {
            int count = Collocation.Poles.Length;
            Span<double> position = positions.Block(drop, 3 * Basis.Count);
            if (!Surfaces[drop].Position.SequenceEqual(position))
            {
                moved = true;
                Surfaces[drop].Update(position, Tolerance);
                Collocation.Locate(
                    Surfaces[drop],
                    Points.AsSpan(drop * count, count),
                    Normals.AsSpan(drop * count, count)
                );
            }
        });
        return moved;
    }

    /// <summary>Chooses the rules for the present surfaces. Returns a drop that another has entered, or −1.</summary>
    public int Plan()
    {
        Array.Clear(Values);
        reflections?.Follow(Points, Normals);
        for (int drop = 0; drop < layers.Length; drop++)
        {
            layers[drop]
                .Plan(Tolerance, drop * Collocation.Poles.Length, Collocation.Poles, Collocation.SingularDegree);
            images?[drop].Plan(Tolerance);
        }

        return Array.FindIndex(layers, static layer => layer.IsPierced);
    }

    public long RowBytes(int drop, RowSet set) => layers[drop].RowBytes(set) + (images?[drop].RowBytes(set) ?? 0);

    public void Assemble(int drop, RowSet set)
    {
        layers[drop].Assemble(set);
        images?[drop].Assemble(set);
    }

    /// <summary>Adds the layer of one drop's density to the values at all targets.</summary>
    public void Add(Layer layer, int drop, ReadOnlySpan<double> density)
    {
        layers[drop].Add(layer, density, Values);
        images?[drop].Add(layer, density, Values);
    }

    /// <summary>
    /// Turns the values into a scalar or a vector field, according to the size of the result, and clears them.
    /// </summary>
    public void Project(Span<double> result)
    {
        int count = Collocation.Poles.Length,
            size = result.Length / Surfaces.Length;
        for (int drop = 0; drop < Surfaces.Length; drop++)
        {
            if (size == Basis.Count)
            {
                Collocation.ProjectScalar(Values.AsSpan(drop * count, count), result.Block(drop, size));
            }
            else
            {
                Collocation.ProjectVector(Values.AsSpan(drop * count, count), result.Block(drop, size));
            }
        }

        Array.Clear(Values);
    }
}
