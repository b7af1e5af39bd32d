// How does an emulsion form chains in a field? Drops that conduct less than the medium attract along the field as
// dipoles, and the flow that the field drives round each draws them together too. A surfactant stops most of that flow.
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

// The box is thin along y, so that few drops hide others. Drops do not merge, so a run ends before its first contact.
let emulsion =
    Case.drop
    |> Case.set R 0.01
    |> Case.set Q 1.0
    |> Case.set CaE 0.5
    |> Case.set Box (Study.size (Box.sides 12.0 4.5 13.0) (Box.cube 6.0))
    |> Case.set Arrangement (Arrangement.random (Study.size 18 3))
    |> Case.set LeastGap 0.9
    |> Case.set Times (Study.size (Range.linear 0.0 150.0 31) [ 0.0; 0.05 ])
    |> Case.set Stop [ Stop.below Quantity.gap 0.02 ]
    |> Case.set Tolerance 0.01
    |> Case.set Points (Study.size 25 5)

let cover = Case.set Surfactant (Surfactant.linear 2.0) >> Case.set Pe 50.0
let runs = emulsion |> Sweep.variants "run" [ "clean", id; "covered", cover ]
let series = Study.evolve runs
let chains = series |> Structure.chains 0.6 40.0 |> Structure.summary

let inTime (column: string) (frame: Deedle.Frame<int, string>) =
    Figure.lines "t" [ column ] frame |> Figure.groupBy [ "run" ]

let ends = runs |> Study.sections At.finish |> Figure.sections |> Figure.groupBy [ "run"; "t" ]
let growth = Figure.panels 2 [ inTime "mean_size" chains; series |> Data.where "drop" "1" |> inTime "conductivity" ]
let final = Study.final runs

let pairs =
    final |> Structure.pairs 5.0 10 |> Figure.lines "distance" [ "g_along"; "g_across" ] |> Figure.groupBy [ "run" ]

let moments = Case.get Times emulsion |> List.filter (fun time -> time <= 120.0)
let film = cover emulsion |> Study.sections (At.times moments) |> Figure.sections |> Figure.play

Report.create "Chains in an emulsion"
|> Report.note "Two drops are linked if their centres are within 2.6 radii, on a line within 40° of the field."
|> Report.figure "emulsion-drops" (ends |> Figure.caption "The drops at the end, seen along y. Nearer ones are darker.")
|> Report.figure
    "emulsion-chains"
    (growth |> Figure.caption "The mean number of drops in a chain, and the conductivity.")
|> Report.figure
    "emulsion-pairs"
    (pairs |> Figure.caption "The pair distribution at the end, along and across the field.")
|> Report.figure "emulsion-film" (film |> Figure.caption "The covered drops.")
|> Report.tableOf
    [ "run"; "t"; "size"; "length"; "spans" ]
    "The longest chains."
    (final |> Structure.chains 0.6 40.0 |> Data.where "cluster" 1)
|> Report.tableOf
    [ "run"; "t"; "gap"; "conductivity"; "error_estimate" ]
    "The end of each run."
    (Data.where "drop" "1" final)
|> Report.data "emulsion-chains" chains
|> Report.write "emulsion"
