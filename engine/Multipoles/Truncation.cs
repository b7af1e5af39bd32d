namespace Ehd.Engine;

/// <summary>The order at which an expansion meets a tolerance, if its terms fall by a ratio.</summary>
internal static class Truncation
{
    // A flow or a field is a derivative of the potentials, and so needs one more degree.
    private const int Spare = 1;

    [MethodImpl(Hot)]
    public static int Order(double ratio, double tolerance) =>
        Math.Clamp((int)(Math.Log(tolerance) / Math.Log(ratio)) + Spare, 2, SolidHarmonics.MaxOrder);

    /// <summary>The ratio at which the tolerance needs the highest order that there is.</summary>
    public static double LargestRatio(double tolerance) =>
        Math.Pow(tolerance, 1.0 / (SolidHarmonics.MaxOrder - Spare));
}
