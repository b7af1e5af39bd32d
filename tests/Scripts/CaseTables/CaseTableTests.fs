module Ehd.Tests.CaseTables.CaseTableTests

open System
open System.IO
open Expecto
open Ehd
open Ehd.Tests.Language.Support
open Ehd.Tests.CaseTables.Commands

/// `settings` gives the cells to add to a line; `agrees` compares a column's text with the reference.
let private reproducesFrom (file: string) (task: string) (heading: string) (settings: string -> string) agrees =
    let lines = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "reference", file + ".csv"))
    let table = (lines[0] + heading) :: [ for line in lines[1..] -> line + settings line ]
    let code, header, rows = run task (String.concat "\n" table)

    Expect.equal
        (List.zip (column "status" rows) (column "message" rows) |> List.filter (fst >> (<>) "ok"))
        []
        "failures"

    Expect.equal (code, rows.Length) (0, lines.Length - 1) "the exit code and the rows"

    for index, row in List.indexed rows do
        for name in header do
            if name.StartsWith "ref_" && name <> "ref_error" && row[name] <> "" then
                Expect.isTrue (agrees name[4..] row) $"case {index + 1}: {name[4..]} is not {row[name]} in %A{row}"

let private reproduces (task: string) = reproducesFrom task task

let private within (tolerance: float) (name: string) (row: Map<string, string>) =
    abs (parse row[name] - parse row["ref_" + name]) <= tolerance + 2.0 * parse row["ref_error"]

[<Tests>]
let reference =
    let plain (_: string) = ""

    // The closest pairs have their centres at ±1.005 and ±1.05.
    let velocityTolerance (line: string) =
        if line.Contains "1.005" then ",1e-4"
        elif line.Contains "1.05" then ",1e-6"
        else ",1e-7"

    testList
        "Reference tables"
        [
            test "steady shapes agree" {
                reproduces "steady" "" plain (fun name -> within (if name = "D" then 2e-8 else 1e-6) name)
            }
            test "runs in time agree" { reproduces "evolve" "" plain (within 1e-5) }
            test "long, lobed and swept steady shapes agree" {
                reproducesFrom "steady-hard" "steady" "" plain (fun name ->
                    within (if name = "D" then 2e-8 else 1e-6) name)
            }
            test "caps agree" {
                reproducesFrom "caps" "steady" "" plain (fun name row ->
                    within 1e-6 name (row.Add("D_over_CaE", Cells.numberText (parse row["D"] / parse row["CaE"]))))
            }
            test "runs close to breakup agree" {
                reproducesFrom "evolve-hard" "evolve" ",tol" (fun _ -> ",1e-5") (within 1e-5)
            }
            test "critical points agree" { reproduces "critical" "" plain (within 1e-6) }
            test "velocities agree" {
                reproduces "velocity" ",tol" velocityTolerance (fun name row -> within (parse row["tol"]) name row)
            }
            for symmetry in [ "auto"; "none" ] do
                test $"alternating fields agree, with symmetry {symmetry}" {
                    reproducesFrom "alternating" "steady" ",symmetry" (fun _ -> "," + symmetry) (within 2e-8)
                }

                test $"velocities near a wall agree, with symmetry {symmetry}" {
                    reproducesFrom "wall" "velocity" ",tol,symmetry" (fun _ -> ",1e-7," + symmetry) (within 1e-7)
                }
            test "velocities and conductivities in a box agree" {
                reproducesFrom "box" "velocity" ",tol" (fun _ -> ",1e-7") (within 1e-7)
            }
            test "the theory agrees exactly" {
                reproduces "theory" "" plain (fun name row -> row[name] = row["ref_" + name])
            }
        ]

[<Tests>]
let tables =
    testList
        "Case tables"
        [
            test "bad rows say where and why, and do not stop the others" {
                let lines =
                    [
                        "R,Q,CaE,eos,axis,p,note"
                        "-1,1,0.1,,,,a"
                        "3,1,,,,,b"
                        "3,1,0.1,,,,\"c, good\""
                        "3,1,abc,,,,d"
                        "3,1,0.1,frumkin,,,e"
                        "3,1,0.1,,0 1,,f"
                        "3,1,0.1,,,7.5,g"
                        "1e6,1,0.3,,,,h"
                    ]

                let code, header, rows = run "steady" (String.concat "\n" lines)
                Expect.equal code 1 "the exit code"

                Expect.equal
                    header[6..]
                    [|
                        "note"
                        "D"
                        "Gamma_pole"
                        "p_used"
                        "error_estimate"
                        "aspect_ratio"
                        "waist"
                        "tip_curvature"
                        "covered_fraction"
                        "cap_edge_1"
                        "cap_edge_2"
                        "ux"
                        "uy"
                        "uz"
                        "status"
                        "message"
                    |]
                    "header"

                Expect.equal (column "note" rows) [ "a"; "b"; "c, good"; "d"; "e"; "f"; "g"; "h" ] "the order"

                Expect.equal
                    (column "D" rows |> List.map ((<>) ""))
                    (List.init 8 ((=) 2))
                    "only the good row has a result"

                Expect.equal (List.last (column "status" rows)) "no steady shape" "the failed row"

                [
                    "row 2: R = -1"
                    "row 3, column CaE"
                    ""
                    "row 5, column CaE"
                    "column eos"
                    "column axis"
                    "column p"
                    ""
                ]
                |> List.iter2
                    (fun message expected -> Expect.stringContains message expected "message")
                    (column "message" rows)
            }
            test "a row that ends in an event has its time and results, and a failed one has none" {
                let heading = "R,Q,CaE,T,tol,hole threshold,p_max\n"
                let code, _, rows = run "evolve" (heading + "0.1,2,0.35,20,1e-3,0.05,\n3,1,0.1,0.5,1e-3,,")
                Expect.equal (code, column "status" rows) (0, [ "hole"; "ok" ]) "the statuses"
                Expect.equal (column "t" rows).[1] "0.5" "the end time"
                Expect.isTrue (parse rows.Head["t"] < 20.0 && parse rows.Head["D"] < -0.5) "the results"
                Expect.equal (column "event_radius" rows |> List.map ((=) "")) [ false; true ] "the event"
                let code, _, rows = run "evolve" (heading + "100,1,0.3,20,1e-3,,11")
                Expect.equal (code, column "status" rows, column "D" rows) (1, [ "unresolved" ], [ "" ]) "a failure"
            }
            test "an output of version 0.1.0 has its results replaced" {
                let _, header, _ =
                    run "steady" "R,Q,CaE,D,Gamma_pole,p_used,error_estimate,status,message\n3,1,0,0,1,7,0,ok,"

                Expect.isEmpty (header |> Array.filter _.EndsWith("_input")) "renamed columns"
            }
            test "thresholds and the charge's diffusivity take units in a case in SI units" {
                let fluids =
                    "radius_m,field_V_m,tension_N_m,drop_viscosity_Pa_s,medium_viscosity_Pa_s,drop_conductivity_S_m,"
                    + "medium_conductivity_S_m,drop_permittivity,medium_permittivity,"

                let read (heading: string) (cell: string) (parameter: Parameter<float>) =
                    match casesOf $"{fluids}{heading}\n2e-3,1e5,5e-3,1,0.5,1e-12,4e-11,3,5,{cell}" with
                    | Ok [ Ok spec ] -> parameter.Of spec
                    | other -> failtest $"%A{other}"

                near 1e-15 0.005 (read "neck threshold (µm)" "10" Threshold.Neck)
                near 1e-10 200.0 (read "curvature_threshold (1/mm)" "100" Threshold.Curvature)
                let expected = 1e-6 * 0.5 / (5.0 * 8.8541878188e-2) / 4e-6
                near 1e-12 expected (read "charge diffusivity (mm²/s)" "1" ChargeDiffusivity)
                near 1e-12 expected (read "charge_diffusivity_m2_s" "1e-6" ChargeDiffusivity)
                near 0.0 0.1 (read "charge_diffusivity" "0.1" ChargeDiffusivity)
            }
            test "the theory tells a bad row from one that it does not cover" {
                let _, _, rows = run "theory" "R,Q,Eq\n-1,1,0\n3,1,1\n3,1,0"
                Expect.equal (column "status" rows) [ "invalid"; "no theory"; "ok" ] "the statuses"
            }
            test "a table with semicolons and decimal commas gives the plain one's result" {
                let _, _, plain = run "steady" "R,Q,CaE,lambda,eos,beta,Pe\n3,1.5,0.1,2,linear,0.5,inf"
                let _, _, local = run "Steady" "Drops\n r ;Q;Ca_E;λ;EOS;β;Pe\n\n3;1,5;1E-1;2;Linear;0,5;∞"
                Expect.equal (column "status" local, column "D" local) ([ "ok" ], column "D" plain) "D"
            }
            test "a column with a result's name is kept, unless the table is an earlier output" {
                let _, header, rows = run "steady" "R,Q,CaE,D\n3,1,0,0.5"
                Expect.equal (column "D_input" rows) [ "0.5" ] "the user's D"
                let line = header |> Array.map (fun name -> rows.Head[name]) |> String.concat ","
                let _, again, _ = run "steady" (String.concat "," header + "\n" + line)
                Expect.equal again header "fed back"
            }
        ]

[<Tests>]
let calls =
    let unusable (name: string) (expected: string) (call: unit -> int) =
        test name {
            let said = standardError (fun () -> Expect.equal (call ()) 2 "the exit code")
            Expect.stringContains said expected "the message"
        }

    let code (task: string) (table: string) () =
        let code, _, _ = run task table
        code

    testSequenced (
        testList
            "Unusable calls"
            [
                unusable "too few arguments get the usage" "Usage" (fun () -> CaseTable.run [ "steady" ])
                unusable "an unknown task is named" "no task 'stedy'" (code "stedy" "R,Q,CaE\n3,1,0.1")
                unusable "a missing file is named" "absent.csv" (fun () ->
                    CaseTable.run [ "steady"; "absent.csv"; "out.csv" ])
                unusable "a missing column is named" "no column T" (code "evolve" "R,Q,CaE\n3,1,0.1")
                unusable "a near miss is never defaulted" "lamda" (code "steady" "R,Q,CaE,lamda\n3,1,0.1,2")
            ]
    )
