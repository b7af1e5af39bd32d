namespace Ehd.Engine;

/// <summary>How a computation ended. Later versions may add members.</summary>
public enum Status
{
    /// <summary>The result meets the tolerance.</summary>
    Ok,

    /// <summary>
    /// The degree was pinned and the error estimate is above the tolerance. The state is kept for convergence studies
    /// only.
    /// </summary>
    NotConverged,

    /// <summary>As its field is slowly raised, the drop was shown to run away; the message says how.</summary>
    NoSteadyShape,

    /// <summary>Γ falls below 0 somewhere.</summary>
    SurfactantExhausted,

    /// <summary>xₛΓ reaches 1 somewhere.</summary>
    SurfaceSaturated,

    /// <summary>γ falls to 0 somewhere.</summary>
    TensionVanished,

    /// <summary>The shape or the surfactant cannot be resolved within the limits.</summary>
    Unresolved,

    /// <summary>The charge has a front too steep to resolve.</summary>
    ChargeFront,

    /// <summary>Two drops are closer than can be resolved.</summary>
    GapUnresolved,

    /// <summary>The steady branch has no fold in the range.</summary>
    NoFold,

    /// <summary>The caller cancelled the computation.</summary>
    Cancelled,

    /// <summary>A neck has thinned to its threshold.</summary>
    PinchOff,

    /// <summary>The curvature of a tip or a rim has reached its threshold.</summary>
    PointedTip,

    /// <summary>The faces of a flat drop have come within their threshold.</summary>
    Hole,

    /// <summary>The gap between two drops has closed to its threshold.</summary>
    Contact,
}
