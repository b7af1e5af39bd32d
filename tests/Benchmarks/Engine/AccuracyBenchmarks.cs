using Ehd.Engine;

namespace Ehd.Benchmarks;

/// <summary>Time against accuracy.</summary>
internal static class AccuracyBenchmarks
{
    public static void Run()
    {
        Console.WriteLine(
            "  The steady covered drop in a quadrupole (R = 2, Q = 0.01, β = 1, Ca_E = 0.09), against tol = 1e-13:"
        );
        Problem problem = new()
        {
            CaE = 0.09,
            Field = new() { Uniform = 0, Quadrupole = 1 },
            Drops =
            [
                new Drop
                {
                    R = 2,
                    Q = 0.01,
                    EquationOfState = EquationOfState.Linear(1),
                },
            ],
        };
        double exact = Solve(1e-13, symmetry: true).Drops[0].Deformation;
        foreach (double tolerance in (double[])[1e-4, 1e-6, 1e-8, 1e-10])
        {
            Snapshot result = Solve(tolerance, symmetry: true);
            double axial = Measure.Seconds(() => Solve(tolerance, symmetry: true), 0.3),
                full = Measure.Seconds(() => Solve(tolerance, symmetry: false), 0.3);
            Console.WriteLine(
                $"  tol {tolerance:0e0}  p = {result.Degree,2}  error of D {Math.Abs(result.Drops[0].Deformation - exact):0e0}"
                    + $"  axisymmetric {1e3 * axial,5:F1} ms  3D {1e3 * full,6:F0} ms"
            );
        }

        Snapshot Solve(double tolerance, bool symmetry)
        {
            Solution solution = SteadySolver.Solve(
                problem,
                new SolverOptions
                {
                    Tolerance = tolerance,
                    UseSymmetry = symmetry,
                    Threads = 1,
                }
            );
            return solution.Snapshot ?? throw new InvalidOperationException(solution.Message);
        }
    }
}
