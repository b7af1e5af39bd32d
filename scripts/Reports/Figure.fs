namespace Ehd

open System
open Deedle
open Ehd.Reports

/// What a figure shows.
[<NoComparison; NoEquality>]
type internal FigureContent =
    | Chart of Chart
    | Picture of (FigureOptions -> Drawing)
    | Drops of whole: (FigureOptions -> Drawing) * Footage
    | Played of Footage
    | Panels of perRow: int * Figure list

/// A figure. Make one from a frame with the functions of the Figure module, and save it or add it to a report.
and [<Sealed>] Figure
    internal (content: FigureContent, options: FigureOptions, caption: string, shared: ShownColumn list) =
    member internal _.Content = content
    member internal _.Options = options
    member internal _.Caption = caption

    /// The parameters that all of the figure's data share.
    member internal _.Shared = shared

    /// Its layout, which all formats share, once it has been drawn.
    member val internal Drawn: Drawing option = None with get, set

/// Figures from frames, as SVG, PDF and PNG. A frame is split into series by the parameters that vary in it.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Figure =
    /// More points than this in a series would crowd its markers.
    let private maxMarkers = 30

    let private refuse (message: string) : 'T = raise (ArgumentException message)

    let private create (content: FigureContent) columns =
        Figure(content, Style.defaults, "", Table.sharedParameters columns)

    let private layer (mark: string -> Mark) (x: string) (ys: string list) (columns: (string * Cell[]) list) : Layer =
        if ys.IsEmpty then
            refuse "A figure needs at least one column to draw."

        x :: ys |> List.iter (Grouping.numbers columns >> ignore)
        { Columns = columns; X = x; Ys = [ for y in ys -> y, mark y ]; Name = None }

    let private chart (mark: string -> Mark) (x: string) (ys: string list) (columns: (string * Cell[]) list) =
        create (Chart { Layers = [ layer mark x ys columns ]; Slopes = [] }) columns

    /// Options reach every panel of a figure that has several.
    let rec private adjust (change: FigureOptions -> FigureOptions) (figure: Figure) : Figure =
        match figure.Content with
        | Panels(perRow, panels) ->
            Figure(Panels(perRow, List.map (adjust change) panels), figure.Options, figure.Caption, figure.Shared)
        | content -> Figure(content, change figure.Options, figure.Caption, figure.Shared)

    let private extend (change: Chart -> Chart) (figure: Figure) =
        match figure.Content with
        | Chart chart -> Figure(Chart(change chart), figure.Options, figure.Caption, figure.Shared)
        | _ -> refuse "Data can be added only to a figure from Figure.plot, Figure.lines or Figure.convergence."

    /// Draws columns against x: simulated values as markers, and theory, such as D_order2, as curves.
    let plot (x: string) (ys: string list) (frame: Frame<int, string>) : Figure =
        chart (fun y -> if Columns.isTheory y then Curve else Markers) x ys (Cells.ofFrame frame)

    /// Draws columns against x as lines through the rows in order: time series, profiles and branches.
    let lines (x: string) (ys: string list) (frame: Frame<int, string>) : Figure =
        chart (fun _ -> Line) x ys (Cells.ofFrame frame)

    /// Puts x on a logarithmic scale. Values that are not positive are left out.
    let logX (figure: Figure) : Figure = figure |> adjust (fun options -> { options with FigureOptions.X.IsLog = true })

    /// Puts y on a logarithmic scale. Values that are not positive are left out.
    let logY (figure: Figure) : Figure = figure |> adjust (fun options -> { options with FigureOptions.Y.IsLog = true })

    /// Draws the sizes of errors against x, as joined markers on a logarithmic scale.
    let convergence (x: string) (errors: string list) (frame: Frame<int, string>) : Figure =
        let size (cell: Cell) = if cell.IsNumber then Cell.Number(abs (Cells.number cell)) else cell

        let columns =
            [
                for name, cells in Cells.ofFrame frame ->
                    name, (if List.contains name errors then Array.map size cells else cells)
            ]

        let isCrowded = (Array.distinct (Cells.column columns x)).Length > maxMarkers
        chart (fun _ -> if isCrowded then Line else JoinedMarkers) x errors columns |> logY

    /// Colours a cell by `value` for each x and y, and draws the line where it changes sign. Failed cases are grey.
    let heatMap (x: string) (y: string) (value: string) (frame: Frame<int, string>) : Figure =
        let columns = Cells.ofFrame frame
        HeatMaps.check columns x y value
        create (Picture(fun options -> HeatMaps.draw options columns x y value)) columns

    let private withNumbers (needed: string list) (frame: Frame<int, string>) =
        let columns = Cells.ofFrame frame
        needed |> List.iter (Grouping.numbers columns >> ignore)
        columns

    /// Draws outlines to scale, from the columns x and z in order round each drop, as Study.sections gives them.
    let sections (frame: Frame<int, string>) : Figure =
        let columns = withNumbers [ "x"; "z" ] frame
        create (Drops(Sections.overlaid columns, { Columns = columns; Stage = Sections.stage columns })) columns

    /// Draws drops in 3D, coloured by a column such as Gamma, from the meshes that Study.surfaces gives.
    let surfaces (value: string) (frame: Frame<int, string>) : Figure =
        let columns = withNumbers [ "row"; "column"; "x"; "y"; "z"; value ] frame
        let footage = { Columns = columns; Stage = Surfaces.stage columns value }
        create (Drops(Surfaces.all columns value, footage)) columns

    /// Makes sections or surfaces play in a report's page, with a time slider. Elsewhere they show a few of the times.
    let play (figure: Figure) : Figure =
        match figure.Content with
        | Drops(_, footage)
        | Played footage ->
            Film.check footage
            Figure(Played footage, figure.Options, figure.Caption, figure.Shared)
        | _ -> refuse "Only a figure from Figure.sections or Figure.surfaces can be played."

    /// Adds curves from another frame, such as theory at many more points than were simulated.
    let withCurves (ys: string list) (frame: Frame<int, string>) (figure: Figure) : Figure =
        figure
        |> extend (fun chart ->
            { chart with
                Layers = chart.Layers @ [ layer (fun _ -> Curve) chart.Layers.Head.X ys (Cells.ofFrame frame) ]
            })

    /// Lays the columns x and y of your own table, from Data.load, over a figure as labelled crosses.
    let overlay (label: string) (x: string) (y: string) (frame: Frame<int, string>) (figure: Figure) : Figure =
        let data = { layer (fun _ -> Crosses) x [ y ] (Cells.ofFrame frame) with Name = Some label }
        figure |> extend (fun chart -> { chart with Layers = chart.Layers @ [ data ] })

    /// Makes both axes logarithmic, and adds a guide that is proportional to x to this power.
    let powerLaw (exponent: float) (figure: Figure) : Figure =
        if not (Double.IsFinite exponent) then
            refuse $"The exponent of a power law must be finite, but it is {exponent}."

        figure |> extend (fun chart -> { chart with Slopes = chart.Slopes @ [ exponent ] }) |> logX |> logY

    /// Chooses the columns that split the frame into series, in place of the parameters that vary.
    let groupBy (columns: string list) (figure: Figure) : Figure =
        figure |> adjust (fun options -> { options with GroupBy = Some columns })

    /// Puts a title above the axes.
    let title (text: string) (figure: Figure) : Figure = figure |> adjust (fun options -> { options with Title = text })

    /// Gives the figure the caption that it has in a report.
    let caption (text: string) (figure: Figure) : Figure = Figure(figure.Content, figure.Options, text, figure.Shared)

    /// Names the horizontal axis.
    let xLabel (text: string) (figure: Figure) : Figure =
        figure |> adjust (fun options -> { options with FigureOptions.X.Label = Some text })

    /// Names the vertical axis.
    let yLabel (text: string) (figure: Figure) : Figure =
        figure |> adjust (fun options -> { options with FigureOptions.Y.Label = Some text })

    let private range (low: float) (high: float) =
        if Double.IsFinite(high - low) && low < high then
            Some(low, high)
        else
            refuse
                $"An axis needs finite limits, the lower first, but they are {Cells.numberText low} and {Cells.numberText high}."

    /// Sets the limits of the horizontal axis.
    let xRange (low: float) (high: float) (figure: Figure) : Figure =
        figure |> adjust (fun options -> { options with FigureOptions.X.Range = range low high })

    /// Sets the limits of the vertical axis.
    let yRange (low: float) (high: float) (figure: Figure) : Figure =
        figure |> adjust (fun options -> { options with FigureOptions.Y.Range = range low high })

    /// <summary>
    /// Gives the figure a width in millimetres, from 40 to 500, such as 85 for a journal's column. All its text then has at
    /// least 7 pt: the axes shrink, and a legend or a panel that does not fit moves down.
    /// </summary>
    let width (millimetres: float) (figure: Figure) : Figure =
        if not (millimetres >= 40.0 && millimetres <= 500.0) then
            refuse $"A figure's width must be from 40 to 500 mm, but it is {Cells.numberText millimetres}."

        let options = { figure.Options with Room = Some(Fitting.roomIn millimetres) }
        Figure(figure.Content, options, figure.Caption, figure.Shared)

    /// Sets figures side by side as one, with `perRow` in each row.
    let panels (perRow: int) (figures: Figure list) : Figure =
        if perRow < 1 || figures.IsEmpty then
            refuse
                $"Panels need at least one figure and one to a row, but there are {figures.Length}, with {perRow} to a row."

        if figures |> List.exists _.Content.IsPlayed then
            refuse "A figure that plays cannot be a panel. Put its cases in one frame, or add it to the report alone."

        if figures |> List.exists _.Options.Room.IsSome then
            refuse "A panel cannot have a width of its own. Put Figure.width after Figure.panels."

        let isCommon (parameter: ShownColumn) =
            figures |> List.forall (fun figure -> List.contains parameter figure.Shared)

        Figure(Panels(perRow, figures), Style.defaults, "", List.filter isCommon figures.Head.Shared)

    let rec private draw (figure: Figure) (room: float option) : Drawing =
        // Of neighbours with the same legend, only the right one shows it.
        let drawBeside (panel: Figure) (next: Figure option) =
            match panel.Content, next |> Option.map (fun other -> other.Content, other.Options) with
            | Chart chart, Some(Chart other, options) ->
                let hasLegend = Charts.legend panel.Options chart <> Charts.legend options other
                fun share -> Charts.draw hasLegend { panel.Options with Room = share } chart
            | _ -> draw panel

        let drawRow (row: Figure list) =
            row |> List.mapi (fun index panel -> drawBeside panel (List.tryItem (index + 1) row))

        let options = { figure.Options with Room = room }

        match figure.Content with
        | Chart chart -> Charts.draw true options chart
        | Picture drawWith
        | Drops(drawWith, _) -> drawWith options
        | Played footage -> Film.still options footage
        | Panels(perRow, figures) ->
            figures |> List.chunkBySize perRow |> List.collect drawRow |> Fitting.panels room perRow

    let internal drawing (figure: Figure) : Drawing =
        if figure.Drawn.IsNone then
            figure.Drawn <- Some(Fitting.page figure.Options.Room (draw figure))

        figure.Drawn.Value

    let private description (figure: Figure) =
        let parts = [ figure.Caption.TrimEnd '.'; Table.parameterLine figure.Shared; $"Ehd {CodeVersion.text}" ]
        parts |> List.filter ((<>) "") |> String.concat ". "

    /// The figure as SVG. Its description holds the caption, the parameters and the version of the code.
    let toSvg (figure: Figure) : string = Svg.document (description figure) (drawing figure)

    /// NAME.pdf and NAME.png. A machine that cannot run Skia says so, and keeps the rest of its results.
    let internal painted (name: string) (figure: Figure) : (string * byte[]) list =
        let picture = drawing figure
        let runs = Drawing.texts picture |> List.collect (fun (line, _) -> PlotText.runs line.Label)
        let lacking = runs |> Seq.collect _.Text |> Seq.filter (Typeface.has >> not) |> Seq.truncate 40 |> String.Concat

        if lacking <> "" then
            Console.Error.WriteLine $"{name}.pdf and {name}.png have boxes for {lacking}, which their font lacks."

        try
            [ name + ".pdf", Painter.pdf (description figure) picture; name + ".png", Painter.png picture ]
        with
        | :? DllNotFoundException
        | :? TypeInitializationException as error ->
            let cause = error.GetBaseException().Message.Split('\n')[0]
            Console.Error.WriteLine $"{name}.pdf and {name}.png are not saved, since Skia does not run here: {cause}"
            []

    /// Saves the figure as NAME.svg, NAME.pdf and NAME.png in results/, or in the folder that EHD_RESULTS names.
    let save (name: string) (figure: Figure) : unit =
        Destination.check name

        if not (Sweeps.Settings.isRehearsal ()) then
            Destination.save (Destination.text (name + ".svg", toSvg figure) :: painted name figure)
