/// Restores and updates the packages, from whichever NuGet source this machine is set up for.
module Packages

#load "Shell.fsx"

open System
open System.IO
open System.Text.RegularExpressions
open Shell

let private sourceVariable = "EHD_NUGET_SOURCE"

/// Paket's files name their source by a variable, so that a cluster's mirror works as well as the public feed.
let private chooseSource () =
    if String.IsNullOrEmpty(Environment.GetEnvironmentVariable sourceVariable) then
        let listing = read (dotnet [ "nuget"; "list"; "source"; "--format"; "short" ])
        let enabled = Regex.Matches(listing, @"^E\w* +(.+?)\s*$", RegexOptions.Multiline) |> Seq.map _.Groups[1].Value

        match enabled |> Seq.sortBy (fun source -> not (source.StartsWith "http")) |> Seq.tryHead with
        | Some source -> Environment.SetEnvironmentVariable(sourceVariable, source)
        | None -> raise (StepException $"No NuGet source is enabled. Add one, or set {sourceVariable} to its address.")

/// Fetches the tools and the packages of paket.lock, unless that was done for this version of it.
let restore () : unit =
    let stamp = inRoot "paket-files/restored.stamp"
    let wanted = File.ReadAllText(inRoot "paket.lock") + File.ReadAllText(inRoot ".config/dotnet-tools.json")
    chooseSource ()

    if not (File.Exists stamp && File.ReadAllText stamp = wanted) then
        quietly (dotnet [ "tool"; "restore" ])
        quietly (dotnet [ "paket"; "restore" ])
        File.WriteAllText(stamp, wanted)

/// Resolves paket.dependencies again.
let update () : unit =
    let lockFile = inRoot "paket.lock"

    // Paket sees a package's dependencies only once it has downloaded it, so one pass is not enough.
    let rec resolve (previous: string) =
        run (dotnet [ "paket"; "update"; "--no-install" ])
        let resolved = Regex.Replace(File.ReadAllText lockFile, @"remote: [^\r\n]*", $"remote: %%{sourceVariable}%%")
        File.WriteAllText(lockFile, resolved)
        run (dotnet [ "paket"; "restore" ])

        if resolved <> previous then
            resolve resolved

    chooseSource ()
    quietly (dotnet [ "tool"; "restore" ])
    resolve ""
