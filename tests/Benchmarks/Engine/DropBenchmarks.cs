using Ehd.Engine;

namespace Ehd.Benchmarks;

/// <summary>Up to a hundred drops, with the sums that the engine chooses and with direct ones.</summary>
internal static class DropBenchmarks
{
    public static void Run()
    {
        // The targets are so far away that all take the source's own grid.
        Workload source = new(16);
        source.Velocity();
        Surface surface = source.Boundary.Surfaces[0];
        Vec3[] targets = Array.ConvertAll(source.Boundary.Points, point => point + 20 * Vec3.UnitX),
            values = new Vec3[targets.Length];
        LayerPotentials layers = new(surface, targets, [], Workers.Single);
        layers.Plan(Workload.Tolerance);
        double seconds = Measure.Seconds(() => layers.Add(Layer.Stokeslet, surface.Position, values));
        double pairs = (double)targets.Length * Grid.Of(surface.Basis).Count;
        Measure.AtMost(
            "the Stokeslet sum between two drops at p = 16, for each pair",
            seconds * Measure.Peak * 1e9 / pairs,
            70,
            "FLOP-eq"
        );

        Console.WriteLine(
            "  A whole velocity evaluation at p = 8 (λ = 5, R = 5, solved to 1e-9), drops 4 radii apart on a lattice:"
        );
        foreach (int drops in (int[])[1, 2, 10, 100])
        {
            Workload direct = new(8, drops: drops, tolerance: 1e-9, fastSums: false);
            double directSeconds = drops < 100 ? Measure.Seconds(() => direct.Velocity(), 0.5) : Measure.CpuSeconds(() => direct.Velocity(), 1);
            (Workload work, long bytes) = Measure.Retained(() => new Workload(8, drops: drops, tolerance: 1e-9).Warmed());
            seconds = Measure.Seconds(() => work.Velocity(), 0.5);
            Console.WriteLine(
                $"  {drops,3} drops  {1e3 * seconds,8:F1} ms  {bytes / 1e6,6:F1} MB  by direct sums {1e3 * directSeconds,8:F1} ms"
            );
        }
    }
}
