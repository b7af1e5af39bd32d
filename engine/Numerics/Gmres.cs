namespace Ehd.Engine;

/// <summary>
/// Flexible GMRES with no restart. Callers fold a preconditioner into the operator, so the residual measures the error.
/// </summary>
internal static unsafe class Gmres
{
    private const int MaxIterations = 200;

    // A product's error reaches the solution in proportion to the residual that is left, so later ones may be rougher.
    // Each takes this share of what would be allowed.
    private const double SlackShare = 0.3;

    public static int Solve(LinearMap apply, ReadOnlySpan<double> b, Span<double> x, double tolerance) =>
        Solve(new Plain(apply), b, x, tolerance);

    /// <summary>
    /// Improves x until |b − A x| is below the tolerance or at rounding level. Returns the iterations, or −1 on
    /// failure.
    /// </summary>
    [MethodImpl(Hot)]
    public static int Solve(LinearSystem system, ReadOnlySpan<double> b, Span<double> x, double tolerance)
    {
        using Scratch scratch = new();
        int n = b.Length;
        double** krylov = stackalloc double*[MaxIterations + 1];
        double** directions = stackalloc double*[MaxIterations];
        double** triangle = stackalloc double*[MaxIterations];
        Span<double> cos = scratch.Span(MaxIterations),
            sin = scratch.Span(MaxIterations),
            g = scratch.Span(MaxIterations + 1);

        Span<double> next = new(krylov[0] = scratch.Pointer(n), n);
        next.Clear();
        if (x.ContainsAnyExcept(0.0))
        {
            system.Apply(x, next, 1);
        }

        Vectors.Add(-1, b, next);
        double length = -Vectors.Norm(next);
        g[0] = -length;

        // The residual's sign is turned.
        Span<double> residual = scratch.Span(system.HasBlocks ? n : 0);
        next[..residual.Length].CopyTo(residual);
        double whole = system.BlockNorm(b),
            left = system.BlockNorm(next);
        tolerance = Math.Max(tolerance, 2e-15 * whole);
        int k = 0;
        for (; !(left <= tolerance); k++)
        {
            if (k == MaxIterations || !double.IsFinite(g[k]))
            {
                x.Clear();
                return -1;
            }

            Vectors.Scale(1 / length, next, next);
            directions[k] = system.HasPreconditioner ? scratch.Pointer(n) : krylov[k];
            if (system.HasPreconditioner)
            {
                system.Precondition(next, new(directions[k], n));
            }

            next = new(krylov[k + 1] = scratch.Pointer(n), n);
            system.Apply(new(directions[k], n), next, Math.Max(1, SlackShare * whole / left));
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
            Vectors.Scale(sin[k] * sin[k], residual, residual);
            Vectors.Add(cos[k] * g[k] / diagonal, next[..residual.Length], residual);
            (g[k], g[k + 1]) = (cos[k] * g[k], -sin[k] * g[k]);
            left = system.HasBlocks ? system.BlockNorm(residual) : Math.Abs(g[k + 1]);
        }

        for (int i = k - 1; i >= 0; i--)
        {
            double weight = g[i] / triangle[i][i];
            Vectors.Add(-weight, new(triangle[i], i), g);
            Vectors.Add(weight, new(directions[i], n), x);
        }

        return k;
    }

    private sealed class Plain(LinearMap map) : LinearSystem
    {
        public override void Apply(ReadOnlySpan<double> x, Span<double> result, double slack) => map(x, result);
    }
}
