/// Turns the bytes of a saved table into text.
module internal Ehd.Decoding

open System
open System.IO
open System.Text

/// One way to read a file. A code page is named where the file does not prove its encoding.
type Reading = { Text: string; CodePage: int option }

/// Western first. The others hold λ, β or ∞: Greek, Japanese, Chinese, Korean and DOS.
let private codePages = [ 1252; 1253; 932; 936; 950; 949; 437 ]

let private startsWith (signature: byte[]) (bytes: byte[]) = bytes.AsSpan().StartsWith(ReadOnlySpan signature)

/// UTF-16 without a mark shows in its zero bytes, since a table is mostly ASCII.
let private unmarkedUtf16 (bytes: byte[]) =
    let zeros (first: int) = seq { first..2 .. bytes.Length - 1 } |> Seq.filter (fun i -> bytes[i] = 0uy) |> Seq.length

    if 4 * zeros 1 > bytes.Length then Some Encoding.Unicode
    elif 4 * zeros 0 > bytes.Length then Some Encoding.BigEndianUnicode
    else None

let private inCodePage (bytes: byte[]) (page: int) =
    match CodePagesEncodingProvider.Instance.GetEncoding page with
    | null -> None
    | encoding -> Some { Text = encoding.GetString bytes; CodePage = Some page }

let private inUnicode (bytes: byte[]) (unlessMarked: Encoding) =
    use reader = new StreamReader(new MemoryStream(bytes), unlessMarked, detectEncodingFromByteOrderMarks = true)
    [ { Text = reader.ReadToEnd(); CodePage = None } ]

/// The readings that the bytes allow, the likeliest first.
let readings (bytes: byte[]) : Result<Reading list, string> =
    let isMarked = startsWith [| 0xFFuy; 0xFEuy |] bytes || startsWith [| 0xFEuy; 0xFFuy |] bytes

    let candidates =
        match unmarkedUtf16 bytes with
        | Some encoding when not isMarked -> inUnicode bytes encoding
        | _ when isMarked || Unicode.Utf8.IsValid(ReadOnlySpan bytes) -> inUnicode bytes Encoding.UTF8
        | _ -> codePages |> List.choose (inCodePage bytes)

    // Old DOS programs end a file with Ctrl-Z, and joined files carry marks in the middle.
    let clean (reading: Reading) = { reading with Text = reading.Text.TrimEnd('\000', '\026').Replace("\uFEFF", "") }

    if startsWith [| 0xD0uy; 0xCFuy; 0x11uy; 0xE0uy |] bytes then
        Error "it is an .xls workbook, or has a password. Save the sheet as .xlsx or CSV, with none."
    elif (clean candidates.Head).Text.Contains '\000' then
        Error "it is not a text file. Save the sheet as .xlsx or CSV."
    else
        Ok(List.map clean candidates)
