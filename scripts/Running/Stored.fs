namespace Ehd.Sweeps

open System
open System.Globalization
open Ehd

/// The keys of the store, which are parts of the form "name = value" with "; " between. Users' text is escaped in them.
module internal Keys =
    /// The key that another version of the numerics gives to the same case.
    let withNumerics (version: int) (key: string) : string =
        let name = "; numerics = "

        match ("; " + key).IndexOf(name, StringComparison.Ordinal) with
        | -1 -> key
        | at ->
            let digits = at + name.Length - 2
            key.Substring(0, digits) + string version + key.AsSpan(digits).TrimStart("0123456789").ToString()

    let parts (key: string) : (string * string) list =
        [
            for part in key.Split "; " do
                match part.Split(" = ", 2) with
                | [| name; value |] -> name, value
                | _ -> part, ""
        ]

/// A stored result or checkpoint, as far as its key and its rows tell.
[<Sealed>]
type internal Stored(key: string, rows: Row[]) =
    let parts = Keys.parts key
    let byName = parts |> List.groupBy fst |> List.map (fun (name, same) -> name, List.map snd same) |> Map
    let values (name: string) = defaultArg (byName.TryFind name) []
    let first (name: string) = List.tryHead (values name)

    member _.Parts: (string * string) list = parts
    member _.Rows: Row[] = rows

    /// The text of a part of the key, such as "eos" or "flow". A drop's own is that of the first drop.
    member _.Text(name: string) : string option = first name

    /// NaN if the part is absent or no number.
    member _.Number(name: string) : float =
        first name |> Option.bind (Cell.Text >> Numerals.ofCell) |> Option.defaultValue nan

    member _.Numerics: int =
        match Int32.TryParse(defaultArg (first "numerics") "", NumberStyles.None, CultureInfo.InvariantCulture) with
        | true, version -> version
        | _ -> Engine.Limits.NumericsVersion

    /// The name of the step in Study, or "checkpoint".
    member _.Step: string =
        match first "step", first "at" with
        | None, _ -> "checkpoint"
        | Some "measures", Some "steady" -> "steady"
        | Some "measures", Some "start" -> "velocities"
        | Some "measures", Some "finish" -> "final"
        | Some "measures", _ -> "evolve"
        | Some step, _ -> step.Split(' ').[0]

    /// A checkpoint has none.
    member _.Columns: string list =
        (defaultArg (first "columns") "").Split(' ', StringSplitOptions.RemoveEmptyEntries) |> List.ofArray

    /// Whether it is a run in time, or was measured on one.
    member this.IsRun: bool = this.Step = "checkpoint" || (first "T").IsSome

    member _.Drops: int = (values "drop").Length

    /// Whether a row has this text in any cell, as a branch has "fold".
    member _.Holds(text: string) : bool = rows |> Array.exists (_.Cells >> Array.contains (Cell.Text text))
