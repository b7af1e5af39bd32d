namespace Ehd.Engine;

/// <summary>
/// Lets a step pass the limit of explicit terms whose rates of decay are roughly known. Where that is needed, a term
/// −σ (y − y₀) joins the implicit half, and its opposite the explicit half. They cancel in the result, which keeps the
/// scheme's order, and change only the stages. <see cref="ImexScheme.Ark4"/> is then stable for every true rate from 0 to
/// σ + 4.2/h, as long as σh is at most 24.
/// </summary>
/// <param name="bounds">A bound on the rate of each of the first entries of y.</param>
/// <param name="implicitRates">Roughly, their rates of decay by implicit terms.</param>
internal sealed class Damping(double[] bounds, double[] implicitRates)
{
    /// <summary>The most that a step times a bound may be.</summary>
    public const double Reach = 23;

    // This much of a step times a bound stays explicit.
    private const double Undamped = 3;

    /// <summary>The step that is stable if a change of y changes the explicit rate by this much.</summary>
    public double StableStep(ImexScheme scheme, double[] change, double rateChange)
    {
        double covered = Math.Sqrt(bounds.Select((bound, i) => Math.Pow(bound * change[i], 2)).Sum());
        return Vectors.Norm(change) * (scheme.Reach - Undamped) / Math.Max(rateChange - covered, 0);
    }

    /// <summary>
    /// Damps the stages of one step in turn, each before its implicit solve. The term is therefore taken at y less that
    /// solve's share of the implicit rate, and so it must be at the start too.
    /// </summary>
    public Action<double[]> Begin(ImexScheme scheme, ImexStart start, double step)
    {
        List<double[]> offsets = [Vectors.Sum(new double[start.Y.Length], -step * scheme.Implicit[1][1], start.Implicit)];
        return stage =>
        {
            Apply(scheme, step, start.Y, offsets, stage);
            offsets.Add(Vectors.Sum(stage, -1, start.Y));
        };
    }

    [MethodImpl(Hot)]
    private void Apply(ImexScheme scheme, double step, double[] start, List<double[]> offsets, double[] stage)
    {
        (double[] explicitRow, double[] implicitRow) = (scheme.Explicit[offsets.Count], scheme.Implicit[offsets.Count]);
        for (int i = 0; i < bounds.Length; i++)
        {
            // Before its implicit solve, a stage is larger by this divisor.
            double strength = (step * bounds[i] - Undamped) / (1 + step * implicitRow[^1] * implicitRates[i]);
            if (strength > 0)
            {
                double offset = stage[i] - start[i];
                for (int j = 0; j < offsets.Count; j++)
                {
                    offset += strength * (explicitRow[j] - implicitRow[j]) * offsets[j][i];
                }

                stage[i] = start[i] + offset / (1 + strength * implicitRow[^1]);
            }
        }
    }
}
