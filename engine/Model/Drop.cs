namespace Ehd.Engine;

/// <summary>One drop. R, Q and λ are the drop's value over the medium's; some authors invert R, Q or both.</summary>
public sealed record Drop
{
    /// <summary>The name that messages use; "drop 1", "drop 2" and so on if null.</summary>
    public string? Name { get; init; }

    /// <summary>The centre at time 0.</summary>
    public Vec3 Center { get; init; }

    /// <summary>The radius of the undeformed drop.</summary>
    public double Radius { get; init; } = 1;

    /// <summary>The conductivity of the drop over that of the medium, at least 0.</summary>
    public double R { get; init; } = 1;

    /// <summary>The permittivity of the drop over that of the medium, at least 0.</summary>
    public double Q { get; init; } = 1;

    /// <summary>The viscosity of the drop over that of the medium, at least 0.</summary>
    public double Lambda { get; init; } = 1;

    /// <summary>The Bond number (ρ_drop − ρ₀) g a²/γ, where a is the unit of length. A drop rises below 0.</summary>
    public double Bo { get; init; }

    /// <summary>The surfactant's equation of state.</summary>
    public EquationOfState EquationOfState { get; init; } = EquationOfState.Clean;

    /// <summary>The surfactant's Péclet number, above 0; infinity for no diffusion.</summary>
    public double Pe { get; init; } = double.PositiveInfinity;

    /// <summary>The shape at time 0.</summary>
    public InitialShape Shape { get; init; } = InitialShape.Sphere;

    /// <summary>Γ at time 0, as a smooth function of (x − centre) / radius on the surface; 1 if null.</summary>
    public Func<Vec3, double>? InitialConcentration { get; init; }
}
