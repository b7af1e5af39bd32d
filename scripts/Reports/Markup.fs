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

/// Characters that LaTeX reserves, or that pdfLaTeX cannot set as they stand.
let private latexCommands =
    let math (characters: string) (commands: string) =
        Seq.zip characters (commands.Split ' ') |> Seq.map (fun (c, command) -> c, $"\\ensuremath{{{command}}}")

    Map
        [
            for c in "&%$#_{}" do
                c, $"\\{c}"
            '\\', @"\textbackslash{}"
            '~', @"\textasciitilde{}"
            '^', @"\textasciicircum{}"
            // After a line break, a bare [ or * would be read as its argument.
            '[', "{[}"
            '*', "{*}"
            yield!
                math
                    "<>|−∞≤≥≈≠→±×·√∥⊥∂∇′"
                    @"< > | - \infty \le \ge \approx \ne \to \pm \times \cdot \surd \parallel \perp \partial \nabla '"
            yield!
                math "αβγδεζηθικλμ" @"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu"
            yield! math "νξπρστυφχψω" @"\nu \xi \pi \rho \sigma \tau \upsilon \phi \chi \psi \omega"
            yield! math "ΓΔΘΛΞΠΣΦΨΩ" @"\Gamma \Delta \Theta \Lambda \Xi \Pi \Sigma \Phi \Psi \Omega"
            yield! math "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁽⁾ᵏⁿⁱ" "^0 ^1 ^2 ^3 ^4 ^5 ^6 ^7 ^8 ^9 ^- ^( ^) ^k ^n ^i"
            yield! math "₀₁₂₃₄₅₆₇₈₉ₛₙₜₖ" "_0 _1 _2 _3 _4 _5 _6 _7 _8 _9 _s _n _t _k"
        ]

/// Text for LaTeX.
let latex (text: string) : string =
    oneLine text |> String.collect (fun c -> latexCommands.TryFind c |> Option.defaultValue (string c))

let private render plain variable subscript superscript (label: Span list) : string =
    label
    |> List.map (function
        | Plain text -> plain text
        | Variable text -> variable text
        | Subscript text -> subscript text
        | Superscript text -> superscript text)
    |> String.Concat

/// A label with no formatting.
let plainLabel (label: Span list) : string = render id id id ((+) "^") label

/// A label in HTML.
let htmlLabel (label: Span list) : string =
    let element (tag: string) (text: string) = $"<{tag}>{xml text}</{tag}>"
    render xml (element "i") (element "sub") (element "sup") label

/// A label in LaTeX.
let latexLabel (label: Span list) : string =
    let math (before: string) (text: string) = $"${before}{{{latex text}}}}}$"

    render
        latex
        (fun text -> if text.Length = 1 then $"${latex text}$" else math @"{\mathit" text)
        (math @"_{\mathrm")
        (math @"^{\mathrm")
        label
