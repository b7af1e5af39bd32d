namespace Ehd.Engine;

/// <summary>
/// The flow kernels of <see cref="RingKernels"/> as a <see cref="Wall"/> reflects them: −J v + 2z ∇v_z + z² ∇²v, for a
/// target that lies z below it. Round a ring, each factor of <see cref="StokesletImageKernel"/> and
/// <see cref="StressletImageKernel"/> is linear in c = 1 − cos φ, so their products are sums of the Jₘₖ.
/// </summary>
internal static unsafe class RingImages
{
    /// <summary>Writes the two pairs of rows of the forces.</summary>
    [MethodImpl(Hot)]
    public static void Stokeslet<T>(RingKernels rings, double depth, double* rows)
        where T : struct, ISimd<T>
    {
        int n = rings.Count;
        T here = T.Of(rings.TargetRadius),
            twice = T.Of(2 * depth);
        for (int i = 0; i < n; i += T.Count)
        {
            T a = T.Load(rings.Apart + i),
                h = T.Load(rings.Apart + n + i),
                there = here - a,
                source = T.Of(depth) + h,
                mixed = twice * source,
                thrice = T.Of(3) * mixed;
            T j10 = rings.J<T>(0, i),
                j30 = rings.J<T>(2, i),
                j31 = rings.J<T>(3, i);

            // The moments of 1/r³ − 6 z z_source/r⁵, which multiplies x̂ (x̂·f).
            T m0 = T.Fma(thrice, rings.J<T>(5, i), j30),
                m1 = T.Fma(thrice, rings.J<T>(6, i), j31),
                m2 = T.Fma(thrice, rings.J<T>(7, i), rings.J<T>(4, i));
            T lift = source + source;
            T.Store(rows + i, mixed * (j30 - j31) - j10 + rings.J<T>(1, i) - a * a * (m0 - m1) + here * there * m2);
            T.Store(rows + n + i, lift * (a * j30 - here * j31) - h * (a * m0 - here * m1));
            T.Store(rows + 2 * n + i, default(T) - h * T.Fma(a, m0, there * m1) - twice * T.Fma(a, j30, there * j31));
            T.Store(rows + 3 * n + i, j10 + (mixed + (lift - twice) * h) * j30 - h * h * m0);
        }
    }

    /// <summary>Writes the two pairs of rows of the velocities, for rings with these two rows of dx/dt.</summary>
    [MethodImpl(Hot)]
    public static void Stresslet<T>(RingKernels rings, double depth, double* tangent, double* rows)
        where T : struct, ISimd<T>
    {
        int n = rings.Count;
        T here = T.Of(rings.TargetRadius),
            squared = T.Of(2 * depth * depth);
        for (int i = 0; i < n; i += T.Count)
        {
            T a = T.Load(rings.Apart + i),
                h = T.Load(rings.Apart + n + i),
                there = here - a,
                source = T.Of(depth) + h,
                mixed = T.Of(2 * depth) * source,
                lift = source + source;

            // −6 n ds/dt, and its product with x̂, which is height + slope × c.
            T outward = T.Of(6) * T.Load(tangent + n + i),
                upward = T.Of(-6) * T.Load(tangent + i),
                height = T.Fma(outward, a, upward * h),
                slope = default(T) - here * outward;
            T j50 = rings.J<T>(5, i),
                j51 = rings.J<T>(6, i),
                j52 = rings.J<T>(7, i);
            (T j70, T j71, T j72, T j73) = Seventh(rings, i, a, h);

            // The moments of that product over r⁵, and of it times 1/r⁵ − 10 z z_source/r⁷.
            T b0 = T.Fma(height, j50, slope * j51),
                b1 = T.Fma(height, j51, slope * j52),
                b2 = T.Fma(height, j52, slope * rings.J<T>(8, i)),
                fivefold = T.Of(5) * mixed;
            T m0 = T.Fma(fivefold, T.Fma(height, j70, slope * j71), b0),
                m1 = T.Fma(fivefold, T.Fma(height, j71, slope * j72), b1),
                m2 = T.Fma(fivefold, T.Fma(height, j72, slope * j73), b2);

            // Over r⁵: x̂·u for a radial u, that times cos φ, and the radial part of x̂.
            T along = a * j50 - here * j51,
                turned = along - a * j51 + here * j52,
                across = T.Fma(a, j50, there * j51);
            T.Store(
                rows + i,
                mixed * (b0 - b1 + outward * turned)
                    + squared * outward * across
                    - a * a * (m0 - m1)
                    + here * there * m2
            );
            T.Store(
                rows + n + i,
                mixed * upward * along
                    + squared * outward * h * j50
                    - h * (a * m0 - here * m1)
                    + lift * (a * b0 - here * b1)
            );
            T.Store(
                rows + 2 * n + i,
                mixed * outward * h * (j50 - j51) + squared * upward * across - h * T.Fma(a, m0, there * m1)
            );
            T.Store(rows + 3 * n + i, (mixed + lift * h) * b0 + (mixed + squared) * upward * h * j50 - h * h * m0);
        }
    }

    // J₇₀ to J₇₃: by recurrences near the target, and by the midpoint rule where those would lose digits.
    [MethodImpl(Inline)]
    private static (T, T, T, T) Seventh<T>(RingKernels rings, int i, T a, T h)
        where T : struct, ISimd<T>
    {
        T radius = T.Of(rings.TargetRadius) - a,
            near = T.Fma(a, a, h * h),
            spread = T.Of(2 * rings.TargetRadius) * radius,
            limit = T.Of(8) * spread;
        T j0 = default,
            j1 = default,
            j2 = default,
            j3 = default;
        if (T.AnyBelow(T.Of(7) * spread, near))
        {
            T weight = T.Of(0.5 / RingKernels.Versines.Length) * radius;
            foreach (double versine in RingKernels.Versines)
            {
                T c = T.Of(versine),
                    inverse = T.InverseRoot(T.Fma(spread, c, near)),
                    square = inverse * inverse,
                    term = weight * inverse * square * square * square;
                j0 += term;
                j1 = T.Fma(c, term, j1);
                j2 = T.Fma(c * c, term, j2);
                j3 = T.Fma(c * c * c, term, j3);
            }
        }

        T bySpread = T.InverseRoot(spread),
            byBoth = T.InverseRoot(near * T.Fma(T.Of(2), spread, near)),
            j50 = rings.J<T>(5, i);
        bySpread *= bySpread;
        T k0 = byBoth * byBoth * (T.Of(1.6) * (near + spread) * j50 - T.Of(0.6) * rings.J<T>(2, i)),
            k1 = (j50 - near * k0) * bySpread,
            k2 = (rings.J<T>(6, i) - near * k1) * bySpread,
            k3 = (rings.J<T>(7, i) - near * k2) * bySpread;
        return (
            T.Choose(limit, near, j0, k0),
            T.Choose(limit, near, j1, k1),
            T.Choose(limit, near, j2, k2),
            T.Choose(limit, near, j3, k3)
        );
    }
}
