namespace Ehd.Sweeps

open System
open System.Threading
open Ehd

/// One row of a result. A row that failed has no cells, those that say which row it is, or the last good state's.
type internal Row =
    {
        /// Among the case's drops.
        Drop: int option
        /// For each breakup of that drop, the number of the fragment that the row is about.
        Fragment: int list
        Cells: Cell[]
        Status: string
        Message: string
    }

/// What a case is given while it is computed.
[<NoComparison; NoEquality>]
type internal Context =
    {
        Threads: int
        Cancellation: CancellationToken
        Recorder: Recorder
        Store: string option
        /// Takes the fraction of the case that is done.
        Report: float -> unit
    }

/// One step on one case.
[<NoComparison; NoEquality>]
type internal Job =
    {
        /// The case's exact description.
        Case: string
        /// The step's exact description. With the case's and the columns, it is the key in the store.
        Step: string
        Columns: string list
        Functions: UserFunction list
        /// False if the rows depend on files outside the store.
        IsStorable: bool
        Compute: Context -> Row[]
    }

/// The tasks of a Slurm array, and how many of them may run at once.
type internal ArraySize = { Tasks: int; AtOnce: int option }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Row =
    let ok = "ok"

    /// NoSteadyShape is "no steady shape".
    let status (value: Engine.Status) : string =
        if value = Engine.Status.Ok then
            ok
        elif value = Engine.Status.PinchOff then
            "pinch-off"
        else
            let word (c: char) = if Char.IsUpper c then " " + string (Char.ToLowerInvariant c) else string c
            (String.collect word (value.ToString())).TrimStart()

    let success (drop: int option) (cells: Cell[]) : Row =
        { Drop = drop; Fragment = []; Cells = cells; Status = ok; Message = "" }

    let failure (status: string) (message: string) : Row =
        { Drop = None; Fragment = []; Cells = [||]; Status = status; Message = message }

    /// The statuses of a run that has met a neck, a tip, a hole or a contact.
    let events: string list =
        List.map status [ Engine.Status.PinchOff; Engine.Status.PointedTip; Engine.Status.Hole; Engine.Status.Contact ]

    /// Whether a row is ok, or is the state at an event.
    let isResult (row: Row) : bool = row.Status = ok || List.contains row.Status events && row.Cells.Length > 0

    /// What a run that was stopped says of the states that it has.
    let unmeasured: string = "The error that has built up over the run is not measured until it ends."

    /// The second fragment of the drop "top" is "top.2".
    let dropName (source: string) (fragment: int list) : string = String.concat "." (source :: List.map string fragment)

    /// The cell of the column drop, from the names of the case's drops.
    let dropCell (names: string[]) (row: Row) : Cell =
        match row.Drop with
        | Some source -> Cell.Text(dropName names[source] row.Fragment)
        | None -> Cell.Empty

    /// The cell of the column parent: the drop that broke up to give the row's.
    let parentCell (names: string[]) (row: Row) : Cell =
        if row.Fragment.IsEmpty then
            Cell.Empty
        else
            dropCell names { row with Fragment = List.take (row.Fragment.Length - 1) row.Fragment }

    /// The reason why a case failed, if it did.
    let firstFailure (rows: Row[]) : Row option = rows |> Array.tryFind (isResult >> not)

    /// The row's cell in the column with this index.
    let cell (row: Row) (index: int) : Cell = if index < row.Cells.Length then row.Cells[index] else Cell.Empty
