/// Theory beside the results in a frame.
module internal Ehd.Perturbation.Comparison

open System
open System.Collections.Generic

/// Adds a column for each of a theory's values, the relative errors if the frame has D, the reasons for gaps, and
/// the defaults that were assumed.
let add
    (names: (string * string option)[])
    (note: string)
    (theory: Row -> Result<float[], string>)
    (table: Table)
    : Deedle.Frame<int, string> =
    let values = Array.init names.Length (fun _ -> Array.create table.Count nan)
    let errors = Array.init names.Length (fun _ -> Array.create table.Count nan)
    let reasons: (string | null)[] = Array.create table.Count null
    let defaults: (string | null)[] = Array.create table.Count null
    let hasErrors = table.Has "D" && Array.exists (snd >> Option.isSome) names
    let assumptions = Assumptions.check table

    for row in 0 .. table.Count - 1 do
        let assumed = assumptions (table.Row row)

        match assumed |> Result.bind (fun _ -> theory (table.Row row)) with
        | Error reason -> reasons[row] <- reason
        | Ok found when not (Array.forall Double.IsFinite found) -> reasons[row] <- "the theory overflows a double"
        | Ok found ->
            let d = table.Number("D", row)

            if hasErrors && d = 0.0 then
                reasons[row] <- "D is 0, so it has no relative error"

            defaults[row] <- Option.toObj (Result.defaultValue None assumed)

            for i in 0 .. names.Length - 1 do
                values[i][row] <- found[i]
                errors[i][row] <- if d = 0.0 then nan else abs (d - found[i]) / abs d

    table.With
        [
            for i in 0 .. names.Length - 1 do
                fst names[i], values[i]
            for i in 0 .. names.Length - 1 do
                match snd names[i] with
                | Some name when hasErrors -> name, errors[i]
                | _ -> ()
        ]
    |> Table.withReasons note reasons
    |> Table.withReasons "assumed_note" defaults

/// The series in doubles. Cases that differ only in Ca_E share one derivation.
let sharedDerivation (order: int) : Problem<float> -> Solution<float> =
    let known = Dictionary<Problem<float>, Solution<float>>(HashIdentity.Structural)

    fun problem ->
        if not (known.ContainsKey problem) then
            known[problem] <- Derivation.solve (Arithmetic.doubles ()) order problem

        known[problem]

/// The sum of a series up to each of the orders.
let partialSums (orders: int[]) (caE: float) (coefficients: float[]) : float[] =
    let sums = Array.zeroCreate<float> coefficients.Length

    for k in 1 .. sums.Length - 1 do
        sums[k] <- sums[k - 1] + coefficients[k] * Math.Pow(caE, float k)

    Array.map (Array.get sums) orders
