/// Times the main command against an empty script.
module StartUp

#load "Shell.fsx"

open System.Diagnostics
open System.IO
open Shell

let private repeats = 7

/// Prints the ratio of the median times. Every run of the study starts from an empty store, and so solves its cases.
let measure () : unit =
    let seconds (script: string) =
        inScratch (fun folder ->
            File.WriteAllText(Path.Combine(folder, "empty.fsx"), "")
            let settings = [ "EHD_QUICK", ""; "EHD_RESULTS", ""; "EHD_STORE", "" ]
            let clock = Stopwatch.StartNew()
            quietly { dotnet [ "fsi"; script ] with Folder = folder; Environment = settings }
            clock.Elapsed.TotalSeconds)

    let study = inRoot "studies/error-table.fsx"
    seconds study |> ignore

    // In turns, so that a change in the machine's load meets both.
    let empty, main = List.init repeats (fun _ -> seconds "empty.fsx", seconds study) |> List.unzip
    let median (times: float list) = (List.sort times)[repeats / 2]
    let ratio = median main / median empty
    printf "The main command, once built: %.2f s against %.2f s for an empty script, " (median main) (median empty)
    printfn "%.2f times (target: at most 3) %s" ratio (if ratio <= 3.0 then "met" else "MISSED")
