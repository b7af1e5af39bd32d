module Ehd.Tests.CaseTables.Commands

open System
open System.IO
open Ehd
open Ehd.Sweeps
open Ehd.Tests.Language.Support

let internal quiet = { RunOptions.Default with Store = Some None; IsQuiet = true }

let readRows (file: string) =
    let sheet = Sheet.load [ "R"; "Q" ] [] file |> Result.defaultWith failwith
    sheet.Header, [ for row in sheet.Rows -> Map(Array.zip sheet.Header row.Cells) ]

/// The exit code, and the output's header and rows.
let run (task: string) (table: string) =
    let result = ref (0, [||], [])

    inFolder (fun folder ->
        let input, output = Path.Combine(folder, "in.csv"), Path.Combine(folder, "out.csv")
        File.WriteAllText(input, table)
        let code = CaseTable.runWith quiet [ task; input; output ]
        let header, rows = if File.Exists output then readRows output else [||], []
        result.Value <- code, header, rows)

    result.Value

let column (name: string) (rows: Map<string, string> list) = rows |> List.map (Map.find name)

let parse (text: string) = Double.Parse(text, Globalization.CultureInfo.InvariantCulture)

/// What the rows of a file are read as, with nothing solved.
let internal casesIn (path: string) =
    CaseSheet.load (fun _ -> true) path
    |> Result.map (fun table -> table.Sheet.Rows |> Array.map (CaseRows.reader table) |> List.ofArray)

let internal casesOf (table: string) =
    let result = ref (Ok [])

    inFolder (fun folder ->
        let path = Path.Combine(folder, "in.csv")
        File.WriteAllText(path, table)
        result.Value <- casesIn path)

    result.Value

let internal fullKey (spec: Spec) = Description.key spec + "; " + Description.timesKey spec

/// Each row's key or its faults; or the fault of the whole table.
let keysOf (table: string) =
    match casesOf table with
    | Ok rows -> rows |> List.map (Result.map fullKey >> Result.defaultWith (String.concat " "))
    | Error fault -> [ fault ]

let sample (name: string) = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "cases", name + ".csv"))
