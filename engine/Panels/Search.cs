namespace Ehd.Engine;

/// <summary>Extremes and roots of functions of the place on a meridian.</summary>
internal static class Search
{
    private const int SamplesInPanel = 12;

    /// <summary>Places from one end to the other, closer together near each panel's ends.</summary>
    public static double[] Samples(int panels) =>
        [
            .. Enumerable
                .Range(0, SamplesInPanel * panels + 1)
                .Select(i => i / SamplesInPanel + (1 - double.CosPi(i % SamplesInPanel / (double)SamplesInPanel)) / 2),
        ];

    /// <summary>Where a function is least, and its value there.</summary>
    public static (double Place, double Value) Least(int panels, Func<double, double> function) =>
        Dips(panels, function, withEnds: true, most: 3).MinBy(dip => dip.Value);

    /// <summary>The lowest local minima.</summary>
    public static IEnumerable<(double Place, double Value)> Dips(
        int panels,
        Func<double, double> function,
        bool withEnds,
        int most
    )
    {
        double[] places = Samples(panels),
            values = Array.ConvertAll(places, place => function(place));
        int last = places.Length - 1;
        return Enumerable
            .Range(withEnds ? 0 : 1, withEnds ? last + 1 : last - 1)
            .Where(i => !(values[i] > values[Math.Max(i - 1, 0)] || values[i] > values[Math.Min(i + 1, last)]))
            .OrderBy(i => values[i])
            .Take(most)
            .Select(i =>
                GoldenSection.Least(
                    places[Math.Max(i - 1, 0)],
                    places[Math.Min(i + 1, last)],
                    function,
                    (places[i], values[i])
                )
            );
    }

    /// <summary>The places where a function changes sign.</summary>
    public static IEnumerable<double> Roots(int panels, Func<double, double> function)
    {
        double[] places = Samples(panels);
        bool[] above = Array.ConvertAll(places, place => function(place) > 0);
        return Enumerable
            .Range(1, places.Length - 1)
            .Where(i => above[i] != above[i - 1])
            .Select(i =>
                MathNet.Numerics.RootFinding.Brent.TryFindRoot(
                    function,
                    places[i - 1],
                    places[i],
                    1e-14,
                    100,
                    out double root
                )
                    ? root
                    : places[i]
            );
    }
}
