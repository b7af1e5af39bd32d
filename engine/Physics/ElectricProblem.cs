using System.Numerics;

namespace Ehd.Engine;

/// <summary>
/// The field on the drops. With s = Eₙ − Eₙⁱ, the density is σ = s W and the unknown is μ = W (Eₙ + Eₙⁱ)/2. Any
/// condition W (Eₙ − ρ Eₙⁱ) = j gives σ = 2Kμ + 2j/(ρ + 1) with K = (ρ − 1)/(ρ + 1), and then μ = N·E∞ + Flux σ. In an
/// averaged <see cref="AlternatingField"/> ρ is complex, and each field holds its real part and then its imaginary one.
/// </summary>
internal sealed class ElectricProblem
{
    private readonly Problem problem;
    private readonly Boundary boundary;
    private readonly Complex[] ratios;
    private readonly LinearMap apply;

    public ElectricProblem(Problem problem, Boundary boundary)
    {
        (this.problem, this.boundary, apply) = (problem, boundary, Apply);
        Parts = problem.Alternation.IsAveraged ? 2 : 1;
        int size = Parts * PartSize;
        (Unknown, ratios) = (new double[size], new Complex[problem.Drops.Count]);
        (Density, Outer, Inner, Potential) = (new double[size], new double[size], new double[size], new double[size]);
    }

    /// <summary>2 for phasors, and otherwise 1.</summary>
    public int Parts { get; }

    /// <summary>μ, from which the next solve starts.</summary>
    public double[] Unknown { get; }

    /// <summary>σ.</summary>
    public double[] Density { get; }

    /// <summary>W Eₙ.</summary>
    public double[] Outer { get; }

    /// <summary>W Eₙⁱ.</summary>
    public double[] Inner { get; }

    public double[] Potential { get; }

    public int Iterations { get; private set; }

    private Layout Layout => boundary.Layout;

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
        for (int i = 0; i < boundary.Points.Length; i++)
        {
            boundary.Values[i] = new(
                amplitude * problem.Field.At(boundary.Points[i]).Field.Dot(boundary.Normals[i]),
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
                Vectors.Scale(2 / (total * (ratios[drop].Real + 1)), Layout.Scalar(given, drop), Layout.Scalar(source, drop));
            }
        }

        boundary.Add(Layer.Flux, source);
        boundary.Project(known[..PartSize]);
        Precondition(known);
        if (coupled && known.ContainsAnyExcept(0.0))
        {
            SolverFailure.UnlessSolved(Iterations = Gmres.Solve(apply, known, Unknown, boundary.Tolerance), "electric");
        }
        else
        {
            known.CopyTo(Unknown);
        }

        Complete(amplitude, source);
    }

    [MethodImpl(Hot)]
    private void Complete(double amplitude, ReadOnlySpan<double> source)
    {
        // The applied potential is odd or even about a symmetric drop only once its value at the centre is taken out.
        double Applied(Vec3 point) => amplitude * problem.Field.At(point).Potential;
        for (int drop = 0; drop < ratios.Length; drop++)
        {
            Span<Vec3> points = boundary.Own(boundary.Points, drop),
                values = boundary.Own(boundary.Values, drop);
            double middle = Applied(problem.Drops[drop].Center);
            for (int i = 0; i < points.Length; i++)
            {
                values[i] = new(Applied(points[i]) - middle, 0, 0);
            }

            // 1 − K is formed with no subtraction, as it is tiny for a good conductor.
            Complex inward = 2 / (ratios[drop] + 1);
            Multiply(2 * Contrast(drop), Unknown, drop, Density);
            Multiply(ratios[drop] * inward, Unknown, drop, Outer);
            Multiply(inward, Unknown, drop, Inner);
        }

        Vectors.Add(1, source, Density.Block(0, PartSize));
        Vectors.Add(0.5, source, Outer.Block(0, PartSize));
        Vectors.Add(-0.5, source, Inner.Block(0, PartSize));
        Sum(Layer.Potential, Density, Potential);
        for (int drop = 0; drop < ratios.Length; drop++)
        {
            Potential[Layout.Start(drop)] += Basis.One * Applied(problem.Drops[drop].Center);
        }
    }

    private Complex Contrast(int drop) => (ratios[drop] - 1) / (ratios[drop] + 1);

    // Sets one drop's share of the result.
    [MethodImpl(Hot)]
    private void Multiply(Complex factor, ReadOnlySpan<double> field, int drop, Span<double> result)
    {
        Vectors.Scale(factor.Real, Layout.Scalar(field, drop), Layout.Scalar(result, drop));
        if (Parts == 2)
        {
            Vectors.Add(-factor.Imaginary, Layout.Scalar(field, drop, 1), Layout.Scalar(result, drop));
            Vectors.Scale(factor.Real, Layout.Scalar(field, drop, 1), Layout.Scalar(result, drop, 1));
            Vectors.Add(factor.Imaginary, Layout.Scalar(field, drop), Layout.Scalar(result, drop, 1));
        }
    }

    // The layer of all drops. What the boundary's values hold already goes to the real part.
    [MethodImpl(Hot)]
    private void Sum(Layer layer, ReadOnlySpan<double> density, Span<double> result)
    {
        for (int part = 0; part < Parts; part++)
        {
            boundary.Add(layer, density.Block(part, PartSize));
            boundary.Project(result.Block(part, PartSize));
        }
    }

    [MethodImpl(Hot)]
    private void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        for (int drop = 0; drop < ratios.Length; drop++)
        {
            Multiply(-2 * Contrast(drop), x, drop, result);
        }

        Sum(Layer.Flux, result, result);
        Vectors.Add(1, x, result);
        Precondition(result);
    }

    // On a sphere the operator is 1 − K/(2n + 1). Degree 0 is the net charge, which is zero; leaving it out removes the
    // null vector that appears as ρ → ∞. The real part of K serves for a phasor too, as |Im K| ≤ 1.
    [MethodImpl(Hot)]
    private void Precondition(Span<double> field)
    {
        for (int block = 0; block < Parts * ratios.Length; block++)
        {
            (int part, int drop) = Math.DivRem(block, ratios.Length);
            (int Degree, int Order)[] modes = Layout[drop].Modes;
            Span<double> own = Layout.Scalar(field, drop, part);
            double contrast = Contrast(drop).Real;
            own[0] = 0;
            for (int i = 1; i < own.Length; i++)
            {
                own[i] /= 1 - contrast / (2 * modes[i].Degree + 1);
            }
        }
    }
}
