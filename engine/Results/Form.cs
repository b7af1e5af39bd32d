namespace Ehd.Engine;

/// <summary>The drops as one discretisation holds them, in the frame in which they were solved.</summary>
internal abstract class Form
{
    public abstract int Degree { get; }

    public abstract int Count { get; }

    public abstract bool IsAxial { get; }

    public abstract double LeastGap { get; }

    /// <summary>Σ (R − 1) ∫ E·E∞ dV / |E∞|² over the drops in a box, and NaN otherwise.</summary>
    public double ExcessConduction { get; init; } = double.NaN;

    public virtual int DegreeOf(int drop) => Degree;

    public abstract Gauge GaugeOf(int drop);

    /// <summary>
    /// Points that cover a drop at least as finely as a degree does, or one meridian of it, with their Γ.
    /// </summary>
    public abstract (Vec3 Point, double Gamma)[] Samples(int drop, int degree, bool oneMeridian);

    /// <summary>The distance from each point to a drop, and Γ at the nearest point of it.</summary>
    public abstract (double Distance, double Gamma)[] Nearest(int drop, Vec3[] points);
}

/// <summary>What <see cref="DropMeasures"/> needs to know of one drop. Directions are unit vectors.</summary>
internal abstract class Gauge
{
    public abstract double Area { get; }

    public abstract double Volume { get; }

    public abstract Vec3 Centroid { get; }

    /// <summary>The second moment of the volume about the centroid.</summary>
    public abstract Mat3 SecondMoment { get; }

    /// <summary>The centroid's velocity, and the rotation that best fits the flow.</summary>
    public abstract (Vec3 Translation, Vec3 Spin) Motion { get; }

    public abstract double MaxSurfaceSpeed { get; }

    /// <summary>∫ Γ dS.</summary>
    public abstract double Mass { get; }

    public abstract double NetCharge { get; }

    /// <summary>
    /// The edges of caps, as angles from the axis seen from the centroid, and the fraction of the area with Γ > 0.
    /// </summary>
    public virtual (double[] Edges, double Covered) Caps => ([], 1);

    /// <summary>(a − b)/(a + b), and 0 where the two differ by rounding alone.</summary>
    public static double Contrast(double a, double b) => Math.Abs(a - b) < 2e-14 * a ? 0 : (a - b) / (a + b);

    /// <summary>The point that lies farthest in a direction, with Γ and the charge there.</summary>
    public abstract (Vec3 Point, double Gamma, double Charge) Farthest(Vec3 direction);

    public abstract double GreatestWidthAcross(Vec3 axis);

    /// <summary>The least distance from the centroid to the surface, at right angles to the axis.</summary>
    public abstract double Waist(Vec3 axis);

    /// <summary>Γ and κ where the axis, drawn from the centroid, leaves the drop.</summary>
    public abstract (double Gamma, double Curvature) Pole(Vec3 axis);

    /// <summary>The least Γ for the sign 1, and the greatest for −1.</summary>
    public abstract double GammaExtreme(int sign);

    public virtual double Width(Vec3 direction) =>
        (Farthest(direction).Point - Farthest(-direction).Point).Dot(direction);
}
