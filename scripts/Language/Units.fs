/// The parameters in SI units, and the way from them to the model's dimensionless groups.
module internal Ehd.Sweeps.Units

open Ehd

/// In F/m (CODATA 2022).
let private vacuumPermittivity = 8.8541878188e-12

let private catalogue = Catalogue()

let declared () : Declared list = catalogue.All

/// The first spelling is also the meaning.
let private physical (name: string) (column: string) (symbol: string) (spellings: string list) =
    { Declaration.create ("SI." + name) column Form.number spellings.Head with
        Spellings = spellings
        Role = Role.Physical
        Dimension = if symbol = "" then Dimension.Pure else Dimension.Physical symbol
        Default = Default.Required
        Range = Within.positive
        Key = Key.Elsewhere
    }

let private relative =
    Within.range "relative to the vacuum's, so finite and at least 1" (fun x -> x >= 1.0 && x < infinity)

let radius: Slot<float> = catalogue.OfCase(physical "Radius" "radius_m" "m" [ "drop radius"; "radius" ])

let field: Slot<float> =
    catalogue.OfCase(
        physical "FieldStrength" "field_V_m" "V/m" [ "field strength"; "field"; "electric field"; "applied field" ]
    )

let tension: Slot<float> =
    catalogue.OfCase(physical "Tension" "tension_N_m" "N/m" [ "surface tension"; "interfacial tension"; "tension" ])

let dropViscosity: Slot<float> =
    catalogue.OfCase
        { physical "DropViscosity" "drop_viscosity_Pa_s" "Pa s" [ "drop viscosity" ] with
            Range = Within.notNegative
        }

let mediumViscosity: Slot<float> =
    catalogue.OfCase(physical "MediumViscosity" "medium_viscosity_Pa_s" "Pa s" [ "medium viscosity" ])

let dropConductivity: Slot<float> =
    catalogue.OfCase
        { physical "DropConductivity" "drop_conductivity_S_m" "S/m" [ "drop conductivity" ] with
            Range = Within.notNegative
        }

let mediumConductivity: Slot<float> =
    catalogue.OfCase(physical "MediumConductivity" "medium_conductivity_S_m" "S/m" [ "medium conductivity" ])

let dropPermittivity: Slot<float> =
    catalogue.OfCase
        { physical "DropPermittivity" "drop_permittivity" "" [ "drop relative permittivity" ] with
            Range = relative
        }

let mediumPermittivity: Slot<float> =
    catalogue.OfCase
        { physical "MediumPermittivity" "medium_permittivity" "" [ "medium relative permittivity" ] with
            Range = relative
        }

let diffusivity: Slot<float> =
    catalogue.OfCase
        { physical "Diffusivity" "diffusivity_m2_s" "m²/s" [ "surface diffusivity"; "diffusivity" ] with
            Default = Default.Unset "Pe as it is set"
            Range = Within.notNegative
        }

let frequency: Slot<float> =
    catalogue.OfCase
        { physical "Frequency" "frequency_Hz" "Hz" [ "field frequency"; "frequency" ] with
            Default = Default.Unset "frequency as it is set"
            Range = Within.notNegative
        }

let private density (name: string) (column: string) (meaning: string) =
    { physical name column "kg/m³" [ meaning ] with
        Default = Default.Unset "Bo as it is set"
        Range = Within.notNegative
    }

let dropDensity: Slot<float> = catalogue.OfCase(density "DropDensity" "drop_density_kg_m3" "drop density")

let mediumDensity: Slot<float> = catalogue.OfCase(density "MediumDensity" "medium_density_kg_m3" "medium density")

let gravity: Slot<float> =
    catalogue.OfCase
        { physical "Gravity" "gravity_m_s2" "m/s²" [ "acceleration of gravity"; "gravity" ] with
            Default = Default.Value 9.80665
            Range = Within.notNegative
        }

let chargeConvection: Slot<bool> =
    catalogue.OfCase
        { Declaration.create
              "SI.ChargeConvection"
              "charge_convection"
              (Form.switch "on" "off")
              "on uses the fluids' own ReE" with
            Role = Role.Physical
            Default = Default.Value false
            Key = Key.Elsewhere
        }

let chargeDiffusivity: Slot<float> =
    catalogue.OfCase
        { physical "ChargeDiffusivity" "charge_diffusivity_m2_s" "m²/s" [ "surface diffusivity of charge" ] with
            Default = Default.Unset "charge_diffusivity as it is set"
            Range = Within.notNegative
        }

/// Whether a case gives anything in SI units.
let areUsed (spec: Spec) : bool = catalogue.All |> List.exists (fun parameter -> not (parameter.IsDefault spec))

let isComplete (spec: Spec) : bool =
    catalogue.All |> List.forall (fun parameter -> not parameter.IsRequired || parameter.IsSet spec)

/// Bo needs both densities, and gravity has no other use.
let densityFaults (spec: Spec) : string list =
    let missing = [ dropDensity; mediumDensity ] |> List.filter (fun slot -> (slot.Given spec).IsNone)

    match [ dropDensity; mediumDensity; gravity ] |> List.tryFind (fun slot -> (slot.Given spec).IsSome) with
    | Some given -> [ for slot in missing -> $"{given.Name} is set, but {slot.Name} is not. Bo needs both densities." ]
    | None -> []

let private valueOf (slot: Slot<float>) (spec: Spec) = (slot.Get spec).Value
let private permittivity (spec: Spec) = vacuumPermittivity * valueOf mediumPermittivity spec
let private stress (spec: Spec) = permittivity spec * valueOf field spec * valueOf field spec

/// The model's unit of length in m, for a complete case.
let lengthUnit (spec: Spec) : float = valueOf radius spec

/// The model's unit of time in s, for a complete case.
let timeUnit (spec: Spec) : float = valueOf mediumViscosity spec / stress spec

/// The model's unit of diffusivity in m²/s, for a complete case.
let diffusivityUnit (spec: Spec) : float = lengthUnit spec * lengthUnit spec / timeUnit spec

/// μ₀a/γ in s, which is Ca_E units of time.
let capillaryTime (spec: Spec) : float = valueOf mediumViscosity spec * lengthUnit spec / valueOf tension spec

/// The medium's charge relaxation time in s.
let chargeTime (spec: Spec) : float = permittivity spec / valueOf mediumConductivity spec

let private reynolds (spec: Spec) = chargeTime spec / timeUnit spec

/// Sets the groups, once there are enough values to do so.
let convert (spec: Spec) : Spec =
    if not (isComplete spec) then
        spec
    else
        let ratio (drop: Slot<float>) (medium: Slot<float>) = Spec.tidy (valueOf drop spec / valueOf medium spec)
        let peclet (coefficient: float) = lengthUnit spec * lengthUnit spec / (timeUnit spec * coefficient)
        let angular (hertz: float) = 2.0 * System.Math.PI * hertz * chargeTime spec

        let bond (drop: float) (medium: float) =
            (drop - medium) * valueOf gravity spec * lengthUnit spec * lengthUnit spec / valueOf tension spec

        spec
        |> CaE.Set(stress spec * lengthUnit spec / valueOf tension spec)
        |> ReE.Set(if chargeConvection.Get spec = Some true then reynolds spec else 0.0)
        |> R.Set(ratio dropConductivity mediumConductivity)
        |> Q.Set(ratio dropPermittivity mediumPermittivity)
        |> Lambda.Set(ratio dropViscosity mediumViscosity)
        |> Option.foldBack (peclet >> Pe.Set) (diffusivity.Get spec)
        |> Option.foldBack (angular >> Frequency.Set) (frequency.Get spec)
        |> Option.foldBack Bo.Set (Option.map2 bond (dropDensity.Get spec) (mediumDensity.Get spec))
        |> Option.foldBack (fun x -> ChargeDiffusivity.Set(x / diffusivityUnit spec)) (chargeDiffusivity.Get spec)

/// The columns of the model's units, and of the Re_E that the fluids have, whether or not the case uses it.
let scales: (string * (Spec -> float)) list =
    [
        "time_unit_s", timeUnit
        "velocity_unit_m_s", (fun spec -> lengthUnit spec / timeUnit spec)
        "ReE_fluids", reynolds
    ]
