namespace Ehd.Engine;

/// <summary>
/// Anderson acceleration of the iteration x ← x − g(x), for a residual g whose Jacobian is near the identity.
/// </summary>
internal sealed class Anderson
{
    private const int Depth = 60;

    // A secant that adds less than this fraction of its length to the newer ones would only bring in their
    // nonlinearity.
    private const double Independence = 1e-3;

    private readonly List<(double[] Step, double[] Change)> secants = [];
    private (double[] X, double[] Residual)? previous;

    /// <summary>Starts on other equations. The secants stay if those have nearly the same Jacobian.</summary>
    public void Restart(bool keepsSecants)
    {
        previous = null;
        if (!keepsSecants)
        {
            secants.Clear();
        }
    }

    /// <summary>The next iterate.</summary>
    [MethodImpl(Hot)]
    public double[] Next(double[] x, double[] residual)
    {
        if (previous is var (oldX, oldResidual))
        {
            secants.Insert(0, (Vectors.Sum(x, -1, oldX), Vectors.Sum(residual, -1, oldResidual)));
        }

        previous = (x, residual);
        using Scratch scratch = new();
        (int n, int depth) = (x.Length, Math.Min(secants.Count, Depth));
        double[] next = [.. x];
        Span<double> rest = scratch.Span(n),
            steps = scratch.Span(depth * n),
            changes = scratch.Span(depth * n);
        residual.CopyTo(rest);
        for (int k = 0, kept = 0; k < depth; k++)
        {
            Span<double> step = steps.Block(kept, n),
                change = changes.Block(kept, n);
            secants[k].Step.CopyTo(step);
            secants[k].Change.CopyTo(change);
            for (int newer = 0; newer < kept; newer++)
            {
                double overlap = Vectors.Dot(change, changes.Block(newer, n));
                Vectors.Add(-overlap, changes.Block(newer, n), change);
                Vectors.Add(-overlap, steps.Block(newer, n), step);
            }

            double length = Vectors.Norm(change);
            if (length > Independence * Vectors.Norm(secants[k].Change))
            {
                Vectors.Scale(1 / length, change, change);
                Vectors.Scale(1 / length, step, step);
                double weight = Vectors.Dot(rest, change);
                Vectors.Add(-weight, change, rest);
                Vectors.Add(-weight, step, next);
                kept++;
            }
        }

        Vectors.Add(-1, rest, next);
        return next;
    }
}
