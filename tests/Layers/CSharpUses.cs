using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Ehd.Layers;

/// <summary>The engine's files share one namespace, so only the compiler can tell what a name means.</summary>
internal static class CSharpUses
{
    private const string ImplicitUsings =
        "global using System; global using System.Collections.Generic; global using System.IO; "
        + "global using System.Linq; global using System.Threading; global using System.Threading.Tasks;";

    /// <summary>The first use, in each file, of each file from a folder below its own.</summary>
    public static IEnumerable<string> Upward(Layout layout)
    {
        CSharpCompilation compilation = Compile(layout);
        return compilation
            .SyntaxTrees.Where(tree => tree.FilePath != "" && layout.Folders.Contains(layout.FolderOf(tree.FilePath)))
            .AsParallel()
            .AsOrdered()
            .SelectMany(tree => Faults(layout, compilation.GetSemanticModel(tree)));
    }

    private static SyntaxTree Parse(string file) => CSharpSyntaxTree.ParseText(File.ReadAllText(file), path: file);

    private static CSharpCompilation Compile(Layout layout)
    {
        string assemblies = (string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!;
        return CSharpCompilation.Create(
            "Layers",
            [
                CSharpSyntaxTree.ParseText(ImplicitUsings),
                .. layout.Sources("*.cs").Select(Parse),
            ],
            assemblies
                .Split(Path.PathSeparator)
                .Where(file => !Path.GetFileName(file).StartsWith("Ehd.", StringComparison.Ordinal))
                .Select(file => MetadataReference.CreateFromFile(file)),
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true)
        );
    }

    private static IEnumerable<string> Faults(Layout layout, SemanticModel model)
    {
        // A name that cannot be resolved would otherwise pass.
        foreach (Diagnostic error in model.GetDiagnostics().Where(d => d.Severity == DiagnosticSeverity.Error).Take(3))
        {
            yield return error.ToString();
        }

        string file = model.SyntaxTree.FilePath;
        int Rank(string path) => layout.Folders.IndexOf(layout.FolderOf(path));
        HashSet<string> reported = [];
        foreach (SimpleNameSyntax name in model.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
        {
            if (model.GetSymbolInfo(name).Symbol is not ISymbol symbol || symbol is INamespaceSymbol)
            {
                continue;
            }

            // A partial type belongs to the highest folder that has a part of it.
            string? home = symbol.Locations.Select(place => place.SourceTree?.FilePath).OfType<string>().MinBy(Rank);
            if (home is not null && Rank(home) > Rank(file) && reported.Add(home))
            {
                int line = name.GetLocation().GetLineSpan().StartLinePosition.Line + 1;
                yield return $"{layout.NameOf(file)}:{line} uses {name} from {layout.NameOf(home)}, which is below it.";
            }
        }
    }
}
