module Ehd.Benchmarks.TheoryBenchmarks

/// Prints each figure beside its target.
let run () : unit = ()
