module Ehd.Benchmarks.TheoryBenchmarks

open System
open System.Diagnostics
open Ehd

/// Times one run from cold, as a user meets it.
let private report (what: string) (target: float) (work: unit -> 'T) : unit =
    let clock = Stopwatch.StartNew()
    work () |> ignore
    let seconds = clock.Elapsed.TotalSeconds
    let verdict = if seconds < target then "met" else "MISSED"
    printfn "%-66s %7.2f s   target %g s   %s" what seconds target verdict

/// Quadrupole cases, clean and covered, no two of which share a derivation.
let private cases (count: int) =
    let random = Random 1
    let column (value: int -> Cell) = Array.init count value
    let between (low: float) (high: float) = column (fun _ -> Cell.Number(low * (high / low) ** random.NextDouble()))

    Cells.toFrame
        [
            "R", between 0.1 10.0
            "Q", between 0.1 10.0
            "lambda", between 0.1 10.0
            "CaE", between 0.01 0.1
            "Eu", column (fun _ -> Cell.Number 0.0)
            "Eq", column (fun _ -> Cell.Number 1.0)
            "eos", column (fun i -> Cell.Text(if i % 2 = 0 then "clean" else "linear"))
            "beta", between 0.1 1.0
        ]

/// Prints each figure beside its target.
let run () : unit =
    let frame = cases 1000
    report "Second-order theory, 1,000 distinct quadrupole cases" 2.0 (fun () -> Theory.compare [ 1; 2 ] frame)

    report "Exact quadrupole series to order 6, clean and then covered" 10.0 (fun () ->
        let case = [ "R", "2"; "Q", "0.01"; "Eu", "0"; "Eq", "1" ]
        Theory.exact 6 case, Theory.exact 6 (case @ [ "eos", "linear"; "beta", "1" ]))
