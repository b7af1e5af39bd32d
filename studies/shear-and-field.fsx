// How does a field along z turn and stretch a drop in the shear flow u = z x̂? Ca is the flow's capillary number.
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let sheared = Case.drop |> Case.set Flow Flow.shear |> Case.set CaE 0.1 |> Case.set Tolerance (Study.size 1e-7 1e-4)
let capillary = Parameter.define "Ca" (fun ca case -> case |> Case.set FlowRate (ca / Case.get CaE case))

let weakShear =
    sheared
    |> Case.field Field.none
    |> Case.set capillary 0.001
    |> Sweep.over Lambda [ 0.1; 1.0; 10.0 ]
    |> Study.steady
    |> Data.derive "D_formula" (fun row -> ClosedForm.shearDeformation (row "lambda") (row "Ca"))
    |> Data.derive "error_formula" (fun row -> abs (row "D_formula" / row "D_principal" - 1.0))

let cover = Case.set Surfactant (Surfactant.langmuir 0.2 0.5) >> Case.set Pe 10.0
let leaky = sheared |> Case.set R 5.0 |> Case.set Q 2.0

let inField =
    leaky
    |> Sweep.variants "surface" [ "clean", id; "covered", cover ]
    |> Sweep.over CaE (Study.size [ 0.01; 0.04; 0.08; 0.12; 0.16; 0.2 ] [ 0.04 ])
    |> Sweep.map (Case.set capillary 0.05)
    |> Study.steady

let shape = cover leaky |> Case.set CaE (Study.size 0.2 0.04) |> Case.set capillary 0.05 |> Study.surfaces At.steady

let drop = shape |> Figure.surfaces "Gamma" |> Figure.caption "The covered drop in the strongest field."

let turning =
    Figure.panels 2 [ Figure.plot "CaE" [ "D_principal" ] inField; Figure.plot "CaE" [ "tilt" ] inField ]
    |> Figure.caption "The field stretches the drop, and turns it out of the flow."

Report.create "A drop in shear and a field"
|> Report.note "With no field, D should tend to Taylor's Ca (19λ + 16)/(16λ + 16)."
|> Report.tableOf [ "lambda"; "D_principal"; "D_formula"; "error_formula"; "tilt" ] "Weak shear." weakShear
|> Report.note "The tilt is from the field. The surfactant is Langmuir's, with β = 0.2, xₛ = 0.5 and Pe = 10."
|> Report.tableOf [ "surface"; "CaE"; "D_principal"; "tilt"; "p_used"; "error_estimate" ] "In a field." inField
|> Report.figure "shear-and-field" turning
|> Report.figure "shear-and-field-drop" drop
|> Report.write "shear-and-field"
