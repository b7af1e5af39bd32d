namespace Ehd.Engine;

internal delegate void LinearMap(ReadOnlySpan<double> x, Span<double> result);

/// <summary>
/// GMRES with no restart. Callers fold their preconditioner into the operator, so the residual measures the error.
/// </summary>
internal static unsafe class Gmres
{
    private const int MaxIterations = 200;

    /// <summary>
    /// Improves x until |b − A x| is below the tolerance or at rounding level. Returns the iterations, or −1 on
    /// failure.
    /// </summary>
    [MethodImpl(Hot)]
    public static int Solve(LinearMap apply, ReadOnlySpan<double> b, Span<double> x, double tolerance)
    {
        using Scratch scratch = new();
        int n = b.Length;
        double** krylov = stackalloc double*[MaxIterations + 1];
        double** triangle = stackalloc double*[MaxIterations];
        Span<double> cos = scratch.Span(MaxIterations),
            sin = scratch.Span(MaxIterations),
            g = scratch.Span(MaxIterations + 1);

        Span<double> next = new(krylov[0] = scratch.Pointer(n), n);
        next.Clear();
        if (x.ContainsAnyExcept(0.0))
        {
            apply(x, next);
        }

        Vectors.Add(-1, b, next);
        double length = -Vectors.Norm(next);
        g[0] = -length;
        tolerance = Math.Max(tolerance, 2e-15 * Vectors.Norm(b));
        int k = 0;
        for (; !(Math.Abs(g[k]) <= tolerance); k++)
        {
            if (k == MaxIterations || !double.IsFinite(g[k]))
            {
                x.Clear();
                return -1;
            }

            Vectors.Scale(1 / length, next, next);
            next = new(krylov[k + 1] = scratch.Pointer(n), n);
            apply(new(krylov[k], n), next);
            double* h = triangle[k] = scratch.Pointer(k + 1);
            for (int i = 0; i <= k; i++)
            {
                h[i] = Vectors.Dot(next, new(krylov[i], n));
                Vectors.Add(-h[i], new(krylov[i], n), next);
            }

            for (int i = 0; i < k; i++)
            {
                (h[i], h[i + 1]) = (cos[i] * h[i] + sin[i] * h[i + 1], cos[i] * h[i + 1] - sin[i] * h[i]);
            }

            length = Vectors.Norm(next);
            double diagonal = double.Hypot(h[k], length);
            (cos[k], sin[k], h[k]) = (h[k] / diagonal, length / diagonal, diagonal);
            (g[k], g[k + 1]) = (cos[k] * g[k], -sin[k] * g[k]);
        }

        for (int i = k - 1; i >= 0; i--)
        {
            double weight = g[i] / triangle[i][i];
            Vectors.Add(-weight, new(triangle[i], i), g);
            Vectors.Add(weight, new(krylov[i], n), x);
        }

        return k;
    }
}
