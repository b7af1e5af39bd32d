namespace Ehd.Engine;

/// <summary>
/// The work spent on one drop past its first fold. Films and caps can drain for ever longer times, and a drop can gain
/// lobe after lobe, so it has a limit. It is counted and not timed, so that a result does not depend on the machine.
/// </summary>
/// <param name="limit">In time steps at p = 256, each of which takes about 20 ms.</param>
internal sealed class Effort(double limit)
{
    private const double LeastStep = 0.2;

    private double spent;

    public bool IsSpent => spent > limit;

    /// <summary>Counts steps at a degree. A step's work grows about as p².</summary>
    public void Spend(double steps, int degree) => spent += steps * Math.Max(Math.Pow(degree / 256.0, 2), LeastStep);
}
