/// Runs other programs. Arguments are passed as a list, so no shell ever reads them.
module Shell

open System
open System.Diagnostics
open System.IO

/// A step failed, and the message says which.
exception StepException of string

/// The top of the checkout.
let root: string = Path.GetFullPath(Path.Combine(__SOURCE_DIRECTORY__, "..", ".."))

/// The full path of a file or folder of the checkout.
let inRoot (path: string) : string = Path.GetFullPath(Path.Combine(root, path))

/// A program with its arguments, folder and extra environment.
type Command = { Program: string; Arguments: string list; Folder: string; Environment: (string * string) list }

/// A program run at the top of the checkout.
let command (program: string) (arguments: string list) : Command =
    { Program = program; Arguments = arguments; Folder = root; Environment = [] }

/// The dotnet command, run at the top of the checkout.
let dotnet (arguments: string list) : Command = command "dotnet" arguments

/// The same for a compiler or a linter, with the runtime's settings that make those quickest.
let compiler (arguments: string list) : Command =
    let settings =
        [
            for line in File.ReadAllLines(inRoot "scripts/Tooling/compilers.env") do
                if not (line.StartsWith '#') then
                    line.Split('=')[0], line.Split('=')[1]
        ]

    { dotnet arguments with Environment = settings }

let private start (redirect: bool) (command: Command) =
    let info = ProcessStartInfo(command.Program, command.Arguments)
    info.WorkingDirectory <- command.Folder
    info.RedirectStandardOutput <- redirect
    info.RedirectStandardError <- redirect

    for name, value in command.Environment do
        info.Environment[name] <- value

    Process.Start info

let private failure (command: Command) (exitCode: int) =
    let line = String.Join(" ", command.Program :: command.Arguments)
    $"`{line}` ended with exit code {exitCode}."

/// Runs a command on this console, and raises StepException if it fails.
let run (command: Command) : unit =
    use running = start false command
    running.WaitForExit()

    if running.ExitCode <> 0 then
        raise (StepException(failure command running.ExitCode))

/// The exit code, and the standard output followed by the standard error.
let capture (command: Command) : int * string =
    use running = start true command
    let errors = running.StandardError.ReadToEndAsync()
    let output = running.StandardOutput.ReadToEnd()
    running.WaitForExit()
    running.ExitCode, output + errors.Result

/// What a command printed. If it fails, that goes into StepException.
let read (command: Command) : string =
    match capture command with
    | 0, output -> output
    | exitCode, output -> raise (StepException(output + failure command exitCode))

/// Runs a command, and shows what it printed only if it fails.
let quietly (command: Command) : unit = read command |> ignore

/// Runs a command, shows its output as it comes, and returns the exit code and the lines of its standard output.
let watch (command: Command) : int * string list =
    use running = start true command
    let errors = running.StandardError.BaseStream.CopyToAsync(Console.OpenStandardError())
    let lines = ResizeArray()

    while not running.StandardOutput.EndOfStream do
        lines.Add(running.StandardOutput.ReadLine())
        Console.WriteLine lines[lines.Count - 1]

    errors.Wait()
    running.WaitForExit()
    running.ExitCode, List.ofSeq lines

/// Does some work in a new, empty folder outside the checkout, and removes the folder.
let inScratch (work: string -> 'T) : 'T =
    let folder = Directory.CreateTempSubdirectory "ehd-"

    try
        work folder.FullName
    finally
        folder.Delete true

/// Runs every step even if some fail, and then raises StepException with the names of those that did.
let runAll (steps: (string * (unit -> unit)) list) : unit =
    let fails (name: string, step: unit -> unit) =
        let clock = Stopwatch.StartNew()

        try
            step ()
            printfn "%s: ok in %.0f s" name clock.Elapsed.TotalSeconds
            false
        with StepException message ->
            printfn "%s: FAILED\n%s" name message
            true

    match List.filter fails steps with
    | [] -> ()
    | failed -> raise (StepException("Failed: " + String.Join(", ", List.map fst failed)))
