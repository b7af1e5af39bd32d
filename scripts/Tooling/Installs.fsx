/// Uses Ehd as someone outside the checkout does: from its packages, and from a fresh clone.
module Installs

#load "Shell.fsx" "Examples.fsx"

open System
open System.IO
open Shell

/// The clean drop's second-order error, and the covered drop's first-order error, at Ca_E = 0.09.
let private expectErrorTable (folder: string) (printed: string) =
    for figure in [ "1.7147 %"; "13.8788 %" ] do
        if not (printed.Contains figure) then
            raise (StepException $"{printed}\nThe error table lacks {figure}.")

    if not (File.ReadAllText(Path.Combine(folder, "results", "error-table.csv")).Contains ",0.09,") then
        raise (StepException "error-table.csv does not have commas and decimal points.")

let private ownResults = [ "EHD_QUICK", ""; "EHD_RESULTS", ""; "EHD_STORE", "" ]

/// The main study, with the package in place of its loaders and with a figure added.
let private checkScript (feed: string) (version: string) (folder: string) =
    let references = [ $"#i @\"nuget: {feed}\""; $"#r \"nuget: Ehd, {version}\"" ]

    let body =
        File.ReadAllLines(inRoot "studies/error-table.fsx") |> Array.filter (fun line -> not (line.StartsWith "#load"))

    let figure = """errors |> Figure.plot "CaE" [ "D"; "D_order1"; "D_order2" ] |> Figure.save "deformation" """
    File.WriteAllLines(Path.Combine(folder, "study.fsx"), [ yield! references; yield! body; figure ])
    read { dotnet [ "fsi"; "study.fsx" ] with Folder = folder; Environment = ownResults } |> expectErrorTable folder

    if not (File.ReadAllText(Path.Combine(folder, "results", "deformation.svg")).Contains "<circle") then
        raise (StepException "The figure has no markers.")

let private checkProgram (feed: string) (version: string) (source: string) (folder: string) =
    let project =
        $"""<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <RestoreAdditionalProjectSources>{feed}</RestoreAdditionalProjectSources>
  </PropertyGroup>
  <ItemGroup><PackageReference Include="Ehd.Engine" Version="{version}" /></ItemGroup>
</Project>"""

    File.WriteAllText(Path.Combine(folder, "Example.csproj"), project)
    File.WriteAllText(Path.Combine(folder, "Program.cs"), source)
    quietly { dotnet [ "run" ] with Folder = folder }

/// NuGet would serve an earlier package of the same version from its cache, so each check gets a version of its own.
let private checkPackages (pack: string -> string list -> unit) (feed: string) =
    let version = $"0.0.0-check{DateTime.UtcNow.Ticks}"
    let cache = (read (dotnet [ "nuget"; "locals"; "global-packages"; "--list" ])).Split(':', 2).[1].Trim()
    pack feed [ $"-p:PackageVersion={version}" ]

    let programs =
        [
            "C# program", File.ReadAllText(inRoot "tests/Installs/FromPackage.cs")
            for page in Examples.pages () do
                for block in Examples.blocks page do
                    if block.Tag = "csharp" then
                        $"C# in {Path.GetFileName page}", block.Text
        ]

    try
        runAll
            [
                "script on the package", fun () -> inScratch (checkScript feed version)
                for name, source in programs do
                    name, fun () -> inScratch (checkProgram feed version source)
            ]
    finally
        for package in [ "ehd"; "ehd.engine" ] do
            if Directory.Exists(Path.Combine(cache, package, version)) then
                Directory.Delete(Path.Combine(cache, package, version), true)

/// Clones the last commit, and runs the main command there with nothing built.
let private checkClone (folder: string) =
    let clone = Path.Combine(folder, "Meine Tropfen", "ehd")
    let german = [ "LANG", "de_DE.UTF-8"; "LC_ALL", "de_DE.UTF-8" ] @ ownResults
    quietly (command "git" [ "clone"; Uri(root).AbsoluteUri; clone ])

    read { dotnet [ "fsi"; "studies/error-table.fsx" ] with Folder = clone; Environment = german }
    |> expectErrorTable clone

/// Checks each way to install Ehd. `pack` makes the packages in a folder, with extra arguments.
let check (pack: string -> string list -> unit) : unit =
    runAll
        [
            "packages", fun () -> inScratch (checkPackages pack)
            "clone in a path with a space, in German", fun () -> inScratch checkClone
        ]
