namespace Ehd.Engine;

/// <summary>The moments of a cluster's image in a <see cref="Wall"/>, which is then a source like any other.</summary>
internal static unsafe class MirrorImage
{
    /// <summary>Sets the image's moments, which have the same order. Charges take the given sign.</summary>
    [MethodImpl(Hot)]
    public static void Reflect(Expansion moments, int parity, Expansion image)
    {
        // A flow's image starts as minus its reflection w.
        ReadOnlySpan<double> signs = moments.Fields == 1 ? [parity] : [-1, -1, 1, -1];
        for (int n = 0; n <= moments.Order; n++)
        {
            for (int m = -n; m <= n; m++)
            {
                int mode = SolidHarmonics.Index(n, m);
                for (int field = 0; field < signs.Length; field++)
                {
                    image[field][mode] = (1 - 2 * ((n + m) & 1)) * signs[field] * moments[field][mode];
                }
            }
        }

        if (moments.Fields > 1)
        {
            CloseWall(image);
        }
    }

    // That leaves twice the image's own normal velocity on the wall, where it equals the harmonic function
    // H = φ_z + ∂_z φ₃ + c_z ∇·φ + Σᵢ (ξ_z ∂ᵢ − ξᵢ ∂_z) φᵢ for the centre c. The flow 2 (z∇H − H ẑ) takes it away.
    [MethodImpl(Hot)]
    private static void CloseWall(Expansion image)
    {
        using Scratch scratch = new();
        int order = image.Order,
            count = SolidHarmonics.Count(order);
        double height = image.Ball.Centre.Z,
            inverse = 1 / image.Ball.Radius;
        double* all = scratch.Pointer(5 * count);
        new Span<double>(all, 5 * count).Clear();
        Series normal = new(all, 1),
            turned = new(all + count, 1);
        SolidHarmonics.Raise(2, order, -inverse, image[3], normal);
        Series byZ = new(all + 2 * count, 1);
        for (int axis = 0; axis < 3; axis++)
        {
            SolidHarmonics.Raise(axis, order, -height * inverse, image[axis], normal);
        }

        // In degree n, the harmonic part of ξᵢ times a harmonic is Raise over 2n − 1.
        for (int axis = 0; axis < 2; axis++)
        {
            Series byAxis = new(all + (3 + axis) * count, 1);
            SolidHarmonics.Lower(2, order, 1, image[axis], byAxis);
            SolidHarmonics.Raise(axis, order, -1, byAxis, turned);
            SolidHarmonics.Lower(axis, order, 1, image[axis], byZ);
        }

        SolidHarmonics.Raise(2, order, 1, byZ, turned);
        for (int n = 0, mode = 0; n <= order; n++)
        {
            for (; mode < SolidHarmonics.Count(n); mode++)
            {
                double twice = 2 * (image[2][mode] + normal[mode] + turned[mode] / (2 * n - 1));
                image[2][mode] -= twice;
                image[3][mode] += height * twice;
            }
        }
    }
}
