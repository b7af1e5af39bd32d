namespace Ehd.Engine;

/// <summary>One drop's part of the work on two fields over all drops.</summary>
internal delegate void DropWork(int drop, ReadOnlySpan<double> field, Span<double> result);

/// <summary>
/// The surfaces of all drops, and the Galerkin layer operators among them. Each drop has its own degree: fields
/// follow the <see cref="Layout"/>, and the drops' targets follow one another in the same order.
/// </summary>
internal sealed class Boundary
{
    // With fewer drops, a thread costs more to wake than their share of a field does.
    private const int FewestToShare = 8;

    private readonly int[] firstTargets;
    private readonly LayerSums sums;
    private readonly DropWork project;

    public Boundary(Collocation[] collocations, double tolerance, Workers workers, Surroundings around = default)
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
        sums = LayerSums.For(Surfaces, new(Points, Normals, firstTargets, collocations), around, tolerance, workers);
        project = (drop, _, result) =>
            Project(drop, result.Length == Layout.Count ? Layout.Scalar(result, drop) : Layout.Vector(result, drop));
    }

    public Collocation[] Collocations { get; }

    public Layout Layout { get; }

    public Workers Workers { get; }

    /// <summary>The error allowed in quadrature and de-aliasing.</summary>
    public double Tolerance { get; }

    public Surface[] Surfaces { get; }

    public bool IsFast => sums is FastSums;

    /// <summary>The targets of all drops.</summary>
    public Vec3[] Points { get; }

    /// <summary>The area normal at each target.</summary>
    public Vec3[] Normals { get; }

    /// <summary>
    /// The sum at each target, which <see cref="Add"/> builds up and <see cref="Project(Span{double})"/> takes away.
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
        sums.Plan();
        return sums.Pierced();
    }

    public long RowBytes(int drop, RowSet set) => sums.RowBytes(drop, set);

    /// <summary>Keeps the rows of some operators for each drop.</summary>
    public void Assemble(Func<int, RowSet> rows) => sums.Assemble(rows);

    /// <summary>
    /// Adds the layer of a field over all drops to the values. It may err by `slack` times the tolerance.
    /// </summary>
    public void Add(Layer layer, ReadOnlySpan<double> density, double slack = 1) =>
        sums.Add(layer, density, Values, slack);

    /// <summary>
    /// Turns the values into a scalar or a vector field, according to the size of the result, and clears them.
    /// </summary>
    public void Project(Span<double> result) => ForEachDrop(default, result, project);

    public bool HasRows(Layer layer, int drop) => sums[drop].HasRows(layer);

    /// <summary>Replaces a drop's density by its layer on the drop itself, from the rows that are kept.</summary>
    public void ApplyOwn(Layer layer, int drop, Span<double> density)
    {
        sums[drop].AddOwn(layer, density, Own(Values, drop));
        Project(drop, density);
    }

    /// <summary>Runs work that touches only one drop's share of the result, on all threads if there are many.</summary>
    public unsafe void ForEachDrop(ReadOnlySpan<double> field, Span<double> result, DropWork work)
    {
        if (Surfaces.Length < FewestToShare)
        {
            for (int drop = 0; drop < Surfaces.Length; drop++)
            {
                work(drop, field, result);
            }

            return;
        }

        fixed (
            double* from = field,
                to = result
        )
        {
            Share(from, field.Length, to, result.Length, work);
        }
    }

    private unsafe void Share(double* field, int length, double* result, int resultLength, DropWork work) =>
        Workers.For(Surfaces.Length, drop => work(drop, new(field, length), new(result, resultLength)));

    private void Project(int drop, Span<double> result)
    {
        Span<Vec3> values = Own(Values, drop);
        if (result.Length == Layout[drop].Count)
        {
            Collocations[drop].ProjectScalar(values, result);
        }
        else
        {
            Collocations[drop].ProjectVector(values, result);
        }

        values.Clear();
    }
}
