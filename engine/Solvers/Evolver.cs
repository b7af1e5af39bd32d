namespace Ehd.Engine;

/// <summary>
/// Drops in time. Bad input throws an <see cref="ArgumentException"/>; every other ending is a <see cref="Status"/>.
/// </summary>
public static class Evolver
{
    // Past this degree or this many explicit steps, panels are quicker; past this many drops, they need too many nodes.
    private const int HandOver = 27,
        MostExplicitSteps = 60,
        MostDropsOnPanels = 12;

    /// <summary>
    /// Runs until the end time, a steady state or the caller's condition. A run that cannot go on keeps all that it
    /// has.
    /// </summary>
    public static Evolution Run(Problem problem, SolverOptions options, EvolutionOptions evolution)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(evolution);

        // A run that began in 3D stays there, even if its symmetry is now known.
        Setting setting = new(problem, options.UseSymmetry && evolution.ResumeFrom?.Last?.Form.IsAxial != false);
        evolution.Thresholds.Validate();
        Accuracy accuracy = new(options, setting, 1e-6, isLong: true, evolution.TimeTolerance);
        Require.Positive(problem.CaE, "CaE");
        Require.NotNegative(evolution.EndTime, "T");
        problem.Alternation.RequireRun(evolution.EndTime);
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
                "The run to resume is of another problem: its drops, field, flow, CaE, ReE, gravity, wall, box or symmetry differ."
            );
        }

        double reached = record.Last?.Time ?? 0;
        Require.That(
            reached <= evolution.EndTime,
            "T",
            evolution.EndTime,
            Invariant($"at least {reached}, the time of the run to resume")
        );
        return new Evolution(WithEither(setting, accuracy, evolution, record));
    }

    // Harmonics go first where they are likely to be quicker. A run that they cannot finish starts again on panels.
    private static RunRecord WithEither(Setting setting, Accuracy accuracy, EvolutionOptions options, RunRecord record)
    {
        RunRecord InHarmonics(Accuracy settings) =>
            new CheckedRun(setting, settings, options, (own, stepping) =>
                new HarmonicStepper(setting, own, stepping)
            ).ToEnd(record);
        RunRecord OnPanels(RunRecord from) =>
            new CheckedRun(setting, accuracy, options, (own, _) =>
                new MeridianStepper(setting, own, options.Thresholds)
            )
            {
                Roughest = 2e-4,
            }.ToEnd(from);

        if (record.Last?.Form is MeridianForm)
        {
            return OnPanels(record);
        }

        int drops = setting.Problem.Drops.Count;
        bool hasChosenSteps =
            options.FixedStep is not null || options.Scheme != ImexScheme.Ark4 || !options.Reparametrize;
        if (!accuracy.MayUsePanels || hasChosenSteps || drops > MostDropsOnPanels)
        {
            return options.BreakUp || options.Thresholds != new Thresholds()
                ? throw new ArgumentException(
                    Invariant(
                        $"Breakup and the thresholds of events need adaptive panels: up to {MostDropsOnPanels} axisymmetric drops on one axis, "
                    ) + "with p, its ceiling, the scheme and the step left free."
                )
                : InHarmonics(accuracy);
        }

        bool isStiff =
            options.EndTime > MostExplicitSteps * new HarmonicStepper(setting, accuracy, options).LongestStep;
        bool prefersPanels =
            drops > 1 || setting.Problem.Floor.IsPresent || isStiff || options.Thresholds != new Thresholds();
        if (record.Last is not null || !prefersPanels)
        {
            RunRecord result = InHarmonics(record.Last?.Degree > HandOver ? accuracy : accuracy.UpTo(HandOver));
            if (result.Status is Status.Ok or Status.Cancelled)
            {
                return result;
            }
        }

        return OnPanels(new RunRecord { Signature = record.Signature });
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
            .. problem.ChargeDiffusivity > 0 ? [problem.ChargeDiffusivity] : Array.Empty<double>(),
            .. problem.Alternation.Signature,
            .. problem.Buoyancy.Signature,
            .. problem.Floor.Signature,
            .. problem.Cell.Signature,
        ];
    }
}
