using MathNet.Numerics.LinearAlgebra;

namespace Ehd.Engine;

/// <summary>
/// The linearised dynamics of a steady drop in harmonics. A disturbance of the unknowns obeys C dz/dt = J z, where J
/// comes from differences of the rates, and C from differences of the moments whose rates they are.
/// </summary>
internal static class HarmonicDisturbances
{
    private const double Nudge = 1e-5;

    /// <summary>Disturbances up to degree 24, or 6 in 3D.</summary>
    public static Pencil Of(SteadyProblem problem, SteadyPoint point)
    {
        State steady = ((HarmonicForm)point.Form).State;
        Basis basis = steady.Basis;
        SteadyEquations equations = new(problem, basis.Degree, symmetric: false);
        int size = basis.Count,
            highest = Math.Max(2, Math.Min(basis.Degree - 3, basis.IsAxial ? 24 : 6));
        int[] unknowns = [.. Enumerable.Range(0, 3 * size).Where(i => IsDisturbed(i / size, basis.Modes[i % size]))];
        Surface surface = new(basis, steady.Position, 1e-11);
        Matrix<double> moments = Matrix<double>.Build.Dense(unknowns.Length, unknowns.Length),
            rates = moments.Clone();
        for (int column = 0; column < unknowns.Length; column++)
        {
            int unknown = unknowns[column];
            (double[] change, double[] rate) = IsTranslation(unknown) ? Translation(unknown) : Difference(unknown);
            double[] moment = SurfaceTransport.AlongNormal(
                surface,
                steady.Concentration,
                steady.Charge,
                change.AsSpan(..(3 * size)),
                change.AsSpan(3 * size)
            );
            for (int row = 0; row < unknowns.Length; row++)
            {
                // The rows of volume and mass would give the eigenvalue −1; the factor moves it out of the way.
                moments[row, column] = moment[unknowns[row]];
                rates[row, column] = rate[unknowns[row]] * (unknowns[row] % size == 0 ? 100 / point.CaE : 1);
            }
        }

        Matrix<double> generator = moments.Solve(rates);
        int[] kept = [.. Enumerable.Range(0, unknowns.Length).Where(i => !IsTranslation(unknowns[i]))];
        return new Pencil(
            Dense.Of(kept.Length, kept.Length, (i, j) => i == j ? 1 : 0),
            Dense.Of(kept.Length, kept.Length, (i, j) => generator[kept[i], kept[j]])
        );

        bool IsDisturbed(int scalar, (int Degree, int Order) mode) =>
            equations.Has(scalar)
            && mode.Degree <= highest
            && (mode.Order == 0 || !basis.IsAxial)
            && (scalar < 2 || mode.Degree > 0);

        bool IsTranslation(int unknown) => unknown < size && basis.Modes[unknown].Degree == 1;

        // The drop is followed as it moves, so a translation takes up the rates of degree 1 and causes none.
        (double[], double[]) Translation(int unknown)
        {
            double[] change = new double[5 * size];
            int axis = basis.Modes[unknown].Order switch
            {
                1 => 0,
                -1 => 1,
                _ => 2,
            };
            change[axis * size] = 1;
            return (change, new double[3 * size]);
        }

        (double[], double[]) Difference(int unknown)
        {
            double[] both = Vectors.Sum(Evaluate(unknown, Nudge), -1, Evaluate(unknown, -Nudge));
            Vectors.Scale(1 / (2 * Nudge), both, both);
            return (both[..(5 * size)], both[(5 * size)..]);
        }

        double[] Evaluate(int unknown, double nudge)
        {
            double[] z = [.. point.Z],
                surfactant = new double[size];
            z[unknown] += nudge;
            double[] rate = equations.Rates(z);
            State state = equations.Capture().State;
            SurfaceTransport.Moments(equations.Surface, state.Concentration, 1, 0, surfactant);
            return [.. state.Position, .. surfactant, .. state.Charge, .. rate];
        }
    }
}
