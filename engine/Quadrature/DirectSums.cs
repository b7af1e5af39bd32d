namespace Ehd.Engine;

/// <summary>Every drop's quadrature at every target.</summary>
internal sealed class DirectSums : LayerSums
{
    private readonly Reflections? reflections;

    public DirectSums(Surface[] surfaces, Targets targets, Wall? wall, double tolerance, Workers workers)
        : base(surfaces, targets, tolerance)
    {
        Layers = [.. surfaces.Select(surface => new LayerPotentials(surface, targets.Points, targets.Normals, workers))];
        reflections = wall is Wall present ? new(present, targets.Points.Length) : null;
        for (int drop = 0; drop < surfaces.Length && reflections is not null; drop++)
        {
            Images[drop] = new(surfaces[drop], reflections, workers);
        }
    }

    public override void Plan()
    {
        reflections?.Follow(Targets.Points, Targets.Normals);
        for (int drop = 0; drop < Layers.Length; drop++)
        {
            PlanLayers(drop, Targets.Collocations is null ? 0 : Targets.Starts[drop]);
        }
    }

    public override void Add(Layer layer, ReadOnlySpan<double> density, Vec3[] values, double slack)
    {
        for (int drop = 0; drop < Layers.Length; drop++)
        {
            Layers[drop].Add(layer, Share(density, drop), values);
            Images[drop]?.Add(layer, Share(density, drop), values);
        }
    }
}
