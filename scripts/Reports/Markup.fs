/// Keeps a user's text as text in HTML, SVG and Markdown.
module internal Ehd.Reports.Markup

open System
open System.Text.RegularExpressions

/// Line breaks would end a table's row, and XML and terminals do not take the other control characters as text.
let oneLine (text: string) : string = Regex.Replace(text, @"[\p{Cc}\uFFFE\uFFFF]+", " ")

/// Text for HTML or SVG, in an element or an attribute.
let xml (text: string) : string =
    (oneLine text).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;").Replace("\"", "&quot;")

/// Text for Markdown. An underscore inside a word has no meaning there, so names stay readable.
let markdown (text: string) : string =
    Regex.Replace(oneLine text, @"[\\`*\[\]<>|&~$#]|(?<![\p{L}\d])_|_(?![\p{L}\d])", @"\$0")

/// A label in HTML.
let htmlLabel (label: Span list) : string =
    label
    |> List.map (function
        | Plain text -> xml text
        | Variable text -> $"<i>{xml text}</i>"
        | Subscript text -> $"<sub>{xml text}</sub>"
        | Superscript text -> $"<sup>{xml text}</sup>")
    |> String.Concat
