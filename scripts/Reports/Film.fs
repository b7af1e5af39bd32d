namespace Ehd.Reports

open System
open System.IO
open System.IO.Compression
open Ehd

/// A frame of sections or surfaces, and the way to a stage for so many scenes with any of these titles.
[<NoComparison; NoEquality>]
type internal Footage = { Columns: (string * Cell[]) list; Stage: FigureOptions -> Span list list -> int -> Stage }

/// Every case at one time, as SVG in gzip and base64.
type internal Shot = { Time: float; Packed: string }

/// A run's pictures in order of time, and the number of times from which they were chosen.
type internal Film = { Shots: Shot list; TimeCount: int }

/// Turns a frame with several times into the pictures that a page plays, and into one that stands for them in print.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Film =
    /// The characters that one film may take in a page.
    let pageBudget: int = 4_000_000

    let private maxShots = 1000
    let private maxCases = 12

    /// One case: what it shows before its first time, and then at each of its times.
    type private Reel = { Blank: Scene; States: (float * Scene)[] }

    let private times (footage: Footage) =
        if List.exists (fst >> (=) "t") footage.Columns then Grouping.numbers footage.Columns "t" else [||]

    /// Raises an error for a frame that is not of a run in time. One whose cases all failed has its reasons to show.
    let check (footage: Footage) : unit =
        let ts, xs = times footage, Grouping.numbers footage.Columns "x"

        if ts.Length = 0 || Array.exists2 (fun t x -> Double.IsFinite x && not (Double.IsFinite t)) ts xs then
            raise (ArgumentException "Figure.play needs a time for each drop in the column t, as At.times gives.")

    let private reels (options: FigureOptions) (footage: Footage) : Reel list =
        let layout, ts = Scenes.Layout footage.Columns, times footage
        let statuses = footage.Columns |> List.tryFind (fst >> (=) "status") |> Option.map snd

        let ending (rows: int[]) =
            statuses
            |> Option.bind (fun cells ->
                rows |> Seq.map (fun row -> Cells.text cells[row]) |> Seq.tryFind (fun s -> s <> "ok" && s <> ""))

        let reel (case: Group) =
            let title (parts: Span list list) = Labels.join (List.filter (List.isEmpty >> not) (case.Label :: parts))
            let words (prefix: string) (status: string option) = [ for s in Option.toList status -> Plain(prefix + s) ]

            let states = layout.Drops case.Rows |> Array.groupBy (fun rows -> ts[rows[0]]) |> Array.sortBy fst

            let state (index: int) (time: float, drops: int[][]) =
                let remark =
                    match ending (Array.concat drops) with
                    | None when index = states.Length - 1 -> words "then " (ending case.Rows)
                    | own -> words "" own

                let clock = Variable "t" :: Plain " = " :: Digits.typeset (Digits.short time)
                time, { Title = title [ clock; remark ]; Drops = drops }

            let reason = if states.Length = 0 then words "" (ending case.Rows) else [ Plain "no state yet" ]
            { Blank = { Title = title [ reason ]; Drops = [||] }; States = Array.mapi state states }

        let cases = layout.Cases options

        if cases.Length > maxCases then
            raise (ArgumentException $"The frame has {cases.Length} cases, and a figure plays at most {maxCases}.")

        List.map reel cases

    /// A case stays at its last state until it has another.
    let private sceneAt (time: float) (reel: Reel) =
        reel.States |> Array.tryFindBack (fun (t, _) -> t <= time) |> Option.map snd |> Option.defaultValue reel.Blank

    /// A few of each case's times, with the first and the last.
    let still (options: FigureOptions) (footage: Footage) : Drawing =
        let all = reels options footage
        let each = max 2 (6 / all.Length)

        let chosen (reel: Reel) =
            if reel.States.Length = 0 then
                [ reel.Blank ]
            else
                Charts.thin each [ for _, scene in reel.States -> scene ]

        let scenes = List.collect chosen all
        footage.Stage options (List.map _.Title scenes) scenes.Length scenes

    let private pack (svg: string) =
        use bytes = new MemoryStream()

        using (new GZipStream(bytes, CompressionLevel.Optimal)) (fun gzip ->
            gzip.Write(ReadOnlySpan(Text.Encoding.UTF8.GetBytes svg)))

        Convert.ToBase64String(bytes.ToArray())

    /// The times that are the last to be left out: a case's ends, and those on either side of a change in its drops.
    let private landmarks (reel: Reel) =
        [
            for index, (time, scene) in Array.indexed reel.States do
                let differs (other: int) =
                    Array.tryItem other reel.States
                    |> Option.forall (fun (_, s) -> s.Drops.Length <> scene.Drops.Length)

                if differs (index - 1) || differs (index + 1) then
                    time
        ]

    /// A picture for each time of any case, or for as many as fit in `budget` characters.
    let shoot (budget: int) (options: FigureOptions) (footage: Footage) : Film =
        let all = reels options footage
        let instants = all |> Seq.collect _.States |> Seq.map fst |> Seq.distinct |> Seq.sort |> List.ofSeq
        let scenesAt (time: float) = List.map (sceneAt time) all

        if instants.IsEmpty then
            { Shots = []; TimeCount = 0 }
        else
            let stage = footage.Stage options (instants |> List.collect scenesAt |> List.map _.Title) all.Length
            let take (time: float) = { Time = time; Packed = pack (Svg.document "" (stage (scenesAt time))) }
            let marked = all |> List.collect landmarks |> List.distinct |> List.sort

            let rec within (room: int) =
                let kept = Charts.thin room marked
                let others = List.except kept instants
                let spare = room - kept.Length
                let chosen = kept @ (if spare >= 2 then Charts.thin spare others else List.truncate spare others)
                let shots = chosen |> List.sort |> Array.ofList |> Array.Parallel.map take
                let size = shots |> Array.sumBy (fun shot -> float shot.Packed.Length)

                if size <= float budget || room = 2 then
                    List.ofArray shots
                else
                    within (max 2 (int (0.95 * float shots.Length * float budget / size)))

            // A sample says about how many will fit, so that a long run is not drawn only to be left out.
            let typical = Charts.thin 5 instants |> List.averageBy (fun time -> float (take time).Packed.Length)

            {
                Shots = within (Math.Clamp(int (float budget / typical), 2, maxShots))
                TimeCount = instants.Length
            }
