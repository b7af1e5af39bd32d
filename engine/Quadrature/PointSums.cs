namespace Ehd.Engine;

/// <summary>One layer of all drops, and the values at some points that it is added to.</summary>
/// <param name="Layer">The potential, the field, the Stokeslet or the stresslet.</param>
/// <param name="Density">A field over all drops.</param>
/// <param name="Values">One for each point.</param>
internal readonly record struct LayerSum(Layer Layer, double[] Density, Vec3[] Values);

/// <summary>The layers of all drops and their images at any points, inside or outside the drops.</summary>
internal static class PointSums
{
    // Points are taken this many at a time, which bounds the memory of their copies and expansions.
    private const int Share = 1 << 16;

    // A group holds at most the first number of points, or the second if it is much wider than a drop.
    private const int Crowded = 128,
        Sparse = 16;

    public static void Add(Problem problem, Accuracy accuracy, Surface[] surfaces, Vec3[] points, LayerSum[] sums)
    {
        Surroundings around = Surroundings.Of(problem, accuracy.FastSums);
        double width = 4 * surfaces.Average(surface => surface.Reach);
        for (int first = 0; first < points.Length; first += Share)
        {
            int[] order = [.. Enumerable.Range(first, Math.Min(Share, points.Length - first))];
            List<int> starts = [0];
            Group(order, i => around.Box.Wrap(points[i]), width, starts);
            Targets targets = new(Array.ConvertAll(order, i => around.Box.Wrap(points[i])), [], [.. starts], null);
            LayerSums layers = LayerSums.For(surfaces, targets, around, accuracy.Inner, accuracy.Workers);
            layers.Plan();
            foreach ((Layer layer, double[] density, Vec3[] values) in sums)
            {
                Vec3[] sorted = Array.ConvertAll(order, i => values[i]);
                layers.Add(layer, density, sorted, 1);
                for (int i = 0; i < order.Length; i++)
                {
                    values[order[i]] = sorted[i];
                }
            }
        }
    }

    // Sorts the points by halving them across their longest side, and notes where each group ends.
    private static void Group(ArraySegment<int> order, Func<int, Vec3> point, double width, List<int> starts)
    {
        double[] along = Enumerable
            .Range(0, 3)
            .Select(axis => order.Select(i => point(i)[axis]).ToArray())
            .MaxBy(places => places.Max() - places.Min())!;
        if (order.Count <= (along.Max() - along.Min() > width ? Sparse : Crowded))
        {
            starts.Add(order.Offset + order.Count);
            return;
        }

        along.AsSpan().Sort(order.AsSpan());
        Group(order[..(order.Count / 2)], point, width, starts);
        Group(order[(order.Count / 2)..], point, width, starts);
    }
}
