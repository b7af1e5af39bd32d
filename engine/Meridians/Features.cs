namespace Ehd.Engine;

/// <summary>The small scales of drops on one axis: necks, tips, films and gaps.</summary>
internal static class Features
{
    /// <summary>For each panel of an arc, the least of the unit, its radii of curvature and its clearances.</summary>
    public static double[] Sizes(MeridianForm form, Meridian arc, double unit)
    {
        Outline outline = form.Outlines[arc.Index];
        double Clearance(double place) => form.Outlines.Min(other => other.Clearance(outline, place, exact: false));
        double[] atEnds = [.. Enumerable.Range(0, arc.Panels.Length + 1).Select(k => Clearance(k))];
        return
        [
            .. arc.Panels.Select(
                (panel, k) =>
                {
                    double girdling = Math.Max(
                            Math.Abs(outline.Girdling(k + 0.1)),
                            Math.Abs(outline.Girdling(k + 0.9))
                        ),
                        curvature = Math.Max(Turn(arc.Angle.On(k)) / panel.Length, girdling);
                    double clearance = Math.Min(Clearance(k + 0.5), Math.Min(atEnds[k], atEnds[k + 1]));
                    return Math.Min(Math.Min(unit, 1 / curvature), clearance);
                }
            ),
        ];
    }

    /// <summary>The range of the tangent's angle on a panel.</summary>
    public static double Turn(ReadOnlySpan<double> angles)
    {
        (double least, double greatest) = (angles[0], angles[0]);
        foreach (double angle in angles)
        {
            (least, greatest) = (Math.Min(least, angle), Math.Max(greatest, angle));
        }

        return greatest - least;
    }

    /// <summary>The least distance between two drops, and where on which of them; infinite for one drop.</summary>
    public static (double Value, int Drop, double Place) LeastGap(MeridianForm form)
    {
        int[] fromTop = [.. Enumerable.Range(0, form.Count).OrderByDescending(drop => form.Drops[drop].Centre)];
        (double Value, int, double) least = (double.PositiveInfinity, 0, 0);
        foreach ((int upper, int lower) in fromTop.Zip(fromTop.Skip(1)))
        {
            (Outline from, Outline to) = (form.Outlines[upper], form.Outlines[lower]);
            (double place, double gap) = Search
                .Dips(
                    from.Count,
                    at => to.Nearest(from.Radius.At(at), from.Height.At(at)).Distance,
                    withEnds: true,
                    most: 1
                )
                .First();
            least = gap < least.Value ? (gap, upper, place) : least;
        }

        return least;
    }

    /// <summary>The event that is nearest, among those that the panels' sizes do not rule out.</summary>
    public static Approach? Nearest(MeridianForm form, Thresholds limits, double leastSize)
    {
        if (leastSize > 10 * Math.Max(Math.Max(limits.Neck, limits.Hole), Math.Max(limits.Gap, 2 / limits.Curvature)))
        {
            return null;
        }

        (double gap, int drop, double place) = LeastGap(form);
        Approach contact = new(Status.Contact, Margin(gap, limits.Gap), drop, place);
        return form
            .Arcs.SelectMany(arc => OnOneDrop(form.Outlines[arc.Index], arc.Index, limits))
            .Append(contact)
            .MinBy(one => one.Margin);
    }

    /// <summary>The thinnest neck, if the radius has a local minimum between the poles.</summary>
    public static (double Place, double Radius)? Neck(Outline outline) =>
        Search
            .Dips(outline.Count, outline.Radius.At, withEnds: false, most: 2)
            .OrderBy(dip => dip.Value)
            .Cast<(double, double)?>()
            .FirstOrDefault();

    private static double Margin(double size, double threshold) => Math.Log(Math.Max(size / threshold, 1e-3));

    private static IEnumerable<Approach> OnOneDrop(Outline outline, int drop, Thresholds limits)
    {
        if (Neck(outline) is var (at, radius))
        {
            yield return new(Status.PinchOff, Margin(radius, limits.Neck), drop, at);
        }

        // On a thread the curvature is all round the axis, and that is no tip.
        double Sharpness(double place) =>
            outline.Bending(place) is double bending
                ? Math.Min(2 * Math.Abs(bending), Math.Sign(bending) * outline.Curvature(place))
                : 0;
        (double tip, double sharpest) = Search.Least(outline.Count, place => -Sharpness(place));
        yield return new(Status.PointedTip, Margin(-1 / sharpest, 1 / limits.Curvature), drop, tip);

        // Round a rim the two faces are near too, and that is no film.
        double Thickness(double place) =>
            outline.Clearance(outline, place, exact: true) is double across
            && across * Math.Abs(outline.Bending(place)) < 0.3
                ? across
                : 1e9;
        if (
            Search
                .Samples(outline.Count)
                .Any(place => outline.Clearance(outline, place, exact: false) < 10 * limits.Hole)
        )
        {
            (double film, double thickness) = Search.Dips(outline.Count, Thickness, withEnds: true, most: 1).First();
            yield return new(Status.Hole, Margin(thickness, limits.Hole), drop, film);
        }
    }
}
