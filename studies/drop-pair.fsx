// How fast do two drops approach in a uniform field? Far apart, the rate falls as 1/h² (Baygents, Rivette and Stone).
// The far-field formula is for relaxed drops as Ca_E → 0, so each pair first runs for 14 relaxation times.
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let pair =
    Case.drop
    |> Case.set R 2.0
    |> Case.set Q 5.0
    |> Case.set CaE 0.001
    |> Case.set T 0.03
    |> Case.set Times []
    |> Case.set Tolerance (Study.size 1e-8 1e-6)

let farField (row: string -> float) =
    let angle = System.Double.DegreesToRadians(row "angle")
    ClosedForm.pairSeparationRate (row "R") (row "Q") (row "lambda") (row "distance") angle

let approach (sweep: Sweep) =
    Study.final sweep
    |> Data.where "drop" 1
    |> Data.derive "speed" (fun row -> -row "distance_rate")
    |> Data.derive "speed_formula" (fun row -> -farField row)
    |> Data.derive "error_formula" (fun row -> abs (row "speed_formula" / row "speed" - 1.0))

let separations = Study.size [ 2.5; 3.0; 4.0; 6.0; 8.0; 12.0; 16.0; 24.0; 32.0 ] [ 8.0; 16.0 ]
let aligned = pair |> Sweep.over Separation separations |> approach

let oblique =
    pair
    |> Sweep.over Separation (Study.size [ 6.0; 12.0 ] [ 12.0 ])
    |> Sweep.over Angle (Range.linear 0.0 90.0 (Study.size 10 2))
    |> approach

let speeds = [ "speed"; "speed_formula" ]
let byDistance = aligned |> Figure.plot "separation" speeds |> Figure.powerLaw -2.0
let byAngle = oblique |> Figure.plot "angle" speeds |> Figure.xLabel "angle to the field (degrees)"

let figure =
    Figure.panels 2 [ byDistance; byAngle ]
    |> Figure.yLabel "speed of approach"
    |> Figure.caption "Pairs in line with the field, and oblique pairs, against the far-field formula."

Report.create "A pair of drops"
|> Report.figure "drop-pair" figure
|> Report.tableOf ("separation" :: speeds @ [ "error_formula" ]) "The speed of approach along the field." aligned
|> Report.tableOf ([ "separation"; "angle" ] @ speeds @ [ "error_formula" ]) "A negative speed parts the drops." oblique
|> Report.write "drop-pair"
