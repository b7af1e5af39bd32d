/// What Ehd writes, given back as a case table.
module Ehd.Tests.CaseTables.RoundTripTests

open System
open System.IO
open System.Text.RegularExpressions
open Expecto
open Ehd
open Ehd.Sweeps
open Ehd.Tests.Language
open Ehd.Tests.Language.Support
open Ehd.Tests.CaseTables.Commands

let csv (frame: Frame) =
    Report.create "cases"
    |> Report.table "" frame
    |> Report.render "cases"
    |> snd
    |> List.find (fst >> (=) "cases.csv")
    |> snd

/// A random value in a parameter's range, made from nothing but its declaration.
let private draw (random: Random) (parameter: Declared) (spec: Spec) : Spec -> Spec =
    let number (_: Match) =
        match random.Next 6 with
        | 0 -> 0.0
        | 1 -> float (random.Next 40)
        | 2 -> -random.NextDouble()
        | 3 -> 10.0 ** (24.0 * random.NextDouble() - 12.0)
        | 4 -> Math.Round(10.0 * random.NextDouble(), 3)
        | _ -> random.NextDouble()
        |> Print.number

    let attempt (_: int) =
        let pattern = parameter.Patterns[random.Next parameter.Patterns.Length]

        parameter.Read Form.plainly (Regex.Replace(pattern, "{[^}]*}", MatchEvaluator number))
        |> Result.toOption
        |> Option.filter (fun change -> (parameter.Faults "" (change spec)).IsEmpty)

    Seq.init 1000 attempt |> Seq.pick id

let private randomCase (random: Random) =
    let physical, others = Vocabulary.readable |> List.partition _.Role.IsPhysical
    let maybe (isWanted: bool) (parameter: Declared) (spec: Spec) = if isWanted then draw random parameter spec else id
    let shared = others |> List.fold (fun spec parameter -> maybe (random.Next 3 = 0) parameter spec spec) Spec.initial
    let vary (spec: Spec) (parameter: Declared) = maybe (parameter.IsRequired || random.Next 2 = 0) parameter spec spec

    let inSI =
        Seq.initInfinite (fun _ -> List.fold vary shared physical) |> Seq.filter (Units.densityFaults >> List.isEmpty)

    let spec = if random.Next 4 = 0 then Units.convert (Seq.head inSI) else shared

    let own (drop: DropSpec) (parameter: Declared) =
        let isWanted = parameter.IsPerDrop && random.Next 4 = 0
        Spec.changeOwn (maybe isWanted parameter (Spec.ofDrop spec drop)) drop

    if isArranged spec then
        Drops.Put None spec
    else
        Drops.Set [ for drop in Derived.drops spec -> Drop(List.fold own drop others) ] spec

let private backAgain (cases: Case list) =
    let keys = cases |> Sweep.concat |> Sweep.toFrame |> csv |> keysOf
    Expect.equal keys.Length cases.Length keys.Head
    keys

[<Tests>]
let properties =
    testList
        "Cases to a table and back"
        [
            test "random cases over every declared parameter keep their keys" {
                let random = Random 11
                let specs = List.init 1500 (fun _ -> randomCase random)

                for spec, key in List.zip specs (backAgain (List.map Case specs)) do
                    Expect.equal key (fullKey spec) "the key"

                // A parameter that the table lost would go unnoticed if it never mattered.
                for parameter in Vocabulary.readable do
                    let matters (spec: Spec) =
                        let changed = draw random parameter spec spec
                        let settle = if parameter.Role.IsPhysical then Units.convert else id
                        not (parameter.IsDefault spec) && fullKey (settle changed) <> fullKey spec

                    Expect.isTrue (List.exists matters specs) $"{parameter.Name} never changed a key"
            }
            test "cases made in scripts keep their keys, or are refused by their functions' labels" {
                for case, key in List.zip ReleasedCases.all (backAgain ReleasedCases.all) do
                    match Derived.functions case.Spec with
                    | [] -> Expect.equal key (fullKey case.Spec) "the key"
                    | functions ->
                        Expect.stringContains key "label of a function" "the refusal"
                        Expect.isTrue (functions |> List.exists (fun f -> key.Contains f.Label)) key
            }
        ]

let private quick = prolate |> Case.set Tolerance 1e-4 |> Case.set Points 3

let private covered =
    quick |> Case.set Surfactant (Surfactant.linear 0.5) |> Case.set Pe 5.0 |> Case.field (Field.combined 1.0 0.0)

let private unequal =
    let small = Drop.at (0.0, 0.0, 4.0) |> Drop.named "small" |> Drop.radius 0.5 |> Drop.set R 10.0
    quick |> Case.set Drops [ small |> Drop.set Surfactant (Surfactant.linear 1.0); Drop.at (0.0, 0.0, 0.0) ]

let private timed = unequal |> Case.set Times [ 0.01; 0.02 ] |> Case.set Schedule (Schedule.offAt 0.01)

[<Tests>]
let frames =
    let keyOf (case: Case) = Description.key case.Spec

    let caseKeys (frame: Frame) =
        match casesOf (csv frame) with
        | Ok rows ->
            rows |> List.map (Result.map Description.key >> Result.defaultWith (String.concat " ")) |> List.distinct
        | Error fault -> [ fault ]

    let returns (name: string) (step: Sweep -> Frame) (case: Case) =
        test name { Expect.equal (caseKeys (allOk (step (afresh case)))) [ keyOf case ] "the cases" }

    let everything = Case.measure (List.except [ Quantity.time ] Quantity.all)

    testList
        "Frames as case tables"
        [
            returns "steady" Study.steady (everything covered)
            returns "with theory" (Study.steady >> Theory.compare [ 1; 2 ]) covered
            returns "evolve" Study.evolve (everything timed)
            returns "final" Study.final timed
            returns "velocities" Study.velocities (unequal |> Case.set Separation 5.0)
            returns "profiles" (Study.profiles At.steady) covered
            returns "sections" (Study.sections At.finish) timed
            returns "surfaces" (Study.surfaces At.start) unequal
            returns "fields" (Study.fields At.start [ 2.0, 0.0, 0.0; 0.0, 0.0, 0.1 ]) unequal
            returns "critical" (Study.critical 0.3) (quick |> Case.set R 1e6)
            test "vtk" {
                inFolder (fun folder ->
                    Expect.equal (caseKeys (Study.vtk At.start folder (afresh unequal))) [ keyOf unequal ] "the cases")
            }
            test "branch and convergence give the case of each row" {
                let branch = Study.branch 0.1 (afresh quick)

                Expect.equal
                    (caseKeys branch)
                    [ for ca in numbers "CaE" branch -> keyOf (Case.set CaE ca quick) ]
                    "branch"

                let study = Study.convergence At.steady (Refine.degree [ 5; 7 ]) [ Deviation.shape ] (afresh quick)
                Expect.equal (caseKeys study) [ for p in [ 5; 7 ] -> keyOf (Case.set Degree p quick) ] "convergence"
            }
            test "a whole store gives its cases" {
                inFolder (fun store ->
                    let sheared = quick |> Case.set Flow Flow.extension |> Case.set FlowRate 0.1
                    Study.steady (storedIn store covered) |> ignore
                    Study.velocities (storedIn store sheared) |> ignore
                    Study.evolve (storedIn store timed) |> ignore
                    Study.critical 0.05 (storedIn store quick) |> ignore
                    let expected = List.map keyOf [ covered; sheared; timed; Case(CaE.Put None quick.Spec) ]
                    Expect.equal (List.sort (caseKeys (ResultStore.load store))) (List.sort expected) "the cases")
            }
            test "a user's own columns may have any name" {
                for name in [ "field"; "viscosity"; "shape"; "r"; "Ca"; "tolerance"; "radius"; "surfactant" ] do
                    let frame = quick |> Sweep.variants name [ "low", id; "high", Case.set Lambda 2.0 ] |> Sweep.toFrame
                    Expect.equal (caseKeys frame) [ keyOf quick; keyOf (Case.set Lambda 2.0 quick) ] name
            }
            test "a row about one of several drops gets that drop's results, twice over" {
                let frame = Study.final (afresh timed)
                let _, header, rows = run "evolve" (csv frame)
                Expect.equal (column "D" rows) (texts "D" frame) "D"
                let output = Csv.render header [ for row in rows -> Array.map (fun name -> row[name]) header ]
                let _, sameHeader, again = run "evolve" output
                Expect.equal (sameHeader, again) (header, rows) "the output, given back"
            }
            test "a frame of version 0.1.0 has its drops' own values in separate rows" {
                let code, _, rows = run "velocity" (sample "pairs-0.1.0")
                Expect.equal (code, rows.Length) (0, 4) "the exit code and the rows"
                let _, recorded = readRows (Path.Combine(AppContext.BaseDirectory, "cases", "pairs-0.1.0.csv"))
                List.iter2 (fun old now -> near 1e-6 (parse old) (parse now)) (column "uz" recorded) (column "uz" rows)
                let lines = (sample "pairs-0.1.0").Split '\n'
                let shuffled = String.concat "\n" [ for line in [ 0; 1; 3; 2; 4 ] -> lines[line] ]
                Expect.stringContains (keysOf shuffled).Head "no longer in the order" "sorted by drop"
            }
        ]
