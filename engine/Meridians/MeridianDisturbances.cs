namespace Ehd.Engine;

/// <summary>
/// The linearised dynamics of a steady drop on panels. Each residual of <see cref="MeridianBalance"/> is a
/// velocity that the steady drop lacks, so it equals the rate of some change in z. The drift takes up translation.
/// </summary>
internal static class MeridianDisturbances
{
    // Where Γ is below this, the surfactant's flux is taken to adjust at once.
    private const double LeastGamma = 1e-6;

    public static Pencil Of(SteadyProblem problem, MeridianBalance balance, double[] z)
    {
        using Scratch scratch = new();
        SteadyEvaluation at = balance.Evaluate(Tracked.Unknowns(z));
        (Curve curve, Mesh mesh, double capillaryNumber) = (at.Curve, balance.Mesh, z[^1]);
        (double[] sin, double[] cos, double[] ring) = (
            curve.NormalRadial.Values,
            curve.NormalAxial.Values,
            curve.Ring.Values
        );
        Tracked outward = sin * curve.Radius + cos * curve.Height,
            along = cos * curve.Radius - sin * curve.Height;
        Tracked meanOutward = mesh.Integral(ring * outward) / mesh.Integral(ring);
        List<Tracked> rows = [capillaryNumber * (outward - meanOutward), new double[mesh.Arcs[0].IsHalf ? 0 : 1]];
        if (balance.Coat is not null)
        {
            // What lies above a node changes by the flux past it.
            Tracked gamma = at.Gamma.ByBlocks(mesh.Element.AtNodes);
            double[] isCoated = Array.ConvertAll(gamma.Values, value => value > LeastGamma ? 1.0 : 0),
                carried =
                [.. gamma.Values.Zip(curve.Radius.Values, (value, radius) => Math.Max(value, LeastGamma) * radius)];
            rows.AddRange(
                capillaryNumber * (isCoated * (along - mesh.RunningIntegral(gamma * curve.Ring) / carried)),
                0
            );
        }

        if (problem.Setting.Problem.Charging is { IsConvected: true } charging)
        {
            Tracked flux =
                (at.Charge.Values * (Tracked)curve.Radius.Values).Values * along.WithValues(new double[mesh.Nodes]);
            rows.Add(charging.Time * (at.Charge * curve.Ring - flux.ByBlocks(mesh.Element.Nodes.Derivative)) / ring);
        }

        Dense Square(Tracked all) => all.Jacobian().Part(0, z.Length - 1).Copy(z.Length - 1);
        return new Pencil(Square(Tracked.Join([.. rows])), Square(at.Residual));
    }
}
