/// Checks a fit before anything is solved, and lists its data.
module internal Ehd.Fits.Setup

open System
open Ehd
open Ehd.Sweeps

let private maxUnknowns = 20
let private maxRows = 10_000

let private refuse (message: string) : 'T = raise (StudyException message)

let private checkRequest (unknowns: Unknown list) (quantities: Quantity list) (rows: int) (spec: Spec) =
    let faults =
        [
            yield! Within.check (Within.between 1 maxUnknowns) "The number of unknowns" unknowns.Length
            yield! Within.check (Within.between 1 maxRows) "The number of rows to fit" rows

            if quantities.IsEmpty || List.contains Quantity.time quantities then
                "A fit needs the quantities that were measured, such as [ Quantity.D ]. The time is not one."

            for name, count in
                List.countBy
                    id
                    (List.map (fun (u: Unknown) -> string u.Parameter) unknowns @ List.map string quantities) do
                if count > 1 then
                    $"The fit names {name} {count} times."

            if (Checkpoint.Get spec).IsSome then
                "A fit runs many cases, so they cannot share the case's Checkpoint."
        ]

    if not faults.IsEmpty then
        refuse (String.Join(" ", faults))

let model (unknowns: Unknown list) (quantities: Quantity list) (data: Deedle.Frame<int, string>) (case: Case) : Model =
    checkRequest unknowns quantities data.RowCount case.Spec
    let table = Observations.read (Units.areUsed case.Spec) quantities (Cells.ofFrame data)
    let axes = unknowns |> List.map (Coordinate.create case.Spec) |> Array.ofList

    for heading, source, _ in table.Conditions do
        for axis in axes do
            if axis.Name = source.Parameter.Column then
                refuse $"{axis.Name} is to be fitted, but the column '{heading}' of the measurements sets it."

    let isArranged (_, source: Source, _) =
        List.contains source.Parameter.Name [ string Drops; string Separation; string Arrangement ]

    // With one drop, a column "drop" numbers the experiments.
    if table.Drops.IsSome && (Derived.drops case.Spec).Length = 1 && not (List.exists isArranged table.Conditions) then
        { Case = case; Table = { table with Drops = None; Unused = "drop" :: table.Unused }; Axes = axes }
    else
        { Case = case; Table = table; Axes = axes }

let private starts (model: Model) = model.Axes |> Array.map _.Start

/// Every row and quantity, with the heading of an empty cell that it needs, if there is one.
let data (model: Model) : (Datum * string option)[] =
    let table = model.Table

    [|
        for row in 0 .. table.RowCount - 1 do
            let conditions = [ for _, _, cells in table.Conditions -> cells[row] ]
            let spec = lazy (Predictions.assign model (starts model) (Some conditions))
            let drop = table.Drops |> Option.map (fun cells -> Cells.text cells[row])

            for measured in table.Measured do
                let time = table.Time |> Option.map (fun times -> times.Values[row])
                let error = measured.Errors |> Option.map (fun bars -> bars[row])

                let site =
                    {
                        Conditions = conditions
                        Time = defaultArg time nan
                        Drop = defaultArg drop ""
                        Measured = measured
                    }

                let datum =
                    { Row = row + 1; Site = site; Value = measured.Series.Values[row]; Error = defaultArg error nan }

                let gaps =
                    [
                        if Double.IsNaN datum.Value then
                            measured.Series.Heading
                        if Option.exists Double.IsNaN error then
                            "its error bar"
                        if Option.exists Double.IsNaN time then
                            table.Time.Value.Heading
                        if drop = Some "" then
                            "drop"

                        // A clean drop needs no beta, and a column that is empty throughout says nothing.
                        for heading, source, cells in table.Conditions do
                            if
                                cells[row].IsEmpty
                                && cells |> Array.exists (_.IsEmpty >> not)
                                && source.Parameter.Applies spec.Value
                            then
                                heading
                    ]

                datum, List.tryHead gaps
    |]

let private dropFaults (spec: Spec) (site: Site) =
    let names = Derived.dropNames spec
    let isShared = List.contains site.Measured.Quantity [ Quantity.gap; Quantity.distance; Quantity.distanceRate ]

    if site.Drop = "" && names.Length > 1 && not isShared then
        [ $"The case has {names.Length} drops, so a column 'drop' must say which was measured." ]
    elif site.Drop <> "" && not (Array.contains site.Drop names) then
        [ $"""The case has no drop '{site.Drop}', only {String.Join(", ", names)}.""" ]
    else
        []

/// Raises an error if the data are too few, or if a row's case is not valid at the start or on both sides of it.
let check (model: Model) (used: Datum[]) : unit =
    let hasErrorBars = model.Table.Measured.Head.Errors.IsSome
    let needed = model.Axes.Length + (if hasErrorBars then 0 else 1)

    if used.Length < needed then
        let unknowns, values = Progress.counted model.Axes.Length "unknown", Progress.counted needed "measured value"
        let kind = if hasErrorBars then "" else " without error bars"
        refuse $"A fit of {unknowns}{kind} needs at least {values}, and the table has {used.Length}."

    for _, group in used |> Array.groupBy _.Site.Conditions do
        let sites = Array.map _.Site group
        let spec, faults = Predictions.case model (starts model) sites

        for fault in faults @ List.collect (dropFaults spec) (List.ofArray sites) do
            refuse $"Nothing was run, because the case of row {group[0].Row} is not valid: {fault}"

        for index, axis in Array.indexed model.Axes do
            let beside (distance: float) =
                let value = Coordinate.value axis (Coordinate.ofValue axis axis.Start + distance)

                if value = axis.Start then
                    None
                else
                    Some(snd (Predictions.case model (Array.updateAt index value (starts model)) sites))

            match List.choose beside [ -1e-3; 1e-3 ] with
            | (fault :: _) :: others when List.forall (List.isEmpty >> not) others ->
                refuse $"{axis.Name} cannot be fitted: {fault}"
            | _ -> ()
