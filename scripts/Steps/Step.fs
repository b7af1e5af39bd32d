namespace Ehd.Sweeps

open System.IO
open Ehd

/// A step of a study, as it applies to one case.
[<NoComparison; NoEquality>]
type internal Step =
    {
        Name: string
        /// Whether the frame has a drop column.
        IsPerDrop: bool
        Faults: Spec -> string list
        /// A bound on the number of rows.
        Size: Spec -> int64
        Job: Spec -> Job
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Step =
    let job (spec: Spec) (step: string) (columns: string list) (compute: Context -> Row[]) : Job =
        {
            Case = Description.key spec
            Step = "step = " + step
            Columns = columns
            Functions = Derived.functions spec
            IsStorable = (Checkpoint.Get spec).IsNone
            Compute = compute
        }

    let faults (step: Step) (spec: Spec) : string list =
        // Where values in SI units are missing, so is the CaE that they would give.
        match Validation.case spec with
        | found when Units.areUsed spec && not found.IsEmpty -> found
        | found -> List.distinct (found @ step.Faults spec)

    let private checkSweep (step: Step) (specs: Spec[]) =
        Validation.demand (Array.map (faults step) specs)
        let rows = Array.sumBy step.Size specs

        if rows > int64 SweepLimits.rows then
            raise (StudyException $"Study.{step.Name} would give {rows} rows, and the limit is {SweepLimits.rows}.")

        let files = System.Collections.Generic.HashSet<string>()

        for file in Array.choose Checkpoint.Get specs do
            if System.String.IsNullOrWhiteSpace file then
                raise (StudyException "The checkpoint's file has no name.")
            elif not (files.Add(Path.GetFullPath file)) then
                raise (StudyException $"Several cases have the checkpoint {file}. Give each its own, or none.")

    let private checkLabels (spec: Spec) (job: Job) =
        if not spec.Labels.IsEmpty then
            let parameters = Description.columns { spec with Labels = [] } None |> List.map fst

            let ofDrops = "drop" :: Crowds.startColumns @ (if ThroughPinchOff.Of spec then [ "parent" ] else [])

            for name, _ in spec.Labels do
                if List.contains name ("status" :: "message" :: ofDrops @ job.Columns @ parameters) then
                    raise (StudyException $"The frame already has a column {name}. Give your parameter another name.")

    let private frameRows (step: Step) (spec: Spec) (job: Job) (rows: Row[]) =
        let parameters, start = Description.rowColumns spec rows.Length
        let names = Derived.dropNames spec
        let warn = LaboratoryRules.warn spec
        let hasParents = step.IsPerDrop && ThroughPinchOff.Of spec

        rows
        |> Seq.map (fun row ->
            let drop = if names.Length = 1 then Some 0 else row.Drop

            let message = if row.Status = Row.ok then warn row.Message else row.Message

            parameters drop,
            [
                if step.IsPerDrop then
                    "drop", Row.dropCell names { row with Drop = drop }

                if hasParents then
                    "parent", Row.parentCell names row

                if step.IsPerDrop then
                    yield! start drop

                yield! job.Columns |> List.mapi (fun index name -> name, Row.cell row index)
                "status", Cell.Text row.Status
                "message", (if message = "" then Cell.Empty else Cell.Text message)
            ])

    /// A first solve spends 0.3 s compiling the engine. A spare core does that while the cases are being checked.
    let private warmUp =
        let solve () =
            let drop = Engine.Drop(R = 2.0, EquationOfState = Engine.EquationOfState.Linear 1.0)
            let problem = Engine.Problem(CaE = 0.01, Drops = [| drop |])

            match Engine.SteadySolver.Solve(problem, Engine.SolverOptions(Tolerance = 1e-4, Threads = 1)).Snapshot with
            | null -> ()
            | state -> ignore (state.Drops[0].Deformation, state.Drops[0].Waist)

        lazy (System.Threading.Thread(solve, IsBackground = true).Start())

    /// Checks every case, runs them, and gives one frame.
    let run (step: Step) (sweep: Sweep) : Deedle.Frame<int, string> =
        let specs = sweep.Specs

        if specs.Length = 0 then
            raise (StudyException $"Study.{step.Name} has no cases: a filter may have removed them all.")

        if Settings.threads sweep.Options > 1 then
            warmUp.Force()

        checkSweep step specs
        let jobs = Array.map step.Job specs
        Array.iter2 checkLabels specs jobs
        let rows = Runner.run step.Name sweep.Options jobs
        Framing.ofRows (Seq.init specs.Length id |> Seq.collect (fun i -> frameRows step specs[i] jobs[i] rows[i]))
