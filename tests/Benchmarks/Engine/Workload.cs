using Ehd.Engine;

namespace Ehd.Benchmarks;

/// <summary>
/// Deformed drops with no symmetry. Every evaluation gets a new surface and starts its solves from zero.
/// </summary>
internal sealed class Workload
{
    public const double Tolerance = 1e-10;

    private readonly Suspension suspension;
    private readonly double[][] shapes;
    private readonly double[] tensions;
    private int turn;

    public Workload(
        int p,
        int? quadrature = null,
        int drops = 1,
        int threads = 1,
        double tolerance = Tolerance,
        bool? fastSums = null
    )
    {
        Basis basis = Basis.Full(p);
        Drop[] all = [.. Places(drops).Select(place => new Drop { R = 5, Q = 2, Lambda = 5, Center = place })];
        Problem problem = new()
        {
            Drops = all,
            CaE = 0.1,
            Field = new() { Axis = new Vec3(1, 2, 3).Unit },
        };
        shapes = [Shape(problem, p, 0.10), Shape(problem, p, 0.11)];
        Collocation collocation = quadrature is int q ? new(basis) { SingularDegree = q } : new(basis);
        Workers workers = new(threads, CancellationToken.None);
        suspension = new Suspension(problem, [.. all.Select(_ => collocation)], tolerance, workers, fastSums);
        tensions = [.. Enumerable.Range(0, drops * basis.Count).Select(i => i % basis.Count == 0 ? Basis.One : 0)];
    }

    public Boundary Boundary => suspension.Boundary;

    /// <summary>Those of the last evaluation's two solves.</summary>
    public string Iterations => $"{suspension.Electric.Iterations} + {suspension.FlowIterations} iterations";

    /// <summary>The first places of a cubic lattice, 4 apart and at least 5 wide.</summary>
    public static IEnumerable<Vec3> Places(int count)
    {
        int side = Math.Max(5, (int)Math.Round(Math.Cbrt(count)));
        return Enumerable.Range(0, count).Select(i => 4 * new Vec3(i % side, i / side % side, i / side / side));
    }

    /// <summary>Evaluates once, so that all memory is taken.</summary>
    public Workload Warmed()
    {
        Velocity();
        return this;
    }

    /// <summary>The geometry, and the single layer of a force, projected on the harmonics; and these rows.</summary>
    public void SingleLayer(double[] result, RowSet rows = default)
    {
        Boundary.Move(NextShape());
        Boundary.Plan();
        Boundary.Assemble(_ => rows);
        Boundary.Add(Layer.Stokeslet, shapes[0]);
        Boundary.Project(result);
    }

    /// <summary>
    /// The geometry, both electric operators and the field, the force, both Stokes layers and the solve.
    /// </summary>
    public double[] Velocity()
    {
        suspension.StartFrom(null);
        suspension.Move(NextShape());
        suspension.Prepare(1);
        suspension.Electric.SolveForCurrent(1);
        suspension.SolveFlow(tensions, 0.1);
        return suspension.Velocity;
    }

    private static double[] Shape(Problem problem, int p, double size)
    {
        InitialShape shape = InitialShape.Radial(d =>
            Math.Exp(size * (2 * d.Z * d.Z - 1 + d.X * d.Y + d.Y * d.Y * d.Y + 0.5 * d.X * d.Z * d.Z))
        );
        return State
            .Initial(
                new Setting(
                    problem with
                    {
                        Drops = [.. problem.Drops.Select(drop => drop with { Shape = shape })],
                    },
                    false
                ),
                p
            )
            .Position;
    }

    private double[] NextShape() => shapes[turn++ % 2];
}
