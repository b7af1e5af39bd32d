namespace Ehd.Reports

open System
open System.Globalization
open OxyPlot
open OxyPlot.Axes
open OxyPlot.Legends
open OxyPlot.Series

/// What a user chose for an axis.
type internal AxisOptions = { Label: string option; IsLog: bool; Range: (float * float) option }

/// What a user chose for a figure.
type internal FigureOptions =
    {
        Title: string
        X: AxisOptions
        Y: AxisOptions
        GroupBy: string list option
        /// The pixels of width that it may fill, labels and all. With none, it takes its own size.
        Room: float option
    }

/// A plot, and the room that it may fill.
[<Sealed>]
type internal Plot(room: float option) =
    inherit PlotModel()
    member _.Room: float option = room

/// The look that all figures share.
module internal Style =
    let private axisDefaults = { Label = None; IsLog = false; Range = None }

    /// The options of a new figure.
    let defaults: FigureOptions = { Title = ""; X = axisDefaults; Y = axisDefaults; GroupBy = None; Room = None }

    /// In pixels. Only subscripts and superscripts are smaller.
    let fontSize: float = 13.0

    /// The width and height of the box that the axes enclose.
    let plotSize: float * float = 360.0, 270.0

    /// Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
    let private distinct = [| "#0072b2"; "#d55e00"; "#009e73"; "#cc79a7"; "#e69f00"; "#56b4e9"; "#000000" |]

    /// For values that run from low to high.
    let sequential: OxyPalette = OxyPalettes.Viridis 128

    /// For values of both signs, with zero in the middle.
    let diverging: OxyPalette =
        OxyPalette.Interpolate(
            129,
            Array.map OxyColor.Parse [| "#2166ac"; "#92c5de"; "#f7f7f7"; "#f4a582"; "#b2182b" |]
        )

    /// The colour of one of `count` series.
    let colour (count: int) (index: int) : OxyColor =
        if count <= distinct.Length then
            OxyColor.Parse distinct[index]
        else
            sequential.Colors[index * (sequential.Colors.Count - 12) / (count - 1)]

    /// Shapes and dashes repeat what colours say, for print in grey.
    let marker (index: int) : MarkerType =
        [| MarkerType.Circle; MarkerType.Square; MarkerType.Triangle; MarkerType.Diamond |][index % 4]

    /// The lengths of dashes and gaps, in widths of the line. The first line is solid.
    let private patterns = [| [||]; [| 4.0; 2.5 |]; [| 1.0; 2.0 |]; [| 6.0; 2.0; 1.0; 2.0 |]; [| 9.0; 3.0 |] |]

    /// A line with the dashes of this number, and no points yet.
    let line (colour: OxyColor) (dashes: int) : LineSeries =
        let series = LineSeries(Color = colour, StrokeThickness = 1.5, LineStyle = LineStyle.Solid)

        if dashes % patterns.Length > 0 then
            series.Dashes <- patterns[dashes % patterns.Length]

        series

    /// Ticks are sums of steps, so the tick at zero may be off by a rounding error.
    let private tickLabel (axis: Axis) (value: float) =
        let isZero = not (axis.IsLogarithmic()) && abs value < 1e-9 * (axis.ActualMaximum - axis.ActualMinimum)
        let isWide = axis.IsLogarithmic() && axis.ActualMaximum > 2e3 * axis.ActualMinimum
        let decade = round (log10 value)
        let reach = max -axis.ActualMinimum axis.ActualMaximum

        let text =
            if isZero then "0"
            elif isWide && abs (log10 value - decade) < 1e-9 then $"1e{int decade}"
            elif reach >= 1e-3 && reach < 1e6 then value.ToString("0.#########", CultureInfo.InvariantCulture)
            else Digits.short value

        PlotText.encode (Digits.typeset text)

    let private dress (position: AxisPosition) (title: Span list) (axis: Axis) =
        axis.Position <- position
        axis.Title <- PlotText.encode title
        axis.TitleFontSize <- fontSize + 2.0
        axis.ClipTitle <- false
        axis.AxisTitleDistance <- if position = AxisPosition.Left then 11.0 else 6.0
        axis.TickStyle <- TickStyle.Inside
        axis.MajorTickSize <- 5.0
        axis.MinorTickSize <- 2.5
        axis.AxisTickToLabelDistance <- 6.0
        axis.IntervalLength <- if position = AxisPosition.Bottom then 55.0 else 35.0
        axis.LabelFormatter <- Func<float, string>(tickLabel axis)
        axis

    /// A range that holds the values with some room. Differences at the level of rounding are not blown up.
    let padded (room: float) (values: float seq) : float * float =
        let finite = values |> Seq.filter Double.IsFinite |> Array.ofSeq
        let low, high = if finite.Length = 0 then 0.0, 1.0 else Array.min finite, Array.max finite

        if high - low <= 1e-5 * abs high || high - low < 1e-300 then
            let half = if abs high < 1e-300 then 1.0 else 0.05 * abs high
            low - half, high + half
        else
            low - room * (high - low), high + room * (high - low)

    /// An axis that spans the values, with `room` at each end as a share of their range, unless the user chose a range.
    let axis
        (position: AxisPosition)
        (options: AxisOptions)
        (title: Span list)
        (room: float)
        (values: float seq)
        : Axis =
        let low, high =
            match options.Range with
            | Some(low, _) when options.IsLog && low <= 0.0 ->
                raise (
                    ArgumentException
                        $"The limits of a logarithmic axis must be positive, but one is {Digits.short low}."
                )
            | Some range -> range
            | None when options.IsLog -> padded room (Seq.map log values) |> fun (low, high) -> exp low, exp high
            | None -> padded room values

        let label = options.Label |> Option.map (fun text -> [ Plain text ]) |> Option.defaultValue title
        let scale: Axis = if options.IsLog then LogarithmicAxis() else LinearAxis()
        scale.Minimum <- low
        scale.Maximum <- high
        dress position label scale

    /// A colour bar on the right. Values of both signs get a palette that is centred on zero.
    let colourBar (title: Span list) (values: float seq) : LinearColorAxis =
        let low, high = padded 0.0 values
        let reach = max -low high
        let hasBothSigns = min -low high > 1e-6 * reach
        let bar = LinearColorAxis(Palette = (if hasBothSigns then diverging else sequential), AxisDistance = 10.0)
        bar.Minimum <- if hasBothSigns then -reach else low
        bar.Maximum <- if hasBothSigns then reach else high
        dress AxisPosition.Right title bar |> ignore
        bar.TickStyle <- TickStyle.Outside
        // The length of the major ticks is also the width of the bar.
        bar.MajorTickSize <- 14.0
        bar.TicklineColor <- OxyColors.Undefined
        bar.MinorTickSize <- 0.0
        bar

    /// The colour that a bar gives to a value.
    let shade (bar: LinearColorAxis) (value: float) : OxyColor =
        let colours = bar.Palette.Colors
        let index = int ((value - bar.Minimum) / (bar.Maximum - bar.Minimum) * float colours.Count)
        colours[Math.Clamp(index, 0, colours.Count - 1)]

    /// An empty plot with these axes.
    let model (options: FigureOptions) (axes: Axis list) : Plot =
        let plot = Plot(options.Room, DefaultFontSize = fontSize, TitleFontSize = fontSize + 2.0)
        plot.Padding <- OxyThickness(if options.Room.IsSome then 5.0 else 10.0)
        plot.Culture <- CultureInfo.InvariantCulture

        if options.Title <> "" then
            plot.Title <- PlotText.encode [ Plain options.Title ]

        List.iter plot.Axes.Add axes

        // Outside the axes, where it can hide no data.
        Legend(
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.RightTop,
            LegendFontSize = fontSize
        )
        |> fun legend ->
            legend.LegendSymbolLength <- 38.0
            legend.LegendSymbolMargin <- 6.0
            legend.LegendLineSpacing <- 4.0
            legend.LegendPadding <- 2.0
            plot.Legends.Add legend

        plot
