namespace Ehd.Engine;

/// <summary>The operators whose rows are kept, because a Krylov solve applies them many times.</summary>
internal readonly record struct RowSet(bool Laplace, bool Stresslet)
{
    /// <summary>The flux and the potential, and then the six entries xx, yy, zz, yz, zx, xy of the stresslet.</summary>
    public int Fields => FirstStresslet + (Stresslet ? 6 : 0);

    public int FirstStresslet => Laplace ? 2 : 0;
}

/// <summary>
/// The rows of 8 targets times a scalar density. Memory sets its speed, so it reads the rows once, in order.
/// </summary>
internal readonly unsafe struct ScalarProduct(Basis basis, double* rows, double* density, double* sums) : IVectorised
{
    [MethodImpl(Hot)]
    public void Run<T>()
        where T : struct, ISimd<T>
    {
        for (int lane = 0; lane < Lanes; lane += T.Count)
        {
            Triple<T> sum = default;
            double* row = rows + lane;
            foreach (int mode in basis.ByDegree)
            {
                sum.X = T.Fma(T.Load(row), T.Of(density[mode]), sum.X);
                row += Lanes;
            }

            sum.Write(sums + lane);
        }
    }
}

/// <summary>The rows of a symmetric tensor at 8 targets times a vector density.</summary>
internal readonly unsafe struct TensorProduct(Basis basis, double* rows, double* density, double* sums) : IVectorised
{
    [MethodImpl(Hot)]
    public void Run<T>()
        where T : struct, ISimd<T>
    {
        nint modes = basis.Count,
            field = modes * Lanes;
        for (int lane = 0; lane < Lanes; lane += T.Count)
        {
            Triple<T> sum = default;
            double* row = rows + lane;
            foreach (int mode in basis.ByDegree)
            {
                Triple<T> u = Triple<T>.Read<Shared>(density + mode, modes);
                Triple<T> diagonal = Triple<T>.Read<PerLane>(row, field),
                    off = Triple<T>.Read<PerLane>(row + 3 * field, field);
                sum.X += u.Dot(new(diagonal.X, off.Z, off.Y));
                sum.Y += u.Dot(new(off.Z, diagonal.Y, off.X));
                sum.Z += u.Dot(new(off.Y, off.X, diagonal.Z));
                row += Lanes;
            }

            sum.Write(sums + lane);
        }
    }
}
