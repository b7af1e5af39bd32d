namespace Ehd.Engine;

/// <summary>One state that a solver was asked for, or the reason why there is none.</summary>
public sealed class Solution
{
    internal Solution(
        (Status Status, string Message) verdict,
        Snapshot? snapshot,
        double capillaryNumber,
        int evaluations,
        double? growthRate = null
    ) =>
        (Status, Message, Snapshot, CaE, Evaluations, GrowthRate) = (
            verdict.Status,
            verdict.Message,
            snapshot,
            capillaryNumber,
            evaluations,
            growthRate
        );

    /// <summary>How the solver ended.</summary>
    public Status Status { get; }

    /// <summary>The reason for the status. When that is Ok, a warning or nothing.</summary>
    public string Message { get; }

    /// <summary>The state; null unless the status is Ok or NotConverged.</summary>
    public Snapshot? Snapshot { get; }

    /// <summary>
    /// The capillary number: the problem's, or the one found for a fold or a point of a branch. NaN if none was found.
    /// </summary>
    public double CaE { get; }

    /// <summary>
    /// On a branch, the largest growth rate of a disturbance, to about four digits: the shape is stable if it is below
    /// 0. Translation is left out, and so are disturbances that the case's symmetry excludes.
    /// </summary>
    public double? GrowthRate { get; }

    /// <summary>The number of velocity evaluations so far.</summary>
    public int Evaluations { get; }
}

/// <summary>The steady shapes that are connected to the sphere.</summary>
public sealed class Branch
{
    internal Branch(Status status, string message, IReadOnlyList<Solution> points, IReadOnlyList<Solution> folds) =>
        (Status, Message, Points, Folds) = (status, message, points, folds);

    /// <summary>
    /// Ok if the branch was followed out of the range of Ca_E or past a fold, and otherwise why it ends. Its points are
    /// kept.
    /// </summary>
    public Status Status { get; }

    /// <summary>The reason for the status. When that is Ok, a warning or nothing.</summary>
    public string Message { get; }

    /// <summary>The shapes in order from the sphere, the folds among them.</summary>
    public IReadOnlyList<Solution> Points { get; }

    /// <summary>The points where the branch turns back in Ca_E.</summary>
    public IReadOnlyList<Solution> Folds { get; }
}
