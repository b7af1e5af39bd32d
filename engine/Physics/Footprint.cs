namespace Ehd.Engine;

/// <summary>The memory that an evaluation takes, so that one that cannot fit is refused before it starts.</summary>
internal static class Footprint
{
    // Geometry, targets, Krylov vectors and the stages of a step.
    private const double BytesPerMode = 3000;

    // The expansions and translations of the fast sums.
    private const double BytesPerDrop = 1e5;

    private static readonly double Limit = 0.7 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>The operators of a drop whose rows are kept, with or without a field.</summary>
    public static RowSet Rows(Problem problem, Drop drop, bool field) =>
        new(problem.Charging.IsConvected || (field && problem.Alternation.Ratio(drop) != 1), drop.Lambda != 1);

    /// <summary>Fails if the drops' own operators do not fit. Their neighbours' rows come on top.</summary>
    public static void Require(Problem problem, Layout layout)
    {
        double bytes = 0;
        bool field = problem.Field.Uniform != 0 || problem.Field.Quadrupole != 0;
        for (int drop = 0; drop < layout.Drops; drop++)
        {
            Basis basis = layout[drop];
            double targets = basis.IsAxial ? basis.Degree + 1 : 2 * basis.Count;
            bytes += sizeof(double) * Rows(problem, problem.Drops[drop], field).Fields * targets * basis.Count;
        }

        Require(layout, bytes);
    }

    /// <summary>Fails if a run's samples, of at most 14 numbers for each mode, cannot fit.</summary>
    public static void RequireSamples(Layout layout, int samples)
    {
        double bytes = 14.0 * sizeof(double) * layout.Count * samples;
        if (bytes > Limit)
        {
            throw Refusal(Invariant($"The states at {samples} output times"), bytes);
        }
    }

    /// <summary>Fails if operators of this size do not fit beside the fields.</summary>
    public static void Require(Layout layout, double operatorBytes)
    {
        double bytes = operatorBytes + BytesPerMode * layout.Count + BytesPerDrop * layout.Drops;
        if (bytes > Limit)
        {
            throw Refusal(Invariant($"The operators at p = {layout.Degree}"), bytes);
        }
    }

    private static SolverFailure Refusal(string what, double bytes) =>
        new(
            Status.Unresolved,
            Invariant($"{what} need {bytes / 1e9:F1} GB; the limit is {Limit / 1e9:F1} GB, 70 % of the memory.")
        )
        {
            IsOfMachine = true,
        };
}
