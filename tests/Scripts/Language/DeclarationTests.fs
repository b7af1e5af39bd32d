module Ehd.Tests.Language.DeclarationTests

open System
open System.IO
open Expecto
open Ehd
open Ehd.Sweeps
open Ehd.Tests.Language.Support

let private beside (name: string) = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, name))

/// A parameter's line in the manual's table.
let private manualRow (parameter: Declared) =
    let code (text: string) = "`" + text.Replace("{", "").Replace("}", "").Replace("|", "\\|") + "`"
    let isNumber = parameter.Patterns = Form.number.Patterns || parameter.Patterns = Form.wholeNumber.Patterns

    let unit =
        match parameter.Dimension with
        | Dimension.Pure -> ""
        | Dimension.Physical symbol -> symbol
        | other -> (string other).ToLowerInvariant()

    let values =
        [ (if isNumber then "" else String.Join(", ", List.map code parameter.Patterns)); parameter.Range ]
        |> List.filter ((<>) "")

    [
        code parameter.Name + (if parameter.IsPerDrop then " †" else "")
        (if parameter.Patterns.IsEmpty then "" else code parameter.Column)
        parameter.Meaning
        unit
        String.Join("; ", values)
        parameter.Default
        String.Join(", ", parameter.Spellings)
    ]
    |> fun cells -> "| " + String.Join(" | ", cells) + " |"

[<Tests>]
let declarations =
    testList
        "Declarations"
        [
            test "every case of version 0.1.0 keeps its key, and its functions their order" {
                let recorded = (beside "keys-0.1.0.txt").Split([| ' '; '\n' |], StringSplitOptions.RemoveEmptyEntries)

                for digest, case in List.zip (List.ofArray recorded) ReleasedCases.all do
                    let labels = Derived.functions case.Spec |> List.map _.Label

                    let key = Keys.withNumerics 1 (Description.key case.Spec)
                    let text = String.concat "; " (key :: Description.timesKey case.Spec :: labels)

                    Expect.equal (ReleasedCases.digest text) digest text
            }
            test "tables and the theory know the columns of the dimensionless parameters, and no others" {
                let declared =
                    Derived.parameters
                    |> List.filter (fun parameter -> not (parameter.Shown.IsNever || parameter.Role.IsPhysical))
                    |> List.map _.Column
                    |> List.except Description.bookkeeping

                Expect.equal (List.except Columns.parameters declared) [] "to add to scripts/Tables/Columns.fs"
                Expect.equal (List.except declared Columns.parameters) [] "to take out of scripts/Tables/Columns.fs"
            }
            test "a new parameter is in the key and the frame only away from its default" {
                let catalogue = Catalogue()
                let bond = { Declaration.create "Bo" "Bo" Form.number "" with Default = Default.Value 0.0 }
                let slot = catalogue.OfDrop bond
                let declared = catalogue.All.Head
                let specs = [ for value in [ None; Some 0.0; Some -0.0; Some 0.25 ] -> slot.Put value Spec.initial ]
                Expect.equal (List.map declared.Key specs) [ []; []; []; [ "Bo = 0.25" ] ] "the key"
                Expect.equal (List.map declared.IsDefault specs) [ true; true; true; false ] "the column"
            }
            test "no two parameters share a name or a place in the key" {
                let names = Derived.parameters |> List.map _.Name
                Expect.equal (List.distinct names) names "the names"

                let places =
                    [
                        for p in Derived.parameters do
                            if p.KeyPlace |> Option.exists ((>) Int32.MaxValue) then
                                p.IsPerDrop, p.KeyPlace
                    ]

                Expect.equal (List.distinct places) places "the places"
            }
            test "the manual's table is that of the declarations" {
                let firstSection = ((beside "parameters.md").ReplaceLineEndings("\n").Split "\n## ")[0]
                let written = firstSection.Split '\n' |> Array.filter _.StartsWith("| `") |> List.ofArray
                let declared = List.map manualRow Derived.parameters
                let missing = String.Join('\n', List.except written declared)
                Expect.isTrue (written = declared) $"docs/parameters.md lacks these rows, or has others:\n{missing}\n"
            }
            test "the theory looks at all physics, if only to say that it does not cover it" {
                let throughOthers = [ "flow_rate"; "seed"; "gravity" ]

                let keyed =
                    [
                        for p in Derived.parameters do
                            if p.Role.IsPhysics && p.KeyPlace.IsSome then
                                p.Column
                    ]

                Expect.isEmpty
                    (List.except (Ehd.Perturbation.Setting.columns @ throughOthers) keyed)
                    "what Theory.compare ignores"
            }
            test "a declaration's label is that of reports" {
                let label = Reports.Labels.ofColumn
                Expect.equal (label "CaE") [ Reports.Variable "Ca"; Reports.Subscript "E" ] "CaE"
                Expect.equal (label "dt") [ Reports.Plain "Δ"; Reports.Variable "t" ] "dt"
                Expect.equal (label "time_tol") [ Reports.Plain "time_tol" ] "time_tol"
            }
        ]

[<Tests>]
let order =
    testList
        "Run in any order"
        [
            test "a case keeps how it runs through every change" {
                let case =
                    Case.drop
                    |> Run.quietly
                    |> Case.set R 3.0
                    |> Run.threads 1
                    |> Case.field Field.quadrupole
                    |> Run.timeLimit 5.0
                    |> Case.measure [ Quantity.area ]
                    |> Run.store "kept"
                    |> Case.set Q 2.0

                let expected: RunOptions =
                    { Threads = Some 1; TimeLimit = Some 5.0; Store = Some(Some "kept"); IsQuiet = true }

                Expect.equal (Sweep.over CaE [ 0.1 ] case).Options expected "the options"
                Expect.equal (Case.get R case, Case.get Eq case) (3.0, 1.0) "the values"
                Expect.equal (case |> Run.withoutStore |> Case.get Q) 2.0 "read after Run"
            }
            test "after a sweep, Case.set changes every case, and Case.get is refused" {
                let sweep = prolate |> Sweep.over R [ 1.0; 2.0 ] |> Run.quietly |> Case.set Q 4.0
                let frame = sweep |> Sweep.zip CaE [ 0.1; 0.2 ] |> Sweep.toFrame
                Expect.equal (numbers "Q" frame, numbers "CaE" frame) ([ 4.0; 4.0 ], [ 0.1; 0.2 ]) "the columns"
                refuses "a sweep of 2" (fun () -> Case.get R sweep)
            }
            test "where no case is asked for, the result is a sweep" {
                let quiet = prolate |> Run.quietly
                let annotated: Sweep = Run.quietly prolate

                Expect.equal
                    (List.map Sweep.count [ quiet; annotated; Sweep.over R [ 1.0; 2.0 ] prolate ])
                    [ 1; 1; 2 ]
                    "counts"
            }
        ]
