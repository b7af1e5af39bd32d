namespace Ehd.Engine;

/// <summary>What the plane z = 0 is. The drops are above a wall, and the fluid does not slip on it.</summary>
public enum WallKind
{
    /// <summary>There is no wall.</summary>
    None,

    /// <summary>The drops add nothing to its potential.</summary>
    Electrode,

    /// <summary>No current passes through it.</summary>
    Insulator,
}

/// <summary>
/// What a wall means, whatever the discretisation. Each layer gains an image, which is found at the target's reflection
/// x̄ = J x. A potential φ gains ±φ(x̄). By Lorentz's reflection, which for a point force is Blake's, a flow v gains
/// J (−J v + 2z ∇v_z + z² ∇²v)(x̄), where z is the target's height.
/// </summary>
internal readonly struct Wall(Problem problem)
{
    public bool IsPresent => problem.Wall != WallKind.None;

    /// <summary>The sign of the image charges, or 0 with no wall.</summary>
    public int Parity =>
        problem.Wall switch
        {
            WallKind.Electrode => -1,
            WallKind.Insulator => 1,
            _ => 0,
        };

    /// <summary>What a checkpoint knows the term by: a tag and its values, or nothing if it is absent.</summary>
    public double[] Signature => IsPresent ? [3, Parity] : [];

    public static Vec3 Reflect(Vec3 vector) => vector with { Z = -vector.Z };

    /// <summary>The frame of a symmetric case must leave the wall where it is, and the drops above it.</summary>
    public bool IsSymmetricAbout(Vec3 axis) => !IsPresent || axis == Vec3.UnitZ;

    public void Validate()
    {
        Require.That(Enum.IsDefined(problem.Wall), "wall", problem.Wall, "None, Electrode or Insulator");
        if (Conflict() is string conflict)
        {
            throw new ArgumentException(conflict);
        }
    }

    /// <summary>Refuses a drop whose lowest point at time 0 is not above the wall.</summary>
    public void RequireAbove(int drop, double height)
    {
        if (IsPresent && height <= 1e-12)
        {
            throw new ArgumentException(
                Invariant(
                    $"Drops must start above the wall at z = 0, but {problem.NameOf(drop)} reaches z = {height:G3}."
                )
            );
        }
    }

    public void RequireSteady()
    {
        if (IsPresent)
        {
            throw new ArgumentException(
                "A steady state needs a drop far from any wall, since a wall draws it in or drives it off. Run it in time."
            );
        }
    }

    // Why the applied field or flow breaks the wall's own conditions, or null.
    private string? Conflict()
    {
        AppliedField field = problem.Field;
        Vec3 axis = field.Axis.Unit;
        bool isAcross = axis.Across(Vec3.UnitZ).Length <= Setting.Rounding,
            isAlong = Math.Abs(axis.Z) <= Setting.Rounding;
        if (problem.Wall == WallKind.Electrode && (field.Quadrupole != 0 || (field.Uniform != 0 && !isAcross)))
        {
            return "An electrode has one potential, so the field must be uniform (Eq = 0) with its axis along z.";
        }

        bool crosses = isAcross ? field.Uniform != 0 : !isAlong && (field.Uniform != 0 || field.Quadrupole != 0);
        if (problem.Wall == WallKind.Insulator && crosses)
        {
            return "No current passes through an insulator, so the field's axis must lie in the plane z = 0, "
                + "or be along z with Eu = 0.";
        }

        Mat3 columns = problem.FlowGradient.Transpose;
        return IsPresent && columns.X.Length + columns.Y.Length > Setting.Rounding * columns.Norm
            ? "The fluid does not slip on a wall, so the background flow must vanish at z = 0, as a shear does."
            : null;
    }
}
