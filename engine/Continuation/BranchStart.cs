namespace Ehd.Engine;

/// <summary>
/// Where a branch of steady shapes starts. With no gravity, that is the sphere at Ca_E = 0. A settling drop is no
/// sphere there, and its speed Bo/Ca_E is infinite, so gravity is first raised in step with Ca_E while the field is
/// still weak.
/// </summary>
internal static class BranchStart
{
    // In the drop's own radius and field. A conductor's fold is at four times this.
    private const double WeakField = 0.05;

    // A branch begins at no more than this fraction of its range.
    private const double FirstPoint = 0.04;

    /// <exception cref="SolverFailure">The steady shapes end before gravity is whole.</exception>
    public static (SteadyLevel Level, double[] Z) Of(SteadyProblem problem, SteadyLevel level, double limit)
    {
        if (!problem.Settles)
        {
            return (level, level.Sphere(0));
        }

        double weak = WeakField / (problem.Drop.Radius * Math.Pow(problem.Setting.Problem.Field.Uniform, 2)),
            onset = Math.Min(weak, problem.Goal == SteadyGoal.Shape ? limit : FirstPoint * limit);
        problem.GravityOnset = onset;
        BranchWalker walker = new(level, level.Sphere(0), onset);
        try
        {
            SteadyPoint last = SlowRise.ToFoldOrLimit(walker, onset)
                ?? throw new SolverFailure(Status.Unresolved, "They end in a fold. Run the drop in time.");
            SteadyPoint start = last.CaE == onset ? last : walker.Land(walker.Current);
            return (start.Level, start.Z);
        }
        catch (SolverFailure failure)
        {
            double reached = problem.Drop.Bo * Math.Min(walker.Current[^1] / onset, 1);
            throw new SolverFailure(
                failure.IsEvent ? Status.Unresolved : failure.Status,
                Invariant($"As gravity is raised with CaE, the steady shapes are followed to Bo = {reached:G3}. ")
                    + failure.Message
            );
        }
        finally
        {
            problem.GravityOnset = null;
        }
    }
}
