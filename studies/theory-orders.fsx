// Does the relative error of the theory of order k fall as Ca_E to the power k?
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let errors field =
    Case.drop
    |> Case.field field
    |> Case.set R 2.0
    |> Case.set Q 0.01
    |> Case.set Lambda 3.0
    |> Case.set Tolerance (Study.size 1e-13 1e-9)
    |> Sweep.variants "surface" [ "clean", id; "covered", Case.set Surfactant (Surfactant.linear 1.0) ]
    |> Sweep.over CaE (Range.log 0.005 0.04 (Study.size 7 2))
    |> Study.steady
    |> Theory.compare [ 1..4 ]

let uniform, quadrupole = errors Field.uniform, errors Field.quadrupole

let figure title frame =
    frame
    |> Figure.convergence "CaE" [ "error_order1"; "error_order2"; "error_order3"; "error_order4" ]
    |> Figure.logX
    |> Figure.yLabel "relative error in D"
    |> Figure.title title

Report.create "The orders of the theory"
|> Report.figure
    "theory-orders"
    (Figure.panels 2 [ figure "uniform field" uniform; figure "quadrupole field" quadrupole ]
     |> Figure.caption "Each order of the theory gains one power of Ca_E.")
|> Report.table "The fitted power of Ca_E in the uniform field" (Theory.rates uniform)
|> Report.table "The fitted power of Ca_E in the quadrupole field" (Theory.rates quadrupole)
|> Report.note "The next term of the series moves each power a little, most where the leading error is small."
|> Report.data "theory-orders-uniform" uniform
|> Report.data "theory-orders-quadrupole" quadrupole
|> Report.write "theory-orders"
