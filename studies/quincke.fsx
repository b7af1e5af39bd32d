// When does a viscous drop start to spin in a steady field, and how fast? As λ → ∞ it should turn as Quincke's rigid sphere.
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
    |> Case.set Tolerance (Study.size 1e-6 1e-4)

let overOnset = Parameter.define "over_onset" (fun ratio -> Case.set ReE (ratio * onset))

let nearOnset = drop |> Case.set T (Study.size 400.0 10.0) |> Sweep.over overOnset [ 0.98; 1.02 ] |> Study.evolve

let spinning =
    drop
    |> Case.set T (Study.size 400.0 10.0)
    |> Sweep.over overOnset (Study.size [ 0.5; 0.8; 1.2; 1.5; 2.0; 3.0; 4.0 ] [ 2.0 ])
    |> Study.final

let withFormula = Data.derive "omega_formula" (fun row -> ClosedForm.quinckeRate r q (row "ReE"))
let curve = drop |> Sweep.over ReE (Range.linear (0.4 * onset) (4.2 * onset) 381) |> Sweep.toFrame |> withFormula

let rates =
    spinning |> withFormula |> Data.derive "error_formula" (fun row -> abs (row "omega" / row "omega_formula" - 1.0))

Report.create "Quincke rotation"
|> Report.tableOf
    [ "over_onset"; "ReE"; "omega"; "omega_formula"; "error_formula"; "net_charge" ]
    "The rate of rotation at T, against the rigid sphere's."
    rates
|> Report.figure
    "quincke-rate"
    (rates
     |> Figure.plot "ReE" [ "omega" ]
     |> Figure.withCurves [ "omega_formula" ] curve
     |> Figure.caption "The rate of rotation.")
|> Report.figure
    "quincke-onset"
    (nearOnset
     |> Figure.lines "t" [ "omega" ]
     |> Figure.logY
     |> Figure.caption "The disturbance dies at 2 % below the rigid sphere's onset, and grows at 2 % above it.")
|> Report.data "quincke-onset" nearOnset
|> Report.write "quincke"
