using MathNet.Numerics.RootFinding;

namespace Ehd.Engine;

/// <summary>
/// Cuts a drop at a neck. Each side is cut back and closed with a spherical cap, so that the two ends are two neck
/// radii apart, and is then given exactly the volume, the surfactant and the charge that lay on its side of the neck.
/// </summary>
internal static class Breakup
{
    /// <summary>All drops after the cut, and its mirror image, with their baseline.</summary>
    public static (MeridianForm Form, Baseline Baseline) At(Problem problem, Snapshot snapshot, int drop, double neck)
    {
        MeridianForm form = MeridianForm.Of(snapshot);
        Meridian arc = Array.Find(form.Arcs, one => one.Index == drop)!,
            whole = form.Drops[drop];
        Outline outline = form.Outlines[drop];
        neck = arc.IsHalf ? Math.Min(neck, outline.Count - neck) : neck;

        // A neck within its own radius of the mirror is on it.
        bool isOnMirror = arc.IsHalf && outline.Height.At(neck) - form.Mirror!.Height < 2 * outline.Radius.At(neck);
        neck = isOnMirror ? arc.Panels.Length : neck;
        Piece upper = Cut(whole, outline, 0, neck, isHalf: false);
        Piece[] pieces = isOnMirror ? [upper] : [upper, Cut(whole, outline, neck, arc.Panels.Length, arc.IsHalf)];
        int count = arc.IsHalf ? pieces.Length + 1 : 2;

        // Each fragment's descent, and that of its image, whose fragments are in the opposite order.
        Baseline old = snapshot.Baseline;
        List<(Piece Piece, int[] Own, int[]? Image)> all =
        [
            .. form
                .Arcs.Where(one => one != arc)
                .Select(one =>
                    (Kept(one, form), old.LineageOf(one.Index), one.Twin is int twin ? old.LineageOf(twin) : null)
                ),
            .. pieces.Select(
                (piece, i) =>
                    (
                        piece,
                        (int[])[.. old.LineageOf(drop), i + 1],
                        piece.Arc.IsHalf || form.Mirror is not { IsWall: false }
                            ? null
                            : (int[]?)[.. old.LineageOf(arc.Twin ?? drop), count - i]
                    )
            ),
        ];
        int[][] lineages =
        [
            .. all.SelectMany(one => one.Image is null ? [one.Own] : new[] { one.Own, one.Image })
                .Order(Comparer<int[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b))),
        ];
        Meridian[] arcs =
        [
            .. all.Select(one =>
                one.Piece.Arc with
                {
                    Index = Array.IndexOf(lineages, one.Own),
                    Twin = one.Image is null ? null : Array.IndexOf(lineages, one.Image),
                }
            ),
        ];
        MeridianForm parted = Transfer.WithTotals(
            problem,
            WithVolumes(new MeridianForm(arcs, form.Mirror), [.. all.Select(one => one.Piece.Volume)]),
            [.. all.Select(one => (one.Piece.Mass, one.Piece.Charge))]
        );
        return (parted, Inherited(snapshot, parted, lineages));
    }

    // A fragment starts with its parent's drift, so that the totals can still be held to those at time 0.
    private static Baseline Inherited(Snapshot before, MeridianForm form, int[][] lineages)
    {
        DropMeasures Parent(int drop) =>
            before.Drops.First(one => lineages[drop].Take(one.Lineage.Count).SequenceEqual(one.Lineage));
        Gauge[] gauges = [.. Enumerable.Range(0, form.Count).Select(form.GaugeOf)];
        return before.Baseline with
        {
            Volumes = [.. gauges.Select((gauge, i) => gauge.Volume / (1 + Parent(i).VolumeDrift))],
            Masses =
            [
                .. gauges.Select(
                    (gauge, i) =>
                        Parent(i).CoveredFraction == 0
                            ? 0
                            : Math.Max(gauge.Mass, double.Epsilon) / (1 + Parent(i).MassDrift)
                ),
            ],
            Lineages = lineages,
        };
    }

    private static Piece Kept(Meridian arc, MeridianForm form) =>
        Measured(arc, form.Drops[arc.Index], form.Outlines[arc.Index], 0, arc.Panels.Length);

    private static Piece Measured(Meridian arc, Meridian whole, Outline outline, double from, double to) =>
        new(
            arc,
            outline.Volume(from, to),
            outline.Integral(whole.Concentration.At, from, to),
            outline.Integral(whole.Charge.At, from, to)
        );

    private static MeridianForm WithVolumes(MeridianForm form, double[] volumes)
    {
        Tracked present = form.MakeCurve(form.MakeMesh()).Volume;
        Meridian Scaled(Meridian arc, int i)
        {
            Panel[] panels = Array.ConvertAll(arc.Panels, panel => new Panel(
                panel.Length * Math.Cbrt(volumes[i] / present[i])
            ));
            Profile On(Profile field) => new(panels, field.Nodes, field.Values);
            return arc with { Angle = On(arc.Angle), Concentration = On(arc.Concentration), Charge = On(arc.Charge) };
        }

        return new MeridianForm([.. form.Arcs.Select(Scaled)], form.Mirror);
    }

    // The part between two places, one of which is the neck.
    private static Piece Cut(Meridian whole, Outline outline, double from, double to, bool isHalf)
    {
        bool isBelow = from > 0;
        double joint = Joint(outline, isBelow ? from : to, isBelow ? to : from),
            at = Profile.LengthAt(whole.Panels, joint),
            angle = whole.Angle.At(joint),
            radius = outline.Radius.At(joint) / Math.Sin(angle);
        double capLength = radius * (isBelow ? angle : Math.PI - angle),
            start = isBelow ? at - capLength : 0,
            end = isBelow ? Profile.LengthAt(whole.Panels, to) : at + capLength;

        // The old joints stay, unless one would leave a sliver beside the cap.
        IEnumerable<double> kept = Enumerable
            .Range(1, whole.Panels.Length - 1)
            .Where(k => isBelow ? k > joint + 0.3 && k < to : k < joint - 0.3)
            .Select(k => Profile.LengthAt(whole.Panels, k));
        double[] cuts = [.. kept.Concat([start, at, at + (isBelow ? -0.5 : 0.5) * capLength, end]).Order()];
        Panel[] panels = [.. cuts.Zip(cuts.Skip(1), (a, b) => new Panel(b - a))];
        bool IsOnCap(double length) => isBelow ? length < at : length > at;
        Profile Carried(Profile field, double slope = 0) =>
            Profile.Of(panels, field.Nodes, length =>
                IsOnCap(start + length)
                    ? field.At(joint) + slope * (start + length - at)
                    : field.At(Profile.PlaceAt(whole.Panels, start + length))
            );

        double volume = outline.Volume(from, to),
            moment = outline.Integral(
                place => outline.Height.At(place) * outline.Radius.At(place) * Math.Sin(whole.Angle.At(place)) / 2,
                from,
                to
            );
        Profile turned = Carried(whole.Angle, 1 / radius);
        (turned.Values[0], turned.Values[^1]) = (0, isHalf ? Math.PI / 2 : Math.PI);
        Meridian arc = new(turned, outline.Height.At(from), isHalf)
        {
            Source = whole.Source,
            IsNewborn = true,
            Centre = isHalf ? whole.Centre : moment / volume,
            Concentration = Carried(whole.Concentration),
            Charge = Carried(whole.Charge),
        };
        return Measured(arc, whole, outline, from, to);
    }

    // The place, between the neck and an end, whose tangent sphere stops one neck radius short of the neck's plane.
    private static double Joint(Outline outline, double neck, double end)
    {
        double side = Math.Sign(neck - end);
        double Clearance(double place)
        {
            (double sin, double cos) = Math.SinCos(outline.Angle.At(place));
            double above = side * (outline.Height.At(place) - outline.Height.At(neck));
            return above - outline.Radius.At(place) * (1 + side * cos) / sin - outline.Radius.At(neck);
        }

        for (double near = neck, step = 0.02; Math.Abs(end - near) > step; near -= side * step)
        {
            if (Clearance(near - side * step) > 0)
            {
                return Brent.FindRoot(
                    Clearance,
                    Math.Min(near, near - side * step),
                    Math.Max(near, near - side * step),
                    1e-10
                );
            }
        }

        throw new SolverFailure(Status.Unresolved, "The fragment beside a neck is too small to be cut off.");
    }

    private sealed record Piece(Meridian Arc, double Volume, double Mass, double Charge);
}
