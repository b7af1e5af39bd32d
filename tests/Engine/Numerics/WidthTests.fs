module Ehd.Tests.WidthTests

open System
open System.Runtime.Intrinsics
open Expecto

/// CI narrows the vectors by the runtime's variables. If it ignored one, the same kernels would only be tested again.
[<Tests>]
let tests =
    test "Vectors are no wider than the runtime was told" {
        for variable, value, isWider in
            [
                "DOTNET_EnableAVX512", "0", Vector512.IsHardwareAccelerated
                "DOTNET_PreferredVectorBitWidth", "128", Vector256.IsHardwareAccelerated
                "DOTNET_EnableHWIntrinsic", "0", Vector128.IsHardwareAccelerated
            ] do
            Expect.isFalse (Environment.GetEnvironmentVariable variable = value && isWider) variable
    }
