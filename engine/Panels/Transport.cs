namespace Ehd.Engine;

/// <summary>
/// Transport along the meridians by discontinuous Galerkin, for surfactant and charge alike. What leaves one panel
/// enters the next, so totals are conserved, and Rusanov's flux takes it from upwind, so fronts do not ring through the
/// drop.
/// </summary>
internal sealed class Transport
{
    private readonly Mesh mesh;
    private readonly Stencil evenNeighbour,
        oddNeighbour,
        panelMean,
        joints;
    private readonly double[] outward;

    // Each panel has two ends. Across a pole or the mirror, the neighbour is the panel's own image.
    public Transport(Mesh mesh)
    {
        this.mesh = mesh;
        int panels = mesh.Panels.Length;
        evenNeighbour = Stencil.Picking(2 * panels, Across);
        oddNeighbour = new(2 * panels, end => [(Across(end), IsMirror(end) ? -1 : 1)]);
        panelMean = new(2 * panels, end => [(end / 2, 0.5), (Across(end) / 2, 0.5)]);
        joints = Stencil.Picking(2 * panels, end =>
            Across(end) == end && !IsMirror(end) ? -1 : Math.Min(end, Across(end)) / 2
        );
        outward = [.. Enumerable.Range(0, 2 * panels).Select(end => end % 2 * 2.0 - 1)];

        int Across(int end) =>
            end % 2 == 1
                ? (mesh.IsLast(end / 2) ? end : end + 1)
                : (end / 2 == mesh.First(mesh.ArcOf[end / 2]) ? end : end - 1);
        bool IsMirror(int end) => end % 2 == 1 && Across(end) == end && mesh.Arcs[mesh.ArcOf[end / 2]].IsHalf;
    }

    /// <summary>
    /// The slope by t of a field with this parity, with half of each jump at a panel's end counted in.
    /// </summary>
    public Tracked Slope(Tracked field, int parity)
    {
        (Tracked own, Tracked other) = Ends(field, parity);
        return Slope(field, (other - own) * 0.5);
    }

    /// <summary>The rate of change of c ρ ds/dt.</summary>
    /// <param name="curve">The meridians.</param>
    /// <param name="density">c.</param>
    /// <param name="parity">Its sign in the mirror.</param>
    /// <param name="velocity">The fluid's velocity along the meridian, less the nodes'.</param>
    /// <param name="diffusivity">For each node.</param>
    /// <param name="signal">For each node, the speed at which c spreads by its own stress.</param>
    public Tracked Rate(
        Curve curve,
        Tracked density,
        int parity,
        Tracked velocity,
        double[] diffusivity,
        Tracked signal
    )
    {
        (Tracked own, Tracked other) = Ends(density, parity);
        (Tracked ownVelocity, Tracked otherVelocity) = Ends(velocity, -1);
        Tracked mean = (ownVelocity + otherVelocity) * 0.5;

        // The speeds within the panels count too, so that opposite charges that meet at a stagnation line can cancel.
        Tracked squares = (velocity * velocity + signal * signal).ByBlocks(mesh.Element.OverNodes);
        Tracked upwinding = 0.5 * (mean * mean + panelMean * squares + 1e-24).Root();
        Tracked flux = density * velocity,
            shared = mean * (own + other) * 0.5;
        if (diffusivity.AsSpan().ContainsAnyExcept(0.0))
        {
            Tracked diffusion = diffusivity * Slope(density, (other - own) * 0.5) / curve.Speed;
            (Tracked ownDiffusion, Tracked otherDiffusion) = Ends(diffusion, -parity);
            (flux, shared) = (flux - diffusion, shared - (ownDiffusion + otherDiffusion) * 0.5);
            upwinding +=
                panelMean * (mesh.Order * ((Tracked)diffusivity).ByBlocks(mesh.Element.OverNodes) / curve.Length);
        }

        flux *= curve.Radius;
        shared = joints * curve.EndRadius * (shared - upwinding * outward * (other - own));
        return -Slope(flux, shared - flux.ByBlocks(mesh.Element.Ends));
    }

    private (Tracked Own, Tracked Other) Ends(Tracked field, int parity)
    {
        Tracked own = field.ByBlocks(mesh.Element.Ends);
        return (own, (parity > 0 ? evenNeighbour : oddNeighbour) * own);
    }

    private Tracked Slope(Tracked field, Tracked corrections) =>
        field.ByBlocks(mesh.Element.Nodes.Derivative) + corrections.ByBlocks(mesh.Element.Lift);
}
