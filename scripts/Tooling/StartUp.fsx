/// Times the README's first command on a fresh clone, and again once built, against the first release in the same run.
module StartUp

#load "Shell.fsx"

open System.Diagnostics
open System.IO
open Shell

let private firstRelease = "9c47345"
let private repeats = 7

let private clone (commit: string) (folder: string) =
    quietly (command "git" [ "clone"; "--no-checkout"; root; folder ])
    quietly { command "git" [ "checkout"; commit ] with Folder = folder }
    Path.Combine(folder, "studies", "error-table.fsx")

/// Each run has an empty store, and so solves its cases.
let private seconds (script: string) =
    inScratch (fun folder ->
        let settings = [ "EHD_QUICK", ""; "EHD_RESULTS", ""; "EHD_STORE", "" ]
        let clock = Stopwatch.StartNew()
        quietly { dotnet [ "fsi"; script ] with Folder = folder; Environment = settings }
        clock.Elapsed.TotalSeconds)

let private report (work: string) (now: float) (before: float) =
    let verdict = if now <= 0.5 * before then "met" else "MISSED"

    printfn
        "%s: %.2f s against %.2f s at %s, %.2f times (target: 0.5) %s"
        work
        now
        before
        firstRelease
        (now / before)
        verdict

/// Prints both figures, for the last commit.
let measure () : unit =
    inScratch (fun folder ->
        let inFolder (name: string) = Path.Combine(folder, name)

        // Downloads are not timed.
        clone firstRelease (inFolder "downloads") |> ignore
        quietly { dotnet [ "fsi"; "build.fsx"; "restore" ] with Folder = inFolder "downloads" }

        let head = (read (command "git" [ "rev-parse"; "HEAD" ])).Trim()
        let before, now = clone firstRelease (inFolder "before"), clone head (inFolder "now")
        let first = seconds before
        report "The README's first command, on a fresh clone" (seconds now) first
        File.WriteAllText(inFolder "empty.fsx", "")

        // In turns, so that a change in the machine's load meets all three.
        let times = List.init repeats (fun _ -> List.map seconds [ inFolder "empty.fsx"; now; before ])
        let medians = [ for series in List.transpose times -> (List.sort series)[repeats / 2] ]

        report
            $"Once built, over an empty script's %.2f{medians[0]} s"
            (medians[1] - medians[0])
            (medians[2] - medians[0]))
