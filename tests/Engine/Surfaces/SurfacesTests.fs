module Ehd.Engine.Tests.SurfacesTests

open System
open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support

let private spheroid (aspect: float) (d: Vec3) = Vec3(d.X, d.Y, aspect * d.Z)

let private deformation (surface: Surface) (axis: Vec3) =
    Gauge.Contrast(Extremes.Width(surface, axis), Extremes.GreatestWidthAcross(surface, axis))

[<Tests>]
let tests =
    testList
        "Surfaces"
        [
            test "a tilted ellipsoid has its volume, centroid, curvature and extents" {
                let centre = Vec3(3.0, -1.0, 2.0)
                let surface = surfaceOf 9 (fun d -> centre + tiltedEllipsoid d)
                let a, b, c = semiAxes.X, semiAxes.Y, semiAxes.Z
                near 1e-13 "the volume" (4.0 * Math.PI * a * b * c / 3.0) surface.Volume
                nearVector 1e-13 "the centroid" centre surface.Centroid

                for node in surface.Nodes.ToArray() do
                    let x = turn.Transpose * (node.Point - centre)
                    let height = 1.0 / Vec3(x.X / (a * a), x.Y / (b * b), x.Z / (c * c)).Length
                    let expected = pown height 3 * (semiAxes.Dot semiAxes - x.Dot x) / pown (a * b * c) 2
                    near 1e-10 "the curvature" expected node.Curvature

                for direction in randomDirections 4 5 do
                    let d = turn.Transpose * direction

                    near
                        1e-13
                        "the width"
                        (2.0 * Vec3(a * d.X, b * d.Y, c * d.Z).Length)
                        (Extremes.Width(surface, direction))

                near 1e-13 "D" ((c - a) / (c + a)) (deformation surface (turn * Vec3.UnitZ))
            }

            test "D takes an egg's whole width across the axis, whichever way it points" {
                let egg (d: Vec3) = Vec3(1.5 * d.X + 0.2 * d.X * d.X, d.Y, d.Z)
                near 1e-12 "D" -0.2 (deformation (surfaceOf 5 (fun d -> turn * egg d)) (turn * Vec3.UnitZ))
            }

            test "de-aliasing takes a finer grid when the curvature's spectrum asks for it" {
                let on aspect tolerance = Surface(Basis.Full 15, positionOf 15 (spheroid aspect), tolerance)
                let rings (surface: Surface) = surface.Fine.Rings.Rings
                Expect.isLessThan (rings (on 1.05 1e-12)) (rings (on 2.5 1e-12)) "by shape"
                Expect.isLessThan (rings (on 2.5 1e-3)) (rings (on 2.5 1e-12)) "by tolerance"
                let e = sqrt (1.0 - 1.0 / 6.25)
                near 1e-12 "the area" (2.0 * Math.PI * (1.0 + 2.5 * asin e / e)) (on 2.5 1e-12).Area
            }

            test "the closest point is found from either side" {
                let surface = surfaceOf 7 blob
                let proximity = Proximity surface

                for pole, distance in Seq.allPairs (randomDirections 5 6) [ 2.0; 1e-3; 1e-9; -1e-9; -0.3 ] do
                    let foot = PointJet(ReadOnlySpan(Jets.At(surface.Basis, surface.Position, pole)))
                    let found = (proximity.Project(foot.Point + distance * foot.AreaNormal.Unit))[0]
                    near 1e-14 "the distance" distance found.Distance
                    nearVector 1e-11 "the foot" pole found.Pole
            }

            seeded "the gap to a sphere that sits on an ellipsoid's normal is found" (fun seed ->
                let surface = surfaceOf 5 tiltedEllipsoid

                let foot =
                    PointJet(ReadOnlySpan(Jets.At(surface.Basis, surface.Position, (randomDirections seed 1)[0])))

                let gap = 10.0 ** -float(abs (seed % 6))
                let centre = foot.Point + (gap + 1.5) * foot.AreaNormal.Unit
                let found = Gaps.Least([ surface; surfaceOf 5 (fun d -> centre + 1.5 * d) ], PeriodicBox()).Width
                near 1e-10 "the gap" gap found)

            test "reparametrization smooths the points and leaves the shape and Γ where they were" {
                // A sphere at rest with unevenly spread points, and a surfactant that neither diffuses nor pulls.
                let crowded = InitialShape.Mapped(fun d -> (d + 0.15 * Vec3(d.Y * d.Z, d.X * d.X, d.Z * d.Z)).Unit)

                let drop shape =
                    Drop(
                        Shape = shape,
                        EquationOfState = EquationOfState.Linear 0.0,
                        InitialConcentration = fun x -> 1.0 + 0.3 * x.X * x.Z
                    )

                let run shape time = problem noField 0.1 [ drop shape ] |> evolve (atDegree 15 1e-5) time |> finished

                let roughness (snapshot: Snapshot) =
                    (HarmonicForm.Of snapshot).State |> fun state -> state.Basis.Tail(state.Position, 5)

                let before, after = run crowded 0.0, run crowded 4.0
                Expect.isLessThan (roughness after) (0.3 * roughness before) "the harmonics from degree 4 up"
                let struct (shape, gamma) = after.DistanceTo(run InitialShape.Sphere 0.0)
                below 1e-5 "the shape" shape
                below 1e-5 "Γ" gamma
            }
        ]
