/// Tells a column of labels from one of numbers, where its cells could be either.
module internal Ehd.Typing

open System
open System.Text.RegularExpressions

let private labelWords =
    set (
        [ "sample"; "specimen"; "id"; "label"; "name"; "run"; "batch"; "lot"; "code"; "tag"; "serial"; "trial"; "test" ]
        @ [ "case"; "set"; "series"; "group"; "experiment"; "exp"; "version"; "file"; "date"; "well"; "ref"; "drop" ]
        @ [ "note"; "notes"; "comment"; "comments"; "remark"; "remarks"; "key"; "figure"; "fig"; "probe" ]
    )

/// Whether a heading is that of labels. Its last word decides, so "sample no" is, and "sample mass" is not.
let isLabelHeading (heading: string) : bool =
    let words = Regex.Split(Regex.Replace(heading, "(?<=[a-z])(?=[A-Z])", " ").ToLowerInvariant(), @"[\s_.#-]+")

    words
    |> Array.filter (fun word -> not (List.contains word [ ""; "no"; "nr"; "number"; "num" ]))
    |> Array.tryLast
    |> Option.exists labelWords.Contains

/// Whether a cell is the very text that its number would be written as.
let isCanonical (cell: string) : bool =
    match Double.TryParse(cell, Globalization.NumberStyles.Float, Globalization.CultureInfo.InvariantCulture) with
    | true, number -> Double.IsFinite number && Cells.numberText number = cell
    | _ -> cell = "inf" || cell = "-inf"

/// Whole numbers with leading zeros, or with more digits than a double holds.
let private code = Regex "^(0[0-9]+|[0-9]{16,})$"

let private numbered = Regex "^[1-9][0-9]*[.,]0*[1-9][0-9]*$"

/// Whether numbers would lose what these cells say: 007 would be 7, or 1.10 the same as 1.1.
let areLabels (heading: string) (cells: string[]) : bool =
    let filled = cells |> Array.filter (Numerals.isMissing >> not)

    if isLabelHeading heading then
        not (Array.forall isCanonical filled)
    else
        let numberings = filled |> Array.filter numbered.IsMatch |> Array.distinct
        let wouldMerge = (numberings |> Array.distinctBy _.TrimEnd('0')).Length < numberings.Length
        wouldMerge || filled |> Array.exists (fun cell -> code.IsMatch cell && not (isCanonical cell))
