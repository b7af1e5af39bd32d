namespace Ehd.Engine;

/// <summary>How fast the explicit terms smooth each harmonic, and the longest steps that follow from it.</summary>
internal static class Stiffness
{
    // A drop that is no sphere smooths some ripples faster.
    private const double Margin = 1.3;

    /// <summary>Tension has the stiffness p times the capillary rate.</summary>
    public static double ExplicitStep(Problem problem, Layout layout, ImexScheme scheme) =>
        scheme.Reach / problem.Drops.Select((drop, i) => layout[i].Degree * problem.CapillaryRate(drop)).Max();

    public static double DampedStep(Problem problem, Layout layout) =>
        Damping.Reach
        / problem
            .Drops.Zip(layout.Bases.Select(basis => basis.Degree))
            .Max(one => Math.Max(Shape(problem, one.First, one.Second), Marangoni(problem, one.First, one.Second)));

    /// <summary>The damping of the positions and then the surfactant, in the order of <see cref="Dynamics"/>.</summary>
    public static Damping DampingOf(Problem problem, Layout layout)
    {
        IEnumerable<double> Each(int copies, Func<Drop, int, double> rate) =>
            from drop in problem.Drops.Index()
            from copy in Enumerable.Range(0, copies)
            from mode in layout[drop.Index].Modes
            select rate(drop.Item, mode.Degree);
        return new(
            [.. Each(3, (drop, n) => Shape(problem, drop, n)), .. Each(1, (drop, n) => Marangoni(problem, drop, n))],
            [.. new double[3 * layout.Count], .. Each(1, Diffusion)]
        );
    }

    // The position's degree n holds ripples up to degree n + 1.
    private static double Shape(Problem problem, Drop drop, int n) =>
        n == 0 ? 0 : Margin * (n + 1) * problem.CapillaryRate(drop);

    private static double Marangoni(Problem problem, Drop drop, int n) =>
        drop.EquationOfState.Elasticity * Shape(problem, drop, n);

    private static double Diffusion(Drop drop, int n) => n * (n + 1) / (drop.Radius * drop.Radius * drop.Pe);
}
