/// The entry point that the test projects share.
module Ehd.TestRunner

open System
open System.IO
open Expecto
open Expecto.Impl

/// Expecto colours its own summary and replaces Console.Out, so the counts go to the raw stream.
let private printCounts (summary: TestRunSummary) =
    use output = new StreamWriter(Console.OpenStandardOutput())
    let failed = summary.failed.Length + summary.errored.Length
    output.WriteLine $"\n{summary.passed.Length} passed, {failed} failed, {summary.ignored.Length} skipped"

[<EntryPoint>]
let main arguments =
    let finished = ref None
    let record = Append_Summary_Handler(SummaryHandler(fun summary -> finished.Value <- Some summary))
    let exitCode = runTestsInAssemblyWithCLIArgs [ No_Spinner; record ] arguments
    finished.Value |> Option.iter printCounts
    exitCode
