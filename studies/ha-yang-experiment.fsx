// A nearly saturated drop, with the parameters of Ha and Yang's experiment. Ehd holds none of their measurements.
// To lay your own over the figure, name a table with the columns CaE and D:
//     dotnet fsi studies/ha-yang-experiment.fsx mine.csv
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let withMeasurements =
    match Array.tryItem 1 fsi.CommandLineArgs with
    | Some file -> Figure.overlay "measured" "CaE" "D" (Data.load file)
    | None -> id

let drop =
    Case.drop
    |> Case.set R 10.0
    |> Case.set Q 1.3699
    |> Case.set Lambda 0.08
    |> Case.set Surfactant (Surfactant.langmuir 0.04 0.96)

let theory frame = frame |> Theory.compare [ 1; 2 ] |> Theory.spheroidal
let steady = drop |> Sweep.over CaE (Range.linear 0.02 0.26 (Study.size 13 2)) |> Study.steady |> theory

Report.create "The parameters of Ha and Yang's experiment"
|> Report.figure
    "ha-yang-experiment-deformation"
    (steady
     |> Figure.plot "CaE" [ "D" ]
     |> Figure.withCurves [ "D_order1"; "D_order2"; "D_spheroidal" ] (steady |> Theory.curves "CaE" |> theory)
     |> withMeasurements
     |> Figure.caption "The steady deformation, against the series and the spheroidal model.")
|> Report.figure
    "ha-yang-experiment-drop"
    (drop
     |> Case.set CaE 0.2
     |> Study.surfaces At.steady
     |> Figure.surfaces "Gamma"
     |> Figure.caption "The steady drop, shaded by its surfactant.")
|> Report.tableOf [ "CaE"; "D"; "D_order2"; "D_spheroidal"; "Gamma_pole" ] "Steady drops" steady
|> Report.write "ha-yang-experiment"
