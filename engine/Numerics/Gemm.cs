namespace Ehd.Engine;

/// <summary>
/// A table of numbers whose entry (i, k) is at Start[i Row + k Column]. Swapping the strides transposes it.
/// </summary>
internal readonly unsafe struct Strided(double* start, nint row, nint column)
{
    public readonly double* Start = start;
    public readonly nint Row = row;
    public readonly nint Column = column;

    public Strided Transpose => new(Start, Column, Row);
}

/// <summary>
/// The dense product behind every transform and rotation. MathNet's reaches a twentieth of its speed.
/// </summary>
internal static unsafe class Gemm
{
    /// <summary>
    /// C = A B, or C += A B, for A of rows × depth. The rows of B and C hold a multiple of 8 numbers, `width`.
    /// </summary>
    [MethodImpl(Inline)]
    public static void Multiply<T>(
        int rows,
        int depth,
        int width,
        Strided a,
        double* b,
        nint bRow,
        double* c,
        nint cRow,
        bool add = false
    )
        where T : struct, ISimd<T>
    {
        Operands operands = new()
        {
            Rows = rows,
            Depth = depth,
            A = a,
            B = b,
            BRow = bRow,
            C = c,
            CRow = cRow,
            Add = add,
        };
        Columns<T>(&operands, width);
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Columns<T>(Operands* o, int width)
        where T : struct, ISimd<T>
    {
        int column = 0;
        for (; column + 3 * T.Count <= width; column += 3 * T.Count)
        {
            Panel<T, Three>(o, column);
        }

        if (column + 2 * T.Count == width)
        {
            Panel<T, Two>(o, column);
        }
        else if (column < width)
        {
            Panel<T, One>(o, column);
        }
    }

    [MethodImpl(Inline)]
    private static void Panel<T, TWide>(Operands* o, int column)
        where T : struct, ISimd<T>
        where TWide : struct, ISize
    {
        int whole = o->Rows & ~3;
        if (whole > 0)
        {
            Blocks<T, Four, TWide>(o, 0, whole, column);
        }

        switch (o->Rows & 3)
        {
            case 1:
                Blocks<T, One, TWide>(o, whole, o->Rows, column);
                break;
            case 2:
                Blocks<T, Two, TWide>(o, whole, o->Rows, column);
                break;
            case 3:
                Blocks<T, Three, TWide>(o, whole, o->Rows, column);
                break;
            default:
                break;
        }
    }

    // 4 rows × 3 vectors of sums, 3 vectors of B and one of A fill the 16 registers of AVX2. The sizes are types so
    // that the JIT removes the branches.
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Blocks<T, THigh, TWide>(Operands* o, nint row, nint end, nint column)
        where T : struct, ISimd<T>
        where THigh : struct, ISize
        where TWide : struct, ISize
    {
        nint aRow = o->A.Row,
            aColumn = o->A.Column,
            bRow = o->BRow,
            aRow3 = 3 * aRow;
        for (; row < end; row += THigh.Value)
        {
            Sums<T, TWide> s0 = default,
                s1 = default,
                s2 = default,
                s3 = default;
            double* a = o->A.Start + row * aRow;
            double* b = o->B + column;
            for (int k = o->Depth; k > 0; k--, a += aColumn, b += bRow)
            {
                T b0 = T.Load(b);
                T b1 = TWide.Value > 1 ? T.Load(b + T.Count) : default;
                T b2 = TWide.Value > 2 ? T.Load(b + 2 * T.Count) : default;
                s0.Add(T.Of(*a), b0, b1, b2);
                if (THigh.Value > 1)
                {
                    s1.Add(T.Of(a[aRow]), b0, b1, b2);
                }
                if (THigh.Value > 2)
                {
                    s2.Add(T.Of(a[2 * aRow]), b0, b1, b2);
                }
                if (THigh.Value > 3)
                {
                    s3.Add(T.Of(a[aRow3]), b0, b1, b2);
                }
            }

            nint cRow = o->CRow;
            double* c = o->C + row * cRow + column;
            bool add = o->Add;
            s0.Store(c, add);
            if (THigh.Value > 1)
            {
                s1.Store(c + cRow, add);
            }
            if (THigh.Value > 2)
            {
                s2.Store(c + 2 * cRow, add);
            }
            if (THigh.Value > 3)
            {
                s3.Store(c + 3 * cRow, add);
            }
        }
    }

    private struct Operands
    {
        public int Rows,
            Depth;
        public Strided A;
        public double* B,
            C;
        public nint BRow,
            CRow;
        public bool Add;
    }

    private struct Sums<T, TWide>
        where T : struct, ISimd<T>
        where TWide : struct, ISize
    {
        private T first,
            second,
            third;

        [MethodImpl(Inline)]
        public void Add(T a, T b0, T b1, T b2)
        {
            first = T.Fma(a, b0, first);
            if (TWide.Value > 1)
            {
                second = T.Fma(a, b1, second);
            }
            if (TWide.Value > 2)
            {
                third = T.Fma(a, b2, third);
            }
        }

        [MethodImpl(Inline)]
        public void Store(double* c, bool add)
        {
            if (add)
            {
                first += T.Load(c);
                if (TWide.Value > 1)
                {
                    second += T.Load(c + T.Count);
                }
                if (TWide.Value > 2)
                {
                    third += T.Load(c + 2 * T.Count);
                }
            }

            T.Store(c, first);
            if (TWide.Value > 1)
            {
                T.Store(c + T.Count, second);
            }
            if (TWide.Value > 2)
            {
                T.Store(c + 2 * T.Count, third);
            }
        }
    }
}
