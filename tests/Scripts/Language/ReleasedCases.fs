/// Random cases over all that version 0.1.0 can say. keys-0.1.0.txt was recorded from them, so they must not change.
module Ehd.Tests.Language.ReleasedCases

open System
open Ehd

let private make (seed: int) =
    let random = Random seed
    let pick (values: 'T list) = values[random.Next values.Length]
    let number () = pick [ 0.5; 1.0; 2.0; 1.234; 1e-7; 3e20; random.NextDouble(); 10.0 * random.NextDouble() ]
    let signed () = pick [ 0.0; -0.0; number (); -number() ]
    let triple () = signed (), signed (), number ()
    let sometimes (change: 'T -> 'T) = if random.Next 4 = 0 then change else id
    let rarely (change: 'T -> 'T) = if random.Next 12 = 0 then change else id
    let label () = pick [ "pear"; "steady"; "sphere"; "on at 1"; "a; b = 'c'"; "" ]

    let material (set: DropParameter<float> -> float -> 'T -> 'T) surfactant shape concentration : ('T -> 'T) list =
        [
            for parameter in [ R; Q; Lambda; Pe ] do
                sometimes (set parameter (number ()))
            sometimes (surfactant (pick [ Surfactant.clean; Surfactant.linear 0.3; Surfactant.langmuir 0.2 0.4 ]))
            rarely (set Beta (number ()))
            rarely (set Xs (random.NextDouble()))
            sometimes (shape (pick [ Shape.sphere; Shape.ellipsoid (number ()) 1.0 (number ()) ]))
            rarely (sometimes (shape (Shape.radial (label ()) (fun (_, _, z) -> 1.0 + 0.1 * z))))
            rarely (sometimes (shape (Shape.mapped (label ()) (fun (x, y, z) -> x, 2.0 * y, z))))
            rarely (sometimes (concentration (Concentration.custom (label ()) (fun (x, _, _) -> 1.0 + 0.1 * x))))
        ]

    let drop (index: int) =
        sometimes (Drop.named (pick [ "big"; "a | b"; " é 50% "; "=1+1" ] + string index))
        :: sometimes (Drop.radius (number ()))
        :: material Drop.set (Drop.set Surfactant) (Drop.set Shape) (Drop.set Concentration)
        |> List.fold (|>) (Drop.at (triple ()))

    let physical =
        [ SI.Radius; SI.FieldStrength; SI.Tension; SI.DropViscosity; SI.MediumViscosity; SI.DropConductivity ]
        @ [ SI.MediumConductivity; SI.DropPermittivity; SI.MediumPermittivity ]

    let schedules =
        [ Schedule.constant; Schedule.onAt (number ()); Schedule.offAt (number ()) ]
        @ [ Schedule.between 0.1 (number ()); Schedule.ramp 0.0 (number ()) ]

    let flows = [ Flow.none; Flow.shear; Flow.extension; Flow.gradient (triple ()) (triple ()) (triple ()) ]
    let stops = [ Stop.whenSteady; Stop.above Quantity.D (signed ()); Stop.below Quantity.gap (number ()) ]
    let times = [ []; [ number (); number () ]; Range.linear 0.0 (number ()) 7; [ 0.0..0.1..1.0 ] ]

    [
        yield! material Case.set (Case.set Surfactant) (Case.set Shape) (Case.set Concentration)
        for parameter in [ CaE; ReE; Perturbation; FlowRate; Separation; T; Tolerance; TimeTolerance; TimeStep ] do
            sometimes (Case.set parameter (number ()))
        for parameter in [ Eu; Eq; Angle ] do
            sometimes (Case.set parameter (signed ()))
        for parameter in [ Seed; Degree; MaxDegree; Points ] do
            sometimes (Case.set parameter (random.Next(11, 60)))
        for parameter in [ Symmetry; Reparametrize ] do
            sometimes (Case.set parameter (pick [ true; false ]))
        sometimes (Case.field (pick [ Field.quadrupole; Field.none; Field.combined (signed ()) (signed ()) ]))
        sometimes (Case.set Axis (triple ()))
        sometimes (Case.set Schedule (pick schedules))
        rarely (Case.set Schedule (Schedule.custom (label ()) [ 0.5 ] (fun t -> 1.0 / (1.0 + t))))
        sometimes (Case.set Flow (pick flows))
        sometimes (Case.set Stop (List.init (random.Next 3) (fun _ -> pick stops)))
        rarely (Case.set Stop [ pick stops; Stop.custom (label ()) (fun value -> value Quantity.D > 0.1) ])
        sometimes (Case.set Times (pick times))
        sometimes (Case.set Scheme (pick [ Scheme.ark4; Scheme.midpoint ]))
        sometimes (Case.set Drops (List.init (random.Next(1, 4)) drop))
        if random.Next 6 = 0 then
            for parameter in physical do
                Case.set parameter (1.0 + number ())

            sometimes (Case.set SI.Diffusivity (number ()))
            sometimes (Case.set SI.ChargeConvection true)
    ]
    |> List.fold (|>) Case.drop

let all = List.init 1000 make

/// Short enough to keep a thousand of.
let digest (text: string) =
    Convert.ToHexStringLower(Security.Cryptography.SHA256.HashData(Text.Encoding.UTF8.GetBytes text), 0, 6)
