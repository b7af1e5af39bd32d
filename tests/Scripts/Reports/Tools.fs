/// Programs of the machine that check what Ehd wrote.
module Ehd.Tests.Tools

open System
open System.ComponentModel
open System.Diagnostics
open Expecto

/// Runs a program in a folder, and gives its exit code and output. Without the program, the test is skipped.
let run (package: string) (folder: string) (program: string) (arguments: string list) : int * string =
    let start = ProcessStartInfo(program, arguments, RedirectStandardOutput = true, RedirectStandardError = true)
    start.WorkingDirectory <- folder
    start.StandardOutputEncoding <- Text.Encoding.UTF8

    try
        use child = nonNull (Process.Start start)
        let errors = child.StandardError.ReadToEndAsync()
        let output = child.StandardOutput.ReadToEnd()
        child.WaitForExit()
        child.ExitCode, output + errors.Result
    with :? Win32Exception ->
        skiptest $"It needs {program}, from Debian's {package}."

/// What one of Poppler's programs says of a PDF file.
let poppler (folder: string) (program: string) (arguments: string list) : string =
    let exitCode, output = run "poppler-utils" folder program arguments
    Expect.equal exitCode 0 output
    output
