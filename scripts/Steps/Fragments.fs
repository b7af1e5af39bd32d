/// The drops of a state, which may be fragments of the case's, and the events that they meet.
module internal Ehd.Sweeps.Fragments

open System
open Ehd
open Ehd.Engine

let private descent (state: Snapshot) (drop: int) =
    let lineage = List.ofSeq state.Drops[drop].Lineage
    lineage.Head, lineage.Tail

/// A row about one of a state's drops.
let row (state: Snapshot) (drop: int) (cells: Cell[]) : Row =
    let source, fragment = descent state drop
    { Row.success (Some source) cells with Fragment = fragment }

/// Whether a row is about this one of a state's drops, or about no drop in particular.
let isAbout (state: Snapshot) (drop: int) (row: Row) : bool =
    row.Drop |> Option.forall (fun source -> (source, row.Fragment) = descent state drop)

/// The name of one of a state's drops, from those of the case's.
let name (names: string[]) (state: Snapshot) (drop: int) : string =
    let source, fragment = descent state drop
    Row.dropName names[source] fragment

/// Whether two states have met the same events, so that they can be compared drop by drop.
let areAlike (first: Snapshot) (second: Snapshot) : bool =
    let history (state: Snapshot) =
        Option.ofObj state.Event |> Option.map _.Kind, List.init state.Drops.Count (descent state)

    history first = history second

/// The place and the measures of a state's event. They are empty in other states.
let eventQuantities: Quantity list =
    let ofEvent (column: string) (read: RunEvent -> float) : Quantity =
        {
            Column = column
            Read = fun state _ -> Option.ofObj state.Event |> Option.map read |> Option.defaultValue nan
        }

    [
        ofEvent "event_x" _.Position.X
        ofEvent "event_y" _.Position.Y
        ofEvent "event_z" _.Position.Z
        ofEvent "event_radius" _.Radius
        ofEvent "breakup_time" _.BreakupTime
        ofEvent "volume_above" _.VolumeAbove
        ofEvent "volume_below" _.VolumeBelow
        ofEvent "cone_angle" (fun met -> Double.RadiansToDegrees met.ConeAngle)
    ]

/// The name of the drop that has met a state's event.
let eventDrop (names: string[]) (state: Snapshot) : Cell =
    match state.Event with
    | null -> Cell.Empty
    | met -> Cell.Text(name names state met.Drop)
