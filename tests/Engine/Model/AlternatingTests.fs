module Ehd.Engine.Tests.AlternatingTests

open System
open System.Numerics
open Expecto
open Ehd.Engine
open Ehd.Engine.Tests.Support
open Ehd.Engine.Tests.Discretisations

let private alternating (frequency: float) (caE: float) (drops: Drop list) =
    Problem(Frequency = frequency, CaE = caE, Drops = drops)

let private deformation (state: Snapshot) = state.Drops[0].Deformation

let private pair =
    [
        Drop(R = 0.2, Q = 3.0, Lambda = 0.4, Center = Vec3(0.0, 0.0, 1.5))
        Drop(
            R = 6.0,
            Q = 0.5,
            Radius = 0.8,
            Center = Vec3(0.0, 0.0, -1.0),
            Shape = InitialShape.Ellipsoid(1.1, 1.1, 0.9)
        )
    ]

[<Tests>]
let tests =
    testList
        "An alternating field"
        [
            for name, solve in [ "in harmonics", steadyInHarmonics; "on panels", steadyOnPanels ] do
                test $"is a steady one at a low frequency, and finds a perfect dielectric at a high one, {name}" {
                    let at (frequency: float) (r: float) =
                        alternating frequency 0.2 [ Drop(R = r, Q = 4.0, Lambda = 0.5) ] |> solve 1e-9 |> deformation

                    near 1e-10 "D at a low frequency" (at 0.0 2.0) (at 1e-7 2.0)
                    near 1e-10 "D at a high frequency" (at 0.0 4.0) (at 1e7 2.0)
                    near 1e-12 "D at an infinite frequency" (at 0.0 4.0) (at infinity 2.0)
                }

                test $"gives the reference D and Γ with a surfactant, {name}" {
                    let drop = Drop(R = 3.0, EquationOfState = EquationOfState.Langmuir(0.2, 0.5), Pe = 10.0)
                    let state = alternating 1.0 0.3 [ drop ] |> solve 1e-9
                    near 1e-9 "D, against tests/reference" 0.0612709304031 (deformation state)
                    near 1e-9 "Γ, against tests/reference" 1.10693946163 state.Drops[0].GammaPole
                }

            seeded "gives the first-order D in a weak field" (fun seed ->
                let x = randomNumbers seed 4 |> Array.map (fun exponent -> 100.0 ** exponent)
                let r, q, lambda, frequency = x[0], x[1], x[2], x[3]
                let ratio = Complex(r, frequency * q) / Complex(1.0, frequency)
                let flow = 0.6 * (ratio.Real - q) * (2.0 + 3.0 * lambda) / (1.0 + lambda)
                let slope = 0.5625 * (pown ratio.Magnitude 2 + 1.0 - 2.0 * q + flow) / pown (ratio + 2.0).Magnitude 2
                let state = alternating frequency 1e-6 [ Drop(R = r, Q = q, Lambda = lambda) ] |> steady 1e-12
                near (1e-4 * (1.0 + abs slope)) "D/CaE" slope (deformation state / 1e-6))

            test "gives both parts of the phasors" {
                let case = alternating 2.0 0.1 [ Drop(R = 0.1, Q = 3.0) ]
                let inside = 3.0 / (Complex(0.1, 6.0) / Complex(1.0, 2.0) + 2.0)

                for state in [ atStart (within 1e-9) case; startOnPanels 1e-9 case ] do
                    let real = Fields.Of(case, state, within 1e-9)
                    let charge = (Complex(0.1, 6.0) / Complex(1.0, 2.0) - 3.0) * inside

                    for fields, part in [ real, (fun (z: Complex) -> z.Real); nonNull real.ImaginaryPart, _.Imaginary ] do
                        let found = fields.At [ Vec3(0.2, 0.1, 0.3) ]
                        nearVector 1e-9 "the field inside" (part inside * Vec3.UnitZ) found[0].Field
                        near 1e-9 "the charge at the pole" (part charge) (fields.Meridian(0, 3)).[0].Charge
            }

            test "moves a pair alike in 3D, about the axis and on panels" {
                let case = alternating 0.7 0.2 pair
                let axial = atStart (within 1e-9) case

                for bound, other in [ 1e-6, atStart (within3D 1e-6) case; 1e-9, startOnPanels 1e-9 case ] do
                    for drop in 0..1 do
                        nearVector bound "the velocity" axial.Drops[drop].Velocity other.Drops[drop].Velocity
            }

            test "has the right Jacobians on panels" {
                checkJacobianInTime (alternating 0.7 0.2 pair)
                checkSteadyJacobian None (alternating 0.7 0.2 [ Drop(R = 0.2, Q = 3.0, Lambda = 0.4) ])
            }

            test "resolved in time, it tends to the averaged model as ReE falls" {
                let time, drop = 0.2, Drop(R = 0.1, Q = 2.0)
                let averaged = alternating 2.0 0.2 [ drop ] |> evolve (within 1e-7) time |> finished |> deformation

                let error (periods: float) =
                    let case = Problem(Frequency = 2.0, ReE = time / (Math.PI * periods), CaE = 0.2, Drops = [ drop ])
                    abs ((evolve (within 1e-7) time case |> finished |> deformation) / averaged - 1.0)

                converges 3.5 0.05 "the relative difference in D" (List.map error [ 4.0; 16.0; 64.0 ])
            }

            test "what has no meaning is refused" {
                let resolved (frequency: float) = Problem(Frequency = frequency, ReE = 0.1, CaE = 0.1)
                refuses [ "frequency = -1" ] (fun () -> atStart (within 1e-6) (alternating -1.0 0.1 [ Drop() ]))
                refuses [ "no steady state" ] (fun () -> steady 1e-6 (resolved 1.0))
                refuses [ "frequency"; "finite" ] (fun () -> atStart (within 1e-6) (resolved infinity))
                refuses [ "T = 1"; "each period" ] (fun () -> evolve (within 1e-6) 1.0 (resolved 1e9))
            }
        ]
