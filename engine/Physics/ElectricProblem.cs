using System.Numerics;

namespace Ehd.Engine;

/// <summary>
/// The field on the drops. With s = Eₙ − Eₙⁱ, the density is σ = s W and the unknown is μ = W (Eₙ + Eₙⁱ)/2. Any
/// condition W (Eₙ − ρ Eₙⁱ) = j gives σ = 2Kμ + 2j/(ρ + 1) with K = (ρ − 1)/(ρ + 1), and then μ = N·E∞ + Flux σ. In an
/// averaged <see cref="AlternatingField"/> ρ is complex, and each field holds its real part and then its imaginary one.
/// </summary>
internal sealed class ElectricProblem : DropEquation
{
    private readonly Problem problem;
    private readonly Complex[] ratios;

    public ElectricProblem(Problem problem, Boundary boundary)
        : base(boundary, Layer.Flux, problem.Alternation.IsAveraged ? 2 : 1)
    {
        (this.problem, ratios) = (problem, new Complex[problem.Drops.Count]);
        int size = Unknown.Length;
        (Density, Outer, Inner, Potential) = (new double[size], new double[size], new double[size], new double[size]);
    }

    /// <summary>σ.</summary>
    public double[] Density { get; }

    /// <summary>W Eₙ.</summary>
    public double[] Outer { get; }

    /// <summary>W Eₙⁱ.</summary>
    public double[] Inner { get; }

    public double[] Potential { get; }

    private int PartSize => Layout.Count;

    /// <summary>Solves for a given jump W (Eₙ − R Eₙⁱ) of the current, which is zero if empty.</summary>
    public void SolveForCurrent(double amplitude, ReadOnlySpan<double> jump = default) => Solve(amplitude, 0, 1, jump);

    /// <summary>
    /// Solves for the charge W q that `charge` leaves after an implicit relaxation over this multiple of Re_E.
    /// </summary>
    public void SolveForCharge(double amplitude, ReadOnlySpan<double> charge, double relaxation) =>
        Solve(amplitude, 1, relaxation, charge);

    /// <summary>W q = W (Eₙ − Q Eₙⁱ).</summary>
    public void Charge(Span<double> result) => Jump(static drop => drop.Q, result);

    /// <summary>W (Eₙ − R Eₙⁱ).</summary>
    public void Current(Span<double> result) => Jump(static drop => drop.R, result);

    protected override void ToDensity(int drop, ReadOnlySpan<double> x, Span<double> density) =>
        Multiply(-2 * Contrast(drop), x, density);

    // On a sphere the operator is 1 − K/(2n + 1). Degree 0 is the net charge, which is zero; leaving it out removes the
    // null vector that appears as ρ → ∞. The real part of K serves for a phasor too, as |Im K| ≤ 1.
    [MethodImpl(Hot)]
    protected override void InvertSphere(int drop, Span<double> part)
    {
        (int Degree, int Order)[] modes = Layout[drop].Modes;
        double contrast = Contrast(drop).Real;
        part[0] = 0;
        for (int i = 1; i < part.Length; i++)
        {
            part[i] /= 1 - contrast / (2 * modes[i].Degree + 1);
        }
    }

    private void Jump(Func<Drop, double> ratio, Span<double> result)
    {
        Outer.Block(0, PartSize).CopyTo(result);
        for (int drop = 0; drop < ratios.Length; drop++)
        {
            Vectors.Add(-ratio(problem.Drops[drop]), Layout.Scalar(Inner, drop), Layout.Scalar(result, drop));
        }
    }

    // The condition is chargeWeight × charge + currentWeight × current = given.
    [MethodImpl(Hot)]
    private void Solve(double amplitude, double chargeWeight, double currentWeight, ReadOnlySpan<double> given)
    {
        using Scratch scratch = new();
        Span<double> source = scratch.Zeros(PartSize),
            known = scratch.Zeros(Unknown.Length);
        for (int i = 0; i < Boundary.Points.Length; i++)
        {
            Boundary.Values[i] = new(
                amplitude * problem.Field.At(Boundary.Points[i]).Field.Dot(Boundary.Normals[i]),
                0,
                0
            );
        }

        bool coupled = false;
        for (int drop = 0; drop < ratios.Length; drop++)
        {
            double total = chargeWeight + currentWeight;
            ratios[drop] =
                (chargeWeight * problem.Drops[drop].Q + currentWeight * problem.Alternation.Ratio(problem.Drops[drop]))
                / total;
            coupled |= ratios[drop] != 1;
            if (!given.IsEmpty)
            {
                double scale = 2 / (total * (ratios[drop].Real + 1));
                Vectors.Scale(scale, Layout.Scalar(given, drop), Layout.Scalar(source, drop));
            }
        }

        Boundary.Add(Layer.Flux, source);
        Boundary.Project(known[..PartSize]);

        // μ holds the area element, so it is small if all the drops are.
        double length = Accuracy.Length(problem.Drops.Max(static drop => drop.Radius));
        SolveFor(known, coupled, length * length * Boundary.Tolerance, "electric");
        Complete(amplitude, source);
    }

    [MethodImpl(Hot)]
    private void Complete(double amplitude, ReadOnlySpan<double> source)
    {
        // The applied potential is odd or even about a symmetric drop only once its value at the centre is taken out.
        double Applied(Vec3 point) => amplitude * problem.Field.At(point).Potential;
        for (int drop = 0; drop < ratios.Length; drop++)
        {
            Span<Vec3> points = Boundary.Own(Boundary.Points, drop),
                values = Boundary.Own(Boundary.Values, drop);
            double middle = Applied(problem.Drops[drop].Center);
            for (int i = 0; i < points.Length; i++)
            {
                values[i] = new(Applied(points[i]) - middle, 0, 0);
            }

            // 1 − K is formed with no subtraction, as it is tiny for a good conductor.
            Complex inward = 2 / (ratios[drop] + 1);
            SetMultiple(2 * Contrast(drop), drop, Density);
            SetMultiple(ratios[drop] * inward, drop, Outer);
            SetMultiple(inward, drop, Inner);
        }

        Vectors.Add(1, source, Density.Block(0, PartSize));
        Vectors.Add(0.5, source, Outer.Block(0, PartSize));
        Vectors.Add(-0.5, source, Inner.Block(0, PartSize));

        // The applied potential, which the values hold, goes to the real part.
        for (int part = 0; part < Parts; part++)
        {
            Boundary.Add(Layer.Potential, Density.Block(part, PartSize));
            Boundary.Project(Potential.Block(part, PartSize));
        }

        for (int drop = 0; drop < ratios.Length; drop++)
        {
            Potential[Layout.Start(drop)] += Basis.One * Applied(problem.Drops[drop].Center);
        }
    }

    private Complex Contrast(int drop) => (ratios[drop] - 1) / (ratios[drop] + 1);

    // Sets one drop's share of the result to a multiple of μ.
    private void SetMultiple(Complex factor, int drop, Span<double> result)
    {
        using Scratch scratch = new();
        Span<double> own = Collect(scratch, Unknown, drop),
            product = scratch.Span(own.Length);
        Multiply(factor, own, product);
        Deliver(product, drop, result);
    }

    [MethodImpl(Hot)]
    private void Multiply(Complex factor, ReadOnlySpan<double> own, Span<double> result)
    {
        Vectors.Scale(factor.Real, own, result);
        if (Parts == 2)
        {
            int half = own.Length / 2;
            Vectors.Add(-factor.Imaginary, own[half..], result[..half]);
            Vectors.Add(factor.Imaginary, own[..half], result[half..]);
        }
    }
}
