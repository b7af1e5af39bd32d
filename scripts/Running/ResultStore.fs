namespace Ehd.Sweeps

open System
open System.Text.RegularExpressions
open Ehd

/// A stored entry as rows of a frame. Its key is the only record of its parameters.
module internal StoredRows =
    let private unescaped (text: string) =
        Regex.Replace(text, "'([^']*)'", fun found -> Uri.UnescapeDataString found.Groups[1].Value)

    /// A user's function stands in a key as its quoted label and a few of its values.
    let private labelOf (text: string) = unescaped (text.Split(' ').[0])

    /// A part of a key under the columns that the steps' frames have for it.
    let private columnsOf (step: string) (name: string, text: string) : (string * string) list =
        match name, text.Split ' ' with
        | ("step" | "columns" | "numerics" | "drop"), _ -> []
        | "symmetry", _ -> [ name, text ]
        | _, [| "none" |] -> [ name, "" ]
        | "CaE", _ when step = "branch" || step = "critical" -> [ "CaE_max", text ]
        | "ellipsoid", _ -> [ "initial", "ellipsoid " + text ]
        | ("radial" | "mapped" | "Gamma"), _ -> [ "initial", labelOf text ]
        | "amplitude", _ -> [ "schedule", labelOf text ]
        | "perturbation", [| size; seed |] -> [ name, size; "seed", seed ]
        | _ -> [ name, unescaped text ]

    let private cells (step: string) (parts: (string * string) list) =
        [
            for name, texts in parts |> List.collect (columnsOf step) |> List.groupBy fst do
                let text = String.Join((if name = "stop" then " or " else ", "), List.map snd texts)
                name, (if Typing.isCanonical text then Cell.Number(Numerals.value text) else Cells.ofValue text)
        ]

    /// The parts before the first drop, those of each drop, and the case's, which start with CaE.
    let private sections (stored: Stored) =
        let until (name: string) (parts: (string * string) list) =
            List.splitAt (List.takeWhile (fst >> (<>) name) parts).Length parts

        let nextDrop (parts: (string * string) list) =
            match parts with
            | [] -> None
            | first :: rest ->
                let own, later = until "drop" rest
                Some(first :: own, later)

        let before, rest = until "drop" stored.Parts
        let drops, after = until "CaE" rest
        before, Array.unfold nextDrop drops, after

    /// The columns that list the drops' names, and each parameter in which they differ. `names` has "" for no name.
    let private lists (shorten: string -> string) (names: string[]) (materials: (string * Cell) list[]) =
        let listed (parts: seq<string>) = Cell.Text(shorten (String.Join(" | ", parts).Trim()))

        [
            for column in materials |> Seq.collect (List.map fst) |> Seq.distinct do
                let text (own: (string * Cell) list) =
                    own |> List.tryFind (fst >> (=) column) |> Option.map (snd >> Cells.text) |> Option.defaultValue ""

                let texts = Array.map text materials

                if Array.exists ((<>) texts[0]) texts then
                    Description.eachColumn column, listed texts

            if Array.exists ((<>) "") names then
                Description.namesColumn, listed (Seq.map Description.escapeName names)
        ]

    /// Each row's parameters and results. `origin` is the cells that say where the entry came from.
    let ofEntry
        (history: History)
        (origin: (string * Cell) list)
        (entry: Entry)
        : ((string * Cell) list * (string * Cell) list)[] =
        let stored = Stored(entry.Key, entry.Rows)
        let step, columns, objection = stored.Step, stored.Columns, History.objection history stored
        let before, drops, after = sections stored
        let words = drops |> Array.map (fun parts -> (snd parts.Head).Split ' ')
        let places = words |> Array.map (Array.truncate 4 >> String.concat " ") |> String.concat " | "

        let given = words |> Array.map (fun own -> if own.Length > 4 then unescaped own[4] else "")
        let names = given |> Array.mapi (fun index name -> if name = "" then string (index + 1) else name)

        let materials = Array.map (cells step) drops
        let isCrowd = drops.Length > Crowds.mostListed && entry.Rows.Length > 1
        let shorten = if isCrowd then Crowds.summary else id
        let shared = cells step (after @ ("drops", shorten places) :: before) @ lists shorten given materials

        let common =
            Array.tryHead materials
            |> Option.defaultValue []
            |> List.filter (fun cell -> materials |> Array.forall (List.contains cell))

        let start (drop: int) =
            words[drop][..3] |> Seq.map (Numerals.value >> Cell.Number) |> Seq.zip Crowds.startColumns

        let describe (row: Row) =
            let own = row.Drop |> Option.map (Array.get materials) |> Option.defaultValue common

            // A branch gives each row's CaE, and a convergence study its p, tol or dt.
            let varied, results =
                columns
                |> List.mapi (fun index name -> name, Row.cell row index)
                |> List.partition (fun (name, _) ->
                    (stored.Text name).IsSome && List.contains name [ "CaE"; "p"; "tol"; "dt" ])

            ("step", Cell.Text step) :: own @ shared @ varied,
            [
                "drop", Row.dropCell names row
                if not row.Fragment.IsEmpty then
                    "parent", Row.parentCell names row
                if isCrowd && row.Drop.IsSome then
                    yield! start row.Drop.Value
                yield! results
                "status", Cell.Text(if objection.IsSome && Row.isResult row then "outdated" else row.Status)
                "message", Cells.ofValue row.Message
                "outdated", Cells.ofValue (defaultArg objection "")
                "numerics", Cell.Number(float stored.Numerics)
                yield! origin
            ]

        Array.map describe entry.Rows

namespace Ehd

open System
open System.IO
open Ehd.Sweeps

/// The results that studies have stored.
[<RequireQualifiedAccess>]
module ResultStore =
    let internal loadWith (history: History) (folder: string) : Deedle.Frame<int, string> =
        if not (Directory.Exists folder) then
            raise (
                StudyException
                    $"There is no store at {folder}. A study keeps its own in results/store, or in EHD_STORE."
            )

        let rows = ResizeArray()

        for file in Store.results folder do
            match Store.loadWithCode file with
            | Lookup.Found entry, code ->
                let place = Path.GetRelativePath(folder, file).Replace('\\', '/')
                let origin = [ "code", Cell.Text code; "seconds", Cell.Number entry.Seconds; "entry", Cell.Text place ]
                rows.AddRange(StoredRows.ofEntry history origin entry)
            | Lookup.Damaged cause, _ -> Progress.say $"The stored result {file} is damaged, and is left out: {cause}."
            | Lookup.Missing, _ -> ()

            if rows.Count > SweepLimits.rows then
                raise (
                    StudyException $"The store {folder} has more than {SweepLimits.rows} rows, the limit of a frame."
                )

        Framing.ofRows rows

    /// Every result in a store's folder, of this release or an earlier one: its step, parameters, results and status,
    /// and the versions of the numerics and the code. The column outdated says why a study would not use a row.
    let load (folder: string) : Deedle.Frame<int, string> = loadWith History.current folder
