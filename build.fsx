// dotnet fsi build.fsx TARGET [ARGUMENTS]; with no target, it lists them.
#load "scripts/Tooling/Shell.fsx" "scripts/Tooling/Packages.fsx" "scripts/Tooling/Library.fsx"

open System.IO
open Shell

let build () =
    Packages.restore ()
    run (dotnet [ "build"; "Ehd.sln"; "--configuration"; "Release" ])

let runProject (project: string) (arguments: string list) =
    run (dotnet ([ "run"; "--no-build"; "--configuration"; "Release"; "--project"; project; "--" ] @ arguments))

let test (arguments: string list) =
    build ()
    runProject "tests/Engine" arguments
    runProject "tests/Scripts" arguments

let lint () =
    build ()
    run (dotnet [ "format"; "Ehd.sln"; "--verify-no-changes"; "--no-restore" ])
    run (dotnet [ "fantomas"; "--check"; "." ])
    run (dotnet [ "fsharplint"; "lint"; "Ehd.sln" ])

let format () =
    Packages.restore ()
    run (dotnet [ "format"; "Ehd.sln" ])
    run (dotnet [ "fantomas"; "." ])

let bench (arguments: string list) =
    build ()
    runProject "tests/Benchmarks/Engine" arguments
    runProject "tests/Benchmarks/Scripts" arguments

let pack () =
    Packages.restore ()
    run (dotnet [ "pack"; "Ehd.sln"; "--configuration"; "Release"; "--output"; "artifacts/packages" ])

let studies () =
    for study in Directory.GetFiles(inRoot "studies", "*.fsx") |> Array.sort do
        if Path.GetFileName study <> "cases.fsx" then
            run (dotnet [ "fsi"; study ])

try
    match List.ofArray fsi.CommandLineArgs[1..] with
    | [ "restore" ] -> Packages.restore ()
    | [ "build" ] -> build ()
    | "test" :: arguments -> test arguments
    | [ "lint" ] -> lint ()
    | [ "format" ] -> format ()
    | "bench" :: arguments -> bench arguments
    | [ "pack" ] -> pack ()
    | [ "studies" ] -> studies ()
    | [ "update" ] -> Packages.update ()
    | [ "library"; fingerprint ] -> Library.refresh fingerprint
    | _ -> raise (StepFailed "Targets: restore, build, test, lint, format, bench, pack, studies, update.")
with StepFailed message ->
    eprintfn "%s" message
    exit 1
