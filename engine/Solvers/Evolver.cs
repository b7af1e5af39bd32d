namespace Ehd.Engine;

/// <summary>
/// Drops in time. Bad input throws an <see cref="ArgumentException"/>; every other ending is a <see cref="Status"/>.
/// </summary>
public static class Evolver
{
    /// <summary>
    /// Runs until the end time, a steady state or the caller's condition. A run that cannot go on keeps all that it
    /// has.
    /// </summary>
    public static Evolution Run(Problem problem, SolverOptions options, EvolutionOptions evolution)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(evolution);
        Setting setting = new(problem, options.UseSymmetry);
        Accuracy accuracy = new(options, setting, 1e-6, isLong: true, evolution.TimeTolerance);
        Require.Positive(problem.CaE, "CaE");
        Require.NotNegative(evolution.EndTime, "T");
        Require.Positive(evolution.FixedStep ?? 1, "The time step");
        foreach (double time in evolution.OutputTimes)
        {
            Require.That(
                time >= 0 && time <= evolution.EndTime,
                "An output time",
                time,
                Invariant($"from 0 to T = {evolution.EndTime}")
            );
        }

        double[] signature = Signature(setting);
        RunRecord record = evolution.ResumeFrom?.Record ?? new RunRecord { Signature = signature };
        if (!record.Signature.SequenceEqual(signature))
        {
            throw new ArgumentException(
                "The run to resume is of another problem: its drops, field, flow, CaE, ReE or symmetry differ."
            );
        }

        double reached = record.Last?.Time ?? 0;
        Require.That(
            reached <= evolution.EndTime,
            "T",
            evolution.EndTime,
            Invariant($"at least {reached}, the time of the run to resume")
        );
        return new Evolution(
            new Run(setting, accuracy, evolution, new HarmonicStepper(setting, accuracy, evolution), record).ToEnd()
        );
    }

    // Checkpoints hold these numbers, so their order is part of the format.
    private static double[] Signature(Setting setting)
    {
        Problem problem = setting.Original;
        AppliedField field = problem.Field;
        Vec3[] vectors = [field.Axis.Unit, problem.FlowGradient.X, problem.FlowGradient.Y, problem.FlowGradient.Z];
        return
        [
            setting.IsAxial ? 1 : 0,
            problem.CaE,
            problem.ReE,
            problem.Perturbation,
            problem.Seed,
            field.Uniform,
            field.Quadrupole,
            .. vectors.SelectMany(vector => new[] { vector.X, vector.Y, vector.Z }),
            .. problem.Drops.SelectMany(drop =>
                new[]
                {
                    drop.Center.X,
                    drop.Center.Y,
                    drop.Center.Z,
                    drop.Radius,
                    drop.R,
                    drop.Q,
                    drop.Lambda,
                    drop.Pe,
                    drop.EquationOfState.IsClean ? 0 : 1,
                    drop.EquationOfState.Beta,
                    drop.EquationOfState.Coverage,
                }
            ),
        ];
    }
}
