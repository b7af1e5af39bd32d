/// LaTeX tables that fit the pages of `article` at 10, 11 or 12 pt, and need no package.
module internal Ehd.Reports.LatexTables

open System
open System.Text.RegularExpressions
open Ehd

/// In digits: the narrowest of those pages in the normal size and in \footnotesize, and the space between columns.
let private normalRoom, private smallRoom, private gap = 65.0, 77.0, 2.0

/// In digits: the width past which text wraps, and the width to which a heading may widen its column.
let private textRoom, private headingRoom = 30.0, 11.0

/// In lines: the most that one float holds, and the rows of each part of a longer table. Two parts fit a page.
let private floatLines, private partLines = 32, 19

/// In lines. The rest of a longer heading stands above the table.
let private headingLines = 4

/// A column whose text is wrapped to `Width`, and would fit on single lines in `Wanted`.
type private Column =
    {
        Heading: Span list
        Cells: Span list[]
        IsNumeric: bool
        IsKey: bool
        Width: float
        Wanted: float
    }

let private column (heading: Span list) (isNumeric: bool) (isKey: bool) (cells: Span list[]) =
    let body = cells |> Array.fold (fun widest cell -> max widest (Latex.width cell)) 1.0
    let head = Latex.width heading

    {
        Heading = heading
        Cells = cells
        IsNumeric = isNumeric
        IsKey = isKey
        Width = min textRoom (List.max [ body; min head headingRoom; head / 2.5 ])
        Wanted = max body head
    }

let private span (columns: Column list) = columns |> List.sumBy (fun column -> column.Width + gap)

/// Splits the columns into bands that fit, each led by the columns that tell the rows apart, or by the rows' numbers.
let private bands (rowCount: int) (columns: Column list) : Column list list =
    let keys, others = columns |> List.partition _.IsKey
    let identities = Seq.init rowCount (fun row -> [ for key in keys -> key.Cells[row] ]) |> Seq.distinct

    let pack (lead: Column list) (rest: Column list) =
        let add (packed: Column list list) (next: Column) =
            match packed with
            | band :: before when span (next :: band) <= smallRoom -> (band @ [ next ]) :: before
            | _ -> (lead @ [ next ]) :: packed

        List.rev (List.fold add [] rest)

    if span columns <= smallRoom then
        [ columns ]
    elif span keys <= smallRoom - textRoom - 2.0 * gap && Seq.length identities = rowCount then
        pack keys others
    else
        pack [ column [ Plain "row" ] true true (Array.init rowCount (fun row -> [ Plain(string (row + 1)) ])) ] columns

/// Shares a band's spare width among the columns that wrap.
let private widened (band: Column list) =
    let lack = band |> List.sumBy (fun column -> column.Wanted - column.Width)
    let share = if lack > 0.0 then min 1.0 ((smallRoom - span band) / lack) else 0.0
    [ for column in band -> { column with Width = column.Width + share * (column.Wanted - column.Width) + 1e-9 } ]

/// The lines of one row. Those of a heading end level, and those of the body start level.
let private rowLines (isHeading: bool) (band: Column list) (cell: Column -> Span list) =
    let cells = [ for column in band -> Wrapping.lines Latex.width column.Width (cell column) ]
    let height = cells |> List.map List.length |> List.max

    let padded (lines: Span list list) =
        let blank = List.replicate (height - lines.Length) []
        if isHeading then blank @ lines else lines @ blank

    [
        for line in List.transpose (List.map padded cells) ->
            "    " + String.Join(" & ", List.map Latex.label line) + @" \\"
    ]

/// A band as tabulars of at most `most` lines, each under the heading. A row is parted only if it is longer than that.
let private tabulars (most: int) (band: Column list) : string list list =
    let alignment = String [| for column in band -> if column.IsNumeric then 'r' else 'l' |]
    let heading = rowLines true band _.Heading
    let rule = @"    \hline\noalign{\kern2pt}"

    let add (parts: string list list) (lines: string list) =
        match parts with
        | part :: before when part.Length + lines.Length <= most -> (part @ lines) :: before
        | _ -> lines :: parts

    Seq.init band.Head.Cells.Length (fun row -> rowLines false band (fun column -> column.Cells[row]))
    |> Seq.collect (List.chunkBySize most)
    |> Seq.fold add [ [] ]
    |> List.rev
    |> List.map (fun body ->
        [ $"  \\begin{{tabular}}{{{alignment}}}"; rule; yield! heading; rule ]
        @ body
        @ [ @"    \hline"; @"  \end{tabular}" ])

/// The caption's command. TeX cannot measure one of many lines, so that becomes a paragraph below an empty one.
let private captionOf (text: string) (width: float) =
    if width > 2000.0 then
        [ @"  \caption{}"; "  " + text + @"\par" ]
    elif text.Contains @"\ehdchar" then
        // A list of tables is read before \ehdchar is defined.
        [ @"  \caption[{" + Regex.Replace(text, @"\\ehdchar\{.+?\}\{\w+\}", "?") + "}]{" + text + "}" ]
    else
        [ @"  \caption{" + text + "}" ]

/// The lines of a table: a float if it fits on a page, and otherwise parts that follow one another in the text.
let set (caption: string) (table: Table) : string list =
    let keys = "t" :: "drop" :: Columns.parametersOf [ for shown in table.Columns -> shown.Name ]

    let isLongName (shown: ShownColumn) = Latex.width (Labels.ofColumn shown.Name) > float (headingLines - 1) * textRoom

    let columns =
        [
            for index, shown in List.indexed table.Columns do
                let heading = if isLongName shown then [ Plain $"({index + 1})" ] else Labels.ofColumn shown.Name
                let cells = Array.init table.RowCount (Table.typeset shown)
                column heading shown.IsNumeric (List.contains shown.Name keys) cells
        ]

    let sentences =
        [
            if caption <> "" then
                [ Plain(caption.TrimEnd '.') ]
            if not table.Shared.IsEmpty then
                Table.typesetParameters table.Shared
            for index, shown in List.indexed table.Columns do
                if isLongName shown then
                    [ Plain $"({index + 1}): {shown.Name}" ]
        ]

    let text = String.Join(" ", [ for sentence in sentences -> Latex.prose sentence + "." ])
    let textWidth = List.sumBy Latex.width sentences
    let all = if columns.IsEmpty then [] else List.map widened (bands table.RowCount columns)
    let whole = if table.RowCount > floatLines then [] else List.collect (tabulars floatLines) all
    let height = 1 + int (textWidth / 55.0) + (whole |> List.sumBy (fun lines -> lines.Length - 4))
    let isNarrow = columns |> List.sumBy (fun column -> column.Wanted + gap) <= normalRoom
    let opening = @"  \centering\setlength{\belowcaptionskip}{4pt}" + Latex.looseLines
    let spacing = @"\setlength{\tabcolsep}{.5em}\frenchspacing"

    if table.RowCount <= floatLines && height <= floatLines then
        [
            @"\begin{table}"
            opening
            yield! captionOf text textWidth
            (if isNarrow then "  " else @"  \footnotesize") + spacing
            for index, lines in List.indexed whole do
                if index > 0 then
                    @"  \par\medskip"

                yield! lines
            @"\end{table}"
        ]
    else
        [
            @"\begingroup"
            @"  \par\filbreak\bigskip\expandafter\def\csname @captype\endcsname{table}"
            opening
            yield! captionOf text textWidth
            @"  \nopagebreak\footnotesize" + spacing
            for index, lines in List.indexed (List.collect (tabulars partLines) all) do
                if index > 0 then
                    @"  \par\filbreak\smallskip\tablename~\thetable, continued\par\nopagebreak\smallskip"

                yield! lines
            @"  \par\bigskip"
            @"\endgroup"
        ]
