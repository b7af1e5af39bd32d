// `dotnet fsi build.fsx check-installs` runs this outside the checkout, with the package in place of these two lines.
#load "../../scripts/Build.fsx"
#load "../../scripts/Ehd.fsx"

open Ehd

let errors =
    Case.drop
    |> Case.field Field.quadrupole
    |> Case.set R 2.0
    |> Case.set Q 0.01
    |> Sweep.over Surfactant [ Surfactant.clean; Surfactant.linear 1.0 ]
    |> Sweep.over CaE [ 0.03; 0.06; 0.09 ]
    |> Study.steady
    |> Theory.compare [ 1; 2 ]

Report.save "error-table" errors
errors |> Figure.plot "CaE" [ "D"; "D_order1"; "D_order2" ] |> Figure.save "deformation"
