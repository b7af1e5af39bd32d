namespace Ehd

open Ehd.Sweeps

/// Parameters in SI units. Once the first nine are set, they give R, Q, λ and Ca_E.
[<RequireQualifiedAccess>]
module SI =
    let private converting (slot: Slot<'T>) : Parameter<'T> =
        Parameter { slot with Put = fun value -> slot.Put value >> Units.convert }

    /// The radius of the undeformed drop, in m.
    let Radius: Parameter<float> = converting Units.radius

    /// The applied field's strength E∞, in V/m.
    let FieldStrength: Parameter<float> = converting Units.field

    /// The surface tension at the equilibrium concentration, in N/m.
    let Tension: Parameter<float> = converting Units.tension

    /// The drop's dynamic viscosity, in Pa s.
    let DropViscosity: Parameter<float> = converting Units.dropViscosity

    /// The medium's dynamic viscosity, in Pa s.
    let MediumViscosity: Parameter<float> = converting Units.mediumViscosity

    /// The drop's conductivity, in S/m.
    let DropConductivity: Parameter<float> = converting Units.dropConductivity

    /// The medium's conductivity, in S/m.
    let MediumConductivity: Parameter<float> = converting Units.mediumConductivity

    /// The drop's permittivity relative to the vacuum's.
    let DropPermittivity: Parameter<float> = converting Units.dropPermittivity

    /// The medium's permittivity relative to the vacuum's.
    let MediumPermittivity: Parameter<float> = converting Units.mediumPermittivity

    /// The surfactant's surface diffusivity, in m²/s. It gives Pe.
    let Diffusivity: Parameter<float> = converting Units.diffusivity

    /// An alternating field's frequency, in Hz. The field's strength is then the rms value.
    let Frequency: Parameter<float> = converting Units.frequency

    /// The drop's density, in kg/m³. With the medium's, it gives Bo.
    let DropDensity: Parameter<float> = converting Units.dropDensity

    /// The medium's density, in kg/m³.
    let MediumDensity: Parameter<float> = converting Units.mediumDensity

    /// The acceleration of gravity, in m/s²; 9.80665 by default.
    let Gravity: Parameter<float> = converting Units.gravity

    /// Whether the case has the fluids' own Re_E; false, for Re_E = 0, by default.
    let ChargeConvection: Parameter<bool> = converting Units.chargeConvection

    /// The charge's surface diffusivity, in m²/s. It gives ChargeDiffusivity, and needs ChargeConvection.
    let ChargeDiffusivity: Parameter<float> = converting Units.chargeDiffusivity
