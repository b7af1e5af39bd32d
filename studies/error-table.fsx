// How far are the first- and second-order theories from the steady drop in a quadrupole field?
// R and Q are the drop's conductivity and permittivity over the medium's.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Ehd

let errors =
    Case.drop
    |> Case.field Field.quadrupole
    |> Case.set R 2.0
    |> Case.set Q 0.01
    |> Sweep.over Surfactant [ Surfactant.clean; Surfactant.linear 1.0 ]
    |> Sweep.over CaE [ 0.03; 0.06; 0.09 ]
    |> Study.steady
    |> Theory.compare [ 1; 2 ]
    |> Theory.printedErrors

Report.create "Errors of the theory in a quadrupole field"
|> Report.tableOf
    [ "eos"; "CaE"; "D"; "error_order1"; "error_order2"; "printed_error_order1"; "printed_error_order2" ]
    "|D − D_theory| / D, beside the values that the paper prints"
    errors
|> Report.note Theory.printedErrorsNote
|> Report.write "error-table"
