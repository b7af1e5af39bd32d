namespace Ehd.Sweeps

open System
open System.Collections.Generic
open System.Runtime.InteropServices
open Ehd

/// One call to a user's function, which is named by its place in Derived.functions.
[<NoComparison>]
type internal Call = { Slot: int; Input: float[]; Output: float[] }

/// Records the calls to a case's functions. A function cannot be hashed, but the engine is deterministic:
/// if it still answers every recorded call as it did, the stored result is the one that a new run would give.
type internal Recorder(functions: UserFunction list) =
    let seen = HashSet<struct (int * string)>()
    let calls = ResizeArray<Call>()
    let bySlot = Array.ofList functions
    let slotsOf = Linq.Enumerable.ToLookup(seq { 0 .. bySlot.Length - 1 }, Func<int, UserFunction>(Array.get bySlot))
    let watched = Collections.Concurrent.ConcurrentDictionary<UserFunction, float[] -> float[]>()

    static let bits (values: float[]) = Convert.ToBase64String(MemoryMarshal.AsBytes(ReadOnlySpan values))

    member _.Add(call: Call) : unit =
        lock calls (fun () ->
            if seen.Add(struct (call.Slot, bits call.Input)) then
                calls.Add call)

    member _.Calls: Call[] = lock calls calls.ToArray

    /// The function, with its calls recorded under every place that it has in the case. One that a crowd shares has them
    /// under its first place alone, and each other place has a call with no input that names the first.
    member this.Watch(f: UserFunction) : float[] -> float[] =
        let watch (_: UserFunction) =
            let all = List.ofSeq slotsOf[f]
            let slots, others = if all.Length > Crowds.mostListed then List.splitAt 1 all else all, []

            for slot in others do
                this.Add { Slot = slot; Input = [||]; Output = [| float slots.Head |] }

            fun input ->
                let output = f.Call input

                for slot in slots do
                    this.Add { Slot = slot; Input = input; Output = output }

                output

        watched.GetOrAdd(f, Func<UserFunction, float[] -> float[]> watch)

    /// Whether the functions answer these calls to the bit.
    member _.Agrees(recorded: Call[]) : bool =
        let agrees (call: Call) =
            if call.Input.Length = 0 then
                bySlot[call.Slot] = bySlot[int call.Output[0]]
            else
                bits (bySlot[call.Slot].Call call.Input) = bits call.Output

        try
            Array.forall agrees recorded
        with _ ->
            false
