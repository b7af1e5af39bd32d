namespace Ehd.Sweeps

open System
open System.Diagnostics
open System.Runtime.InteropServices
open System.Threading
open Ehd

/// While it lives, Ctrl-C and SIGTERM cancel the work instead of ending the process.
type internal Interruption(source: CancellationTokenSource) =
    let sinceSignal = Stopwatch()
    let mutable exitCode = 0

    let handle (code: int) (context: PosixSignalContext) =
        // A later signal ends the process at once. One that follows closely is the same one, passed on by `dotnet`.
        context.Cancel <- sinceSignal.Elapsed.TotalSeconds < 2.0
        sinceSignal.Start()
        exitCode <- code
        source.Cancel()

    let registrations =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, handle 130)
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, handle 143)
        ]

    /// Whether this is fsi at its prompt, with no script to run.
    static member IsInteractive: bool =
        let arguments = Environment.GetCommandLineArgs()
        let isScript (argument: string) = argument.EndsWith(".fsx", StringComparison.Ordinal) && argument[0] <> '-'
        arguments[0].EndsWith("fsi.dll", StringComparison.Ordinal) && not (Array.exists isScript arguments)

    member _.HasHappened: bool = exitCode <> 0

    /// Ends the process as the signal asked, or goes back to fsi's prompt.
    member _.End(message: string) : 'T =
        if exitCode = 130 && Interruption.IsInteractive then
            raise (StudyException message)
        else
            Progress.say message
            exit exitCode

    interface IDisposable with
        member _.Dispose() =
            for registration in registrations do
                registration.Dispose()
