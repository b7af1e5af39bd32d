namespace Ehd.Engine;

/// <summary>The settings of a run in time.</summary>
public sealed record EvolutionOptions
{
    /// <summary>The end time T, at least 0.</summary>
    public double EndTime { get; init; }

    /// <summary>The times from 0 to T at which to keep a snapshot. Steps land on them.</summary>
    public IReadOnlyList<double> OutputTimes { get; init; } = [];

    /// <summary>The Runge–Kutta pair.</summary>
    public ImexScheme Scheme { get; init; } = ImexScheme.Ark4;

    /// <summary>
    /// Whether the points slide along the surface to keep its spectrum compact. If false, they move with the fluid.
    /// </summary>
    public bool Reparametrize { get; init; } = true;

    /// <summary>
    /// Whether to stop once shape, position, Γ and charge have settled to the tolerance, after the field's last switch.
    /// </summary>
    public bool StopWhenSteady { get; init; }

    /// <summary>Stops the run after the first step whose snapshot it accepts.</summary>
    public Func<Snapshot, bool>? StopWhen { get; init; }

    /// <summary>
    /// A tolerance for the time steps alone, for when p is pinned too low for it. If null, the solver's tolerance.
    /// </summary>
    public double? TimeTolerance { get; init; }

    /// <summary>
    /// A constant step with no error control, to measure a scheme's order. If null, the step follows the tolerance.
    /// </summary>
    public double? FixedStep { get; init; }

    /// <summary>The sizes at which a neck, a tip, a hole or a contact ends a run on adaptive panels.</summary>
    public Thresholds Thresholds { get; init; } = new();

    /// <summary>Whether a run goes on through pinch-off, with the fragments as drops.</summary>
    public bool BreakUp { get; init; }

    /// <summary>An earlier run of the same problem and settings to carry on from. The end time may be later.</summary>
    public Evolution? ResumeFrom { get; init; }

    /// <summary>
    /// Called after each step with the run so far, for progress and checkpoints. A run that is made again starts from
    /// 0.
    /// </summary>
    public Action<Evolution>? OnStep { get; init; }
}
