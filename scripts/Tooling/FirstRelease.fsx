/// Times the last commit against the first release, in the same run: the README's first command, and two studies in 3D.
module FirstRelease

#load "Shell.fsx"

open System.Diagnostics
open System.IO
open Shell

let private firstRelease = "9c47345"
let private repeats = 7

let private shearStudy =
    """#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"
open Ehd
let drop = Case.drop |> Case.field Field.none |> Case.set Flow Flow.shear |> Case.set Tolerance 1e-3
let clock = System.Diagnostics.Stopwatch.StartNew()
if (Study.critical 1.0 drop).GetColumn<string>("status").GetAt 0 <> "ok" then exit 1
printfn "%d" clock.ElapsedMilliseconds
"""

/// The clone's folder of studies.
let private clone (commit: string) (folder: string) =
    quietly (command "git" [ "clone"; "--no-checkout"; root; folder ])
    quietly { command "git" [ "checkout"; commit ] with Folder = folder }
    File.WriteAllText(Path.Combine(folder, "studies", "shear.fsx"), shearStudy)
    Path.Combine(folder, "studies")

/// What a script prints. Each run has an empty store, and so solves its cases.
let private printed (script: string) =
    let settings = [ "EHD_QUICK", ""; "EHD_RESULTS", ""; "EHD_STORE", "" ]
    inScratch (fun folder -> read { dotnet [ "fsi"; script ] with Folder = folder; Environment = settings })

let private seconds (script: string) =
    let clock = Stopwatch.StartNew()
    printed script |> ignore
    clock.Elapsed.TotalSeconds

let private report (work: string) (target: float) (now: float) (before: float) =
    let figures = $"%.2f{now} s against %.2f{before} s at {firstRelease}, %.2f{now / before} times"
    let verdict = if now <= target * before then "met" else "MISSED"
    printfn $"{work}: {figures} (target: %.2f{target}) {verdict}"

/// Prints each figure beside its target.
let measure () : unit =
    inScratch (fun folder ->
        let inFolder (name: string) = Path.Combine(folder, name)

        // Downloads are not timed.
        clone firstRelease (inFolder "downloads") |> ignore
        quietly { dotnet [ "fsi"; "build.fsx"; "restore" ] with Folder = inFolder "downloads" }

        let head = (read (command "git" [ "rev-parse"; "HEAD" ])).Trim()
        let before, now = clone firstRelease (inFolder "before"), clone head (inFolder "now")
        let study (name: string) (studies: string) = seconds (Path.Combine(studies, name + ".fsx"))

        let against (work: string) (target: float) (name: string) =
            report work target (study name now) (study name before)

        against "The README's first command, on a fresh clone" 0.5 "error-table"
        File.WriteAllText(inFolder "empty.fsx", "")

        // In turns, so that a change in the machine's load meets all three.
        let round _ = [ study "empty" folder; study "error-table" now; study "error-table" before ]
        let medians = [ for series in List.transpose (List.init repeats round) -> (List.sort series)[repeats / 2] ]
        let built = $"Once built, over an empty script's %.2f{medians[0]} s"
        report built 0.5 (medians[1] - medians[0]) (medians[2] - medians[0])
        against "studies/three-drops.fsx" (1.0 / 3.0) "three-drops"
        let solving (studies: string) = float ((printed (Path.Combine(studies, "shear.fsx"))).Split('\n')[0]) / 1000.0
        report "The step that finds the critical capillary number in shear" 0.2 (solving now) (solving before))
