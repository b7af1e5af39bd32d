// How strong a uniform field can a drop bear, and how does surfactant change that?
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let againstConductivity =
    Case.drop
    |> Case.set Q 1.0
    |> Sweep.variants "surface" [ "clean", id; "covered", Case.set Surfactant (Surfactant.langmuir 0.2 0.7) ]
    |> Sweep.over R (Study.size (Range.log 10.0 1e4 10) [ 100.0 ])
    |> Study.critical 1.0

let againstCoverage =
    Case.drop
    |> Case.set Q 1.0
    |> Sweep.over R (Study.size [ 30.0; 100.0; 1e4 ] [ 1e4 ])
    |> Sweep.over Surfactant (Range.linear 0.2 0.9 (Study.size 8 2) |> List.map (Surfactant.langmuir 0.2))
    |> Study.critical 1.0

// The ceiling on p ends each branch a little past its first fold. shape-families.fsx follows branches on to lobed drops.
let branches =
    Case.drop
    |> Case.set Q 1.0
    |> Case.set MaxDegree 27
    |> Sweep.over R (Study.size [ 10.0; 30.0; 1e4 ] [ 1e4 ])
    |> Study.branch (Study.size 1.0 0.15)

Report.create "The critical field"
|> Report.figure
    "critical-field"
    (Figure.panels
        2
        [
            againstConductivity |> Figure.plot "R" [ "CaE_critical" ] |> Figure.logX
            againstCoverage |> Figure.plot "xs" [ "CaE_critical" ]
        ]
     |> Figure.caption "The largest Ca_E with a steady shape. The surfactant has β = 0.2, and xₛ = 0.7 on the left.")
|> Report.figure
    "critical-field-branches"
    (branches
     |> Figure.lines "CaE" [ "D" ]
     |> Figure.groupBy [ "R" ]
     |> Figure.xRange 0.0 0.4
     |> Figure.caption "Clean drops, unstable past the fold.")
|> Report.note
    "Ca_E is based on the covered sphere's tension. A clean, perfectly conducting drop has the limit 0.20441."
|> Report.tableOf [ "surface"; "R"; "CaE_critical"; "D" ] "Against conductivity" againstConductivity
|> Report.tableOf [ "R"; "xs"; "CaE_critical"; "D" ] "Against coverage" againstCoverage
|> Report.data "critical-field-branches" branches
|> Report.write "critical-field"
