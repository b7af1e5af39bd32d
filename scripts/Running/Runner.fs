/// Runs a step's cases: takes what it can from the store, computes the rest in parallel, and saves each as it ends.
module internal Ehd.Sweeps.Runner

open System
open System.Collections.Generic
open System.Diagnostics
open System.Runtime.ExceptionServices
open System.Threading
open Ehd

let private notRun = "not run"

let key (job: Job) : string = Archive.key job

/// The rows that a Slurm submission holds are those that the store does not take, such as a time limit's.
let private find (store: string option) (job: Job) =
    let finding =
        match store with
        | Some folder when job.IsStorable -> Archive.find History.current folder job
        | _ -> Finding.Absent

    match Settings.submission () with
    | Some folder when not finding.IsServed ->
        Archive.rowsAt folder job (key job)
        |> Option.map (fun rows -> Finding.Served(rows, []))
        |> Option.defaultValue finding
    | _ -> finding

let private rowsOf (finding: Finding) =
    match finding with
    | Finding.Served(rows, _) -> Some rows
    | _ -> None

let private cancelled = Row.status Engine.Status.Cancelled

/// The rows, and whether another run would give the same.
let private attempt (job: Job) (context: Context) =
    let rec explain (error: exn) =
        match error with
        | :? AggregateException as many -> explain many.InnerExceptions[0]
        | :? OperationCanceledException when context.Cancellation.IsCancellationRequested -> Row.failure cancelled ""
        | :? ArgumentException -> Row.failure "invalid" error.Message
        | _ -> Row.failure "failed" (error.GetType().Name + ": " + error.Message)

    try
        let rows = job.Compute context
        rows, not (Array.exists History.dependsOnMachine rows)
    with error when not (error :? StudyException) ->
        [| explain error |], false

/// Gives None if the whole run was stopped first.
let private compute (options: RunOptions) (shared: Context) (job: Job) =
    use limit = CancellationTokenSource.CreateLinkedTokenSource shared.Cancellation
    let seconds = defaultArg (Settings.timeLimit options) infinity

    // A timer cannot be set for longer than 49 days.
    if seconds < 4e6 then
        limit.CancelAfter(TimeSpan.FromSeconds seconds)

    let clock = Stopwatch.StartNew()
    let context = { shared with Cancellation = limit.Token; Recorder = Recorder job.Functions }
    let rows, isRepeatable = attempt job context

    let timeOut (row: Row) =
        if row.Status <> cancelled then
            row
        else
            let caveat = if row.Message.Contains Row.unmeasured then " " + Row.unmeasured else ""

            { row with
                Status = "time limit"
                Message = $"Stopped at the limit of {Print.number seconds} s.{caveat}"
            }

    if not isRepeatable && shared.Cancellation.IsCancellationRequested then
        None
    else
        let rows = Array.map timeOut rows
        let entry = { Key = key job; Seconds = clock.Elapsed.TotalSeconds; Rows = rows; Calls = context.Recorder.Calls }

        (if isRepeatable && job.IsStorable then shared.Store else None)
        |> Option.orElse (Settings.submission ())
        |> Option.iter (fun folder -> Store.save (Store.path folder entry.Key ".json") entry)

        Some rows

/// Fills `results` at the indices that are `missing`, and gives the number of cases that it computed.
let private computeAll (name: string) (options: RunOptions) (jobs: Job[]) (missing: int[]) (results: Row[] option[]) =
    let store, threads = Settings.store options, Settings.threads options
    let claims = if Settings.isArrayTask () then Settings.submission () else None
    Option.iter Store.checkWritable store
    use stop = new CancellationTokenSource()
    use interruption = new Interruption(stop)
    let workers = min threads missing.Length
    let fractions = Array.zeroCreate<float> workers
    let taken, passed, computed = ref -1, ref 0, ref 0
    let fatal = ref None
    use running = new CountdownEvent(workers)

    let work (worker: int) =
        let context =
            {
                Threads = (threads + worker) / workers
                Cancellation = stop.Token
                Recorder = Recorder []
                Store = store
                Report = fun fraction -> fractions[worker] <- min fraction 0.999
            }

        let mutable next = Interlocked.Increment &taken.contents

        while next < missing.Length && not stop.IsCancellationRequested do
            let index = missing[next]

            if claims |> Option.forall (fun submission -> Slurm.claim submission jobs[index].Case) then
                results[index] <- compute options context jobs[index]

                if results[index].IsSome then
                    Interlocked.Increment &computed.contents |> ignore

            fractions[worker] <- 0.0
            Interlocked.Increment &passed.contents |> ignore
            next <- Interlocked.Increment &taken.contents

    // Threads of their own leave the pool free for the engine and for the timers.
    for worker in 0 .. workers - 1 do
        let guarded () =
            try
                work worker
            with error ->
                fatal.Value <- Some(ExceptionDispatchInfo.Capture error)
                stop.Cancel()

            running.Signal() |> ignore

        Thread(guarded, IsBackground = true).Start()

    if options.IsQuiet then
        running.Wait()
    else
        Progress.watch name missing.Length (fun () -> float passed.Value + Array.sum fractions) (fun (ms: int) ->
            running.Wait ms)

    fatal.Value |> Option.iter _.Throw()

    if interruption.HasHappened then
        let advice = if store.IsSome then "They are stored: run the script again to carry on." else "The store is off."
        interruption.End $"{name}: stopped with {computed.Value} of {missing.Length} new cases finished. {advice}"

    computed.Value

/// One line that counts the cases by where they came from, and those that met an event or failed by their reason.
let summary (name: string) (results: Row[][]) (stored: int) (computed: int) (seconds: float) : string =
    let others = results.Length - stored - computed
    let failures = results |> Array.choose Row.firstFailure |> Array.filter (fun row -> row.Status <> notRun)

    let events =
        results |> Array.choose Array.tryLast |> Array.filter (fun row -> row.Status <> Row.ok && Row.isResult row)

    let tally (what: string) (rows: Row[]) =
        let reasons = rows |> Array.countBy _.Status |> Array.map (fun (status, n) -> string n + " " + status)
        $"{rows.Length} {what}" + (if rows.Length = 0 then "" else " (" + String.Join(", ", reasons) + ")")

    String.Join(
        ", ",
        [
            name + ": " + Progress.counted results.Length "case"
            string stored + " from the store"
            string computed + " computed in " + Progress.duration seconds
            if others > 0 then
                string others + (if Settings.isArrayTask () then " left to other tasks" else " repeated")
            if events.Length > 0 then
                tally "ended in an event" events
            tally "failed" failures
        ]
    )

/// The rows of each job, in order. Jobs with the same key are computed once.
let run (name: string) (options: RunOptions) (jobs: Job[]) : Row[][] =
    let clock = Stopwatch.StartNew()
    let store = Settings.store options
    // A bad setting is an error now, and not once for each case.
    Settings.timeLimit options |> ignore
    Settings.checkpointSeconds () |> ignore
    let firsts = Dictionary<string, int>()

    let original (index: int) (job: Job) =
        // Equal keys do not prove that two functions are equal.
        if not job.Functions.IsEmpty || firsts.TryAdd(key job, index) then index else firsts[key job]

    let originals = Array.mapi original jobs
    let findings = jobs |> Array.mapi (fun i job -> if originals[i] = i then find store job else Finding.Absent)
    let results = Array.map rowsOf findings
    let stored = originals |> Array.sumBy (fun index -> if results[index].IsSome then 1 else 0)
    let missing = Array.init jobs.Length id |> Array.filter (fun i -> originals[i] = i && results[i].IsNone)

    let gather (reason: string) =
        originals |> Array.map (fun index -> defaultArg results[index] [| Row.failure notRun reason |])

    if not options.IsQuiet then
        Archive.remarks findings |> Array.iter (fun remark -> Progress.say $"{name}: {remark}")

    if Settings.isDryRun () then
        Progress.say
            $"""{name}: {Progress.counted jobs.Length "case"}, {stored} in the store, {missing.Length} to compute (dry run)"""

        gather "This is a dry run."
    else
        if missing.Length > 0 then
            Option.iter Slurm.submit (Settings.slurmArray ())

        let computed = if missing.Length = 0 then 0 else computeAll name options jobs missing results

        for index in missing do
            if results[index].IsNone then
                results[index] <- rowsOf (find store jobs[index])

        let rows = gather "Another task has this case."

        if not options.IsQuiet then
            Progress.say (summary name rows stored computed clock.Elapsed.TotalSeconds)

        rows
