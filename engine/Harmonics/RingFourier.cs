namespace Ehd.Engine;

/// <summary>
/// The Fourier sums round a ring, and their transposes, for many fields side by side. The longitudes are ±φ + 2πk/r for
/// φ in a wedge, where the radix r is 2 or 8. The orders that are equal to ±c modulo r are summed on the wedge by a
/// dense product, and butterflies spread those sums round the ring.
/// </summary>
internal sealed unsafe class RingFourier
{
    private readonly (int Wave, int Depth, int Row, int Rows, PinnedBuffer Table)[] products;
    private readonly int wedge;
    private readonly bool isRadix8;

    public RingFourier(int order, int longitudes)
    {
        int quadrant = (longitudes + 3) / 4;
        isRadix8 = quadrant % 4 == 0 && order >= 12;
        wedge = isRadix8 ? quadrant / 4 : quadrant;
        double[] turns = [.. Enumerable.Range(0, wedge).Select(j => (j + 0.5) / (2 * quadrant))];
        double[] first = isRadix8
            ? [.. turns, .. turns.Select(t => 0.25 + t), .. turns.Select(t => 0.25 - t), .. turns.Select(t => 0.5 - t)]
            : turns;
        Phi = Array.ConvertAll<double, double>(
            [.. first, .. first.Select(t => -t), .. first.Select(t => 1 + t), .. first.Select(t => 1 - t)],
            static turn => Math.PI * turn
        );

        int radix = isRadix8 ? 8 : 2;
        int[] classes = isRadix8 ? [0, 4, 2, 1, 3] : [0, 1];
        int[] OrdersOf(int c) => [.. Enumerable.Range(0, order + 1).Where(m => (m - c) % radix == 0 || (m + c) % radix == 0)];
        int[] orders = [.. classes.SelectMany(OrdersOf)];
        Slots = [.. Enumerable.Range(0, order + 1).Select(m => Array.IndexOf(orders, m))];
        products = new (int, int, int, int, PinnedBuffer)[2 * classes.Length];
        for (int i = 0, row = 0; i < products.Length; row += products[i++].Rows)
        {
            (int sine, int c) = (i / classes.Length, classes[i % classes.Length]);
            int[] own = Array.FindAll(OrdersOf(c), m => m >= sine);
            int rows = 2 * c % radix == 0 ? wedge : 2 * wedge;
            PinnedBuffer table = new(rows * own.Length);
            for (int k = 0; k < rows * own.Length; k++)
            {
                // The first rows multiply cos(2πck/r), and any later ones sin(2πck/r).
                (int j, int m) = (k / own.Length, own[k % own.Length]);
                (double sin, double cos) = double.SinCosPi(m * turns[j % wedge]);
                table.Start[k] = j < wedge ? (sine == 0 ? cos : sin) : (m % radix == c ? 1 : -1) * (sine == 0 ? -sin : cos);
            }

            products[i] = (own.Length == 0 ? 0 : 2 * Slots[own[0]] + sine, own.Length, row, rows, table);
        }
    }

    /// <summary>The first quadrant's longitudes φ, and then −φ, π + φ and π − φ for each.</summary>
    public double[] Phi { get; }

    /// <summary>The waves of order m are in the rows 2 Slots[m] and the next. Order 0 comes first.</summary>
    public int[] Slots { get; }

    /// <summary>This many longitudes, or a few more where the higher radix was measured to make up for them.</summary>
    public static int Cheapest(int order, int longitudes)
    {
        (int least, int round) = ((longitudes + 3) / 4 * 4, (longitudes + 15) / 16 * 16);
        return order >= 24 && round <= 1.2 * least ? round : least;
    }

    /// <summary>The values round one ring.</summary>
    [MethodImpl(Hot)]
    public void ToRing<T>(double* waves, int width, double* ring)
        where T : struct, ISimd<T>
    {
        foreach ((int wave, int depth, int row, int rows, PinnedBuffer table) in products)
        {
            Strided factors = new(table.Start, depth, 1);
            Gemm.Multiply<T>(rows, depth, width, factors, waves + wave * width, 2 * width, ring + row * width, width);
        }

        if (isRadix8)
        {
            Butterflies.Spread16<T>(ring, wedge * width);
        }
        else
        {
            Butterflies.Spread4<T>(ring, wedge * width);
        }
    }

    /// <summary>The transpose of <see cref="ToRing"/>. It destroys the values.</summary>
    [MethodImpl(Hot)]
    public void FromRing<T>(double* ring, int width, double* waves)
        where T : struct, ISimd<T>
    {
        if (isRadix8)
        {
            Butterflies.Gather16<T>(ring, wedge * width);
        }
        else
        {
            Butterflies.Gather4<T>(ring, wedge * width);
        }

        foreach ((int wave, int depth, int row, int rows, PinnedBuffer table) in products)
        {
            Strided factors = new(table.Start, 1, depth);
            Gemm.Multiply<T>(depth, rows, width, factors, ring + row * width, width, waves + wave * width, 2 * width);
        }
    }
}
