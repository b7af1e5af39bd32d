/// Runs the studies, and the examples in the README and the manual.
module Examples

#load "Shell.fsx"

open System.IO
open System.Text.RegularExpressions
open Shell

/// A fenced block of a Markdown page. Its tag is what follows the opening fence, such as "csv cases.csv".
type Block = { Tag: string; Text: string }

/// The README, those of the packages, and the pages of the manual.
let pages () : string list =
    List.map inRoot [ "README.md"; "engine/README.md"; "scripts/README.md" ]
    @ List.ofArray (Array.sort (Directory.GetFiles(inRoot "docs", "*.md")))

/// The fenced blocks of a page.
let blocks (page: string) : Block list =
    [
        for found in Regex.Matches(File.ReadAllText page, @"^```(.*)\n([\s\S]*?)^```", RegexOptions.Multiline) ->
            { Tag = found.Groups[1].Value.Trim(); Text = found.Groups[2].Value }
    ]

/// Every study but cases.fsx, which is a command that takes a table.
let private studyScripts () =
    Directory.GetFiles(inRoot "studies", "*.fsx")
    |> Array.filter (fun path -> Path.GetFileName path <> "cases.fsx")
    |> Array.sort

/// Runs the studies at full size, into results/.
let runStudies () : unit =
    runAll [ for script in studyScripts () -> Path.GetFileName script, fun () -> run (dotnet [ "fsi"; script ]) ]

/// Replaces each figure in docs/figures by the one of its name that the studies last saved.
let refreshGallery () : unit =
    for figure in Directory.GetFiles(inRoot "docs/figures", "*.svg") do
        match FileInfo(inRoot (Path.Combine("results", Path.GetFileName figure))) with
        | source when source.Exists -> source.CopyTo(figure, true) |> ignore
        | source -> raise (StepException $"There is no {source.FullName}. Run the target studies first.")

/// Runs a script at its small size, with an empty store and warnings as errors, and gives what it printed.
let private rehearse (folder: string) (script: string) =
    let settings = [ "EHD_QUICK", "1"; "EHD_RESULTS", ""; "EHD_STORE", "" ]
    read { dotnet [ "fsi"; "--warnaserror+"; script ] with Folder = folder; Environment = settings }

/// Runs the studies at their small size. A study fails if one of its cases does, or if it saves no report.
let checkStudies () : unit =
    let check (script: string) (folder: string) =
        let printed = rehearse folder script

        if Regex.IsMatch(printed, @"\b[1-9][0-9]* failed") then
            raise (StepException printed)

        if Directory.GetFiles(folder, "*.html", SearchOption.AllDirectories).Length = 0 then
            raise (StepException "It saved no report.")

    runAll [ for script in studyScripts () -> Path.GetFileName script, fun () -> inScratch (check script) ]

/// A page's F# blocks as one script. Each is a module, so that a later block may use a name or define it again.
let private asScript (examples: Block list) =
    [
        for loader in [ "scripts/Build.fsx"; "scripts/Ehd.fsx" ] do
            $"#load @\"{inRoot loader}\""
        // An example may end in a value, to show what it is.
        "#nowarn \"20\""
        "open Deedle"
        "open Ehd"
        for index, example in List.indexed examples do
            $"module Example{index} ="

            for line in example.Text.Split '\n' do
                if not (Regex.IsMatch(line, "^#(load|r|i) ")) then
                    "    " + line

            "    ()"
            $"open Example{index}"
    ]

/// Runs the blocks tagged "fsharp", page by page, beside the files that blocks tagged "csv NAME" give.
let checkPages () : unit =
    let check (all: Block list) (folder: string) =
        for block in all do
            if block.Tag.StartsWith "csv " then
                File.WriteAllText(Path.Combine(folder, block.Tag.Substring 4), block.Text)

        File.WriteAllLines(
            Path.Combine(folder, "page.fsx"),
            asScript (all |> List.filter (fun block -> block.Tag = "fsharp"))
        )

        rehearse folder "page.fsx" |> ignore

    runAll
        [
            for page in pages () do
                let all = blocks page

                if all |> List.exists (fun block -> block.Tag = "fsharp") then
                    Path.GetRelativePath(root, page), fun () -> inScratch (check all)
        ]
