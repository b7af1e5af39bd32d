/// From SI units to the model's dimensionless groups.
module internal Ehd.Sweeps.Units

open Ehd

/// In F/m (CODATA 2022).
let private vacuumPermittivity = 8.8541878188e-12

let radius = "radius_m"
let field = "field_V_m"
let tension = "tension_N_m"
let dropViscosity = "drop_viscosity_Pa_s"
let mediumViscosity = "medium_viscosity_Pa_s"
let dropConductivity = "drop_conductivity_S_m"
let mediumConductivity = "medium_conductivity_S_m"
let dropPermittivity = "drop_permittivity"
let mediumPermittivity = "medium_permittivity"
let diffusivity = "diffusivity_m2_s"

/// The columns that a case in SI units must have, and the parameters that set them.
let required: (string * string) list =
    [
        radius, "SI.Radius"
        field, "SI.FieldStrength"
        tension, "SI.Tension"
        dropViscosity, "SI.DropViscosity"
        mediumViscosity, "SI.MediumViscosity"
        dropConductivity, "SI.DropConductivity"
        mediumConductivity, "SI.MediumConductivity"
        dropPermittivity, "SI.DropPermittivity"
        mediumPermittivity, "SI.MediumPermittivity"
    ]

let isComplete (spec: Spec) : bool = required |> List.forall (fst >> spec.Physical.ContainsKey)

let private permittivity (si: Map<string, float>) = vacuumPermittivity * si[mediumPermittivity]
let private stress (si: Map<string, float>) = permittivity si * si[field] * si[field]
let private timeUnit (si: Map<string, float>) = si[mediumViscosity] / stress si

/// The medium's charge relaxation time over the flow's time.
let private reynolds (si: Map<string, float>) = permittivity si / si[mediumConductivity] / timeUnit si

/// Sets the groups, once there are enough values to do so.
let convert (spec: Spec) : Spec =
    if not (isComplete spec) then
        spec
    else
        let si = spec.Physical
        let ratio (drop: string) (medium: string) = Some(Spec.tidy (si[drop] / si[medium]))
        let peclet (coefficient: float) = si[radius] * si[radius] / (timeUnit si * coefficient)

        { spec with
            CaE = Some(stress si * si[radius] / si[tension])
            ReE = if spec.ChargeConvection then reynolds si else 0.0
            Material =
                { spec.Material with
                    R = ratio dropConductivity mediumConductivity
                    Q = ratio dropPermittivity mediumPermittivity
                    Lambda = ratio dropViscosity mediumViscosity
                    Pe = si.TryFind diffusivity |> Option.map peclet |> Option.orElse spec.Material.Pe
                }
        }

/// The values given, the model's units, and the Re_E that the fluids have, whether or not the case uses it.
let columns (spec: Spec) : (string * Cell) list =
    let si = spec.Physical

    [
        if isComplete spec then
            for column in List.map fst required @ [ diffusivity ] do
                if si.ContainsKey column then
                    column, Cell.Number si[column]

            "time_unit_s", Cell.Number(timeUnit si)
            "velocity_unit_m_s", Cell.Number(si[radius] / timeUnit si)
            "ReE_fluids", Cell.Number(reynolds si)
    ]
