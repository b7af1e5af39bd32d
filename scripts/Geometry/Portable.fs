// A packing must be the same to the bit on every machine, since its positions are its key in the store. IEEE 754 fixes
// +, −, ×, ÷ and √, but neither the system's exp and cbrt nor the sequence of System.Random.
namespace Ehd.Geometry

/// Steele, Lea and Flood's SplitMix64.
[<Sealed>]
type internal Dice(seed: int) =
    let mutable state = uint64 (int64 seed)

    /// From 0 to below 1.
    member _.Uniform() : float =
        state <- state + 0x9E3779B97F4A7C15UL
        let once = (state ^^^ (state >>> 30)) * 0xBF58476D1CE4E5B9UL
        let twice = (once ^^^ (once >>> 27)) * 0x94D049BB133111EBUL
        float ((twice ^^^ (twice >>> 31)) >>> 11) / 9007199254740992.0

module internal Portable =
    /// Taylor's series, for |x| up to 10.
    let exp (x: float) : float =
        let mutable sum = 1.0

        for k in 48..-1..1 do
            sum <- 1.0 + sum * abs x / float k

        if x < 0.0 then 1.0 / sum else sum

    /// The fixed point of r = (x r)^¼, whose error falls fourfold in each step.
    let cbrt (x: float) : float =
        let mutable root = 1.0

        for _ in 1..40 do
            root <- sqrt (sqrt x * sqrt root)

        root

    /// A normal deviate, cut off at three standard deviations.
    let rec normal (dice: Dice) : float =
        let z = 6.0 * dice.Uniform() - 3.0
        if dice.Uniform() < exp (-0.5 * z * z) then z else normal dice
