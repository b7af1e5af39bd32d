namespace Ehd.Engine;

/// <summary>The distance between one drop and another, or an image of it; below 0 if they overlap.</summary>
internal readonly record struct Gap(double Width, int First, Neighbour Second)
{
    public static Gap None { get; } = new(double.PositiveInfinity, -1, default);

    /// <summary>The two drops, in words.</summary>
    public string Between(Problem problem)
    {
        string other = problem.NameOf(Math.Max(First, Second.Index));
        other =
            Second.Shift == default ? other
            : Second.Index == First ? "its own image in the box"
            : $"an image of {other} in the box";
        return $"{problem.NameOf(Math.Min(First, Second.Index))} and {other}";
    }
}

/// <summary>The gaps among surfaces and their images in a box. Each costs a search, so bounds spare most of them.</summary>
internal static class Gaps
{
    /// <summary>The least gap, or the first overlap found. Gaps past `within` may be skipped.</summary>
    public static Gap Least(IReadOnlyList<Surface> surfaces, PeriodicBox box, double within = double.PositiveInfinity)
    {
        if (box.IsPresent)
        {
            // A box far thinner than a drop has too many images to list.
            int largest = Enumerable.Range(0, surfaces.Count).MaxBy(drop => surfaces[drop].Reach);
            Gap own = new(0, largest, new(largest, box.ShortestPeriod));
            if (box.ShortestPeriod.Length < surfaces[largest].Reach && Measure(surfaces, own) is { Width: <= 0 } overlap)
            {
                return overlap;
            }
        }
        else if (surfaces.Count == 1)
        {
            return Gap.None;
        }

        // A gap is at most the distance between the centroids, which keeps the list short.
        Vec3 anyPair = box.IsPresent ? box.ShortestPeriod : surfaces[1].Centroid - surfaces[0].Centroid;
        within = Math.Min(within, anyPair.Length);
        BallTree tree = BallTree.Of(surfaces, box);
        List<Neighbour> near = [];
        List<Gap> bounds = [];
        for (int drop = 0; drop < surfaces.Count; drop++)
        {
            tree.Near(surfaces[drop].Centroid, surfaces[drop].Reach + within, near);
            foreach (Neighbour other in near.Where(other => ComesAfter(drop, other)))
            {
                Vec3 apart = surfaces[other.Index].Centroid + other.Shift - surfaces[drop].Centroid;
                within = Math.Min(within, apart.Length);
                bounds.Add(new(LowerBound(surfaces[drop], surfaces[other.Index], apart), drop, other));
            }
        }

        Gap least = Gap.None;
        foreach (Gap bound in bounds.Where(bound => bound.Width <= within).OrderBy(bound => bound.Width))
        {
            // In a lattice many gaps are the same but for rounding.
            if (least.Width <= 0 || bound.Width > least.Width - 1e-12)
            {
                break;
            }

            Gap gap = Measure(surfaces, bound);
            least = gap.Width < least.Width ? gap : least;
        }

        return least;
    }

    /// <summary>The least gap of each drop. One past that drop's `within` may be skipped.</summary>
    public static Gap[] OfEach(IReadOnlyList<Surface> surfaces, PeriodicBox box, double[] within)
    {
        Gap[] least = [.. surfaces.Select(_ => Gap.None)];
        BallTree tree = BallTree.Of(surfaces, box);
        List<Neighbour> near = [];
        for (int drop = 0; drop < surfaces.Count; drop++)
        {
            Surface surface = surfaces[drop];
            tree.Near(surface.Centroid, surface.Reach + within[drop], near);
            near.Remove(new(drop, default));
            foreach (Neighbour other in near)
            {
                Vec3 apart = surfaces[other.Index].Centroid + other.Shift - surface.Centroid;
                if (LowerBound(surface, surfaces[other.Index], apart) < Math.Min(within[drop], least[drop].Width))
                {
                    Gap gap = Measure(surfaces, new(0, drop, other));
                    least[drop] = gap.Width < least[drop].Width ? gap : least[drop];
                }
            }
        }

        return least;
    }

    /// <summary>The least z on a surface. One past `within` may be given as infinity.</summary>
    public static double Height(Surface surface, double within) =>
        surface.Centroid.Z - Extent(surface, -Vec3.UnitZ) <= within
            ? Extremes.Farthest(surface, -Vec3.UnitZ).Point.Z
            : double.PositiveInfinity;

    // Each pair is found from both sides.
    private static bool ComesAfter(int drop, Neighbour other) =>
        (other.Index, other.Shift.X, other.Shift.Y, other.Shift.Z).CompareTo((drop, 0, 0, 0)) > 0;

    // The room between two planes across the line of the centroids.
    private static double LowerBound(Surface first, Surface second, Vec3 apart) =>
        apart == default
            ? -first.Reach - second.Reach
            : apart.Length - Extent(first, apart.Unit) - Extent(second, -apart.Unit);

    // A bound on how far a surface reaches from its centroid in a direction, which is exact for an ellipsoid: the
    // harmonics of degree n add at most their norm times √((2n + 1)/4π).
    [MethodImpl(Hot)]
    private static double Extent(Surface surface, Vec3 direction)
    {
        Basis basis = surface.Basis;
        Span<double> squares = stackalloc double[basis.Degree + 1];
        for (int i = 1; i < basis.Count; i++)
        {
            double along = Vec3.Read(surface.Position, basis.Count, i).Dot(direction);
            squares[basis.Modes[i].Degree] += along * along;
        }

        double extent = Vec3.Read(surface.Position, basis.Count, 0).Dot(direction);
        for (int n = 1; n < squares.Length; n++)
        {
            extent += Math.Sqrt((2 * n + 1) * squares[n]);
        }

        return Math.Min(extent / Basis.One - surface.Centroid.Dot(direction), surface.Reach);
    }

    // The smaller goes first, since it may lie wholly inside the other.
    private static Gap Measure(IReadOnlyList<Surface> surfaces, Gap pair)
    {
        (Surface first, Surface second) = (surfaces[pair.First], surfaces[pair.Second.Index]);
        return pair with
        {
            Width =
                first.Volume <= second.Volume
                    ? new Proximity(first).GapTo(new Proximity(second), pair.Second.Shift)
                    : new Proximity(second).GapTo(new Proximity(first), -pair.Second.Shift),
        };
    }
}
