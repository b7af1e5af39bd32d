module Ehd.Engine.Tests.BoxRunTests

open System
open System.Globalization
open System.IO
open System.Xml.Linq
open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support

let private sides = Vec3(5.0, 5.5, 6.0)

/// The problem of tests/reference/format-3.checkpoint, which holds it at t = 0.1, at tol = 2.4e-5.
/// The first drop sinks through the face z = 0.
let private sinking (shift: Vec3) (cells: Vec3) =
    let first = Drop(R = 8.0, Lambda = 2.0, Bo = 1.5, Center = Vec3(0.3, 5.2, 0.1) + shift)
    let second = Drop(R = 1.2, Q = 1.5, Radius = 0.5, Center = Vec3(2.8, 2.0, 3.0) + shift + cells)
    Problem(CaE = 0.2, Box = sides, Drops = [ first; second ])

let private plain = sinking (Vec3()) (Vec3())

let private runTo (time: float) (from: Evolution | null) (case: Problem) =
    Evolver.Run(case, within 1e-3, EvolutionOptions(EndTime = time, OutputTimes = [ 0.0; 0.1 ], ResumeFrom = from))

let private whole = lazy (runTo 0.2 null plain)
let private stored () = Checkpoint.Load(Path.Combine(AppContext.BaseDirectory, "reference", "format-3.checkpoint"))

let private numbersOf (name: string) (path: string) =
    let arrays = XDocument.Load(path).Descendants(XName.Get "DataArray")
    let found = arrays |> Seq.find (fun array -> (nonNull (array.Attribute(XName.Get "Name"))).Value = name)
    found.Value.Split ' ' |> Array.map (fun word -> Double.Parse(word, CultureInfo.InvariantCulture))

let private pointsOf (path: string) =
    numbersOf "position" path |> Array.chunkBySize 3 |> Array.map (fun x -> Vec3(x[0], x[1], x[2]))

[<Tests>]
let tests =
    longList
        "Runs in a box"
        [
            test "a drop crosses a face, and the run is the same wherever the faces are" {
                let last = finished whole.Value
                let shift, cells = Vec3(1.0, -2.5, 3.0), Vec3(-10.0, 5.5, 0.0)
                let moved = sinking shift cells |> runTo 0.2 null |> finished
                Expect.isLessThan last.Drops[0].Centroid.Z 0.0 "the centroid's height"
                nearVector 1e-5 "the first drop" (last.Drops[0].Centroid + shift) moved.Drops[0].Centroid
                nearVector 1e-5 "the second" (last.Drops[1].Centroid + shift + cells) moved.Drops[1].Centroid
                near 1e-5 "the conductivity" last.Conductivity moved.Conductivity
                near 1e-5 "the gap" last.LeastGap moved.LeastGap
                near 1e-6 "the volume fraction" (4.0 / 3.0 * Math.PI * 1.125 / 165.0) last.VolumeFraction
            }

            test "a checkpoint of format 3 opens whole, and its run goes on" {
                let last = nonNull (stored ()).Last
                Expect.equal [ for drop in last.Drops -> drop.Degree ] [ 11; 7 ] "the degrees"
                near 1e-5 "the conductivity" whole.Value.Samples[1].Conductivity last.Conductivity
                near 1e-5 "the gap to an image" whole.Value.Samples[1].LeastGap last.LeastGap
                let struct (shape, _) = (runTo 0.2 (stored ()) plain |> finished).DistanceTo(finished whole.Value)
                below 1e-5 "the distance from a fresh run" shape

                refuses [ "another problem" ] (fun () ->
                    runTo 0.2 (stored ()) (Problem(CaE = 0.2, Box = 2.0 * sides, Drops = plain.Drops)))
            }

            test "fields are periodic, inside the drops' images too, and continuous across a surface" {
                let fields = Fields.Of(plain, finished whole.Value, within 1e-4)
                let period = Vec3(5.0, -11.0, 6.0)
                let points = [| Vec3(0.5, 5.0, -0.4); Vec3(2.8, 2.1, 3.0); Vec3(2.0, 0.5, 1.0) |]
                let here, there = fields.At points, fields.At(Array.map ((+) period) points)
                Expect.equal [ for point in there -> point.Drop ] [ 0; 1; -1 ] "the drops that hold them"

                for a, b in Seq.zip here there do
                    nearVector 1e-6 "the flow" a.Velocity b.Velocity
                    nearVector 1e-6 "the field" a.Field b.Field
                    near 1e-6 "the potential" (a.Potential - period.Z) b.Potential

                let surface = fields.Meridian(0, 5)

                for side in [ -1e-8; 1e-8 ] do
                    let off = fields.At [| for point in surface -> point.Position + period + side * point.Normal |]

                    for point, found in Seq.zip surface off do
                        nearVector 1e-4 "the flow at the surface" point.Velocity found.Velocity
                        near 1e-4 "the potential there" (point.Potential - period.Z) found.Potential
            }

            test "VTK shows each drop inside the box, with the potential there, and the box's edges" {
                let folder = Directory.CreateTempSubdirectory "ehd box "

                try
                    let path, last = Path.Combine(folder.FullName, "last.vtp"), finished whole.Value
                    let fields = Fields.Of(plain, last, within 1e-3)
                    Vtk.WriteSurfaces(path, fields)
                    let top = (pointsOf path)[0]
                    near 0.01 "the first drop's top" (last.Drops[0].UpperCorner.Z + sides.Z) top.Z
                    near 1e-3 "its potential" (fields.At [ top ]).[0].Potential (numbersOf "potential" path).[0]

                    let box = Path.Combine(folder.FullName, "last_box.vtp")
                    let corners = numbersOf "connectivity" box |> Array.map (int >> Array.get (pointsOf box))
                    let length = corners |> Array.chunkBySize 2 |> Array.sumBy (fun ends -> (ends[0] - ends[1]).Length)
                    near 1e-12 "the edges' length" (4.0 * (sides.X + sides.Y + sides.Z)) length
                finally
                    folder.Delete true
            }

            test "a dilute box has Maxwell's conductivity, for any R, for phasors and as convected charge builds up" {
                let fraction = 4.0 / 3.0 * Math.PI / 1000.0

                let check (what: string) (r: float) (ratio: Numerics.Complex) (frequency: float) (reE: float) =
                    let drops = [ Drop(R = r, Q = 3.0) ]
                    let cube = Vec3(10.0, 10.0, 10.0)
                    let case = Problem(CaE = 0.1, Box = cube, Frequency = frequency, ReE = reE, Drops = drops)
                    let inner = 3.0 / (ratio + 2.0 - fraction * (ratio - 1.0))
                    near 1e-8 what (1.0 + (r - 1.0) * fraction * inner.Real) (atStart (within 1e-7) case).Conductivity

                for r in [ 0.0; 5.0; 1e12 ] do
                    check $"R = {r}" r (Numerics.Complex(r, 0.0)) 0.0 0.0

                check "phasors" 5.0 (Numerics.Complex(5.0, 6.0) / Numerics.Complex(1.0, 2.0)) 2.0 0.0
                check "no charge yet" 5.0 (Numerics.Complex(3.0, 0.0)) 0.0 1.0
                let unlit = Problem(CaE = 0.1, Box = sides, Field = noField) |> atStart (within 1e-3)
                Expect.isTrue (Double.IsNaN unlit.Conductivity) "with no field there is none"
            }

            test "a drop that stretches toward its own image stops there, and says so" {
                let case = Problem(CaE = 0.2, Box = Vec3(5.0, 5.0, 2.15), Drops = [ Drop(R = 10.0) ])
                let run = evolve (atDegree 5 1e-2) 5.0 case
                Expect.equal run.Status Status.GapUnresolved run.Message
                Expect.stringContains run.Message "its own image" "the reason"
                Expect.isGreaterThan (nonNull run.Last).LeastGap 0.0 "the last gap"
            }
        ]
