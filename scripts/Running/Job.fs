namespace Ehd.Sweeps

open System
open System.Threading
open Ehd

/// One row of a result. A row that failed has no cells, or only those that say which row it is.
type internal Row = { Drop: int option; Cells: Cell[]; Status: string; Message: string }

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

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Row =
    let ok = "ok"

    /// NoSteadyShape is "no steady shape".
    let status (value: Engine.Status) : string =
        if value = Engine.Status.Ok then
            ok
        else
            let word (c: char) = if Char.IsUpper c then " " + string (Char.ToLowerInvariant c) else string c
            (String.collect word (value.ToString())).TrimStart()

    let success (drop: int option) (cells: Cell[]) : Row = { Drop = drop; Cells = cells; Status = ok; Message = "" }

    let failure (status: string) (message: string) : Row =
        { Drop = None; Cells = [||]; Status = status; Message = message }

    /// The reason why a case failed, if it did.
    let firstFailure (rows: Row[]) : Row option = rows |> Array.tryFind (fun row -> row.Status <> ok)

    /// The row's cell in the column with this index.
    let cell (row: Row) (index: int) : Cell = if index < row.Cells.Length then row.Cells[index] else Cell.Empty
