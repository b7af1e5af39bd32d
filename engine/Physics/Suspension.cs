namespace Ehd.Engine;

/// <summary>
/// The field and the flow for given shapes and tensions: move, prepare, solve the electric problem, then the flow.
/// </summary>
internal sealed class Suspension
{
    private static readonly long AvailableBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    private readonly DoubleLayerEquation stokes;
    private bool? preparedWithField;

    public Suspension(Problem problem, Collocation collocation, double tolerance, Workers workers)
    {
        Problem = problem;
        int drops = problem.Drops.Count;
        RequireMemory(
            collocation.Basis,
            problem.Drops.Sum(drop =>
                8.0 * Rows(drop, true).Fields * collocation.Poles.Length * collocation.Basis.Count
            )
        );
        Boundary = new Boundary(collocation, drops, tolerance, workers);
        Electric = new ElectricProblem(problem, Boundary);
        stokes = new DoubleLayerEquation(Boundary, problem.Drops.Select(drop => drop.Lambda));
        (Force, Velocity) = (new double[3 * drops * Basis.Count], new double[3 * drops * Basis.Count]);
    }

    /// <summary>The problem, with a unit axis.</summary>
    public Problem Problem { get; }

    public Boundary Boundary { get; }

    public Basis Basis => Boundary.Basis;

    public Surface[] Surfaces => Boundary.Surfaces;

    public ElectricProblem Electric { get; }

    /// <summary>W times the force that each interface exerts on the fluids, less a uniform pressure.</summary>
    public double[] Force { get; }

    public double[] Velocity { get; }

    public void Forget()
    {
        Electric.Forget();
        stokes.Forget();
    }

    /// <summary>Takes new positions. If they are the present ones, the geometry and the operators are kept.</summary>
    public void Move(double[] positions)
    {
        if (Boundary.Move(positions))
        {
            preparedWithField = null;
        }

        int drop = Array.FindIndex(Surfaces, static surface => surface.IsDegenerate);
        if (drop >= 0)
        {
            throw new SolverFailure(
                Status.Unresolved,
                $"The surface of {Problem.NameOf(drop)} is too distorted to resolve."
            );
        }
    }

    /// <summary>
    /// Assembles the operators on the present surfaces. Those of the field are left out while there is none.
    /// </summary>
    public void Prepare(double amplitude)
    {
        bool field = amplitude != 0 && (Problem.Field.Uniform != 0 || Problem.Field.Quadrupole != 0);
        if (preparedWithField == field)
        {
            return;
        }

        int entered = Boundary.Plan();
        if (entered >= 0)
        {
            throw new SolverFailure(
                Status.GapUnresolved,
                $"Another drop has reached the surface of {Problem.NameOf(entered)}."
            );
        }

        double bytes = 0;
        for (int drop = 0; drop < Surfaces.Length; drop++)
        {
            bytes += Boundary.RowBytes(drop, Rows(Problem.Drops[drop], field));
        }

        RequireMemory(Basis, bytes);
        for (int drop = 0; drop < Surfaces.Length; drop++)
        {
            Boundary.Assemble(drop, Rows(Problem.Drops[drop], field));
        }

        preparedWithField = field;
    }

    /// <summary>Finds the velocity from the tensions' coefficients and the last electric solution.</summary>
    [MethodImpl(Hot)]
    public void SolveFlow(ReadOnlySpan<double> tensions, double capillaryNumber)
    {
        for (int i = 0; i < Boundary.Points.Length; i++)
        {
            Boundary.Values[i] = 2 * (Problem.FlowGradient * Boundary.Points[i]);
        }

        for (int drop = 0; drop < Surfaces.Length; drop++)
        {
            ComputeForce(drop, tensions.Block(drop, Basis.Count), 1 / capillaryNumber);
            Boundary.Add(Layer.Stokeslet, drop, Force.Block(drop, 3 * Basis.Count));
        }

        Boundary.Project(Velocity);
        stokes.Solve(Velocity);
        if (!double.IsFinite(Vectors.Norm(Velocity)))
        {
            throw new SolverFailure(Status.Unresolved, "The velocity is not finite.");
        }
    }

    private static void RequireMemory(Basis basis, double bytes)
    {
        if (bytes > 0.7 * AvailableBytes)
        {
            throw new SolverFailure(
                Status.Unresolved,
                Invariant(
                    $"The operators at p = {basis.Degree} need {bytes / 1e9:F1} GB; the limit is {0.7 * AvailableBytes / 1e9:F1} GB, 70 % of the memory."
                )
            );
        }
    }

    private RowSet Rows(Drop drop, bool field) =>
        new(Problem.Charging.IsConvected || (field && drop.R != 1), drop.Lambda != 1);

    // fᴱ − (γκn − ∇ₛγ)/Ca_E. A uniform pressure moves nothing, but cut off at degree p it would, so the mean is taken
    // out.
    [MethodImpl(Hot)]
    private void ComputeForce(int drop, ReadOnlySpan<double> tension, double stiffness)
    {
        using Scratch scratch = new();
        Surface surface = Surfaces[drop];
        ReadOnlySpan<Node> nodes = surface.Nodes;
        int n = nodes.Length,
            size = Basis.Count;
        Span<double> fields = scratch.Span(4 * size),
            values = scratch.Span(12 * n),
            force = scratch.Span(3 * n);
        tension.CopyTo(fields);
        Electric.Potential.Block(drop, size).CopyTo(fields.Block(1, size));
        Electric.Outer.Block(drop, size).CopyTo(fields.Block(2, size));
        Electric.Inner.Block(drop, size).CopyTo(fields.Block(3, size));
        surface.Fine.SynthesizeWithGradient(fields, values);

        double permittivity = Problem.Drops[drop].Q,
            pressure = 0;
        for (int i = 0; i < n; i++)
        {
            ref readonly Node node = ref nodes[i];
            Vec3 marangoni = node.Gradient(values[8 * n + i], values[4 * n + i]),
                along = -node.Gradient(values[9 * n + i], values[5 * n + i]);
            double outer = values[2 * n + i] / node.Stretch,
                inner = values[3 * n + i] / node.Stretch;
            double normal =
                (outer * outer - permittivity * inner * inner - (1 - permittivity) * along.Dot(along)) / 2
                - stiffness * values[i] * node.Curvature;
            (
                node.Stretch * (normal * node.Normal + (outer - permittivity * inner) * along + stiffness * marangoni)
            ).Write(force, n, i);
            pressure += normal * node.Area;
        }

        Span<double> result = Force.Block(drop, 3 * size);
        surface.Fine.AnalyzeVector(force, result);
        Vectors.Add(-pressure / surface.Area, surface.AreaNormal, result);
    }
}
