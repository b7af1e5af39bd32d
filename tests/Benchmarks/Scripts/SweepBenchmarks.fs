module Ehd.Benchmarks.SweepBenchmarks

open System
open System.Diagnostics
open System.Globalization
open System.IO
open Ehd
open Ehd.Sweeps

let report (what: string) (figure: string) (target: string) (isMet: bool) : unit =
    printfn "%-66s %9s   target %s   %s" what figure target (if isMet then "met" else "MISSED")

/// The seconds that a step takes with an empty store.
let private timed (step: Sweep -> Deedle.Frame<int, string>) (sweep: Sweep) =
    let store = Directory.CreateTempSubdirectory "ehd-benchmark"

    try
        let clock = Stopwatch.StartNew()
        let frame = sweep |> Run.store store.FullName |> Run.quietly |> step
        let seconds = clock.Elapsed.TotalSeconds
        let failed = frame.GetColumn<string>("status").Values |> Seq.filter ((<>) "ok") |> Seq.length

        if failed > 0 then
            failwith $"{failed} of the benchmark's cases failed."

        seconds
    finally
        store.Delete true

let private thousand () =
    Case.drop
    |> Case.set Surfactant (Surfactant.linear 1.0)
    |> Case.set Tolerance 1e-8
    |> Sweep.over R (Range.log 0.2 10.0 10)
    |> Sweep.over Q (Range.log 0.2 2.0 5)
    |> Sweep.over CaE (Range.linear 0.02 0.14 5)
    |> Sweep.over Beta [ 0.5; 0.75; 1.0; 1.5 ]

/// The seconds for 1,000 steady cases. It is public so that fsi can call it.
let steadySweep (threads: int) : float = thousand () |> Run.threads threads |> timed Study.steady

let private insideFsi () =
    let script = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName() + ".fsx")
    File.WriteAllText(script, """printfn "%f" (Ehd.Benchmarks.SweepBenchmarks.steadySweep 2)""")
    let assembly = Reflection.Assembly.GetExecutingAssembly().Location
    let start = ProcessStartInfo("dotnet", [ "fsi"; "--reference:" + assembly; script ], RedirectStandardOutput = true)
    use fsi = nonNull (Process.Start start)
    let answer = fsi.StandardOutput.ReadToEnd()
    fsi.WaitForExit()
    File.Delete script
    Double.Parse(answer, CultureInfo.InvariantCulture)

/// Checks, hashes, stores and frames cases that take no time to solve. The memory is what is live at the last case.
let private runnerAlone (count: int) =
    let live = ref 0L
    let before = GC.GetTotalMemory true

    let job (spec: Spec) =
        let compute (_: Context) =
            if R.Get spec = Some 2.0 then
                live.Value <- GC.GetTotalMemory true

            [| Row.success None (Array.create 4 (Cell.Number 0.1)) |]

        { Measures.steady.Job spec with Compute = compute }

    let sweep = Case.drop |> Case.set Q 1.0 |> Case.set CaE 0.1 |> Sweep.over R (Range.linear 1.0 2.0 count)
    let seconds = timed (Step.run { Measures.steady with Job = job }) sweep
    seconds, float (live.Value - before) / 1e6

/// Prints each figure beside its target.
let run () : unit =
    let cold = steadySweep 2
    report "1,000 steady cases, two threads, empty store, from the first case" $"%.2f{cold} s" "10 s" (cold <= 10.0)
    let fsi = insideFsi ()
    report $"The same inside fsi (%.2f{fsi} s), over that" $"%.2f{fsi / cold}" "1, within 0.1" (fsi <= 1.1 * cold)
    let ones, twos = List.init 7 (fun _ -> steadySweep 1, steadySweep 2) |> List.unzip
    let one, two = List.min ones, List.min twos
    report $"Best of 7, one thread (%.2f{one} s) over two (%.2f{two} s)" $"%.2f{one / two}" "1.8" (one >= 1.8 * two)
    runnerAlone 10_000 |> ignore
    let best (count: int) = List.init 3 (fun _ -> runnerAlone count) |> List.minBy fst
    let (smallTime, smallMemory), (largeTime, largeMemory) = best 1000, best 10_000

    let growth (what: string) (small: float) (large: float) (unit: string) =
        let line = $"The runner's own {what}, 10,000 cases (%.2f{large} {unit}) over 1,000"
        report line $"%.1f{large / small}" "10, within 2" (large <= 12.0 * small)

    growth "time" smallTime largeTime "s"
    growth "memory" smallMemory largeMemory "MB"
