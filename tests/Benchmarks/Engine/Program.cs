using System.Globalization;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ehd.Benchmarks;

// With no arguments every part runs; otherwise those that are named.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
(string Name, Action Run)[] parts =
[
    ("operators", OperatorBenchmarks.Targets),
    ("transforms", TransformBenchmarks.Run),
    ("drops", DropBenchmarks.Run),
    ("emulsions", EmulsionBenchmarks.Run),
    ("scaling", EmulsionBenchmarks.Scaling),
    ("threads", OperatorBenchmarks.Threads),
    ("growth", OperatorBenchmarks.Growth),
    ("accuracy", AccuracyBenchmarks.Run),
    ("random-steady", RandomBenchmarks.Steady),
    ("random-runs", RandomBenchmarks.Runs),
    ("ramps", RandomBenchmarks.Ramps),
];
if (args.FirstOrDefault(name => !parts.Any(part => part.Name == name)) is string unknown)
{
    Console.Error.WriteLine(
        $"There is no benchmark '{unknown}'. Choose from: {string.Join(", ", parts.Select(part => part.Name))}."
    );
    return 2;
}

int bits =
    Vector512.IsHardwareAccelerated ? 512
    : Vector256.IsHardwareAccelerated ? 256
    : Vector128.IsHardwareAccelerated ? 128
    : 64;
Console.WriteLine($"{RuntimeInformation.FrameworkDescription}, {Environment.ProcessorCount} cores, {bits}-bit vectors");
Console.WriteLine($"One core's FMA peak: {Measure.Peak:F1} GFLOP/s. A cost is the best time on one core × that peak.");
foreach ((string name, Action run) in parts.Where(part => args.Length == 0 || args.Contains(part.Name)))
{
    Console.WriteLine($"\n{name}");
    run();
}

return 0;
