namespace Ehd.Engine;

/// <summary>
/// What Bo means, whatever the discretisation. The fluids' hydrostatic pressures differ by Bo g·x, in units of γ/a,
/// which pushes each surface along its normal.
/// </summary>
internal readonly struct Buoyancy(Problem problem)
{
    public bool Acts => problem.Drops.Any(static drop => drop.Bo != 0);

    /// <summary>What a checkpoint knows the term by: a tag and its values, or nothing if it is absent.</summary>
    public double[] Signature => Acts ? [2, Down.X, Down.Y, Down.Z, .. problem.Drops.Select(drop => drop.Bo)] : [];

    /// <summary>
    /// Whether one drop settles through surroundings that stay the same, so that it is steady as it moves.
    /// </summary>
    public bool MaySettleSteadily => Acts && problem.Drops.Count == 1 && IsHomogeneous && !problem.Floor.IsPresent;

    private bool IsHomogeneous => problem.Field.Quadrupole == 0 && problem.FlowGradient == default;

    private Vec3 Down => problem.Gravity.Unit;

    /// <summary>The gradient of that difference of pressures.</summary>
    public Vec3 Weight(Drop drop) => drop.Bo * Down;

    /// <summary>
    /// The factor on a run's tolerance. A drop's speed is set by its deformation, however slight that is, so where all
    /// forces are weak against tension, errors in the shape must be smaller in step.
    /// </summary>
    public double Tightening(double tolerance)
    {
        const double Finest = 1e-11;
        AppliedField field = problem.Field;
        double stress = field.Uniform * field.Uniform + field.Quadrupole * field.Quadrupole + problem.FlowGradient.Norm,
            weight = problem.Drops.Max(static drop => Math.Abs(drop.Bo) * drop.Radius * drop.Radius);
        return Acts ? Math.Min(1, Math.Max(10 * Math.Max(weight, problem.CaE * stress), Finest / tolerance)) : 1;
    }

    public bool IsSymmetricAbout(Vec3 axis) => !Acts || Down.Across(axis).Length <= Setting.Rounding;

    public void Validate() =>
        Require.That(
            problem.Gravity.Length is > 0 and < double.PositiveInfinity,
            "gravity",
            problem.Gravity,
            "finite and not zero"
        );

    /// <summary>A settling drop is steady only if it meets the same surroundings all along its path.</summary>
    public void RequireSteady()
    {
        if (Acts && !IsHomogeneous)
        {
            throw new ArgumentException(
                "A steady state with gravity needs a uniform field and no background flow, which would change along "
                    + "the drop's path. Run it in time."
            );
        }

        Require.That(!Acts || problem.CaE > 0, "CaE", problem.CaE, "above 0 with gravity, as the speed goes as Bo/CaE");
    }
}
