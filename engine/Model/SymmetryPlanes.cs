namespace Ehd.Engine;

/// <summary>
/// The planes x, y or z = constant in which every drop, and all that acts on it, is its own mirror image. Each one
/// halves the points at which the integrals are needed. The default is none.
/// </summary>
/// <param name="Mask">Bit k stands for the plane across axis k.</param>
/// <param name="Odd">The bits of those across which the potential changes sign.</param>
internal readonly record struct SymmetryPlanes(int Mask, int Odd)
{
    /// <summary>The planes of a problem with a unit axis. Convected charge has none, so that its drops may spin.</summary>
    public static SymmetryPlanes Of(Problem problem)
    {
        bool isPlain = problem.Drops.All(static drop =>
            drop.Shape.SemiAxes is not null && (drop.InitialConcentration is null || drop.EquationOfState.IsClean)
        );
        SymmetryPlanes planes = default;
        for (int axis = 0; axis < 3 && isPlain && !problem.Charging.IsConvected; axis++)
        {
            if (Parity(problem.Field, axis) is int parity && IsMirrored(problem, axis))
            {
                planes = new(planes.Mask | (1 << axis), planes.Odd | (parity < 0 ? 1 << axis : 0));
            }
        }

        return planes;
    }

    public bool Has(int axis) => (Mask & (1 << axis)) != 0;

    // The sign that the applied potential takes across a plane, or null if it is neither even nor odd.
    private static int? Parity(AppliedField field, int axis)
    {
        if (field.Axis[axis] == 0 || (field.Uniform == 0 && field.Quadrupole == 0))
        {
            return 1;
        }

        bool isAlong = field.Axis.Across(Vec3.Axis(axis)) == default;
        return isAlong && (field.Uniform == 0 || field.Quadrupole == 0) ? (field.Uniform == 0 ? 1 : -1) : null;
    }

    private static bool IsMirrored(Problem problem, int axis)
    {
        // A quadrupole and a background flow are centred on the origin.
        (Vec3 normal, Mat3 flow) = (Vec3.Axis(axis), problem.FlowGradient);
        double place = problem.Field.Quadrupole != 0 || flow != default ? 0 : problem.Drops[0].Center[axis];
        return problem.Drops.All(drop => drop.Center[axis] == place)
            && (flow * normal).Across(normal) == default
            && (flow.Transpose * normal).Across(normal) == default
            && (!problem.Buoyancy.Acts || problem.Gravity[axis] == 0)
            && (!problem.Floor.IsPresent || axis != 2);
    }
}
