namespace Ehd.Engine;

/// <summary>
/// The meridians that angles and lengths describe. The tangent is (cos θ, −sin θ) in (ρ, z) and the outward normal is
/// (sin θ, cos θ), so that θ is the arc length on the unit sphere. A tip or a drop that only moves changes no angle.
/// </summary>
internal sealed class Curve
{
    /// <param name="mesh">The panels.</param>
    /// <param name="angle">θ at the knots.</param>
    /// <param name="logLength">The logarithm of each panel's length.</param>
    /// <param name="centre">The z of each arc's centre of volume. A half ignores it.</param>
    public Curve(Mesh mesh, Tracked angle, Tracked logLength, Tracked centre)
    {
        Element element = mesh.Element;
        (Mesh, LogLength, Length) = (mesh, logLength, logLength.Exp());
        Tracked pace = mesh.PaceAtKnots * (mesh.PanelToKnots * Length);
        double[] isWhole = Array.ConvertAll(mesh.Arcs, arc => arc.IsHalf ? 0.0 : 1);
        (Angle, Closure) = isWhole.Contains(1) ? Closed(angle, pace, isWhole) : (angle, isWhole);
        (KnotCosine, KnotSine) = (Cos(Angle), Sin(Angle));
        (KnotRadial, KnotAxial) = (pace * KnotCosine, -pace * KnotSine);

        (Tracked radial, Tracked axial) = (KnotRadial.ByBlocks(element.AtNodes), KnotAxial.ByBlocks(element.AtNodes));
        Speed = (radial * radial + axial * axial).Root();
        (NormalRadial, NormalAxial) = (-axial / Speed, radial / Speed);
        (Tracked spread, Tracked fall) = (
            KnotRadial.ByBlocks(element.OverKnots),
            KnotAxial.ByBlocks(element.OverKnots)
        );
        (StartRadius, Tracked startDepth) = (mesh.SumBefore * spread, mesh.SumBefore * fall);
        EndRadius = StartRadius + spread;
        Radius = mesh.PanelToNodes * StartRadius + KnotRadial.ByBlocks(element.UpToNodes);
        Tracked belowTop = mesh.PanelToNodes * startDepth + KnotAxial.ByBlocks(element.UpToNodes);
        Ring = Radius * Speed;
        Area = 2 * Math.PI * mesh.Integral(Ring);
        Tracked slice = -Math.PI * Radius * Radius * axial;
        Volume = mesh.Integral(slice);

        Top = (1 - (Tracked)isWhole) * ((mesh.Mirror?.Height ?? 0) - mesh.SumOverArcs * fall);
        if (isWhole.Contains(1))
        {
            Top += isWhole * (centre - mesh.Integral(slice * belowTop) / Volume);
        }

        Height = mesh.AtNodes(Top) + belowTop;
        StartHeight = Vectors.Sum(startDepth.Values, 1, mesh.ArcToPanels.Times(Top.Values));
        Turning = Angle.ByBlocks(element.SlopeAtNodes);
    }

    public Mesh Mesh { get; }

    /// <summary>θ at the knots, with every whole arc closed.</summary>
    public Tracked Angle { get; }

    /// <summary>The multiple of sin θ that was added to each arc's θ to end it on the axis.</summary>
    public Tracked Closure { get; }

    public Tracked LogLength { get; }

    public Tracked Length { get; }

    /// <summary>cos θ at the knots.</summary>
    public Tracked KnotCosine { get; }

    public Tracked KnotSine { get; }

    /// <summary>dρ/dt at the knots. The curve is the integral of the polynomial through these.</summary>
    public Tracked KnotRadial { get; }

    /// <summary>dz/dt at the knots.</summary>
    public Tracked KnotAxial { get; }

    /// <summary>ρ at each panel's start.</summary>
    public Tracked StartRadius { get; }

    public Tracked EndRadius { get; }

    public double[] StartHeight { get; }

    /// <summary>The z of each arc's top pole.</summary>
    public Tracked Top { get; }

    /// <summary>ρ, at the nodes like all that follows.</summary>
    public Tracked Radius { get; }

    /// <summary>z.</summary>
    public Tracked Height { get; }

    /// <summary>ds/dt.</summary>
    public Tracked Speed { get; }

    /// <summary>ρ ds/dt.</summary>
    public Tracked Ring { get; }

    /// <summary>dθ/dt.</summary>
    public Tracked Turning { get; }

    public Tracked NormalRadial { get; }

    public Tracked NormalAxial { get; }

    /// <summary>Each arc's area; half a drop's for a half.</summary>
    public Tracked Area { get; }

    public Tracked Volume { get; }

    /// <summary>κ = ∇ₛ·n.</summary>
    public Tracked Curvature => Turning / Speed + NormalRadial / Radius;

    /// <summary>Whether every node is off the axis, and above the mirror.</summary>
    public bool IsProper =>
        Array.TrueForAll(Radius.Values, radius => radius is > 0 and < 1e100)
        && Array.TrueForAll(Volume.Values, volume => volume > 0)
        && Array.TrueForAll(Height.Values, height => height > (Mesh.Mirror?.Height ?? double.NegativeInfinity));

    /// <summary>Each arc's mean of f over its surface.</summary>
    public Tracked Mean(Tracked f) => 2 * Math.PI * Mesh.Integral(Ring * f) / Area;

    /// <summary>Each node's share of its arc's area.</summary>
    public double[] Shares()
    {
        double[] weights = Mesh.Element.Nodes.Weights,
            shares = new double[Mesh.Nodes];
        for (int i = 0; i < shares.Length; i++)
        {
            shares[i] = 2 * Math.PI * weights[i % Mesh.Order] * Ring[i] / Area[Mesh.ArcOf[i / Mesh.Order]];
        }

        return shares;
    }

    public Tracked Normal(Tracked radial, Tracked axial) => radial * NormalRadial + axial * NormalAxial;

    public Tracked Tangential(Tracked radial, Tracked axial) => radial * NormalAxial - axial * NormalRadial;

    public Tracked Radial(Tracked normal, Tracked tangential) => normal * NormalRadial + tangential * NormalAxial;

    public Tracked Axial(Tracked normal, Tracked tangential) => normal * NormalAxial - tangential * NormalRadial;

    /// <summary>The radial and then the axial part of a vector.</summary>
    public Tracked Vector(Tracked normal, Tracked tangential) =>
        Tracked.Join(Radial(normal, tangential), Axial(normal, tangential));

    private static Tracked Cos(Tracked angle) => angle.Map(static x => (Math.Cos(x), -Math.Sin(x)));

    private static Tracked Sin(Tracked angle) => angle.Map(Math.SinCos);

    // Newton's method on ρ at the end. The last step is taken with derivatives, which are then exact.
    private (Tracked Angle, Tracked Closure) Closed(Tracked angle, Tracked pace, double[] isWhole)
    {
        Tracked Total(Tracked atKnots) => Mesh.SumOverArcs * atKnots.ByBlocks(Mesh.Element.OverKnots);
        Tracked sine = Sin(angle),
            closure = new double[isWhole.Length];
        for (int iteration = 0; ; iteration++)
        {
            Tracked trial = angle.Values + Mesh.AtKnots(closure) * sine.Values,
                slope = Total(pace.Values * Sin(trial) * sine.Values),
                step = isWhole * Total(pace.Values * Cos(trial)) / slope;
            if (iteration == 8 || Vectors.MaxAbs(step.Values) < 1e-12)
            {
                closure += isWhole * Total(pace * Cos(angle + Mesh.AtKnots(closure) * sine)) / slope;
                return (angle + Mesh.AtKnots(closure) * sine, closure);
            }

            closure += step;
        }
    }
}
