namespace Ehd.Engine;

/// <summary>All that evolves, as coefficients with a block for each drop. The arrays are never changed.</summary>
/// <param name="Layout">The layout of all three.</param>
/// <param name="Position">x.</param>
/// <param name="Concentration">Γ, which is 1 on a clean drop.</param>
/// <param name="Charge">W q, the charge for each unit of area of the parameter sphere.</param>
internal sealed record State(Layout Layout, double[] Position, double[] Concentration, double[] Charge)
{
    public int Drops => Layout.Drops;

    /// <summary>The basis of a drop alone.</summary>
    public Basis Basis => Layout.Bases.Single();

    public static State Initial(Setting setting, int p) => Initial(setting, Layout.Uniform(setting, p));

    /// <summary>The state at time 0. Users' functions are sampled on a grid twice as fine.</summary>
    public static State Initial(Setting setting, Layout layout)
    {
        Problem problem = setting.Problem;
        State state = new(layout, new double[3 * layout.Count], new double[layout.Count], new double[layout.Count]);
        Mat3 turn = setting.Frame.Rotation,
            back = turn.Transpose;
        Random random = new(problem.Seed);
        for (int index = 0; index < layout.Drops; index++)
        {
            using Scratch scratch = new();
            Basis basis = layout[index];
            Grid grid = Grid.Of(basis, 2 * basis.Degree);
            int n = grid.Count;
            Span<double> points = scratch.Span(3 * n),
                concentration = scratch.Span(n);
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

            Span<double> position = layout.Vector(state.Position, index);
            grid.AnalyzeVector(points, position);
            (Basis.One * drop.Center).AddTo(position, basis.Count, 0);
            state.Concentration[layout.Start(index)] = Basis.One;
            if (given is not null)
            {
                grid.AnalyzeScalar(concentration, layout.Scalar(state.Concentration, index));
            }

            if (problem.Charging.IsPerturbed)
            {
                Vec3 dipole = drop.Radius * drop.Radius * Basis.One / Math.Sqrt(3) * problem.Charging.Dipole(random);
                Span<double> charge = layout.Scalar(state.Charge, index);
                (charge[basis.Index(1, 1)], charge[basis.Index(1, -1)], charge[basis.Index(1, 0)]) = dipole;
            }
        }

        return state;
    }

    /// <summary>Whether each drop is its own image in these planes through its first centre, but for rounding.</summary>
    public bool Has(SymmetryPlanes planes, Problem problem) =>
        problem.Drops.Index().All(drop =>
        {
            Basis basis = Layout[drop.Index];
            double[] given = [.. Layout.Vector(Position, drop.Index), .. Layout.Scalar(Concentration, drop.Index)];
            (-Basis.One * drop.Item.Center).AddTo(given, basis.Count, 0);
            double[] mirrored = [.. given];
            basis.Mirror(mirrored.Block(0, 3 * basis.Count), planes);
            basis.Mirror(mirrored.Block(3, basis.Count), planes);
            return Vectors.MaxAbs(Vectors.Sum(given, -1, mirrored)) <= 1e-11 * (1 + drop.Item.Center.Length);
        });

    public State WithDegree(int p) => In(Layout.WithDegrees((_, _) => p));

    public State In(Layout other) =>
        new(
            other,
            Layout.ConvertVector(Position, other),
            Layout.ConvertScalar(Concentration, other),
            Layout.ConvertScalar(Charge, other)
        );
}
