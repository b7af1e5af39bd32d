using System.Collections.Concurrent;

namespace Ehd.Engine;

/// <summary>
/// The tables of a panel of order p. The tangent's angle is continuous, of degree p, and given at p + 1 Lobatto points,
/// the knots. Its derivative, and so every density, is of degree p − 1 and is given at p Gauss points, the nodes.
/// </summary>
internal sealed class Element
{
    private static readonly ConcurrentDictionary<int, Element> Known = new();

    private Element(int order)
    {
        (Nodes, Knots) = (NodeSet.Gauss(order), NodeSet.Lobatto(order + 1));
        AtNodes = ByRows(Nodes.Points, Knots.Basis);
        UpToNodes = ByRows(Nodes.Points, t => Knots.Integrals(0, t));
        OverKnots = ByRows([1], _ => Knots.Weights);
        KnotWeights = Dense.Of(order + 1, 1, (j, _) => Knots.Weights[j]);
        OverNodes = ByRows([1], _ => Nodes.Weights);
        Ends = ByRows([0, 1], Nodes.Basis);
        SlopeAtNodes = new Dense(order, order + 1);
        SlopeAtNodes.Multiply(AtNodes, Knots.Derivative);
        Places = NodeSet.Lobatto(order + 2);
        UpToPlaces = ByRows(Places.Points, t => Knots.Integrals(0, t));
        Lift = Dense.Of(order, 2, (i, end) => (2 * end - 1) * Ends[end, i] / Nodes.Weights[i]);
        WeakSlope = Dense.Of(order + 1, order, (j, i) => Nodes.Weights[i] * SlopeAtNodes[i, j]);
        (FirstKnot, LastKnot) = (ByRows([0], Knots.Basis), ByRows([1], Knots.Basis));
        Rules = new PanelRules(Nodes, Knots);
    }

    public int Order => Nodes.Count;

    public NodeSet Nodes { get; }

    public NodeSet Knots { get; }

    public PanelRules Rules { get; }

    /// <summary>From values at the knots to values at the nodes.</summary>
    public Dense AtNodes { get; }

    /// <summary>From values at the knots to slopes at the nodes.</summary>
    public Dense SlopeAtNodes { get; }

    /// <summary>From values at the knots to integrals from the panel's start to the nodes.</summary>
    public Dense UpToNodes { get; }

    /// <summary>From values at the knots to their integral.</summary>
    public Dense OverKnots { get; }

    /// <summary>From a number to its multiples by the knots' weights.</summary>
    public Dense KnotWeights { get; }

    /// <summary>The points that hold a position, which is of degree p + 1.</summary>
    public NodeSet Places { get; }

    /// <summary>From values at the knots to integrals from the panel's start to the places.</summary>
    public Dense UpToPlaces { get; }

    /// <summary>From values at the nodes to their integral.</summary>
    public Dense OverNodes { get; }

    /// <summary>From values at the nodes to the values at the two ends.</summary>
    public Dense Ends { get; }

    /// <summary>From corrections of the values at the two ends to what they add to the slopes at the nodes.</summary>
    public Dense Lift { get; }

    /// <summary>From f at the nodes to ∫ f v′ dt, for the polynomial v of each knot.</summary>
    public Dense WeakSlope { get; }

    /// <summary>From values at the knots to the first of them.</summary>
    public Dense FirstKnot { get; }

    public Dense LastKnot { get; }

    public static Element Of(int order) => Known.GetOrAdd(order, static p => new Element(p));

    private static Dense ByRows(double[] points, Func<double, double[]> row)
    {
        double[][] rows = Array.ConvertAll(points, t => row(t));
        return Dense.Of(rows.Length, rows[0].Length, (i, j) => rows[i][j]);
    }
}
