/// Breaks labels into lines.
module internal Ehd.Reports.Wrapping

open System.Globalization

/// Each letter with its accent. Further accents stand alone, so that no piece is wider than a line.
let letters (text: string) : string list =
    let elements = StringInfo.GetTextElementEnumerator text

    [
        while elements.MoveNext() do
            match elements.GetTextElement() with
            | letter when letter.Length <= 2 -> letter
            | pile -> yield! pile.EnumerateRunes() |> Seq.map string |> Seq.chunkBySize 2 |> Seq.map (String.concat "")
    ]

/// The pieces that no break may part: a letter or a variable, with its subscript or superscript.
let private atoms (label: Span list) : Span list list =
    let add (before: Span list list) (span: Span) =
        match span, before with
        | Plain text, _ -> List.rev [ for letter in letters text -> [ Plain letter ] ] @ before
        | (Subscript _ | Superscript _), last :: others -> (last @ [ span ]) :: others
        | _ -> [ span ] :: before

    List.rev (List.fold add [] label)

let private joined (line: Span list list) : Span list =
    let add (span: Span) (after: Span list) =
        match span, after with
        | Plain " ", [] -> []
        | Plain text, Plain more :: rest -> Plain(text + more) :: rest
        | _ -> span :: after

    List.foldBack add (List.concat line) []

/// Lines no wider than `room`, broken after a space or an underscore where there is one, and otherwise anywhere.
let lines (width: Span list -> float) (room: float) (label: Span list) : Span list list =
    if width label <= room then
        [ label ]
    else
        let all = Array.ofList (atoms label)
        let edges = all |> Array.scan (fun left atom -> left + width atom) 0.0
        let isSpace (index: int) = all[index] = [ Plain " " ]

        let rec from (start: int) (before: Span list list) =
            if start = all.Length then
                List.rev before
            else
                let mutable stop = start + 1

                while stop < all.Length && (edges[stop + 1] - edges[start] <= room || isSpace stop) do
                    stop <- stop + 1

                let isBreak (next: int) = next = all.Length || isSpace (next - 1) || all[next - 1] = [ Plain "_" ]
                let next = seq { stop .. -1 .. start + 1 } |> Seq.tryFind isBreak |> Option.defaultValue stop
                from next (joined (List.ofArray all[start .. next - 1]) :: before)

        from 0 []
