namespace Ehd

open System
open Ehd.Sweeps

/// Says how a sweep is run. None of this changes a result.
[<RequireQualifiedAccess>]
module Run =
    let private change (edit: RunOptions -> RunOptions) (sweep: Sweep) : Sweep =
        Case(sweep.Specs, sweep.Places, sweep.Width, edit sweep.Options)

    /// Uses at most this many threads.
    let threads (count: int) (sweep: Sweep) : Sweep =
        if count < 1 then
            raise (StudyException $"threads = {count} is out of range: it must be at least 1.")

        change (fun options -> { options with Threads = Some count }) sweep

    /// Stops each case after this many seconds. A run in time carries on from there when the script is run again.
    let timeLimit (seconds: float) (sweep: Sweep) : Sweep =
        if not (seconds > 0.0) then
            raise (StudyException $"The time limit = {Print.number seconds} is out of range: it must be above 0.")

        change (fun options -> { options with TimeLimit = Some seconds }) sweep

    /// Keeps results in this folder, and takes from it those that are already there.
    let store (folder: string) (sweep: Sweep) : Sweep =
        if String.IsNullOrWhiteSpace folder then
            raise (StudyException "The result store's folder has no name.")

        change (fun options -> { options with Store = Some(Some folder) }) sweep

    /// Computes every case afresh, and stores nothing.
    let withoutStore (sweep: Sweep) : Sweep = change (fun options -> { options with Store = Some None }) sweep

    /// Shows no progress and no summary.
    let quietly (sweep: Sweep) : Sweep = change (fun options -> { options with IsQuiet = true }) sweep

/// Lets the functions of Run come before Case.set as well as after it.
[<AutoOpen>]
module RunInAnyOrder =
    // The member constraint holds for every type. It makes F# choose Sweep where no code asks for a Case; without it
    // the type would be left open, which is an error.

    /// Says how a sweep is run. Each function gives a Case where the code wants one, and otherwise a Sweep.
    [<RequireQualifiedAccess>]
    module Run =
        /// Uses at most this many threads.
        let inline threads
            (count: int)
            (sweep: Sweep)
            : ^Cases when ^Cases :> Sweep and ^Cases: (member GetHashCode: unit -> int) =
            Run.threads count sweep :?> ^Cases

        /// Stops each case after this many seconds. A run in time carries on from there when the script is run again.
        let inline timeLimit
            (seconds: float)
            (sweep: Sweep)
            : ^Cases when ^Cases :> Sweep and ^Cases: (member GetHashCode: unit -> int) =
            Run.timeLimit seconds sweep :?> ^Cases

        /// Keeps results in this folder, and takes from it those that are already there.
        let inline store
            (folder: string)
            (sweep: Sweep)
            : ^Cases when ^Cases :> Sweep and ^Cases: (member GetHashCode: unit -> int) =
            Run.store folder sweep :?> ^Cases

        /// Computes every case afresh, and stores nothing.
        let inline withoutStore
            (sweep: Sweep)
            : ^Cases when ^Cases :> Sweep and ^Cases: (member GetHashCode: unit -> int) =
            Run.withoutStore sweep :?> ^Cases

        /// Shows no progress and no summary.
        let inline quietly (sweep: Sweep) : ^Cases when ^Cases :> Sweep and ^Cases: (member GetHashCode: unit -> int) =
            Run.quietly sweep :?> ^Cases
