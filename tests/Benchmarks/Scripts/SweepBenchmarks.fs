module Ehd.Benchmarks.SweepBenchmarks

/// Prints each figure beside its target.
let run () : unit = ()
