/// Compiles the tables in `article`, and reads the pages back.
module Ehd.Tests.LatexTests

open System
open System.IO
open System.Text.RegularExpressions
open Expecto
open Ehd
open Ehd.Tests.Samples
open Ehd.Tests.Language

/// The text of the pages. An error, an overfull box or a lost character fails the test.
let private compile (points: int) (report: Report) : string =
    let pages = ref ""

    Support.inFolder (fun folder ->
        File.WriteAllText(Path.Combine(folder, "r.tex"), (Map(snd (Report.render "r" report)))["r.tex"])
        let paper = $@"\documentclass[{points}pt]{{article}}\begin{{document}}Some text.\input{{r}}\end{{document}}"
        File.WriteAllText(Path.Combine(folder, "paper.tex"), paper)
        let exitCode, output = Tools.run "texlive-latex-base" folder "pdflatex" [ "-interaction=nonstopmode"; "paper" ]
        let log = File.ReadAllText(Path.Combine(folder, "paper.log"))

        let faults =
            Regex.Matches(log, "^(!|Overfull|Missing character|.*Float too large).*\n.*", RegexOptions.Multiline)

        Expect.equal [ for fault in faults -> fault.Value ] [] $"the faults at {points} pt"
        Expect.equal exitCode 0 output
        pages.Value <- Tools.poppler folder "pdftotext" [ "-layout"; "paper.pdf"; "-" ])

    pages.Value

let private tableOf (caption: string) columns = Report.create "" |> Report.table caption (Cells.toFrame columns)

let private randomTable (random: Random) (report: Report) =
    let rows = [ 0; 1; 5; 20; 31; 33; 70 ][random.Next 7]
    let letters = [ "WM@%"; "il. "; "abc def_"; "αΓ≤→×−² x"; "ąŒ漢&{ " ][random.Next 5]
    let text (most: int) = String(random.GetItems(letters.ToCharArray(), random.Next most))

    let column (index: int) =
        let name = if index < 3 && random.Next 2 = 0 then [ "R"; "CaE"; "t" ][index] else $"{text 50}{index}"
        let scale = 10.0 ** float (random.Next(-12, 12))

        if random.Next 4 = 0 then
            texts name (List.init rows (fun _ -> text 60))
        else
            numbers name (List.init rows (fun _ -> scale * (random.NextDouble() - 0.5)))

    report |> Report.table (text 200) (Cells.toFrame (List.init (1 + random.Next 9) column)) |> Report.note (text 300)

[<Tests>]
let tests =
    testList
        "Reports.Latex"
        [
            test "the table of a run fits the page, and keeps every value" {
                let run =
                    Support.prolate
                    |> Case.set Surfactant (Surfactant.linear 0.5)
                    |> Case.set Times (Range.linear 0.0 0.1 6)
                    |> Sweep.over R [ 2.0; 3.0 ]
                    |> Support.afresh
                    |> Study.evolve

                let pages = Report.create "" |> Report.table "A run" run |> compile 10

                for column in (Reports.Table.layOut None (Cells.ofFrame run)).Columns do
                    for text in column.Texts do
                        Expect.stringContains pages (text.TrimStart('-').Split('e')[0]) column.Name
            }
            test "a long table breaks across pages, under its heading, and keeps its last row" {
                let pages =
                    tableOf "Long" [ numbers "t" [ 1.0 .. 500.0 ]; numbers "height" [ 1001.0 .. 1500.0 ] ] |> compile 12

                let rows = [ for row in Regex.Matches(pages, @"(\d+) +(1\d\d\d)") -> int row.Groups[2].Value ]
                Expect.equal rows [ 1001..1500 ] "the rows"
                Expect.all (pages.TrimEnd('\f').Split('\f')) _.Contains("height") "the heading is on each page"
            }
            test "Greek and mathematical characters are set, and others are named" {
                let caption = "Γ ∝ λ², γ̇ ≤ 10⁻³ s⁻¹, ⟨σ⟩ ≈ ∑ϵᵢ ± 5 µm, 30° «ą» 漢"
                let pages = tableOf caption [ numbers "D" [ 1.0 ] ] |> compile 10

                for part in [ "Γ ∝ λ"; "≤"; "σ"; "≈"; "±"; "[U+6F22]" ] do
                    Expect.stringContains pages part "the caption"

                let everything = String [| for code in [ 0x20..0x45F ] @ [ 0x2000..0x22FF ] -> char code |]
                let notes = everything |> Seq.chunkBySize 200 |> Seq.map String

                Seq.foldBack Report.note notes (tableOf everything [ texts "all" [ everything ] ])
                |> compile 10
                |> ignore
            }
            for points in [ 10; 11; 12 ] do
                test $"random tables fit at {points} pt" {
                    let random = Random points

                    List.fold (fun report _ -> randomTable random report) (Report.create "") [ 1..10 ]
                    |> compile points
                    |> ignore
                }
            test "any number of tables may follow one another" {
                let frame = Cells.toFrame [ numbers "t" [ 1.0 .. 25.0 ] ]

                let pages =
                    List.fold (fun report _ -> Report.table "" frame report) (Report.create "") [ 1..70 ] |> compile 10

                Expect.stringContains pages "Table 70" "the last"
            }
        ]
