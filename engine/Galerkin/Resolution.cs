namespace Ehd.Engine;

/// <summary>Whether the model holds for drops in harmonics, at the start and later.</summary>
internal static class Resolution
{
    /// <summary>Fails if Γ has left the model's range on some drop.</summary>
    public static void RequirePhysical(Problem problem, State state, double time, double slack)
    {
        foreach ((int i, Drop drop) in problem.Drops.Index().Where(drop => !drop.Item.EquationOfState.IsClean))
        {
            SurfaceTransport.RequireRange(
                drop,
                Grid.Of(state.Layout[i]),
                state.Layout.Scalar(state.Concentration, i),
                gamma => gamma,
                slack,
                Invariant($"{problem.NameOf(i)} at t = {time:G6}")
            );
        }
    }

    public static (State State, Baseline Baseline) Initial(Setting setting, int p) =>
        Initial(setting, Layout.Uniform(setting, p));

    /// <summary>
    /// The state at time 0 and its baseline. It refuses drops that overlap, by name, and shapes that are no surface.
    /// </summary>
    public static (State State, Baseline Baseline) Initial(Setting setting, Layout layout)
    {
        State state = State.Initial(setting, layout);
        Surface[] surfaces = HarmonicForm.SurfacesOf(state);
        Problem problem = setting.Problem;
        int degenerate = Array.FindIndex(surfaces, surface => surface.IsDegenerate);
        if (degenerate >= 0)
        {
            throw new ArgumentException(
                $"The initial shape of {problem.NameOf(degenerate)} is inside out, or too distorted to resolve."
            );
        }

        for (int drop = 0; drop < surfaces.Length && problem.Floor.IsPresent; drop++)
        {
            problem.Floor.RequireAbove(drop, Gaps.Height(surfaces[drop], 1e-12));
        }

        Gap gap = Gaps.Least(surfaces, problem.Cell, within: 1e-12);
        return gap.Width <= 1e-12
            ? throw new ArgumentException(
                $"Drops must not touch or overlap at the start, but {gap.Between(problem)} do."
            )
            : (state, BaselineOf(setting, state, surfaces));
    }

    private static Baseline BaselineOf(Setting setting, State start, Surface[] surfaces)
    {
        double Mass(Drop drop, int i) =>
            drop.EquationOfState.IsClean
                ? 0
                : SurfaceTransport.Total(surfaces[i], start.Layout.Scalar(start.Concentration, i));
        return new(
            setting.Frame,
            setting.Problem.Field.Axis,
            setting.Problem.CaE,
            Array.ConvertAll(surfaces, surface => surface.Volume),
            [.. setting.Problem.Drops.Select(Mass)]
        );
    }
}
