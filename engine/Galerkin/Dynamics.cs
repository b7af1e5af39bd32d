namespace Ehd.Engine;

/// <summary>
/// The equations in time at given degrees. The vector y holds all positions, then all moments ∫ Γ Y dS, then all moments ∫
/// q Y dS. Motion and convection are explicit; diffusion and the relaxation of charge are implicit.
/// </summary>
internal sealed class Dynamics : IImexSystem
{
    private readonly Suspension suspension;
    private readonly SurfaceCharge charging;
    private readonly SymmetryPlanes planes;
    private readonly bool reparametrize;
    private readonly double[] concentration,
        tension;

    public Dynamics(Setting setting, Accuracy accuracy, Layout layout, SymmetryPlanes planes, bool reparametrize)
    {
        suspension = new(setting.Problem, layout, accuracy, planes);
        (this.planes, this.reparametrize, charging) = (planes, reparametrize, SurfaceCharge.Of(suspension));
        (concentration, tension) = (new double[Scalars], new double[Scalars]);
    }

    public Layout Layout => suspension.Layout;

    /// <summary>The surfaces of the last evaluation.</summary>
    public Surface[] Surfaces => suspension.Surfaces;

    /// <summary>Whether there is any implicit term.</summary>
    public bool IsStiff => Problem.Charging.IsConvected || Covered().Any(drop => double.IsFinite(drop.Properties.Pe));

    public Damping? Damping { get; init; }

    private Problem Problem => suspension.Problem;

    private int Scalars => Layout.Count;

    /// <summary>
    /// Evaluates a state, with solves that start from a guess. Nothing else plays a part, and the snapshot keeps the
    /// guess, so a resumed run repeats an unbroken one bit for bit.
    /// </summary>
    public ImexStart Start(Baseline baseline, State state, double time, double amplitude, Solutions? guess)
    {
        double[] y = [.. state.Position, .. new double[Scalars], .. charging.Stepped(state.Charge)],
            explicitRate = new double[y.Length],
            implicitRate = new double[y.Length];
        guess = guess?.In(Layout);
        suspension.StartFrom(guess);
        suspension.Move(y);
        state.Concentration.CopyTo(concentration);
        foreach ((int drop, Drop properties) in Covered())
        {
            SurfaceTransport.Moments(Surfaces[drop], Layout.Scalar(concentration, drop), 1, 0, Surfactant(y, drop));
            SurfaceTransport.Moments(
                Surfaces[drop],
                Layout.Scalar(concentration, drop),
                0,
                -1 / properties.Pe,
                Surfactant(implicitRate, drop)
            );
        }

        charging.Solve(amplitude, state.Charge);
        charging.Conduction(Charge(implicitRate));
        ExplicitRate(y, explicitRate);
        HarmonicForm form = new(
            state with
            {
                Charge = charging.Shown(state.Charge),
            },
            [.. tension],
            [.. suspension.Velocity],
            Problem.Cell
        )
        {
            Guess = guess,
            ExcessConduction = Problem.Cell.IsPresent ? ExcessConduction(amplitude) : double.NaN,
        };
        return new ImexStart(new Snapshot(baseline, time, form, 0), y, explicitRate, implicitRate);
    }

    public Solutions LastSolutions() => suspension.LastSolutions();

    /// <summary>Solves y ← y + step × (implicit rate at the new y).</summary>
    public void Relax(double[] y, double amplitude, double step)
    {
        suspension.Move(y);
        foreach ((int drop, Drop properties) in Covered())
        {
            SolveSurfactant(drop, y, step / properties.Pe, 1);
            if (double.IsFinite(properties.Pe))
            {
                // Degree 0 is the mass, which diffusion does not change.
                double mass = Surfactant(y, drop)[0];
                SurfaceTransport.Moments(Surfaces[drop], Layout.Scalar(concentration, drop), 1, 0, Surfactant(y, drop));
                Surfactant(y, drop)[0] = mass;
            }
        }

        charging.Relax(amplitude, step, Charge(y));
    }

    /// <summary>Relaxes y, and gives both rates there.</summary>
    public void Stage(double[] y, double amplitude, double step, double[] explicitRate, double[] implicitRate)
    {
        double[] before = [.. y];
        Relax(y, amplitude, step);
        charging.SolveAfterRelaxing(amplitude);
        ExplicitRate(y, explicitRate);

        // The difference, unlike the stiff term itself, does not magnify the error of the solve.
        Vectors.Scale(1 / step, Vectors.Sum(y, -1, before), implicitRate);
    }

    /// <summary>The state that y stands for.</summary>
    public State ToState(double[] y)
    {
        suspension.Move(y);
        foreach ((int drop, _) in Covered())
        {
            // This solve's error stays in the mass, and adds up over the steps.
            SolveSurfactant(drop, y, 0, 1e-4);
        }

        return new State(Layout, y[..(3 * Scalars)], [.. concentration], [.. Charge(y)]);
    }

    /// <summary>
    /// The largest change in position, Γ or q that a change of y means. Its stiff parts are first damped as an implicit
    /// step of the given length would damp them.
    /// </summary>
    public double Norm(double[] change, double damping = 0)
    {
        double largest = 0;
        for (int drop = 0; drop < Layout.Drops; drop++)
        {
            using Scratch scratch = new();
            (Drop properties, Basis basis) = (Problem.Drops[drop], Layout[drop]);
            double stretch = properties.Radius * properties.Radius;
            Span<double> scaled = scratch.Span(5 * basis.Count);
            Vectors.Scale(1 / Accuracy.Length(properties.Radius), Layout.Vector(change, drop), scaled);
            basis.Filter(
                Surfactant(change, drop),
                n => Weight(damping * n * (n + 1) / (stretch * properties.Pe)) / stretch,
                scaled.Block(3, basis.Count)
            );
            Vectors.Scale(
                Weight(damping * Problem.Charging.RelaxationRate(properties)) / stretch,
                Layout.Scalar(Charge(change), drop),
                scaled.Block(4, basis.Count)
            );
            largest = Math.Max(largest, Grid.Of(basis).MaxAbs(scaled));
        }

        return largest;

        // The error of a stiff term dies within a step and does not add up, so it may be several times larger.
        static double Weight(double z) => Math.Max(1 / ((1 + z) * (1 + z)), 0.15) / (1 + z);
    }

    /// <summary>
    /// The size of a small change of y at the last state, without the part that only moves the points along the
    /// surface.
    /// </summary>
    public double PhysicalNorm(State state, double[] change)
    {
        double[] charge = charging.Stepped(state.Charge);
        return Problem
            .Drops.Select(
                (properties, drop) =>
                {
                    double[] parts = SurfaceTransport.AlongNormal(
                        Surfaces[drop],
                        properties.EquationOfState.IsClean
                            ? new double[Layout[drop].Count]
                            : Layout.Scalar(state.Concentration, drop),
                        Layout.Scalar(charge, drop),
                        Layout.Vector(change, drop),
                        [.. Surfactant(change, drop), .. Layout.Scalar(Charge(change), drop)]
                    );
                    return Grid.Of(Layout[drop]).MaxAbs(parts) / (properties.Radius * properties.Radius);
                }
            )
            .Max();
    }

    // Inside a drop ∇·E = 0, so ∫ E dV = ∫ x Eₙⁱ dS. Eₙⁱ keeps its relative accuracy however large R is.
    private double ExcessConduction(double amplitude)
    {
        double sum = 0,
            applied = amplitude * Problem.Field.Uniform;
        for (int drop = 0; drop < Surfaces.Length; drop++)
        {
            Span<double> inner = Layout.Scalar(suspension.Electric.Inner, drop);
            for (int i = 1; i < inner.Length; i++)
            {
                double height = Vec3.Read(Surfaces[drop].Position, inner.Length, i).Dot(Problem.Field.Axis);
                sum += (Problem.Drops[drop].R - 1) * height * inner[i];
            }
        }

        return applied == 0 ? double.NaN : sum / applied;
    }

    private IEnumerable<(int Index, Drop Properties)> Covered() =>
        Problem.Drops.Index().Where(drop => !drop.Item.EquationOfState.IsClean);

    private Span<double> Surfactant(double[] y, int drop) => Layout.Scalar(y, drop, part: 3);

    private Span<double> Charge(double[] y) => y.Block(4, Scalars);

    private void SolveSurfactant(int drop, double[] y, double diffusion, double margin) =>
        SurfaceTransport.Solve(
            Surfaces[drop],
            Surfactant(y, drop),
            diffusion,
            Layout.Scalar(concentration, drop),
            margin * suspension.Boundary.Tolerance
        );

    private void ExplicitRate(double[] y, double[] rate)
    {
        for (int drop = 0; drop < Surfaces.Length; drop++)
        {
            ComputeTension(drop);
        }

        suspension.SolveFlow(tension, Problem.CaE);
        suspension.Velocity.CopyTo(rate, 0);
        for (int drop = 0; drop < Surfaces.Length && reparametrize; drop++)
        {
            // The points are smoothed as fast as tension smooths the shape, which adds no stiffness.
            Span<double> velocity = Layout.Vector(suspension.Velocity, drop),
                motion = Layout.Vector(rate, drop);
            Reparametrization.PointVelocity(
                Surfaces[drop],
                velocity,
                Problem.CapillaryRate(Problem.Drops[drop]),
                motion
            );
            double[] slip = Vectors.Sum(velocity, -1, motion);
            if (!Problem.Drops[drop].EquationOfState.IsClean)
            {
                SurfaceTransport.Convection(
                    Surfaces[drop],
                    Layout.Scalar(concentration, drop),
                    perParameterArea: false,
                    slip,
                    Surfactant(rate, drop)
                );
            }

            charging.Convect(drop, Layout.Scalar(Charge(y), drop), slip, Layout.Scalar(Charge(rate), drop));

            // Tension does not see the rounding errors that break a mirror symmetry, so the flow could make them grow.
            Layout[drop].Mirror(motion, planes);
            Layout[drop].Mirror(Surfactant(rate, drop), planes);
        }
    }

    [MethodImpl(Hot)]
    private void ComputeTension(int drop)
    {
        using Scratch scratch = new();
        EquationOfState law = Problem.Drops[drop].EquationOfState;
        Span<double> result = Layout.Scalar(tension, drop);
        if (law.Coverage == 0)
        {
            Vectors.Scale(-law.Beta, Layout.Scalar(concentration, drop), result);
            result[0] += Basis.One * (1 + law.Beta);
            return;
        }

        Grid grid = Surfaces[drop].Fine;
        Span<double> values = scratch.Span(grid.Count);
        grid.Synthesize(Layout.Scalar(concentration, drop), values);
        SurfactantRange.Require(Problem.Drops[drop], 0, Vectors.MaxAbs(values), 0, Problem.NameOf(drop));
        foreach (ref double value in values)
        {
            value = law.Tension(value);
        }

        grid.AnalyzeScalar(values, result);
    }
}
