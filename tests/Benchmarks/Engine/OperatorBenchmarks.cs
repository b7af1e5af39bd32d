using System.Diagnostics;
using Ehd.Engine;

namespace Ehd.Benchmarks;

/// <summary>One drop in 3D.</summary>
internal static class OperatorBenchmarks
{
    private const string Unit = "GFLOP-eq";

    public static void Targets()
    {
        Workload small = new(16, 32);
        double[] result = new double[3 * small.Boundary.Layout.Count];
        Cost("Stokes single layer, p = 16, quadrature degree 32", () => small.SingleLayer(result), 0.47, "Ves3D 4.7");
        BothLayers("that, and the double-layer solve at λ = 5 to 1e-10", small, 0.8, "Ves3D 7.9");
        BothLayers("the same at p = 32, quadrature degree 64", new Workload(32, 64), 18, "Ves3D 177");
        Cost("a whole velocity evaluation, p = 16, degree 32, λ = 5, R = 5", () => small.Velocity(), 2.5, "");

        long before = GC.GetTotalAllocatedBytes(precise: true);
        small.Velocity();
        Measure.AtMost(
            "allocated by that evaluation, once warm",
            (GC.GetTotalAllocatedBytes(precise: true) - before) / 1e3,
            10,
            "kB"
        );
    }

    public static void Threads()
    {
        Workload one = new(24),
            two = new(24, threads: 2);
        bool same = one.Velocity().SequenceEqual(two.Velocity());

        // The two take turns, so that a slow spell of the machine does not fall on one of them alone.
        (double One, double Two)[] rounds =
        [
            .. Enumerable
                .Range(0, 8)
                .Select(_ => (Measure.Seconds(() => one.Velocity(), 0.5), Measure.Seconds(() => two.Velocity(), 0.5))),
        ];
        double ratio = rounds.Min(round => round.One) / rounds.Min(round => round.Two);
        Measure.AtLeast(
            "two threads against one, one drop at p = 24",
            ratio,
            1.6,
            "times",
            same ? "results identical" : "RESULTS DIFFER"
        );
    }

    public static void Growth()
    {
        Console.WriteLine(
            "  A whole velocity evaluation (λ = 5, R = 5), at the quadrature degree that the solvers use:"
        );
        foreach (int p in (int[])[8, 12, 16, 24, 32, 48])
        {
            (Workload work, long bytes) = Measure.Retained(() =>
            {
                Workload made = new(p);
                made.Velocity();
                return made;
            });
            double seconds = Measure.Seconds(() => work.Velocity(), 0.5);
            Console.WriteLine(
                $"  p = {p,2}  {1e3 * seconds,8:F1} ms  {seconds * Measure.Peak,7:G3} {Unit}  {bytes / 1e6,6:F0} MB"
            );
        }

        using Process self = Process.GetCurrentProcess();
        Measure.AtMost("this process's peak memory, with one drop at p = 48", self.PeakWorkingSet64 / 1e9, 2, "GB");
    }

    private static void BothLayers(string what, Workload work, double target, string peer)
    {
        DoubleLayerEquation equation = new(work.Boundary, [5]);
        double[] field = new double[3 * work.Boundary.Layout.Count];
        Cost(what, Solve, target, peer);

        void Solve()
        {
            work.SingleLayer(field, new RowSet(Laplace: false, Stresslet: true));
            Array.Clear(equation.Unknown);
            equation.Solve(field);
        }
    }

    private static void Cost(string what, Action work, double target, string peer)
    {
        (double best, double median) = Measure.Times(work, 4);
        Measure.AtMost(
            what,
            best * Measure.Peak,
            target,
            Unit,
            $"{1e3 * best:F1} ms, median cost {median * Measure.Peak:G3}  {peer}"
        );
    }
}
