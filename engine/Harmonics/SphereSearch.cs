namespace Ehd.Engine;

/// <summary>The function that search number `search` minimises, from the jets of the fields.</summary>
internal delegate Jet Objective(int search, ReadOnlySpan<Jet> fields);

/// <summary>Newton's method for local minima over the sphere, many searches at once.</summary>
internal static class SphereSearch
{
    private const int MaxIterations = 40;
    private const double LongestStep = 0.3;

    // Newton's method squares the error, so a search ends at rounding level when it has taken a step this short.
    private const double LastStep = 1e-7;

    /// <summary>
    /// Moves each point to a minimum near it, and leaves the fields' jets there in jets[search × fields + field].
    /// </summary>
    [MethodImpl(Hot)]
    public static void Minimise(
        Basis basis,
        ReadOnlySpan<double> coefficients,
        Objective objective,
        Span<Vec3> points,
        Span<Jet> jets
    )
    {
        int fields = coefficients.Length / basis.Count;
        Span<Vec3> best = stackalloc Vec3[Lanes],
            step = stackalloc Vec3[Lanes];
        Span<double> lowest = stackalloc double[Lanes];
        for (int first = 0; first < points.Length; first += Lanes)
        {
            Span<Vec3> batch = points.Slice(first, Math.Min(Lanes, points.Length - first));
            lowest.Fill(double.PositiveInfinity);
            double longest = 1;
            for (int iteration = 0; ; iteration++)
            {
                Jets.At(basis, coefficients, batch, jets[(first * fields)..]);
                if (longest < LastStep || iteration == MaxIterations)
                {
                    break;
                }

                longest = 0;
                for (int lane = 0; lane < batch.Length; lane++)
                {
                    Jet f = objective(first + lane, jets.Slice((first + lane) * fields, fields));
                    if (f.Value > lowest[lane] && step[lane].Length > 1e-4)
                    {
                        step[lane] = 0.25 * step[lane];
                    }
                    else
                    {
                        (best[lane], lowest[lane], step[lane]) = (batch[lane], f.Value, Descent(f, batch[lane]));
                    }

                    batch[lane] = (best[lane] + step[lane]).Unit;
                    longest = Math.Max(longest, step[lane].Length);
                }
            }
        }
    }

    // The Newton step along each principal direction, downhill even where f is concave, and none where f is flat to
    // rounding.
    [MethodImpl(Hot)]
    private static Vec3 Descent(Jet f, Vec3 point)
    {
        (double sin, double cos) = Math.SinCos(Math.Atan2(2 * f.UV, f.UU - f.VV) / 2);
        double mean = (f.UU + f.VV) / 2,
            spread = double.Hypot((f.UU - f.VV) / 2, f.UV);
        double floor = 1e-6 * (Math.Abs(mean) + spread + Math.Abs(f.Value)) + 1e-300;
        double first = Along(cos * f.U + sin * f.V, mean + spread),
            second = Along(cos * f.V - sin * f.U, mean - spread);
        (Vec3 u, Vec3 v) = Rotation.Frame(point);
        return (cos * first - sin * second) * u + (sin * first + cos * second) * v;

        double Along(double slope, double curvature) =>
            Math.Clamp(-slope / Math.Max(Math.Abs(curvature), floor), -LongestStep, LongestStep);
    }
}
