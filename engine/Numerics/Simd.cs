using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Ehd.Engine;

/// <summary>
/// The operations that kernels need from a vector of doubles, so that each is written once for all widths.
/// </summary>
internal unsafe interface ISimd<T>
    where T : struct, ISimd<T>
{
    static abstract int Count { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T Of(double x);

    static abstract T Load(double* from);

    static abstract void Store(double* to, T a);

    /// <summary>a b + c.</summary>
    static abstract T Fma(T a, T b, T c);

    static abstract T InverseRoot(T a);

    /// <summary>The sum of the lanes.</summary>
    static abstract double Sum(T a);

    /// <summary>Whether a &lt; b in some lane.</summary>
    static abstract bool AnyBelow(T a, T b);

    /// <summary>Lane by lane, `below` where a &lt; b and `otherwise` elsewhere.</summary>
    static abstract T Choose(T a, T b, T below, T otherwise);
}

/// <summary>Work that <see cref="Simd.Dispatch"/> runs at the machine's vector width.</summary>
internal interface IVectorised
{
    void Run<T>()
        where T : struct, ISimd<T>;
}

internal static class Simd
{
    /// <summary>Data is laid out in groups of this many targets or fields, whatever the vector width.</summary>
    public const int Lanes = 8;

    /// <summary>
    /// Optimised at the first call: inside fsi, tiered compilation leaves hot loops slow for seconds.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public static int Batches(int count) => (count + Lanes - 1) / Lanes;

    /// <summary>The count, rounded up to whole groups of lanes.</summary>
    public static int Padded(int count) => Batches(count) * Lanes;

    [MethodImpl(Inline)]
    public static void Dispatch<TWork>(TWork work)
        where TWork : struct, IVectorised
    {
        if (Vector512.IsHardwareAccelerated)
        {
            work.Run<Simd512>();
        }
        else if (Vector256.IsHardwareAccelerated)
        {
            work.Run<Simd256>();
        }
        else if (Vector128.IsHardwareAccelerated)
        {
            work.Run<Simd128>();
        }
        else
        {
            work.Run<Simd64>();
        }
    }
}

internal readonly unsafe struct Simd512(Vector512<double> value) : ISimd<Simd512>
{
    private readonly Vector512<double> value = value;

    public static int Count => 8;

    [MethodImpl(Inline)]
    public static Simd512 operator +(Simd512 a, Simd512 b) => new(a.value + b.value);

    [MethodImpl(Inline)]
    public static Simd512 operator -(Simd512 a, Simd512 b) => new(a.value - b.value);

    [MethodImpl(Inline)]
    public static Simd512 operator *(Simd512 a, Simd512 b) => new(a.value * b.value);

    [MethodImpl(Inline)]
    public static Simd512 Of(double x) => new(Vector512.Create(x));

    [MethodImpl(Inline)]
    public static Simd512 Load(double* from) => new(Vector512.Load(from));

    [MethodImpl(Inline)]
    public static void Store(double* to, Simd512 a) => a.value.Store(to);

    [MethodImpl(Inline)]
    public static Simd512 Fma(Simd512 a, Simd512 b, Simd512 c) =>
        new(Vector512.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static double Sum(Simd512 a) => Vector512.Sum(a.value);

    [MethodImpl(Inline)]
    public static bool AnyBelow(Simd512 a, Simd512 b) => Vector512.LessThanAny(a.value, b.value);

    [MethodImpl(Inline)]
    public static Simd512 Choose(Simd512 a, Simd512 b, Simd512 below, Simd512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.value, b.value), below.value, otherwise.value));

    [MethodImpl(Inline)]
    public static Simd512 InverseRoot(Simd512 a)
    {
        if (!Avx512F.IsSupported)
        {
            return new(Vector512<double>.One / Vector512.Sqrt(a.value));
        }

        // With e = 1 − a y² below 2⁻¹³, the series for (1 − e)^(−1/2) through e³ is exact to rounding.
        Simd512 y = new(Avx512F.ReciprocalSqrt14(a.value));
        Simd512 e = new(Avx512F.FusedMultiplyAddNegated((a * y).value, y.value, Vector512<double>.One));
        return Fma(y * e, Fma(e, Fma(e, Of(0.3125), Of(0.375)), Of(0.5)), y);
    }
}

internal readonly unsafe struct Simd256(Vector256<double> value) : ISimd<Simd256>
{
    private readonly Vector256<double> value = value;

    public static int Count => 4;

    [MethodImpl(Inline)]
    public static Simd256 operator +(Simd256 a, Simd256 b) => new(a.value + b.value);

    [MethodImpl(Inline)]
    public static Simd256 operator -(Simd256 a, Simd256 b) => new(a.value - b.value);

    [MethodImpl(Inline)]
    public static Simd256 operator *(Simd256 a, Simd256 b) => new(a.value * b.value);

    [MethodImpl(Inline)]
    public static Simd256 Of(double x) => new(Vector256.Create(x));

    [MethodImpl(Inline)]
    public static Simd256 Load(double* from) => new(Vector256.Load(from));

    [MethodImpl(Inline)]
    public static void Store(double* to, Simd256 a) => a.value.Store(to);

    [MethodImpl(Inline)]
    public static Simd256 Fma(Simd256 a, Simd256 b, Simd256 c) =>
        new(Vector256.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static double Sum(Simd256 a) => Vector256.Sum(a.value);

    [MethodImpl(Inline)]
    public static bool AnyBelow(Simd256 a, Simd256 b) => Vector256.LessThanAny(a.value, b.value);

    [MethodImpl(Inline)]
    public static Simd256 Choose(Simd256 a, Simd256 b, Simd256 below, Simd256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.value, b.value), below.value, otherwise.value));

    [MethodImpl(Inline)]
    public static Simd256 InverseRoot(Simd256 a) => new(Vector256<double>.One / Vector256.Sqrt(a.value));
}

internal readonly unsafe struct Simd128(Vector128<double> value) : ISimd<Simd128>
{
    private readonly Vector128<double> value = value;

    public static int Count => 2;

    [MethodImpl(Inline)]
    public static Simd128 operator +(Simd128 a, Simd128 b) => new(a.value + b.value);

    [MethodImpl(Inline)]
    public static Simd128 operator -(Simd128 a, Simd128 b) => new(a.value - b.value);

    [MethodImpl(Inline)]
    public static Simd128 operator *(Simd128 a, Simd128 b) => new(a.value * b.value);

    [MethodImpl(Inline)]
    public static Simd128 Of(double x) => new(Vector128.Create(x));

    [MethodImpl(Inline)]
    public static Simd128 Load(double* from) => new(Vector128.Load(from));

    [MethodImpl(Inline)]
    public static void Store(double* to, Simd128 a) => a.value.Store(to);

    [MethodImpl(Inline)]
    public static Simd128 Fma(Simd128 a, Simd128 b, Simd128 c) =>
        new(Vector128.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static double Sum(Simd128 a) => Vector128.Sum(a.value);

    [MethodImpl(Inline)]
    public static bool AnyBelow(Simd128 a, Simd128 b) => Vector128.LessThanAny(a.value, b.value);

    [MethodImpl(Inline)]
    public static Simd128 Choose(Simd128 a, Simd128 b, Simd128 below, Simd128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.value, b.value), below.value, otherwise.value));

    [MethodImpl(Inline)]
    public static Simd128 InverseRoot(Simd128 a) => new(Vector128<double>.One / Vector128.Sqrt(a.value));
}

internal readonly unsafe struct Simd64(double value) : ISimd<Simd64>
{
    private readonly double value = value;

    public static int Count => 1;

    [MethodImpl(Inline)]
    public static Simd64 operator +(Simd64 a, Simd64 b) => new(a.value + b.value);

    [MethodImpl(Inline)]
    public static Simd64 operator -(Simd64 a, Simd64 b) => new(a.value - b.value);

    [MethodImpl(Inline)]
    public static Simd64 operator *(Simd64 a, Simd64 b) => new(a.value * b.value);

    [MethodImpl(Inline)]
    public static Simd64 Of(double x) => new(x);

    [MethodImpl(Inline)]
    public static Simd64 Load(double* from) => new(*from);

    public static void Store(double* to, Simd64 a) => *to = a.value;

    [MethodImpl(Inline)]
    public static Simd64 Fma(Simd64 a, Simd64 b, Simd64 c) => new(a.value * b.value + c.value);

    [MethodImpl(Inline)]
    public static double Sum(Simd64 a) => a.value;

    [MethodImpl(Inline)]
    public static bool AnyBelow(Simd64 a, Simd64 b) => a.value < b.value;

    [MethodImpl(Inline)]
    public static Simd64 Choose(Simd64 a, Simd64 b, Simd64 below, Simd64 otherwise) =>
        a.value < b.value ? below : otherwise;

    [MethodImpl(Inline)]
    public static Simd64 InverseRoot(Simd64 a) => new(1 / Math.Sqrt(a.value));
}
