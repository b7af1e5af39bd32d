namespace Ehd.Engine;

/// <summary>
/// −J v + 2z ∇v_z + z² ∇²v for the flow v of <see cref="StokesletKernel"/>, at a target that lies z below a
/// <see cref="Wall"/>.
/// </summary>
internal readonly unsafe struct StokesletImageKernel : IKernel
{
    public static int GeometryFields => 3;

    [MethodImpl(Inline)]
    public static void Add<T, TRead>(Triple<T> arm, T inverse, T depth, double* fields, nint stride, ref Triple<T> sum)
        where T : struct, ISimd<T>
        where TRead : struct, IRead
    {
        Triple<T> force = Triple<T>.Read<TRead>(fields, stride);
        T squared = inverse * inverse,
            along = arm.Dot(force) * squared,
            twice = (depth + depth) * squared,
            source = depth + arm.Z;
        sum.Add(inverse * (twice * source - T.Of(1)), force);
        sum.Add(inverse * (default(T) - along - twice * T.Fma(T.Of(3) * source, along, force.Z)), arm);
        sum.Z += (inverse + inverse) * T.Fma(source, along, force.Z);
    }
}

/// <summary>The same for <see cref="StressletKernel"/>.</summary>
internal readonly unsafe struct StressletImageKernel : IKernel
{
    public static int GeometryFields => 6;

    [MethodImpl(Inline)]
    public static void Add<T, TRead>(Triple<T> arm, T inverse, T depth, double* fields, nint stride, ref Triple<T> sum)
        where T : struct, ISimd<T>
        where TRead : struct, IRead
    {
        Triple<T> normal = Triple<T>.Read<TRead>(fields, stride),
            velocity = Triple<T>.Read<TRead>(fields + 3 * stride, stride);
        T squared = inverse * inverse,
            scale = squared * squared * (T.Of(-6) * inverse),
            byVelocity = arm.Dot(velocity),
            byNormal = arm.Dot(normal);
        T both = scale * byVelocity * byNormal,
            twice = depth + depth,
            source = depth + arm.Z,
            mixed = twice * source;
        sum.Add(scale * mixed * byNormal, velocity);
        sum.Add(scale * mixed * byVelocity, normal);
        sum.Add(scale * twice * depth * velocity.Dot(normal) - both * T.Fma(T.Of(5) * mixed, squared, T.Of(1)), arm);
        sum.Z += (source + source) * both;
    }
}
