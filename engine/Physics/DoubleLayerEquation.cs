namespace Ehd.Engine;

/// <summary>
/// Solves (1 + λᵢ) u − Σ (λⱼ − 1) Dⱼ u = F for a flow that keeps each drop's volume. With κ = (λ − 1)/(λ + 1) and P the
/// projection on a drop's rigid motions, u = y/(1 + λ) + κ P y / 2, and y − κ (D y − P y + dilation of y) = F. The last
/// two terms move D's eigenvalues 1 and −1 to 0 (Wielandt's deflation), so the equation is well conditioned from λ = 0
/// to λ = ∞.
/// </summary>
internal sealed class DoubleLayerEquation : DropEquation
{
    private readonly double[] lambdas;
    private readonly double[][] sphereInverses;

    public DoubleLayerEquation(Boundary boundary, IEnumerable<double> viscosityRatios)
        : base(boundary, Layer.Stresslet, 1)
    {
        lambdas = [.. viscosityRatios];
        sphereInverses = [.. lambdas.Select((lambda, drop) => SphereInverse(Layout[drop].Degree, Contrast(lambda)))];
    }

    /// <summary>
    /// D's eigenvalues on the unit sphere, for ∇Y + n Y r̂, r̂ × ∇Y and ∇Y − (n + 1) Y r̂ of degree n.
    /// </summary>
    public static (double W, double X, double V) SphereEigenvalues(int n) =>
        (3.0 / ((2 * n + 1) * (2 * n - 1)), 3.0 / (2 * n + 1), -3.0 / ((2 * n + 1) * (2 * n + 3)));

    /// <summary>Replaces F by u.</summary>
    [MethodImpl(Hot)]
    public void Solve(Span<double> field)
    {
        SolveFor(field, lambdas.AsSpan().ContainsAnyExcept(1.0), Boundary.Tolerance, "Stokes");
        for (int drop = 0; drop < lambdas.Length; drop++)
        {
            Span<double> y = Layout.Vector(Unknown, drop),
                u = Layout.Vector(field, drop);
            Vectors.Scale(1 / (1 + lambdas[drop]), y, u);
            AddRigid(Boundary.Surfaces[drop], Contrast(lambdas[drop]) / 2, y, u);
            AddDilation(Boundary.Surfaces[drop], -1, u, u);
        }
    }

    protected override void ToDensity(int drop, ReadOnlySpan<double> x, Span<double> density) =>
        Vectors.Scale(-Contrast(lambdas[drop]), x, density);

    protected override void AddOwnTerms(int drop, ReadOnlySpan<double> x, Span<double> rows)
    {
        AddRigid(Boundary.Surfaces[drop], Contrast(lambdas[drop]), x, rows);
        AddDilation(Boundary.Surfaces[drop], -Contrast(lambdas[drop]), x, rows);
    }

    protected override void InvertSphere(int drop, Span<double> part)
    {
        if (lambdas[drop] != 1)
        {
            VectorHarmonics.Of(Layout[drop]).Scale(part, sphereInverses[drop]);
        }
    }

    private static double Contrast(double lambda) => (lambda - 1) / (lambda + 1);

    private static double[] SphereInverse(int p, double contrast)
    {
        double[] factors = new double[3 * (p + 1)];
        for (int l = 0; l <= p; l++)
        {
            factors[3 * l] = l == 0 ? 1 : 1 / (1 - contrast * SphereEigenvalues(l + 1).W);
            factors[3 * l + 1] = l <= 1 ? 1 : 1 / (1 - contrast * SphereEigenvalues(l).X);
            factors[3 * l + 2] = l <= 1 ? 1 : 1 / (1 - contrast * SphereEigenvalues(l - 1).V);
        }

        return factors;
    }

    // The rigid motion nearest to the field in the mean square over the parameter sphere, where the harmonics are
    // orthonormal.
    [MethodImpl(Hot)]
    private static void AddRigid(Surface surface, double scale, ReadOnlySpan<double> field, Span<double> result)
    {
        int n = surface.Basis.Count;
        ReadOnlySpan<double> position = surface.Position;
        (scale * Vec3.Read(field, n, 0)).AddTo(result, n, 0);
        if (surface.Basis.IsAxial)
        {
            return;
        }

        Mat3 moment = default;
        Vec3 momentum = default;
        for (int i = 1; i < n; i++)
        {
            Vec3 x = Vec3.Read(position, n, i);
            (moment, momentum) = (moment + Mat3.Outer(x, x), momentum + x.Cross(Vec3.Read(field, n, i)));
        }

        Vec3 spin = scale * (moment.Inertia.Inverse * momentum);
        for (int i = 1; i < n; i++)
        {
            spin.Cross(Vec3.Read(position, n, i)).AddTo(result, n, i);
        }
    }

    // The uniform expansion that has the same flux as the field.
    private static void AddDilation(Surface surface, double scale, ReadOnlySpan<double> field, Span<double> result)
    {
        double rate = scale * surface.Flux(field) / (3 * surface.Volume);
        Vectors.Add(rate, surface.Position, result);
        (-rate * Basis.One * surface.Centroid).AddTo(result, surface.Basis.Count, 0);
    }
}
