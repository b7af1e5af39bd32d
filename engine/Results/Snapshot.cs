namespace Ehd.Engine;

/// <summary>What a run's snapshots share.</summary>
/// <param name="Frame">From the frame of the coefficients to the user's.</param>
/// <param name="Axis">The field's unit axis, in the frame of the coefficients.</param>
/// <param name="CaE">The capillary number.</param>
/// <param name="Volumes">Each drop's volume at time 0.</param>
/// <param name="Masses">Each drop's surfactant at time 0, or 0 if it is clean.</param>
internal sealed record Baseline(Frame Frame, Vec3 Axis, double CaE, double[] Volumes, double[] Masses)
{
    /// <summary>Each drop's descent, once one has broken up.</summary>
    public int[][]? Lineages { get; init; }

    public int[] LineageOf(int drop) => Lineages?[drop] ?? [drop];
}

/// <summary>
/// The drops at one time, or in a steady state. <see cref="Fields"/> gives the field and the flow that go with it.
/// </summary>
public sealed class Snapshot
{
    internal Snapshot(Baseline baseline, double time, Form form, double errorEstimate)
    {
        (Baseline, Time, Form, ErrorEstimate) = (baseline, time, form, errorEstimate);
        Drops = [.. Enumerable.Range(0, form.Count).Select(drop => new DropMeasures(this, drop))];
    }

    /// <summary>The time; 0 for a steady state.</summary>
    public double Time { get; }

    /// <summary>
    /// The highest degree p of any drop. On adaptive panels it is the degree that has as many points from pole to pole.
    /// </summary>
    public int Degree => Form.Degree;

    /// <summary>
    /// The solver's estimate of its error. For a steady state or a velocity, it is the difference between two
    /// resolutions. In time, it is the error that has built up in lengths and positions, and no less than that of one
    /// step.
    /// </summary>
    public double ErrorEstimate { get; }

    /// <summary>The measures of each drop, computed when they are first read.</summary>
    public IReadOnlyList<DropMeasures> Drops { get; }

    /// <summary>
    /// The least distance between two drops, their images in a box, or a drop and the wall; infinity for a drop alone.
    /// </summary>
    public double LeastGap =>
        Baseline.Frame.HasWall ? Math.Min(Form.LeastGap, Drops.Min(drop => drop.Lowest)) : Form.LeastGap;

    /// <summary>The share of the box that the drops fill; NaN with no box.</summary>
    public double VolumeFraction => Drops.Sum(drop => drop.Volume) / BoxVolume;

    /// <summary>
    /// The effective conductivity of a box along the field, over the medium's: 1 + Σ (R − 1) ∫ E·E∞ dV / (|E∞|² V). It
    /// counts the current by conduction, and in an averaged alternating field its part in phase with E∞. It is NaN with
    /// no box, and while there is no field.
    /// </summary>
    public double Conductivity => 1 + Form.ExcessConduction / BoxVolume;

    /// <summary>The event that the drops have met at this time, or null.</summary>
    public RunEvent? Event { get; internal init; }

    internal Baseline Baseline { get; }

    internal Form Form { get; }

    private double BoxVolume => Baseline.Frame.Box.IsPresent ? Baseline.Frame.Box.Volume : double.NaN;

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

    internal Snapshot WithEstimate(double estimate) => new(Baseline, Time, Form, estimate) { Event = Event };

    private (double Shape, double Concentration) OneWay(Snapshot other, int drop)
    {
        bool shareAxis = Form.IsAxial && other.Form.IsAxial && other.Baseline.Frame == Baseline.Frame;
        int degree = Math.Max(Form.DegreeOf(drop), other.Form.DegreeOf(drop));
        (Vec3 Point, double Gamma)[] here = Form.Samples(drop, Math.Max(degree, 23), shareAxis);
        (double Distance, double Gamma)[] there = other.Form.Nearest(
            drop,
            Array.ConvertAll(here, sample => other.Baseline.Frame.FromUser(Baseline.Frame.ToUser(sample.Point)))
        );
        return (
            there.Max(foot => Math.Abs(foot.Distance)),
            here.Zip(there, (a, b) => Math.Abs(a.Gamma - b.Gamma)).Max()
        );
    }
}
