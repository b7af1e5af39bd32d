/// Text and labels for pdfLaTeX, LuaLaTeX and XeLaTeX, with no package.
module internal Ehd.Reports.Latex

open System
open System.Collections.Generic
open System.Text.RegularExpressions

let private named (characters: string) (names: string) =
    Seq.zip (Seq.map string characters) (names.Split ' ' |> Seq.map ((+) "\\"))

/// Characters that LaTeX reserves, or that its default fonts lack. After a line break, [ or * would be its argument.
let private escapes: IDictionary<string, string> =
    dict
        [
            for c in "&%$#_{}" do
                string c, $"\\{c}"
            yield! [ "\\", @"\textbackslash{}"; "~", @"\textasciitilde{}"; "^", @"\textasciicircum{}" ]
            yield! [ "[", "{[}"; "*", "{*}"; "\u2009", @"\,"; "\u202f", @"\," ]
            for letter, command in
                Seq.concat
                    [
                        named "ĄąĘęĮįŲųǪǫ˛" "k{A} k{a} k{E} k{e} k{I} k{i} k{U} k{u} k{O} k{o} k{}"
                        named "ÐðÞþĐđŊŋ‚„" "DH dh TH th DJ dj NG ng quotesinglbase quotedblbase"
                        named "«»‹›" "guillemotleft guillemotright guilsinglleft guilsinglright"
                    ] do
                letter, @"{\fontencoding{T1}\selectfont" + command + "}"
        ]

/// Characters that pdfLaTeX can set only in mathematics.
let private symbols: IDictionary<string, string> =
    let shifted (mark: string) (characters: string) (plain: string) =
        Seq.zip (Seq.map string characters) (plain |> Seq.map (fun c -> $"{{}}{mark}{c}"))

    Seq.concat
        [
            Seq.zip (Seq.map string "<>|−′″°∗") [ "<"; ">"; "|"; "-"; "{}'"; "{}''"; @"{}^\circ"; "*" ]
            named "∞≤≥≈≠→±×·√∥⊥∂∇∝" "infty le ge approx ne to pm times cdot surd parallel perp partial nabla propto"
            named "≪≫∼≃≅≡∓⋅∘⊗⊕÷⩽⩾" "ll gg sim simeq cong equiv mp cdot circ otimes oplus div le ge"
            named "∑∏∫∮∈∉⊂⊆∪∩∅∀∃" "sum prod int oint in notin subset subseteq cup cap emptyset forall exists"
            named
                "←↔↑↓⇒⇔↦⟨⟩"
                "leftarrow leftrightarrow uparrow downarrow Rightarrow Leftrightarrow mapsto langle rangle"
            named "‖⟂∧∨ℓℏℜℑ∆\u00b5\u2126" "| perp wedge vee ell hbar Re Im Delta mu Omega"
            named "αβγδεζηθικλμ" "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu"
            named "νξπρστυφχψω" "nu xi pi rho sigma tau upsilon varphi chi psi omega"
            named "ϵϑϕϖϱς" "epsilon vartheta phi varpi varrho varsigma"
            named "ΓΔΘΛΞΠΣΥΦΨΩ" "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
            Seq.zip (Seq.map string "ΑΒΕΖΗΙΚΜΝΟΡΤΧο") [ for c in "ABEZHIKMNOPTXo" -> $"\\mathrm{{{c}}}" ]
            shifted "^" "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵏⁿⁱᵀ" "0123456789+-()kniT"
            shifted "_" "₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼᵣ" "0123456789+-aeoxhklmnpstijr"
        ]
    |> dict

let private accents = dict (named "\u0302\u0303\u0304\u0305\u0307\u0308\u20d7" "hat tilde bar bar dot ddot vec")

/// What the default fonts set as it is.
let private isOrdinary (letter: string) =
    letter.Length = 1 && (letter[0] < 'ſ' && not ("ĦħĸĿŀŉŦŧ".Contains letter) || "ȘșȚț–—‘’“”…‰†‡•€".Contains letter)

/// Defines \ehdchar, which sets a character if the document can, and its code otherwise. pdfLaTeX would stop at it.
let preamble (body: string) : string list =
    [
        if body.Contains @"\ehdchar" then
            @"\DeclareRobustCommand{\ehdchar}[2]{\ifdefined\Umathcode#1\else"
            @"  \ifcsname u8:\detokenize{#1}\endcsname#1\else{[U+#2]}\fi\fi}"
    ]

/// A letter's source, whether that is mathematics, and a bound on its width in digits of Computer Modern.
type private Piece = { Source: string; IsMath: bool; Width: float }

let private textWidth (c: char) =
    if Char.IsAsciiDigit c then 1.0
    elif ".,:;'!il".Contains c then 0.57
    elif " fjtrs()-I".Contains c then 0.8
    elif "acegoz".Contains c then 1.0
    elif Char.IsAsciiLetterLower c && c <> 'm' && c <> 'w' then 1.12
    elif Char.IsAscii c && c <> 'M' && c <> 'W' then 1.67
    else 2.4

let rec private piecesOf (letter: string) : Piece list =
    let text (source: string) = { Source = source; IsMath = false; Width = textWidth letter[0] }

    match symbols.TryGetValue letter, escapes.TryGetValue letter with
    | (true, symbol), _ ->
        // A relation has space on both sides.
        let width =
            if Char.IsLetterOrDigit letter[0] then 1.7
            elif "−×".Contains letter then 2.0
            else 3.2

        [ { Source = symbol; IsMath = true; Width = width } ]
    | _, (true, escape) -> [ text escape ]
    | _ when isOrdinary letter -> [ text letter ]
    | _ when letter.Length = 2 && accents.ContainsKey letter[1..] && Char.IsLetter letter[0] ->
        match piecesOf letter[..0] with
        | [ under ] when under.IsMath || Char.IsAscii letter[0] ->
            [ { Source = $"{accents[letter[1..]]}{{{under.Source}}}"; IsMath = true; Width = under.Width + 0.8 } ]
        | under -> under @ piecesOf letter[1..]
    | _ ->
        [
            for rune in letter.EnumerateRunes() ->
                { Source = $"\\ehdchar{{{rune}}}{{{rune.Value:X4}}}"; IsMath = false; Width = 12.5 }
        ]

let private pieces (span: Span) : Piece list =
    let ofText (text: string) =
        // Runes mend a lone surrogate, which Normalize would refuse.
        let whole = String.Concat(Seq.map string (Markup.oneLine(text).EnumerateRunes()))

        List.collect
            piecesOf
            (Wrapping.letters (if Text.Ascii.IsValid text then Markup.oneLine text else whole.Normalize()))

    let formula (font: string) (size: float) (around: string -> string) (text: string) =
        let parts = ofText text
        let set = String.Concat [ for part in parts -> part.Source + (if part.Source[0] = '\\' then " " else "") ]
        let source = if font <> "" && Regex.IsMatch(text, "^[A-Za-z]+$") then $"\\{font}{{{set}}}" else set.TrimEnd()
        [ { Source = around source; IsMath = true; Width = 0.4 + size * List.sumBy _.Width parts } ]

    match span with
    | Plain text -> ofText text
    | Variable text -> formula (if text.Length = 1 then "" else "mathit") 1.25 id text
    | Subscript text -> formula "mathrm" 0.88 (fun set -> "_{" + set + "}") text
    | Superscript text -> formula "mathrm" 0.88 (fun set -> "^{" + set + "}") text

/// A bound on a label's width, in digits.
let width (label: Span list) : float = List.collect pieces label |> List.sumBy _.Width

/// A dollar sign goes wherever the mode changes, and a space keeps neighbours in mathematics apart.
let private source (all: Piece list) =
    let edge = { Source = ""; IsMath = false; Width = 0.0 }

    let set (before: Piece, piece: Piece) =
        if before.IsMath <> piece.IsMath then "$" + piece.Source
        elif piece.IsMath then " " + piece.Source
        else piece.Source

    edge :: all @ [ edge ] |> List.pairwise |> List.map set |> String.Concat

/// A label on one line.
let label (spans: Span list) : string = source (List.collect pieces spans)

/// With this in force, a paragraph's lines would rather be loose than too long.
let looseLines: string = @"\setlength{\emergencystretch}{\linewidth}"

/// Running text, in which a word that is half a line long may break.
let prose (spans: Span list) : string =
    let allow (run: float) (piece: Piece) =
        if piece.Source = " " then
            [ piece ], 0.0
        elif run > 30.0 && not (piece.IsMath && "_^".Contains piece.Source[0]) then
            [ { Source = @"\hspace{0pt plus 1em}"; IsMath = false; Width = 0.0 }; piece ], 20.0 + piece.Width
        else
            [ piece ], run + piece.Width

    List.collect pieces spans |> List.mapFold allow 0.0 |> fst |> List.concat |> source
