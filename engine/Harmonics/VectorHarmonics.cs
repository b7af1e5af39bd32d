using System.Collections.Concurrent;

namespace Ehd.Engine;

/// <summary>
/// Scales the three families of vector harmonics. The part of a vector field whose Cartesian components have degree l
/// is a sum of Wₗ₊₁ = ∇Y + (l + 1) Y r̂, Xₗ = r̂ × ∇Y and Vₗ₋₁ = ∇Y − l Y r̂, on which A u = (r̂ × ∇) × u is l, −1 and
/// −(l + 1). So any scaling of the three is a quadratic in A, which is sparse.
/// </summary>
internal sealed class VectorHarmonics
{
    private static readonly ConcurrentDictionary<Basis, VectorHarmonics> Cache = new();

    private readonly Basis basis;
    private readonly (int To, int From, double Value)[] coupling;

    private VectorHarmonics(Basis basis)
    {
        this.basis = basis;
        List<(int, int, double)> entries = [];
        foreach ((int n, int m) in basis.Modes.Where(mode => mode.Order >= 0))
        {
            // Each component of r̂ × ∇ is antisymmetric; about x and y it joins the orders m and m + 1.
            double ladder = Math.Sqrt((n - m) * (n + m + 1) / (m == 0 ? 2.0 : 4.0));
            if (m < Math.Min(n, basis.Order))
            {
                Generator(0, n, -m - 1, m, ladder);
                Generator(1, n, m + 1, m, -ladder);
                if (m > 0)
                {
                    Generator(0, n, m + 1, -m, -ladder);
                    Generator(1, n, -m - 1, -m, -ladder);
                }
            }

            if (m > 0)
            {
                Generator(2, n, m, -m, m);
            }
        }

        coupling = [.. entries];

        void Generator(int axis, int n, int toOrder, int fromOrder, double value)
        {
            int to = basis.Index(n, toOrder),
                from = basis.Index(n, fromOrder);
            int next = (axis + 1) % 3 * basis.Count,
                last = (axis + 2) % 3 * basis.Count;
            entries.AddRange((last + to, next + from, value), (last + from, next + to, -value));
            entries.AddRange((next + to, last + from, -value), (next + from, last + to, value));
        }
    }

    public static VectorHarmonics Of(Basis basis) => Cache.GetOrAdd(basis, static key => new VectorHarmonics(key));

    /// <summary>Multiplies Wₗ₊₁, Xₗ and Vₗ₋₁ by factors[3l], factors[3l + 1] and factors[3l + 2].</summary>
    [MethodImpl(Hot)]
    public void Scale(Span<double> field, ReadOnlySpan<double> factors)
    {
        using Scratch scratch = new();
        Span<double> once = scratch.Zeros(field.Length),
            twice = scratch.Zeros(field.Length),
            weights = scratch.Span(factors.Length);
        foreach ((int to, int from, double value) in coupling)
        {
            once[to] += value * field[from];
        }

        foreach ((int to, int from, double value) in coupling)
        {
            twice[to] += value * once[from];
        }

        // The quadratic through the three points, by divided differences. Degree 0 has only W₁.
        for (int l = 0; l <= basis.Degree; l++)
        {
            double w = factors[3 * l],
                x = factors[3 * l + 1],
                v = factors[3 * l + 2];
            double slope = l == 0 ? 0 : (w - x) / (l + 1),
                bend = l == 0 ? 0 : (slope - (x - v) / l) / (2 * l + 1);
            (weights[3 * l], weights[3 * l + 1], weights[3 * l + 2]) = (
                w - l * (slope + bend),
                slope + (1 - l) * bend,
                bend
            );
        }

        for (int start = 0; start < field.Length; start += basis.Count)
        {
            for (int i = 0; i < basis.Count; i++)
            {
                int k = start + i,
                    l = 3 * basis.Modes[i].Degree;
                field[k] = weights[l] * field[k] + weights[l + 1] * once[k] + weights[l + 2] * twice[k];
            }
        }
    }
}
