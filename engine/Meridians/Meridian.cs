namespace Ehd.Engine;

/// <summary>One axisymmetric drop, or its upper half, with the fields on it.</summary>
/// <param name="Angle">θ at the knots.</param>
/// <param name="Top">The z of the top pole.</param>
/// <param name="IsHalf">Whether it ends at the mirror.</param>
internal sealed record Meridian(Profile Angle, double Top, bool IsHalf)
{
    /// <summary>The index of the problem's drop whose properties it has.</summary>
    public int Source { get; init; }

    /// <summary>Its index among the snapshot's drops.</summary>
    public int Index { get; init; }

    /// <summary>The index of its mirror image, if that is another drop.</summary>
    public int? Twin { get; init; }

    /// <summary>The z of its centre of volume.</summary>
    public double Centre { get; init; }

    /// <summary>Γ; 1 on a clean drop.</summary>
    public Profile Concentration { get; init; } = Profile.Constant(Angle.Panels, 1);

    /// <summary>ln Γ, where it was solved for. It keeps the digits of a Γ far below the tolerance.</summary>
    public Profile? LogConcentration { get; init; }

    public Profile Tension { get; init; } = Profile.Constant(Angle.Panels, 1);

    /// <summary>q = Eₙ − Q Eₙⁱ.</summary>
    public Profile Charge { get; init; } = Profile.Constant(Angle.Panels, 0);

    /// <summary>Eₙ.</summary>
    public Profile NormalField { get; init; } = Profile.Constant(Angle.Panels, 0);

    public Profile NormalVelocity { get; init; } = Profile.Constant(Angle.Panels, 0);

    public Profile TangentialVelocity { get; init; } = Profile.Constant(Angle.Panels, 0);

    /// <summary>In a run, the rate at which each panel stretches, beyond the whole arc's.</summary>
    public double[] Stretching { get; init; } = new double[Angle.Panels.Length];

    /// <summary>
    /// Whether it was made or cut with ends so sharp that they are no event until they have first grown blunt.
    /// </summary>
    public bool IsNewborn { get; init; }

    public Panel[] Panels => Angle.Panels;

    public int Order => Angle.Nodes.Count - 1;

    /// <summary>Γ at a place, which is never below 0.</summary>
    public double Gamma(double place) =>
        Concentration.At(place) is double gamma && gamma < 1e-4 && LogConcentration is not null
            ? Math.Exp(LogConcentration.At(place))
            : Math.Max(Concentration.At(place), 0);

    /// <summary>The whole drop, of which this may be a half.</summary>
    public Meridian Whole(Mirror? mirror) =>
        IsHalf
            ? Combined((field, sign, offset) => field.Then(field.Reflected(sign, offset)), mirror!) with
            {
                IsHalf = false,
            }
            : this;

    /// <summary>The twin.</summary>
    public Meridian Image(Mirror mirror) =>
        Combined((field, sign, offset) => field.Reflected(sign, offset), mirror) with
        {
            Top = 2 * mirror.Height - new Outline(Angle, Top).Height.Values[^1],
            Centre = 2 * mirror.Height - Centre,
            Index = Twin!.Value,
        };

    private Meridian Combined(Func<Profile, double, double, Profile> combine, Mirror mirror) =>
        this with
        {
            Angle = combine(Angle, -1, Math.PI),
            Concentration = combine(Concentration, 1, 0),
            LogConcentration = LogConcentration is null ? null : combine(LogConcentration, 1, 0),
            Tension = combine(Tension, 1, 0),
            Charge = combine(Charge, mirror.Parity, 0),
            NormalField = combine(NormalField, mirror.Parity, 0),
            NormalVelocity = combine(NormalVelocity, 1, 0),
            TangentialVelocity = combine(TangentialVelocity, -1, 0),
        };
}
