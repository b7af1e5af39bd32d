namespace Ehd.Engine;

/// <summary>The range of Γ in which the model holds.</summary>
internal static class SurfactantRange
{
    // With less than this fraction of the surface free, Γ no longer determines the tension in double precision.
    public const double LeastVacancy = 1e-8;

    /// <summary>Fails if Γ is below −slack, xₛΓ has reached 1, or γ has reached 0.</summary>
    public static void Require(Drop drop, double least, double greatest, double slack, string where)
    {
        // With diffusion Γ is positive, so a value below 0 is an error of resolution.
        EquationOfState law = drop.EquationOfState;
        if (least < -slack)
        {
            throw double.IsFinite(drop.Pe)
                ? new SolverFailure(
                    Status.Unresolved,
                    $"The surfactant is too sparse for spherical harmonics on part of {where}."
                )
                : new SolverFailure(
                    Status.SurfactantExhausted,
                    $"The surfactant is swept off part of {where}, and spherical harmonics cannot follow the edge of a cap."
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
}
