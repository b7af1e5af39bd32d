namespace Ehd.Engine;

/// <summary>All that evolves, as coefficients with a block for each drop. The arrays are never changed.</summary>
/// <param name="Basis">The basis of all three.</param>
/// <param name="Position">x.</param>
/// <param name="Concentration">Γ, which is 1 on a clean drop.</param>
/// <param name="Charge">W q, the charge for each unit of area of the parameter sphere.</param>
internal sealed record State(Basis Basis, double[] Position, double[] Concentration, double[] Charge)
{
    public int Drops => Concentration.Length / Basis.Count;

    /// <summary>The state at time 0. Users' functions are sampled on a grid twice as fine.</summary>
    public static State Initial(Setting setting, int p)
    {
        Basis basis = Basis.Of(p, setting.IsAxial);
        Grid grid = Grid.Of(basis, 2 * p);
        Problem problem = setting.Problem;
        int size = basis.Count,
            drops = problem.Drops.Count,
            n = grid.Count;
        State state = new(basis, new double[3 * drops * size], new double[drops * size], new double[drops * size]);
        double[] points = new double[3 * n],
            concentration = new double[n];
        Mat3 turn = setting.Frame.Rotation,
            back = turn.Transpose;
        Random random = new(problem.Seed);
        for (int index = 0; index < drops; index++)
        {
            Drop drop = problem.Drops[index];
            Func<Vec3, double>? given = drop.EquationOfState.IsClean ? null : drop.InitialConcentration;
            for (int i = 0; i < n; i++)
            {
                Vec3 point = drop.Shape.Map(turn * grid.Directions[i]);
                Require.That(point.IsFinite, "A point of the initial shape", point, "finite");
                (drop.Radius * (back * point)).Write(points, n, i);
                concentration[i] = given?.Invoke(point) ?? 1;
                Require.NotNegative(concentration[i], "The initial Γ");
            }

            Span<double> position = state.Position.Block(index, 3 * size);
            grid.AnalyzeVector(points, position);
            (Basis.One * drop.Center).AddTo(position, size, 0);
            state.Concentration[index * size] = Basis.One;
            if (given is not null)
            {
                grid.AnalyzeScalar(concentration, state.Concentration.Block(index, size));
            }

            if (problem.Charging.IsPerturbed)
            {
                Vec3 dipole = drop.Radius * drop.Radius * Basis.One / Math.Sqrt(3) * problem.Charging.Dipole(random);
                Span<double> charge = state.Charge.Block(index, size);
                (charge[basis.Index(1, 1)], charge[basis.Index(1, -1)], charge[basis.Index(1, 0)]) = dipole;
            }
        }

        return state;
    }

    public State WithDegree(int p)
    {
        Basis other = Basis.WithDegree(p);
        return new(
            other,
            Basis.Convert(Position, other),
            Basis.Convert(Concentration, other),
            Basis.Convert(Charge, other)
        );
    }
}
