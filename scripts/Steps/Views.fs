/// The steps that look at surfaces and at the fields round them.
module internal Ehd.Sweeps.Views

open System
open System.IO
open Ehd
open Ehd.Engine

/// The fields may need a higher degree than the state that they go with, so a pinned one does not bind them.
let private fieldsOf (context: Context) (spec: Spec) (state: Snapshot) =
    context.Cancellation.ThrowIfCancellationRequested()
    Fields.Of(Problems.problem context spec, state, Problems.options context (Degree.Put None spec))

let private shortfall (spec: Spec) (fields: Fields) =
    if fields.ErrorEstimate <= States.tolerance spec then
        None
    else
        let estimate = fields.ErrorEstimate.ToString("0.0e0", Globalization.CultureInfo.InvariantCulture)
        Some $"The field and the flow miss the tolerance at the highest p: their error is about {estimate}."

/// The columns that come from a state alone, and stand even where its fields are unresolved.
let private ofState = set [ "theta"; "row"; "column"; "x"; "y"; "z"; "inside"; "Gamma"; "tension"; "curvature" ]

/// The columns that are phasors in an averaged alternating field, by their places.
let private phasors (spec: Spec) (columns: string list) =
    let electric = [ "charge"; "En"; "Et"; "potential"; "Ex"; "Ey"; "Ez" ]
    let isAveraged = Frequency.Of spec > 0.0 && ReE.Of spec = 0.0
    List.indexed columns |> List.filter (fun (_, name) -> isAveraged && List.contains name electric)

let private view
    (name: string)
    (at: At)
    (detail: Spec -> string)
    (columns: string list)
    (size: Spec -> int)
    (describe: Spec -> Fields -> Row list)
    : Step =
    let allColumns (spec: Spec) = columns @ [ for _, name in phasors spec columns -> name + "_im" ]

    let describeAll (spec: Spec) (fields: Fields) =
        match fields.ImaginaryPart with
        | null -> describe spec fields
        | imaginary ->
            let places = phasors spec columns |> List.map fst |> Array.ofList

            let join (real: Row) (other: Row) =
                { real with Cells = Array.append real.Cells (Array.map (Row.cell other) places) }

            List.map2 join (describe spec fields) (describe spec imaginary)

    let rows (context: Context) (spec: Spec) (state: Snapshot) =
        let time = if at.IsSteady then Cell.Empty else Cell.Number state.Time

        let fields = fieldsOf context spec state

        let withhold (reason: string) (row: Row) =
            let keep (column: string) (cell: Cell) = if ofState.Contains column then cell else Cell.Empty
            let status = if List.contains "Gamma" columns then Row.ok else Row.status Status.Unresolved

            { row with
                Cells = Array.map2 keep (Array.ofList (allColumns spec)) row.Cells
                Status = status
                Message = reason
            }

        describeAll spec fields
        |> List.map (Option.foldBack withhold (shortfall spec fields))
        |> List.map (fun row -> { row with Cells = Array.append [| time |] row.Cells })

    {
        Name = name
        IsPerDrop = true
        Faults = States.faults at
        Size = fun spec -> int64 (States.count at spec) * int64 (size spec)
        Job =
            fun spec ->
                Step.job
                    spec
                    (name + " " + detail spec + "; " + States.key at spec)
                    ("t" :: allColumns spec)
                    (fun context ->
                        States.reach at context spec
                        |> States.converged at spec
                        |> States.rows at spec (rows context spec))
    }

let private dropCount (spec: Spec) = (Derived.drops spec).Length

let private components (v: Vec3) = [ v.X; v.Y; v.Z ]

let private toRow (fields: Fields) (drop: int) (values: float list) =
    Fragments.row fields.Snapshot drop [| for x in values -> Cell.Number x |]

let private surfaceColumns = [ "x"; "y"; "z"; "Gamma"; "tension"; "charge"; "curvature"; "En" ]

let private surfaceValues (point: SurfacePoint) =
    components point.Position @ [ point.Gamma; point.Tension; point.Charge; point.Curvature; point.NormalField ]

let private curve (name: string) (at: At) (count: Spec -> int) (cut: Fields -> int -> int -> seq<SurfacePoint>) =
    let values (point: SurfacePoint) =
        [
            Spec.tidy (Double.RadiansToDegrees point.Angle)
            yield! surfaceValues point
            point.TangentialField.Dot point.Tangent
            point.Velocity.Dot point.Normal
            point.Velocity.Dot point.Tangent
        ]

    let columns = [ "theta"; yield! surfaceColumns; "Et"; "un"; "ut" ]

    view name at (count >> string) columns (fun spec -> count spec * dropCount spec) (fun spec fields ->
        let count = count spec

        [
            for drop in 0 .. fields.Snapshot.Drops.Count - 1 do
                for point in cut fields drop count do
                    toRow fields drop (values point)
        ])

/// Each of many drops is small in a figure, and the usual points would make millions of rows.
let private pointCount (usual: int) (inCrowd: int) (spec: Spec) =
    Points.Get spec |> Option.defaultWith (fun () -> if dropCount spec > Crowds.mostListed then inCrowd else usual)

let private curvePoints: Spec -> int = pointCount 91 17

let profiles (at: At) : Step = curve "profiles" at curvePoints (fun fields drop count -> fields.Meridian(drop, count))

let sections (at: At) : Step =
    curve "sections" at (fun spec -> 2 * curvePoints spec - 1) (fun fields drop count ->
        fields.Section(drop, Vec3.UnitZ, Vec3.UnitX, count))

let surfaces (at: At) : Step =
    let rows: Spec -> int = pointCount 33 9
    let width (spec: Spec) = 2 * (rows spec - 1)
    let size (spec: Spec) = rows spec * width spec * dropCount spec
    let columns = [ "row"; "column"; yield! surfaceColumns; "ux"; "uy"; "uz" ]

    view "surfaces" at (rows >> string) columns size (fun spec fields ->
        let rows, width = rows spec, width spec

        [
            for drop in 0 .. fields.Snapshot.Drops.Count - 1 do
                for index, point in Seq.indexed (fields.Mesh(drop, rows, width)) do
                    let place = [ float (index / width); float (index % width) ]
                    toRow fields drop (place @ surfaceValues point @ components point.Velocity)
        ])

/// Refuses too many points by their count, or, if that is not known, as soon as they pass the limit.
let gather (points: seq<float * float * float>) : Vec3[] =
    let limit = SweepLimits.fieldPoints
    let tooMany (count: string) = StudyException $"Study.fields has {count} points, and the limit is {limit}."

    match points with
    | :? Collections.Generic.IReadOnlyCollection<float * float * float> as known when known.Count > limit ->
        raise (tooMany (string known.Count))
    | _ ->
        let gathered = ResizeArray()

        for x, y, z in points do
            if gathered.Count = limit then
                raise (tooMany "too many")

            gathered.Add(Vec3(x, y, z))

        gathered.ToArray()

let fields (at: At) (points: Vec3[]) : Step =
    let columns = [ "x"; "y"; "z"; "inside"; "potential"; "Ex"; "Ey"; "Ez"; "ux"; "uy"; "uz" ]
    let digest = lazy (Store.hash (String.Join('|', Array.map Print.vector points)))

    let describe (spec: Spec) (fields: Fields) =
        let names = Derived.dropNames spec

        let hasWall = hasWall spec
        let isInFluid (point: Vec3) = not hasWall || point.Z >= 0.0
        let solved = Collections.Generic.Queue(fields.At(Array.filter isInFluid points))

        let cells (found: FieldPoint) =
            (if found.Drop < 0 then Cell.Empty else Cell.Text(Fragments.name names fields.Snapshot found.Drop))
            :: List.map Cell.Number (found.Potential :: components found.Field @ components found.Velocity)

        let inWall = Cell.Text "wall" :: List.replicate 7 Cell.Empty

        [
            for point in points do
                let values = if isInFluid point then cells (solved.Dequeue()) else inWall
                Row.success None (Array.ofList (List.map Cell.Number (components point) @ values))
        ]

    let faults =
        if points.Length = 0 then
            [ "Study.fields has no points." ]
        else
            points
            |> Seq.filter (fun point -> not (Double.IsFinite(point.X + point.Y + point.Z)))
            |> Seq.collect components
            |> Seq.collect (Within.check Within.finite "A point's coordinate")
            |> Seq.distinct
            |> List.ofSeq

    { view "fields" at (fun _ -> digest.Value) columns (fun _ -> points.Length) describe with
        IsPerDrop = false
        Faults = fun spec -> faults @ States.faults at spec
    }

/// Files are named by the case's hash, so that a wider sweep never gives an old name to another case.
let vtk (at: At) (folder: string) : Step =
    let job (spec: Spec) =
        let step = "vtk " + Print.quoted folder + "; " + States.key at spec
        let name = "case-" + (Store.hash (States.key at spec + Description.key spec)).Substring(0, 12)
        let isSeries = at.IsTimes
        let file = Path.Combine(folder, name + (if isSeries then ".pvd" else ".vtp"))

        let write (context: Context) =
            let reached = States.reach at context spec |> States.converged at spec
            let remarks = ResizeArray [ reached.Remark ]

            let solve (state: Snapshot) =
                let fields = fieldsOf context spec state
                Option.iter remarks.Add (shortfall spec fields)
                fields

            if reached.States.IsEmpty then
                [| Row.failure reached.Ending reached.Remark |]
            else
                Directory.CreateDirectory folder |> ignore

                if isSeries then
                    Vtk.WriteSeries(file, Seq.map solve reached.States)
                else
                    Vtk.WriteSurfaces(file, solve reached.States.Head)

                let message = String.Join(' ', Seq.truncate 2 remarks).Trim()
                [| { Row.failure reached.Ending message with Cells = [| Cell.Text file |] } |]

        { Step.job spec step [ "file" ] write with IsStorable = false }

    { Name = "vtk"; IsPerDrop = false; Faults = States.faults at; Size = (fun _ -> 1L); Job = job }
