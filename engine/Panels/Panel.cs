namespace Ehd.Engine;

/// <summary>Which end of a panel, if any, is the edge of a surfactant cap.</summary>
internal enum Edge
{
    None,
    AtStart,
    AtEnd,
}

/// <summary>
/// A piece of a meridian, with a parameter t from 0 to 1. The arc length is linear in t, or quadratic from an edge:
/// fields there go as half powers of the distance, which are then smooth in t.
/// </summary>
internal readonly record struct Panel(double Length, Edge Edge = Edge.None)
{
    /// <summary>The fraction of the length that lies before t.</summary>
    public double Fraction(double t) =>
        Edge switch
        {
            Edge.AtStart => t * t,
            Edge.AtEnd => t * (2 - t),
            _ => t,
        };

    /// <summary>The slope of <see cref="Fraction"/>.</summary>
    public double Pace(double t) =>
        Edge switch
        {
            Edge.AtStart => 2 * t,
            Edge.AtEnd => 2 * (1 - t),
            _ => 1,
        };

    /// <summary>The t at a fraction of the length.</summary>
    public double Parameter(double fraction) =>
        Edge switch
        {
            Edge.AtStart => Math.Sqrt(fraction),
            Edge.AtEnd => 1 - Math.Sqrt(1 - fraction),
            _ => fraction,
        };

    public Panel Reversed() =>
        this with
        {
            Edge = Edge switch
            {
                Edge.AtStart => Edge.AtEnd,
                Edge.AtEnd => Edge.AtStart,
                _ => Edge.None,
            },
        };

    public Panel[] Halves() =>
        [
            new(Length / 2, Edge == Edge.AtStart ? Edge : Edge.None),
            new(Length / 2, Edge == Edge.AtEnd ? Edge : Edge.None),
        ];
}
