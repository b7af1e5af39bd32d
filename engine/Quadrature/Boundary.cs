namespace Ehd.Engine;

/// <summary>
/// The surfaces of all drops, and the Galerkin layer operators among them. Each drop has its own degree: fields
/// follow the <see cref="Layout"/>, and the drops' targets follow one another in the same order.
/// </summary>
internal sealed class Boundary
{
    private readonly LayerPotentials[] layers;
    private readonly int[] firstTargets;
    private readonly Reflections? reflections;
    private readonly WallImages[]? images;

    public Boundary(Collocation[] collocations, double tolerance, Workers workers, Wall? wall = null)
    {
        (Collocations, Tolerance, Workers) = (collocations, tolerance, workers);
        Layout = new(collocations.Select(collocation => collocation.Basis));
        firstTargets = new int[collocations.Length + 1];
        for (int drop = 0; drop < collocations.Length; drop++)
        {
            firstTargets[drop + 1] = firstTargets[drop] + collocations[drop].Poles.Length;
        }

        int targets = firstTargets[^1];
        (Points, Normals, Values) = (new Vec3[targets], new Vec3[targets], new Vec3[targets]);
        Surfaces = Array.ConvertAll(collocations, collocation => new Surface(collocation.Basis));
        layers = Array.ConvertAll(Surfaces, surface => new LayerPotentials(surface, Points, Normals, workers));
        if (wall is { IsPresent: true } present)
        {
            reflections = new Reflections(present, targets);
            images = Array.ConvertAll(Surfaces, surface => new WallImages(surface, reflections, workers));
        }
    }

    public Collocation[] Collocations { get; }

    public Layout Layout { get; }

    public Workers Workers { get; }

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

    /// <summary>A drop's share of the points, the normals or the values.</summary>
    public Span<Vec3> Own(Vec3[] all, int drop) => all.AsSpan(firstTargets[drop]..firstTargets[drop + 1]);

    /// <summary>The drop that a target lies on.</summary>
    public int DropOf(int target) => Array.BinarySearch(firstTargets, target) is var at && at >= 0 ? at : ~at - 1;

    /// <summary>Takes new positions, and computes their geometry. Returns whether any has changed.</summary>
    public bool Move(double[] positions)
    {
        bool moved = false;
        Workers.For(Surfaces.Length, drop =>
        {
            Span<double> position = Layout.Vector(positions, drop);
            if (!Surfaces[drop].Position.SequenceEqual(position))
            {
                moved = true;
                Surfaces[drop].Update(position, Tolerance);
                Collocations[drop].Locate(Surfaces[drop], Own(Points, drop), Own(Normals, drop));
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
            Collocation own = Collocations[drop];
            layers[drop].Plan(Tolerance, firstTargets[drop], own.Poles, own.SingularDegree);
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
        for (int drop = 0; drop < Surfaces.Length; drop++)
        {
            if (result.Length == Layout.Count)
            {
                Collocations[drop].ProjectScalar(Own(Values, drop), Layout.Scalar(result, drop));
            }
            else
            {
                Collocations[drop].ProjectVector(Own(Values, drop), Layout.Vector(result, drop));
            }
        }

        Array.Clear(Values);
    }
}
