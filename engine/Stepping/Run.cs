using System.Collections.Immutable;

namespace Ehd.Engine;

/// <summary>The control of one run in time: the step, the resolution, the output and the stop.</summary>
internal sealed class Run(
    Setting setting,
    Accuracy accuracy,
    EvolutionOptions options,
    Stepper stepper,
    RunRecord earlier
)
{
    private readonly double[] landings =
    [
        .. options.OutputTimes.Concat(setting.Problem.Field.Switches).Append(options.EndTime).Order(),
    ];
    private readonly HashSet<double> outputs = [.. options.OutputTimes],
        switches = [.. setting.Problem.Field.Switches];

    /// <summary>The run so far.</summary>
    public RunRecord Record { get; private set; } =
        earlier with
        {
            Status = Status.Ok,
            StopReason = StopReason.Running,
            Message = "",
        };

    /// <summary>Whether the last step may go past an event's threshold, and need not land on it.</summary>
    public bool MayOvershoot { get; init; }

    private Problem Problem => setting.Problem;

    /// <summary>The errors of several steps add up before tension and diffusion damp them.</summary>
    private double StepTolerance => 0.1 * (options.TimeTolerance ?? accuracy.Tolerance);

    /// <summary>The relative error to which an event's threshold is met.</summary>
    private double EventMargin => Math.Clamp(30 * accuracy.Tolerance, 1e-7, 1e-4);

    /// <summary>The time in which the fastest drop's largest ripples relax.</summary>
    private double ShortTime => 1 / Problem.Drops.Max(Problem.CapillaryRate);

    private double ShortestStep => 1e-9 * Math.Min(ShortTime, Problem.Charging.IsConvected ? Problem.Charging.Time : 1);

    private string Advice =>
        Problem.Field.Amplitude is null ? "Another tol may do." : "If the field jumps there, make that a switch.";

    public RunRecord ToEnd()
    {
        double longestStep = options.FixedStep ?? stepper.LongestStep;
        Require.That(
            options.StopWhenSteady || options.StopWhen is not null || options.EndTime <= Limits.MaxSteps * longestStep,
            "T",
            options.EndTime,
            Invariant($"at most {Limits.MaxSteps} steps, and a step here is at most {longestStep:G2}")
        );
        try
        {
            Stand start = Record.Last is Snapshot last ? stepper.Resume(last) : Begin();
            StopReason reason = MeetEvents(ref start);
            while (reason == StopReason.Running && start.Snapshot.Time < options.EndTime)
            {
                (double before, double pace) = (start.Snapshot.Time, Record.Pace);
                start = Advance(start);
                reason = MeetEvents(ref start) == StopReason.Event ? StopReason.Event : ReasonToStop(before, pace);

                // A checkpoint made on the last step would let a resumed run go past its stop.
                if (reason == StopReason.Running)
                {
                    options.OnStep?.Invoke(new Evolution(Record));
                }
            }

            string warning = ChargeConvection.RotationWarning(setting, Record.PeakAmplitude);
            return Record.Last!.Event is RunEvent met
                ? Record with
                {
                    Status = met.Kind,
                    StopReason = reason,
                    Message = $"{Describe(Record.Last)} {warning}".TrimEnd(),
                }
                : Record with
                {
                    StopReason = reason == StopReason.Running ? StopReason.EndTime : reason,
                    Message = warning,
                };
        }
        catch (Exception exception) when (SolverFailure.From(exception) is SolverFailure failure)
        {
            return Record with { Status = failure.Status, Message = failure.Message, StopReason = StopReason.Failed };
        }
    }

    // A pinch-off that the run goes through leaves a sample.
    private StopReason MeetEvents(ref Stand stand)
    {
        while (stepper.Nearest(stand) is Approach approach && approach.Margin <= EventMargin)
        {
            Snapshot last = Record.Last!,
                met =
                    new(last.Baseline, last.Time, last.Form, last.ErrorEstimate)
                    {
                        Event = stepper.Describe(stand, approach),
                    };
            ImmutableList<Snapshot> before = Record.Samples.Remove(last);
            if (approach.Status != Status.PinchOff || !options.BreakUp)
            {
                Record = Record with
                {
                    Last = met,
                    Samples = before.Count < Record.Samples.Count ? before.Add(met) : before,
                };
                return StopReason.Event;
            }

            stand = stepper.Cut(stand, approach);
            Record = Record with
            {
                Last = stand.Snapshot.WithEstimate(last.ErrorEstimate),
                Samples = before.Count > 0 && before[^1].Time == last.Time ? before : before.Add(met),
                StepSize = 0.01 * ShortTime * options.Thresholds.Neck,
            };
        }

        return StopReason.Running;
    }

    private string Describe(Snapshot met)
    {
        IReadOnlyList<int> lineage = met.Drops[met.Event!.Drop].Lineage;
        string name = lineage.Count > 1 ? $"a fragment of {Problem.NameOf(lineage[0])}" : Problem.NameOf(lineage[0]);
        return Invariant($"{met.Event.Describe(name)}, at t = {met.Time:G6}.");
    }

    private StopReason ReasonToStop(double before, double earlierPace)
    {
        if (options.StopWhen?.Invoke(Record.Last!) == true)
        {
            return StopReason.Condition;
        }

        return options.StopWhenSteady && HasSettled(before, earlierPace) ? StopReason.Steady : StopReason.Running;
    }

    /// <summary>The amplitude part of the way through a step, which is the one before any switch at its end.</summary>
    private double Amplitude(double from, double to, double fraction) =>
        Problem.Field.AmplitudeAt(
            Math.Min(from + fraction * (to - from), switches.Contains(to) ? Math.BitDecrement(to) : to)
        );

    private Stand Begin()
    {
        Stand start = stepper.Begin();
        double change = 0.2 * Math.Pow(StepTolerance, 1.0 / stepper.Order);
        double step = Math.Min(ShortTime / start.Snapshot.Degree, stepper.FirstStep(start, change));
        Keep(start, 0, Record with { StepSize = step });
        return start;
    }

    // The record changes all at once, after a whole step, so that a run cancelled at any moment can be resumed exactly.
    private void Keep(Stand stand, double stepError, RunRecord next)
    {
        double estimate = Math.Max(Math.Max(stepper.Tail(stand), stepError), Record.Last?.ErrorEstimate ?? 0);
        Snapshot snapshot = stand.Snapshot.WithEstimate(estimate);
        Record = next with
        {
            Last = snapshot,
            Samples = outputs.Contains(snapshot.Time) ? next.Samples.Add(snapshot) : next.Samples,
            PeakAmplitude = Math.Max(next.PeakAmplitude, Math.Abs(Problem.Field.AmplitudeAt(snapshot.Time))),
            CodeVersion = RunRecord.ThisVersion,
        };
    }

    private Stand Advance(Stand start)
    {
        double time = start.Snapshot.Time;
        double wanted = options.FixedStep ?? Record.StepSize;
        for (int rejected = 0; ; rejected++)
        {
            double end = EndOfStep(time, wanted);
            (Trial? trial, SolverFailure? failure) = Attempt(start, end);
            if (trial?.Reached is not Stand reached)
            {
                wanted = (end - time) * (trial is null ? 0.25 : Math.Max(Growth(trial.Error), 0.1));
                if (options.FixedStep is not null || !(wanted > ShortestStep + 1e-14 * time))
                {
                    string message = Invariant($"The step has shrunk to {end - time:G2} at t = {time:G6}. ");
                    throw failure ?? new(Status.Unresolved, message + (stepper.Obstacle(start) ?? Advice));
                }
            }
            else if (stepper.Refined(start, reached) is Stand finer)
            {
                start = finer;
                wanted = options.FixedStep ?? Math.Min(wanted, Record.StableStepTimesDegree / start.Snapshot.Degree);
            }
            else if (!MayOvershoot && Overshoot(start, reached) is double fraction)
            {
                wanted = (end - time) * Math.Clamp(fraction, 0.01, rejected < 8 ? 1 : 0.5);
                if (!(wanted > ShortestStep))
                {
                    return Accept(start, trial, reached, wanted, rejected);
                }
            }
            else
            {
                return Accept(start, trial, reached, wanted, rejected);
            }
        }
    }

    // The fraction of a step at which it passes an event, or the end of the tension; null if it passes neither. A neck,
    // a gap or γ is about linear in time there.
    private double? Overshoot(Stand start, Stand reached)
    {
        if (stepper.Nearest(reached)?.Margin is double past && past < -EventMargin)
        {
            double before = Math.Exp(stepper.Nearest(start)?.Margin ?? 2);
            return (before - 1) / (before - Math.Exp(past));
        }

        (double first, double last) = (stepper.LeastTension(start), stepper.LeastTension(reached));
        return last <= 0 && first > EventMargin ? (first - EventMargin / 2) / (first - last) : null;
    }

    // Two equal steps up to a landing are better than a full one and a sliver.
    private double EndOfStep(double time, double wanted)
    {
        double landing = Array.Find(landings, candidate => candidate > time);
        return landing - time <= wanted * (1 + 1e-9)
            ? landing
            : time + (options.FixedStep ?? Math.Min(wanted, (landing - time) / 2));
    }

    private Stand Accept(Stand start, Trial trial, Stand reached, double wanted, int rejected)
    {
        int p = reached.Snapshot.Degree;
        double step = reached.Snapshot.Time - start.Snapshot.Time;
        stepper.RequirePhysical(reached);
        bool switched = switches.Contains(reached.Snapshot.Time);
        double stable = stepper.StableStep(trial, Record.StableStepTimesDegree / p, StepTolerance, switched);

        // A step that a landing cut very short says nothing about the next.
        double accurate = step < 0.25 * wanted ? wanted : step * Growth(trial.Error);

        // Toward an event the right step keeps shrinking, so Gustafsson's rule carries its trend on.
        double trend = stepper.FollowsTrend ? Math.Clamp(accurate / Record.AccurateStep, 0.5, 1) : 1;
        double longest = Math.Min((rejected > 0 ? 1 : 4) * wanted, switched ? ShortTime / p : stable);
        RunRecord updated = Record with
        {
            StepSize = Math.Min(trend * accurate, longest),
            AccurateStep = Math.Min(accurate, 4 * wanted),
            StableStepTimesDegree = stable * p,
            Pace = stepper.Change(start, reached) / step,
            AcceptedSteps = Record.AcceptedSteps + 1,
            RejectedSteps = Record.RejectedSteps + rejected,
        };
        reached = stepper.Adapted(reached, mayCoarsen: rejected == 0);
        Keep(reached, options.FixedStep is null ? trial.Error : 0, updated);
        return reached;
    }

    private (Trial? Trial, SolverFailure? Failure) Attempt(Stand start, double end)
    {
        double time = start.Snapshot.Time,
            tolerance = options.FixedStep is null ? StepTolerance : double.PositiveInfinity;
        try
        {
            return (stepper.Attempt(start, end, fraction => Amplitude(time, end, fraction), tolerance), null);
        }
        catch (SolverFailure failure)
        {
            return (null, new(failure.Status, Invariant($"{failure.Message.TrimEnd('.')} at t = {time:G6}.")));
        }
    }

    private double Growth(double error) => 0.85 * Math.Pow(StepTolerance / error, 1.0 / stepper.Order);

    // What is left of an exponential approach is its pace over its rate. The rate is the slowest that the parameters
    // allow, or the measured one if that is slower still, as it is near a fold.
    private bool HasSettled(double before, double earlierPace)
    {
        double slowest = Problem.Drops.Max(SlowestTime),
            measured = (Record.Last!.Time - before) / Math.Log(earlierPace / Record.Pace);
        double remaining = Record.Pace * (measured > 0 ? Math.Clamp(measured, slowest, 30 * slowest) : 30 * slowest);
        bool isConstant =
            before >= Problem.Field.Switches.DefaultIfEmpty(0).Max()
            && Problem.Field.AmplitudeAt(before) == Problem.Field.AmplitudeAt(options.EndTime);
        return isConstant && remaining <= 0.5 * accuracy.Tolerance;
    }

    private double SlowestTime(Drop drop)
    {
        double capillary = 1 / Problem.CapillaryRate(drop);
        double surfactant = drop.EquationOfState.IsClean
            ? 0
            : Math.Min(capillary / drop.EquationOfState.Elasticity, drop.Pe * drop.Radius * drop.Radius);
        return Math.Max(
            Math.Max(capillary, double.IsFinite(surfactant) ? surfactant : 0),
            Problem.Charging.RelaxationTime(drop)
        );
    }
}
