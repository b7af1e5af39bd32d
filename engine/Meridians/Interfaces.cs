using System.Numerics;

namespace Ehd.Engine;

/// <summary>The field, the stresses and the flow on given meridians. It holds scratch memory.</summary>
internal sealed class Interfaces
{
    private readonly Problem problem;
    private readonly Drop[] drops;

    /// <param name="problem">The case, with its axis along z.</param>
    /// <param name="drops">Each arc's properties.</param>
    /// <param name="curve">The meridians.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="withDoubleLayer">Whether to assemble it even at λ = 1.</param>
    public Interfaces(Problem problem, Drop[] drops, Curve curve, Workers workers, bool withDoubleLayer = false)
    {
        if (!curve.IsProper)
        {
            throw new SolverFailure(Status.Unresolved, "A surface has crossed the axis, its mirror image or the wall.");
        }

        (this.problem, this.drops, Curve) = (problem, drops, curve);
        Layers = new RingLayers(
            curve,
            RingField.IsDisturbed(problem),
            withDoubleLayer || drops.Any(drop => drop.Lambda != 1),
            workers
        );
        (Conductivity, Permittivity) = (Each(drop => drop.R), Each(drop => drop.Q));
    }

    public Curve Curve { get; }

    public RingLayers Layers { get; }

    /// <summary>R at each node.</summary>
    public double[] Conductivity { get; }

    /// <summary>Q at each node.</summary>
    public double[] Permittivity { get; }

    /// <summary>A property of the drops, at each node.</summary>
    public double[] Each(Func<Drop, double> property) => Curve.Mesh.ByArc(arc => property(drops[arc]));

    /// <summary>The field with a given jump of the current, Eₙ − R Eₙⁱ.</summary>
    public RingField FieldForCurrent(Tracked amplitude, Tracked jump) =>
        RingField.Solve(problem.Field, amplitude, Curve, Layers, Ratios(problem.Alternation.Ratio), jump);

    public RingField FieldForCharge(Tracked amplitude, Tracked charge) =>
        RingField.Solve(problem.Field, amplitude, Curve, Layers, Ratios(static drop => drop.Q), charge);

    /// <summary>
    /// (Ca_E fᴱ + Bo g·x n − γκn + ∇ₛγ) ds/dt, with all of Bo unless a share is given. A uniform pressure moves
    /// nothing, but its quadrature error would, so the mean is taken out.
    /// </summary>
    public Tracked Force(
        RingField field,
        Tracked tension,
        Tracked tensionSlope,
        Tracked capillaryNumber,
        Tracked? gravity = null
    )
    {
        Tracked pressure = capillaryNumber * field.Pressure(Permittivity) - tension * Curve.Curvature;
        if (problem.Buoyancy.Acts)
        {
            pressure += (gravity ?? 1) * Each(drop => problem.Buoyancy.Weight(drop).Z) * Curve.Height;
        }

        Tracked normal = Curve.Speed * (pressure - Curve.Mesh.AtNodes(Curve.Mean(pressure))),
            along = capillaryNumber * Curve.Speed * field.Shear(Permittivity) + tensionSlope;
        return Curve.Vector(normal, along);
    }

    /// <summary>Ca_E u, which stays finite as Ca_E → 0.</summary>
    public (Tracked Normal, Tracked Tangential) Flow(Tracked force, Tracked capillaryNumber)
    {
        Tracked strain = problem.FlowGradient.Z.Z * capillaryNumber;
        Tracked background =
            problem.FlowGradient.Z.Z == 0 ? 0 : Tracked.Join(-0.5 * strain * Curve.Radius, strain * Curve.Height);
        return new RingFlow(Curve, Layers, Each(drop => drop.Lambda)).Solve(force, background);
    }

    private Complex[] Ratios(Func<Drop, Complex> ratio) =>
        [
            .. Each(drop => ratio(drop).Real)
                .Zip(Each(drop => ratio(drop).Imaginary), static (x, y) => new Complex(x, y)),
        ];
}
