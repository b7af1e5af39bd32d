namespace Ehd

open System
open Deedle
open Ehd.Reports

/// One thing that was added to a report.
[<NoComparison; NoEquality>]
type internal ReportItem =
    | TableItem of caption: string * Table * (string * Cell[]) list
    | DataItem of name: string * (string * Cell[]) list
    | FigureItem of name: string * Figure
    | TextItem of Part

/// A study's tables, figures and notes, in order. Build one with the functions of the Report module.
[<Sealed>]
type Report internal (title: string, items: ReportItem list) =
    member internal _.Title = title
    member internal _.Items = items

/// Prints results, and saves them in results/ or in the folder that EHD_RESULTS names.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Report =
    let private add (item: ReportItem) (report: Report) = Report(report.Title, report.Items @ [ item ])

    let private addTable (chosen: string list option) (caption: string) (frame: Frame<int, string>) =
        let columns = Cells.ofFrame frame
        add (TableItem(caption, Table.layOut chosen columns, columns))

    /// An empty report.
    let create (title: string) : Report = Report(title, [])

    /// Adds a table. Parameters that all rows share are said once, except in the CSV file, which keeps everything.
    let table (caption: string) (frame: Frame<int, string>) (report: Report) : Report =
        addTable None caption frame report

    /// Adds a table that shows only these columns, and the reasons for any failed rows. The CSV file keeps everything.
    let tableOf (columns: string list) (caption: string) (frame: Frame<int, string>) (report: Report) : Report =
        addTable (Some columns) caption frame report

    /// Adds a frame that is saved as NAME.csv but not shown, such as the long series behind a figure.
    let data (name: string) (frame: Frame<int, string>) (report: Report) : Report =
        Destination.check name
        add (DataItem(name, Cells.ofFrame frame)) report

    /// Adds a figure, which is also saved as NAME.svg, NAME.pdf and NAME.png.
    let figure (name: string) (figure: Figure) (report: Report) : Report =
        Destination.check name
        add (FigureItem(name, figure)) report

    /// Adds a paragraph of plain text.
    let note (text: string) (report: Report) : Report = add (TextItem(Note text)) report

    /// Adds text whose lines and spaces are kept, such as formulas or code.
    let listing (text: string) (report: Report) : Report = add (TextItem(Listing text)) report

    /// The text for the console, and the name and text of each file of text.
    let internal render (name: string) (report: Report) : string * (string * string) list =
        let set (tableNumber: int) (item: ReportItem) =
            match item with
            | TableItem(caption, table, columns) ->
                let file = if tableNumber = 1 then $"{name}.csv" else $"{name}-{tableNumber}.csv"
                ([ TablePart(caption, file, table) ], [ file, Csv.ofColumns columns ]), tableNumber + 1
            | DataItem(stem, columns) -> ([], [ $"{stem}.csv", Csv.ofColumns columns ]), tableNumber
            | FigureItem(stem, figure) ->
                let svg = Figure.toSvg figure

                let markup =
                    match figure.Content with
                    | Played footage ->
                        Player.html svg (Film.shoot Film.pageBudget { figure.Options with Room = None } footage)
                    | _ -> svg

                let file = $"{stem}.svg"
                ([ FigurePart(figure.Caption, file, figure.Shared, markup) ], [ file, svg ]), tableNumber
            | TextItem part -> ([ part ], []), tableNumber

        let nested, attachments = report.Items |> List.mapFold set 1 |> fst |> List.unzip
        let parts = List.concat nested

        let files =
            [
                $"{name}.html", Documents.html report.Title parts
                $"{name}.md", Documents.markdown report.Title parts
                if parts |> List.exists _.IsTablePart then
                    $"{name}.tex", Documents.latex parts
                yield! List.concat attachments
            ]

        for file, count in files |> List.countBy (fun (file, _) -> file.ToLowerInvariant()) do
            if count > 1 then
                raise (
                    ArgumentException
                        $"{count} parts of the report would be saved as {file}. Give them different names."
                )

        Documents.console report.Title parts, files

    /// <summary>
    /// Prints the report, and saves it as NAME.html, which needs no other file, NAME.md and NAME.tex.
    /// Its tables are also saved as NAME.csv, NAME-2.csv and so on.
    /// </summary>
    let write (name: string) (report: Report) : unit =
        Destination.check name

        // A dry run, or one task of a job array, has only part of the results.
        if not (Sweeps.Settings.isRehearsal ()) then
            let text, files = render name report
            Console.Out.Write text

            Destination.save
                [
                    yield! List.map Destination.text files
                    for item in report.Items do
                        match item with
                        | FigureItem(stem, figure) -> yield! Figure.painted stem figure
                        | _ -> ()
                ]

    /// Prints a frame, and saves it as NAME.csv, NAME.md, NAME.tex and NAME.html.
    let save (name: string) (frame: Frame<int, string>) : unit = create name |> table "" frame |> write name

    /// Saves a frame as the workbook NAME.xlsx, with every column and every digit. Text stays text.
    let workbook (name: string) (frame: Frame<int, string>) : unit =
        Destination.check name

        if not (Sweeps.Settings.isRehearsal ()) then
            let file = if Workbook.isNamed name then name else name + ".xlsx"
            Destination.save [ file, Workbook.render (Cells.ofFrame frame) ]
