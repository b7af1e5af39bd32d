namespace Ehd.Sweeps

open Ehd

/// What a parameter is about, which says when it is checked and which tasks read it.
[<RequireQualifiedAccess>]
type internal Role =
    | Physics
    /// Physics in SI units, which acts through the dimensionless groups.
    | Physical
    /// When a run in time gives rows and ends. Other steps have no use for it.
    | Timing
    | Numerics

/// What a parameter's numbers measure. All but angles and physical values are in the model's units.
[<RequireQualifiedAccess>]
type internal Dimension =
    | Pure
    | Time
    | Rate
    | Length
    | Curvature
    | Diffusivity
    | Degrees
    | Physical of symbol: string

/// What holds if a parameter is not set.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Default<'T> =
    | Value of 'T
    /// It is a fault to leave it out, wherever it applies.
    | Required
    /// It has no value, and the manual says this.
    | Unset of words: string

/// When a frame has a parameter's column.
[<RequireQualifiedAccess>]
type internal Shown =
    | Always
    | WhereItApplies
    | WhenSet
    | UnlessDefault
    | Never

/// A parameter's part of the key in the store. The places give the order that stored keys have, and never change.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Key<'T> =
    /// "column = value", and nothing at the default, so that a new parameter leaves all stored keys as they are.
    | UnlessDefault
    /// "column = value" or "column = none".
    | Always of place: int
    | Custom of place: int * write: ('T -> Spec -> string list)
    /// It cannot change a result, or does so through the part of another parameter or of the step.
    | Elsewhere

/// What there is to say of a parameter, whatever the type of its values.
[<NoComparison; NoEquality>]
type internal Declared =
    {
        /// As a script spells it.
        Name: string
        Column: string
        /// Other headings that a case table may give it. Case, spacing and punctuation do not count.
        Spellings: string list
        /// As a report sets it: $Ca_E$ is a variable with a subscript.
        Label: string
        Meaning: string
        Role: Role
        Dimension: Dimension
        IsPerDrop: bool
        IsRequired: bool
        Shown: Shown
        /// The words of the manual for the range and the default.
        Range: string
        Default: string
        Patterns: string list
        Applies: Spec -> bool
        IsSet: Spec -> bool
        IsDefault: Spec -> bool
        /// The value or the default, where it applies.
        Value: Spec -> Cell
        /// The change that a text stands for.
        Read: Reading -> string -> Result<Spec -> Spec, string>
        /// Takes the name to use in the message.
        Faults: string -> Spec -> string list
        Functions: Spec -> UserFunction list
        /// None if it has no part of its own in the key.
        KeyPlace: int option
        Key: Spec -> string list
    }

/// All about one parameter. The fields that Declared has too are described there.
[<NoComparison; NoEquality>]
type internal Declaration<'T> =
    {
        Name: string
        Column: string
        Spellings: string list
        Label: string
        Meaning: string
        Role: Role
        Dimension: Dimension
        Form: Form<'T>
        Default: Default<'T>
        Range: Within<'T>
        /// Whether the parameters before it give it a meaning. If not, it is left out of checks, frames and keys.
        Applies: Spec -> bool
        Shown: Shown
        Key: Key<'T>
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Declaration =
    /// Dimensionless physics with any value and no default, which frames and keys have only where it is used.
    let create (name: string) (column: string) (form: Form<'T>) (meaning: string) : Declaration<'T> =
        {
            Name = name
            Column = column
            Spellings = []
            Label = column
            Meaning = meaning
            Role = Role.Physics
            Dimension = Dimension.Pure
            Form = form
            Default = Default.Unset "none"
            Range = Within.range "" (fun _ -> true)
            Applies = fun _ -> true
            Shown = Shown.UnlessDefault
            Key = Key.UnlessDefault
        }

    let notSet (name: string) : string = name + " is not set, and has no default."

    let private defaultOf (declaration: Declaration<'T>) =
        match declaration.Default with
        | Default.Value value -> Some value
        | _ -> None

    /// Keeps the value among the case's, under the parameter's name.
    let slot (declaration: Declaration<'T>) : Slot<'T> =
        let name, fallback = declaration.Name, defaultOf declaration
        let given (spec: Spec) = spec.Values.TryFind name |> Option.map unbox<'T>

        {
            Name = name
            Given = given
            Get = given >> Option.orElse fallback
            Put = fun value spec -> { spec with Values = spec.Values.Change(name, fun _ -> Option.map box value) }
        }

    let erase (isPerDrop: bool) (slot: Slot<'T>) (declaration: Declaration<'T>) : Declared =
        let form = declaration.Form
        let value (spec: Spec) = if declaration.Applies spec then slot.Get spec else None
        let write (value: 'T option) = value |> Option.map form.Write |> Option.defaultValue Cell.Empty
        let defaultCell = write (defaultOf declaration)

        let isDefault (spec: Spec) =
            (slot.Given spec).IsNone || not (declaration.Applies spec) || write (slot.Get spec) = defaultCell

        let text (value: 'T) =
            match form.Write value with
            | Cell.Number x -> Print.number x
            | cell -> Cells.text cell

        let faults (name: string) (spec: Spec) =
            match value spec with
            | Some given when not (declaration.Range.Holds given) ->
                [ Within.outOfRange name (text given) declaration.Range.Words ]
            | None when declaration.Default.IsRequired && declaration.Applies spec -> [ notSet name ]
            | _ -> []

        let plainKey (spec: Spec) = [ declaration.Column + " = " + defaultArg (Option.map text (value spec)) "none" ]

        let keyPlace, key =
            match declaration.Key with
            | Key.UnlessDefault ->
                Some System.Int32.MaxValue, (fun spec -> if isDefault spec then [] else plainKey spec)
            | Key.Always place -> Some place, plainKey
            | Key.Custom(place, part) ->
                Some place, (fun spec -> value spec |> Option.toList |> List.collect (fun given -> part given spec))
            | Key.Elsewhere -> None, (fun _ -> [])

        {
            Name = declaration.Name
            Column = declaration.Column
            Spellings = declaration.Spellings
            Label = declaration.Label
            Meaning = declaration.Meaning
            Role = declaration.Role
            Dimension = declaration.Dimension
            IsPerDrop = isPerDrop
            IsRequired = declaration.Default.IsRequired
            Shown = declaration.Shown
            Range = declaration.Range.Words
            Default =
                match declaration.Default with
                | Default.Value _ -> Cells.text defaultCell
                | Default.Required -> "required"
                | Default.Unset words -> words
            Patterns = form.Patterns
            Applies = declaration.Applies
            IsSet = slot.Given >> Option.isSome
            IsDefault = isDefault
            Value = value >> write
            Read = fun reading cell -> form.Read reading cell |> Result.map (Some >> slot.Put)
            Faults = faults
            Functions = value >> Option.toList >> List.collect form.Functions
            KeyPlace = keyPlace
            Key = key
        }

/// Gathers the declarations of one file, in their order.
[<Sealed>]
type internal Catalogue() =
    let mutable declared: Declared list = []

    member _.All: Declared list = declared

    member private _.Add(isPerDrop: bool, slot: Slot<'T>, declaration: Declaration<'T>) : Slot<'T> =
        declared <- declared @ [ Declaration.erase isPerDrop slot declaration ]
        slot

    /// Declares a parameter of the whole case.
    member this.OfCase(declaration: Declaration<'T>) : Slot<'T> =
        this.Add(false, Declaration.slot declaration, declaration)

    /// Declares one that each drop may also set for itself.
    member this.OfDrop(declaration: Declaration<'T>) : Slot<'T> =
        this.Add(true, Declaration.slot declaration, declaration)

    /// Declares another way to give parameters that are already declared. It has no column in frames.
    member this.Shorthand(get: Spec -> 'T, set: 'T -> Spec -> Spec, declaration: Declaration<'T>) : Slot<'T> =
        let slot: Slot<'T> =
            { Name = declaration.Name; Given = get >> Some; Get = get >> Some; Put = Option.foldBack set }

        this.Add(false, slot, { declaration with Shown = Shown.Never; Key = Key.Elsewhere })
