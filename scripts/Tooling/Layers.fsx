/// Runs tests/Layers, which holds each folder to those above it, and makes sure that it can fail.
module Layers

#load "Shell.fsx"

open System.IO
open Shell

let private checker (checkout: string) = dotnet [ inRoot "tests/Layers/bin/Release/net10.0/Ehd.Layers.dll"; checkout ]

/// A checkout in which each project's upper folder uses its lower one, and a folder is not listed.
let private faulty =
    let table = "| `Upper` | |\n| `Lower` | |\n"

    [
        "docs/architecture.md", $"# Faulty\n## `engine/`\n{table}## `scripts/`\n{table}"
        "engine/Upper/A.cs", "class A { int size = B.Size; }"
        "engine/Lower/B.cs", "class B { public const int Size = 1; }"
        "engine/Stray/C.cs", "class C { }"
        "scripts/Upper/A.fs", ""
        "scripts/Lower/B.fs", ""
        "scripts/Faulty.fsproj",
        """<Project><Compile Include="Lower/B.fs" /><Compile Include="Upper/A.fs" /></Project>"""
    ]

let private expectFaults (folder: string) =
    for name, text in faulty do
        let file = FileInfo(Path.Combine(folder, name))
        file.Directory.Create()
        File.WriteAllText(file.FullName, text)

    let exitCode, output = capture (checker folder)

    for fault in [ "A.cs:1 uses B"; "Stray is not in the table"; "A.fs is compiled after" ] do
        if exitCode <> 1 || not (output.Contains fault) then
            raise (StepException $"{output}\nThe check of the folders misses a planted fault: {fault}.")

/// Builds the checker, and runs it on a faulty checkout and on this one.
let check () : unit =
    quietly (compiler [ "build"; "tests/Layers"; "--configuration"; "Release" ])
    inScratch expectFaults
    run (checker root)
