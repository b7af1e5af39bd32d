// Three drops in a quadrupole field that is switched off at t = 1, after Sorgentone, Tornberg and Vlahovska.
// The paper gives neither the positions nor the surfactant, so those are choices of this study.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let right = Drop.at (2.5, 0.0, 0.0) |> Drop.named "right"
let three = [ Drop.at (-2.5, 0.0, 0.0) |> Drop.named "left"; Drop.at (0.0, 0.0, 0.0) |> Drop.named "middle"; right ]
let off, finish = Study.size (1.0, 30.0) (0.02, 0.04)

let clean =
    Case.drop
    |> Case.field Field.quadrupole
    |> Case.set Q 5.0
    |> Case.set R 4.5
    |> Case.set CaE 0.1
    |> Case.set Drops three
    |> Case.set Schedule (Schedule.offAt off)
    |> Case.set
        Times
        (Study.size (Range.linear 0.0 2.0 21 @ [ 2.5; 3.0; 4.0; 6.0; 10.0; 20.0; 30.0 ]) [ 0.0; off; finish ])
    |> Case.set Degree (Study.size 15 8)
    |> Case.set Tolerance (Study.size 1e-6 1e-2)

let cover = Case.set Surfactant (Surfactant.langmuir 0.2 0.5) >> Case.set Pe 100.0
let runs = clean |> Sweep.variants "run" [ "covered", cover; "clean", id; "clean, alone", Case.set Drops [ right ] ]

let series = Study.evolve runs
let covered = series |> Data.where "run" "covered"
let shapes = cover clean |> Case.set Points 19 |> Study.surfaces (At.times [ 0.0; off; finish ])
let outlines = runs |> Study.sections (At.times [ off ])
let tensions = outlines |> Data.where "run" "covered" |> Figure.lines "theta" [ "tension" ]

Report.create "Three drops in a quadrupole field"
|> Report.note
    "The drops start as spheres at x = −2.5, 0 and 2.5. The covered ones have Langmuir surfactant with β = 0.2, xₛ = 0.5 and Pe = 100."
|> Report.tableOf
    [ "run"; "drop"; "t"; "centroid_x"; "volume_drift"; "mass_drift"; "error_estimate" ]
    "The end of each run. Nothing is rescaled; the paper's drifts are 7e-8 in volume and 3e-5 in surfactant."
    (Study.final runs)
|> Report.figure "three-drops-surfaces" (shapes |> Figure.surfaces "Gamma" |> Figure.caption "The covered drops.")
|> Report.figure
    "three-drops-sections"
    (Figure.panels 2 [ outlines |> Data.where "drop" "right" |> Figure.sections; tensions ]
     |> Figure.caption "As the field goes off: the right drop of each run, and the tension round the covered drops.")
|> Report.figure
    "three-drops-series"
    (Figure.panels 2 [ covered |> Figure.lines "t" [ "D" ]; covered |> Figure.lines "t" [ "Gamma_min"; "Gamma_max" ] ]
     |> Figure.xRange 0.0 (4.0 * off)
     |> Figure.caption "The covered drops deform, and relax.")
|> Report.data "three-drops-series" series
|> Report.write "three-drops"
