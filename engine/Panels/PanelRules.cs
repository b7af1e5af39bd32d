namespace Ehd.Engine;

/// <summary>Quadrature points on part of a panel, with the tables that give the curve and a density there.</summary>
internal sealed class PanelRule
{
    /// <param name="nodes">Where densities are given.</param>
    /// <param name="knots">Where the tangent is given.</param>
    /// <param name="origin">The t from which positions are measured.</param>
    /// <param name="points">Each point's t less the origin, and its weight.</param>
    public PanelRule(NodeSet nodes, NodeSet knots, double origin, (double Offset, double Weight)[] points)
    {
        int q = Count = points.Length;
        double[][] position = Array.ConvertAll(points, point => knots.Integrals(origin, point.Offset)),
            tangent = Array.ConvertAll(points, point => knots.Basis(origin + point.Offset)),
            density = Array.ConvertAll(points, point => nodes.Basis(origin + point.Offset));
        Position = new(knots.Count, q, (j, i) => position[i][j]);
        Tangent = new(knots.Count, q, (j, i) => tangent[i][j]);
        Density = new(nodes.Count, q, (j, i) => points[i].Weight * density[i][j]);
        ToNodes = new(q, nodes.Count, (i, j) => points[i].Weight * density[i][j]);
        PositionToKnots = new(q, knots.Count + 1, (i, j) => j < knots.Count ? position[i][j]
            : origin == 0 ? 1
            : 0);
        TangentToKnots = new(q, knots.Count + 1, (i, j) => j < knots.Count ? tangent[i][j] : 0);
    }

    public int Count { get; }

    /// <summary>From dx/dt at the knots to x at the points.</summary>
    public Table Position { get; }

    /// <summary>From dx/dt at the knots to dx/dt at the points.</summary>
    public Table Tangent { get; }

    /// <summary>From a density at the nodes to the density times the weight at the points.</summary>
    public Table Density { get; }

    /// <summary>The transpose of <see cref="Density"/>.</summary>
    public Table ToNodes { get; }

    /// <summary>
    /// The transpose of <see cref="Position"/>, and then a column for the panel's start, if positions are from there.
    /// </summary>
    public Table PositionToKnots { get; }

    /// <summary>The transpose of <see cref="Tangent"/>.</summary>
    public Table TangentToKnots { get; }

    /// <summary>A small matrix at a fixed address, with its rows padded to whole groups of lanes.</summary>
    internal sealed unsafe class Table
    {
        private readonly PinnedBuffer buffer;
        private readonly int rows,
            width;
        private readonly double* diagonal;

        public Table(int rows, int columns, Func<int, int, double> entry)
        {
            (this.rows, width) = (rows, Padded(columns));
            buffer = new PinnedBuffer((rows + 1) * width);
            for (int i = 0; i < rows * columns; i++)
            {
                buffer.Start[i / columns * width + i % columns] = entry(i / columns, i % columns);
            }

            // On a whole panel, the points are the nodes.
            if (
                rows == width
                && Enumerable.Range(0, rows * columns).All(i => i / columns == i % columns || buffer.Start[i] == 0)
            )
            {
                diagonal = buffer.Start + rows * width;
                for (int i = 0; i < rows; i++)
                {
                    diagonal[i] = entry(i, i);
                }
            }
        }

        /// <summary>Multiplies two rows by the table, and sets or adds to two others.</summary>
        [MethodImpl(Inline)]
        public void Apply<T>(double* from, nint fromStride, double* to, nint toStride, bool add)
            where T : struct, ISimd<T>
        {
            if (diagonal is null)
            {
                Multiply<T>(from, fromStride, to, toStride, add);
                return;
            }

            for (int i = 0; i < width; i += T.Count)
            {
                T weights = T.Load(diagonal + i);
                T.Store(to + i, T.Fma(weights, T.Load(from + i), add ? T.Load(to + i) : default));
                T.Store(
                    to + toStride + i,
                    T.Fma(weights, T.Load(from + fromStride + i), add ? T.Load(to + toStride + i) : default)
                );
            }
        }

        /// <summary>Multiplies several rows by the table, and adds to as many others.</summary>
        [MethodImpl(Inline)]
        public void AddTo<T>(int count, double* from, nint fromStride, double* to, nint toStride)
            where T : struct, ISimd<T>
        {
            if (diagonal is null)
            {
                Gemm.Multiply<T>(count, rows, width, new(from, fromStride, 1), buffer.Start, width, to, toStride, true);
                return;
            }

            for (int i = 0; i < width; i += T.Count)
            {
                T weights = T.Load(diagonal + i);
                double* source = from + i,
                    sum = to + i;
                for (int row = 0; row < count; row++, source += fromStride, sum += toStride)
                {
                    T.Store(sum, T.Fma(weights, T.Load(source), T.Load(sum)));
                }
            }
        }

        [MethodImpl(Hot)]
        private void Multiply<T>(double* from, nint fromStride, double* to, nint toStride, bool add)
            where T : struct, ISimd<T>
        {
            for (int column = 0; column < width; column += T.Count)
            {
                T first = add ? T.Load(to + column) : default,
                    second = add ? T.Load(to + toStride + column) : default;
                double* entry = buffer.Start + column;
                nint step = width;
                for (double* at = from, end = from + rows; at < end; at++, entry += step)
                {
                    T weights = T.Load(entry);
                    first = T.Fma(T.Of(*at), weights, first);
                    second = T.Fma(T.Of(at[fromStride]), weights, second);
                }

                T.Store(to + column, first);
                T.Store(to + toStride + column, second);
            }
        }
    }
}

/// <summary>
/// The rules for one order of panel, made when first needed. A target off the panel gets Gauss's rule on dyadic parts
/// of it. A target at a node gets, on each side, a rule for the logarithm and then Gauss's on parts that triple in
/// length.
/// </summary>
internal sealed class PanelRules
{
    // Finer gradings than this, about the node, would resolve a thread 1e-7 panels wide.
    private const int Gradings = 15;

    // The rules of n points that integrate tᵏ and tᵏ ln t over [0, 1] for k < n, solved for in 70 digits.
    private static readonly (double Point, double Weight)[] Logarithmic8 =
    [
        (0.0010906939419218229, 0.004124301185198343),
        (0.01544065354637409, 0.029270379674687295),
        (0.06943486210070215, 0.08311406745317),
        (0.18744324425543704, 0.15372167034228773),
        (0.373304421343093, 0.21349760952226085),
        (0.6004940136993973, 0.23187027244357505),
        (0.8168773397346666, 0.19053623904036773),
        (0.962839759269448, 0.09386546033845297),
    ];

    private static readonly (double Point, double Weight)[] Logarithmic16 =
    [
        (8.277309234714502e-05, 0.00031563510123328075),
        (0.0012283757008173626, 0.0024060271597610428),
        (0.0059798715382018705, 0.0077311486995085),
        (0.018073696699772948, 0.01717968538296474),
        (0.0417672109064258, 0.030884140854647815),
        (0.08103861272100588, 0.04815232117974444),
        (0.1387787920651679, 0.06752091080786918),
        (0.21609636938067214, 0.08692587041361871),
        (0.31184282304458977, 0.10396721868051911),
        (0.4224350419037976, 0.1162322159076941),
        (0.5420119053274876, 0.12163241491114929),
        (0.6629152260330544, 0.11870766643887921),
        (0.7764400251249938, 0.10685433735889731),
        (0.8737610371066735, 0.08644529923711167),
        (0.9469174698312383, 0.05882560951438403),
        (0.9897391882007426, 0.026219498352017572),
    ];

    private readonly NodeSet nodes,
        knots,
        gauss;
    private readonly Side?[] sides;

    public PanelRules(NodeSet nodes, NodeSet knots)
    {
        (this.nodes, this.knots, gauss) = (nodes, knots, NodeSet.Gauss(Padded(nodes.Count)));
        sides = new Side[2 * nodes.Count * Gradings];
        Whole = new Part(this, 0, 1);
    }

    public Part Whole { get; }

    public static (double Point, double Weight)[] Logarithmic(int count) => count == 8 ? Logarithmic8 : Logarithmic16;

    /// <summary>The rule before or after a node, whose innermost part is no wider than `reach`.</summary>
    [MethodImpl(Hot)]
    public Side Beside(int node, bool after, double reach)
    {
        double width = after ? 1 - nodes.Points[node] : nodes.Points[node];
        int grading = 0;
        for (; width > reach && grading < Gradings - 1; grading++)
        {
            width /= 3;
        }

        return sides[(2 * node + (after ? 1 : 0)) * Gradings + grading] ??= Graded(
            node,
            after ? 1 : -1,
            width,
            grading
        );
    }

    private Side Graded(int node, int sign, double innermost, int grading)
    {
        List<(double, double)> points =
        [
            .. Logarithmic(gauss.Count).Select(p => (sign * innermost * p.Point, innermost * p.Weight)),
        ];
        for (double from = innermost; grading-- > 0; from *= 3)
        {
            points.AddRange(
                gauss.Points.Zip(gauss.Weights, (t, weight) => (sign * from * (1 + 2 * t), 2 * from * weight))
            );
        }

        return new Side(new PanelRule(nodes, knots, nodes.Points[node], [.. points]), Math.Log(innermost));
    }

    /// <summary>A rule on one side of a node, and the logarithm of its innermost part's width.</summary>
    internal sealed record Side(PanelRule Rule, double LogWidth);

    /// <summary>A dyadic interval of t.</summary>
    internal sealed class Part(PanelRules rules, double from, double width)
    {
        // Narrower parts are too many to keep, and only points of the user's choice come so near.
        private const double NarrowestKept = 1.0 / 2048;

        private Part? first,
            second;
        private PanelRule? rule;

        public double From => from;

        public double Width => width;

        /// <summary>From dx/dt at the knots to x at the middle.</summary>
        public double[] Middle { get; } = rules.knots.Integrals(0, from + width / 2);

        public PanelRule Rule =>
            rule ??= new PanelRule(
                rules.nodes,
                rules.knots,
                0,
                [.. rules.gauss.Points.Zip(rules.gauss.Weights, (t, weight) => (from + width * t, width * weight))]
            );

        public Part First => first ?? Half(from, ref first);

        public Part Second => second ?? Half(from + width / 2, ref second);

        private Part Half(double start, ref Part? kept)
        {
            Part half = new(rules, start, width / 2);
            bool nearEnd = Math.Min(start, 1 - start) < 64 * width;
            return width > NarrowestKept || nearEnd ? kept = half : half;
        }
    }
}
