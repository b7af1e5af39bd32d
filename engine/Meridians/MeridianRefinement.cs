namespace Ehd.Engine;

/// <summary>Takes a rough steady drop on panels to the tolerance.</summary>
internal sealed class MeridianRefinement(SteadyProblem problem, Lift lift)
{
    private const int MaxRounds = 40;

    public (SteadyPoint Point, double Estimate) Converge(SteadyPoint first)
    {
        double tolerance = problem.Accuracy.Tolerance,
            goal = 3 * tolerance,
            estimate = double.PositiveInfinity;
        SteadyPoint point = first;
        for (int round = 0; round < MaxRounds; round++)
        {
            MeridianLevel level = (MeridianLevel)point.Level;
            if (Improved(level, point, goal) is SteadyPoint better)
            {
                point = better;
                continue;
            }

            SteadyPoint fine = lift(
                point,
                level.With(MeridianLevel.PanelsOf(point), MeridianLevel.FineOrder, point),
                0.004 * tolerance
            ) ?? throw BranchWalker.Lost(first.CaE);
            (double earlier, estimate) = (estimate, Distance(point, fine));
            if (estimate <= tolerance)
            {
                return (fine, estimate);
            }

            // An error that no longer falls is rounding's.
            if (estimate > 0.7 * earlier && estimate < 1e-9)
            {
                break;
            }

            goal =
                Math.Min(goal, level.Judge(point, isPointwise: true).Roughness.Max())
                * Math.Clamp(0.5 * tolerance / estimate, 0.01, 0.5);
        }

        throw new SolverFailure(
            Status.Unresolved,
            Invariant($"The error is {estimate:G2}, and does not reach tol = {tolerance}. A larger tol may do.")
        );
    }

    // The point with the right edges, at the coarse order, or on smoother panels; null if it has all three.
    private SteadyPoint? Improved(MeridianLevel level, SteadyPoint point, double goal)
    {
        Remesher judge = level.Judge(point, isPointwise: true);
        Panel[] panels = MeridianLevel.PanelsOf(point);
        double tolerance = 0.02 * problem.Accuracy.Tolerance;
        SteadyPoint First(IEnumerable<MeridianLevel> levels) =>
            levels.Select(next => lift(point, next, tolerance)).FirstOrDefault(found => found is not null)
            ?? throw BranchWalker.Lost(point.CaE);
        MeridianLevel[] others =
        [
            .. level.WithOtherCaps(
                point,
                judge,
                MeridianLevel.CoarseOrder,
                level.Mesh.Order == MeridianLevel.WalkOrder ? 1e-3 : problem.Accuracy.Tolerance
            ),
        ];
        if (others.Length > 0)
        {
            // If Newton's method cannot find the edges, a firmer coat on finer panels gives a better guess.
            Panel[] finer = judge.Split(0.3 * judge.Roughness.Max()) ?? panels;
            return First([
                .. others,
                level.Soft(finer, level.IsSoft ? level.Balance.Coating.Softness / 3 : MeridianLevel.Softness),
            ]);
        }

        // Four more degrees make a panel's error about its power 3/2.
        Panel[]? split = judge.Split(
            level.Mesh.Order == MeridianLevel.WalkOrder ? 0.3 * Math.Pow(goal, 2 / 3.0) : goal
        );
        return split is null && level.Mesh.Order == MeridianLevel.CoarseOrder
            ? null
            : First([level.With(split ?? panels, MeridianLevel.CoarseOrder, point)]);
    }

    // The largest difference in position, Γ, charge or Ca_E between two orders on the same panels, and no less than the
    // slack.
    private double Distance(SteadyPoint coarse, SteadyPoint fine)
    {
        (MeridianForm here, MeridianForm there) = ((MeridianForm)coarse.Form, (MeridianForm)fine.Form);
        (Meridian rough, Meridian smooth) = (here.Arcs[0], there.Arcs[0]);
        Remesher judge = ((MeridianLevel)fine.Level).Judge(fine, isPointwise: false);
        double[] places = Search.Samples(rough.Panels.Length);
        double Largest(Profile a, Profile b) => places.Max(place => Math.Abs(a.At(place) - b.At(place)));
        double length = Math.Max(Accuracy.Length(problem.Drop.Radius), Profile.LengthOf(smooth.Panels) / 10),
            shape = Math.Max(
                Largest(here.Outlines[0].Radius, there.Outlines[0].Radius),
                Largest(here.Outlines[0].Height, there.Outlines[0].Height)
            );
        double gamma =
            Largest(rough.Concentration, smooth.Concentration) / Math.Max(1, smooth.Concentration.Values.Max() / 10);
        double ChargeError(int k) =>
            Math.Abs(rough.Charge.At(k + 0.3) - smooth.Charge.At(k + 0.3))
            * judge.FieldWeight(smooth.Panels[k].Length, judge.Sizes[k]);
        double charge = problem.Setting.Problem.Charging.IsConvected
            ? Enumerable.Range(0, smooth.Panels.Length).Max(ChargeError)
                / Math.Max(1, Vectors.MaxAbs(smooth.Charge.Values))
            : 0;

        // Where the charge is unbounded, errors fall only as the square of the order, so the finer result's is the
        // larger.
        double margin = judge.HasChargeFront ? 2 : 1;
        return new[] { margin * shape / length, gamma, charge, Math.Abs(coarse.CaE - fine.CaE), fine.Slack }.Max();
    }
}
