namespace Ehd.Engine;

/// <summary>
/// A state that cannot be computed. Solvers retry with a smaller step, or return its status; it never reaches a caller.
/// </summary>
internal sealed class SolverFailure(Status status, string message) : Exception(message)
{
    public Status Status { get; } = status;

    /// <summary>Whether a branch of steady shapes has ended in a fold.</summary>
    public bool IsAtFold { get; init; }

    /// <summary>Whether Newton's method found no solution where a coarser resolution had one.</summary>
    public bool IsLost { get; init; }

    /// <summary>
    /// Whether the machine is what falls short, so that no retry helps and the message must reach the user.
    /// </summary>
    public bool IsOfMachine { get; init; }

    /// <summary>Whether the drop has met an event, and not a limit of resolution.</summary>
    public bool IsEvent => Status is Status.PinchOff or Status.PointedTip or Status.Hole or Status.Contact;

    /// <summary>
    /// The status and message for an exception that ends a solver in good order, or null for any other.
    /// </summary>
    public static SolverFailure? From(Exception exception) =>
        exception is OperationCanceledException
            ? new(Status.Cancelled, "The computation was cancelled.")
            : exception as SolverFailure;

    public static void UnlessSolved(int iterations, string equation)
    {
        if (iterations < 0)
        {
            throw new SolverFailure(Status.Unresolved, $"The {equation} equation did not converge.");
        }
    }
}
