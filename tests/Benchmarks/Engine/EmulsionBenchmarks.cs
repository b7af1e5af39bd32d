using Ehd.Engine;

namespace Ehd.Benchmarks;

/// <summary>Fast sums among thousands of drops at p = 8, 4 radii apart on a lattice.</summary>
internal static class EmulsionBenchmarks
{
    private const double Tolerance = 1e-6;

    public static void Run()
    {
        StokesletSum();
        (Workload one, Workload two) = (Lattice(1000), Lattice(1000, threads: 2));
        bool same = one.Velocity().SequenceEqual(two.Velocity());
        double seconds = Measure.CpuSeconds(() => one.Velocity(), 3);
        Measure.AtMost(
            "a whole velocity evaluation of 1,000 drops, solved to 1e-6",
            seconds * Measure.Peak,
            2000,
            "GFLOP-eq",
            $"{seconds:F2} s, {one.Iterations}"
        );

        Measure.AtLeast(
            "two threads against one on that evaluation",
            Measure.Seconds(() => one.Velocity(), 0) / Measure.Seconds(() => two.Velocity(), 0),
            1.7,
            "times",
            same ? "results identical" : "RESULTS DIFFER"
        );
    }

    // Eight evaluations of the smaller stand against one of the larger, so that a quiet moment favours neither.
    public static void Scaling()
    {
        Workload fewer = Lattice(125).Warmed();
        foreach ((int drops, int rounds) in ((int, int)[])[(1000, 3), (8000, 1)])
        {
            try
            {
                (Workload more, long bytes) = Measure.Retained(() => Lattice(drops).Warmed());
                double before = Measure.CpuSeconds(() => Array.ForEach(new int[8], _ => fewer.Velocity()), rounds) / 8,
                    seconds = Measure.CpuSeconds(() => more.Velocity(), rounds);
                Measure.AtMost(
                    $"an evaluation of {drops:N0} drops against one of {drops / 8:N0}",
                    seconds / before,
                    10,
                    "times",
                    $"{seconds:F2} s against {before:F2} s, {bytes / 1e6:F0} MB, {more.Iterations}"
                );
                fewer = more;
            }
            catch (SolverFailure failure) when (failure.IsOfMachine)
            {
                Console.WriteLine($"  {drops:N0} drops are skipped. {failure.Message}");
            }
        }
    }

    private static Workload Lattice(int drops, int threads = 1) =>
        new(8, drops: drops, threads: threads, tolerance: Tolerance);

    // Each call moves the spheres and plans anew, and includes each sphere's singular integral. The forces have random
    // harmonics of every degree.
    private static void StokesletSum()
    {
        const int Spheres = 1000;
        Basis basis = Basis.Full(8);
        Problem problem = new() { Drops = [.. Workload.Places(Spheres).Select(place => new Drop { Center = place })] };
        double[] positions = State.Initial(new Setting(problem, false), basis.Degree).Position;
        Random random = new(1);
        double[] forces = Array.ConvertAll(positions, _ => random.NextDouble() - 0.5);
        long before = GC.GetTotalAllocatedBytes(precise: true);
        Collocation own = new(basis);
        Boundary boundary = new([.. problem.Drops.Select(_ => own)], Tolerance, Workers.Single);
        Sum();
        long bytes = GC.GetTotalAllocatedBytes(precise: true) - before;
        double seconds = Measure.CpuSeconds(Sum, 4);
        Measure.AtMost(
            $"the Stokeslet sum over 1,000 spheres of {own.Poles.Length} points",
            seconds * Measure.Peak,
            140,
            "GFLOP-eq",
            $"{seconds:F2} s; DMK 290, PVFMM 630, FMM3D 1,050"
        );
        Measure.AtMost("all the memory that its first call allocates", bytes / 1e6, 500, "MB", "DMK 930, FMM3D 370");
        Measure.AtMost("its relative error, on ten spheres", Error(boundary, forces), Tolerance, "");

        void Sum()
        {
            Vectors.Scale(1 + 1e-12, positions, positions);
            boundary.Move(positions);
            boundary.Plan();
            boundary.Add(Layer.Stokeslet, forces);
        }
    }

    // Against direct sums at a far tighter tolerance.
    private static double Error(Boundary boundary, double[] forces)
    {
        (double error, double size) = (0, 0);
        for (int sphere = 0; sphere < boundary.Surfaces.Length; sphere += 111)
        {
            Vec3[] points = boundary.Own(boundary.Points, sphere).ToArray(),
                exact = new Vec3[points.Length];
            for (int source = 0; source < boundary.Surfaces.Length; source++)
            {
                Collocation own = boundary.Collocations[source];
                LayerPotentials layers = new(boundary.Surfaces[source], points, [], Workers.Single);
                layers.Plan(1e-13, 0, source == sphere ? own.Poles : [], own.SingularDegree);
                layers.Add(Layer.Stokeslet, boundary.Layout.Vector(forces, source), exact);
            }

            error += exact.Zip(boundary.Own(boundary.Values, sphere).ToArray(), (a, b) => (a - b).Dot(a - b)).Sum();
            size += exact.Sum(value => value.Dot(value));
        }

        return Math.Sqrt(error / size);
    }
}
