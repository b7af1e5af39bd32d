/// Lays plots out at their own size, or in the room that a chosen width leaves. Text keeps its size: axes shrink, lines
/// wrap, and legends and panels move down.
module internal Ehd.Reports.Fitting

open System
open System.Collections.Generic
open OxyPlot
open OxyPlot.Axes

/// The points in a pixel at a chosen width, at which subscripts have just over 7 pt.
let private printScale = 7.05 / (Style.fontSize * PlotText.scriptScale)

let private pixelsInMillimetre = 72.0 / 25.4 / printScale

/// In pixels: axes are never squeezed below the first width, nor below the second to keep a legend beside them.
let private narrowest, private besideLegend = 80.0, 300.0

/// The room in a width of so many millimetres.
let roomIn (millimetres: float) : float = millimetres * pixelsInMillimetre

let private render (width: float, height: float) (plot: PlotModel) : Drawing =
    let canvas = Canvas()
    (plot :> IPlotModel).Update true
    (plot :> IPlotModel).Render(canvas, OxyRect(0.0, 0.0, width, height))

    // OxyPlot would draw the exception in place of the plot.
    match plot.GetLastPlotException() with
    | null ->
        {
            Width = ceil width
            Height = ceil height
            Indent = plot.PlotArea.Left
            PrintScale = None
            Shapes = canvas.Shapes
        }
    | error -> raise (InvalidOperationException($"The figure could not be drawn: {error.Message}", error))

/// Labels only every second or third tick of an axis whose labels would touch.
let private thinLabels (axis: Axis) =
    let mutable labelled: IList<float> = [||]
    let mutable major: IList<float> = [||]
    let mutable minor: IList<float> = [||]
    axis.GetTickValues(&labelled, &major, &minor)
    let values, format = Array.sort (Array.ofSeq labelled), axis.LabelFormatter

    let extent (value: float) =
        Style.fontSize
        * (if axis.IsHorizontal() then 0.6 + PlotText.width (PlotText.decode (format.Invoke value)) else 1.3)

    let areApart (a: float, b: float) = abs (axis.Transform a - axis.Transform b) >= (extent a + extent b) / 2.0

    if not (values |> Array.pairwise |> Array.forall areApart) then
        let roundest = Array.IndexOf(values, Array.minBy (fun value -> abs value) values)
        let every (stride: int) = values |> Array.indexed |> Array.filter (fun (i, _) -> (i - roundest) % stride = 0)
        let kept = Seq.initInfinite (fun more -> Array.map snd (every (2 + more)))
        let shown = kept |> Seq.find (Array.pairwise >> Array.forall areApart)
        axis.LabelFormatter <- fun value -> if Array.contains value shown then format.Invoke value else ""

/// Readies a plot for axes that enclose a size, and gives the size that it then fills. It may be called again.
let private measurer (plot: Plot) : float * float -> float * float =
    let axes =
        [
            for axis in plot.Axes do
                if axis.IsAxisVisible then
                    axis, axis.Title, axis.LabelFormatter
        ]

    let title, subtitle = plot.Title, plot.Subtitle

    let wrap (size: float) (room: float) (text: string) =
        if String.IsNullOrEmpty text then text else PlotText.wrap size room (PlotText.decode text)

    fun (width, height) ->
        let across = if plot.Room.IsSome then width + 16.0 else max 300.0 (width + 60.0)
        plot.Title <- wrap plot.TitleFontSize across title
        plot.Subtitle <- wrap plot.SubtitleFontSize across subtitle

        for axis, name, format in axes do
            axis.Title <- wrap axis.TitleFontSize (if axis.IsHorizontal() then across else max 100.0 height) name
            axis.LabelFormatter <- format
            axis.IntervalLength <- min 60.0 ((if axis.IsHorizontal() then width else height) / 3.2)

        let grow (outerWidth: float, outerHeight: float) =
            render (outerWidth, outerHeight) plot |> ignore
            outerWidth + width - plot.PlotArea.Width, outerHeight + height - plot.PlotArea.Height

        // The ticks, and so the margins, depend on the size: later passes settle them. Annotations take no room.
        let annotations = List.ofSeq plot.Annotations
        plot.Annotations.Clear()
        let rough = (width + 1000.0, height + 300.0) |> grow |> grow |> grow
        axes |> List.iter (fun (axis, _, _) -> thinLabels axis)
        let outer = grow rough
        List.iter plot.Annotations.Add annotations
        outer

/// Sets the legend below a plot, with as many entries on a line as fit.
let private withLegendBelow (plot: PlotModel) (drawing: Drawing) =
    let sample, space, size = 32.0, 6.0, Style.fontSize
    let lineHeight = 1.45 * size

    let entries =
        [
            for series in plot.Series do
                if not (String.IsNullOrEmpty series.Title) then
                    series, PlotText.lines size (drawing.Width - sample - 3.0 * space) (PlotText.decode series.Title)
        ]

    let textWidth = entries |> List.collect snd |> List.map PlotText.width |> List.fold max 0.0
    let pitch = sample + space + size * textWidth + 2.0 * space
    let perRow = Math.Clamp(int (drawing.Width / pitch), 1, max 1 entries.Length)
    let left = max space (min drawing.Indent (drawing.Width - float perRow * pitch + space))

    let setRow (top: float) (row: (Series.Series * Span list list) list) =
        let canvas = Canvas()

        let labels =
            row
            |> List.mapi (fun index (series, lines) ->
                let x = left + float index * pitch
                series.RenderLegend(canvas, OxyRect(x, top, sample, lineHeight))
                Drawing.paragraph size 0.0 (x + sample + space, top + lineHeight / 2.0 + 0.35 * size) lines)

        canvas.Shapes @ List.concat labels, top + lineHeight * float (row |> List.map (snd >> List.length) |> List.max)

    let rows, bottom = entries |> List.chunkBySize perRow |> List.mapFold setRow (drawing.Height - space)
    { drawing with Height = ceil (bottom + space); Shapes = drawing.Shapes @ List.concat rows }

/// `resize` takes the plot's room and the width that is left in it for the axes, and gives the size that they enclose.
let private draw (size: float * float) (resize: float -> float -> float * float) (plot: Plot) : Drawing =
    let measure = measurer plot
    let finish (inner: float * float) = Drawing.holdingText (render (measure inner) plot)

    match plot.Room with
    | None -> finish size
    | Some room ->
        let fit (inner: float * float) = resize room (floor room - 1.0 - (fst (measure inner) - fst inner))
        let hasLegend = plot.IsLegendVisible && plot.Series |> Seq.exists (_.Title >> String.IsNullOrEmpty >> not)
        let beside = fit (resize room (min (fst size) room))

        if not hasLegend || fst beside >= min besideLegend (fst size) && fst (measure beside) <= room then
            finish (fit beside)
        else
            plot.IsLegendVisible <- false
            let drawing = finish (fit (fit beside))

            // The legend may use the room that a narrow plot leaves.
            let side = max 0.0 (floor ((min room 300.0 - drawing.Width) / 2.0))
            drawing |> Drawing.padded (side, 0.0) (side, 0.0) |> withLegendBelow plot

/// Draws a plot whose axes enclose this size, or fill its room. Plots with equal room are equally high.
let chart (width: float, height: float) (plot: Plot) : Drawing =
    let resize (room: float) (left: float) = max narrowest left, height * Math.Clamp((room - 70.0) / width, 0.55, 1.2)
    draw (width, height) resize plot

/// The same for a plot that must keep its proportions. It does not grow taller than about 100 mm.
let toScale (width: float, height: float) (plot: Plot) : Drawing =
    let resize (_: float) (left: float) =
        let factor = Math.Clamp(left / width, min 1.0 (narrowest / width), max 1.0 (420.0 / height))
        factor * width, factor * height

    draw (width, height) resize plot

/// The same for a plot that was laid out in pixels, for its room.
let exact (size: float * float) (plot: Plot) : Drawing = draw size (fun _ _ -> size) plot

/// Draws in the room, and again in less while the drawing is too wide. Other ticks may widen it, so one miss is not final.
let private squeezed (room: float) (drawIn: float -> Drawing) =
    let rec attempt (tries: int) (offered: float) (drawing: Drawing) =
        if drawing.Width <= room || tries = 0 then
            drawing
        else
            let less = max 1.0 (offered - (drawing.Width - room) - 4.0)
            attempt (tries - 1) less (drawIn less)

    attempt 3 room (drawIn room)

/// Sets panels with `perRow` in each row, or with as many as the room holds. Each is drawn in its share of that.
let panels (room: float option) (perRow: int) (drawers: (float option -> Drawing) list) : Drawing =
    let rec within (whole: float) (count: int) =
        let drawIn (offered: float) =
            let share = (offered - Drawing.gap * float (count - 1)) / float count
            Drawing.arrange count [ for drawer in drawers -> drawer (Some share) ]

        if count > 1 && whole / float count < narrowest + 60.0 then
            within whole (count - 1)
        else
            let drawing = squeezed whole drawIn
            if drawing.Width <= whole || count = 1 then drawing else within whole (count - 1)

    match room with
    | None -> Drawing.arrange perRow [ for drawer in drawers -> drawer None ]
    | Some whole -> within whole (min perRow drawers.Length)

/// A whole figure, which has exactly the width of its room, if it has one.
let page (room: float option) (drawIn: float option -> Drawing) : Drawing =
    match room with
    | None -> drawIn None
    | Some width ->
        let drawing = squeezed width (Some >> drawIn)
        let side = (width - drawing.Width) / 2.0

        if side < 0.0 then
            let chosen, needed = Digits.short (width / pixelsInMillimetre), ceil (drawing.Width / pixelsInMillimetre)

            raise (
                ArgumentException $"The figure's width is {chosen} mm, but with text of 7 pt it needs {int needed} mm."
            )

        { Drawing.padded (side, 0.0) (side, 0.0) drawing with PrintScale = Some printScale }
