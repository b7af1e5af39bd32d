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
            Workload Make(bool? fast) => new Workload(8, drops: drops, tolerance: 1e-9, fastSums: fast).Warmed();
            double Milliseconds(Workload work) =>
                1e3 * Measure.CpuSeconds(() => work.Velocity(), Math.Max(1, 200 / drops));
            (Workload chosen, long bytes) = Measure.Retained(() => Make(null));
            Console.WriteLine(
                $"  {drops,3} drops  {Milliseconds(chosen),7:F1} ms  {bytes / 1e6,6:F1} MB"
                    + $"  by direct sums {Milliseconds(Make(false)),7:F1} ms"
            );
        }
    }
}
