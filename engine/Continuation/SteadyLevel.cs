namespace Ehd.Engine;

/// <summary>The plane Normal·(z − Through) = 0, which takes the place of a given Ca_E.</summary>
internal sealed record Hold(double[] Normal, double[] Through);

/// <summary>
/// Disturbances of a steady drop obey Mass dz/dt = Stiffness z. Rows of zeros in Mass are constraints.
/// </summary>
internal sealed record Pencil(Dense Mass, Dense Stiffness);

/// <summary>A steady drop set free in a stronger field.</summary>
/// <param name="Stepper">Its discretisation in time.</param>
/// <param name="Start">Its state.</param>
/// <param name="Adopt">A later state, as guesses for the steady equations, the likeliest first.</param>
internal sealed record Release(
    Stepper Stepper,
    Snapshot Start,
    Func<Snapshot, IEnumerable<(SteadyLevel Level, double[] Z)>> Adopt
);

/// <summary>Solves at another level, from a point, to a tolerance. It gives null if that fails.</summary>
internal delegate SteadyPoint? Lift(SteadyPoint point, SteadyLevel level, double tolerance);

/// <summary>
/// The steady equations at one resolution: all that Newton's method, continuation and stability know of a
/// discretisation. The last entry of the unknowns z is Ca_E.
/// </summary>
internal abstract class SteadyLevel
{
    /// <summary>The longest step in the shape that stays on one branch.</summary>
    public abstract double Stride { get; }

    public abstract double[] Sphere(double capillaryNumber);

    /// <summary>
    /// M times a change from z, where change·M change is the square of the distance that the shape moves.
    /// </summary>
    public abstract double[] Weigh(double[] change, double[] z);

    /// <summary>Whether the unknowns are in their ranges.</summary>
    public virtual bool Admits(double[] z) => z[^1] > 0;

    /// <summary>The size of an error in z.</summary>
    public virtual double Norm(double[] error, double[] z) => Vectors.Norm(error);

    /// <summary>Takes the Jacobian at z for later corrections. It is false if the level has a fixed one.</summary>
    public virtual bool Linearise(double[] z) => false;

    /// <summary>Newton's correction, which is to be taken from z.</summary>
    /// <exception cref="SolverFailure">z is no drop.</exception>
    public abstract double[] Correction(double[] z, Hold? hold);

    /// <summary>The drop of the last correction.</summary>
    public abstract Form Capture();

    /// <summary>The unknowns here for those of another level of the same discretisation.</summary>
    public abstract double[] Convert(double[] z, SteadyLevel from);

    /// <summary>
    /// The levels to try, in turn, for one that resolves a point well enough to walk on. This one ends the search.
    /// </summary>
    /// <exception cref="SolverFailure">There is none.</exception>
    public abstract IEnumerable<SteadyLevel> ForWalk(SteadyPoint point);

    /// <summary>A level that assumes less about the solution, for when steps fail on this one; or null.</summary>
    public virtual SteadyLevel? Looser(double[] z) => null;

    /// <summary>Fails if the model does not hold at a point, by more than its error if that is known.</summary>
    public abstract void RequirePhysical(SteadyPoint point, double? error);

    /// <summary>
    /// Refines until two resolutions agree to the tolerance, and gives the finer with their difference.
    /// </summary>
    /// <exception cref="SolverFailure">They do not.</exception>
    public abstract (SteadyPoint Point, double Estimate) Converge(SteadyPoint first, Lift lift);

    /// <summary>
    /// The linearised dynamics without translation, and if it helps, without disturbances that break a mirror symmetry.
    /// </summary>
    public abstract Pencil Disturbances(SteadyPoint point, bool mayBeMirrored);

    /// <summary>Null if this discretisation cannot follow a drop that runs away.</summary>
    public virtual Release? Release(double[] z, Setting stronger, Accuracy accuracy) => null;

    /// <summary>The distance between two shapes.</summary>
    public virtual double Apart(double[] a, double[] b)
    {
        double[] change = Vectors.Sum(a, -1, b);
        return Math.Sqrt(Vectors.Dot(change, Weigh(change, b)));
    }

    /// <summary>The plane through z at right angles to a direction.</summary>
    public Hold Across(double[] heading, double[] z) => new(Weigh(heading, z), z);
}
