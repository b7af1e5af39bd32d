namespace Ehd.Engine;

/// <summary>Three vectors of lanes: the components of one point or vector in each lane.</summary>
internal unsafe struct Triple<T>(T x, T y, T z)
    where T : struct, ISimd<T>
{
    public T X = x,
        Y = y,
        Z = z;

    [MethodImpl(Inline)]
    public static Triple<T> Read<TRead>(double* from, nint stride)
        where TRead : struct, IRead =>
        new(TRead.At<T>(from), TRead.At<T>(from + stride), TRead.At<T>(from + 2 * stride));

    /// <summary>Stores into 3 rows of 8.</summary>
    [MethodImpl(Inline)]
    public readonly void Write(double* to)
    {
        T.Store(to, X);
        T.Store(to + Lanes, Y);
        T.Store(to + 2 * Lanes, Z);
    }

    [MethodImpl(Inline)]
    public readonly T Dot(Triple<T> other) => T.Fma(X, other.X, T.Fma(Y, other.Y, Z * other.Z));

    [MethodImpl(Inline)]
    public void Add(T scale, Triple<T> other)
    {
        X = T.Fma(scale, other.X, X);
        Y = T.Fma(scale, other.Y, Y);
        Z = T.Fma(scale, other.Z, Z);
    }
}

/// <summary>How the lanes see a source point.</summary>
internal unsafe interface IRead
{
    static abstract T At<T>(double* from)
        where T : struct, ISimd<T>;
}

/// <summary>Every target sees the same source.</summary>
internal readonly unsafe struct Shared : IRead
{
    [MethodImpl(Inline)]
    public static T At<T>(double* from)
        where T : struct, ISimd<T> => T.Of(*from);
}

/// <summary>Each target has sources of its own.</summary>
internal readonly unsafe struct PerLane : IRead
{
    [MethodImpl(Inline)]
    public static T At<T>(double* from)
        where T : struct, ISimd<T> => T.Load(from);
}

/// <summary>A kernel, times 4π, of x̂ = x₀ − x. Densities are for each unit of area of the parameter sphere.</summary>
internal unsafe interface IKernel
{
    /// <summary>
    /// The surface's fields that come before the density: 3 for the position, 6 with the area normal.
    /// </summary>
    static abstract int GeometryFields { get; }

    /// <summary>
    /// Adds one source, whose fields after the position start at `fields`. The depth is −z of the target.
    /// </summary>
    static abstract void Add<T, TRead>(
        Triple<T> arm,
        T inverse,
        T depth,
        double* fields,
        nint stride,
        ref Triple<T> sum
    )
        where T : struct, ISimd<T>
        where TRead : struct, IRead;
}

/// <summary>σ / r, in the first component.</summary>
internal readonly unsafe struct PotentialKernel : IKernel
{
    public static int GeometryFields => 3;

    [MethodImpl(Inline)]
    public static void Add<T, TRead>(Triple<T> arm, T inverse, T depth, double* fields, nint stride, ref Triple<T> sum)
        where T : struct, ISimd<T>
        where TRead : struct, IRead => sum.X = T.Fma(TRead.At<T>(fields), inverse, sum.X);
}

/// <summary>σ x̂ / r³.</summary>
internal readonly unsafe struct FieldKernel : IKernel
{
    public static int GeometryFields => 3;

    [MethodImpl(Inline)]
    public static void Add<T, TRead>(Triple<T> arm, T inverse, T depth, double* fields, nint stride, ref Triple<T> sum)
        where T : struct, ISimd<T>
        where TRead : struct, IRead => sum.Add(TRead.At<T>(fields) * inverse * (inverse * inverse), arm);
}

/// <summary>f / r + x̂ (x̂·f) / r³.</summary>
internal readonly unsafe struct StokesletKernel : IKernel
{
    public static int GeometryFields => 3;

    [MethodImpl(Inline)]
    public static void Add<T, TRead>(Triple<T> arm, T inverse, T depth, double* fields, nint stride, ref Triple<T> sum)
        where T : struct, ISimd<T>
        where TRead : struct, IRead
    {
        Triple<T> force = Triple<T>.Read<TRead>(fields, stride);
        force.Add(arm.Dot(force) * (inverse * inverse), arm);
        sum.Add(inverse, force);
    }
}

/// <summary>−6 x̂ (x̂·u)(x̂·N) / r⁵.</summary>
internal readonly unsafe struct StressletKernel : IKernel
{
    public static int GeometryFields => 6;

    [MethodImpl(Inline)]
    public static void Add<T, TRead>(Triple<T> arm, T inverse, T depth, double* fields, nint stride, ref Triple<T> sum)
        where T : struct, ISimd<T>
        where TRead : struct, IRead =>
        sum.Add(
            Strength(arm, inverse, Triple<T>.Read<TRead>(fields, stride))
                * arm.Dot(Triple<T>.Read<TRead>(fields + 3 * stride, stride)),
            arm
        );

    [MethodImpl(Inline)]
    public static T Strength<T>(Triple<T> arm, T inverse, Triple<T> normal)
        where T : struct, ISimd<T>
    {
        T squared = inverse * inverse;
        return squared * squared * (T.Of(-6) * inverse * arm.Dot(normal));
    }
}

internal static unsafe class Kernels
{
    /// <summary>
    /// Adds one ring of sources, which share a weight, to the sums of 8 targets. Sums are 3 rows of 8, and targets have
    /// their depths in a fourth.
    /// </summary>
    [MethodImpl(Hot)]
    public static void AddRing<T, TKernel, TRead>(
        double* sources,
        nint fieldStride,
        nint pointStride,
        int points,
        double weight,
        double* targets,
        double* sums
    )
        where T : struct, ISimd<T>
        where TKernel : struct, IKernel
        where TRead : struct, IRead
    {
        for (int lane = 0; lane < Lanes; lane += T.Count)
        {
            Triple<T> target = Triple<T>.Read<PerLane>(targets + lane, Lanes),
                sum = default;
            T depth = T.Load(targets + 3 * Lanes + lane);
            double* source = typeof(TRead) == typeof(PerLane) ? sources + lane : sources;
            for (int i = points; i > 0; i--, source += pointStride)
            {
                Triple<T> point = Triple<T>.Read<TRead>(source, fieldStride),
                    arm = new(target.X - point.X, target.Y - point.Y, target.Z - point.Z);
                TKernel.Add<T, TRead>(
                    arm,
                    T.InverseRoot(arm.Dot(arm)),
                    depth,
                    source + 3 * fieldStride,
                    fieldStride,
                    ref sum
                );
            }

            Triple<T> total = Triple<T>.Read<PerLane>(sums + lane, Lanes);
            total.Add(T.Of(weight / (4 * Math.PI)), sum);
            total.Write(sums + lane);
        }
    }
}
