// Fits a drop's tension and viscosity to its deformation in time, at three field strengths.
// The data are synthetic: Ehd's own runs, with seeded noise. To fit your own, name a table with the same columns:
//     dotnet fsi studies/fit.fsx mine.csv
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

open Deedle
open Ehd

let tension, viscosity, noise = 5e-3, 1.0, 1e-3

let drop =
    Case.drop
    |> Case.set SI.Radius 2e-3
    |> Case.set SI.Tension tension
    |> Case.set SI.DropViscosity viscosity
    |> Case.set SI.MediumViscosity 0.5
    |> Case.set SI.DropConductivity 4e-10
    |> Case.set SI.MediumConductivity 4e-11
    |> Case.set SI.DropPermittivity 4.0
    |> Case.set SI.MediumPermittivity 3.0
    |> Case.set Tolerance 1e-5

let synthetic () =
    let random = System.Random 1
    let gaussian () = sqrt (-2.0 * log (1.0 - random.NextDouble())) * System.Double.CosPi(2.0 * random.NextDouble())
    let seconds = Range.linear 0.2 (Study.size 3.0 0.6) (Study.size 15 3)

    let filmed (field: float) =
        let case = drop |> Case.set SI.FieldStrength field
        let unit = (Sweep.toFrame case).GetColumn<float>("time_unit_s").GetAt 0
        case |> Case.set Times [ for time in seconds -> time / unit ]

    Sweep.concat (List.map filmed (Study.size [ 7e4; 1e5; 1.25e5 ] [ 1e5 ]))
    |> Study.evolve
    |> Data.derive "field (kV/cm)" (fun row -> row "field_V_m" / 1e5)
    |> Data.derive "t (s)" (fun row -> row "t" * row "time_unit_s")
    |> Data.derive "D" (fun row -> row "D" + noise * gaussian ())
    |> Data.derive "D_error" (fun _ -> noise)
    |> Frame.sliceCols [ "field (kV/cm)"; "t (s)"; "D"; "D_error" ]

let data, title, origin =
    match Array.tryItem 1 fsi.CommandLineArgs with
    | Some file -> Data.load file, "", $"The data are from {file}."
    | None ->
        let truth = $"a tension of {tension} N/m and a drop viscosity of {viscosity} Pa s"

        synthetic (),
        "Synthetic data",
        $"The data are synthetic, not measured: runs with {truth}, and noise of {noise} in D."

let fit =
    drop
    |> Case.set SI.Tension 8e-3
    |> Case.set SI.DropViscosity 0.3
    |> Fit.run [ Unknown.free SI.Tension; Unknown.free SI.DropViscosity ] [ Quantity.D ] data

Report.create "A fit of the tension and the drop's viscosity"
|> Report.note origin
|> Report.table "The fitted values" (Fit.values fit)
|> Report.table "Their correlations" (Fit.correlations fit)
|> Report.figure
    "fit-deformation"
    (Fit.figure fit |> Figure.title title |> Figure.caption "The data, the fit and the residuals.")
|> Report.data "fit-residuals" (Fit.residuals fit)
|> Report.write "fit"
