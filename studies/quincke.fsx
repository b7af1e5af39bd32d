// When does a viscous drop start to spin in a steady field, and how fast? As λ → ∞ it turns as Quincke's sphere does.
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let r, q = 0.5, 2.0
let onset = ClosedForm.quinckeOnset r q

// A small dipole across the field, in the initial charge, lets the rotation start.
let drop =
    Case.drop
    |> Case.set R r
    |> Case.set Q q
    |> Case.set Lambda 1000.0
    |> Case.set CaE 0.01
    |> Case.set Perturbation 0.01
    |> Case.set T (Study.size 500.0 10.0)
    |> Case.set Tolerance (Study.size 1e-6 1e-4)

let overOnset = Parameter.define "Re/Rec" (fun ratio -> Case.set ReE (ratio * onset))
let nearOnset = drop |> Sweep.over overOnset [ 0.98; 1.02 ] |> Study.evolve
let withFormula = Data.derive "omega_formula" (fun row -> ClosedForm.quinckeRate r q (row "ReE"))

let rates =
    drop
    |> Sweep.over overOnset (Study.size [ 1.25; 1.5; 2.0; 3.0; 4.0 ] [ 2.0 ])
    |> Study.final
    |> withFormula
    |> Data.derive "error_formula" (fun row -> abs (row "omega_formula" / row "omega" - 1.0))

let curve = drop |> Sweep.over overOnset (Range.linear 0.5 4.2 371) |> Sweep.toFrame |> withFormula
let growth = nearOnset |> Figure.lines "t" [ "omega" ] |> Figure.logY
let spin = rates |> Figure.plot "ReE" [ "omega" ] |> Figure.withCurves [ "omega_formula" ] curve

let figure =
    Figure.panels 2 [ growth; spin ]
    |> Figure.caption "The angular velocity 2 % either side of the rigid sphere's onset Rec, and its final value above."

Report.create "Quincke rotation"
|> Report.figure "quincke" figure
|> Report.tableOf [ "Re/Rec"; "ReE"; "omega"; "omega_formula"; "error_formula"; "net_charge" ] "The rate at T." rates
|> Report.data "quincke-onset" nearOnset
|> Report.write "quincke"
