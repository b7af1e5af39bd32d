namespace Ehd.Engine;

/// <summary>A matrix by rows, each padded with zeros to whole groups of lanes. It may be a view of another.</summary>
internal sealed unsafe class Dense
{
    private readonly double[] storage;
    private readonly int start;

    /// <summary>A matrix of zeros.</summary>
    public Dense(int rows, int columns)
        : this(new double[rows * StrideFor(columns) + Lanes], 0, rows, columns, StrideFor(columns)) { }

    private Dense(double[] storage, int start, int rows, int columns, int stride) =>
        (this.storage, this.start, Rows, Columns, Stride) = (storage, start, rows, columns, stride);

    public int Rows { get; }

    public int Columns { get; }

    public int Stride { get; }

    public ref double this[int row, int column] => ref storage[start + row * Stride + column];

    /// <summary>A matrix in <see cref="Scratch"/> memory, so it must not outlive the open scope.</summary>
    public static Dense Temporary(int rows, int columns, bool clear = true)
    {
        ArraySegment<double> memory = Scratch.Borrow(rows * StrideFor(columns) + Lanes);
        if (clear)
        {
            memory.AsSpan().Clear();
        }

        return new Dense(memory.Array!, memory.Offset, rows, columns, StrideFor(columns));
    }

    public static Dense Of(int rows, int columns, Func<int, int, double> entry)
    {
        Dense result = new(rows, columns);
        for (int i = 0; i < rows * columns; i++)
        {
            result[i / columns, i % columns] = entry(i / columns, i % columns);
        }

        return result;
    }

    [MethodImpl(Inline)]
    public Span<double> Row(int row) => storage.AsSpan(start + row * Stride, Columns);

    /// <summary>A row with its padding.</summary>
    [MethodImpl(Inline)]
    public Span<double> PaddedRow(int row) => storage.AsSpan(start + row * Stride, Padded(Columns));

    /// <summary>
    /// A view. One that is written by a product must start and end on a group of lanes, or at the edge.
    /// </summary>
    public Dense Part(int row, int rows, int column, int columns) =>
        new(storage, start + row * Stride + column, rows, columns, Stride);

    /// <summary>All the memory from one entry on, in which rows are <see cref="Stride"/> apart.</summary>
    public Span<double> From(int row, int column) => storage.AsSpan(start + row * Stride + column);

    public Dense Part(int row, int rows) => Part(row, rows, 0, Columns);

    /// <summary>
    /// A copy that is not temporary, cut or filled with zeros to this many columns. It takes over the memory of a
    /// spare matrix, if that has enough.
    /// </summary>
    public Dense Copy(int columns, Dense? spare = null)
    {
        int length = Rows * StrideFor(columns) + Lanes;
        double[] memory = spare?.storage.Length >= length ? spare.storage : new double[spare is null ? length : 2 * length];
        memory.AsSpan(0, length).Clear();
        Dense copy = new(memory, 0, Rows, columns, StrideFor(columns));
        Part(0, Rows, 0, Math.Min(columns, Columns)).CopyTo(copy);
        return copy;
    }

    [MethodImpl(Hot)]
    public void CopyTo(Dense other)
    {
        for (int i = 0; i < Rows; i++)
        {
            Row(i).CopyTo(other.Row(i));
        }
    }

    /// <summary>This times a vector.</summary>
    [MethodImpl(Hot)]
    public double[] Times(ReadOnlySpan<double> x)
    {
        double[] result = new double[Rows];
        for (int i = 0; i < Rows; i++)
        {
            result[i] = Vectors.Dot(Row(i), x);
        }

        return result;
    }

    /// <summary>Sets this to a b, or adds a b to it.</summary>
    [MethodImpl(Hot)]
    public void Multiply(Dense a, Dense b, bool add = false)
    {
        fixed (
            double* left = &a[0, 0],
                right = &b[0, 0],
                result = &this[0, 0]
        )
        {
            Dispatch(new Product(a, left, right, b.Stride, result, this, add));
        }
    }

    // Rows that are a multiple of 256 bytes apart would share a few of the cache's sets.
    private static int StrideFor(int columns) => Padded(columns) + (Batches(columns) % 4 == 0 ? Lanes : 0);

    private readonly struct Product(Dense a, double* left, double* right, int stride, double* result, Dense c, bool add)
        : IVectorised
    {
        // A strip of b that is this deep stays in the first cache.
        private const int Depth = 128;

        [MethodImpl(Hot)]
        public void Run<T>()
            where T : struct, ISimd<T>
        {
            for (int k = 0; k < a.Columns; k += Depth)
            {
                Strided strip = new(left + k, a.Stride, 1);
                int depth = Math.Min(Depth, a.Columns - k),
                    width = Padded(c.Columns);
                Gemm.Multiply<T>(
                    a.Rows,
                    depth,
                    width,
                    strip,
                    right + k * stride,
                    stride,
                    result,
                    c.Stride,
                    add || k > 0
                );
            }
        }
    }
}
