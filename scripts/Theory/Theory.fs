namespace Ehd

open Fractions
open Ehd.Perturbation

/// <summary>
/// Theory for one drop, derived with no help from the engine. R, Q and λ are the drop's value over the medium's.
/// Coefficients are named Dk and Fn_k, after D = Σ Dk Ca_Eᵏ and r = 1 + Σ Fn_k Ca_Eᵏ Pₙ(cos θ).
/// Where no theory applies to a row of a frame, its cells are empty and a note column gives the reason.
/// </summary>
[<RequireQualifiedAccess>]
module Theory =

    let private requireOrder (limit: int) (order: int) : unit =
        if order < 1 || order > limit then
            invalidArg (nameof order) $"order = {order}, but it must be from 1 to {limit}."

    let private checkedOrders (limit: int) (orders: int list) : int[] =
        if orders.IsEmpty then
            invalidArg (nameof orders) "Name at least one order, as in [ 1; 2 ]."

        List.iter (requireOrder limit) orders
        Array.ofList (List.distinct orders)

    /// <summary>
    /// Adds the steady D to each order k (up to 12) as <c>D_order{k}</c> and, if the frame has D, the relative error
    /// |D − D_theory|/|D| as <c>error_order{k}</c>. Reasons go to <c>theory_note</c>, and the defaults taken for
    /// absent parameters to <c>assumed_note</c>.
    /// </summary>
    let compare (orders: int list) (frame: Deedle.Frame<int, string>) : Deedle.Frame<int, string> =
        let orders = checkedOrders Derivation.MaxOrder orders
        let derive = Comparison.sharedDerivation (Array.max orders)
        let names = orders |> Array.map (fun k -> "D_order" + string k, Some("error_order" + string k))

        let theory (row: Row) =
            match Setting.readWithCaE row with
            | Ok(setting, caE) -> Ok(Comparison.partialSums orders caE (derive setting.Problem).D)
            | Error reason -> Error reason

        Comparison.add names "theory_note" theory (Table frame)

    /// <summary>
    /// As <c>compare</c>, to order 1 or 2, with the formulas as the paper prints them, errors included. Adds
    /// <c>D_published_order{k}</c> and <c>published_error_order{k}</c>. Reasons go to <c>published_note</c>.
    /// </summary>
    let comparePublished (orders: int list) (frame: Deedle.Frame<int, string>) : Deedle.Frame<int, string> =
        let orders = checkedOrders 2 orders
        let names = orders |> Array.map (fun k -> $"D_published_order{k}", Some $"published_error_order{k}")

        let sums (setting: Setting, caE: float) =
            match Published.coefficient setting.Problem "D1" 1, Published.coefficient setting.Problem "D2" 2 with
            | Ok first, Ok second -> Ok(Comparison.partialSums orders caE [| 0.0; first; second |])
            | Error reason, _
            | _, Error reason -> Error reason

        Comparison.add names "published_note" (Setting.readWithCaE >> Result.bind sums) (Table frame)

    /// Adds the relative errors of the paper's table, on its six cases, as `printed_error_order1` and `…2`.
    let printedErrors (frame: Deedle.Frame<int, string>) : Deedle.Frame<int, string> =
        let table = Table frame
        let first, second = Array.create table.Count nan, Array.create table.Count nan
        let assumptions = Assumptions.check table

        for row in 0 .. table.Count - 1 do
            match assumptions (table.Row row) |> Result.bind (fun _ -> Setting.read (table.Row row)) with
            | Ok setting ->
                for errors in Option.toList (PrintedTable.errors setting) do
                    first[row] <- errors[0]
                    second[row] <- errors[1]
            | Error _ -> ()

        table.With [ "printed_error_order1", first; "printed_error_order2", second ]

    /// Why the paper's table differs from the computed one.
    let printedErrorsNote: string =
        "The printed errors are those of Sorgentone, Tornberg and Vlahovska. They differ because the paper's "
        + "second-order quadrupole coefficients are wrong, and because its simulated D, for a reason that is not known, "
        + "is not the converged one (docs/model.md)."

    /// <summary>
    /// Adds the first-order D at the times in the column t, for a sphere in a field that is on from t = 0, as
    /// <c>D_transient</c>. Reasons go to <c>transient_note</c>.
    /// </summary>
    let transient (frame: Deedle.Frame<int, string>) : Deedle.Frame<int, string> =
        let table = Table frame
        table.Require("t", "Theory.transient")

        let theory (row: Row) =
            match Setting.readWithCaE row, Option.map Setting.parse (row "t") with
            | Error reason, _ -> Error reason
            | Ok(setting, caE), Some t when t >= 0.0 && t < infinity -> Ok [| Transient.deformation setting caE t |]
            | _ -> Error "t must be a finite number, at least 0"

        Comparison.add [| "D_transient", None |] "transient_note" theory table

    /// <summary>
    /// Adds the spheroidal model of a covered drop at Pe = ∞ in the uniform field, which holds at large deformation, as
    /// <c>D_spheroidal</c> and <c>error_spheroidal</c>. Reasons go to <c>spheroidal_note</c>.
    /// </summary>
    let spheroidal (frame: Deedle.Frame<int, string>) : Deedle.Frame<int, string> =
        let theory (row: Row) =
            Setting.readWithCaE row
            |> Result.bind (fun (setting, caE) -> Spheroid.deformation setting.Problem caE)
            |> Result.map Array.singleton

        Comparison.add [| "D_spheroidal", Some "error_spheroidal" |] "spheroidal_note" theory (Table frame)

    /// <summary>
    /// A frame's cases again, without results, at 201 values over the range of one column; CaE and t start at 0.
    /// Pass it to <c>compare</c>, <c>transient</c> or <c>spheroidal</c> for the smooth curves of a figure.
    /// </summary>
    let curves (column: string) (frame: Deedle.Frame<int, string>) : Deedle.Frame<int, string> =
        let table = Table frame
        table.Require(column, "Theory.curves")
        Curves.along column table

    /// <summary>
    /// Turns meridian profiles into one row a case, with the coefficients <c>F2</c>, <c>F4</c>, <c>F6</c> and
    /// <c>F8</c> of r = 1 + Σ Fn Pₙ(cos θ), for <c>fit</c>.
    /// </summary>
    let modes (profiles: Deedle.Frame<int, string>) : Deedle.Frame<int, string> =
        let table = Table profiles

        for name in [ "x"; "y"; "z" ] do
            table.Require(name, "Theory.modes")

        Measured.modes table

    /// <summary>
    /// Fits coefficients, such as "D2" or "F4_1", to each sweep in Ca_E that a frame holds. The result has a row for
    /// each sweep and <c>coefficient</c>, with <c>published</c>, <c>derived</c>, <c>fitted</c> and <c>fit_error</c>.
    /// </summary>
    let fit (coefficients: string list) (frame: Deedle.Frame<int, string>) : Deedle.Frame<int, string> =
        if coefficients.IsEmpty then
            invalidArg (nameof coefficients) """Name at least one coefficient, as in [ "D1"; "D2" ]."""

        let table = Table frame

        for name in "CaE" :: List.map (Measured.split >> fst) coefficients do
            table.Require(name, "Theory.fit")

        Measured.fit coefficients table

    /// <summary>
    /// The power of Ca_E at which each error from <c>compare</c> falls, by least squares on logarithmic axes. The result
    /// has a row for each sweep and <c>order</c>, whose <c>rate</c> tends to the order as Ca_E → 0.
    /// </summary>
    let rates (compared: Deedle.Frame<int, string>) : Deedle.Frame<int, string> =
        let table = Table compared
        table.Require("CaE", "Theory.rates")
        Measured.rates table

    /// <summary>
    /// The coefficients up to an order (at most 12) as exact fractions, for a case that is given as in a case table:
    /// <c>Theory.exact 4 [ "R", "2"; "Q", "0.01"; "lambda", "1/3" ]</c>. Decimals are exact.
    /// </summary>
    let exact (order: int) (case: (string * string) list) : Map<string, Fraction> =
        requireOrder Derivation.MaxOrder order
        let cells = Map [ for name, text in case -> name, text.Trim() ]

        for name in cells.Keys do
            if not (List.contains name Setting.columns) then
                invalidArg
                    (nameof case)
                    $"""'{name}' is not a parameter. They are {String.concat ", " Setting.columns}."""

        let row = cells.TryFind >> Option.filter ((<>) "")

        match Setting.read row with
        | Error reason -> invalidArg (nameof case) $"Theory.exact: {reason}."
        | Ok setting when order > Exact.rationalOrders setting ->
            invalidArg
                (nameof case)
                "Langmuir coefficients contain ln(1 − xs) from order 3 on, and at any order if Pe is finite, so they are not fractions. Theory.compare takes them in doubles."
        | Ok setting -> Derivation.byName setting.Problem.Harmonic (Exact.solve order row setting)

    /// The result columns of the case table's `theory` task.
    let internal exactColumns: string list = [ "D1"; "D2"; "D3"; "D4"; "F2_2"; "F4_2"; "F6_2"; "F8_2" ]

    /// The cells of those columns and a remark, or the reason why there are none.
    let internal exactRow (row: string -> string option) : Result<string list * string, string> =
        Setting.read row |> Result.bind (Exact.cells row)

    /// <summary>
    /// The coefficients as closed forms in R, Q and lambda, up to order 3 (2 with diffusion). A surfactant may add
    /// B = |γ′(1)|, c = xₛ/(1 − xₛ) and chi; the linear equation of state has B = β and c = 0.
    /// </summary>
    let formulas (order: int) (field: TheoryField) (surface: TheorySurface) : Map<string, Formula> =
        let regime = Symbolic.regime surface
        requireOrder (Symbolic.maxOrder regime) order
        Symbolic.formulas order (Symbolic.harmonic field) regime

    /// The closed forms as the paper prints them, errors included. Its clean drop has λ = 1, and its β̃ is B.
    let published (field: TheoryField) (surface: TheorySurface) : Map<string, Formula> =
        match Published.formulas (Symbolic.harmonic field) (Symbolic.regime surface) with
        | Ok formulas -> formulas
        | Error reason -> invalidArg (nameof surface) $"Theory.published: {reason}."
