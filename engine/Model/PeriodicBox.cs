namespace Ehd.Engine;

/// <summary>
/// What a triply periodic box means, whatever the discretisation. The applied field is the mean over the box, and the
/// mean velocity is zero. Drops are never moved back into the box, so their paths have no jumps.
/// </summary>
/// <param name="Sides">The periods along x, y and z. They are zero, the default, if there is no box.</param>
internal readonly record struct PeriodicBox(Vec3 Sides)
{
    // The sums over the images cancel more digits the more the sides differ.
    private const double MostSlender = 1e6,
        LongestSide = 1e12;

    public bool IsPresent => Sides != default;

    public double Volume => Sides.X * Sides.Y * Sides.Z;

    /// <summary>The step to a drop's nearest image.</summary>
    public Vec3 ShortestPeriod =>
        Sides.X <= Math.Min(Sides.Y, Sides.Z) ? Period(1, 0, 0)
        : Sides.Y <= Sides.Z ? Period(0, 1, 0)
        : Period(0, 0, 1);

    /// <summary>What a checkpoint knows the term by: a tag and its values, or nothing if it is absent.</summary>
    public double[] Signature => IsPresent ? [4, Sides.X, Sides.Y, Sides.Z] : [];

    public static void Validate(Problem problem)
    {
        if (problem.Box is not Vec3 sides)
        {
            return;
        }

        Require.That(
            sides.IsFinite && sides.X > 0 && sides.Y > 0 && sides.Z > 0,
            "box",
            sides,
            "three finite sides above 0"
        );
        double[] lengths = [sides.X, sides.Y, sides.Z];
        Require.That(
            lengths.Max() <= Math.Min(LongestSide, MostSlender * lengths.Min()),
            "box",
            sides,
            Invariant($"sides of at most {LongestSide:0e0}, and within {MostSlender:N0} times each other")
        );
        if (Conflict(problem) is string conflict)
        {
            throw new ArgumentException(conflict);
        }
    }

    public Vec3 Period(double i, double j, double k) => new(i * Sides.X, j * Sides.Y, k * Sides.Z);

    /// <summary>The numbers of whole periods from the origin to the copy of the box that holds a point.</summary>
    public Vec3 CellOf(Vec3 point) =>
        IsPresent
            ? new(Math.Floor(point.X / Sides.X), Math.Floor(point.Y / Sides.Y), Math.Floor(point.Z / Sides.Z))
            : default;

    /// <summary>The image of a point that lies between the origin and the sides.</summary>
    public Vec3 Wrap(Vec3 point)
    {
        Vec3 cell = CellOf(point);
        return point - Period(cell.X, cell.Y, cell.Z);
    }

    public void RequireSteady()
    {
        if (IsPresent)
        {
            throw new ArgumentException("A steady state needs a drop alone, with no box. Run it in time.");
        }
    }

    // Why the surroundings are not periodic, or null.
    private static string? Conflict(Problem problem)
    {
        if (problem.Floor.IsPresent)
        {
            return "A box is periodic along z too, so it cannot have a wall.";
        }

        if (problem.Field.Quadrupole != 0)
        {
            return "A quadrupole is not periodic, so the field in a box must be uniform (Eq = 0).";
        }

        return problem.FlowGradient != default
            ? "A linear flow is not periodic, so a box cannot have a background flow."
            : null;
    }
}
