namespace Ehd.Engine;

/// <summary>A point of a surface of revolution, on a curve drawn on it.</summary>
/// <param name="Place">Its place on the meridian.</param>
/// <param name="Outward">The unit vector from the axis toward it.</param>
/// <param name="Angle">Its angle from the start of the curve, seen from the centroid.</param>
/// <param name="Tangent">A vector whose part in the surface is along the curve.</param>
internal readonly record struct CutPoint(double Place, Vec3 Outward, double Angle, Vec3 Tangent);

/// <summary>Curves on a drop that need not be star-shaped.</summary>
internal static class MeridianCuts
{
    /// <summary>Rows of latitude, from pole to pole.</summary>
    public static IEnumerable<CutPoint> Mesh(Outline outline, double centre, int rows, int columns) =>
        from place in Spread(outline, rows)
        from column in Enumerable.Range(0, columns)
        select Along(outline, centre, place, Vec3.OnSphere(Math.PI / 2, 2 * Math.PI * column / columns));

    /// <summary>The cut by a plane through the centroid, from `up` toward `right`.</summary>
    public static IEnumerable<CutPoint> Through(
        Outline outline,
        double centre,
        Vec3 up,
        Vec3 right,
        int count,
        double sweep
    )
    {
        Vec3 pole = up.Cross(right);
        if (Math.Abs(pole.Z) > 1e-12 || IsRound(outline, centre))
        {
            return Enumerable.Range(0, count).Select(i => Pierce(outline, centre, up, right, sweep * i / (count - 1)));
        }

        // The plane holds the axis. The loop runs down one side and up the other, from the point that `up` leads to.
        Vec3 side = pole.Cross(Vec3.UnitZ).Unit;
        Func<double, double> placeAt = Spacing(outline, out Func<double, double> fractionAt);
        double start = 0;
        if (up.Z < 1 - 1e-12)
        {
            double first = fractionAt(Pierce(outline, centre, up, right, 0).Place);
            start = up.Dot(side) >= 0 ? first : 2 - first;
        }

        return Enumerable
            .Range(0, count)
            .Select(i =>
            {
                double loop = start + sweep / Math.PI * i / (count - 1);
                loop -= loop > 2 ? 2 : 0;
                CutPoint point =
                    loop <= 1
                        ? Along(outline, centre, placeAt(loop), side)
                        : Along(outline, centre, placeAt(2 - loop), -side);
                Vec3 arm = Math.Sin(point.Angle) * point.Outward + Math.Cos(point.Angle) * Vec3.UnitZ;
                double angle = Math.Atan2(arm.Dot(right), arm.Dot(up));
                angle =
                    i == 0 ? 0
                    : i == count - 1 ? sweep
                    : angle + (angle < 0 ? 2 * Math.PI : 0);
                return point with { Angle = angle, Tangent = loop <= 1 ? point.Tangent : -point.Tangent };
            });
    }

    // Rays at equal angles, as in harmonics, serve while none meets the surface at less than about 14°.
    private static bool IsRound(Outline outline, double centre) =>
        Search
            .Samples(outline.Count)
            .All(place => Math.Cos(outline.Angle.At(place) - Along(outline, centre, place, Vec3.UnitX).Angle) > 0.24);

    private static IEnumerable<double> Spread(Outline outline, int count)
    {
        Func<double, double> placeAt = Spacing(outline, out _);
        return Enumerable.Range(0, count).Select(i => placeAt(i / (count - 1.0)));
    }

    // Equal steps in a measure that is half length and half turning, so that tips and necks get their share of points.
    private static Func<double, double> Spacing(Outline outline, out Func<double, double> fractionAt)
    {
        double[] places = Search.Samples(outline.Count),
            lengths = Array.ConvertAll(places, place => Profile.LengthAt(outline.Angle.Panels, place)),
            turning = new double[places.Length];
        for (int i = 1; i < places.Length; i++)
        {
            turning[i] = turning[i - 1] + Math.Abs(outline.Angle.At(places[i]) - outline.Angle.At(places[i - 1]));
        }

        double[] measure = [.. lengths.Zip(turning, (length, turn) => (length / lengths[^1] + turn / turning[^1]) / 2)];
        var forward = MathNet.Numerics.Interpolate.Linear(measure, lengths);
        var back = MathNet.Numerics.Interpolate.Linear(places, measure);
        fractionAt = back.Interpolate;
        return fraction => Profile.PlaceAt(outline.Angle.Panels, forward.Interpolate(fraction));
    }

    private static CutPoint Along(Outline outline, double centre, double place, Vec3 outward)
    {
        (double sin, double cos) = Math.SinCos(outline.Angle.At(place));
        double angle = Math.Atan2(Math.Max(outline.Radius.At(place), 0), outline.Height.At(place) - centre);
        return new(place, outward, angle, cos * outward - sin * Vec3.UnitZ);
    }

    // Where a ray from the centroid first meets the surface.
    private static CutPoint Pierce(Outline outline, double centre, Vec3 up, Vec3 right, double angle)
    {
        Vec3 ray = Math.Cos(angle) * up + Math.Sin(angle) * right,
            across = ray.Across(Vec3.UnitZ);
        double polar = Math.Atan2(across.Length, ray.Z);
        double Miss(double place) => Along(outline, centre, place, Vec3.UnitX).Angle - polar;
        double first = Search
            .Roots(outline.Count, Miss)
            .DefaultIfEmpty(ray.Z > 0 ? 0 : outline.Count)
            .MinBy(place => double.Hypot(outline.Radius.At(place), outline.Height.At(place) - centre));
        Vec3 outward = across.Length > 0 ? across.Unit : Vec3.UnitX;
        (double sin, double cos) = Math.SinCos(outline.Angle.At(first));
        return new(first, outward, angle, up.Cross(right).Cross(sin * outward + cos * Vec3.UnitZ));
    }
}
