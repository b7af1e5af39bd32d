namespace Ehd.Engine;

/// <summary>
/// The last stage of <see cref="RingFourier"/>, in place on blocks of one size. The first half of the blocks holds the
/// sums of the cosines, class by class, and the second those of the sines.
/// </summary>
internal static unsafe class Butterflies
{
    private const double RootOfHalf = 0.70710678118654752;

    /// <summary>The transpose of <see cref="Spread4"/>.</summary>
    [MethodImpl(Hot)]
    public static void Gather4<T>(double* ring, nint size)
        where T : struct, ISimd<T>
    {
        for (double* at = ring; at < ring + size; at += T.Count)
        {
            Four<T> sums = Four<T>.Load(at, size).Mixed();
            new Four<T>(sums.A, sums.C, sums.B, sums.D).Store(at, size);
        }
    }

    /// <summary>From the even and the odd orders to the four quadrants.</summary>
    [MethodImpl(Hot)]
    public static void Spread4<T>(double* ring, nint size)
        where T : struct, ISimd<T>
    {
        for (double* at = ring; at < ring + size; at += T.Count)
        {
            Mix(T.Load(at), T.Load(at + 2 * size), T.Load(at + size), T.Load(at + 3 * size), at, size);
        }
    }

    /// <summary>From the classes 0, 4, 2, 1 and 3 to the four wedges of each quadrant.</summary>
    [MethodImpl(Hot)]
    public static void Spread16<T>(double* ring, nint size)
        where T : struct, ISimd<T>
    {
        nint quadrant = 4 * size;
        for (double* at = ring; at < ring + size; at += T.Count)
        {
            Four<T> evenCos = Four<T>.Load(at, size).SpreadEven(),
                oddCos = Four<T>.Load(at + quadrant, size).SpreadOdd(),
                evenSin = Four<T>.Load(at + 2 * quadrant, size).SpreadEven(),
                oddSin = Four<T>.Load(at + 3 * quadrant, size).SpreadOdd();

            // The wedges are at φ, φ + π/4, −(φ + 7π/4) and −(φ + 6π/4).
            T zero = default;
            Mix(evenCos.A, evenSin.A, oddCos.A, oddSin.A, at, quadrant);
            Mix(evenCos.B, evenSin.B, oddCos.B, oddSin.B, at + size, quadrant);
            Mix(evenCos.D, zero - evenSin.D, zero - oddCos.D, oddSin.D, at + 2 * size, quadrant);
            Mix(evenCos.C, zero - evenSin.C, zero - oddCos.C, oddSin.C, at + 3 * size, quadrant);
        }
    }

    /// <summary>The transpose of <see cref="Spread16"/>.</summary>
    [MethodImpl(Hot)]
    public static void Gather16<T>(double* ring, nint size)
        where T : struct, ISimd<T>
    {
        nint quadrant = 4 * size;
        for (double* at = ring; at < ring + size; at += T.Count)
        {
            Four<T> a = Four<T>.Load(at, quadrant).Mixed(),
                b = Four<T>.Load(at + size, quadrant).Mixed(),
                d = Four<T>.Load(at + 2 * size, quadrant).Mixed(),
                c = Four<T>.Load(at + 3 * size, quadrant).Mixed();
            T zero = default;
            new Four<T>(a.A, b.A, c.A, d.A).GatherEven().Store(at, size);
            new Four<T>(a.C, b.C, zero - c.C, zero - d.C).GatherOdd().Store(at + quadrant, size);
            new Four<T>(a.B, b.B, zero - c.B, zero - d.B).GatherEven().Store(at + 2 * quadrant, size);
            new Four<T>(a.D, b.D, c.D, d.D).GatherOdd().Store(at + 3 * quadrant, size);
        }
    }

    [MethodImpl(Inline)]
    private static void Mix<T>(T evenCos, T evenSin, T oddCos, T oddSin, double* to, nint stride)
        where T : struct, ISimd<T> => new Four<T>(evenCos, evenSin, oddCos, oddSin).Mixed().Store(to, stride);

    private readonly record struct Four<T>(T A, T B, T C, T D)
        where T : struct, ISimd<T>
    {
        [MethodImpl(Inline)]
        public static Four<T> Load(double* from, nint stride) =>
            new(T.Load(from), T.Load(from + stride), T.Load(from + 2 * stride), T.Load(from + 3 * stride));

        [MethodImpl(Inline)]
        public void Store(double* to, nint stride)
        {
            T.Store(to, A);
            T.Store(to + stride, B);
            T.Store(to + 2 * stride, C);
            T.Store(to + 3 * stride, D);
        }

        /// <summary>The values at φ, −φ, π + φ and π − φ.</summary>
        [MethodImpl(Inline)]
        public Four<T> Mixed() => new(A + B + (C + D), A - B + (C - D), A + B - (C + D), A - B - (C - D));

        /// <summary>A + B cos πk + C cos(πk/2) + D sin(πk/2), for k from 0 to 3.</summary>
        [MethodImpl(Inline)]
        public Four<T> SpreadEven() => new(A + B + C, A - B + D, A + B - C, A - B - D);

        [MethodImpl(Inline)]
        public Four<T> GatherEven() => new(A + C + (B + D), A + C - (B + D), A - C, B - D);

        /// <summary>A cos(πk/4) + B sin(πk/4) + C cos(3πk/4) + D sin(3πk/4).</summary>
        [MethodImpl(Inline)]
        public Four<T> SpreadOdd() =>
            new(A + C, T.Of(RootOfHalf) * (B + D + (A - C)), B - D, T.Of(RootOfHalf) * (B + D - (A - C)));

        [MethodImpl(Inline)]
        public Four<T> GatherOdd()
        {
            T sum = T.Of(RootOfHalf) * (B + D),
                difference = T.Of(RootOfHalf) * (B - D);
            return new(A + difference, sum + C, A - difference, sum - C);
        }
    }
}
