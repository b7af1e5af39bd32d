/// What the columns of a result frame mean.
module internal Ehd.Columns

/// The columns that say which case a row is, in the order in which they are reported.
let parameters: string list =
    [ "R"; "Q"; "lambda"; "CaE"; "Eu"; "Eq"; "ReE"; "eos"; "beta"; "xs"; "Pe"; "axis"; "drops"; "flow" ]
    @ [ "schedule"; "initial"; "T"; "tol"; "p"; "symmetry" ]

/// Results that a user's own table may hold too.
let results: string list =
    [ "D"; "t"; "drop"; "x"; "y"; "z"; "Gamma"; "gamma"; "Gamma_pole"; "CaE_critical"; "status"; "message" ]
