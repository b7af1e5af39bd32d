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

    static let bits (values: float[]) = Convert.ToBase64String(MemoryMarshal.AsBytes(ReadOnlySpan values))

    member _.Add(call: Call) : unit =
        lock calls (fun () ->
            if seen.Add(struct (call.Slot, bits call.Input)) then
                calls.Add call)

    member _.Calls: Call[] = lock calls calls.ToArray

    /// The function, with its calls recorded under every place that it has in the case.
    member this.Watch(f: UserFunction) : float[] -> float[] =
        let slots = functions |> List.indexed |> List.filter (snd >> (=) f) |> List.map fst

        fun input ->
            let output = f.Call input

            for slot in slots do
                this.Add { Slot = slot; Input = input; Output = output }

            output

    /// Whether the functions answer these calls to the bit.
    member _.Agrees(recorded: Call[]) : bool =
        try
            recorded |> Array.forall (fun call -> bits (functions[call.Slot].Call call.Input) = bits call.Output)
        with _ ->
            false
