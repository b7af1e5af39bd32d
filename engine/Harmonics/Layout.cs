namespace Ehd.Engine;

/// <summary>
/// The basis of each drop, and its place in a field over all drops. The drops follow one another, each with all its
/// components. A phasor is two such fields, one after the other.
/// </summary>
internal sealed class Layout
{
    private readonly Basis[] bases;
    private readonly int[] starts;

    public Layout(IEnumerable<Basis> bases)
    {
        this.bases = [.. bases];
        starts = new int[Drops + 1];
        for (int drop = 0; drop < Drops; drop++)
        {
            starts[drop + 1] = starts[drop] + this[drop].Count;
            Degree = Math.Max(Degree, this[drop].Degree);
        }
    }

    public int Drops => bases.Length;

    /// <summary>The length of a scalar field.</summary>
    public int Count => starts[^1];

    /// <summary>The highest degree.</summary>
    public int Degree { get; }

    public bool IsAxial => bases[0].IsAxial;

    public IReadOnlyList<Basis> Bases => bases;

    public Basis this[int drop] => bases[drop];

    public static Layout Uniform(Basis basis, int drops) => new(Enumerable.Repeat(basis, drops));

    public static Layout Uniform(Setting setting, int p) =>
        Uniform(Basis.Of(p, setting.IsAxial), setting.Problem.Drops.Count);

    /// <summary>The layout with a new degree for each drop, which is given its index and its present degree.</summary>
    public Layout WithDegrees(Func<int, int, int> degree) =>
        new(bases.Select((basis, drop) => basis.WithDegree(degree(drop, basis.Degree))));

    public bool IsSameAs(Layout other) => bases.AsSpan().SequenceEqual(other.bases);

    /// <summary>Where a drop starts in a scalar field.</summary>
    public int Start(int drop) => starts[drop];

    /// <summary>A drop's share of a scalar field, or of one part of a phasor.</summary>
    public Span<double> Scalar(Span<double> field, int drop, int part = 0) =>
        field.Slice(part * Count + starts[drop], bases[drop].Count);

    public ReadOnlySpan<double> Scalar(ReadOnlySpan<double> field, int drop, int part = 0) =>
        field.Slice(part * Count + starts[drop], bases[drop].Count);

    public Span<double> Scalar(double[] field, int drop, int part = 0) => Scalar(field.AsSpan(), drop, part);

    /// <summary>A drop's share of a vector field.</summary>
    public Span<double> Vector(Span<double> field, int drop) => field.Slice(3 * starts[drop], 3 * bases[drop].Count);

    public ReadOnlySpan<double> Vector(ReadOnlySpan<double> field, int drop) =>
        field.Slice(3 * starts[drop], 3 * bases[drop].Count);

    public Span<double> Vector(double[] field, int drop) => Vector(field.AsSpan(), drop);

    /// <summary>A scalar field or a phasor in another layout, padded with zeros or truncated.</summary>
    public double[] ConvertScalar(ReadOnlySpan<double> field, Layout other)
    {
        int parts = field.Length / Count;
        double[] result = new double[parts * other.Count];
        for (int part = 0; part < parts; part++)
        {
            for (int drop = 0; drop < Drops; drop++)
            {
                Convert(drop, Scalar(field, drop, part), other, other.Scalar(result, drop, part));
            }
        }

        return result;
    }

    public double[] ConvertVector(ReadOnlySpan<double> field, Layout other)
    {
        double[] result = new double[3 * other.Count];
        for (int drop = 0; drop < Drops; drop++)
        {
            Convert(drop, Vector(field, drop), other, other.Vector(result, drop));
        }

        return result;
    }

    private void Convert(int drop, ReadOnlySpan<double> fields, Layout other, Span<double> result) =>
        (this[drop] == other[drop] ? fields : this[drop].Convert(fields, other[drop])).CopyTo(result);
}
