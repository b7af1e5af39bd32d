namespace Ehd.Engine;

internal static class GoldenSection
{
    /// <summary>
    /// The minimum between two places, from a point that is below both. MathNet's throws where it is flat.
    /// </summary>
    public static (double Place, double Value) Least(
        double from,
        double to,
        Func<double, double> function,
        (double Place, double Value) best
    )
    {
        for (int cut = 0; cut < 36; cut++)
        {
            bool after = to - best.Place > best.Place - from;
            double place = best.Place + 0.381966 * ((after ? to : from) - best.Place),
                value = function(place);
            if (value < best.Value)
            {
                (from, to, best) = (after ? best.Place : from, after ? to : best.Place, (place, value));
            }
            else
            {
                (from, to) = after ? (from, place) : (place, to);
            }
        }

        return best;
    }
}
