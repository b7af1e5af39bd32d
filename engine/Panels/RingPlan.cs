namespace Ehd.Engine;

/// <summary>One rule on one panel.</summary>
/// <param name="Panel">The panel.</param>
/// <param name="Rule">The rule.</param>
/// <param name="HoldsTarget">Whether the rule's positions are measured from the target, which is on the panel.</param>
internal readonly record struct Piece(int Panel, PanelRule Rule, bool HoldsTarget);

/// <summary>A point, or its image in the mirror, and the rules by which it sees every panel.</summary>
/// <param name="Radius">Its ρ.</param>
/// <param name="Height">Its z.</param>
/// <param name="IsImage">Whether it is the image.</param>
/// <param name="Pieces">The rules.</param>
/// <param name="Points">The number of their points.</param>
/// <param name="Cauchy">What the rules miss of the principal value of ∫ dt/(t₀ − t).</param>
internal sealed record Sight(double Radius, double Height, bool IsImage, Piece[] Pieces, int Points, double Cauchy);

/// <summary>Chooses the rules for a target. They hold at any distance from the curve and from the axis.</summary>
internal sealed class RingPlan
{
    // A part is far when the target is outside the ellipse whose foci are its ends and whose axis is this many times
    // its length. Gauss's rule of q points then has the error 3.2^(−2q).
    private const double Ellipse = 1.75;

    private const double NarrowestPart = 1e-13;

    [ThreadStatic]
    private static List<Piece>? spare;

    private readonly Curve curve;
    private readonly Mesh mesh;
    private readonly double[] radial,
        axial,
        endHeight;
    private double[]? wholePanels;

    public RingPlan(Curve curve)
    {
        (this.curve, mesh, radial, axial) = (curve, curve.Mesh, curve.KnotRadial.Values, curve.KnotAxial.Values);
        endHeight = Vectors.Sum(curve.StartHeight, 1, ((Tracked)axial).ByBlocks(mesh.Element.OverKnots).Values);
    }

    /// <summary>
    /// The sights of a point: its own, and its image's if there is a mirror. `node` is −1 off the curve.
    /// </summary>
    public Sight[] From(double radius, double height, int node) =>
        mesh.Mirror is Mirror mirror
            ? [Plan(radius, height, node, isImage: false), Plan(radius, 2 * mirror.Height - height, -1, isImage: true)]
            : [Plan(radius, height, node, isImage: false)];

    /// <summary>Places the rings of a sight.</summary>
    [MethodImpl(Hot)]
    public unsafe RingKernels Rings<T>(in Scratch scratch, Sight sight)
        where T : struct, ISimd<T>
    {
        int n = sight.Points,
            at = 0;
        RingKernels rings = new(scratch, n, sight.Radius)
        {
            Depth = sight.IsImage && mesh.Mirror!.IsWall ? -sight.Height : null,
        };
        PanelRule whole = mesh.Element.Rules.Whole.Rule;
        double* room = scratch.Pointer(4 * n);
        fixed (double* kept = wholePanels ??= PlaceWholePanels<T>(whole))
        {
            foreach ((int panel, PanelRule rule, bool holdsTarget) in sight.Pieces)
            {
                int q = rule.Count;
                double* points = rule == whole ? kept + 4 * q * panel : Place<T>(panel, rule, room);
                T across = T.Of(holdsTarget ? 0 : sight.Radius - curve.StartRadius[panel]),
                    along = T.Of(holdsTarget ? 0 : sight.Height - curve.StartHeight[panel]);
                for (int i = 0; i < q; i += T.Count, at += T.Count)
                {
                    T.Store(rings.Apart + at, across - T.Load(points + i));
                    T.Store(rings.Apart + n + at, along - T.Load(points + q + i));
                    T.Store(rings.Tangent + at, T.Load(points + 2 * q + i));
                    T.Store(rings.Tangent + n + at, T.Load(points + 3 * q + i));
                }
            }
        }

        return rings;
    }

    // Rows of ρ and z from the rule's origin, and of their slopes by t.
    [MethodImpl(Hot)]
    private unsafe double* Place<T>(int panel, PanelRule rule, double* to)
        where T : struct, ISimd<T>
    {
        fixed (double* first = &radial[panel * (mesh.Order + 1)], second = &axial[panel * (mesh.Order + 1)])
        {
            rule.Position.Apply<T>(first, (nint)(second - first), to, rule.Count, add: false);
            rule.Tangent.Apply<T>(first, (nint)(second - first), to + 2 * rule.Count, rule.Count, add: false);
        }

        return to;
    }

    private unsafe double[] PlaceWholePanels<T>(PanelRule whole)
        where T : struct, ISimd<T>
    {
        double[] all = new double[4 * whole.Count * mesh.Panels.Length];
        fixed (double* to = all)
        {
            for (int panel = 0; panel < mesh.Panels.Length; panel++)
            {
                Place<T>(panel, whole, to + 4 * whole.Count * panel);
            }
        }

        return all;
    }

    [MethodImpl(Inline)]
    private static double Distance(double across, double along) => Math.Sqrt(across * across + along * along);

    [MethodImpl(Hot)]
    private Sight Plan(double radius, double height, int node, bool isImage)
    {
        List<Piece> pieces = spare ??= [];
        pieces.Clear();
        double cauchy = 0;
        for (int panel = 0; panel < mesh.Panels.Length; panel++)
        {
            if (node >= 0 && node / mesh.Order == panel)
            {
                cauchy = AddOwnPanel(pieces, panel, node);
                continue;
            }

            double across = radius - curve.StartRadius[panel],
                along = height - curve.StartHeight[panel];
            double toEnd = Distance(radius - curve.EndRadius[panel], height - endHeight[panel]);
            Divide(pieces, panel, mesh.Element.Rules.Whole, (across, along), Distance(across, along), toEnd);
        }

        int points = 0;
        foreach (Piece piece in pieces)
        {
            points += piece.Rule.Count;
        }

        return new Sight(radius, height, isImage, [.. pieces], points, cauchy);
    }

    // The kernels are also singular at the node's images in the axis and in an edge.
    [MethodImpl(Hot)]
    private double AddOwnPanel(List<Piece> pieces, int panel, int node)
    {
        int index = node % mesh.Order;
        double t = mesh.Element.Nodes.Points[index];
        double toEdge = mesh.Panels[panel].Edge switch
        {
            Edge.AtStart => t,
            Edge.AtEnd => 1 - t,
            _ => 1,
        };
        double reach = 1.2 * Math.Min(curve.Radius[node] / curve.Speed[node], toEdge);
        PanelRules.Side before = mesh.Element.Rules.Beside(index, after: false, reach),
            after = mesh.Element.Rules.Beside(index, after: true, reach);
        pieces.Add(new(panel, before.Rule, HoldsTarget: true));
        pieces.Add(new(panel, after.Rule, HoldsTarget: true));
        return before.LogWidth - after.LogWidth;
    }

    [MethodImpl(Hot)]
    private void Divide(
        List<Piece> pieces,
        int panel,
        PanelRules.Part part,
        (double Across, double Along) target,
        double toStart,
        double toEnd
    )
    {
        Panel shape = mesh.Panels[panel];
        double length =
            curve.Length[panel] * part.Width * Math.Max(shape.Pace(part.From), shape.Pace(part.From + part.Width));
        double stretch = shape.Edge == Edge.None ? 1 : 1.3;
        if (!(toStart + toEnd < Ellipse * stretch * length) || part.Width < NarrowestPart)
        {
            pieces.Add(new(panel, part.Rule, HoldsTarget: false));
            return;
        }

        int knots = mesh.Order + 1;
        double toMiddle = Distance(
            target.Across - Vectors.Dot(part.Middle, radial.Block(panel, knots)),
            target.Along - Vectors.Dot(part.Middle, axial.Block(panel, knots))
        );
        Divide(pieces, panel, part.First, target, toStart, toMiddle);
        Divide(pieces, panel, part.Second, target, toMiddle, toEnd);
    }
}
