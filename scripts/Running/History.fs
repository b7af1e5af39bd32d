namespace Ehd.Sweeps

open Ehd

/// Results and checkpoints of the numerics up to a version that were later found wrong.
[<NoComparison; NoEquality>]
type internal Mistake = { UpTo: int; Reason: string; Affects: Stored -> bool }

/// What has changed between releases, as far as the store is concerned.
[<NoComparison; NoEquality>]
type internal History =
    {
        Numerics: int
        Mistakes: Mistake list
        /// The columns that each release added to the steps' results, the newest release first.
        AddedColumns: string list list
    }

/// Decides which stored outcomes still stand.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal History =
    /// Values that are computed again. Failures need no line here, since those of older numerics always are.
    let private mistakes: Mistake list =
        [
            {
                UpTo = 1
                Reason = "the branch was not followed round its folds"
                Affects = fun old -> old.Step = "branch" && old.Holds "fold"
            }
            {
                UpTo = 1
                Reason = "its tilt was not taken in the plane of rotation"
                Affects = fun old -> List.contains "tilt" old.Columns && old.Number "ReE" > 0.0
            }
            {
                UpTo = 1
                Reason = "the error that builds up between several drops was not in its estimate"
                Affects = fun old -> old.IsRun && old.Drops > 1
            }
            {
                UpTo = 2
                Reason = "ripples on a fast rim could pass for a pointed tip"
                Affects = fun old -> old.IsRun && old.Numerics = 2
            }
        ]

    /// An entry from before these columns is still served, with gaps in them.
    let private addedColumns: string list list =
        [
            [ "aspect_ratio"; "waist"; "tip_curvature"; "covered_fraction"; "cap_edge_1"; "cap_edge_2" ]
            @ [ "event_x"; "event_y"; "event_z"; "event_radius"; "event_drop"; "breakup_time" ]
            @ [ "volume_above"; "volume_below"; "cone_angle"; "t_reached" ]
        ]

    let current: History =
        { Numerics = Engine.Limits.NumericsVersion; Mistakes = mistakes; AddedColumns = addedColumns }

    /// Whether another machine or another try could end otherwise. The engine gives a lack of memory the status
    /// "unresolved", so only its message tells.
    let dependsOnMachine (row: Row) : bool =
        List.contains row.Status [ Row.status Engine.Status.Cancelled; "time limit"; "failed" ]
        || row.Message.Contains "% of the memory"

    /// Why a stored outcome must be computed again, if it must.
    let objection (history: History) (stored: Stored) : string option =
        let isWrong (mistake: Mistake) = stored.Numerics <= mistake.UpTo && mistake.Affects stored

        if Array.exists dependsOnMachine stored.Rows then
            Some "it depended on the machine"
        elif stored.Numerics < history.Numerics && (Row.firstFailure stored.Rows).IsSome then
            Some "it failed with older numerics"
        else
            history.Mistakes |> List.tryFind isWrong |> Option.map _.Reason

    /// A case's key under each version of the numerics, the newest first.
    let keys (history: History) (key: string) : string list =
        List.distinct [ for version in history.Numerics .. -1 .. 1 -> Keys.withNumerics version key ]

    /// A step's columns in each release, the newest first.
    let columns (history: History) (newest: string list) : string list list =
        history.AddedColumns |> List.scan (fun columns added -> List.except added columns) newest |> List.distinct
