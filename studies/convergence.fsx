// How fast do the errors fall with the degree p, and with the time step? This is the test of Sorgentone, Tornberg and
// Vlahovska: a covered drop in a combined field. The paper gives neither Ca_E nor λ; here they are 0.1 and 1.
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let drop =
    Case.drop
    |> Case.field (Field.combined 1.0 1.0)
    |> Case.set R 6.0
    |> Case.set Q 2.0
    |> Case.set CaE 0.1
    |> Case.set Surfactant (Surfactant.linear 1.0)
    |> Case.set Pe 100.0
    |> Case.set T 0.1

let errors = [ Deviation.shape; Deviation.gamma ]
let degrees = Study.size [ 5; 7; 9; 11; 13; 15; 17; 19; 23; 31 ] [ 5; 7; 9 ]
let steps = Study.size [ 0.025; 0.0125; 0.00625; 0.003125; 0.000625 ] [ 0.05; 0.025; 0.005 ]

let inSpace =
    drop
    |> Case.set Symmetry false
    |> Case.set Tolerance (Study.size 1e-9 1e-6)
    |> Sweep.over Reparametrize [ true; false ]
    |> Study.convergence At.finish (Refine.degree degrees) errors

// With a fixed step, the tolerance sets only how closely each step's linear systems are solved.
let inTime =
    drop
    |> Case.set Degree 15
    |> Case.set Tolerance 1e-12
    |> Sweep.over Scheme [ Scheme.ark4; Scheme.midpoint ]
    |> Study.convergence At.finish (Refine.step steps) errors

let falling =
    Figure.panels
        2
        [ Figure.convergence "p" [ "error" ] inSpace; Figure.convergence "dt" [ "error" ] inTime |> Figure.logX ]
    |> Figure.caption "The largest errors in position and in Γ at T."

let surface = drop |> Study.surfaces At.finish |> Figure.surfaces "Gamma"
let outlines = drop |> Study.sections (At.times [ 0.0; 0.1 ]) |> Figure.sections
let shapes = Figure.panels 2 [ surface; outlines ] |> Figure.caption "The drop at T, and its section at 0 and at T."

Report.create "Convergence in space and time"
|> Report.figure "convergence-errors" falling
|> Report.table "Errors in 3D against the highest p. They fall as exp(−rate p)." inSpace
|> Report.table "Errors against the shortest step. The rate is the scheme's order." inTime
|> Report.figure "convergence-drop" shapes
|> Report.write "convergence"
