namespace Ehd.Engine;

/// <summary>A state from which a step can start. Each discretisation adds what it has worked out there.</summary>
internal abstract record Stand(Snapshot Snapshot);

/// <summary>One attempt at a step.</summary>
/// <param name="Error">The estimate of its error, in shape, Γ or charge.</param>
/// <param name="Reached">Where it ends; null if the error is too large.</param>
internal record Trial(double Error, Stand? Reached);

/// <summary>The event that a state is nearest to.</summary>
/// <param name="Status">Its kind.</param>
/// <param name="Margin">The logarithm of the neck, gap or radius of curvature over its threshold.</param>
/// <param name="Drop">The index of the drop.</param>
/// <param name="Place">Where on that drop, in the discretisation's own terms.</param>
internal sealed record Approach(Status Status, double Margin, int Drop, double Place);

/// <summary>All that a <see cref="Run"/> knows of a discretisation.</summary>
internal abstract class Stepper
{
    /// <summary>The order in time.</summary>
    public abstract int Order { get; }

    /// <summary>The longest step that could ever be stable.</summary>
    public virtual double LongestStep => double.PositiveInfinity;

    /// <summary>Whether accuracy alone sets the step, so that its trend is smooth enough to follow.</summary>
    public virtual bool FollowsTrend => false;

    /// <summary>The state at time 0, resolved.</summary>
    public abstract Stand Begin();

    /// <summary>
    /// Evaluates a state. Nothing earlier plays a part, so a resumed run repeats an unbroken one bit for bit.
    /// </summary>
    public abstract Stand Resume(Snapshot snapshot);

    /// <summary>A step over which the state changes by no more than this.</summary>
    public abstract double FirstStep(Stand start, double change);

    /// <summary>Takes a step, in a field whose amplitude is a function of the fraction of the step.</summary>
    /// <exception cref="SolverFailure">A stage could not be computed.</exception>
    public abstract Trial Attempt(Stand start, double end, Func<double, double> amplitude, double tolerance);

    /// <summary>The start at a finer resolution if what it reached is too rough, and otherwise null.</summary>
    /// <exception cref="SolverFailure">There is no finer one.</exception>
    public abstract Stand? Refined(Stand start, Stand reached);

    /// <summary>The state at the resolution that suits the next step.</summary>
    public abstract Stand Adapted(Stand reached, bool mayCoarsen);

    /// <summary>The error of the resolution.</summary>
    public abstract double Tail(Stand stand);

    /// <summary>The least γ, if this discretisation can follow it down to 0.</summary>
    public virtual double LeastTension(Stand stand) => double.PositiveInfinity;

    /// <summary>Fails if the model no longer holds.</summary>
    public abstract void RequirePhysical(Stand stand);

    /// <summary>What may have made the steps from this state collapse, if the discretisation knows.</summary>
    public virtual string? Obstacle(Stand stand) => null;

    /// <summary>The longest stable step after a trial, which may have measured it, given the earlier one.</summary>
    public virtual double StableStep(Trial trial, double earlier, double tolerance, bool switched) =>
        double.PositiveInfinity;

    /// <summary>How far shape, Γ and charge have moved in one step.</summary>
    public abstract double Change(Stand start, Stand reached);

    /// <summary>The nearest event, if this discretisation can reach any.</summary>
    public virtual Approach? Nearest(Stand stand) => null;

    /// <summary>That event's measures.</summary>
    public virtual RunEvent Describe(Stand stand, Approach approach) => throw new NotSupportedException();

    /// <summary>The state with the drop cut in two at that neck.</summary>
    public virtual Stand Cut(Stand stand, Approach neck) => throw new NotSupportedException();
}
