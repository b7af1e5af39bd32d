// Lac and Homsy's families of steady shapes (J. Fluid Mech. 590, 2007), at λ = 1. Where a branch has folds, a drop
// jumps at one field as it is raised and at another as it is lowered. Their R is the inverse of ours.
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let drop r q = Case.drop |> Case.set R r |> Case.set Q q |> Case.set Tolerance 1e-4 |> Case.measure [ Quantity.zMax ]

// Their D takes the breadth at the waist, and ours the greatest.
let withTheirD = Data.derive "D_waist" (fun row -> (row "z_max" - row "waist") / (row "z_max" + row "waist"))

let families =
    Study.size
        [
            drop 10.0 0.1, 0.4, [ 0.2; 0.3; 0.335 ]
            drop 10.0 1.37, 0.42, [ 0.3; 0.36; 0.38 ]
            drop 10.0 5.0, 0.7, [ 0.3; 0.5; 0.7 ]
            drop 25.0 50.0, 0.46, [ 0.2; 0.3; 0.45 ]
        ]
        [ (drop 10.0 1.37, 0.2, [ 0.1; 0.2 ]) ]

let raised = Sweep.concat [ for case, _, fields in families -> Sweep.over CaE fields case ]
let branches = [ for case, highest, _ in families -> case |> Study.branch highest |> withTheirD ]

let title case = $"R = {Case.get R case}, Q = {Case.get Q case}"

let curve (case, _, fields) branch =
    branch
    |> Figure.lines "CaE" [ "D_waist" ]
    |> Figure.groupBy []
    |> Figure.overlay "field raised" "CaE" "D_waist" (case |> Sweep.over CaE fields |> Study.steady |> withTheirD)
    |> Figure.overlay "folds" "CaE" "D_waist" (Data.where "stability" "fold" branch)
    |> Figure.yLabel "D, with the breadth at the waist"
    |> Figure.title (title case)

let outlines (case, _, fields) =
    case |> Sweep.over CaE fields |> Study.sections At.steady |> Figure.sections |> Figure.title (title case)

let report =
    Report.create "Families of steady shapes"
    |> Report.figure
        "shape-families-branches"
        (Figure.panels 2 (List.map2 curve families branches)
         |> Figure.caption "Branches from the sphere, round their folds, and the states that a rising field reaches.")
    |> Report.figure
        "shape-families-outlines"
        (Figure.panels 2 (List.map outlines families) |> Figure.caption "The drops in a slowly rising field.")
    |> Report.tableOf
        [ "R"; "Q"; "CaE"; "D"; "D_waist"; "aspect_ratio"; "tip_curvature" ]
        "The same drops"
        (raised |> Study.steady |> withTheirD)

List.indexed branches
|> List.fold (fun report (index, branch) -> Report.data $"shape-families-branch-{index + 1}" branch report) report
|> Report.write "shape-families"
