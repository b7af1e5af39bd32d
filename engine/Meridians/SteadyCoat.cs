namespace Ehd.Engine;

/// <summary>
/// The surfactant of a steady drop, where Γuₜ = (1/Pe) ∂Γ/∂s. Its unknown is w = ψ + Φ, with the pressure
/// ψ = (γ(0) − γ)/|γ′(1)| and Φ = ε ln Γ. Both rise with w at slopes below 1, from a Γ of 1e-50 to saturation, and the
/// equation uₜ ∝ ∂Φ/∂s is linear in them. At Pe = ∞, ε is 0: w is ψ on a cap, where uₜ = 0, and Φ where the surface is
/// clean.
/// </summary>
internal sealed class SteadyCoat
{
    private readonly EquationOfState law;
    private readonly double pe,
        lambda,
        weight,
        crowding;

    /// <param name="drop">The drop.</param>
    /// <param name="capillaryNumber">The largest Ca_E to expect.</param>
    /// <param name="softness">The ε at Pe = ∞. Above 0, it rounds off edges whose places are not yet known.</param>
    public SteadyCoat(Drop drop, double capillaryNumber, double softness)
    {
        (law, pe, lambda) = (drop.EquationOfState, drop.Pe, drop.Lambda);
        crowding = law.Coverage / (1 - law.Coverage);
        weight = IsDiffusive
            ? Math.Min(1, Math.Min(capillaryNumber, 0.3 / drop.Radius) / (pe * law.Elasticity))
            : softness;
    }

    public bool IsDiffusive => double.IsFinite(pe);

    /// <summary>Ca_E uₜ over ∂Φ/∂s.</summary>
    public Tracked Mobility(Tracked capillaryNumber) =>
        IsDiffusive ? capillaryNumber * (1 / (pe * weight)) : law.Elasticity / (4 * (1 + lambda));

    public Tracked Tension(Tracked pressure) => law.Tension(0) - law.Elasticity * pressure;

    public Tracked Concentration(Tracked pressure) => pressure.Map(Concentration);

    public double LogConcentration(double potential) => potential / weight;

    /// <summary>w for a Γ, which is above 0. A run's Γ has its pressure by the run's law.</summary>
    public double Unknown(double gamma, EquationOfState? softened = null) =>
        (softened ?? law).Pressure(gamma) - law.Pressure(0) + weight * Math.Log(gamma);

    /// <summary>ψ and Φ. Where ε is 0, `isCovered` says which of the two w is at each knot.</summary>
    public (Tracked Pressure, Tracked Potential) Split(Tracked unknown, bool[] isCovered)
    {
        double[] pressure = new double[unknown.Length],
            potential = new double[unknown.Length],
            share = new double[unknown.Length];
        for (int i = 0; i < share.Length; i++)
        {
            double w = unknown[i];
            (pressure[i], potential[i], share[i]) =
                weight > 0 ? Solve(w)
                : isCovered[i] ? (w, 0, 1)
                : (0, w, 0);
        }

        return (unknown.Chain(pressure, share), unknown.Chain(potential, (1 - (Tracked)share).Values));
    }

    // e^x − 1 through tanh keeps its digits near 0, and does not overflow near saturation.
    private (double Value, double Slope) Concentration(double pressure)
    {
        if (crowding == 0)
        {
            return (pressure, 1);
        }

        double half = Math.Tanh(crowding * pressure / 2);
        return (2 * half / ((1 + half) * law.Coverage), Math.Exp(-crowding * pressure) / (1 - law.Coverage));
    }

    // Newton's method in ln ψ, on which w is convex but for the saturation of Γ. It gives ψ, Φ and dψ/dw.
    private (double, double, double) Solve(double w)
    {
        double dilute = w / weight + Math.Log(1 - law.Coverage);
        if (dilute < -60)
        {
            return (Math.Exp(dilute), w, Math.Exp(dilute) / weight);
        }

        double log = Math.Min(dilute, Math.Log(Math.Max(w, 0) + weight * (1 + Math.Max(-Math.Log(weight), 0))));
        for (int iteration = 0; ; iteration++)
        {
            double psi = Math.Exp(log);
            (double gamma, double slope) = Concentration(psi);
            double rise = psi + weight * psi * slope / gamma,
                step = (w - psi - weight * Math.Log(gamma)) / rise;
            if (!(Math.Abs(step) > 1e-8) || iteration == 100)
            {
                return (psi * (1 + step), weight * (Math.Log(gamma) + step * psi * slope / gamma), psi / rise);
            }

            log += Math.Min(step, 1);
        }
    }
}
