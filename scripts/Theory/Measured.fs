/// Coefficients taken from simulations: the Legendre modes of a shape, and series fitted to a sweep in Ca_E.
module internal Ehd.Perturbation.Measured

open System
open System.Globalization
open System.Text.RegularExpressions
open MathNet.Numerics.LinearAlgebra
open Ehd

let private numberCell (value: float) : Cell = if Double.IsFinite value then Cell.Number value else Cell.Empty

let private textCell (reasons: string list) : Cell =
    if reasons.IsEmpty then Cell.Empty else Cell.Text(String.Join("; ", List.distinct reasons))

/// The largest error that a group of rows states. Profiles state only their tolerance.
let private statedError (table: Table) (rows: int[]) : float =
    rows
    |> Array.map (fun row -> table.Number((if table.Has "error_estimate" then "error_estimate" else "tol"), row))
    |> Array.filter Double.IsFinite
    |> Array.fold max 0.0

/// A frame with a row for each group: the case that it shares, then its cells, and a note if any has one.
let private summary (table: Table) (cases: string list) (names: string list) (rows: (int[] * Cell list * Cell)[]) =
    Cells.toFrame
        [
            for name in cases do
                name, rows |> Array.map (fun (group, _, _) -> Table.shared table name group)
            for i, name in List.indexed names do
                name, rows |> Array.map (fun (_, cells, _) -> cells[i])
            if rows |> Array.exists (fun (_, _, note) -> not note.IsEmpty) then
                "theory_note", rows |> Array.map (fun (_, _, note) -> note)
        ]

/// The highest degree that is fitted to a meridian.
[<Literal>]
let private MaxDegree = 40

/// F₂ … F₈ of r(θ) − 1 by least squares, and the largest misfit.
let private modesOf (table: Table) (rows: int[]) : Result<float list, string> =
    let row = table.Row rows[0]
    let vector (words: string seq) = CreateVector.DenseOfEnumerable(Seq.map Setting.parse words)

    Setting.read row
    |> Result.bind (fun setting ->
        let centre = vector (Array.take 3 (Setting.sphere row))
        let axis = vector ((defaultArg (row "axis") "0 0 1").Split(' ', StringSplitOptions.RemoveEmptyEntries))

        let points =
            rows
            |> Array.map (fun i ->
                CreateVector.DenseOfEnumerable [ for name in [ "x"; "y"; "z" ] -> table.Number(name, i) ] - centre)
            |> Array.filter (fun point -> Double.IsNormal(point.L2Norm()))

        // Twice as many points as degrees keep the fit well conditioned at evenly spaced angles.
        let degree = min MaxDegree (points.Length / 2)

        if axis.Count <> 3 || not (Double.IsNormal(axis.L2Norm())) then
            Error "the axis must be three numbers, not all 0"
        elif degree < 8 then
            Error $"the modes need 16 or more points of a meridian, and there are {points.Length}"
        else
            let legendre = Legendre(Arithmetic.doubles (), degree)

            let angles =
                points |> Array.map (fun p -> acos (Math.Clamp(p.Normalize 2.0 * axis.Normalize 2.0, -1.0, 1.0)))

            let value (n: int) (angle: float) =
                Seq.sum (Seq.init (n + 1) (fun j -> legendre.Value(n)[j] * cos (float j * angle)))

            let basis = CreateMatrix.Dense(points.Length, degree + 1, fun i n -> value n angles[i])
            let height = CreateVector.DenseOfEnumerable [ for p in points -> p.L2Norm() / setting.Radius - 1.0 ]
            let modes = basis.QR().Solve height

            Ok
                [
                    modes[2]
                    modes[4]
                    modes[6]
                    modes[8]
                    max (statedError table rows) ((basis * modes - height).InfinityNorm())
                ])

let modes (table: Table) : Deedle.Frame<int, string> =
    let names = [ "F2"; "F4"; "F6"; "F8"; "error_estimate" ]
    let cases = Table.caseColumns table |> List.except [ "theta" ]
    let times = if table.Has "t" then [ "t" ] else []

    Table.groupBy (cases @ times) table
    |> Array.map (fun rows ->
        match modesOf table rows with
        | Ok values -> rows, List.map numberCell values, Cell.Empty
        | Error reason -> rows, List.map (fun _ -> Cell.Empty) names, Cell.Text reason)
    |> summary table (cases @ times) names

/// The column and the order of a coefficient: D2 is of D at order 2, and F4_1 of F4 at order 1.
let split (name: string) : string * int =
    let found = Regex.Match(name, "^(?:(?<column>D)|(?<column>F(?:0|[1-9]?[02468]))_)(?<order>[1-9][0-9]?)$")
    let order () = Int32.Parse(found.Groups["order"].Value, CultureInfo.InvariantCulture)

    if not found.Success || order () > Derivation.MaxOrder then
        invalidArg
            "coefficients"
            $"'{name}' is not a coefficient. Write Dk or Fn_k, such as D2 or F4_1, with an even n and an order k from 1 to {Derivation.MaxOrder}."

    found.Groups["column"].Value, order ()

let fit (names: string list) (table: Table) : Deedle.Frame<int, string> =
    let curves, holdsChi = Table.curvesAlong "CaE" table
    let derive = Comparison.sharedDerivation (names |> List.map (split >> snd) |> List.max)

    let assumptions = Assumptions.check table
    let caseOf (rows: int[]) = table.Row(rows |> Array.maxBy (fun row -> table.Number("CaE", row)))

    let problemOf (rows: int[]) =
        match assumptions (caseOf rows) |> Result.bind (fun _ -> Setting.read (caseOf rows)) with
        | Ok setting when setting.Problem.Regime.IsDiffusive && not holdsChi ->
            Error "the series holds χ fixed, so Pe must rise in step with CaE"
        | result -> result |> Result.map _.Problem

    let line (rows: int[]) (name: string) =
        let column, k = split name
        let problem = problemOf rows

        let points =
            rows
            |> Array.map (fun row -> table.Number("CaE", row), table.Number(column, row))
            |> Array.filter (fun (x, y) -> Double.IsFinite x && Double.IsFinite y)

        let fitted = Fit.coefficient points (statedError table rows) k
        // A mode above the highest of its order is 0.
        let derived =
            problem |> Result.map (fun p -> defaultArg ((Derivation.byName p.Harmonic (derive p)).TryFind name) 0.0)

        let published = problem |> Result.bind (fun p -> Published.coefficient p name k)
        let results = [ published; derived; Result.map fst fitted; Result.map snd fitted ]

        let reasons =
            results
            |> List.choose (function
                | Error reason -> Some reason
                | Ok _ -> None)

        let assumed = assumptions (caseOf rows) |> Result.defaultValue None |> Option.toList
        rows, Cell.Text name :: List.map (Result.defaultValue nan >> numberCell) results, textCell (reasons @ assumed)

    [|
        for rows in curves do
            for name in names -> line rows name
    |]
    |> summary
        table
        (Table.caseColumns table |> List.except [ "CaE" ])
        [ "coefficient"; "published"; "derived"; "fitted"; "fit_error" ]

/// The slope of ln(error) against ln(Ca_E) for each sweep and each column error_order{k}.
let rates (table: Table) : Deedle.Frame<int, string> =
    let line (rows: int[]) (k: int) =
        let error (row: int) = table.Number($"error_order{k}", row)

        // An error that is not well above the simulation's own says nothing about the theory.
        let isResolved (row: int) = error row * abs (table.Number("D", row)) > 10.0 * statedError table [| row |]

        let points =
            [| for row in Array.filter isResolved rows -> log (table.Number("CaE", row)), log (error row) |]
            |> Array.distinctBy fst

        if points.Length < 2 then
            rows, [ Cell.Number(float k); Cell.Empty ], Cell.Text "a rate needs two errors above the simulation's own"
        else
            let struct (_, slope) = MathNet.Numerics.Fit.Line(Array.map fst points, Array.map snd points)
            rows, [ Cell.Number(float k); Cell.Number slope ], Cell.Empty

    let orders = [ 1 .. Derivation.MaxOrder ] |> List.filter (fun k -> table.Has $"error_order{k}")

    if orders.IsEmpty then
        invalidArg "frame" "Theory.rates needs the errors that Theory.compare adds to a frame with D."

    [|
        for rows in fst (Table.curvesAlong "CaE" table) do
            for k in orders -> line rows k
    |]
    |> summary table (Table.caseColumns table |> List.except [ "CaE" ]) [ "order"; "rate" ]
