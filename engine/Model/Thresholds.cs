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

    /// <summary>The defaults for a drop of another radius.</summary>
    internal static Thresholds For(double radius) =>
        new() { Neck = 1e-3 * radius, Curvature = 1e3 / radius, Hole = 1e-3 * radius, Gap = 1e-4 * radius };
}
