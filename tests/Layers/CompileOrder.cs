using System.Xml.Linq;

namespace Ehd.Layers;

/// <summary>An F# file can use only those compiled before it, so it is enough that the order is the table's.</summary>
internal static class CompileOrder
{
    public static IEnumerable<string> Faults(Layout layout)
    {
        string[] files = [.. Directory.GetFiles(layout.Root, "*.fsproj").SelectMany(Compiled)];
        int Rank(string file) => layout.Folders.IndexOf(layout.FolderOf(file));
        return
        [
            .. layout.Sources("*.fs").Except(files).Select(file => $"{layout.NameOf(file)} is not compiled."),
            .. files
                .Zip(files.Skip(1))
                .Where(pair => Rank(pair.First) > Rank(pair.Second))
                .Select(pair =>
                    $"{layout.NameOf(pair.Second)} is compiled after {layout.NameOf(pair.First)}, which is below it."
                ),
        ];
    }

    /// <summary>The sources of a project and of the lists that it imports, in order.</summary>
    private static IEnumerable<string> Compiled(string project)
    {
        string folder = Path.GetDirectoryName(project)!;
        string Resolve(string path) =>
            Path.GetFullPath(path.Replace("$(MSBuildThisFileDirectory)", "", StringComparison.Ordinal), folder);

        return XDocument
            .Load(project)
            .Descendants()
            .SelectMany(element =>
                (element.Name.LocalName, (element.Attribute("Include") ?? element.Attribute("Project"))?.Value) switch
                {
                    ("Compile", string source) => [Resolve(source)],
                    ("Import", string list) when Path.GetExtension(list) == ".props" => Compiled(Resolve(list)),
                    _ => [],
                }
            );
    }
}
