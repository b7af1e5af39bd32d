/// A column is honoured, refused or listed as unread.
module Ehd.Tests.CaseTables.ColumnTests

open System.IO
open Expecto
open Ehd
open Ehd.Sweeps
open Ehd.Tests.Language.Support
open Ehd.Tests.CaseTables.Commands

/// μ/(εE²), in seconds.
let private timeUnit = 0.5 / (5.0 * 8.8541878188e-12 * 25e8)

/// The table in SI units, with more columns.
let private physical (headings: string) (cells: string) =
    let lines = (sample "si").Split '\n'
    $"{lines[0].Trim()},{headings}\n{lines[1].Trim()},{cells}"

let private plain (headings: string) (cells: string) = $"R,Q,CaE,{headings}\n3,1,0.1,{cells}"

let private deformations (task: string) (name: string) =
    let code, _, rows = run task (sample name)
    Expect.equal code 0 $"""the exit code, with {column "message" rows}"""
    column "D" rows |> List.map parse

let private steadyD (case: Case) = (case |> afresh |> Study.steady |> numbers "D").Head

[<Tests>]
let samples =
    let gives (name: string) (task: string) (tolerance: float) (expected: float list) =
        test name { List.iter2 (near tolerance) expected (deformations task name) }

    let viscous (name: string) =
        test name {
            let case = prolate |> Case.set R 0.1 |> Case.set Q 5.0 |> Case.set Lambda 10.0
            Expect.equal (keysOf (sample name)) [ fullKey case.Spec ] "the case"
            let _, _, rows = run "steady" (sample name)
            Expect.equal (column "status" rows) [ "no steady shape" ] "at λ = 10 the fold is below this CaE"
        }

    testList
        "Case tables as users write them"
        [
            gives "field" "steady" 1e-6 [ 0.043730; 0.025746 ]
            gives "schedule" "evolve" 1.5e-6 [ 2.46e-5; 0.025741 ]
            gives "flow" "evolve" 1.5e-6 [ 0.018431; 0.022777 ]
            gives "peclet" "steady" 1e-6 [ 0.026593 ]
            viscous "viscosity-ratio"
            viscous "mu-ratio"
            test "si" {
                let groups = prolate |> Case.set R 0.025 |> Case.set Q 0.6 |> Case.set Lambda 0.2
                near 1e-8 (steadyD (Case.set CaE 0.044270939094 groups)) (deformations "steady" "si").Head
            }
            test "units-row" {
                let code, header, rows = run "evolve" (sample "units-row")
                Expect.equal (code, column "D" rows) (1, [ "" ]) "no result"
                Expect.stringContains (column "message" rows).Head "the unit 'ms'" "the message"
                Expect.contains header "T (ms)" "the output keeps the unit"
            }
            test "every sample is the same case with semicolons, tabs or a title" {
                for name in [ "field"; "schedule"; "flow"; "peclet"; "viscosity-ratio"; "mu-ratio"; "si"; "units-row" ] do
                    let text = sample name
                    Expect.equal (keysOf (text.Replace(',', ';').Replace('.', ','))) (keysOf text) name
                    Expect.equal (keysOf (text.Replace(',', '\t'))) (keysOf text) name
                    Expect.equal (keysOf ("My cases\n\n" + text)).Length (keysOf text).Length name
            }
        ]

[<Tests>]
let honoured =
    let means (table: string) (case: Case) =
        test (table.Replace('\n', ' ').Replace('.', '·')) {
            Expect.equal (keysOf table) [ fullKey case.Spec ] "the key"
        }

    let sets (headings: string) (cells: string) (change: Case -> Case) = means (plain headings cells) (change prolate)
    let pair = [ Drop.at (0.0, 0.0, 2.0); Drop.at (0.0, 0.0, -2.0) ]

    let read (parameter: Parameter<'T>) (table: string) =
        match casesOf table with
        | Ok [ Ok spec ] -> parameter.Of spec
        | _ -> failtest $"{keysOf table}"

    testList
        "Columns that are honoured"
        [
            for heading in [ "Viscosity ratio (λ)"; "μ ratio"; "$\\lambda$"; "λ [-]"; "viscosityRatio"; "LAMBDA" ] do
                sets heading "10" (Case.set Lambda 10.0)
            sets
                "eos,β,Péclet number Pe"
                "Linear,0.5,2"
                (Case.set Surfactant (Surfactant.linear 0.5) >> Case.set Pe 2.0)
            sets "Surfactant,beta,xs (%)" "langmuir,0.2,40" (Case.set Surfactant (Surfactant.langmuir 0.2 0.4))
            sets "Field type" "combined 1 0.5" (Case.set Eq 0.5)
            sets "field,Eq" "quadrupole,1" (Case.field Field.quadrupole)
            sets "Schedule" "Off at t = 0.5" (Case.set Schedule (Schedule.offAt 0.5))
            sets "shape" "\"Ellipsoid(1, 1, 1.2)\"" (Case.set Shape (Shape.ellipsoid 1.0 1.0 1.2))
            sets "stop" "D>0.1 OR steady" (Case.set Stop [ Stop.above Quantity.D 0.1; Stop.whenSteady ])
            sets "separation,angle (deg)" "4,30" (Case.set Separation 4.0 >> Case.set Angle 30.0)
            sets "t" "2" (Case.set T 2.0)
            sets "End time,Times" "2,0 to 2 in 5" (Case.set Times [ 0.0; 0.5; 1.0; 1.5; 2.0 ])
            sets "Time step,Max degree" "0.01,15" (Case.set TimeStep 0.01 >> Case.set MaxDegree 15)
            sets
                "scheme,reparametrize"
                "midpoint,FALSE"
                (Case.set Scheme Scheme.midpoint >> Case.set Reparametrize false)
            sets
                "drops,lambda,drop_names"
                "0 0 2 1 | 0 0 -2 1,5 |,| low"
                (Case.set Drops [ Drop.set Lambda 5.0 pair[0]; Drop.named "low" pair[1] ])
            sets "note,Sample id,R error,temperature,D_measured,wall time,dT" "a,b,0.1,20,0.02,3,1" id
            sets "time,speed,step,initials,eos,surfactant" "1,2,3,AB,clean,Span 80" id
            sets
                "frequency,Bond number,gravity"
                "2,0.5,1 0 0"
                (Case.set Frequency 2.0 >> Case.set Bo 0.5 >> Case.set Gravity (1.0, 0.0, 0.0))
            means
                (physical
                    "Frequency (kHz),drop density (g/cm3),medium density [kg m-3],gravity (m/s²)"
                    "0.05,0.96,970,1.62")
                (silicone
                 |> Case.set SI.Frequency 50.0
                 |> Case.set SI.DropDensity 960.0
                 |> Case.set SI.MediumDensity 970.0
                 |> Case.set SI.Gravity 1.62)
            sets "voltage,other" ",x" id
            means
                ("Radius (mm),field [kV/cm],tension_mN_m,drop viscosity / cP,Medium viscosity in Pa·s,drop conductivity (pS/m),"
                 + "medium conductivity (S m⁻¹),drop permittivity,medium permittivity\n2,0.5,5,100,0.5,1,4e-11,3,5")
                silicone
            means
                ("radius,field,tension,drop viscosity,medium viscosity,drop conductivity,medium conductivity,drop permittivity,"
                 + "medium permittivity\n[µm],[kV/m],[dyn/cm],[P],[mPa s],[S/m],[nS/m],[-],[-]\n2000,50,5,1,500,1e-12,0.04,3,5")
                silicone
            means (physical "field" "quadrupole") (Case.field Field.quadrupole silicone)
            means (physical "CaE,R" "0.04427094,0.025") silicone
            means (physical "charge_convection" "yes") (Case.set SI.ChargeConvection true silicone)
            test "times, rates and lengths in SI units are converted" {
                near 1e-12 (0.25 / timeUnit) (read T (physical "T (ms)" "250"))
                near 1e-12 (0.25 / timeUnit) (read T (physical "T" "250 ms"))
                near 1e-12 (0.25 / timeUnit) (read T ((physical "T" "250").Replace("\n", "\n,,,,,,,,,[ms]\n")))
                near 1e-12 (2.0 / timeUnit) (read Schedule (physical "schedule" "off at 2 s")).Switches.Head
                near 1e-12 (3.0 * timeUnit) (read FlowRate (physical "flow,flow_rate (1/s)" "shear,3"))
                near 1e-12 4.0 (read Separation (physical "separation_mm" "8"))
                near 1e-12 90.0 (read Angle (plain "separation,angle [rad]" "4,1.5707963267948966"))
            }
            test "the theory reads any spelling and SI units, and covers no other physics" {
                let _, _, spelt = run "theory" "Conductivity ratio,Q,field,mu_ratio\n3,1,quadrupole,1/3"
                let _, _, proper = run "theory" "R,Q,Eu,Eq,lambda\n3,1,0,1,1/3"
                Expect.equal (column "status" spelt, column "D1" spelt) ([ "ok" ], column "D1" proper) "the spellings"
                let _, _, si = run "theory" (sample "si")
                let _, _, groups = run "theory" "R,Q,lambda\n0.025,0.6,0.2"
                Expect.equal (column "status" si, column "D1" si) ([ "ok" ], column "D1" groups) "SI units"

                for heading, cell in
                    [ "flow", "shear"; "schedule", "on at 1"; "separation", "4"; "perturbation", "0.1" ] do
                    let _, _, rows = run "theory" (plain heading cell)
                    Expect.equal (column "status" rows) [ "no theory" ] heading
            }
            test "a workbook is written, and read again as the same cases" {
                inFolder (fun folder ->
                    let path (name: string) = Path.Combine(folder, name)
                    File.WriteAllText(path "in.csv", plain "field,label" "quadrupole,=1+1")
                    Expect.equal (CaseTable.runWith quiet [ "steady"; path "in.csv"; path "out.xlsx" ]) 0 "written"
                    Expect.equal (File.ReadAllBytes(path "out.xlsx")).[..1] "PK"B "an archive"
                    Expect.equal (CaseTable.runWith quiet [ "steady"; path "out.xlsx"; path "out.csv" ]) 0 "read"
                    let _, rows = readRows (path "out.csv")
                    near 1e-6 0.043730 (parse (rows.Head["D"]))
                    Expect.equal rows.Head["label"] "=1+1" "the label")
            }
        ]

[<Tests>]
let refused =
    let refusal (table: string) (expected: string) =
        test (table.Replace('\n', ' ').Replace('.', '·')) {
            Expect.stringContains (keysOf table).Head expected "the message"
        }

    testList
        "Columns that are refused"
        [
            for heading in
                [ "viscosity"; "Ca"; "Re"; "Ma"; "Bond number of oil"; "σ_d/σ_m"; "voltage"; "E0"; "S"; "R2"; "1/R" ]
                @ [ "lamda"; "shedule"; "shear rate"; "gap"; "diameter (mm)"; "lambda_2"; "density ratio"; "?" ] do
                refusal (plain heading "2") $"'{heading}'"
            refusal (plain "lambda (mPa s)" "2") "the unit 'mPa s' does not suit lambda"
            refusal (plain "T (°C)" "20") "the unit '°C' does not suit T"
            refusal (plain "T" "2 ms") "the unit 'ms' needs a case in SI units"
            refusal (plain "radius" "2") "it has no unit"
            refusal (plain "radius (mm)" "2") "also needs field_V_m"
            refusal (plain "lambda,mu_ratio" "2,2") "gives lambda again"
            refusal (plain "field,Eq" "uniform,1") "contradicts"
            refusal (plain "field" "dipole") "'dipole' is not one of: uniform"
            refusal (plain "lambda" "1 | 2") "2 values for 1 drop"
            refusal (plain "separation,R_each" "4,1 | 2") "'3' is none of the values in R_each"
            refusal (plain "separation,drops" "6,0 0 2 1 | 0 0 -2 1") "put the drops elsewhere"
            refusal (physical "CaE" "0.1") "'0.1' contradicts"
            refusal (physical "ReE" "0.1") "'0.1' contradicts"
            refusal (physical "T (ms)" "2 s") "a column that is in ms"
            refusal ((sample "si").Replace("\n0.002", "\n[mm],,,,,,,,\n2")) "both in m and in mm"
        ]

[<Tests>]
let unread =
    testSequenced (
        test "The columns that a case table's task does not read are listed once" {
            inFolder (fun folder ->
                let input, output = Path.Combine(folder, "in.csv"), Path.Combine(folder, "out.csv")
                File.WriteAllText(input, "who,R,Q,CaE,T,flow note\nme,3,1,0,2,a\nyou,3,1,0,2,b")
                let options = { quiet with IsQuiet = false }
                let said = standardError (fun () -> CaseTable.runWith options [ "steady"; input; output ] |> ignore)
                let lines = said.Split '\n' |> Array.filter _.Contains("not read") |> Array.map _.Trim()
                Expect.equal lines [| $"{input}: these columns are not read: who, T, flow note." |] "the line"
                Expect.equal (column "flow note" (snd (readRows output))) [ "a"; "b" ] "the notes")
        }
    )
