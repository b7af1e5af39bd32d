namespace Ehd.Engine;

/// <summary>A sparse linear map: each entry of the result is a weighted sum of a few of the argument's.</summary>
internal sealed class Stencil
{
    public Stencil(int count, Func<int, (int From, double Weight)[]> row)
    {
        Rows = new (int, double)[count][];
        for (int i = 0; i < count; i++)
        {
            Rows[i] = row(i);
        }
    }

    public (int From, double Weight)[][] Rows { get; }

    /// <summary>The map that copies entries, with 0 where the index is negative.</summary>
    public static Stencil Picking(int count, Func<int, int> index) =>
        new(count, i => index(i) is >= 0 and int from ? [(from, 1)] : []);

    [MethodImpl(Hot)]
    public double[] Times(ReadOnlySpan<double> x)
    {
        double[] result = new double[Rows.Length];
        for (int i = 0; i < result.Length; i++)
        {
            foreach ((int from, double weight) in Rows[i])
            {
                result[i] += weight * x[from];
            }
        }

        return result;
    }
}
