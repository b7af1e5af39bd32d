namespace Ehd.Engine;

/// <summary>The numerical settings that all solvers share.</summary>
public sealed record SolverOptions
{
    /// <summary>The absolute error wanted in the shape, Γ or the velocity. If null, 1e-8 for a steady state and 1e-6 otherwise.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The pinned degree p. If null, p follows the tolerance.</summary>
    public int? Degree { get; init; }

    /// <summary>Whether an axisymmetric case takes the m = 0 shortcut. If false, it is solved in 3D in the frame given.</summary>
    public bool UseSymmetry { get; init; } = true;

    /// <summary>The most threads to use. Results do not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Ends the computation with <see cref="Status.Cancelled"/>, keeping what is finished.</summary>
    public CancellationToken Cancellation { get; init; }

    internal void Validate()
    {
        if (Tolerance is double tolerance)
        {
            Require.That(
                tolerance >= Limits.MinTolerance && tolerance <= Limits.MaxTolerance,
                "tol",
                tolerance,
                Invariant($"from {Limits.MinTolerance} to {Limits.MaxTolerance}"));
        }

        if (Degree is int p)
        {
            Require.That(p >= Limits.MinDegree && p <= Limits.MaxDegree, "p", p, Invariant($"from {Limits.MinDegree} to {Limits.MaxDegree}"));
        }

        Require.That(Threads >= 1, "threads", Threads, "at least 1");
    }
}
