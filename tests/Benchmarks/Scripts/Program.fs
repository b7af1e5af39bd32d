module Ehd.Benchmarks.Program

let private groups =
    [
        "theory", TheoryBenchmarks.run
        "sweeps", SweepBenchmarks.run
        "crowds", CrowdBenchmarks.run
        "fits", FitBenchmarks.run
        "coverage", FitBenchmarks.coverage
    ]

/// Runs the groups that are named, or all of them.
[<EntryPoint>]
let main names =
    for name, run in groups do
        if Array.isEmpty names || Array.contains name names then
            run ()

    0
