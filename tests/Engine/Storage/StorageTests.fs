module Ehd.Engine.Tests.StorageTests

open System
open System.Diagnostics
open System.Globalization
open System.IO
open System.Threading
open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support

let private inFolder (action: string -> unit) =
    let folder = Directory.CreateTempSubdirectory "ehd test "

    try
        action folder.FullName
    finally
        folder.Delete true

/// The problem of tests/reference/format-1.checkpoint, which holds it at t = 0 and 0.05, at p = 7 and tol = 1e-3.
let private twoDrops =
    let covered = Drop(R = 3.0, Lambda = 2.0, EquationOfState = EquationOfState.Langmuir(0.2, 0.5), Pe = 10.0)
    Problem(CaE = 0.2, ReE = 0.5, Drops = [ covered; Drop(R = 0.5, Radius = 0.5, Center = Vec3(0.0, 0.0, 3.0)) ])

/// The problem of tests/reference/format-2.checkpoint, which holds it at t = 0, at its pinch-off and at t = 1.
let private hourglass =
    let shape = InitialShape.Mapped(fun d -> (0.06 + 2.0 * d.Z * d.Z) * Vec3(d.X, d.Y, 0.0) + 2.0 * d.Z * Vec3.UnitZ)
    problem noField 1.0 [ Drop(Shape = shape) ]

let private formatOne = Path.Combine(AppContext.BaseDirectory, "reference", "format-1.checkpoint")

let private numbers (snapshot: Snapshot) =
    let fields =
        match snapshot.Form with
        | :? MeridianForm as form ->
            [
                for arc in form.Arcs do
                    yield!
                        [
                            arc.Angle.Values
                            arc.Concentration.Values
                            arc.Charge.Values
                            arc.NormalVelocity.Values
                            [| arc.Top |]
                        ]
            ]
        | _ ->
            let form = HarmonicForm.Of snapshot
            [ form.State.Position; form.State.Concentration; form.State.Charge; form.Velocity ]

    Array.concat ([| snapshot.Time; snapshot.ErrorEstimate |] :: fields)

let private readWithVtk =
    """
import sys, os, vtk, xml.etree.ElementTree as tree
for entry in tree.parse(sys.argv[1]).iter("DataSet"):
    reader = vtk.vtkXMLPolyDataReader()
    reader.SetFileName(os.path.join(os.path.dirname(sys.argv[1]), entry.get("file")))
    reader.Update()
    mesh = reader.GetOutput()
    edges = vtk.vtkFeatureEdges()
    edges.SetInputData(mesh)
    edges.FeatureEdgesOff()
    edges.Update()
    corners = [[mesh.GetPoint(mesh.GetCell(i).GetPointId(k)) for k in range(3)] for i in range(mesh.GetNumberOfCells())]
    volume = sum(vtk.vtkMath.Determinant3x3(*triangle) for triangle in corners) / 6
    print(entry.get("timestep"), edges.GetOutput().GetNumberOfCells(), volume, mesh.GetPointData().GetArray("Gamma").GetRange()[1])
"""

let private python (arguments: string list) =
    if not (File.Exists "/usr/bin/python3") then
        skiptest "VTK's reader needs Debian's python3-vtk9"

    use child =
        Process.Start(
            ProcessStartInfo(
                "/usr/bin/python3",
                "-c" :: arguments,
                RedirectStandardOutput = true,
                RedirectStandardError = true
            )
        )
        |> nonNull

    let output, errors = child.StandardOutput.ReadToEnd(), child.StandardError.ReadToEnd()

    if errors.Contains "No module named 'vtk'" then
        skiptest "VTK's reader needs Debian's python3-vtk9"

    Expect.equal errors "" "VTK's errors"
    output.Split('\n', StringSplitOptions.RemoveEmptyEntries)

[<Tests>]
let tests =
    testList
        "Storage"
        [
            test "a run that is cancelled, saved and resumed equals the uninterrupted one, bit for bit" {
                inFolder (fun folder ->
                    let path = Path.Combine(folder, "run.checkpoint")

                    let run (cancellation: CancellationToken) (from: Evolution | null) (onStep: Evolution -> unit) =
                        let options = SolverOptions(Tolerance = 1e-5, Threads = 1, Cancellation = cancellation)

                        let stepping =
                            EvolutionOptions(
                                EndTime = 0.5,
                                OutputTimes = [ 0.0; 0.1; 0.5 ],
                                ResumeFrom = from,
                                OnStep = onStep
                            )

                        Evolver.Run(twoDrops, options, stepping)

                    let whole = run CancellationToken.None null ignore

                    for steps in [ 1; whole.AcceptedSteps / 2 ] do
                        use stop = new CancellationTokenSource()

                        let part =
                            run stop.Token null (fun sofar ->
                                if sofar.AcceptedSteps = steps then
                                    stop.Cancel())

                        Expect.equal (part.Status, part.AcceptedSteps) (Status.Cancelled, steps) "the interrupted run"
                        Checkpoint.Save(path, part)
                        let loaded = Checkpoint.Load path

                        Expect.equal
                            (loaded.StepSize, loaded.CodeVersion)
                            (part.StepSize, part.CodeVersion)
                            "the step and the version"

                        let resumed = run CancellationToken.None loaded ignore

                        Expect.sequenceEqual
                            (Seq.map numbers resumed.Samples)
                            (Seq.map numbers whole.Samples)
                            "the samples"

                    Expect.sequenceEqual (Directory.GetFiles folder) [ path ] "the files left")
            }

            test "a checkpoint of format 1 opens whole, and its run goes on" {
                let stored = Checkpoint.Load formatOne
                let fresh = evolve (within 1e-7) 0.1 twoDrops |> finished
                let resumed = Evolver.Run(twoDrops, within 1e-3, EvolutionOptions(EndTime = 0.1, ResumeFrom = stored))
                Expect.sequenceEqual (stored.Samples |> Seq.map _.Time) [ 0.0; 0.05 ] "the times"
                Expect.equal (stored.Status, stored.StopReason) (Status.Ok, StopReason.EndTime) "how it ended"
                near 1e-12 "the first gap" 1.5 stored.Samples[0].LeastGap
                let struct (shape, gamma) = (finished resumed).DistanceTo fresh
                below 1e-4 "the distance from a fresh run" (max shape gamma)
                near 1e-4 "the charge" fresh.Drops[0].ChargeTop (finished resumed).Drops[0].ChargeTop

                refuses [ "another problem" ] (fun () ->
                    Evolver.Run(Problem(CaE = 0.2), within 1e-3, EvolutionOptions(EndTime = 1.0, ResumeFrom = stored)))
            }

            test "a checkpoint of format 2, on panels and after a breakup, opens whole and runs on" {
                let stored = Checkpoint.Load(Path.Combine(AppContext.BaseDirectory, "reference", "format-2.checkpoint"))
                let neck, last = nonNull stored.Samples[1].Event, nonNull stored.Last
                near 1e-5 "the neck" 0.05 neck.Radius
                Expect.equal [ for drop in last.Drops -> List.ofSeq drop.Lineage ] [ [ 0; 1 ]; [ 0; 2 ] ] "the descent"
                near 1e-4 "a fragment's volume" neck.VolumeAbove last.Drops[0].Volume

                let run (from: Evolution | null) =
                    let stepping =
                        EvolutionOptions(
                            EndTime = 2.0,
                            BreakUp = true,
                            Thresholds = Thresholds(Neck = 0.05),
                            ResumeFrom = from
                        )

                    Evolver.Run(hourglass, within 1e-3, stepping) |> finished

                let struct (shape, _) = (run stored).DistanceTo(run null)
                below 1e-3 "the distance from a fresh run" shape
            }

            test "a truncated, damaged, foreign or newer file gets an error that says which" {
                inFolder (fun folder ->
                    let good, path = File.ReadAllBytes formatOne, Path.Combine(folder, "bad")

                    let cases =
                        [
                            for length in [ 0; 7; 17; 60; good.Length / 2; good.Length - 1 ] ->
                                Array.take length good, "truncated"
                        ]
                        @ [
                            Array.updateAt 900 (good[900] ^^^ 1uy) good, "damaged"
                            "R,Q,CaE\n1,2,3\n"B, "not an Ehd checkpoint"
                            Array.updateAt 15 9uy good, "format 9"
                        ]

                    for content, words in cases do
                        File.WriteAllBytes(path, content)
                        let error = Expect.throwsC (fun () -> Checkpoint.Load path |> ignore) id
                        Expect.isTrue (error :? InvalidDataException) error.Message
                        Expect.stringContains error.Message words "the message")
            }

            test "VTK's own reader finds closed, outward surfaces with the drops' volume and Γ" {
                inFolder (fun folder ->
                    let path, samples = Path.Combine(folder, "a <b> & 'c'.pvd"), (Checkpoint.Load formatOne).Samples

                    Vtk.WriteSeries(
                        path,
                        samples |> Seq.map (fun snapshot -> Fields.Of(twoDrops, snapshot, within 1e-3))
                    )

                    let lines = python [ readWithVtk; path ]
                    Expect.hasLength lines samples.Count "the files"

                    for line, snapshot in Seq.zip lines samples do
                        let read =
                            line.Split ' ' |> Array.map (fun word -> Double.Parse(word, CultureInfo.InvariantCulture))

                        Expect.equal (read[0], read[1]) (snapshot.Time, 0.0) "the time, and the edges that are open"
                        near 0.01 "the volume over the drops'" 1.0 (read[2] / (snapshot.Drops |> Seq.sumBy _.Volume))
                        near 1e-5 "the greatest Γ" snapshot.Drops[0].GammaMax read[3])
            }
        ]
