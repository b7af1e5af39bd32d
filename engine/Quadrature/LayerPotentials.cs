using System.Runtime.InteropServices;

namespace Ehd.Engine;

/// <summary>
/// The layer potentials of one surface at a set of targets, with a rule for each target that its distance calls for.
/// </summary>
/// <param name="surface">The source.</param>
/// <param name="points">The targets.</param>
/// <param name="normals">The targets' area normals; needed only for the flux and the Laplace rows.</param>
/// <param name="workers">The threads.</param>
internal sealed unsafe class LayerPotentials(Surface surface, Vec3[] points, Vec3[] normals, Workers workers)
{
    /// <summary>
    /// A target closer than this many radii is moved out to that distance, so one on the surface counts as outside.
    /// </summary>
    public const double Touching = 1e-13;

    private const int BatchesPerTask = 8;

    private readonly List<PolarBatch> batches = [];

    // Only the targets that need more than level 0 are listed, in order, so that memory is linear in the number of
    // drops. Level −1 stands for a polar rule.
    private readonly List<(int Target, int Level)> exceptions = [];
    private readonly double[] clearances = new double[RegularRule.Levels(surface.Basis.Degree)];
    private int batchCount,
        ownFirst,
        ownCount;
    private RowSet rows;
    private bool awaitsRows;

    /// <summary>Whether some target lies just inside the surface.</summary>
    public bool IsPierced { get; private set; }

    /// <summary>The bytes that the rows of the last plan take.</summary>
    public long RowBytes(RowSet set) => (long)batchCount * surface.Basis.Count * set.Fields * Lanes * sizeof(double);

    /// <summary>Takes other targets, from the next plan on.</summary>
    public void Aim(Vec3[] newPoints, Vec3[] newNormals) => (points, normals) = (newPoints, newNormals);

    /// <summary>
    /// Chooses the rules for the surface and targets as they are now. The targets from `first` on are its own, at these
    /// poles.
    /// </summary>
    [MethodImpl(Hot)]
    public void Plan(double tolerance, int first = 0, ReadOnlySpan<Vec3> poles = default, int singularDegree = 0)
    {
        (batchCount, ownFirst, ownCount, rows, IsPierced) = (0, first, poles.Length, default, false);
        awaitsRows = false;
        exceptions.Clear();
        if (!poles.IsEmpty)
        {
            PolarRule rule = PolarRule.Singular(surface.Basis.Degree, singularDegree);
            for (int i = 0; i < poles.Length; i++)
            {
                AddPolar(rule, first + i, poles[i], default);
            }
        }

        if (ownCount < points.Length)
        {
            PlanOthers(tolerance);
        }
    }

    /// <summary>Keeps the rows of these operators for the targets of the polar rules.</summary>
    public void Assemble(RowSet set)
    {
        // The stresslet alone can wait for the Stokeslet, and share its pass over the surface.
        (rows, awaitsRows) = (set, set.Fields > 0);
        if (set.Laplace)
        {
            EnsureRows();
        }
    }

    /// <summary>
    /// Adds the layer of a density, given by its coefficients, to the value at each target. The Gauss grids
    /// need only a share of the plan's digits.
    /// </summary>
    public void Add(Layer layer, ReadOnlySpan<double> density, Vec3[] values, double digits = 1)
    {
        if (!density.ContainsAnyExcept(0.0))
        {
            return;
        }

        switch (layer)
        {
            case Layer.Potential:
                Add<PotentialKernel>(layer, density, values, digits);
                break;
            case Layer.Stokeslet:
                Add<StokesletKernel>(layer, density, values, digits);
                break;
            case Layer.Stresslet:
                Add<StressletKernel>(layer, density, values, digits);
                break;
            case Layer.StokesletImage:
                Add<StokesletImageKernel>(layer, density, values, digits);
                break;
            case Layer.StressletImage:
                Add<StressletImageKernel>(layer, density, values, digits);
                break;
            default:
                Add<FieldKernel>(layer, density, values, digits);
                break;
        }
    }

    public bool HasRows(Layer layer) => layer == Layer.Stresslet ? rows.Stresslet : rows.Laplace;

    /// <summary>
    /// Adds the flux or the stresslet at the surface's own targets alone, from the rows that are kept.
    /// </summary>
    [MethodImpl(Hot)]
    public void AddOwn(Layer layer, ReadOnlySpan<double> density, Span<Vec3> values)
    {
        EnsureRows();
        double* sums = stackalloc double[3 * Lanes];
        fixed (double* coefficients = density)
        {
            for (int first = 0; first < ownCount; first += Lanes)
            {
                if (layer == Layer.Flux)
                {
                    batches[first / Lanes].ApplyScalar(surface.Basis, 0, coefficients, sums);
                }
                else
                {
                    batches[first / Lanes].ApplyStresslet(surface.Basis, rows, coefficients, sums);
                }

                for (int lane = 0; lane < Math.Min(Lanes, ownCount - first); lane++)
                {
                    values[first + lane] += new Vec3(sums[lane], sums[Lanes + lane], sums[2 * Lanes + lane]);
                }
            }
        }
    }

    [MethodImpl(Hot)]
    private void PlanOthers(double tolerance)
    {
        RegularRule.Clearances(surface, tolerance, clearances);
        Proximity? proximity = null;
        List<int> close = [];
        for (int target = 0; target < points.Length; target++)
        {
            double distance = (points[target] - surface.Centroid).Length - surface.Reach;
            if (IsOwn(target) || distance >= clearances[0])
            {
                continue;
            }

            proximity ??= new Proximity(surface);
            int level = LevelAt(
                distance > 2 * surface.Reach ? distance : Math.Max(distance, proximity.LowerBound(points[target]))
            );
            if (level < 0)
            {
                close.Add(target);
            }
            else if (level > 0)
            {
                exceptions.Add((target, level));
            }
        }

        if (close.Count > 0)
        {
            PlanClose(close, proximity!, tolerance);
        }
    }

    private void PlanClose(List<int> close, Proximity proximity, double tolerance)
    {
        var feet = new Projection[close.Count];
        int[][] groups = [.. close.Chunk(Lanes)];
        workers.For(groups.Length, i =>
            proximity.Project(Array.ConvertAll(groups[i], target => points[target])).CopyTo(feet, i * Lanes)
        );
        int[] targets = [.. close];
        Array.Sort(Array.ConvertAll(feet, foot => Math.Abs(foot.Distance)), targets);
        double touching = Touching * surface.Reach;
        foreach (int target in targets)
        {
            (Vec3 pole, PointJet foot, double distance) = feet[close.BinarySearch(target)];
            int level = LevelAt(Math.Abs(distance));
            exceptions.Add((target, level));
            IsPierced |= distance < touching;
            if (level < 0)
            {
                Vec3 offset =
                    Math.Abs(distance) < touching ? touching * foot.AreaNormal.Unit : points[target] - foot.Point;
                AddPolar(PolarRule.Graded(surface, offset.Length, tolerance), target, pole, offset);
            }
        }

        exceptions.Sort();
    }

    private void EnsureRows()
    {
        if (awaitsRows)
        {
            workers.For(batchCount, i => batches[i].Assemble(surface, rows, normals));
            awaitsRows = false;
        }
    }

    private bool IsOwn(int target) => (uint)(target - ownFirst) < (uint)ownCount;

    [MethodImpl(Hot)]
    private int LevelAt(double distance)
    {
        int level = 0;
        while (level < clearances.Length && distance < clearances[level])
        {
            level++;
        }

        return level < clearances.Length ? level : -1;
    }

    private void AddPolar(PolarRule rule, int target, Vec3 pole, Vec3 offset)
    {
        if (batchCount == 0 || !batches[batchCount - 1].HasRoomFor(rule))
        {
            if (batchCount == batches.Count)
            {
                batches.Add(new PolarBatch());
            }

            batches[batchCount++].Reset(rule);
        }

        batches[batchCount - 1].Add(target, pole, offset);
    }

    [MethodImpl(Hot)]
    private void Add<TKernel>(Layer layer, ReadOnlySpan<double> density, Vec3[] values, double digits)
        where TKernel : struct, IKernel
    {
        using Scratch scratch = new();
        Basis basis = surface.Basis;
        int geometry = TKernel.GeometryFields * basis.Count,
            count = TKernel.GeometryFields + density.Length / basis.Count;
        double* fields = scratch.Pointer((count + 3) * basis.Count);
        Span<double> all = new(fields, count * basis.Count);
        surface.Coefficients.AsSpan(0, geometry).CopyTo(all);
        density.CopyTo(all[geometry..]);
        bool assembles = awaitsRows && layer == Layer.Stokeslet;
        if (assembles)
        {
            surface.Coefficients.AsSpan(geometry, geometry).CopyTo(new(fields + all.Length, geometry));
        }
        else if (layer == Layer.Stresslet)
        {
            EnsureRows();
        }

        workers.For(batchCount, i =>
        {
            PolarBatch batch = batches[i];
            double* sums = stackalloc double[3 * Lanes];
            bool scalarRow = rows.Laplace && layer is Layer.Flux or Layer.Potential;
            if (scalarRow)
            {
                batch.ApplyScalar(basis, layer == Layer.Flux ? 0 : 1, fields + geometry, sums);
            }
            else if (layer == Layer.Stresslet && rows.Stresslet)
            {
                batch.ApplyStresslet(basis, rows, fields + geometry, sums);
            }
            else if (assembles)
            {
                batch.AssembleAndSum(basis, fields, sums);
            }
            else
            {
                batch.Sum<TKernel>(basis, fields, count, points, sums);
            }

            Scatter(sums, CollectionsMarshal.AsSpan(batch.Targets), layer == Layer.Flux && !scalarRow, values);
        });

        awaitsRows &= !assembles;
        for (int level = 0; level < clearances.Length && ownCount < points.Length; level++)
        {
            AddRegular<TKernel>(level, digits, all, layer == Layer.Flux, values);
        }
    }

    [MethodImpl(Hot)]
    private void AddRegular<TKernel>(
        int level,
        double digits,
        ReadOnlySpan<double> fields,
        bool alongNormal,
        Vec3[] values
    )
        where TKernel : struct, IKernel
    {
        using Scratch scratch = new();
        int* members = (int*)scratch.Pointer(points.Length / 2 + 1);
        int count = Members(level, members);
        if (count == 0)
        {
            return;
        }

        int p = surface.Basis.Degree;
        Grid grid = Grid.Covering(surface.Basis, RegularRule.Lowered(p, RegularRule.Degree(p, level), digits));
        int size = fields.Length / surface.Basis.Count * grid.Count;
        double* sources = scratch.Pointer(size);
        grid.Synthesize(fields, new(sources, size));
        workers.For((Batches(count) + BatchesPerTask - 1) / BatchesPerTask, task =>
        {
            int first = task * BatchesPerTask * Lanes;
            SumRegular<TKernel>(
                grid,
                sources,
                new(members + first, Math.Min(BatchesPerTask * Lanes, count - first)),
                alongNormal,
                values
            );
        });
    }

    [MethodImpl(Hot)]
    private void SumRegular<TKernel>(
        Grid grid,
        double* sources,
        ReadOnlySpan<int> members,
        bool alongNormal,
        Vec3[] values
    )
        where TKernel : struct, IKernel
    {
        double* targets = stackalloc double[7 * Lanes],
            sums = targets + 4 * Lanes;
        for (int first = 0; first < members.Length; first += Lanes)
        {
            ReadOnlySpan<int> batch = members.Slice(first, Math.Min(Lanes, members.Length - first));
            for (int lane = 0; lane < Lanes; lane++)
            {
                points[batch[Math.Min(lane, batch.Length - 1)]].Write(new(targets, 3 * Lanes), Lanes, lane);
                targets[3 * Lanes + lane] = -targets[2 * Lanes + lane];
            }

            RegularRule.Sum<TKernel>(grid, sources, targets, sums);
            Scatter(sums, batch, alongNormal, values);
        }
    }

    [MethodImpl(Hot)]
    private int Members(int level, int* members)
    {
        int count = 0,
            next = 0;
        for (int i = 0; i <= exceptions.Count; i++)
        {
            (int target, int itsLevel) = i < exceptions.Count ? exceptions[i] : (points.Length, -1);
            for (; level == 0 && next < target; next++)
            {
                members[count] = next;
                count += IsOwn(next) ? 0 : 1;
            }

            next = target + 1;
            if (itsLevel == level)
            {
                members[count++] = target;
            }
        }

        return count;
    }

    [MethodImpl(Hot)]
    private void Scatter(double* sums, ReadOnlySpan<int> targets, bool alongNormal, Vec3[] values)
    {
        for (int lane = 0; lane < targets.Length; lane++)
        {
            Vec3 sum = new(sums[lane], sums[Lanes + lane], sums[2 * Lanes + lane]);
            values[targets[lane]] += alongNormal ? new Vec3(sum.Dot(normals[targets[lane]]), 0, 0) : sum;
        }
    }
}
