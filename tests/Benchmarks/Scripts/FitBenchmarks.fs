module Ehd.Benchmarks.FitBenchmarks

open System
open System.Diagnostics
open System.IO
open Ehd

let private report (what: string) (figure: string) (target: string) (isMet: bool) =
    printfn "%-66s %9s   target %s   %s" what figure target (if isMet then "met" else "MISSED")

let private column (name: string) (frame: Deedle.Frame<int, string>) =
    Cells.column (Cells.ofFrame frame) name |> Array.map Cells.number

let private truth = [| 3.0; 0.5 |]
let private sigma = 2e-4

let private drop: Case =
    Case.drop |> Case.set Q 1.0 |> Case.set Surfactant (Surfactant.linear 0.5) |> Case.set Pe 5.0 |> Run.quietly

/// Twenty steady points of a covered drop, at two values of Q.
let private exact () =
    drop
    |> Case.set R truth[0]
    |> Sweep.over Q [ 0.5; 2.0 ]
    |> Sweep.over CaE (Range.linear 0.02 0.2 10)
    |> Run.withoutStore
    |> Study.steady

/// Fits R and β, from 2 and 1, to the exact values with seeded noise.
let private fit (exact: Deedle.Frame<int, string>) (hasErrorBars: bool) (seed: int) (case: Case) =
    let random = Random seed
    let noisy (value: float) = value + MathNet.Numerics.Distributions.Normal.Sample(random, 0.0, sigma)

    let data =
        [
            "Q", column "Q" exact
            "CaE", column "CaE" exact
            "D", Array.map noisy (column "D" exact)
            if hasErrorBars then
                "D_error", Array.create exact.RowCount sigma
        ]
        |> List.map (fun (name, values) -> name, Array.map Cell.Number values)
        |> Cells.toFrame

    case
    |> Case.set R 2.0
    |> Case.set Beta 1.0
    |> Fit.run [ Unknown.free R; Unknown.free Beta ] [ Quantity.D ] data
    |> Fit.values

/// Prints the time of one fit beside its target.
let run () : unit =
    let data, store = exact (), Directory.CreateTempSubdirectory "ehd-benchmark"

    try
        let clock = Stopwatch.StartNew()
        let values = drop |> Run.store store.FullName |> fit data true 1 |> column "estimate"
        let seconds = clock.Elapsed.TotalSeconds
        let isMet = seconds < 5.0 && Array.forall Double.IsFinite values
        report "A fit of two parameters to 20 steady points, empty store" $"%.2f{seconds} s" "5 s" isMet
    finally
        store.Delete true

/// Prints how often the 95 % intervals hold the truth. A fit that gives no interval counts as a miss.
let coverage () : unit =
    let data, sets = exact (), 200
    let case: Case = Run.withoutStore drop

    for hasErrorBars in [ true; false ] do
        let fits = [ for seed in 1..sets -> fit data hasErrorBars seed case ]

        for index, name in List.indexed [ "R"; "beta" ] do
            let holds (values: Deedle.Frame<int, string>) =
                (column "low_95" values)[index] <= truth[index] && truth[index] <= (column "high_95" values)[index]

            let share = 100.0 * float (List.filter holds fits).Length / float sets

            let what =
                $"""Intervals that cover {name}, of {sets} fits {if hasErrorBars then "with" else "without"} error bars"""

            report what $"%.1f{share} %%" "90 to 99 %" (90.0 <= share && share <= 99.0)
