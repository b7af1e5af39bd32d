namespace Ehd.Engine;

/// <summary>
/// Judges each panel of an arc by the highest Legendre coefficients of its fields, and splits or merges panels to suit.
/// An error in position counts over the square root of the local size, so that a small feature keeps some digits of its
/// own.
/// </summary>
internal sealed class Remesher
{
    /// <summary>
    /// The most nodes on all arcs. The Jacobian's time grows as their cube, and its memory as their square.
    /// </summary>
    public const int MaxNodes = 960;

    private const double LargestTurn = 1.1,
        LargestRatio = 4.5,
        ShortestPanel = 2e-8;

    private readonly Meridian arc;
    private readonly double unit;
    private readonly bool isPointwise,
        isNearlyRigid;
    private readonly Profile[] fields;

    // For each field, what turns it into a pure number of order 1.
    private readonly double[] scales;

    /// <param name="problem">The case.</param>
    /// <param name="capillaryNumber">Its Ca_E at present.</param>
    /// <param name="form">All drops.</param>
    /// <param name="arc">The one to judge.</param>
    /// <param name="isPointwise">Whether Γ must be right at every point, which it cannot be across a front.</param>
    public Remesher(Problem problem, double capillaryNumber, MeridianForm form, Meridian arc, bool isPointwise)
    {
        Drop drop = problem.Drops[arc.Source];
        (this.arc, this.isPointwise, unit) = (arc, isPointwise, Accuracy.Length(drop.Radius));
        isNearlyRigid = drop.Lambda > 1e5;
        Sizes = Features.Sizes(form, arc, unit);
        double velocity =
            capillaryNumber
            * (1 + drop.Lambda)
            / (1 + capillaryNumber * (1 + drop.Lambda) * Largest(arc.TangentialVelocity));
        fields =
        [
            arc.Angle,
            arc.NormalVelocity,
            arc.TangentialVelocity,
            arc.NormalField,
            arc.Concentration,
            arc.Tension,
            arc.Charge,
        ];
        scales =
        [
            1,
            velocity / 2,
            velocity / 2,
            0.5 / (1 + Largest(arc.NormalField)),
            1 / Math.Max(1, Largest(arc.Concentration) / 10),
            1,
            problem.Charging.IsConvected ? 1 / Math.Max(1, Largest(arc.Charge)) : 0,
        ];
        Roughness =
        [
            .. Enumerable
                .Range(0, Sizes.Length)
                .Select(k => Judge(arc.Panels[k].Length, Sizes[k], field => field.Tail(k))),
        ];
    }

    public double[] Sizes { get; }

    /// <summary>Each panel's error.</summary>
    public double[] Roughness { get; }

    /// <summary>Whether the charge is what limits the resolution.</summary>
    public bool HasChargeFront =>
        Array.IndexOf(Roughness, Roughness.Max()) is int k
        && arc.Charge.Tail(k) * scales[^1] >= arc.Angle.Tail(k)
        && scales[^1] > 0;

    /// <summary>The weight of an error in position on a panel.</summary>
    public double ShapeWeight(double size) => 1 / Math.Sqrt(size * unit);

    /// <summary>
    /// The weight of an error in Γ or q. A front counts by its effect on the rest, which falls as its width squared.
    /// </summary>
    public double FieldWeight(double length, double size) =>
        Math.Pow(Math.Min(1, 2 * length / size), 2) * Math.Sqrt(size / unit);

    /// <summary>The panels with every rough one split, or null if there is none.</summary>
    public Panel[]? Split(double goal) => Adapt(goal, 0);

    /// <summary>The same, and with two merged wherever the one would be smoother than `spare`.</summary>
    public Panel[]? Adapt(double goal, double spare, Panel[]? lengths = null)
    {
        Panel[] panels = lengths ?? arc.Panels;
        bool[] splits = [.. Enumerable.Range(0, panels.Length).Select(k => MustSplit(k, goal))];
        List<Panel> result = [];
        for (int k = 0; k < panels.Length; k++)
        {
            if (splits[k])
            {
                result.AddRange(panels[k].Halves());
            }
            else if (k + 1 < panels.Length && !splits[k + 1] && MayMerge(k, spare, splits))
            {
                result.Add(new Panel(panels[k].Length + panels[++k].Length));
            }
            else
            {
                result.Add(panels[k]);
            }
        }

        return result.SequenceEqual(panels) ? null : [.. result];
    }

    // However short a panel is, its angle must give a curvature that can be trusted, most of all where it turns:
    // a tip that sharpens magnifies its own errors.
    private static double Ripple(ReadOnlySpan<double> angles, double goal) =>
        Features.Turn(angles) > 0.2 ? Math.Clamp(2 * goal, 1e-5, 0.005) : 0.01;

    private static double Largest(Profile field) => Vectors.MaxAbs(field.Values);

    private double Judge(double length, double size, Func<Profile, double> tail)
    {
        double position = length / (2 * arc.Order) * ShapeWeight(size),
            charge = FieldWeight(length, size),
            gamma = isPointwise ? Math.Sqrt(size / unit) : charge,
            largest = 0;
        double[] weights = [position, position, position, position, gamma, gamma, charge];
        for (int i = 0; i < fields.Length; i++)
        {
            largest = Math.Max(largest, scales[i] > 0 ? tail(fields[i]) * scales[i] * weights[i] : 0);
        }

        return largest;
    }

    // The flow on a nearly rigid drop does not show the pressure in a film beside it, which has the width √(a h).
    private double Longest(double size) => isNearlyRigid ? 1.5 * Math.Sqrt(unit * size) : double.PositiveInfinity;

    private double LengthOf(int k) => k >= 0 && k < Sizes.Length ? arc.Panels[k].Length : double.PositiveInfinity;

    private bool MustSplit(int k, double goal) =>
        LengthOf(k) > ShortestPanel * unit
        && (
            Roughness[k] > goal
            || LengthOf(k) > Longest(Sizes[k])
            || Features.Turn(arc.Angle.On(k)) > LargestTurn
            || arc.Angle.Tail(k) > Ripple(arc.Angle.On(k), goal)
            || LengthOf(k) > LargestRatio * Math.Min(LengthOf(k - 1), LengthOf(k + 1))
        );

    private bool MayMerge(int k, double spare, bool[] splits)
    {
        double Neighbour(int other) => LengthOf(other) / (other >= 0 && other < splits.Length && splits[other] ? 2 : 1);
        double length = LengthOf(k) + LengthOf(k + 1);
        return Math.Max(Roughness[k], Roughness[k + 1]) < spare
            && (arc.Panels[k].Edge, arc.Panels[k + 1].Edge) == (Edge.None, Edge.None)
            && length < 0.7 * LargestRatio * Math.Min(Neighbour(k - 1), Neighbour(k + 2))
            && length < 0.7 * Longest(Math.Min(Sizes[k], Sizes[k + 1]))
            && arc.Angle.Merged(k) is Profile merged
            && Features.Turn(merged.Values) < 0.75 * LargestTurn
            && merged.Tail(0) < 0.3 * Ripple(merged.Values, spare)
            && Judge(length, Math.Min(Sizes[k], Sizes[k + 1]), field => field.Merged(k).Tail(0)) < spare;
    }
}
