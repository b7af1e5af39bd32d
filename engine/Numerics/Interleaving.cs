using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Ehd.Engine;

/// <summary>Moves up to 8 fields between separate runs, `stride` apart, and rows of 8 lanes, `row` apart.</summary>
internal static unsafe class Interleaving
{
    /// <summary>Scales the fields on the way, and zeroes the spare lanes.</summary>
    [MethodImpl(Hot)]
    public static void Pack(double* runs, nint stride, int fields, int length, double scale, double* rows, nint row)
    {
        for (nint i = 0; i < length && fields < Lanes; i++)
        {
            Unsafe.InitBlockUnaligned(rows + i * row, 0, Lanes * sizeof(double));
        }

        Transpose(runs, stride, fields, length, scale, rows, row);
    }

    [MethodImpl(Hot)]
    public static void Unpack(double* rows, nint row, int length, int fields, double* runs, nint stride) =>
        Transpose(rows, row, length, fields, 1, runs, stride);

    /// <summary>Fills rows of 8 from 8 runs that lie anywhere. Their length is a multiple of 4.</summary>
    [MethodImpl(Hot)]
    public static void Gather(double** runs, nint length, double* rows)
    {
        for (int lane = 0; lane < Lanes; lane += 4)
        {
            double* a = runs[lane],
                b = runs[lane + 1],
                c = runs[lane + 2],
                d = runs[lane + 3],
                to = rows + lane;
            for (nint i = 0; i < length && Avx.IsSupported; i += 4, to += 4 * Lanes)
            {
                Tile(
                    Vector256.Load(a + i),
                    Vector256.Load(b + i),
                    Vector256.Load(c + i),
                    Vector256.Load(d + i),
                    to,
                    Lanes
                );
            }

            for (nint i = 0; i < length && !Avx.IsSupported; i++, to += Lanes)
            {
                (to[0], to[1], to[2], to[3]) = (a[i], b[i], c[i], d[i]);
            }
        }
    }

    [MethodImpl(Inline)]
    private static void Tile(
        Vector256<double> a,
        Vector256<double> b,
        Vector256<double> c,
        Vector256<double> d,
        double* to,
        nint row
    )
    {
        (a, b, c, d) = (Avx.UnpackLow(a, b), Avx.UnpackHigh(a, b), Avx.UnpackLow(c, d), Avx.UnpackHigh(c, d));
        Avx.Permute2x128(a, c, 0x20).Store(to);
        Avx.Permute2x128(b, d, 0x20).Store(to + row);
        Avx.Permute2x128(a, c, 0x31).Store(to + 2 * row);
        Avx.Permute2x128(b, d, 0x31).Store(to + 3 * row);
    }

    [MethodImpl(Hot)]
    private static void Transpose(
        double* from,
        nint fromRow,
        nint rows,
        nint columns,
        double scale,
        double* to,
        nint toRow
    )
    {
        nint tiledRows = Avx.IsSupported ? rows & ~3 : 0,
            tiledColumns = columns & ~3;
        Vector256<double> factor = Vector256.Create(scale);

        // The long way goes inside, so that only four runs are open at once; their stride may put them all in one cache
        // set.
        (nint outer, nint outerFrom, nint outerTo, nint inner, nint innerFrom, nint innerTo) =
            rows < columns
                ? (tiledRows, fromRow, 1, tiledColumns, 1, toRow)
                : (tiledColumns, (nint)1, toRow, tiledRows, fromRow, (nint)1);
        for (nint i = 0; i < outer; i += 4)
        {
            double* source = from + i * outerFrom,
                target = to + i * outerTo;
            for (nint j = 0; j < inner; j += 4, source += 4 * innerFrom, target += 4 * innerTo)
            {
                Vector256<double> a = factor * Vector256.Load(source),
                    b = factor * Vector256.Load(source + fromRow);
                Vector256<double> c = factor * Vector256.Load(source + 2 * fromRow),
                    d = factor * Vector256.Load(source + 3 * fromRow);
                Tile(a, b, c, d, target, toRow);
            }
        }

        for (nint i = tiledColumns == columns ? tiledRows : 0; i < rows; i++)
        {
            for (nint j = i < tiledRows ? tiledColumns : 0; j < columns; j++)
            {
                to[j * toRow + i] = scale * from[i * fromRow + j];
            }
        }
    }
}
