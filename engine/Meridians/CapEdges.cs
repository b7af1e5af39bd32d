namespace Ehd.Engine;

/// <summary>The covered and the clean parts of a steady drop at Pe = ∞.</summary>
/// <param name="Lengths">The arc length at each edge.</param>
/// <param name="IsTopCovered">Whether the first part has surfactant.</param>
internal sealed record CapEdges(double[] Lengths, bool IsTopCovered)
{
    /// <summary>The parts that the sign of w shows, less those in which it is no larger than its own error.</summary>
    public static CapEdges Of(Profile unknown, double noise)
    {
        int knots = unknown.Nodes.Count;
        List<List<(double Length, double W)>> runs = [];
        for (int i = 0; i < unknown.Values.Length; i++)
        {
            double w = unknown.Values[i];
            if (w != 0 && (i == 0 || i % knots > 0))
            {
                if (runs.Count == 0 || w > 0 != runs[^1][0].W > 0)
                {
                    runs.Add([]);
                }

                runs[^1].Add((Profile.LengthAt(unknown.Panels, i / knots + unknown.Nodes.Points[i % knots]), w));
            }
        }

        // Beside an edge that falls between knots, single knots may have either sign.
        bool IsReal(List<(double Length, double W)> run, int index) =>
            run.Max(knot => Math.Abs(knot.W)) > noise && (run.Count > 1 || index == 0 || index == runs.Count - 1);
        List<(double Length, double W)>[] real = [.. runs.Where(IsReal)];
        double[] edges =
        [
            .. real.Zip(real.Skip(1))
                .Where(pair => pair.First[0].W > 0 != pair.Second[0].W > 0)
                .Select(pair => (pair.First[^1].Length + pair.Second[0].Length) / 2),
        ];
        return new(edges, real.Length == 0 || real[0][0].W > 0);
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
}
