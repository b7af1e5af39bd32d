namespace Ehd.Engine;

/// <summary>The covered and the clean parts of a steady drop at Pe = ∞.</summary>
/// <param name="Lengths">The arc length at each edge.</param>
/// <param name="IsTopCovered">Whether the first part has surfactant.</param>
internal sealed record CapEdges(double[] Lengths, bool IsTopCovered)
{
    /// <summary>
    /// The parts that the sign of w shows, less those in which it is no larger than its own error. After them come the
    /// same without the weakest part, and so on.
    /// </summary>
    public static IEnumerable<CapEdges> Of(Profile unknown, double noise)
    {
        double[] places = [0, .. Search.Roots(unknown.Panels.Length, unknown.At), unknown.Panels.Length];
        Part Between(double from, double to) =>
            new(
                Profile.LengthAt(unknown.Panels, from),
                Profile.LengthAt(unknown.Panels, to),
                Enumerable.Range(0, 9).Select(i => unknown.At(from + (to - from) * i / 8)).MaxBy(Math.Abs)
            );
        List<Part> parts = [.. places.Zip(places.Skip(1), Between).Where(part => Math.Abs(part.Peak) > noise)];
        while (parts.Exists(part => part.Peak > 0))
        {
            IEnumerable<(Part First, Part Second)> pairs = parts
                .Zip(parts.Skip(1))
                .Where(pair => pair.First.Peak > 0 != pair.Second.Peak > 0);
            yield return new([.. pairs.Select(pair => (pair.First.To + pair.Second.From) / 2)], parts[0].Peak > 0);
            parts.Remove(parts.MinBy(part => Math.Abs(part.Peak))!);
        }
    }

    /// <summary>Panels that meet at the edges, and keep the old joints where those are not crowded round one.</summary>
    public Panel[] Panels(Panel[] old, double[] sizes)
    {
        double[] joints = [.. Enumerable.Range(1, old.Length - 1).Select(k => Profile.LengthAt(old, k))],
            bounds = [0, .. Lengths, Profile.LengthOf(old)];
        List<Panel> panels = [];
        for (int part = 0; part < bounds.Length - 1; part++)
        {
            (double from, double to) = (bounds[part], bounds[part + 1]);
            (bool hasStart, bool hasEnd) = (part > 0, part < Lengths.Length);
            double Room(double at, bool isEdge) =>
                isEdge ? 0.25 * Math.Min(to - from, sizes[Math.Min((int)Profile.PlaceAt(old, at), old.Length - 1)]) : 0;
            double[] inner = Array.FindAll(joints, joint =>
                joint > from + Room(from, hasStart) && joint < to - Room(to, hasEnd)
            );
            double[] cuts = [from, .. inner.Length > 0 ? inner : [(from + to) / 2], to];
            for (int k = 1; k < cuts.Length; k++)
            {
                Edge edge = k == 1 && hasStart ? Edge.AtStart : Edge.None;
                panels.Add(new Panel(cuts[k] - cuts[k - 1], k == cuts.Length - 1 && hasEnd ? Edge.AtEnd : edge));
            }
        }

        return [.. panels];
    }

    private sealed record Part(double From, double To, double Peak);
}
