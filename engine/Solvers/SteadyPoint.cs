namespace Ehd.Engine;

/// <summary>A solution of the <see cref="SteadyEquations"/> at one degree.</summary>
/// <param name="Z">The unknowns.</param>
/// <param name="State">The state that they stand for.</param>
/// <param name="Tension">The coefficients of γ.</param>
/// <param name="Velocity">The coefficients of u.</param>
/// <param name="Slack">The tolerance to which the equations were solved.</param>
internal sealed record SteadyPoint(double[] Z, State State, double[] Tension, double[] Velocity, double Slack)
{
    private const int MaxIterations = 120;

    public Basis Basis => State.Basis;

    public double CaE => Z[^1];

    /// <summary>|h|, which takes the place of Ca_E as the parameter near a fold.</summary>
    public double Amplitude => Vectors.Norm(Z.Block(0, Basis.Count));

    /// <summary>The size of the highest harmonics.</summary>
    public double Tail =>
        Math.Max(
            TailOf([.. Z.AsSpan(0, 2 * Basis.Count), .. State.Concentration]),
            HasCurrent ? TailOf(State.Charge) : 0
        );

    /// <summary>Whether convected charge is what limits the resolution.</summary>
    public bool HasChargeFront => HasCurrent && TailOf(State.Charge) >= Tail;

    private bool HasCurrent => Z.Block(2, Basis.Count).ContainsAnyExcept(0.0);

    /// <summary>
    /// Solves from a guess, at the guess's Ca_E or at a given amplitude. Returns null if the iteration diverges or
    /// stalls.
    /// </summary>
    public static SteadyPoint? Solve(SteadyEquations equations, double[] guess, double? amplitude, double tolerance)
    {
        Anderson anderson = new();
        (double[] Z, double Size, int Iteration) best = (guess, double.PositiveInfinity, 0);
        double[] z = guess;
        tolerance = Math.Max(tolerance, 3e-14);
        for (int iteration = 0, retreats = 0; iteration < MaxIterations && iteration - best.Iteration < 25; iteration++)
        {
            double[]? residual = Residual(equations, z, amplitude);
            double size = residual is null ? double.NaN : Vectors.Norm(residual);
            if (!(size < Math.Max(10 * best.Size, 0.01)))
            {
                // So far off, a secant would mislead the later steps.
                if (iteration == 0 || ++retreats > 5)
                {
                    break;
                }

                z = Vectors.Sum(best.Z, 0.25, Vectors.Sum(z, -1, best.Z));
                continue;
            }

            // Near a fold a small residual can still leave a long way to go, so the next step must be short too.
            double[] next = anderson.Next(z, residual!);
            if (size <= tolerance && (Vectors.Norm(Vectors.Sum(next, -1, z)) <= tolerance || size < 1e-13))
            {
                (State state, double[] tension, double[] velocity) = equations.Capture();
                return new SteadyPoint(z, state, tension, velocity, tolerance);
            }

            best = size < 0.9 * best.Size ? (z, size, iteration) : best;
            z = next;
        }

        return null;
    }

    /// <summary>The unknowns at another degree.</summary>
    public static double[] Convert(double[] z, Basis from, Basis to)
    {
        double[] fields = from.Convert(z.AsSpan(..^1), to);
        to.Filter(fields, n => n < to.Degree ? 1 : 0, fields);
        return [.. fields, z[^1]];
    }

    /// <summary>
    /// The largest difference in position, Γ, charge or Ca_E from a solution of higher degree, and no less than the
    /// slack.
    /// </summary>
    public double DistanceTo(SteadyPoint finer, double radius)
    {
        State here = State.WithDegree(finer.Basis.Degree),
            there = finer.State;
        double[] change = Vectors.Sum(
            [.. here.Position, .. here.Concentration],
            -1,
            [.. there.Position, .. there.Concentration]
        );
        double[] charge = HasCurrent ? Vectors.Sum(here.Charge, -1, there.Charge) : [];
        Vectors.Scale(1 / Accuracy.Length(radius), change.AsSpan(0, here.Position.Length), change);
        Vectors.Scale(1 / (radius * radius), charge, charge);
        double largest = Grid.Of(finer.Basis, 2 * finer.Basis.Degree).MaxAbs([.. change, .. charge]);
        return Math.Max(Math.Max(largest, Math.Abs(CaE - finer.CaE)), finer.Slack);
    }

    // Degree 2 is the deformation itself, so it never counts.
    private double TailOf(ReadOnlySpan<double> fields) => Basis.Tail(fields, Math.Max(Basis.Degree - 1, 4));

    // Null for an iterate that is no drop.
    private static double[]? Residual(SteadyEquations equations, double[] z, double? amplitude)
    {
        try
        {
            double[]? residual = z[^1] > 0 ? equations.Residual(z) : null;
            if (residual is not null && amplitude is double wanted)
            {
                HoldAmplitude(z, equations.Basis.Count, wanted, residual);
            }

            return residual;
        }
        catch (SolverFailure)
        {
            return null;
        }
    }

    // The shape is roughly proportional to Ca_E, which tells how far Ca_E must move for the next shape to have the
    // amplitude.
    private static void HoldAmplitude(double[] z, int size, double amplitude, double[] residual)
    {
        Span<double> h = z.Block(0, size);
        double length = Vectors.Norm(h),
            growth = (amplitude - length + Vectors.Dot(h, residual.Block(0, size)) / length) / length;
        Vectors.Add(-growth, h, residual);
        residual[^1] = -growth * z[^1];
    }
}
