namespace Ehd.Engine;

/// <summary>
/// Hairer and Wanner's RODAS: linearly implicit, of order 4 with an embedded scheme of order 3, and both stiffly
/// accurate. With the exact Jacobian no term limits its step, and it needs no iteration.
/// </summary>
internal static class Rosenbrock
{
    public const int Order = 4;

    private const double Diagonal = 0.25;

    private static readonly double[] Times = [0, 0.386, 0.21, 0.63, 1, 1],
        Drifts = [0.25, -0.1043, 0.1035, -0.0362, 0, 0];

    private static readonly double[][] Stages =
    [
        [],
        [1.544],
        [0.9466785280815826, 0.2557011698983284],
        [3.314825187068521, 2.896124015972201, 0.9986419139977817],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895, 1],
    ];

    private static readonly double[][] Couplings =
    [
        [],
        [-5.6688],
        [-2.430093356833875, -0.2063599157091915],
        [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
        [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
        [8.083246795922522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
    ];

    /// <summary>Takes a step, and returns its end and the embedded scheme's.</summary>
    /// <param name="y">The start.</param>
    /// <param name="rate">The rate there.</param>
    /// <param name="jacobian">Its derivative by y.</param>
    /// <param name="drift">Its derivative by the time.</param>
    /// <param name="step">The step.</param>
    /// <param name="rateAt">The rate at a state and a fraction of the step.</param>
    public static (double[] End, double[] Embedded) Take(
        double[] y,
        double[] rate,
        Dense jacobian,
        double[] drift,
        double step,
        Func<double[], double, double[]> rateAt
    )
    {
        using Scratch scratch = new();
        Dense matrix = Dense.Temporary(y.Length, y.Length);
        for (int i = 0; i < y.Length; i++)
        {
            Vectors.Scale(-1, jacobian.Row(i), matrix.Row(i));
            matrix[i, i] += 1 / (Diagonal * step);
        }

        Lu system = new(matrix);
        List<double[]> increments = [];
        double[] stage = y;
        for (int i = 0; i < Times.Length; i++)
        {
            stage = Combine(y, Stages[i], 1);
            double[] known = Vectors.Sum(i == 0 ? rate : rateAt(stage, Times[i]), step * Drifts[i], drift);
            increments.Add(system.Solve(Combine(known, Couplings[i], 1 / step)));
        }

        return (Vectors.Sum(stage, 1, increments[^1]), stage);

        double[] Combine(double[] start, double[] weights, double scale)
        {
            double[] sum = [.. start];
            for (int j = 0; j < weights.Length; j++)
            {
                Vectors.Add(scale * weights[j], increments[j], sum);
            }

            return sum;
        }
    }
}
