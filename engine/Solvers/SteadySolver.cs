namespace Ehd.Engine;

/// <summary>
/// Steady shapes of one drop, found directly and not by marching in time. Spherical harmonics are tried first, and an
/// axisymmetric case with no set p goes on to adaptive panels where they converge slowly. Bad input throws an
/// <see cref="ArgumentException"/>; every other ending is a <see cref="Status"/>.
/// </summary>
public static class SteadySolver
{
    // The capillary force is divided by Ca_E, so the flow at Ca_E = 0 is taken from this value.
    private const double NearlyZero = 1e-7;

    // Past this degree, panels are quicker.
    private const int HandOver = 39;

    /// <summary>
    /// The state that the drop reaches as its field is slowly raised to the problem's Ca_E. The message says so if it
    /// jumps on the way.
    /// </summary>
    public static Solution Solve(Problem problem, SolverOptions options)
    {
        SteadyProblem steady = Round(problem, options, SteadyGoal.Shape);
        return Guarded(steady, problem.CaE, () =>
        {
            (steady, string moved) = Equilibrium.Of(steady, options);
            try
            {
                return WithEither(steady, level => Rise(steady, level, moved));
            }
            catch (SolverFailure failure) when (failure.IsAtFold)
            {
                throw FateOnPanels(problem, options) ?? failure;
            }
        });
    }

    /// <summary>The first fold of the branch from the sphere. The problem's Ca_E ends the range searched.</summary>
    public static Solution Critical(Problem problem, SolverOptions options)
    {
        SteadyProblem steady = Round(problem, options, SteadyGoal.Fold);
        Require.Positive(problem.CaE, "The end of the range of CaE");
        return Guarded(steady, double.NaN, () =>
        {
            steady = Equilibrium.Of(steady, options).Problem;
            return WithEither(steady, level => FirstFold(steady, level, problem.CaE));
        });
    }

    /// <summary>
    /// The branch from the sphere, round its folds, until it leaves the range up to the problem's Ca_E, ends in a tip,
    /// a neck or a hole, or cannot be resolved.
    /// </summary>
    public static Branch Continue(Problem problem, SolverOptions options)
    {
        SteadyProblem steady = Round(problem, options, SteadyGoal.Branch);
        Require.Positive(problem.CaE, "The end of the range of CaE");
        try
        {
            steady = Equilibrium.Of(steady, options).Problem;
        }
        catch (Exception exception) when (SolverFailure.From(exception) is SolverFailure failure)
        {
            return new Branch(failure.Status, failure.Message, [], []);
        }

        BranchTracer tracer = new(steady, problem.CaE);
        Branch branch = tracer.From(Harmonics(steady));
        return tracer.Shortfall is not null && steady.Accuracy.MayUsePanels
            ? new BranchTracer(steady, problem.CaE).From(Panels(steady))
            : branch;
    }

    /// <summary>The case with a sphere that has the volume and the surfactant of the initial shape.</summary>
    internal static SteadyProblem Round(Problem problem, SolverOptions options, SteadyGoal goal)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(options);
        Require.That(
            problem.Drops.Count == 1,
            "The number of drops",
            problem.Drops.Count,
            "1 for a steady state, since drops move one another"
        );
        if (problem.Field.Amplitude is not null)
        {
            throw new ArgumentException("A steady state needs a field that is constant in time.");
        }

        problem.Alternation.RequireSteady();
        problem.Buoyancy.RequireSteady();
        problem.Floor.RequireSteady();
        problem.Cell.RequireSteady();
        Drop drop = problem.Drops[0];
        if (drop.Shape == InitialShape.Sphere && drop.InitialConcentration is null)
        {
            return new SteadyProblem(problem, 1, options, goal);
        }

        Baseline start = Resolution.Initial(new Setting(problem, useSymmetry: false), 47).Baseline;
        double radius = Math.Cbrt(3 * start.Volumes[0] / (4 * Math.PI)),
            mean = drop.EquationOfState.IsClean ? 1 : start.Masses[0] / (4 * Math.PI * radius * radius);
        drop = drop with { Radius = radius, Shape = InitialShape.Sphere, InitialConcentration = null };
        return new SteadyProblem(problem with { Drops = [drop] }, mean, options, goal);
    }

    private static HarmonicLevel Harmonics(SteadyProblem steady) =>
        new(steady, steady.Accuracy.MayUsePanels ? steady.Accuracy.UpTo(HandOver) : steady.Accuracy);

    private static MeridianLevel Panels(SteadyProblem steady) => new(steady, isHalf: !steady.Settles);

    private static Solution WithEither(SteadyProblem steady, Func<SteadyLevel, Solution> solve)
    {
        try
        {
            return solve(Harmonics(steady));
        }
        catch (SolverFailure failure)
            when (steady.Accuracy.MayUsePanels && failure.Status != Status.NoFold && steady.Setting.Problem.CaE > 0)
        {
            return solve(Panels(steady));
        }
    }

    private static Solution Rise(SteadyProblem steady, SteadyLevel level, string note)
    {
        double target = steady.Setting.Problem.CaE;
        SlowRise rise = new(steady, target == 0 ? NearlyZero : target);
        (SteadyPoint point, double estimate) = rise.From(level);
        return steady.Report(
            target == 0 ? HarmonicLevel.Undeformed(steady, point) : point,
            estimate,
            $"{note} {rise.Message}"
        );
    }

    // Whether an axisymmetric drop runs away does not depend on the discretisation that the user chose.
    private static SolverFailure? FateOnPanels(Problem problem, SolverOptions options)
    {
        SolverOptions free = options with { Degree = null, MaxDegree = null, UseSymmetry = true, Tolerance = 1e-4 };
        if (!Round(problem, free, SteadyGoal.Shape).Accuracy.MayUsePanels)
        {
            return null;
        }

        Solution solution = Solve(problem, free);
        return solution.Status is Status.Ok or Status.Unresolved
            ? null
            : new SolverFailure(solution.Status, solution.Message);
    }

    private static Solution FirstFold(SteadyProblem steady, SteadyLevel level, double limit)
    {
        (level, double[] start) = BranchStart.Of(steady, level, limit);
        BranchWalker walker = new(level, start, limit);
        try
        {
            if (SlowRise.ToFoldOrLimit(walker, limit) is null)
            {
                (SteadyPoint fold, double estimate) = Folds.Converge(walker.Fold(1e-2), steady.FoldTolerance);
                if (fold.CaE <= limit)
                {
                    fold.Level.RequirePhysical(fold, estimate);
                    return steady.Report(fold, estimate);
                }
            }
        }
        catch (SolverFailure failure) when (failure.IsEvent)
        {
            throw new SolverFailure(Status.NoFold, $"{failure.Message} It has no fold before.");
        }

        throw new SolverFailure(Status.NoFold, Invariant($"The branch has no fold up to CaE = {limit}."));
    }

    private static Solution Guarded(SteadyProblem steady, double capillaryNumber, Func<Solution> solve)
    {
        try
        {
            return solve();
        }
        catch (Exception exception) when (SolverFailure.From(exception) is SolverFailure failure)
        {
            return new Solution((failure.Status, failure.Message), null, capillaryNumber, steady.Evaluations);
        }
    }
}
