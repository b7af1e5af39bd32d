using System.Collections.Concurrent;
using System.Diagnostics;
using Ehd.Engine;

namespace Ehd.Benchmarks;

/// <summary>Random cases over the ranges that people study. EHD_SEED chooses others.</summary>
internal static class RandomBenchmarks
{
    private static readonly SolverOptions OneThread = new() { Threads = 1 };

    private static int Seed => int.TryParse(Environment.GetEnvironmentVariable("EHD_SEED"), out int seed) ? seed : 1;

    public static void Steady()
    {
        Stopwatch clock = Stopwatch.StartNew();
        Solution[] solutions = OnTwoCores(Cases(1000), problem => SteadySolver.Solve(problem, OneThread));
        double seconds = clock.Elapsed.TotalSeconds;
        int answered = solutions.Count(one =>
            one.Status is Status.Ok or Status.NoSteadyShape or Status.TensionVanished
        );
        Measure.AtLeast(
            "of 1,000 steady cases, those with a shape or a physical reason",
            answered,
            990,
            "",
            Tally(solutions.Select(one => one.Status))
        );
        Measure.AtMost("their time on two cores", seconds, 60, "s");
    }

    public static void Runs()
    {
        const double Tolerance = 1e-3;
        Random random = new(Seed);
        Problem[] cases =
        [
            .. Cases(200).Select((problem, i) => i % 4 == 3 ? Pair(problem, 2.2 + 2 * random.NextDouble()) : problem),
        ];
        (Status Status, bool HasEnded, bool IsCovered)[] results = OnTwoCores(cases, problem =>
        {
            Evolution At(double tolerance) =>
                RunFor(problem, tolerance, 20);
            Evolution run = At(Tolerance);
            bool hasEnded = run.Status is Status.Ok or Status.TensionVanished || run.StopReason == StopReason.Event;
            return (
                run.Status,
                hasEnded,
                hasEnded && run.Last!.DistanceTo(At(Tolerance / 100).Last!).Shape <= 3 * run.Last.ErrorEstimate
            );
        });
        Measure.AtLeast(
            "of 200 runs to T = 20, those that end there or for a reason",
            results.Count(one => one.HasEnded),
            198,
            "",
            Tally(results.Select(one => one.Status))
        );
        Measure.AtLeast(
            "those within three estimates of a run 100 times tighter",
            results.Count(one => one.IsCovered),
            198,
            ""
        );
    }

    // The field rises to its full strength over 300 capillary times, and then stays for nine times as long.
    public static void Ramps()
    {
        Problem[] cases = Cases(200);
        Status[] steady = OnTwoCores(cases, problem => SteadySolver.Solve(problem, OneThread).Status);
        Status[] endings = OnTwoCores([.. cases.Where((_, i) => steady[i] == Status.NoSteadyShape)], problem =>
        {
            double rise = 300 * problem.CaE * (1 + problem.Drops[0].Lambda);
            AppliedField ramp = new() { Amplitude = time => Math.Min(time / rise, 1), Switches = [rise] };
            return RunFor(problem with { Field = ramp }, 1e-2, 10 * rise).Status;
        });
        int settled = endings.Count(status => status is Status.Ok or Status.NotConverged);
        Measure.AtMost(
            $"of {endings.Length} drops with no steady shape, those that outlast a slow rise",
            settled,
            0,
            "",
            Tally(endings)
        );
    }

    // A run that is cancelled counts as a miss.
    private static Evolution RunFor(Problem problem, double tolerance, double time)
    {
        using CancellationTokenSource limit = new(TimeSpan.FromSeconds(20));
        SolverOptions options = OneThread with { Tolerance = tolerance, Cancellation = limit.Token };
        return Evolver.Run(problem, options, new() { EndTime = time });
    }

    private static Problem[] Cases(int count)
    {
        Random random = new(Seed);
        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        double ByLogarithm(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        Problem Draw(int _)
        {
            Drop drop = new()
            {
                R = ByLogarithm(0.01, 100),
                Q = ByLogarithm(0.1, 20),
                Lambda = ByLogarithm(0.03, 30),
            };
            double capillaryNumber = ByLogarithm(0.05, 1);
            if (random.NextDouble() < 0.6)
            {
                EquationOfState law = EquationOfState.Langmuir(Between(0.1, 0.35), Between(0.1, 0.8));
                drop = drop with
                {
                    EquationOfState = law,
                    Pe = random.NextDouble() < 0.5 ? double.PositiveInfinity : ByLogarithm(1, 1000),
                };
            }

            return new Problem { Drops = [drop], CaE = capillaryNumber };
        }

        return [.. Enumerable.Range(0, count).Select(Draw)];
    }

    private static Problem Pair(Problem problem, double distance) =>
        problem with
        {
            Drops =
            [
                .. ((double[])[0.5, -0.5]).Select(side =>
                    problem.Drops[0] with
                    {
                        Center = side * distance * Vec3.UnitZ,
                    }
                ),
            ],
        };

    private static T[] OnTwoCores<T>(Problem[] cases, Func<Problem, T> solve) =>
        [
            .. Partitioner
                .Create(cases.AsEnumerable(), EnumerablePartitionerOptions.NoBuffering)
                .AsParallel()
                .AsOrdered()
                .WithDegreeOfParallelism(2)
                .Select(solve),
        ];

    private static string Tally(IEnumerable<Status> statuses) =>
        string.Join(
            ", ",
            statuses.CountBy(status => status).OrderBy(count => count.Key).Select(count => $"{count.Key} {count.Value}")
        );
}
