module internal Ehd.Tests.Tables.Support

open System
open System.IO
open System.Text
open Ehd

let sample (name: string) = Path.Combine(AppContext.BaseDirectory, "data", name)

let withFile (action: string -> 'T) =
    let folder = Directory.CreateTempSubdirectory "ehd"

    try
        action (Path.Combine(folder.FullName, "table.csv"))
    finally
        folder.Delete true

let loadBytes (bytes: byte[]) =
    withFile (fun path ->
        File.WriteAllBytes(path, bytes)
        fst (Measurements.read path))

let load (text: string) = loadBytes (Encoding.UTF8.GetBytes text)

/// A cell's number, read as a case table reads it.
let numberAt (sheet: Sheet) (row: SheetRow) (column: string) =
    let reading: Sweeps.Reading = { Mark = sheet.DecimalMark; Convert = id }

    match Sheet.text sheet row column with
    | None -> Ok None
    | Some cell -> Sweeps.Form.number.Read reading cell |> Result.map Some |> Result.mapError (Sheet.locate row column)

let numbers (values: float list) = [| for value in values -> Cells.ofValue value |]

let texts (values: string list) = [| for value in values -> Cells.ofValue value |]
