/// Tables for the console and Markdown.
module internal Ehd.Reports.TextTables

open System

let private consoleRows = 60

let private pad (column: ShownColumn) (width: int) (text: string) =
    if column.IsNumeric then text.PadLeft width else text.PadRight width

/// The header, a rule and the rows, each column padded to one width.
let private grid
    (escape: string -> string)
    (rule: ShownColumn -> int -> string)
    (rows: int option list)
    (table: Table)
    =
    [
        for column in table.Columns do
            let body = rows |> List.map (Option.map (fun row -> escape column.Texts[row]) >> Option.defaultValue "...")
            let width = escape column.Name :: body |> List.map String.length |> List.max |> max 3
            pad column width (escape column.Name) :: rule column width :: List.map (pad column width) body
    ]
    |> List.transpose

/// The lines of a table for a terminal. A long one shows its first and last rows.
let console (table: Table) : string list =
    [
        if not table.Shared.IsEmpty then
            Markup.oneLine (Table.parameterLine table.Shared)
            ""
        for cells in grid Markup.oneLine (fun _ width -> String('-', width)) (Table.excerpt consoleRows table) table do
            String.Join("  ", cells).TrimEnd()
        if table.RowCount > consoleRows then
            $"{table.RowCount} rows; the CSV file has them all."
    ]

/// The lines of a Markdown table.
let markdown (table: Table) : string list =
    let rule (column: ShownColumn) (width: int) = String('-', width - 1) + (if column.IsNumeric then ":" else "-")

    [
        for cells in grid Markup.markdown rule (List.init table.RowCount Some) table do
            "| " + String.Join(" | ", cells) + " |"
        if not table.Shared.IsEmpty then
            ""
            Markup.markdown (Table.parameterLine table.Shared)
    ]
