module Ehd.Tests.CaseTables.PositionTests

open System.IO
open Expecto
open Ehd
open Ehd.Sweeps
open Ehd.Tests.Language.Support
open Ehd.Tests.Geometry.ArrangementTests
open Ehd.Tests.CaseTables.Commands
open Ehd.Tests.CaseTables.RoundTripTests

let private loading (text: string) (case: Case) (check: (unit -> Case) -> unit) =
    inFolder (fun folder ->
        let path = Path.Combine(folder, "drops.csv")
        File.WriteAllText(path, text)
        check (fun () -> case |> Run.quietly |> Positions.load path))

let private gives (text: string) (case: Case) (expected: Case) =
    loading text case (fun load -> Expect.equal (fullKey (load ()).Spec) (fullKey expected.Spec) text)

let private pair = [ Drop.at (0.0, 0.0, 1.5); Drop.at (4.0, -2.0, 0.0) |> Drop.radius 0.5 ]

[<Tests>]
let positions =
    testList
        "Positions from a file"
        [
            test "the usual headings, or none, give the same drops" {
                for text in
                    [
                        "x,y,z,radius\n0,0,1.5,1\n4,-2,0,0.5"
                        "X;Y;Z;r;note\n0;0;1,5;1;a\n4;-2;0;0,5;b"
                        "Centre z,x_center,y0,Diameter\n1.5,0,0,2\n0,4,-2,1"
                        "# from a camera\n0 0 1.5 1\n4 -2 0 0.5\n"
                        "drop,x,y,z,a\n1,0,0,1.5,1\n2,4,-2,0,0.5"
                    ] do
                    gives text prolate (Case.set Drops pair prolate)
            }
            test "a drop has its own name and parameters, and takes the rest from its case" {
                let first =
                    pair[0] |> Drop.named "007" |> Drop.set R 10.0 |> Drop.set Surfactant (Surfactant.linear 0.5)

                let second = pair[1] |> Drop.set Lambda 2.0 |> Drop.set Shape (Shape.ellipsoid 1.0 1.0 1.2)

                let text =
                    "name,x,y,z,r,R,λ,eos,beta,shape\n007,0,0,1.5,1,10,,linear,0.5,\n,4,-2,0,0.5,,2,,,ellipsoid 1 1 1.2"

                gives text prolate (Case.set Drops [ first; second ] prolate)
            }
            test "lengths with units are converted in a case in SI units" {
                for text in
                    [
                        "x (mm),y_mm,z [µm],radius\n0,0,3000,2 mm\n8,-4,0,1 mm"
                        "x,y,z,radius\nmm,mm,mm,mm\n0,0,3,2\n8,-4,0,1"
                    ] do
                    gives text silicone (Case.set Drops pair silicone)

                loading "x (mm),y (mm),z (mm),radius\n0,0,3,2" silicone (refuses "column radius: it has no unit")
            }
            test "a saved frame gives its drops again" {
                let case = packed (Arrangement.random 10) 0.1 |> Case.set Box Box.none |> Case.set SizeSpread 0.2
                gives (csv (Sweep.toDrops case)) prolate case
            }
            test "what has two readings, or none, is refused with its place" {
                for text, expected in
                    [
                        "x,y,radius\n0,0,1", "no column z"
                        "x,y,z\n0,0,0\n4,,0", "row 3, column y: a value is required"
                        "x,y,z\n0,0,0\n4,abc,0", "row 3, column y"
                        "x,y,z,R\n0,0,0,2", "R could be the radius"
                        "x,y,z,radius,diameter\n0,0,0,1,2", "both give the size"
                        "x,y,z,lamda\n0,0,0,2", "looks like lambda"
                        "x,y,z,raduis\n0,0,0,2", "looks like radius"
                        "x,y,z,CaE\n0,0,0,2", "belongs to the whole case"
                        "x (mm),y,z\n1,0,0", "needs a case in SI units"
                        "x,y,z,r,q\n0,0,0,2,1", "r could be the ratio"
                        "x,y,z\ninf,0,0", "must be finite"
                        "name,x,y,z\na,0,0,0\nb,5,0,0\nTotal,5,0,0", "row 4 looks like a summary"
                        "1 0 0 5\n2 4 0 5\n3 8 0 5", "it has no header"
                        "x,y,z\n", "from 1 to 10000"
                    ] do
                    loading text prolate (refuses expected)
            }
            test "a case table names a file beside itself" {
                inFolder (fun folder ->
                    let path (name: string) = Path.Combine(folder, name)
                    File.WriteAllText(path "my drops.csv", "x,y,z,radius\n0,0,1.5,1\n4,-2,0,0.5")
                    File.WriteAllText(path "in.csv", "R,Q,CaE,positions\n3,1,0.1,my drops.csv\n3,1,0.1,absent.csv")

                    match casesIn (path "in.csv") with
                    | Ok [ Ok spec; Error [ fault ] ] ->
                        Expect.equal (fullKey spec) (fullKey (Case.set Drops pair prolate).Spec) "the key"
                        Expect.stringContains fault "absent.csv: there is no such file" "the fault"
                    | other -> failtest $"%A{other}")
            }
        ]
