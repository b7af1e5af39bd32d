using System.Collections.Concurrent;
using System.Numerics;
using MathNet.Numerics;

namespace Ehd.Engine;

/// <summary>
/// What all images in a lattice from a cutoff outward give near the origin. Ewald's split sums the harmonic parts of
/// g = Σ 1/|r − R| and of w = Σ R/|r − R|, in the sense that leaves the potential and the flow with no mean over the
/// box. <see cref="BoxPolynomial"/> is the rest. Lengths here are in units of the cutoff.
/// </summary>
internal sealed unsafe class LatticeSums
{
    // Ewald's κ, and the radii past which both sums are below rounding. A larger κ would cancel digits.
    private const double Split = 2.5,
        SpaceRadius = 3,
        WaveRadius = 36;

    // For w_x, w_y, w_z and g: the parities of the only degrees and orders that a rectangular lattice has.
    private static readonly (int Degree, int Order)[] Parities = [(1, 1), (1, 1), (1, 0), (0, 0)];

    private static readonly ConcurrentDictionary<(Vec3, double, int), LatticeSums> Cache = new();

    private readonly int degree;
    private readonly double[] norms;
    private readonly Complex[][] kernels;

    private LatticeSums(Vec3 sides, double cutoff, int order)
    {
        (Sides, Cutoff, degree) = (sides, cutoff, 2 * order);
        int count = SolidHarmonics.Count(degree);
        norms = new double[count];
        for (int n = 0; n <= degree; n++)
        {
            for (int m = 0; m <= n; m++)
            {
                norms[Centred(n, m)] =
                    Math.Sqrt((m == 0 ? 1 : 2) * SpecialFunctions.Factorial(n - m))
                    * Math.Sqrt(SpecialFunctions.Factorial(n + m));
            }
        }

        using Scratch scratch = new();
        Expansion sums = new(scratch.Pointer(4 * count), 4, degree, default);
        new Span<double>(sums.Start, 4 * count).Clear();
        AddWaves(sums);
        AddImages(sums);
        kernels = [.. Enumerable.Range(0, 4).Select(kernel => ToComplex(sums[kernel]))];
    }

    private Vec3 Sides { get; }

    private double Cutoff { get; }

    /// <summary>
    /// The sums for expansions up to an order. A sweep over boxes would fill the cache, so it is bounded.
    /// </summary>
    public static LatticeSums Of(Vec3 sides, double cutoff, int order)
    {
        if (Cache.Count > 64)
        {
            Cache.Clear();
        }

        return Cache.GetOrAdd((sides, cutoff, order), static key => new(key.Item1, key.Item2, key.Item3));
    }

    /// <summary>The periods inside the cutoff, which these sums leave out.</summary>
    public IEnumerable<Vec3> NearPeriods() => Points(Sides, Cutoff, allOctants: true).Where(IsNear);

    /// <summary>Adds the far images of some moments to a local expansion about the same centre.</summary>
    [MethodImpl(Hot)]
    public void Add(Expansion moments, Expansion local)
    {
        // The roots may have higher orders for the sake of near images.
        moments = moments.UpTo(degree / 2);
        local = local.UpTo(degree / 2);
        Complex[] sums = new Complex[SolidHarmonics.Count(local.Order)];
        Complex[][] sources = new Complex[moments.Fields][];
        for (int field = 0; field < moments.Fields; field++)
        {
            Array.Clear(sums);
            sources[field] = ToComplex(moments, field);
            Convolve(kernels[3], Parities[3], 1 / Cutoff, sources[field], moments.Order, sums, local.Order);

            // An image's (y − centre)·f has gained R·f.
            for (int axis = 0; axis < 3 && field == 3; axis++)
            {
                Convolve(kernels[axis], Parities[axis], 1, sources[axis], moments.Order, sums, local.Order);
            }

            for (int n = 0; n <= local.Order; n++)
            {
                double scale = Math.Pow(local.Ball.Radius / Cutoff, n);
                for (int m = 0; m <= n; m++)
                {
                    Complex value = (m == 0 ? 1 : 2) * scale / norms[Centred(n, m)] * sums[Centred(n, m)];
                    local[field][SolidHarmonics.Index(n, m)] += value.Real;
                    local[field][SolidHarmonics.Index(n, -m)] -= m == 0 ? 0 : value.Imaginary;
                }
            }
        }
    }

    [MethodImpl(Inline)]
    private static int Centred(int n, int m) => n * n + n + m;

    private static IEnumerable<Vec3> Points(Vec3 sides, double radius, bool allOctants)
    {
        IEnumerable<double> Along(double side)
        {
            int most = (int)(radius / side),
                least = allOctants ? -most : 0;
            return Enumerable.Range(least, most - least + 1).Select(i => i * side);
        }

        IEnumerable<Vec3> block =
            from x in Along(sides.X)
            from y in Along(sides.Y)
            from z in Along(sides.Z)
            select new Vec3(x, y, z);
        return block.Where(point => point.Dot(point) <= radius * radius);
    }

    // Rₙᵐ = rⁿ Pₙᵐ e^(imφ)/(n + m)! adds as Rₙᵐ(x + y) = Σ Rₖˡ(x) Rₙ₋ₖᵐ⁻ˡ(y), so a translation is a convolution.
    [MethodImpl(Hot)]
    private static void Convolve(
        Complex[] kernel,
        (int Degree, int Order) parity,
        double scale,
        Complex[] source,
        int fromOrder,
        Complex[] sums,
        int toOrder
    )
    {
        for (int k = 0; k <= toOrder; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                Complex sum = default;
                for (int n = (k + parity.Degree) & 1; n <= fromOrder; n += 2)
                {
                    for (int m = ((n + l + parity.Order) & 1) - n; m <= n; m += 2)
                    {
                        sum += kernel[Centred(n + k, l + m)] * source[Centred(n, m)];
                    }
                }

                sums[Centred(k, l)] += scale * sum;
            }
        }
    }

    private static void SetPair(Complex[] values, int n, int m, Complex value) =>
        (values[Centred(n, -m)], values[Centred(n, m)]) = ((1 - 2 * (m & 1)) * Complex.Conjugate(value), value);

    private bool IsNear(Vec3 period) => period.Length < 0.999 * Cutoff;

    // The harmonic part of e^(ik·r) is Σ iⁿ Sₙₘ(k) Sₙₘ(r)/(2n − 1)!!. With h the biharmonic function, w = r g − ∇h.
    private void AddWaves(Expansion sums)
    {
        Vec3 sides = Sides / Cutoff;
        double time = 1 / (4 * Split * Split),
            density = 4 * Math.PI / (sides.X * sides.Y * sides.Z);
        double[] weights = new double[degree + 1];
        Vec3 spacing = 2 * Math.PI * new Vec3(1 / sides.X, 1 / sides.Y, 1 / sides.Z);
        foreach (Vec3 wave in Points(spacing, WaveRadius, allOctants: false).Skip(1))
        {
            double squared = wave.Dot(wave);
            weights[0] = density * Math.Exp(-squared * time) / squared;
            for (int n = 1; n <= degree; n++)
            {
                weights[n] = (1 - 2 * (n & 1)) * weights[n - 1] / (2 * n - 1);
            }

            AddOctants(wave, weights, 2 * (time + 1 / squared) * wave, sums);
        }

        sums[3][0] -= density * time;
        using Scratch scratch = new();
        int count = SolidHarmonics.Count(degree);
        Series product = new(scratch.Pointer(count), 1);
        for (int n = 0, mode = 0; n <= degree; n++)
        {
            for (; mode < SolidHarmonics.Count(n); mode++)
            {
                product[mode] = sums[3][mode] / (2 * n + 1);
            }
        }

        for (int axis = 0; axis < 3; axis++)
        {
            SolidHarmonics.Raise(axis, degree, 1, product, sums[axis]);
        }
    }

    // By Hobson's theorem, erfc(κ|r − R|)/|r − R| has the harmonic part Σ Q(n + ½, κ²R²) Sₙₘ(R) Sₙₘ(r)/R²ⁿ⁺¹.
    private void AddImages(Expansion sums)
    {
        double[] weights = new double[degree + 1];
        foreach (Vec3 period in Points(Sides, SpaceRadius * Cutoff, allOctants: false).Skip(1))
        {
            Vec3 image = period / Cutoff;
            double length = image.Length,
                argument = Split * Split * length * length;
            for (int n = 0; n <= degree; n++)
            {
                double share = IsNear(period)
                    ? -SpecialFunctions.GammaLowerRegularized(n + 0.5, argument)
                    : SpecialFunctions.GammaUpperRegularized(n + 0.5, argument);
                weights[n] = share / Math.Pow(length, 2 * n + 1);
            }

            AddOctants(image, weights, image, sums);
        }

        sums[3][0] -= 2 * Split / Math.Sqrt(Math.PI);
    }

    // Adds a point and its reflections in three planes: the even degrees to g, and the odd ones times a vector to w.
    [MethodImpl(Hot)]
    private void AddOctants(Vec3 point, double[] weights, Vec3 vector, Expansion sums)
    {
        using Scratch scratch = new();
        Span<double> harmonics = scratch.Span(SolidHarmonics.Count(degree));
        SolidHarmonics.At(point, degree, harmonics);
        int copies = (point.X == 0 ? 1 : 2) * (point.Y == 0 ? 1 : 2) * (point.Z == 0 ? 1 : 2);
        for (int kernel = 0; kernel < 4; kernel++)
        {
            double factor = copies * (kernel == 3 ? 1 : vector[kernel]);
            for (int n = Parities[kernel].Degree; n <= degree; n += 2)
            {
                for (int m = Parities[kernel].Order; m <= n; m += 2)
                {
                    int mode = SolidHarmonics.Index(n, kernel == 1 ? -m : m);
                    sums[kernel][mode] += factor * weights[n] * harmonics[mode];
                }
            }
        }
    }

    // The coefficients of Rₙᵐ in a sum of Sₙₘ.
    private Complex[] ToComplex(Series series)
    {
        Complex[] values = new Complex[SolidHarmonics.Count(degree)];
        for (int n = 0; n <= degree; n++)
        {
            for (int m = 0; m <= n; m++)
            {
                double cosine = series[SolidHarmonics.Index(n, m)];
                Complex value = m == 0 ? cosine : new Complex(cosine, -series[SolidHarmonics.Index(n, -m)]) / 2;
                SetPair(values, n, m, norms[Centred(n, m)] * value);
            }
        }

        return values;
    }

    // The moments of Rₙᵐ(−y).
    [MethodImpl(Hot)]
    private Complex[] ToComplex(Expansion moments, int field)
    {
        Complex[] values = new Complex[SolidHarmonics.Count(moments.Order)];
        for (int n = 0; n <= moments.Order; n++)
        {
            double scale = Math.Pow(-moments.Ball.Radius / Cutoff, n);
            for (int m = 0; m <= n; m++)
            {
                double sine = m == 0 ? 0 : moments[field][SolidHarmonics.Index(n, -m)];
                Complex value = new(moments[field][SolidHarmonics.Index(n, m)], sine);
                SetPair(values, n, m, scale / norms[Centred(n, m)] * value);
            }
        }

        return values;
    }
}
