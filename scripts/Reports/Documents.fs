namespace Ehd.Reports

open System
open Ehd

/// One thing in a report, ready to be set.
type internal Part =
    | TablePart of caption: string * file: string * Table
    | FigurePart of caption: string * file: string * shared: ShownColumn list * html: string
    | Note of string
    | Listing of string

/// A report in each of its forms.
module internal Documents =
    let private htmlRows = 400
    let private lines (all: string list) = String.Join("\n", all) + "\n"

    let private listingLines (text: string) =
        [ for line in text.ReplaceLineEndings("\n").Split '\n' -> Markup.oneLine line ]

    let private closingNotes (parts: Part list) =
        let shownIn (part: Part) =
            match part with
            | TablePart(_, _, table) -> table.Shared @ table.Columns
            | FigurePart(_, _, shared, _) -> shared
            | _ -> []

        [
            if parts |> List.collect shownIn |> List.exists (fun c -> List.contains c.Name [ "R"; "Q"; "lambda" ]) then
                Table.ratiosNote
        ]

    let private wrap (text: string) =
        [
            for line in Text.RegularExpressions.Regex.Matches(Markup.oneLine text, @"\S.{0,109}(?=\s|$)|\S+") ->
                line.Value
        ]

    /// The tables and notes, for a terminal.
    let console (title: string) (parts: Part list) : string =
        let set (part: Part) =
            match part with
            | TablePart(caption, _, table) -> "" :: wrap caption @ TextTables.console table
            | Note text -> "" :: wrap text
            | Listing text -> "" :: listingLines text
            | FigurePart _ -> []

        lines (Markup.oneLine title :: List.collect set (parts @ List.map Note (closingNotes parts)))

    /// The report in Markdown, with links to its figures.
    let markdown (title: string) (parts: Part list) : string =
        let paragraph (text: string) = if text = "" then [] else [ ""; Markup.markdown text ]

        let set (part: Part) =
            match part with
            | TablePart(caption, _, table) -> paragraph caption @ "" :: TextTables.markdown table
            | FigurePart(caption, file, shared, _) ->
                [ ""; $"![{Markup.markdown caption}]({Uri.EscapeDataString file})" ]
                @ paragraph caption
                @ paragraph (Table.parameterLine shared)
            | Note text -> paragraph text
            | Listing text -> "" :: List.map ((+) "    ") (listingLines text)

        let closing = closingNotes parts @ [ $"Ehd {CodeVersion.text}" ]
        lines ($"# {Markup.markdown title}" :: List.collect set (parts @ List.map Note closing))

    /// The tables and notes, to be read into a paper with \input.
    let latex (parts: Part list) : string =
        let set (part: Part) =
            match part with
            | TablePart(caption, _, table) -> "" :: LatexTables.set caption table
            | Note text -> [ ""; "{" + Latex.looseLines + Latex.prose [ Plain text ] + @"\par}" ]
            | Listing _
            | FigurePart _ -> []

        // LaTeX holds at most 52 floats back, and a run of tables with no text between gives it no page for them.
        let body =
            parts @ List.map Note (closingNotes parts)
            |> List.chunkBySize 40
            |> List.map (List.collect set >> lines)
            |> String.concat "\\clearpage\n"

        lines ($"%% Ehd {CodeVersion.text}" :: Latex.preamble body) + body

    let private style =
        """body { font: 16px/1.5 system-ui, Helvetica, Arial, sans-serif; color: #1a1a1a; background: #fff;
  max-width: 72rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.6rem; font-weight: 600; }
p, figcaption { max-width: 50rem; }
figure { margin: 2rem 0; break-inside: avoid; }
figure > svg, figure div > svg { max-width: 100%; height: auto; }
figcaption { margin: .5rem 0; }
sub, sup { line-height: 0; }
.parameters, footer { display: block; color: #555; font-size: .9rem; }
.scroll, pre { overflow: auto; max-height: 40rem; }
table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .6rem; text-align: left; }
th { position: sticky; top: 0; background: #fff; font-weight: 600; vertical-align: bottom; box-shadow: inset 0 -1px #1a1a1a; }
tbody tr:nth-child(even) { background: #f4f5f7; }
.number { text-align: right; }
td.number { white-space: nowrap; }
pre { background: #f4f5f7; padding: .8rem; }
footer { border-top: 1px solid #ccc; margin-top: 2rem; }
@media print { .scroll, pre { max-height: none; } }"""

    let private htmlTable (file: string) (table: Table) =
        let row (tag: string) (content: ShownColumn -> Span list) =
            let cell (column: ShownColumn) =
                let opening = if column.IsNumeric then tag + " class=\"number\"" else tag
                $"<{opening}>{Markup.htmlLabel (content column)}</{tag}>"

            "<tr>" + String.Concat(List.map cell table.Columns) + "</tr>"

        [
            "<div class=\"scroll\"><table><thead>" + row "th" (_.Name >> Labels.ofColumn) + "</thead><tbody>"
            for index in Table.excerpt htmlRows table do
                row "td" (fun column -> index |> Option.map (Table.typeset column) |> Option.defaultValue [ Plain "…" ])
            "</tbody></table></div>"
            if table.RowCount > htmlRows then
                $"<p>{table.RowCount} rows; {Markup.xml file} has them all.</p>"
        ]

    /// One page that needs no other file and no network.
    let html (title: string) (parts: Part list) : string =
        let hasPlayer =
            parts
            |> List.exists (function
                | FigurePart(_, _, _, picture) -> Player.isPlayer picture
                | _ -> false)

        let legend (name: string) (caption: string) (shared: ShownColumn list) =
            let parameters = Markup.htmlLabel (Table.typesetParameters shared)
            $"<figcaption><b>{name}.</b> {Markup.xml caption}<span class=\"parameters\">{parameters}</span></figcaption>"

        let set (tables: int, figures: int) (part: Part) =
            match part with
            | TablePart(caption, file, table) ->
                "<figure>" :: legend $"Table {tables}" caption table.Shared :: htmlTable file table @ [ "</figure>" ],
                (tables + 1, figures)
            | FigurePart(caption, _, shared, picture) ->
                [ "<figure>"; picture + legend $"Figure {figures}" caption shared; "</figure>" ], (tables, figures + 1)
            | Note text -> [ $"<p>{Markup.xml text}</p>" ], (tables, figures)
            | Listing text ->
                [ "<pre>" + lines (List.map Markup.xml (listingLines text)) + "</pre>" ], (tables, figures)

        lines
            [
                "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">"
                "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">"
                $"<title>{Markup.xml title}</title>\n<style>\n{style}"
                if hasPlayer then
                    Player.style
                $"</style>\n</head>\n<body>\n<h1>{Markup.xml title}</h1>"
                yield! parts |> List.mapFold set (1, 1) |> fst |> List.concat
                "<footer>"
                for note in closingNotes parts @ [ $"Made with Ehd {CodeVersion.text}." ] do
                    $"<p>{Markup.xml note}</p>"
                "</footer>"
                if hasPlayer then
                    $"<script>\n{Player.script}\n</script>"
                "</body>\n</html>"
            ]
