/// Keeps a user's text as text in each output format, and sets labels in it.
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

/// Characters that LaTeX reserves. After a line break, a bare [ or * would be read as its argument.
let private latexEscapes =
    Map
        [
            for c in "&%$#_{}" do
                c, $"\\{c}"
            yield! [ '\\', @"\textbackslash{}"; '~', @"\textasciitilde{}"; '^', @"\textasciicircum{}" ]
            yield! [ '[', "{[}"; '*', "{*}" ]
        ]

/// Characters that pdfLaTeX can set only in mathematics.
let private latexSymbols =
    let named (characters: string) (names: string) = Seq.zip characters (names.Split ' ' |> Seq.map ((+) "\\"))

    let shifted (mark: string) (characters: string) (plain: string) =
        Seq.zip characters (plain |> Seq.map (fun c -> $"{{}}{mark}{c}"))

    Map
        [
            yield! Seq.zip "<>|−′" [ "<"; ">"; "|"; "-"; "'" ]
            yield!
                named "∞≤≥≈≠→±×·√∥⊥∂∇∝" "infty le ge approx ne to pm times cdot surd parallel perp partial nabla propto"
            yield! named "αβγδεζηθικλμ" "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu"
            yield! named "νξπρστυφχψω" "nu xi pi rho sigma tau upsilon phi chi psi omega"
            yield! named "ΓΔΘΛΞΠΣΦΨΩ" "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
            yield! shifted "^" "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁽⁾ᵏⁿⁱ" "0123456789-()kni"
            yield! shifted "_" "₀₁₂₃₄₅₆₇₈₉ₛₙₜₖ" "0123456789sntk"
        ]

/// A label in LaTeX.
let latexLabel (label: Span list) : string =
    let character (c: char) =
        match latexSymbols.TryFind c with
        | Some symbol -> true, symbol
        | None -> false, latexEscapes.TryFind c |> Option.defaultValue (string c)

    let formula (font: string) (text: string) =
        let set = text |> String.collect (character >> snd)
        if Regex.IsMatch(text, "^[A-Za-z]+$") then $"\\{font}{{{set}}}" else set

    let pieces (span: Span) =
        match span with
        | Plain text -> [ for c in oneLine text -> character c ]
        | Variable text -> [ true, (if text.Length = 1 then snd (character text[0]) else formula "mathit" text) ]
        | Subscript text -> [ true, "_{" + formula "mathrm" text + "}" ]
        | Superscript text -> [ true, "^{" + formula "mathrm" text + "}" ]

    // A dollar sign goes wherever the mode changes, and a space keeps neighbours in mathematics apart.
    (false, "") :: List.collect pieces label @ [ false, "" ]
    |> List.pairwise
    |> List.map (fun ((wasMath, _), (isMath, text)) ->
        (if wasMath <> isMath then "$"
         elif isMath then " "
         else "")
        + text)
    |> String.Concat

/// Text for LaTeX.
let latex (text: string) : string = latexLabel [ Plain text ]

/// A label in HTML.
let htmlLabel (label: Span list) : string =
    label
    |> List.map (function
        | Plain text -> xml text
        | Variable text -> $"<i>{xml text}</i>"
        | Subscript text -> $"<sub>{xml text}</sub>"
        | Superscript text -> $"<sup>{xml text}</sup>")
    |> String.Concat
