// How does a drop pass from clean to immobile as its surfactant stiffens? A weak surfactant is swept into caps, and
// leaves the rest of the surface clean: a range that spherical harmonics cannot reach.
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let drop = Case.drop |> Case.set R 3.0 |> Case.set Q 1.0 |> Case.set CaE 0.2 |> Case.set Tolerance 1e-5
let covered betas = drop |> Sweep.over Surfactant (List.map Surfactant.linear betas)

let steady =
    covered (Study.size (Range.log 1e-3 1.0 25) [ 0.02; 1.0 ])
    |> Sweep.over Pe (Study.size [ 10.0; 100.0; 1000.0; infinity ] [ 10.0; infinity ])
    |> Study.steady

let caps = steady |> Data.where "Pe" infinity
let against column frame = frame |> Figure.lines "beta" [ column ] |> Figure.logX
let drawn = covered (Study.size [ 0.003; 0.02; 0.2 ] [ 0.02 ])

Report.create "From a clean drop through caps to an immobile surface"
|> Report.figure
    "surfactant-caps"
    (Figure.panels
        2
        [
            steady |> against "D"
            drawn |> Study.profiles At.steady |> Figure.lines "theta" [ "Gamma" ]
            caps |> against "covered_fraction"
            caps |> against "cap_edge_1" |> Figure.yLabel "the cap's edge (degrees from the pole)"
        ]
     |> Figure.caption "The deformation at each Pe; and at Pe = ∞, Γ from pole to pole and the size of the caps.")
|> Report.figure
    "surfactant-caps-drops"
    (drawn |> Study.surfaces At.steady |> Figure.surfaces "Gamma" |> Figure.caption "Drops at Pe = ∞, shaded by Γ.")
|> Report.tableOf [ "D" ] "The clean drop" (Study.steady drop)
|> Report.tableOf [ "beta"; "D"; "Gamma_pole"; "covered_fraction"; "cap_edge_1" ] "Without diffusion" caps
|> Report.data "surfactant-caps-all" steady
|> Report.write "surfactant-caps"
