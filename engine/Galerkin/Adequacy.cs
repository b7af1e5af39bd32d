namespace Ehd.Engine;

/// <summary>How well a degree resolves each drop of a snapshot in a run, and the degrees that follow from it.</summary>
internal sealed class Adequacy
{
    /// <summary>At a pinned p, a run goes on past the tolerance, for convergence studies, until the tail is this.</summary>
    public const double PinnedTail = 0.1;

    // A step is taken again past the first bar. In a crowd some drop would cross it at every step, so p rises at the
    // second. The third keeps p from going up and down, and the part that is cut off far below the tolerance.
    private static readonly Bar Needed = new(1, 1),
        Ahead = new(0.5, 1.25),
        Ample = new(0.03, 1.5);

    private readonly Problem problem;
    private readonly Accuracy accuracy;
    private readonly Snapshot snapshot;
    private readonly HarmonicForm form;
    private readonly Surface[] surfaces;
    private readonly SpectralTail[] tails;
    private readonly double[] clearances;

    /// <summary>The surfaces must stay as they are while this object is in use.</summary>
    public Adequacy(Problem problem, Accuracy accuracy, Snapshot snapshot, Surface[] surfaces)
    {
        (this.problem, this.accuracy, this.snapshot, this.surfaces) = (problem, accuracy, snapshot, surfaces);
        form = HarmonicForm.Of(snapshot);
        tails = [.. Drops.Select(drop => TailOf(problem, form, drop, form.DegreeOf(drop)))];
        double[] widest = [.. Drops.Select(drop => Ample.Gap * Narrowest(drop, Lower(drop) ?? form.DegreeOf(drop)))];
        Gap[] gaps = Gaps.OfEach(surfaces, problem.Cell, widest);
        clearances = [.. Drops.Select(drop => Math.Min(gaps[drop].Width, Height(drop, widest[drop])))];
    }

    private IEnumerable<int> Drops => Enumerable.Range(0, surfaces.Length);

    private double LargestTail => accuracy.Pinned is null ? accuracy.Tolerance : PinnedTail;

    /// <summary>The size of the highest harmonics on any drop.</summary>
    public static double Tail(Problem problem, HarmonicForm form) =>
        Enumerable.Range(0, form.Count).Max(drop => TailOf(problem, form, drop, form.DegreeOf(drop)).Size);

    /// <summary>Higher degrees if some drop needs one, and otherwise null.</summary>
    /// <exception cref="SolverFailure">That drop is at the highest.</exception>
    public Layout? Raised()
    {
        int[] rough = [.. Drops.Where(drop => !Meets(Needed, drop))];
        foreach (int drop in rough.Where(drop => accuracy.Above(form.DegreeOf(drop)) is null))
        {
            throw Failure(drop);
        }

        return rough.Length == 0 ? null : Anticipated();
    }

    /// <summary>The degrees for the next step. A change costs an evaluation, so a slight saving is left for later.</summary>
    public Layout Next(bool mayCoarsen)
    {
        static double Work(Layout layout) => layout.Bases.Sum(basis => Math.Pow(basis.Degree + 1, 4));
        Layout raised = Anticipated();
        if (!mayCoarsen)
        {
            return raised;
        }

        Layout lowered = raised.WithDegrees((drop, p) => Lower(drop) is int lower && IsAmple(drop, lower) ? lower : p);
        return !raised.IsSameAs(form.Layout) || Work(lowered) < 0.9 * Work(raised) ? lowered : raised;
    }

    // The largest harmonics from degree p − 1 up.
    private static SpectralTail TailOf(Problem problem, HarmonicForm form, int index, int p)
    {
        (Drop drop, Layout layout) = (problem.Drops[index], form.Layout);
        Basis basis = layout[index];

        // The velocity's tail counts by the ripple that it would raise against tension, before the shape shows it.
        double ripple = basis.Tail(layout.Vector(form.Velocity, index), p) / (4 * p * problem.CapillaryRate(drop)),
            shape = Math.Max(basis.Tail(layout.Vector(form.State.Position, index), p), ripple);
        SpectralTail largest = new(shape / Accuracy.Length(drop.Radius), Status.Unresolved, "shape");
        Consider(basis.Tail(form.ConcentrationOf(index), p), Status.Unresolved, "surfactant");
        if (problem.Charging.IsConvected)
        {
            double charge = basis.Tail(layout.Scalar(form.State.Charge, index), p) / (drop.Radius * drop.Radius);
            Consider(charge, Status.ChargeFront, "charge front");
        }

        return largest;

        void Consider(double size, Status status, string what) =>
            largest = size > largest.Size ? new(size, status, what) : largest;
    }

    private Layout Anticipated() =>
        form.Layout.WithDegrees(
            (drop, p) => Meets(accuracy.IsCrowd ? Ahead : Needed, drop) ? p : accuracy.Above(p) ?? p
        );

    private int? Lower(int drop) => accuracy.Pinned is null ? accuracy.Below(form.DegreeOf(drop)) : null;

    // A gap h has features of width √(a h), and the grid's spacing is about 3a/p.
    private double Narrowest(int drop, int p) => problem.Drops[drop].Radius / Math.Pow(p + 1, 2);

    private double Height(int drop, double within) =>
        problem.Floor.IsPresent ? Gaps.Height(surfaces[drop], within) : double.PositiveInfinity;

    private bool Meets(Bar bar, int drop) => Meets(bar, drop, form.DegreeOf(drop), tails[drop]);

    private bool IsAmple(int drop, int p) => Meets(Ample, drop, p, TailOf(problem, form, drop, p));

    private bool Meets(Bar bar, int drop, int p, SpectralTail tail) =>
        tail.Size <= bar.Tail * LargestTail && clearances[drop] >= bar.Gap * Narrowest(drop, p);

    private SolverFailure Failure(int drop)
    {
        (SpectralTail tail, int p, string name) = (tails[drop], form.DegreeOf(drop), problem.NameOf(drop));
        string when = Invariant($"cannot be resolved at t = {snapshot.Time:G6} with p = {p}");

        // A wider gap still takes the blame for a rough shape.
        bool isRoughShape = tail.Size > LargestTail && tail.Status == Status.Unresolved;
        double[] narrow = new double[surfaces.Length];
        narrow[drop] = isRoughShape ? 0.1 * problem.Drops.Max(one => one.Radius) : Narrowest(drop, p);
        Gap gap = Gaps.OfEach(surfaces, problem.Cell, narrow)[drop];
        double height = Height(drop, narrow[drop]),
            least = Math.Min(gap.Width, height);
        if (least < narrow[drop])
        {
            string between = gap.Width <= height ? gap.Between(problem) : $"{name} and the wall";
            return new(Status.GapUnresolved, Invariant($"The gap of {least:G3} between {between} {when}."));
        }

        string cause = Invariant($"its highest harmonics are {tail.Size:G2}, above {LargestTail:G2}."),
            advice = tail.Status == Status.ChargeFront ? $" {ChargeConvection.Advice}" : "";
        return new(tail.Status, $"The {tail.What} of {name} {when}: {cause}{advice}");
    }

    // The size of the highest harmonics, and the failure that they would be if p could not rise.
    private readonly record struct SpectralTail(double Size, Status Status, string What);

    // Factors on the largest tail and on the narrowest gap that a degree allows.
    private readonly record struct Bar(double Tail, double Gap);
}
