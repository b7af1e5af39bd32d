namespace Ehd.Engine;

/// <summary>One step of an <see cref="ImexScheme"/>.</summary>
/// <param name="Y">The vector at the end of the step.</param>
/// <param name="Error">The estimate of its error, in shape, Γ or charge.</param>
/// <param name="LastStage">The vector at the last stage.</param>
/// <param name="LastRate">The explicit rate there.</param>
internal sealed record ImexStep(double[] Y, double Error, double[] LastStage, double[] LastRate)
{
    /// <summary>Takes a step, in a field whose amplitude is a function of the fraction of the step.</summary>
    public static ImexStep Take(Dynamics dynamics, ImexScheme scheme, StepStart start, double step, Func<double, double> amplitude)
    {
        int length = start.Y.Length;
        List<double[]> explicitRates = [start.Explicit], implicitRates = [start.Implicit];
        double[] stage = start.Y;
        for (int i = 1; i < scheme.Weights.Length; i++)
        {
            stage = Combine([.. start.Y], scheme.Explicit[i], scheme.Implicit[i]);
            explicitRates.Add(new double[length]);
            implicitRates.Add(new double[length]);
            dynamics.Stage(stage, amplitude(scheme.Times[i]), step * scheme.Implicit[i][i], explicitRates[i], implicitRates[i]);
        }

        // A scheme that does not damp its stiff terms has an estimate that grows with their stiffness, though its error does not.
        double damping = scheme.IsStifflyAccurate ? 0 : step * scheme.Implicit[^1][^1];
        double error = dynamics.Norm(Combine(new double[length], scheme.ErrorWeights, scheme.ErrorWeights), damping);
        return new ImexStep(Combine([.. start.Y], scheme.Weights, scheme.Weights), error, stage, explicitRates[^1]);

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
    /// The longest next step that is safely stable. Error control alone would hold the stiffest ripple at the size of the
    /// tolerance. If the last stage is at the end of the step, the two rates there measure the stiffness long before that.
    /// </summary>
    public double StableStep(Dynamics dynamics, ImexScheme scheme, StepStart next, double tolerance)
    {
        double[] change = Vectors.Sum(next.Y, -1, LastStage);
        return Math.Abs(scheme.Times[^1] - 1) < 1e-12 && dynamics.Norm(change) > 1e-2 * tolerance
            ? 0.85 * scheme.Reach * Vectors.Norm(change) / Vectors.Norm(Vectors.Sum(next.Explicit, -1, LastRate))
            : double.PositiveInfinity;
    }
}
