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
        Evolution[] runs = OnTwoCores(cases, problem => RunFor(problem, Tolerance, 20));

        // A run may have tightened its own tolerance.
        Evolution[] tighter = OnTwoCores([.. cases.Zip(runs)], both =>
            RunFor(both.First, both.Second.Record.Tightening * Tolerance / 100, 20, isChecked: false)
        );
        Measure.AtLeast(
            "of 200 runs to T = 20, those that end there or for a reason",
            runs.Count(run => IsAnswer(run.Status)),
            198,
            "",
            Tally(runs.Select(run => run.Status))
        );
        double[] ratios =
        [
            .. runs.Zip(tighter)
                .Where(both => IsAnswer(both.First.Status))
                .Select(both => both.First.Last!.DistanceTo(both.Second.Last!).Shape / both.First.Last.ErrorEstimate),
        ];
        Measure.AtLeast(
            "those within three estimates of a run 100 times tighter",
            ratios.Count(ratio => ratio <= 3),
            198,
            "",
            $"{tighter.Count(run => !IsAnswer(run.Status))} tighter ones stopped early; the largest ratios are "
                + string.Join(", ", ratios.OrderDescending().Take(4).Select(ratio => $"{ratio:G2}"))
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

    private static bool IsAnswer(Status status) =>
        status is Status.Ok or Status.TensionVanished or Status.PinchOff or Status.PointedTip or Status.Hole or Status.Contact;

    // A run that reaches the time limit counts as a miss. One that needs no estimate stops where its check would begin.
    private static Evolution RunFor(Problem problem, double tolerance, double time, bool isChecked = true)
    {
        using CancellationTokenSource limit = new(TimeSpan.FromMinutes(5));
        SolverOptions options = OneThread with { Tolerance = tolerance, Cancellation = limit.Token };
        Evolution? ended = null;
        void Watch(Evolution so)
        {
            if (!isChecked && so.Record.Unchecked is { } ending && IsAnswer(ending.Status))
            {
                ended ??= new(so.Record with { Status = ending.Status });
                limit.Cancel();
            }
        }

        Evolution run = Evolver.Run(problem, options, new() { EndTime = time, OnStep = Watch });
        return ended ?? run;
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

    private static TResult[] OnTwoCores<TCase, TResult>(TCase[] cases, Func<TCase, TResult> solve) =>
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
