module Ehd.Tests.DataTests

open System
open Ehd
open Ehd.Tests.Tables.Support
open Expecto

[<Tests>]
let tests =
    testList
        "Tables.Data"
        [
            test "any double, and any text, survives being written and read" {
                let random = Random 1
                let edges = [| infinity; -infinity; Double.Epsilon; Double.MaxValue; 1.125; 0.1 + 0.2 |]
                let drawn = Array.init 500 (fun _ -> BitConverter.Int64BitsToDouble(random.NextInt64()))
                let numbers = Array.append edges drawn |> Array.filter (Double.IsNaN >> not)

                let texts =
                    numbers
                    |> Array.map (fun _ -> "a" + String(random.GetItems([| ','; '"'; '\n'; ';'; 'λ'; ' ' |], 4)) + "z")

                let read =
                    withFile (fun path ->
                        Csv.write path [ "D"; "note" ] (Array.map2 (fun n t -> [| Csv.number n; t |]) numbers texts)
                        Cells.ofFrame (Data.load path))

                Expect.equal read [ "D", Array.map Cell.Number numbers; "note", Array.map Cell.Text texts ] "cells"
            }

            test "measurements get the names of result columns, and their gaps stay gaps" {
                let expected =
                    [ "CaE", [| Cell.Number 0.05; Cell.Number 0.1 |]; "D", [| Cell.Number 0.02; Cell.Empty |] ]

                Expect.equal (load "Castor oil, run 3\nCa_E;D\n0,05;0,02\n0,1;#N/A") expected "columns"
            }

            test "a table with no known heading is found below its title" {
                let expected = [ "field", [| Cell.Number 1.5 |]; "strain", [| Cell.Number 2.5 |] ]
                Expect.equal (load "Monday, second run\n\nfield\tstrain\n1,5\t2,5") expected "columns"
            }

            test "a slip in a column of numbers is an error and not a gap" {
                Expect.throwsC (fun () -> load "CaE,D\n0.1,0.02\n0.2,O.05\n0.3,0.07" |> ignore) (fun error ->
                    Expect.stringContains error.Message "row 3, column D: 'O.05'" "the place")
            }

            test "rows are picked by a number or a text, and a formula leaves gaps where its inputs have them" {
                let frame = Cells.toFrame (load "t,drop,D\n1,a,0.5\n1,b,\n2,a,3")
                let doubled = frame |> Data.derive "twice" (fun row -> 2.0 * row "D")

                let picked (column: string) (value: obj) =
                    Cells.column (Cells.ofFrame (Data.where column value doubled)) "twice"

                Expect.equal (picked "t" 1) [| Cell.Number 1.0; Cell.Empty |] "by number"
                Expect.equal (picked "drop" "a") [| Cell.Number 1.0; Cell.Number 6.0 |] "by text"
            }

            test "picked and derived rows keep their keys, so that a column can be assigned back" {
                let frame = Cells.toFrame (load "R,D\n1,0.1\n2,0.2\n1,0.3\n2,0.4")
                let part = frame |> Data.where "R" 2 |> Data.derive "twice" (fun row -> 2.0 * row "D")
                frame.AddColumn("twice", part.GetColumn<float> "twice")
                Expect.equal (Cells.column (Cells.ofFrame frame) "twice") (numbers [ nan; 0.4; nan; 0.8 ]) "column"
            }

            for values, wanted, rows in
                [
                    [ 0.05..0.05..0.2 ], 0.15, [ 2 ]
                    [ 0.15; 0.05 + 0.1; 0.1500001 ], 0.15, [ 0; 1 ]
                    [ -0.3 .. 0.1..0.3 ], 0.0, [ 3 ]
                    [ 0.0; 1e-20; 1.0 ], 0.0, [ 0 ]
                    [ 1e-13; 1e-12; 1.0 ], 0.0, []
                    [ 1.0 / 3.0; 0.33 ], 0.3333333, [ 0 ]
                    [ 1.0; 1.00000001 ], 1.0, [ 0 ]
                    [ 123456789.0 ], 123456800.0, []
                    [ 1e300; infinity; nan ], infinity, [ 1 ]
                    [ 1.0; nan ], nan, [ 1 ]
                ] do
                test $"the rows of %A{values} that print as {wanted} are %A{rows}" {
                    let picked = Cells.toFrame [ "v", numbers values ] |> Data.where "v" wanted
                    Expect.equal (List.ofSeq picked.RowKeys) rows "keys"
                }

            test "a missing file is named" {
                Expect.throwsC (fun () -> Data.load "absent.csv" |> ignore) (fun error ->
                    Expect.stringContains error.Message "absent.csv: there is no such file" "the cause")
            }
        ]
