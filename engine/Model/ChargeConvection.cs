namespace Ehd.Engine;

/// <summary>
/// What Re_E means, whatever the discretisation. Above 0, the charge q = Eₙ − Q Eₙⁱ is carried by the flow and has the
/// source −(Eₙ − R Eₙⁱ)/Re_E. At 0 it follows the field at once.
/// </summary>
internal readonly struct ChargeConvection(Problem problem)
{
    public bool IsConvected => problem.ReE > 0;

    /// <summary>Whether the drops start with a random dipole.</summary>
    public bool IsPerturbed => IsConvected && problem.Perturbation > 0;

    /// <summary>The time in which the medium's charge relaxes.</summary>
    public double Time => problem.ReE;

    /// <summary>The D of the further source D ∇ₛ²q.</summary>
    public double Diffusivity => problem.ChargeDiffusivity;

    /// <summary>What to tell a user whose charge has a front that cannot be resolved.</summary>
    public static string Advice => "A larger tol may do, or a charge_diffusivity that smooths the front.";

    /// <summary>The Maxwell–Wagner time of a sphere.</summary>
    public double RelaxationTime(Drop drop) => Time * (drop.Q + 2) / (drop.R + 2);

    /// <summary>Its inverse, and 0 if the charge is not stepped.</summary>
    public double RelaxationRate(Drop drop) => IsConvected ? 1 / RelaxationTime(drop) : 0;

    /// <summary>The next drop's dipole.</summary>
    public Vec3 Dipole(Random random) =>
        problem.Perturbation * Vec3.OnSphere(Math.Acos(2 * random.NextDouble() - 1), 2 * Math.PI * random.NextDouble());

    /// <summary>
    /// A warning if some drop may start to spin and nothing in the case breaks the symmetry; otherwise empty.
    /// </summary>
    public static string RotationWarning(Setting setting, double amplitude)
    {
        Problem problem = setting.Problem;
        for (int i = 0; i < problem.Drops.Count && setting.HasAxisymmetricFlow && !problem.Charging.IsPerturbed; i++)
        {
            // Quincke's threshold for a rigid sphere; a drop's is higher.
            Drop drop = problem.Drops[i];
            Vec3 field = amplitude * problem.Field.At(drop.Center).Field;
            double threshold = 2 * (drop.R + 2) * (drop.R + 2) / (3 * (drop.Q - drop.R) * field.Dot(field));
            if (drop.Q > drop.R && problem.ReE > threshold)
            {
                return Invariant(
                        $"ReE = {problem.ReE} is past the threshold of electrorotation, {threshold:G4}, for {problem.NameOf(i)}. "
                    )
                    + "This symmetric solution may be unstable: run in time with a perturbation to let the drop rotate.";
            }
        }

        return "";
    }
}
