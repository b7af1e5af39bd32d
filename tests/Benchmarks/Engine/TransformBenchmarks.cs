using System.Runtime.InteropServices;
using Ehd.Engine;

namespace Ehd.Benchmarks;

/// <summary>
/// Transforms there and back on the Gauss grid, against libsharp on one thread where it is installed.
/// </summary>
internal static unsafe class TransformBenchmarks
{
    private const int Fields = 8;

    public static void Run()
    {
        foreach (int p in (int[])[15, 31, 63])
        {
            Grid grid = Grid.Of(Basis.Full(p));
            double[] coefficients = Random(Fields * grid.Basis.Count),
                values = new double[Fields * grid.Count];
            double ours = Measure.Seconds(RoundTrip, 0.5) / Fields;
            string what = $"there and back at p = {p}, for each of {Fields} fields";
            if (Libsharp(p) is double theirs)
            {
                Measure.AtLeast(what, theirs / ours, 4.5, "times", $"{1e6 * ours:F1} µs, libsharp {1e6 * theirs:F1} µs");
            }
            else
            {
                Console.WriteLine(
                    $"  {what}: {1e6 * ours:F1} µs; libsharp (Debian's libsharp0) is not installed, so there is no comparison"
                );
            }

            void RoundTrip()
            {
                grid.Synthesize(coefficients, values);
                grid.Analyze(values, coefficients);
            }
        }
    }

    private static double[] Random(int count)
    {
        Random random = new(1);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];
    }

    // libsharp takes one field at a time.
    private static double? Libsharp(int p)
    {
        const int Analysis = 0,
            Synthesis = 1,
            DoublesOnOneThread = (1 << 4) | (1 << 21);
        if (!NativeLibrary.TryLoad("libsharp.so.0", out nint library))
        {
            return null;
        }

        var makeGrid = (delegate* unmanaged<int, int, double, int, int, nint*, void>)
            NativeLibrary.GetExport(library, "sharp_make_gauss_geom_info");
        var makeBasis = (delegate* unmanaged<int, int, int, nint*, void>)
            NativeLibrary.GetExport(library, "sharp_make_triangular_alm_info");
        nint execute = NativeLibrary.GetExport(library, "sharp_execute"),
            madeGrid,
            madeBasis;
        makeGrid(p + 1, 2 * p + 2, 0, 1, 2 * p + 2, &madeGrid);
        makeBasis(p, p, 1, &madeBasis);
        (nint grid, nint basis) = (madeGrid, madeBasis);
        double[] coefficients = new double[(p + 1) * (p + 2)],
            values = Random(2 * (p + 1) * (p + 1));
        RoundTrip();
        double[] smooth = [.. values];
        double seconds = Measure.Seconds(RoundTrip, 0.5);
        return Vectors.MaxAbs(Vectors.Sum(values, -1, smooth)) < 1e-8 && Vectors.MaxAbs(values) > 0.1
            ? seconds
            : throw new InvalidOperationException("libsharp's round trip did not return its input.");

        void RoundTrip()
        {
            var call = (delegate* unmanaged<int, int, double**, double**, nint, nint, int, nint, nint, void>)execute;
            fixed (
                double* a = coefficients,
                    b = values
            )
            {
                double* harmonics = a,
                    map = b;
                call(Analysis, 0, &harmonics, &map, grid, basis, DoublesOnOneThread, 0, 0);
                call(Synthesis, 0, &harmonics, &map, grid, basis, DoublesOnOneThread, 0, 0);
            }
        }
    }
}
