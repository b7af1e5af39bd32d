namespace Ehd.Engine;

/// <summary>
/// One transform of up to 8 fields on a Gauss grid. A ring and its mirror image in the equator share the Legendre sums
/// over the even and the odd terms, and go through the Fourier stage side by side.
/// </summary>
internal readonly unsafe struct GridTransform(
    Grid grid,
    double* input,
    double* output,
    int fields,
    bool analysis,
    bool slope
) : IVectorised
{
    private const int Pair = 2 * Lanes,
        Block = 32;

    [MethodImpl(Hot)]
    public void Run<T>()
        where T : struct, ISimd<T>
    {
        using Scratch scratch = new();
        RingTransform rings = grid.Rings;
        int size = grid.Basis.Count,
            around = rings.Longitudes,
            wavesSize = rings.Waves * Lanes,
            northern = (rings.Rings + 1) / 2;
        double* packed = scratch.Pointer(size * Lanes),
            even = scratch.Pointer(2 * Block * wavesSize),
            odd = even + Block * wavesSize;
        double* waves = scratch.Pointer(2 * wavesSize),
            values = scratch.Pointer(around * Pair);
        if (!analysis)
        {
            Interleaving.Pack(input, size, fields, size, 1, packed, Lanes);
        }

        for (int first = 0; first < northern; first += Block)
        {
            int count = Math.Min(Block, northern - first);
            if (!analysis)
            {
                rings.ToWaves<T>(packed, Lanes, first, count, even, Terms.Even(slope));
                rings.ToWaves<T>(packed, Lanes, first, count, odd, Terms.Odd(slope));
            }

            for (int j = 0; j < count; j++)
            {
                int north = (first + j) * around,
                    south = grid.Count - around - north;
                if (analysis)
                {
                    // The equator is its own image, so each of its two copies has half the weight.
                    double weight = grid.Weights[north] / (north == south ? 2 : 1);
                    Interleaving.Pack(input + north, grid.Count, fields, around, weight, values, Pair);
                    Interleaving.Pack(input + south, grid.Count, fields, around, weight, values + Lanes, Pair);
                    rings.Fourier.FromRing<T>(values, Pair, waves);
                    SumAndDifference<T>(
                        waves,
                        waves + Lanes,
                        Pair,
                        even + j * wavesSize,
                        odd + j * wavesSize,
                        Lanes,
                        rings.Waves - 1
                    );
                }
                else
                {
                    SumAndDifference<T>(
                        even + j * wavesSize,
                        odd + j * wavesSize,
                        Lanes,
                        waves,
                        waves + Lanes,
                        Pair,
                        rings.Waves - 1
                    );
                    rings.Fourier.ToRing<T>(waves, Pair, values);
                    Interleaving.Unpack(values, Pair, around, fields, output + north, grid.Count);
                    Interleaving.Unpack(values + Lanes, Pair, around, fields, output + south, grid.Count);
                }
            }

            if (analysis)
            {
                rings.FromWaves<T>(even, Lanes, first, count, packed, Terms.Even(slope));
                rings.FromWaves<T>(odd, Lanes, first, count, packed, Terms.Odd(slope));
            }
        }

        if (analysis)
        {
            Interleaving.Unpack(packed, Lanes, size, fields, output, size);
        }
    }

    // Row 1 would be sin 0φ; it holds stale numbers, which are skipped since they may be slow denormals.
    [MethodImpl(Hot)]
    private static void SumAndDifference<T>(
        double* a,
        double* b,
        nint fromRow,
        double* sum,
        double* difference,
        nint toRow,
        int rows
    )
        where T : struct, ISimd<T>
    {
        for (nint row = 0; row < rows; row += row == 0 ? 2 : 1)
        {
            for (nint lane = 0; lane < Lanes; lane += T.Count)
            {
                T x = T.Load(a + row * fromRow + lane),
                    y = T.Load(b + row * fromRow + lane);
                T.Store(sum + row * toRow + lane, x + y);
                T.Store(difference + row * toRow + lane, x - y);
            }
        }
    }
}
