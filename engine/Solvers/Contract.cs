#pragma warning disable CS1591, CA1822, IDE0060
namespace Ehd.Engine;

// The signatures that the solvers are being written to. Bad input (overlapping drops too) throws ArgumentException with a
// message for users; every other ending is a Status with a Message.
public sealed class ImexScheme
{
    public static ImexScheme Ark4 { get; } = new();
    public static ImexScheme Midpoint { get; } = new();
    public string Name => "";
    public int Order => 0;
}

public sealed class DropMeasures
{
    public double Deformation { get; }            // D along and across the field's axis
    public double PrincipalDeformation { get; }   // (L - B)/(L + B) along the principal axes, for a drop with no symmetry
    public Vec3 LongAxis { get; }
    public double Tilt { get; }                   // radians from the field's axis to LongAxis, 0 to π/2; NaN if there is no longest axis
    public Vec3 Centroid { get; }
    public Vec3 Velocity { get; }
    public Vec3 AngularVelocity { get; }
    public double MaxSurfaceSpeed { get; }        // tangential, relative to the centroid
    public Vec3 LowerCorner { get; }              // true extents: z_min is LowerCorner.Z
    public Vec3 UpperCorner { get; }
    public double Area { get; }
    public double Volume { get; }
    public double GammaMin { get; }
    public double GammaMax { get; }
    public double GammaPole { get; }
    public double GammaTop { get; }
    public double GammaBottom { get; }
    public double ChargeTop { get; }
    public double NetCharge { get; }
    public double VolumeDrift { get; }            // relative, signed
    public double MassDrift { get; }
}

public sealed class Snapshot
{
    public double Time { get; }
    public int Degree { get; }
    public double ErrorEstimate { get; }
    public IReadOnlyList<DropMeasures> Drops => [];
    public double LeastGap { get; }               // infinity for one drop

    // Largest distance between the surfaces, and largest difference in Γ at nearest points; free of the parametrization.
    public (double Shape, double Concentration) DistanceTo(Snapshot other) => throw new NotImplementedException();
}

public sealed class Solution
{
    public Status Status { get; }
    public string Message => "";                  // may hold a warning when Ok
    public Snapshot? Snapshot { get; }            // only if Ok or NotConverged
    public double CaE { get; }
    public double? GrowthRate { get; }            // points of a branch only: largest growth rate, stable if below 0
    public int Evaluations { get; }
}

public sealed class Branch
{
    public Status Status { get; }                 // Ok if it reached the end of the range; otherwise why it ends. Points are kept.
    public string Message => "";
    public IReadOnlyList<Solution> Points => [];  // in order from the sphere
    public IReadOnlyList<Solution> Folds => [];
}

public static class SteadySolver
{
    public static Solution Solve(Problem problem, SolverOptions options) => throw new NotImplementedException();

    // problem.CaE is the upper end of the range in these two.
    public static Branch Continue(Problem problem, SolverOptions options) => throw new NotImplementedException();
    public static Solution Critical(Problem problem, SolverOptions options) => throw new NotImplementedException();
}

public static class VelocitySolver
{
    // The state at time 0, with p raised until the drops' velocities meet the tolerance.
    public static Solution Solve(Problem problem, SolverOptions options) => throw new NotImplementedException();
}

public enum StopReason { Running, EndTime, Steady, Condition, Failed }

public sealed class Evolution
{
    public Status Status { get; }
    public StopReason StopReason { get; }
    public string Message => "";                  // may hold a warning when Ok
    public IReadOnlyList<Snapshot> Samples => []; // at the output times reached
    public Snapshot? Last { get; }                // the last good state; null if even time 0 failed
    public double StepSize { get; }
    public int AcceptedSteps { get; }
    public int RejectedSteps { get; }
    public string CodeVersion => "";
}

public static class Evolver
{
    public static Evolution Run(Problem problem, SolverOptions options, EvolutionOptions evolution) => throw new NotImplementedException();
}

public sealed class SurfacePoint
{
    public double Angle { get; }                  // radians, seen from the centroid, from the axis of the cut or mesh
    public Vec3 Position { get; }
    public Vec3 Normal { get; }
    public double Curvature { get; }
    public double Gamma { get; }
    public double Tension { get; }
    public double Charge { get; }
    public double Potential { get; }
    public double NormalField { get; }            // outside
    public Vec3 TangentialField { get; }
    public Vec3 Velocity { get; }
    public Vec3 Tangent { get; }                  // unit, along the cut or the mesh's column, away from its start
}

public sealed class FieldPoint
{
    public int Drop { get; }                      // index of the drop that holds the point, or -1
    public double Potential { get; }
    public Vec3 Field { get; }
    public Vec3 Velocity { get; }
}

public sealed class Fields
{
    public static Fields Of(Problem problem, Snapshot snapshot, SolverOptions options) => throw new NotImplementedException();
    public IReadOnlyList<FieldPoint> At(IReadOnlyList<Vec3> points) => throw new NotImplementedException();

    // From pole to pole about the field's axis.
    public IReadOnlyList<SurfacePoint> Meridian(int drop, int count) => throw new NotImplementedException();

    // The closed cut by the plane through the centroid that holds `up` and `right`; the last point repeats the first.
    public IReadOnlyList<SurfacePoint> Section(int drop, Vec3 up, Vec3 right, int count) => throw new NotImplementedException();

    // Row by row, both poles included.
    public IReadOnlyList<SurfacePoint> Mesh(int drop, int rows, int columns) => throw new NotImplementedException();
}

public static class Checkpoint
{
    public static void Save(string path, Evolution evolution) => throw new NotImplementedException();
    public static Evolution Load(string path) => throw new NotImplementedException();   // InvalidDataException if truncated or foreign
}

public static class Vtk
{
    public static void WriteSurfaces(string path, Fields fields) => throw new NotImplementedException();                    // .vtp
    public static void WriteSeries(string path, IEnumerable<Fields> series) => throw new NotImplementedException();         // .pvd and its .vtp files
}
