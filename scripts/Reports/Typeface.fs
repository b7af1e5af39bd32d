/// <summary>
/// The font that PDF and PNG figures carry. Every figure is laid out by its widths: it is what a viewer of SVG falls
/// back on where it has no Helvetica or Arial, and it is wider than those.
/// </summary>
module internal Ehd.Reports.Typeface

open System
open System.Collections.Generic
open System.IO
open System.Reflection

/// The TrueType file.
let file: Lazy<byte[]> =
    lazy
        use resource = nonNull (Assembly.GetExecutingAssembly().GetManifestResourceStream "DejaVuSans.ttf")
        use bytes = new MemoryStream()
        resource.CopyTo bytes
        bytes.ToArray()

/// Each character's advance, from the tables cmap (its first map, of format 4) and hmtx. Skia could tell them, but
/// SVG must not depend on native code.
let private readAdvances (font: byte[]) =
    let word (at: int) = 256 * int font[at] + int font[at + 1]
    let long (at: int) = 65536 * word at + word (at + 2)

    let table (tag: string) =
        let entries = Seq.init (word 4) (fun index -> 12 + 16 * index)
        long (8 + (entries |> Seq.find (fun at -> Text.Encoding.ASCII.GetString(font, at, 4) = tag)))

    let map = table "cmap" + long (table "cmap" + 8)
    let metrics, lastMetric, em = table "hmtx", word (table "hhea" + 34) - 1, float (word (table "head" + 18))
    let stride = word (map + 6)
    let advances = Dictionary<char, float>()

    // The last segment only marks the end.
    for segment in 0..2 .. stride - 4 do
        let field (index: int) = map + 16 + index * stride + segment
        let first, shift, offset = word (field 1), word (field 2), word (field 3)

        for code in first .. word (map + 14 + segment) do
            let glyph = (shift + (if offset = 0 then code else word (field 3 + offset + 2 * (code - first)))) % 65536
            advances[char code] <- float (word (metrics + 4 * min glyph lastMetric)) / em

    advances

let private advances = lazy (readAdvances file.Value)

let has (c: char) : bool = advances.Value.ContainsKey c

/// In units of the font's size. A character that the font lacks is taken to be square.
let width (text: string) : float =
    let mutable sum = 0.0

    for c in text do
        sum <- sum + advances.Value.GetValueOrDefault(c, 1.0)

    sum
