namespace Ehd.Engine;

/// <summary>How well a degree resolves a snapshot, and whether the model still holds in it.</summary>
internal static class Resolution
{
    /// <summary>
    /// The largest harmonics from degree p − 1 up, and the failure that they would be if p could not rise.
    /// </summary>
    public static (double Size, Status Status, string What) Tail(Problem problem, Snapshot snapshot, int p)
    {
        (double Size, Status, string) largest = (0, Status.Unresolved, "");
        State state = snapshot.State;
        Basis basis = state.Basis;
        for (int i = 0; i < state.Drops; i++)
        {
            // The velocity's tail counts by the ripple that it would raise against tension, before the shape shows it.
            Drop drop = problem.Drops[i];
            double ripple =
                basis.Tail(snapshot.Velocity.Block(i, 3 * basis.Count), p)
                / (4 * p * Dynamics.CapillaryRate(problem, drop));
            double shape = Math.Max(basis.Tail(state.Position.Block(i, 3 * basis.Count), p), ripple);
            Consider(shape / Accuracy.Length(drop.Radius), Status.Unresolved, "shape", i);
            Consider(basis.Tail(snapshot.ConcentrationOf(i), p), Status.Unresolved, "surfactant", i);
            if (problem.ReE > 0)
            {
                Consider(
                    basis.Tail(state.Charge.Block(i, basis.Count), p) / (drop.Radius * drop.Radius),
                    Status.ChargeFront,
                    "charge front",
                    i
                );
            }
        }

        return largest;

        void Consider(double size, Status status, string what, int drop) =>
            largest = size > largest.Size ? (size, status, $"The {what} of {problem.NameOf(drop)}") : largest;
    }

    /// <summary>Why degree p is too low for the snapshot, or null.</summary>
    public static SolverFailure? Shortfall(
        Problem problem,
        Snapshot snapshot,
        Surface[] surfaces,
        double largestTail,
        int p
    )
    {
        (double size, Status status, string what) = Tail(problem, snapshot, p);

        // A gap h has features of width √(a h), and the grid's spacing is about 3a/p.
        double radius = problem.Drops.Max(drop => drop.Radius),
            narrowest = radius / Math.Pow(p + 1, 2);
        bool rough = size > largestTail;
        double within = rough && status == Status.Unresolved ? 0.1 * radius : narrowest;
        (double gap, int first, int second) =
            surfaces.Length > 1 ? Proximity.LeastGap(surfaces, within) : (double.PositiveInfinity, 0, 0);
        string when = Invariant($"at t = {snapshot.Time:G6} with p = {p}");
        return gap < within
                ? new(
                    Status.GapUnresolved,
                    Invariant(
                        $"The gap of {gap:G3} between {problem.NameOf(first)} and {problem.NameOf(second)} cannot be resolved {when}."
                    )
                )
            : rough
                ? new(
                    status,
                    Invariant(
                        $"{what} cannot be resolved {when}: its highest harmonics are {size:G2}, above {largestTail:G2}."
                    )
                )
            : null;
    }

    /// <summary>Fails if Γ has left the model's range on some drop.</summary>
    public static void RequirePhysical(Problem problem, State state, double time, double slack)
    {
        foreach ((int i, Drop drop) in problem.Drops.Index().Where(drop => !drop.Item.EquationOfState.IsClean))
        {
            SurfactantRange.Require(
                drop.EquationOfState,
                Grid.Of(state.Basis),
                state.Concentration.Block(i, state.Basis.Count),
                gamma => gamma,
                slack,
                Invariant($"{problem.NameOf(i)} at t = {time:G6}")
            );
        }
    }

    /// <summary>
    /// The state at time 0 and its baseline. It refuses drops that overlap, by name, and shapes that are no surface.
    /// </summary>
    public static (State State, Baseline Baseline) Initial(Setting setting, int p)
    {
        State state = State.Initial(setting, p);
        Surface[] surfaces = Snapshot.SurfacesOf(state);
        Problem problem = setting.Problem;
        int degenerate = Array.FindIndex(surfaces, surface => surface.IsDegenerate);
        if (degenerate >= 0)
        {
            throw new ArgumentException(
                $"The initial shape of {problem.NameOf(degenerate)} is inside out, or too distorted to resolve."
            );
        }

        (double gap, int first, int second) = Proximity.LeastGap(surfaces, within: 0);
        return gap <= 1e-12
            ? throw new ArgumentException(
                $"Drops must not touch or overlap at the start, but {problem.NameOf(first)} and {problem.NameOf(second)} do."
            )
            : (state, Baseline.Of(setting, state, surfaces));
    }
}
