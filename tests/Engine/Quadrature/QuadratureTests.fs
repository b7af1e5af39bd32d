module Ehd.Engine.Tests.QuadratureTests

open System
open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support

/// A traceless gradient, so that u = A x + b is a Stokes flow with the stress A + Aᵀ.
let private gradient = Mat3(Vec3(0.3, 1.0, -0.5), Vec3(0.2, -0.7, 0.4), Vec3(-0.9, 0.6, 0.4))
let private flow (x: Vec3) = gradient * x + Vec3(0.5, 0.0, -1.0)
let private traction (_: Vec3) (normal: Vec3) = (gradient + gradient.Transpose) * normal

let private boundaryOf (p: int) (shape: Vec3 -> Vec3) (assemble: bool) =
    let boundary = Boundary([| Collocation(Basis.Full p) |], 1e-13, Workers.Single)
    boundary.Move(positionOf p shape) |> ignore
    boundary.Plan() |> ignore
    boundary.Assemble(fun _ -> RowSet(assemble, assemble))
    boundary

let private apply (boundary: Boundary) (layer: Layer) (density: float[]) =
    let result = Array.zeroCreate<float> density.Length
    boundary.Add(layer, density)
    boundary.Project result
    result

let private onSurfaceErrors (p: int) =
    let boundary = boundaryOf p blob true
    let surface, size = boundary.Surfaces[0], boundary.Layout.Count
    let velocity = fieldOn surface (fun x _ -> flow x)

    let layers =
        Array.map2
            (+)
            (apply boundary Layer.Stokeslet (fieldOn surface traction))
            (apply boundary Layer.Stresslet velocity)

    let first, second = velocity[.. size - 1], surface.AreaNormal.ToArray()[size .. 2 * size - 1]
    let dot a b = Array.map2 (*) a b |> Array.sum

    [
        largestDifference velocity layers
        apply boundary Layer.Stokeslet (surface.AreaNormal.ToArray()) |> Array.map abs |> Array.max
        abs ((apply boundary Layer.Flux first)[0] - first[0] / 2.0)
        abs (dot first (apply boundary Layer.Potential second) - dot second (apply boundary Layer.Potential first))
    ]

let private offSurfaceError (distance: float) =
    let surface = surfaceOf 11 blob
    let size = surface.Basis.Count

    // The drop is less than 2 thick, so a point 1 below its surface is nearer to another part of it, yet inside.
    let points =
        randomDirections 6 16
        |> Array.map (fun pole ->
            let foot = PointJet(ReadOnlySpan(Jets.At(surface.Basis, surface.Position, pole)))
            foot.Point + distance * foot.AreaNormal.Unit)

    let layers = LayerPotentials(surface, points, [||], Workers.Single)
    layers.Plan 1e-10

    let at (layer: Layer) (density: float[]) =
        let values = Array.zeroCreate<Vec3> points.Length
        layers.Add(layer, density, values)
        values

    let part (axis: int) (field: float[]) = field[axis * size .. (axis + 1) * size - 1]
    let normal = surface.AreaNormal.ToArray()

    let doubleLayer (density: Vec3 -> float) =
        let weighted = fieldOn surface (fun x n -> density x * n)
        let fields = [ for axis in 0..2 -> at Layer.Field (part axis weighted) ]
        Array.init points.Length (fun i -> fields[0].[i].X + fields[1].[i].Y + fields[2].[i].Z)

    let inside = if distance < 0.0 then 1.0 else 0.0
    let gauss, green, single = doubleLayer (fun _ -> 1.0), doubleLayer _.Y, at Layer.Potential (part 1 normal)

    let stokeslet, stresslet =
        at Layer.Stokeslet (fieldOn surface traction), at Layer.Stresslet (fieldOn surface (fun x _ -> flow x))

    points
    |> Array.mapi (fun i x ->
        List.max
            [
                abs (gauss[i] + inside)
                abs (single[i].X - green[i] - inside * x.Y)
                (0.5 * (stokeslet[i] + stresslet[i]) - inside * flow x).Length
            ])
    |> Array.max

[<Tests>]
let tests =
    testList
        "Quadrature"
        [
            test "the layer potentials' identities converge spectrally on a shape with no symmetry" {
                let names = [ "Lorentz's identity"; "the single layer of n"; "the flux"; "the potential's symmetry" ]

                for name, errors in List.zip names (List.transpose (List.map onSurfaceErrors [ 7; 11; 15; 19 ])) do
                    converges 30.0 1e-11 name errors
            }

            for distance in [ 3.0; 1.0; 0.5; 0.2; 0.1; 1e-2; 1e-3; 1e-4; 1e-6; 1e-8 ] do
                test
                    $"the identities of Gauss, Green and Lorentz hold at a distance of {distance} from a shape with no symmetry" {
                    below 1e-9 "outside" (offSurfaceError distance)
                    below 1e-9 "inside" (offSurfaceError -(min distance 1.0))
                }

            test "the Laplace layers have the sphere's eigenvalues" {
                let boundary = boundaryOf 8 id true
                let density = randomNumbers 7 boundary.Layout.Count

                let over factor =
                    density
                    |> Array.mapi (fun i c ->
                        let struct (n, _) = boundary.Layout[0].Modes[i] in c / (factor * float (2 * n + 1)))

                below 1e-14 "the potential" (largestDifference (over 1.0) (apply boundary Layer.Potential density))
                below 1e-14 "the flux" (largestDifference (over 2.0) (apply boundary Layer.Flux density))
            }

            test "the kept rows and the direct sums are the same operators" {
                let kept, direct = boundaryOf 6 blob true, boundaryOf 6 blob false

                for layer, fields in [ Layer.Potential, 1; Layer.Flux, 1; Layer.Stresslet, 3 ] do
                    let density = randomNumbers 8 (fields * kept.Layout[0].Count)

                    below
                        1e-13
                        (string layer)
                        (largestDifference (apply kept layer density) (apply direct layer density))
            }

            test "the Stokes solve takes one iteration on a sphere, and few on a drop from λ = 0 to 1e12" {
                for shape, most in [ id, 1; blob, 24 ] do
                    let boundary = boundaryOf 7 shape true

                    for lambda in [ 0.0; 1e-3; 5.0; 1e12 ] do
                        let equation = DoubleLayerEquation(boundary, [ lambda ])
                        equation.Solve(randomNumbers 9 (3 * boundary.Layout.Count))
                        Expect.isLessThanOrEqual equation.Iterations most $"iterations at λ = {lambda}"
            }
        ]
