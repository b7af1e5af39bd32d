// At what frequency does an oblate drop turn prolate? Its charge has no time to gather, and it becomes a dielectric.
// The frequency is ω ε₀/σ₀, and Ca_E is based on the field's rms value.
// R, Q and λ are the drop's conductivity, permittivity and viscosity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let r, q = 2.0, 6.0
let drop = Case.drop |> Case.set R r |> Case.set Q q |> Case.set CaE 0.2

let shapes =
    drop |> Sweep.over Frequency (Range.log 0.02 20.0 (Study.size 19 3)) |> Study.steady |> Theory.compare [ 1; 3 ]

let curves = shapes |> Theory.curves "frequency" |> Theory.compare [ 1; 3 ]

let deformation =
    shapes |> Figure.plot "frequency" [ "D" ] |> Figure.withCurves [ "D_order1"; "D_order3" ] curves |> Figure.logX

// Above Re_E = 0 each period is resolved. Here the drop takes about three of them to respond.
let run = drop |> Case.set Frequency 0.2 |> Case.set Times (Range.linear 0.0 (Study.size 1.0 0.1) (Study.size 401 5))
let inTime = run |> Sweep.over ReE [ 0.0; 0.004 ] |> Study.evolve |> Figure.lines "t" [ "D" ]

let figure =
    Figure.panels 2 [ deformation; inTime ]
    |> Figure.caption "The steady D of the averaged model, and that model beside a run that resolves each period."

let round = drop |> Case.set Frequency (ClosedForm.sphericalFrequency r q 1.0) |> Study.steady

Report.create "A drop in an alternating field"
|> Report.figure "alternating-field" figure
|> Report.tableOf [ "frequency"; "D"; "D_order1"; "D_order3" ] "The steady deformation." shapes
|> Report.tableOf [ "frequency"; "D"; "error_estimate" ] "At the closed form's frequency, the drop stays round." round
|> Report.write "alternating-field"
