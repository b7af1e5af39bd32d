// How does a drop end in a field that is too strong for it? It pinches off, forms a tip or opens a hole; a pair touches.
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let drop r q ca = Case.drop |> Case.set R r |> Case.set Q q |> Case.set CaE ca |> Case.set Tolerance 1e-3

let slow = Study.size (Range.linear 0.0 42.0 22 @ Range.linear 42.5 45.0 6) [ 0.0; 0.05 ]
let fast = Study.size (Range.linear 0.0 5.5 23) [ 0.0; 0.05 ]

// The field goes off just before the necks close. Across the new gaps it would draw the fragments' ends into tips.
let lobed =
    drop 20.0 1.0 0.3
    |> Case.set Lambda 0.3
    |> Case.set Schedule (Schedule.offAt 42.5)
    |> Case.set ThroughPinchOff true
    |> Case.set Threshold.Neck 0.005
    |> Case.set Tolerance 5e-3
    |> Case.set Points 301
    |> Case.set Times slow

let others =
    Sweep.concat [ drop 100.0 1.0 0.3; drop 0.1 2.0 0.35; drop 10.0 10.0 0.1 |> Case.set Separation 2.5 ]
    |> Sweep.map (Case.set Times fast)

let film times sweep = sweep |> Study.sections (At.times times) |> Figure.sections |> Figure.play
let run = Study.evolve lobed

Report.create "The modes of breakup"
|> Report.figure
    "breakup-pinch-off"
    (film slow lobed |> Figure.caption "A drop forms lobes, and breaks up once the field goes off at t = 42.5.")
|> Report.tableOf
    [ "drop"; "t"; "breakup_time"; "event_z"; "volume_above"; "volume_below" ]
    "The pinch-offs. Each has a mirror image, which is not listed."
    (Data.where "status" "pinch-off" run)
|> Report.tableOf [ "drop"; "parent"; "volume"; "centroid_z" ] "The daughters and satellites" (Study.final lobed)
|> Report.figure
    "breakup-endings"
    (film fast others
     |> Figure.groupBy [ "R"; "Q" ]
     |> Figure.caption "A pointed tip, a hole, and the contact of a pair.")
|> Report.tableOf
    [ "R"; "Q"; "CaE"; "drop"; "t"; "event_z"; "event_radius"; "cone_angle" ]
    "The endings"
    (Study.final others)
|> Report.data "breakup-run" run
|> Report.write "breakup"
