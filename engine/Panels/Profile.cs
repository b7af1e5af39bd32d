namespace Ehd.Engine;

/// <summary>
/// A field along one meridian: a polynomial in t on each panel. A place on it is the panel's index plus t.
/// </summary>
internal sealed class Profile(Panel[] panels, NodeSet nodes, double[] values)
{
    public Panel[] Panels => panels;

    public NodeSet Nodes => nodes;

    public double[] Values => values;

    public static Profile Constant(Panel[] panels, double value) =>
        new(panels, NodeSet.Lobatto(2), [.. Enumerable.Repeat(value, 2 * panels.Length)]);

    /// <summary>The field with a function's values, by arc length.</summary>
    public static Profile Of(Panel[] panels, NodeSet nodes, Func<double, double> function)
    {
        double[] values = new double[panels.Length * nodes.Count];
        double start = 0;
        for (int k = 0; k < panels.Length; start += panels[k++].Length)
        {
            for (int i = 0; i < nodes.Count; i++)
            {
                values[k * nodes.Count + i] = function(start + panels[k].Length * panels[k].Fraction(nodes.Points[i]));
            }
        }

        return new(panels, nodes, values);
    }

    public static double LengthOf(Panel[] panels) => panels.Sum(static panel => panel.Length);

    /// <summary>The place at an arc length.</summary>
    public static double PlaceAt(Panel[] panels, double length)
    {
        int k = 0;
        for (; k < panels.Length - 1 && length > panels[k].Length; k++)
        {
            length -= panels[k].Length;
        }

        // Next to an edge, the square root would make much of a rounding error.
        double fraction = length / panels[k].Length;
        return k
            + panels[k]
                .Parameter(
                    fraction < 1e-11 ? 0
                    : fraction > 1 - 1e-11 ? 1
                    : fraction
                );
    }

    /// <summary>The arc length at a place.</summary>
    public static double LengthAt(Panel[] panels, double place)
    {
        int k = Math.Min((int)place, panels.Length - 1);
        return LengthOf(panels[..k]) + panels[k].Length * panels[k].Fraction(place - k);
    }

    public ReadOnlySpan<double> On(int panel) => values.Block(panel, nodes.Count);

    public double At(double place)
    {
        int panel = Math.Min((int)place, panels.Length - 1);
        return nodes.At(On(panel), place - panel);
    }

    public double Tail(int panel) => nodes.Tail(On(panel));

    public Profile Map(Func<double, double> function) => new(panels, nodes, Array.ConvertAll(values, x => function(x)));

    /// <summary>The slope by t.</summary>
    public Profile Slope() => new(panels, nodes, ((Tracked)values).ByBlocks(nodes.Derivative).Values);

    /// <summary>The integral by t from the start, for nodes that hold the ends.</summary>
    public Profile Running()
    {
        double[] sums = ((Tracked)values).ByBlocks(nodes.Running).Values;
        for (int i = nodes.Count; i < sums.Length; i++)
        {
            sums[i] += sums[i / nodes.Count * nodes.Count - 1];
        }

        return new(panels, nodes, sums);
    }

    /// <summary>The field on other panels, at the same fractions of the whole length.</summary>
    public Profile Resampled(Panel[] others, NodeSet points)
    {
        double scale = LengthOf(panels) / LengthOf(others);
        return Of(others, points, length => At(PlaceAt(panels, scale * length)));
    }

    /// <summary>The field on the one panel that this panel and the next would make.</summary>
    public Profile Merged(int panel)
    {
        Profile pair = new(
            panels[panel..(panel + 2)],
            nodes,
            values[(panel * nodes.Count)..((panel + 2) * nodes.Count)]
        );
        return pair.Resampled([new Panel(1)], nodes);
    }

    /// <summary>The field of the mirror image, where it is offset + sign × this.</summary>
    public Profile Reflected(double sign, double offset = 0) =>
        new(
            [.. panels.Reverse().Select(panel => panel.Reversed())],
            nodes,
            [.. values.Reverse().Select(x => offset + sign * x)]
        );

    public Profile Then(Profile next) => new([.. panels, .. next.Panels], nodes, [.. values, .. next.Values]);
}
