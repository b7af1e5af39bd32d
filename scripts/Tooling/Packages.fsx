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

/// Fetches Paket, Fantomas and FSharpLint. A build needs none of them.
let restoreTools () : unit = quietly (dotnet [ "tool"; "restore" ])

/// Fetches the tools, and the packages of paket.lock.
let restore () : unit =
    restoreTools ()
    quietly (dotnet [ "restore"; "Ehd.sln" ])

/// Resolves paket.dependencies again.
let update () : unit =
    let lockFile = inRoot "paket.lock"

    // Paket sees a package's dependencies only once it is downloaded, so one pass is not enough.
    let rec resolve (previous: string) =
        run (dotnet [ "paket"; "update"; "--no-install" ])
        let resolved = Regex.Replace(File.ReadAllText lockFile, @"remote: [^\r\n]*", $"remote: %%{sourceVariable}%%")
        File.WriteAllText(lockFile, resolved)
        restore ()

        if resolved <> previous then
            resolve resolved

    chooseSource ()
    restoreTools ()
    resolve ""
