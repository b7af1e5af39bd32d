namespace Ehd.Engine;

/// <summary>What a run's snapshots share.</summary>
/// <param name="Frame">From the frame of the coefficients to the user's.</param>
/// <param name="Axis">The field's unit axis, in the frame of the coefficients.</param>
/// <param name="CaE">The capillary number.</param>
/// <param name="Volumes">Each drop's volume at time 0.</param>
/// <param name="Masses">Each drop's surfactant at time 0, or 0 if it is clean.</param>
internal sealed record Baseline(Frame Frame, Vec3 Axis, double CaE, double[] Volumes, double[] Masses)
{
    public static Baseline Of(Setting setting, State start, Surface[] surfaces)
    {
        double Mass(Drop drop, int i) =>
            drop.EquationOfState.IsClean
                ? 0
                : SurfaceTransport.Total(surfaces[i], start.Concentration.Block(i, start.Basis.Count));
        return new(
            setting.Frame,
            setting.Problem.Field.Axis,
            setting.Problem.CaE,
            Array.ConvertAll(surfaces, surface => surface.Volume),
            [.. setting.Problem.Drops.Select(Mass)]
        );
    }
}

/// <summary>
/// The drops at one time, or in a steady state. <see cref="Fields"/> gives the field and the flow that go with it.
/// </summary>
public sealed class Snapshot
{
    private readonly Lazy<Surface[]> surfaces;
    private readonly Lazy<double> leastGap;

    internal Snapshot(
        Baseline baseline,
        double time,
        State state,
        double[] tension,
        double[] velocity,
        double errorEstimate
    )
    {
        (Baseline, Time, State, Tension, Velocity, ErrorEstimate) = (
            baseline,
            time,
            state,
            tension,
            velocity,
            errorEstimate
        );
        surfaces = new(() => SurfacesOf(state));
        leastGap = new(() => state.Drops == 1 ? double.PositiveInfinity : Proximity.LeastGap(Surfaces).Gap);
        Drops = [.. Enumerable.Range(0, state.Drops).Select(drop => new DropMeasures(this, drop))];
    }

    /// <summary>The time; 0 for a steady state.</summary>
    public double Time { get; }

    /// <summary>The degree p.</summary>
    public int Degree => State.Basis.Degree;

    /// <summary>
    /// The solver's estimate of its error. For a steady state or a velocity, it is the difference between two degrees.
    /// In time, it is the largest spectral tail or error of one step so far.
    /// </summary>
    public double ErrorEstimate { get; }

    /// <summary>The measures of each drop, computed when they are first read.</summary>
    public IReadOnlyList<DropMeasures> Drops { get; }

    /// <summary>The least distance between two surfaces; infinity for one drop.</summary>
    public double LeastGap => leastGap.Value;

    internal Baseline Baseline { get; }

    internal State State { get; }

    internal double[] Tension { get; }

    internal double[] Velocity { get; }

    internal Surface[] Surfaces => surfaces.Value;

    /// <summary>
    /// The largest distance from a surface here to the same drop's there, or back, and the largest difference in Γ
    /// between nearest points. Neither depends on the parametrizations, beyond the fine grid over which the largest is
    /// taken.
    /// </summary>
    public (double Shape, double Concentration) DistanceTo(Snapshot other)
    {
        ArgumentNullException.ThrowIfNull(other);
        Require.That(
            other.Drops.Count == Drops.Count,
            "The other snapshot's number of drops",
            other.Drops.Count,
            Invariant($"{Drops.Count}")
        );
        (double Shape, double Concentration)[] all =
        [
            .. Enumerable
                .Range(0, Drops.Count)
                .SelectMany(drop => new[] { OneWay(other, drop), other.OneWay(this, drop) }),
        ];
        return (all.Max(one => one.Shape), all.Max(one => one.Concentration));
    }

    internal static Surface[] SurfacesOf(State state) =>
        [
            .. Enumerable
                .Range(0, state.Drops)
                .Select(drop => new Surface(state.Basis, state.Position.Block(drop, 3 * state.Basis.Count), 1e-11)),
        ];

    internal Snapshot WithEstimate(double estimate) => new(Baseline, Time, State, Tension, Velocity, estimate);

    internal Span<double> ConcentrationOf(int drop) => State.Concentration.Block(drop, State.Basis.Count);

    private (double Shape, double Concentration) OneWay(Snapshot other, int drop)
    {
        int degree = Math.Max(Math.Max(Degree, other.Degree), 23);
        Grid grid =
            other.State.Basis.IsAxial && other.Baseline.Frame == Baseline.Frame
                ? Grid.Of(State.Basis, degree)
                : Grid.Covering(State.Basis, degree);
        double[] points = new double[3 * grid.Count],
            here = new double[grid.Count];
        grid.Synthesize(Surfaces[drop].Position, points);
        grid.Synthesize(ConcentrationOf(drop), here);
        Projection[] feet = new Proximity(other.Surfaces[drop]).Project([
            .. Enumerable
                .Range(0, grid.Count)
                .Select(i => other.Baseline.Frame.FromUser(Baseline.Frame.ToUser(Vec3.Read(points, grid.Count, i)))),
        ]);
        Jet[] there = Jets.At(
            other.State.Basis,
            other.ConcentrationOf(drop),
            Array.ConvertAll(feet, foot => foot.Pole)
        );
        return (feet.Max(foot => Math.Abs(foot.Distance)), here.Zip(there, (a, b) => Math.Abs(a - b.Value)).Max());
    }
}
