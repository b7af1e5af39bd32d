namespace Ehd.Engine;

/// <summary>
/// Walks along the steady shapes from the sphere, at a low degree and in steps short enough not to land on another
/// branch. The parameter is Ca_E while the shape responds gently, and the shape's amplitude otherwise, which passes
/// through folds.
/// </summary>
internal sealed class BranchWalker
{
    private const double Tolerance = 1e-6,
        LargestTail = 3e-4;

    private readonly SteadyProblem problem;
    private readonly double limit,
        stride,
        longestStep;
    private SteadyEquations equations;
    private double[] older,
        previous,
        current;
    private double trust = 1;

    /// <param name="problem">The case.</param>
    /// <param name="p">The degree to start at.</param>
    /// <param name="limit">The Ca_E that the walk aims at.</param>
    /// <param name="stride">The longest step in the shape.</param>
    /// <param name="steps">The least number of steps up to the limit.</param>
    public BranchWalker(SteadyProblem problem, int p, double limit, double stride, int steps)
    {
        (this.problem, this.limit, this.stride, longestStep) = (problem, limit, stride, limit / steps);
        equations = problem.At(p);
        older = previous = current = equations.Sphere(0);
    }

    public int Degree => equations.Basis.Degree;

    /// <summary>Whether the last step was taken at a fixed amplitude.</summary>
    public bool ByAmplitude { get; private set; }

    /// <summary>Whether Ca_E has turned back within the last two steps.</summary>
    public bool HasTurned => (current[^1] - previous[^1]) * (previous[^1] - older[^1]) < 0;

    /// <summary>Takes one step. It ends on the limit exactly, unless it was taken at a fixed amplitude.</summary>
    public SteadyPoint Step()
    {
        for (int attempt = 0; trust > (current[^1] == 0 ? 1e-5 : 0.01); attempt++)
        {
            (double[] guess, double[] predicted) = current[^1] == 0 ? FirstGuess() : Extrapolate(attempt);
            SteadyPoint? point = SteadyPoint.Solve(equations, guess, ByAmplitude ? Amplitude(guess) : null, Tolerance);

            // Past a fold the second root is more than twice as far as the prediction, so this also keeps to the first.
            if (
                point is not null
                && Apart(point.Z, predicted) <= 0.6 * Apart(predicted, current) + 0.1 * trust * stride
                && (point = Resolve(point)) is not null
            )
            {
                (older, previous, current, trust) = (previous, current, point.Z, Math.Min(2 * trust, 1));
                return point;
            }

            trust /= 2;
        }

        throw Lost(current[^1]);
    }

    /// <summary>The shape at the limit, between the last point below it and a point above it.</summary>
    public SteadyPoint Land(SteadyPoint above)
    {
        double[] high = above.Z,
            low = Amplitude(previous) < Amplitude(high) ? previous : older;
        for (int attempt = 0; attempt < 30; attempt++)
        {
            double[] guess = Between(low, high, (limit - low[^1]) / (high[^1] - low[^1]));
            guess[^1] = limit;
            SteadyPoint? point = SteadyPoint.Solve(equations, guess, null, Tolerance);
            if (
                point is not null
                && point.Amplitude <= Amplitude(high) + Tolerance
                && point.Amplitude >= Amplitude(low) - Tolerance
            )
            {
                return point;
            }

            guess = Between(low, high, 0.5);
            double[] middle = (
                SteadyPoint.Solve(equations, guess, Amplitude(guess), 1e-4 * problem.FoldTolerance)
                ?? throw Lost(low[^1])
            ).Z;
            (low, high) = middle[^1] < limit ? (middle, high) : (low, middle);
        }

        throw Lost(limit);
    }

    /// <summary>The fold that the last two steps have passed.</summary>
    public SteadyPoint Fold()
    {
        (double a, double b, double c) = (Amplitude(older), Amplitude(previous), Amplitude(current));
        double before = (previous[^1] - older[^1]) / (b - a),
            after = (current[^1] - previous[^1]) / (c - b);
        double vertex = (a + b) / 2 + before / (before - after) * (c - a) / 2;
        return LocateFold(
            equations,
            vertex < b
                ? Between(older, previous, (vertex - a) / (b - a))
                : Between(previous, current, (vertex - b) / (c - b))
        );
    }

    /// <summary>Newton's method on dCa_E/d|h| = 0, with differences of fourth order.</summary>
    public SteadyPoint LocateFold(SteadyEquations level, double[] guess)
    {
        const double Spacing = 0.005;
        double amplitude = Vectors.Norm(guess.Block(0, level.Basis.Count)),
            tolerance = 1e-4 * problem.FoldTolerance;
        for (int iteration = 0; iteration < 10; iteration++)
        {
            SteadyPoint middle = At(guess, 0),
                up = At(middle.Z, 1),
                down = At(Between(up.Z, middle.Z, 2), -1);
            double outer = At(Between(middle.Z, up.Z, 2), 2).CaE - At(Between(middle.Z, down.Z, 2), -2).CaE;
            double shift = Math.Clamp(
                -(8 * (up.CaE - down.CaE) - outer) / (12 * (up.CaE - 2 * middle.CaE + down.CaE)),
                -20,
                20
            );
            (guess, amplitude) = (Between(middle.Z, up.Z, shift), amplitude + shift * Spacing);
            if (Math.Pow(shift * Spacing, 2) < 0.01 * problem.FoldTolerance)
            {
                return At(guess, 0);
            }
        }

        throw Lost(guess[^1]);

        SteadyPoint At(double[] start, int offset) =>
            SteadyPoint.Solve(level, start, amplitude + offset * Spacing, tolerance) ?? throw Lost(start[^1]);
    }

    /// <summary>Fails if Γ is out of the model's range by more than the point's own error.</summary>
    public void RequirePhysical(SteadyPoint point, double slack)
    {
        if (!problem.Law.IsClean)
        {
            SurfactantRange.Require(
                problem.Law,
                Grid.Of(point.Basis, 2 * point.Basis.Degree),
                point.Z.Block(1, point.Basis.Count),
                psi => problem.Law.AtPressure(psi).Concentration,
                slack,
                Invariant($"the drop at CaE = {point.CaE:G4}")
            );
        }
    }

    public SolverFailure Lost(double capillaryNumber) =>
        new(
            Status.Unresolved,
            Invariant(
                $"The steady shapes cannot be resolved beyond CaE = {capillaryNumber:G4} with p up to {problem.Accuracy.Ceiling}."
            )
        );

    private static double[] Between(double[] a, double[] b, double fraction) =>
        Vectors.Sum(a, fraction, Vectors.Sum(b, -1, a));

    private double Amplitude(double[] z) => Vectors.Norm(z.Block(0, equations.Basis.Count));

    private double Apart(double[] a, double[] b) => Amplitude(Vectors.Sum(a, -1, b));

    private (double[] Guess, double[] Predicted) FirstGuess()
    {
        double[] sphere = equations.Sphere(trust * longestStep),
            residual = equations.Residual(sphere);
        double fraction = Math.Min(1, trust * stride / Amplitude(residual));
        if (fraction < 1)
        {
            sphere[^1] *= fraction;
            residual = equations.Residual(sphere);
        }

        double[] linear = Vectors.Sum(sphere, -1, residual);
        return (linear, linear);
    }

    private (double[] Guess, double[] Predicted) Extrapolate(int attempt)
    {
        double amplitude = Amplitude(current),
            rise = amplitude - Amplitude(previous),
            step = current[^1] - previous[^1];
        double multiple = Math.Min(
            3,
            trust * Math.Min(stride / Apart(current, previous), longestStep / Math.Abs(step))
        );

        // Repeated failure at a fixed Ca_E is the sign of a fold that the slope has not yet shown.
        ByAmplitude =
            step < 0
            || (rise > 0 && (attempt % 4 >= 2) != (amplitude > 0.1 && rise / amplitude > 0.8 * step / current[^1]));
        bool arrives = !ByAmplitude && current[^1] + 1.05 * multiple * step >= limit;
        double[] guess = Between(previous, current, 1 + (arrives ? (limit - current[^1]) / step : multiple));
        guess[^1] = arrives ? limit : Math.Max(guess[^1], current[^1] / 2);
        return (guess, guess);
    }

    // The point at a degree that roughly resolves it, or null if it does not survive the change of degree.
    private SteadyPoint? Resolve(SteadyPoint? point)
    {
        while (point is not null)
        {
            if (point.CaE <= limit)
            {
                RequirePhysical(point, 10 * point.Tail + 1e-4);
            }

            if (point.Tail <= Math.Max(LargestTail, problem.Accuracy.Tolerance) || Degree == problem.Accuracy.Pinned)
            {
                return point;
            }

            // A shape that needs half of the ceiling for so rough an accuracy cannot reach the tolerance below it.
            bool hopeless =
                problem.Accuracy.Pinned is null
                && Degree >= Math.Max(problem.Accuracy.Ceiling / 2, 23)
                && problem.Accuracy.Tolerance < 1e-5;
            if (hopeless || problem.Accuracy.Above(Degree) is not int p)
            {
                throw point.HasChargeFront
                    ? new(
                        Status.ChargeFront,
                        Invariant(
                            $"The charge has a front that is too steep to resolve at CaE = {point.CaE:G4}. A larger tol may do."
                        )
                    )
                    : Lost(current[^1]);
            }

            Basis from = equations.Basis;
            equations = problem.At(p);
            double[] Lift(double[] z) => SteadyPoint.Convert(z, from, equations.Basis);
            (older, previous, current) = (Lift(older), Lift(previous), Lift(current));
            point = SteadyPoint.Solve(equations, Lift(point.Z), ByAmplitude ? point.Amplitude : null, Tolerance);
        }

        return null;
    }
}
