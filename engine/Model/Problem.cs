namespace Ehd.Engine;

/// <summary>The physics of a case: drops, field and flow, in the units of the model.</summary>
public sealed record Problem
{
    /// <summary>The drops.</summary>
    public IReadOnlyList<Drop> Drops { get; init; } = [new Drop()];

    /// <summary>The applied field.</summary>
    public AppliedField Field { get; init; } = new();

    /// <summary>
    /// The electric capillary number. It must be above 0, except that a steady drop at 0 is a sphere.
    /// </summary>
    public double CaE { get; init; }

    /// <summary>The electric Reynolds number; 0 for a charge that relaxes at once.</summary>
    public double ReE { get; init; }

    /// <summary>
    /// The surface diffusivity of convected charge, which smooths its fronts. At ReE = 0 it has no effect.
    /// </summary>
    public double ChargeDiffusivity { get; init; }

    /// <summary>
    /// The traceless gradient G of the background flow u = G x. A shear rate g has the capillary number g Ca_E.
    /// </summary>
    public Mat3 FlowGradient { get; init; }

    /// <summary>
    /// The size of a random dipole added to each drop's charge at time 0, at ReE above 0. It breaks the symmetry
    /// about the axis, so that electrorotation can start.
    /// </summary>
    public double Perturbation { get; init; }

    /// <summary>The seed of the <see cref="Perturbation"/>.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// ω ε₀/σ₀ of an alternating field, whose strength is then the rms value; 0 for a steady field. At ReE = 0 the
    /// drops feel the mean stress, and charges and fields are phasors (see <see cref="Fields.ImaginaryPart"/>). Above
    /// that, each period is resolved in time.
    /// </summary>
    public double Frequency { get; init; }

    /// <summary>The direction of gravity, of any length above 0. Each drop's Bo gives its strength.</summary>
    public Vec3 Gravity { get; init; } = new(0, 0, -1);

    /// <summary>What the plane z = 0 is.</summary>
    public WallKind Wall { get; init; }

    /// <summary>
    /// The sides of a triply periodic box, or null for none. The uniform field is then the mean over the box, and the
    /// mean velocity is zero. Drops may lie anywhere, across the box's faces too.
    /// </summary>
    public Vec3? Box { get; init; }

    internal PeriodicBox Cell => new(Box ?? default);

    internal ChargeConvection Charging => new(this);

    internal AlternatingField Alternation => new(this);

    internal Buoyancy Buoyancy => new(this);

    internal Wall Floor => new(this);

    /// <summary>The rate at which tension smooths a ripple of degree n on a drop is n times this.</summary>
    internal double CapillaryRate(Drop drop) => 1 / (2 * CaE * drop.Radius * (1 + drop.Lambda));

    internal string NameOf(int drop) =>
        Drops[drop].Name ?? (Drops.Count == 1 ? "the drop" : Invariant($"drop {drop + 1}"));

    internal void Validate()
    {
        Require.That(
            Drops.Count >= 1 && Drops.Count <= Limits.MaxDrops,
            "The number of drops",
            Drops.Count,
            Invariant($"from 1 to {Limits.MaxDrops}")
        );
        Require.NotNegative(CaE, "CaE");
        Require.NotNegative(ReE, "ReE");
        Require.NotNegative(ChargeDiffusivity, "charge_diffusivity");
        Require.NotNegative(Perturbation, "The perturbation");
        Require.Finite(Field.Uniform, "Eu");
        Require.Finite(Field.Quadrupole, "Eq");
        Require.That(Field.Axis.Length is > 0 and < double.PositiveInfinity, "axis", Field.Axis, "finite and not zero");
        Require.That(
            double.IsFinite(FlowGradient.Norm) && Math.Abs(FlowGradient.Trace) <= 1e-12 * FlowGradient.Norm,
            "The flow's gradient",
            FlowGradient,
            "finite and traceless"
        );
        Alternation.Validate();
        Buoyancy.Validate();
        Floor.Validate();
        PeriodicBox.Validate(this);
        foreach (double time in Field.Switches)
        {
            Require.Finite(time, "The time of a switch");
        }

        for (int i = 0; i < Drops.Count; i++)
        {
            Drop drop = Drops[i];
            string of = Drops.Count == 1 ? "" : $" of {NameOf(i)}";
            Require.That(drop.Center.IsFinite, "The centre" + of, drop.Center, "finite");
            Require.Positive(drop.Radius, "The radius" + of);
            Require.NotNegative(drop.R, "R" + of);
            Require.NotNegative(drop.Q, "Q" + of);
            Require.NotNegative(drop.Lambda, "lambda" + of);
            Require.Finite(drop.Bo, "Bo" + of);
            Require.That(drop.Pe > 0, "Pe" + of, drop.Pe, "above 0, or infinite");
        }
    }
}
