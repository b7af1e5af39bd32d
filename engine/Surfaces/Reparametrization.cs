namespace Ehd.Engine;

/// <summary>
/// The velocity with which the points of a surface move. Only its normal part is physical. The tangential part is
/// chosen to keep the spectrum of the position compact, so that reparametrization is one more term of the equations in
/// time: it has their accuracy, and the transport equation carries Γ along with no interpolation.
/// </summary>
internal static class Reparametrization
{
    /// <summary>
    /// The affine motion that matches the change of the centroid and the second moments, which keeps an ellipsoid at
    /// degree 1; the rest of the normal velocity; and descent on Σ (n − 1)² |xₙₘ|² along the surface, at p times `rate`
    /// for degree p.
    /// </summary>
    [MethodImpl(Hot)]
    public static void PointVelocity(
        Surface surface,
        ReadOnlySpan<double> fluidVelocity,
        double rate,
        Span<double> result
    )
    {
        using Scratch scratch = new();
        int n = surface.Fine.Count,
            size = fluidVelocity.Length;
        Span<double> fields = scratch.Span(2 * size),
            values = scratch.Span(6 * n);
        fluidVelocity.CopyTo(fields);
        surface.Basis.Filter(
            surface.Position,
            degree => -rate * Math.Pow(Math.Max(degree - 1, 0), 2) / surface.Basis.Degree,
            fields[size..]
        );
        surface.Fine.Synthesize(fields, values);

        Vec3 translation = surface.CentroidVelocity(values);
        Mat3 strain = Strain(surface, values, translation);
        for (int i = 0; i < n; i++)
        {
            ref readonly Node node = ref surface.Nodes[i];
            Vec3 slide = translation + strain * (node.Point - surface.Centroid) + Vec3.Read(values[(3 * n)..], n, i);
            (slide + (Vec3.Read(values, n, i) - slide).Dot(node.Normal) * node.Normal).Write(values, n, i);
        }

        surface.Fine.AnalyzeVector(values[..(3 * n)], result);
    }

    // The symmetric S with S C + C S = dC/dt, solved along the principal axes of the second moment C.
    [MethodImpl(Hot)]
    private static Mat3 Strain(Surface surface, ReadOnlySpan<double> velocity, Vec3 translation)
    {
        Mat3 change = default,
            strain = default;
        for (int i = 0; i < surface.Fine.Count; i++)
        {
            ref readonly Node node = ref surface.Nodes[i];
            Vec3 arm = node.Point - surface.Centroid;
            change += Mat3.Outer(
                node.Area * (Vec3.Read(velocity, surface.Fine.Count, i) - translation).Dot(node.Normal) * arm,
                arm
            );
        }

        (double Value, Vec3 Axis)[] principal = surface.SecondMoment().Principal();
        foreach ((double first, Vec3 a) in principal)
        {
            foreach ((double second, Vec3 b) in principal)
            {
                strain += a.Dot(change * b) / (first + second) * Mat3.Outer(a, b);
            }
        }

        return strain;
    }
}
