namespace Ehd.Engine;

/// <summary>
/// Lets the panels follow necks, tips and fronts, which would otherwise cross them and shorten the steps. As in
/// Miller's moving finite elements, the joints slide at the speeds that would have changed θ, Γ and q least over the
/// last step.
/// </summary>
internal static class MeshMotion
{
    // The price of stretching a panel by a fraction, against that of the same change in a field, squared.
    private const double Stiffness = 0.03;

    // The most that a panel may stretch, over a step as long as the last.
    private const double LargestStretch = 0.3;

    /// <summary>Each panel's rate of stretching, beyond its arc's, from the same arc before and after a step.</summary>
    public static double[] Stretching(Meridian before, Meridian after, double step, bool hasCharge)
    {
        int panels = after.Panels.Length;
        Dense matrix = new(panels + 1, panels + 1);
        double[] known = new double[panels + 1],
            earlier = new double[panels + 1],
            lengths = [.. before.Panels.Zip(after.Panels, (a, b) => (a.Length + b.Length) / 2)];
        for (int k = 0; k < panels; k++)
        {
            earlier[k + 1] = earlier[k] + before.Stretching[k] * lengths[k];
            Add(k, -Math.Sqrt(Stiffness) / lengths[k], Math.Sqrt(Stiffness) / lengths[k], 0);
        }

        Vectors.Add(-earlier[^1] / lengths.Sum(), [0, .. lengths.Select((_, k) => lengths[..(k + 1)].Sum())], earlier);
        Follow(before.Angle, after.Angle, 1);
        Follow(before.Concentration, after.Concentration, 1 / Math.Max(1, after.Concentration.Values.Max()));
        Follow(before.Charge, after.Charge, hasCharge ? 1 / Math.Max(1, Vectors.MaxAbs(after.Charge.Values)) : 0);
        foreach (int end in (int[])[0, panels])
        {
            matrix.Row(end).Clear();
            (matrix[end, end], known[end]) = (1, 0);
        }

        double[] speeds = new Lu(matrix).Solve(known),
            rates = [.. lengths.Select((length, k) => (speeds[k + 1] - speeds[k]) / length)];
        Vectors.Scale(Math.Min(1, LargestStretch / (step * Vectors.MaxAbs(rates))), rates, rates);
        return rates;

        // One term of the least squares: (first × the speed of joint k + second × the next one's + rest)².
        void Add(int k, double first, double second, double rest)
        {
            matrix[k, k] += first * first;
            matrix[k + 1, k] = matrix[k, k + 1] += first * second;
            matrix[k + 1, k + 1] += second * second;
            known[k] -= first * rest;
            known[k + 1] -= second * rest;
        }

        void Follow(Profile old, Profile now, double scale)
        {
            NodeSet nodes = now.Nodes;
            double[] slopes = Vectors.Sum(old.Slope().Values, 1, now.Slope().Values);
            for (int i = 0; i < slopes.Length && scale > 0; i++)
            {
                (int k, double t, double weight) = (
                    i / nodes.Count,
                    nodes.Points[i % nodes.Count],
                    scale * Math.Sqrt(nodes.Weights[i % nodes.Count])
                );
                double slope = slopes[i] / (2 * lengths[k]),
                    still =
                        (now.Values[i] - old.Values[i]) / step - slope * ((1 - t) * earlier[k] + t * earlier[k + 1]);
                Add(k, weight * slope * (1 - t), weight * slope * t, weight * still);
            }
        }
    }

    /// <summary>The same motion on other panels of the same length.</summary>
    public static double[] On(Meridian arc, Panel[] panels)
    {
        double[] ends = [.. Enumerable.Range(0, arc.Panels.Length + 1).Select(k => Profile.LengthOf(arc.Panels[..k]))];
        double Speed(double length) =>
            arc.Stretching.Select((rate, k) => rate * Math.Clamp(length - ends[k], 0, arc.Panels[k].Length)).Sum();
        double[] speeds = [.. Enumerable.Range(0, panels.Length + 1).Select(k => Speed(Profile.LengthOf(panels[..k])))];
        return [.. panels.Select((panel, k) => (speeds[k + 1] - speeds[k]) / panel.Length)];
    }
}
