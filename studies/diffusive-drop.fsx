// Ha and Yang's regime: surfactant that diffuses fast, so that the surface still moves and λ still matters.
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let steady =
    Case.drop
    |> Case.set R 3.0
    |> Case.set Q 3.5
    |> Case.set Surfactant (Surfactant.linear 0.2)
    |> Case.set Pe 0.4
    |> Sweep.over Lambda [ 1.0; 0.01 ]
    |> Sweep.over CaE (Range.linear 0.05 0.5 (Study.size 10 2))
    |> Study.steady
    |> Theory.compare [ 1; 2 ]

Report.create "A drop with a fast-diffusing surfactant"
|> Report.figure
    "diffusive-drop"
    (steady
     |> Figure.plot "CaE" [ "D" ]
     |> Figure.withCurves [ "D_order1"; "D_order2" ] (steady |> Theory.curves "CaE" |> Theory.compare [ 1; 2 ])
     |> Figure.caption "The steady deformation, against the theory at each point's χ = Pe β/Ca_E.")
|> Report.tableOf [ "lambda"; "CaE"; "D"; "D_order1"; "D_order2"; "error_order1"; "error_order2" ] "Steady drops" steady
|> Report.write "diffusive-drop"
