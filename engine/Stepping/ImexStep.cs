namespace Ehd.Engine;

/// <summary>Equations dy/dt = explicit rate + implicit rate.</summary>
internal interface IImexSystem
{
    /// <summary>Whether there is any implicit term.</summary>
    bool IsStiff { get; }

    /// <summary>What damps the fastest explicit terms, or null.</summary>
    Damping? Damping => null;

    /// <summary>Solves y ← y + step × (implicit rate at the new y).</summary>
    void Relax(double[] y, double amplitude, double step);

    /// <summary>Relaxes y, and gives both rates there.</summary>
    void Stage(double[] y, double amplitude, double step, double[] explicitRate, double[] implicitRate);

    /// <summary>
    /// The size of a change of y, its stiff parts damped as an implicit step of a length would damp them.
    /// </summary>
    double Norm(double[] change, double damping = 0);
}

/// <summary>A state from which a step can start.</summary>
/// <param name="Snapshot">The state, with its flow.</param>
/// <param name="Y">The same as the vector that is stepped.</param>
/// <param name="Explicit">The rate of the explicit terms.</param>
/// <param name="Implicit">The rate of the implicit terms.</param>
internal sealed record ImexStart(Snapshot Snapshot, double[] Y, double[] Explicit, double[] Implicit) : Stand(Snapshot);

/// <summary>One step of an <see cref="ImexScheme"/>.</summary>
/// <param name="Y">The vector at the end of the step.</param>
/// <param name="Error">The estimate of its error, in shape, Γ or charge.</param>
/// <param name="LastStage">The vector at the last stage.</param>
/// <param name="LastRate">The explicit rate there.</param>
internal sealed record ImexStep(double[] Y, double Error, double[] LastStage, double[] LastRate)
{
    /// <summary>Takes a step, in a field whose amplitude is a function of the fraction of the step.</summary>
    public static ImexStep Take(
        IImexSystem dynamics,
        ImexScheme scheme,
        ImexStart start,
        double step,
        Func<double, double> amplitude
    )
    {
        int length = start.Y.Length;
        List<double[]> explicitRates = [start.Explicit],
            implicitRates = [start.Implicit];
        Action<double[]>? damp = dynamics.Damping?.Begin(scheme, start, step);
        double[] stage = start.Y;
        for (int i = 1; i < scheme.Weights.Length; i++)
        {
            stage = Combine([.. start.Y], scheme.Explicit[i], scheme.Implicit[i]);
            damp?.Invoke(stage);
            explicitRates.Add(new double[length]);
            implicitRates.Add(new double[length]);
            dynamics.Stage(
                stage,
                amplitude(scheme.Times[i]),
                step * scheme.Implicit[i][i],
                explicitRates[i],
                implicitRates[i]
            );
        }

        // Undamped, the estimate would grow with the stiffness, though the error does not.
        double implicitStep = step * scheme.Implicit[^1][^1];
        double error = dynamics.Norm(
            Combine(new double[length], scheme.ErrorWeights, scheme.ErrorWeights),
            implicitStep
        );
        double[] y = Combine([.. start.Y], scheme.Weights, scheme.Weights);
        if (scheme.IsStifflyAccurate && dynamics.IsStiff)
        {
            // The explicit half ends O(h³) away from the last stage, where the stiff terms were in balance, and nothing
            // damps that. One more implicit solve would multiply it by 1/(1 + z). Two give 1 − z²/(1 + z)², which keeps
            // the order.
            double[] once = Rebalance(y),
                twice = Rebalance(once);
            y = Vectors.Sum(once, 1, Vectors.Sum(once, -1, twice));
        }

        return new ImexStep(y, error, stage, explicitRates[^1]);

        double[] Rebalance(double[] from)
        {
            double[] to = Vectors.Sum(from, -implicitStep, implicitRates[^1]);
            dynamics.Relax(to, amplitude(1), implicitStep);
            return to;
        }

        double[] Combine(double[] sum, double[] explicitWeights, double[] implicitWeights)
        {
            for (int j = 0; j < explicitRates.Count; j++)
            {
                Vectors.Add(step * explicitWeights[j], explicitRates[j], sum);
                Vectors.Add(step * implicitWeights[j], implicitRates[j], sum);
            }

            return sum;
        }
    }

    /// <summary>
    /// The longest next step that is safely stable. Error control alone would hold the stiffest ripple at the size of
    /// the tolerance. If the last stage is at the end of the step, the two rates there measure the stiffness long
    /// before that. While there is no ripple to measure, the earlier limit stands and slowly grows.
    /// </summary>
    public double StableStep(IImexSystem dynamics, ImexScheme scheme, ImexStart next, double tolerance, double earlier)
    {
        double[] change = Vectors.Sum(next.Y, -1, LastStage);
        if (Math.Abs(scheme.Times[^1] - 1) > 1e-12 || dynamics.Norm(change) < 1e-2 * tolerance)
        {
            return 1.01 * earlier;
        }

        double rateChange = Vectors.Norm(Vectors.Sum(next.Explicit, -1, LastRate)),
            undamped = scheme.Reach * Vectors.Norm(change) / rateChange,
            longest = Math.Max(undamped, dynamics.Damping?.StableStep(scheme, change, rateChange) ?? 0);
        return Math.Clamp(0.85 * longest, double.IsFinite(earlier) ? earlier / 2 : 0, 1.1 * earlier);
    }
}
