namespace Ehd.Engine;

/// <summary><see cref="ChargeConvection"/> on meridians.</summary>
internal static class MeridianCharge
{
    /// <summary>The rate of change of q ρ ds/dt, for a flow that slips past the nodes.</summary>
    public static Tracked Rate(
        ChargeConvection charging,
        Interfaces surfaces,
        Transport transport,
        RingField field,
        Tracked charge,
        Tracked slip
    )
    {
        Curve curve = surfaces.Curve;
        Tracked carried = transport.Rate(
            curve,
            charge,
            curve.Mesh.Mirror?.Parity ?? 1,
            slip,
            surfaces.Each(_ => charging.Diffusivity),
            0
        );
        return carried - curve.Ring * field.Jump(surfaces.Conductivity) * (1 / charging.Time);
    }
}
