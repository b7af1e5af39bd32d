namespace Ehd.Engine;

internal enum SteadyGoal
{
    Shape,
    Fold,
    Branch,
}

/// <summary>
/// A case as the steady solver sees it: one drop at rest, with the volume and the surfactant that it starts with.
/// </summary>
internal sealed class SteadyProblem
{
    private readonly Dictionary<int, SteadyEquations> levels = [];

    public SteadyProblem(Problem problem, SolverOptions options, SteadyGoal goal)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(options);
        Require.That(
            problem.Drops.Count == 1,
            "The number of drops",
            problem.Drops.Count,
            "1 for a steady state, since drops move one another"
        );
        if (problem.Field.Amplitude is not null)
        {
            throw new ArgumentException("A steady state needs a field that is constant in time.");
        }

        Drop = problem.Drops[0];
        if (Drop.Shape != InitialShape.Sphere || Drop.InitialConcentration is not null)
        {
            Setting given = new(problem, useSymmetry: false);
            Baseline start = Resolution.Initial(given, 47).Baseline;
            double radius = Math.Cbrt(3 * start.Volumes[0] / (4 * Math.PI));
            MeanConcentration = Drop.EquationOfState.IsClean ? 1 : start.Masses[0] / (4 * Math.PI * radius * radius);
            Drop = Drop with { Radius = radius, Shape = InitialShape.Sphere, InitialConcentration = null };
        }

        Setting = new Setting(problem with { Drops = [Drop], Perturbation = 0 }, options.UseSymmetry);
        Accuracy = new Accuracy(
            options,
            Setting,
            goal == SteadyGoal.Shape ? 1e-8 : 1e-6,
            isLong: goal == SteadyGoal.Branch
        );
        FoldTolerance = goal == SteadyGoal.Shape ? 1e-5 : Math.Min(Accuracy.Tolerance, 1e-5);
        Drop = Setting.Problem.Drops[0];
    }

    public Setting Setting { get; }

    public Accuracy Accuracy { get; }

    /// <summary>The error allowed in the shape at a fold. The error in its Ca_E is about the square of that.</summary>
    public double FoldTolerance { get; }

    public Drop Drop { get; }

    public EquationOfState Law => Drop.EquationOfState;

    /// <summary>Γ on the sphere.</summary>
    public double MeanConcentration { get; } = 1;

    public int Evaluations { get; set; }

    /// <summary>The sign that the potential takes on inversion through the centre.</summary>
    public int Parity => Setting.Problem.Field.Quadrupole == 0 ? -1 : 1;

    public SteadyEquations At(int p)
    {
        if (!levels.TryGetValue(p, out SteadyEquations? equations))
        {
            // The operators of a high degree are too large to keep beside another's.
            if (p > 31 && !Setting.IsAxial)
            {
                levels.Clear();
            }

            levels[p] = equations = new SteadyEquations(this, p, symmetric: true);
        }

        return equations;
    }

    /// <summary>Fails for the cases that can be seen to have no steady state before anything is solved.</summary>
    public void RequireEquilibrium()
    {
        Problem problem = Setting.Original;
        AppliedField field = problem.Field with { Axis = problem.Field.Axis.Unit };
        Vec3 centre = problem.Drops[0].Center;
        if (field.Quadrupole != 0 && field.At(centre).Field.Length > 1e-12 * Math.Abs(field.Quadrupole))
        {
            Vec3 middle = -field.Uniform / (2 * field.Quadrupole) * field.Axis + default(Vec3);
            throw new SolverFailure(
                Status.NoSteadyShape,
                $"The drop drifts, since it is not where the field vanishes, at {middle}. Put it there, or run it in time."
            );
        }

        if ((problem.FlowGradient * centre).Length > 1e-12 * problem.FlowGradient.Norm)
        {
            throw new SolverFailure(
                Status.NoSteadyShape,
                "The background flow carries the drop away. Put it at the origin, or run it in time."
            );
        }

        SurfactantRange.Require(Law, MeanConcentration, MeanConcentration, 0, "the drop");
        if (!Law.IsClean && double.IsInfinity(Drop.Pe) && Law.Elasticity * MeanConcentration == 0)
        {
            throw new SolverFailure(
                Status.SurfactantExhausted,
                "With no elasticity and no diffusion, any flow sweeps the surfactant away. Use a clean drop, beta above 0, or a finite Pe."
            );
        }
    }
}
