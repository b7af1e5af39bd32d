namespace Ehd.Engine;

/// <summary>
/// The layers among all arcs as matrices at the nodes, in scratch memory. A vector is its radial part at every node and
/// then its axial part. Charges and forces are given per unit of t, that is, times ds/dt.
/// </summary>
internal sealed class RingLayers
{
    private readonly Curve curve;
    private readonly RingPlan plan;
    private readonly Workers workers;
    private readonly Sight[][] sights;
    private Tracked? geometry;

    public RingLayers(Curve curve, bool laplace, bool stresslet, Workers workers)
    {
        (this.curve, this.workers, plan) = (curve, workers, new RingPlan(curve));
        int n = curve.Mesh.Nodes;
        sights = new Sight[n][];
        Stokeslet = Dense.Temporary(2 * n, 2 * n, clear: false);
        Stresslet = Dense.Temporary(stresslet ? 2 * n : 0, 2 * n, clear: false);
        NormalField = Dense.Temporary(laplace ? n : 0, n);
        TangentialField = Dense.Temporary(laplace ? n : 0, n);
        ForEachNode(node => Assemble(node, laplace, stresslet));
        Cauchy = Array.ConvertAll(sights, both => both[0].Cauchy / (2 * Math.PI));
    }

    /// <summary>The mean of Eₙ on the two sides.</summary>
    public Dense NormalField { get; }

    /// <summary>Eₜ, less <see cref="Cauchy"/> times the charge per unit of length.</summary>
    public Dense TangentialField { get; }

    public double[] Cauchy { get; }

    /// <summary>(1/4π) ∫ f·G dS.</summary>
    public Dense Stokeslet { get; }

    /// <summary>The principal value of (1/4π) ∫ u·T·n dS, which is u for a drop's own rigid motion.</summary>
    public Dense Stresslet { get; }

    /// <summary>Zero, with the derivative that the field of these charges has as the curve moves.</summary>
    public Tracked FieldSlopes(double[] charge) => Slopes(isElectric: true, [.. charge, .. new double[charge.Length]]);

    /// <summary>The same for the flow of a force and, if it is not empty, a double layer.</summary>
    public Tracked FlowSlopes(double[] force, double[] doubleLayer) =>
        Slopes(isElectric: false, [.. force, .. doubleLayer]);

    private Tracked Slopes(bool isElectric, double[] densities)
    {
        Mesh mesh = curve.Mesh;
        geometry ??= Tracked.Join(curve.Angle, curve.LogLength, curve.Top);
        Dense rows = Dense.Temporary(densities.Length / mesh.Nodes, mesh.Nodes),
            slopes = Dense.Temporary(2 * mesh.Nodes, geometry.Length, clear: false);
        for (int row = 0; row < rows.Rows; row++)
        {
            densities.Block(row, mesh.Nodes).CopyTo(rows.Row(row));
        }

        ForEachNode(node => Dispatch(new RingSlopes(curve, plan, sights[node], node, rows, isElectric, slopes)));
        return (slopes * geometry).WithValues(new double[2 * mesh.Nodes]);
    }

    private void ForEachNode(Action<int> body) => workers.For(curve.Mesh.Nodes, body);

    [MethodImpl(Hot)]
    private void Assemble(int node, bool laplace, bool stresslet)
    {
        using Scratch scratch = new();
        int n = curve.Mesh.Nodes;
        Dense rows = RingRows.Room(curve.Mesh);
        sights[node] = plan.From(curve.Radius[node], curve.Height[node], node);
        Dispatch(new RingRows(curve.Mesh, plan, sights[node], laplace, stresslet, potential: false, rows));
        Span<double> Row(RingKernel kernel, int part) => rows.Row(2 * (int)kernel + part)[..n];
        for (int part = 0; part < 2; part++)
        {
            Row(RingKernel.RadialForce, part).CopyTo(Stokeslet.Row(part * n + node));
            Row(RingKernel.AxialForce, part).CopyTo(Stokeslet.Row(part * n + node)[n..]);
            if (stresslet)
            {
                Row(RingKernel.RadialVelocity, part).CopyTo(Stresslet.Row(part * n + node));
                Row(RingKernel.AxialVelocity, part).CopyTo(Stresslet.Row(part * n + node)[n..]);
            }
        }

        if (laplace)
        {
            (double sin, double cos) = (curve.NormalRadial[node], curve.NormalAxial[node]);
            Vectors.Add(sin, Row(RingKernel.Field, 0), NormalField.Row(node));
            Vectors.Add(cos, Row(RingKernel.Field, 1), NormalField.Row(node));
            Vectors.Add(cos, Row(RingKernel.Field, 0), TangentialField.Row(node));
            Vectors.Add(-sin, Row(RingKernel.Field, 1), TangentialField.Row(node));
        }
    }
}
