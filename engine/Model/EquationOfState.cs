namespace Ehd.Engine;

/// <summary>The tension γ as a function of the surfactant concentration Γ, with γ(1) = 1.</summary>
public sealed record EquationOfState
{
    private EquationOfState(bool isClean, double beta, double coverage) =>
        (IsClean, Beta, Coverage) = (isClean, beta, coverage);

    /// <summary>No surfactant: γ = 1.</summary>
    public static EquationOfState Clean { get; } = new(true, 0, 0);

    /// <summary>Whether the drop carries no surfactant.</summary>
    public bool IsClean { get; }

    /// <summary>The elasticity β.</summary>
    public double Beta { get; }

    /// <summary>The coverage xₛ of the Langmuir equation, and 0 otherwise.</summary>
    public double Coverage { get; }

    /// <summary>The Marangoni strength |γ′(1)|.</summary>
    internal double Elasticity => -Slope(1);

    /// <summary>The vacancy 1 − xₛΓ below which γ goes on in a straight line, or −∞.</summary>
    internal double LeastVacancy { get; private init; } = double.NegativeInfinity;

    /// <summary>γ = 1 + β(1 − Γ), with β ≥ 0.</summary>
    public static EquationOfState Linear(double beta)
    {
        Require.NotNegative(beta, "beta");
        return new(false, beta, 0);
    }

    /// <summary>γ = (1 + β ln(1 − xₛΓ)) / (1 + β ln(1 − xₛ)), with 0 ≤ xₛ &lt; 1 and a positive denominator.</summary>
    public static EquationOfState Langmuir(double beta, double coverage)
    {
        Require.NotNegative(beta, "beta");
        Require.That(coverage is >= 0 and < 1, "xs", coverage, "at least 0 and below 1");
        double logarithm = Math.Log(1 - coverage);
        Require.That(
            1 + beta * logarithm > 0,
            "beta",
            beta,
            Invariant($"below {-1 / logarithm:G6} at xs = {coverage}, for a positive tension")
        );
        return new(false, coverage == 0 ? 0 : beta, coverage);
    }

    /// <summary>The tension γ at a concentration Γ.</summary>
    public double Tension(double concentration) =>
        Coverage == 0
            ? 1 + Beta * (1 - concentration)
            : (1 + Beta * LogOf(1 - Coverage * concentration, 1)) / (1 + Beta * Math.Log(1 - Coverage));

    /// <summary>
    /// The law with its singularity cut off, so that γ falls to 0 while xₛΓ passes 1 by about this error. With a small
    /// β, the true vacancy would be below the rounding of Γ.
    /// </summary>
    internal EquationOfState Softened(double error) =>
        Coverage * Beta == 0 ? this : this with { LeastVacancy = Math.Min(Beta * error, 0.1 * (1 - Coverage)) };

    /// <summary>1 − xₛΓ, or its least.</summary>
    internal double Vacancy(double concentration) => Math.Max(1 - Coverage * concentration, LeastVacancy);

    /// <summary>dγ/dΓ.</summary>
    internal double Slope(double concentration) =>
        Coverage == 0
            ? -Beta
            : -Beta * Coverage / (Vacancy(concentration) * (1 + Beta * Math.Log(1 - Coverage)));

    /// <summary>The ψ of <see cref="AtPressure"/> at a concentration.</summary>
    internal double Pressure(double concentration) =>
        Coverage == 0
            ? concentration - 1
            : (Coverage - 1) / Coverage * LogOf(1 - Coverage * concentration, 1 - Coverage);

    /// <summary>
    /// Γ and dΓ/dψ where the tension is 1 − |γ′(1)| ψ. Unlike γ(Γ), this has no singularity at saturation.
    /// </summary>
    internal (double Concentration, double Slope) AtPressure(double psi)
    {
        if (Coverage == 0)
        {
            return (1 + psi, 1);
        }

        // e^x − 1 through sinh keeps its accuracy at a small coverage.
        double rate = Coverage / (1 - Coverage),
            least = LeastVacancy / (1 - Coverage);
        if (least > 0 && -rate * psi < Math.Log(least))
        {
            return ((1 - LeastVacancy * (1 - rate * psi - Math.Log(least))) / Coverage, least);
        }

        double change = 2 * Math.Exp(-rate * psi / 2) * Math.Sinh(-rate * psi / 2);
        return (1 - change / rate, 1 + change);
    }

    // ln(vacancy / unit), and its tangent below the least vacancy.
    private double LogOf(double vacancy, double unit) =>
        vacancy < LeastVacancy ? Math.Log(LeastVacancy / unit) + vacancy / LeastVacancy - 1 : Math.Log(vacancy / unit);
}
