/// The same case in harmonics and on panels.
module Ehd.Engine.Tests.Discretisations

open Ehd.Engine
open Ehd.Engine.Tests.Support

/// The drops at time 0 on panels.
let startOnPanels (tolerance: float) (case: Problem) =
    let setting = Setting(case, true)
    MeridianStepper(setting, Accuracy(within tolerance, setting, tolerance, true), Thresholds()).Begin().Snapshot

let steadyOnPanels (tolerance: float) (case: Problem) =
    let steady = SteadySolver.Round(case, within tolerance, SteadyGoal.Shape)
    let struct (point, estimate) = SlowRise(steady, case.CaE).From(MeridianLevel(steady, not steady.Settles))
    steady.SnapshotOf(point.Form, point.CaE, estimate)

/// Options that never hand over to panels.
let inHarmonics (tolerance: float) = SolverOptions(Tolerance = tolerance, Threads = 1, MaxDegree = 127)

let steadyInHarmonics (tolerance: float) (case: Problem) = SteadySolver.Solve(case, inHarmonics tolerance) |> solved

let private requireSlopes (exact: float[]) (values: float[] -> float[]) (at: float[]) (direction: float[]) =
    let nudged (step: float) = values (Array.map2 (fun x d -> x + step * d) at direction)
    let differences = Array.map2 (fun above beneath -> (above - beneath) / 2e-6) (nudged 1e-6) (nudged -1e-6)
    let size = differences |> Array.map abs |> Array.max

    // The layers' slopes have errors of 2e-7, which the derivative along the curve magnifies.
    below 1e-4 "the Jacobian against differences" (largestDifference exact differences / size)

/// Compares the Jacobian of a run on panels with differences, along each of a few random directions.
let checkJacobianInTime (case: Problem) =
    let problem = Setting(case, true).Problem

    let dynamics =
        MeridianDynamics(problem, MeridianForm.Of(startOnPanels 1e-5 case), Workers(1, Unchecked.defaultof<_>))

    let y = dynamics.Start()
    let jacobian = dynamics.Jacobian(y, 1.0)
    let rate (all: float[]) = dynamics.Rate(all[1..], all[0])

    // Rough changes of the angles would hide the layers behind the curvature, so one direction moves only the rest.
    for first in [ 0; dynamics.Mesh.FreeAngles.Length ] do
        let direction = randomNumbers 3 (y.Length + 1) |> Array.mapi (fun i x -> if i > 0 && i <= first then 0.0 else x)
        requireSlopes (jacobian.Times direction) rate (Array.append [| 1.0 |] y) direction

/// The same for the steady equations of a whole drop near the sphere.
let checkSteadyJacobian (gravityOnset: float option) (case: Problem) =
    let steady = SteadySolver.Round(case, within 1e-8, SteadyGoal.Shape)
    steady.GravityOnset <- Option.toNullable gravityOnset
    let arc = Arc(Array.create 4 (Panel(System.Math.PI / 4.0)), false)
    let balance = MeridianBalance(steady, arc, 8, Coating())
    let sphere = MeridianLevel(steady, false).Sphere case.CaE
    let z = Array.map2 (fun x change -> x + 0.003 * change) sphere (randomNumbers 1 sphere.Length)
    let residual (at: float[]) = balance.Evaluate(Tracked.op_Implicit at).Residual.Values
    let scratch = Scratch()
    let jacobian = balance.Evaluate(Tracked.Unknowns z).Residual.Jacobian().Copy z.Length
    scratch.Dispose()

    for first in [ 0; balance.Mesh.FreeAngles.Length ] do
        let direction = randomNumbers 2 z.Length |> Array.mapi (fun i x -> if i < first then 0.0 else x)
        requireSlopes (jacobian.Times direction) residual z direction
