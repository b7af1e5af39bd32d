namespace Ehd.Engine;

/// <summary>
/// One target's rows of the layers' matrices: for each <see cref="RingKernel"/> in a range, a radial and an axial row
/// with an entry for each node.
/// </summary>
internal readonly unsafe struct RingRows(
    Mesh mesh,
    RingPlan plan,
    Sight[] sights,
    bool laplace,
    bool stresslet,
    bool potential,
    Dense result
) : IVectorised
{
    private const int Kernels = (int)RingKernel.Potential + 1;

    /// <summary>Room for the rows. A panel's last group of lanes may reach past its nodes.</summary>
    public static Dense Room(Mesh mesh) => Dense.Temporary(2 * Kernels, mesh.Nodes + Lanes);

    /// <summary>The signs that the image's radial and axial parts take.</summary>
    public static (double Radial, double Axial) Signs(Mesh mesh, Sight sight, bool isElectric)
    {
        double sign = sight.IsImage && isElectric ? mesh.Mirror!.Parity : 1;
        return (sign, sight.IsImage ? -sign : sign);
    }

    [MethodImpl(Hot)]
    public void Run<T>()
        where T : struct, ISimd<T>
    {
        foreach (Sight sight in sights)
        {
            using Scratch scratch = new();
            RingKernels rings = plan.Rings<T>(scratch, sight);
            rings.Integrate<T>();
            int n = rings.Count;
            double* kernels = scratch.Pointer(2 * Kernels * n);
            rings.Stokeslet<T>(kernels + 2 * (int)RingKernel.RadialForce * n);
            if (stresslet)
            {
                rings.Stresslet<T>(rings.Tangent, kernels + 2 * (int)RingKernel.RadialVelocity * n);
            }

            if (laplace)
            {
                rings.Laplace<T>(RingKernel.Field, kernels);
            }

            Add<T>(
                sight,
                kernels,
                laplace ? RingKernel.Field : RingKernel.RadialForce,
                stresslet ? RingKernel.AxialVelocity : RingKernel.AxialForce
            );
            if (potential)
            {
                rings.Laplace<T>(RingKernel.Potential, kernels + 2 * (int)RingKernel.Potential * n);
                Add<T>(sight, kernels, RingKernel.Potential, RingKernel.Potential);
            }
        }
    }

    [MethodImpl(Hot)]
    private void Add<T>(Sight sight, double* kernels, RingKernel first, RingKernel last)
        where T : struct, ISimd<T>
    {
        int n = sight.Points,
            order = mesh.Order;
        for (RingKernel kernel = first; kernel <= last && sight.IsImage; kernel++)
        {
            (double radial, double axial) = Signs(mesh, sight, kernel is RingKernel.Field or RingKernel.Potential);
            Negate<T>(kernels + 2 * (int)kernel * n, radial < 0 ? n : 0);
            Negate<T>(kernels + (2 * (int)kernel + 1) * n, axial < 0 ? n : 0);
        }

        double* from = kernels + 2 * (int)first * n;
        fixed (double* rows = &result[2 * (int)first, 0])
        {
            foreach ((int panel, PanelRule rule, _) in sight.Pieces)
            {
                rule.ToNodes.AddTo<T>(2 * (last - first + 1), from, n, rows + panel * order, result.Stride);
                from += rule.Count;
            }
        }
    }

    [MethodImpl(Inline)]
    private static void Negate<T>(double* row, int count)
        where T : struct, ISimd<T>
    {
        for (int i = 0; i < count; i += T.Count)
        {
            T.Store(row + i, default(T) - T.Load(row + i));
        }
    }
}
