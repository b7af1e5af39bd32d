module Ehd.Tests.ReportTests

open System.Text.RegularExpressions
open Ehd
open Ehd.Tests.Samples
open Expecto

let private render (report: Report) =
    let console, files = Report.render "r" report
    Map(("console", console) :: files)

let private tableOf frame = Report.create "Title" |> Report.table "Caption" frame
let private has (part: string) (text: string) = Expect.stringContains text part "the text"
let private lacks (part: string) (text: string) = Expect.isFalse (text.Contains part) $"'{part}' is in {text}"

[<Tests>]
let workbooks =
    testSequenced (
        test "Reports: a frame is saved as a workbook, but not in a dry run" {
            let withVariable = Language.Support.withVariable

            Language.Support.inFolder (fun folder ->
                withVariable "EHD_RESULTS" folder (fun () ->
                    withVariable "EHD_DRY_RUN" "1" (fun () -> Report.workbook "dry" sweep)
                    Report.workbook "wet" sweep)

                let file = Array.exactlyOne (System.IO.Directory.GetFiles folder)
                Expect.stringEnds file "wet.xlsx" "the name"
                Expect.equal (Cells.ofFrame (Data.load file)) (Cells.ofFrame sweep) "the columns")
        }
    )

[<Tests>]
let tests =
    testList
        "Reports.Report"
        [
            test "the CSV file keeps every column and digit" {
                let csv = (Report.create "" |> Report.tableOf [ "D" ] "" sweep |> render)["r.csv"]
                csv |> has "R,lambda,CaE,eos,beta,D,error_estimate,status,D_order1,error_order1\n"
                csv |> has "\n2,1,0.03,clean,,0.30000000000000004,1.234e-10,ok,0.25,0.035635\n"
            }

            test "shared parameters are said once, with the convention for the ratios" {
                let console = (render (tableOf sweep))["console"]
                console |> has "\nR = 2, lambda = 1\n"
                console |> has "over the medium's"
                Expect.isMatch console @"\n +CaE +eos +beta +D " "the header has only what varies"
            }

            test "errors of theory are percentages to four decimals, and tiny ones do not round to zero" {
                let forms = render (tableOf sweep)
                [ "console"; "r.md"; "r.html" ] |> List.iter (fun form -> forms[form] |> has "11.0758 %")
                forms["r.tex"] |> has @"11.0758 \%"
                forms["console"] |> has "2.0e-6 %"
                forms["r.tex"] |> has @"1.2$\times$10$^{-10}$"
            }

            test "a column keeps seven digits of small values, but not of rounding errors" {
                let shown (values: float[]) = Array.map (Reports.Digits.forColumn false "x" values) values
                Expect.equal (shown [| 3.3371964; -1e-16 |]) [| "3.337196"; "0.000000" |] "noise"
                Expect.equal (shown [| 0.5; 1.25e-7 |]) [| "5.000000e-1"; "1.250000e-7" |] "many decades"
            }

            test "a failed row shows its reason even if the column was not chosen" {
                (Report.create "" |> Report.tableOf [ "CaE"; "D" ] "" sweep |> render)["console"]
                |> has "no steady shape"
            }

            test "a user's text stays text in every form" {
                let frame = Cells.toFrame [ texts awkward [ awkward + "\nnext"; "[x]" ]; numbers "D" [ 1.0; 2.0 ] ]

                let forms =
                    Report.create awkward
                    |> Report.table awkward frame
                    |> Report.note awkward
                    |> Report.listing awkward
                    |> render

                forms["r.html"] |> lacks "<b>50"
                forms["r.html"] |> has "<td>&lt;b&gt;50% &amp; \\x_{1}| &quot;$&quot;, # next</td>"
                forms["r.tex"] |> has @"$<$b$>$50\% \& \textbackslash{}x\_\{1\}$|$ ""\$"", \# next & 1 \\"
                forms["r.tex"] |> has "{[}x] & 2"
                forms["r.md"] |> has @"| \<b\>50% \& \\x\_{1}\| ""\$"", \# next |"
                forms["r.csv"] |> has "\"<b>50% & \\x_{1}| \"\"$\"\", #\nnext\",1"
            }

            test "the page holds its figures, parameters and version, and refers to nothing outside" {
                let page = (tableOf sweep |> Report.figure "f" (Figure.plot "CaE" [ "D" ] sweep) |> render)["r.html"]
                [ "<svg"; "<i>R</i> = 2"; CodeVersion.text ] |> List.iter (fun part -> page |> has part)
                Expect.isFalse (Regex.IsMatch(page, @"src=|href=|url\(|<script")) "no reference"
            }

            test "nothing depends on the locale" {
                let make () = tableOf sweep |> Report.figure "f" (Figure.plot "CaE" [ "D"; "D_order1" ] sweep) |> render
                Expect.equal (inGerman make) (make ()) "every file"
            }

            test "a long table is cut short on the console but not in its files" {
                let forms = Cells.toFrame [ numbers "t" [ 1.0 .. 1000.0 ] ] |> tableOf |> render
                Expect.isLessThan (forms["console"].Split '\n').Length 80 "lines"
                forms["console"] |> has "1000 rows"
                Expect.equal (forms["r.csv"].Split '\n').Length 1002 "rows"
            }

            test "a frame with no rows gives its header" {
                Expect.equal
                    ((Cells.toFrame [ numbers "t" []; numbers "D" [] ] |> tableOf |> render)["r.csv"])
                    "t,D\n"
                    "CSV"
            }

            test "each table has a file of its own, and no file is written twice" {
                let report = tableOf sweep |> Report.table "" sweep
                Expect.containsAll (render report).Keys [ "r.csv"; "r-2.csv" ] "files"
                expectRefusal "r-2.csv" (fun () -> report |> Report.data "R-2" sweep |> render)
            }

            test "a name that would leave the results folder is refused" {
                expectRefusal "cannot name a result file" (fun () -> Report.save "../table" sweep)
            }
        ]
