namespace Ehd.Engine;

/// <summary>What a translation starts from and makes.</summary>
internal enum Passage
{
    /// <summary>A cluster's moments from those of a part.</summary>
    Up,

    /// <summary>A local expansion from distant moments.</summary>
    Across,

    /// <summary>A part's local expansion from its cluster's.</summary>
    Down,
}

/// <summary>
/// Moves 8 expansions at once to new centres, one in each lane, and adds up the results lane by lane. Each is turned so
/// that it moves along z, where orders m do not mix, and is turned back: O(order³), with tables that all lanes share.
/// </summary>
internal readonly unsafe struct Translator
{
    private const int Side = SolidHarmonics.MaxOrder + 1;

    // Entry [m][k][n] takes degree n to degree k for a unit step along z.
    private static readonly PinnedBuffer Outward = Tabulate(across: false),
        Crossing = Tabulate(across: true);

    private readonly int fields;
    private readonly double** sources;
    private readonly Vec3* poles;

    // Rows of 8: the step's x, y and z, the ratios that scale each degree before and after it, and a last factor.
    private readonly double* steps;

    // For each mode and field, a row of 8.
    private readonly double* input,
        output,
        sums;
    private readonly double* spare,
        phases,
        swaps;

    /// <summary>Takes memory for expansions up to an order, which lasts as long as the scratch.</summary>
    [MethodImpl(Hot)]
    public Translator(Scratch scratch, int fields, int order)
    {
        this.fields = fields;
        int size = Padded(SolidHarmonics.Count(order) * fields) * Lanes;
        sources = (double**)scratch.Pointer(Lanes);
        poles = (Vec3*)scratch.Pointer(3 * Lanes);
        steps = scratch.Pointer(6 * Lanes);
        input = scratch.Pointer(size);
        output = scratch.Pointer(size);
        sums = scratch.Pointer(size);
        spare = scratch.Pointer((2 * order + 1) * fields * Lanes);
        phases = scratch.Pointer(4 * Lanes * (order + 2));
        swaps = Rotation.SwapsUpTo(SolidHarmonics.MaxOrder);
    }

    public void Clear(int order) => new Span<double>(sums, SolidHarmonics.Count(order) * fields * Lanes).Clear();

    /// <summary>Gives a lane its expansion, and the step from its centre to the new one.</summary>
    [MethodImpl(Hot)]
    public void Set(int lane, Passage passage, double* source, Vec3 step, double fromRadius, double toRadius)
    {
        double length = step.Length,
            inverse = 1 / length;
        sources[lane] = source;
        poles[lane] = inverse * step;
        double* to = steps + lane;
        (to[0], to[Lanes], to[2 * Lanes]) = (step.X, step.Y, step.Z);
        (to[3 * Lanes], to[4 * Lanes], to[5 * Lanes]) = passage switch
        {
            Passage.Up => (-fromRadius * inverse, -length / toRadius, 1),
            Passage.Across => (fromRadius * inverse, -toRadius * inverse, inverse),
            _ => (length / fromRadius, toRadius * inverse, 1),
        };
    }

    /// <summary>
    /// Translates the first lanes. Their expansions must be zero from their own order up to `fromOrder`.
    /// </summary>
    [MethodImpl(Hot)]
    public void Add(Passage passage, int lanes, int fromOrder, int toOrder)
    {
        for (int lane = lanes; lane < Lanes; lane++)
        {
            sources[lane] = sources[0];
            poles[lane] = Vec3.UnitZ;
            for (int row = 0; row < 6; row++)
            {
                steps[row * Lanes + lane] = 0;
            }
        }

        Interleaving.Gather(sources, Padded(SolidHarmonics.Count(fromOrder) * fields), input);
        if (fields == 1)
        {
            Dispatch(new Pass<One>(this, passage, fromOrder, toOrder));
        }
        else
        {
            Dispatch(new Pass<Four>(this, passage, fromOrder, toOrder));
        }
    }

    /// <summary>Adds the sum of all lanes to an expansion.</summary>
    public void AddAllTo(Expansion expansion) =>
        Dispatch(new LaneSums(sums, SolidHarmonics.Count(expansion.Order) * fields, expansion.Start));

    [MethodImpl(Hot)]
    public void AddLaneTo(int lane, Expansion expansion)
    {
        for (int i = SolidHarmonics.Count(expansion.Order) * fields - 1; i >= 0; i--)
        {
            expansion.Start[i] += sums[i * Lanes + lane];
        }
    }

    // Across: (−1)ᵐ (n + k)! / (νₙ νₖ), with νₙ² = (n + m)! (n − m)!. Outward, for k ≥ n: νₖ / (νₙ (k − n)!).
    [MethodImpl(Hot)]
    private static PinnedBuffer Tabulate(bool across)
    {
        PinnedBuffer table = new(Side * Side * Side);
        double[] factorials = new double[2 * Side],
            norms = new double[Side];
        for (int i = 0; i < factorials.Length; i++)
        {
            factorials[i] = i == 0 ? 1 : i * factorials[i - 1];
        }

        for (int m = 0; m < Side; m++)
        {
            for (int n = m; n < Side; n++)
            {
                norms[n] = Math.Sqrt(factorials[n + m] * factorials[n - m]);
            }

            for (int k = m; k < Side; k++)
            {
                for (int n = m; n <= (across ? Side - 1 : k); n++)
                {
                    table.Start[(m * Side + k) * Side + n] = across
                        ? (1 - 2 * (m & 1)) * factorials[n + k] / (norms[n] * norms[k])
                        : norms[k] / (norms[n] * factorials[k - n]);
                }
            }
        }

        return table;
    }

    private readonly struct LaneSums(double* rows, int count, double* result) : IVectorised
    {
        [MethodImpl(Hot)]
        public void Run<T>()
            where T : struct, ISimd<T>
        {
            for (int i = 0; i < count; i++)
            {
                T sum = T.Load(rows + i * Lanes);
                for (int lane = T.Count; lane < Lanes; lane += T.Count)
                {
                    sum += T.Load(rows + i * Lanes + lane);
                }

                result[i] += T.Sum(sum);
            }
        }
    }

    private readonly struct Pass<TFields>(Translator owner, Passage passage, int fromOrder, int toOrder) : IVectorised
        where TFields : struct, ISize
    {
        [MethodImpl(Hot)]
        public void Run<T>()
            where T : struct, ISimd<T>
        {
            int order = Math.Max(fromOrder, toOrder);
            double* phi = owner.phases,
                theta = phi + 2 * Lanes * (order + 2);
            Rotation.Phases<T>(owner.poles, order, 1, phi, theta);
            for (int lane = 0; lane < Lanes; lane += T.Count)
            {
                if (TFields.Value > 1)
                {
                    Recentre<T>(owner.input + lane, owner.steps + lane);
                }

                TurnToAxis<T>(lane, phi + lane, theta + lane);
                MoveAlongAxis<T>(owner.input + lane, owner.output + lane);
                TurnBack<T>(lane, phi + lane, theta + lane);
            }
        }

        // φ₃ holds the moments of (y − centre)·f, so it loses step·φ.
        [MethodImpl(Hot)]
        private void Recentre<T>(double* row, double* step)
            where T : struct, ISimd<T>
        {
            T x = T.Load(step),
                y = T.Load(step + Lanes),
                z = T.Load(step + 2 * Lanes);
            for (int mode = SolidHarmonics.Count(fromOrder); mode > 0; mode--, row += 4 * Lanes)
            {
                T along = T.Fma(x, T.Load(row), T.Fma(y, T.Load(row + Lanes), z * T.Load(row + 2 * Lanes)));
                T.Store(row + 3 * Lanes, T.Load(row + 3 * Lanes) - along);
            }
        }

        [MethodImpl(Hot)]
        private void TurnToAxis<T>(int lane, double* phi, double* theta)
            where T : struct, ISimd<T>
        {
            T ratio = T.Load(owner.steps + 3 * Lanes + lane),
                scale = ratio;
            double* swap = owner.swaps + 1,
                spare = owner.spare + lane;
            for (int n = 1; n <= fromOrder; n++, swap += n * n, scale *= ratio)
            {
                double* rows = owner.input + n * n * TFields.Value * Lanes + lane;
                DegreeKernels<T, TFields>.Turn(rows, n, phi, scale, scale);
                DegreeKernels<T, TFields>.Swap(swap, n, rows, spare);
                DegreeKernels<T, TFields>.Turn(spare, n, theta, T.Of(1), T.Of(1));
                DegreeKernels<T, TFields>.Swap(swap, n, spare, rows);
            }
        }

        [MethodImpl(Hot)]
        private void MoveAlongAxis<T>(double* from, double* to)
            where T : struct, ISimd<T>
        {
            double* table = passage == Passage.Across ? Crossing.Start : Outward.Start;
            for (int m = 0; m <= toOrder; m++, table += Side * Side)
            {
                Strided entries = new(table, Side, 1);
                DegreeKernels<T, TFields>.Slide(
                    passage == Passage.Down ? entries.Transpose : entries,
                    m,
                    from,
                    fromOrder,
                    to,
                    toOrder
                );
            }
        }

        [MethodImpl(Hot)]
        private void TurnBack<T>(int lane, double* phi, double* theta)
            where T : struct, ISimd<T>
        {
            T ratio = T.Load(owner.steps + 4 * Lanes + lane),
                scale = T.Load(owner.steps + 5 * Lanes + lane);
            double* swap = owner.swaps,
                spare = owner.spare + lane;
            for (int n = 0; n <= toOrder; n++, swap += n * n, scale *= ratio)
            {
                int start = n * n * TFields.Value * Lanes + lane;
                double* rows = owner.output + start;
                DegreeKernels<T, TFields>.Swap(swap, n, rows, spare);
                DegreeKernels<T, TFields>.Turn(spare, n, theta, T.Of(1), T.Of(-1));
                DegreeKernels<T, TFields>.Swap(swap, n, spare, rows);
                DegreeKernels<T, TFields>.AddTurnedBack(rows, n, phi, scale, owner.sums + start);
            }
        }
    }
}
