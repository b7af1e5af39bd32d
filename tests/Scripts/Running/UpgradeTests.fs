/// What release 0.1.0 (commit 9c47345) stored. The files in release-0.1.0 were written by it, for the cases below.
module Ehd.Tests.Running.UpgradeTests

open System
open System.IO
open System.Threading
open Expecto
open Ehd
open Ehd.Sweeps
open Ehd.Tests.Language.Support

let private release = Path.Combine(AppContext.BaseDirectory, "release-0.1.0")
let private oldStore = Path.Combine(release, "store")

let private contents (folder: string) =
    Map [ for file in filesIn folder "*" -> Path.GetRelativePath(folder, file), File.ReadAllBytes file ]

let private inCopy (work: string -> string -> unit) =
    inFolder (fun folder ->
        for KeyValue(name, bytes) in contents release do
            Output.writeBytes (Path.Combine(folder, name)) bytes

        work folder (Path.Combine(folder, "store")))

let private expectKept (folder: string) =
    let now = contents folder
    contents release |> Map.iter (fun name bytes -> Expect.equal (now.TryFind name) (Some bytes) name)

let private loose = prolate |> Case.set Tolerance 1e-4
let private short = loose |> Case.set Times [ 0.1; 0.2 ]

let private covered =
    prolate
    |> Case.set Surfactant (Surfactant.langmuir 0.2 0.5)
    |> Case.set Pe 10.0
    |> Case.set Field Field.quadrupole
    |> Case.set CaE 0.01

let private pair =
    let drops = [ Drop.at (0.0, 0.0, 2.0) |> Drop.named "top; left"; Drop.at (0.0, 0.0, -2.0) |> Drop.set R 2.0 ]
    short |> Case.set Drops drops |> Case.set Tolerance 1e-3

let private fading =
    short
    |> Case.set Schedule (Schedule.custom "fade 1 - t" [] (fun t -> 1.0 - t))
    |> Case.set Shape (Shape.ellipsoid 1.0 1.0 1.1)
    |> Case.set Flow Flow.extension
    |> Case.set FlowRate 0.1
    |> Case.set Stop [ Stop.above Quantity.D 0.3 ]

/// A time limit stopped it at t = 2.17.
let private unfinished = loose |> Case.set Times [ 0.1; 20.0 ] |> Case.set TimeStep 0.01 |> Case.set Degree 9

let private tooStrong = prolate |> Case.set CaE 5.0

/// It was refused on a machine with 1.5 GB.
let private large = prolate |> Case.set Lambda 2.0 |> Case.set Symmetry false |> Case.set Degree 63

let private finished =
    [
        "steady", Measures.steady.Job prolate.Spec
        "covered", Measures.steady.Job covered.Spec
        "evolve", Measures.evolve.Job short.Spec
        "final", Measures.final.Job short.Spec
        "pair", Measures.final.Job pair.Spec
        "own function", Measures.final.Job fading.Spec
        "velocities", Measures.velocities.Job prolate.Spec
        "critical", (Measures.critical 1.0).Job (loose |> Case.set R 100.0).Spec
        "branch", (Measures.branch 0.1).Job loose.Spec
        "profiles", (Views.profiles At.steady).Job (prolate |> Case.set Points 5).Spec
    ]

let private blameless = { History.current with Mistakes = [] }

let private blaming (affects: Stored -> bool) =
    { blameless with Mistakes = [ { UpTo = 1; Reason = "it was wrong"; Affects = affects } ] }

let private ownKey = (Measures.evolve.Job short.Spec).Case

/// The fraction of a run that is done after its first step.
let private firstProgress (store: string) (case: Case) =
    let fractions = ResizeArray()
    use stop = new CancellationTokenSource()

    let report (fraction: float) =
        fractions.Add fraction
        stop.Cancel()

    let context =
        {
            Threads = 1
            Cancellation = stop.Token
            Recorder = Recorder []
            Store = Some store
            Report = report
        }

    (Measures.evolve.Job case.Spec).Compute context |> ignore
    fractions[0]

[<Tests>]
let tests =
    testList
        "Upgrades"
        [
            // If one of these fails after a step gained a column, the column is missing from History.addedColumns.
            for name, job in finished do
                test $"the stored {name} is still found" {
                    Expect.isTrue (Archive.find blameless oldStore job).IsServed "served"
                }

            test "a study reads its results, and computes and writes nothing" {
                inCopy (fun folder store ->
                    let steady = prolate |> storedIn store |> Study.steady |> allOk
                    let run = short |> storedIn store |> Study.evolve |> allOk
                    near 1e-8 0.02574616 (numbers "D" steady).Head
                    List.iter2 (near 1e-8) [ 0.00911681; 0.01496657 ] (numbers "D" run)
                    Expect.equal (contents folder) (contents release) "the files")
            }

            test "a failure is computed again, once, and the old entry is kept" {
                inCopy (fun folder store ->
                    let runs = ref 0

                    let fail (_: Context) =
                        runs.Value <- runs.Value + 1
                        [| Row.failure "no steady shape" "" |]

                    let job = { Measures.steady.Job tooStrong.Spec with Compute = fail }
                    let options = { RunOptions.Default with Store = Some(Some store); IsQuiet = true }
                    let statuses = [ for _ in 1..2 -> (Runner.run "steady" options [| job |]).[0].[0].Status ]
                    Expect.equal (statuses, runs.Value) ([ "no steady shape"; "no steady shape" ], 1) "outcomes"
                    expectKept folder)
            }

            test "a stored refusal for lack of memory is not served, even by the same numerics" {
                let found = Archive.find { blameless with Numerics = 1 } oldStore (Measures.velocities.Job large.Spec)
                Expect.equal found (Finding.Outdated "it depended on the machine") "finding"
            }

            test "a new refusal for lack of memory is not stored" {
                inFolder (fun store ->
                    let crowd = large |> Case.set Drops [ for k in 1..1000 -> Drop.at (0.0, 0.0, 3.0 * float k) ]
                    let frame = crowd |> storedIn store |> Study.velocities
                    Expect.stringContains (texts "message" frame).Head "memory" "the reason"
                    Expect.isEmpty (filesIn store "*") "the store")
            }

            for kind, affects, expected in
                [
                    "runs of several drops", (fun (old: Stored) -> old.IsRun && old.Drops > 1), [ "pair" ]
                    "a column", (fun old -> List.contains "tilt" old.Columns), [ "own function" ]
                    "a parameter", (fun old -> old.Number "Pe" < 100.0), [ "covered" ]
                    "a step's cells", (fun old -> old.Step = "branch" && old.Holds "stable"), [ "branch" ]
                ] do
                test $"a mistake in {kind} spoils those results and no others" {
                    let isOutdated (_, job) = (Archive.find (blaming affects) oldStore job).IsOutdated
                    Expect.equal (List.map fst (List.filter isOutdated finished)) expected "outdated"
                }

            test "of the release's results, only the run of a pair is known to be wrong" {
                let isOutdated (_, job) = (Archive.find History.current oldStore job).IsOutdated
                Expect.equal (List.map fst (List.filter isOutdated finished)) [ "pair" ] "outdated"
            }

            test "no mistake is laid to the present numerics, whose results would be computed for ever" {
                Expect.all History.current.Mistakes (fun mistake -> mistake.UpTo < History.current.Numerics) "versions"
                let fresh = Stored(ownKey, [||])
                Expect.isNone (History.objection (blaming (fun _ -> true)) fresh) "a new result"
            }

            test "an entry from before a column was added is served with a gap there" {
                let job = Measures.steady.Job prolate.Spec
                let wider = { job with Columns = job.Columns.Head :: "girth" :: job.Columns.Tail }

                match
                    Archive.find { blameless with AddedColumns = [ "girth" ] :: blameless.AddedColumns } oldStore wider
                with
                | Finding.Served([| row |], lacking) ->
                    let cell (name: string) = Row.cell row (List.findIndex ((=) name) wider.Columns)
                    Expect.equal (List.map cell [ "girth"; "p_used" ]) [ Cell.Empty; Cell.Number 15.0 ] "cells"
                    Expect.contains lacking "girth" "lacking"
                | other -> failtest $"It is %A{other}."
            }

            test "an unfinished run carries on from its checkpoint, to the result of a whole run" {
                inCopy (fun folder store ->
                    near 1e-9 (2.18 / 20.0) (firstProgress store unfinished)
                    let resumed = unfinished |> storedIn store |> Study.evolve |> allOk
                    Expect.equal (numbers "t" resumed) [ 0.1; 20.0 ] "times"
                    near 1e-6 0.02574616 (numbers "D" resumed).[1]
                    expectKept folder)
            }

            test "a user's own checkpoint is extended" {
                inCopy (fun folder store ->
                    let longer = loose |> Case.set Times [ 0.1; 0.2; 0.4 ]
                    let own = longer |> Case.set Checkpoint (Path.Combine(folder, "own.checkpoint"))
                    Expect.isGreaterThan (firstProgress store own) 0.5 "the first step"
                    let deformations (case: Case) = case |> afresh |> Study.evolve |> allOk |> numbers "D"
                    List.iter2 (near 1e-4) (deformations longer) (deformations own))
            }

            test "a checkpoint that was found wrong is not used, and is kept" {
                inCopy (fun folder store ->
                    let file = Path.Combine(folder, "own.checkpoint")
                    let stored = Keeping.InStore(store, ownKey + "; T = 0.2; times = 0.1 0.2")
                    let find (history: History) (keeping: Keeping) = Checkpoints.find history (Recorder []) keeping
                    Expect.isSome (find blameless stored) "before the mistake is known"
                    Expect.isNone (find (blaming _.IsRun) stored) "the store's"
                    expectKept folder
                    Expect.isNone (find (blaming _.IsRun) (Keeping.Own(file, ownKey))) "the user's"
                    Expect.isSome (find blameless (Keeping.Own(file + ".old-1", ownKey))) "the one that was kept")
            }

            test "the whole store is a frame of parameters, results and versions" {
                let frame = ResultStore.loadWith blameless oldStore
                let step (name: string) = Data.where "step" name frame
                let cells (columns: string list) (part: Frame) = List.map (fun name -> (texts name part).Head) columns
                Expect.equal frame.RowCount 29 "rows"
                Expect.all (texts "code" frame) _.StartsWith("0.1.0+9c47345") "code"
                Expect.allEqual (numbers "numerics" frame) 1.0 "numerics"

                let quadrupole = step "steady" |> Data.where "eos" "langmuir"

                Expect.equal
                    (cells [ "CaE"; "Eq"; "xs"; "Pe"; "tol" ] quadrupole)
                    [ "0.01"; "1"; "0.5"; "10"; "" ]
                    "case"

                Expect.isLessThan (numbers "error_order2" (Theory.compare [ 2 ] quadrupole)).Head 1e-2 "the theory"

                let drops = step "final" |> Data.where "drops" "0 0 2 1 | 0 0 -2 1"
                Expect.equal (texts "drop" drops, numbers "R" drops) ([ "top; left"; "2" ], [ 3.0; 2.0 ]) "own values"

                let faded = Data.where "schedule" "fade 1 - t" frame
                Expect.equal (cells [ "initial"; "stop"; "T" ] faded) [ "ellipsoid 1 1 1.1"; "D > 0.3"; "0.2" ] "texts"
                Expect.equal (cells [ "CaE"; "CaE_max" ] (step "critical")) [ ""; "1" ] "the range"
                near 1e-12 0.025 (numbers "CaE" (step "branch")).[2]

                Expect.equal
                    (texts "outdated" frame |> List.filter ((<>) "") |> List.sort)
                    [ "it depended on the machine"; "it failed with older numerics" ]
                    "outdated"
            }

            test "a value that was found wrong is not ok in that frame" {
                let frame = ResultStore.loadWith (blaming (fun old -> old.Drops > 1)) oldStore
                Expect.equal (texts "drop" (Data.where "status" "outdated" frame)) [ "top; left"; "2" ] "rows"
            }

            test "a store that is not there is named" { refuses "nowhere" (fun () -> ResultStore.load "nowhere") }
        ]
