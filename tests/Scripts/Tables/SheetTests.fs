module Ehd.Tests.SheetTests

open System.Text
open Ehd
open Expecto

let private known = [ "R"; "Q"; "CaE"; "lambda"; "eos"; "beta"; "xs"; "Pe"; "axis"; "drops"; "T"; "tol"; "p" ]
let private parseBytes (bytes: byte[]) = Sheet.parse known known bytes
let private parse (text: string) = parseBytes (Encoding.UTF8.GetBytes text)
let private sheetOf text = Expect.wantOk (parse text) "the table is read"
let private codePage (page: int) = nonNull (CodePagesEncodingProvider.Instance.GetEncoding page)

let private numbers (columns: string list) (sheet: Sheet) =
    [
        for row in sheet.Rows ->
            [ for column in columns -> Expect.wantOk (Tables.Support.numberAt sheet row column) column ]
    ]

let private firstCell (column: string) (text: string) =
    let sheet = sheetOf text
    Tables.Support.numberAt sheet sheet.Rows[0] column

let private expectError (parts: string list) (result: Result<'T, string>) =
    let message = Expect.wantError result "it is refused"
    parts |> List.iter (fun part -> Expect.stringContains message part "the message explains")

let private greek = "R,Q,Ca_E,λ,β,Pe\n2,0.01,1E-3,5,0.2,∞\n"
let private expected = [ List.map Some [ 2.0; 0.01; 0.001; 5.0; 0.2; infinity ] ]
let private columns = [ "R"; "Q"; "CaE"; "lambda"; "beta"; "Pe" ]

let private encodings =
    let marked (encoding: Encoding) = Array.append (encoding.GetPreamble()) (encoding.GetBytes greek)

    [
        "UTF-8", Encoding.UTF8.GetBytes greek
        "UTF-8 with a mark", marked Encoding.UTF8
        "UTF-16 with a mark", marked Encoding.Unicode
        "big-endian UTF-16 with a mark", marked Encoding.BigEndianUnicode
        "UTF-16 with no mark", Encoding.Unicode.GetBytes greek
        "UTF-32", marked Encoding.UTF32
        "the Greek code page", (codePage 1253).GetBytes(greek.Replace("∞", "inf"))
        "the Japanese code page", (codePage 932).GetBytes greek
    ]

let private layouts =
    [
        "tabs", greek.Replace(',', '\t')
        "semicolons and decimal commas", greek.Replace(',', ';').Replace('.', ',')
        "quoted decimal commas", "R,Q,CaE,lambda,beta,Pe\n2,\"0,01\",\"0,001\",5,\"0,2\",inf"
        "spaces and a commented header", "# R Q CaE lambda beta Pe\n  2   0.01 1e-3 5 0.2 inf"
        "old Mac line ends", greek.Replace('\n', '\r')
        "a title and blank rows", "Sweep over R, Q\r\n\r\n" + greek.Replace("\n", "\r\n,,,,,\r\n\r\n")
        "Excel's separator line", "sep=;\n" + greek.Replace(',', ';')
        "stray spaces and any case", " r , q ,CA E, LAMBDA ,Beta (-), pe\n 2 ,\u00A00.01, \"1e-3\" ,+5,.2, Infinity "
        "empty columns on both sides", ",R,Q,CaE,lambda,beta,Pe,,\n,2,0.01,0.001,5,20 %,inf,,"
        "a row of units", greek.Replace("Pe\n", "Pe\n(-),[-],-,,(none),\n")
        "a remark and a repeated header", greek + "# the next batch, if any\nR,Q,Ca_E,λ,β,Pe\n"
    ]

[<Tests>]
let tests =
    testList
        "Tables.Sheet"
        [
            for name, bytes in encodings do
                test $"a table in {name} gives the clean table's numbers" {
                    Expect.equal (numbers columns (Expect.wantOk (parseBytes bytes) "read")) expected "numbers"
                }

            for name, text in layouts do
                test $"a table with {name} gives the clean table's numbers" {
                    Expect.equal (numbers columns (sheetOf text)) expected "numbers"
                }

            for typed, exact in
                [
                    "−0,5", "-0.5"
                    "1 000,5", "1000.5"
                    "1.000.000", "1000000"
                    "2×10⁻³", "2e-3"
                    "1/3", "1/3"
                    "０.５", "0.5"
                ] do
                test $"the cell {typed} is exactly {exact}" {
                    Expect.equal (Numerals.exactText None typed) (Ok exact) "text"
                }

            for typed in [ "NaN"; "1e999"; "1..2"; "1,23,4"; "10³"; "1/0"; "0x10"; "2 m"; "01.02.2024" ] do
                test $"the cell {typed} is refused, with its place" {
                    firstCell "Q" $"Cases\n\nR;Q\n1;{typed}" |> expectError [ "row 4, column Q"; typed ]
                }

            test "a number that could have its thousands marked is refused unless the file settles it" {
                firstCell "R" "R;Q\n1.000;0,5" |> expectError [ "row 2, column R"; "1000 or 1.000" ]
                firstCell "R" "R\tQ\n1,250\t2" |> expectError [ "1250 or 1.250" ]
                firstCell "R" "R,Q\n\"1,250\",0.5" |> expectError [ "1250 or 1.250" ]
                Expect.equal (firstCell "R" "R\tQ\n1,250\t0,5") (Ok(Some 1.25)) "another cell has a decimal comma"
                Expect.equal (firstCell "R" "R;Q\n1,250;2") (Ok(Some 1.25)) "semicolons go with decimal commas"
                Expect.equal (firstCell "R" "R,Q\n1.250,2") (Ok(Some 1.25)) "commas go with decimal points"
            }

            for heading, meant in [ "lamda", "lambda"; "Lamdba", "lambda"; "betta", "beta"; "Ca", "CaE"; "T (s)", "T" ] do
                test $"the heading {heading} is flagged as a near miss" {
                    parse $"R,Q,{heading}\n1,2,3" |> expectError [ "row 1, column 3"; $"looks like {meant}" ]
                }

            test "unknown columns pass through, and a near miss is one if the real column is there" {
                let sheet = sheetOf "id;R;Q;lambda;lambda2;theta;note\n#1;2,5;3;1;0,5;7;\"a; b, \"\"c\"\"\""
                Expect.equal sheet.Header [| "id"; "R"; "Q"; "lambda"; "lambda2"; "theta"; "note" |] "header"

                Expect.equal
                    (Sheet.plainCells sheet sheet.Rows[0])
                    [| "#1"; "2.5"; "3"; "1"; "0.5"; "7"; "a; b, \"c\"" |]
                    "cells"
            }

            test "vectors are read with either decimal mark, or with commas between" {
                let sheet = sheetOf "R;drops;axis\n1;0 0 1,125 1 | 0 0 -2 0,5;(1, 2, 3)"
                let plain = [| "1"; "0 0 1.125 1 | 0 0 -2 0.5"; "1 2 3" |]
                Expect.equal (Sheet.plainCells sheet sheet.Rows[0]) plain "cells"
            }

            test "unquoted decimal commas spoil only their own row" {
                let sheet = sheetOf "R,Q,beta\n2,0,5,1\n2,0,5,\n2,0.5,1,\n2,0.5"
                Expect.equal [ for row in sheet.Rows -> row.Fault.IsSome ] [ true; true; false; false ] "faults"
            }

            test "text in a code page is read, with a warning" {
                let sheet = Expect.wantOk (parseBytes ((codePage 1252).GetBytes "R,Q,oil\n1,2,Rizinusöl")) "read"
                Expect.equal (Sheet.text sheet sheet.Rows[0] "oil") (Some "Rizinusöl") "text"
                Expect.stringContains sheet.Warnings.Head "1252" "warning"
            }

            for fault, text, cause in
                [
                    "is empty", " \n", "empty"
                    "has no header", "1,2,3\n4,5,6", "no header"
                    "gives a column twice", "R,λ,lambda\n1,2,3", "column 3: 'lambda' gives lambda again"
                    "lost a Greek letter", "R,Q,?\n1,2,3", "column 3"
                    "never closes a quote", "R,Q,note\n1,2,\"oil\n3,4,water\n", "row 2, column 3"
                    "is a workbook", "PK\003\004", "workbook"
                ] do
                test $"a file that {fault} is refused" { parse text |> expectError [ cause ] }
        ]
