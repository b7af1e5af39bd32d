namespace Ehd

open System
open System.IO
open Ehd.Sweeps

/// Cases that are kept in a spreadsheet.
[<RequireQualifiedAccess>]
module CaseTable =
    /// The input's columns that are kept, with their names. An earlier output's results are replaced, and a column of
    /// the user's own that has a result's name is renamed.
    let private keptColumns (gives: string list) (table: CaseSheet) =
        let header = table.Sheet.Header
        let added = gives @ [ "status"; "message" ]
        let isNewer (name: string) = List.contains name ("t" :: List.concat History.current.AddedColumns)
        let ofFirstRelease = List.takeWhile (isNewer >> not) gives @ [ "status"; "message" ]

        let replaced =
            [ added; ofFirstRelease ]
            |> List.tryFind (List.forall (fun name -> Array.contains name header))
            |> Option.defaultValue []

        let rec rename (name: string) =
            if List.contains name added || Array.contains name header then rename (name + "_input") else name

        [
            for index, name in Array.indexed header do
                if not (List.contains name added) then
                    index, name
                elif
                    name = Quantity.volumeFraction.Column && table.Sources |> List.exists (fun s -> s.Index = index)
                then
                    index, "packing_fraction"
                elif not (List.contains name replaced) then
                    index, rename name
        ]

    /// Whether a table has a column, or others that can stand in for it.
    let private gives (table: CaseSheet) (column: string) =
        let standsIn (parameter: Declared) =
            match column with
            | "T" -> parameter.Column = "times"
            | "CaE" -> parameter.Role.IsPhysical
            | _ -> parameter.Role.IsPhysical || parameter.Column = "field"

        let hasFiles (source: Source) =
            List.contains column [ "R"; "Q" ]
            && table.Sheet.Rows
               |> Array.exists (fun row -> PositionSheet.isNamedBy table source row.Cells[source.Index])

        table.Sources
        |> List.exists (fun source -> source.Parameter.Column = column || standsIn source.Parameter || hasFiles source)

    let private read (task: TableTask) (input: string) =
        let table = CaseSheet.load task.Reads input |> Result.defaultWith (fun fault -> raise (StudyException fault))
        SweepLimits.checkCases table.Sheet.Rows.LongLength

        match task.Needs |> List.filter (gives table >> not) with
        | [] -> table
        | absent -> raise (StudyException $"""Cannot use {input}: it has no column {String.Join(" or ", absent)}.""")

    let private writing (output: string) (write: unit -> unit) =
        try
            write ()
        with
        | :? IOException
        | :? UnauthorizedAccessException as error -> raise (StudyException $"Cannot write {output}: {error.Message}")

    /// Finds out before a night's work, and not after it.
    let private checkOutput (input: string) (output: string) =
        if Path.GetFullPath input = Path.GetFullPath output then
            raise (StudyException $"Cannot write {output}: it is the input. Choose another name.")
        elif Directory.Exists output then
            raise (StudyException $"Cannot write {output}: it is a folder.")

        writing output (fun () ->
            if not (File.Exists output) then
                let probe = output + "." + Path.GetRandomFileName()
                Output.write probe ""
                File.Delete probe)

    /// Gives the number of rows that have no results.
    let private runTask (task: TableTask) (options: RunOptions) (input: string) (output: string) : int =
        let table = read task input
        let sheet = table.Sheet
        List.iter Progress.say sheet.Warnings
        checkOutput input output

        if not (table.Unread.IsEmpty || options.IsQuiet) then
            Progress.say $"""{input}: these columns are not read: {String.Join(", ", table.Unread)}."""

        let answers = task.Solve options table

        if Settings.isRehearsal () then
            0
        else
            let results = task.Gives table
            let kept = keptColumns results table

            let line (row: SheetRow) (answer: Answer) =
                let cells = Sheet.plainCells sheet row
                let found = if answer.Results.IsEmpty then List.map (fun _ -> "") results else answer.Results
                Array.ofList ([ for index, _ in kept -> cells[index] ] @ found @ [ answer.Outcome; answer.Note ])

            let header = List.map snd kept @ results @ [ "status"; "message" ]
            writing output (fun () -> TableFile.write output header (Array.map2 line sheet.Rows answers))
            let bad = answers |> Array.filter _.Results.IsEmpty
            let good = answers |> Array.filter (fun answer -> answer.Outcome = Row.ok)
            let events = answers.Length - good.Length - bad.Length
            let ended = if events = 0 then "" else $", {events} ended in an event"

            if not options.IsQuiet then
                Progress.say $"""{output}: {good.Length} of {Progress.counted answers.Length "row"} ok{ended}"""

                for answer in Array.truncate 5 bad do
                    Progress.say $"  {answer.Outcome}: {answer.Note}"

            bad.Length

    let private usage =
        "Usage: dotnet fsi studies/cases.fsx TASK IN.csv OUT.csv\n"
        + "TASK is steady, evolve, velocity, critical or theory. IN.csv has a row for each case, under these headings:\n"
        + String.Concat [ for line in List.chunkBySize 6 CaseSheet.columns -> "  " + String.Join(' ', line) + "\n" ]
        + "R and Q are required, CaE too except for critical and theory, and T for evolve; values in SI units can stand\n"
        + "for the first three. Either file may be an .xlsx workbook.\n"
        + "R, Q and lambda are the drop's conductivity, permittivity and viscosity over the medium's."

    let internal runWith (options: RunOptions) (arguments: string list) : int =
        let unusable (message: string) =
            Progress.say message
            2

        match arguments |> List.filter ((<>) "--") with
        | [ "--help" | "-h" | "help" ] ->
            Console.WriteLine usage
            0
        | [ name; input; output ] when input <> "" && output <> "" ->
            match TableTasks.find name with
            | None -> unusable $"There is no task '{name}'.\n{usage}"
            | Some task ->
                try
                    min 1 (runTask task options input output)
                with :? StudyException as error ->
                    unusable error.Message
        | _ -> unusable usage

    /// Takes the arguments TASK, IN.csv and OUT.csv, and gives the exit code: 0 if every row is ok or ends in an
    /// event, 1 if some have failed, and 2 if the call or the file is unusable.
    let run (arguments: seq<string>) : int = runWith RunOptions.Default (List.ofSeq arguments)
