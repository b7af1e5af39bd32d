namespace Ehd.Engine;

/// <summary>The applied field a(t) [Eu (0, 0, 1) + Eq (−x, −y, 2z)], with z along <see cref="Axis"/>.</summary>
public sealed record AppliedField
{
    /// <summary>Eu, the strength of the uniform part.</summary>
    public double Uniform { get; init; } = 1;

    /// <summary>Eq, the strength of the quadrupole, which is centred on the origin.</summary>
    public double Quadrupole { get; init; }

    /// <summary>The field's axis, of any length above 0.</summary>
    public Vec3 Axis { get; init; } = Vec3.UnitZ;

    /// <summary>The factor a(t); 1 if null. It may jump or have a corner only at the <see cref="Switches"/>.</summary>
    public Func<double, double>? Amplitude { get; init; }

    /// <summary>The times that steps must land on. Each step sees a(t) from its own side of a switch.</summary>
    public IReadOnlyList<double> Switches { get; init; } = [];

    internal double AmplitudeAt(double time)
    {
        double amplitude = Amplitude?.Invoke(time) ?? 1;
        if (!double.IsFinite(amplitude))
        {
            Require.Finite(amplitude, Invariant($"The field's amplitude at t = {time}"));
        }

        return amplitude;
    }

    /// <summary>The amplitude that a step from this time would see.</summary>
    internal double AmplitudeAfter(double time) =>
        AmplitudeAt(Switches.Contains(time) ? Math.BitIncrement(time) : time);

    /// <summary>The potential and the field at a point, for a(t) = 1 and a unit axis.</summary>
    internal (double Potential, Vec3 Field) At(Vec3 x)
    {
        double z = x.Dot(Axis);
        return (
            -Uniform * z - Quadrupole * (1.5 * z * z - 0.5 * x.Dot(x)),
            (Uniform + 3 * Quadrupole * z) * Axis - Quadrupole * x
        );
    }
}
