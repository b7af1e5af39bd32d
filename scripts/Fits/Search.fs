namespace Ehd.Fits

open System
open System.Collections.Generic
open Ehd.Sweeps
open MathNet.Numerics.LinearAlgebra
open MathNet.Numerics.Optimization

/// One measured number.
[<NoComparison; NoEquality>]
type internal Datum =
    {
        /// From 1.
        Row: int
        Site: Site
        Value: float
        /// NaN if the table has no error bars.
        Error: float
    }

/// How a search ended.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Ending =
    | Minimum of Linearisation
    | Failed of status: string * reason: string * last: Linearisation option

/// Least squares by MathNet's Levenberg-Marquardt method, on a model that has no result in some places.
[<Sealed>]
type internal Search(model: Model, data: Datum[]) =
    static let maxTrials = 200

    /// The longest step in a coordinate. A longer one may leap over the nearest minimum, or to cases that are slow to fail.
    static let reach = 1.0

    let axes = model.Axes
    let sigmas = data |> Array.map (fun datum -> if Double.IsNaN datum.Error then 1.0 else datum.Error)
    let known = Dictionary<float[], Result<Prediction, string>[]>(HashIdentity.Structural)
    let clamp (point: float[]) = Array.map2 Coordinate.clamp axes point

    /// Central differences err by h² and by tolerance/h.
    let step = Math.Clamp(Math.Cbrt(Predictions.tolerance model model.Case.Spec), 1e-3, 0.05)

    let predictAll (points: float[] list) =
        let fresh = points |> List.distinct |> List.filter (known.ContainsKey >> not)
        let trials = fresh |> List.map (Array.map2 Coordinate.value axes)

        List.iter2
            (fun point found -> known[point] <- found)
            fresh
            (Predictions.at model (Array.map _.Site data) trials)

    let predict (point: float[]) =
        predictAll [ point ]
        known[point]

    let working (point: float[]) = predict point |> Array.indexed |> Array.filter (snd >> Result.isOk) |> Array.map fst
    let works (point: float[]) = (working point).Length = data.Length

    let values (part: Prediction -> float) (point: float[]) =
        let numbers = predict point |> Array.map (Result.map part >> Result.defaultValue nan)
        CreateVector.DenseOfArray(Array.map2 (/) numbers sigmas)

    let observed = CreateVector.DenseOfArray(Array.map2 (fun (datum: Datum) sigma -> datum.Value / sigma) data sigmas)

    let moved (point: float[]) (axis: int) (distance: float) =
        clamp (Array.updateAt axis (point[axis] + distance) point)

    let failure (point: float[]) =
        Array.zip data (predict point)
        |> Array.pick (function
            | datum, Error reason -> Some $"row {datum.Row}: {reason}"
            | _ -> None)

    /// A side on which the model has no result, or that is past a bound, gives way to the point itself.
    let linearise (point: float[]) : Linearisation option =
        let sides = Array.init axes.Length (fun axis -> moved point axis -step, moved point axis step)

        predictAll
            [
                for below, above in sides do
                    yield! [ below; above ]
            ]

        let usable (side: float[]) = if works side then side else point
        let pairs = sides |> Array.map (fun (below, above) -> usable below, usable above)

        if pairs |> Array.exists (fun (below, above) -> below = above) then
            None
        else
            let derivative (axis: int) (below: float[], above: float[]) =
                (values _.Value above - values _.Value below) / (above[axis] - below[axis])

            let jacobian = CreateMatrix.DenseOfColumnVectors(Array.mapi derivative pairs)
            let residuals = observed - values _.Value point
            let pull = jacobian.TransposeThisAndMultiply residuals

            let isHeld (axis: int) =
                point[axis] <= Coordinate.lowest axes[axis] && pull[axis] < 0.0
                || point[axis] >= Coordinate.highest axes[axis] && pull[axis] > 0.0

            Some
                {
                    Point = point
                    Residuals = residuals
                    Jacobian = jacobian
                    Free = Array.init axes.Length id |> Array.filter (isHeld >> not)
                    Tolerance = (values _.Tolerance point).L2Norm()
                    Noise = (values _.Noise point).L2Norm()
                    Step = step
                }

    /// Whether the minimum is within this many standard errors, or within the solver's tolerance.
    let isWithin (distance: float) (local: Linearisation) =
        let variance = max (Linearisation.scatter local) (if Double.IsNaN data[0].Error then 0.0 else 1.0)
        Linearisation.gain local <= distance * distance * variance + local.Tolerance * local.Tolerance

    let mutable trials = 0
    let mutable obstacle = None

    /// One run of the optimiser, which knows no bounds: past one, the model is that at the bound. Gives the best point.
    let descend (start: float[]) =
        let best = ref start
        let misfit (point: float[]) = (observed - values _.Value point).L2Norm()

        // The optimiser measures its steps against its position, so that starts at 1.
        let unbounded (position: Vector<float>) = Array.mapi (fun axis u -> u + (position[axis] - 1.0)) start
        let refused = CreateVector.Dense(data.Length, 1e100)

        let evaluate (position: Vector<float>) (_: Vector<float>) =
            let point = clamp (unbounded position)

            if trials >= maxTrials || Array.exists2 (fun a b -> not (abs (a - b) <= reach)) point best.Value then
                refused
            else
                trials <- trials + 1

                if works point then
                    best.Value <- List.minBy misfit [ best.Value; point ]
                    values _.Value point
                else
                    obstacle <- Some point
                    refused

        // It stops where the gradient is zero, which is how it learns that the minimum is near enough.
        let differentiate (position: Vector<float>) (_: Vector<float>) =
            let asked = unbounded position

            match linearise best.Value with
            | Some local when not (isWithin 0.003 local) ->
                let isMovable (axis: int) = Array.contains axis local.Free && asked[axis] = (clamp asked)[axis]
                local.Jacobian.MapIndexed(fun _ axis slope -> if isMovable axis then slope else 0.0)
            | _ -> CreateMatrix.Dense<float>(data.Length, axes.Length)

        let objective =
            ObjectiveFunction.NonlinearModel(Func<_, _, _> evaluate, Func<_, _, _> differentiate, observed, observed)

        let optimiser = LevenbergMarquardtMinimizer(1e-4, 0.0, 1e-7, 0.0, maxTrials)
        optimiser.FindMinimum(objective, Array.create axes.Length 1.0) |> ignore
        best.Value

    /// A fresh run frees an unknown that went past its bound and is now drawn back.
    let rec minimise (point: float[]) =
        let next = descend point
        if next = point || trials >= maxTrials then next else minimise next

    /// The nearest point along an axis at which the model has more results.
    let probe (point: float[]) =
        [ 0.5; 1.0; 2.0; 4.0 ]
        |> Seq.map (fun distance ->
            let around =
                [
                    for axis in 0 .. axes.Length - 1 do
                        for sign in [ -1.0; 1.0 ] -> moved point axis (sign * distance)
                ]

            predictAll around
            around |> List.maxBy (working >> Array.length))
        |> Seq.tryFind (fun other -> (working other).Length > (working point).Length)

    member private _.Minimise(point: float[]) : float[] = minimise point

    /// A point at which every datum has a result. A fit to those that have one usually leads there.
    member private this.Enter(point: float[]) : Result<float[], string> =
        let some = working point

        if some.Length = data.Length then
            Ok point
        else
            let nearer =
                if some.Length = 0 then point else Search(model, Array.map (Array.get data) some).Minimise point

            if (working nearer).Length > some.Length then
                this.Enter nearer
            else
                match probe point with
                | Some other -> this.Enter other
                | None -> Error(failure point)

    /// Searches from the case's own values.
    member this.Run() : Ending =
        match this.Enter(axes |> Array.map (fun axis -> Coordinate.ofValue axis axis.Start)) with
        | Error reason ->
            Ending.Failed("no start", $"No values near the start give a result for every row ({reason}).", None)
        | Ok start ->
            let point = minimise start
            let isNear (other: float[]) = Array.forall2 (fun a b -> abs (a - b) < 0.1) point other

            // The solver's noise may stop the search a little short of its aim.
            match linearise point, Option.filter isNear obstacle with
            | Some local, _ when isWithin 0.1 local -> Ending.Minimum local
            | local, Some beyond ->
                let reason = $"The data lead to values at which the model has no result ({failure beyond})."
                Ending.Failed("not converged", reason, local)
            | None, None -> Ending.Failed("not converged", "The model has no results round the best values.", None)
            | local, None ->
                let reason = $"No minimum was found in {trials} steps. Try another start, or a lower Tolerance."

                Ending.Failed("not converged", reason, local)

    /// The model's value for each datum, at a point that the search has found.
    member _.Fitted(point: float[]) : float[] =
        predict point |> Array.map (Result.map _.Value >> Result.defaultValue nan)

    /// The number of sets of values that were tried.
    member _.Evaluations: int = known.Count
