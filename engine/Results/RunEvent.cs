namespace Ehd.Engine;

/// <summary>A neck, a tip, a hole or a contact at its threshold. What its kind does not have is NaN.</summary>
public sealed class RunEvent
{
    internal RunEvent() { }

    /// <summary>PinchOff, PointedTip, Hole or Contact.</summary>
    public Status Kind { get; internal init; }

    /// <summary>
    /// The index of the drop; for a contact of two, of the one that is farther along the field's axis.
    /// </summary>
    public int Drop { get; internal init; }

    /// <summary>The point of the axis of symmetry that is level with the event.</summary>
    public Vec3 Position { get; internal init; }

    /// <summary>The event's distance from that axis, since it may be a ring.</summary>
    public double Radius { get; internal init; }

    /// <summary>The time at which the neck would close, at its present speed.</summary>
    public double BreakupTime { get; internal init; } = double.NaN;

    /// <summary>The drop's volume on the side of the neck that the field's axis points to.</summary>
    public double VolumeAbove { get; internal init; } = double.NaN;

    /// <summary>Its volume on the other side.</summary>
    public double VolumeBelow { get; internal init; } = double.NaN;

    /// <summary>
    /// Half the angle of the cone, or of a rim's wedge, ten radii of curvature behind the tip; in radians.
    /// </summary>
    public double ConeAngle { get; internal init; } = double.NaN;

    /// <summary>What happened to a drop of this name, as a sentence without its full stop.</summary>
    internal string Describe(string name) =>
        Kind switch
        {
            Status.PinchOff => Invariant($"A neck of {name} has pinched off at {Where}"),
            Status.PointedTip when Radius < 1e-6 => Invariant($"A tip of {name} has become pointed at {Where}"),
            Status.PointedTip => Invariant($"The rim of {name} has become sharp at {Where}"),
            Status.Hole => Invariant($"A hole has opened in {name} at {Where}"),
            _ => Invariant($"There is contact below {name} at {Where}"),
        };

    private string Where =>
        Invariant($"({Position.X:0.####}, {Position.Y:0.####}, {Position.Z:0.####})")
        + (Kind == Status.PinchOff || Radius < 1e-6 ? "" : Invariant($", on a ring of radius {Radius:G4}"));
}
