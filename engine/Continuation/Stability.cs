using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Ehd.Engine;

/// <summary>
/// The linear stability of a steady drop, by Arnoldi's method on (Stiffness − σ Mass)⁻¹ Mass. Its eigenvalues are
/// 1/(rate − σ), so with σ just above 0 the slow and the growing disturbances come first.
/// </summary>
internal static class Stability
{
    private const int Dimension = 64;

    /// <summary>The largest real part of the rates.</summary>
    public static double GrowthRate(SteadyProblem problem, SteadyPoint point, bool mayBeMirrored = false)
    {
        (Dense mass, Dense stiffness) = point.Level.Disturbances(point, mayBeMirrored);
        double capillaryRate = 1 / (point.CaE * problem.Drop.Radius * (1 + problem.Drop.Lambda)),
            shift = 0.0123 * capillaryRate;
        for (int i = 0; i < mass.Rows; i++)
        {
            Vectors.Add(-shift, mass.Row(i), stiffness.Row(i));
        }

        Lu system = new(stiffness);
        Matrix<double> projected = Arnoldi(x => system.Solve(mass.Times(x)), mass.Rows);
        Complex[] values = Eigenvalues(projected, projected.RowCount);
        if (projected.RowCount == Dimension)
        {
            // Only what a smaller space finds too has converged.
            Complex[] rougher = Eigenvalues(projected, Dimension - 8);
            values = Array.FindAll(values, value =>
                rougher.Any(other => (other - value).Magnitude < 1e-4 * value.Magnitude)
            );
        }

        return values
            .Where(value => value.Magnitude * capillaryRate > 1e-5)
            .Select(value => shift + (1 / value).Real)
            .DefaultIfEmpty(double.NaN)
            .Max();
    }

    private static Complex[] Eigenvalues(Matrix<double> matrix, int size) =>
        [.. matrix.SubMatrix(0, size, 0, size).Evd(Symmetricity.Asymmetric).EigenValues];

    private static Matrix<double> Arnoldi(Func<double[], double[]> apply, int length)
    {
        Matrix<double> projected = Matrix<double>.Build.Dense(Dimension + 1, Dimension);
        Random random = new(1);
        double[] next = apply(apply([.. Enumerable.Range(0, length).Select(_ => random.NextDouble() - 0.5)]));
        List<double[]> basis = [];
        for (double before = 0; basis.Count < Math.Min(Dimension, length) && Vectors.Norm(next) > 1e-11 * before;)
        {
            int k = basis.Count;
            Vectors.Scale(1 / Vectors.Norm(next), next, next);
            basis.Add(next);
            next = apply(next);
            before = Vectors.Norm(next);
            for (int i = 0; i < 2 * basis.Count; i++)
            {
                double overlap = Vectors.Dot(next, basis[i % basis.Count]);
                Vectors.Add(-overlap, basis[i % basis.Count], next);
                projected[i % basis.Count, k] += overlap;
            }

            projected[k + 1, k] = Vectors.Norm(next);
        }

        return projected.SubMatrix(0, basis.Count, 0, basis.Count);
    }
}
