namespace Ehd.Engine;

/// <summary>
/// The user's numerical settings, checked and with their defaults filled in, and the ladder of degrees.
/// </summary>
internal sealed class Accuracy
{
    private const int FewDrops = 12;

    // Odd degrees fill the lanes, and the even harmonics of a symmetric drop then reach degree p − 1.
    private static readonly int[] Ladder = [7, 11, 15, 19, 23, 27, 31, 39, 47, 55, 63, 79, 95, 111, 127];

    private readonly bool hasSeveralDrops;
    private int[] rungs;

    // The degree from which one more rung takes seconds.
    private int costly;

    /// <param name="options">The user's settings.</param>
    /// <param name="setting">The case.</param>
    /// <param name="tolerance">The default tolerance.</param>
    /// <param name="isLong">Whether many states are computed, so that the default ceiling is lower.</param>
    /// <param name="timeTolerance">The tolerance of the time steps, if they have their own.</param>
    public Accuracy(SolverOptions options, Setting setting, double tolerance, bool isLong, double? timeTolerance = null)
    {
        (Tolerance, Pinned) = (options.Tolerance ?? tolerance, options.Degree);
        RequireTolerance(Tolerance, "tol");
        RequireTolerance(timeTolerance ?? Tolerance, "The time tolerance");
        Inner = InnerFor(Tolerance, timeTolerance);
        Require.That(options.Threads >= 1, "threads", options.Threads, "at least 1");
        int limit = setting.IsAxial ? Limits.MaxDegree : Limits.MaxDegree3D;
        MayUsePanels = setting.IsAxial && Pinned is null && options.MaxDegree is null;
        Ceiling = Pinned ?? options.MaxDegree ?? DefaultCeiling(setting.IsAxial, isLong);
        int lowest = Pinned is null ? Ladder[1] : Limits.MinDegree;
        Require.That(
            Ceiling >= lowest && Ceiling <= limit,
            Pinned is null ? "The highest p" : "p",
            Ceiling,
            Invariant($"from {lowest} to {limit}{(setting.IsAxial ? "" : " in 3D")}")
        );
        (hasSeveralDrops, IsCrowd) = (setting.Problem.Drops.Count > 1, setting.Problem.Drops.Count > FewDrops);
        rungs = IsCrowd ? [.. Ladder.Append(9).Append(13).Order()] : Ladder;
        costly = setting.IsAxial ? 63 : 27;
        Require.That(
            options.FastSums != false || !setting.Problem.Cell.IsPresent,
            "The choice of fast sums",
            "off",
            "on or automatic in a box, whose far images have no direct sum"
        );
        Planes = options.UseSymmetry && !setting.IsAxial ? SymmetryPlanes.Of(setting.Problem) : default;
        FastSums = options.FastSums;
        Workers = new Workers(options.Threads, options.Cancellation);
    }

    public double Tolerance { get; private set; }

    public int? Pinned { get; private set; }

    public int Ceiling { get; private set; }

    /// <summary>
    /// Whether the case may be handed over to adaptive panels: it is axisymmetric, and the user set no p.
    /// </summary>
    public bool MayUsePanels { get; }

    /// <summary>Whether there are so many drops that the lowest degrees set the cost.</summary>
    public bool IsCrowd { get; }

    /// <summary>The planes that a case in 3D has at the start, and may use.</summary>
    public SymmetryPlanes Planes { get; }

    public bool? FastSums { get; }

    public Workers Workers { get; }

    public int Lowest => Math.Min(rungs[0], Ceiling);

    /// <summary>The error allowed in quadrature and linear solves.</summary>
    public double Inner { get; private set; }

    /// <summary>The degree whose solution measures the error at a pinned p.</summary>
    public static int Checking(int p) => p + Math.Max(4, p / 8 * 2);

    /// <summary>
    /// The unit for errors in a shape. It is the radius for a small drop, so that its D is as accurate as a large
    /// one's.
    /// </summary>
    public static double Length(double radius) => Math.Min(radius, 1);

    /// <summary>The rung below p, or null.</summary>
    public int? Below(int p) => p > rungs[0] ? Array.FindLast(rungs, rung => rung < p) : null;

    /// <summary>The same settings at another tolerance.</summary>
    public Accuracy Within(double tolerance, double? timeTolerance = null)
    {
        Accuracy other = (Accuracy)MemberwiseClone();
        (other.Tolerance, other.Inner) = (tolerance, InnerFor(tolerance, timeTolerance));
        return other;
    }

    /// <summary>
    /// The settings with a pinned p lowered. Among several drops many stay on the lowest rung, so one is added below it,
    /// or their error would go unseen.
    /// </summary>
    public Accuracy Rougher()
    {
        Accuracy other = (Accuracy)MemberwiseClone();
        (other.Pinned, other.Ceiling) = (Pinned - 4, Pinned - 4 ?? Ceiling);
        other.rungs = hasSeveralDrops ? [5, .. rungs] : rungs;
        return other;
    }

    /// <summary>
    /// The settings for <see cref="Converge"/>, whose rungs must be 4 apart for their difference to bound the error. A
    /// crowd of ellipsoids starts as low as its tolerance makes worth trying.
    /// </summary>
    public Accuracy ForComparing(Problem problem)
    {
        Accuracy other = (Accuracy)MemberwiseClone();
        bool mayStartLow = IsCrowd && problem.Drops.All(drop => drop.Shape.SemiAxes is not null);
        other.rungs = Tolerance switch
        {
            >= 1e-4 when mayStartLow => [3, .. Ladder],
            >= 1e-7 when mayStartLow => [5, 9, 13, 17, 21, 25, .. Ladder.Where(rung => rung > 27)],
            _ => Ladder,
        };
        return other;
    }

    /// <summary>
    /// The settings for harmonics that give up as soon as panels would be quicker, which is past this p.
    /// </summary>
    public Accuracy UpTo(int handOver)
    {
        Accuracy other = (Accuracy)MemberwiseClone();
        (other.Ceiling, other.costly) = (handOver, Ladder[2]);
        return other;
    }

    /// <summary>The rung above p, or null at the ceiling.</summary>
    public int? Above(int p) => p < Ceiling ? Math.Min(Array.Find(rungs, rung => rung > p), Ceiling) : null;

    /// <summary>
    /// Raises p from a first result until two in a row agree to the tolerance, and returns the finer with their
    /// difference. At a pinned p it returns the result there, with its difference from a finer one.
    /// </summary>
    public (T Result, double Estimate) Converge<T>(
        T first,
        int p,
        Func<T, int, T> refine,
        Func<T, T, double> difference,
        Func<T, Status> failure
    )
    {
        if (Pinned is int pinned)
        {
            T result = refine(first, pinned);
            return (result, difference(result, refine(result, Checking(pinned))));
        }

        double estimate = double.PositiveInfinity;
        int earlier = 0;
        T coarse = first;
        while (Above(p) is int next)
        {
            T fine = refine(coarse, next);
            (double previous, estimate) = (estimate, difference(coarse, fine));
            if (estimate <= Tolerance)
            {
                return (fine, estimate);
            }

            // The rate of convergence so far can show that the costly high degrees would not be enough either.
            bool hopeless =
                p >= costly
                && estimate * Math.Pow(Math.Min(estimate / previous, 1), 3.0 * (Ceiling - p) / (p - earlier))
                    > 100 * Tolerance;
            (coarse, earlier, p) = (fine, p, next);
            if (hopeless)
            {
                break;
            }
        }

        throw new SolverFailure(
            failure(coarse),
            Invariant($"The error is {estimate:G2} at p = {p}, and does not reach tol = {Tolerance} by p = {Ceiling}. ")
                + (failure(coarse) == Status.ChargeFront ? ChargeConvection.Advice : "A larger tol may do.")
        );
    }

    /// <summary>The status and message of a finished result.</summary>
    public (Status Status, string Message) Verdict(double estimate, string warning) =>
        estimate <= Tolerance ? (Status.Ok, warning) : (Status.NotConverged, Miss(estimate));

    /// <summary>What to say of an estimate above the tolerance.</summary>
    public string Miss(double estimate) =>
        Pinned is null
            ? Invariant(
                $"The error has grown to about {estimate:G2}, above tol = {Tolerance}, and finer runs do not mend it."
            )
            : Invariant(
                $"The error at p = {Pinned} is about {estimate:G2}, above tol = {Tolerance}. Raise p or tol, or leave p free."
            );

    private static double InnerFor(double tolerance, double? timeTolerance) =>
        Math.Max(1e-3 * Math.Min(tolerance, timeTolerance ?? tolerance), 1e-14);

    private static int DefaultCeiling(bool isAxial, bool isLong) =>
        (isAxial, isLong) switch
        {
            (true, true) => 63,
            (true, false) => Limits.MaxDegree,
            (false, true) => 39,
            (false, false) => Limits.MaxDegree3D,
        };

    private static void RequireTolerance(double value, string name) =>
        Require.That(
            value >= Limits.MinTolerance && value <= Limits.MaxTolerance,
            name,
            value,
            Invariant($"from {Limits.MinTolerance} to {Limits.MaxTolerance}")
        );
}
