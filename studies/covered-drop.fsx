// How do coverage and diffusion change a covered drop in a uniform field? The paper gives no β here; we take 0.2.
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let drops =
    Case.drop
    |> Case.set R 3.0
    |> Case.set Q 1.0
    |> Sweep.over Surfactant [ Surfactant.langmuir 0.2 0.3; Surfactant.langmuir 0.2 0.7 ]
    |> Sweep.over Pe [ 10.0; infinity ]

let steady = drops |> Sweep.over CaE (Range.linear 0.05 0.35 (Study.size 7 2)) |> Study.steady
let theory frame = frame |> Theory.compare [ 2 ] |> Theory.spheroidal
let profiles = drops |> Sweep.map (Case.set CaE 0.3) |> Study.profiles At.steady
let profile column = profiles |> Figure.lines "theta" [ column ]

let deformation coverage =
    let chosen = steady |> Data.where "xs" coverage

    chosen
    |> Figure.plot "CaE" [ "D" ]
    |> Figure.withCurves [ "D_order2"; "D_spheroidal" ] (chosen |> Theory.curves "CaE" |> theory)
    |> Figure.title $"xₛ = {coverage}"

Report.create "A covered drop in a uniform field"
|> Report.figure
    "covered-drop-deformation"
    (Figure.panels 2 [ deformation 0.3; deformation 0.7 ]
     |> Figure.caption "The steady deformation, against second-order theory and, at Pe = ∞, the spheroidal model.")
|> Report.figure
    "covered-drop-profiles"
    (Figure.panels 2 [ profile "Gamma"; profile "tension"; profile "ut"; profile "En" ]
     |> Figure.caption "From pole to pole. Surfactant gathers at the poles, and stops the flow unless it diffuses.")
|> Report.tableOf [ "xs"; "Pe"; "CaE"; "D"; "D_order2"; "D_spheroidal"; "Gamma_pole" ] "Steady drops" (theory steady)
|> Report.data "covered-drop-profiles" profiles
|> Report.write "covered-drop"
