namespace Ehd.Engine;

/// <summary>
/// A run with an estimate of the error that it accumulates. A rougher companion is run after it, and the distance
/// between their surfaces measures the companion's error, of which the run's own is a known share. If that is above the
/// tolerance, the run is made again, more finely.
/// </summary>
/// <param name="setting">The case.</param>
/// <param name="accuracy">The user's settings.</param>
/// <param name="options">The user's settings in time.</param>
/// <param name="stepperFor">The discretisation at given settings.</param>
internal sealed class CheckedRun(
    Setting setting,
    Accuracy accuracy,
    EvolutionOptions options,
    Func<Accuracy, EvolutionOptions, Stepper> stepperFor
)
{
    // Errors fall about as the tolerance does, so this share leaves a margin of nearly 4. At an event it is doubled.
    private const double Looseness = 15,
        Share = 0.25;

    // A film may burst by an instability that errors seed. Its error then falls only as the tolerance's logarithm.
    private const double HoleShare = 1.5;

    // The companion lands on no more of the samples than this.
    private const int MostCompared = 12;

    private const double EventSlack = 30,
        LeastTightening = 1e-4,
        FinestTolerance = 1e-12;

    /// <summary>The largest tolerance at which a run's companion can still be rougher.</summary>
    public double Roughest { get; init; } = Limits.MaxTolerance;

    public RunRecord ToEnd(RunRecord record)
    {
        for (RunRecord? earlier = null; ;)
        {
            bool isOver =
                record.Unchecked is { } ending
                && (ending.Reason != StopReason.EndTime || record.Last!.Time >= options.EndTime);
            record = isOver ? record : Plain(record with { Unchecked = null });
            if (record.Last is null || record.Unchecked is null)
            {
                return record;
            }

            record = Check(record);
            if (record.Status == Status.Cancelled)
            {
                return record;
            }

            // A finer run may meet the limits of resolution that a rougher one stayed within.
            if (record.StopReason == StopReason.Failed && record.Status != Status.TensionVanished)
            {
                return earlier is null
                    ? record
                    : earlier with
                    {
                        Message = $"{earlier.Message} A finer run stopped: {record.Message}",
                    };
            }

            // Whether a film bursts or just holds may turn on a small error, so a large excess at an event says little.
            // Nor does one from the roughest of companions.
            bool isVague = record.StopReason == StopReason.Event || record.Tightening * accuracy.Tolerance >= Roughest;
            double excess = Excess(record),
                factor = isVague ? 1 / Looseness : Math.Clamp(0.7 / excess, 0.003, 1 / Looseness),
                tightening = factor * record.Tightening;
            bool mayRefine =
                accuracy.Pinned is null
                && options.FixedStep is null
                && tightening >= LeastTightening
                && tightening * accuracy.Tolerance >= FinestTolerance;
            if (excess <= 1 || !mayRefine)
            {
                return record;
            }

            // The run can be its successor's companion, if it is rougher by just the right factor and ends where that
            // will.
            bool isCompanion = factor == 1 / Looseness && record.StopReason is (StopReason.EndTime or StopReason.Event);
            RunRecord? companion = isCompanion ? record with { Companion = null } : null;
            (earlier, record) = (
                record,
                new RunRecord
                {
                    Signature = record.Signature,
                    Tightening = tightening,
                    Companion = companion,
                }
            );
        }
    }

    // A slight error in a film or a neck moves its event in time, and the rest of the drop with it. So an event has
    // some slack, and one with many small features is not worth a second run.
    private double Excess(RunRecord record)
    {
        static double Slack(Snapshot state) =>
            state.Event is null ? 1
            : state.Degree < 200 ? EventSlack
            : double.PositiveInfinity;
        double largest = record.Samples.Append(record.Last!).Max(state => state.ErrorEstimate / Slack(state));
        return largest / Math.Max(accuracy.Tolerance, options.TimeTolerance ?? 0);
    }

    private Run Make(RunRecord record, double scale, Accuracy settings, EvolutionOptions stepping)
    {
        scale *= accuracy.Pinned is null ? setting.Problem.Buoyancy.Tightening(accuracy.Tolerance) : 1;
        double Scaled(double tolerance) => Math.Min(scale * Math.Min(tolerance, Roughest), 0.3);
        settings = settings.Within(
            Scaled(settings.Tolerance),
            stepping.TimeTolerance is double own ? Scaled(own) : null
        );
        stepping = stepping with { TimeTolerance = stepping.TimeTolerance is double given ? Scaled(given) : null };
        return new Run(setting, settings, stepping, stepperFor(settings, stepping), record);
    }

    // Until it is checked, a run that has ended counts as one that is still going, so that it can be resumed.
    private RunRecord Plain(RunRecord record)
    {
        RunRecord ended = Make(record, record.Tightening, accuracy, options).ToEnd();
        return ended.Last is null || ended.Status == Status.Cancelled
            ? ended
            : ended with
            {
                Unchecked = new(ended.Status, ended.StopReason, ended.Message),
                Status = Status.Ok,
                StopReason = StopReason.Running,
            };
    }

    private RunRecord Check(RunRecord record)
    {
        // A constant step is for measuring errors, and below the lowest degree there is no rougher run.
        Snapshot last = record.Last!;
        if (options.FixedStep is not null || accuracy.Pinned < Limits.MinDegree + 4 || last.Time == 0)
        {
            return Concluded(record, double.NaN);
        }

        double[] times = [.. record.Samples.Where(sample => sample.Event is null).Select(sample => sample.Time)];
        int stride = (times.Length + MostCompared - 1) / MostCompared;
        bool endsItself = last.Event is not null || record.Unchecked!.Status == Status.TensionVanished;
        RunRecord start = record.Companion ?? new RunRecord { Signature = [] };
        EvolutionOptions stepping = options with
        {
            EndTime = Math.Max(endsItself ? 1.5 * last.Time : last.Time, start.Last?.Time ?? 0),
            OutputTimes = [.. times.Where((_, i) => (times.Length - 1 - i) % stride == 0)],
            StopWhen = null,
            StopWhenSteady = false,
            OnStep = so => options.OnStep?.Invoke(new Evolution(record with { Companion = so.Record })),
        };
        RunRecord companion = Make(start, Looseness * record.Tightening, accuracy.Rougher(), stepping).ToEnd();
        record = record with { Companion = companion };
        if (companion.Status == Status.Cancelled)
        {
            return record with
            {
                Status = Status.Cancelled,
                StopReason = StopReason.Failed,
                Message = companion.Message,
            };
        }

        bool sharesEvent = last.Event is not null && companion.Last?.Event?.Kind == last.Event.Kind;
        return Concluded(
            WithEstimates(record, companion),
            sharesEvent ? Share * Math.Abs(companion.Last!.Time - last.Time) : double.NaN
        );
    }

    // Each snapshot gets the largest error up to the next one that was compared. Past the companion's end, the errors
    // of single steps are taken to grow as they did before it.
    private RunRecord WithEstimates(RunRecord record, RunRecord companion)
    {
        Snapshot[] all = [.. record.Samples, record.Last!];
        double[] errors = Array.ConvertAll(all, snapshot =>
            Error(snapshot, Counterpart(snapshot, record, companion))
        );

        // A run that needed refining magnifies its errors erratically, and may agree with its companion by chance.
        double largest = record.Tightening < 1 ? 0.01 * accuracy.Tolerance : 0,
            growth = 1;
        for (int i = 0; i < all.Length; i++)
        {
            int next = Array.FindIndex(errors, i, error => error >= 0);
            next = next > i && all[next].Event is not null ? -1 : next;
            growth = next == i && all[i].ErrorEstimate > 0 ? Math.Max(1, errors[i] / all[i].ErrorEstimate) : growth;
            double error = Math.Max(largest, next >= 0 ? errors[next] : growth * all[i].ErrorEstimate);
            double least = LeastGrowth(all[i].Event) * all[i].ErrorEstimate;
            (all[i], largest) = (all[i].WithEstimate(Math.Max(error, least)), error);
        }

        return record with
        {
            Samples = [.. all[..^1]],
            Last = all[^1],
        };
    }

    // An event is timed by a curvature or a thickness, which is less accurate than a position. Its error is at least
    // this many times that of one step, even where the companion happens to agree. A neck forgets its past.
    private static double LeastGrowth(RunEvent? met) =>
        met is null ? 1
        : met.Kind == Status.PinchOff ? 3
        : 10;

    private static Snapshot? Counterpart(Snapshot snapshot, RunRecord record, RunRecord companion) =>
        snapshot == record.Last
        && (
            companion.StopReason != StopReason.Failed
            || (companion.Status, record.Unchecked!.Status) is (Status.TensionVanished, Status.TensionVanished)
        )
            ? companion.Last
            : companion.Samples.Find(other => other.Time == snapshot.Time);

    // −1 if there is nothing to compare with. At a pinned p, the two runs' own estimates tell the share.
    private double Error(Snapshot snapshot, Snapshot? rough)
    {
        if (rough is null || rough.Drops.Count != snapshot.Drops.Count)
        {
            return -1;
        }

        double share = snapshot.Event?.Kind switch
        {
            _ when accuracy.Pinned is not null =>
                Math.Min(3 * snapshot.ErrorEstimate / (rough.ErrorEstimate + 1e-300), 1),
            null => Share,
            Status.Hole => HoleShare,
            _ => 2 * Share,
        };
        double unit = Accuracy.Length(setting.Problem.Drops.Min(drop => drop.Radius));
        return share * snapshot.DistanceTo(rough).Shape / unit;
    }

    private RunRecord Concluded(RunRecord record, double timeError)
    {
        (Status status, StopReason reason, string message) = record.Unchecked!;
        double estimate = record.Last!.ErrorEstimate;
        string miss = estimate <= accuracy.Tolerance || reason == StopReason.Event ? "" : accuracy.Miss(estimate);
        if (reason == StopReason.Event)
        {
            message +=
                estimate <= accuracy.Tolerance
                    ? ""
                    : Invariant(
                        $" The error in lengths has grown to about {estimate:G2} there, above tol = {accuracy.Tolerance}."
                    );
            message += double.IsNaN(timeError) ? "" : Invariant($" The error in t is about {timeError:G1}.");
        }

        return record with
        {
            Status = status == Status.Ok && miss.Length > 0 ? Status.NotConverged : status,
            StopReason = reason,
            Message = reason == StopReason.Failed ? message : $"{miss} {message}".Trim(),
            Unchecked = null,
        };
    }
}
