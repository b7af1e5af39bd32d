namespace Ehd.Engine;

/// <summary>
/// Where a drop comes to rest. While its field is weak it is a sphere, whose velocity in the flow G x and the field
/// E = E₀ + H x is G x + c H E for one number c. It comes to rest if that draws it to a point, and drifts off
/// otherwise.
/// </summary>
internal static class Equilibrium
{
    /// <summary>The case with the drop at that point, and a note if it had to move.</summary>
    /// <exception cref="SolverFailure">
    /// It can be seen to have no steady state before any shape is solved for.
    /// </exception>
    public static (SteadyProblem Problem, string Note) Of(SteadyProblem steady, SolverOptions options)
    {
        RequireSurfactant(steady);
        Problem problem = steady.Setting.Original;
        AppliedField field = problem.Field with { Axis = problem.Field.Axis.Unit };
        Vec3 centre = problem.Drops[0].Center,
            middle = field.Quadrupole == 0
                ? default
                : -field.Uniform / (2 * field.Quadrupole) * field.Axis + default(Vec3);
        bool isPulled = field.Quadrupole != 0 && (centre - middle).Length > 1e-12,
            isCarried = (problem.FlowGradient * centre).Length > 1e-12 * problem.FlowGradient.Norm;
        if (!isPulled && !isCarried)
        {
            return (steady, "");
        }

        if (problem.FlowGradient != default)
        {
            return InFlow(steady, options, field.Quadrupole == 0 || middle == default);
        }

        if (Mobility(steady, options) >= 0)
        {
            throw new SolverFailure(
                Status.NoSteadyShape,
                $"The drop drifts off, away from where the field vanishes, at {middle}. Put it there, or run it in time."
            );
        }

        return (Moved(steady, options, middle), $"The drop has drifted to where the field vanishes, at {middle}.");
    }

    private static void RequireSurfactant(SteadyProblem steady)
    {
        SurfactantRange.Require(steady.Drop, steady.MeanConcentration, steady.MeanConcentration, 0, "the drop");
        if (
            !steady.Law.IsClean
            && double.IsInfinity(steady.Drop.Pe)
            && steady.Law.Elasticity * steady.MeanConcentration == 0
        )
        {
            throw new SolverFailure(
                Status.SurfactantExhausted,
                "With no elasticity and no diffusion, any flow sweeps the surfactant away. Use a clean drop, beta above 0, or a finite Pe."
            );
        }
    }

    private static SteadyProblem Moved(SteadyProblem steady, SolverOptions options, Vec3 centre)
    {
        Problem problem = steady.Setting.Original;
        return new(
            problem with
            {
                Drops = [problem.Drops[0] with { Center = centre }],
            },
            steady.MeanConcentration,
            options,
            steady.Goal
        );
    }

    // With no gradient of the field, the drop keeps to a streamline, which a traceless G closes only by rotation.
    private static (SteadyProblem, string) InFlow(SteadyProblem steady, SolverOptions options, bool hasOneCentre)
    {
        Problem problem = steady.Setting.Original;
        Vec3 centre = problem.Drops[0].Center,
            velocity = problem.FlowGradient * centre;
        double rate = velocity.Dot(centre) / centre.Dot(centre);
        bool isDrawnIn = rate < 0 && (velocity - rate * centre).Length <= 1e-12 * velocity.Length;
        if (problem.Field.Quadrupole == 0)
        {
            return isDrawnIn
                ? (Moved(steady, options, default), "The background flow has carried the drop to the origin.")
                : throw new SolverFailure(
                    Status.NoSteadyShape,
                    "The drop drifts off with the background flow. Put it at the origin, or run it in time."
                );
        }

        string advice = hasOneCentre ? "Put it at the origin, or run it in time." : "Run it in time.";
        throw new SolverFailure(
            Status.Unresolved,
            $"The field's gradient and the background flow both move the drop, and where to is not known. {advice}"
        );
    }

    // c, from the steady drift of a nearly round drop in the field (1 + 2z) ẑ − x x̂ − y ŷ.
    private static double Mobility(SteadyProblem steady, SolverOptions options)
    {
        Drop drop = steady.Drop with { Center = default };
        Problem weak = steady.Setting.Original with
        {
            Drops = [drop],
            Field = new AppliedField { Quadrupole = 0.1 / drop.Radius },
            CaE = 1e-4 * Math.Clamp(steady.Law.IsClean ? 1 : 100 * steady.Law.Elasticity, 1e-3, 1) / drop.Radius,
            ReE = 0,
        };
        SteadyProblem probe = new(
            weak,
            steady.MeanConcentration,
            options with
            {
                Degree = null,
                MaxDegree = null,
                UseSymmetry = true,
            },
            SteadyGoal.Shape
        );
        MeridianLevel level = new(probe, isHalf: false);
        SteadyPoint point = Newton.Solve(level, level.Sphere(weak.CaE), null, 1e-9)
            ?? throw BranchWalker.Lost(weak.CaE);
        return point.Form.GaugeOf(0).Motion.Translation.Z;
    }
}
