namespace Ehd.Engine;

/// <summary>
/// The distance between two nearby steady shapes on panels: the root of the mean square change of θ at equal fractions
/// of the length, plus the square of the relative change of the length. An edge that only slides along the drop is no
/// change.
/// </summary>
internal static class ShapeMetric
{
    /// <summary>
    /// M times a change of the free angles and of the parts' log lengths. Later entries have no weight.
    /// </summary>
    [MethodImpl(Hot)]
    public static double[] Weigh(Mesh mesh, Profile angle, double[] change)
    {
        int count = mesh.FreeAngles.Length,
            knots = mesh.Order + 1;
        double[] parts = MeridianBalance.PartLengths(angle.Panels),
            weights = Slenderness(angle),
            lengths = Profile.Of(angle.Panels, angle.Nodes, length => length).Values,
            result = new double[change.Length],
            sliding = new double[parts.Length];
        double total = parts.Sum();
        Span<double> stretch = change.AsSpan(count, parts.Length),
            byStretch = result.AsSpan(count, parts.Length);
        for (int i = 0; i < count; i++)
        {
            int knot = mesh.FreeAngles[i],
                next = knot + (knot % knots == mesh.Order ? 2 : 1);
            double bending = (angle.Values[next] - angle.Values[knot - 1]) / (lengths[next] - lengths[knot - 1]),
                start = 0;
            for (int part = 0; part < parts.Length; start += parts[part++])
            {
                sliding[part] =
                    bending * (Math.Clamp(lengths[knot] - start, 0, parts[part]) - lengths[knot] * parts[part] / total);
            }

            result[i] = (change[i] - Vectors.Dot(sliding, stretch)) * Math.Pow(weights[knot / knots], 2) / mesh.Nodes;
            Vectors.Add(-result[i], sliding, byStretch);
        }

        Vectors.Add(Vectors.Dot(parts, stretch) / (total * total), parts, byStretch);
        return result;
    }

    // On a slender part, a small turn changes the radius by a large fraction.
    private static double[] Slenderness(Profile angle)
    {
        double[] spreads = ((Tracked)angle.Map(Math.Cos).Values)
            .ByBlocks(Element.Of(angle.Nodes.Count - 1).OverKnots)
            .Values;
        double radius = 0;
        return
        [
            .. angle.Panels.Select(
                (panel, k) =>
                    Math.Clamp(0.5 * panel.Length / Math.Max(radius, radius += panel.Length * spreads[k]), 1, 30)
            ),
        ];
    }
}
