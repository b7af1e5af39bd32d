using System.Diagnostics;
using System.Runtime.CompilerServices;
using Ehd.Engine;

namespace Ehd.Benchmarks;

internal static class Measure
{
    /// <summary>The best rate of independent multiply-adds at the engine's vector width, in GFLOP/s.</summary>
    public static double Peak { get; } = MeasurePeak();

    /// <summary>
    /// The shortest time of a call. As with the peak, the best is the one that other work disturbed least.
    /// </summary>
    public static double Seconds(Action work, double budget = 1.5) => Times(work, budget).Best;

    /// <summary>The times of repeated calls, after one to warm up.</summary>
    public static (double Best, double Median) Times(Action work, double budget)
    {
        work();
        List<double> times = [];
        for (Stopwatch total = Stopwatch.StartNew(); times.Count < 3 || total.Elapsed.TotalSeconds < budget;)
        {
            long start = Stopwatch.GetTimestamp();
            work();
            times.Add((Stopwatch.GetTimestamp() - start) / (double)Stopwatch.Frequency);
        }

        times.Sort();
        return (times[0], times[times.Count / 2]);
    }

    /// <summary>The least processor time of some calls on one thread, which other processes change little.</summary>
    public static double CpuSeconds(Action work, int calls) =>
        Enumerable
            .Range(0, calls)
            .Min(_ =>
            {
                TimeSpan start = Environment.CpuUsage.TotalTime;
                work();
                return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
            });

    /// <summary>What an object keeps alive, in bytes.</summary>
    public static (T Made, long Bytes) Retained<T>(Func<T> make)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        T made = make();
        return (made, GC.GetTotalMemory(forceFullCollection: true) - before);
    }

    public static void AtMost(string what, double value, double target, string unit, string note = "") =>
        Line(what, value, $"at most {target}", value <= target, unit, note);

    public static void AtLeast(string what, double value, double target, string unit, string note = "") =>
        Line(what, value, $"at least {target}", value >= target, unit, note);

    private static void Line(string what, double value, string target, bool met, string unit, string note) =>
        Console.WriteLine(
            $"  {what,-62} {value,7:G3} {unit,-9} target {target,-13} {(met ? "met" : "MISSED"),-6} {note}".TrimEnd()
        );

    private static unsafe double MeasurePeak()
    {
        double* result = stackalloc double[Simd.Lanes + 1];
        double best = 0;
        for (int round = 0; round < 100; round++)
        {
            long start = Stopwatch.GetTimestamp();
            Simd.Dispatch(new Chains(result));
            best = Math.Max(best, result[Simd.Lanes] / Stopwatch.GetElapsedTime(start).TotalNanoseconds);
        }

        return best;
    }

    // Twelve chains hide the latency of two FMA units. The count of operations is left after the result.
    private readonly unsafe struct Chains(double* result) : IVectorised
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ISimd<T>
        {
            const int Rounds = 1_000_000;
            T a = T.Of(0.999),
                b = T.Of(0.001);
            T c0 = T.Of(0),
                c1 = T.Of(1),
                c2 = T.Of(2),
                c3 = T.Of(3),
                c4 = T.Of(4),
                c5 = T.Of(5);
            T c6 = T.Of(6),
                c7 = T.Of(7),
                c8 = T.Of(8),
                c9 = T.Of(9),
                c10 = T.Of(10),
                c11 = T.Of(11);
            for (int i = 0; i < Rounds; i++)
            {
                c0 = T.Fma(c0, a, b);
                c1 = T.Fma(c1, a, b);
                c2 = T.Fma(c2, a, b);
                c3 = T.Fma(c3, a, b);
                c4 = T.Fma(c4, a, b);
                c5 = T.Fma(c5, a, b);
                c6 = T.Fma(c6, a, b);
                c7 = T.Fma(c7, a, b);
                c8 = T.Fma(c8, a, b);
                c9 = T.Fma(c9, a, b);
                c10 = T.Fma(c10, a, b);
                c11 = T.Fma(c11, a, b);
            }

            T.Store(result, c0 + c1 + c2 + c3 + c4 + c5 + c6 + c7 + c8 + c9 + c10 + c11);
            result[Simd.Lanes] = 24.0 * T.Count * Rounds;
        }
    }
}
