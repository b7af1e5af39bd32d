namespace Ehd.Engine;

internal enum SteadyGoal
{
    Shape,
    Fold,
    Branch,
}

/// <summary>
/// A case as the steady solver sees it: one round drop, at rest or settling, with an even coat of surfactant.
/// </summary>
internal sealed class SteadyProblem
{
    /// <param name="problem">The case, with a spherical drop.</param>
    /// <param name="meanConcentration">Γ on the sphere.</param>
    /// <param name="options">The user's settings.</param>
    /// <param name="goal">What is sought.</param>
    public SteadyProblem(Problem problem, double meanConcentration, SolverOptions options, SteadyGoal goal)
    {
        Setting = new Setting(problem with { Perturbation = 0 }, options.UseSymmetry);
        Accuracy = new Accuracy(
            options,
            Setting,
            goal == SteadyGoal.Shape ? 1e-8 : 1e-6,
            isLong: goal == SteadyGoal.Branch
        );
        FoldTolerance =
            goal == SteadyGoal.Shape ? 1e-5
            : Accuracy.Tolerance >= 1e-3 ? 1e-4
            : Math.Min(Accuracy.Tolerance, 1e-5);
        (Drop, MeanConcentration, Goal) = (Setting.Problem.Drops[0], meanConcentration, goal);
        Settles = problem.Buoyancy.Acts;
    }

    public SteadyGoal Goal { get; }

    public Setting Setting { get; }

    public Accuracy Accuracy { get; }

    /// <summary>The error allowed in the shape at a fold. The error in its Ca_E is about the square of that.</summary>
    public double FoldTolerance { get; }

    public Drop Drop { get; }

    public EquationOfState Law => Drop.EquationOfState;

    /// <summary>Γ on the sphere.</summary>
    public double MeanConcentration { get; }

    public int Evaluations { get; set; }

    /// <summary>How many of those carried derivatives.</summary>
    public int Jacobians { get; set; }

    /// <summary>Whether the drop translates, so that it is not symmetric about its centre.</summary>
    public bool Settles { get; }

    /// <summary>While gravity is being raised with Ca_E, the Ca_E at which it is whole.</summary>
    public double? GravityOnset { get; set; }

    /// <summary>The sign that the potential takes on inversion through the centre.</summary>
    public int Parity => Setting.Problem.Field.Quadrupole == 0 ? -1 : 1;

    public double Volume => 4 * Math.PI * Math.Pow(Drop.Radius, 3) / 3;

    /// <summary>∫ Γ dS, or 0 if the drop is clean.</summary>
    public double Mass => Law.IsClean ? 0 : 4 * Math.PI * Drop.Radius * Drop.Radius * MeanConcentration;

    public string Warning => ChargeConvection.RotationWarning(Setting, 1);

    /// <summary>The share of Bo that acts.</summary>
    public Tracked GravityShare(Tracked capillaryNumber) =>
        GravityOnset is double onset ? capillaryNumber * (1 / onset) : 1;

    public Snapshot SnapshotOf(Form form, double capillaryNumber, double estimate) =>
        new(
            new Baseline(Setting.Frame, Setting.Problem.Field.Axis, capillaryNumber, [Volume], [Mass]),
            0,
            form,
            estimate
        );

    // Newton's method stops at 0.004 of the tolerance in its own norm, which can leave five times that in Γ.
    public Solution Report(SteadyPoint point, double estimate, string note = "", double? growthRate = null) =>
        new(
            Accuracy.Verdict(estimate, $"{note} {Warning}".Trim()),
            SnapshotOf(point.Form, point.CaE, Math.Max(estimate, 0.02 * Accuracy.Tolerance)),
            point.CaE,
            Evaluations,
            growthRate
        );
}
