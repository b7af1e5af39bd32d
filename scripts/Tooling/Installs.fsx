/// Uses Ehd as someone outside the checkout does: from its packages, and from a fresh clone.
module Installs

#load "Shell.fsx" "Examples.fsx"

open System
open System.IO
open System.IO.Compression
open Shell

/// The clean drop's second-order error, and the covered drop's first-order error, at Ca_E = 0.09.
let private expectErrorTable (folder: string) (printed: string) =
    for figure in [ "1.7147 %"; "13.8788 %" ] do
        if not (printed.Contains figure) then
            raise (StepException $"{printed}\nThe error table lacks {figure}.")

    if not (File.ReadAllText(Path.Combine(folder, "results", "error-table.csv")).Contains ",0.09,") then
        raise (StepException "error-table.csv does not have commas and decimal points.")

let private ownResults = [ "EHD_QUICK", ""; "EHD_RESULTS", ""; "EHD_STORE", "" ]

/// Builds a program with one package in a folder, and gives the path of its assembly.
let private buildProgram (feed: string) (package: string, version: string) (source: string) (folder: string) =
    let project =
        $"""<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <RestoreAdditionalProjectSources>{feed}</RestoreAdditionalProjectSources>
  </PropertyGroup>
  <ItemGroup><PackageReference Include="{package}" Version="{version}" /></ItemGroup>
</Project>"""

    File.WriteAllText(Path.Combine(folder, "Example.csproj"), project)
    File.WriteAllText(Path.Combine(folder, "Program.cs"), source)
    quietly { compiler [ "build"; "--output"; "built" ] with Folder = folder }
    Path.Combine(folder, "built", "Example.dll")

/// Runs a script on the fsi of SDK 10.0.100, after making sure that its FSharp.Core has all that the library calls.
let private onOldestFsi (fsi: string) (library: string) (script: string) (folder: string) =
    quietly (dotnet [ fsi; "--members"; Path.Combine(library, "Ehd.dll"); Path.Combine(library, "Deedle.dll") ])
    read { dotnet [ fsi; script ] with Folder = folder; Environment = ownResults } |> expectErrorTable folder

let private checkContents (feed: string) (version: string) =
    for package in [ "Ehd"; "Ehd.Engine" ] do
        use contents = ZipFile.OpenRead(Path.Combine(feed, $"{package}.{version}.nupkg"))
        use symbols = ZipFile.OpenRead(Path.Combine(feed, $"{package}.{version}.snupkg"))
        use manifest = new StreamReader(contents.GetEntry(package + ".nuspec").Open())
        let names = [ for entry in Seq.append contents.Entries symbols.Entries -> entry.Name ]
        let all = String.concat " " (manifest.ReadToEnd() :: names)

        for part in [ "<readme>"; " README.md"; "<tags>electro"; "drops in electric fields"; $" {package}.pdb" ] do
            if not (all.Contains part) then
                raise (StepException $"The package {package} lacks {part}.")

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

    if not (File.Exists(Path.Combine(folder, "results", "deformation.pdf"))) then
        raise (StepException "The figure was not saved as PDF.")

let private checkProgram (feed: string) (version: string) (source: string) (folder: string) =
    quietly { dotnet [ buildProgram feed ("Ehd.Engine", version) source folder ] with Folder = folder }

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
                        $"C# in {Path.GetRelativePath(root, page)}", block.Text
        ]

    try
        runAll
            [
                "readme, tags and symbols", fun () -> checkContents feed version
                "script on the package", fun () -> inScratch (checkScript feed version)
                for name, source in programs do
                    name, fun () -> inScratch (checkProgram feed version source)
            ]
    finally
        for package in [ "ehd"; "ehd.engine" ] do
            if Directory.Exists(Path.Combine(cache, package, version)) then
                Directory.Delete(Path.Combine(cache, package, version), true)

/// Clones the last commit and restores it as an IDE does. Then it runs the main command twice at once with nothing
/// built, after a build that was killed, and once on the oldest fsi.
let private checkClone (folder: string) =
    let clone = Path.Combine(folder, "Meine Tropfen", "ehd")
    let library = Path.Combine(clone, "artifacts", "lib")
    let german = [ "LANG", "de_DE.UTF-8"; "LC_ALL", "de_DE.UTF-8" ] @ ownResults
    quietly (command "git" [ "clone"; Uri(root).AbsoluteUri; clone ])
    quietly { dotnet [ "restore"; "Ehd.sln" ] with Folder = clone }
    File.WriteAllText(Path.Combine(Directory.CreateDirectory(library).FullName, "building"), "")
    let study = { dotnet [ "fsi"; "studies/error-table.fsx" ] with Folder = clone; Environment = german }
    let outputs = Array.Parallel.init 2 (fun _ -> snd (capture study))
    Array.iter (expectErrorTable clone) outputs

    if (outputs |> Array.filter _.Contains("Building Ehd")).Length <> 1 then
        raise (StepException "Of two studies that start together, just one must build the library.")

    let source = File.ReadAllText(inRoot "tests/Installs/OldestFsi.cs")
    let host = Directory.CreateDirectory(Path.Combine(folder, "oldest fsi")).FullName
    let fsi = buildProgram "" ("FSharp.Compiler.Service", "43.10.100") source host
    onOldestFsi fsi library (Path.Combine(clone, "studies", "error-table.fsx")) host

let private checkDotnetTest () =
    let printed = read (dotnet [ "test"; "--no-build"; "--filter"; "AtomicFile" ])

    if not (Text.RegularExpressions.Regex.IsMatch(printed, "[1-9][0-9]* passed, 0 failed")) then
        raise (StepException $"{printed}\nNo test was run.")

/// Checks each way to install Ehd. `pack` makes the packages in a folder, with extra arguments.
let check (pack: string -> string list -> unit) : unit =
    runAll
        [
            "packages", fun () -> inScratch (checkPackages pack)
            "clone in a path with a space, in German", fun () -> inScratch checkClone
            "dotnet test", checkDotnetTest
        ]
