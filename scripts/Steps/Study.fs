namespace Ehd

open Deedle
open Ehd.Sweeps

/// The steps that solve cases. Each checks every case first, and gives a frame of parameters, results, status and
/// message. A case that fails has a row with its reason, and no numbers but those of At.finish.
[<RequireQualifiedAccess>]
module Study =
    /// The first value, or the second if EHD_QUICK is 1, so that a study can be tried at a small size.
    let size (full: 'T) (quick: 'T) : 'T = if Settings.isQuick () then quick else full

    /// The steady state that a drop reaches as its field is slowly raised: D, Gamma_pole, its shape and its caps.
    let steady (sweep: Sweep) : Frame<int, string> = Step.run Measures.steady sweep

    /// A run in time to T, with a row for each drop at each of the case's Times, at each event and at the end.
    let evolve (sweep: Sweep) : Frame<int, string> = Step.run Measures.evolve sweep

    /// The last good state of a run in time, however it ended, with the status of the run.
    let final (sweep: Sweep) : Frame<int, string> = Step.run Measures.final sweep

    /// Each drop's velocity at time 0.
    let velocities (sweep: Sweep) : Frame<int, string> = Step.run Measures.velocities sweep

    /// The steady shapes from the sphere up to this Ca_E and through folds, each marked stable, unstable or fold.
    let branch (maxCaE: float) (sweep: Sweep) : Frame<int, string> = Step.run (Measures.branch maxCaE) sweep

    /// The Ca_E of the steady branch's first fold, sought up to this Ca_E, and the shape there.
    let critical (maxCaE: float) (sweep: Sweep) : Frame<int, string> = Step.run (Measures.critical maxCaE) sweep

    /// Position, Γ, tension, charge, field and velocity along a meridian, from pole to pole about the field's axis.
    let profiles (at: At) (sweep: Sweep) : Frame<int, string> = Step.run (Views.profiles at) sweep

    /// The same round each drop's closed outline in the x–z plane through its centroid.
    let sections (at: At) (sweep: Sweep) : Frame<int, string> = Step.run (Views.sections at) sweep

    /// Each drop's whole surface, as a mesh of rows and columns.
    let surfaces (at: At) (sweep: Sweep) : Frame<int, string> = Step.run (Views.surfaces at) sweep

    /// The potential, the field and the velocity at points inside or outside the drops.
    let fields (at: At) (points: seq<float * float * float>) (sweep: Sweep) : Frame<int, string> =
        Step.run (Views.fields at (Views.gather points)) sweep

    /// Writes each case's surfaces into a folder: a .pvd series for At.times, or one .vtp. The frame names the files.
    let vtk (at: At) (folder: string) (sweep: Sweep) : Frame<int, string> = Step.run (Views.vtk at folder) sweep

    /// Errors at each resolution against the finest run or an exact value, with the fitted rate.
    let convergence (at: At) (refine: Refine) (deviations: Deviation list) (sweep: Sweep) : Frame<int, string> =
        Step.run (Convergence.step at refine deviations) sweep
