using System.Numerics;

namespace Ehd.Engine;

/// <summary>
/// What the frequency ω ε₀/σ₀ means, whatever the discretisation. At Re_E = 0 the period is no time at all, so the
/// fields are phasors and the drops feel the mean stress: the sum of the stresses of the real and the imaginary part.
/// Above 0 each period is resolved, in the field √2 cos(frequency × t/Re_E).
/// </summary>
internal readonly struct AlternatingField(Problem problem)
{
    // No scheme follows a period in fewer.
    private const int StepsPerPeriod = 10;

    public bool IsAveraged => problem.Frequency > 0 && !problem.Charging.IsConvected;

    public bool IsResolved => problem.Frequency > 0 && problem.Charging.IsConvected;

    /// <summary>What a checkpoint knows the term by: a tag and its values, or nothing if it is absent.</summary>
    public double[] Signature => problem.Frequency > 0 ? [1, problem.Frequency] : [];

    /// <summary>Eₙ/Eₙⁱ, which is (R + i frequency Q)/(1 + i frequency), in a form that holds from 0 to ∞.</summary>
    public Complex Ratio(Drop drop)
    {
        double frequency = problem.Frequency,
            inverse = 1 / frequency;
        return IsAveraged
            ? new Complex(
                drop.R / (1 + frequency * frequency) + drop.Q / (1 + inverse * inverse),
                (drop.Q - drop.R) / (frequency + inverse)
            )
            : drop.R;
    }

    /// <summary>The same problem, with a resolved oscillation moved into the field's amplitude.</summary>
    public Problem InAmplitude()
    {
        if (!IsResolved)
        {
            return problem;
        }

        (AppliedField field, double rate) = (problem.Field, problem.Frequency / problem.ReE);
        double Amplitude(double time) => Math.Sqrt(2) * Math.Cos(rate * time) * field.AmplitudeAt(time);
        return problem with { Frequency = 0, Field = field with { Amplitude = Amplitude } };
    }

    public void Validate()
    {
        Require.That(problem.Frequency >= 0, "frequency", problem.Frequency, "at least 0, or infinite");
        Require.That(
            !IsResolved || double.IsFinite(problem.Frequency),
            "frequency",
            problem.Frequency,
            "finite at ReE above 0, where each period is resolved"
        );
    }

    public void RequireSteady()
    {
        if (IsResolved)
        {
            throw new ArgumentException(
                "With a frequency and ReE above 0 the drop oscillates, and has no steady state. "
                    + "Set ReE = 0 for the averaged model, or run it in time."
            );
        }
    }

    /// <summary>Refuses a run with more periods than can be resolved.</summary>
    public void RequireRun(double endTime)
    {
        double longest = 2 * Math.PI * problem.ReE / problem.Frequency * Limits.MaxSteps / StepsPerPeriod;
        Require.That(
            !IsResolved || endTime <= longest,
            "T",
            endTime,
            Invariant($"at most {longest:G4}, since each period is resolved at ReE above 0. ReE = 0 averages over them")
        );
    }
}
