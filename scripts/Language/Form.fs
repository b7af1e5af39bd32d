namespace Ehd.Sweeps

open System
open System.Text.RegularExpressions
open Ehd

/// How the numbers of one cell are to be read.
[<NoComparison; NoEquality>]
type internal Reading =
    {
        /// The file's decimal mark, if that is known.
        Mark: char option
        /// From the cell's unit to the parameter's.
        Convert: float -> float
    }

/// The text form of a kind of value, both ways.
[<NoComparison; NoEquality>]
type internal Form<'T> =
    {
        Write: 'T -> Cell
        Read: Reading -> string -> Result<'T, string>
        /// What can be read, with a number for each {name}. With none, case tables do not read the parameter.
        Patterns: string list
        /// The user's functions within a value. Their labels are written, but cannot be read back.
        Functions: 'T -> UserFunction list
    }

/// The general forms, from which those of the parameters are made.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Form =
    let plainly: Reading = { Mark = Some '.'; Convert = id }

    let create (patterns: string list) (write: 'T -> Cell) (read: Reading -> string -> Result<'T, string>) : Form<'T> =
        { Write = write; Read = read; Patterns = patterns; Functions = fun _ -> [] }

    /// For a parameter that only a script can set.
    let unread (write: 'T -> Cell) : Form<'T> = create [] write (fun _ text -> Error $"'{text}' cannot be read.")

    /// Says what a cell should have been.
    let expected (patterns: string list) (text: string) : string =
        let shown = patterns |> List.map (fun pattern -> pattern.Replace("{", "").Replace("}", ""))
        $"""'{text}' is not one of: {String.Join("; ", shown)}."""

    let number: Form<float> =
        create [ "{number}" ] Cell.Number (fun reading text ->
            Numerals.exactText reading.Mark text |> Result.map (Numerals.value >> reading.Convert))

    let wholeNumber: Form<int> =
        let whole (text: string) (x: float) =
            if x = floor x && x >= float Int32.MinValue && x <= float Int32.MaxValue then
                Ok(int x)
            else
                Error $"'{text}' is not a whole number of at most 9 digits."

        create [ "{integer}" ] (float >> Cell.Number) (fun reading text ->
            number.Read reading text |> Result.bind (whole text))

    /// The words and numbers of a cell, in lower case, without brackets and without the "t =" of "off at t = 2".
    let words (text: string) : string list =
        let bare = Regex.Replace(text.ToLowerInvariant(), @"[()\[\]]|\bt\s*=", " ").Replace("|", " | ")

        Numerals.components bare |> Seq.collect Numerals.components |> List.ofSeq

    /// Spreadsheets never mark thousands inside text, so either mark is a decimal one here.
    let numberInText (word: string) : float option =
        Numerals.exactText (Some(if word.Contains ',' then ',' else '.')) word
        |> Result.toOption
        |> Option.map Numerals.value

    /// The values, if none is missing.
    let everyOne (values: 'T option list) : 'T list option =
        if List.forall Option.isSome values then Some(List.choose id values) else None

    /// The numbers that a text has in the places of a pattern's {names}, if it fits the pattern.
    let fit (pattern: string) (text: string) : float list option =
        let wanted, found = List.ofArray (pattern.Split ' '), words text

        if wanted.Length <> found.Length then
            None
        else
            let places, literals = List.zip wanted found |> List.partition (fun (word, _) -> word.StartsWith '{')
            let isSame (word: string, typed: string) = word = typed
            if List.forall isSame literals then everyOne (List.map (snd >> numberInText) places) else None

    /// A value that is written as one of several phrases, each with a way to make it from the phrase's numbers.
    let phrases (write: 'T -> string) (makers: (string * (float[] -> 'T)) list) : Form<'T> =
        let patterns = List.map fst makers

        let read (reading: Reading) (text: string) =
            let attempt (pattern: string, make: float[] -> 'T) =
                fit pattern text |> Option.map (List.map reading.Convert >> Array.ofList >> make)

            match List.tryPick attempt makers with
            | Some value -> Ok value
            | None -> Error(expected patterns text)

        create patterns (write >> Cell.Text) read

    /// One of a few words. A value is written as the first word that it has.
    let choice (values: (string * 'T) list) : Form<'T> =
        let write (value: 'T) = values |> List.find (snd >> (=) value) |> fst
        phrases write [ for word, value in values -> word, (fun _ -> value) ]

    /// Yes or no, written in these two words.
    let switch (yes: string) (no: string) : Form<bool> =
        let usual = [ "on", "off"; "true", "false"; "yes", "no"; "1", "0" ]

        choice
            [
                for yes, no in List.distinct ((yes, no) :: usual) do
                    yield! [ yes, true; no, false ]
            ]

    /// Lets a value hold functions. A label that would read back as another value is marked, so that it cannot.
    let withFunctions (functions: 'T -> UserFunction list) (form: Form<'T>) : Form<'T> =
        let write (value: 'T) =
            let text = Cells.text (form.Write value)
            let isMisleading () = String.IsNullOrWhiteSpace text || (form.Read plainly text).IsOk
            Cell.Text(if not (functions value).IsEmpty && isMisleading () then ("function " + text).Trim() else text)

        let explain (cause: string) = cause + " If it is the label of a function, only a script can run this case."

        { form with
            Write = write
            Read = fun reading text -> form.Read reading text |> Result.mapError explain
            Functions = functions
        }
