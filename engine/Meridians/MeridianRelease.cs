namespace Ehd.Engine;

/// <summary>
/// Turns a steady drop on panels into the start of a run, and the run's states back into steady unknowns.
/// </summary>
internal sealed class MeridianRelease(SteadyProblem problem, MeridianLevel origin)
{
    public Release From(double[] z, Setting stronger, Accuracy accuracy)
    {
        using Scratch scratch = new();

        // No steady drop has a neck anywhere near this thin, while some have films that are.
        Thresholds limits = Thresholds.For(problem.Drop.Radius) with { Neck = 0.01 * problem.Drop.Radius };
        MeridianStepper stepper = new(stronger, accuracy, limits) { RoughestOrder = MeridianLevel.WalkOrder };

        // A point that came from another level is no exact solution, and may lack some surfactant.
        MeridianForm rough = stepper.Adopt(origin.Balance.Evaluate(z).ToForm()),
            start = Transfer.WithTotals(stepper.Problem, rough, [(problem.Mass / (origin.IsHalf ? 2 : 1), 0)]);
        EquationOfState law = stepper.Problem.Drops[0].EquationOfState;
        return new(stepper, problem.SnapshotOf(start, stronger.Problem.CaE, 0), snapshot => Adopt(snapshot, law));
    }

    // The caps that the run shows come first, and then a soft coat, which can find others.
    private IEnumerable<(SteadyLevel, double[])> Adopt(Snapshot snapshot, EquationOfState law)
    {
        const double Bare = 3e-3;
        MeridianForm form = MeridianForm.Of(snapshot);
        Meridian arc = form.Arcs[0];
        Profile gamma = arc.Concentration.Resampled(arc.Panels, Element.Of(MeridianLevel.WalkOrder).Knots);
        Tracked outer = arc.NormalField.Values,
            inner = problem.Drop.Q > 0 ? (outer - arc.Charge.Values) * (1 / problem.Drop.Q) : 0;
        Profile current = new(arc.Panels, arc.NormalField.Nodes, (outer - problem.Drop.R * inner).Values);
        IEnumerable<MeridianLevel> sharp = (
            origin.MayHaveCaps ? CapEdges.Of(gamma.Map(value => value - 10 * Bare), 5 * Bare) : []
        )
            .Take(2)
            .Select(caps => new MeridianLevel(
                problem,
                new Arc(caps.Panels(arc.Panels, Features.Sizes(form, arc, problem.Drop.Radius)), origin.IsHalf),
                MeridianLevel.WalkOrder,
                new Coating(caps.IsTopCovered)
            ));
        foreach (MeridianLevel level in sharp.Append(origin.Soft(arc.Panels, MeridianLevel.Softness)))
        {
            Profile surfactant = gamma.Map(value => level.Balance.Coat?.Unknown(Math.Max(value, Bare), law) ?? 0);
            yield return (level, level.Balance.Pack(new(arc.Angle, surfactant, current, 0, snapshot.Baseline.CaE)));
        }
    }
}
