namespace Ehd.Engine;

/// <summary>The rigid motion from the frame in which a case is solved to the user's.</summary>
internal readonly record struct Frame(Mat3 Rotation, Vec3 Origin)
{
    /// <summary>Whether the plane z = 0, which the two frames then share, is a wall.</summary>
    public bool HasWall { get; init; }

    /// <summary>The box, in which the two frames are the same.</summary>
    public PeriodicBox Box { get; init; }

    public Vec3 ToUser(Vec3 point) => Origin + Rotation * point;

    public Vec3 FromUser(Vec3 point) => Rotation.Transpose * (point - Origin);
}

/// <summary>
/// A problem in the frame in which it is solved: with its axis of symmetry along z if it has one and may use it.
/// </summary>
internal sealed class Setting
{
    public const double Rounding = 1e-14;

    public Setting(Problem problem, bool useSymmetry)
    {
        problem.Validate();
        Original = problem;
        Vec3 axis = problem.Field.Axis.Unit;

        // A uniform field alone is symmetric about every line parallel to it.
        bool anchored = problem.Field.Quadrupole != 0 || problem.FlowGradient != default;
        Vec3 origin = anchored ? default : problem.Drops[0].Center.Across(axis);
        Mat3 axialFlow = axis.Dot(problem.FlowGradient * axis) * (1.5 * Mat3.Outer(axis, axis) - 0.5 * Mat3.Identity);
        HasAxisymmetricFlow =
            (problem.FlowGradient - axialFlow).Norm <= Rounding * problem.FlowGradient.Norm
            && problem.Buoyancy.IsSymmetricAbout(axis)
            && problem.Floor.IsSymmetricAbout(axis);
        IsAxial =
            useSymmetry
            && HasAxisymmetricFlow
            && !problem.Cell.IsPresent
            && !problem.Charging.IsPerturbed
            && problem.Drops.All(drop => IsSymmetric(drop, origin, axis));
        Frame frame = IsAxial ? new(Mat3.WithAxis(axis), origin) : new(Mat3.Identity, default);
        Frame = frame with { HasWall = problem.Floor.IsPresent, Box = problem.Cell };
        problem = problem.Alternation.InAmplitude();
        Problem = problem with
        {
            Gravity = Frame.Rotation.Transpose * problem.Gravity,
            Field = problem.Field with { Axis = IsAxial ? Vec3.UnitZ : axis },
            FlowGradient = Frame.Rotation.Transpose * problem.FlowGradient * Frame.Rotation,
            Drops =
            [
                .. problem.Drops.Select(drop =>
                    IsAxial ? drop with { Center = drop.Center.Dot(axis) * Vec3.UnitZ } : drop
                ),
            ],
        };
    }

    public Problem Original { get; }

    public Problem Problem { get; }

    public Frame Frame { get; }

    public bool IsAxial { get; }

    public bool HasAxisymmetricFlow { get; }

    private static bool IsSymmetric(Drop drop, Vec3 origin, Vec3 axis)
    {
        bool isOnAxis = (drop.Center - origin).Across(axis).Length <= Rounding * (1 + drop.Center.Length);
        bool hasFunction =
            drop.Shape.SemiAxes is null || (drop.InitialConcentration is not null && !drop.EquationOfState.IsClean);
        return isOnAxis && (hasFunction ? TurnsWithItself(drop, axis) : IsSpheroid(drop.Shape.SemiAxes!.Value, axis));
    }

    // A user's functions are tried on a golden spiral of points, each against its turn into one meridian.
    private static bool TurnsWithItself(Drop drop, Vec3 axis)
    {
        const int Points = 600;
        Mat3 frame = Mat3.WithAxis(axis);
        double Gamma(Vec3 point) => drop.EquationOfState.IsClean ? 1 : drop.InitialConcentration?.Invoke(point) ?? 1;
        return Enumerable
            .Range(0, Points)
            .All(i =>
            {
                double theta = Math.Acos(1 - (2 * i + 1.0) / Points),
                    phi = (3 - Math.Sqrt(5)) * Math.PI * i;
                (Vec3 turned, Vec3 plain) = (
                    drop.Shape.Map(frame * Vec3.OnSphere(theta, phi)),
                    drop.Shape.Map(frame * Vec3.OnSphere(theta, 0))
                );
                Vec3 expected = plain + (Math.Cos(phi) - 1) * plain.Across(axis) + Math.Sin(phi) * axis.Cross(plain);
                return (turned - expected).Length <= 1e-11 * plain.Length
                    && Math.Abs(Gamma(turned) - Gamma(plain)) <= 1e-11;
            });
    }

    private static bool IsSpheroid(Vec3 semi, Vec3 axis)
    {
        Mat3 shape = new(semi.X * Vec3.UnitX, semi.Y * Vec3.UnitY, semi.Z * Vec3.UnitZ);
        double along = axis.Dot(shape * axis),
            across = (shape.Trace - along) / 2;
        return (shape - across * Mat3.Identity - (along - across) * Mat3.Outer(axis, axis)).Norm
            <= Rounding * shape.Norm;
    }
}
