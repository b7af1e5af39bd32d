namespace Ehd.Engine;

/// <summary>The sizes past which the engine refuses a case, and the version of its numerics.</summary>
public static class Limits
{
    /// <summary>The lowest degree p.</summary>
    public static int MinDegree => 3;

    /// <summary>The highest degree p of an axisymmetric case.</summary>
    public static int MaxDegree => 127;

    /// <summary>The highest degree p in 3D, where a drop's operators take 128 (p + 1)⁴ bytes.</summary>
    public static int MaxDegree3D => 63;

    /// <summary>The largest number of drops.</summary>
    public static int MaxDrops => 10_000;

    /// <summary>The most steps that a run with no stopping condition may need at its longest stable step.</summary>
    public static int MaxSteps => 10_000_000;

    /// <summary>The smallest tolerance; rounding errors are not far below it.</summary>
    public static double MinTolerance => 1e-13;

    /// <summary>The largest tolerance.</summary>
    public static double MaxTolerance => 1e-1;

    /// <summary>Rises whenever a change to the engine can move a result by more than its tolerance.</summary>
    public static int NumericsVersion => 3;
}
