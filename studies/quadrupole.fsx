// Clean and covered drops in a quadrupole field. At Pe = ∞ the surface comes to rest, so λ only sets the pace.
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let quadrupole r q =
    Case.drop |> Case.field Field.quadrupole |> Case.set R r |> Case.set Q q |> Case.measure [ Quantity.surfaceSpeed ]

let steady case beta maxCaE =
    case
    |> Sweep.variants "surface" [ "clean", id; "covered", Case.set Surfactant (Surfactant.linear beta) ]
    |> Sweep.over CaE (Range.linear (maxCaE / 8.0) maxCaE (Study.size 8 2))
    |> Study.steady
    |> Theory.compare [ 1; 2 ]

let prolate = steady (quadrupole 2.0 0.01) 1.0 0.12
let oblate = steady (quadrupole 1.0 1.5) 0.5 0.4

let againstTheory title frame =
    frame
    |> Figure.plot "CaE" [ "D" ]
    |> Figure.withCurves [ "D_order1"; "D_order2" ] (frame |> Theory.curves "CaE" |> Theory.compare [ 1; 2 ])
    |> Figure.title title

let viscosities =
    quadrupole 2.0 0.01
    |> Case.set CaE 0.09
    |> Case.set Times (Range.linear 0.0 (Study.size 2.0 0.05) (Study.size 101 3))
    |> Sweep.variants "surface" [ "clean", id; "covered", Case.set Surfactant (Surfactant.linear 1.0) ]
    |> Sweep.over Lambda [ 0.1; 1.0; 2.0 ]

let inTime = Study.evolve viscosities
let shown = [ "surface"; "CaE"; "D"; "D_order1"; "D_order2"; "error_order1"; "error_order2" ]

Report.create "A drop in a quadrupole field"
|> Report.figure
    "quadrupole-deformation"
    (Figure.panels 2 [ againstTheory "R = 2, Q = 0.01, β = 1" prolate; againstTheory "R = 1, Q = 1.5, β = 0.5" oblate ]
     |> Figure.caption "The steady deformation of clean and covered drops, against the corrected theory.")
|> Report.figure
    "quadrupole-in-time"
    (Figure.panels 2 [ Figure.lines "t" [ "D" ] inTime; Figure.lines "t" [ "surface_speed" ] inTime |> Figure.logY ]
     |> Figure.caption "Covered drops reach one shape at any λ, and their surface stops. Clean drops keep flowing.")
|> Report.tableOf
    [ "surface"; "lambda"; "D"; "surface_speed" ]
    "Steady drops at three viscosities"
    (Study.steady viscosities)
|> Report.tableOf shown "Prolate drops" prolate
|> Report.tableOf shown "Oblate drops" oblate
|> Report.data "quadrupole-in-time" inTime
|> Report.write "quadrupole"
