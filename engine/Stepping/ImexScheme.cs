namespace Ehd.Engine;

/// <summary>
/// An implicit–explicit Runge–Kutta pair with an embedded error estimate. Its first stage is explicit, and its two
/// halves share their times and weights.
/// </summary>
public sealed class ImexScheme
{
    private ImexScheme(
        string name,
        int order,
        double[][] explicitRows,
        double[][] implicitRows,
        double[] weights,
        double[] embedded,
        double reach
    )
    {
        (Name, Order, Explicit, Implicit, Weights, Reach) = (name, order, explicitRows, implicitRows, weights, reach);
        Times = Array.ConvertAll(implicitRows, row => row.Sum());
        ErrorWeights = Vectors.Sum(weights, -1, embedded);
    }

    /// <summary>Kennedy and Carpenter's ARK4(3)6L[2]SA: order 4, six stages, L-stable in its implicit half.</summary>
    public static ImexScheme Ark4 { get; } =
        new(
            "ark4",
            4,
            [
                [],
                [1 / 2.0],
                [13861 / 62500.0, 6889 / 62500.0],
                [-116923316275 / 2393684061468.0, -2731218467317 / 15368042101831.0, 9408046702089 / 11113171139209.0],
                [
                    -451086348788 / 2902428689909.0,
                    -2682348792572 / 7519795681897.0,
                    12662868775082 / 11960479115383.0,
                    3355817975965 / 11060851509271.0,
                ],
                [
                    647845179188 / 3216320057751.0,
                    73281519250 / 8382639484533.0,
                    552539513391 / 3454668386233.0,
                    3354512671639 / 8306763924573.0,
                    4040 / 17871.0,
                ],
            ],
            [
                [0],
                [1 / 4.0, 1 / 4.0],
                [8611 / 62500.0, -1743 / 31250.0, 1 / 4.0],
                [5012029 / 34652500.0, -654441 / 2922500.0, 174375 / 388108.0, 1 / 4.0],
                [
                    15267082809 / 155376265600.0,
                    -71443401 / 120774400.0,
                    730878875 / 902184768.0,
                    2285395 / 8070912.0,
                    1 / 4.0,
                ],
                [82889 / 524892.0, 0, 15625 / 83664.0, 69875 / 102672.0, -2260 / 8211.0, 1 / 4.0],
            ],
            [82889 / 524892.0, 0, 15625 / 83664.0, 69875 / 102672.0, -2260 / 8211.0, 1 / 4.0],
            [
                4586570599 / 29645900160.0,
                0,
                178811875 / 945068544.0,
                814220225 / 1159782912.0,
                -3700637 / 11593932.0,
                61727 / 225920.0,
            ],
            4.2
        );

    /// <summary>
    /// The explicit and the implicit midpoint rule, of order 2, as Sorgentone, Tornberg and Vlahovska use them.
    /// </summary>
    public static ImexScheme Midpoint { get; } =
        new(
            "midpoint",
            2,
            [
                [],
                [0.5],
            ],
            [
                [0],
                [0, 0.5],
            ],
            [0, 1],
            [1, 0],
            2
        );

    /// <summary>The scheme's name.</summary>
    public string Name { get; }

    /// <summary>The order; that of the embedded scheme is one less.</summary>
    public int Order { get; }

    internal double[][] Explicit { get; }

    /// <summary>The rows of the implicit half, each with its diagonal entry last.</summary>
    internal double[][] Implicit { get; }

    internal double[] Times { get; }

    internal double[] Weights { get; }

    internal double[] ErrorWeights { get; }

    /// <summary>The length of the explicit half's interval of stability on the negative real axis.</summary>
    internal double Reach { get; }

    /// <summary>Whether the implicit half ends on its last stage, and so damps the stiffest terms.</summary>
    internal bool IsStifflyAccurate => Implicit[^1].SequenceEqual(Weights);
}
