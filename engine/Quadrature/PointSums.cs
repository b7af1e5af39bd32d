namespace Ehd.Engine;

/// <summary>One layer of all drops, and the values at some points that it is added to.</summary>
/// <param name="Layer">The potential, the field, the Stokeslet or the stresslet.</param>
/// <param name="Density">A field over all drops.</param>
/// <param name="Values">One for each point.</param>
internal readonly record struct LayerSum(Layer Layer, double[] Density, Vec3[] Values);

/// <summary>The layers of all drops and their images at any points, inside or outside the drops.</summary>
internal static class PointSums
{
    public static void Add(Problem problem, Accuracy accuracy, Surface[] surfaces, Vec3[] points, LayerSum[] sums)
    {
        Layout layout = new(surfaces.Select(surface => surface.Basis));
        Reflections? reflections = problem.Floor.IsPresent ? new(problem.Floor, points.Length) : null;
        reflections?.Follow(points, []);
        for (int drop = 0; drop < surfaces.Length; drop++)
        {
            LayerPotentials layers = new(surfaces[drop], points, [], accuracy.Workers);
            WallImages? images = reflections is null ? null : new(surfaces[drop], reflections, accuracy.Workers);
            layers.Plan(accuracy.Inner);
            images?.Plan(accuracy.Inner);
            foreach ((Layer layer, double[] density, Vec3[] values) in sums)
            {
                Span<double> own =
                    density.Length == layout.Count ? layout.Scalar(density, drop) : layout.Vector(density, drop);
                layers.Add(layer, own, values);
                images?.Add(layer, own, values);
            }
        }
    }
}
