namespace Ehd.Fits

open System
open Ehd.Sweeps
open MathNet.Numerics.Distributions

/// What a fit says of one unknown. The numbers are NaN unless the status is ok.
type internal Estimate =
    {
        Value: float
        StandardError: float
        /// The 95 % interval.
        Interval: float * float
        /// With each unknown, in order.
        Correlations: float[]
        Status: string
        Message: string
    }

/// Turns a minimum into values with errors, for those unknowns that the data fix.
module internal Estimates =
    let undetermined: string = "not determined"
    let atBound: string = "at bound"

    let without (axes: Coordinate[]) (status: string) (message: string) : Estimate =
        let correlations = Array.create axes.Length nan

        {
            Value = nan
            StandardError = nan
            Interval = nan, nan
            Correlations = correlations
            Status = status
            Message = message
        }

    let private confused (axes: Coordinate[]) (name: string) (others: string) =
        without
            axes
            undetermined
            $"The data cannot tell {name} from {others}. Fix one, or measure under other conditions."

    /// Error bars are taken as true standard deviations. Without them the residuals give one, for all points.
    let ofMinimum (axes: Coordinate[]) (hasErrorBars: bool) (local: Linearisation) : Estimate[] =
        let freedom, resolution = Linearisation.freedom local, Linearisation.resolution local

        // No error is claimed to be below what the solver's tolerance allows.
        let variance =
            max
                (if hasErrorBars then 1.0 else Linearisation.scatter local)
                (local.Tolerance ** 2.0 / float local.Residuals.Count)

        let quantile =
            if hasErrorBars then
                Normal.InvCDF(0.0, 1.0, 0.975)
            else
                StudentT.InvCDF(0.0, 1.0, float (max 1 freedom), 0.975)

        let inverse = lazy (Linearisation.inverse local)
        let place (axis: int) = Array.IndexOf(local.Free, axis)
        let entry (a: int) (b: int) = inverse.Value[place a, place b]
        let correlation (a: int) (b: int) = if a = b then 1.0 else entry a b / sqrt (entry a a * entry b b)
        let value (axis: int) = Coordinate.value axes[axis] local.Point[axis]
        let error (axis: int) (spread: float) = Coordinate.slope axes[axis] local.Point[axis] * sqrt (variance * spread)

        let isVague (axis: int) (spread: float) = not (error axis spread <= max (abs (value axis)) axes[axis].Size)
        let sensitivity (axis: int) = local.Jacobian.Column(axis).L2Norm()
        let isVagueAlone (axis: int) = isVague axis (sensitivity axis ** -2.0)
        let hasEffect (axis: int) = sensitivity axis > resolution && not (isVagueAlone axis)

        let opened =
            local.Free
            |> Array.filter (fun axis ->
                Linearisation.blindness local (place axis) > 0.01 || isVague axis (entry axis axis))

        // One that moves in step with an open unknown has no better an error, whatever the straight line says.
        let isFixed (axis: int) =
            place axis >= 0 && opened |> Array.forall (fun other -> abs (correlation axis other) < 0.95)

        let partners (axis: int) (least: float) =
            local.Free
            |> Array.filter (fun other -> other <> axis && hasEffect other && abs (correlation axis other) > least)
            |> Array.map (fun other -> axes[other].Name)
            |> String.concat " and "

        let estimate (axis: int) (own: Coordinate) =
            if isVagueAlone axis then
                without axes undetermined $"The data hardly depend on {own.Name}, near the values that fit them."
            elif not (hasEffect axis) then
                let cause = $"The data hardly depend on {own.Name}: its effect is within the solver's error."
                without axes undetermined $"{cause} If it should have one, lower the Tolerance."
            elif place axis < 0 then
                let bound = Print.number (value axis)
                without axes atBound $"The data press {own.Name} against its bound of {bound}, and it is held there."
            elif not (isFixed axis) then
                let others =
                    match partners axis 0.3 with
                    | "" -> "the other unknowns"
                    | names -> names

                confused axes own.Name others
            else
                let best, spread = value axis, error axis (entry axis axis)

                {
                    Value = best
                    StandardError = spread
                    Interval = max own.Low (best - quantile * spread), min own.High (best + quantile * spread)
                    Correlations =
                        Array.init axes.Length (fun other -> if isFixed other then correlation axis other else nan)
                    Status = Row.ok
                    Message =
                        match partners axis 0.99 with
                        | "" -> ""
                        | others ->
                            $"The data can hardly tell {own.Name} from {others}: their correlation is beyond ±0.99."
                }

        Array.mapi estimate axes

    /// An open unknown may have drifted to where it no longer acts, and there the others look better known than they
    /// are. So the fit is repeated with it held at its start. If that fits as well, they must stay in their intervals.
    let crossCheck (model: Model) (data: Datum[]) (local: Linearisation) (estimates: Estimate[]) : Estimate[] =
        let variance = if Double.IsNaN data[0].Error then Linearisation.scatter local else 1.0

        let check (current: Estimate[]) (held: int) =
            let others = Array.removeAt held model.Axes

            let confirm (rival: Linearisation) (axis: int) (estimate: Estimate) =
                let place = if axis < held then axis else axis - 1
                let low, high = estimate.Interval
                let isOutside (value: float) = value < low || value > high

                if estimate.Status = Row.ok && isOutside (Coordinate.value others[place] rival.Point[place]) then
                    confused model.Axes others[place].Name model.Axes[held].Name
                else
                    estimate

            if estimates[held].Status <> undetermined || current |> Array.forall (fun e -> e.Status <> Row.ok) then
                current
            else
                match Search({ model with Axes = others }, data).Run() with
                | Ending.Minimum rival when
                    Linearisation.chiSquare rival < Linearisation.chiSquare local + 4.0 * variance
                    ->
                    Array.mapi (confirm rival) current
                | _ -> current

        let confirmed = Seq.fold check estimates (seq { 0 .. estimates.Length - 1 })
        let keep (other: Estimate) (correlation: float) = if other.Status = Row.ok then correlation else nan
        confirmed |> Array.map (fun e -> { e with Correlations = Array.map2 keep confirmed e.Correlations })

    /// Warns if the error bars would leave so large a χ² less than once in a thousand times. If the residuals are also
    /// five times the bars, the errors would mean nothing, and the fit has failed.
    let judge (axes: Coordinate[]) (local: Linearisation) (estimate: Estimate) : Estimate =
        let chiSquare, freedom = Linearisation.chiSquare local, Linearisation.freedom local
        let shown = chiSquare.ToString("G4", Globalization.CultureInfo.InvariantCulture)

        let warning =
            $"χ² is {shown} for {freedom} degrees of freedom: the model misses the data, "
            + "the error bars are too small, or another start has a better minimum."

        if freedom < 1 || ChiSquared.CDF(float freedom, chiSquare) <= 0.999 then
            estimate
        elif estimate.Status = Row.ok && chiSquare > 25.0 * float freedom then
            without axes "poor fit" warning
        else
            { estimate with Message = $"{estimate.Message} {warning}".TrimStart() }
