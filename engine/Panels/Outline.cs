namespace Ehd.Engine;

/// <summary>The points of one meridian, at any place on it.</summary>
internal sealed class Outline
{
    private readonly Profile turning;
    private readonly Lazy<(double Place, double Radius, double Height, double Sin, double Cos)[]> samples;

    public Outline(Profile angle, double top)
    {
        Element element = Element.Of(angle.Nodes.Count - 1);
        (Angle, turning) = (angle, angle.Slope());
        Radius = Integrate(0, Math.Cos);
        Height = Integrate(top, theta => -Math.Sin(theta));
        samples = new(() =>
            Array.ConvertAll(Search.Samples(Count), place =>
                (place, Radius.At(place), Height.At(place), Math.Sin(angle.At(place)), Math.Cos(angle.At(place)))
            )
        );

        Profile Integrate(double start, Func<double, double> slope)
        {
            List<double> values = [];
            for (int k = 0; k < Count; k++, start = values[^1])
            {
                Panel panel = angle.Panels[k];
                double[] tangent =
                [
                    .. element.Knots.Points.Select((t, j) => panel.Length * panel.Pace(t) * slope(angle.On(k)[j])),
                ];
                values.AddRange(element.UpToPlaces.Times(tangent).Select(change => start + change));
            }

            return new Profile(angle.Panels, element.Places, [.. values]);
        }
    }

    public Profile Angle { get; }

    public Profile Radius { get; }

    public Profile Height { get; }

    /// <summary>The number of panels, and so the place of the last point.</summary>
    public int Count => Angle.Panels.Length;

    /// <summary>ds/dt.</summary>
    public double Speed(double place)
    {
        int k = Math.Min((int)place, Count - 1);
        return Angle.Panels[k].Length * Angle.Panels[k].Pace(place - k);
    }

    /// <summary>The curvature of the meridian itself, dθ/ds.</summary>
    public double Bending(double place)
    {
        int k = Math.Min((int)place, Count - 1);
        if (Angle.Panels[k].Edge == Edge.None)
        {
            return turning.At(place) / Speed(place);
        }

        // At an edge, ds/dt is 0 and dθ/dt is all error, which is taken out.
        double t = Math.Clamp(place - k, 1e-4, 1 - 1e-4),
            edge = Angle.Panels[k].Edge == Edge.AtStart ? 0 : 1;
        return (turning.At(k + t) - (1 - Math.Abs(t - edge)) * turning.Nodes.At(turning.On(k), edge)) / Speed(k + t);
    }

    /// <summary>The curvature round the axis.</summary>
    public double Girdling(double place) =>
        Radius.At(place) * Math.Abs(Bending(place)) > 1e-7 || Math.Abs(Math.Sin(Angle.At(place))) > 1e-6
            ? Math.Sin(Angle.At(place)) / Radius.At(place)
            : Bending(place);

    /// <summary>κ = ∇ₛ·n.</summary>
    public double Curvature(double place) => Bending(place) + Girdling(place);

    /// <summary>∫ f dS between two places.</summary>
    public double Integral(Func<double, double> function, double from = 0, double to = double.PositiveInfinity)
    {
        NodeSet rule = NodeSet.Gauss(24);
        double sum = 0;
        for (int k = (int)from; k < Math.Min(Count, to); k++)
        {
            double start = Math.Max(from, k),
                width = Math.Min(to, k + 1) - start;
            for (int i = 0; i < rule.Count; i++)
            {
                double place = start + width * rule.Points[i];
                sum += width * rule.Weights[i] * Speed(place) * Radius.At(place) * function(place);
            }
        }

        return 2 * Math.PI * sum;
    }

    /// <summary>The volume between the planes through two places.</summary>
    public double Volume(double from = 0, double to = double.PositiveInfinity) =>
        Integral(place => Radius.At(place) * Math.Sin(Angle.At(place)) / 2, from, to);

    /// <summary>The nearest place to a point, and the distance, which is below 0 inside.</summary>
    public (double Place, double Distance) Nearest(double radius, double height)
    {
        double place = Polished(NearestSample(radius, height, 0, 0).Index, radius, height);
        (double across, double along) = (radius - Radius.At(place), height - Height.At(place));
        (double sin, double cos) = Math.SinCos(Angle.At(place));
        return (place, Math.CopySign(double.Hypot(across, along), across * sin + along * cos));
    }

    /// <summary>
    /// The distance from a place on another outline, or on this one, to the nearest part of this one that faces the
    /// other way: across a gap, or through a film. It is infinite if there is none.
    /// </summary>
    public double Clearance(Outline other, double place, bool exact)
    {
        (double radius, double height) = (other.Radius.At(place), other.Height.At(place));
        (double sin, double cos) = Math.SinCos(other.Angle.At(place));
        (int index, double rough) = NearestSample(radius, height, sin, cos);
        if (!exact || double.IsInfinity(rough))
        {
            return rough;
        }

        double foot = Polished(index, radius, height);
        return double.Hypot(radius - Radius.At(foot), height - Height.At(foot));
    }

    // The distance is to the chord from each sample to the next, among those whose normals oppose the one given.
    [MethodImpl(Hot)]
    private (int Index, double Distance) NearestSample(double radius, double height, double sin, double cos)
    {
        var all = samples.Value;
        (int best, double least) = (0, double.PositiveInfinity);
        bool any = sin == 0 && cos == 0;
        for (int i = 0; i < all.Length - 1; i++)
        {
            if (any || all[i].Sin * sin + all[i].Cos * cos < -0.7)
            {
                (double x, double y) = (radius - all[i].Radius, height - all[i].Height);
                (double dx, double dy) = (all[i + 1].Radius - all[i].Radius, all[i + 1].Height - all[i].Height);
                double t = Math.Clamp((x * dx + y * dy) / (dx * dx + dy * dy), 0, 1),
                    squared = (x - t * dx) * (x - t * dx) + (y - t * dy) * (y - t * dy);
                (best, least) = squared < least ? (t < 0.5 ? i : i + 1, squared) : (best, least);
            }
        }

        return (best, Math.Sqrt(least));
    }

    // The foot is where the chord to the point has no part along the tangent.
    private double Polished(int sample, double radius, double height)
    {
        var all = samples.Value;
        double Along(double place) =>
            (radius - Radius.At(place)) * Math.Cos(Angle.At(place))
            - (height - Height.At(place)) * Math.Sin(Angle.At(place));
        (double from, double to) = (
            all[Math.Max(sample - 2, 0)].Place,
            all[Math.Min(sample + 2, all.Length - 1)].Place
        );
        (from, to) = Along(all[sample].Place) > 0 ? (all[sample].Place, to) : (from, all[sample].Place);
        return
            Along(from) * Along(to) < 0
            && MathNet.Numerics.RootFinding.Brent.TryFindRoot(Along, from, to, 1e-14, 60, out double foot)
            ? foot
            : all[sample].Place;
    }
}
