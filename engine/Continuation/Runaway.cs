namespace Ehd.Engine;

/// <summary>
/// What a drop does where its branch of steady shapes ends: a rough run in time, in a stronger field.
/// </summary>
/// <param name="problem">The case.</param>
/// <param name="end">The Ca_E at which the branch ends.</param>
/// <param name="stronger">The Ca_E of the run.</param>
/// <param name="effort">The work that is left.</param>
internal sealed class Runaway(SteadyProblem problem, double end, double stronger, Effort effort)
{
    private const double Tolerance = 1e-2;

    // A drop that passes this many radii in length or width, still growing, is not followed further.
    private const double Longest = 40;

    private double calm = 0.02,
        earlierPace;
    private SteadyPoint? settled;

    /// <summary>The stable shape on which the drop settles, or null if the discretisation cannot follow it.</summary>
    /// <exception cref="SolverFailure">It runs away, or cannot be resolved.</exception>
    public SteadyPoint? Settle(SteadyLevel level, double[] z)
    {
        Setting setting = new(problem.Setting.Problem with { CaE = stronger }, useSymmetry: true);
        Accuracy accuracy = problem.Accuracy.Within(Tolerance);
        if (level.Release(z, setting, accuracy) is not Release release)
        {
            return null;
        }

        double time = 1 / setting.Problem.CapillaryRate(problem.Drop),
            longest = Math.Max(Longest * problem.Drop.Radius, 1.5 * Extent(release.Start));
        Run? run = null;
        EvolutionOptions options = new()
        {
            EndTime = 1e9 * time,
            StopWhen = now =>
            {
                effort.Spend(1, now.Degree);
                return Extent(now) > longest || HasSettled(release, run!.Record, time) || effort.IsSpent;
            },
        };
        RunRecord start = new()
        {
            Signature = [],
            Last = release.Start,
            StepSize = 0.3 * time,
        };
        run = new Run(setting, accuracy, options, release.Stepper, start) { MayOvershoot = true };
        RunRecord last = run.ToEnd();
        return settled ?? throw Verdict(last, Extent(last.Last!) > longest);
    }

    private static double Extent(Snapshot snapshot)
    {
        Gauge drop = snapshot.Drops[0].Gauge;
        return Math.Max(drop.Width(Vec3.UnitZ), drop.GreatestWidthAcross(Vec3.UnitZ));
    }

    // Once the drop is slow, Newton's method is quicker than waiting. It may be slow only because a fold is near.
    private bool HasSettled(Release release, RunRecord run, double time)
    {
        (bool isSlowing, earlierPace) = (run.Pace < earlierPace, run.Pace);
        if (!isSlowing || run.Pace * time > calm)
        {
            return false;
        }

        calm = 0.2 * run.Pace * time;
        settled = release
            .Adopt(run.Last!)
            .Select(guess => Stable(guess.Level, guess.Z))
            .FirstOrDefault(point => point is not null);
        return settled is not null;
    }

    // Caps that a clean part separates trade surfactant exponentially slowly, so their end may still be far off.
    private SteadyPoint? Stable(SteadyLevel level, double[] guess) =>
        Newton.Solve(level, guess, null, 1e-6) is SteadyPoint point
        && (level.Apart(point.Z, guess) < level.Stride || (!problem.Law.IsClean && calm < 3e-4))
        && Stability.GrowthRate(problem, point, mayBeMirrored: true) < 0
            ? point
            : null;

    private SolverFailure Verdict(RunRecord run, bool isLong)
    {
        Snapshot last = run.Last!;
        string beyond = Invariant($"The steady shapes end near CaE = {end:G4}. At CaE = {stronger:G4}");
        double size = Extent(last) / problem.Drop.Radius;
        string grows = last.Drops[0].AspectRatio > 1 ? "lengthens" : "spreads";
        string? fate = run.Status switch
        {
            Status.PinchOff => "pinches off: a neck thins to a hundredth of its radius",
            Status.PointedTip => last.Drops[0].AspectRatio > 1
                ? "forms a pointed tip"
                : "forms a pointed tip or a sharp rim",
            Status.Hole => "opens a hole",
            Status.Ok when isLong => Invariant(
                $"{grows} without end, as far as it was followed: it is still growing at {size:F0} radii"
            ),
            _ => null,
        };
        if (fate is not null)
        {
            return new(Status.NoSteadyShape, $"{beyond} the drop {fate}.");
        }

        return run.Status switch
        {
            Status.Ok => new(
                Status.Unresolved,
                Invariant($"{beyond} the drop neither settles nor runs away by t = {last.Time:G4}, ")
                    + "which is as far as it was followed. A run in a rising field has no such limit."
            ),
            Status.Cancelled => new(run.Status, run.Message),
            _ => new(run.Status, $"{beyond}, it was run in time. {run.Message}"),
        };
    }
}
