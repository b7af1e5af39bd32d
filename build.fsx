// dotnet fsi build.fsx TARGET [ARGUMENTS]. With no target, it lists them.
if System.Environment.Version.Major < 10 then
    eprintfn "Ehd needs the .NET 10 SDK, but this is .NET %O: see `dotnet --list-sdks`." System.Environment.Version
    exit 2

// In one directive, so that they share one Shell and its exception.
#load "scripts/Tooling/Shell.fsx" "scripts/Tooling/Packages.fsx" "scripts/Tooling/Examples.fsx" "scripts/Tooling/Installs.fsx" "scripts/Tooling/FirstRelease.fsx" "scripts/Tooling/Layers.fsx"

open System.Text.RegularExpressions
open Shell

let usage =
    """dotnet fsi build.fsx TARGET

  build              build everything
  test [ARGUMENTS]   run the tests; the arguments go to Expecto, as in --filter Theory
  lint               check the formatting, and run the analyzers and FSharpLint
  format             format the code
  bench [PART ...]   run the benchmarks of engine, scripts or release; what follows a part goes to its program
  pack               make the packages Ehd and Ehd.Engine in artifacts/packages
  studies            run every study, into results/
  gallery            copy the figures that the manual shows from results/
  check-studies      run every study at a small size
  check-docs         run the examples in the README and docs/
  check-installs     use the packages and a fresh clone, also on the oldest fsi, and dotnet test
  check-layers       hold each folder to those above it in docs/architecture.md
  check-api          compare the public API with its record in tests/Api
  record-api         rewrite that record
  restore            fetch the tools and packages
  update             resolve paket.dependencies again"""

let build () = quietly (compiler [ "build"; "Ehd.sln"; "--configuration"; "Release" ])

let program (project: string) (arguments: string list) =
    dotnet ([ "run"; "--no-build"; "--configuration"; "Release"; "--project"; project; "--" ] @ arguments)

let test (arguments: string list) =
    // A test program that crashes prints no counts, and is one failure.
    let counts (project: string) =
        let exitCode, lines = watch (program project arguments)

        let last =
            Regex.Match(List.tryLast lines |> Option.defaultValue "", @"^(\d+) passed, (\d+) failed, (\d+) skipped$")

        let count (group: int) = if last.Success then int last.Groups[group].Value else 0
        [ count 1; max (count 2) (if exitCode = 0 && last.Success then 0 else 1); count 3 ]

    printfn "Building."
    build ()
    let totals = List.map2 (+) (counts "tests/Engine") (counts "tests/Scripts")
    printfn "\nIn all:\n%d passed, %d failed, %d skipped" totals[0] totals[1] totals[2]
    exit (if totals[1] = 0 && totals[0] > 0 then 0 else 1)

let lint () =
    Packages.restoreTools ()
    build ()

    runAll
        [
            "dotnet format", fun () -> quietly (compiler [ "format"; "Ehd.sln"; "--verify-no-changes"; "--no-restore" ])
            "Fantomas", fun () -> quietly (compiler [ "fantomas"; "--check"; "." ])
            "FSharpLint", fun () -> quietly (compiler [ "fsharplint"; "lint"; "Ehd.sln" ])
            "FSharpLint on scripts",
            fun () -> quietly (compiler [ "fsharplint"; "lint"; "--file-type"; "wildcard"; "**/*.fsx" ])
        ]

let format () =
    Packages.restoreTools ()
    run (dotnet [ "format"; "Ehd.sln" ])
    run (dotnet [ "fantomas"; "." ])

let rec bench (arguments: string list) =
    match arguments with
    | [] -> [ "engine"; "scripts"; "release" ] |> List.iter (List.singleton >> bench)
    | "engine" :: rest -> run (program "tests/Benchmarks/Engine" rest)
    | "scripts" :: rest -> run (program "tests/Benchmarks/Scripts" rest)
    | [ "release" ] -> FirstRelease.measure ()
    | _ -> raise (StepException usage)

let pack (folder: string) (arguments: string list) =
    for project in [ "engine"; "scripts" ] do
        quietly (compiler ([ "pack"; project; "--configuration"; "Release"; "--output"; folder ] @ arguments))

let api (mode: string) =
    build ()
    run (program "tests/Api" [ mode; "tests/Api" ])

try
    match List.ofArray fsi.CommandLineArgs[1..] |> List.filter ((<>) "--") with
    | [ "build" ] -> build ()
    | "test" :: arguments -> test arguments
    | [ "lint" ] -> lint ()
    | [ "format" ] -> format ()
    | "bench" :: arguments ->
        build ()
        bench arguments
    | [ "pack" ] ->
        pack "artifacts/packages" []
        printfn "The packages are in %s." (inRoot "artifacts/packages")
    | [ "studies" ] -> Examples.runStudies ()
    | [ "gallery" ] -> Examples.refreshGallery ()
    | [ "check-studies" ] -> Examples.checkStudies ()
    | [ "check-docs" ] -> Examples.checkPages ()
    | [ "check-installs" ] ->
        build ()
        Installs.check pack
    | [ "check-layers" ] -> Layers.check ()
    | [ "check-api" ] -> api "check"
    | [ "record-api" ] -> api "record"
    | [ "restore" ] -> Packages.restore ()
    | [ "update" ] -> Packages.update ()
    | []
    | [ "--help" ] -> printfn "%s" usage
    | _ -> raise (StepException usage)
with
| StepException message ->
    eprintfn "%s" message
    exit 1
| :? System.IO.IOException
| :? System.UnauthorizedAccessException as error ->
    eprintfn "The build cannot go on: %s" error.Message
    exit 1
