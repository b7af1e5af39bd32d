namespace Ehd.Engine;

/// <summary>The numerical settings that all solvers share.</summary>
public sealed record SolverOptions
{
    /// <summary>
    /// The absolute error wanted in the shape, Γ or the velocity. If null, 1e-8 for a steady state and 1e-6 otherwise.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>The pinned degree p. If null, p follows the tolerance.</summary>
    public int? Degree { get; init; }

    /// <summary>
    /// The degree past which p is not raised. If null, it is the highest that <see cref="Limits"/> allows, but in a run
    /// in time or along a branch it is 63 for an axisymmetric case and 39 in 3D, so that a drop that breaks up stops
    /// soon.
    /// </summary>
    public int? MaxDegree { get; init; }

    /// <summary>
    /// Whether an axisymmetric case takes the m = 0 shortcut, and another its mirror planes. If false, it is solved in
    /// full, in 3D and in the frame given.
    /// </summary>
    public bool UseSymmetry { get; init; } = true;

    /// <summary>
    /// Whether distant drops are summed by multipole expansions, to an accuracy that follows the tolerance. If null,
    /// the quicker way is taken. A box always needs them.
    /// </summary>
    public bool? FastSums { get; init; }

    /// <summary>The most threads to use. Results do not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Ends the computation with <see cref="Status.Cancelled"/>, keeping what is finished.</summary>
    public CancellationToken Cancellation { get; init; }
}
