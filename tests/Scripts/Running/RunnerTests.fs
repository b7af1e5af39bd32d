/// The runner and the store, on jobs that need no engine.
module Ehd.Tests.Running.RunnerTests

open System
open System.Collections.Concurrent
open System.IO
open System.Threading
open Expecto
open Ehd
open Ehd.Sweeps
open Ehd.Tests.Language.Support

let private job (name: string) (compute: Context -> Row[]) : Job =
    {
        Case = name
        Step = "test"
        Columns = [ "x" ]
        Functions = []
        IsStorable = true
        Compute = compute
    }

let private value (x: float) = [| Row.success None [| Cell.Number x |] |]

let private options (store: string) = { RunOptions.Default with Store = Some(Some store); IsQuiet = true }

/// The cases that had to be computed.
let private squares (options: RunOptions) (cases: int list) =
    let computed = ConcurrentBag<int>()

    let square (n: int) =
        job (string n) (fun _ ->
            computed.Add n
            value (float (n * n)))

    let rows = Runner.run "squares" options (cases |> List.map square |> Array.ofList)

    if not (Settings.isRehearsal ()) then
        Expect.equal rows [| for n in cases -> value (float (n * n)) |] "the rows, in order"

    List.sort (List.ofSeq computed)

let private statuses (options: RunOptions) (jobs: Job list) =
    [ for rows in Runner.run "test" options (Array.ofList jobs) -> (Array.last rows).Status ]

[<Tests>]
let runner =
    testList
        "Runner"
        [
            test "a rerun or a wider sweep computes only what is missing" {
                inFolder (fun store ->
                    Expect.equal (squares (options store) [ 3; 1; 2; 1 ]) [ 1; 2; 3 ] "at first"
                    Expect.equal (squares (options store) [ 1; 2; 3 ]) [] "again"
                    Expect.equal (squares (options store) [ 0..4 ]) [ 0; 4 ] "wider")
            }
            test "runs that share a store at once all get the right rows" {
                inFolder (fun store ->
                    Array.Parallel.init 4 (fun _ -> squares (options store) [ 1..100 ]) |> ignore
                    Expect.equal (filesIn store "*").Length 100 "one file a case, and no drafts"
                    Expect.equal (squares (options store) [ 1..100 ]) [] "afterwards")
            }
            test "an exception is a row of its own, and is not stored" {
                inFolder (fun store ->
                    let bad = job "bad" (fun _ -> raise (ArgumentException "no"))
                    let broken = job "broken" (fun _ -> failwith "no")
                    let good = job "good" (fun _ -> value 1.0)

                    Expect.equal
                        (statuses (options store) [ bad; broken; good ])
                        [ "invalid"; "failed"; "ok" ]
                        "statuses"

                    Expect.equal (filesIn store "*.json").Length 1 "entries")
            }
            test "a case that passes the time limit says so, and is tried again later" {
                inFolder (fun store ->
                    let endless =
                        job "slow" (fun context ->
                            context.Cancellation.WaitHandle.WaitOne() |> ignore
                            [| Row.failure (Row.status Engine.Status.Cancelled) "" |])

                    let limited = { options store with TimeLimit = Some 0.02 }

                    Expect.equal
                        (statuses limited [ endless; job "quick" (fun _ -> value 1.0) ])
                        [ "time limit"; "ok" ]
                        "limited"

                    Expect.equal (statuses (options store) [ job "slow" (fun _ -> value 1.0) ]) [ "ok" ] "later")
            }
            test "cases share the threads, and a lone case has them all" {
                let given (limit: int option) (count: int) =
                    let seen = ConcurrentBag<int * int>()

                    let note (context: Context) =
                        seen.Add(Environment.CurrentManagedThreadId, context.Threads)
                        Thread.Yield() |> ignore
                        value 0.0

                    statuses
                        { options "" with Store = Some None; Threads = limit }
                        (List.init count (fun i -> job (string i) note))
                    |> ignore

                    List.distinct (List.ofSeq seen) |> List.map snd

                Expect.equal (given None 1) [ Settings.threads RunOptions.Default ] "alone"
                Expect.allEqual (given None 1000) 1 "in a sweep"
                Expect.equal (given (Some 1) 50) [ 1 ] "limited to one"
            }
            test "a result that used a function stands only while the function answers as it did" {
                inFolder (fun store ->
                    let runs = ref 0

                    let sum (f: float -> float) =
                        let user: UserFunction = { Label = "f"; Call = Array.map f }

                        let compute (context: Context) =
                            runs.Value <- runs.Value + 1
                            value (List.sum [ for t in 1..100 -> (context.Recorder.Watch user [| float t |])[0] ])

                        (Runner.run "test" (options store) [| { job "sum" compute with Functions = [ user ] } |])[0]

                    Expect.equal
                        (sum id, sum (fun t -> t * 1.0), runs.Value)
                        (value 5050.0, value 5050.0, 1)
                        "the same answers"

                    Expect.equal (sum (fun t -> if t = 77.0 then 0.0 else t)) (value 4973.0) "one other answer")
            }
            test "a store that cannot be written is an error before anything is computed" {
                inFolder (fun folder ->
                    let file = Path.Combine(folder, "file")
                    File.WriteAllText(file, "")
                    let started = ref false

                    let note (_: Context) =
                        started.Value <- true
                        value 0.0

                    refuses "EHD_STORE" (fun () -> statuses (options file) [ job "a" note ])
                    Expect.isFalse started.Value "the case started")
            }
            test "the summary counts failed cases by their reason" {
                let failed (status: string) = Array.append (value 1.0) [| Row.failure status "" |]

                let line =
                    Runner.summary
                        "steady"
                        [| value 1.0; failed "no fold"; failed "no fold"; failed "time limit" |]
                        1
                        3
                        2.5

                Expect.equal
                    line
                    "steady: 4 cases, 1 from the store, 3 computed in 2.5 s, 3 failed (2 no fold, 1 time limit)"
                    "line"
            }
            test "progress gives the time left" {
                Expect.equal
                    (Progress.line "steady" 100 25.0 60.0)
                    "steady: 25 of 100 cases done, about 3 min left"
                    "line"
            }
        ]

let private sample: Entry =
    let cells = [| Cell.Number 0.1; Cell.Number infinity; Cell.Number -5e-324; Cell.Empty; Cell.Text "λ \"left\"\n" |]

    {
        Key = "step = test; R = 2"
        Seconds = 0.25
        Rows = [| Row.success (Some 1) cells; Row.failure "no fold" "None up to 1." |]
        Calls = [| { Slot = 0; Input = [| 0.5 |]; Output = [| 1.0; -2.0 |] } |]
    }

[<Tests>]
let store =
    testList
        "Store"
        [
            test "an entry reads back to the bit, and carries the code's version" {
                inFolder (fun folder ->
                    let file = Store.path folder sample.Key ".json"
                    Store.save file sample
                    Expect.equal (Store.load file) (Lookup.Found sample) "the entry"
                    use json = Text.Json.JsonDocument.Parse(File.ReadAllText file)

                    Expect.equal
                        (json.RootElement.GetProperty("result").GetProperty("code").ToString())
                        CodeVersion.text
                        "code")
            }
            test "a file of version 1 can be read" {
                Expect.equal
                    (Store.load (Path.Combine(AppContext.BaseDirectory, "result-v1.json")))
                    (Lookup.Found sample)
                    "entry"
            }
            test "no cut or flipped bit passes for a result" {
                inFolder (fun folder ->
                    let file = Path.Combine(folder, "entry.json")
                    Store.save file sample
                    let bytes = File.ReadAllBytes file
                    let random = Random 3

                    for i in 0 .. bytes.Length - 1 do
                        for damaged in
                            [ bytes[.. i - 1]; Array.updateAt i (bytes[i] ^^^ (1uy <<< random.Next 8)) bytes ] do
                            File.WriteAllBytes(file, damaged)
                            Expect.isTrue (Store.load file).IsDamaged $"byte {i}")
            }
        ]

[<Tests>]
let environment =
    testSequenced (
        testList
            "Runner's environment"
            [
                test "a damaged entry is reported and computed again" {
                    inFolder (fun store ->
                        squares (options store) [ 7 ] |> ignore
                        let file = Array.exactlyOne (filesIn store "*.json")
                        File.WriteAllText(file, File.ReadAllText(file).Replace("[49]", "[48]"))

                        let said =
                            standardError (fun () -> Expect.equal (squares (options store) [ 7 ]) [ 7 ] "computed")

                        Expect.stringContains said $"{file} is damaged" "the report"
                        Expect.equal (squares (options store) [ 7 ]) [] "mended")
                }
                test "a dry run counts the cases and computes none" {
                    inFolder (fun store ->
                        squares (options store) [ 1; 2 ] |> ignore
                        let dry () = Expect.isEmpty (squares (options store) [ 1..5 ]) "computed"
                        let said = standardError (fun () -> withVariable "EHD_DRY_RUN" "1" dry)
                        Expect.stringContains said "5 cases, 2 in the store, 3 to compute" "the count")
                }
                test "an array task leaves the cases that another has claimed, and the collating job finishes them" {
                    inFolder (fun folder ->
                        let store = Path.Combine(folder, "store")
                        let claim = Store.path (Path.Combine(folder, "claims")) "2" ""
                        Store.writing claim (fun () -> File.WriteAllText(claim, ""))

                        withVariable "EHD_SUBMISSION" folder (fun () ->
                            Expect.equal (squares (options store) [ 1..3 ]) [ 1; 3 ] "the task"

                            Expect.equal
                                (withVariable "EHD_COLLATE" "1" (fun () -> squares (options store) [ 1..3 ]))
                                [ 2 ]
                                "collating"))
                }
                test "Slurm's grant of CPUs limits the threads" {
                    let threads () = Settings.threads { RunOptions.Default with Threads = Some 8 }
                    Expect.equal (withVariable "SLURM_CPUS_PER_TASK" "1" threads) 1 "threads"
                }
                test "a variable that cannot be read is named" {
                    refuses "EHD_THREADS = many" (fun () ->
                        withVariable "EHD_THREADS" "many" (fun () -> Settings.threads RunOptions.Default))
                }
            ]
    )
