/// Tables as laboratories keep them.
module Ehd.Tests.UsersFilesTests

open System
open System.IO
open System.Text
open System.Text.RegularExpressions
open Ehd
open Ehd.Tests.Tables.Support
open Expecto

let private measured = [ "CaE", numbers [ 0.05; 0.1 ]; "D", numbers [ 0.013; 0.026 ] ]
let private withErrors = measured @ [ "err", numbers [ 0.001; 0.002 ] ]
let private withGap = [ measured[0]; "D", numbers [ 0.013; nan ]; withErrors[2] ]
let private lengths = [ "time", numbers [ 0.5; 1.0 ]; "length", numbers [ 2.013; 2.026 ] ]
let private points = [ "x", numbers [ 0.051; 0.102; 0.149 ]; "y", numbers [ 0.0131; 0.0262; 0.0401 ] ]

let private files =
    [
        "spaced-units.dat", withErrors
        "spaced-gap.dat", withGap
        "percent.csv", measured
        "plain-units.csv", lengths
        "digitised.csv", points
        "digitised-sets.csv",
        [
            "set", texts [ "clean"; "clean"; "clean"; "covered"; "covered" ]
            "x", numbers [ 0.05; 0.1; 0.15; 0.06; 0.11 ]
            "y", numbers [ 0.013; 0.026; 0.04; 0.019; 0.036 ]
        ]
        "diameter.csv", ("d", numbers [ 2.1; 2.2 ]) :: measured
        "labels.csv",
        [
            "sample", texts [ "007"; "1.10"; "1.1"; "1/2" ]
            "CaE", numbers [ 0.05; 0.1; 0.1; 0.1 ]
            "D", numbers [ 0.013; 0.026; 0.027; 0.028 ]
        ]
        "misspelt.csv",
        [ for name, value in [ "R", 3.0; "Q", 1.0; "lamda", 10.0; "CaE", 0.1; "D", 0.027 ] -> name, numbers [ value ] ]
    ]

let private alike =
    [
        "units after all headings",
        "time (s)  length / mm\n0.5 2.013\n1 2.026",
        List.zip [ "time (s)"; "length / mm" ] (List.map snd lengths)
        "headings of two words",
        "field strength   D\n0.05 0.013\n0.1 0.026",
        [ "field strength", snd measured[0]; measured[1] ]
        "a commented row of units", "# CaE D\n# [-] [%]\n0.05 1.3\n0.1 2.6", measured
        "rows that are commented out", "% CaE D\n0.05 0.013 # first\n# 0.07 0.5\n0.1 0.026", measured
        "a gap in the first column",
        "CaE    D\n       0.013\n0.1    0.026",
        [ "CaE", numbers [ nan; 0.1 ]; measured[1] ]
        "a gap among columns set right", "  CaE       D     err\n 0.05   0.013   0.001\n  0.1           0.002", withGap
        "tabs that line columns up", "CaE\t\tD\terr\n0.05\t0.013\t0.001\n0.1\t\t0.026\t0.002", withErrors
        "tabs in the header alone", "CaE\tD\n0.05 0.013\n0.1 0.026", measured
        "Markdown's rules", "| CaE | D |\n|---|---:|\n| 0.05 | 0.013 |\n| 0.1 | 0.026 |", measured
        "numpy's header", "# time,length\n0.5,2.013\n1,2.026", lengths
        "a bare per cent", "CaE;D\n;%\n0,05;1,3\n0,1;2,6E0", measured
        "per cent said twice", "CaE,D\n-,%\n0.05,1.3%\n0.1,2.6 %", measured
        "per mille", "CaE,D\n1,‰\n0.05,13\n0.1,26", measured
        "per cent in a heading",
        "CaE,D (%)\n0.05,1.3\n0.1,2.6",
        [ measured[0]; "D (%)", numbers [ 1.3; 2.6 ]; measured[1] ]
        "compound units", "Run 3, oil\ntime,length\n1/s,kV/cm²\n0.5,2.013\n1,2.026", lengths
        "units after the word in", "time;length\nin s;in mm\n0,5;2,013\n1;2,026", lengths
        "settings above it", "Operator:,Ann\nYear:,2024\ntime,length\n0.5,2.013\n1,2.026", lengths
        "a fence round it", "```csv\ntime,length\n0.5,2.013\n1,2.026\n```", lengths
        "remarks above bare numbers", "# Source: Ann\n# second run\n0.051, 0.0131\n0.102, 0.0262\n0.149, 0.0401", points
        "no header and closing commas", "0.051,0.0131,\n0.102,0.0262,\n0.149,0.0401,", points
        "one rare unit", "time,length\nticks,µm\n0.5,2.013\n1,2.026", lengths
        "no header and decimal commas", "0,051, 0,0131\n0,102, 0,0262\n0,149, 0,0401", points
        "no header and three columns", "# made up\n1 2 3", [ for n in 1..3 -> $"column_{n}", numbers [ float n ] ]
        "no header and a row of gaps",
        "1,2\nNA,NA\n3,4",
        [ "x", numbers [ 1.0; nan; 3.0 ]; "y", numbers [ 2.0; nan; 4.0 ] ]
        "sets that share a column",
        ",clean,covered\nCaE,D,D\n1,2,3",
        [ "CaE", numbers [ 1.0 ]; "clean_D", numbers [ 2.0 ]; "covered_D", numbers [ 3.0 ] ]
        "letters in the other case",
        "d,r,P,dT,T,t\n1,1,1,1,1,1",
        [ for name in [ "d"; "r"; "P"; "dT"; "T"; "t" ] -> name, numbers [ 1.0 ] ]
        "leading zeros under any heading", "tube,D\n01,0.013\n12,0.026", [ "tube", texts [ "01"; "12" ]; measured[1] ]
        "labels that numbers would merge",
        "oil,D\n1.1,0.013\n1.10,0.026",
        [ "oil", texts [ "1.1"; "1.10" ]; measured[1] ]
        "labels of mixed kinds", "Run no.,D\n1E3,0.013\n2b,0.026", [ "Run no.", texts [ "1E3"; "2b" ]; measured[1] ]
        "every cell quoted", "\"time\",\"length\"\n\"0.5\",\"2.013\"\n\"1.0\",\"2.026\"", lengths
    ]

let private refused =
    [
        "a gap that spaces do not show", "CaE D err\n0.05 0.013 0.001\n0.10 0.002", "row 3"
        "a gap among narrow columns", "R Q D\n1 2 3\n4 6", "row 3"
        "more headings than columns", "# columns: CaE D err\n0.05   0.013  0.001", "row 2"
        "a gap among uneven tabs", "CaE\t\tD\terr\n0.05\t0.013\t0.001\n0.1\t0.002", "row 2"
        "a power of ten for a unit", "CaE,D\n[-],[x10^-3]\n0.05,13", "row 2, column 2"
        "comments under its units", "time,strain\n(s),(%)\nraw,smooth\n0.5,1.3\n1,2.6", "row 3"
        "a slip in the first row of bare numbers", "O.05,0.013\n0.1,0.026\n0.15,0.04", "row 1"
        "numbers among its headings", "field,0.1,0.2\n1,2,3", "no header"
    ]

/// The cells of a sample file. Those of the aligned files stand at fixed places.
let private grid (name: string) =
    let lines = File.ReadAllLines(sample name)

    match name with
    | "spaced-gap.dat" -> [| for line in lines -> [| line[..6].Trim(); line[7..13].Trim(); line[14..].Trim() |] |]
    | "spaced-units.dat" -> [| for line in lines -> Regex.Split(line.TrimStart('#', ' '), "  +") |]
    | _ -> [| for line in lines -> line.Split(',', StringSplitOptions.TrimEntries) |]

/// The table as another program or person might save it. The flag says that the form hides where its gaps are.
let private resave (random: Random) (rows: string[][]) =
    let pick (choices: 'T list) = choices[random.Next choices.Length]
    let separator = pick [ ","; ", "; ";"; "\t"; "|"; " "; "aligned"; "workbook" ]
    let isSpaced = separator = " " || separator = "aligned"
    let hasCommas = not (separator.StartsWith ',') && rows[0][0] <> "sample" && pick [ true; false ]
    let isQuoted = not isSpaced && pick [ true; false; false ]

    let field (cell: string) =
        let text = if hasCommas then cell.Replace('.', ',') else cell

        if separator = "aligned" then text.PadRight 12
        elif isQuoted then $"\"{text}\""
        else text

    let typed (cell: string) =
        if Typing.isCanonical cell && rows[0][0] <> "sample" then
            Cell.Number(float cell)
        else
            Cells.ofValue cell

    let lines =
        [ for row in rows -> String.Join((if separator = "aligned" then "" else separator), Array.map field row) ]

    let above = pick [ []; [ "" ]; [ "Castor oil in the small cell"; "" ]; [ "# Exported on Monday at noon" ] ]
    let text = String.Join(pick [ "\n"; "\r\n"; "\r"; "\n\n" ], above @ lines @ pick [ []; [ "" ]; [ ""; "" ] ])
    let encoding = pick [ Encoding.UTF8; Encoding.Unicode; Encoding.BigEndianUnicode; Encoding.Latin1 ]

    if separator = "workbook" then
        "a workbook", Workbook.render [ for column in Array.transpose rows -> "", Array.map typed column ], false
    else
        let bytes = Array.append (pick [ encoding.GetPreamble(); [||] ]) (encoding.GetBytes text)
        text, bytes, separator = " " && rows |> Array.exists (Array.contains "")

[<Tests>]
let tests =
    testList
        "Tables.UsersFiles"
        [
            test "every sample file has its result here" {
                let names = Directory.GetFiles(sample "") |> Array.map Path.GetFileName |> Array.map string
                Expect.containsAll (List.map fst files) (Array.filter (Workbook.isNamed >> not) names) "files"
            }

            for name, expected in files do
                test $"the file {name} is read as it was meant" {
                    Expect.equal (Cells.ofFrame (Data.load (sample name))) expected "columns"
                }

                test $"the file {name} is not misread when it is saved in another form" {
                    let random = Random 11

                    for _ in 1..200 do
                        let text, bytes, hidesGaps = resave random (grid name)

                        try
                            Expect.equal (loadBytes bytes) expected text
                        with :? InvalidDataException as error ->
                            Expect.isTrue (hidesGaps && error.Message.Contains "row ") $"{text}\n{error.Message}"
                }

            for name, text, expected in alike do
                test $"a table with {name} is read as it was meant" { Expect.equal (load text) expected "columns" }

            for name, text, cause in refused do
                test $"a table with {name} is refused" {
                    Expect.throwsC (fun () -> load text |> ignore) (fun error ->
                        Expect.stringContains error.Message cause "the cause")
                }

            test "units that are not converted are named" {
                let notes = snd (Measurements.read (sample "plain-units.csv"))
                Expect.equal notes [ "Units are not converted: time in s, length in mm." ] "notes"
            }

            test "a last row that may be a total is pointed out" {
                withFile (fun path ->
                    File.WriteAllText(path, "sample,D\na,1\nb,2\nTotal,3")
                    Expect.stringContains (List.exactlyOne (snd (Measurements.read path))) "Row 4, 'Total'" "the note")
            }

            test "a case table's units are kept with their columns" {
                let sheet =
                    Sheet.parse [ "R"; "T"; "xs" ] [] "R,T,xs\n[-],[ms],%\n3,2,50"B |> Result.defaultWith failwith

                Expect.equal sheet.Units [| ""; "ms"; "" |] "units"
                Expect.equal (numberAt sheet sheet.Rows[0] "xs") (Ok(Some 0.5)) "per cent"
            }

            test "the theory names a misspelt column, and gives no number" {
                let compared = Data.load (sample "misspelt.csv") |> Theory.compare [ 1 ] |> Cells.ofFrame
                Expect.equal (Cells.column compared "D_order1") [| Cell.Empty |] "theory"
                let note = Cells.text (Cells.column compared "theory_note").[0]
                Expect.stringContains note "'lamda' looks like lambda" "note"
            }

            for header, cells, note in
                [
                    "R,Q,CaE", "3,1,0.1", "assumed lambda = 1, Eu = 1, Eq = 0, ReE = 0, eos = clean, drops = 0 0 0 1"
                    "R,Q,CaE,lambda,Eu,Eq,ReE,eos,beta,drops",
                    "3,1,0.1,,0,1,0,linear,1,0 0 0 1",
                    "assumed lambda = 1, Pe = inf"
                    "R,Q,CaE,beta", "3,1,0.1,0.5", "beta is given but eos is not: add eos, linear or langmuir"
                ] do
                test $"the theory says what it makes of a frame of {header}" {
                    let compared = Cells.toFrame (load $"{header}\n{cells}") |> Theory.compare [ 1 ] |> Cells.ofFrame
                    let column = if note.StartsWith "assumed" then "assumed_note" else "theory_note"
                    Expect.equal (Cells.column compared column) (texts [ note ]) "note"
                }
        ]
