/// The version of the code, which results and reports carry.
module internal Ehd.CodeVersion

open System.Reflection

/// The package version and, after a plus sign, the git commit that was built.
let text: string =
    match Assembly.GetExecutingAssembly().GetCustomAttribute<AssemblyInformationalVersionAttribute>() with
    | null -> "unknown"
    | attribute -> attribute.InformationalVersion
