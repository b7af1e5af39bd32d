namespace Ehd.Engine;

/// <summary>The control of one run in time: the step, the degree, the output and the stop.</summary>
internal sealed class Run(Setting setting, Accuracy accuracy, EvolutionOptions options, RunRecord record)
{
    // At a pinned p, a run goes on past the tolerance, for convergence studies, until the tail is this large.
    private const double PinnedTail = 0.1;

    private readonly double[] landings =
    [
        .. options.OutputTimes.Concat(setting.Problem.Field.Switches).Append(options.EndTime).Order(),
    ];
    private readonly HashSet<double> outputs = [.. options.OutputTimes],
        switches = [.. setting.Problem.Field.Switches];
    private RunRecord record = record with { Status = Status.Ok, StopReason = StopReason.Running, Message = "" };
    private Dynamics? dynamics;

    private Problem Problem => setting.Problem;

    /// <summary>The errors of several steps add up before tension and diffusion damp them.</summary>
    private double StepTolerance => 0.1 * (options.TimeTolerance ?? accuracy.Tolerance);

    private double LargestTail => accuracy.Pinned is null ? accuracy.Tolerance : PinnedTail;

    /// <summary>The time in which the fastest drop's largest ripples relax.</summary>
    private double ShortTime => 1 / Problem.Drops.Max(drop => Dynamics.CapillaryRate(Problem, drop));

    private double ShortestStep => 1e-9 * Math.Min(ShortTime, Problem.ReE > 0 ? Problem.ReE : 1);

    public RunRecord ToEnd()
    {
        double longestStep = options.FixedStep ?? options.Scheme.Reach * ShortTime / accuracy.Lowest;
        Require.That(
            options.StopWhenSteady || options.StopWhen is not null || options.EndTime <= Limits.MaxSteps * longestStep,
            "T",
            options.EndTime,
            Invariant($"at most {Limits.MaxSteps} steps, and a step here is at most {longestStep:G2}")
        );
        try
        {
            StepStart start = record.Last is Snapshot last ? Restart(last, accuracy.Pinned ?? last.Degree) : Begin();
            StopReason reason = StopReason.Running;
            while (reason == StopReason.Running && start.Snapshot.Time < options.EndTime)
            {
                (double before, double pace) = (start.Snapshot.Time, record.Pace);
                start = Advance(start);
                reason =
                    options.StopWhen?.Invoke(record.Last!) == true ? StopReason.Condition
                    : options.StopWhenSteady && HasSettled(before, pace) ? StopReason.Steady
                    : StopReason.Running;

                // A checkpoint made on the last step would let a resumed run go past its stop.
                if (reason == StopReason.Running)
                {
                    options.OnStep?.Invoke(new Evolution(record));
                }
            }

            (Status status, string message) = accuracy.Verdict(
                record.Last!.ErrorEstimate,
                setting.RotationWarning(record.PeakAmplitude)
            );
            return record with
            {
                Status = status,
                Message = message,
                StopReason = reason == StopReason.Running ? StopReason.EndTime : reason,
            };
        }
        catch (Exception exception) when (SolverFailure.From(exception) is SolverFailure failure)
        {
            return record with { Status = failure.Status, Message = failure.Message, StopReason = StopReason.Failed };
        }
    }

    private Dynamics At(int p) =>
        dynamics = dynamics?.Basis.Degree == p ? dynamics : new Dynamics(setting, accuracy, p, options.Reparametrize);

    /// <summary>The amplitude part of the way through a step, which is the one before any switch at its end.</summary>
    private double Amplitude(double from, double to, double fraction) =>
        Problem.Field.AmplitudeAt(
            Math.Min(from + fraction * (to - from), switches.Contains(to) ? Math.BitDecrement(to) : to)
        );

    private StepStart Evaluate(Baseline baseline, State state, double time) =>
        At(state.Basis.Degree).Start(baseline, state, time, Problem.Field.AmplitudeAfter(time));

    private StepStart Restart(Snapshot snapshot, int p) =>
        Evaluate(snapshot.Baseline, snapshot.State.WithDegree(p), snapshot.Time);

    private StepStart Begin()
    {
        for (int p = accuracy.Pinned ?? accuracy.Lowest; ;)
        {
            (State state, Baseline baseline) = Resolution.Initial(setting, p);
            Resolution.RequirePhysical(Problem, state, 0, PinnedTail);
            StepStart start = Evaluate(baseline, state, 0);
            if (Shortfall(start, p) is not SolverFailure shortfall)
            {
                double change = 0.2 * Math.Pow(StepTolerance, 1.0 / options.Scheme.Order);
                double step = Math.Min(ShortTime / p, change / At(p).Norm(start.Explicit));
                Keep(start.Snapshot, 0, record with { StepSize = step });
                return start;
            }

            p = accuracy.Above(p) ?? throw shortfall;
        }
    }

    // The record changes all at once, after a whole step, so that a run cancelled at any moment can be resumed exactly.
    private void Keep(Snapshot snapshot, double stepError, RunRecord next)
    {
        double tail = Resolution.Tail(Problem, snapshot, snapshot.Degree).Size;
        snapshot = snapshot.WithEstimate(Math.Max(Math.Max(tail, stepError), record.Last?.ErrorEstimate ?? 0));
        record = next with
        {
            Last = snapshot,
            Samples = outputs.Contains(snapshot.Time) ? next.Samples.Add(snapshot) : next.Samples,
            PeakAmplitude = Math.Max(next.PeakAmplitude, Math.Abs(Problem.Field.AmplitudeAt(snapshot.Time))),
            CodeVersion = RunRecord.ThisVersion,
        };
    }

    private StepStart Advance(StepStart start)
    {
        double time = start.Snapshot.Time;
        double wanted = options.FixedStep ?? record.StepSize;
        for (int rejected = 0; ; rejected++)
        {
            int p = start.Snapshot.Degree;
            double end = EndOfStep(time, wanted);
            (ImexStep? taken, StepStart? next, SolverFailure? failure) = Attempt(start, end);
            if (taken is null || next is null)
            {
                wanted = (end - time) * (taken is null ? 0.25 : Math.Max(Growth(taken.Error), 0.1));
                if (options.FixedStep is not null || !(wanted > ShortestStep + 1e-14 * time))
                {
                    string message = Invariant($"The step has shrunk to {end - time:G2} at t = {time:G6}. ");
                    throw failure ?? new(Status.Unresolved, message + "If the field jumps there, make that a switch.");
                }
            }
            else if (Shortfall(next, p) is SolverFailure shortfall)
            {
                start = Restart(start.Snapshot, accuracy.Above(p) ?? throw shortfall);
                wanted = options.FixedStep ?? Math.Min(wanted, record.StableStepTimesDegree / start.Snapshot.Degree);
            }
            else
            {
                return Accept(start, taken, next, wanted, rejected);
            }
        }
    }

    // Two equal steps up to a landing are better than a full one and a sliver.
    private double EndOfStep(double time, double wanted)
    {
        double landing = Array.Find(landings, candidate => candidate > time);
        return landing - time <= wanted * (1 + 1e-9)
            ? landing
            : time + (options.FixedStep ?? Math.Min(wanted, (landing - time) / 2));
    }

    private StepStart Accept(StepStart start, ImexStep taken, StepStart next, double wanted, int rejected)
    {
        Snapshot reached = next.Snapshot;
        int p = reached.Degree;
        double step = reached.Time - start.Snapshot.Time;
        double slack = Math.Max(accuracy.Tolerance, Resolution.Tail(Problem, reached, p).Size);
        Resolution.RequirePhysical(Problem, reached.State, reached.Time, slack);

        // Tension alone has the stiffness p / ShortTime. The rates on the two sides of a switch cannot be compared.
        bool switched = switches.Contains(reached.Time);
        double stable = 0.95 * options.Scheme.Reach * ShortTime / p;
        if (!switched)
        {
            double earlier = record.StableStepTimesDegree / p;
            stable = Math.Min(stable, taken.StableStep(At(p), options.Scheme, next, StepTolerance, earlier));
        }

        // A step that a landing cut very short says nothing about the next.
        double accurate = step < 0.25 * wanted ? wanted : step * Growth(taken.Error);
        double longest = Math.Min((rejected > 0 ? 1 : 4) * wanted, switched ? ShortTime / p : stable);
        RunRecord updated = record with
        {
            StepSize = Math.Min(accurate, longest),
            StableStepTimesDegree = stable * p,
            Pace = At(p).PhysicalNorm(reached.State, Vectors.Sum(next.Y, -1, start.Y)) / step,
            AcceptedSteps = record.AcceptedSteps + 1,
            RejectedSteps = record.RejectedSteps + rejected,
        };
        next = rejected == 0 ? Coarsen(next) : next;
        Keep(next.Snapshot, options.FixedStep is null ? taken.Error : 0, updated);
        return next;
    }

    private SolverFailure? Shortfall(StepStart latest, int p) =>
        Resolution.Shortfall(Problem, latest.Snapshot, At(latest.Snapshot.Degree).Surfaces, LargestTail, p);

    // No next state means that the step was too long: its error is too large, or one of its stages could not be
    // computed.
    private (ImexStep? Taken, StepStart? Next, SolverFailure? Failure) Attempt(StepStart start, double end)
    {
        double time = start.Snapshot.Time;
        Dynamics level = At(start.Snapshot.Degree);
        try
        {
            ImexStep taken = ImexStep.Take(level, options.Scheme, start, end - time, fraction =>
                Amplitude(time, end, fraction)
            );
            bool accurate = taken.Error <= StepTolerance || options.FixedStep is not null;
            return (taken, accurate ? Evaluate(start.Snapshot.Baseline, level.ToState(taken.Y), end) : null, null);
        }
        catch (SolverFailure failure)
        {
            // The failed stage may have spoilt the guesses that the next attempt starts from.
            Restart(start.Snapshot, start.Snapshot.Degree);
            return (
                null,
                null,
                new SolverFailure(failure.Status, Invariant($"{failure.Message.TrimEnd('.')} at t = {time:G6}."))
            );
        }
    }

    private double Growth(double error) => 0.85 * Math.Pow(StepTolerance / error, 1.0 / options.Scheme.Order);

    // The margin keeps p from going up and down, and the part that is cut off far below the tolerance.
    private StepStart Coarsen(StepStart start) =>
        accuracy.Pinned is null
        && Accuracy.Below(start.Snapshot.Degree) is int lower
        && Resolution.Tail(Problem, start.Snapshot, lower).Size < 0.03 * accuracy.Tolerance
        && Shortfall(start, lower) is null
            ? Restart(start.Snapshot, lower)
            : start;

    // What is left of an exponential approach is its pace over its rate. The rate is the slowest that the parameters
    // allow, or the measured one if that is slower still, as it is near a fold.
    private bool HasSettled(double before, double earlierPace)
    {
        double slowest = Problem.Drops.Max(drop =>
        {
            double capillary = 1 / Dynamics.CapillaryRate(Problem, drop);
            double surfactant = drop.EquationOfState.IsClean
                ? 0
                : Math.Min(capillary / drop.EquationOfState.Elasticity, drop.Pe * drop.Radius * drop.Radius);
            return Math.Max(
                Math.Max(capillary, double.IsFinite(surfactant) ? surfactant : 0),
                Problem.ReE * (drop.Q + 2) / (drop.R + 2)
            );
        });
        double measured = (record.Last!.Time - before) / Math.Log(earlierPace / record.Pace);
        return before >= Problem.Field.Switches.DefaultIfEmpty(0).Max()
            && Problem.Field.AmplitudeAt(before) == Problem.Field.AmplitudeAt(options.EndTime)
            && record.Pace * (measured > 0 ? Math.Clamp(measured, slowest, 30 * slowest) : 30 * slowest)
                <= 0.5 * accuracy.Tolerance;
    }
}
