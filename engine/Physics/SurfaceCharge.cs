namespace Ehd.Engine;

/// <summary>
/// The charge's part of the equations in harmonics. This class is the paper's model, in which it follows the field at
/// once and adds no term; <see cref="Convected"/> is <see cref="ChargeConvection"/>. Charges are the coefficients of W
/// q.
/// </summary>
internal class SurfaceCharge
{
    private readonly Suspension suspension;

    private SurfaceCharge(Suspension suspension) => this.suspension = suspension;

    public static SurfaceCharge Of(Suspension suspension) =>
        suspension.Problem.Charging.IsConvected ? new Convected(suspension) : new SurfaceCharge(suspension);

    /// <summary>The part of a state's charge that is stepped in time.</summary>
    public virtual double[] Stepped(double[] charge) => new double[charge.Length];

    /// <summary>The charge after <see cref="Solve"/>.</summary>
    public virtual double[] Shown(double[] charge)
    {
        double[] result = new double[charge.Length];
        suspension.Electric.Charge(result);
        return result;
    }

    /// <summary>Solves for the field of a state.</summary>
    public virtual void Solve(double amplitude, ReadOnlySpan<double> charge)
    {
        suspension.Prepare(amplitude);
        suspension.Electric.SolveForCurrent(amplitude);
    }

    /// <summary>The charge's rate by conduction, after <see cref="Solve"/>.</summary>
    public virtual void Conduction(Span<double> rate) { }

    /// <summary>An implicit step of conduction.</summary>
    public virtual void Relax(double amplitude, double step, Span<double> charge) { }

    /// <summary>Solves for the field, unless <see cref="Relax"/> has.</summary>
    public virtual void SolveAfterRelaxing(double amplitude) => Solve(amplitude, default);

    /// <summary>One drop's rate by convection, for a flow that slips past the points.</summary>
    public virtual void Convect(int drop, ReadOnlySpan<double> charge, ReadOnlySpan<double> slip, Span<double> rate) { }

    /// <summary>Solves for the field of a steady drop, whose unknown is the jump of the current.</summary>
    public virtual void SolveSteady(ReadOnlySpan<double> jump) => Solve(1, default);

    /// <summary>That drop's whole rate, once its flow relative to the drop is known.</summary>
    public virtual void SteadyRate(double[] charge, ReadOnlySpan<double> jump, double[] slip, Span<double> rate) { }

    private sealed class Convected(Suspension drops) : SurfaceCharge(drops)
    {
        private double Time => suspension.Problem.Charging.Time;

        public override double[] Stepped(double[] charge) => charge;

        public override double[] Shown(double[] charge) => charge;

        public override void Solve(double amplitude, ReadOnlySpan<double> charge)
        {
            suspension.Prepare(amplitude);
            suspension.Electric.SolveForCharge(amplitude, charge, 0);
        }

        public override void Conduction(Span<double> rate)
        {
            suspension.Electric.Current(rate);
            Vectors.Scale(-1 / Time, rate, rate);
        }

        public override void Relax(double amplitude, double step, Span<double> charge)
        {
            suspension.Prepare(amplitude);
            suspension.Electric.SolveForCharge(amplitude, charge, step / Time);
            suspension.Electric.Charge(charge);
        }

        public override void SolveAfterRelaxing(double amplitude) { }

        // Diffusion that only smooths a front is as slow as convection across it, so it is explicit too.
        public override void Convect(
            int drop,
            ReadOnlySpan<double> charge,
            ReadOnlySpan<double> slip,
            Span<double> rate
        )
        {
            Surface surface = suspension.Surfaces[drop];
            SurfaceTransport.Convection(surface, charge, perParameterArea: true, slip, rate);
            if (suspension.Problem.Charging.Diffusivity is > 0 and double diffusivity)
            {
                double[] density = new double[charge.Length],
                    spreading = new double[charge.Length];
                SurfaceTransport.Solve(surface, charge, 0, density, suspension.Boundary.Tolerance);
                SurfaceTransport.Moments(surface, density, 0, diffusivity, spreading);
                Vectors.Add(-1, spreading, rate);
            }
        }

        public override void SolveSteady(ReadOnlySpan<double> jump)
        {
            suspension.Prepare(1);
            suspension.Electric.SolveForCurrent(1, jump);
        }

        public override void SteadyRate(double[] charge, ReadOnlySpan<double> jump, double[] slip, Span<double> rate)
        {
            Convect(0, charge, slip, rate);
            Vectors.Add(-1 / Time, jump, rate);
        }
    }
}
