/// The declarations of the numerical settings. Parameters.fs gives them their public names.
module internal Ehd.Sweeps.Numerical

open Ehd
open Ehd.Engine

let private catalogue = Catalogue()

let declared () : Declared list = catalogue.All

let private setting (name: string) (column: string) (form: Form<'T>) (meaning: string) =
    { Declaration.create name column form meaning with Role = Role.Numerics }

let tolerance: Slot<float> =
    catalogue.OfCase
        { setting "Tolerance" "tol" Form.number "the absolute error wanted" with
            Default = Default.Unset "1e-8 for a steady state; 1e-6 otherwise, and on a branch"
            Range = Within.tolerance
            Key = Key.Always 6
        }

let timeTolerance: Slot<float> =
    catalogue.OfCase
        { setting "TimeTolerance" "time_tol" Form.number "a tolerance for the time steps alone" with
            Default = Default.Unset "tol"
            Range = Within.tolerance
            Key = Key.Always 7
        }

let degree: Slot<int> =
    catalogue.OfCase
        { setting "Degree" "p" Form.wholeNumber "pins the degree" with
            Label = "$p$"
            Default = Default.Unset "automatic"
            Range = Within.integers Limits.MinDegree Limits.MaxDegree
            Key = Key.Always 8
        }

/// An error estimate needs two degrees, and the engine's second is 11.
let lowestMaxDegree: int = 11

let maxDegree: Slot<int> =
    catalogue.OfCase
        { setting "MaxDegree" "p_max" Form.wholeNumber "the ceiling of the automatic degree" with
            Spellings = [ "maximum degree" ]
            Default = Default.Unset "see [Limits](limits.md)"
            Range = Within.integers lowestMaxDegree Limits.MaxDegree
            Key = Key.Always 9
        }

let timeStep: Slot<float> =
    catalogue.OfCase
        { setting "TimeStep" "dt" Form.number "a constant step, with no control of its error" with
            Spellings = [ "delta t" ]
            Label = "Δ$t$"
            Dimension = Dimension.Time
            Default = Default.Unset "adaptive"
            Range = Within.positive
            Key = Key.Always 13
        }

let symmetry: Slot<bool> =
    catalogue.OfCase
        { setting "Symmetry" "symmetry" (Form.switch "auto" "none") "none solves a symmetric case in full 3D" with
            Default = Default.Value true
            Shown = Shown.WhenSet
            Key = Key.Always 10
        }

let scheme: Slot<Scheme> =
    catalogue.OfCase
        { setting "Scheme" "scheme" Forms.scheme "the time-stepping scheme; midpoint is the paper's" with
            Spellings = [ "time scheme" ]
            Default = Default.Value Scheme.Ark4
            Shown = Shown.WhenSet
            Key = Key.Always 11
        }

let reparametrize: Slot<bool> =
    catalogue.OfCase
        { setting "Reparametrize" "reparametrize" (Form.switch "on" "off") "off moves the points with the fluid" with
            Spellings = [ "reparameterize"; "reparametrise"; "reparameterise" ]
            Default = Default.Value true
            Shown = Shown.WhenSet
            Key = Key.Always 12
        }

let fastSums: Slot<bool option> =
    let words = [ "on", "off"; "true", "false"; "yes", "no"; "1", "0" ]
    let forced = words |> List.collect (fun (yes, no) -> [ yes, Some true; no, Some false ])

    catalogue.OfCase
        { setting "FastSums" "fast_sums" (Form.choice (("auto", None) :: forced)) "forces the fast sums on or off" with
            Label = "fast sums"
            Default = Default.Value None
            Shown = Shown.WhenSet
        }
