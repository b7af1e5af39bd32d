using System.Numerics;
using System.Runtime.InteropServices;

namespace Ehd.Engine;

/// <summary>
/// Crout's factorisation in blocks, with row pivoting, so that nearly all the work is <see cref="Gemm"/>'s. The entries
/// off the diagonal are kept negated, which makes every update a sum.
/// </summary>
internal sealed class Lu
{
    private const int Block = Lanes;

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
                rest = n - k - width;
            matrix
                .Part(k, n - k, k, width)
                .Multiply(matrix.Part(k, n - k, 0, k), matrix.Part(0, k, k, width), add: true);
            EliminateColumns(k, width);
            if (rest > 0)
            {
                Dense right = matrix.Part(0, n, k + width, rest);
                SubstituteForward(right, k, width);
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
            SubstituteForward(x, k, Math.Min(Block, n - k));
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

    [MethodImpl(Hot)]
    private void SubstituteForward(Dense x, int k, int count)
    {
        x.Part(k, count).Multiply(factors.Part(k, count, 0, k), x.Part(0, k), add: true);
        for (int i = k + 1; i < k + count; i++)
        {
            for (int j = k; j < i; j++)
            {
                Vectors.Add(factors[i, j], x.Row(j), x.Row(i));
            }
        }
    }

    // The pivot's row is taken a whole block wide, with zeros before the pivot, so that each update is one vector's.
    [MethodImpl(Hot)]
    private void EliminateColumns(int first, int width)
    {
        Span<double> pivotRow = stackalloc double[Block];
        Span<Vector<double>> pivot = MemoryMarshal.Cast<double, Vector<double>>(pivotRow);
        Span<double> block = factors.From(0, first);
        int stride = factors.Stride;
        for (int c = 0, j = first; c < width; c++, j++)
        {
            (int best, double largest) = (j, 0);
            for (int i = j; i < order.Length; i++)
            {
                double size = Math.Abs(block[i * stride + c]);
                (best, largest) = size > largest ? (i, size) : (best, largest);
            }

            SwapRows(j, best);
            block.Slice(j * stride, Block).CopyTo(pivotRow);
            double scale = -1 / pivotRow[c];
            pivotRow[..(c + 1)].Clear();
            for (int i = j + 1; i < order.Length; i++)
            {
                double multiple = block[i * stride + c] * scale;
                Span<Vector<double>> row = MemoryMarshal.Cast<double, Vector<double>>(block.Slice(i * stride, Block));
                for (int k = 0; k < row.Length; k++)
                {
                    row[k] += multiple * pivot[k];
                }

                block[i * stride + c] = multiple;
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
}
