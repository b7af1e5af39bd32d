namespace Ehd.Engine;

/// <summary>
/// An equation of the second kind over all drops: each drop's unknown makes a density, one layer couples them all, and
/// each drop then finishes its own rows, with a sphere's exact inverse folded in. Phasors have two parts.
/// </summary>
internal abstract class DropEquation : LinearSystem
{
    // An own operator is inverted only this well, since its neighbours leave more than that behind.
    private const double OwnResidual = 0.01;

    // Below this anisotropy the sphere's inverse is as good.
    private const double Round = 1.5;

    private readonly Layer layer;
    private readonly int components;
    private readonly DropWork start,
        finish,
        invert;

    protected DropEquation(Boundary boundary, Layer layer, int parts)
    {
        (Boundary, this.layer, Parts, components) = (boundary, layer, parts, layer == Layer.Flux ? 1 : 3);
        (start, finish, invert) = (Start, Finish, Invert);
        Unknown = new double[parts * components * Layout.Count];
    }

    /// <summary>2 for phasors, and otherwise 1.</summary>
    public int Parts { get; }

    /// <summary>The last solution, from which the next solve starts.</summary>
    public double[] Unknown { get; }

    public int Iterations { get; private set; }

    public override bool HasBlocks => Layout.Drops > 1;

    /// <summary>With direct sums among a few drops, their own operators are most of the cost of the whole.</summary>
    public override bool HasPreconditioner => Boundary.IsFast && Array.Exists(Boundary.Surfaces, IsDeformed);

    protected Boundary Boundary { get; }

    protected Layout Layout => Boundary.Layout;

    [MethodImpl(Hot)]
    public override void Apply(ReadOnlySpan<double> x, Span<double> result, double slack)
    {
        Boundary.ForEachDrop(x, result, start);
        for (int part = 0; part < Parts; part++)
        {
            Span<double> field = result.Block(part, components * Layout.Count);
            Boundary.Add(layer, field, slack);
            Boundary.Project(field);
        }

        Boundary.ForEachDrop(x, result, finish);
    }

    /// <summary>Inverts each drop's own operator, roughly.</summary>
    public override void Precondition(ReadOnlySpan<double> x, Span<double> result) =>
        Boundary.ForEachDrop(x, result, invert);

    /// <summary>The largest of the drops' norms, so that more drops do not ask more of each.</summary>
    [MethodImpl(Hot)]
    public override double BlockNorm(ReadOnlySpan<double> x)
    {
        double largest = 0;
        for (int drop = 0; drop < Layout.Drops; drop++)
        {
            double sum = 0;
            for (int part = 0; part < Parts; part++)
            {
                sum += Vectors.Dot(x[Place(drop, part)], x[Place(drop, part)]);
            }

            largest = Math.Max(largest, sum);
        }

        return Math.Sqrt(largest);
    }

    /// <summary>The density of a drop's unknown. Here and below, a drop's parts follow one another.</summary>
    protected abstract void ToDensity(int drop, ReadOnlySpan<double> x, Span<double> density);

    /// <summary>Adds what a drop's rows hold beside the layer and the unknown itself.</summary>
    protected virtual void AddOwnTerms(int drop, ReadOnlySpan<double> x, Span<double> rows) { }

    /// <summary>Applies the inverse of a sphere's operator to one part.</summary>
    protected abstract void InvertSphere(int drop, Span<double> part);

    /// <summary>Sets the unknown from the right side, which is overwritten. With no layer they are the same.</summary>
    protected void SolveFor(Span<double> known, bool hasLayer, double tolerance, string name)
    {
        Boundary.ForEachDrop(default, known, (drop, _, field) =>
        {
            for (int part = 0; part < Parts; part++)
            {
                InvertSphere(drop, field[Place(drop, part)]);
            }
        });
        if (hasLayer && known.ContainsAnyExcept(0.0))
        {
            SolverFailure.UnlessSolved(Iterations = Gmres.Solve(this, known, Unknown, tolerance), name);
        }
        else
        {
            known.CopyTo(Unknown);
        }
    }

    [MethodImpl(Hot)]
    protected Span<double> Collect(Scratch scratch, ReadOnlySpan<double> field, int drop)
    {
        Span<double> own = scratch.Span(Parts * Size(drop));
        for (int part = 0; part < Parts; part++)
        {
            field[Place(drop, part)].CopyTo(own.Block(part, Size(drop)));
        }

        return own;
    }

    [MethodImpl(Hot)]
    protected void Deliver(ReadOnlySpan<double> own, int drop, Span<double> field)
    {
        for (int part = 0; part < Parts; part++)
        {
            own.Block(part, Size(drop)).CopyTo(field[Place(drop, part)]);
        }
    }

    private static bool IsDeformed(Surface surface) => surface.Anisotropy > Round;

    [MethodImpl(Inline)]
    private int Size(int drop) => components * Layout[drop].Count;

    [MethodImpl(Inline)]
    private Range Place(int drop, int part)
    {
        int first = components * (part * Layout.Count + Layout.Start(drop));
        return first..(first + Size(drop));
    }

    [MethodImpl(Hot)]
    private void Start(int drop, ReadOnlySpan<double> x, Span<double> result)
    {
        using Scratch scratch = new();
        Span<double> density = scratch.Span(Parts * Size(drop));
        ToDensity(drop, Collect(scratch, x, drop), density);
        Deliver(density, drop, result);
    }

    [MethodImpl(Hot)]
    private void Finish(int drop, ReadOnlySpan<double> x, Span<double> result)
    {
        using Scratch scratch = new();
        Span<double> rows = Collect(scratch, result, drop);
        FinishOwn(drop, Collect(scratch, x, drop), rows);
        Deliver(rows, drop, result);
    }

    [MethodImpl(Hot)]
    private void FinishOwn(int drop, ReadOnlySpan<double> x, Span<double> rows)
    {
        Vectors.Add(1, x, rows);
        AddOwnTerms(drop, x, rows);
        for (int part = 0; part < Parts; part++)
        {
            InvertSphere(drop, rows.Block(part, Size(drop)));
        }
    }

    // The rows stay in the cache through these few products.
    private void Invert(int drop, ReadOnlySpan<double> x, Span<double> result)
    {
        using Scratch scratch = new();
        Span<double> known = Collect(scratch, x, drop),
            solution = Collect(scratch, x, drop);
        if (IsDeformed(Boundary.Surfaces[drop]) && Boundary.HasRows(layer, drop))
        {
            Gmres.Solve((y, rows) => ApplyAlone(drop, y, rows), known, solution, OwnResidual * Vectors.Norm(known));
        }

        Deliver(solution, drop, result);
    }

    [MethodImpl(Hot)]
    private void ApplyAlone(int drop, ReadOnlySpan<double> x, Span<double> rows)
    {
        ToDensity(drop, x, rows);
        for (int part = 0; part < Parts; part++)
        {
            Boundary.ApplyOwn(layer, drop, rows.Block(part, Size(drop)));
        }

        FinishOwn(drop, x, rows);
    }
}
