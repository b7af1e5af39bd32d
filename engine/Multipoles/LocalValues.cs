namespace Ehd.Engine;

/// <summary>A layer's values from a local expansion of its potentials.</summary>
internal static unsafe class LocalValues
{
    /// <summary>Sets the values at points in the ball. A flux's value is the field.</summary>
    [MethodImpl(Hot)]
    public static void Evaluate(Layer layer, Expansion local, ReadOnlySpan<Vec3> points, Span<Vec3> values)
    {
        using Scratch scratch = new();
        int count = Padded(points.Length);
        double inverse = 1 / local.Ball.Radius;
        double* arms = scratch.Pointer(3 * count);
        Span<double> scaled = new(arms, 3 * count);
        for (int i = 0; i < count; i++)
        {
            (i < points.Length ? inverse * (points[i] - local.Ball.Centre) : default).Write(scaled, count, i);
        }

        Expansion series = layer == Layer.Potential ? local : Differentiate(scratch, local);
        double* rows = scratch.Pointer(series.Fields * count);
        Dispatch(new HarmonicValues(series, arms, count, rows));
        ReadOnlySpan<double> all = new(rows, series.Fields * count);
        for (int i = 0; i < points.Length; i++)
        {
            Vec3 value = layer == Layer.Potential ? new(rows[i], 0, 0) : Vec3.Read(all, count, i);
            for (int axis = 0; axis < 3 && local.Fields > 1; axis++)
            {
                value -= arms[axis * count + i] * Vec3.Read(all[(3 * (axis + 1) * count)..], count, i);
            }

            values[i] = value;
        }
    }

    // For one potential, −∇φ. For four, φ + ∇φ₃ and then the radius times each ∇φⱼ.
    [MethodImpl(Hot)]
    private static Expansion Differentiate(Scratch scratch, Expansion local)
    {
        int order = local.Order,
            count = SolidHarmonics.Count(order),
            fields = 3 * local.Fields;
        double inverse = 1 / local.Ball.Radius;
        Expansion series = new(scratch.Pointer(fields * count), fields, order, local.Ball);
        new Span<double>(series.Start, fields * count).Clear();
        for (int axis = 0; axis < 3; axis++)
        {
            if (local.Fields == 1)
            {
                SolidHarmonics.Lower(axis, order, -inverse, local[0], series[axis]);
                continue;
            }

            for (int mode = 0; mode < count; mode++)
            {
                series[axis][mode] = local[axis][mode];
            }

            SolidHarmonics.Lower(axis, order, inverse, local[3], series[axis]);
            for (int field = 0; field < 3; field++)
            {
                SolidHarmonics.Lower(axis, order, 1, local[field], series[3 * (field + 1) + axis]);
            }
        }

        return series;
    }
}
