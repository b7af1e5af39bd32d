// The study that kill.fsx and slurm.sh disturb: many short cases, then longer runs that keep checkpoints.
#load "../../../../scripts/Build.fsx"
#load "../../../../scripts/Ehd.fsx"

open Ehd

let covered = Case.drop |> Case.set Q 1.0 |> Case.set Surfactant (Surfactant.linear 0.5) |> Case.set Pe 10.0

let steady = covered |> Sweep.over R (Range.log 0.5 50.0 5) |> Sweep.over CaE (Range.linear 0.02 0.2 10) |> Study.steady

let series =
    covered
    |> Case.set CaE 0.1
    |> Case.set Times (Range.linear 0.0 2.0 5)
    |> Case.set Schedule (Schedule.custom "wave" [] (fun t -> cos (3.0 * t)))
    |> Sweep.over R (Range.linear 2.0 10.0 70)
    |> Study.evolve

Report.create "Overnight" |> Report.data "steady" steady |> Report.data "series" series |> Report.write "overnight"
