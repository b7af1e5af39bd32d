namespace Ehd.Engine;

/// <summary>
/// Anderson acceleration of the iteration x ← x − g(x), for a residual g whose Jacobian is near the identity.
/// </summary>
internal sealed class Anderson
{
    private const int Depth = 40;

    // A secant that adds less than this fraction of its length to the newer ones would only bring in their
    // nonlinearity.
    private const double Independence = 1e-3;

    private readonly List<(double[] Step, double[] Change)> secants = [];
    private (double[] X, double[] Residual)? previous;

    /// <summary>The next iterate.</summary>
    public double[] Next(double[] x, double[] residual)
    {
        if (previous is var (oldX, oldResidual))
        {
            secants.Insert(0, (Vectors.Sum(x, -1, oldX), Vectors.Sum(residual, -1, oldResidual)));
        }

        previous = (x, residual);
        double[] next = [.. x],
            rest = [.. residual];
        List<(double[] Step, double[] Change)> orthonormal = [];
        foreach ((double[] Step, double[] Change) secant in secants.Take(Depth))
        {
            double[] step = [.. secant.Step],
                change = [.. secant.Change];
            foreach ((double[] newerStep, double[] newerChange) in orthonormal)
            {
                double overlap = Vectors.Dot(change, newerChange);
                Vectors.Add(-overlap, newerChange, change);
                Vectors.Add(-overlap, newerStep, step);
            }

            double length = Vectors.Norm(change);
            if (length > Independence * Vectors.Norm(secant.Change))
            {
                Vectors.Scale(1 / length, change, change);
                Vectors.Scale(1 / length, step, step);
                orthonormal.Add((step, change));
                double weight = Vectors.Dot(rest, change);
                Vectors.Add(-weight, change, rest);
                Vectors.Add(-weight, step, next);
            }
        }

        Vectors.Add(-1, rest, next);
        return next;
    }
}
