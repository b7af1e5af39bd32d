// Three drops in a quadrupole field that is switched off at t = 1, after Sorgentone, Tornberg and Vlahovska.
// The paper gives neither the positions nor the surfactant, so those are choices of this study.
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let right = Drop.at (2.5, 0.0, 0.0) |> Drop.named "right"
let three = [ Drop.at (-2.5, 0.0, 0.0) |> Drop.named "left"; Drop.at (0.0, 0.0, 0.0) |> Drop.named "middle"; right ]
let off, finish = Study.size (1.0, 30.0) (0.02, 0.04)
let times = Range.linear 0.0 (2.0 * off) (Study.size 21 3) @ Study.size [ 2.5; 3.0; 3.5; 4.0; 10.0; finish ] []

// The paper's p and step tolerance. At that p the error in Γ reaches about 1e-3, as error_estimate shows.
let clean =
    Case.drop
    |> Case.field Field.quadrupole
    |> Case.set Q 5.0
    |> Case.set R 4.5
    |> Case.set CaE 0.1
    |> Case.set Drops three
    |> Case.set Schedule (Schedule.offAt off)
    |> Case.set Times times
    |> Case.set Degree (Study.size 15 8)
    |> Case.set TimeTolerance 1e-6
    |> Case.set Tolerance 5e-3

let cover = Case.set Surfactant (Surfactant.langmuir 0.2 0.5) >> Case.set Pe 100.0
let runs = clean |> Sweep.variants "run" [ "covered", cover; "clean", id; "clean, alone", Case.set Drops [ right ] ]
let series = Study.evolve runs
let sections = runs |> Study.sections (At.times [ off ])
let covered = Data.where "run" "covered"

let surfaces =
    cover clean
    |> Case.set Points 21
    |> Study.surfaces (At.times [ 0.0; off; finish ])
    |> Figure.surfaces "Gamma"
    |> Figure.caption "The covered drops."

let outlines = sections |> Data.where "drop" "right" |> Figure.sections
let tension = covered sections |> Figure.lines "theta" [ "tension" ]

let atSwitch =
    Figure.panels 2 [ outlines; tension ]
    |> Figure.caption "As the field goes off: the right drop of each run, and the tension round the covered drops."

let inTime (columns: string list) = covered series |> Figure.lines "t" columns

let relaxation =
    Figure.panels 2 [ inTime [ "D" ]; inTime [ "Gamma_min"; "Gamma_max" ] ]
    |> Figure.xRange 0.0 (4.0 * off)
    |> Figure.caption "The covered drops deform, and relax."

let drifts = [ "run"; "drop"; "t"; "centroid_x"; "volume_drift"; "mass_drift"; "error_estimate" ]

Report.create "Three drops in a quadrupole field"
|> Report.note "The drops start as spheres at x = −2.5, 0 and 2.5."
|> Report.note "The covered ones have Langmuir surfactant with β = 0.2, xₛ = 0.5 and Pe = 100."
|> Report.tableOf drifts "Nothing is rescaled. The paper has 7e-8 in volume and 3e-5 in mass." (Study.final runs)
|> Report.figure "three-drops-surfaces" surfaces
|> Report.figure "three-drops-sections" atSwitch
|> Report.figure "three-drops-series" relaxation
|> Report.data "three-drops-series" series
|> Report.write "three-drops"
