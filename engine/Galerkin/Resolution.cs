namespace Ehd.Engine;

/// <summary>The size of the highest harmonics, and the failure that they would be if p could not rise.</summary>
internal sealed record SpectralTail(double Size, Status Status, string What);

/// <summary>How well a degree resolves a snapshot, and whether the model still holds in it.</summary>
internal static class Resolution
{
    /// <summary>The largest harmonics from degree p − 1 up.</summary>
    public static SpectralTail Tail(Problem problem, Snapshot snapshot, int p)
    {
        SpectralTail largest = new(0, Status.Unresolved, "");
        HarmonicForm form = HarmonicForm.Of(snapshot);
        State state = form.State;
        Layout layout = state.Layout;
        for (int i = 0; i < state.Drops; i++)
        {
            // The velocity's tail counts by the ripple that it would raise against tension, before the shape shows it.
            (Drop drop, Basis basis) = (problem.Drops[i], layout[i]);
            double ripple =
                basis.Tail(layout.Vector(form.Velocity, i), p) / (4 * p * problem.CapillaryRate(drop));
            double shape = Math.Max(basis.Tail(layout.Vector(state.Position, i), p), ripple);
            Consider(shape / Accuracy.Length(drop.Radius), Status.Unresolved, "shape", i);
            Consider(basis.Tail(form.ConcentrationOf(i), p), Status.Unresolved, "surfactant", i);
            if (problem.Charging.IsConvected)
            {
                double charge = basis.Tail(layout.Scalar(state.Charge, i), p) / (drop.Radius * drop.Radius);
                Consider(charge, Status.ChargeFront, "charge front", i);
            }
        }

        return largest;

        void Consider(double size, Status status, string what, int drop) =>
            largest = size > largest.Size ? new(size, status, $"The {what} of {problem.NameOf(drop)}") : largest;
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
        SpectralTail tail = Tail(problem, snapshot, p);
        bool isRough = tail.Size > largestTail;
        string when = Invariant($"at t = {snapshot.Time:G6} with p = {p}");

        // A gap h has features of width √(a h), and the grid's spacing is about 3a/p. A wider gap still takes the blame
        // for a rough shape.
        double radius = problem.Drops.Max(drop => drop.Radius);
        double narrow = isRough && tail.Status == Status.Unresolved ? 0.1 * radius : radius / Math.Pow(p + 1, 2);
        if (Gaps.Least(surfaces, problem.Cell, narrow) is var gap && gap.Width < narrow)
        {
            return new(
                Status.GapUnresolved,
                Invariant($"The gap of {gap.Width:G3} between {gap.Between(problem)} cannot be resolved {when}.")
            );
        }

        if (Lowest(problem, surfaces, narrow) is var (height, lowest))
        {
            return new(
                Status.GapUnresolved,
                Invariant(
                    $"The gap of {height:G3} between {problem.NameOf(lowest)} and the wall cannot be resolved {when}."
                )
            );
        }

        if (!isRough)
        {
            return null;
        }

        string cause = Invariant($"its highest harmonics are {tail.Size:G2}, above {largestTail:G2}.");
        return new(
            tail.Status,
            $"{tail.What} cannot be resolved {when}: {cause}"
                + (tail.Status == Status.ChargeFront ? $" {ChargeConvection.Advice}" : "")
        );
    }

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

    /// <summary>
    /// The state at time 0 and its baseline. It refuses drops that overlap, by name, and shapes that are no surface.
    /// </summary>
    public static (State State, Baseline Baseline) Initial(Setting setting, int p)
    {
        State state = State.Initial(setting, p);
        Surface[] surfaces = HarmonicForm.SurfacesOf(state);
        Problem problem = setting.Problem;
        int degenerate = Array.FindIndex(surfaces, surface => surface.IsDegenerate);
        if (degenerate >= 0)
        {
            throw new ArgumentException(
                $"The initial shape of {problem.NameOf(degenerate)} is inside out, or too distorted to resolve."
            );
        }

        if (Lowest(problem, surfaces, 1e-12) is var (height, lowest))
        {
            problem.Floor.RequireAbove(lowest, height);
        }

        Gap gap = Gaps.Least(surfaces, problem.Cell, within: 1e-12);
        return gap.Width <= 1e-12
            ? throw new ArgumentException(
                $"Drops must not touch or overlap at the start, but {gap.Between(problem)} do."
            )
            : (state, BaselineOf(setting, state, surfaces));
    }

    // The drop that is nearest to the wall, if there is one within a distance.
    private static (double Height, int Drop)? Lowest(Problem problem, Surface[] surfaces, double within)
    {
        (double Height, int Drop)? lowest = null;
        for (int drop = 0; drop < surfaces.Length && problem.Floor.IsPresent; drop++)
        {
            if (surfaces[drop].Centroid.Z - surfaces[drop].Reach < within)
            {
                double height = Extremes.Farthest(surfaces[drop], -Vec3.UnitZ).Point.Z;
                lowest = height < (lowest?.Height ?? within) ? (height, drop) : lowest;
            }
        }

        return lowest;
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
