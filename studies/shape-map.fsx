// Which drops stretch along a uniform field (prolate, D > 0), and which flatten across it (oblate, D < 0)?
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let map surfactant =
    Case.drop
    |> Case.set CaE 0.02
    |> Case.set Surfactant surfactant
    |> Sweep.over R (Range.log 0.1 30.0 (Study.size 30 4))
    |> Sweep.over Q (Range.log 0.1 3.0 (Study.size 24 4))
    |> Study.steady
    |> Theory.compare [ 1; 2 ]

let clean, covered = map Surfactant.clean, map (Surfactant.linear 1.0)
let figure title frame = frame |> Figure.heatMap "R" "Q" "D" |> Figure.logX |> Figure.logY |> Figure.title title

Report.create "Prolate and oblate drops"
|> Report.figure
    "shape-map"
    (Figure.panels 2 [ figure "clean" clean; figure "covered, linear β = 1, Pe = ∞" covered ]
     |> Figure.caption "The steady deformation. The line divides the prolate drops, below, from the oblate.")
|> Report.note
    "At first order the line is 7Q = 2R² + 3R + 2 for a clean drop at λ = 1, and 4Q = (1 + R)² for a covered one."
|> Report.data "shape-map-clean" clean
|> Report.data "shape-map-covered" covered
|> Report.write "shape-map"
