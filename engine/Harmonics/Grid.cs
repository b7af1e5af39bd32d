using System.Collections.Concurrent;

namespace Ehd.Engine;

/// <summary>
/// Transforms between coefficients and values on the Gauss grid of degree q: q + 1 latitudes, and 2q + 2 longitudes
/// rounded up to a multiple of 4. Fields follow one another in both; eight cost the same as one.
/// </summary>
internal sealed unsafe class Grid
{
    private static readonly ConcurrentDictionary<(int, int, int, int), Grid> Cache = new();

    private Grid(Basis basis, int degree, int longitudes)
    {
        (double Node, double Weight)[] gauss = GaussLegendre.Rule(degree + 1);
        Rings = new RingTransform(basis, Array.ConvertAll(gauss, point => Math.Acos(point.Node)), longitudes);
        Count = Rings.Rings * Rings.Longitudes;
        (Directions, Weights, Sines) = (new Vec3[Count], new double[Count], new double[Count]);
        for (int i = 0; i < Count; i++)
        {
            (int ring, int column) = Math.DivRem(i, Rings.Longitudes);
            Directions[i] = Vec3.OnSphere(Rings.Theta[ring], Rings.Phi[column]);
            Weights[i] = gauss[ring].Weight * 2 * Math.PI / Rings.Longitudes;
            Sines[i] = Math.Sin(Rings.Theta[ring]);
        }
    }

    public RingTransform Rings { get; }

    public Basis Basis => Rings.Basis;

    public int Count { get; }

    public Vec3[] Directions { get; }

    /// <summary>The weights for an integral over the unit sphere.</summary>
    public double[] Weights { get; }

    /// <summary>sin θ at each point.</summary>
    public double[] Sines { get; }

    /// <summary>The grid of a degree. An axial basis needs only four longitudes.</summary>
    public static Grid Of(Basis basis, int degree) => basis.IsAxial ? Get(basis, degree, 4) : Covering(basis, degree);

    public static Grid Of(Basis basis) => Of(basis, basis.Degree);

    /// <summary>The grid with all its longitudes, even for an axial basis.</summary>
    public static Grid Covering(Basis basis, int degree) => Get(basis, degree, 2 * degree + 2);

    /// <summary>The values of the fields, or of their derivatives in θ.</summary>
    public void Synthesize(ReadOnlySpan<double> coefficients, Span<double> values, bool slope = false) =>
        Transform(coefficients, values, analysis: false, slope);

    /// <summary>The integrals of the fields against each harmonic, or against its derivative in θ.</summary>
    public void Analyze(ReadOnlySpan<double> values, Span<double> coefficients, bool slope = false) =>
        Transform(values, coefficients, analysis: true, slope);

    public void AnalyzeScalar(ReadOnlySpan<double> values, Span<double> coefficients)
    {
        Analyze(values, coefficients);
        Basis.SymmetriseScalar(coefficients);
    }

    public void AnalyzeVector(ReadOnlySpan<double> values, Span<double> coefficients)
    {
        Analyze(values, coefficients);
        Basis.SymmetriseVector(coefficients);
    }

    /// <summary>For k fields, 3k runs of values: the fields, then (1/sin θ) ∂/∂φ of each, then ∂/∂θ of each.</summary>
    [MethodImpl(Hot)]
    public void SynthesizeWithGradient(ReadOnlySpan<double> coefficients, Span<double> values)
    {
        using Scratch scratch = new();
        int size = values.Length / 3;
        Span<double> both = scratch.Span(2 * coefficients.Length);
        coefficients.CopyTo(both);
        Basis.DifferentiatePhi(coefficients, both[coefficients.Length..]);
        Synthesize(both, values[..(2 * size)]);
        Synthesize(coefficients, values[(2 * size)..], slope: true);
        for (int start = size; start < 2 * size; start += Count)
        {
            for (int i = 0; i < Count; i++)
            {
                values[start + i] /= Sines[i];
            }
        }
    }

    /// <summary>
    /// The transpose of <see cref="SynthesizeWithGradient"/> for one scalar: ∫ (a Y + b Y_φ / sin θ + c Y_θ). It
    /// destroys b.
    /// </summary>
    [MethodImpl(Hot)]
    public void AnalyzeWithGradient(Span<double> values, Span<double> coefficients)
    {
        using Scratch scratch = new();
        for (int i = 0; i < Count; i++)
        {
            values[Count + i] /= -Sines[i];
        }

        Span<double> both = scratch.Span(2 * Basis.Count),
            slope = scratch.Span(Basis.Count);
        Analyze(values[..(2 * Count)], both);
        Analyze(values[(2 * Count)..], slope, slope: true);
        Basis.DifferentiatePhi(both[Basis.Count..], coefficients);
        Vectors.Add(1, both[..Basis.Count], coefficients);
        Vectors.Add(1, slope, coefficients);
        Basis.SymmetriseScalar(coefficients);
    }

    /// <summary>The largest magnitude that any of the fields takes on the grid.</summary>
    public double MaxAbs(ReadOnlySpan<double> coefficients)
    {
        using Scratch scratch = new();
        Span<double> values = scratch.Span(coefficients.Length / Basis.Count * Count);
        Synthesize(coefficients, values);
        return Vectors.MaxAbs(values);
    }

    // A key of numbers alone is hashed several times as fast as one with a reference.
    private static Grid Get(Basis basis, int degree, int longitudes)
    {
        (int, int, int, int) key = (basis.Degree, basis.Order, degree, longitudes);
        return Cache.TryGetValue(key, out Grid? known) ? known : Cache.GetOrAdd(key, new Grid(basis, degree, longitudes));
    }

    [MethodImpl(Hot)]
    private void Transform(ReadOnlySpan<double> input, Span<double> output, bool analysis, bool slope)
    {
        (int inputSize, int outputSize) = analysis ? (Count, Basis.Count) : (Basis.Count, Count);
        int fields = input.Length / inputSize;
        ArgumentOutOfRangeException.ThrowIfLessThan(output.Length, fields * outputSize);
        fixed (
            double* from = input,
                to = output
        )
        {
            for (int first = 0; first < fields; first += Lanes)
            {
                Dispatch(
                    new GridTransform(
                        this,
                        from + first * inputSize,
                        to + first * outputSize,
                        Math.Min(Lanes, fields - first),
                        analysis,
                        slope
                    )
                );
            }
        }
    }
}
