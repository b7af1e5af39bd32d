namespace Ehd.Engine;

/// <summary>The sizes at which a run of axisymmetric drops has met an event, in the model's unit of length.</summary>
public sealed record Thresholds
{
    /// <summary>The radius of a neck at <see cref="Status.PinchOff"/>.</summary>
    public double Neck { get; init; } = 1e-3;

    /// <summary>κ = ∇ₛ·n at <see cref="Status.PointedTip"/>.</summary>
    public double Curvature { get; init; } = 1e3;

    /// <summary>The distance between a drop's two faces at <see cref="Status.Hole"/>.</summary>
    public double Hole { get; init; } = 1e-3;

    /// <summary>The distance between two drops at <see cref="Status.Contact"/>.</summary>
    public double Gap { get; init; } = 1e-4;

    internal void Validate()
    {
        Require.That(Neck is >= 1e-5 and <= 0.1, "The neck at pinch-off", Neck, "from 1e-5 to 0.1");
        Require.That(Curvature is >= 10 and <= 1e5, "The curvature of a pointed tip", Curvature, "from 10 to 1e5");
        Require.That(Hole is >= 1e-5 and <= 0.1, "The thickness at a hole", Hole, "from 1e-5 to 0.1");
        Require.That(Gap is >= 1e-6 and <= 0.1, "The gap at contact", Gap, "from 1e-6 to 0.1");
    }

    /// <summary>The defaults for a drop of another radius.</summary>
    internal static Thresholds For(double radius) =>
        new() { Neck = 1e-3 * radius, Curvature = 1e3 / radius, Hole = 1e-3 * radius, Gap = 1e-4 * radius };
}
