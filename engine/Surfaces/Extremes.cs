using MathNet.Numerics.RootFinding;

namespace Ehd.Engine;

/// <summary>True extremes over a surface: Newton's method from the best of its nodes.</summary>
internal static class Extremes
{
    // The direction of an axial grid's first meridian, so that a search along it starts well.
    private static Vec3 Diagonal => new Vec3(1, 1, 0).Unit;

    /// <summary>
    /// Where the objective is least, its value, and the fields' jets there. Its value must not need derivatives.
    /// </summary>
    [MethodImpl(Hot)]
    public static (Vec3 Pole, double Value, Jet[] Fields) Least(
        Grid grid,
        ReadOnlySpan<double> coefficients,
        Objective objective
    )
    {
        using Scratch scratch = new();
        int n = grid.Count,
            fields = coefficients.Length / grid.Basis.Count;
        Span<double> values = scratch.Span(fields * n),
            scores = scratch.Span(n);
        Span<Jet> jets = stackalloc Jet[fields];
        grid.Synthesize(coefficients, values);
        for (int i = 0; i < n; i++)
        {
            for (int field = 0; field < fields; field++)
            {
                jets[field] = default(Jet) with { Value = values[field * n + i] };
            }

            scores[i] = objective(0, jets).Value;
        }

        return Polished(grid, coefficients, objective, scores);
    }

    /// <summary>
    /// The least value of sign × a scalar field, times sign: its minimum for 1 and its maximum for −1.
    /// </summary>
    public static double Of(Grid grid, ReadOnlySpan<double> scalar, int sign) => Locate(grid, scalar, sign).Value;

    /// <summary>The point of a surface that lies farthest in a direction.</summary>
    public static (Vec3 Pole, Vec3 Point) Farthest(Surface surface, Vec3 direction)
    {
        Vec3 pole = Locate(surface.Fine, HeightAlong(surface, direction), -1).Pole;
        return (pole, new PointJet(Jets.At(surface.Basis, surface.Position, pole)).Point);
    }

    public static double Width(Surface surface, Vec3 direction)
    {
        double[] height = HeightAlong(surface, direction);
        return Of(surface.Fine, height, -1) - Of(surface.Fine, height, 1);
    }

    /// <summary>The greatest width at right angles to a unit axis.</summary>
    public static double GreatestWidthAcross(Surface surface, Vec3 axis) =>
        surface.Basis.IsAxial
            ? 2 * Of(surface.Fine, HeightAlong(surface, Diagonal), -1)
            : WidestDirection(surface, axis);

    /// <summary>
    /// The parameters of the points where rays from the centroid, along unit vectors, meet the surface.
    /// </summary>
    public static Vec3[] Pierce(Surface surface, Vec3[] rays)
    {
        Grid grid = Grid.Covering(surface.Basis, Proximity.CoarseDegree);
        double[] points = new double[3 * grid.Count];
        grid.Synthesize(surface.Position, points);
        Vec3[] bearings =
        [
            .. Enumerable.Range(0, grid.Count).Select(i => (Vec3.Read(points, grid.Count, i) - surface.Centroid).Unit),
        ];
        Vec3[] poles = Array.ConvertAll(rays, ray => grid.Directions[Proximity.Nearest(bearings, ray)]);
        SphereSearch.Minimise(
            surface.Basis,
            surface.Position,
            (ray, fields) => (new PointJet(fields) - surface.Centroid).SquaredDistanceFrom(rays[ray]),
            poles,
            new Jet[3 * rays.Length]
        );
        return poles;
    }

    private static double[] HeightAlong(Surface surface, Vec3 direction)
    {
        double[] height = new double[surface.Basis.Count];
        for (int axis = 0; axis < 3; axis++)
        {
            Vectors.Add(direction[axis], surface.Position.Slice(axis * height.Length, height.Length), height);
        }

        return height;
    }

    private static (Vec3 Pole, double Value) Locate(Grid grid, ReadOnlySpan<double> scalar, int sign)
    {
        using Scratch scratch = new();
        Span<double> signed = scratch.Span(scalar.Length),
            scores = scratch.Span(grid.Count);
        Vectors.Scale(sign, scalar, signed);
        grid.Synthesize(signed, scores);
        (Vec3 pole, double least, _) = Polished(grid, signed, static (_, fields) => fields[0], scores);
        return (pole, sign * least);
    }

    // The best of the searches from the nodes with the lowest scores, which are overwritten.
    [MethodImpl(Hot)]
    private static (Vec3 Pole, double Value, Jet[] Fields) Polished(
        Grid grid,
        ReadOnlySpan<double> coefficients,
        Objective objective,
        Span<double> scores
    )
    {
        int fields = coefficients.Length / grid.Basis.Count,
            winner = 0;
        Span<Jet> jets = stackalloc Jet[Lanes * fields];
        Span<Vec3> starts = stackalloc Vec3[Lanes];
        ChooseStarts(grid.Directions, scores, starts);
        SphereSearch.Minimise(grid.Basis, coefficients, objective, starts, jets);
        for (int lane = 0; lane < Lanes; lane++)
        {
            scores[lane] = objective(0, jets.Slice(lane * fields, fields)).Value;
            winner = scores[lane] < scores[winner] ? lane : winner;
        }

        return (starts[winner], scores[winner], jets.Slice(winner * fields, fields).ToArray());
    }

    // The starts lie apart, so that a second extreme of nearly the same height is not missed. A node on the slope
    // down to an earlier start would only take longer to reach the same point, so it repeats the first.
    [MethodImpl(Hot)]
    private static void ChooseStarts(ReadOnlySpan<Vec3> nodes, ReadOnlySpan<double> scores, Span<Vec3> starts)
    {
        using Scratch scratch = new();
        Span<double> open = scratch.Span(scores.Length);
        scores.CopyTo(open);
        for (int lane = 0; lane < starts.Length; lane++)
        {
            int best = 0;
            for (int i = 1; i < open.Length; i++)
            {
                best = open[i] < open[best] ? i : best;
            }

            bool isOnSlope = double.IsPositiveInfinity(open[best]) && lane > 0;
            for (int i = 0; i < open.Length; i++)
            {
                double nearness = nodes[i].Dot(nodes[best]);
                open[i] = nearness > 0.7 ? double.PositiveInfinity : open[i];
                isOnSlope |= nearness > 0.95 && scores[i] < scores[best];
            }

            starts[lane] = isOnSlope ? starts[0] : nodes[best];
        }
    }

    private static Vec3 Chord(Surface surface, Vec3 direction) =>
        Farthest(surface, direction).Point - Farthest(surface, -direction).Point;

    // The width's derivative with the angle is the chord's part at right angles to the direction.
    private static double WidestDirection(Surface surface, Vec3 axis)
    {
        const int Samples = 8;
        Mat3 frame = Mat3.WithAxis(axis);
        Vec3 Direction(double turn) => frame * new Vec3(double.CosPi(turn / Samples), double.SinPi(turn / Samples), 0);
        double Slope(double turn) => Chord(surface, Direction(turn)).Dot(axis.Cross(Direction(turn)));

        (double widest, int best) = Enumerable.Range(0, Samples).Max(i => (Width(surface, Direction(i)), i));
        double slope = Slope(best);
        (int from, int to) = slope > 0 ? (best, best + 1) : (best - 1, best);
        return Math.Abs(slope) > 1e-13 && Brent.TryFindRoot(Slope, from, to, 1e-9, 30, out double peak)
            ? Math.Max(widest, Width(surface, Direction(peak)))
            : widest;
    }
}
