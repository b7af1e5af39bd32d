namespace Ehd.Engine;

/// <summary>
/// Steady shapes of one drop, found directly and not by marching in time. Only the branch that is connected to the
/// sphere is returned. Bad input throws an <see cref="ArgumentException"/>; every other ending is a
/// <see cref="Status"/>.
/// </summary>
public static class SteadySolver
{
    private const double LongStride = 0.2,
        ShortStride = 0.06;
    private const int MaxSteps = 300;

    // Unstable shapes are not followed to higher degrees than this, unless the user sets p or its ceiling.
    private const int UnstableDegree = 27;

    // The capillary force is divided by Ca_E, so the flow at Ca_E = 0 is taken from this value.
    private const double NearlyZero = 1e-7;

    /// <summary>The steady state at the problem's Ca_E, with p raised until the tolerance is met.</summary>
    public static Solution Solve(Problem problem, SolverOptions options)
    {
        SteadyProblem steady = new(problem, options, SteadyGoal.Shape);
        return Guarded(steady, problem.CaE, () =>
        {
            (SteadyPoint point, double estimate) = AtCapillaryNumber(
                steady,
                problem.CaE == 0 ? NearlyZero : problem.CaE
            );
            return Report(steady, problem.CaE == 0 ? Undeformed(steady, point) : point, estimate);
        });
    }

    /// <summary>
    /// The first fold of the branch, beyond which there is no steady shape. The problem's Ca_E ends the range searched.
    /// </summary>
    public static Solution Critical(Problem problem, SolverOptions options)
    {
        SteadyProblem steady = new(problem, options, SteadyGoal.Fold);
        Require.Positive(problem.CaE, "The end of the range of CaE");
        return Guarded(steady, double.NaN, () =>
        {
            BranchWalker walker = new(steady, steady.Accuracy.Lowest, problem.CaE, LongStride, 1);
            if (WalkToFoldOrLimit(walker, problem.CaE).Fold is SteadyPoint fold)
            {
                (fold, double estimate) = RefineFold(steady, walker, fold);
                if (fold.CaE <= problem.CaE)
                {
                    return Report(steady, fold, estimate);
                }
            }

            throw new SolverFailure(Status.NoFold, Invariant($"The branch has no fold up to CaE = {problem.CaE}."));
        });
    }

    /// <summary>
    /// The branch from the sphere, through its folds, until it leaves the range up to the problem's Ca_E or cannot be
    /// resolved.
    /// </summary>
    public static Branch Continue(Problem problem, SolverOptions options)
    {
        SteadyProblem steady = new(problem, options, SteadyGoal.Branch);
        Require.Positive(problem.CaE, "The end of the range of CaE");
        List<(double Amplitude, Solution Solution)> points = [];
        List<Solution> folds = [];
        (Status status, string message) = (Status.Ok, steady.Setting.RotationWarning(1));
        try
        {
            steady.RequireEquilibrium();
            BranchWalker walker = new(steady, steady.Accuracy.Lowest, problem.CaE, ShortStride, 12);
            for (bool done = false; !done;)
            {
                SteadyPoint point =
                    points.Count < MaxSteps ? walker.Step() : throw walker.Lost(points[^1].Solution.CaE);
                if (walker.HasTurned)
                {
                    (SteadyPoint fold, double error) = RefineFold(steady, walker, walker.Fold());
                    folds.Add(Report(steady, fold, error, growthRate: Math.Max(0, Stability.GrowthRate(steady, fold))));
                    points.Insert(
                        points.Count - (points[^1].Amplitude > fold.Amplitude ? 1 : 0),
                        (fold.Amplitude, folds[^1])
                    );
                }

                bool past = point.CaE > problem.CaE;
                (point, double estimate) = Refine(
                    steady,
                    walker,
                    past ? walker.Land(point) : point,
                    walker.ByAmplitude && !past
                );
                points.Add((point.Amplitude, Report(steady, point, estimate, Stability.GrowthRate(steady, point))));
                done = point.CaE >= problem.CaE || (folds.Count > 0 && point.CaE < 0.05 * folds[0].CaE);
                if (
                    !done
                    && folds.Count % 2 == 1
                    && point.Basis.Degree > UnstableDegree
                    && options.MaxDegree is null
                    && options.Degree is null
                )
                {
                    throw walker.Lost(point.CaE);
                }
            }
        }
        catch (Exception exception) when (SolverFailure.From(exception) is SolverFailure failure)
        {
            // Past its fold a branch need never come back into the range, so the limit of resolution is its usual end.
            (status, message) =
                failure.Status == Status.Unresolved && folds.Count % 2 == 1
                    ? (
                        Status.Ok,
                        Invariant(
                                $"Past its fold, the branch is resolved as far as CaE = {points[^1].Solution.CaE:G4}. {message}"
                            )
                            .TrimEnd()
                    )
                    : (failure.Status, failure.Message);
        }

        return new Branch(status, message, points.ConvertAll(point => point.Solution), folds);
    }

    private static Solution Guarded(SteadyProblem steady, double capillaryNumber, Func<Solution> solve)
    {
        try
        {
            steady.RequireEquilibrium();
            return solve();
        }
        catch (Exception exception) when (SolverFailure.From(exception) is SolverFailure failure)
        {
            return new Solution((failure.Status, failure.Message), null, capillaryNumber, steady.Evaluations);
        }
    }

    private static (SteadyPoint Point, SteadyPoint? Fold) WalkToFoldOrLimit(BranchWalker walker, double limit)
    {
        for (int step = 0; ; step++)
        {
            SteadyPoint point = walker.Step();
            if (walker.HasTurned || point.CaE >= limit)
            {
                return (point, walker.HasTurned ? walker.Fold() : null);
            }

            if (step == MaxSteps)
            {
                throw walker.Lost(point.CaE);
            }
        }
    }

    private static (SteadyPoint, double) AtCapillaryNumber(SteadyProblem steady, double target)
    {
        for (int p = steady.Accuracy.Lowest; ;)
        {
            BranchWalker walker = new(steady, p, target, LongStride, 1);
            (SteadyPoint last, SteadyPoint? fold) = WalkToFoldOrLimit(walker, target);
            if (fold is not null && fold.CaE < target)
            {
                RequireBelowFold(steady, walker, fold, target);
            }
            else
            {
                SteadyPoint point = last.CaE == target ? last : walker.Land(fold ?? last);
                double bound = last.CaE == target ? double.PositiveInfinity : (fold ?? last).Amplitude;
                bool nearFold = last.CaE != target && (fold ?? last).CaE < 1.001 * target;
                try
                {
                    (point, double estimate) = Refine(steady, walker, point, byAmplitude: false);
                    if (point.Amplitude <= bound)
                    {
                        return (point, estimate);
                    }
                }
                catch (SolverFailure) when (nearFold && walker.Degree < Math.Min(31, steady.Accuracy.Ceiling))
                {
                    // The fold may have moved below the target with the degree.
                }
            }

            // The target is within this degree's error of the fold, so the walk is made again at the next.
            p = steady.Accuracy.Above(walker.Degree) ?? throw walker.Lost(target);
        }
    }

    // Fails once the fold is known well enough to be below the target, and returns if a higher degree puts it above.
    private static void RequireBelowFold(SteadyProblem steady, BranchWalker walker, SteadyPoint fold, double target)
    {
        for (
            double error = 1;
            target - fold.CaE < 10 * error
                && error > steady.Accuracy.Tolerance
                && steady.Accuracy.Above(fold.Basis.Degree) is int p;

        )
        {
            SteadyPoint finer = LiftFold(steady, walker, fold, p);
            (error, fold) = (Math.Abs(finer.CaE - fold.CaE), finer);
            if (fold.CaE >= target)
            {
                return;
            }
        }

        throw new SolverFailure(
            Status.NoSteadyShape,
            Invariant(
                $"There is no steady shape at CaE = {target}: the branch ends in a fold near CaE = {fold.CaE:G4}."
            )
        );
    }

    private static SteadyPoint LiftFold(SteadyProblem steady, BranchWalker walker, SteadyPoint fold, int p) =>
        walker.LocateFold(steady.At(p), SteadyPoint.Convert(fold.Z, fold.Basis, steady.At(p).Basis));

    private static (SteadyPoint, double) RefineFold(SteadyProblem steady, BranchWalker walker, SteadyPoint fold) =>
        Converge(steady, walker, fold, (coarse, p) => LiftFold(steady, walker, coarse, p));

    private static (SteadyPoint, double) Refine(
        SteadyProblem steady,
        BranchWalker walker,
        SteadyPoint first,
        bool byAmplitude
    ) => Converge(steady, walker, first, (coarse, p) =>
        {
            // A degree that will not be the last needs solving only to well below its own error.
            double tolerance = Math.Max(
                0.02 * steady.Accuracy.Tolerance,
                steady.Accuracy.Pinned is null ? 1e-5 * coarse.Tail : 0
            );
            double[] guess = SteadyPoint.Convert(coarse.Z, coarse.Basis, steady.At(p).Basis);
            return SteadyPoint.Solve(steady.At(p), guess, byAmplitude ? first.Amplitude : null, tolerance)
                ?? throw walker.Lost(first.CaE);
        });

    private static (SteadyPoint, double) Converge(
        SteadyProblem steady,
        BranchWalker walker,
        SteadyPoint first,
        Func<SteadyPoint, int, SteadyPoint> refine
    )
    {
        (SteadyPoint point, double estimate) = steady.Accuracy.Converge(
            first,
            first.Basis.Degree,
            refine,
            (coarse, fine) => coarse.DistanceTo(fine, steady.Drop.Radius),
            last => last.HasChargeFront ? Status.ChargeFront : Status.Unresolved
        );

        // With diffusion Γ is positive, and only its error can take it below 0.
        walker.RequirePhysical(point, double.IsInfinity(steady.Drop.Pe) ? 0 : estimate);
        return (point, estimate);
    }

    private static SteadyPoint Undeformed(SteadyProblem steady, SteadyPoint point)
    {
        State sphere = State.Initial(steady.Setting, point.Basis.Degree);
        Vectors.Scale(steady.MeanConcentration, sphere.Concentration, sphere.Concentration);
        double[] concentration = steady.Law.Elasticity > 0 ? sphere.Concentration : point.State.Concentration;
        return point with
        {
            Z = steady.At(point.Basis.Degree).Sphere(0),
            State = sphere with { Concentration = concentration, Charge = point.State.Charge },
        };
    }

    private static Solution Report(SteadyProblem steady, SteadyPoint point, double estimate, double? growthRate = null)
    {
        double area = 4 * Math.PI * steady.Drop.Radius * steady.Drop.Radius;
        Baseline baseline = new(
            steady.Setting.Frame,
            steady.Setting.Problem.Field.Axis,
            point.CaE,
            [area * steady.Drop.Radius / 3],
            [steady.Law.IsClean ? 0 : area * steady.MeanConcentration]
        );
        Snapshot snapshot = new(baseline, 0, point.State, point.Tension, point.Velocity, estimate);
        return new Solution(
            steady.Accuracy.Verdict(estimate, steady.Setting.RotationWarning(1)),
            snapshot,
            point.CaE,
            steady.Evaluations,
            growthRate
        );
    }
}
