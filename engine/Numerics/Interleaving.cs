using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Ehd.Engine;

/// <summary>Moves up to 8 fields between separate runs, `stride` apart, and rows of 8 lanes.</summary>
internal static unsafe class Interleaving
{
    /// <summary>Scales the fields on the way, and zeroes the spare lanes.</summary>
    [MethodImpl(Hot)]
    public static void Pack(double* runs, nint stride, int fields, int length, double scale, double* rows)
    {
        if (fields < Lanes)
        {
            new Span<double>(rows, length * Lanes).Clear();
        }

        Transpose(runs, stride, fields, length, scale, rows, Lanes);
    }

    [MethodImpl(Hot)]
    public static void Unpack(double* rows, int length, int fields, double* runs, nint stride) =>
        Transpose(rows, Lanes, length, fields, 1, runs, stride);

    [MethodImpl(Hot)]
    private static void Transpose(double* from, nint fromRow, nint rows, nint columns, double scale, double* to, nint toRow)
    {
        nint tiledRows = Avx.IsSupported ? rows & ~3 : 0, tiledColumns = columns & ~3;
        Vector256<double> factor = Vector256.Create(scale);
        for (nint i = 0; i < tiledRows; i += 4)
        {
            for (nint j = 0; j < tiledColumns; j += 4)
            {
                double* source = from + i * fromRow + j, target = to + j * toRow + i;
                Vector256<double> a = factor * Vector256.Load(source), b = factor * Vector256.Load(source + fromRow);
                Vector256<double> c = factor * Vector256.Load(source + 2 * fromRow), d = factor * Vector256.Load(source + 3 * fromRow);
                (a, b, c, d) = (Avx.UnpackLow(a, b), Avx.UnpackHigh(a, b), Avx.UnpackLow(c, d), Avx.UnpackHigh(c, d));
                Avx.Permute2x128(a, c, 0x20).Store(target);
                Avx.Permute2x128(b, d, 0x20).Store(target + toRow);
                Avx.Permute2x128(a, c, 0x31).Store(target + 2 * toRow);
                Avx.Permute2x128(b, d, 0x31).Store(target + 3 * toRow);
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
