module Ehd.Engine.Tests.PhysicsTests

open System
open Expecto
open MathNet.Numerics
open Ehd.Engine
open Ehd.Engine.Tests.Support

/// The uniform field inside the tilted ellipsoid, from its depolarisation factors.
let private innerField (ratio: float) (applied: Vec3) =
    let along (axis: int) =
        let integrand (t: float) =
            let s = 1.0 / (t * t) - 1.0
            let term (k: int) = semiAxes[k] * semiAxes[k] + s
            semiAxes.X * semiAxes.Y * semiAxes.Z / (pown t 3 * term axis * sqrt (term 0 * term 1 * term 2))

        (turn.Transpose * applied)[axis] / (1.0 + (ratio - 1.0) * Integrate.GaussLegendre(integrand, 0.0, 1.0, 64))

    turn * Vec3(along 0, along 1, along 2)

let private ellipsoidError (ratio: float) (p: int) =
    let case = problem uniform 1.0 [ Drop(R = ratio, Shape = InitialShape.Mapped tiltedEllipsoid) ]
    let run = evolve (atDegree p 1e-12) 0.0 case
    let inner = innerField ratio Vec3.UnitZ

    Fields.Of(case, nonNull run.Last, atDegree p 1e-12).Mesh(0, 7, 9)
    |> Seq.map (fun at ->
        max (abs (at.NormalField - ratio * inner.Dot at.Normal)) (at.TangentialField - inner.Across at.Normal).Length)
    |> Seq.max

let private pair (second: Vec3) (motion: Vec3 -> Vec3) (field: AppliedField) =
    problem
        field
        0.2
        [
            Drop(R = 5.0, Q = 2.0, Lambda = 3.0, Center = motion (Vec3(0.0, 0.0, 0.0)))
            Drop(R = 0.3, Q = 1.5, Lambda = 0.2, Radius = 0.7, Center = motion second)
        ]

[<Tests>]
let tests =
    testList
        "Physics"
        [
            for ratio in [ 0.0; 5.0; 1e9 ] do
                test $"the field on a tilted triaxial ellipsoid converges spectrally at R = {ratio}" {
                    [ 5; 9; 13; 19 ] |> List.map (ellipsoidError ratio) |> converges 30.0 1e-10 "Eₙ and Eₜ"
                }

            test "the field and the flow round a relaxed drop are Taylor's, right up to its surface" {
                let r, q, axis = 3.0, 0.5, Vec3(1.0, 2.0, 3.0).Unit

                for lambda in [ 0.0; 1.0; 7.0 ] do
                    let case = problem (AppliedField(Axis = axis)) 1e-6 [ Drop(R = r, Q = q, Lambda = lambda) ]
                    let radii = [ 0.0; 0.3; 0.9; 0.9999; 1.0001; 1.05; 1.5; 4.0 ]
                    let places = List.allPairs radii (List.ofArray (randomDirections 10 3))

                    let fields =
                        Fields.Of(case, steady 1e-13 case, within 1e-7).At [| for radius, d in places -> radius * d |]

                    let a, k = 0.9 * (r - q) / (pown (r + 2.0) 2 * (1.0 + lambda)), (r - 1.0) / (r + 2.0)

                    for (s, d), at in Seq.zip places fields do
                        // sin 2θ times the unit vector along θ.
                        let c = d.Dot axis
                        let legendre, swirl = 3.0 * c * c - 1.0, 2.0 * c * (c * d - axis)

                        let velocity, field, potential =
                            if s < 1.0 then
                                -a * s * (1.0 - s * s) * legendre * d + 1.5 * a * s * (1.0 - 5.0 * s * s / 3.0) * swirl,
                                (1.0 - k) * axis,
                                (k - 1.0) * s * c
                            else
                                a * (s ** -2.0 - s ** -4.0) * legendre * d - a * s ** -4.0 * swirl,
                                axis + k * s ** -3.0 * (3.0 * c * d - axis),
                                (k / (s * s) - s) * c

                        Expect.equal at.Drop (if s < 1.0 then 0 else -1) "the side"
                        nearVector 1e-6 $"u at r = {s}, λ = {lambda}" velocity at.Velocity
                        nearVector 1e-6 $"E at r = {s}" field at.Field
                        near 1e-6 $"φ at r = {s}" potential at.Potential
            }

            test "across the surfaces of close drops, φ and u are continuous and Eₙ jumps by R" {
                let case = pair (Vec3(0.0, 0.0, 1.9)) id uniform
                let fields = Fields.Of(case, atStart (within 1e-8) case, within 1e-8)

                for drop in 0..1 do
                    for at in fields.Meridian(drop, 7) do
                        let sides =
                            fields.At [ at.Position + 1e-10 * at.Normal; at.Position - 1e-10 * at.Normal; at.Position ]

                        Expect.sequenceEqual (sides |> Seq.map _.Drop) [ -1; drop; -1 ] "the sides"
                        near 1e-7 "Eₙ outside" at.NormalField (sides[0].Field.Dot at.Normal)
                        near 1e-7 "R Eₙ inside" at.NormalField (case.Drops[drop].R * sides[1].Field.Dot at.Normal)

                        for side in sides do
                            near 1e-7 "φ" at.Potential side.Potential
                            nearVector 1e-7 "u" at.Velocity side.Velocity
            }

            test "turning and moving a whole arrangement with its field changes nothing" {
                let second, shift = Vec3(1.5, 0.4, 1.8), Vec3(7.0, -3.0, 0.5)
                let first = pair second id uniform |> atStart (within 1e-8)

                let moved =
                    pair second (fun x -> turn * x + shift) (AppliedField(Axis = turn * Vec3.UnitZ))
                    |> atStart (within 1e-8)

                near 1e-12 "the gap" (second.Length - 1.7) moved.LeastGap

                for a, b in Seq.zip first.Drops moved.Drops do
                    Expect.isGreaterThan a.Velocity.Length 1e-3 "the speed"
                    nearVector 1e-9 "the velocity" (turn * a.Velocity) b.Velocity
            }

            test "the axisymmetric shortcut agrees with 3D for two drops on a tilted line" {
                let case =
                    pair (Vec3(0.0, 0.0, 2.2)) (fun x -> turn * x + Vec3.UnitX) (AppliedField(Axis = turn * Vec3.UnitZ))

                let axial, full = atStart (within 1e-7) case, atStart (within3D 1e-7) case
                Expect.isTrue (axial.Form.IsAxial && not full.Form.IsAxial) "one of each"
                nearVector 1e-9 "the velocity" full.Drops[1].Velocity axial.Drops[1].Velocity
                nearVector 1e-12 "the corner" full.Drops[1].UpperCorner axial.Drops[1].UpperCorner
            }

            test "a sphere in a field gradient moves at the dielectrophoretic velocity" {
                // At R = Q there is no tangential stress: the force 4πK E·∇E meets the drag of Hadamard and Rybczynski.
                for lambda in [ 0.0; 1.0; 1e9 ] do
                    let case = problem (AppliedField(Quadrupole = 0.5)) 0.1 [ Drop(R = 4.0, Q = 4.0, Lambda = lambda) ]
                    let expected = 2.0 * 0.5 * (1.0 + lambda) / (2.0 + 3.0 * lambda)
                    near 1e-10 $"U at λ = {lambda}" expected (atStart (within 1e-10) case).Drops[0].Velocity.Z
            }

            test "results do not depend on the number of threads" {
                let velocity threads =
                    let options = SolverOptions(Degree = 7, Threads = threads)

                    (HarmonicForm.Of(
                        nonNull (VelocitySolver.Solve(pair (Vec3(1.2, 0.4, 1.3)) id uniform, options).Snapshot)
                    ))
                        .Velocity

                Expect.equal (velocity 3) (velocity 1) "the coefficients"
            }

            seeded "the equations of state give γ(1) = 1, and their inverses agree" (fun seed ->
                let u = randomNumbers seed 3 |> Array.map ((+) 0.5)

                for law in [ EquationOfState.Linear u[0]; EquationOfState.Langmuir(0.3 * u[0], 0.9 * u[1]) ] do
                    let gamma = 1.1 * u[2]
                    let struct (back, _) = law.AtPressure(law.Pressure gamma)
                    near 1e-15 "γ(1)" 1.0 (law.Tension 1.0)
                    near 1e-12 "Γ" gamma back
                    near 1e-12 "γ" (law.Tension gamma) (1.0 - law.Elasticity * law.Pressure gamma))

            test "bad input is named, with its value and its range" {
                let solve case () = SteadySolver.Solve(case, within 1e-8)
                refuses [ "R = -1"; "at least 0" ] (solve (problem uniform 0.1 [ Drop(R = -1.0) ]))
                refuses [ "CaE = NaN" ] (solve (problem uniform nan [ Drop() ]))
                refuses [ "axis = (0, 0, 0)" ] (solve (problem (AppliedField(Axis = Vec3())) 0.1 [ Drop() ]))
                refuses [ "traceless" ] (solve (Problem(CaE = 0.1, FlowGradient = Mat3.Identity)))
                refuses [ "xs = 1"; "below 1" ] (fun () -> EquationOfState.Langmuir(0.2, 1.0))
                refuses [ "beta = 2"; "positive tension" ] (fun () -> EquationOfState.Langmuir(2.0, 0.9))

                refuses [ "p = 64"; "to 63 in 3D" ] (fun () ->
                    SteadySolver.Solve(Problem(), SolverOptions(Degree = 64, UseSymmetry = false)))

                refuses [ "tol = 0" ] (fun () -> SteadySolver.Solve(Problem(), within 0.0))

                refuses [ "10001"; "10000" ] (fun () ->
                    problem uniform 0.1 (List.replicate 10001 (Drop())) |> evolve (within 1e-6) 1.0)
            }

            test "drops that overlap, touch or lie one inside another are refused by name" {
                for centre, radius in [ 1.5, 1.0; 2.0, 1.0; 0.1, 0.3; 0.0, 1.0 ] do
                    let drops =
                        [
                            Drop(Name = "oil")
                            Drop(Center = Vec3(9.0, 0.0, 0.0))
                            Drop(Center = Vec3(centre, 0.0, 0.0), Radius = radius)
                        ]

                    refuses [ "oil and drop 3" ] (fun () ->
                        VelocitySolver.Solve(problem uniform 0.1 drops, within 1e-6))
            }
        ]
