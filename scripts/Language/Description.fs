/// A case in words: as the parameter columns of a frame, and as the exact text that identifies it in the store.
module internal Ehd.Sweeps.Description

open System
open System.Globalization
open Ehd
open Ehd.Engine

/// The column that lists the drops' names, if any has one.
let namesColumn: string = "drop_names"

/// The column that lists every drop's value of a parameter, where they differ.
let eachColumn (column: string) : string = column + "_each"

/// The columns that are there so that any one row gives its whole case. They say little to a reader.
let bookkeeping: Set<string> =
    set
        [
            "times"
            namesColumn
            for parameter in Derived.parameters do
                if parameter.IsPerDrop then
                    eachColumn parameter.Column
        ]

/// Keeps a name whole in a list with bars between: what would be lost is written as in a URL.
let escapeName (name: string) : string =
    let escape (found: Text.RegularExpressions.Match) = Uri.EscapeDataString found.Value
    Text.RegularExpressions.Regex.Replace(name, @"[%|\p{Cc}\p{Cf}]|^\s|\s$", escape)

let private ofLabel (value: objnull) =
    match value with
    | null -> Cell.Empty
    | :? float as x -> Cell.Number x
    | :? int as n -> Cell.Number(float n)
    | other -> Cell.Text(String.Format(CultureInfo.InvariantCulture, "{0}", other))

let private shownCell (spec: Spec) (parameter: Declared) =
    match parameter.Shown with
    | Shown.Always
    | Shown.WhereItApplies -> parameter.Value spec
    | Shown.WhenSet when parameter.IsSet spec -> parameter.Value spec
    | Shown.UnlessDefault when not (parameter.IsDefault spec) -> parameter.Value spec
    | _ -> Cell.Empty

/// The cell of a column, which several parameters may share.
let private cellOf (sharing: Declared list) (spec: Spec) =
    match sharing |> List.map (shownCell spec) |> List.filter (fun cell -> not cell.IsEmpty) with
    | [] -> Cell.Empty
    | [ only ] -> only
    | several -> Cell.Text(String.Join(", ", List.map Cells.text several))

let private byColumn = Derived.parameters |> List.filter (fun p -> not p.Shown.IsNever) |> List.groupBy _.Column

/// The parameter columns for a row about one drop or, given None, about them all. `shorten` takes each list of the drops.
let private describe (shorten: string -> string) (given: Spec) : int option -> (string * Cell) list =
    let drops = Derived.drops given
    let spec = Derived.withSides given
    let listed (parts: seq<string>) = Cell.Text(shorten (String.Join(" | ", parts).Trim()))

    let places =
        if isArranged spec then
            Cell.Text(Crowds.counted drops.Length)
        else
            listed (Seq.map Print.place drops)

    let views = drops |> List.map (Spec.ofDrop spec) |> Array.ofList

    let isPhysical = Units.isComplete spec

    let ofColumn (column: string, sharing: Declared list) : int option -> (string * Cell) list =
        let entry (cell: Cell) = if cell.IsEmpty && not sharing.Head.Shown.IsAlways then [] else [ column, cell ]

        let cells =
            if sharing.Head.IsPerDrop then Array.map (cellOf sharing) views
            elif column = "drops" then [| places |]
            else [| cellOf sharing spec |]

        // A value that all drops have for themselves would otherwise seem to contradict those in SI units.
        let isCaseValue = not (isPhysical && sharing.Head.IsPerDrop) || Array.forall ((=) (cellOf sharing spec)) cells

        if isCaseValue && (Array.distinct cells).Length <= 1 then
            let shared = entry (defaultArg (Array.tryHead cells) Cell.Empty)
            fun _ -> shared
        else
            let each = eachColumn column, listed (Array.map Cells.text cells)
            fun drop -> entry (if drop.IsSome then cells[drop.Value] else Cell.Empty) @ [ each ]

    let declared = List.map ofColumn byColumn
    let labels = [ for name, value in spec.Labels -> name, ofLabel value ]

    let others =
        [
            if drops |> List.exists _.Name.IsSome then
                namesColumn, listed [ for drop in drops -> escapeName (defaultArg drop.Name "") ]

            if isPhysical then
                for column, scale in Units.scales do
                    column, Cell.Number(scale spec)
        ]

    fun drop -> labels @ List.collect (fun column -> column drop) declared @ others

/// For a case that has few drops, or one row.
let columns (spec: Spec) : int option -> (string * Cell) list = describe id spec

/// The same for one of so many rows, and the row's own drop at time 0 where the parameters do not list it.
let rowColumns (spec: Spec) (rows: int) : (int option -> (string * Cell) list) * (int option -> (string * Cell) list) =
    let drops = Array.ofList (Derived.drops spec)
    let isCrowd = drops.Length > Crowds.mostListed && rows > 1
    let start (drop: int option) = Crowds.startCells (Option.map (Array.get drops) drop)
    describe (if isCrowd then Crowds.summary else id) spec, (if isCrowd || isArranged spec then start else fun _ -> [])

/// A frame's columns, with a gap wherever a cell has one drop's own value and not its case's.
let ofCases (columns: (string * Cell[]) list) : (string * Cell[]) list =
    [
        for name, cells in columns do
            match columns |> List.tryFind (fst >> (=) (eachColumn name)) with
            | Some(_, each) -> name, Array.map2 (fun (all: Cell) c -> if all.IsEmpty then c else Cell.Empty) each cells
            | None -> name, cells
    ]

/// Parameters with no place of their own go by their columns, so that the order of the declarations does not count.
let private keyedByDrop, private keyedByCase =
    Derived.parameters
    |> List.filter _.KeyPlace.IsSome
    |> List.sortBy (fun parameter -> parameter.KeyPlace, parameter.Column)
    |> List.partition _.IsPerDrop

/// Every value that can change a result, exactly, but for the end time and the output times.
let key (spec: Spec) : string =
    let parts (keyed: Declared list) (view: Spec) = keyed |> List.collect (fun parameter -> parameter.Key view)

    String.Join(
        "; ",
        [
            "numerics = " + string Limits.NumericsVersion

            for drop in Derived.drops spec do
                "drop = " + Print.place drop + (if drop.Name.IsSome then " " + Print.quoted drop.Name.Value else "")
                yield! parts keyedByDrop (Spec.ofDrop spec drop)

            yield! parts keyedByCase (Derived.withSides spec)
        ]
    )

/// What `key` leaves out. Steps land on the output times, so those move a result too.
let timesKey (spec: Spec) : string =
    let endTime = T.Get spec |> Option.map Print.number |> Option.defaultValue "none"
    "T = " + endTime + "; times = " + Print.numbers (Times.Of spec)
