/// How frames hold many drops. A list of them all in every row would grow as the square of their number, so each row has
/// its own drop's place instead, and the lists give way to a count and a hash that tells one case from another.
module internal Ehd.Sweeps.Crowds

open System
open System.Text.RegularExpressions
open Ehd

/// The most drops that every row of a frame lists.
let mostListed: int = 128

/// A row's own drop at time 0.
let startColumns: string list = [ "start_x"; "start_y"; "start_z"; "start_radius" ]

let startCells (drop: DropSpec option) : (string * Cell) list =
    match drop with
    | Some own -> [ own.Center.X; own.Center.Y; own.Center.Z; own.Radius ] |> List.map Cell.Number
    | None -> List.map (fun _ -> Cell.Empty) startColumns
    |> List.zip startColumns

/// What stands for the drops of an arrangement, which its own columns tell from others.
let counted (count: int) : string = if count = 1 then "1 drop" else $"{count} drops"

/// What stands for a list with bars between its parts.
let summary (list: string) : string =
    let hash = Security.Cryptography.SHA256.HashData(Text.Encoding.UTF8.GetBytes list)
    counted (list.AsSpan().Count '|' + 1) + " #" + Convert.ToHexStringLower(hash, 0, 6)

let private summaryForm = Regex "^([0-9]{1,9}) drops?( #[0-9a-f]{12})?$"

/// The number of drops, if a cell stands for them.
let countIn (cell: string) : int option =
    let found = summaryForm.Match cell
    if found.Success then Some(int found.Groups[1].Value) else None

/// A cell as a table or a label shows it to a reader, who has no use for a long list, or for all the digits of a box.
let brief (column: string) (text: string) : string =
    let short (side: float) = side.ToString("G7", Globalization.CultureInfo.InvariantCulture)

    match (if column = "box" then sidesIn (Cell.Text text) else Ok None) with
    | Ok(Some sides) -> String.Join(' ', List.map short [ sides.X; sides.Y; sides.Z ])
    | _ when text.AsSpan().Count '|' < 12 -> text
    | _ when column = "members" -> String.Join('|', text.Split('|', 13)[..11]) + "| …"
    | _ when column = "drops" || column = "drop_names" || column.EndsWith("_each", StringComparison.Ordinal) ->
        summary text
    | _ -> text
