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
    /// <summary>Room for the rows. A panel's last group of lanes may reach past its nodes.</summary>
    public static Dense Room(Mesh mesh) => Dense.Temporary(2 * ((int)RingKernel.Potential + 1), mesh.Nodes + Lanes);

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
            double* kernels = scratch.Pointer(4 * rings.Count);
            rings.Stokeslet<T>(kernels);
            Add<T>(sight, kernels, RingKernel.RadialForce);
            Add<T>(sight, kernels + 2 * rings.Count, RingKernel.AxialForce);
            if (stresslet)
            {
                rings.Stresslet<T>(rings.Tangent, kernels);
                Add<T>(sight, kernels, RingKernel.RadialVelocity);
                Add<T>(sight, kernels + 2 * rings.Count, RingKernel.AxialVelocity);
            }

            if (laplace)
            {
                rings.Laplace<T>(RingKernel.Field, kernels);
                Add<T>(sight, kernels, RingKernel.Field);
            }

            if (potential)
            {
                rings.Laplace<T>(RingKernel.Potential, kernels);
                Add<T>(sight, kernels, RingKernel.Potential);
            }
        }
    }

    [MethodImpl(Hot)]
    private void Add<T>(Sight sight, double* pair, RingKernel kernel)
        where T : struct, ISimd<T>
    {
        int n = sight.Points,
            order = mesh.Order;
        (double radial, double axial) = Signs(mesh, sight, kernel is RingKernel.Field or RingKernel.Potential);
        for (int i = 0; i < n && sight.IsImage; i += T.Count)
        {
            T.Store(pair + i, T.Of(radial) * T.Load(pair + i));
            T.Store(pair + n + i, T.Of(axial) * T.Load(pair + n + i));
        }

        fixed (double* rows = &result[2 * (int)kernel, 0])
        {
            foreach (Piece piece in sight.Pieces)
            {
                piece.Rule.ToNodes.Apply<T>(pair, n, rows + piece.Panel * order, result.Stride, add: true);
                pair += piece.Rule.Count;
            }
        }
    }
}
