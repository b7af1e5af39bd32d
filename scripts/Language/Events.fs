namespace Ehd

open Ehd.Sweeps

/// The parameters of breakup and of fronts in the charge.
[<AutoOpen>]
module EventParameters =
    let internal eventCatalogue = Catalogue()

    /// The surface diffusivity of convected charge, which smooths its fronts; 0 by default. It needs ReE above 0.
    let ChargeDiffusivity: Parameter<float> =
        { Declaration.create
              "ChargeDiffusivity"
              "charge_diffusivity"
              Form.number
              "smooths the fronts of convected charge; it needs ReE above 0" with
            Label = "charge diffusivity"
            Dimension = Dimension.Diffusivity
            Default = Default.Value 0.0
            Range = Within.notNegative
        }
        |> eventCatalogue.OfCase
        |> Parameter

    /// Whether a run goes on through pinch-off, with the fragments as drops; false by default.
    let ThroughPinchOff: Parameter<bool> =
        { Declaration.create
              "ThroughPinchOff"
              "through_pinch_off"
              (Form.switch "on" "off")
              "on makes the fragments drops, and the run goes on" with
            Label = "through pinch-off"
            Role = Role.Timing
            Default = Default.Value false
        }
        |> eventCatalogue.OfCase
        |> Parameter

/// The sizes at which a run of axisymmetric drops meets an event, in the model's unit of length.
[<RequireQualifiedAccess>]
module Threshold =
    let private defaults = Engine.Thresholds()

    let private declare (name: string) (meaning: string) (dimension: Dimension) (value: float) (range: Within<float>) =
        let word = name.ToLowerInvariant()

        { Declaration.create ("Threshold." + name) (word + "_threshold") Form.number meaning with
            Label = word + " threshold"
            Role = Role.Timing
            Dimension = dimension
            Default = Default.Value value
            Range = range
        }
        |> eventCatalogue.OfCase
        |> Parameter

    /// The radius of a neck at pinch-off; 1e-3 by default.
    let Neck: Parameter<float> =
        declare "Neck" "a neck's radius at pinch-off" Dimension.Length defaults.Neck (Within.between 1e-5 0.1)

    /// The curvature ∇·n of a pointed tip; 1e3 by default.
    let Curvature: Parameter<float> =
        declare "Curvature" "∇·n at a pointed tip" Dimension.Curvature defaults.Curvature (Within.between 10.0 1e5)

    /// The distance between a drop's two faces at a hole; 1e-3 by default.
    let Hole: Parameter<float> =
        declare "Hole" "a drop's thickness at a hole" Dimension.Length defaults.Hole (Within.between 1e-5 0.1)

    /// The distance between two drops at contact; 1e-4 by default.
    let Gap: Parameter<float> =
        declare "Gap" "the gap between drops at contact" Dimension.Length defaults.Gap (Within.between 1e-6 0.1)

    let internal ofCase (spec: Spec) : Engine.Thresholds =
        Engine.Thresholds(Neck = Neck.Of spec, Curvature = Curvature.Of spec, Hole = Hole.Of spec, Gap = Gap.Of spec)
