// How does a drop approach an electrode? Gravity brings it down, and the field's flow and its own image act on the way.
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let drop =
    Case.drop
    |> Case.set Wall Wall.electrode
    |> Case.set Drops [ Drop.at (0.0, 0.0, 3.0) ]
    |> Case.set Bo 0.05
    |> Case.set CaE 0.1
    |> Case.set Q 2.0
    |> Case.set Times (Range.linear 0.0 (Study.size 60.0 1.0) (Study.size 121 3))
    |> Case.set Stop [ Stop.below Quantity.gap 0.003 ]
    |> Case.set Tolerance 1e-4

let runs =
    drop
    |> Sweep.variants "run" [ "no field", Case.field Field.none; "R = 0.2", Case.set R 0.2; "R = 30", Case.set R 30.0 ]

let series = Study.evolve runs
let gaps = series |> Figure.lines "t" [ "gap" ] |> Figure.groupBy [ "run" ] |> Figure.logY
let shapes = runs |> Study.sections At.finish |> Figure.sections |> Figure.groupBy [ "run" ]

let figure = Figure.panels 2 [ gaps; shapes ] |> Figure.caption "The gap to the electrode, and the drops at the end."

Report.create "A drop that approaches an electrode"
|> Report.figure "electrode" figure
|> Report.tableOf [ "run"; "t"; "gap"; "D"; "uz"; "status" ] "The end of each run." (Study.final runs)
|> Report.data "electrode-series" series
|> Report.write "electrode"
