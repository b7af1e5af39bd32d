namespace Ehd.Sweeps

open System
open System.Globalization
open System.IO
open System.Security.Cryptography
open System.Text
open System.Text.Json
open Ehd

/// A finished case, as one file holds it.
[<NoComparison>]
type internal Entry = { Key: string; Seconds: float; Rows: Row[]; Calls: Call[] }

[<RequireQualifiedAccess; NoComparison>]
type internal Lookup =
    | Found of Entry
    | Missing
    | Damaged of cause: string

/// The result store. It takes no locks: a file is written under a name of its own and then renamed, which is atomic
/// on network file systems too, and two processes that compute one case write the same rows.
module internal Store =
    let private format = "ehd-result"
    let private version = 1

    let private digest (bytes: byte[]) = Convert.ToHexStringLower(SHA256.HashData bytes)

    let hash (key: string) : string = digest (Encoding.UTF8.GetBytes key)

    /// Two letters of the hash name a subfolder, which keeps folders small.
    let path (store: string) (key: string) (extension: string) : string =
        let name = hash key
        Path.Combine(store, "v" + string version, name.Substring(0, 2), name + extension)

    /// JSON has no NaN or infinity, but 1e999 reads back as infinity.
    let private writeCell (json: Utf8JsonWriter) (cell: Cell) =
        match cell with
        | Cell.Text text -> json.WriteStringValue text
        | Cell.Number x when Double.IsInfinity x -> json.WriteRawValue(if x > 0.0 then "1e999" else "-1e999")
        | Cell.Number x when not (Double.IsNaN x) -> json.WriteNumberValue x
        | _ -> json.WriteNullValue()

    let private readCell (json: JsonElement) =
        match json.ValueKind with
        | JsonValueKind.Null -> Cell.Empty
        | JsonValueKind.String -> Cell.Text(json.ToString())
        | _ -> Cell.Number(Double.Parse(json.GetRawText(), CultureInfo.InvariantCulture))

    let private toBytes (values: float[]) = Array.collect (fun (x: float) -> BitConverter.GetBytes x) values

    let private ofBytes (bytes: byte[]) = Array.init (bytes.Length / 8) (fun i -> BitConverter.ToDouble(bytes, 8 * i))

    let private render (write: Utf8JsonWriter -> unit) =
        use bytes = new MemoryStream()
        use json = new Utf8JsonWriter(bytes)
        json.WriteStartObject()
        write json
        json.WriteEndObject()
        json.Flush()
        bytes.ToArray()

    let private writeEntry (entry: Entry) (json: Utf8JsonWriter) =
        json.WriteString("key", entry.Key)
        json.WriteString("code", CodeVersion.text)
        json.WriteNumber("seconds", entry.Seconds)
        json.WriteStartArray "rows"

        for row in entry.Rows do
            json.WriteStartObject()
            row.Drop |> Option.iter (fun drop -> json.WriteNumber("drop", drop))

            if not row.Fragment.IsEmpty then
                json.WriteStartArray "fragment"
                row.Fragment |> List.iter json.WriteNumberValue
                json.WriteEndArray()

            json.WriteString("status", row.Status)
            json.WriteString("message", row.Message)
            json.WriteStartArray "cells"
            Array.iter (writeCell json) row.Cells
            json.WriteEndArray()
            json.WriteEndObject()

        json.WriteEndArray()
        json.WriteStartArray "calls"

        for call in entry.Calls do
            json.WriteStartArray()
            json.WriteNumberValue call.Slot
            json.WriteBase64StringValue(ReadOnlySpan(toBytes call.Input))
            json.WriteBase64StringValue(ReadOnlySpan(toBytes call.Output))
            json.WriteEndArray()

        json.WriteEndArray()

    let private items (read: JsonElement -> 'T) (json: JsonElement) =
        [| for item in json.EnumerateArray() -> read item |]

    let private readEntry (json: JsonElement) : Entry =
        let row (item: JsonElement) : Row =
            {
                Drop =
                    match item.TryGetProperty "drop" with
                    | true, drop -> Some(drop.GetInt32())
                    | _ -> None
                Fragment =
                    match item.TryGetProperty "fragment" with
                    | true, numbers -> List.ofArray (items _.GetInt32() numbers)
                    | _ -> []
                Cells = items readCell (item.GetProperty "cells")
                Status = item.GetProperty("status").ToString()
                Message = item.GetProperty("message").ToString()
            }

        let call (item: JsonElement) : Call =
            let values (index: int) = ofBytes (item[index].GetBytesFromBase64())
            { Slot = item[0].GetInt32(); Input = values 1; Output = values 2 }

        {
            Key = json.GetProperty("key").ToString()
            Seconds = json.GetProperty("seconds").GetDouble()
            Rows = items row (json.GetProperty "rows")
            Calls = items call (json.GetProperty "calls")
        }

    /// An entry, and the version of the code that wrote it.
    let loadWithCode (file: string) : Lookup * string =
        try
            if not (File.Exists file) then
                Lookup.Missing, ""
            else
                use document = JsonDocument.Parse(ReadOnlyMemory(Output.readBytes file))
                let root = document.RootElement
                let result = root.GetProperty "result"

                if
                    root.GetProperty("format").ToString() <> format || root.GetProperty("version").GetInt32() <> version
                then
                    Lookup.Damaged "it has another format", ""
                elif root.GetProperty("sha256").ToString() <> hash (result.GetRawText()) then
                    Lookup.Damaged "its checksum is wrong", ""
                else
                    Lookup.Found(readEntry result), result.GetProperty("code").ToString()
        with
        | :? IOException
        | :? UnauthorizedAccessException as error -> Lookup.Damaged error.Message, ""
        | :? JsonException
        | :? Collections.Generic.KeyNotFoundException
        | :? InvalidOperationException
        | :? FormatException -> Lookup.Damaged "it is cut short, or is not a result", ""

    let load (file: string) : Lookup = fst (loadWithCode file)

    /// The files of a store's finished cases, in a fixed order.
    let results (store: string) : string[] =
        let isResult (file: string) =
            let name = Path.GetFileNameWithoutExtension(file.AsSpan()).ToString()
            name.Length = 2 * SHA256.HashSizeInBytes && String.forall Char.IsAsciiHexDigit name

        Directory.GetDirectories(store, "v*")
        |> Array.collect (fun folder -> Directory.GetFiles(folder, "*.json", SearchOption.AllDirectories))
        |> Array.filter isResult
        |> Array.sort

    /// Turns a full or read-only disk into an error that says what to do.
    let writing (file: string) (write: unit -> 'T) : 'T =
        try
            match FileInfo(file).Directory with
            | null -> ()
            | folder -> folder.Create()

            write ()
        with
        | :? IOException
        | :? UnauthorizedAccessException as error ->
            let advice =
                "Results that are already stored are safe. If the disk is full or read-only, free some space, "
                + "or name another folder in EHD_STORE (or set it to off), and run the script again."

            raise (StudyException $"Cannot write {file}: {error.Message}\n{advice}")

    let save (file: string) (entry: Entry) : unit =
        let result = render (writeEntry entry)

        let bytes =
            render (fun json ->
                json.WriteString("format", format)
                json.WriteNumber("version", version)
                json.WriteString("sha256", digest result)
                json.WritePropertyName "result"
                json.WriteRawValue(ReadOnlySpan result, true))

        // Waiting for the disk costs more than a quick case does. The checksum catches what a power cut tears.
        writing file (fun () -> Engine.AtomicFile.Write(file, _.Write(bytes, 0, bytes.Length), entry.Seconds > 1.0))

    /// Fails now if results could not be saved later.
    let checkWritable (store: string) : unit =
        let probe = Path.Combine(store, Path.GetRandomFileName() + ".tmp")

        writing probe (fun () ->
            Output.write probe " "
            File.Delete probe)
