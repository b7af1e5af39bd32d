// Which of the paper's coefficients are right? Each stands beside the derived one, and one fitted to simulations.
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let sweep field =
    Case.drop
    |> Case.field field
    |> Case.set R 2.0
    |> Case.set Q 0.01
    |> Case.set Tolerance (Study.size 1e-12 1e-8)
    |> Sweep.variants "surface" [ "clean", id; "covered", Case.set Surfactant (Surfactant.linear 1.0) ]
    |> Sweep.over CaE (Range.linear 0.004 0.064 (Study.size 16 4))

let deformation field = sweep field |> Study.steady |> Theory.fit [ "D1"; "D2" ]
let shape field names = sweep field |> Study.profiles At.steady |> Theory.modes |> Theory.fit names
let table = Report.tableOf [ "surface"; "coefficient"; "published"; "derived"; "fitted"; "fit_error" ]

let errors = sweep Field.quadrupole |> Study.steady |> Theory.compare [ 2 ] |> Theory.comparePublished [ 2 ]

Report.create "Published, derived and fitted coefficients"
|> Report.note "D = Σ Dk Ca_Eᵏ and r = 1 + Σ Fn_k Ca_Eᵏ Pₙ(cos θ). An empty cell is one that the paper does not print."
|> table "D in the uniform field" (deformation Field.uniform)
|> table "The shape in the uniform field" (shape Field.uniform [ "F2_1"; "F2_2"; "F4_2" ])
|> table "D in the quadrupole field" (deformation Field.quadrupole)
|> table "The shape in the quadrupole field" (shape Field.quadrupole [ "F2_1"; "F4_1"; "F2_2"; "F4_2"; "F6_2"; "F8_2" ])
|> Report.figure
    "errata"
    (errors
     |> Figure.convergence "CaE" [ "error_order2"; "published_error_order2" ]
     |> Figure.logX
     |> Figure.yLabel "relative error in D"
     |> Figure.caption "In the quadrupole field, only the derived second order leaves an error that falls as Ca_E².")
|> Report.write "errata"
