/// In a crowd most faces are hidden behind others, and would only swell the file.
module internal Ehd.Reports.Visibility

open System.Collections.Generic
open OxyPlot

let private holds (polygon: DataPoint[]) (x: float) (y: float) =
    let mutable isInside = false

    for i in 0 .. polygon.Length - 1 do
        let a, b = polygon[i], polygon[(i + 1) % polygon.Length]

        if (a.Y > y) <> (b.Y > y) && x < a.X + (y - a.Y) / (b.Y - a.Y) * (b.X - a.X) then
            isInside <- not isInside

    isInside

/// The faces that show at a whole pixel, of some that run from far to near. `outline` is in pixels.
let shown (outline: 'T -> DataPoint[]) (faces: 'T[]) : 'T[] =
    let covered = HashSet<struct (int * int)>()

    let shows (face: 'T) =
        let polygon = outline face
        let xs, ys = polygon |> Array.map _.X, polygon |> Array.map _.Y
        let mutable held, fresh = 0, 0

        for x in int (ceil (Array.min xs)) .. int (floor (Array.max xs)) do
            for y in int (ceil (Array.min ys)) .. int (floor (Array.max ys)) do
                if holds polygon x y then
                    held <- held + 1
                    fresh <- fresh + (if covered.Add(struct (x, y)) then 1 else 0)

        // A face that slips between the pixels may be all that there is of a small drop.
        fresh > 0 || held = 0 && not (covered.Contains(struct (int (round xs[0]), int (round ys[0]))))

    faces |> Array.rev |> Array.filter shows |> Array.rev
