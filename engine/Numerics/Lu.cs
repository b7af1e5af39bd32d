namespace Ehd.Engine;

/// <summary>
/// Crout's factorisation in blocks, with row pivoting, so that nearly all the work is <see cref="Gemm"/>'s. The entries
/// off the diagonal are kept negated, which makes every update a sum.
/// </summary>
internal sealed unsafe class Lu
{
    // The product is fastest on three blocks side by side, so the columns are updated in strips of that width.
    private const int Block = Lanes,
        Strip = 3 * Block;

    private readonly Dense factors;
    private readonly int[] order;

    /// <summary>Factorises a square matrix in place. If it is singular, solutions are not finite.</summary>
    [MethodImpl(Hot)]
    public Lu(Dense matrix)
    {
        int n = matrix.Rows;
        (factors, order) = (matrix, [.. Enumerable.Range(0, n)]);
        for (int k = 0; k < n; k += Block)
        {
            int width = Math.Min(Block, n - k),
                strip = k - k % Strip,
                end = Math.Min(strip + Strip, n);
            (int from, int columns) = k == strip ? (0, end - k) : (strip, width);
            Update(k, n - k, k, columns, from);
            fixed (double* block = &matrix[0, k])
            {
                Dispatch(new Elimination(this, block, k, width));
            }

            Update(k, width, k + width, end - k - width, strip);
            Update(k, width, end, n - end, 0);
            if (k + width < n)
            {
                SubstituteWithin(matrix.Part(0, n, k + width, n - k - width), k, width);
            }
        }

        for (int i = 0; i < n; i++)
        {
            Span<double> upper = matrix.Row(i)[(i + 1)..];
            Vectors.Scale(-1, upper, upper);
        }
    }

    [MethodImpl(Hot)]
    public double[] Solve(ReadOnlySpan<double> b)
    {
        double[] x = new double[order.Length];
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = b[order[i]] + Vectors.Dot(factors.Row(i)[..i], x);
        }

        for (int i = x.Length - 1; i >= 0; i--)
        {
            x[i] = (x[i] + Vectors.Dot(factors.Row(i)[(i + 1)..], x.AsSpan(i + 1))) / factors[i, i];
        }

        return x;
    }

    /// <summary>Solves for every column of b. The result is temporary.</summary>
    [MethodImpl(Hot)]
    public Dense Solve(Dense b)
    {
        int n = order.Length;
        Dense x = Dense.Temporary(n, b.Columns);
        for (int i = 0; i < n; i++)
        {
            b.Row(order[i]).CopyTo(x.Row(i));
        }

        for (int k = 0; k < n; k += Block)
        {
            int count = Math.Min(Block, n - k);
            x.Part(k, count).Multiply(factors.Part(k, count, 0, k), x.Part(0, k), add: true);
            SubstituteWithin(x, k, count);
        }

        for (int end = n; end > 0; end -= Block)
        {
            int k = Math.Max(end - Block, 0);
            if (end < n)
            {
                x.Part(k, end - k).Multiply(factors.Part(k, end - k, end, n - end), x.Part(end, n - end), add: true);
            }

            for (int i = end - 1; i >= k; i--)
            {
                for (int j = i + 1; j < end; j++)
                {
                    Vectors.Add(factors[i, j], x.Row(j), x.Row(i));
                }

                Vectors.Scale(1 / factors[i, i], x.Row(i), x.Row(i));
            }
        }

        return x;
    }

    // Adds to a part of the matrix what the pivots from `from` up to its first row do to it.
    [MethodImpl(Hot)]
    private void Update(int row, int rows, int column, int columns, int from)
    {
        if (columns > 0 && from < row)
        {
            factors
                .Part(row, rows, column, columns)
                .Multiply(
                    factors.Part(row, rows, from, row - from),
                    factors.Part(from, row - from, column, columns),
                    add: true
                );
        }
    }

    [MethodImpl(Hot)]
    private void SubstituteWithin(Dense x, int k, int count)
    {
        for (int i = k + 1; i < k + count; i++)
        {
            for (int j = k; j < i; j++)
            {
                Vectors.Add(factors[i, j], x.Row(j), x.Row(i));
            }
        }
    }

    [MethodImpl(Hot)]
    private void SwapRows(int a, int b)
    {
        if (a != b)
        {
            using Scratch scratch = new();
            Span<double> spare = scratch.Span(order.Length);
            factors.Row(a).CopyTo(spare);
            factors.Row(b).CopyTo(factors.Row(a));
            spare.CopyTo(factors.Row(b));
            (order[a], order[b]) = (order[b], order[a]);
        }
    }

    // One block of columns. A row takes its multiplier and its update in one product, and the next pivot is sought in
    // the same pass.
    private readonly struct Elimination(Lu owner, double* block, int first, int width) : IVectorised
    {
        [MethodImpl(Hot)]
        public void Run<T>()
            where T : struct, ISimd<T>
        {
            double* kept = stackalloc double[2 * Block],
                pivot = kept + Block;
            (nint stride, int n) = (owner.factors.Stride, owner.order.Length);
            int best = first;
            for (int i = first; i < n; i++)
            {
                best = Math.Abs(block[i * stride]) > Math.Abs(block[best * stride]) ? i : best;
            }

            for (int c = 0, j = first; c < width; c++, j++)
            {
                owner.SwapRows(j, best);
                double* row = block + j * stride;
                double scale = -1 / row[c],
                    largest = 0;
                for (int k = 0; k < Block; k++)
                {
                    (kept[k], pivot[k]) = k == c ? (0, scale) : (1, k > c ? scale * row[k] : 0);
                }

                int next = Math.Min(c + 1, Block - 1);
                best = j + 1;
                for (int i = j + 1; i < n; i++)
                {
                    row += stride;
                    double entry = row[c],
                        size = Math.Abs(row[next] + entry * pivot[next]);
                    if (size > largest)
                    {
                        (best, largest) = (i, size);
                    }

                    for (int k = 0; k < Block; k += T.Count)
                    {
                        T.Store(row + k, T.Fma(T.Of(entry), T.Load(pivot + k), T.Load(kept + k) * T.Load(row + k)));
                    }
                }
            }
        }
    }
}
