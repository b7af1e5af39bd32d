namespace Ehd.Engine;

/// <summary>The small scales of drops on one axis: necks, tips, films and gaps.</summary>
internal static class Features
{
    /// <summary>For each panel of an arc, the least of the unit, its radii of curvature and its clearances.</summary>
    public static double[] Sizes(MeridianForm form, Meridian arc, double unit)
    {
        Outline outline = form.Outlines[arc.Index];
        double Clearance(double place) =>
            Math.Min(
                form.Outlines.Min(other => other.Clearance(outline, place, exact: false)),
                form.Mirror is { IsWall: true } ? Math.Abs(outline.Height.At(place)) : double.PositiveInfinity
            );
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

    /// <summary>The least distance between two drops or to the wall, and where on which drop; or infinity.</summary>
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

        if (form.Mirror is { IsWall: true })
        {
            Outline lowest = form.Outlines[fromTop[^1]];
            (double place, double height) = Search.Least(lowest.Count, lowest.Height.At);
            least = height < least.Value ? (height, fromTop[^1], place) : least;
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
        return form.Arcs.SelectMany(arc => OnOneDrop(arc, form, limits)).Append(contact).MinBy(one => one.Margin);
    }

    /// <summary>The measures of an event that a snapshot has met.</summary>
    public static RunEvent Describe(Snapshot snapshot, Approach approach)
    {
        MeridianForm form = MeridianForm.Of(snapshot);
        (Meridian drop, Outline outline) = (form.Drops[approach.Drop], form.Outlines[approach.Drop]);

        // Of two mirror images, the upper is named.
        bool isHalf =
            approach.Status != Status.Contact && form.Arcs.Any(arc => arc.Index == approach.Drop && arc.IsHalf);
        double place = isHalf ? Math.Min(approach.Place, outline.Count - approach.Place) : approach.Place,
            radius = Math.Max(outline.Radius.At(place), 0);
        bool isNeck = approach.Status == Status.PinchOff;
        return new RunEvent
        {
            Kind = approach.Status,
            Drop = approach.Drop,
            Position = snapshot.Baseline.Frame.ToUser(outline.Height.At(place) * Vec3.UnitZ),
            Radius = radius,
            BreakupTime = isNeck ? snapshot.Time - radius / Math.Min(drop.NormalVelocity.At(place), -0.0) : double.NaN,
            VolumeAbove = isNeck ? outline.Volume(0, place) : double.NaN,
            VolumeBelow = isNeck ? outline.Volume(place) : double.NaN,
            ConeAngle = approach.Status == Status.PointedTip ? ConeAngle(outline, place) : double.NaN,
        };
    }

    /// <summary>
    /// The sharpest tip or rim. On a thread the curvature is all round the axis, and that is neither.
    /// </summary>
    public static (double Place, double Curvature) Sharpest(Outline outline)
    {
        // On a short panel that hardly turns, a large slope of θ is its error.
        double Sharpness(double place)
        {
            int k = Math.Min((int)place, outline.Count - 1);
            double bending = outline.Bending(place),
                trusted = Math.Min(Math.Abs(bending), 3 * Turn(outline.Angle.On(k)) / outline.Angle.Panels[k].Length);
            return Math.Min(2 * trusted, Math.Sign(bending) * outline.Curvature(place));
        }

        (double tip, double least) = Search.Least(outline.Count, place => -Sharpness(place));

        // Within a radius of curvature of the axis, it is the pole.
        bool isPole = -least * outline.Radius.At(tip) < 1;
        double fraction = Profile.LengthAt(outline.Angle.Panels, tip) / Profile.LengthOf(outline.Angle.Panels);
        return (isPole ? Math.Round(fraction) * outline.Count : tip, -least);
    }

    /// <summary>The thinnest neck, if the radius has a local minimum between the poles.</summary>
    public static (double Place, double Radius)? Neck(Outline outline) =>
        Search
            .Dips(outline.Count, outline.Radius.At, withEnds: false, most: 2)
            .OrderBy(dip => dip.Value)
            .Cast<(double, double)?>()
            .FirstOrDefault();

    // Past a pole, the meridian goes on as its own image in the axis.
    private static double ConeAngle(Outline outline, double tip)
    {
        Panel[] panels = outline.Angle.Panels;
        double at = Profile.LengthAt(panels, tip),
            whole = Profile.LengthOf(panels),
            behind = Math.Min(10 / Math.Abs(outline.Bending(tip)), whole / 2);
        double Angle(double length) =>
            length < 0 ? -Angle(-length)
            : length > whole ? 2 * Math.PI - Angle(2 * whole - length)
            : outline.Angle.At(Profile.PlaceAt(panels, length));
        return (Math.PI - Math.Abs(Angle(at + behind) - Angle(at - behind))) / 2;
    }

    private static double Margin(double size, double threshold) => Math.Log(Math.Max(size / threshold, 1e-3));

    private static IEnumerable<Approach> OnOneDrop(Meridian arc, MeridianForm form, Thresholds limits)
    {
        (int drop, Outline outline) = (arc.Index, form.Outlines[arc.Index]);
        double size = Profile.LengthOf(outline.Angle.Panels);
        if (Neck(outline) is var (at, radius))
        {
            yield return new(Status.PinchOff, Margin(radius, limits.Neck), drop, at);
        }

        if (!arc.IsNewborn && Sharpest(outline) is var (tip, curvature))
        {
            yield return new(Status.PointedTip, Margin(1 / curvature, 1 / limits.Curvature), drop, tip);
        }

        // Round a rim the two faces are near too, and that is no film.
        double Thickness(double place) =>
            outline.Clearance(outline, place, exact: true) is double across
            && across * Math.Abs(outline.Bending(place)) < 0.3
                ? across
                : 1e9;
        if (
            size > 20 * limits.Hole
            && Search
                .Samples(outline.Count)
                .Any(place => outline.Clearance(outline, place, exact: false) < 10 * limits.Hole)
        )
        {
            (double film, double thickness) = Search.Dips(outline.Count, Thickness, withEnds: true, most: 1).First();
            yield return new(Status.Hole, Margin(thickness, limits.Hole), drop, film);
        }
    }
}
