/// Long and breaking drops, in still figures and in the player.
module Ehd.Tests.PlayerTests

open System
open System.IO
open System.Text.RegularExpressions
open System.Xml.Linq
open Ehd
open Ehd.Reports
open Ehd.Tests.Samples
open Expecto

/// From pole to pole, as (distance from the axis, z), with two lobes, a thin neck, and points that crowd at one end.
let private meridian (centre: float, half: float, radius: float) =
    [
        for i in 0.0 .. 40.0 do
            let angle = Math.PI * (i / 40.0) ** 1.5
            radius * sin angle * (0.04 + 2.5 * cos angle ** 2.0), centre + half * cos angle
    ]

/// A drop that stretches to an aspect ratio of 100, and from t = 3 is two daughters and a satellite.
let private fragments (time: float) =
    if time < 3.0 then
        [ "1", "", (0.0, 2.0 + 9.0 * time, 0.2) ]
    else
        [ "2", "1", (12.0, 8.0, 0.2); "3", "1", (0.0, 0.3, 0.1); "4", "1", (-12.0, 8.0, 0.2) ]

let private hostile = "</script><img src=x onerror=\"document.title='run'\"> & $"

/// The first case pinches off between two of the times, and the second fails after t = 1.
let private runs = [ hostile, [ 0.0; 1.0; 2.0; 3.0; 3.4567 ], "pinch-off"; "weak", [ 0.0; 1.0 ], "unresolved" ]

let private frameOf (cases: (string * float list * string) list) (isSurface: bool) =
    let points (shape: float * float * float) =
        if isSurface then
            [
                for i, (rho, z) in List.indexed (meridian shape) do
                    for j in 0.0 .. 11.0 -> [ float i; j; rho * Double.CosPi(j / 6.0); rho * Double.SinPi(j / 6.0); z ]
            ]
        else
            let mirrored = [ for rho, z in List.rev (meridian shape) -> -rho, z ]
            [ for x, z in meridian shape @ mirrored -> [ 0.0; 0.0; x; 0.0; z ] ]

    let row (run: string) (time: float) (drop: string) (parent: string) (place: float list) (status: string) =
        let values: obj list = [ run; 1.0; drop; parent; time ] @ List.map (fun x -> x :> obj) place @ [ time; status ]
        List.map Cells.ofValue values

    let rows =
        [
            for run, times, ending in cases do
                for time in times do
                    let status = if time = List.last times && ending = "pinch-off" then ending else "ok"

                    for drop, parent, shape in fragments time do
                        for place in points shape do
                            yield row run time drop parent place status

                if ending = "unresolved" then
                    yield row run nan "" "" (List.replicate 5 nan) ending
        ]

    let names = [ "run"; "lambda"; "drop"; "parent"; "t"; "row"; "column"; "x"; "y"; "z"; "Gamma"; "status" ]
    Cells.toFrame (List.zip names (List.transpose rows |> List.map Array.ofList))

let private elements (tag: string) (svg: string) =
    XDocument.Parse(svg).Descendants() |> Seq.filter (fun e -> e.Name.LocalName = tag) |> List.ofSeq

let private labels (svg: string) = elements "text" svg |> List.map _.Value

/// The points of each path that has all of these attributes.
let private paths (attributes: string list) (svg: string) =
    [
        for path in elements "path" svg do
            if attributes |> List.forall (fun name -> not (isNull (path.Attribute(XName.Get name)))) then
                (nonNull (path.Attribute(XName.Get "d"))).Value.Trim('M', 'z').Split ' '
                |> Array.map float
                |> Array.chunkBySize 2
    ]

let private filled = paths [ "fill"; "stroke" ]

let private extent (axis: int) (points: float[][]) =
    let along = points |> Array.map (fun point -> point[axis])
    Array.max along - Array.min along

let private unpack (shot: Shot) =
    use packed = new MemoryStream(Convert.FromBase64String shot.Packed)
    use reader = new StreamReader(new Compression.GZipStream(packed, Compression.CompressionMode.Decompress))
    reader.ReadToEnd()

let private shoot (budget: int) (figure: Figure) =
    match (Figure.play figure).Content with
    | Played footage -> Film.shoot budget figure.Options footage
    | _ -> failtest "It does not play."

let private page (figures: Figure list) =
    let add (report: Report) (index: int, figure: Figure) = Report.figure $"figure{index}" (Figure.play figure) report
    let files = List.fold add (Report.create "Runs") (List.indexed figures) |> Report.render "runs" |> snd
    files |> List.find (fst >> (=) "runs.html") |> snd

let private inBrowser (work: Browser.Page -> string -> unit) =
    Language.Support.inFolder (fun folder ->
        let file = Path.Combine(folder, "runs.html")
        let sections = frameOf runs false |> Figure.sections |> Figure.title hostile
        File.WriteAllText(file, page [ sections; frameOf runs true |> Figure.surfaces "Gamma" ])
        Browser.withPage (fun browser -> work browser file))

let private visible (part: string) = $"[...document.querySelectorAll('{part}')].filter(e => e.checkVisibility()).length"

[<Tests>]
let shapes =
    testList
        "Reports.Shapes"
        [
            test "a section with an aspect ratio of 100 lies along the page, to scale, and keeps its neck" {
                let svg = frameOf [ "a", [ 2.0 ], "ok" ] false |> Figure.sections |> Figure.toSvg
                let outline = paths [ "stroke-width" ] svg |> List.maxBy Array.length
                let shape = meridian (0.0, 20.0, 0.2)
                let scale = extent 0 outline / 40.0
                Expect.isGreaterThan (extent 0 outline) 600.0 "its length"
                Language.Support.near 0.11 (2.0 * scale * List.max (List.map fst shape)) (extent 1 outline)
                let middle = outline |> Array.map (fun p -> p[0]) |> Array.min |> (+) (20.0 * scale)
                let neck = outline |> Array.filter (fun p -> abs (p[0] - middle) < 1.5 * scale)
                Expect.isLessThan (extent 1 neck) 0.7 "the neck"
            }

            test "the fragments of a drop share a panel, and each has its own outline and profile" {
                let titles = frameOf runs true |> Figure.surfaces "Gamma" |> Figure.toSvg |> labels
                Expect.equal (titles |> List.filter _.Contains("t = ")).Length 7 "a panel for each case and time"
                let sections = frameOf runs false
                let curves (figure: Figure) = Figure.toSvg figure |> paths [] |> List.filter (fun p -> p.Length > 5)
                Expect.equal (curves (Figure.sections sections)).Length 11 "outlines"
                Expect.equal (curves (Figure.sections sections |> Figure.groupBy [ "run" ])).Length 11 "by case"
                Expect.equal (curves (Figure.lines "z" [ "x" ] sections)).Length 11 "profiles"
            }

            test "drops with their own properties share a panel" {
                let pair = [ Drop.at (0.0, 0.0, 2.0) |> Drop.set R 5.0; Drop.at (0.0, 0.0, -2.0) ]

                let frame =
                    Language.Support.prolate
                    |> Case.set Drops pair
                    |> Case.set Tolerance 1e-3
                    |> Case.set Points 9
                    |> Language.Support.afresh
                    |> Study.sections (At.times [ 0.0; 0.01 ])

                let shots = (shoot Film.pageBudget (Figure.sections frame)).Shots |> List.map unpack
                Expect.equal (List.map (filled >> List.length) shots) [ 2; 2 ] "drops"
                Expect.equal (labels shots[1] |> List.filter _.Contains("=")) [ "t = 0.01" ] "panels"
            }

            test "a film has every time at one scale, and a case that has ended says why" {
                for isSurface in [ false; true ] do
                    let frame = frameOf runs isSurface
                    let figure = if isSurface then Figure.surfaces "Gamma" frame else Figure.sections frame
                    let film = inGerman (fun () -> shoot Film.pageBudget figure)
                    let shots = List.map unpack film.Shots
                    Expect.equal (List.map _.Time film.Shots) [ 0.0; 1.0; 2.0; 3.0; 3.4567 ] "times"
                    let axes (svg: string) = (svg.Split '\n')[0], labels svg |> List.filter (_.Contains("t = ") >> not)
                    Expect.equal (List.distinctBy axes shots).Length 1 "the size, the ticks and the colour bar"
                    let endings = [ $"{hostile}, t = 3.4567, pinch-off"; "weak, t = 1, then unresolved" ]
                    Expect.containsAll (labels shots[4]) endings "titles"

                    // The half lengths at t = 1 and 2 are 11 and 20.
                    let length (svg: string) = extent 0 (Array.concat (filled svg))
                    Language.Support.near 1e-3 (20.0 / 11.0) (length shots[2] / length shots[1])
            }

            test "a long run is thinned to its budget, keeps its ends and its breakup, and says so" {
                let times = Range.linear 0.0 3.99 400
                let film = frameOf [ "a", times, "ok" ] false |> Figure.sections |> shoot 60_000
                let size = film.Shots |> List.sumBy _.Packed.Length
                Expect.isTrue (45_000 < size && size <= 60_000) $"{size} characters"
                Expect.containsAll (List.map _.Time film.Shots) [ 0.0; 2.99; 3.0; 3.99 ] "times"
                Expect.stringContains (Player.html "" film) $"{film.Shots.Length} of the 400 times" "the note"
            }

            test "a frame with one time or none that worked is a still picture" {
                for cases, title in [ [ "a", [ 1.0 ], "ok" ], " = 1"; [ "a", [], "unresolved" ], "unresolved" ] do
                    for figure in
                        [ Figure.sections (frameOf cases false); Figure.surfaces "Gamma" (frameOf cases true) ] do
                        let html = page [ figure ]
                        Expect.isFalse (Regex.IsMatch(html, "<script|NaN")) "no player"
                        Expect.stringContains html title "its title"
            }

            test "what cannot be played is refused" {
                let sections = Figure.sections (frameOf runs false)
                let timeless = Cells.toFrame [ numbers "x" [ 1.0 ]; numbers "z" [ 1.0 ] ]
                let crowd = frameOf [ for i in 1..13 -> $"case {i}", [ 0.0 ], "ok" ] false
                expectRefusal "Only a figure from" (fun () -> Figure.play (Figure.plot "CaE" [ "D" ] sweep))
                expectRefusal "needs a time" (fun () -> Figure.play (Figure.sections timeless))
                expectRefusal "cannot be a panel" (fun () -> Figure.panels 1 [ Figure.play sections ])
                expectRefusal "13 cases, and a figure plays at most 12" (fun () -> page [ Figure.sections crowd ])
            }
        ]

[<Tests>]
let browser =
    testList
        "Reports.Browser"
        [
            test "it follows the keyboard, plays to the end, asks for nothing, and prints its still picture" {
                inBrowser (fun page file ->
                    let clock (time: string) = page.Until $"document.querySelector('output').textContent == '{time}'"
                    let button (text: string) = page.Until $"document.querySelector('button').textContent == '{text}'"

                    let drops () =
                        page.Read "document.querySelector('.screen').querySelectorAll('[fill][stroke]').length"

                    page.Open file
                    page.Until(visible ".screen > svg" + " == 2")
                    Expect.equal (page.Read(visible ".still"), drops ()) ("0", "2") "at the start"
                    page.Read "document.querySelector('button').focus()" |> ignore
                    page.Press("Tab", 9)
                    page.Press("ArrowRight", 39)
                    clock "t = 1"
                    page.Press("End", 35)
                    clock "t = 3.4567"
                    Expect.equal (drops ()) "4" "three fragments, and the other case"
                    Expect.stringContains (page.Read "document.querySelector('.screen').textContent") hostile "text"
                    Expect.equal (page.Read "document.images.length + document.title") "0Runs" "nothing was injected"

                    // Each time that is shown is noted, so that no check depends on the machine's speed.
                    let watch = "new MutationObserver(all => all.forEach(m => seen.push(m.addedNodes[0].data)))"

                    page.Read $"(seen = [], {watch}.observe(document.querySelector('output'), {{childList: true}}))"
                    |> ignore

                    page.Press(" ", 32)
                    page.Until "seen.length == 5"
                    button "Play"
                    Expect.equal (page.Read "seen") "t = 0,t = 1,t = 2,t = 3,t = 3.4567" "from the start again"
                    let twice = "(b => [1, 2].map(_ => (b.click(), b.textContent)))(document.querySelector('button'))"
                    Expect.equal (page.Read twice) "Pause,Play" "the button"
                    Expect.equal (page.Read "document.querySelectorAll('output')[1].textContent") "t = 0" "the other"

                    page.Call("Emulation.setEmulatedMedia", {| media = "print" |}) |> ignore
                    Expect.equal (page.Read(visible ".still > svg"), page.Read(visible ".moving")) ("2", "0") "print"
                    Expect.isEmpty (page.Events "Runtime.exceptionThrown") "errors"
                    Expect.equal (page.Events "Network.requestWillBeSent").Length 1 "only the page itself")
            }

            test "without scripts it shows its still picture, and no controls" {
                inBrowser (fun page file ->
                    page.Call("Emulation.setScriptExecutionDisabled", {| value = true |}) |> ignore
                    page.Open file
                    Expect.equal (page.Read(visible ".still > svg"), page.Read(visible "input")) ("2", "0") "shown")
            }
        ]
