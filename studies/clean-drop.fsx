// How well do Taylor's first-order and Ajayi's second-order theory describe a clean drop in a uniform field?
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let drops = Case.drop |> Case.set Q 1.0 |> Sweep.over R [ 0.1; 0.5; 2.0; 5.0 ]

let steady =
    drops |> Sweep.over CaE (Range.linear 0.025 0.2 (Study.size 8 2)) |> Study.steady |> Theory.compare [ 1; 2 ]

let inTime =
    drops
    |> Sweep.map (Case.set CaE 0.1 >> Case.set Times (Range.linear 0.0 (Study.size 1.5 0.2) 16))
    |> Study.evolve
    |> Theory.transient

Report.create "A clean drop in a uniform field"
|> Report.figure
    "clean-drop-steady"
    (steady
     |> Figure.plot "CaE" [ "D" ]
     |> Figure.withCurves [ "D_order1"; "D_order2" ] (steady |> Theory.curves "CaE" |> Theory.compare [ 1; 2 ])
     |> Figure.caption "The steady deformation, against Taylor's first order and Ajayi's second.")
|> Report.figure
    "clean-drop-in-time"
    (inTime
     |> Figure.plot "t" [ "D" ]
     |> Figure.withCurves [ "D_transient" ] (inTime |> Theory.curves "t" |> Theory.transient)
     |> Figure.caption "The approach to the steady shape, against the first-order D₁Ca_E (1 − exp(−t/τ)).")
|> Report.tableOf [ "R"; "CaE"; "D"; "D_order1"; "D_order2"; "error_order1"; "error_order2" ] "Steady drops" steady
|> Report.data "clean-drop-in-time" inTime
|> Report.write "clean-drop"
