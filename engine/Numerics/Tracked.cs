namespace Ehd.Engine;

/// <summary>
/// A vector that can carry its derivatives by some unknowns, so that equations are written once and give their exact
/// Jacobian too. Arithmetic is entry by entry, and a vector of one entry stands for any length.
/// </summary>
/// <remarks>
/// The derivative is a sum of terms diag(scale) × basis. Arithmetic changes the scales alone, and only linear maps form
/// new matrices. Those are in <see cref="Scratch"/> memory, so the caller holds a scope open. A basis ends at the last
/// unknown that it depends on, so those that most depends on should come first.
/// </remarks>
internal sealed class Tracked
{
    private static readonly double[] Unscaled = [1];

    private Term[] terms;

    private Tracked(double[] values, Term[] terms) => (Values, this.terms) = (values, terms);

    public double[] Values { get; }

    public int Length => Values.Length;

    public bool Varies => terms.Length > 0;

    // The index of the first, if these are the unknowns themselves or a run of them.
    private int? FirstUnknown { get; init; }

    public double this[int index] => Values[index];

    public static implicit operator Tracked(double[] values) => new(values, []);

    public static implicit operator Tracked(double value) => new([value], []);

    public static Tracked operator -(Tracked a) => -1 * a;

    [MethodImpl(Hot)]
    public static Tracked operator +(Tracked a, Tracked b)
    {
        double[] sum = Spread(a.Values, b.Length);
        for (int i = 0, step = Step(b.Values); i < sum.Length; i++)
        {
            sum[i] += b.Values[i * step];
        }

        return new(sum, Merge(a.terms, b.terms));
    }

    [MethodImpl(Hot)]
    public static Tracked operator -(Tracked a, Tracked b)
    {
        double[] difference = Spread(a.Values, b.Length);
        for (int i = 0, step = Step(b.Values); i < difference.Length; i++)
        {
            difference[i] -= b.Values[i * step];
        }

        return new(difference, b.Varies ? Merge(a.terms, Scaled(b.terms, [-1])) : a.terms);
    }

    [MethodImpl(Hot)]
    public static Tracked operator *(Tracked a, Tracked b) =>
        new(Product(a.Values, b.Values), Merge(Scaled(a.terms, b.Values), Scaled(b.terms, a.Values)));

    public static Tracked operator /(Tracked a, Tracked b) => a * b.Map(static x => (1 / x, -1 / (x * x)));

    [MethodImpl(Hot)]
    public static Tracked operator *(Dense matrix, Tracked x)
    {
        double[] values = matrix.Times(x.Values);
        if (!x.Varies)
        {
            return values;
        }

        Dense slopes = x.Jacobian(),
            result = Dense.Temporary(matrix.Rows, slopes.Columns, clear: false);
        result.Multiply(matrix, slopes);
        return Of(values, result);
    }

    [MethodImpl(Hot)]
    public static Tracked operator *(Stencil stencil, Tracked x)
    {
        double[] values = stencil.Times(x.Values);
        if (!x.Varies)
        {
            return values;
        }

        Dense result = Dense.Temporary(values.Length, x.Width(), clear: false);
        for (int i = 0; i < values.Length; i++)
        {
            Span<double> row = Cleared(result, i);
            foreach ((int from, double weight) in stencil.Rows[i])
            {
                x.AddSlopes(from, weight, row);
            }
        }

        return Of(values, result);
    }

    /// <summary>The unknowns themselves.</summary>
    public static Tracked Unknowns(double[] values)
    {
        Dense identity = Dense.Temporary(values.Length, values.Length);
        for (int i = 0; i < values.Length; i++)
        {
            identity[i, i] = 1;
        }

        return new(values, [new(identity, Unscaled)]) { FirstUnknown = 0 };
    }

    /// <summary>The vectors one after another.</summary>
    [MethodImpl(Hot)]
    public static Tracked Join(params Tracked[] parts)
    {
        (int length, int width) = (0, 0);
        foreach (Tracked part in parts)
        {
            (length, width) = (length + part.Length, Math.Max(width, part.Width()));
        }

        double[] values = new double[length];
        for (int k = 0, at = 0; k < parts.Length; at += parts[k++].Length)
        {
            parts[k].Values.CopyTo(values, at);
        }

        if (width == 0)
        {
            return values;
        }

        Dense result = Dense.Temporary(length, width, clear: false);
        int row = 0;
        foreach (Tracked part in parts)
        {
            for (int i = 0; i < part.Length; i++)
            {
                part.AddSlopes(i, 1, Cleared(result, row++));
            }
        }

        return Of(values, result);
    }

    [MethodImpl(Hot)]
    public Tracked Slice(int from, int count) =>
        new(
            Values[from..(from + count)],
            Array.ConvertAll(terms, term => new Term(
                term.Basis.Rows == 1
                    ? term.Basis
                    : term.Basis.Part(from, count, 0, FirstUnknown + from + count ?? term.Basis.Columns),
                term.Scale.Length == 1 ? term.Scale : term.Scale[from..(from + count)]
            ))
        )
        {
            FirstUnknown = FirstUnknown + from,
        };

    /// <summary>A function of each entry, which gives its value and its slope.</summary>
    [MethodImpl(Hot)]
    public Tracked Map(Func<double, (double Value, double Slope)> function)
    {
        double[] values = new double[Length],
            slopes = new double[Length];
        for (int i = 0; i < values.Length; i++)
        {
            (values[i], slopes[i]) = function(Values[i]);
        }

        return Chain(values, slopes);
    }

    /// <summary>A function of each entry, whose values and slopes are known.</summary>
    public Tracked Chain(double[] values, double[] slopes) => new(values, Scaled(terms, slopes));

    /// <summary>Other values with the same derivative.</summary>
    public Tracked WithValues(double[] values) => new(values, terms);

    public Tracked Root() => Map(static x => (Math.Sqrt(x), 0.5 / Math.Sqrt(x)));

    public Tracked Exp() => Map(static x => (Math.Exp(x), Math.Exp(x)));

    /// <summary>One small matrix applied to each run of entries in turn.</summary>
    [MethodImpl(Hot)]
    public Tracked ByBlocks(Dense matrix)
    {
        int blocks = Length / matrix.Columns;
        double[] values = new double[blocks * matrix.Rows];
        for (int k = 0; k < blocks; k++)
        {
            for (int i = 0; i < matrix.Rows; i++)
            {
                values[k * matrix.Rows + i] = Vectors.Dot(matrix.Row(i), Values.Block(k, matrix.Columns));
            }
        }

        if (!Varies)
        {
            return values;
        }

        Dense slopes = Jacobian(),
            result = Dense.Temporary(values.Length, slopes.Columns, clear: false);
        for (int k = 0; k < blocks; k++)
        {
            result.Part(k * matrix.Rows, matrix.Rows).Multiply(matrix, slopes.Part(k * matrix.Columns, matrix.Columns));
        }

        return Of(values, result);
    }

    /// <summary>The solution of a linear system with this on the right.</summary>
    public Tracked SolvedBy(Lu system) =>
        Varies ? Of(system.Solve(Values), system.Solve(Jacobian())) : system.Solve(Values);

    /// <summary>
    /// The derivative, with a row for each entry, and less its last columns if they are zero. It is temporary, and must
    /// not be changed.
    /// </summary>
    [MethodImpl(Hot)]
    public Dense Jacobian()
    {
        if (terms is [{ Scale: [1] } only] && only.Basis.Rows == Length)
        {
            return only.Basis;
        }

        Dense result = Dense.Temporary(Length, Width(), clear: false);
        for (int i = 0; i < Length; i++)
        {
            AddSlopes(i, 1, Cleared(result, i));
        }

        terms = [new(result, Unscaled)];
        return result;
    }

    private static Tracked Of(double[] values, Dense jacobian) => new(values, [new(jacobian, Unscaled)]);

    // A row that is cleared just before it is summed is still in the first cache.
    [MethodImpl(Inline)]
    private static Span<double> Cleared(Dense matrix, int row)
    {
        Span<double> entries = matrix.PaddedRow(row);
        entries.Clear();
        return entries;
    }

    private static int Step(double[] values) => values.Length == 1 ? 0 : 1;

    [MethodImpl(Hot)]
    private static double[] Spread(double[] values, int length)
    {
        if (values.Length != 1)
        {
            return [.. values];
        }

        double[] spread = new double[length];
        Array.Fill(spread, values[0]);
        return spread;
    }

    [MethodImpl(Hot)]
    private static double[] Product(double[] a, double[] b)
    {
        double[] product = Spread(a, b.Length);
        for (int i = 0, step = Step(b); i < product.Length; i++)
        {
            product[i] *= b[i * step];
        }

        return product;
    }

    [MethodImpl(Hot)]
    private static Term[] Scaled(Term[] terms, double[] factors)
    {
        Term[] result = terms.Length == 0 ? terms : new Term[terms.Length];
        for (int i = 0; i < terms.Length; i++)
        {
            (Dense basis, double[] scale) = terms[i];
            result[i] = new(basis, scale == Unscaled ? factors : Product(scale, factors));
        }

        return result;
    }

    [MethodImpl(Hot)]
    private static Term[] Merge(Term[] first, Term[] second)
    {
        if (first.Length == 0 || second.Length == 0)
        {
            return first.Length == 0 ? second : first;
        }

        Term[] all = [.. first, .. second];
        int count = first.Length;
        foreach (Term term in second)
        {
            int same = 0;
            while (same < first.Length && first[same].Basis != term.Basis)
            {
                same++;
            }

            if (same < first.Length)
            {
                all[same] = new(term.Basis, ((Tracked)all[same].Scale + term.Scale).Values);
            }
            else
            {
                all[count++] = term;
            }
        }

        return all[..count];
    }

    [MethodImpl(Hot)]
    private int Width()
    {
        int width = 0;
        foreach (Term term in terms)
        {
            width = Math.Max(width, term.Basis.Columns);
        }

        return width;
    }

    [MethodImpl(Hot)]
    private void AddSlopes(int entry, double weight, Span<double> sum)
    {
        foreach ((Dense basis, double[] scale) in terms)
        {
            double factor = weight * scale[entry * Step(scale)];
            if (factor != 0)
            {
                Vectors.Add(factor, basis.PaddedRow(basis.Rows == 1 ? 0 : entry), sum);
            }
        }
    }

    private readonly record struct Term(Dense Basis, double[] Scale);
}
