namespace Ehd.Engine;

/// <summary>Argument checks whose message names the parameter, its value and its range.</summary>
internal static class Require
{
    public static void That(bool holds, string name, object value, string range)
    {
        if (!holds)
        {
            throw new ArgumentException(Invariant($"{name} = {value} is out of range: it must be {range}."));
        }
    }

    public static void Finite(double value, string name) =>
        That(double.IsFinite(value), name, value, "a finite number");

    public static void Positive(double value, string name) =>
        That(value > 0 && double.IsFinite(value), name, value, "finite and above 0");

    public static void NotNegative(double value, string name) =>
        That(value >= 0 && double.IsFinite(value), name, value, "finite and at least 0");
}
