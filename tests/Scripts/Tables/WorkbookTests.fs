/// Workbooks, and text that must stay text. The sample workbooks were written by openpyxl and Gnumeric.
module Ehd.Tests.WorkbookTests

open System
open System.IO
open Ehd
open Ehd.Tests.Tables.Support
open Expecto

let private viscosities (name: string) =
    let known = [ "R"; "Q"; "lambda" ]
    let sheet = Sheet.load known known (sample name) |> Result.defaultWith failwith
    [ for row in sheet.Rows -> numberAt sheet row "lambda" ]

let private labels =
    [ "=1+1"; "+A1"; "-2+3"; "@SUM(A1)"; "'=1"; "''=1"; "'tis"; "-"; "007"; "1.10"; "_x0041_"; "a\001b"; "é,\"😀\"" ]

[<Tests>]
let tests =
    testList
        "Tables.Workbook"
        [
            test "the sheet with the table is found, and its cells mean what they show" {
                let columns, notes = Measurements.read (sample "formatted.xlsx")

                let expected =
                    [
                        "oil", texts [ "1.10"; "1.20" ]
                        "tube", texts [ "007"; "012" ]
                        "lambda", numbers [ 10.0; 10.0 ]
                        "CaE", numbers [ 0.05; 0.1 ]
                        "D", numbers [ 0.013; 0.026 ]
                        "err", numbers [ 0.001; 0.002 ]
                        "day", texts [ "2024-02-01"; "2024-02-02" ]
                    ]

                Expect.equal columns expected "columns"
                Expect.contains notes "Only the sheet 'Drops' was read, and not 'About'." "notes"
            }

            test "a formula gives its value, and one that has none does not pass for an empty cell" {
                let fault (row: int) (text: string) = Error $"row {row}, column lambda: '{text}' is not a number."
                Expect.equal (viscosities "calculated.xlsx") [ Ok(Some 10.0); fault 3 "#DIV/0!" ] "calculated"
                Expect.equal (viscosities "uncalculated.xlsx") [ for row in 2..3 -> fault row "#UNCALCULATED" ] "not"
            }

            for format, render in [ "a workbook", Workbook.render; "CSV", Csv.ofColumns >> Text.Encoding.UTF8.GetBytes ] do
                test $"numbers and labels read back from {format} as they were" {
                    let random = Random 5
                    let drawn = List.init 300 (fun _ -> BitConverter.Int64BitsToDouble(random.NextInt64()))
                    let values = [ infinity; -infinity; nan; Double.Epsilon; 1.125; 0.1 + 0.2 ] @ drawn
                    let cycle (words: string list) = texts (List.init values.Length (fun i -> words[i % words.Length]))

                    let columns =
                        [
                            "D", numbers values
                            "=name", cycle labels
                            "oil", cycle [ "1.10"; "2" ]
                            "cell", cycle [ "A"; "1"; "2" ]
                        ]

                    Expect.equal (loadBytes (render columns)) columns "columns"
                }

            test "CSV marks a formula as text, and leaves numbers and vectors alone" {
                let written =
                    Csv.render
                        [ "a" ]
                        [ for cell in [ "=1+1"; "-2+3"; "@x"; "-1e-3"; "-1/3"; "-inf"; "-1 0 0" ] -> [| cell |] ]

                Expect.equal written "a\n'=1+1\n'-2+3\n'@x\n-1e-3\n-1/3\n-inf\n-1 0 0\n" "text"
            }

            test "a table of texts is saved with its decimals as numbers, and its labels and fractions as text" {
                withFile (fun path ->
                    let file = path + ".XLSX"
                    TableFile.write file [ "id"; "CaE"; "D1"; "D" ] [ [| "1.10"; "0.10"; "1/3"; "2e-3" |] ]
                    let row = (Workbook.read (File.ReadAllBytes file) |> Result.defaultWith failwith).Head.Records[1]
                    Expect.equal row.Cells [| "1.10"; "0.1"; "1/3"; "0.002" |] "cells"
                    Expect.equal row.Marked (set [ 0; 2 ]) "the texts")
            }

            test "lines that a spreadsheet left in one column are split" {
                let bytes = Workbook.render [ "CaE,D", texts [ "0.05,0.013" ] ]
                Expect.equal (loadBytes bytes) [ "CaE", numbers [ 0.05 ]; "D", numbers [ 0.013 ] ] "columns"
            }

            test "a workbook that is cut short is refused" {
                let bytes = File.ReadAllBytes(sample "formatted.xlsx")

                Expect.stringContains
                    (Expect.wantError (Workbook.read bytes[..2000]) "refused")
                    "damaged workbook"
                    "cause"
            }

            test "a table too long for a workbook is refused with the limit" {
                Expect.throwsC
                    (fun () -> Workbook.render [ "D", Array.create 1_048_576 Cell.Empty ] |> ignore)
                    (fun error -> Expect.stringContains error.Message "1048575" "the limit")
            }
        ]
