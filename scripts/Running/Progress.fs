/// Shows on standard error how far a step has come.
module internal Ehd.Sweeps.Progress

open System
open System.Diagnostics
open System.Globalization
open Spectre.Console

let say (line: string) : unit = Console.Error.WriteLine line

let counted (count: int) (noun: string) : string = string count + " " + noun + (if count = 1 then "" else "s")

let duration (seconds: float) : string =
    let show (value: float) (unit: string) = value.ToString("0.#", CultureInfo.InvariantCulture) + unit

    if seconds < 120.0 then show seconds " s"
    elif seconds < 7200.0 then show (seconds / 60.0) " min"
    else show (seconds / 3600.0) " h"

/// `cases` counts running cases by the fraction that is done.
let line (name: string) (total: int) (cases: float) (elapsed: float) : string =
    let left =
        if cases > 0.0 then
            ", about " + duration (ceil (elapsed * (float total / cases - 1.0))) + " left"
        else
            ""

    $"""{name}: {int cases} of {counted total "case"} done{left}"""

/// Takes the times that a run reaches, and gives the fraction of its work that is done. If the time goes back, the run
/// has started again, and its earlier passes count as work done, so that the estimate of the time left stays sound.
let ofRun (endTime: float) : float -> float =
    let spent, latest = ref 0.0, ref 0.0

    fun time ->
        if time < latest.Value then
            spent.Value <- spent.Value + latest.Value

        latest.Value <- time
        if endTime > 0.0 then (spent.Value + time) / (spent.Value + endTime) else 1.0

let private bar (describe: unit -> string) (fraction: unit -> float) (wait: int -> bool) =
    let console = AnsiConsole.Create(AnsiConsoleSettings(Out = AnsiConsoleOutput Console.Error))

    let display =
        Progress(console, AutoClear = true).Columns(ProgressBarColumn(), PercentageColumn(), TaskDescriptionColumn())

    display.Start(fun context ->
        let task = context.AddTask(Markup.Escape(describe ()), true, 1.0)

        while not (wait 100) do
            task.Value <- fraction ()
            task.Description <- Markup.Escape(describe ()))

/// Returns when `wait`, which blocks for at most the milliseconds given, says that the work is over.
let watch (name: string) (total: int) (cases: unit -> float) (wait: int -> bool) : unit =
    let clock = Stopwatch.StartNew()
    let describe () = line name total (cases ()) clock.Elapsed.TotalSeconds

    if Console.IsErrorRedirected then
        // Ever rarer lines keep a night's log short.
        while not (wait (int (min 600_000L (max 5_000L (clock.ElapsedMilliseconds / 4L))))) do
            say (describe ())
    elif not (wait 1000) then
        bar describe (fun () -> cases () / float total) wait
