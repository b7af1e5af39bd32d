/// What the study language spends on a case of many drops, apart from the engine.
module Ehd.Benchmarks.CrowdBenchmarks

open System
open System.IO
open Ehd
open Ehd.Sweeps

/// The step of velocities, with nothing solved.
let private idle: Step =
    let job (spec: Spec) =
        let job = Measures.velocities.Job spec
        let row (drop: int) = Row.success (Some drop) [| for _ in job.Columns -> Cell.Number(1.0 / float (drop + 3)) |]
        { job with Compute = fun _ -> Array.init (Derived.drops spec).Length row }

    { Measures.velocities with Job = job }

/// The processor's seconds for each stage, in order.
let private stages (folder: string) (count: int) : (string * float) list =
    let times = ResizeArray()

    let timed (name: string) (work: unit -> 'T) =
        GC.Collect()
        let before = Environment.CpuUsage.TotalTime
        let result = work ()
        times.Add(name, (Environment.CpuUsage.TotalTime - before).TotalSeconds)
        result

    let packing =
        Case.drop
        |> Case.set R 5.0
        |> Case.set Q 1.0
        |> Case.set CaE 0.1
        |> Case.set Arrangement (Arrangement.random count)
        |> Case.set VolumeFraction 0.5
        |> Case.set SizeSpread 0.2
        |> Case.set Box Box.fitted

    let mixture =
        timed "a random packing at a fraction of 0.5" (fun () ->
            packing |> Case.mapDrops (fun number -> Drop.set R (float number) >> Drop.named $"n{number}"))

    let store, file = Path.Combine(folder, $"store-{count}"), Path.Combine(folder, "crowd.csv")
    let step () = mixture |> Run.store store |> Run.quietly |> Step.run idle
    let frame = timed "checks, key, store and frame" step
    timed "the same from the store, and the whole store" (fun () -> step (), ResultStore.load store) |> ignore
    let _, files = timed "a report" (fun () -> Report.create "" |> Report.table "" frame |> Report.render "crowd")
    File.WriteAllText(file, files |> List.find (fst >> (=) "crowd.csv") |> snd)

    timed "its frame read as a case table" (fun () ->
        let table = CaseSheet.load (fun _ -> true) file |> Result.defaultWith failwith

        if not (table.Sheet.Rows |> Array.map (CaseRows.reader table) |> Array.forall _.IsOk) then
            failwith "The frame did not give its case again.")

    timed "its frame read as positions" (fun () -> Case.drop |> Run.quietly |> Positions.load file) |> ignore
    timed "chains and pairs" (fun () -> Structure.chains 0.3 30.0 frame, Structure.pairs 6.0 60 frame) |> ignore

    timed "a figure with a series for each drop" (fun () ->
        frame |> Figure.plot "start_z" [ "uz" ] |> Figure.groupBy [ "drop" ] |> Figure.toSvg)
    |> ignore

    List.ofSeq times

/// Prints each figure beside its target: a square law would give 64.
let run () : unit =
    let folder = Directory.CreateTempSubdirectory "ehd-benchmark"

    try
        stages folder.FullName 1000 |> ignore

        for (name, small), (_, large) in List.zip (stages folder.FullName 1250) (stages folder.FullName 10_000) do
            let line = $"10,000 drops (%.2f{large} s) over 1,250: {name}"
            SweepBenchmarks.report line $"%.1f{large / small}" "8, within 8" (large <= 16.0 * small)
    finally
        folder.Delete true
