// Compares the public API of both packages with its record in FOLDER, or rewrites the record.
using System.Reflection;
using System.Text.RegularExpressions;
using PublicApiGenerator;

if (args is not [("check" or "record") and var mode, var folder])
{
    Console.Error.WriteLine("Usage: Ehd.Api check|record FOLDER");
    return 2;
}

var options = new ApiGeneratorOptions
{
    IncludeAssemblyAttributes = false,
    ExcludeAttributes =
    [
        // The compiler's own bookkeeping. PublicApiGenerator cannot print the first.
        "Microsoft.FSharp.Core.CompilationMappingAttribute",
        "Microsoft.FSharp.Core.CompilationRepresentationAttribute",
        "System.Diagnostics.DebuggerDisplayAttribute",
        "System.Diagnostics.DebuggerTypeProxyAttribute",
        "System.SerializableAttribute",
    ],
};
var differs = false;
foreach (var name in new[] { "Ehd.Engine", "Ehd" })
{
    var path = Path.Combine(folder, name + ".txt");
    var text = Assembly.Load(name).GeneratePublicApi(options).ReplaceLineEndings("\n").TrimEnd();

    // An attribute's array, such as the one that says how an F# function is curried, stays on one line.
    var current = Regex.Replace(text, @"(?<=\[\] \{|[\d""],)\n +(?=[\d""])", " ").Split('\n');
    if (mode == "record")
    {
        File.WriteAllText(path, string.Join('\n', current) + "\n");
        continue;
    }

    var recorded = File.Exists(path) ? File.ReadAllLines(path) : [];
    if (!recorded.SequenceEqual(current))
    {
        differs = true;
        Console.WriteLine($"The public API of {name} differs from {path}.");
        foreach (var line in recorded.Except(current))
        {
            Console.WriteLine("gone:  " + line.Trim());
        }

        foreach (var line in current.Except(recorded))
        {
            Console.WriteLine("added: " + line.Trim());
        }
    }
}

if (differs)
{
    Console.WriteLine("What is gone breaks users' scripts. If the change is meant, run: dotnet fsi build.fsx record-api");
}

return differs ? 1 : 0;
