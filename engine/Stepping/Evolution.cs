using System.Collections.Immutable;
using System.Reflection;

namespace Ehd.Engine;

/// <summary>Why a run in time is over. Later versions may add members.</summary>
public enum StopReason
{
    /// <summary>It is not over.</summary>
    Running,

    /// <summary>It reached its end time.</summary>
    EndTime,

    /// <summary>It reached a steady state.</summary>
    Steady,

    /// <summary>The caller's condition was met.</summary>
    Condition,

    /// <summary>It could not go on, or was cancelled; its status says which.</summary>
    Failed,

    /// <summary>It met a neck, a tip, a hole or a contact; its status says which.</summary>
    Event,
}

/// <summary>How a run ended.</summary>
internal sealed record Ending(Status Status, StopReason Reason, string Message);

/// <summary>All that a run has made so far, and needs in order to go on.</summary>
internal sealed record RunRecord
{
    public static string ThisVersion { get; } =
        typeof(RunRecord).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion
        ?? "unknown";

    /// <summary>The problem's numbers, so that a run is not resumed as another problem.</summary>
    public required double[] Signature { get; init; }

    public string CodeVersion { get; init; } = ThisVersion;

    public Status Status { get; init; }

    public StopReason StopReason { get; init; }

    public string Message { get; init; } = "";

    public ImmutableList<Snapshot> Samples { get; init; } = [];

    public Snapshot? Last { get; init; }

    public double StepSize { get; init; }

    /// <summary>The step that the last one's error called for.</summary>
    public double AccurateStep { get; init; } = double.Epsilon;

    /// <summary>The longest stable step, as last measured, times p.</summary>
    public double StableStepTimesDegree { get; init; } = double.PositiveInfinity;

    /// <summary>How fast the state changed over the last step.</summary>
    public double Pace { get; init; }

    /// <summary>The largest amplitude of the field so far.</summary>
    public double PeakAmplitude { get; init; }

    public int AcceptedSteps { get; init; }

    public int RejectedSteps { get; init; }

    /// <summary>The run's tolerances over the user's, which is below 1 if it has been made again.</summary>
    public double Tightening { get; init; } = 1;

    /// <summary>How the run ended, while its error is still being measured.</summary>
    public Ending? Unchecked { get; init; }

    /// <summary>The rougher run that measures it.</summary>
    public RunRecord? Companion { get; init; }
}

/// <summary>A run in time, finished or not. It never changes, and <see cref="Checkpoint"/> saves all of it.</summary>
public sealed class Evolution
{
    internal Evolution(RunRecord record) => Record = record;

    /// <summary>
    /// Ok, or why the run stopped early. NotConverged means that it went on to its end with an error above the
    /// tolerance.
    /// </summary>
    public Status Status => Record.Status;

    /// <summary>Why the run is over.</summary>
    public StopReason StopReason => Record.StopReason;

    /// <summary>The reason for the status. When that is Ok, a warning or nothing.</summary>
    public string Message => Record.Message;

    /// <summary>
    /// The snapshots at the output times that the run has reached, and at each pinch-off that it went through.
    /// </summary>
    public IReadOnlyList<Snapshot> Samples => Record.Samples;

    /// <summary>The last state that was resolved; null if not even the first was.</summary>
    public Snapshot? Last => Record.Last;

    /// <summary>The length of the next step.</summary>
    public double StepSize => Record.StepSize;

    /// <summary>The number of steps taken.</summary>
    public int AcceptedSteps => Record.AcceptedSteps;

    /// <summary>The number of steps taken again, shorter or at a higher degree.</summary>
    public int RejectedSteps => Record.RejectedSteps;

    /// <summary>The version and commit of the engine that took the last step.</summary>
    public string CodeVersion => Record.CodeVersion;

    internal RunRecord Record { get; }
}
