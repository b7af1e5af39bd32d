/// Small frames for the tests of tables and figures.
module internal Ehd.Tests.Samples

open System
open System.Globalization
open Ehd

let numbers (name: string) (values: float list) =
    name, [| for value in values -> if Double.IsNaN value then Cell.Empty else Cell.Number value |]

let texts (name: string) (values: string list) =
    name, [| for value in values -> if value = "" then Cell.Empty else Cell.Text value |]

/// Two series of two cases, the last of which failed.
let sweep =
    Cells.toFrame
        [
            numbers "R" [ 2.0; 2.0; 2.0; 2.0 ]
            numbers "lambda" [ 1.0; 1.0; 1.0; 1.0 ]
            numbers "CaE" [ 0.03; 0.09; 0.03; 0.09 ]
            texts "eos" [ "clean"; "clean"; "linear"; "linear" ]
            numbers "beta" [ nan; nan; 1.0; 1.0 ]
            numbers "D" [ 0.1 + 0.2; 0.5; 0.4; nan ]
            numbers "error_estimate" [ 1.234e-10; 1e-9; 1e-9; nan ]
            texts "status" [ "ok"; "ok"; "ok"; "no steady shape" ]
            numbers "D_order1" [ 0.25; 0.45; 0.35; 0.6 ]
            numbers "error_order1" [ 0.035635; 0.11075812; 2e-8; nan ]
        ]

/// Means something in HTML, LaTeX, Markdown, CSV and OxyPlot.
let awkward = "<b>50% & \\x_{1}| \"$\", #"

let inGerman (action: unit -> 'T) =
    let before = CultureInfo.CurrentCulture
    CultureInfo.CurrentCulture <- CultureInfo "de-DE"

    try
        action ()
    finally
        CultureInfo.CurrentCulture <- before

let expectRefusal (part: string) (action: unit -> 'T) =
    Expecto.Expect.throwsC (action >> ignore) (fun error ->
        Expecto.Expect.stringContains error.Message part "the message")
