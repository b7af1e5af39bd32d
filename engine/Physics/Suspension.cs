namespace Ehd.Engine;

/// <summary>
/// The field and the flow for given shapes and tensions: move, prepare, solve the electric problem, then the flow.
/// </summary>
internal sealed class Suspension
{
    private readonly DoubleLayerEquation stokes;
    private bool? preparedWithField;

    public Suspension(Problem problem, Layout layout, Accuracy accuracy, SymmetryPlanes planes = default)
        : this(problem, Collocation.Of(layout, planes), accuracy.Inner, accuracy.Workers, accuracy.FastSums) { }

    public Suspension(
        Problem problem,
        Collocation[] collocations,
        double tolerance,
        Workers workers,
        bool? fastSums = null
    )
    {
        Problem = problem;
        Footprint.Require(problem, new Layout(collocations.Select(collocation => collocation.Basis)));
        Boundary = new Boundary(collocations, tolerance, workers, Surroundings.Of(problem, fastSums));
        Electric = new ElectricProblem(problem, Boundary);
        stokes = new DoubleLayerEquation(Boundary, problem.Drops.Select(drop => drop.Lambda));
        (Force, Velocity) = (new double[3 * Layout.Count], new double[3 * Layout.Count]);
    }

    /// <summary>The problem, with a unit axis.</summary>
    public Problem Problem { get; }

    public Boundary Boundary { get; }

    public Layout Layout => Boundary.Layout;

    public Surface[] Surfaces => Boundary.Surfaces;

    public ElectricProblem Electric { get; }

    /// <summary>W times the force that each interface exerts on the fluids, less a uniform pressure.</summary>
    public double[] Force { get; }

    public double[] Velocity { get; }

    public int FlowIterations => stokes.Iterations;

    /// <summary>A copy of what the next solves will start from.</summary>
    public Solutions LastSolutions() => new(Layout, [.. Electric.Unknown], [.. stokes.Unknown]);

    /// <summary>
    /// Makes the next solves start from solutions at any degrees, or from zero. Nothing earlier then plays a part.
    /// </summary>
    public void StartFrom(Solutions? earlier)
    {
        Array.Clear(Electric.Unknown);
        Array.Clear(stokes.Unknown);
        earlier = earlier?.In(Layout);
        earlier?.Electric.CopyTo(Electric.Unknown);
        earlier?.Flow.CopyTo(stokes.Unknown);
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

        int sunk = Problem.Floor.IsPresent ? Array.FindIndex(Boundary.Points, static point => point.Z <= 0) : -1;
        if (sunk >= 0)
        {
            string name = Problem.NameOf(Boundary.DropOf(sunk));
            throw new SolverFailure(Status.GapUnresolved, $"The surface of {name} has reached the wall.");
        }

        int entered = Boundary.Plan();
        if (entered >= 0)
        {
            string other = Problem.Cell.IsPresent ? "Another drop or an image" : "Another drop";
            throw new SolverFailure(
                Status.GapUnresolved,
                $"{other} has reached the surface of {Problem.NameOf(entered)}."
            );
        }

        double bytes = 0;
        for (int drop = 0; drop < Surfaces.Length; drop++)
        {
            bytes += Boundary.RowBytes(drop, Footprint.Rows(Problem, Problem.Drops[drop], field));
        }

        Footprint.Require(Layout, bytes);
        Boundary.Assemble(drop => Footprint.Rows(Problem, Problem.Drops[drop], field));
        preparedWithField = field;
    }

    /// <summary>
    /// Finds the velocity from the tensions' coefficients and the last electric solution, with this share of gravity.
    /// </summary>
    [MethodImpl(Hot)]
    public void SolveFlow(ReadOnlySpan<double> tensions, double capillaryNumber, double gravity = 1)
    {
        for (int i = 0; i < Boundary.Points.Length; i++)
        {
            Boundary.Values[i] = 2 * (Problem.FlowGradient * Boundary.Points[i]);
        }

        Boundary.ForEachDrop(tensions, Force, (drop, all, _) =>
            ComputeForce(drop, Layout.Scalar(all, drop), 1 / capillaryNumber, gravity)
        );
        Boundary.Add(Layer.Stokeslet, Force);
        Boundary.Project(Velocity);
        stokes.Solve(Velocity);
        if (!double.IsFinite(Vectors.Norm(Velocity)))
        {
            throw new SolverFailure(Status.Unresolved, "The velocity is not finite.");
        }
    }

    // fᴱ + (Bo g·x n − γκn + ∇ₛγ)/Ca_E. A uniform pressure moves nothing, but cut off at degree p it would, so the mean
    // is taken out.
    [MethodImpl(Hot)]
    private void ComputeForce(int drop, ReadOnlySpan<double> tension, double stiffness, double gravity)
    {
        using Scratch scratch = new();
        Surface surface = Surfaces[drop];
        int n = surface.Fine.Count,
            size = surface.Basis.Count,
            count = 1 + 3 * Electric.Parts;

        // γ, and then φ, W Eₙ and W Eₙⁱ for each part of the field.
        Span<double> fields = scratch.Span(count * size),
            values = scratch.Span(3 * count * n),
            force = scratch.Span(3 * n);
        tension.CopyTo(fields);
        for (int part = 0; part < Electric.Parts; part++)
        {
            Layout.Scalar(Electric.Potential, drop, part).CopyTo(fields.Block(3 * part + 1, size));
            Layout.Scalar(Electric.Outer, drop, part).CopyTo(fields.Block(3 * part + 2, size));
            Layout.Scalar(Electric.Inner, drop, part).CopyTo(fields.Block(3 * part + 3, size));
        }

        surface.Fine.SynthesizeWithGradient(fields, values);
        double pressure = ForceAtNodes(drop, values, stiffness, gravity, force);
        Span<double> result = Layout.Vector(Force, drop);
        surface.Fine.AnalyzeVector(force, result);
        Vectors.Add(-pressure / surface.Area, surface.AreaNormal, result);
    }

    // Returns the integral of the normal part. The values are followed by their two derivatives.
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private double ForceAtNodes(int drop, Span<double> values, double stiffness, double gravity, Span<double> force)
    {
        Surface surface = Surfaces[drop];
        ReadOnlySpan<Node> nodes = surface.Nodes;
        (int n, int size) = (nodes.Length, values.Length / 3);
        ReadOnlySpan<double> byPhi = values[size..],
            byTheta = values[(2 * size)..];
        Vec3 weight = gravity * Problem.Buoyancy.Weight(Problem.Drops[drop]);
        double permittivity = Problem.Drops[drop].Q,
            pressure = 0;
        for (int i = 0; i < n; i++)
        {
            ref readonly Node node = ref nodes[i];
            Vec3 shear = stiffness * node.Gradient(byTheta[i], byPhi[i]);
            double normal = stiffness * (weight.Dot(node.Point - surface.Centroid) - values[i] * node.Curvature);
            for (int at = n + i; at < size; at += 3 * n)
            {
                Vec3 along = -node.Gradient(byTheta[at], byPhi[at]);
                double outer = values[at + n] / node.Stretch,
                    inner = values[at + 2 * n] / node.Stretch;
                normal += (outer * outer - permittivity * inner * inner - (1 - permittivity) * along.Dot(along)) / 2;
                shear += (outer - permittivity * inner) * along;
            }

            (node.Stretch * (normal * node.Normal + shear)).Write(force, n, i);
            pressure += normal * node.Area;
        }

        return pressure;
    }
}
