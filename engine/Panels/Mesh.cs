namespace Ehd.Engine;

/// <summary>A plane across the axis in which the drops and the flow are mirrored, or a <see cref="Wall"/>.</summary>
/// <param name="Height">Its z.</param>
/// <param name="Parity">The sign that the charge takes in it.</param>
/// <param name="IsWall">Whether the fluid ends at it. The images of the flow are then <see cref="RingImages"/>.</param>
internal sealed record Mirror(double Height, int Parity, bool IsWall = false)
{
    /// <summary>The problem's wall, or null.</summary>
    public static Mirror? Of(Wall wall) => wall.IsPresent ? new(0, wall.Parity, IsWall: true) : null;
}

/// <summary>A drop's meridian, from its top pole to its bottom one, or to the mirror if it is a half.</summary>
internal sealed record Arc(Panel[] Panels, bool IsHalf);

/// <summary>
/// The numbering of all arcs' panels, nodes and knots, and the maps between them. Each panel has its own copy of the
/// knots at its ends. Lengths play no part.
/// </summary>
internal sealed class Mesh
{
    private readonly int[] firstPanel;

    public Mesh(int order, Arc[] arcs, Mirror? mirror)
    {
        (Element, Arcs, Mirror) = (Element.Of(order), arcs, mirror);
        Panels = [.. arcs.SelectMany(arc => arc.Panels)];
        ArcOf = [.. arcs.SelectMany((arc, index) => arc.Panels.Select(_ => index))];
        firstPanel = [.. Enumerable.Range(0, arcs.Length).Select(arc => Array.IndexOf(ArcOf, arc)), Panels.Length];
        PaceAtKnots = [.. Panels.SelectMany(panel => Element.Knots.Points.Select(panel.Pace))];
        PanelToNodes = Stencil.Picking(Nodes, node => node / order);
        PanelToKnots = Stencil.Picking(Knots, knot => knot / (order + 1));
        ArcToPanels = Stencil.Picking(Panels.Length, panel => ArcOf[panel]);
        SumOverArcs = new(arcs.Length, arc => Ones(First(arc), First(arc + 1)));
        SumBefore = new(Panels.Length, panel => Ones(First(ArcOf[panel]), panel));

        // The angle is known at each arc's ends, and shared where two panels meet.
        FreeAngles = [.. Enumerable.Range(0, Knots).Where(knot => knot % (order + 1) > 0 && !EndsArc(knot))];
        AngleToKnots = Stencil.Picking(Knots, knot =>
            Array.BinarySearch(FreeAngles, knot % (order + 1) > 0 ? knot : knot - 1)
        );
        EndAngles =
        [
            .. Enumerable
                .Range(0, Knots)
                .Select(knot =>
                    !EndsArc(knot) ? 0
                    : Arcs[ArcOf[knot / (order + 1)]].IsHalf ? Math.PI / 2
                    : Math.PI
                ),
        ];

        static (int, double)[] Ones(int from, int to) => [.. Enumerable.Range(from, to - from).Select(i => (i, 1.0))];
    }

    public Element Element { get; }

    public Arc[] Arcs { get; }

    public Mirror? Mirror { get; }

    public Panel[] Panels { get; }

    /// <summary>Each panel's arc.</summary>
    public int[] ArcOf { get; }

    public int Order => Element.Order;

    public int Nodes => Panels.Length * Order;

    public int Knots => Panels.Length * (Order + 1);

    public double[] PaceAtKnots { get; }

    public Stencil PanelToNodes { get; }

    public Stencil PanelToKnots { get; }

    public Stencil ArcToPanels { get; }

    /// <summary>From a number for each panel to each arc's sum.</summary>
    public Stencil SumOverArcs { get; }

    /// <summary>From a number for each panel to the sum over the earlier panels of its arc.</summary>
    public Stencil SumBefore { get; }

    /// <summary>The knots whose angles are unknowns.</summary>
    public int[] FreeAngles { get; }

    /// <summary>From those angles to all knots, less <see cref="EndAngles"/>.</summary>
    public Stencil AngleToKnots { get; }

    public double[] EndAngles { get; }

    /// <summary>The index of an arc's first panel; past the last arc, the number of panels.</summary>
    public int First(int arc) => firstPanel[arc];

    public Range NodesOf(int arc) => (First(arc) * Order)..(First(arc + 1) * Order);

    public bool IsLast(int panel) => panel + 1 == First(ArcOf[panel] + 1);

    /// <summary>A number for each arc, at each of its nodes.</summary>
    public Tracked AtNodes(Tracked ofArcs) => ofArcs.Length == 1 ? ofArcs : PanelToNodes * (ArcToPanels * ofArcs);

    public Tracked AtKnots(Tracked ofArcs) => ofArcs.Length == 1 ? ofArcs : PanelToKnots * (ArcToPanels * ofArcs);

    /// <summary>∫ f dt over each arc, from f at the nodes.</summary>
    public Tracked Integral(Tracked atNodes) => SumOverArcs * atNodes.ByBlocks(Element.OverNodes);

    /// <summary>∫ f dt from its arc's top to each node.</summary>
    public Tracked RunningIntegral(Tracked atNodes) =>
        PanelToNodes * (SumBefore * atNodes.ByBlocks(Element.OverNodes)) + atNodes.ByBlocks(Element.Nodes.Running);

    /// <summary>A value for each node from one for each arc.</summary>
    public double[] ByArc(Func<int, double> value) => AtEveryNode([.. Enumerable.Range(0, Arcs.Length).Select(value)]);

    /// <summary>One arc's part of values at the nodes or at the knots.</summary>
    public double[] PartOf(int arc, double[] values)
    {
        int each = values.Length / Panels.Length;
        return values[(First(arc) * each)..(First(arc + 1) * each)];
    }

    private double[] AtEveryNode(double[] ofArcs) => PanelToNodes.Times(ArcToPanels.Times(ofArcs));

    private bool EndsArc(int knot) => knot % (Order + 1) == Order && IsLast(knot / (Order + 1));
}
