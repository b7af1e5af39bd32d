namespace Ehd

open System
open System.Text.RegularExpressions
open Ehd.Engine
open Ehd.Sweeps

/// A triply periodic box.
[<RequireQualifiedAccess; NoComparison>]
type Box =
    internal
    | Absent
    | Fitted
    | Sides of Vec3

/// The parameter Box, and its values.
[<Sealed>]
type BoxParameter internal (slot: Slot<Box>) =
    inherit Parameter<Box>(slot)

    /// No box.
    member _.none: Box = Box.Absent

    /// The box that the Arrangement fills at its VolumeFraction.
    member _.fitted: Box = Box.Fitted

    /// A cube with this side.
    member _.cube(side: float) : Box = Box.Sides(Vec3(side, side, side))

    /// A box with these sides along x, y and z.
    member _.sides (x: float) (y: float) (z: float) : Box = Box.Sides(Vec3(x, y, z))

/// A way to place many drops.
[<RequireQualifiedAccess; NoComparison>]
type Arrangement =
    internal
    | Absent
    // The counts are as they were typed, so that a range check can refuse one that is not whole.
    | Lattice of kind: string * cells: Vec3
    | Random of count: float option

/// The parameter Arrangement, and its values. VolumeFraction, or the sides of the Box, set the spacing.
[<Sealed>]
type ArrangementParameter internal (slot: Slot<Arrangement>) =
    inherit Parameter<Arrangement>(slot)

    /// The drops are those of Drops.
    member _.none: Arrangement = Arrangement.Absent

    /// A simple cubic lattice with so many cells along x, y and z, and one drop in each.
    member _.sc (x: int) (y: int) (z: int) : Arrangement = Arrangement.Lattice("sc", Vec3(x, y, z))

    /// A body-centred cubic lattice, with two drops in each cell.
    member _.bcc (x: int) (y: int) (z: int) : Arrangement = Arrangement.Lattice("bcc", Vec3(x, y, z))

    /// A face-centred cubic lattice, with four drops in each cell.
    member _.fcc (x: int) (y: int) (z: int) : Arrangement = Arrangement.Lattice("fcc", Vec3(x, y, z))

    /// So many drops at random places, which follow from the Seed.
    member _.random(count: int) : Arrangement = Arrangement.Random(Some(float count))

    /// As many drops at random places as fill the sides of the Box to the VolumeFraction.
    member _.filling: Arrangement = Arrangement.Random None

module private EmulsionForms =
    let box: Form<Box> =
        let write (value: Box) =
            match value with
            | Box.Absent -> "none"
            | Box.Fitted -> "fitted"
            | Box.Sides sides -> Print.vector sides

        Form.phrases
            write
            [
                "none", (fun _ -> Box.Absent)
                "fitted", (fun _ -> Box.Fitted)
                "{side}", (fun x -> Box.Sides(Vec3(x[0], x[0], x[0])))
                "{Lx} {Ly} {Lz}", (fun x -> Box.Sides(Vec3(x[0], x[1], x[2])))
            ]

    let arrangement: Form<Arrangement> =
        let write (value: Arrangement) =
            match value with
            | Arrangement.Absent -> "none"
            | Arrangement.Lattice(kind, cells) -> kind + " " + Print.vector cells
            | Arrangement.Random(Some count) -> "random " + Print.number count
            | Arrangement.Random None -> "filling"

        Form.phrases
            write
            [
                "none", (fun _ -> Arrangement.Absent)
                for kind in [ "sc"; "bcc"; "fcc" ] do
                    kind + " {n}", (fun n -> Arrangement.Lattice(kind, Vec3(n[0], n[0], n[0])))
                    kind + " {nx} {ny} {nz}", (fun n -> Arrangement.Lattice(kind, Vec3(n[0], n[1], n[2])))
                "random {count}", (fun n -> Arrangement.Random(Some n[0]))
                "filling", (fun _ -> Arrangement.Random None)
            ]

    /// Takes "4 x 4 x 8" as well.
    let withCrosses (form: Form<'T>) : Form<'T> =
        { form with
            Read = fun reading text -> form.Read reading (Regex.Replace(text, @"(?<=[0-9])\s*[xX×]\s*(?=[0-9])", " "))
        }

/// The parameters of an emulsion: a periodic box, and the arrangement of many drops.
[<AutoOpen>]
module EmulsionParameters =
    let private catalogue = Catalogue()

    let internal declaredEmulsion () : Declared list = catalogue.All

    /// The places of many drops, in a lattice or at random; none by default.
    let Arrangement: ArrangementParameter =
        let isCount (n: float) = n >= 1.0 && Double.IsInteger n

        { Declaration.create
              "Arrangement"
              "arrangement"
              (EmulsionForms.withCrosses EmulsionForms.arrangement)
              "[places many drops](emulsions.md#arrangements)" with
            Default = Default.Value Arrangement.Absent
            Range =
                Within.range "one whose counts are whole and at least 1" (function
                    | Arrangement.Lattice(_, cells) -> List.forall isCount [ cells.X; cells.Y; cells.Z ]
                    | Arrangement.Random count -> Option.forall isCount count
                    | Arrangement.Absent -> true)
            Key = Key.Elsewhere
        }
        |> catalogue.OfCase
        |> ArrangementParameter

    let internal isArranged (spec: Spec) : bool = not (Arrangement.Of spec).IsAbsent

    let private ofArrangement (name: string) (column: string) (meaning: string) =
        { Declaration.create name column Form.number meaning with
            Label = column.Replace('_', ' ')
            Key = Key.Elsewhere
        }

    /// The share of the space that the Arrangement's drops fill.
    let VolumeFraction: Parameter<float> =
        { ofArrangement "VolumeFraction" "packing_fraction" "the share of the space that an arrangement fills" with
            Spellings = [ "volume fraction"; "fraction" ]
            Label = "volume fraction"
            Default = Default.Unset "what the box's sides give"
            Range = Within.range "above 0 and below 1" (fun x -> x > 0.0 && x < 1.0)
        }
        |> catalogue.OfCase
        |> Parameter

    /// The standard deviation of the Arrangement's radii over their mean; 0 by default. They are log-normal.
    let SizeSpread: Parameter<float> =
        { ofArrangement "SizeSpread" "size_spread" "the standard deviation of its radii over their mean" with
            Spellings = [ "polydispersity" ]
            Default = Default.Value 0.0
            Range = Within.between 0.0 0.5
            Shown = Shown.WhenSet
        }
        |> catalogue.OfCase
        |> Parameter

    /// The least gap between drops that are placed at random, and from them to a wall; 0.1 by default.
    let LeastGap: Parameter<float> =
        { ofArrangement "LeastGap" "least_gap" "the least gap in a random arrangement" with
            Spellings = [ "minimum gap"; "min gap" ]
            Dimension = Dimension.Length
            Default = Default.Value 0.1
            Range = Within.between 1e-6 1e6
            Shown = Shown.WhenSet
        }
        |> catalogue.OfCase
        |> Parameter

    /// Whether the seed places or sizes the drops.
    let internal isDrawn (spec: Spec) : bool =
        (Arrangement.Of spec).IsRandom || isArranged spec && SizeSpread.Of spec <> 0.0

    /// A triply periodic box; none by default. The applied field is then the mean over the box.
    let Box: BoxParameter =
        { Declaration.create
              "Box"
              "box"
              (EmulsionForms.withCrosses EmulsionForms.box)
              "the sides of a [periodic box](emulsions.md#a-periodic-box)" with
            Spellings = [ "periodic box"; "box size"; "box sides" ]
            Dimension = Dimension.Length
            Default = Default.Value Box.Absent
            Range =
                Within.range "one whose sides are finite and above 0" (function
                    | Box.Sides sides -> List.forall Within.positive.Holds [ sides.X; sides.Y; sides.Z ]
                    | _ -> true)
        }
        |> catalogue.OfCase
        |> BoxParameter

    let internal hasBox (spec: Spec) : bool = not (Box.Of spec).IsAbsent

    /// The sides in a frame's cell, if it has any.
    let internal sidesIn (cell: Cell) : Result<Vec3 option, string> =
        match (EmulsionForms.withCrosses EmulsionForms.box).Read Form.plainly (Cells.text cell) with
        | _ when cell.IsEmpty -> Ok None
        | Ok Box.Absent -> Ok None
        | Ok(Box.Sides sides) when List.forall Within.positive.Holds [ sides.X; sides.Y; sides.Z ] -> Ok(Some sides)
        | _ -> Error $"box = {Cells.text cell} is not three sides above 0."
