namespace Ehd.Engine;

/// <summary>
/// Up to 8 targets on or near one surface. Each has its closest point turned to the pole of the same rule.
/// </summary>
internal sealed unsafe class PolarBatch
{
    private readonly Vec3[] poles = new Vec3[Lanes],
        offsets = new Vec3[Lanes];
    private PinnedBuffer? rows;
    private PolarRule? rule;

    /// <summary>The index of each target among all the targets.</summary>
    public List<int> Targets { get; } = new(Lanes);

    private interface IRingVisitor
    {
        /// <summary>Sees x − x₀ and the other fields round one ring.</summary>
        void Visit<T>(int ring, double* values)
            where T : struct, ISimd<T>;
    }

    public bool HasRoomFor(PolarRule wanted) => Targets.Count < Lanes && rule == wanted;

    public void Reset(PolarRule newRule)
    {
        rule = newRule;
        Targets.Clear();
    }

    /// <summary>Adds the target x(pole) + offset. The spare lanes repeat it.</summary>
    public void Add(int target, Vec3 pole, Vec3 offset)
    {
        poles.AsSpan(Targets.Count).Fill(pole);
        offsets.AsSpan(Targets.Count).Fill(offset);
        Targets.Add(target);
    }

    /// <summary>The integrals of a kernel, as 3 rows of 8, for the fields that it reads.</summary>
    public void Sum<TKernel>(Basis basis, double* fields, int count, Vec3[] points, double* sums)
        where TKernel : struct, IKernel
    {
        double* origin = stackalloc double[4 * Lanes];
        for (int lane = 0; lane < Targets.Count; lane++)
        {
            origin[3 * Lanes + lane] = -points[Targets[lane]].Z;
        }

        new Span<double>(sums, 3 * Lanes).Clear();
        Dispatch(new Pass<Summation<TKernel>>(this, basis, fields, count, new(rule!, count * Lanes, origin, sums)));
    }

    /// <summary>Computes what each harmonic of the density gives at each target.</summary>
    public void Assemble(Surface surface, RowSet set, ReadOnlySpan<Vec3> normals)
    {
        using Scratch scratch = new();
        int count = set.Stresslet ? 6 : 3;
        fixed (double* geometry = surface.Coefficients)
        {
            Assembly assembly = AssemblyOf(scratch, surface.Basis, set, count, normals);
            Dispatch(new Pass<Assembly>(this, surface.Basis, geometry, count, assembly));
        }
    }

    /// <summary>
    /// Assembles the stresslet and sums the Stokeslet in one pass. The fields are the position, the force and the area
    /// normal.
    /// </summary>
    public void AssembleAndSum(Basis basis, double* fields, double* sums)
    {
        const int Count = 9;
        using Scratch scratch = new();
        double* origin = stackalloc double[4 * Lanes];
        new Span<double>(sums, 3 * Lanes).Clear();
        SumAndAssembly both = new(
            new(rule!, Count * Lanes, origin, sums),
            AssemblyOf(scratch, basis, new RowSet(Laplace: false, Stresslet: true), Count, [])
        );
        Dispatch(new Pass<SumAndAssembly>(this, basis, fields, Count, both));
    }

    /// <summary>Applies one of the kept scalar rows, and leaves the result in the first of 3 rows of 8.</summary>
    public void ApplyScalar(Basis basis, int field, double* density, double* sums) =>
        Dispatch(new ScalarProduct(basis, rows!.Start + field * basis.Count * Lanes, density, sums));

    public void ApplyStresslet(Basis basis, RowSet set, double* density, double* sums) =>
        Dispatch(new TensorProduct(basis, rows!.Start + set.FirstStresslet * basis.Count * Lanes, density, sums));

    private Assembly AssemblyOf(in Scratch scratch, Basis basis, RowSet set, int fields, ReadOnlySpan<Vec3> normals)
    {
        int width = set.Fields * Lanes;
        if (rows is null || rows.Length < basis.Count * width)
        {
            rows = new PinnedBuffer(basis.Count * width);
        }

        double* inward = scratch.Pointer(3 * Lanes);
        for (int lane = 0; lane < Lanes; lane++)
        {
            (set.Laplace ? -normals[Targets[Math.Min(lane, Targets.Count - 1)]] : default).Write(
                new(inward, 3 * Lanes),
                Lanes,
                lane
            );
        }

        RingTransform rings = rule!.Rings;
        return new(
            this,
            basis,
            set,
            fields,
            inward,
            scratch.Pointer(rings.Longitudes * width),
            scratch.Pointer(RingTransform.RingBlock * rings.Waves * width),
            scratch.Pointer(rings.Basis.Count * width)
        );
    }

    private readonly struct Pass<TVisitor>(PolarBatch batch, Basis basis, double* fields, int count, TVisitor visitor)
        : IVectorised
        where TVisitor : struct, IRingVisitor
    {
        [MethodImpl(Hot)]
        public void Run<T>()
            where T : struct, ISimd<T>
        {
            using Scratch scratch = new();
            RingTransform rings = batch.rule!.Rings;
            int width = count * Lanes,
                wavesSize = rings.Waves * width;
            double* turned = scratch.Pointer(rings.Basis.Count * width),
                waves = scratch.Pointer(RingTransform.RingBlock * wavesSize);
            double* values = scratch.Pointer(rings.Longitudes * width);
            fixed (Vec3* poles = batch.poles)
            {
                Rotation.ToPoles<T>(basis, fields, count, poles, rings.Basis, turned);
            }

            for (int lane = 0; lane < Lanes; lane++)
            {
                (-batch.offsets[lane]).Write(new(turned, width), Lanes, lane);
            }

            for (int first = 0; first < rings.Rings; first += RingTransform.RingBlock)
            {
                int block = Math.Min(RingTransform.RingBlock, rings.Rings - first);
                batch.rule.ToWaves<T>(turned, width, first, block, waves);
                for (int j = 0; j < block; j++)
                {
                    rings.Fourier.ToRing<T>(waves + j * wavesSize, width, values);
                    visitor.Visit<T>(first + j, values);
                }
            }
        }
    }

    private readonly struct Summation<TKernel>(PolarRule rule, int width, double* origin, double* sums) : IRingVisitor
        where TKernel : struct, IKernel
    {
        [MethodImpl(Inline)]
        public void Visit<T>(int ring, double* values)
            where T : struct, ISimd<T> =>
            Kernels.AddRing<T, TKernel, PerLane>(
                values,
                Lanes,
                width,
                rule.Rings.Longitudes,
                rule.Weights[ring],
                origin,
                sums
            );
    }

    private readonly struct SumAndAssembly(Summation<StokesletKernel> summation, Assembly assembly) : IRingVisitor
    {
        [MethodImpl(Inline)]
        public void Visit<T>(int ring, double* values)
            where T : struct, ISimd<T>
        {
            summation.Visit<T>(ring, values);
            assembly.Visit<T>(ring, values);
        }
    }

    // The weighted kernels go back through the transposes of the stages that brought the surface to the rule's points.
    private readonly struct Assembly(
        PolarBatch batch,
        Basis basis,
        RowSet set,
        int fields,
        double* inward,
        double* kernels,
        double* waves,
        double* turned
    ) : IRingVisitor
    {
        [MethodImpl(Hot)]
        public void Visit<T>(int ring, double* values)
            where T : struct, ISimd<T>
        {
            RingTransform rings = batch.rule!.Rings;
            int width = set.Fields * Lanes,
                place = ring % RingTransform.RingBlock;
            Evaluate<T>(values, rings.Longitudes, batch.rule.Weights[ring] / (4 * Math.PI));
            rings.Fourier.FromRing<T>(kernels, width, waves + place * rings.Waves * width);
            if (place == RingTransform.RingBlock - 1 || ring == rings.Rings - 1)
            {
                rings.FromWaves<T>(waves, width, ring - place, place + 1, turned, Terms.All);
            }

            if (ring == rings.Rings - 1)
            {
                fixed (Vec3* poles = batch.poles)
                {
                    Rotation.FromPoles<T>(rings.Basis, turned, set.Fields, poles, basis, batch.rows!.Start);
                }
            }
        }

        // The arm here is x − x₀ = −x̂, which the inward normal and the sign of the stresslet's weight make up for.
        [MethodImpl(Hot | MethodImplOptions.NoInlining)]
        private void Evaluate<T>(double* values, int points, double weight)
            where T : struct, ISimd<T>
        {
            bool laplace = set.Laplace,
                stresslet = set.Stresslet;
            nint inputs = fields * Lanes,
                areaNormal = inputs - 3 * Lanes,
                outputs = set.Fields * Lanes,
                tensor = set.FirstStresslet * Lanes;
            T plus = T.Of(weight),
                minus = T.Of(-weight);
            for (int lane = 0; lane < Lanes; lane += T.Count)
            {
                Triple<T> normal = Triple<T>.Read<PerLane>(inward + lane, Lanes);
                for (
                    double* from = values + lane, to = kernels + lane, end = from + points * inputs;
                    from < end;
                    from += inputs, to += outputs
                )
                {
                    Triple<T> arm = Triple<T>.Read<PerLane>(from, Lanes);
                    T inverse = T.InverseRoot(arm.Dot(arm));
                    if (laplace)
                    {
                        T potential = plus * inverse;
                        T.Store(to, potential * (inverse * inverse) * arm.Dot(normal));
                        T.Store(to + Lanes, potential);
                    }

                    if (stresslet)
                    {
                        T strength =
                            minus
                            * StressletKernel.Strength(arm, inverse, Triple<T>.Read<PerLane>(from + areaNormal, Lanes));
                        T x = strength * arm.X,
                            y = strength * arm.Y,
                            z = strength * arm.Z;
                        double* entries = to + tensor;
                        T.Store(entries, x * arm.X);
                        T.Store(entries + Lanes, y * arm.Y);
                        T.Store(entries + 2 * Lanes, z * arm.Z);
                        T.Store(entries + 3 * Lanes, y * arm.Z);
                        T.Store(entries + 4 * Lanes, z * arm.X);
                        T.Store(entries + 5 * Lanes, x * arm.Y);
                    }
                }
            }
        }
    }
}
