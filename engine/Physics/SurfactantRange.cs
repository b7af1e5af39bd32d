namespace Ehd.Engine;

/// <summary>The range of Γ in which the model holds.</summary>
internal static class SurfactantRange
{
    // With less than this fraction of the surface free, Γ no longer determines the tension in double precision.
    private const double LeastVacancy = 1e-8;

    /// <summary>Fails if Γ is below −slack, xₛΓ has reached 1, or γ has reached 0.</summary>
    public static void Require(EquationOfState law, double least, double greatest, double slack, string where)
    {
        if (least < -slack)
        {
            throw new SolverFailure(
                Status.SurfactantExhausted,
                $"The surfactant is exhausted (Γ < 0) on part of {where}."
            );
        }

        if (law.Tension(Math.Min(greatest, (1 - LeastVacancy) / law.Coverage)) <= 0)
        {
            throw new SolverFailure(
                Status.TensionVanished,
                $"The tension has fallen to zero (γ ≤ 0) on part of {where}."
            );
        }

        if (1 - law.Coverage * greatest < LeastVacancy)
        {
            throw new SolverFailure(
                Status.SurfaceSaturated,
                $"The surface is saturated (xs Γ = 1) on part of {where}."
            );
        }
    }

    /// <summary>
    /// Checks an increasing function of a field. The true extremes are sought only if a cheap bound does not settle it.
    /// </summary>
    public static void Require(
        EquationOfState law,
        Grid grid,
        ReadOnlySpan<double> field,
        Func<double, double> concentration,
        double slack,
        string where
    )
    {
        double[] amplitudes = new double[grid.Basis.Degree + 1];
        grid.Basis.Spectrum(field, amplitudes);
        double mean = field[0] / Basis.One,
            spread = amplitudes.Sum() - amplitudes[0],
            greatest = concentration(mean + spread);
        if (
            !(
                concentration(mean - spread) > 0
                && 1 - law.Coverage * greatest > LeastVacancy
                && law.Tension(greatest) > 0
            )
        )
        {
            Require(
                law,
                concentration(Extremes.Of(grid, field, 1)),
                concentration(Extremes.Of(grid, field, -1)),
                slack,
                where
            );
        }
    }
}
